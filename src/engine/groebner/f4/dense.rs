//! Reduces the target rows of a matrix a panel at a time.
//!
//! A panel is filled with some targets, or with random combinations of them. The reducers then pass over it from the
//! highest lead down, which leaves remainders on the free columns. Those are the result, or go into an echelon form.

use super::matrix::{CHUNK, Matrix, Row, Schedule};
use super::store::NewRow;
use super::window::Window;
use crate::engine::linalg::{Echelon, Linear, Panel, Update};
use crate::engine::{Monitor, Result};
use fastrand::Rng;

/// The bytes of a panel that stay in the shared cache. Beyond that, each visit to a column costs five times as much.
const CACHED_BYTES: f64 = 8e6;
/// With fewer columns, a second round costs more than some lanes too many.
const FEW_COLUMNS: usize = 4096;
/// What it costs to drop the zeros of a row, in multiply-adds for each entry.
const COMPACTING_COST: usize = 16;

/// Sifting needs a field of so many bits, where a combination hardly ever vanishes by chance.
const SIFTING_BITS: usize = 28;

/// The reduced echelon form of the targets' remainders.
pub struct NewRows<E> {
    /// By ascending lead.
    pub rows: Vec<NewRow<E>>,
    /// For each target, whether it is one of some that span the same rows.
    pub independent: Vec<bool>,
}

/// A matrix with its coefficients.
pub struct Numeric<'a, F: Linear> {
    pub field: &'a F,
    pub matrix: &'a Matrix,
    /// Those of each stored polynomial.
    pub tails: &'a [Vec<F::Elem>],
    pub monitor: &'a Monitor,
}

