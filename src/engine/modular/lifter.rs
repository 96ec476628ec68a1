//! Turns images modulo many primes into fractions, a row at a time, as soon as each can be.

use super::denominators::DenominatorSearch;
use super::reconstruct::fraction;
use super::row::{Row, Shared};
use super::scale::Effort;
use crate::engine::arith::integer::Int;
use crate::engine::arith::{Reducer, Scalar, Zp};
use crate::engine::{Monitor, Result};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct Lifter {
    shared: Shared,
    fresh: usize,
    rows: Vec<Row>,
    /// For the first row that is not done.
    search: Option<DenominatorSearch>,
    /// The primes that all searches have taken in.
    searched: usize,
    /// The latest that searches found. Rows often take turns between a few.
    denominators: Vec<Int>,
}

const SAMPLES: usize = 8;
const KEPT_DENOMINATORS: usize = 4;
/// Fewer primes than this are not worth saving on.
const FEWEST_PRIMES_TO_SEARCH: usize = 5;
/// Each search goes through all primes again. There may be so many, and one more for every so many values.
const FREE_SEARCHES: usize = 3;
const VALUES_PER_SEARCH: usize = 2000;

impl Lifter {
    /// Each value is to be confirmed by so many `fresh` primes. One that they contradict is an unlucky failure.
    pub fn new(field: Zp, rows: Vec<Vec<i32>>, fresh: usize) -> Self {
        let mut lifter = Lifter {
            shared: Shared::default(),
            fresh,
            rows: rows.iter().map(|image| Row::like(image)).collect(),
            search: None,
            searched: 0,
            denominators: Vec::new(),
        };
        lifter.add(field, rows);
        lifter
    }

    pub fn add(&mut self, field: Zp, rows: Vec<Vec<i32>>) {
        self.shared.primes.push(field, self.fresh);
        self.rows
            .iter_mut()
            .zip(rows)
            .filter(|(row, _)| !row.is_done())
            .for_each(|(row, image)| row.images.push(image));
    }

    pub fn primes(&self) -> usize {
        self.shared.primes.fields.len()
    }

    /// With the fresh ones.
    pub fn images(&self) -> usize {
        self.primes() + self.shared.primes.fresh.len()
    }

    /// About the fewest further images with which it could finish. At first a few values are looked at for that.
    pub fn lacking(&self, monitor: &Monitor) -> Result<usize> {
        if self.primes() > 0 {
            return Ok(1);
        }
        let modulus = Int::from(self.shared.primes.fresh[0].p);
        let samples = self
            .rows
            .iter()
            .rev()
            .step_by(self.rows.len() / SAMPLES + 1);
        for &residue in samples.filter_map(|row| row.images.first()?.last()) {
            if fraction(residue.into(), &modulus, monitor)?.is_none() {
                return Ok(1 + self.fresh);
            }
        }
        Ok(1)
    }

    pub fn percent_done(&self) -> usize {
        100 * self.rows.iter().filter(|row| row.is_done()).count() / self.rows.len().max(1)
    }

    fn values(&self) -> usize {
        self.rows.iter().map(|row| row.length).sum()
    }

    fn work(&self) -> usize {
        self.values().saturating_mul(256 * self.primes())
    }

    /// Reconstructs until some value needs more primes, and tells whether all are done.
    pub fn advance(&mut self, monitor: &Monitor) -> Result<bool> {
        if self.primes() == 0 {
            return Ok(false);
        }
        loop {
            let stuck = self.rows.iter().position(|row| !row.is_done());
            if self.advance_by_fractions(monitor)? {
                let work = self.work();
                Row::cancel_waiting(&mut self.rows, work, monitor)?;
                return Ok(true);
            }
            if stuck.is_some_and(|row| self.rows[row].is_done()) {
                self.search = None;
            }
            if !self.seek_denominator(monitor)? {
                return Ok(false);
            }
        }
    }

    /// Gives the first row that is stuck a denominator, if one shows.
    fn seek_denominator(&mut self, monitor: &Monitor) -> Result<bool> {
        let affordable = self.primes() * (FREE_SEARCHES + self.values() / VALUES_PER_SEARCH);
        if self.primes() < FEWEST_PRIMES_TO_SEARCH || self.searched > affordable {
            return Ok(false);
        }
        // Short rows are taken together, as neighbours often share their denominator.
        let mut values = 0;
        let mut pool: Vec<&mut Row> = Vec::new();
        for row in self.rows.iter_mut().filter(|row| !row.is_done()) {
            if values >= DenominatorSearch::FEWEST_VALUES {
                break;
            }
            values += row.missing();
            pool.push(row);
        }
        if values < DenominatorSearch::FEWEST_VALUES {
            return Ok(false);
        }
        if self.search.is_none() && !self.denominators.is_empty() {
            for known in self.denominators.iter().rev().take(KEPT_DENOMINATORS) {
                if pool[0].advance_with(known, &self.shared, monitor)? {
                    return Ok(true);
                }
            }
        }
        let search = self.search.get_or_insert_with(DenominatorSearch::new);
        while !search.is_over && search.primes < self.shared.primes.fields.len() {
            monitor.check()?;
            self.searched += 1;
            let images = pool.iter().flat_map(|row| &row.images[search.primes]);
            let values = Vec::from_iter(images.copied());
            if let Some(found) = search.add(&self.shared.primes.fields[search.primes], &values) {
                self.denominators.push(found.clone());
                pool[0].denominator = Some(found.into());
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn advance_by_fractions(&mut self, monitor: &Monitor) -> Result<bool> {
        // The row that was stuck last time is the likeliest to be stuck again, and trying it alone is cheap.
        let Some(first) = self.rows.iter().position(|row| !row.is_done()) else {
            return Ok(true);
        };

        let work = self.work();
        let stuck = AtomicBool::new(false);
        let (earlier, pending) = self.rows.split_at_mut(first);
        let mut latest = earlier
            .iter_mut()
            .rev()
            .flat_map(|row| &mut row.denominator);
        let mut hint = latest.next().map(|denominator| {
            denominator.catch_up(&self.shared.primes);
            denominator.clone()
        });
        let (sentinel, others) = pending.split_at_mut(1);
        if !sentinel[0].advance(&self.shared, hint.as_ref(), Effort::Thorough, monitor)? {
            return Ok(false);
        }
        hint.clone_from(&sentinel[0].denominator);
        let queue = std::sync::Mutex::new(others.iter_mut().filter(|row| !row.is_done()));
        monitor.map(vec![hint; monitor.threads_for(work)], |mut hint| {
            while let Some(row) = queue
                .lock()
                .ok()
                .and_then(|mut queue| queue.next())
                .filter(|_| !stuck.load(Relaxed))
            {
                stuck.fetch_or(
                    !row.advance(&self.shared, hint.as_ref(), Effort::Thorough, monitor)?,
                    Relaxed,
                );
                hint.clone_from(&row.denominator);
            }
            Ok(())
        })?;
        Ok(!stuck.into_inner())
    }

    /// Whether the values, which are all found, reduce to `image`.
    pub fn agrees_with(&self, field: &Zp, image: &[Vec<i32>], monitor: &Monitor) -> Result<bool> {
        let reducer = Reducer::new(field);
        let rows = self.rows.iter().zip(image).collect();
        let verdicts = monitor.map_if_large(self.work() / 16, rows, |(row, image)| {
            Ok(row.agrees_with(&reducer, image))
        })?;
        Ok(!verdicts.contains(&false))
    }

    pub fn finish(self) -> Vec<Vec<Scalar>> {
        self.rows.into_iter().map(Row::finish).collect()
    }
}
