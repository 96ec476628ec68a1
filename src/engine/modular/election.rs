//! Finds rational numbers from their images modulo primes, of which a few may be unlucky.
//!
//! The first image *learns* a trace, which later ones *replay* to skip useless work. They are
//! combined until every value reconstructs as a fraction. Two fresh images must reproduce the
//! result, one of them without the trace. When later images outvote the first one's shape, or
//! contradict the result, the election starts again.
//!
//! A job that can hold its trace against a second prime as it learns it needs no such run.
//!
//! An obstruction of B bits spoils at most B/29 primes, so a random one with probability B/7.6·10⁸.
//! A wrong trace needs two such primes, for the two runs that skip nothing. So does a wrong
//! fraction, for the two fresh images. So a wrong result passes with probability at most
//! 2·(B/7.6·10⁸)².

use super::lifter::Lifter;
use super::replays::{Replays, Vote, vote};
use super::{Image, Job, Pass, Primes, Rows, Together};
use crate::engine::arith::{Scalar, Zp};
use crate::engine::{Error, Monitor, Result};
use std::time::{Duration, Instant};

const CONFIRMATIONS: usize = 2;
/// An image that takes this long has work for several threads. A quicker one is better taken beside another.
const FILLS_THE_THREADS: Duration = Duration::from_millis(100);

/// A result made of rational numbers, which can be computed modulo a prime.
///
/// Over QQ those are a job's values. Over a larger field they are the numbers that its values are
/// written with, and one image takes many runs of the job.
pub trait Images: Sync {
    type Shape: PartialEq + Send;
    type Trace: Default + Sync;

    fn draw(&self, primes: &mut Primes, _: &Monitor) -> Result<Zp> {
        Ok(primes.draw())
    }

    fn take(
        &self,
        prime: &Zp,
        pass: Pass<Self::Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Self::Shape, i32>>;

    /// See [`Job::together`].
    fn together<'a>(&'a self, _: &'a Self::Trace) -> Option<Together<'a, Self::Shape>> {
        None
    }
}

/// A job's own values.
struct Residues<'a, J>(&'a J);

impl<J: Job> Images for Residues<'_, J> {
    type Shape = J::Shape;
    type Trace = J::Trace;

    fn take(
        &self,
        prime: &Zp,
        pass: Pass<J::Trace>,
        monitor: &Monitor,
    ) -> Result<Image<J::Shape, i32>> {
        self.0.run(prime, pass, monitor)
    }

    fn together<'a>(&'a self, trace: &'a J::Trace) -> Option<Together<'a, J::Shape>> {
        self.0.together(trace)
    }
}

/// The result of `job` over QQ.
pub fn over_rationals<J: Job>(job: &J, monitor: &Monitor) -> Result<(J::Shape, Rows)> {
    let result = confirmed(&Residues(job), monitor)?;
    Ok((result.shape, Rows::Any(result.rows)))
}

/// The rational numbers that have these images.
pub fn confirmed<I: Images>(images: &I, monitor: &Monitor) -> Result<Image<I::Shape, Scalar>> {
    Primes::until_lucky(monitor, |primes| attempt(images, true, primes, monitor))
}

/// Rational numbers that have these images. The caller has a cheaper way to confirm them.
pub fn unconfirmed<I: Images>(images: &I, monitor: &Monitor) -> Result<Image<I::Shape, Scalar>> {
    Primes::until_lucky(monitor, |primes| attempt(images, false, primes, monitor))
}

/// The result of `job` over QQ, from a trace that holds at the two primes of `known`, by runs that
/// skipped nothing and together `took` so long.
///
/// Fails as unlucky if their images are outvoted or the result contradicted.
pub fn from_sure_trace<J: Job>(
    job: &J,
    trace: &J::Trace,
    known: [(Zp, Image<J::Shape, i32>); 2],
    took: Duration,
    primes: &mut Primes,
    monitor: &Monitor,
) -> Result<Image<J::Shape, Scalar>> {
    let [first, second] = known;
    let images = Residues(job);
    let mut tally = Tally::new(first, CONFIRMATIONS);
    tally.count(Some(second));
    tally.gather(Replays::new(&images, trace, took), primes, monitor)?;
    Ok(tally.finish())
}

