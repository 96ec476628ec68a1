//! A random walk through the fibre over a Markov basis [Diaconis Sturmfels 1998].
//!
//! A step picks a move and draws afresh among all tables along it, so cells of any size are crossed equally fast.
//! Several chains run from scattered starts. Their spread is the standard error however correlated each one's tables
//! are, and a spread that their own variation does not explain shows that they have not mixed [Gelman Rubin 1992].

use super::fibre::{Change, Fibre, Move};
use super::judge::Judge;
use super::line::{Line, Varying};
use super::{Estimate, Stream, run_streams};
use crate::engine::arith::Int;
use crate::engine::statistics::markov_basis;
use crate::engine::{Monitor, Result};
use fastrand::Rng;

/// The steps that measure how often the table changes.
const PILOT_STEPS: usize = 20_000;
/// Between two looks at the table there are enough steps to change it once for every so many cells.
const CELLS_PER_CHANGE: usize = 8;
const LONGEST_STRIDE: usize = 400;
/// A chain first runs unobserved for a fifth of its length, but for at least this many strides.
const SHORTEST_BURN_IN: usize = 500;
/// A chain's own variation is that among so many stretches of it.
const STRETCHES: usize = 8;
/// Chains that have mixed pass this ratio of the variances between and within them about once in a million runs.
const DISAGREEMENT: f64 = 3.0;

struct Chain<'a> {
    moves: &'a [Move],
    table: Vec<i64>,
    rng: Rng,
    /// The cells of the latest move.
    cells: Vec<Varying>,
}

/// How a step chooses among the tables along its move.
#[derive(Clone, Copy)]
enum Law {
    Model,
    /// All alike, which leads far from the start.
    Uniform,
}

impl<'a> Chain<'a> {
    fn new(fibre: &Fibre, moves: &'a [Move], rng: Rng) -> Self {
        Chain {
            moves,
            table: fibre.observed.to_vec(),
            rng,
            cells: Vec::new(),
        }
    }

    /// Returns how many of the steps changed the table.
    fn advance(&mut self, steps: usize, law: Law, monitor: &Monitor) -> Result<usize> {
        let mut changes = 0;
        for _ in 0..steps {
            monitor.check()?;
            let chosen = &self.moves[self.rng.u64(..self.moves.len() as u64) as usize];
            self.cells.clear();
            self.cells.extend(chosen.iter().map(|change| Varying {
                count: self.table[change.cell],
                slope: change.by,
            }));
            let line = Line {
                cells: &self.cells,
                odds: 1.0,
            };
            let times = match law {
                Law::Model => line.draw(&mut self.rng),
                Law::Uniform => self.rng.i64(line.range()),
            };
            if times != 0 {
                chosen
                    .iter()
                    .for_each(|change| self.table[change.cell] += times * change.by);
                changes += 1;
            }
        }
        Ok(changes)
    }
}

/// What one chain saw. The arrays have the mean over each stretch.
#[derive(Default)]
struct Trace {
    hits: usize,
    changes: usize,
    shares: [f64; STRETCHES],
    extremities: [f64; STRETCHES],
}

