//! LLL reduction of lattices with word-size entries.
//!
//! Floating point chooses the row operations, which cannot change the lattice. Whether a vector may be dropped is
//! decided in integers.

use crate::engine::arith::Int;
use crate::engine::{Error, Monitor, Result};

const LOVASZ: f64 = 0.9;
/// Entries stay below this, so that scalar products fit in 128 bits.
const LARGEST_ENTRY: i128 = 1 << 55;

fn dot(a: &[i64], b: &[i64]) -> i128 {
    a.iter()
        .zip(b)
        .map(|(&x, &y)| i128::from(x) * i128::from(y))
        .sum()
}

/// Reduces independent `rows`, then drops the last ones while no vector of squared length up to `bound` needs them.
pub fn reduce_and_prune(rows: &mut Vec<Vec<i64>>, bound: u64, monitor: &Monitor) -> Result<()> {
    let lengths = reduce(rows, monitor)?;
    if lengths.last().is_some_and(|&length| length > bound as f64) {
        // The squared Gram–Schmidt lengths are the ratios of consecutive minors.
        let minors = gram_minors(rows, monitor)?;
        while !rows.is_empty() && minors[rows.len()] > &minors[rows.len() - 1] * bound {
            rows.pop();
        }
    }
    Ok(())
}

/// Returns the approximate squared Gram–Schmidt lengths.
fn reduce(rows: &mut [Vec<i64>], monitor: &Monitor) -> Result<Vec<f64>> {
    let n = rows.len();
    let mut gram: Vec<Vec<i128>> = rows
        .iter()
        .map(|a| rows.iter().map(|b| dot(a, b)).collect())
        .collect();
    let mut mu = vec![vec![0.0; n]; n];
    let mut lengths = vec![0.0; n];
    let mut products = vec![0.0; n];
    let mut k = 0;
    while k < n {
        monitor.check()?;
        for j in 0..=k {
            products[j] = gram[k][j] as f64
                - mu[j][..j]
                    .iter()
                    .zip(&products)
                    .map(|(m, r)| m * r)
                    .sum::<f64>();
            mu[k][j] = if j < k { products[j] / lengths[j] } else { 1.0 };
        }
        if mu[k][..k].iter().any(|m| m.abs() > 0.51) {
            for j in (0..k).rev() {
                let factor = mu[k][j].round();
                if factor != 0.0 {
                    (0..=j).for_each(|i| mu[k][i] -= factor * mu[j][i]);
                    subtract(rows, &mut gram, k, j, factor as i64)?;
                }
            }
            continue;
        }
        lengths[k] = products[k];
        if k > 0 && lengths[k] < (LOVASZ - mu[k][k - 1].powi(2)) * lengths[k - 1] {
            rows.swap(k, k - 1);
            gram.swap(k, k - 1);
            gram.iter_mut().for_each(|row| row.swap(k, k - 1));
            k -= 1;
        } else {
            k += 1;
        }
    }
    Ok(lengths)
}

/// Subtracts `factor` times row `j` from row `k`.
fn subtract(
    rows: &mut [Vec<i64>],
    gram: &mut [Vec<i128>],
    k: usize,
    j: usize,
    factor: i64,
) -> Result<()> {
    let factor = i128::from(factor);
    for i in 0..rows[k].len() {
        let entry = i128::from(rows[k][i]) - factor * i128::from(rows[j][i]);
        if entry.abs() > LARGEST_ENTRY {
            return Err(Error::TooLarge(
                "the polynomial has too many factors modulo every prime".into(),
            ));
        }
        rows[k][i] = entry as i64;
    }
    for (i, row) in rows.iter().enumerate() {
        gram[k][i] = if i == k {
            dot(row, row)
        } else {
            gram[k][i] - factor * gram[j][i]
        };
        gram[i][k] = gram[k][i];
    }
    Ok(())
}

/// The leading principal minors of the Gram matrix, from the empty one on, by fraction-free elimination.
fn gram_minors(rows: &[Vec<i64>], monitor: &Monitor) -> Result<Vec<Int>> {
    let mut minors = vec![Int::ONE];
    let mut eliminated: Vec<Vec<Int>> = Vec::new();
    for (i, row) in rows.iter().enumerate() {
        monitor.check()?;
        let mut entries: Vec<Int> = Vec::new();
        for (j, partner) in rows[..=i].iter().enumerate() {
            let other = eliminated.get(j).unwrap_or(&entries);
            let step = |entry: Int, k: usize| {
                (&minors[k + 1] * entry - &entries[k] * &other[k]) / &minors[k]
            };
            entries.push((0..j).fold(dot(row, partner).into(), step));
        }
        minors.push(entries[i].clone());
        eliminated.push(entries);
    }
    Ok(minors)
}
