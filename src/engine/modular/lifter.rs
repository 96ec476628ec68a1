//! Turns images modulo many primes into fractions, a row at a time, as soon as each can be.

use super::crt::Crt;
use super::denominators::DenominatorSearch;
use super::lowest_terms::{Uncancelled, in_lowest_terms};
use super::reconstruct::fraction;
use crate::engine::arith::integer::Int;
use crate::engine::arith::{Field, Scalar, Zp};
use crate::engine::{Monitor, Result};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct Lifter {
    fields: Vec<Zp>,
    rows: Vec<Row>,
    /// For the first row that is not done.
    search: Option<DenominatorSearch>,
    /// With how many primes that search is to begin.
    patience: usize,
    /// The latest that searches found. Rows often take turns between a few.
    denominators: Vec<Int>,
}

const KEPT_DENOMINATORS: usize = 4;
/// Fewer primes than this are not worth saving on.
const LEAST_PATIENCE: usize = 12;

#[derive(Default)]
struct Row {
    length: usize,
    /// The row modulo each prime, until it is done.
    images: Vec<Vec<i32>>,
    /// The values found so far, from the end if `backwards`.
    done: Vec<Scalar>,
    /// Denominators grow away from a monic polynomial's leading 1, and met in that order each adds little to the last.
    backwards: bool,
    /// A multiple of the latest denominators. Scaled by it, most values are integers and need no reconstruction.
    denominator: Option<Int>,
}

impl Lifter {
    pub fn new(field: Zp, rows: Vec<Vec<i32>>) -> Self {
        let mut lifter = Lifter {
            fields: Vec::new(),
            rows: rows.iter().map(|image| Row::like(image)).collect(),
            search: None,
            patience: LEAST_PATIENCE,
            denominators: Vec::new(),
        };
        lifter.add(field, rows);
        lifter
    }

    pub fn add(&mut self, field: Zp, rows: Vec<Vec<i32>>) {
        self.fields.push(field);
        self.rows
            .iter_mut()
            .zip(rows)
            .filter(|(row, _)| !row.is_done())
            .for_each(|(row, image)| row.images.push(image));
    }

    pub fn primes(&self) -> usize {
        self.fields.len()
    }

    pub fn percent_done(&self) -> usize {
        100 * self.rows.iter().filter(|row| row.is_done()).count() / self.rows.len().max(1)
    }

    fn work(&self) -> usize {
        self.rows
            .iter()
            .map(|row| row.length)
            .sum::<usize>()
            .saturating_mul(256 * self.primes())
    }

    /// Reconstructs until some value needs more primes, and tells whether all are done.
    pub fn advance(&mut self, monitor: &Monitor) -> Result<bool> {
        let mut is_rescued = false;
        loop {
            let stuck = self.rows.iter().position(|row| !row.is_done());
            if self.advance_by_fractions(monitor)? {
                return Ok(true);
            }
            if stuck.is_some_and(|row| self.rows[row].is_done()) {
                // A search goes through all primes again, so rows that yield one by one get none.
                self.search = None;
                self.patience = LEAST_PATIENCE
                    .max(self.primes() + if is_rescued { 0 } else { self.primes() / 4 });
            }
            is_rescued = self.primes() >= self.patience && self.seek_denominator(monitor)?;
            if !is_rescued {
                return Ok(false);
            }
        }
    }

    /// Gives the first row that is stuck a denominator, if one shows.
    fn seek_denominator(&mut self, monitor: &Monitor) -> Result<bool> {
        let is_worth_it =
            |row: &&mut Row| row.length - row.done.len() >= DenominatorSearch::FEWEST_VALUES;
        let Some(row) = self
            .rows
            .iter_mut()
            .find(|row| !row.is_done())
            .filter(is_worth_it)
        else {
            return Ok(false);
        };
        if self.search.is_none() && !self.denominators.is_empty() {
            let crt = Crt::new(&self.fields);
            for known in self.denominators.iter().rev().take(KEPT_DENOMINATORS) {
                if row.advance_with(known, &crt, monitor)? {
                    return Ok(true);
                }
            }
        }
        let search = self.search.get_or_insert_with(DenominatorSearch::new);
        while !search.is_over && search.primes < self.fields.len() {
            monitor.check()?;
            if let Some(found) = search.add(&self.fields[search.primes], &row.images[search.primes])
            {
                self.denominators.push(found.clone());
                row.denominator = Some(found);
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
        let crt = Crt::new(&self.fields);
        let work = self.work();
        let stuck = AtomicBool::new(false);
        let (earlier, pending) = self.rows.split_at_mut(first);
        let mut hint = earlier.iter().rev().find_map(|row| row.denominator.clone());
        let (sentinel, others) = pending.split_at_mut(1);
        if !sentinel[0].advance(&crt, hint.as_ref(), monitor)? {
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
                stuck.fetch_or(!row.advance(&crt, hint.as_ref(), monitor)?, Relaxed);
                hint.clone_from(&row.denominator);
            }
            Ok(())
        })?;
        Ok(!stuck.into_inner())
    }

