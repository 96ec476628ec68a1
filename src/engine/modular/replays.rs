//! Supplies replayed images, one prime at a time or eight at once.

use super::{Image, Images, Pass, Primes, Together};
use crate::engine::arith::Zp;
use crate::engine::linalg::Octet;
use crate::engine::{Error, Monitor, Result};
use std::time::Duration;

/// An image that takes less than this does not pay for waking the threads.
const WORTH_A_THREAD: Duration = Duration::from_micros(300);

/// A prime with its image, or `None` if it was visibly unlucky.
pub type Vote<S> = Option<(Zp, Image<S, i32>)>;

pub fn vote<I: Images>(
    images: &I,
    prime: Zp,
    pass: Pass<I::Trace>,
    monitor: &Monitor,
) -> Result<Vote<I::Shape>> {
    match images.take(&prime, pass, monitor) {
        Err(Error::UnluckyPrime) => Ok(None),
        result => Ok(Some((prime, result?))),
    }
}

pub struct Replays<'a, I: Images> {
    images: &'a I,
    trace: &'a I::Trace,
    /// What one image costs, for the choice of threads.
    work: usize,
    made: usize,
}

impl<'a, I: Images> Replays<'a, I> {
    /// For a trace that `took` so long to learn.
    pub fn new(images: &'a I, trace: &'a I::Trace, took: Duration) -> Self {
        Replays {
            images,
            trace,
            work: if took < WORTH_A_THREAD { 0 } else { usize::MAX },
            made: 0,
        }
    }

    pub fn threads(&self, monitor: &Monitor) -> usize {
        monitor.threads_for(self.work)
    }

    /// At least so many votes.
    pub fn take(
        &mut self,
        count: usize,
        primes: &mut Primes,
        monitor: &Monitor,
    ) -> Result<Vec<Vote<I::Shape>>> {
        let votes = match self.images.together(self.trace) {
            Some(together) if self.pays(together.cost, count) => {
                self.by_octets(&together, count, primes, monitor)?
            }
            _ => {
                // Idle threads take a prime too, unless that could be much more than all that was needed so far.
                let count = count.next_multiple_of(self.threads(monitor).min(2 + self.made));
                self.singly(self.draw(count, primes, monitor)?, monitor)?
            }
        };
        self.made += votes.len();
        Ok(votes)
    }

    /// Some of the last octet is wasted. The primes still to come, taken to be as many as so far and more, must make up for that.
    fn pays(&self, cost: f64, missing: usize) -> bool {
        let to_come = self.made + 2 * missing - 1;
        let paid_for = Octet::PRIMES.max(to_come + Octet::PRIMES / 2);
        paid_for as f64 * cost < to_come as f64
    }

    fn draw(&self, count: usize, primes: &mut Primes, monitor: &Monitor) -> Result<Vec<Zp>> {
        (0..count)
            .map(|_| self.images.draw(primes, monitor))
            .collect()
    }

    fn singly(&self, primes: Vec<Zp>, monitor: &Monitor) -> Result<Vec<Vote<I::Shape>>> {
        let (images, trace) = (self.images, self.trace);
        monitor.map_if_large(self.work, primes, |prime| {
            vote(images, prime, Pass::Replay(trace), monitor)
        })
    }

    fn by_octets(
        &self,
        together: &Together<I::Shape>,
        count: usize,
        primes: &mut Primes,
        monitor: &Monitor,
    ) -> Result<Vec<Vote<I::Shape>>> {
        let threads = self.threads(monitor).min(2 + self.made / Octet::PRIMES);
        let count = count.next_multiple_of(threads * Octet::PRIMES);
        let drawn = self.draw(count, primes, monitor)?;
        let (octets, _) = drawn.as_chunks::<{ Octet::PRIMES }>();
        let results =
            monitor.map_if_large(self.work, octets.iter().collect(), |octet| match (together
                .replay)(
                octet, monitor
            ) {
                Err(Error::UnluckyPrime) => Ok(None),
                result => result.map(Some),
            })?;
        let mut votes = Vec::new();
        for (octet, result) in octets.iter().zip(results) {
            match result {
                Some(images) => votes.extend(octet.iter().cloned().zip(images).map(Some)),
                None => votes.extend(self.singly(octet.to_vec(), monitor)?),
            }
        }
        Ok(votes)
    }
}
