//! Where the monomials of stored polynomials are kept, and how new rows are gathered into blocks.
//!
//! A stored polynomial is a monic leading term, if it is to reduce others, and a *tail*: one coefficient for each
//! monomial of its block's support from some start on. The coefficients live apart, in a list of tails.

use super::interner::{ABSENT, Interner};
use super::packing::Packing;
use crate::engine::arith::Field;
use crate::engine::{Error, Monitor, Result};

/// The share of a block's entries that must be nonzero, out of what a random row over the field would have.
const DENSITY: f64 = 0.7;

/// A row that left a matrix: a monic lead or none, and the other nonzero entries by ascending column.
pub struct NewRow<E> {
    pub lead: Option<u32>,
    pub columns: Vec<u32>,
    pub values: Vec<E>,
}

/// A run of new rows that share a support.
pub struct Layout {
    /// Ascending columns, and so descending monomials.
    pub support: Vec<u32>,
    /// Each row's lead.
    pub leads: Vec<Option<u32>>,
}

impl Layout {
    /// Cuts `rows`, whose leads ascend, into runs that are dense enough.
    pub fn of<F: Field>(field: &F, rows: &[NewRow<F::Elem>]) -> Vec<Layout> {
        let density =
            DENSITY * (1.0 - field.size().map_or(0.0, |size| 1.0 / size.to_f64().value()));
        let mut layouts = Vec::<Layout>::new();
        let mut nonzero = 0;
        let mut stored = 0;
        for row in rows {
            if let Some(last) = layouts.last_mut() {
                let union = union(&last.support, &row.columns);
                let own = union.len() - start_in(&union, row.lead);
                let grown = stored + own + (union.len() - last.support.len()) * last.leads.len();
                if (nonzero + row.columns.len()) as f64 >= density * grown as f64
                    && 4 * row.columns.len() >= own
                {
                    (last.support, nonzero, stored) = (union, nonzero + row.columns.len(), grown);
                    last.leads.push(row.lead);
                    continue;
                }
            }
            layouts.push(Layout {
                support: row.columns.clone(),
                leads: vec![row.lead],
            });
            (nonzero, stored) = (row.columns.len(), row.columns.len());
        }
        layouts
    }

    /// Appends the tails of `rows`. Rows that do not fit the layouts come from an unlucky prime.
    pub fn fill<F: Field>(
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
            let mut tail = field.zeros(support.len());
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

fn union(a: &[u32], b: &[u32]) -> Vec<u32> {
    if a.ends_with(b) {
        return a.to_vec();
    }
    let mut union = Vec::with_capacity(a.len() + b.len());
    let mut i = 0;
    let mut j = 0;
    while let (Some(&x), Some(&y)) = (a.get(i), b.get(j)) {
        union.push(x.min(y));
        (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
    }
    [&union, &a[i..], &b[j..]].concat()
}

#[derive(Clone, Copy)]
pub struct Place {
    pub block: u32,
    pub start: u32,
}

#[derive(Default)]
pub struct Store {
    /// Each block's packed monomials, descending.
    pub supports: Vec<Vec<u64>>,
    /// Each polynomial's tail. Within a block, a smaller lead never starts earlier.
    pub places: Vec<Place>,
}

impl Store {
    /// The distinct monomials in the blocks of some polynomials, and each such block as their numbers.
    pub fn numbered(
        &self,
        polynomials: &[u32],
        packing: &Packing,
        monitor: &Monitor,
    ) -> Result<(Interner, Vec<Vec<u32>>)> {
        let mut monomials = Interner::new(packing.words);
        let mut blocks = vec![Vec::new(); self.supports.len()];
        let one = vec![0; packing.words];
        for block in polynomials
            .iter()
            .map(|&polynomial| self.places[polynomial as usize].block as usize)
        {
            if blocks[block].is_empty() {
                monitor.check()?;
                blocks[block] = vec![ABSENT; self.supports[block].len() / packing.words];
                monomials.intern_products(&one, &self.supports[block], &mut blocks[block]);
            }
        }
        Ok((monomials, blocks))
    }

    /// Adds the rows of `layouts`, given the packed monomial of each column.
    pub fn extend(&mut self, layouts: &[Layout], packing: &Packing, monomials: &[u64]) {
        for layout in layouts {
            let block = self.supports.len() as u32;
            self.supports.push(
                layout
                    .support
                    .iter()
                    .flat_map(|&column| packing.at(monomials, column as usize))
                    .copied()
                    .collect(),
            );
            self.places.extend(layout.leads.iter().map(|&lead| Place {
                block,
                start: start_in(&layout.support, lead) as u32,
            }));
        }
    }
}
