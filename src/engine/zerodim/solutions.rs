//! Every solution over QQ's algebraic closure, exactly.

use super::Rur;
use crate::engine::algebraic::{Algebraic, RootSet, vanishes_on_roots};
use crate::engine::ideal::Ideal;
use crate::engine::sorting::{try_compare_lists, try_sort};
use crate::engine::univariate::{self, Dense};
use crate::engine::{Monitor, Result};

pub struct Solution {
    pub point: Vec<Algebraic>,
    pub multiplicity: usize,
    pub real: bool,
}

/// The solutions of an ideal over QQ: the real ones first, then ascending by coordinates.
pub fn solve(
    ideal: &Ideal,
    real_only: bool,
    digits: usize,
    certify: bool,
    monitor: &Monitor,
) -> Result<Vec<Solution>> {
    let mut solutions = Vec::new();
    if let Some(points) = ideal.points() {
        let exact = |point: &[_]| {
            point
                .iter()
                .map(|c| {
                    crate::engine::arith::Scalar::expect_rational(c)
                        .clone()
                        .into()
                })
                .collect()
        };
        solutions.extend(points.iter().map(|point| Solution {
            point: exact(point),
            multiplicity: 1,
            real: true,
        }));
    } else {
        let rur = if certify {
            certified_rur(ideal, monitor)?
        } else {
            Rur::new(ideal, false, monitor)?
        };
        let denominator = Dense::new(ideal.ring().field(), monitor).derivative(&rur.polynomial);
        for (part, multiplicity) in &rur.parts {
            let points = RootSet::new(part, real_only, certify, monitor)?.values(
                &rur.numerators,
                &denominator,
                digits,
                monitor,
            )?;
            solutions.extend(points.into_iter().map(|(real, point)| Solution {
                point,
                multiplicity: *multiplicity,
                real,
            }));
        }
    }
    try_sort(solutions, &mut |a, b| match b.real.cmp(&a.real) {
        std::cmp::Ordering::Equal => {
            try_compare_lists(&a.point, &b.point, |x, y| x.compare(y, monitor))
        }
        decided => Ok(decided),
    })
}

/// A certified basis fixes the degree. If that many distinct points satisfy the equations, they are all there is;
/// otherwise the representation is computed again without primes.
fn certified_rur(ideal: &Ideal, monitor: &Monitor) -> Result<Rur> {
    ideal.certified_basis(&ideal.grevlex(), monitor)?;
    let rur = Rur::new(ideal, false, monitor)?;
    let field = ideal.ring().field();
    let f = &rur.polynomial;
    let degree = ideal.degree(monitor)?;
    if degree.is_zero() {
        return Ok(rur);
    }
    if degree == (f.len() - 1).into()
        && univariate::gcd(field, f, &Dense::new(field, monitor).derivative(f), monitor)?.len() == 1
    {
        monitor.report(|| "checking the solutions in every equation".into());
        let checks = ideal
            .generators(monitor)?
            .iter()
            .map(|g| (g, 0))
            .chain([(rur.form.clone(), 1)])
            .collect();
        if !monitor
            .map(checks, |(g, factor)| {
                vanishes_on_roots(&g, factor, f, &rur.numerators, monitor)
            })?
            .contains(&false)
        {
            return Ok(rur);
        }
    }
    Rur::new(ideal, true, monitor)
}
