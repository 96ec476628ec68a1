//! Replays a program modulo eight primes at once.

use super::program::{Program, Step, Trace};
use crate::engine::arith::{Field, Zp};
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

/// A trace that is one run of F4, with its input.
pub struct OctetReplay<'a> {
    program: &'a Program,
    input: &'a Polynomials,
}

/// The remainders of some monomials.
pub struct NormalForms<E> {
    /// One to a row.
    pub monomials: Arc<Support>,
    pub forms: Table<E>,
}

/// What one prime of the eight gives.
pub struct Lane {
    pub basis: Table<i32>,
    pub forms: Option<NormalForms<i32>>,
}

impl<'a> OctetReplay<'a> {
    pub fn new(trace: &'a Trace, input: &'a Polynomials) -> Option<Self> {
        let [program] = &trace[..] else {
            return None;
        };
        let suits = program.output.is_some() && program.inputs == [input.support.clone()];
        suits.then_some(OctetReplay { program, input })
    }

    /// About what a prime costs among eight, as a share of what it costs alone.
    pub fn cost(&self) -> f64 {
        relative_cost(self.program)
    }

    /// For a job whose result is the basis.
    pub fn into_together(self) -> Together<'a, Arc<Support>> {
        Together {
            cost: self.cost(),
            replay: Box::new(move |primes, monitor| {
                let lanes = self.run(primes, &[], monitor)?.into_iter();
                Ok(lanes.map(|lane| lane.basis.into_image()).collect())
            }),
        }
    }

    /// The basis modulo each prime. If all that is done `later` is to take remainders of monomials by it, they come
    /// too. It fails if any prime is unlucky.
    pub fn run(
        &self,
        primes: &[Zp; PRIMES],
        later: &[Program],
        monitor: &Monitor,
    ) -> Result<Vec<Lane>> {
        let octet = Octet::new(primes);
        let replay = |program: &Program, inputs: &[&Table<_>]| {
            let result = program.replay(&octet, inputs, monitor)?;
            result
                .filter(|_| !octet.is_spoilt())
                .ok_or(Error::UnluckyPrime)
        };
        let basis = replay(self.program, &[&self.input.import(&octet)?])?;
        let mut forms = None;
        if let [program] = later
            && let [divisors, monomials] = &program.inputs[..]
            && *divisors == basis.support
            && monomials.rows.iter().all(|row| row.len() == 1)
            && program.output.is_some()
        {
            let dividends = Table {
                support: monomials.clone(),
                rows: vec![vec![octet.one()]; monomials.rows.len()],
            };
            forms = Some((monomials, replay(program, &[&basis, &dividends])?));
        }
        let lane = |lane| Lane {
            basis: in_lane(&basis, lane),
            forms: forms.as_ref().map(|&(monomials, ref forms)| NormalForms {
                monomials: monomials.clone(),
                forms: in_lane(forms, lane),
            }),
        };
        Ok((0..PRIMES).map(lane).collect())
    }
}

fn in_lane(table: &Table<[i32; PRIMES]>, lane: usize) -> Table<i32> {
    let row = |row: &Vec<[i32; PRIMES]>| row.iter().map(|entry| entry[lane]).collect();
    Table {
        support: table.support.clone(),
        rows: table.rows.iter().map(row).collect(),
    }
}

fn relative_cost(program: &Program) -> f64 {
    // The cost of a prime alone, in the vector kernel and outside it.
    let mut inside = 0.0;
    let mut outside = 1.0;
    for (step, _) in &program.steps {
        match step {
            Step::Load(_) | Step::Needless => {}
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
