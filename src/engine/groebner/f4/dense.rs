//! Reduces the target rows of a matrix a panel at a time.

use super::matrix::{CHUNK, Matrix, Row, Schedule};
use super::store::NewRow;
use crate::engine::linalg::{Echelon, Linear, MAX_LANES, Panel};
use crate::engine::{Monitor, Result};

/// Random combinations miss a row of one matrix with probability at most 2 to the minus this.
const CERTAINTY_BITS: usize = 64;

/// The cells of a panel that stay in the shared cache. Beyond that, each visit to a column costs five times as much.
const CACHED_CELLS: usize = 1 << 20;
/// Below this rank, the lanes that each window wastes cost more than windows save.
const RANK_FOR_WINDOWS: usize = 40;
/// After so many dependent combinations a window has little left to give.
const MISSES_TO_MOVE_ON: usize = 4;

/// A reduced echelon form, and which targets were independent of those before them.
pub type NewRows<E> = (Vec<NewRow<E>>, Vec<bool>);

/// A matrix with its coefficients.
pub struct Numeric<'a, F: Linear> {
    pub field: &'a F,
    pub matrix: &'a Matrix,
    pub tails: &'a [Vec<F::Elem>],
    pub monitor: &'a Monitor,
}

/// What fills a panel.
enum Load<'a> {
    Rows(&'a [Row]),
    Combinations(usize, &'a Schedule, fastrand::Rng),
}

impl Load<'_> {
    fn count(&self) -> usize {
        match self {
            Load::Rows(rows) => rows.len(),
            Load::Combinations(count, ..) => *count,
        }
    }
}

