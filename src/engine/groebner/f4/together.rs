//! Replays a program modulo eight primes at once.

use super::program::{Program, Step, Trace};
use crate::engine::arith::Zp;
use crate::engine::linalg::Octet;
use crate::engine::modular::Together;
use crate::engine::poly::{Polynomials, Support, Table};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

const PRIMES: usize = Octet::PRIMES;
/// What a prime costs among eight, as a share of what it costs alone: where its rows leave the lanes idle, and where
/// they fill them.
const SPARSE_SHARE: f64 = 0.2;
const DENSE_SHARE: f64 = 0.55;

/// The way to do so for a job whose result is that of the one program of its trace.
pub fn together<'a>(
    trace: &'a Trace,
    input: &'a Polynomials,
) -> Option<Together<'a, Arc<Support>>> {
    let [program] = &trace[..] else {
        return None;
    };
    let suits = program.output.is_some() && program.inputs == [input.support.clone()];
    suits.then(|| Together {
        cost: relative_cost(program),
        replay: Box::new(move |primes, monitor| {
            let tables = replay(program, primes, input, monitor)?;
            Ok(tables.into_iter().map(Table::into_image).collect())
        }),
    })
}

/// The result modulo each prime. It fails if any is unlucky.
fn replay(
    program: &Program,
    primes: &[Zp; PRIMES],
    input: &Polynomials,
    monitor: &Monitor,
) -> Result<Vec<Table<i32>>> {
    let octet = Octet::new(primes);
    let result = program.replay(&octet, &[&input.import(&octet)?], monitor)?;
    let result = result.filter(|_| !octet.is_spoilt());
    let Table { support, rows } = result.ok_or(Error::UnluckyPrime)?;
    let image = |lane| Table {
        support: support.clone(),
        rows: rows.iter().map(|row| in_lane(row, lane)).collect(),
    };
    Ok((0..PRIMES).map(image).collect())
}

fn in_lane(row: &[[i32; PRIMES]], lane: usize) -> Vec<i32> {
    row.iter().map(|entry| entry[lane]).collect()
}

/// About what a prime costs among eight, as a share of what it costs alone.
fn relative_cost(program: &Program) -> f64 {
    // The cost of a prime alone, in the vector kernel and outside it.
    let mut inside = 0.0;
    let mut outside = 1.0;
    for (step, _) in &program.steps {
        match step {
            Step::Load(_) => {}
            Step::Signed(matrix) => outside += 8.0 * matrix.places.len() as f64,
            Step::Echelon(recorded) | Step::Remainders(recorded) => {
                let matrix = &recorded.matrix;
                let entries = matrix.reducers.entries as f64;
                let steps = matrix.targets.len() as f64 / PRIMES as f64;
                // Rows share their places in dense matrices only.
                inside += steps * (entries - matrix.places.len() as f64).max(0.0) / 2.0;
                outside +=
                    5000.0 + steps.ceil() * (matrix.places.len() + 10 * matrix.columns()) as f64;
            }
        }
    }
    (DENSE_SHARE * inside + SPARSE_SHARE * outside) / (inside + outside)
}
