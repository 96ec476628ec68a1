//! Turns the images of one row into fractions. Its values are found in turn, each times the denominators before it.

use super::Crt;
use super::lowest_terms::in_lowest_terms;
use super::prefixes::Prefixes;
use super::reconstruct::{fraction, fraction_within};
use crate::engine::arith::integer::{Int, bits};
use crate::engine::arith::{Field, Reducer, Scalar};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

/// A value is first sought from primes with so many more bits than the numerators before it.
const SPARE_BITS: usize = 80;
/// A quick search finds a further denominator of so many bits.
const SHORT_BITS: usize = 128;

#[derive(Default)]
pub struct Row {
    pub length: usize,
    /// The row modulo each prime, until it is done.
    pub images: Vec<Vec<i32>>,
    /// The values found so far, from the end if `backwards`.
    done: Vec<Scalar>,
    /// Denominators grow away from a monic polynomial's leading 1, and met in that order each adds little to the last.
    backwards: bool,
    /// A multiple of the latest denominators. Scaled by it, most values are integers and need no reconstruction.
    pub denominator: Option<Int>,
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
        primes: &Prefixes,
        monitor: &Monitor,
    ) -> Result<bool> {
        let before = self.done.len();
        let own = self.denominator.replace(denominator.clone());
        self.advance(primes, None, Effort::Quick, monitor)?;
        if self.done.len() == before {
            self.denominator = own;
        }
        Ok(self.done.len() > before)
    }

    /// Goes on until a value needs more primes, and tells whether none did. `hint` is another row's denominator,
    /// which often is most of this one's.
    pub fn advance(
        &mut self,
        primes: &Prefixes,
        hint: Option<&Int>,
        effort: Effort,
        monitor: &Monitor,
    ) -> Result<bool> {
        let scale = self.denominator.as_ref().or(hint).cloned();
        let mut scale = Scale::new(scale.unwrap_or(Int::ONE), primes);
        let mut batch = Batch::new(scale.value.clone());
        self.done.reserve_exact(self.missing());
        for count in self.done.len()..self.length {
            monitor.check()?;
            let position = self.position(count);
            let residues = self.images.iter().map(|image| image[position]);
            let mut found = scale.fraction(residues.clone(), effort, monitor)?;
            // A scale that has nothing to do with this value only makes it longer.
            if found.is_none() && !scale.value.is_one() {
                scale = Scale::new(Int::ONE, primes);
                found = scale.fraction(residues.clone(), effort, monitor)?;
                std::mem::replace(&mut batch, Batch::new(Int::ONE)).finish(&mut self.done);
                if found.is_some() {
                    self.denominator = Some(Int::ONE);
                }
            }
            let Some((numerator, denominator)) = found else {
                batch.finish(&mut self.done);
                return Ok(false);
            };
            if !denominator.is_one() {
                scale.multiply(&denominator);
                if !batch.grow(denominator) {
                    let next = Batch::new(scale.value.clone());
                    std::mem::replace(&mut batch, next).finish(&mut self.done);
                }
                self.denominator = Some(scale.value.clone());
            }
            if !scale.confirms(&numerator, residues) {
                return Err(Error::UnluckyPrime);
            }
            scale.expect(bits(&numerator));
            batch.numerators.push(numerator);
        }
        self.denominator = Some(scale.value);
        batch.finish(&mut self.done);
        self.images = Vec::new();
        Ok(true)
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

/// How far Euclid's algorithm is taken for a value that its scale does not make an integer.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// To a short further denominator.
    Quick,
    Thorough,
}

/// A number by which values are multiplied as they are combined.
struct Scale<'a> {
    value: Int,
    primes: &'a Prefixes,
    /// The value modulo each prime.
    residues: Vec<i32>,
    /// And modulo each fresh one.
    fresh: Vec<(Reducer<'a>, i32)>,
    /// The bits of the longest numerator so far.
    longest: usize,
    /// The primes that should be enough for the next value, with their weights.
    crt: Arc<Crt>,
    weights: Vec<u32>,
}

