//! Symbolic preprocessing: finds a reducer for every monomial that the rows can reach.
//!
//! Nearly every product of a multiplier and a monomial is a column already. So the products are looked up in batches,
//! by all threads, and only the few that are missing are then entered by one.

use super::divisors::Divisors;
use super::interner::{ABSENT, Interner};
use super::matrix::{Matrix, Row};
use super::packing::Packing;
use super::pairs::Pair;
use super::store::Store;
use crate::engine::poly::Order;
use crate::engine::{Error, Monitor, Result};
use std::ops::Range;

/// The products in one batch.
const BATCH: usize = 1 << 17;
/// What a lookup costs, in multiply-adds.
const LOOKUP_COST: usize = 64;

/// A group, and some of its places.
type Part = (u32, Range<u32>);

/// Until [`finish`](Builder::finish), columns are numbered as they were met.
pub struct Builder<'a> {
    packing: &'a Packing,
    store: &'a Store,
    divisors: &'a Divisors<'a>,
    monitor: &'a Monitor,
    columns: Interner,
    /// A group's key is its multiplier and then its block.
    group_keys: Interner,
    /// For each group, the part of `places` that some row reaches.
    groups: Vec<Range<u32>>,
    /// For each group, the column of each monomial of its block's support.
    places: Vec<u32>,
    /// What is still to be filled in, and its total length.
    unfilled: Vec<Part>,
    backlog: usize,
    reducers: Vec<Option<Row>>,
    targets: Vec<Row>,
    key: Vec<u64>,
    pub entries: usize,
}

