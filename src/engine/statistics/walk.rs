//! The exact conditional test of a contingency table, estimated by a Metropolis walk (Diaconis and Sturmfels).

use crate::engine::arith::Int;
use crate::engine::{Monitor, Result};

/// The chain is cut into this many stretches, whose spread gives the standard error however correlated its steps are.
const BATCHES: usize = 32;
/// Statistics this close, relative to their size, may be equal but for rounding.
const TIE: f64 = 1e-9;
const FITTING_ROUNDS: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
pub enum Statistic {
    /// Fisher's: a less probable table is more extreme.
    Probability,
    Pearson,
    Deviance,
}

pub struct Walk<'a> {
    pub table: &'a [u32],
    /// The cells that each margin sums.
    pub margins: &'a [Vec<usize>],
    pub moves: &'a [Vec<i32>],
    pub statistic: Statistic,
}

impl Walk<'_> {
    /// How many of `steps` tables, after a burn-in of a tenth as many, were at least as extreme as the given one,
    /// and the standard error of that share.
    pub fn run(
        &self,
        steps: usize,
        rng: &mut fastrand::Rng,
        monitor: &Monitor,
    ) -> Result<(usize, f64)> {
        let total: u64 = self.table.iter().map(|&count| u64::from(count)).sum();
        monitor.admit(total as f64, "observations", 8.0)?;
        let mut log_factorials = vec![0.0];
        (1..=total as usize)
            .for_each(|k| log_factorials.push(log_factorials[k - 1] + (k as f64).ln()));
        let expected = self.fitted(monitor)?;
        let mut table = self
            .table
            .iter()
            .map(|&count| i64::from(count))
            .collect::<Vec<_>>();
        let term = |(&count, &mean): (&i64, &f64)| match self.statistic {
            Statistic::Probability => log_factorials[count as usize],
            Statistic::Pearson if mean > 0.0 => (count as f64 - mean).powi(2) / mean,
            Statistic::Deviance if count > 0 => 2.0 * count as f64 * (count as f64 / mean).ln(),
            _ => 0.0,
        };
        let value = |table: &[i64]| table.iter().zip(&expected).map(term).sum::<f64>();
        let observed = value(&table);
        let is_extreme = |table: &[i64]| match value(table) - observed {
            gap if gap.abs() > TIE * observed.abs().max(1.0) => gap > 0.0,
            _ => self.statistic != Statistic::Probability || self.is_no_more_probable(table),
        };
        let sparse = |u: &Vec<i32>| {
            u.iter()
                .enumerate()
                .filter(|entry| *entry.1 != 0)
                .map(|(cell, &change)| (cell, i64::from(change)))
                .collect()
        };
        let moves: Vec<Vec<(usize, i64)>> = self.moves.iter().map(sparse).collect();
        if moves.is_empty() {
            return Ok((steps, 0.0));
        }
        // Large cells spread far, and steps of one would take too long to cross them. Each move gets about the
        // standard deviation along it, which is fixed, so that proposals stay symmetric.
        let spread = |u: &Vec<(usize, i64)>| {
            u.iter()
                .map(|&(cell, change)| (change * change) as f64 / expected[cell])
                .sum::<f64>()
                .powf(-0.5)
        };
        let reaches: Vec<i64> = moves
            .iter()
            .map(|u| ((2.0 * spread(u)) as i64).max(1))
            .collect();
        let burn_in = steps / 10;
        let mut extreme = true;
        let mut batches = [(0, 0); BATCHES];
        for step in 0..burn_in + steps {
            monitor.check()?;
            let pick = rng.usize(..moves.len());
            let u = &moves[pick];
            let times = rng.i64(1..=reaches[pick]) * if rng.bool() { 1 } else { -1 };
            if u.iter()
                .all(|&(cell, change)| table[cell] + times * change >= 0)
            {
                let gain = |&(cell, change): &(usize, i64)| {
                    log_factorials[table[cell] as usize]
                        - log_factorials[(table[cell] + times * change) as usize]
                };
                if rng.f64() < u.iter().map(gain).sum::<f64>().exp() {
                    u.iter()
                        .for_each(|&(cell, change)| table[cell] += times * change);
                    extreme = is_extreme(&table);
                }
            }
            if let Some(counted) = step.checked_sub(burn_in) {
                let (hits, length) =
                    &mut batches[(counted as u128 * BATCHES as u128 / steps as u128) as usize];
                (*hits, *length) = (*hits + usize::from(extreme), *length + 1usize);
            }
        }
        let hits: usize = batches.iter().map(|batch| batch.0).sum();
        let spread: f64 = batches
            .iter()
            .map(|&(own, length)| {
                (own as f64 / length.max(1) as f64 - hits as f64 / steps as f64).powi(2)
            })
            .sum();
        // A walk that saw no variation still cannot resolve less than one step.
        Ok((
            hits,
            (spread / (BATCHES * (BATCHES - 1)) as f64)
                .sqrt()
                .max(1.0 / steps as f64),
        ))
    }

    /// Compares the products of the cells' factorials exactly.
    fn is_no_more_probable(&self, table: &[i64]) -> bool {
        let (mut own, mut given): (Vec<i64>, Vec<i64>) = (
            table.to_vec(),
            self.table.iter().map(|&count| count.into()).collect(),
        );
        own.sort_unstable();
        given.sort_unstable();
        let excess = |a: &[i64], b: &[i64]| {
            a.iter()
                .zip(b)
                .flat_map(|(&a, &b)| b + 1..=a)
                .map(Int::from)
                .product::<Int>()
        };
        own == given || excess(&own, &given) >= excess(&given, &own)
    }

    /// The expected counts under the model, by iterative proportional fitting.
    fn fitted(&self, monitor: &Monitor) -> Result<Vec<f64>> {
        let mut means = vec![1.0; self.table.len()];
        for _ in 0..FITTING_ROUNDS {
            monitor.check()?;
            let mut worst = 0f64;
            for cells in self.margins {
                let (wanted, now): (f64, f64) = (
                    cells.iter().map(|&i| f64::from(self.table[i])).sum(),
                    cells.iter().map(|&i| means[i]).sum(),
                );
                cells
                    .iter()
                    .for_each(|&i| means[i] *= if now > 0.0 { wanted / now } else { 0.0 });
                worst = worst.max((wanted - now).abs() / wanted.max(1.0));
            }
            if worst < 1e-14 {
                break;
            }
        }
        Ok(means)
    }
}
