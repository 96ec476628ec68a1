//! The long denominators that values of earlier rows turned out to have.
//!
//! The coefficients of a basis share a few denominators, of very different lengths. Over the shortest that suits it, a
//! value takes fewer primes, and has no long factor to cancel.

use super::Crt;
use super::prefixes::Prefixes;
use super::reconstruct::is_whole;
use super::scale::{Residues, SPARE_BITS};
use crate::engine::arith::integer::{Int, bits};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Each costs every value a scalar product.
const MOST_RUNGS: usize = 24;
/// A further factor of so many bits is quickly cancelled.
const SHORT_STEP: usize = 64;
/// By chance, one value in 2 to this seems to suit a rung.
const SEEMING_BITS: u32 = 16;

pub struct Rung {
    pub value: Int,
    /// The bits of the longest numerator that was seen over it.
    longest: usize,
    /// The primes that are enough for that.
    crt: Arc<Crt>,
    weights: Vec<u32>,
    /// See [`Crt::shares`].
    shares: Vec<u64>,
}

impl Rung {
    fn new(value: Int, longest: usize, primes: &Prefixes) -> Self {
        let crt = primes.first(primes.length_for(longest + SPARE_BITS));
        let weights = crt.weights_for(&crt.residues(&value));
        Rung {
            shares: crt.shares(&weights),
            value,
            longest,
            crt,
            weights,
        }
    }

    /// The numerator over this rung, if there is one. `gathered` holds some of the first residues.
    #[inline]
    pub fn numerator(&self, residues: Residues, gathered: &mut Vec<i32>) -> Option<Int> {
        residues.gather(self.weights.len(), gathered);
        let part = Crt::part_of_modulus(gathered, &self.shares);
        let seems_short = part.unsigned_abs().leading_zeros() > SEEMING_BITS;
        let combined = seems_short.then(|| self.crt.combine(gathered, &self.weights));
        combined.filter(|combined| is_whole(combined, self.crt.modulus()))
    }
}

/// The latest rung comes last.
#[derive(Default)]
pub struct Ladder(Mutex<Vec<Arc<Rung>>>);

impl Ladder {
    fn locked(&self) -> MutexGuard<'_, Vec<Arc<Rung>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Of two rungs that are only a short step apart, the higher stays.
    pub fn add(&self, value: Int, longest: usize, primes: &Prefixes) {
        let is_just_below =
            |a: &Int, b: &Int| bits(b).wrapping_sub(bits(a)) <= SHORT_STEP && (b % a).is_zero();
        let serves = |rung: &Arc<Rung>| {
            is_just_below(&value, &rung.value) && longest <= rung.longest + SPARE_BITS / 4
        };
        let mut rungs = self.locked();
        if let Some(place) = rungs.iter().position(serves) {
            return rungs[place..].rotate_left(1);
        }
        rungs.retain(|rung| !is_just_below(&rung.value, &value));
        if rungs.len() == MOST_RUNGS {
            rungs.remove(0);
        }
        rungs.push(Arc::new(Rung::new(value, longest, primes)));
    }

    pub fn lowest_first(&self) -> Vec<Arc<Rung>> {
        let mut rungs = self.locked().clone();
        rungs.sort_by_key(|rung| bits(&rung.value));
        rungs
    }
}