fn trace(
    fibre: &Fibre,
    moves: &[Move],
    judge: &Judge,
    stride: usize,
    stream: Stream,
    monitor: &Monitor,
) -> Result<Trace> {
    let mut chain = Chain::new(fibre, moves, stream.rng);
    let burn_in = (stream.samples / 5)
        .max(SHORTEST_BURN_IN)
        .saturating_mul(stride);
    chain.advance(burn_in / 4, Law::Uniform, monitor)?;
    chain.advance(burn_in, Law::Model, monitor)?;
    let mut trace = Trace::default();
    for stretch in 0..STRETCHES {
        let length = stream.samples / STRETCHES + usize::from(stretch < stream.samples % STRETCHES);
        for _ in 0..length {
            trace.changes += chain.advance(stride, Law::Model, monitor)?;
            let score = judge.table_score(&chain.table);
            trace.extremities[stretch] += score.extremity / length as f64;
            if judge.is_extreme(&chain.table, score)? {
                trace.hits += 1;
                trace.shares[stretch] += 1.0 / length as f64;
            }
        }
    }
    Ok(trace)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The variance of the mean of independent values.
fn variance_of_mean(values: &[f64]) -> f64 {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    squares / (values.len() * (values.len() - 1)) as f64
}

/// Two estimates of the variance of the mean over all chains.
struct Variances {
    between_chains: f64,
    within_chains: f64,
}

impl Variances {
    fn of(traces: &[Trace], stretches: impl Fn(&Trace) -> &[f64]) -> Self {
        let means: Vec<f64> = traces.iter().map(|trace| mean(stretches(trace))).collect();
        let own: Vec<f64> = traces
            .iter()
            .map(|trace| variance_of_mean(stretches(trace)))
            .collect();
        Variances {
            between_chains: variance_of_mean(&means),
            within_chains: mean(&own) / traces.len() as f64,
        }
    }

    fn disagree(&self) -> bool {
        // The constant absorbs the rounding in a quantity that never varies.
        self.between_chains > DISAGREEMENT * self.within_chains + 1e-20
    }
}

/// A Markov basis of the support alone, which is much smaller for a sparse table.
fn moves(fibre: &Fibre, monitor: &Monitor) -> Result<Vec<Move>> {
    let row = |margin: usize| {
        let entry = |&cell: &usize| Int::from(u8::from(fibre.margins_of[cell].contains(&margin)));
        fibre.support.iter().map(entry).collect()
    };
    let rows: Vec<Vec<Int>> = (0..fibre.margins.len()).map(row).collect();
    let sparse = |entries: Vec<i32>| {
        let changes = fibre.support.iter().zip(entries).map(|(&cell, by)| Change {
            cell,
            by: by.into(),
        });
        changes.filter(|change| change.by != 0).collect()
    };
    Ok(markov_basis(&rows, fibre.support.len(), monitor)?
        .into_iter()
        .map(sparse)
        .collect())
}

pub fn estimate(
    fibre: &Fibre,
    judge: &Judge,
    streams: Vec<Stream>,
    monitor: &Monitor,
) -> Result<Estimate> {
    estimate_with(fibre, &moves(fibre, monitor)?, judge, streams, monitor)
}

pub(super) fn estimate_with(
    fibre: &Fibre,
    moves: &[Move],
    judge: &Judge,
    mut streams: Vec<Stream>,
    monitor: &Monitor,
) -> Result<Estimate> {
    let samples = streams.iter().map(|stream| stream.samples).sum();
    if moves.is_empty() {
        return Ok(Estimate::binomial(samples, samples));
    }
    let mut pilot = Chain::new(fibre, moves, streams[0].rng.fork());
    let changes = pilot.advance(PILOT_STEPS, Law::Model, monitor)?;
    let stride = (PILOT_STEPS * fibre.support.len()).div_ceil(CELLS_PER_CHANGE * changes.max(1));
    let stride = stride.min(LONGEST_STRIDE);
    let traces = run_streams(streams, monitor, |stream| {
        trace(fibre, moves, judge, stride, stream, monitor)
    })?;

    let shares = Variances::of(&traces, |trace| &trace.shares);
    let extremities = Variances::of(&traces, |trace| &trace.extremities);
    let is_stuck = traces.iter().any(|trace| trace.changes == 0);
    let mut estimate = Estimate::binomial(traces.iter().map(|trace| trace.hits).sum(), samples);
    // Neither estimate is trusted where it claims to beat the other, or independent samples.
    let variance = shares.between_chains.max(shares.within_chains);
    estimate.standard_error = estimate.standard_error.max(variance.sqrt());
    estimate.chains_disagree = is_stuck || shares.disagree() || extremities.disagree();
    Ok(estimate)
}
