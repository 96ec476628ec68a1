//! Supplies replayed images, one prime at a time or eight at once.

use super::{Image, Images, Pass, Primes, Together};
use crate::engine::arith::Zp;
use crate::engine::linalg::Octet;
use crate::engine::{Error, Monitor, Result};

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
    /// Images that are made but not yet seen by anyone, and so still fresh.
    spare: Vec<Vote<I::Shape>>,
    made: usize,
}

impl<'a, I: Images> Replays<'a, I> {
    pub fn new(images: &'a I, trace: &'a I::Trace, work: usize) -> Self {
        Replays {
            images,
            trace,
            work,
            spare: Vec::new(),
            made: 0,
        }
    }

    /// So many votes.
    pub fn take(
        &mut self,
        count: usize,
        primes: &mut Primes,
        monitor: &Monitor,
    ) -> Result<Vec<Vote<I::Shape>>> {
        let missing = count.saturating_sub(self.spare.len());
        if missing > 0 {
            let votes = match self.images.together(self.trace) {
                Some(together) if self.pays(together.cost) => {
                    self.by_octets(&together, missing, primes, monitor)?
                }
                _ => self.singly(self.draw(missing, primes, monitor)?, monitor)?,
            };
            self.made += votes.len();
            self.spare.extend(votes);
        }
        Ok(self.spare.split_off(self.spare.len() - count))
    }

    /// Most of the last octet may be wasted. The primes still to come, taken to be as many as so far and two more, must
    /// make up for that.
    fn pays(&self, cost: f64) -> bool {
        let to_come = (self.made + 2) as f64;
        (to_come + Octet::PRIMES as f64) * cost < to_come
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
        // Idle threads take an octet too, unless that could be more than all that was needed so far.
        let threads = monitor
            .threads_for(self.work)
            .min(1 + self.made / Octet::PRIMES);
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
