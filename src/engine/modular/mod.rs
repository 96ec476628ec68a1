//! Runs an algorithm over any field: directly over a finite one, and modulo many primes over QQ.
//!
//! Over QQ the first prime *learns* a trace, which later primes *replay* to skip useless work. Their images are
//! combined until every value reconstructs as a fraction. Two fresh primes that do not use the trace must then
//! reproduce the result. Primes are drawn at random from 2.6·10⁷, so a wrong result, which agrees with the true
//! image modulo at most B/29 of them if the obstruction has B bits, passes with probability at most (B/7.6·10⁸)².
//! When later primes outvote the first one's shape, or contradict the result, the run starts again.

mod crt;
mod lifter;
mod reconstruct;

use super::arith::prime::random_prime;
use super::arith::{AnyField, Field, Scalar, Zp};
use super::linalg::Linear;
use super::{Error, Monitor, Result};
use lifter::Lifter;
use rustc_hash::FxHashSet;
use std::time::{Duration, Instant};

const CONFIRMATIONS: usize = 2;
/// Unlucky primes are so rare that this many restarts mean that the job has no answer.
const MOST_RESTARTS: usize = 40;
/// A prime that takes less than this does not pay for waking the threads.
const WORTH_A_THREAD: Duration = Duration::from_micros(300);

/// An algorithm whose result over QQ reduces, for almost all p, to its result over GF(p).
pub trait Job: Sync {
    /// All of the result that is not a field element. It fixes the lengths of the rows.
    type Shape: PartialEq + Send;
    type Trace: Default + Sync;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Self::Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Self::Shape, F::Elem>>;
}

/// What a run is to do about its trace.
pub enum Pass<'a, T> {
    /// Neither records nor uses one.
    Plain,
    Learn(&'a mut T),
    Replay(&'a T),
}

/// A job's result. Values that are likely to share a denominator belong in one row.
pub struct Image<S, E> {
    pub shape: S,
    pub rows: Vec<Vec<E>>,
}

/// Rows of elements of any field, kept compact for a word-size prime.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    Small(Vec<Vec<i32>>),
    Any(Vec<Vec<Scalar>>),
}

impl Values {
    pub fn row(&self, row: usize) -> Vec<Scalar> {
        match self {
            Values::Small(rows) => rows[row]
                .iter()
                .map(|&value| i64::from(value).into())
                .collect(),
            Values::Any(rows) => rows[row].clone(),
        }
    }

    pub fn into_rows(self) -> Vec<Vec<Scalar>> {
        match self {
            Values::Small(ref rows) => (0..rows.len()).map(|row| self.row(row)).collect(),
            Values::Any(rows) => rows,
        }
    }

    pub fn import<F: Field>(&self, field: &F) -> Result<Vec<Vec<F::Elem>>> {
        match self {
            Values::Small(rows) => Ok(rows
                .iter()
                .map(|row| row.iter().map(|&v| field.integer(v.into())).collect())
                .collect()),
            Values::Any(rows) => rows.iter().map(|row| import(field, row)).collect(),
        }
    }
}

/// The images of `values` in `field`; the prime is unlucky if it divides a denominator.
pub fn import<F: Field>(field: &F, values: &[Scalar]) -> Result<Vec<F::Elem>> {
    values
        .iter()
        .map(|value| field.import(value).ok_or(Error::UnluckyPrime))
        .collect()
}

pub fn export<F: Field>(field: &F, values: &[F::Elem]) -> Vec<Scalar> {
    values.iter().map(|value| field.export(value)).collect()
}

/// Evaluates `$body` with `$field` bound to the fastest form of an [`AnyField`].
macro_rules! with_field {
    ($any:expr, |$field:ident| $body:expr) => {
        match $any {
            $crate::engine::arith::AnyField::SmallPrime($field) => $body,
            $field => $body,
        }
    };
}
pub(crate) use with_field;

/// The result of `job` over `field`.
pub fn run<J: Job>(field: &AnyField, job: &J, monitor: &Monitor) -> Result<(J::Shape, Values)> {
    if !field.is_rationals() {
        return run_directly(field, job, monitor);
    }
    let mut primes = Primes {
        rng: monitor.rng(),
        drawn: FxHashSet::default(),
    };
    for _ in 0..MOST_RESTARTS {
        match lift(job, &mut primes, monitor) {
            Err(Error::UnluckyPrime) => {}
            result => return result,
        }
    }
    Err(Error::UnluckyPrime)
}

