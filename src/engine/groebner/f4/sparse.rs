//! Reduces the target rows of a matrix one at a time, touching only nonzero entries.
//!
//! This wins when rows stay short, which only shows by trying. So it works on an allowance, a part of what panels
//! would cost for the same rows, and gives up as soon as that is spent.

use super::dense::{NewRows, Numeric};
use super::matrix::{ENTRY_COST, Row};
use super::store::NewRow;
use crate::engine::Result;
use crate::engine::linalg::{Accumulator, Linear};

/// So few targets are always quicker alone than in a panel.
const VERY_FEW_TARGETS: usize = 2;
/// With more targets than this, a typical one is tried first.
const FEW_TARGETS: usize = 32;
/// What it costs to find and start a row, in entries.
const ROW_COST: usize = 8;
/// The allowance starts with that of so many rows.
const ADVANCE: isize = 2;

pub struct Sparse<'a, F: Linear> {
    numeric: &'a Numeric<'a, F>,
    row: Accumulator<'a, F>,
    /// The new rows, and for each free column the number of the one that leads there.
    found: Vec<NewRow<F::Elem>>,
    pivots: Vec<Option<u32>>,
    /// In entries added. There is no limit if rows get none.
    allowance: isize,
    allowance_per_row: isize,
    /// Each new row would make the later panels dearer too.
    rise_per_pivot: isize,
}

impl<'a, F: Linear> Sparse<'a, F> {
    /// One that gives up where panels with so many lanes in all would be quicker.
    pub fn against_panels(numeric: &'a Numeric<'a, F>, lanes: usize) -> Self {
        let matrix = numeric.matrix;
        let targets = matrix.targets.len();
        if targets <= VERY_FEW_TARGETS {
            return Self::unlimited(numeric);
        }
        // Both costs are taken low, because a try that fails is lost.
        let each_step =
            matrix.places.len() / 2 + matrix.reducers.entries / 4 + 2 * matrix.columns();
        let steps = lanes.max(1).div_ceil(numeric.field.tiling().step.max(2));
        let share = |cost: usize| (cost as f64 * steps as f64 / targets as f64).min(1e8) as isize;
        let per_row = share(each_step) + 8 * ROW_COST as isize;
        Sparse {
            allowance: ADVANCE * per_row,
            allowance_per_row: per_row,
            rise_per_pivot: share(matrix.free / 8),
            ..Self::unlimited(numeric)
        }
    }

    /// One that never gives up.
    pub fn unlimited(numeric: &'a Numeric<'a, F>) -> Self {
        Sparse {
            numeric,
            row: Accumulator::new(numeric.field, numeric.matrix.columns()),
            found: Vec::new(),
            pivots: vec![None; numeric.matrix.free],
            allowance: 0,
            allowance_per_row: 0,
            rise_per_pivot: 0,
        }
    }

    /// As [`Numeric::remainders`], unless the allowance runs out.
    pub fn remainders(&mut self) -> Result<Option<Vec<NewRow<F::Elem>>>> {
        if !self.passes_trial()? {
            return Ok(None);
        }
        let Numeric {
            matrix, monitor, ..
        } = *self.numeric;
        let threads = monitor.threads_for(matrix.reducers.entries * ENTRY_COST);
        let threads = threads.min(matrix.targets.len().div_ceil(FEW_TARGETS));
        if threads <= 1 {
            return matrix
                .targets
                .iter()
                .map(|row| self.remainder(row))
                .collect();
        }
        // The threads take the targets in turn, as the later ones are more work.
        let Sparse {
            numeric,
            allowance,
            allowance_per_row,
            ..
        } = *self;
        let shares = monitor.map((0..threads).collect(), |first| {
            let mut own = Sparse {
                allowance,
                allowance_per_row,
                ..Sparse::unlimited(numeric)
            };
            let targets = matrix.targets.iter().skip(first).step_by(threads);
            targets
                .map(|row| own.remainder(row))
                .collect::<Result<Option<Vec<_>>>>()
        })?;
        let mut shares: Vec<_> = shares
            .into_iter()
            .map(|rows| rows.unwrap_or_default().into_iter())
            .collect();
        let in_turn = (0..matrix.targets.len()).map(|target| shares[target % threads].next());
        Ok(in_turn.collect())
    }

