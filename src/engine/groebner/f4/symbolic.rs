//! Symbolic preprocessing: finds a reducer for every monomial that the rows can reach.

use super::divisors::Leads;
use super::matrix::{Matrix, Row};
use super::packing::{Interner, Packing};
use super::pairs::Pair;
use super::store::Store;
use crate::engine::poly::Order;
use crate::engine::{Monitor, Result};

/// Until [`finish`](Builder::finish), columns are numbered as they were met.
pub struct Builder<'a> {
    packing: &'a Packing,
    store: &'a Store,
    leads: &'a Leads,
    monitor: &'a Monitor,
    columns: Interner,
    /// A group's key is its multiplier and then its block.
    group_keys: Interner,
    /// Each group's columns, and the position from which they are filled in.
    groups: Vec<(Vec<u32>, usize)>,
    reducers: Vec<Option<Row>>,
    targets: Vec<Row>,
    key: Vec<u64>,
    product: Vec<u64>,
    pub entries: usize,
}

impl<'a> Builder<'a> {
    pub fn new(packing: &'a Packing, store: &'a Store, leads: &'a Leads, monitor: &'a Monitor) -> Self {
        Builder {
            packing,
            store,
            leads,
            monitor,
            columns: Interner::new(packing.words),
            group_keys: Interner::new(packing.words + 1),
            groups: Vec::new(),
            reducers: Vec::new(),
            targets: Vec::new(),
            key: vec![0; packing.words + 1],
            product: vec![0; packing.words],
            entries: 0,
        }
    }

    /// Adds a polynomial's tail as a row to be reduced.
    pub fn add_tail(&mut self, polynomial: u32) -> Result<()> {
        self.key.fill(0);
        let row = self.row(polynomial, None)?;
        self.targets.push(row);
        Ok(())
    }

    /// Adds both halves of each pair. For each lcm, the newest half reduces the others.
    pub fn add_pairs(&mut self, pairs: &[Pair]) -> Result<()> {
        let mut halves = Vec::with_capacity(2 * pairs.len());
        for pair in pairs {
            let column = self.columns.intern(&pair.lcm);
            halves.extend(pair.leads.map(|lead| (column, std::cmp::Reverse(lead))));
        }
        halves.sort_unstable();
        halves.dedup();
        self.reducers.resize(self.columns.len(), None);
        for (column, lead) in halves {
            self.monitor.check()?;
            let row = self.multiple(lead.0, column)?;
            match &mut self.reducers[column as usize] {
                Some(_) => self.targets.push(row),
                vacant => *vacant = Some(row),
            }
        }
        self.targets.sort_unstable_by_key(|row| (row.group, row.start));
        Ok(())
    }

    /// The multiple of a basis element that leads at `column`.
    fn multiple(&mut self, lead: u32, column: u32) -> Result<Row> {
        let quotient = self.packing.at(self.columns.keys(), column as usize).iter().zip(self.leads.get(lead));
        self.key.iter_mut().zip(quotient).for_each(|(word, (m, divisor))| *word = m - divisor);
        self.row(self.leads.polynomials[lead as usize], Some(column))
    }

    /// The polynomial times the monomial at the start of `key`.
    fn row(&mut self, polynomial: u32, lead: Option<u32>) -> Result<Row> {
        let (place, words) = (self.store.places[polynomial as usize], self.packing.words);
        let support = &self.store.supports[place.block as usize];
        self.key[words] = place.block.into();
        let group = self.group_keys.intern(&self.key);
        if group as usize == self.groups.len() {
            self.groups.push((vec![0; support.len() / words], support.len() / words));
        }
        let (columns, filled) = &mut self.groups[group as usize];
        let start = (place.start as usize).min(*filled);
        for (column, m) in columns[start..*filled].iter_mut().zip(support[start * words..].chunks_exact(words)) {
            self.packing.multiply(m, &self.key, &mut self.product)?;
            *column = self.columns.intern(&self.product);
        }
        *filled = start;
        self.entries += columns.len() - place.start as usize + 1;
        Ok(Row { polynomial, lead, group, start: place.start })
    }

    /// Adds reducers until no column lacks one, and tells whether that stayed within `budget` entries.
    pub fn close(&mut self, budget: usize) -> Result<bool> {
        let (mut exponents, mut column) = (vec![0; self.packing.variables], 0);
        while column < self.columns.len() && self.entries <= budget {
            self.monitor.check()?;
            if column == self.reducers.len() {
                self.reducers.push(None);
            }
            if self.reducers[column].is_none()
                && let Some(lead) = self.leads.divisor_of(self.packing.at(self.columns.keys(), column), &mut exponents)
            {
                self.reducers[column] = Some(self.multiple(lead, column as u32)?);
            }
            column += 1;
        }
        Ok(self.entries <= budget)
    }

    /// The matrix, and the packed monomials of its free columns.
    pub fn finish(mut self, order: &Order) -> Result<(Matrix, Vec<u64>)> {
        self.monitor.reserve(self.columns.len() as f64 * (4 * self.packing.variables + 32) as f64)?;
        let descending = order.descending(&self.packing.unpack_all(self.columns.keys()));
        let (free, led): (Vec<u32>, Vec<u32>) =
            descending.iter().partition(|&&column| self.reducers[column as usize].is_none());
        let mut numbers = vec![0; descending.len()];
        free.iter().chain(&led).zip(0..).for_each(|(&column, number)| numbers[column as usize] = number);
        for (columns, filled) in &mut self.groups {
            columns[*filled..].iter_mut().for_each(|column| *column = numbers[*column as usize]);
        }
        let renumber = |row: Row| Row { lead: row.lead.map(|lead| numbers[lead as usize]), ..row };
        let reducers = led.iter().filter_map(|&column| self.reducers[column as usize]).map(renumber).collect();
        let targets = self.targets.into_iter().map(renumber).collect();
        let monomials =
            free.iter().flat_map(|&column| self.packing.at(self.columns.keys(), column as usize)).copied().collect();
        Ok((
            Matrix::new(free.len(), self.groups.into_iter().map(|group| group.0).collect(), reducers, targets),
            monomials,
        ))
    }
}
