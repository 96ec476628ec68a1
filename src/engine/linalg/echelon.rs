//! Gaussian elimination that takes its rows a panel at a time.
//!
//! The independent rows of each panel become a block, reduced among themselves and stored only on the free columns
//! that they reach. Reducing a later panel by a block is then one call of the matrix kernel. A row's pivot is its
//! first nonzero column, and a row is dependent exactly if it lies in the span of those given before it.

use super::batch::Elimination;
use super::{Linear, Panel};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// Each column is either a pivot or free, and each block is zero on the pivots of the blocks before it.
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
        Echelon {
            field: field.clone(),
            width,
            blocks: Vec::new(),
            free: (0..width as u32).collect(),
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

    /// The columns without a pivot, ascending.
    pub fn free_columns(&self) -> &[u32] {
        &self.free
    }

    /// Each stored row: its pivot, where it is 1, and its entries on some other columns.
    pub fn rows(&self) -> impl Iterator<Item = (u32, &[u32], &[F::Elem])> {
        self.blocks.iter().flat_map(|block| {
            let rows = self.pivots_of(block).iter().zip(&block.rows);
            rows.map(|(&pivot, row)| (pivot, &block.columns[..], &row[..block.columns.len()]))
        })
    }

    fn pivots_of(&self, block: &Block<F::Elem>) -> &[u32] {
        &self.pivots[block.start..][..block.rows.len()]
    }

    /// Reduces the first columns of `panel` by the blocks from `first_block` on.
    fn reduce(&self, panel: &mut Panel<F>, first_block: usize, monitor: &Monitor) -> Result<()> {
        for block in &self.blocks[first_block..] {
            let rows = block.rows.iter().map(Vec::as_slice);
            panel.eliminate(self.pivots_of(block), rows, &block.columns, monitor)?;
        }
        Ok(())
    }

    /// Subtracts from the rows of a panel what makes them zero at every pivot.
    pub fn clear_pivots(&self, panel: &mut Panel<F>, monitor: &Monitor) -> Result<()> {
        self.reduce(panel, 0, monitor)?;
        for &pivot in &self.pivots {
            panel.clear(pivot);
        }
        Ok(())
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
        let elimination = Elimination {
            field: &self.field,
            width: columns.len(),
            keeps_history: self.keeps_history,
            monitor,
        };
        let batch = elimination.run(given)?;
        self.push_block(columns, batch.rows, batch.leads);
        Ok(batch.independent)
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
        let place_among_free =
            |&lead: &usize| self.free.partition_point(|&free| free < columns[lead]);
        let taken: Vec<usize> = leads.iter().map(place_among_free).collect();
        remove_positions(&mut self.free, &taken);
        remove_positions(&mut columns, &leads);
        for row in &mut rows {
            remove_positions(row, &leads);
        }
        self.blocks.push(Block {
            start,
            columns,
            rows,
        });
        debug_assert_eq!(self.free.len() + self.pivots.len(), self.width);
    }

    /// Fills and reduces a panel for each of `contents` in parallel, then adds their rows in order and tells which
    /// were independent. `fill` returns its number of rows, and may use columns beyond the width.
    pub fn absorb_all<T: Send>(
        &mut self,
        panels: &mut [Panel<F>],
        contents: impl Iterator<Item = T>,
        fill: impl Fn(&mut Panel<F>, T) -> Result<usize> + Sync,
        monitor: &Monitor,
    ) -> Result<Vec<bool>> {
        let known_blocks = self.blocks.len();
        let counts = monitor.map(
            panels.iter_mut().zip(contents).collect(),
            |(panel, content)| {
                let count = fill(panel, content)?;
                self.reduce(panel, 0, monitor)?;
                Ok(count)
            },
        )?;
        let mut independent = Vec::new();
        for (panel, count) in panels.iter_mut().zip(counts) {
            self.reduce(panel, known_blocks, monitor)?;
            independent.extend(self.absorb(panel, count, monitor)?);
        }
        Ok(independent)
    }

    /// Adds rows, and tells which were independent of all before them.
    pub fn insert(
        &mut self,
        rows: &[impl AsRef<[F::Elem]>],
        monitor: &Monitor,
    ) -> Result<Vec<bool>> {
        self.insert_slices(&rows.iter().map(AsRef::as_ref).collect::<Vec<_>>(), monitor)
    }

    fn insert_slices(&mut self, rows: &[&[F::Elem]], monitor: &Monitor) -> Result<Vec<bool>> {
        let tiling = self.field.tiling();
        let width = self.width;
        let highest_rank = (self.rank() + rows.len()).min(width);
        monitor.reserve(highest_rank as f64 * width as f64 * size_of::<F::Elem>() as f64)?;
        let threads = monitor.threads_for(
            tiling
                .lanes
                .saturating_mul(highest_rank)
                .saturating_mul(width),
        );
        let mut panels: Vec<_> = (0..threads)
            .map(|_| Panel::new(&self.field, 0, 0))
            .collect();
        let mut independent = Vec::with_capacity(rows.len());
        for round in rows.chunks(threads * tiling.lanes) {
            if self.free.is_empty() {
                break;
            }
            let fill = |panel: &mut Panel<F>, rows: &[&[F::Elem]]| {
                panel.reset(rows.len(), width);
                panel.load(rows);
                Ok(rows.len())
            };
            let shares = round.chunks(tiling.share(round.len(), threads));
            independent.extend(self.absorb_all(&mut panels, shares, fill, monitor)?);
        }
        independent.resize(rows.len(), false);
        Ok(independent)
    }

    /// Takes back the last independent row, which was inserted on its own.
    pub fn undo(&mut self) {
        let block = self.blocks.pop();
        debug_assert!(block.is_some_and(|block| block.rows.len() == 1));
        if let Some(pivot) = self.pivots.pop() {
            let place = self.free.partition_point(|&free| free < pivot);
            self.free.insert(place, pivot);
        }
    }

    /// About the multiply-adds that reduce so many rows.
    fn work_for(&self, rows: usize) -> usize {
        rows.saturating_mul(self.width).saturating_mul(self.rank())
    }

    /// The rows, less what makes them zero at every pivot.
    pub fn remainders(
        &self,
        mut rows: Vec<Vec<F::Elem>>,
        monitor: &Monitor,
    ) -> Result<Vec<Vec<F::Elem>>> {
        let tiling = self.field.tiling();
        let share = tiling.share(rows.len(), monitor.threads_for(self.work_for(rows.len())));
        let all_columns: Vec<u32> = (0..self.width as u32).collect();
        monitor.map(rows.chunks_mut(share).collect(), |share| {
            let mut panel = Panel::new(&self.field, 0, 0);
            for rows in share.chunks_mut(tiling.lanes) {
                panel.reset(rows.len(), self.width);
                panel.load(rows);
                self.clear_pivots(&mut panel, monitor)?;
                rows.swap_with_slice(&mut panel.gather(rows.len(), &all_columns));
            }
            Ok(())
        })?;
        Ok(rows)
    }

    /// The coordinates of rows that lie in the span, with respect to the independent rows as they were given.
    pub fn express(
        &self,
        rows: &[impl AsRef<[F::Elem]>],
        monitor: &Monitor,
    ) -> Result<Vec<Vec<F::Elem>>> {
        self.express_slices(&rows.iter().map(AsRef::as_ref).collect::<Vec<_>>(), monitor)
    }

    fn express_slices(&self, rows: &[&[F::Elem]], monitor: &Monitor) -> Result<Vec<Vec<F::Elem>>> {
        assert!(self.keeps_history);
        let columns = self.width + self.rank();
        let results: Vec<u32> = (self.width as u32..columns as u32).collect();
        let shares = rows.chunks(self.field.tiling().lanes).collect();
        let coordinates = monitor.map_if_large(self.work_for(rows.len()), shares, |rows| {
            let mut panel = Panel::new(&self.field, rows.len(), columns);
            panel.load(rows);
            self.reduce(&mut panel, 0, monitor)?;
            // The pivot columns now hold the coordinates on the stored rows; each block's history undoes its step.
            for block in self.blocks.iter().rev() {
                let own_results = &results[block.start..][..block.rows.len()];
                let targets = [&self.pivots[..block.start], own_results].concat();
                let histories = block.rows.iter().map(|row| &row[block.columns.len()..]);
                panel.eliminate(self.pivots_of(block), histories, &targets, monitor)?;
            }
            Ok(panel.gather(rows.len(), &results))
        })?;
        Ok(coordinates.into_iter().flatten().collect())
    }

    /// Reduces each block by the later ones. The rows keep the order in which they were given.
    pub fn reduced(&self, monitor: &Monitor) -> Result<Vec<ReducedRow<F::Elem>>> {
        let entries: usize = self
            .blocks
            .iter()
            .map(|block| block.rows.len() * block.columns.len())
            .sum();
        let threads = monitor.threads_for(self.rank().saturating_mul(entries) / 2);
        // The threads take the blocks in turn, as the earlier ones are more work.
        let shares = monitor.map((0..threads).collect(), |first| {
            let mut panel = Panel::new(&self.field, 0, 0);
            let own = (first..self.blocks.len()).step_by(threads);
            own.map(|number| self.reduced_block(number, &mut panel, monitor))
                .collect::<Result<Vec<_>>>()
        })?;
        let mut shares: Vec<_> = shares.into_iter().map(Vec::into_iter).collect();
        let blocks = (0..self.blocks.len()).filter_map(|number| shares[number % threads].next());
        Ok(blocks.flatten().collect())
    }

    fn reduced_block(
        &self,
        number: usize,
        panel: &mut Panel<F>,
        monitor: &Monitor,
    ) -> Result<Vec<ReducedRow<F::Elem>>> {
        let block = &self.blocks[number];
        let columns: Arc<[u32]>;
        let rows;
        if self.free.is_empty() {
            columns = Arc::default();
            rows = vec![Vec::new(); block.rows.len()];
        } else if number + 1 == self.blocks.len() {
            columns = block.columns[..].into();
            rows = block
                .rows
                .iter()
                .map(|row| row[..columns.len()].to_vec())
                .collect();
        } else {
            panel.reset(block.rows.len(), self.width);
            panel.load_at(&block.columns, &block.rows);
            self.reduce(panel, number + 1, monitor)?;
            columns = panel.nonzero(&self.free).into();
            rows = panel.gather(block.rows.len(), &columns);
        }
        let row = |(&pivot, values)| ReducedRow {
            pivot,
            columns: columns.clone(),
            values,
        };
        Ok(self.pivots_of(block).iter().zip(rows).map(row).collect())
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
