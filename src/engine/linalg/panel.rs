//! Several rows held interleaved, so that one reducer is read once for all of them and needs no gather.

use super::{Aligned, Linear, Update};
use crate::engine::{Monitor, Result};
use std::ops::Range;

/// So many columns are turned into rows at a time. Both forms then stay in the cache.
const TRANSPOSED_AT_ONCE: usize = 32;

/// A few long rows, stored column by column. Each row is a lane.
///
/// All cells outside the open and settled columns are blank.
pub struct Panel<F: Linear> {
    field: F,
    /// The cells in a column.
    length: usize,
    cells: Aligned<F::Cell>,
    /// A few rows reach little of a sparse matrix, and the columns that stay zero are never visited.
    states: Vec<State>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Zero,
    Open,
    /// Reduced, and not zero.
    Settled,
}

impl<F: Linear> Panel<F> {
    /// A zero panel with room for at least `rows` rows, which are no more than the field's tiling has lanes.
    pub fn new(field: &F, rows: usize, columns: usize) -> Self {
        let mut panel = Panel {
            field: field.clone(),
            length: 0,
            cells: Aligned::default(),
            states: Vec::new(),
        };
        panel.reset(rows, columns);
        panel
    }

    /// As [`new`](Self::new), but keeps the memory.
    pub fn reset(&mut self, rows: usize, columns: usize) {
        let tiling = self.field.tiling();
        debug_assert!(rows <= tiling.lanes);
        let length = self
            .field
            .column_length(rows.max(1).next_multiple_of(tiling.step));
        if self.cells.len() < length * columns {
            // The old cells are freed before the new ones are taken.
            self.cells = Aligned::default();
            self.cells = Aligned::new(&[], length * columns, self.field.blank());
        } else {
            for column in 0..self.states.len() as u32 {
                self.clear(column);
            }
        }
        self.length = length;
        self.states.clear();
        self.states.resize(columns, State::Zero);
    }

    /// Hands the memory to another field with the same cells. A [`reset`](Self::reset) must follow.
    pub fn move_to(&mut self, field: &F) {
        self.field.clone_from(field);
    }

    /// The memory that a panel of so many lanes and columns takes.
    pub fn bytes(field: &F, lanes: usize, columns: usize) -> f64 {
        (field.column_length(lanes) * size_of::<F::Cell>()) as f64 * columns as f64
    }

    #[inline]
    fn span(&self, column: u32) -> Range<usize> {
        let start = column as usize * self.length;
        start..start + self.length
    }

    #[inline]
    fn open(&mut self, column: u32) {
        if std::mem::replace(&mut self.states[column as usize], State::Open) == State::Settled {
            let span = self.span(column);
            self.field.reopen(&mut self.cells[span]);
        }
    }

    /// Writes to an entry that is still zero.
    #[inline]
    pub fn set(&mut self, lane: usize, column: u32, value: &F::Elem) {
        self.open(column);
        let span = self.span(column);
        self.field.put(&mut self.cells[span], lane, value);
    }

    /// Writes `values` to the given columns of one row.
    pub fn scatter(&mut self, lane: usize, columns: &[u32], values: &[F::Elem]) {
        for (&column, value) in columns.iter().zip(values) {
            self.set(lane, column, value);
        }
    }

    /// Writes `rows`, which have one length, to the first lanes and columns of a zero panel.
    pub fn load(&mut self, rows: &[impl AsRef<[F::Elem]>]) {
        let width = rows.first().map_or(0, |row| row.as_ref().len());
        self.load_at(&Vec::from_iter(0..width as u32), rows);
    }

    /// The same for the given columns.
    pub fn load_at(&mut self, columns: &[u32], rows: &[impl AsRef<[F::Elem]>]) {
        let rows: Vec<&[F::Elem]> = rows.iter().map(AsRef::as_ref).collect();
        for (position, &column) in columns.iter().enumerate() {
            if rows.iter().all(|row| self.field.is_zero(&row[position])) {
                continue;
            }
            self.open(column);
            let span = self.span(column);
            let cells = &mut self.cells[span];
            for (lane, row) in rows.iter().enumerate() {
                self.field.put(cells, lane, &row[position]);
            }
        }
    }

