//! The exact conditional test of a table of counts.
//!
//! The *fibre* is the set of all tables with the margins of the observed one. Under the model a table in it has a
//! probability proportional to 1/∏nᵢ!, and the p-value is the probability of those that are at least as extreme.
//!
//! [`exact_test`] picks the method: a `sum` over the fibre if that is quick, else independent `draws` if the model is
//! decomposable, else a `walk`. Each asks the `judge` which tables are extreme, and it decides that exactly.

mod draws;
mod fibre;
mod fitted;
mod judge;
mod likelihood;
mod line;
mod pearson;
mod sum;
mod walk;

pub use judge::Statistic;

use crate::engine::{Monitor, Result};
use fastrand::Rng;
use fibre::Fibre;
use fitted::Fitted;
use judge::Judge;

/// A simulation is cut into this many streams of random numbers, however many threads there are.
const STREAMS: usize = 32;
/// Listing the fibre may take this much work for each table that a simulation would look at, which is about as long.
const WORK_PER_SAMPLE: usize = 500;
/// Asking for a short simulation does not give up a sum that is quick anyway.
const LEAST_WORK: usize = 100_000_000;

/// A table of counts, and a hierarchical log-linear model for it.
pub struct Contingency {
    pub shape: Vec<usize>,
    /// The last axis runs fastest.
    pub counts: Vec<i64>,
    /// The sets of axes whose margins the model fixes.
    pub facets: Vec<Vec<usize>>,
}

pub struct TestResult {
    pub p_value: PValue,
    /// Whether some values of the statistic were taken as tied because sixty digits agree, without a proof.
    pub has_unproved_ties: bool,
}

pub enum PValue {
    /// The sum over the whole fibre, as its natural logarithm, since it may be below the range of a float.
    Summed {
        logarithm: f64,
    },
    Simulated(Estimate),
}

pub struct Estimate {
    pub samples: usize,
    /// How many of the samples were at least as extreme as the observed table.
    pub hits: usize,
    pub standard_error: f64,
    /// Whether the chains of a walk differ by more than their own variation explains.
    pub chains_disagree: bool,
}

impl Estimate {
    /// For independent samples. Two hits and two misses are added [Agresti Coull 1998], or the error of a rare event
    /// would be understated.
    fn binomial(hits: usize, samples: usize) -> Self {
        let trials = samples as f64 + 4.0;
        let share = (hits as f64 + 2.0) / trials;
        Estimate {
            samples,
            hits,
            standard_error: (share * (1.0 - share) / trials).sqrt(),
            chains_disagree: false,
        }
    }
}

/// One part of a simulation.
struct Stream {
    samples: usize,
    rng: Rng,
}

fn streams(samples: usize, rng: &mut Rng) -> Vec<Stream> {
    let stream = |i| Stream {
        samples: samples / STREAMS + usize::from(i < samples % STREAMS),
        rng: rng.fork(),
    };
    (0..STREAMS).map(stream).collect()
}

/// Runs the streams in rounds, with a word of progress before each.
fn run_streams<T: Send>(
    mut streams: Vec<Stream>,
    monitor: &Monitor,
    run: impl Fn(Stream) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let mut results = Vec::new();
    while !streams.is_empty() {
        monitor.report(|| format!("{}% of the tables drawn", 100 * results.len() / STREAMS));
        let round = streams.drain(..streams.len().min(monitor.threads()));
        results.extend(monitor.map(round.collect(), &run)?);
    }
    Ok(results)
}

/// The p-value of the table. If it has to be simulated, `samples` tables are looked at.
pub fn exact_test(
    table: &Contingency,
    statistic: Statistic,
    samples: usize,
    rng: &mut Rng,
    monitor: &Monitor,
) -> Result<TestResult> {
    let fibre = Fibre::new(table, monitor)?;
    let fitted = Fitted::new(&fibre, monitor)?;
    let judge = Judge::new(&fibre, &fitted, statistic, monitor)?;
    let work = samples.saturating_mul(WORK_PER_SAMPLE).max(LEAST_WORK);
    let p_value = if let Some(logarithm) = sum::log_p_value(&fibre, &judge, work, monitor)? {
        PValue::Summed { logarithm }
    } else if let Some(links) = &fibre.decomposition {
        PValue::Simulated(draws::estimate(
            &fibre,
            links,
            &judge,
            streams(samples, rng),
            monitor,
        )?)
    } else {
        PValue::Simulated(walk::estimate(
            &fibre,
            &judge,
            streams(samples, rng),
            monitor,
        )?)
    };
    Ok(TestResult {
        p_value,
        has_unproved_ties: judge.has_unproved_ties(),
    })
}

#[cfg(test)]
mod tests;