    /// Whether the values, which are all found, reduce to `image`.
    pub fn agrees_with(&self, field: &Zp, image: &[Vec<i32>], monitor: &Monitor) -> Result<bool> {
        let verdicts = monitor.map_if_large(
            self.work() / 16,
            self.rows.iter().zip(image).collect(),
            |(row, image)| {
                let agrees = row.done.iter().enumerate().all(|(i, value)| {
                    let (numerator, denominator) = value.expect_rational().residues(field.p as u32);
                    field.integer(numerator.into())
                        == field.mul(&field.integer(denominator.into()), &image[row.position(i)])
                });

                Ok(agrees)
            },
        )?;
        Ok(!verdicts.contains(&false))
    }

    pub fn finish(self) -> Vec<Vec<Scalar>> {
        self.rows
            .into_iter()
            .map(|row| {
                if row.backwards {
                    row.done.into_iter().rev().collect()
                } else {
                    row.done
                }
            })
            .collect()
    }
}

impl Row {
    fn like(image: &[i32]) -> Row {
        Row {
            length: image.len(),
            backwards: image.first() != Some(&1) && image.last() == Some(&1),
            ..Row::default()
        }
    }

    /// Where the value that is found after `count` others stands.
    fn position(&self, count: usize) -> usize {
        if self.backwards {
            self.length - 1 - count
        } else {
            count
        }
    }

    fn is_done(&self) -> bool {
        self.done.len() == self.length
    }

    /// Tries another denominator, and keeps it if the row gets further.
    fn advance_with(&mut self, denominator: &Int, crt: &Crt, monitor: &Monitor) -> Result<bool> {
        let before = self.done.len();
        let own = self.denominator.replace(denominator.clone());
        self.advance(crt, None, monitor)?;
        if self.done.len() == before {
            self.denominator = own;
        }
        Ok(self.done.len() > before)
    }

    /// `hint` is another row's denominator, which often is most of this one's.
    fn advance(&mut self, crt: &Crt, hint: Option<&Int>, monitor: &Monitor) -> Result<bool> {
        let scale = self.denominator.as_ref().or(hint).cloned();
        let mut batch = Batch::new(scale.unwrap_or(Int::ONE));
        let mut weights = crt.weights_for(&batch.scale());
        for count in self.done.len()..self.length {
            monitor.check()?;
            let position = self.position(count);
            let scaled_by = |weights: &[i32]| {
                let residues = self.images.iter().map(|image| image[position]);
                fraction(crt.combine(residues, weights), crt.modulus(), monitor)
            };
            let mut found = scaled_by(&weights)?;
            // A scale that has nothing to do with this value only makes it longer.
            let is_unscaled = found.is_none() && !batch.scale().is_one();
            if is_unscaled {
                found = scaled_by(&crt.weights_for(&Int::ONE))?;
            }
            let Some((numerator, denominator)) = found else {
                self.done.extend(batch.into_values());
                return Ok(false);
            };
            if is_unscaled || !denominator.is_one() {
                let finished = match is_unscaled {
                    true => Some(std::mem::replace(&mut batch, Batch::new(denominator))),
                    false => batch.grow(denominator),
                };
                self.done
                    .extend(finished.into_iter().flat_map(Batch::into_values));
                let scale = batch.scale();
                weights = crt.weights_for(&scale);
                self.denominator = Some(scale);
            }
            batch.push(numerator);
        }
        self.denominator = Some(batch.scale());
        self.done.extend(batch.into_values());
        self.images = Vec::new();
        Ok(true)
    }
}

/// Values that are yet to be cancelled. Each is over a scale that is `base` times a word.
struct Batch {
    base: Int,
    extra: u64,
    fractions: Vec<Uncancelled>,
}

impl Batch {
    fn new(base: Int) -> Self {
        Batch {
            base,
            extra: 1,
            fractions: Vec::new(),
        }
    }

    fn scale(&self) -> Int {
        &self.base * self.extra
    }

    /// Multiplies the scale. If that takes a new base, the old batch is returned.
    fn grow(&mut self, factor: Int) -> Option<Batch> {
        let Ok(extra) = u64::try_from(&factor * self.extra) else {
            let next = Batch::new(self.scale() * factor);
            return Some(std::mem::replace(self, next));
        };
        self.extra = extra;
        None
    }

    fn push(&mut self, numerator: Int) {
        let extra = self.extra;
        self.fractions.push(Uncancelled { numerator, extra });
    }

    fn into_values(self) -> impl Iterator<Item = Scalar> {
        let values = in_lowest_terms(self.fractions, &self.base);
        values.into_iter().map(Scalar::from)
    }
}
