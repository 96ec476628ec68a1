//! Every solution over QQ's algebraic closure, exactly.

use super::proof::proved_representations;
use super::{Rur, over_numbers};
use crate::engine::algebraic::{Algebraic, RootSet, ValuesAtRoot};
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::sorting::{try_compare_lists, try_sort};
use crate::engine::univariate::Dense;
use crate::engine::{Monitor, Result};
use std::cmp::{Ordering, Reverse};

/// What the roots of a polynomial cost, in multiply-adds for the square of its degree.
const ROOT_COST: usize = 4096;

pub struct Solution {
    pub point: Vec<Algebraic>,
    pub multiplicity: usize,
    pub real: bool,
}

/// The solutions of an ideal over QQ or a number field: the real ones first, then ascending by coordinates.
pub fn solve(
    ideal: &Ideal,
    real_only: bool,
    digits: usize,
    certify: bool,
    monitor: &Monitor,
) -> Result<Vec<Solution>> {
    let certify = certify || monitor.is_proving();
    let ideal = &if certify {
        ideal.proved(monitor)?
    } else {
        ideal.clone()
    };
    let mut solutions = Vec::new();
    if let Some(numbers) = ideal.ring().field().numbers() {
        solutions = over_numbers::solutions(ideal, numbers, real_only, digits, certify, monitor)?;
    } else if let Some(points) = ideal.points() {
        let exact = |c: &Scalar| c.expect_rational().clone().into();
        for point in points.iter() {
            solutions.push(Solution {
                point: point.iter().map(exact).collect(),
                multiplicity: 1,
                real: true,
            });
        }
    } else {
        let representations = match certify {
            true => proved_representations(ideal, monitor)?,
            false => Rur::of_cells(ideal, monitor)?,
        };
        // Each representation shares out its own work, which only pays if it is large.
        let cost = |rur: &Rur| {
            rur.polynomial
                .len()
                .saturating_pow(2)
                .saturating_mul(ROOT_COST)
        };
        let total = representations
            .iter()
            .map(cost)
            .fold(0, usize::saturating_add);
        let is_even = representations.iter().all(|rur| cost(rur) <= total / 3 * 2);
        let mut parts = Vec::from_iter(&representations);
        parts.sort_by_key(|rur| Reverse(cost(rur)));
        let each = |rur| solutions_of(rur, real_only, digits, certify, monitor);
        let found = monitor.map_if_large(if is_even { total } else { 0 }, parts, each)?;
        solutions.extend(found.into_iter().flatten());
    }
    try_sort(solutions, &mut |a, b| match b.real.cmp(&a.real) {
        Ordering::Equal => try_compare_lists(&a.point, &b.point, |x, y| x.compare(y, monitor)),
        decided => Ok(decided),
    })
}

fn solutions_of(
    rur: &Rur,
    real_only: bool,
    digits: usize,
    certify: bool,
    monitor: &Monitor,
) -> Result<Vec<Solution>> {
    let denominator = Dense::new(&AnyField::Rationals, monitor).derivative(&rur.polynomial);
    let mut solutions = Vec::new();
    for &(ref part, multiplicity) in &rur.parts {
        let roots = RootSet::new(part, real_only, certify, monitor)?;
        for ValuesAtRoot { real, point } in
            roots.values(&rur.numerators, &denominator, digits, monitor)?
        {
            solutions.push(Solution {
                point,
                multiplicity,
                real,
            });
        }
    }
    Ok(solutions)
}