    /// As [`Numeric::echelon`], unless the allowance runs out.
    pub fn echelon(&mut self) -> Result<Option<NewRows<F::Elem>>> {
        if !self.passes_trial()? {
            return Ok(None);
        }
        let mut independent = Vec::new();
        for target in &self.numeric.matrix.targets {
            let Some(row) = self.remainder(target)? else {
                return Ok(None);
            };
            let row = row.monic(self.numeric.field);
            independent.push(row.lead.is_some());
            if let Some(lead) = row.lead {
                self.pivots[lead as usize] = Some(self.found.len() as u32);
                self.found.push(row);
                self.allowance_per_row = self.allowance_per_row.saturating_add(self.rise_per_pivot);
            }
        }
        let one = self.numeric.field.one();
        for lead in (0..self.pivots.len()).rev() {
            let Some(number) = self.pivots[lead] else {
                continue;
            };
            let row = &self.found[number as usize];
            self.allowance = self.allowance.saturating_add(self.allowance_per_row / 2);
            self.row.add(&one, &row.columns, &row.values);
            let Some(tail) = self.drain()? else {
                return Ok(None);
            };
            self.found[number as usize] = NewRow {
                lead: Some(lead as u32),
                ..tail
            };
        }
        let mut rows = std::mem::take(&mut self.found);
        rows.sort_unstable_by_key(|row| row.lead);
        Ok(Some(NewRows { rows, independent }))
    }

    #[inline]
    fn spend(&mut self, entries: usize) {
        self.allowance = self.allowance.saturating_sub_unsigned(entries + ROW_COST);
    }

    fn is_spent(&self) -> bool {
        self.allowance < 0 && self.allowance_per_row > 0
    }

    /// The first targets are the cheapest, so a typical one is tried before time goes on them.
    fn passes_trial(&mut self) -> Result<bool> {
        let targets = &self.numeric.matrix.targets;
        if targets.len() <= FEW_TARGETS || self.allowance_per_row == 0 {
            return Ok(true);
        }
        let allowance = self.allowance;
        let passes = self.remainder(&targets[targets.len() * 2 / 3])?.is_some();
        self.allowance = allowance;
        Ok(passes)
    }

    fn remainder(&mut self, target: &Row) -> Result<Option<NewRow<F::Elem>>> {
        let Numeric { field, matrix, .. } = *self.numeric;
        self.allowance = self.allowance.saturating_add(self.allowance_per_row);
        self.row
            .add(&field.one(), target.lead.as_slice(), &[field.one()]);
        self.add_tail(&field.one(), target);
        self.row.scan_from(matrix.free);
        while let Some((column, value)) = self.row.take_next() {
            self.numeric.monitor.check()?;
            if self.is_spent() {
                return Ok(None);
            }
            let reducer = &matrix.reducers.rows[column - matrix.free];
            self.add_tail(&field.neg(&value), reducer);
        }
        self.drain()
    }

    #[inline]
    fn add_tail(&mut self, factor: &F::Elem, row: &Row) {
        let columns = self.numeric.matrix.tail_columns(row);
        self.spend(columns.len());
        self.row.add(
            factor,
            columns,
            &self.numeric.tails[row.polynomial as usize],
        );
    }

    /// Reduces the free columns by the new rows, and empties them.
    fn drain(&mut self) -> Result<Option<NewRow<F::Elem>>> {
        let mut rest = NewRow::empty();
        while let Some((column, value)) = self.row.take_next() {
            let Some(number) = self.pivots[column] else {
                rest.columns.push(column as u32);
                rest.values.push(value);
                continue;
            };
            self.numeric.monitor.check()?;
            self.spend(self.found[number as usize].columns.len());
            if self.is_spent() {
                return Ok(None);
            }
            let pivot = &self.found[number as usize];
            let factor = self.numeric.field.neg(&value);
            self.row.add(&factor, &pivot.columns, &pivot.values);
        }
        Ok(Some(rest))
    }
}
