//! Independent tables from the fibre of a decomposable model.
//!
//! The table grows a facet at a time. At each level of the separator, the axes so far and the new ones are independent,
//! so they form a two-way table with known margins, which is drawn cell by cell [Patefield 1981].

use super::fibre::{Fibre, Link};
use super::judge::Judge;
use super::line::{hypergeometric, successes};
use super::{Estimate, Stream, run_streams};
use crate::engine::statistics::margins::levels;
use crate::engine::{Monitor, Result};
use fastrand::Rng;
use itertools::Itertools;

/// A two-way table whose row sums were drawn before.
struct Block {
    /// Positions among the counts drawn so far.
    rows: Vec<usize>,
    column_sums: Vec<i64>,
}

/// A draw appends the entries of each block, row by row, to a list that begins with the total.
struct Plan {
    total: i64,
    blocks: Vec<Block>,
    /// Each of the last counts, with the cells that share it evenly since they differ only on axes in no facet.
    shares: Vec<(usize, Vec<usize>)>,
}

impl Plan {
    fn new(fibre: &Fibre, links: &[Link]) -> Self {
        // For each cell, the position of the latest count that includes it.
        let mut position = vec![0; fibre.observed.len()];
        let mut length = 1;
        let mut blocks = Vec::new();
        for link in links {
            let block_of = levels(fibre.shape, &link.separator);
            let column_of = levels(fibre.shape, &link.facet);
            let sums = fibre.sums_by_cell(&link.facet);
            let groups = fibre
                .support
                .iter()
                .copied()
                .into_group_map_by(|&cell| block_of[cell]);
            for cells in groups.into_values().sorted() {
                let rows = cells
                    .iter()
                    .map(|&cell| position[cell])
                    .sorted()
                    .dedup()
                    .collect_vec();
                let columns = cells
                    .iter()
                    .map(|&cell| (column_of[cell], sums[cell]))
                    .sorted()
                    .dedup();
                let (columns, column_sums): (Vec<usize>, Vec<i64>) = columns.unzip();
                for cell in cells {
                    let row = rows.partition_point(|&row| row < position[cell]);
                    let column = columns.partition_point(|&column| column < column_of[cell]);
                    position[cell] = length + row * columns.len() + column;
                }
                length += rows.len() * columns.len();
                blocks.push(Block { rows, column_sums });
            }
        }
        let shares = fibre
            .support
            .iter()
            .copied()
            .into_group_map_by(|&cell| position[cell]);
        Plan {
            total: fibre.observed.iter().sum(),
            blocks,
            shares: shares.into_iter().sorted().collect(),
        }
    }

    /// Overwrites the support of `table`.
    fn draw(&self, table: &mut [i64], rng: &mut Rng) {
        let mut counts = Vec::with_capacity(2 * table.len());
        counts.push(self.total);
        let mut columns = Vec::new();
        for block in &self.blocks {
            columns.clone_from(&block.column_sums);
            for &row in &block.rows {
                let mut unplaced = counts[row];
                let mut to_the_right: i64 = columns.iter().sum();
                for column in &mut columns {
                    to_the_right -= *column;
                    let count = if unplaced == 0 {
                        0
                    } else {
                        hypergeometric(*column, to_the_right, unplaced, rng)
                    };
                    counts.push(count);
                    *column -= count;
                    unplaced -= count;
                }
            }
        }
        for (position, cells) in &self.shares {
            let mut unplaced = counts[*position];
            for (others, &cell) in cells.iter().enumerate().rev() {
                table[cell] = if others == 0 {
                    unplaced
                } else {
                    successes(unplaced, 1.0 / others as f64, rng)
                };
                unplaced -= table[cell];
            }
        }
    }
}

pub fn estimate(
    fibre: &Fibre,
    links: &[Link],
    judge: &Judge,
    streams: Vec<Stream>,
    monitor: &Monitor,
) -> Result<Estimate> {
    let plan = Plan::new(fibre, links);
    let samples = streams.iter().map(|stream| stream.samples).sum();
    let hits = run_streams(streams, monitor, |mut stream| {
        let mut table = vec![0; fibre.observed.len()];
        let mut hits = 0;
        for _ in 0..stream.samples {
            monitor.check()?;
            plan.draw(&mut table, &mut stream.rng);
            hits += usize::from(judge.is_extreme(&table, judge.table_score(&table))?);
        }
        Ok(hits)
    })?;
    Ok(Estimate::binomial(hits.iter().sum(), samples))
}