impl<F: Linear> Numeric<'_, F> {
    /// The remainder of each target.
    pub fn remainders(&self, panels: &mut Vec<Panel<F>>) -> Result<Vec<NewRow<F::Elem>>> {
        let free: Vec<u32> = (0..self.matrix.free as u32).collect();
        let threads = self.prepare(panels)?;
        let mut remainders = Vec::new();
        for round in self.matrix.targets.chunks(threads * MAX_LANES) {
            let rows = self.monitor.map(
                panels
                    .iter_mut()
                    .zip(Self::shared_out(round, threads))
                    .collect(),
                |(panel, load)| {
                    let count = self.reduce(panel, load)?;
                    let columns = panel.nonzero(&free);
                    let rows = panel.gather(count, &columns).into_iter();
                    Ok(rows
                        .map(|row| self.new_row(None, &columns, row))
                        .collect::<Vec<_>>())
                },
            )?;
            remainders.extend(rows.into_iter().flatten());
        }
        Ok(remainders)
    }

    /// The reduced echelon form of the remainders.
    pub fn echelon(&self, panels: &mut Vec<Panel<F>>) -> Result<NewRows<F::Elem>> {
        let threads = self.prepare(panels)?;
        let mut echelon = Echelon::new(self.field, self.matrix.free);
        let mut independent = Vec::new();
        for round in self.matrix.targets.chunks(threads * MAX_LANES) {
            independent.extend(self.absorb(
                &mut echelon,
                panels,
                Self::shared_out(round, threads),
            )?);
        }
        Ok((self.new_rows(echelon)?, independent))
    }

    /// The same echelon form, from random combinations of the targets: most targets would reduce to zero.
    ///
    /// The lower targets need far fewer reducers and give most of the rank, so the combinations are drawn from a
    /// window that moves up. While a window holds a missing row, each combination is dependent with probability at
    /// most 1/q, so enough dependent ones in a row close it. `expected_rank` only sizes the panels and the steps.
    pub fn random_echelon(
        &self,
        panels: &mut Vec<Panel<F>>,
        expected_rank: usize,
    ) -> Result<Vec<NewRow<F::Elem>>> {
        let targets = &self.matrix.targets;
        let enough = self
            .field
            .draws_for(CERTAINTY_BITS + targets.len().max(1).ilog2() as usize + 1);
        if targets.len() <= 2 * (enough + F::LANE_STEP) {
            return Ok(self.echelon(panels)?.0);
        }
        let threads = self.prepare(panels)?;
        let mut echelon = Echelon::new(self.field, self.matrix.free);
        let most_lanes =
            (CACHED_CELLS / self.matrix.columns().max(1)).clamp(MAX_LANES / 2, MAX_LANES);
        let (mut window, mut expected) = match expected_rank {
            rank if rank < RANK_FOR_WINDOWS + 2 * enough => (0..targets.len(), rank),
            rank => (0..rank.min(targets.len()), rank / 2),
        };
        let mut schedule = self.matrix.schedule(&targets[window.clone()]);
        let mut misses = 0;
        let mut rank_before = 0;
        while !window.is_empty() && echelon.rank() < self.matrix.free {
            let more = if misses > 0 {
                0
            } else {
                expected
                    .saturating_sub(echelon.rank())
                    .max(echelon.rank() / 8)
            };
            let wanted = more + enough - misses;
            let lanes = wanted
                .div_ceil(threads)
                .min(most_lanes)
                .next_multiple_of(F::LANE_STEP);
            // A thread that would wait draws too, which often spares a round.
            let load = |_| Load::Combinations(lanes, &schedule, self.monitor.rng());
            let loads = (0..threads.min(wanted.div_ceil(lanes).max(2)))
                .map(load)
                .collect();
            for independent in self.absorb(&mut echelon, panels, loads)? {
                misses = if independent { 0 } else { misses + 1 };
            }
            if misses >= enough || misses >= MISSES_TO_MOVE_ON && window.end < targets.len() {
                // After a window that gave nothing, the rest is unlikely to give much.
                let is_worth_a_step =
                    |end: &usize| 4 * end <= 3 * targets.len() && echelon.rank() > rank_before;
                let end = Some(window.end * 5 / 2)
                    .filter(is_worth_a_step)
                    .unwrap_or(targets.len());
                rank_before = echelon.rank();
                window = if misses >= enough {
                    window.end
                } else {
                    window.start
                }..end;
                (schedule, misses, expected) =
                    (self.matrix.schedule(&targets[window.clone()]), 0, 0);
            }
        }
        self.new_rows(echelon)
    }

    /// Provides a panel for each thread that is worth using, and tells how many those are.
    fn prepare(&self, panels: &mut Vec<Panel<F>>) -> Result<usize> {
        let matrix = self.matrix;
        let rows = self.matrix.targets.len();
        let threads = self
            .monitor
            .threads_for(rows.min(MAX_LANES) * (matrix.reducers.entries + rows * matrix.free) / 2);
        self.monitor
            .reserve(threads as f64 * Panel::<F>::bytes(matrix.columns()))?;
        panels.resize_with(panels.len().max(threads), || Panel::new(self.field, 0, 0));
        Ok(threads)
    }

    fn shared_out(rows: &[Row], threads: usize) -> Vec<Load<'_>> {
        rows.chunks(rows.len().div_ceil(threads).next_multiple_of(F::LANE_STEP))
            .map(Load::Rows)
            .collect()
    }

    /// Reduces one panel for each load, in parallel, and adds their rows to `echelon` in order.
    fn absorb(
        &self,
        echelon: &mut Echelon<F>,
        panels: &mut [Panel<F>],
        loads: Vec<Load>,
    ) -> Result<Vec<bool>> {
        echelon.absorb_all(
            self.monitor,
            panels.iter_mut().zip(loads).collect(),
            |panel, load| self.reduce(panel, load),
        )
    }

    /// Fills the panel, applies all reducers and returns the number of rows.
    fn reduce(&self, panel: &mut Panel<F>, load: Load) -> Result<usize> {
        let count = load.count();
        let one = self.field.one();
        let scratch = self.matrix.columns();
        panel.reset(count, scratch + CHUNK);
        match load {
            Load::Rows(rows) => {
                for (lane, row) in rows.iter().enumerate() {
                    panel.scatter(lane, row.lead, std::slice::from_ref(&one));
                    panel.scatter(
                        lane,
                        self.matrix.tail_columns(row).iter().copied(),
                        &self.tails[row.polynomial as usize],
                    );
                }
            }
            Load::Combinations(_, targets, mut rng) => {
                self.apply(panel, targets, |panel, i, row| {
                    let factors = (scratch + i % CHUNK) as u32;
                    panel.randomise(factors, &mut rng);
                    panel.update(
                        &[factors],
                        &[std::slice::from_ref(&one)],
                        row.lead.as_slice(),
                        self.monitor,
                    )?;
                    Ok(Some(factors))
                })?
            }
        }
        self.apply(panel, &self.matrix.reducers, |panel, _, row| {
            Ok(row.lead.filter(|&lead| panel.settle(lead)))
        })?;
        Ok(count)
    }

    /// Subtracts each row's tail times the column that `source` names at its turn.
    fn apply(
        &self,
        panel: &mut Panel<F>,
        schedule: &Schedule,
        mut source: impl FnMut(&mut Panel<F>, usize, &Row) -> Result<Option<u32>>,
    ) -> Result<()> {
        let mut sources: Vec<Option<u32>> = Vec::with_capacity(schedule.rows.len());
        let mut live = Vec::with_capacity(CHUNK);
        let mut tails = Vec::with_capacity(CHUNK);
        for (i, (row, &end)) in schedule.rows.iter().zip(&schedule.end).enumerate() {
            sources.push(source(panel, i, row)?);
            if row.start == end {
                continue;
            }
            live.clear();
            tails.clear();
            let before = |&member: &usize| {
                Some(schedule.previous[member] as usize).filter(|&before| before != member)
            };
            for member in std::iter::successors(Some(i), before) {
                if let Some(column) = sources[member] {
                    let member = &schedule.rows[member];
                    live.push(column);
                    tails.push(
                        &self.tails[member.polynomial as usize]
                            [(row.start - member.start) as usize..],
                    );
                }
            }
            panel.update(
                &live,
                &tails,
                &self.matrix.places[row.start as usize..end as usize],
                self.monitor,
            )?;
        }
        Ok(())
    }

    fn new_rows(&self, echelon: Echelon<F>) -> Result<Vec<NewRow<F::Elem>>> {
        let reduced = echelon.reduced(self.monitor)?;
        drop(echelon);
        let work = 16 * reduced.iter().map(|row| row.values.len()).sum::<usize>();
        let mut rows = self.monitor.map_if_large(work, reduced, |row| {
            Ok(self.new_row(Some(row.pivot), &row.columns, row.values))
        })?;
        rows.sort_unstable_by_key(|row| row.lead);
        Ok(rows)
    }

    fn new_row(
        &self,
        lead: Option<u32>,
        columns: &[u32],
        mut values: Vec<F::Elem>,
    ) -> NewRow<F::Elem> {
        let first = values
            .iter()
            .position(|value| !self.field.is_zero(value))
            .unwrap_or(values.len());
        values.drain(..first);
        let mut columns = columns[first..].to_vec();
        if values.contains(&self.field.zero()) {
            let mut entries = values.iter();
            columns.retain(|_| {
                entries
                    .next()
                    .is_some_and(|value| !self.field.is_zero(value))
            });
            values.retain(|value| !self.field.is_zero(value));
        }
        values.shrink_to_fit();
        NewRow {
            lead,
            columns,
            values,
        }
    }
}
