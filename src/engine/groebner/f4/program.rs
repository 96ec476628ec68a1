//! The numeric steps of a run, recorded modulo one prime to be replayed modulo others.

use super::dense::Numeric;
use super::matrix::Matrix;
use super::sparse::Sparse;
use super::store::{Layout, NewRow};
use crate::engine::linalg::Linear;
use crate::engine::modular::Pass;
use crate::engine::poly::{Support, Table};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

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

#[derive(Default)]
pub struct Program {
    pub inputs: Vec<Arc<Support>>,
    /// Each step's rows become stored polynomials, laid out as given.
    pub steps: Vec<(Step, Vec<Layout>)>,
    /// `None` if the run was given up.
    pub output: Option<Output>,
}

pub enum Step {
    Load(Load),
    Eliminate {
        matrix: Matrix,
        echelon: bool,
        sparse: bool,
    },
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
    /// Each row's stored polynomial, and which entries of its tail were nonzero.
    pub rows: Vec<(u32, Vec<bool>)>,
}

impl Load {
    pub fn rows<F: Linear>(
        &self,
        field: &F,
        inputs: &[&Table<F::Elem>],
    ) -> Result<Vec<NewRow<F::Elem>>> {
        let load = |&row: &usize| {
            let columns = &inputs[self.input].support.rows[row];
            let values = &inputs[self.input].rows[row];
            if !self.monic {
                return Ok(NewRow {
                    lead: None,
                    columns: columns.clone(),
                    values: values.clone(),
                });
            }
            let values = match &values[0] {
                lead if field.is_zero(lead) => return Err(Error::UnluckyPrime),
                lead if *lead == field.one() => values[1..].to_vec(),
                lead => field.scaled(&field.inv(lead), &values[1..]),
            };
            Ok(NewRow {
                lead: Some(columns[0]),
                columns: columns[1..].to_vec(),
                values,
            })
        };
        self.rows.iter().map(load).collect()
    }
}

impl Output {
    pub fn collect<F: Linear>(&self, field: &F, mut tails: Vec<Vec<F::Elem>>) -> Table<F::Elem> {
        let row = |(polynomial, kept): &(u32, Vec<bool>)| {
            let mut tail = std::mem::take(&mut tails[*polynomial as usize]);
            let mut row = Vec::with_capacity(kept.len() + 1);
            if kept.contains(&false) {
                let mut kept = kept.iter();
                tail.retain(|_| kept.next() == Some(&true));
            }
            row.extend(self.monic.then(|| field.one()));
            row.append(&mut tail);
            row
        };
        Table {
            support: self.support.clone(),
            rows: self.rows.iter().map(row).collect(),
        }
    }
}

impl Program {
    pub fn replay<F: Linear>(
        &self,
        field: &F,
        inputs: &[&Table<F::Elem>],
        monitor: &Monitor,
    ) -> Result<Option<Table<F::Elem>>> {
        let Some(output) = &self.output else {
            return Ok(None);
        };
        if !self
            .inputs
            .iter()
            .eq(inputs.iter().map(|input| &input.support))
        {
            return Err(Error::UnluckyPrime);
        }
        let mut tails = Vec::new();
        let mut panels = Vec::new();
        for (step, layouts) in &self.steps {
            let rows = match *step {
                Step::Load(ref load) => load.rows(field, inputs)?,
                Step::Eliminate {
                    ref matrix,
                    echelon,
                    sparse,
                } => {
                    let numeric = Numeric {
                        field,
                        matrix,
                        tails: &tails,
                        monitor,
                    };
                    match (echelon, sparse) {
                        (true, true) => Sparse::new(&numeric, true)
                            .echelon()?
                            .map_or(Vec::new(), |new| new.rows),
                        (true, false) => numeric.echelon(&mut panels)?.rows,
                        (false, true) => Sparse::new(&numeric, true)
                            .remainders()?
                            .unwrap_or_default(),
                        (false, false) => numeric.remainders(&mut panels)?,
                    }
                }
            };
            Layout::fill(layouts, field, rows, &mut tails)?;
        }
        Ok(Some(output.collect(field, tails)))
    }
}
