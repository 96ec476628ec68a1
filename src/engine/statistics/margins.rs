//! The sums that a log-linear model keeps fixed in a table.

use crate::engine::{Monitor, Result};

/// For each combination of levels on `axes`, the cells that have it, ascending. The last axis runs fastest.
pub fn margin(shape: &[usize], axes: &[usize], monitor: &Monitor) -> Result<Vec<Vec<usize>>> {
    let mut sums = vec![Vec::new(); axes.iter().map(|&axis| shape[axis]).product()];
    for cell in 0..shape.iter().product() {
        monitor.check()?;
        let level = |axis: usize| cell / shape[axis + 1..].iter().product::<usize>() % shape[axis];
        sums[axes
            .iter()
            .fold(0, |sum, &axis| sum * shape[axis] + level(axis))]
        .push(cell);
    }
    Ok(sums)
}
