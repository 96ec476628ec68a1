//! Replays a program modulo eight primes at once.
//!
//! Sparse and small matrices are reduced a row at a time, with the primes across the lanes. A large
//! dense one fills the lanes by itself, and is reduced in panels for one prime after another.

use super::dense::Numeric;
use super::matrix::Matrix;
use super::program::{Program, Recorded, Step, Trace, Way};
use super::replay::Goal;
use super::sparse::Sparse;
use super::store::NewRow;
use crate::engine::arith::Zp;
use crate::engine::linalg::Octet;
use crate::engine::modular::Together;
use crate::engine::poly::{Polynomials, Support, Table};
use crate::engine::{Error, Monitor, Result};
use itertools::Itertools;
use std::sync::Arc;

const PRIMES: usize = Octet::PRIMES;
/// The nanoseconds of one multiply-add in a row that is reduced alone, and the share of that among eight primes.
const ROW_COST: f64 = 1.5;
const SHARE_AMONG_EIGHT: f64 = 0.14;
/// How often each entry of a sparse matrix is typically used.
const SPARSE_USES: usize = 3;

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
    let blank = |row: &Vec<u32>| vec![[0; PRIMES]; row.len()];
    let mut rows: Vec<_> = input.support.rows.iter().map(blank).collect();
    for (lane, prime) in primes.iter().enumerate() {
        let image = input.values.import(prime)?;
        for (entry, residue) in rows.iter_mut().flatten().zip(image.iter().flatten()) {
            entry[lane] = *residue;
        }
    }
    let support = input.support.clone();
    let octet = Octet::new(primes);
    let reduce = |numeric: &Numeric<Octet>, recorded: &Recorded, goal| {
        if Cost::of(recorded, goal).prefers_panels() {
            return one_by_one(numeric, primes, goal);
        }
        let rows = goal.by_rows(&mut Sparse::unlimited(numeric))?;
        Ok(rows.expect("there is no limit"))
    };
    let result = program.run(&octet, &[&Table { support, rows }], monitor, reduce)?;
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

fn one_by_one(
    numeric: &Numeric<Octet>,
    primes: &[Zp; PRIMES],
    goal: Goal,
) -> Result<Vec<NewRow<[i32; PRIMES]>>> {
    let Numeric {
        matrix, monitor, ..
    } = *numeric;
    let mut is_used = vec![false; numeric.tails.len()];
    for row in matrix.targets.iter().chain(&matrix.reducers.rows) {
        is_used[row.polynomial as usize] = true;
    }
    let mut merged = Vec::new();
    let mut tails = vec![Vec::new(); is_used.len()];
    for (lane, field) in primes.iter().enumerate() {
        for polynomial in is_used.iter().positions(|&is_used| is_used) {
            tails[polynomial] = in_lane(&numeric.tails[polynomial], lane);
        }
        let own = Numeric {
            field,
            matrix,
            tails: &tails,
            monitor,
        };
        let rows = goal.by_panels(&own, &mut Vec::new())?;
        if lane == 0 {
            merged.extend(rows.iter().map(|row| NewRow {
                lead: row.lead,
                ..NewRow::empty()
            }));
        }
        if !merged
            .iter()
            .map(|row| row.lead)
            .eq(rows.iter().map(|row| row.lead))
        {
            return Err(Error::UnluckyPrime);
        }
        for (all, row) in merged.iter_mut().zip(rows) {
            put_in_lane(all, lane, row);
        }
    }
    Ok(merged)
}

/// An entry that vanishes modulo one prime by chance is missing from that prime's row.
fn put_in_lane(all: &mut NewRow<[i32; PRIMES]>, lane: usize, row: NewRow<i32>) {
    if all.columns.is_empty() {
        all.columns.clone_from(&row.columns);
        all.values.resize(row.columns.len(), [0; PRIMES]);
    }
    let mut place = 0;
    for (column, value) in row.columns.into_iter().zip(row.values) {
        while all.columns.get(place).is_some_and(|&own| own < column) {
            place += 1;
        }
        if all.columns.get(place) != Some(&column) {
            all.columns.insert(place, column);
            all.values.insert(place, [0; PRIMES]);
        }
        all.values[place][lane] = value;
        place += 1;
    }
}

/// About what a prime costs among eight, as a share of what it costs alone.
fn relative_cost(program: &Program) -> f64 {
    let mut alone = 1.0;
    let mut together = 0.0;
    for (step, _) in &program.steps {
        let cost = match step {
            Step::Load(_) => continue,
            Step::Signed(matrix) => Cost::of_rows(SPARSE_USES * matrix.places.len()),
            Step::Echelon(recorded) => Cost::of(recorded, Goal::Echelon),
            Step::Remainders(recorded) => Cost::of(recorded, Goal::Remainders),
        };
        alone += cost.alone;
        together += cost.in_lanes.min(cost.alone);
    }
    together / alone
}

/// The nanoseconds that a matrix takes for each prime.
struct Cost {
    alone: f64,
    in_lanes: f64,
}

impl Cost {
    fn of(recorded: &Recorded, goal: Goal) -> Cost {
        let matrix = &recorded.matrix;
        if let Some(&Way::Rows { work }) = recorded.way.get() {
            return Cost::of_rows(work);
        }
        let among_targets = match goal {
            Goal::Echelon => matrix.targets.len() * matrix.free,
            Goal::Remainders => 0,
        };
        Cost {
            alone: cost_of_panels(matrix, among_targets),
            in_lanes: ROW_COST * SHARE_AMONG_EIGHT * work_by_rows(matrix, among_targets),
        }
    }

    fn of_rows(work: usize) -> Cost {
        let alone = ROW_COST * work as f64;
        let in_lanes = SHARE_AMONG_EIGHT * alone;
        Cost { alone, in_lanes }
    }

    fn prefers_panels(&self) -> bool {
        self.alone < self.in_lanes
    }
}

/// About the multiply-adds, where each target meets half of the reducers.
fn work_by_rows(matrix: &Matrix, among_targets: usize) -> f64 {
    let each = matrix.reducers.entries / 2 + 2 * matrix.columns() + among_targets;
    matrix.targets.len() as f64 * each as f64
}

fn cost_of_panels(matrix: &Matrix, among_targets: usize) -> f64 {
    let each_step = matrix.places.len() + matrix.reducers.entries / 2 + 10 * matrix.columns();
    let moving_rows = 64 * matrix.free;
    let steps = matrix.targets.len().div_ceil(8);
    5000.0 + steps as f64 * (each_step + moving_rows + 2 * among_targets) as f64
}

#[test]
fn an_entry_that_one_prime_lacks_is_zero_there() {
    let mut all = NewRow::empty();
    for (lane, columns) in [vec![3, 7], vec![1, 7, 9], vec![3]].into_iter().enumerate() {
        let values = columns.iter().map(|&column| column as i32).collect();
        put_in_lane(
            &mut all,
            lane,
            NewRow {
                lead: None,
                columns,
                values,
            },
        );
    }
    assert_eq!(all.columns, [1, 3, 7, 9]);
    let lanes = [0, 1, 2].map(|lane| in_lane(&all.values, lane));
    assert_eq!(lanes, [[0, 3, 7, 0], [1, 0, 7, 9], [0, 3, 0, 0]]);
}
