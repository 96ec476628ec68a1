//! Where the monomials of stored polynomials are kept, and how new rows are gathered into blocks.
//!
//! A stored polynomial is a monic leading term, if it is to reduce others, and a *tail*: one coefficient for each
//! monomial of its block's support from some start on. The coefficients live apart, in a list of tails.

use super::interner::{ABSENT, Interner};
use super::leads::Leads;
use super::packing::Packing;
use super::pairs::Pair;
use crate::engine::arith::Field;
use crate::engine::linalg::Linear;
use crate::engine::{Error, Monitor, Result};
use std::borrow::Cow;

/// The share of a block's entries that must be nonzero, out of what a random row over the field would have.
const DENSITY: f64 = 0.7;

/// A row that left a matrix: a monic lead or none, and the other nonzero entries by ascending column.
pub struct NewRow<E> {
    pub lead: Option<u32>,
    pub columns: Vec<u32>,
    pub values: Vec<E>,
}

impl<E: Clone + PartialEq> NewRow<E> {
    pub fn empty() -> Self {
        NewRow {
            lead: None,
            columns: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Makes the first entry the lead, if there is one.
    pub fn monic(self, field: &impl Linear<Elem = E>) -> Self {
        let Some((first, others)) = self.values.split_first() else {
            return self;
        };
        NewRow {
            lead: Some(self.columns[0]),
            columns: self.columns[1..].to_vec(),
            values: match *first == field.one() {
                true => others.to_vec(),
                false => field.scaled(&field.inv(first), others),
            },
        }
    }
}

/// A run of new rows that share a support.
pub struct Layout {
    /// Ascending columns, and so descending monomials.
    pub support: Vec<u32>,
    /// Each row's lead.
    pub leads: Vec<Option<u32>>,
}

impl Layout {
    pub fn alone<E>(row: &NewRow<E>) -> Layout {
        Layout {
            support: row.columns.clone(),
            leads: vec![row.lead],
        }
    }

    /// Cuts `rows`, whose leads ascend, into runs that are dense enough.
    pub fn of<F: Field>(field: &F, rows: &[NewRow<F::Elem>]) -> Vec<Layout> {
        let chance_of_zero = field.size().map_or(0.0, |size| 1.0 / size.to_f64().value());
        let density = DENSITY * (1.0 - chance_of_zero);
        let mut layouts = Vec::<Layout>::new();
        // The entries of the last layout that are not zero, and all that it stores.
        let mut nonzero = 0;
        let mut stored = 0;
        for row in rows {
            if let Some(last) = layouts.last_mut() {
                let union = union(&last.support, &row.columns);
                let own = union.len() - start_in(&union, row.lead);
                let grown = stored + own + (union.len() - last.support.len()) * last.leads.len();
                let stays_dense = (nonzero + row.columns.len()) as f64 >= density * grown as f64;
                if stays_dense && 4 * row.columns.len() >= own {
                    if let Cow::Owned(union) = union {
                        last.support = union;
                    }
                    last.leads.push(row.lead);
                    nonzero += row.columns.len();
                    stored = grown;
                    continue;
                }
            }
            layouts.push(Layout::alone(row));
            nonzero = row.columns.len();
            stored = row.columns.len();
        }
        layouts
    }

    /// Gives each column the number that stands at its place.
    pub fn renumber(&mut self, numbers: &[u32]) {
        let leads = self.leads.iter_mut().flatten();
        for column in self.support.iter_mut().chain(leads) {
            *column = numbers[*column as usize];
        }
    }

    /// Appends the tails of `rows`. Rows that do not fit the layouts come from an unlucky prime.
    pub fn fill<F: Linear>(
        layouts: &[Layout],
        field: &F,
        rows: Vec<NewRow<F::Elem>>,
        tails: &mut Vec<Vec<F::Elem>>,
    ) -> Result<()> {
        let mut rows = rows.into_iter();
        for (layout, &lead) in layouts
            .iter()
            .flat_map(|layout| layout.leads.iter().map(move |lead| (layout, lead)))
        {
            let Some(row) = rows.next().filter(|row| row.lead == lead) else {
                return Err(Error::UnluckyPrime);
            };
            let support = &layout.support[start_in(&layout.support, lead)..];
            if support == row.columns {
                tails.push(row.values);
                continue;
            }
            let mut tail = vec![field.zero(); support.len()];
            let mut places = support.iter().enumerate();
            for (column, value) in row.columns.iter().zip(row.values) {
                let Some((place, _)) = places.find(|place| place.1 == column) else {
                    return Err(Error::UnluckyPrime);
                };
                tail[place] = value;
            }
            tails.push(tail);
        }
        if rows.next().is_some() {
            Err(Error::UnluckyPrime)
        } else {
            Ok(())
        }
    }
}

fn start_in(support: &[u32], lead: Option<u32>) -> usize {
    lead.map_or(0, |lead| support.partition_point(|&column| column <= lead))
}

fn union<'a>(a: &'a [u32], b: &[u32]) -> Cow<'a, [u32]> {
    if a.ends_with(b) {
        return Cow::Borrowed(a);
    }
    let mut union = Vec::with_capacity(a.len() + b.len());
    let mut i = 0;
    let mut j = 0;
    while let (Some(&x), Some(&y)) = (a.get(i), b.get(j)) {
        union.push(x.min(y));
        i += usize::from(x <= y);
        j += usize::from(y <= x);
    }
    union.extend_from_slice(&a[i..]);
    union.extend_from_slice(&b[j..]);
    Cow::Owned(union)
}

