//! The sums that a log-linear model keeps fixed in a table. The last axis runs fastest.

use crate::engine::{Monitor, Result};

/// For each cell, the number of its combination of levels on `axes`.
pub fn levels(shape: &[usize], axes: &[usize]) -> Vec<usize> {
    let mut levels = vec![0; shape.iter().product()];
    for &axis in axes {
        let stride: usize = shape[axis + 1..].iter().product();
        for (cell, level) in levels.iter_mut().enumerate() {
            *level = *level * shape[axis] + cell / stride % shape[axis];
        }
    }
    levels
}

/// For each combination of levels on `axes`, the cells that have it, ascending.
pub fn margin(shape: &[usize], axes: &[usize], monitor: &Monitor) -> Result<Vec<Vec<usize>>> {
    let mut sums = vec![Vec::new(); axes.iter().map(|&axis| shape[axis]).product()];
    for (cell, level) in levels(shape, axes).into_iter().enumerate() {
        monitor.check()?;
        sums[level].push(cell);
    }
    Ok(sums)
}
