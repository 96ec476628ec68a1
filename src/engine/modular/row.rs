//! Turns the images of one row into fractions. Its values are found in turn, each over a rung of the ladder if one
//! suits it, and otherwise times the denominators before it.

use super::batch::Batch;
use super::ladder::{Ladder, Rung};
use super::prefixes::Prefixes;
use super::scale::{Denominator, Effort, Residues, Scale};
use crate::engine::arith::integer::{Int, bits};
use crate::engine::arith::{Field, Reducer, Scalar};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Cancelling a batch takes a gcd, which costs as much as so many values. Fewer wait for those of other rows.
const FEWEST_TO_CANCEL: usize = 16;
/// So many of those are cancelled together.
const MOST_TO_CANCEL: usize = 128;

/// What the rows of one lifting share.
#[derive(Default)]
pub struct Shared {
    pub primes: Prefixes,
    pub ladder: Ladder,
}

impl Shared {
    /// Puts the values of a batch in their places, and learns from what cancels.
    fn cancel(&self, batch: Batch<usize>, values: &mut [Scalar]) {
        for (denominator, longest) in batch.finish(|place, value| values[place] = value) {
            self.ladder.add(denominator, longest, &self.primes);
        }
    }
}

#[derive(Default)]
pub struct Row {
    pub length: usize,
    /// The row modulo each prime, until it is done.
    pub images: Vec<Vec<i32>>,
    /// The values found so far, from the end if `backwards`.
    done: Vec<Scalar>,
    /// Those of them that are not cancelled, and so not in their places.
    waiting: Vec<(Arc<Rung>, Batch<usize>)>,
    /// Denominators grow away from a monic polynomial's leading 1, and met in that order each adds little to the last.
    backwards: bool,
    /// A multiple of the latest denominators. Scaled by it, most values are integers and need no reconstruction.
    pub denominator: Option<Denominator>,
}

impl Row {
    pub fn like(image: &[i32]) -> Row {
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

    pub fn missing(&self) -> usize {
        self.length - self.done.len()
    }

    pub fn is_done(&self) -> bool {
        self.missing() == 0
    }

    /// Tries another denominator, and keeps it if the row gets further.
    pub fn advance_with(
        &mut self,
        denominator: &Int,
        shared: &Shared,
        monitor: &Monitor,
    ) -> Result<bool> {
        let before = self.done.len();
        let own = self.denominator.replace(denominator.clone().into());
        self.advance(shared, None, Effort::Quick, monitor)?;
        if self.done.len() == before {
            self.denominator = own;
        }
        Ok(self.done.len() > before)
    }

    /// Goes on until a value needs more primes, and tells whether none did. `hint` is another row's denominator,
    /// which often is most of this one's.
    pub fn advance(
        &mut self,
        shared: &Shared,
        hint: Option<&Denominator>,
        effort: Effort,
        monitor: &Monitor,
    ) -> Result<bool> {
        let primes = &shared.primes;
        let fresh = Vec::from_iter(primes.fresh.iter().map(Reducer::new));
        if let Some(own) = &mut self.denominator {
            own.catch_up(primes);
        }
        let scale = self.denominator.as_ref().or(hint).cloned();
        let mut scale = Scale::new(scale.unwrap_or(Int::ONE.into()), primes);
        let mut batch = Batch::new(scale.value().clone());
        let rungs = shared.ladder.lowest_first();
        let mut on_rungs = Vec::from_iter(rungs.iter().map(|rung| Batch::new(rung.value.clone())));
        let mut gathered = Vec::new();
        self.done.reserve_exact(self.missing());
        for count in self.done.len()..self.length {
            monitor.check()?;
            let residues = Residues {
                images: &self.images,
                position: self.position(count),
            };
            gathered.clear();
            let suiting = rungs
                .iter()
                .zip(&mut on_rungs)
                .find_map(|(rung, batch)| Some((rung.numerator(residues, &mut gathered)?, batch)));
            if let Some((numerator, batch)) = suiting {
                batch.push(numerator, count, residues, &fresh)?;
                self.done.push(Scalar::ZERO);
                continue;
            }
            let mut found = scale.fraction(residues, &mut gathered, effort, monitor)?;
            // A scale that has nothing to do with this value only makes it longer.
            if found.is_none() && !scale.value().is_one() {
                scale = Scale::new(Int::ONE.into(), primes);
                found = scale.fraction(residues, &mut gathered, effort, monitor)?;
                shared.cancel(
                    std::mem::replace(&mut batch, Batch::new(Int::ONE)),
                    &mut self.done,
                );
                if found.is_some() {
                    self.denominator = Some(scale.denominator.clone());
                }
            }
            let Some((numerator, denominator)) = found else {
                break;
            };
            if !denominator.is_one() {
                scale.multiply(&denominator);
                if !batch.grow(denominator) {
                    let next = Batch::new(scale.value().clone());
                    shared.cancel(std::mem::replace(&mut batch, next), &mut self.done);
                }
                self.denominator = Some(scale.denominator.clone());
            }
            scale.expect(bits(&numerator));
            batch.push(numerator, count, residues, &fresh)?;
            self.done.push(Scalar::ZERO);
        }
        shared.cancel(batch, &mut self.done);
        for (rung, batch) in rungs.into_iter().zip(on_rungs) {
            match batch.places.len() {
                0 => {}
                1..FEWEST_TO_CANCEL => self.waiting.push((rung, batch)),
                _ => shared.cancel(batch, &mut self.done),
            }
        }
        if self.is_done() {
            self.denominator = Some(scale.denominator);
            self.images = Vec::new();
        }
        Ok(self.is_done())
    }

    /// Cancels the values that wait in any of the rows.
    pub fn cancel_waiting(rows: &mut [Row], work: usize, monitor: &Monitor) -> Result<()> {
        let mut open: FxHashMap<*const Rung, usize> = FxHashMap::default();
        let mut batches: Vec<Batch<(usize, usize)>> = Vec::new();
        for (number, row) in rows.iter_mut().enumerate() {
            for (rung, own) in &mut row.waiting {
                let place = open.entry(Arc::as_ptr(rung)).or_insert(batches.len());
                if batches
                    .get(*place)
                    .is_none_or(|batch| batch.places.len() >= MOST_TO_CANCEL)
                {
                    *place = batches.len();
                    batches.push(Batch::new(rung.value.clone()));
                }
                let batch = &mut batches[*place];
                batch.numerators.append(&mut own.numerators);
                batch
                    .places
                    .extend(own.places.drain(..).map(|count| (number, count)));
            }
        }
        let fractions = monitor.map_if_large(work, batches, |batch| {
            let mut fractions = Vec::new();
            batch.finish(|place, fraction| fractions.push((place, fraction)));
            Ok(fractions)
        })?;
        for ((number, count), fraction) in fractions.into_iter().flatten() {
            rows[number].done[count] = fraction;
        }
        Ok(())
    }

    /// Whether the values, which are all found, reduce to `image`.
    pub fn agrees_with(&self, reducer: &Reducer, image: &[i32]) -> bool {
        self.done.iter().enumerate().all(|(count, value)| {
            let value = value.expect_rational();
            let [numerator, denominator] = value.map_parts(|part| reducer.residue(part));
            numerator
                == reducer
                    .field
                    .mul(&denominator, &image[self.position(count)])
        })
    }

    pub fn finish(mut self) -> Vec<Scalar> {
        if self.backwards {
            self.done.reverse();
        }
        self.done
    }
}
