//! The counts that the model expects: the table with the observed margins that has the model's product form.
//!
//! A decomposable model has them in closed form. In any other they are algebraic numbers, which Newton's method finds
//! to as many proved bits as are asked for.

use super::fibre::{Fibre, Link};
use crate::engine::arith::Rational;
use crate::engine::arith::integer::{self, Int};
use crate::engine::{Error, Monitor, Result};

/// The multipliers have this many more bits than the result needs, since they can be tiny.
const GUARD_BITS: usize = 256;
/// The digits of a float.
const FLOAT_BITS: usize = 53;
/// The margins are dependent, so their matrix is singular until its diagonal grows by this share.
const RIDGE: f64 = 1e-13;
/// Far from the solution a step changes no count by more than a factor of e.
const MOST_DAMPED_STEPS: usize = 1000;

pub struct Fitted {
    /// For each cell, the nearest float or its neighbour; zero outside the support.
    pub means: Vec<f64>,
    /// The same numbers exactly, if the model is decomposable.
    pub exact: Option<Vec<Rational>>,
}

impl Fitted {
    pub fn new(fibre: &Fibre, monitor: &Monitor) -> Result<Self> {
        let floats = |means: &[Rational]| means.iter().map(Rational::to_f64).collect();
        let exact = fibre
            .decomposition
            .as_ref()
            .map(|links| closed_form(fibre, links));
        let means = match &exact {
            Some(exact) => floats(exact),
            None => floats(&approximate(fibre, FLOAT_BITS + 8, monitor)?),
        };
        Ok(Fitted { means, exact })
    }
}

/// The product of the facets' margins over that of the separators', spread evenly along the axes in no facet.
fn closed_form(fibre: &Fibre, links: &[Link]) -> Vec<Rational> {
    let is_free = |axis: &usize| links.iter().all(|link| !link.facet.contains(axis));
    let spread: usize = (0..fibre.shape.len())
        .filter(is_free)
        .map(|axis| fibre.shape[axis])
        .product();
    let total: i64 = fibre.observed.iter().sum();
    let mut means = vec![Rational::ZERO; fibre.observed.len()];
    for &cell in &fibre.support {
        means[cell] = Rational::new(&total.into(), &spread.into());
    }
    for link in links {
        let above = fibre.sums_by_cell(&link.facet);
        let below = fibre.sums_by_cell(&link.separator);
        for &cell in &fibre.support {
            means[cell] = &means[cell] * &Rational::new(&above[cell].into(), &below[cell].into());
        }
    }
    means
}

/// The fitted counts, each with a relative error of at most 2^−`bits`.
///
/// An iterate m̃ is a product of one multiplier for each margin, so it has the model's form exactly. If its margins
/// are off by R in all, then by Cramer's rule and Hadamard's bound a table t with the right ones lies within
/// δ = R·k^(J/2) of it, for J margins from k facets. The fitted table m minimises the divergence from m̃ among such
/// tables, so Σ(√m − √m̃)² ≤ KL(m, m̃) ≤ KL(t, m̃) ≤ J·δ²/min m̃.
pub fn approximate(fibre: &Fibre, bits: usize, monitor: &Monitor) -> Result<Vec<Rational>> {
    let margin_count = fibre.margins.len() as f64;
    monitor.admit(margin_count * margin_count, "entries", 8.0)?;
    let hadamard = margin_count / 2.0 * (fibre.facet_count as f64).log2();
    let wanted = bits + (hadamard + (margin_count + 1.0).log2()) as usize + 6;
    let point = wanted + GUARD_BITS;
    let unit = Int::ONE << (point * fibre.facet_count);
    let mut multipliers = vec![Int::ONE << point; fibre.margins.len()];
    for _ in 0..MOST_DAMPED_STEPS + wanted {
        monitor.check()?;
        let mut means = vec![Int::ZERO; fibre.observed.len()];
        for &cell in &fibre.support {
            means[cell] = fibre.margins_of[cell]
                .iter()
                .map(|&margin| &multipliers[margin])
                .product();
        }
        let residuals: Vec<Int> = fibre
            .margins
            .iter()
            .map(|margin| {
                &unit * margin.sum - margin.cells.iter().map(|&cell| &means[cell]).sum::<Int>()
            })
            .collect();
        let error: Int = residuals
            .iter()
            .map(|residual| residual * residual.signum())
            .sum();
        let is_settled =
            |&cell: &usize| integer::bits(&error) + wanted <= integer::bits(&means[cell]);
        if fibre.support.iter().all(is_settled) {
            return Ok(means
                .iter()
                .map(|mean| Rational::new(mean, &unit))
                .collect());
        }
        let steps = newton_steps(fibre, &means, &residuals, point, monitor)?;
        let two = Int::from(2) << point;
        for (multiplier, step) in multipliers.iter_mut().zip(steps) {
            // This is exp(step) to second order.
            *multiplier = &*multiplier * (&two + &step) / (&two - &step);
        }
    }
    Err(Error::invalid(
        "the counts are too uneven for this model to be fitted to them",
    ))
}

