//! Finds rational numbers from their images modulo primes, of which a few may be unlucky.
//!
//! The first image *learns* a trace, which later ones *replay* to skip useless work. They are
//! combined until every value reconstructs as a fraction. Two fresh images must then reproduce the
//! result, the last of them without the trace. When later images outvote the first one's shape, or
//! contradict the result, the election starts again.
//!
//! An obstruction of B bits spoils at most B/29 primes, so a random one with probability B/7.6·10⁸.
//! A wrong result needs two such primes: the last one, and either the first, which spoilt the
//! trace, or else the fresh replay. So it passes with probability at most 2·(B/7.6·10⁸)².

use super::lifter::Lifter;
use super::replays::{Replays, vote};
use super::{Image, Job, MOST_RESTARTS, Pass, Primes, Rows, Together};
use crate::engine::arith::{Scalar, Zp};
use crate::engine::{Error, Monitor, Result};
use std::time::{Duration, Instant};

const CONFIRMATIONS: usize = 2;
/// An image that takes less than this does not pay for waking the threads.
const WORTH_A_THREAD: Duration = Duration::from_micros(300);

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
    lift(images, CONFIRMATIONS, monitor)
}

/// Rational numbers that have these images. The caller has a cheaper way to confirm them.
pub fn unconfirmed<I: Images>(images: &I, monitor: &Monitor) -> Result<Image<I::Shape, Scalar>> {
    lift(images, 0, monitor)
}

fn lift<I: Images>(
    images: &I,
    confirmations: usize,
    monitor: &Monitor,
) -> Result<Image<I::Shape, Scalar>> {
    let mut primes = Primes::new(monitor);
    for _ in 0..MOST_RESTARTS {
        match attempt(images, confirmations, &mut primes, monitor) {
            Err(Error::UnluckyPrime) => {}
            result => return result,
        }
    }
    Err(Error::UnluckyPrime)
}

/// Fails as unlucky if the first image is outvoted or the result contradicted.
fn attempt<I: Images>(
    images: &I,
    confirmations: usize,
    primes: &mut Primes,
    monitor: &Monitor,
) -> Result<Image<I::Shape, Scalar>> {
    let mut trace = I::Trace::default();
    let first = images.draw(primes, monitor)?;
    let start = (!cfg!(target_family = "wasm")).then(Instant::now);
    let Image { shape, rows } = images.take(&first, Pass::Learn(&mut trace), monitor)?;
    let is_slow = start.is_some_and(|start| start.elapsed() >= WORTH_A_THREAD);
    let work = if is_slow { usize::MAX } else { 0 };

    let mut replays = Replays::new(images, &trace, work);
    let mut tally = Tally::new(Lifter::new(first, rows));
    loop {
        let stage = tally.next_stage(monitor)?;
        let count = match stage {
            Stage::Gathering => tally.batch_size(monitor.threads_for(work)),
            Stage::Confirming if tally.confirmations == confirmations => break,
            Stage::Confirming => 1,
        };
        let is_last =
            matches!(stage, Stage::Confirming) && tally.confirmations + 1 == confirmations;
        let votes = match is_last {
            true => vec![vote(
                images,
                images.draw(primes, monitor)?,
                Pass::Plain,
                monitor,
            )?],
            false => replays.take(count, primes, monitor)?,
        };
        for vote in votes {
            match vote.filter(|(_, image)| image.shape == shape) {
                Some((prime, image)) => tally.assent(stage, prime, image.rows, monitor)?,
                None => tally.dissent += tally.weight_of_dissent(is_last),
            }
        }
        if tally.is_outvoted() {
            return Err(Error::UnluckyPrime);
        }
    }
    let rows = tally.lifter.finish();
    Ok(Image { shape, rows })
}

#[derive(Clone, Copy)]
enum Stage {
    /// Some value needs more primes.
    Gathering,
    /// Every value has a candidate.
    Confirming,
}

/// The votes for and against the first image's shape. Those for it are the lifter's primes.
struct Tally {
    lifter: Lifter,
    confirmations: usize,
    dissent: usize,
}

impl Tally {
    fn new(lifter: Lifter) -> Self {
        Tally {
            lifter,
            confirmations: 0,
            dissent: 0,
        }
    }

    fn next_stage(&mut self, monitor: &Monitor) -> Result<Stage> {
        monitor.report(|| {
            let percent = self.lifter.percent_done();
            format!("{} primes, {percent}% reconstructed", self.lifter.primes())
        });
        Ok(match self.lifter.advance(monitor)? {
            true => Stage::Confirming,
            false => Stage::Gathering,
        })
    }

    /// Batches grow with the primes so far, so that attempts to reconstruct stay few and no more
    /// than a sixteenth of the images is wasted.
    fn batch_size(&self, threads: usize) -> usize {
        self.lifter.primes().div_ceil(16).next_multiple_of(threads)
    }

    /// Takes in an image of the expected shape.
    fn assent(
        &mut self,
        stage: Stage,
        prime: Zp,
        rows: Vec<Vec<i32>>,
        monitor: &Monitor,
    ) -> Result<()> {
        match stage {
            Stage::Gathering => self.lifter.add(prime, rows),
            Stage::Confirming if self.lifter.agrees_with(&prime, &rows, monitor)? => {
                self.confirmations += 1;
            }
            Stage::Confirming => return Err(Error::UnluckyPrime),
        }
        Ok(())
    }

    /// An image computed without the trace is independent evidence, so two or three of them
    /// outvote all replays.
    fn weight_of_dissent(&self, is_without_trace: bool) -> usize {
        match is_without_trace {
            false => 1,
            true => self.lifter.primes().div_ceil(2),
        }
    }

    fn is_outvoted(&self) -> bool {
        self.dissent > self.lifter.primes()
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