impl<'a> Builder<'a> {
    /// `places` is only there for its memory: fresh pages cost as much as the lookups that fill them.
    pub fn new(
        packing: &'a Packing,
        store: &'a Store,
        divisors: &'a Divisors,
        mut places: Vec<u32>,
        monitor: &'a Monitor,
    ) -> Self {
        places.clear();
        Builder {
            packing,
            store,
            divisors,
            monitor,
            columns: Interner::new(packing.words),
            group_keys: Interner::new(packing.words + 1),
            groups: Vec::new(),
            places,
            unfilled: Vec::new(),
            backlog: 0,
            reducers: Vec::new(),
            targets: Vec::new(),
            key: vec![0; packing.words + 1],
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

    /// Adds both halves of each pair. For each lcm, the oldest half reduces the others.
    pub fn add_pairs(&mut self, pairs: &[Pair]) -> Result<()> {
        let mut halves = Vec::with_capacity(2 * pairs.len());
        for pair in pairs {
            let column = self.columns.intern(&pair.lcm);
            halves.extend(pair.leads.map(|lead| (column, lead)));
        }
        halves.sort_unstable();
        halves.dedup();
        self.reducers.resize(self.columns.len(), None);
        for (column, lead) in halves {
            let row = self.multiple(lead, column)?;
            match &mut self.reducers[column as usize] {
                Some(_) => self.targets.push(row),
                vacant => *vacant = Some(row),
            }
        }
        Ok(())
    }

    /// The multiple of a basis element that leads at `column`.
    fn multiple(&mut self, lead: u32, column: u32) -> Result<Row> {
        let quotient = self
            .packing
            .at(self.columns.keys(), column as usize)
            .iter()
            .zip(self.divisors.leads.get(lead));
        self.key
            .iter_mut()
            .zip(quotient)
            .for_each(|(word, (m, divisor))| *word = m - divisor);
        self.row(self.divisors.leads.polynomials[lead as usize], Some(column))
    }

    /// The polynomial times the monomial at the start of `key`.
    fn row(&mut self, polynomial: u32, lead: Option<u32>) -> Result<Row> {
        let place = self.store.places[polynomial as usize];
        let words = self.packing.words;
        let length = self.store.supports[place.block as usize].len() / words;
        self.key[words] = place.block.into();
        let group = self.group_keys.intern(&self.key);
        if group as usize == self.groups.len() {
            let end = u32::try_from(self.places.len() + length)
                .map_err(|_| Error::TooLarge("a matrix with more than 2^32 places".into()))?;
            self.places.resize(end as usize, ABSENT);
            self.groups.push(end..end);
        }
        let reached = &mut self.groups[group as usize];
        let start = reached.end - length as u32 + place.start;
        self.entries += (reached.end - start) as usize + 1;
        if start < reached.start {
            self.backlog += (reached.start - start) as usize;
            self.unfilled
                .push((group, start..std::mem::replace(&mut reached.start, start)));
        }
        // While there are few columns, most products are new, and short batches find them sooner.
        if self.backlog > BATCH.min(4 * self.columns.len()) {
            self.fill()?;
        }
        Ok(Row {
            polynomial,
            lead,
            group,
            start,
        })
    }

    /// The multiplier and the monomials of the products that belong in some places of a group.
    fn factors(&self, group: u32, places: &Range<u32>) -> (&[u64], &'a [u64]) {
        let words = self.packing.words;
        let (multiplier, block) =
            self.group_keys.keys()[group as usize * (words + 1)..][..=words].split_at(words);
        let support = &self.store.supports[block[0] as usize];
        let end = self.groups[group as usize].end;
        (
            multiplier,
            &support[support.len() - (end - places.start) as usize * words..]
                [..places.len() * words],
        )
    }

    fn fill(&mut self) -> Result<()> {
        let mut unfilled = std::mem::take(&mut self.unfilled);
        let work = LOOKUP_COST * std::mem::take(&mut self.backlog);
        if self.monitor.threads_for(work) > 1 {
            unfilled = self.look_up(unfilled)?;
        }
        let known = self.columns.keys().len();
        let mut multiplier = vec![0; self.packing.words];
        for (group, places) in unfilled {
            let (factor, monomials) = self.factors(group, &places);
            multiplier.copy_from_slice(factor);
            let numbers = &mut self.places[places.start as usize..places.end as usize];
            self.columns
                .intern_products(&multiplier, monomials, numbers);
        }
        self.packing.check(&self.columns.keys()[known..])?;
        self.monitor.check()
    }

    /// Fills in, on all threads, the places whose products are columns already. Returns the parts that have others.
    fn look_up(&mut self, mut parts: Vec<Part>) -> Result<Vec<Part>> {
        parts.sort_unstable_by_key(|part| part.1.start);
        let mut places = std::mem::take(&mut self.places);
        let mut rest = &mut places[..];
        let mut tasks = Vec::new();
        for task in parts
            .chunks(parts.len().div_ceil(8 * self.monitor.threads()))
            .rev()
        {
            tasks.extend(
                rest.split_off_mut(task[0].1.start as usize..)
                    .map(|places| (task, places)),
            );
        }
        let incomplete = self.monitor.map(tasks, |(task, places)| {
            let has_others = |(group, part): &&Part| {
                let (multiplier, monomials) = self.factors(*group, part);
                let numbers = &mut places[(part.start - task[0].1.start) as usize..][..part.len()];
                self.columns.find_products(multiplier, monomials, numbers);
                numbers.contains(&ABSENT)
            };
            Ok(task.iter().filter(has_others).cloned().collect::<Vec<_>>())
        })?;
        self.places = places;
        Ok(incomplete.concat())
    }

    /// Adds reducers until no column lacks one, and tells whether that stayed within `budget` entries.
    pub fn close(&mut self, budget: usize) -> Result<bool> {
        let mut done = 0;
        self.fill()?;
        while done < self.columns.len() && self.entries <= budget {
            let divisors = self.divisors.of_each(
                &self.columns.keys()[done * self.packing.words..],
                self.monitor,
            )?;
            self.reducers.resize(self.columns.len(), None);
            for divisor in divisors {
                if let Some(lead) =
                    divisor.filter(|_| self.reducers[done].is_none() && self.entries <= budget)
                {
                    self.reducers[done] = Some(self.multiple(lead, done as u32)?);
                }
                done += 1;
            }
            self.fill()?;
        }
        Ok(self.entries <= budget)
    }

    /// The matrix, and the packed monomials of its free columns.
    pub fn finish(mut self, order: &Order) -> Result<(Matrix, Vec<u64>)> {
        drop(self.group_keys);
        let mut largest = vec![0; self.packing.variables];
        self.packing
            .unpack_into(&self.packing.lcm_of_all(self.columns.keys()), &mut largest);
        let descending = order.descending_among(
            self.columns.len(),
            &largest,
            |i, m| {
                self.packing
                    .unpack_into(self.packing.at(self.columns.keys(), i), m)
            },
            self.monitor,
        )?;
        let (free, led): (Vec<u32>, Vec<u32>) = descending
            .iter()
            .partition(|&&column| self.reducers[column as usize].is_none());
        let mut numbers = vec![0; descending.len()];
        free.iter()
            .chain(&led)
            .zip(0..)
            .for_each(|(&column, number)| numbers[column as usize] = number);
        // Places that no row reaches are absent, and stay so.
        self.monitor.map_if_large(
            8 * self.places.len(),
            self.places.chunks_mut(BATCH).collect(),
            |places| {
                places.iter_mut().for_each(|column| {
                    *column = numbers.get(*column as usize).copied().unwrap_or(ABSENT)
                });
                Ok(())
            },
        )?;
        let renumber = |row: Row| Row {
            lead: row.lead.map(|lead| numbers[lead as usize]),
            ..row
        };
        let reducers = led
            .iter()
            .filter_map(|&column| self.reducers[column as usize])
            .map(renumber)
            .collect();
        let mut targets: Vec<Row> = self.targets.into_iter().map(renumber).collect();
        targets.sort_by_key(|row| row.lead.map(std::cmp::Reverse));
        let monomials = free
            .iter()
            .flat_map(|&column| self.packing.at(self.columns.keys(), column as usize))
            .copied()
            .collect();
        Ok((
            Matrix::new(
                free.len(),
                self.places,
                self.groups.iter().map(|group| group.end).collect(),
                reducers,
                targets,
            ),
            monomials,
        ))
    }
}