/// `number` / 2^`exponent`.
fn scaled_float(number: &Int, exponent: usize) -> f64 {
    let dropped = integer::bits(number).saturating_sub(2 * FLOAT_BITS);
    let leading = (number >> dropped).to_f64().value();
    leading * (dropped as f64 - exponent as f64).exp2()
}

/// What to add to the logarithm of each multiplier, with `point` bits after the point.
fn newton_steps(
    fibre: &Fibre,
    means: &[Int],
    residuals: &[Int],
    point: usize,
    monitor: &Monitor,
) -> Result<Vec<Int>> {
    let unit_bits = point * fibre.facet_count;
    let mut hessian = vec![vec![0.0; residuals.len()]; residuals.len()];
    for &cell in &fibre.support {
        let mean = scaled_float(&means[cell], unit_bits);
        for (&i, &j) in itertools::iproduct!(&fibre.margins_of[cell], &fibre.margins_of[cell]) {
            hessian[i][j] += if i == j { mean * (1.0 + RIDGE) } else { mean };
        }
    }
    // The residuals soon fall below the range of a float, so their size is kept apart.
    let size = residuals.iter().map(integer::bits).max().unwrap_or(0);
    let right = residuals
        .iter()
        .map(|residual| scaled_float(residual, size))
        .collect();
    let direction = solve_positive_definite(hessian, right, monitor)?;
    let longest = direction
        .iter()
        .fold(f64::MIN_POSITIVE, |longest, entry| longest.max(entry.abs()));
    let full_length = longest.log2() + (size as f64 - unit_bits as f64);
    let length = full_length.min(-(fibre.facet_count as f64).log2());
    let shift = (length.floor() + point as f64).max(0.0) as usize;
    let scale = (length - length.floor() + FLOAT_BITS as f64).exp2();
    let step = |entry: &f64| (Int::from((entry / longest * scale) as i64) << shift) >> FLOAT_BITS;
    Ok(direction.iter().map(step).collect())
}

/// Symmetric elimination in floating point. It only guides: a poor solution costs further steps.
fn solve_positive_definite(
    mut matrix: Vec<Vec<f64>>,
    mut right: Vec<f64>,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let size = right.len();
    for k in 0..size {
        monitor.check()?;
        let (done, below) = matrix.split_at_mut(k + 1);
        let pivot_row = &done[k];
        for (i, row) in (k + 1..).zip(below) {
            let factor = pivot_row[i] / pivot_row[k];
            for (entry, above) in row[i..].iter_mut().zip(&pivot_row[i..]) {
                *entry -= factor * above;
            }
            right[i] -= factor * right[k];
        }
    }
    for k in (0..size).rev() {
        let known: f64 = (k + 1..size).map(|j| matrix[k][j] * right[j]).sum();
        right[k] = (right[k] - known) / matrix[k][k];
    }
    Ok(right)
}
