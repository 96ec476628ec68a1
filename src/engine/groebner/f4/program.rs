//! The numeric steps of a run, recorded modulo one prime to be replayed modulo others.

use super::matrix::Matrix;
use super::signed_matrix::SignedMatrix;
use super::store::{Layout, NewRow};
use crate::engine::linalg::Linear;
use crate::engine::modular::Pass;
use crate::engine::poly::{Support, Table};
use crate::engine::{Error, Result};
use std::sync::{Arc, OnceLock};

/// One program for each use of [`F4`](super::F4) in a job.
pub type Trace = Vec<Program>;

pub enum Tracer<'a> {
    Off,
    Learn(&'a mut Trace),
    Replay(std::slice::Iter<'a, Program>),
}

impl<'a> From<Pass<'a, Trace>> for Tracer<'a> {
    fn from(pass: Pass<'a, Trace>) -> Self {
        match pass {
            Pass::Plain => Tracer::Off,
            Pass::Learn(trace) => Tracer::Learn(trace),
            Pass::Replay(trace) => Tracer::Replay(trace.iter()),
        }
    }
}

pub struct Program {
    pub inputs: Vec<Arc<Support>>,
    /// Each step's rows become stored polynomials, laid out as given.
    pub steps: Vec<(Step, Vec<Layout>)>,
    /// `None` if the run was given up.
    pub output: Option<Output>,
}

pub enum Step {
    Load(Load),
    Echelon(Recorded),
    Remainders(Recorded),
    Signed(SignedMatrix),
    /// Nothing uses its rows.
    Needless,
}

pub struct Recorded {
    pub matrix: Matrix,
    /// Nothing uses the new rows that lead before this column.
    pub first_wanted: usize,
    pub way: OnceLock<Way>,
    /// The same for a field whose panels cost as much again for each row, as an octet's do.
    pub way_without_lanes: OnceLock<Way>,
}

/// How a matrix is best reduced.
#[derive(Clone, Copy)]
pub enum Way {
    Rows,
    Panels,
}

impl From<Matrix> for Recorded {
    fn from(matrix: Matrix) -> Self {
        Recorded {
            matrix,
            first_wanted: 0,
            way: OnceLock::new(),
            way_without_lanes: OnceLock::new(),
        }
    }
}

/// Some rows of an input, made monic with a lead or left whole as a tail.
pub struct Load {
    pub input: usize,
    pub rows: Vec<usize>,
    pub monic: bool,
}

pub struct Output {
    pub support: Arc<Support>,
    pub monic: bool,
    pub rows: Vec<OutputRow>,
}

pub struct OutputRow {
    polynomial: u32,
    /// Which entries of its tail were not zero, unless all were.
    kept: Option<Vec<bool>>,
}

impl Program {
    pub fn new<E>(inputs: &[&Table<E>]) -> Self {
        Program {
            inputs: inputs.iter().map(|input| input.support.clone()).collect(),
            steps: Vec::new(),
            output: None,
        }
    }

    /// Ends the record, and notes which rows the output does not depend on.
    pub fn finish(&mut self, output: Output) {
        let count = |layouts: &[Layout]| {
            layouts
                .iter()
                .map(|layout| layout.leads.len())
                .sum::<usize>()
        };
        let mut is_used = vec![false; self.steps.iter().map(|(_, layouts)| count(layouts)).sum()];
        for row in &output.rows {
            is_used[row.polynomial as usize] = true;
        }
        for (step, layouts) in self.steps.iter_mut().rev() {
            let own = is_used.split_off(is_used.len() - count(layouts));
            let leads = layouts.iter().flat_map(|layout| &layout.leads);
            let Some((lead, _)) = leads.zip(own).find(|&(_, is_used)| is_used) else {
                *step = Step::Needless;
                continue;
            };
            match step {
                Step::Load(_) | Step::Needless => {}
                Step::Signed(matrix) => {
                    for polynomial in matrix.polynomials() {
                        is_used[polynomial as usize] = true;
                    }
                }
                Step::Echelon(recorded) | Step::Remainders(recorded) => {
                    recorded.first_wanted = lead.unwrap_or(0) as usize;
                    let matrix = &recorded.matrix;
                    for row in matrix.targets.iter().chain(&matrix.reducers.rows) {
                        is_used[row.polynomial as usize] = true;
                    }
                }
            }
        }
        self.output = Some(output);
    }
}

impl OutputRow {
    pub fn new<F: Linear>(field: &F, polynomial: u32, tail: &[F::Elem]) -> Self {
        let kept = || tail.iter().map(|value| !field.is_zero(value)).collect();
        OutputRow {
            polynomial,
            kept: tail.contains(&field.zero()).then(kept),
        }
    }

    /// Appends those of the items, one for each entry of the tail, that are kept.
    pub fn append_kept<T>(&self, items: impl Iterator<Item = T>, list: &mut Vec<T>) {
        match &self.kept {
            None => list.extend(items),
            Some(kept) => list.extend(
                items
                    .zip(kept)
                    .filter_map(|(item, kept)| kept.then_some(item)),
            ),
        }
    }
}

impl Load {
    pub fn rows<F: Linear>(
        &self,
        field: &F,
        inputs: &[&Table<F::Elem>],
    ) -> Result<Vec<NewRow<F::Elem>>> {
        let load = |&row: &usize| {
            let row = NewRow {
                lead: None,
                columns: inputs[self.input].support.rows[row].clone(),
                values: inputs[self.input].rows[row].clone(),
            };
            match self.monic {
                false => Ok(row),
                true if row.values[0] == field.zero() => Err(Error::UnluckyPrime),
                true => Ok(row.monic(field)),
            }
        };
        self.rows.iter().map(load).collect()
    }
}

impl Output {
    pub fn drops_only_zeros<F: Linear>(&self, field: &F, tails: &[Vec<F::Elem>]) -> bool {
        self.rows.iter().all(|row| {
            let mut entries = row
                .kept
                .iter()
                .flatten()
                .zip(&tails[row.polynomial as usize]);
            entries.all(|(&is_kept, value)| is_kept || field.is_zero(value))
        })
    }

    pub fn collect<F: Linear>(&self, field: &F, mut tails: Vec<Vec<F::Elem>>) -> Table<F::Elem> {
        let row = |row: &OutputRow| {
            let tail = std::mem::take(&mut tails[row.polynomial as usize]);
            let mut values = Vec::with_capacity(tail.len() + 1);
            values.extend(self.monic.then(|| field.one()));
            row.append_kept(tail.into_iter(), &mut values);
            values
        };
        Table {
            support: self.support.clone(),
            rows: self.rows.iter().map(row).collect(),
        }
    }
}