/// Fails as unlucky if the first image is outvoted or the result contradicted.
fn attempt<I: Images>(
    images: &I,
    is_to_be_confirmed: bool,
    primes: &mut Primes,
    monitor: &Monitor,
) -> Result<Image<I::Shape, Scalar>> {
    let mut trace = I::Trace::default();
    let first = images.draw(primes, monitor)?;
    let (image, took) = timed(|| images.take(&first, Pass::Learn(&mut trace), monitor))?;
    let replays = Replays::new(images, &trace, took);
    if !is_to_be_confirmed {
        let mut tally = Tally::new((first, image), 0);
        tally.gather(replays, primes, monitor)?;
        return Ok(tally.finish());
    }
    let mut tally = Tally::new((first, image), CONFIRMATIONS - 1);
    let last = images.draw(primes, monitor)?;
    let mut untraced = None;
    if replays.threads(monitor) > 1 && took < FILLS_THE_THREADS {
        let prime = images.draw(primes, monitor)?;
        let runs = vec![(prime, Some(&trace)), (last.clone(), None)];
        let mut votes = monitor.map(runs, |(prime, trace)| {
            vote(
                images,
                prime,
                trace.map_or(Pass::Plain, Pass::Replay),
                monitor,
            )
        })?;
        untraced = votes.pop();
        tally.count(votes.pop().flatten());
    }
    tally.gather(replays, primes, monitor)?;
    let untraced = match untraced {
        Some(vote) => vote,
        None => vote(images, last, Pass::Plain, monitor)?,
    };
    tally.confirm(untraced, monitor)?;
    Ok(tally.finish())
}

/// A result, and the time that it took where there is a clock.
pub fn timed<T>(task: impl FnOnce() -> Result<T>) -> Result<(T, Duration)> {
    let start = (!cfg!(target_family = "wasm")).then(Instant::now);
    let result = task()?;
    Ok((
        result,
        start.map_or(Duration::ZERO, |start| start.elapsed()),
    ))
}

/// The votes for and against the first image's shape. Those for it go to the lifter.
struct Tally<S> {
    shape: S,
    lifter: Lifter,
    dissent: usize,
}

impl<S: PartialEq> Tally<S> {
    /// So many `fresh` replays are to confirm each value.
    fn new((prime, image): (Zp, Image<S, i32>), fresh: usize) -> Self {
        Tally {
            shape: image.shape,
            lifter: Lifter::new(prime, image.rows, fresh),
            dissent: 0,
        }
    }

    fn count(&mut self, vote: Vote<S>) {
        match vote.filter(|(_, image)| image.shape == self.shape) {
            Some((prime, image)) => self.lifter.add(prime, image.rows),
            None => self.dissent += 1,
        }
    }

    /// Takes votes until every value is found.
    fn gather<I: Images<Shape = S>>(
        &mut self,
        mut replays: Replays<I>,
        primes: &mut Primes,
        monitor: &Monitor,
    ) -> Result<()> {
        while !self.lifter.advance(monitor)? {
            let lifter = &self.lifter;
            if self.dissent > lifter.images() {
                return Err(Error::UnluckyPrime);
            }
            monitor.report(|| {
                let percent = lifter.percent_done();
                format!("{} primes, {percent}% reconstructed", lifter.images())
            });
            // Batches grow with the primes so far, so that attempts to reconstruct stay few and
            // little is wasted.
            let count = lifter.lacking(monitor)?.max(lifter.primes().div_ceil(16));
            for vote in replays.take(count, primes, monitor)? {
                self.count(vote);
            }
        }
        Ok(())
    }

    /// Holds the result against an image that had no part in it.
    fn confirm(&self, vote: Vote<S>, monitor: &Monitor) -> Result<()> {
        let agreeing = vote.filter(|(_, image)| image.shape == self.shape);
        let (prime, image) = agreeing.ok_or(Error::UnluckyPrime)?;
        match self.lifter.agrees_with(&prime, &image.rows, monitor)? {
            true => Ok(()),
            false => Err(Error::UnluckyPrime),
        }
    }

