//! Which lifted factors no true factor separates [Belabas van Hoeij Klüners Steel 2009].
//!
//! For a true factor g of f, the series f·g′/g, with the derivative in z, is a polynomial of no
//! higher degree in y than f. It is the sum of the f·gᵢ′/gᵢ over the lifted factors of g, so the
//! 0–1 vector of g solves the linear equations which say that the sum ends there.

use super::lift::Series;
use super::sparse::powers_of;
use crate::engine::Result;
use crate::engine::linalg::{Echelon, Linear};
use crate::engine::univariate::Dense;
use itertools::Itertools;

/// Values of z are tried until so many in a row have given no new equation.
const IDLE_POINTS: usize = 2;

/// Groups of positions in `lifted`, such that each true factor is a union of groups. The longer the
/// series are beyond `degree`, the fewer the groups.
///
/// `times_lead` is the series that restores the leading coefficient to their product.
pub fn inseparable<F: Linear>(
    ring: &Dense<F>,
    lifted: &[Series<F::Elem>],
    times_lead: &[F::Elem],
    degree: usize,
) -> Result<Vec<Vec<usize>>> {
    let Dense { field, monitor } = *ring;
    let mut rng = monitor.rng();
    let mut equations = Echelon::new(field, lifted.len());
    let mut idle = 0;
    while idle < IDLE_POINTS && equations.rank() + 1 < lifted.len() {
        let rows = equations_at(ring, lifted, times_lead, degree, &field.random(&mut rng))?;
        let is_new = equations.insert(&rows, monitor)?.contains(&true);
        idle = if is_new { 0 } else { idle + 1 };
    }
    // Two unknowns are equal in every solution if they are the same function of the free ones.
    let mut functions = Vec::new();
    for position in 0..lifted.len() {
        let mut unit = field.zeros(lifted.len());
        unit[position] = field.one();
        functions.push(unit);
    }
    let functions = equations.remainders(functions, monitor)?;
    let groups = functions.into_iter().zip(0..).into_group_map();
    Ok(groups.into_values().sorted().collect())
}

/// One equation for each power of s above `degree`, at one value of z.
fn equations_at<F: Linear>(
    ring: &Dense<F>,
    lifted: &[Series<F::Elem>],
    times_lead: &[F::Elem],
    degree: usize,
    z: &F::Elem,
) -> Result<Vec<Vec<F::Elem>>> {
    let field = ring.field;
    let length = lifted[0].len();
    let width = lifted.iter().map(|g| g[0].len()).max().unwrap_or(0);
    let powers = powers_of(field, z, width);
    let mut slopes = field.zeros(width);
    for i in 1..width {
        slopes[i] = field.mul(&field.integer(i as i64), &powers[i - 1]);
    }
    let apply = |g: &Series<F::Elem>, form: &[F::Elem]| -> Vec<F::Elem> {
        g.iter().map(|row| field.dot(row, form)).collect()
    };
    let values: Vec<_> = lifted.iter().map(|g| apply(g, &powers)).collect();
    // Each cofactor is the product of the factors before it and of those after.
    let mut before = vec![times_lead.to_vec()];
    for value in &values[..values.len() - 1] {
        before.push(ring.mul_low(&before[before.len() - 1], value, length)?);
    }
    let mut after = ring.one();
    let mut rows = vec![field.zeros(lifted.len()); length - degree - 1];
    for (i, g) in lifted.iter().enumerate().rev() {
        let cofactor = ring.mul_low(&before[i], &after, length)?;
        let logarithmic = ring.mul_low(&cofactor, &apply(g, &slopes), length)?;
        for (row, coefficient) in rows.iter_mut().zip(&logarithmic[degree + 1..]) {
            row[i] = coefficient.clone();
        }
        after = ring.mul_low(&after, &values[i], length)?;
    }
    Ok(rows)
}
