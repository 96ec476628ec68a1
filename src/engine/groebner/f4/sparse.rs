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
/// Threads share the targets in so many rounds. Each round is reduced by the new rows of those before it.
const ROUNDS: usize = 8;

pub struct Sparse<'a, F: Linear> {
    numeric: &'a Numeric<'a, F>,
    row: Accumulator<'a, F>,
    /// In entries added. There is no limit if rows get none.
    allowance: isize,
    allowance_per_row: isize,
    /// Each new row would make the later panels dearer too.
    rise_per_pivot: isize,
}

/// The new rows, and for each free column the number of the one that leads there.
struct Pivots<E> {
    rows: Vec<NewRow<E>>,
    numbers: Vec<Option<u32>>,
}

impl<E> Pivots<E> {
    fn none(columns: usize) -> Self {
        Pivots {
            rows: Vec::new(),
            numbers: vec![None; columns],
        }
    }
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
            allowance: 0,
            allowance_per_row: 0,
            rise_per_pivot: 0,
        }
    }

    /// As [`Numeric::remainders`], unless the allowance runs out.
    pub fn remainders(mut self) -> Result<Option<Vec<NewRow<F::Elem>>>> {
        let matrix = self.numeric.matrix;
        let pivots = Pivots::none(matrix.free);
        if !self.passes_trial(&pivots)? {
            return Ok(None);
        }
        let mut helpers = self.helpers();
        self.share(&mut helpers, &matrix.targets, &pivots)
    }

    /// As [`Numeric::echelon`], unless the allowance runs out. Rows that lead before `first_wanted` get no tails.
    pub fn echelon(mut self, first_wanted: usize) -> Result<Option<NewRows<F::Elem>>> {
        let Numeric { field, matrix, .. } = *self.numeric;
        let mut pivots = Pivots::none(matrix.free);
        if !self.passes_trial(&pivots)? {
            return Ok(None);
        }
        let mut helpers = self.helpers();
        let round = match helpers.len() {
            0 => 1,
            _ => matrix.targets.len().div_ceil(ROUNDS),
        };
        let mut independent = Vec::new();
        for targets in matrix.targets.chunks(round) {
            let Some(rows) = self.share(&mut helpers, targets, &pivots)? else {
                return Ok(None);
            };
            let known = pivots.rows.len();
            for row in rows {
                let row = match pivots.rows.len() > known && !row.columns.is_empty() {
                    true => self.reduce_again(&row, &pivots)?,
                    false => Some(row),
                };
                let Some(row) = row.map(|row| row.monic(field)) else {
                    return Ok(None);
                };
                independent.push(row.lead.is_some());
                if let Some(lead) = row.lead {
                    pivots.numbers[lead as usize] = Some(pivots.rows.len() as u32);
                    pivots.rows.push(row);
                    self.allowance_per_row =
                        self.allowance_per_row.saturating_add(self.rise_per_pivot);
                }
            }
        }
        let rows = self.interreduce(pivots, first_wanted)?;
        Ok(rows.map(|rows| NewRows { rows, independent }))
    }

    /// The rows by ascending lead.
    fn interreduce(
        &mut self,
        mut pivots: Pivots<F::Elem>,
        first_wanted: usize,
    ) -> Result<Option<Vec<NewRow<F::Elem>>>> {
        for lead in (0..pivots.numbers.len()).rev() {
            let Some(number) = pivots.numbers[lead] else {
                continue;
            };
            self.allowance = self.allowance.saturating_add(self.allowance_per_row / 2);
            let tail = match lead < first_wanted {
                true => Some(NewRow::empty()),
                false => self.reduce_again(&pivots.rows[number as usize], &pivots)?,
            };
            let Some(tail) = tail else {
                return Ok(None);
            };
            pivots.rows[number as usize] = NewRow {
                lead: Some(lead as u32),
                ..tail
            };
        }
        pivots.rows.sort_unstable_by_key(|row| row.lead);
        Ok(Some(pivots.rows))
    }

    /// One for each further thread that is worth using.
    fn helpers(&self) -> Vec<Self> {
        let Numeric {
            matrix, monitor, ..
        } = *self.numeric;
        let threads = monitor.threads_for(matrix.reducers.entries * ENTRY_COST / ROUNDS);
        let threads = threads.min(matrix.targets.len().div_ceil(FEW_TARGETS));
        (1..threads)
            .map(|_| Sparse::unlimited(self.numeric))
            .collect()
    }

    /// The remainders of some targets. The threads take them in turn, as the later ones are more work.
    fn share(
        &mut self,
        helpers: &mut [Self],
        targets: &[Row],
        pivots: &Pivots<F::Elem>,
    ) -> Result<Option<Vec<NewRow<F::Elem>>>> {
        if helpers.is_empty() {
            return targets
                .iter()
                .map(|row| self.remainder(row, pivots))
                .collect();
        }
        let threads = 1 + helpers.len();
        let monitor = self.numeric.monitor;
        let before = self.allowance;
        for helper in helpers.iter_mut() {
            helper.allowance = before;
            helper.allowance_per_row = self.allowance_per_row;
        }
        let workers = std::iter::once(&mut *self).chain(helpers.iter_mut());
        let shares = monitor.map(workers.enumerate().collect(), |(first, worker)| {
            let own = targets.iter().skip(first).step_by(threads);
            own.map(|row| worker.remainder(row, pivots))
                .collect::<Result<Option<Vec<_>>>>()
        })?;
        for helper in helpers {
            self.allowance = self
                .allowance
                .saturating_add(helper.allowance.saturating_sub(before));
        }
        let mut shares: Vec<_> = shares
            .into_iter()
            .map(|rows| rows.unwrap_or_default().into_iter())
            .collect();
        let in_turn = (0..targets.len()).map(|target| shares[target % threads].next());
        Ok(in_turn.collect())
    }

    #[inline]
    fn spend(&mut self, entries: usize) {
        self.allowance = self.allowance.saturating_sub_unsigned(entries + ROW_COST);
    }

    fn is_spent(&self) -> bool {
        self.allowance < 0 && self.allowance_per_row > 0
    }

    /// The first targets are the cheapest, so a typical one is tried before time goes on them.
    fn passes_trial(&mut self, pivots: &Pivots<F::Elem>) -> Result<bool> {
        let targets = &self.numeric.matrix.targets;
        if targets.len() <= FEW_TARGETS || self.allowance_per_row == 0 {
            return Ok(true);
        }
        let allowance = self.allowance;
        let passes = self
            .remainder(&targets[targets.len() * 2 / 3], pivots)?
            .is_some();
        self.allowance = allowance;
        Ok(passes)
    }

    fn remainder(
        &mut self,
        target: &Row,
        pivots: &Pivots<F::Elem>,
    ) -> Result<Option<NewRow<F::Elem>>> {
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
        self.drain(pivots)
    }

    /// The remainder of a tail that lies on the free columns.
    fn reduce_again(
        &mut self,
        row: &NewRow<F::Elem>,
        pivots: &Pivots<F::Elem>,
    ) -> Result<Option<NewRow<F::Elem>>> {
        self.row
            .add(&self.numeric.field.one(), &row.columns, &row.values);
        self.drain(pivots)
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
    fn drain(&mut self, pivots: &Pivots<F::Elem>) -> Result<Option<NewRow<F::Elem>>> {
        let mut rest = NewRow::empty();
        while let Some((column, value)) = self.row.take_next() {
            let Some(number) = pivots.numbers[column] else {
                rest.columns.push(column as u32);
                rest.values.push(value);
                continue;
            };
            self.numeric.monitor.check()?;
            let pivot = &pivots.rows[number as usize];
            self.spend(pivot.columns.len());
            if self.is_spent() {
                return Ok(None);
            }
            let factor = self.numeric.field.neg(&value);
            self.row.add(&factor, &pivot.columns, &pivot.values);
        }
        Ok(Some(rest))
    }
}