    fn finish(self) -> Image<S, Scalar> {
        Image {
            shape: self.shape,
            rows: self.lifter.finish(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::integer::random_below;
    use crate::engine::arith::{Int, Nat, Rational};
    use crate::engine::linalg::Linear;
    use std::sync::atomic::{AtomicUsize, Ordering};

    /// Returns its input, but with a wrong shape for the runs in `spoilt`.
    struct Echo {
        rows: Vec<Vec<Scalar>>,
        spoilt: std::ops::Range<usize>,
        runs: AtomicUsize,
    }

    impl Job for Echo {
        type Shape = bool;
        type Trace = ();

        fn run<F: Linear>(
            &self,
            field: &F,
            _: Pass<()>,
            _: &Monitor,
        ) -> Result<Image<bool, F::Elem>> {
            let shape = !self
                .spoilt
                .contains(&self.runs.fetch_add(1, Ordering::Relaxed));
            Ok(Image {
                shape,
                rows: Rows::Any(self.rows.clone()).import(field)?,
            })
        }
    }

    /// Many rows with few values over each denominator, and a few with many, as in a basis.
    #[test]
    fn rows_that_mix_long_denominators_come_back() {
        let mut rng = fastrand::Rng::with_seed(42);
        for (seed, count) in [2, 5, 30].into_iter().enumerate() {
            let mut draw = |bits: usize| Int::from(random_below(&(Nat::ONE << bits), &mut rng)) + 1;
            let factors: Vec<Int> = Vec::from_iter((0..5).map(|i| draw(150 + 170 * i)));
            let product = |mask: usize| -> Int {
                (0..5)
                    .filter(|i| mask >> i & 1 == 1)
                    .map(|i| &factors[i])
                    .product()
            };
            let denominators: Vec<Int> = Vec::from_iter((32 - count..32).rev().map(product));
            let mut rng = fastrand::Rng::with_seed(43);
            let mut value = |_| {
                let denominator = &denominators[rng.usize(..count)] * rng.u64(1..40);
                let length = crate::engine::arith::integer::bits(&denominator) + rng.usize(..70);
                let numerator = draw(length)
                    * rng.i64(-2..3)
                    * if rng.u8(..) < 4 {
                        factors[0].clone()
                    } else {
                        Int::ONE
                    };
                Scalar::from(Rational::new(&numerator, &denominator))
            };
            let lengths = [40, 90].into_iter().chain([7; 60]).chain([120]);
            let job = Echo {
                rows: lengths
                    .map(|length| (0..length).map(&mut value).collect())
                    .collect(),
                spoilt: 0..0,
                runs: 0.into(),
            };
            let result = over_rationals(
                &job,
                &Monitor::new(Some(1 + seed % 2), None, Some(seed as u64)),
            );
            assert_eq!(result.unwrap(), (true, Rows::Any(job.rows)));
        }
    }

    #[test]
    fn fractions_of_every_size_come_back_despite_unlucky_primes() {
        let mut rng = fastrand::Rng::with_seed(4);
        for (seed, bits) in [1, 5, 14, 30, 64, 200, 3000]
            .into_iter()
            .cycle()
            .take(28)
            .enumerate()
        {
            let mut draw = || Int::from(random_below(&(Nat::ONE << rng.usize(1..=bits)), &mut rng));
            let mut row = |shared: bool| -> Vec<Scalar> {
                let common = (draw() + Int::ONE) * Int::from(720);
                (0..9)
                    .map(|_| {
                        Rational::new(
                            &(draw() - draw()),
                            &if shared { common.clone() } else { draw() + 1 },
                        )
                        .into()
                    })
                    .collect()
            };
            let job = Echo {
                rows: vec![row(true), vec![], row(false), row(true)],
                spoilt: seed % 3..2,
                runs: 0.into(),
            };
            let result =
                over_rationals(&job, &Monitor::new(Some(2), None, Some(seed as u64))).unwrap();
            assert_eq!(result, (true, Rows::Any(job.rows)));
        }
    }
}