    #[inline]
    pub fn clear(&mut self, column: u32) {
        if std::mem::replace(&mut self.states[column as usize], State::Zero) != State::Zero {
            let span = self.span(column);
            self.cells[span].fill(self.field.blank());
        }
    }

    /// Makes a column random and settled, and tells whether any lane is not zero.
    pub fn randomise(&mut self, column: u32, rng: &mut fastrand::Rng) -> bool {
        self.states[column as usize] = State::Open;
        let span = self.span(column);
        self.field.randomise(&mut self.cells[span], rng);
        self.settle(column)
    }

    /// Reduces a column, so that it can be a source, and tells whether any lane is not zero.
    #[inline]
    pub fn settle(&mut self, column: u32) -> bool {
        if self.states[column as usize] == State::Open {
            let span = self.span(column);
            let is_nonzero = self.field.settle(&mut self.cells[span]);
            self.states[column as usize] = if is_nonzero {
                State::Settled
            } else {
                State::Zero
            };
        }
        self.states[column as usize] == State::Settled
    }

    #[inline]
    pub fn update(&mut self, step: Update<F::Elem>, monitor: &Monitor) -> Result<()> {
        let Update {
            sources,
            rows,
            targets,
        } = step;
        if sources.is_empty() || targets.is_empty() {
            return Ok(());
        }
        debug_assert!(
            sources
                .iter()
                .all(|&source| self.states[source as usize] == State::Settled)
        );
        if self.field.needs_reopening() {
            for &column in targets {
                self.open(column);
            }
        } else {
            let states = &mut self.states[..];
            for &column in targets {
                states[column as usize] = State::Open;
            }
        }
        let at_once = self.field.tiling().sources;
        for (sources, rows) in sources.chunks(at_once).zip(rows.chunks(at_once)) {
            monitor.check()?;
            self.field.update(
                &mut self.cells,
                self.length,
                Update {
                    sources,
                    rows,
                    targets,
                },
            );
        }
        Ok(())
    }

    /// See [`Columns::update_transposed`](super::Columns::update_transposed). Sources may be zero.
    #[inline]
    pub fn update_transposed(&mut self, step: Update<F::Elem>, monitor: &Monitor) -> Result<()> {
        if step.sources.is_empty() {
            return Ok(());
        }
        debug_assert!(
            step.sources
                .iter()
                .all(|&source| self.states[source as usize] != State::Open)
        );
        for &column in step.targets {
            self.open(column);
        }
        self.field
            .update_transposed(&mut self.cells, self.length, step);
        monitor.check()
    }

    /// Settles the `pivots`, and then updates with those that are not zero, each with its row.
    pub fn eliminate<'a>(
        &mut self,
        pivots: &[u32],
        rows: impl Iterator<Item = &'a [F::Elem]>,
        targets: &[u32],
        monitor: &Monitor,
    ) -> Result<()> {
        let (sources, rows): (Vec<u32>, Vec<&[F::Elem]>) = pivots
            .iter()
            .copied()
            .zip(rows)
            .filter(|&(pivot, _)| self.settle(pivot))
            .unzip();
        self.update(
            Update {
                sources: &sources,
                rows: &rows,
                targets,
            },
            monitor,
        )
    }

    /// Those of `columns` in which some lane is not zero.
    pub fn nonzero(&mut self, columns: &[u32]) -> Vec<u32> {
        columns
            .iter()
            .copied()
            .filter(|&column| self.settle(column))
            .collect()
    }

    /// The given columns of the first `count` rows.
    pub fn gather(&mut self, count: usize, columns: &[u32]) -> Vec<Vec<F::Elem>> {
        let mut rows: Vec<Vec<F::Elem>> = (0..count)
            .map(|_| Vec::with_capacity(columns.len()))
            .collect();
        for stretch in columns.chunks(TRANSPOSED_AT_ONCE) {
            for &column in stretch {
                self.settle(column);
            }
            let stretch: Vec<&[F::Cell]> = stretch
                .iter()
                .map(|&column| &self.cells[self.span(column)])
                .collect();
            for (lane, row) in rows.iter_mut().enumerate() {
                row.extend(stretch.iter().map(|column| self.field.get(column, lane)));
            }
        }
        rows
    }
}