/// The result of `probe` for a random prime that is not unlucky.
pub fn with_random_prime<T>(monitor: &Monitor, probe: impl Fn(&Zp) -> Result<T>) -> Result<T> {
    let mut rng = monitor.rng();
    let mut attempts = (0..MOST_RESTARTS).map(|_| probe(&Zp::new(random_prime(&mut rng))));
    attempts
        .find(|result| !matches!(result, Err(Error::UnluckyPrime)))
        .unwrap_or(Err(Error::UnluckyPrime))
}

/// As [`run`], but without primes: for inputs too small to swell, and for proofs.
pub fn run_directly<J: Job>(
    field: &AnyField,
    job: &J,
    monitor: &Monitor,
) -> Result<(J::Shape, Values)> {
    match field {
        AnyField::SmallPrime(small) => job
            .run(small, Pass::Plain, monitor)
            .map(|image| (image.shape, Values::Small(image.rows))),
        other => job
            .run(other, Pass::Plain, monitor)
            .map(|image| (image.shape, Values::Any(image.rows))),
    }
}

struct Primes {
    rng: fastrand::Rng,
    drawn: FxHashSet<u32>,
}

impl Primes {
    fn draw(&mut self, count: usize) -> Vec<Zp> {
        let fresh = std::iter::repeat_with(|| random_prime(&mut self.rng))
            .filter(|&p| self.drawn.insert(p));
        fresh.take(count).map(Zp::new).collect()
    }
}

/// One attempt, which fails with [`Error::UnluckyPrime`] if its first prime is outvoted or its result contradicted.
fn lift<J: Job>(job: &J, primes: &mut Primes, monitor: &Monitor) -> Result<(J::Shape, Values)> {
    let mut trace = J::Trace::default();
    let first = primes.draw(1)[0];
    let start = Instant::now();
    let Image { shape, rows } = job.run(&first, Pass::Learn(&mut trace), monitor)?;
    let work = if start.elapsed() < WORTH_A_THREAD {
        0
    } else {
        usize::MAX
    };
    let mut lifter = Lifter::new(first, rows);
    let mut confirmed = 0;
    let mut dissent = 0;
    while confirmed < CONFIRMATIONS {
        monitor.report(|| {
            format!(
                "{} primes, {}% reconstructed",
                lifter.primes(),
                lifter.percent_done()
            )
        });
        let checking = lifter.advance(monitor)?;
        let count = match checking {
            true => CONFIRMATIONS - confirmed,
            false => lifter
                .primes()
                .div_ceil(16)
                .next_multiple_of(monitor.threads_for(work)),
        };
        let images = monitor.map_if_large(work, primes.draw(count), |field| {
            match job.run(
                &field,
                if checking {
                    Pass::Plain
                } else {
                    Pass::Replay(&trace)
                },
                monitor,
            ) {
                Err(Error::UnluckyPrime) => Ok(None),
                result => result.map(|image| Some((field, image))),
            }
        })?;
        for image in images {
            match image.filter(|(_, image)| image.shape == shape) {
                None => {
                    dissent += if checking {
                        lifter.primes().div_ceil(2)
                    } else {
                        1
                    }
                }
                Some((field, image)) if !checking => lifter.add(field, image.rows),
                Some((field, image)) if lifter.agrees_with(&field, &image.rows, monitor)? => {
                    confirmed += 1
                }
                Some(_) => return Err(Error::UnluckyPrime),
            }
        }
        if dissent > lifter.primes() {
            return Err(Error::UnluckyPrime);
        }
    }
    Ok((shape, Values::Any(lifter.finish())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::integer::random_below;
    use crate::engine::arith::{Int, Nat, Rational};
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
                rows: Values::Any(self.rows.clone()).import(field)?,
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
            let result = run(
                &AnyField::Rationals,
                &job,
                &Monitor::new(Some(2), None, Some(seed as u64)),
            )
            .unwrap();
            assert_eq!(result, (true, Values::Any(job.rows)));
        }
    }
}
