//! The lattice that finds which lifted factors belong together [van Hoeij 2002].

use super::lattice;
use crate::engine::{Monitor, Result};

/// How many bits of a coefficient go into one column of the lattice.
pub const WINDOW: usize = 30;

/// A lattice that holds a short vector for each true factor: its 0–1 vector, scaled, then one entry per feed.
pub struct Knapsack {
    factors: usize,
    scale: i64,
    rows: Vec<Vec<i64>>,
    /// A bound on the squared length of those vectors.
    bound: u64,
}

impl Knapsack {
    pub fn new(factors: usize) -> Self {
        let scale = factors.isqrt() as i64 + 1;
        let row = |i| (0..factors).map(|j| scale * i64::from(i == j)).collect();
        Knapsack {
            factors,
            scale,
            rows: (0..factors).map(row).collect(),
            bound: (scale * scale) as u64 * factors as u64,
        }
    }

    /// Adds the knowledge that over a true factor these rounded `digits` sum to nearly zero, modulo 2^`WINDOW`.
    pub fn feed(&mut self, digits: &[i64], monitor: &Monitor) -> Result<()> {
        let slack = self.factors as i64 / 2 + 2;
        let centred_sum = |row: &Vec<i64>| {
            let products = row
                .iter()
                .zip(digits)
                .map(|(entry, &digit)| (entry / self.scale).wrapping_mul(digit));
            products.fold(0, i64::wrapping_add) << (64 - WINDOW) >> (64 - WINDOW)
        };
        let entries: Vec<i64> = self.rows.iter().map(centred_sum).collect();
        // A column that is this small already would tell nothing.
        if entries.iter().all(|entry| entry.abs() < slack << 8) {
            return Ok(());
        }
        let mut wrap = vec![0; self.rows[0].len()];
        wrap.push(1 << WINDOW);
        for (row, entry) in self.rows.iter_mut().zip(entries) {
            row.push(entry);
        }
        self.rows.insert(0, wrap);
        self.bound += (slack * slack) as u64;
        lattice::reduce_and_prune(&mut self.rows, self.bound, monitor)
    }

    /// The factors that no vector tells apart. Each true factor is a union of such groups, so if every group gives
    /// a factor, those are irreducible.
    pub fn partition(&self) -> Option<Vec<Vec<usize>>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for i in 0..self.factors {
            let is_alike =
                |group: &&mut Vec<usize>| self.rows.iter().all(|row| row[group[0]] == row[i]);
            match groups.iter_mut().find(is_alike) {
                Some(group) => group.push(i),
                None => groups.push(vec![i]),
            }
        }
        (groups.len() <= self.rows.len()).then_some(groups)
    }
}
