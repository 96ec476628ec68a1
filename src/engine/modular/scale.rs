//! A number by which values are multiplied as they are combined, so that most become integers.

use super::Crt;
use super::prefixes::Prefixes;
use super::reconstruct::{fraction, fraction_within};
use crate::engine::arith::Field;
use crate::engine::arith::integer::Int;
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// A value is first sought from primes with so many more bits than the numerators before it.
pub const SPARE_BITS: usize = 80;
/// A quick search finds a further denominator of so many bits.
const SHORT_BITS: usize = 128;

/// A number with its residues, which are kept from one use to the next.
#[derive(Clone)]
pub struct Denominator {
    pub value: Int,
    /// Modulo the first primes.
    residues: Vec<i32>,
}

impl From<Int> for Denominator {
    fn from(value: Int) -> Self {
        Denominator {
            value,
            residues: Vec::new(),
        }
    }
}

impl Denominator {
    /// Adds the residues that it lacks.
    pub fn catch_up(&mut self, primes: &Prefixes) {
        if 2 * self.residues.len() < primes.fields.len() {
            self.residues = primes.all().residues(&self.value);
        }
        let lacking = primes.fields[self.residues.len()..].iter();
        self.residues
            .extend(lacking.map(|field| field.big_integer(&self.value)));
    }
}

/// How far the search goes for a value that its scale does not make an integer.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// To a short further denominator.
    Quick,
    Thorough,
}

/// One place in the images of a row.
#[derive(Clone, Copy)]
pub struct Residues<'a> {
    pub images: &'a [Vec<i32>],
    pub position: usize,
}

impl Residues<'_> {
    /// Lengthens a list of the first residues to at least `count`.
    #[inline]
    pub fn gather(self, count: usize, gathered: &mut Vec<i32>) {
        let lacking = self.images.get(gathered.len()..count).unwrap_or_default();
        gathered.extend(lacking.iter().map(|image| image[self.position]));
    }
}

pub struct Scale<'a> {
    pub denominator: Denominator,
    primes: &'a Prefixes,
    /// The bits of the longest numerator so far.
    longest: usize,
    /// The primes that should be enough for the next value, with their weights.
    crt: Arc<Crt>,
    weights: Vec<u32>,
}

impl<'a> Scale<'a> {
    pub fn new(mut denominator: Denominator, primes: &'a Prefixes) -> Self {
        denominator.catch_up(primes);
        let crt = primes.all();
        Scale {
            weights: crt.weights_for(&denominator.residues),
            longest: 0,
            denominator,
            primes,
            crt,
        }
    }

    pub fn value(&self) -> &Int {
        &self.denominator.value
    }

    pub fn multiply(&mut self, factor: &Int) {
        let Denominator { value, residues } = &mut self.denominator;
        let factors = self.primes.all().residues(factor);
        for ((residue, factor), field) in residues.iter_mut().zip(factors).zip(&self.primes.fields)
        {
            *residue = field.mul(residue, &factor);
        }
        *value *= factor;
        self.weights = self.crt.weights_for(residues);
    }

    /// Notes the length of a numerator.
    #[inline]
    pub fn expect(&mut self, numerator_bits: usize) {
        if numerator_bits <= self.longest {
            return;
        }
        self.longest = numerator_bits;
        let length = self.primes.length_for(self.longest + SPARE_BITS);
        if length != self.weights.len() {
            self.crt = self.primes.first(length);
            self.weights = self.crt.weights_for(&self.denominator.residues);
        }
    }

    /// The scaled value with these residues, if the primes are enough. `gathered` holds some of the first.
    #[inline]
    pub fn fraction(
        &self,
        residues: Residues,
        gathered: &mut Vec<i32>,
        effort: Effort,
        monitor: &Monitor,
    ) -> Result<Option<(Int, Int)>> {
        residues.gather(self.weights.len(), gathered);
        let mut combined = self.crt.combine(gathered, &self.weights);
        let mut modulus = self.crt.modulus();
        let all;
        if self.weights.len() < self.primes.fields.len() {
            if let Some(found) = fraction_within(combined, modulus, SHORT_BITS, monitor)? {
                return Ok(Some(found));
            }
            residues.gather(self.primes.fields.len(), gathered);
            all = self.primes.all();
            combined = all.combine(gathered, &all.weights_for(&self.denominator.residues));
            modulus = all.modulus();
        }
        match effort {
            Effort::Quick => fraction_within(combined, modulus, SHORT_BITS, monitor),
            Effort::Thorough => fraction(combined, modulus, monitor),
        }
    }
}
