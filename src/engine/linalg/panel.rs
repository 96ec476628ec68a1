//! Several rows held interleaved, so that one reducer is read once for all of them and needs no gather.

use super::{Aligned, Linear};
use crate::engine::{Monitor, Result};

/// The most rows in a panel: four AVX-512 vectors a column.
pub const MAX_LANES: usize = 32;

/// A few long rows, stored column by column. Each row is a lane.
pub struct Panel<F: Linear> {
    field: F,
    lanes: usize,
    cells: Aligned<F::Wide>,
    /// A few rows reach little of a sparse matrix, and the columns that stay zero are never visited.
    states: Vec<State>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Zero,
    Unsettled,
    /// Reduced, and not zero.
    Settled,
}

impl<F: Linear> Panel<F> {
    /// A zero panel with room for at least `rows` rows.
    pub fn new(field: &F, rows: usize, columns: usize) -> Self {
        let mut panel = Panel {
            field: field.clone(),
            lanes: 0,
            cells: Aligned::default(),
            states: Vec::new(),
        };
        panel.reset(rows, columns);
        panel
    }

    /// As [`new`](Self::new), but keeps the memory.
    pub fn reset(&mut self, rows: usize, columns: usize) {
        let zero = self.field.widen(&self.field.zero());
        let lanes = rows.max(1).next_multiple_of(F::LANE_STEP);
        if self.cells.len() < lanes * columns {
            self.cells = Aligned::default();
            self.cells = Aligned::new(&[], lanes * columns, zero);
        } else {
            (0..self.states.len() as u32).for_each(|column| self.clear(column));
        }
        self.lanes = lanes;
        self.states.clear();
        self.states.resize(columns, State::Zero);
    }

    /// The memory that a full panel takes.
    pub fn bytes(columns: usize) -> f64 {
        (MAX_LANES * size_of::<F::Wide>()) as f64 * columns as f64
    }

    #[inline]
    fn column(&mut self, column: u32) -> &mut [F::Wide] {
        &mut self.cells[column as usize * self.lanes..][..self.lanes]
    }

    #[inline]
    pub fn set(&mut self, lane: usize, column: u32, value: &F::Elem) {
        self.states[column as usize] = State::Unsettled;
        self.cells[column as usize * self.lanes + lane] = self.field.widen(value);
    }

    /// Writes `values` to the given columns of one row.
    pub fn scatter(
        &mut self,
        lane: usize,
        columns: impl IntoIterator<Item = u32>,
        values: &[F::Elem],
    ) {
        columns
            .into_iter()
            .zip(values)
            .for_each(|(column, value)| self.set(lane, column, value));
    }

    /// Writes `rows`, which have one length, to the first lanes and columns of a zero panel.
    pub fn load(&mut self, rows: &[impl AsRef<[F::Elem]>]) {
        self.load_at(
            0..rows.first().map_or(0, |row| row.as_ref().len() as u32),
            rows,
        );
    }

    /// The same for the given columns.
    pub fn load_at(
        &mut self,
        columns: impl ExactSizeIterator<Item = u32>,
        rows: &[impl AsRef<[F::Elem]>],
    ) {
        let Panel {
            field,
            lanes,
            cells,
            states,
        } = self;
        let (rows, cells): (Vec<_>, &mut [F::Wide]) = (
            rows.iter()
                .map(|row| &row.as_ref()[..columns.len()])
                .collect(),
            cells,
        );
        for (position, column) in columns.enumerate() {
            if rows.iter().any(|row| !field.is_zero(&row[position])) {
                states[column as usize] = State::Settled;
                let cells = cells[column as usize * *lanes..].iter_mut();
                cells
                    .zip(&rows)
                    .for_each(|(cell, row)| *cell = field.widen(&row[position]));
            }
        }
    }

    pub fn clear(&mut self, column: u32) {
        if std::mem::replace(&mut self.states[column as usize], State::Zero) != State::Zero {
            let zero = self.field.widen(&self.field.zero());
            self.column(column).fill(zero);
        }
    }

    pub fn randomise(&mut self, column: u32, rng: &mut fastrand::Rng) {
        self.states[column as usize] = State::Unsettled;
        for cell in &mut self.cells[column as usize * self.lanes..][..self.lanes] {
            *cell = self.field.widen(&self.field.random(rng));
        }
    }

    /// Reduces a column, so that it can be a source, and tells whether any lane is not zero.
    #[inline]
    pub fn settle(&mut self, column: u32) -> bool {
        let state = &mut self.states[column as usize];
        if *state == State::Unsettled {
            let is_nonzero = self
                .field
                .settle(&mut self.cells[column as usize * self.lanes..][..self.lanes]);
            *state = if is_nonzero {
                State::Settled
            } else {
                State::Zero
            };
        }
        *state == State::Settled
    }

    /// See [`Linear::update`].
    #[inline]
    pub fn update(
        &mut self,
        sources: &[u32],
        rows: &[&[F::Elem]],
        targets: &[u32],
        monitor: &Monitor,
    ) -> Result<()> {
        if sources.is_empty() || targets.is_empty() {
            return Ok(());
        }
        let states = &mut self.states[..];
        targets
            .iter()
            .for_each(|&column| states[column as usize] = State::Unsettled);
        // Without a vector kernel, all sources at once could keep the monitor waiting.
        let at_once = if F::LANE_STEP == 1 { 1 } else { sources.len() };
        for (sources, rows) in sources.chunks(at_once).zip(rows.chunks(at_once)) {
            monitor.check()?;
            self.field
                .update(&mut self.cells, self.lanes, sources, rows, targets);
        }
        Ok(())
    }

    /// Settles the sources and then updates with those that are not zero.
    pub fn eliminate<'a>(
        &mut self,
        pivots: impl Iterator<Item = (u32, &'a [F::Elem])>,
        targets: &[u32],
        monitor: &Monitor,
    ) -> Result<()> {
        let (sources, rows): (Vec<u32>, Vec<&[F::Elem]>) =
            pivots.filter(|pivot| self.settle(pivot.0)).unzip();
        self.update(&sources, &rows, targets, monitor)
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
        let field = self.field.clone();
        let mut rows: Vec<Vec<F::Elem>> = (0..count).map(|_| field.zeros(columns.len())).collect();
        for (position, &column) in columns.iter().enumerate() {
            if self.settle(column) {
                for (row, cell) in rows.iter_mut().zip(self.column(column)) {
                    row[position] = field.narrow(cell);
                }
            }
        }
        rows
    }
}
