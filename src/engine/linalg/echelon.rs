//! Gaussian elimination that takes its rows a panel at a time.
//!
//! The independent rows of each panel become a block, reduced among themselves and stored only on the free columns
//! that they reach. Reducing a later panel by a block is then one call of the matrix kernel. A row's pivot is its
//! first nonzero column, and a row is dependent exactly if it lies in the span of those given before it.

use super::batch::Batch;
use super::{Linear, MAX_LANES, Panel};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

pub struct Echelon<F: Linear> {
    field: F,
    width: usize,
    blocks: Vec<Block<F::Elem>>,
    /// The columns without a pivot, ascending.
    free: Vec<u32>,
    /// The pivot of each independent row, in the order given.
    pivots: Vec<u32>,
    keeps_history: bool,
}

struct Block<E> {
    /// How many independent rows came before.
    start: usize,
    columns: Vec<u32>,
    /// Each row's entries on `columns`. With history there follow the multiples of the earlier blocks' rows that
    /// were subtracted from it, and the negated multiples of this block's given rows that it is made of.
    rows: Vec<Vec<E>>,
}

/// A row of a reduced echelon form: 1 at `pivot`, `values` on some of the columns without a pivot, and else zero.
pub struct ReducedRow<E> {
    pub pivot: u32,
    pub columns: Arc<[u32]>,
    pub values: Vec<E>,
}

impl<F: Linear> Echelon<F> {
    pub fn new(field: &F, width: usize) -> Self {
        let free = (0..width as u32).collect();
        Echelon {
            field: field.clone(),
            width,
            blocks: Vec::new(),
            free,
            pivots: Vec::new(),
            keeps_history: false,
        }
    }

