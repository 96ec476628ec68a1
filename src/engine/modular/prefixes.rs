//! The primes of a lifting so far. A short value is found from the first few, at less cost than from all.

use super::Crt;
use crate::engine::arith::Zp;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

/// Every prime has more bits than this.
const PRIME_BITS: usize = 29;
/// So many lengths are kept between each power of two and the next.
const LENGTHS_PER_OCTAVE: usize = 8;

#[derive(Default)]
pub struct Prefixes {
    pub fields: Vec<Zp>,
    /// Later primes, from which nothing is made. They confirm each value as it is found.
    pub fresh: Vec<Zp>,
    /// By the number of primes.
    known: Mutex<BTreeMap<usize, Arc<Crt>>>,
}

impl Prefixes {
    /// Takes in a prime, and keeps so many of the latest fresh.
    pub fn push(&mut self, field: Zp, fresh: usize) {
        self.fresh.push(field);
        if self.fresh.len() <= fresh {
            return;
        }
        self.fields.push(self.fresh.remove(0));
    }

    pub fn all(&self) -> Arc<Crt> {
        self.first(self.fields.len())
    }

    /// How many primes to take for a modulus of so many bits, or all.
    pub fn length_for(&self, bits: usize) -> usize {
        rounded(bits.div_ceil(PRIME_BITS)).min(self.fields.len())
    }

    pub fn first(&self, length: usize) -> Arc<Crt> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(crt) = known.get(&length) {
            return crt.clone();
        }
        let longest = known.values().next_back().map(Arc::as_ref);
        let crt = Arc::new(Crt::sharing(&self.fields[..length], longest));
        known.retain(|&other, _| other == rounded(other) || other == self.fields.len());
        known.insert(length, crt.clone());
        crt
    }
}

fn rounded(length: usize) -> usize {
    let step = length.next_power_of_two() / (2 * LENGTHS_PER_OCTAVE);
    length.next_multiple_of(step.max(2))
}