/// Where a tail lies: in the support of `block`, from `start` on.
#[derive(Clone, Copy)]
pub struct Place {
    pub block: u32,
    pub start: u32,
}

pub struct Block {
    /// Packed monomials, descending.
    pub support: Vec<u64>,
    pub length: usize,
    /// Whether it has more than one polynomial.
    pub is_shared: bool,
}

pub struct Store {
    pub packing: Packing,
    pub blocks: Vec<Block>,
    /// Each polynomial's tail. Within a block, a smaller lead never starts earlier.
    pub places: Vec<Place>,
    pub leads: Leads,
    /// For each lead, its packed form and the polynomial that it leads.
    pub packed_leads: Vec<u64>,
    pub elements: Vec<u32>,
}

/// The distinct monomials in the blocks of some polynomials.
pub struct Numbered {
    pub monomials: Interner,
    /// Each of those blocks as their numbers. The other blocks are empty.
    pub blocks: Vec<Vec<u32>>,
}

impl Store {
    pub fn new(packing: Packing) -> Self {
        Store {
            blocks: Vec::new(),
            places: Vec::new(),
            leads: Leads::new(packing.variables()),
            packed_leads: Vec::new(),
            elements: Vec::new(),
            packing,
        }
    }

    #[inline]
    pub fn packed_lead(&self, lead: u32) -> &[u64] {
        self.packing.at(&self.packed_leads, lead as usize)
    }

    pub fn packed_lcms(&self, pairs: &[Pair]) -> Vec<u64> {
        let mut lcms = Vec::with_capacity(pairs.len() * self.packing.words);
        for pair in pairs {
            let start = lcms.len();
            lcms.extend_from_slice(self.packed_lead(pair.newer));
            for power in self.leads.powers(pair.older) {
                self.packing
                    .raise(&mut lcms[start..], power.variable as usize, power.exponent);
            }
        }
        lcms
    }

    /// Makes a stored polynomial an element of the basis.
    pub fn push_lead(&mut self, m: &[u32], polynomial: u32) {
        self.leads.push(m);
        self.attach(m, polynomial);
    }

    /// The same for a lead that the caller adds to `leads`.
    pub fn attach(&mut self, m: &[u32], polynomial: u32) {
        self.packing.pack_into(m, &mut self.packed_leads);
        self.elements.push(polynomial);
    }

    /// Packs all monomials anew, with room for some products that have overflowed and for the exponents `largest`.
    pub fn widen(&mut self, products: &[u64], largest: &[u32], monitor: &Monitor) -> Result<()> {
        let supports = self.blocks.iter().map(|block| &block.support[..]);
        let lists = supports.chain([&self.packed_leads[..], products]);
        let wider = self.packing.widened(lists, largest)?;
        wider.repack(&self.packing, &mut self.packed_leads);
        for block in &mut self.blocks {
            monitor.check()?;
            wider.repack(&self.packing, &mut block.support);
        }
        self.packing = wider;
        Ok(())
    }

    pub fn numbered(&self, polynomials: &[u32], monitor: &Monitor) -> Result<Numbered> {
        let words = self.packing.words;
        let mut monomials = Interner::new(words);
        let mut blocks = vec![Vec::new(); self.blocks.len()];
        for &polynomial in polynomials {
            let block = self.places[polynomial as usize].block as usize;
            if blocks[block].is_empty() {
                monitor.check()?;
                let support = &self.blocks[block].support;
                blocks[block] = vec![ABSENT; support.len() / words];
                monomials.intern_all(support, &mut blocks[block]);
            }
        }
        Ok(Numbered { monomials, blocks })
    }

    /// Adds the rows of `layouts`, given the packed monomial of each column.
    pub fn extend(&mut self, layouts: &[Layout], monomials: &[u64]) {
        for layout in layouts {
            let block = self.blocks.len() as u32;
            self.blocks.push(Block {
                support: self.packing.select(monomials, &layout.support),
                length: layout.support.len(),
                is_shared: layout.leads.len() > 1,
            });
            self.places.extend(layout.leads.iter().map(|&lead| Place {
                block,
                start: start_in(&layout.support, lead) as u32,
            }));
        }
    }
}