/// What fills a panel.
enum Filling<'a> {
    Targets(&'a [Row]),
    Combinations {
        count: usize,
        of: &'a Schedule,
        rng: Rng,
    },
    /// Each lane gets a random combination of a bundle of its own.
    Bundles(&'a [Schedule], Rng),
}

impl<F: Linear> Numeric<'_, F> {
    /// The remainder of each target.
    pub fn remainders(&self, panels: &mut Vec<Panel<F>>) -> Result<Vec<NewRow<F::Elem>>> {
        let free: Vec<u32> = (0..self.matrix.free as u32).collect();
        let threads = self.provide(panels)?;
        let mut remainders = Vec::new();
        for round in self.rounds(&self.matrix.targets, threads) {
            let rows = self.monitor.map(
                panels.iter_mut().zip(round).collect(),
                |(panel, filling)| {
                    let count = self.reduce(panel, filling)?;
                    let columns = panel.nonzero(&free);
                    let rows = panel.gather(count, &columns).into_iter();
                    Ok(rows
                        .map(|row| self.without_zeros(None, &columns, row))
                        .collect::<Vec<_>>())
                },
            )?;
            remainders.extend(rows.into_iter().flatten());
        }
        Ok(remainders)
    }

    /// The reduced echelon form of the remainders.
    pub fn echelon(&self, panels: &mut Vec<Panel<F>>) -> Result<NewRows<F::Elem>> {
        self.echelon_of(&self.matrix.targets, panels)
    }

    /// The same for some of the targets.
    pub fn echelon_of(
        &self,
        targets: &[Row],
        panels: &mut Vec<Panel<F>>,
    ) -> Result<NewRows<F::Elem>> {
        let threads = self.provide(panels)?;
        let mut echelon = Echelon::new(self.field, self.matrix.free);
        let mut independent = Vec::new();
        for round in self.rounds(targets, threads) {
            independent.extend(self.absorb(&mut echelon, panels, round)?);
        }
        Ok(NewRows {
            rows: self.rows_of(echelon)?,
            independent,
        })
    }

    /// The same echelon form, with fewer targets reduced: while few of them give new rows, they are sifted first.
    /// The two ranks only size the panels.
    pub fn sifted_echelon(
        &self,
        panels: &mut Vec<Panel<F>>,
        expected_rank: usize,
        highest_rank: usize,
    ) -> Result<NewRows<F::Elem>> {
        if !self.can_sift() {
            return self.echelon(panels);
        }
        let threads = self.provide(panels)?;
        let tiling = self.field.tiling();
        let targets = &self.matrix.targets;
        let mut echelon = Echelon::new(self.field, self.matrix.free);
        let mut independent = vec![false; targets.len()];
        let mut open: Vec<usize> = (0..targets.len()).collect();
        // The rows that the next round is thought to give, and the most open targets that are worth sifting.
        let mut expected = expected_rank;
        let mut most_to_sift = usize::MAX;
        while !open.is_empty() && echelon.rank() < self.matrix.free {
            let lanes = (2 * expected + 1)
                .next_multiple_of(tiling.step)
                .min(threads * tiling.lanes);
            let is_drying_up = 4 * expected < threads * tiling.lanes;
            if is_drying_up && (2 * lanes..=most_to_sift).contains(&open.len()) {
                most_to_sift = open.len() * 2 / 3;
                let bundles = match echelon.rank() < highest_rank {
                    true => lanes.max(open.len().isqrt().next_multiple_of(tiling.step)),
                    false => tiling.step,
                };
                open = self.sift(&open, bundles, &echelon, &mut panels[..threads])?;
                continue;
            }
            let round: Vec<usize> = open
                .drain(..open.len().min(threads * tiling.lanes))
                .collect();
            let rows: Vec<Row> = round.iter().map(|&target| targets[target]).collect();
            let shares = rows.chunks(tiling.share(rows.len(), threads));
            let rank = echelon.rank();
            let verdicts =
                self.absorb(&mut echelon, panels, shares.map(Filling::Targets).collect())?;
            for (&target, verdict) in round.iter().zip(verdicts) {
                independent[target] = verdict;
            }
            expected = (echelon.rank() - rank).min(highest_rank.saturating_sub(echelon.rank()));
        }
        let rows = self.rows_of(echelon)?;
        Ok(NewRows { rows, independent })
    }

    pub fn can_sift(&self) -> bool {
        self.field.draws_for(SIFTING_BITS) == 1
    }

    /// Cuts targets into about so many bundles, and drops those whose random combination depends on `echelon` and the
    /// bundles before. Such a bundle lies in the span of those, except with probability 1/q.
    fn sift(
        &self,
        open: &[usize],
        bundles: usize,
        echelon: &Echelon<F>,
        panels: &mut [Panel<F>],
    ) -> Result<Vec<usize>> {
        let tiling = self.field.tiling();
        let lanes = tiling.share(bundles, panels.len()).min(tiling.lanes);
        let size = open.len().div_ceil(lanes * panels.len());
        let schedule = |bundle: &[usize]| {
            let rows = bundle.iter().map(|&target| self.matrix.targets[target]);
            self.matrix.schedule(&Vec::from_iter(rows))
        };
        let bundles: Vec<Schedule> = open.chunks(size).map(schedule).collect();
        let fill = |panel: &mut Panel<F>, bundles| {
            let count = self.reduce(panel, Filling::Bundles(bundles, self.monitor.rng()))?;
            echelon.clear_pivots(panel, self.monitor)?;
            Ok(count)
        };
        let mut trial = Echelon::new(self.field, self.matrix.free);
        let independent = trial.absorb_all(panels, bundles.chunks(lanes), fill, self.monitor)?;
        let kept = open
            .chunks(size)
            .zip(independent)
            .filter(|&(_, is_kept)| is_kept);
        Ok(kept.flat_map(|(bundle, _)| bundle).copied().collect())
    }

    /// The same echelon form, from random combinations of the targets: most targets would reduce to zero.
    /// `expected_rank` only sizes the panels and the [`Window`].
    pub fn random_echelon(
        &self,
        panels: &mut Vec<Panel<F>>,
        expected_rank: usize,
    ) -> Result<Vec<NewRow<F::Elem>>> {
        let targets = &self.matrix.targets;
        let tiling = self.field.tiling();
        let enough_misses = self.field.draws_for(Window::certainty_bits(targets.len()));
        let is_small = self.matrix.columns() < FEW_COLUMNS;
        let few = match is_small {
            true => 2 * (enough_misses + tiling.step),
            false => (expected_rank + enough_misses).next_multiple_of(tiling.step),
        };
        if targets.len() <= few {
            return Ok(self.echelon(panels)?.rows);
        }
        let threads = self.provide(panels)?;
        let share_in_cache =
            CACHED_BYTES / Panel::bytes(self.field, tiling.lanes, self.matrix.columns());
        let most_lanes = (tiling.lanes as f64 * share_in_cache.clamp(0.5, 1.0)) as usize;
        let mut echelon = Echelon::new(self.field, self.matrix.free);
        let mut window = Window::new(targets.len(), expected_rank, enough_misses);
        let mut schedule = self.matrix.schedule(&targets[window.range()]);
        while !window.range().is_empty() && echelon.rank() < self.matrix.free {
            let wanted = window.combinations_wanted();
            let count = tiling
                .share(wanted, threads)
                .min(most_lanes.next_multiple_of(tiling.step));
            // A thread that would wait draws too, which often spares a round.
            let busy = threads.min(wanted.div_ceil(count).max(2));
            let draw = |_| Filling::Combinations {
                count,
                of: &schedule,
                rng: self.monitor.rng(),
            };
            let independent = self.absorb(&mut echelon, panels, (0..busy).map(draw).collect())?;
            window.record(&independent);
            if window.advance() {
                schedule = self.matrix.schedule(&targets[window.range()]);
            }
        }
        self.rows_of(echelon)
    }

    /// Provides a panel for each thread that is worth using, and tells how many those are.
    pub fn provide(&self, panels: &mut Vec<Panel<F>>) -> Result<usize> {
        let matrix = self.matrix;
        let tiling = self.field.tiling();
        let lanes = tiling.share(matrix.targets.len(), 1).min(tiling.lanes);
        let entries = matrix
            .reducers
            .entries
            .saturating_add(matrix.targets.len().saturating_mul(matrix.free));
        let threads = self
            .monitor
            .threads_for(entries.saturating_mul(matrix.targets.len().min(lanes)) / 2);
        self.monitor
            .reserve(threads as f64 * Panel::bytes(self.field, lanes, matrix.columns()))?;
        panels.resize_with(panels.len().max(threads), || Panel::new(self.field, 0, 0));
        for panel in panels {
            panel.move_to(self.field);
        }
        Ok(threads)
    }

    /// The targets in order, a panel's worth for each thread at a time.
    fn rounds<'b>(
        &self,
        targets: &'b [Row],
        threads: usize,
    ) -> impl Iterator<Item = Vec<Filling<'b>>> {
        let tiling = self.field.tiling();
        targets.chunks(threads * tiling.lanes).map(move |round| {
            let shares = round.chunks(tiling.share(round.len(), threads));
            shares.map(Filling::Targets).collect()
        })
    }

    /// Reduces one panel for each filling, in parallel, and adds their rows to `echelon` in order.
    fn absorb(
        &self,
        echelon: &mut Echelon<F>,
        panels: &mut [Panel<F>],
        fillings: Vec<Filling>,
    ) -> Result<Vec<bool>> {
        let fill = |panel: &mut Panel<F>, filling| self.reduce(panel, filling);
        echelon.absorb_all(panels, fillings.into_iter(), fill, self.monitor)
    }

    /// Fills the panel, applies all reducers and returns the number of rows.
    fn reduce(&self, panel: &mut Panel<F>, filling: Filling) -> Result<usize> {
        let count = match filling {
            Filling::Targets(rows) => self.fill_with_targets(panel, rows),
            Filling::Combinations { count, of, mut rng } => {
                panel.reset(count, self.matrix.columns() + CHUNK);
                self.add_combinations(panel, of, |panel, column| {
                    panel.randomise(column, &mut rng)
                })?;
                count
            }
            Filling::Bundles(bundles, mut rng) => {
                panel.reset(bundles.len(), self.matrix.columns() + CHUNK);
                for (lane, bundle) in bundles.iter().enumerate() {
                    self.add_combinations(panel, bundle, |panel, column| {
                        panel.clear(column);
                        panel.set(lane, column, &self.field.random(&mut rng));
                        panel.settle(column)
                    })?;
                }
                bundles.len()
            }
        };
        // At its turn, a reducer's lead holds the multiple of it that each lane is to lose.
        self.subtract(panel, &self.matrix.reducers, |panel, _, reducer| {
            Ok(reducer.lead.filter(|&lead| panel.settle(lead)))
        })?;
        Ok(count)
    }

    fn fill_with_targets(&self, panel: &mut Panel<F>, targets: &[Row]) -> usize {
        panel.reset(targets.len(), self.matrix.columns());
        for (lane, target) in targets.iter().enumerate() {
            if let Some(lead) = target.lead {
                panel.set(lane, lead, &self.field.one());
            }
            panel.scatter(
                lane,
                self.matrix.tail_columns(target),
                &self.tails[target.polynomial as usize],
            );
        }
        targets.len()
    }

    /// `draw` fills a column with a target's factor for each lane, and tells whether any is not zero. It gets one of
    /// a few spare columns, which stays untouched until the target's chunk has been subtracted.
    fn add_combinations(
        &self,
        panel: &mut Panel<F>,
        of: &Schedule,
        mut draw: impl FnMut(&mut Panel<F>, u32) -> bool,
    ) -> Result<()> {
        let first_spare = self.matrix.columns();
        let one = [self.field.one()];
        self.subtract(panel, of, |panel, position, target| {
            let factors = (first_spare + position % CHUNK) as u32;
            if !draw(panel, factors) {
                return Ok(None);
            }
            let on_lead = Update {
                sources: &[factors],
                rows: &[&one],
                targets: target.lead.as_slice(),
            };
            panel.update(on_lead, self.monitor)?;
            Ok(Some(factors))
        })
    }

    /// Subtracts each row's tail, times the column that `factors_of` names at that row's turn, if it names one.
    fn subtract(
        &self,
        panel: &mut Panel<F>,
        schedule: &Schedule,
        mut factors_of: impl FnMut(&mut Panel<F>, usize, &Row) -> Result<Option<u32>>,
    ) -> Result<()> {
        let mut factors: Vec<Option<u32>> = Vec::with_capacity(schedule.rows.len());
        let mut sources = Vec::with_capacity(CHUNK);
        let mut tails = Vec::with_capacity(CHUNK);
        for (position, row) in schedule.rows.iter().enumerate() {
            factors.push(factors_of(panel, position, row)?);
            let targets = &self.matrix.places[schedule.stretch(position)];
            if targets.is_empty() {
                continue;
            }
            sources.clear();
            tails.clear();
            for member in schedule.chunk_up_to(position) {
                if let Some(column) = factors[member] {
                    let member = &schedule.rows[member];
                    let already_subtracted = (row.start - member.start) as usize;
                    sources.push(column);
                    tails.push(&self.tails[member.polynomial as usize][already_subtracted..]);
                }
            }
            panel.update(
                Update {
                    sources: &sources,
                    rows: &tails,
                    targets,
                },
                self.monitor,
            )?;
        }
        Ok(())
    }

    /// The reduced rows, by ascending lead.
    fn rows_of(&self, echelon: Echelon<F>) -> Result<Vec<NewRow<F::Elem>>> {
        let reduced = echelon.reduced(self.monitor)?;
        drop(echelon);
        let entries: usize = reduced.iter().map(|row| row.values.len()).sum();
        let mut rows = self
            .monitor
            .map_if_large(COMPACTING_COST * entries, reduced, |row| {
                Ok(self.without_zeros(Some(row.pivot), &row.columns, row.values))
            })?;
        rows.sort_unstable_by_key(|row| row.lead);
        Ok(rows)
    }

    fn without_zeros(
        &self,
        lead: Option<u32>,
        columns: &[u32],
        mut values: Vec<F::Elem>,
    ) -> NewRow<F::Elem> {
        let is_nonzero = |value: &F::Elem| !self.field.is_zero(value);
        let first = values.iter().position(is_nonzero).unwrap_or(values.len());
        values.drain(..first);
        let mut columns = columns[first..].to_vec();
        if values.contains(&self.field.zero()) {
            // Without a branch, which over a small field would be mispredicted half the time.
            let mut kept = 0;
            for position in 0..values.len() {
                let keeps = is_nonzero(&values[position]);
                values.swap(kept, position);
                columns[kept] = columns[position];
                kept += usize::from(keeps);
            }
            values.truncate(kept);
            columns.truncate(kept);
        }
        values.shrink_to_fit();
        NewRow {
            lead,
            columns,
            values,
        }
    }
}