impl<'a> Scale<'a> {
    fn new(value: Int, primes: &'a Prefixes) -> Self {
        let crt = primes.all();
        let residues = crt.residues(&value);
        let reducers = primes.fresh.iter().map(Reducer::new);
        let with_residue = |reducer: Reducer<'a>| {
            let residue = reducer.residue(&value);
            (reducer, residue)
        };
        Scale {
            fresh: reducers.map(with_residue).collect(),
            weights: crt.weights_for(&residues),
            longest: 0,
            value,
            primes,
            residues,
            crt,
        }
    }

    fn multiply(&mut self, factor: &Int) {
        let factors = self.primes.all().residues(factor);
        let fields = self.primes.fields.iter();
        for ((residue, factor), field) in self.residues.iter_mut().zip(factors).zip(fields) {
            *residue = field.mul(residue, &factor);
        }
        self.value *= factor;
        for (reducer, residue) in &mut self.fresh {
            *residue = reducer.residue(&self.value);
        }
        self.weights = self.crt.weights_for(&self.residues);
    }

    /// Whether a numerator over this scale has the residues that the fresh primes have.
    #[inline]
    fn confirms(&self, numerator: &Int, residues: impl DoubleEndedIterator<Item = i32>) -> bool {
        let mut fresh = self.fresh.iter().rev().zip(residues.rev());
        fresh.all(|((reducer, scale), residue)| {
            reducer.residue(numerator) == reducer.field.mul(scale, &residue)
        })
    }

    /// Notes the length of a numerator.
    #[inline]
    fn expect(&mut self, numerator_bits: usize) {
        if numerator_bits <= self.longest {
            return;
        }
        self.longest = numerator_bits;
        let length = self.primes.length_for(self.longest + SPARE_BITS);
        if length != self.weights.len() {
            self.crt = self.primes.first(length);
            self.weights = self.crt.weights_for(&self.residues);
        }
    }

    /// The scaled value with these residues, if the primes are enough.
    #[inline]
    fn fraction(
        &self,
        residues: impl Iterator<Item = i32> + Clone,
        effort: Effort,
        monitor: &Monitor,
    ) -> Result<Option<(Int, Int)>> {
        let mut combined = self.crt.combine(residues.clone(), &self.weights);
        let mut modulus = self.crt.modulus();
        let all;
        if self.weights.len() < self.residues.len() {
            if let Some(found) = fraction_within(combined, modulus, SHORT_BITS, monitor)? {
                return Ok(Some(found));
            }
            all = self.primes.all();
            combined = all.combine(residues, &all.weights_for(&self.residues));
            modulus = all.modulus();
        }
        match effort {
            Effort::Quick => fraction_within(combined, modulus, SHORT_BITS, monitor),
            Effort::Thorough => fraction(combined, modulus, monitor),
        }
    }
}

/// Values that are yet to be cancelled, over a scale that is `base` times a word.
struct Batch {
    base: Int,
    extra: u64,
    numerators: Vec<Int>,
    /// Each growth of the scale, and how many numerators came before it.
    growths: Vec<(u64, usize)>,
}

impl Batch {
    fn new(base: Int) -> Self {
        Batch {
            base,
            extra: 1,
            numerators: Vec::new(),
            growths: Vec::new(),
        }
    }

    /// Multiplies the scale, unless that would take a new base.
    fn grow(&mut self, factor: Int) -> bool {
        let Ok(extra) = u64::try_from(factor * self.extra) else {
            return false;
        };
        self.growths
            .push((extra / self.extra, self.numerators.len()));
        self.extra = extra;
        true
    }

    fn finish(mut self, values: &mut Vec<Scalar>) {
        let mut lacking = self.extra;
        let mut start = 0;
        for (factor, end) in self.growths {
            for numerator in &mut self.numerators[start..end] {
                *numerator *= lacking;
            }
            lacking /= factor;
            start = end;
        }
        let cancelled = in_lowest_terms(self.numerators, &(self.base * self.extra));
        values.extend(cancelled.into_iter().map(Scalar::from));
    }
}