    /// An echelon form that can also [`express`](Self::express) dependent rows.
    pub fn with_history(field: &F, width: usize) -> Self {
        Echelon {
            keeps_history: true,
            ..Self::new(field, width)
        }
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The pivot of each independent row, in the order given.
    pub fn pivots(&self) -> &[u32] {
        &self.pivots
    }

    /// Each stored row: its pivot, where it is 1, and its entries on some other columns.
    pub fn rows(&self) -> impl Iterator<Item = (u32, &[u32], &[F::Elem])> {
        let rows = self
            .blocks
            .iter()
            .flat_map(|block| block.rows.iter().map(move |row| (&block.columns[..], row)));
        self.pivots
            .iter()
            .zip(rows)
            .map(|(&pivot, (columns, row))| (pivot, columns, &row[..columns.len()]))
    }

    /// Reduces the first columns of `panel` by the blocks from `first_block` on; returns the next block's number.
    fn reduce(&self, panel: &mut Panel<F>, first_block: usize, monitor: &Monitor) -> Result<usize> {
        for block in &self.blocks[first_block..] {
            let pivots = self.pivots[block.start..].iter().copied();
            panel.eliminate(
                pivots.zip(block.rows.iter().map(Vec::as_slice)),
                &block.columns,
                monitor,
            )?;
        }
        Ok(self.blocks.len())
    }

    /// Adds the first `count` rows of a panel that is reduced by every block, and tells which were independent.
    fn absorb(
        &mut self,
        panel: &mut Panel<F>,
        count: usize,
        monitor: &Monitor,
    ) -> Result<Vec<bool>> {
        let columns = panel.nonzero(&self.free);
        if columns.is_empty() {
            return Ok(vec![false; count]);
        }
        let history = if self.keeps_history {
            &self.pivots[..]
        } else {
            &[]
        };
        let given = panel.gather(count, &[&columns, history].concat());
        let reduced = Batch::new(
            &self.field,
            given,
            columns.len(),
            self.keeps_history,
            monitor,
        )?;
        self.push_block(columns, reduced.rows, reduced.leads);
        Ok(reduced.independent)
    }

    /// `leads` are positions in `columns`.
    fn push_block(
        &mut self,
        mut columns: Vec<u32>,
        mut rows: Vec<Vec<F::Elem>>,
        mut leads: Vec<usize>,
    ) {
        let start = self.rank();
        self.pivots.extend(leads.iter().map(|&lead| columns[lead]));
        leads.sort_unstable();
        let taken: Vec<usize> = leads
            .iter()
            .map(|&lead| self.free.partition_point(|&c| c < columns[lead]))
            .collect();
        remove_positions(&mut self.free, &taken);
        remove_positions(&mut columns, &leads);
        rows.iter_mut()
            .for_each(|row| remove_positions(row, &leads));
        self.blocks.push(Block {
            start,
            columns,
            rows,
        });
    }

    /// Fills and reduces panels in parallel, then adds their rows in order and tells which were independent. `fill`
    /// returns its number of rows, and may use columns beyond the width.
    pub fn absorb_all<T: Send>(
        &mut self,
        monitor: &Monitor,
        loads: Vec<(&mut Panel<F>, T)>,
        fill: impl Fn(&mut Panel<F>, T) -> Result<usize> + Sync,
    ) -> Result<Vec<bool>> {
        let reduced = monitor.map(loads, |(panel, load)| {
            Ok((fill(panel, load)?, self.reduce(panel, 0, monitor)?, panel))
        })?;
        let mut independent = Vec::new();
        for (count, next_block, panel) in reduced {
            self.reduce(panel, next_block, monitor)?;
            independent.extend(self.absorb(panel, count, monitor)?);
        }
        Ok(independent)
    }

    /// Adds rows, and tells which were independent of all before them.
    pub fn insert(
        &mut self,
        rows: &[impl AsRef<[F::Elem]> + Sync],
        monitor: &Monitor,
    ) -> Result<Vec<bool>> {
        let most = (self.rank() + rows.len()).min(self.width);
        monitor.reserve(most as f64 * self.width as f64 * size_of::<F::Elem>() as f64)?;
        let threads = monitor.threads_for(MAX_LANES * most * self.width);
        let mut panels: Vec<_> = (0..threads)
            .map(|_| Panel::new(&self.field, 0, 0))
            .collect();
        let mut independent = Vec::with_capacity(rows.len());
        let width = self.width;
        for round in rows.chunks(threads * MAX_LANES) {
            if self.free.is_empty() {
                break;
            }
            let share = round.len().div_ceil(threads).next_multiple_of(F::LANE_STEP);
            independent.extend(self.absorb_all(
                monitor,
                panels.iter_mut().zip(round.chunks(share)).collect(),
                |panel, rows| {
                    panel.reset(rows.len(), width);
                    panel.load(rows);
                    Ok(rows.len())
                },
            )?);
        }
        independent.resize(rows.len(), false);
        Ok(independent)
    }

    /// The rows, less what makes them zero at every pivot.
    pub fn remainders(
        &self,
        mut rows: Vec<Vec<F::Elem>>,
        monitor: &Monitor,
    ) -> Result<Vec<Vec<F::Elem>>> {
        let threads = monitor.threads_for(rows.len() * self.width * self.rank());
        let (all, share): (Vec<u32>, _) = (
            (0..self.width as u32).collect(),
            rows.len().div_ceil(threads).max(1),
        );
        monitor.map(
            rows.chunks_mut(share.next_multiple_of(F::LANE_STEP))
                .collect(),
            |share| {
                let mut panel = Panel::new(&self.field, 0, 0);
                for rows in share.chunks_mut(MAX_LANES) {
                    panel.reset(rows.len(), self.width);
                    panel.load(rows);
                    self.reduce(&mut panel, 0, monitor)?;
                    self.pivots.iter().for_each(|&pivot| panel.clear(pivot));
                    rows.swap_with_slice(&mut panel.gather(rows.len(), &all));
                }
                Ok(())
            },
        )?;
        Ok(rows)
    }

    /// The coordinates of rows that lie in the span, with respect to the independent rows as they were given.
    pub fn express(
        &self,
        rows: &[impl AsRef<[F::Elem]> + Sync],
        monitor: &Monitor,
    ) -> Result<Vec<Vec<F::Elem>>> {
        assert!(self.keeps_history);
        let width = self.width as u32;
        let rank = self.rank() as u32;
        let results: Vec<u32> = (width..width + rank).collect();
        let work = rows.len() * self.width * self.rank();
        let panels = monitor.map_if_large(work, rows.chunks(MAX_LANES).collect(), |rows| {
            let mut panel = Panel::new(&self.field, rows.len(), self.width + self.rank());
            panel.load(rows);
            self.reduce(&mut panel, 0, monitor)?;
            // The pivot columns now hold the coordinates on the stored rows; each block's history undoes its step.
            for block in self.blocks.iter().rev() {
                let targets = [
                    &self.pivots[..block.start],
                    &results[block.start..][..block.rows.len()],
                ]
                .concat();
                let histories = block.rows.iter().map(|row| &row[block.columns.len()..]);
                panel.eliminate(
                    self.pivots[block.start..].iter().copied().zip(histories),
                    &targets,
                    monitor,
                )?;
            }
            Ok(panel.gather(rows.len(), &results))
        })?;
        Ok(panels.into_iter().flatten().collect())
    }

    /// The columns without a pivot, ascending.
    pub fn free_columns(&self) -> &[u32] {
        &self.free
    }

    /// Reduces each block by the later ones. The rows keep the order in which they were given.
    pub fn reduced(&self, monitor: &Monitor) -> Result<Vec<ReducedRow<F::Elem>>> {
        let entries: usize = self
            .blocks
            .iter()
            .map(|block| block.rows.len() * block.columns.len())
            .sum();
        let threads = monitor.threads_for(self.rank() * entries / 2);
        let shares = monitor.map((0..threads).collect(), |first| {
            let mut panel = Panel::new(&self.field, 0, 0);
            let own = (first..self.blocks.len()).step_by(threads);
            own.map(|number| self.reduced_block(number, &mut panel, monitor))
                .collect::<Result<Vec<_>>>()
        })?;
        let mut shares: Vec<_> = shares.into_iter().map(Vec::into_iter).collect();
        Ok((0..self.blocks.len())
            .filter_map(|number| shares[number % threads].next())
            .flatten()
            .collect())
    }

    fn reduced_block(
        &self,
        number: usize,
        panel: &mut Panel<F>,
        monitor: &Monitor,
    ) -> Result<Vec<ReducedRow<F::Elem>>> {
        let block = &self.blocks[number];
        let (columns, rows): (Arc<[u32]>, _) = if self.free.is_empty() {
            (Arc::default(), vec![Vec::new(); block.rows.len()])
        } else if number + 1 == self.blocks.len() {
            (
                block.columns[..].into(),
                block
                    .rows
                    .iter()
                    .map(|row| row[..block.columns.len()].to_vec())
                    .collect(),
            )
        } else {
            panel.reset(block.rows.len(), self.width);
            panel.load_at(block.columns.iter().copied(), &block.rows);
            self.reduce(panel, number + 1, monitor)?;
            let columns = panel.nonzero(&self.free);
            (columns[..].into(), panel.gather(block.rows.len(), &columns))
        };
        let row = |(&pivot, values)| ReducedRow {
            pivot,
            columns: columns.clone(),
            values,
        };
        Ok(self.pivots[block.start..]
            .iter()
            .zip(rows)
            .map(row)
            .collect())
    }
}

/// Removes the entries at ascending `positions`.
fn remove_positions<T: Clone>(list: &mut Vec<T>, positions: &[usize]) {
    let mut kept = Vec::with_capacity(list.len() - positions.len());
    let mut from = 0;
    for &position in positions.iter().chain(&[list.len()]) {
        kept.extend_from_slice(&list[from..position]);
        from = position + 1;
    }
    *list = kept;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::{Field, Zp};

    #[test]
    fn rows_are_rebuilt_from_the_reduced_form_and_from_their_coordinates() {
        let mut rng = fastrand::Rng::with_seed(3);
        for (p, width, rank, count) in [
            (2, 40, 25, 70),
            (3, 5, 5, 90),
            (65521, 150, 99, 130),
            (2147483647, 260, 200, 230),
        ] {
            let field = Zp::new(p);
            let monitor = Monitor::new(Some(2), None, Some(1));
            let mut draw = |length| {
                (0..length)
                    .map(|_| field.random(&mut rng))
                    .collect::<Vec<_>>()
            };
            let span: Vec<_> = (0..rank).map(|_| draw(width)).collect();
            let mix = |factors: &[i32], rows: &[Vec<i32>], width| {
                field.combination(width, factors.iter().zip(rows.iter().map(Vec::as_slice)))
            };
            let rows: Vec<_> = (0..count)
                .map(|i| mix(&draw(rank.min(i * 7 / 8 + 1)), &span, width))
                .collect();

            let mut echelon = Echelon::with_history(&field, width);
            let independent = echelon.insert(&rows, &monitor).unwrap();
            let basis: Vec<_> = rows
                .iter()
                .zip(&independent)
                .filter(|row| *row.1)
                .map(|row| row.0.clone())
                .collect();
            assert!(basis.len() <= rank);
            for (row, coordinates) in rows.iter().zip(echelon.express(&rows, &monitor).unwrap()) {
                assert_eq!(&mix(&coordinates, &basis, width), row);
            }
            let reduced = echelon.reduced(&monitor).unwrap();
            for row in &rows {
                let mut rebuilt = vec![0; width];
                for (own, factor) in reduced.iter().map(|own| (own, row[own.pivot as usize])) {
                    for (&column, value) in own
                        .columns
                        .iter()
                        .zip(&own.values)
                        .chain([(&own.pivot, &1)])
                    {
                        rebuilt[column as usize] =
                            field.mul_add(&rebuilt[column as usize], &factor, value);
                    }
                }
                assert_eq!(&rebuilt, row);
            }
        }
    }
}
