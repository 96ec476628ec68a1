//! Runs a recorded program again, in one field or modulo eight primes at once.

use super::dense::Numeric;
use super::matrix::Matrix;
use super::program::{Program, Recorded, Step};
use super::sparse::Sparse;
use super::store::{Layout, NewRow};
use crate::engine::arith::Zp;
use crate::engine::linalg::{Linear, Octet, RowArithmetic};
use crate::engine::poly::{Polynomials, Table};
use crate::engine::{Error, Monitor, Result};

/// What is wanted of a matrix.
#[derive(Clone, Copy)]
enum Goal {
    Echelon,
    Remainders,
}

impl Goal {
    fn by_rows<A: RowArithmetic>(self, sparse: Sparse<A>) -> Result<Option<Vec<NewRow<A::Entry>>>> {
        match self {
            Goal::Echelon => Ok(sparse.echelon()?.map(|new| new.rows)),
            Goal::Remainders => sparse.remainders(),
        }
    }
}

impl Program {
    /// `None` if the recorded run was given up.
    pub fn replay<F: Linear>(
        &self,
        field: &F,
        inputs: &[&Table<F::Elem>],
        monitor: &Monitor,
    ) -> Result<Option<Table<F::Elem>>> {
        let mut panels = Vec::new();
        self.run(field, inputs, monitor, |numeric, recorded, goal| {
            let targets = recorded.matrix.targets.len();
            let by_rows = match recorded.suits_rows.get() {
                Some(false) => None,
                Some(true) => goal.by_rows(Sparse::unlimited(numeric))?,
                None => goal.by_rows(Sparse::against_panels(numeric, targets))?,
            };
            recorded.suits_rows.get_or_init(|| by_rows.is_some());
            match (by_rows, goal) {
                (Some(rows), _) => Ok(rows),
                (None, Goal::Echelon) => Ok(numeric.echelon(&mut panels)?.rows),
                (None, Goal::Remainders) => numeric.remainders(&mut panels),
            }
        })
    }

    /// The result modulo each prime, for a program that finished and has one input. It fails if any is unlucky.
    pub fn replay_together(
        &self,
        primes: &[Zp; Octet::PRIMES],
        input: &Polynomials,
        monitor: &Monitor,
    ) -> Result<Vec<Table<i32>>> {
        let blank = |row: &Vec<u32>| vec![[0; Octet::PRIMES]; row.len()];
        let mut rows: Vec<_> = input.support.rows.iter().map(blank).collect();
        for (lane, prime) in primes.iter().enumerate() {
            let image = input.values.import(prime)?;
            for (entry, residue) in rows.iter_mut().flatten().zip(image.iter().flatten()) {
                entry[lane] = *residue;
            }
        }
        let support = input.support.clone();
        let octet = Octet::new(primes);
        let result = self.run(
            &octet,
            &[&Table { support, rows }],
            monitor,
            |numeric, _, goal| {
                let rows = goal.by_rows(Sparse::unlimited(numeric))?;
                Ok(rows.expect("there is no limit"))
            },
        )?;
        let result = result
            .filter(|_| !octet.is_spoilt())
            .ok_or(Error::UnluckyPrime)?;
        let blank = Table {
            support: result.support,
            rows: Vec::new(),
        };
        let mut images = vec![blank; Octet::PRIMES];
        for row in result.rows {
            for (lane, image) in images.iter_mut().enumerate() {
                image
                    .rows
                    .push(row.iter().map(|entry| entry[lane]).collect());
            }
        }
        Ok(images)
    }

    fn run<A: RowArithmetic>(
        &self,
        field: &A,
        inputs: &[&Table<A::Entry>],
        monitor: &Monitor,
        mut reduce: impl FnMut(&Numeric<A>, &Recorded, Goal) -> Result<Vec<NewRow<A::Entry>>>,
    ) -> Result<Option<Table<A::Entry>>> {
        let Some(output) = &self.output else {
            return Ok(None);
        };
        let supports = inputs.iter().map(|input| &input.support);
        if !self.inputs.iter().eq(supports) {
            return Err(Error::UnluckyPrime);
        }
        let mut tails = Vec::new();
        for (step, layouts) in &self.steps {
            let mut reduce = |recorded: &Recorded, goal| {
                let numeric = Numeric {
                    field,
                    matrix: &recorded.matrix,
                    tails: &tails,
                    monitor,
                };
                reduce(&numeric, recorded, goal)
            };
            let rows = match step {
                Step::Load(load) => load.rows(field, inputs)?,
                Step::Echelon(recorded) => reduce(recorded, Goal::Echelon)?,
                Step::Remainders(recorded) => reduce(recorded, Goal::Remainders)?,
                Step::Signed(matrix) => {
                    let reduction = matrix.reduce(field, &tails, usize::MAX, monitor)?;
                    reduction.expect("there is no limit").rows
                }
            };
            Layout::fill(layouts, field, rows, &mut tails)?;
        }
        Ok(Some(output.collect(field, tails)))
    }

    /// About what a prime costs among eight, as a share of what it costs alone.
    pub fn cost_together(&self) -> f64 {
        let mut alone = 1.0;
        let mut together = 0.0;
        for (step, _) in &self.steps {
            let by_rows = match step {
                Step::Load(_) => 0,
                Step::Signed(matrix) => SPARSE_USES * matrix.places.len(),
                Step::Echelon(recorded) | Step::Remainders(recorded) => {
                    let matrix = &recorded.matrix;
                    let is_echelon = matches!(step, Step::Echelon(_));
                    if recorded.suits_rows.get() != Some(&true) {
                        alone += cost_of_panels(matrix, is_echelon);
                        together += ROW_COST * SHARE_AMONG_EIGHT * work_by_rows(matrix, is_echelon);
                        continue;
                    }
                    SPARSE_USES * matrix.reducers.entries
                }
            };
            alone += ROW_COST * by_rows as f64;
            together += ROW_COST * SHARE_AMONG_EIGHT * by_rows as f64;
        }
        together / alone
    }
}

/// The nanoseconds of one multiply-add in a row that is reduced alone, and the share of that among eight primes.
const ROW_COST: f64 = 1.5;
const SHARE_AMONG_EIGHT: f64 = 0.14;
/// How often each entry of a matrix that suits rows is typically used.
const SPARSE_USES: usize = 3;

/// About the multiply-adds, where each target meets half of the reducers.
fn work_by_rows(matrix: &Matrix, is_echelon: bool) -> f64 {
    let targets = matrix.targets.len();
    let among_targets = if is_echelon { targets * matrix.free } else { 0 };
    targets as f64 * (matrix.reducers.entries / 2 + 2 * matrix.columns() + among_targets) as f64
}

/// In nanoseconds.
fn cost_of_panels(matrix: &Matrix, is_echelon: bool) -> f64 {
    let targets = matrix.targets.len();
    let among_targets = if is_echelon {
        2 * targets * matrix.free
    } else {
        0
    };
    let each_step = matrix.places.len() + matrix.reducers.entries / 2 + 10 * matrix.columns();
    let moving_rows = 64 * matrix.free;
    5000.0 + targets.div_ceil(8) as f64 * (each_step + moving_rows + among_targets) as f64
}
