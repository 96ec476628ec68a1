//! Values that have been found over one denominator, and are yet to be cancelled.

use super::lowest_terms::in_lowest_terms;
use super::scale::Residues;
use crate::engine::arith::integer::{Int, bits};
use crate::engine::arith::{Field, Reducer, Scalar};
use crate::engine::{Error, Result};

/// The denominator is `base` times a word. Each value has a `Place` to go to.
pub struct Batch<Place> {
    base: Int,
    extra: u64,
    /// The denominator modulo each fresh prime, once a value has come.
    fresh: Vec<i32>,
    pub numerators: Vec<Int>,
    pub places: Vec<Place>,
    /// Each growth of the denominator, and how many numerators came before it.
    growths: Vec<(u64, usize)>,
}

/// A denominator that some values have, and about the bits of their longest numerator.
pub type Lesson = (Int, usize);

impl<Place> Batch<Place> {
    pub fn new(base: Int) -> Self {
        Batch {
            base,
            extra: 1,
            fresh: Vec::new(),
            numerators: Vec::new(),
            places: Vec::new(),
            growths: Vec::new(),
        }
    }

    /// Multiplies the denominator, unless that would take a new base.
    pub fn grow(&mut self, factor: Int) -> bool {
        let Ok(extra) = u64::try_from(factor * self.extra) else {
            return false;
        };
        self.growths
            .push((extra / self.extra, self.numerators.len()));
        self.extra = extra;
        self.fresh.clear();
        true
    }

    /// Fails as unlucky unless the value has the residues that the `fresh` primes, the last of all, have.
    #[inline]
    pub fn push(
        &mut self,
        numerator: Int,
        place: Place,
        residues: Residues,
        fresh: &[Reducer],
    ) -> Result<()> {
        if self.fresh.len() < fresh.len() {
            let denominator = &self.base * self.extra;
            let images = fresh.iter().map(|reducer| reducer.residue(&denominator));
            self.fresh.extend(images);
        }
        let images = &residues.images[residues.images.len() - fresh.len()..];
        for ((reducer, scale), image) in fresh.iter().zip(&self.fresh).zip(images) {
            if reducer.residue(&numerator) != reducer.field.mul(scale, &image[residues.position]) {
                return Err(Error::UnluckyPrime);
            }
        }
        self.numerators.push(numerator);
        self.places.push(place);
        Ok(())
    }

    /// Hands out the fractions. If long factors cancelled, it tells what they left, and then its own denominator.
    pub fn finish(mut self, mut put: impl FnMut(Place, Scalar)) -> Vec<Lesson> {
        let mut lacking = self.extra;
        let mut start = 0;
        for (factor, end) in self.growths {
            for numerator in &mut self.numerators[start..end] {
                *numerator *= lacking;
            }
            lacking /= factor;
            start = end;
        }
        let longest = self.numerators.iter().map(bits).max().unwrap_or(0);
        let denominator = self.base * self.extra;
        let (fractions, mut denominators) = in_lowest_terms(self.numerators, &denominator);
        for (place, fraction) in self.places.into_iter().zip(fractions) {
            put(place, fraction.into());
        }
        let excess = longest.saturating_sub(bits(&denominator));
        denominators.extend((!denominators.is_empty()).then_some(denominator));
        let lesson = |value: Int| {
            let longest = bits(&value) + excess;
            (value, longest)
        };
        denominators.into_iter().map(lesson).collect()
    }
}
