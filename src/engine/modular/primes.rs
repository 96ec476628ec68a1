//! Random primes for images, from the 2.6·10⁷ between 2²⁹ and 2³⁰.

use crate::engine::arith::Zp;
use crate::engine::arith::prime::random_prime;
use crate::engine::{Error, Monitor, Result};
use rustc_hash::FxHashSet;

/// Unlucky images are so rare that this many fresh starts mean that the job has no answer.
pub const MOST_RESTARTS: usize = 40;

/// An endless stream of different primes.
pub struct Primes {
    rng: fastrand::Rng,
    drawn: FxHashSet<u32>,
    /// What a test wants drawn first, from the end.
    planted: Vec<u32>,
}

impl Primes {
    pub fn new(monitor: &Monitor) -> Self {
        Primes {
            rng: monitor.rng(),
            drawn: FxHashSet::default(),
            planted: planted::take(),
        }
    }

    /// Repeats an attempt, with one stream of primes, while it fails as unlucky.
    pub fn until_lucky<T>(
        monitor: &Monitor,
        mut attempt: impl FnMut(&mut Primes) -> Result<T>,
    ) -> Result<T> {
        let mut primes = Primes::new(monitor);
        for _ in 0..MOST_RESTARTS {
            match attempt(&mut primes) {
                Err(Error::UnluckyPrime) => {}
                result => return result,
            }
        }
        Err(Error::UnluckyPrime)
    }

    pub fn draw(&mut self) -> Zp {
        loop {
            let prime = self.planted.pop();
            let prime = prime.unwrap_or_else(|| random_prime(&mut self.rng));
            if self.drawn.insert(prime) {
                return Zp::new(prime);
            }
        }
    }
}

#[cfg(not(test))]
mod planted {
    pub fn take() -> Vec<u32> {
        Vec::new()
    }
}

#[cfg(test)]
mod planted {
    use std::cell::RefCell;

    thread_local!(static STREAMS: RefCell<Vec<Vec<u32>>> = const { RefCell::new(Vec::new()) });

    pub fn take() -> Vec<u32> {
        STREAMS.with_borrow_mut(Vec::pop).unwrap_or_default()
    }

    impl super::Primes {
        /// Makes the next `streams` streams that this thread opens begin with `primes`.
        pub fn plant(primes: &[u32], streams: usize) {
            STREAMS.set(vec![primes.iter().rev().copied().collect(); streams]);
        }
    }
}
