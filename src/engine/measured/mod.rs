//! Points that were measured, and bases that do not depend on an order.
//!
//! [`almost_vanishing`] is the Buchberger–Möller algorithm with a tolerance, after [Fassino 2010].
//! The monomials are taken in ascending order, and each is fitted by those kept so far. If the
//! zeros of the best `fit` pass near every point, it is one of the results, and otherwise the
//! monomial is kept. Floats find the fit, and exact arithmetic proves its `nearness`.

mod border;
mod chebyshev;
mod fit;
mod least_squares;
mod nearness;
mod weighing;

pub use border::border_basis;

use super::arith::Rational;
use super::ideal::Ideal;
use super::points::PointSet;
use super::poly::{Monomials, Order, Polynomial, monomial};
use super::{Monitor, Result};
use fit::{Fitter, Verdict};

/// Without a bound on the degree, the search ends after about this many operations on floats.
const OPEN_ENDED_WORK: f64 = 4e9;

pub struct AlmostVanishing {
    /// Ascending, and closed under division.
    pub normal_set: Monomials,
    /// Monic, by ascending leading monomial. Their other monomials are in the normal set.
    pub polynomials: Vec<Polynomial>,
    /// Each has a zero that differs from each point by at most this in every coordinate.
    pub distance: Rational,
    /// The monomial before which an open-ended search was given up.
    pub stopped_at: Option<Vec<u32>>,
}

/// The points are rational, and the tolerance is not negative. No monomial exceeds `degree`.
pub fn almost_vanishing(
    points: &PointSet,
    tolerance: &Rational,
    degree: Option<u64>,
    order: &Order,
    monitor: &Monitor,
) -> Result<AlmostVanishing> {
    debug_assert!(points.ring().field().is_rationals() && !tolerance.is_negative());
    let work = degree.map_or(OPEN_ENDED_WORK, |_| f64::INFINITY);
    let degree = degree.unwrap_or(u64::MAX);
    if tolerance.is_zero() || points.is_empty() {
        return exactly_vanishing(points, degree, order, monitor);
    }
    let variables = order.variables();
    let mut fitter = Fitter::new(points, tolerance, order, work, monitor);
    let mut result = AlmostVanishing {
        normal_set: Monomials::new(variables),
        polynomials: Vec::new(),
        distance: Rational::ZERO,
        stopped_at: None,
    };
    let mut leads = Monomials::new(variables);
    // Descending, so that the smallest is taken first.
    let mut candidates = vec![vec![0; variables]];
    while let Some(candidate) = candidates.pop() {
        if monomial::degree(&candidate) > degree || leads.has_divisor_of(&candidate) {
            continue;
        }
        monitor.report(|| {
            format!(
                "{} monomials kept, {} polynomials found",
                result.normal_set.len(),
                leads.len()
            )
        });
        match fitter.examine(&candidate)? {
            Verdict::Vanishes(near) => {
                leads.push(&candidate);
                result.polynomials.push(near.polynomial);
                result.distance = result.distance.max(near.distance);
            }
            Verdict::Kept => {
                result.normal_set.push(&candidate);
                let multiple = |v: usize| monomial::with_exponent(&candidate, v, candidate[v] + 1);
                candidates.extend((0..variables).map(multiple));
                candidates.sort_by(|a, b| order.compare(b, a));
                candidates.dedup();
            }
            Verdict::Undecided => {
                result.stopped_at = Some(candidate);
                break;
            }
        }
    }
    Ok(result)
}

fn exactly_vanishing(
    points: &PointSet,
    degree: u64,
    order: &Order,
    monitor: &Monitor,
) -> Result<AlmostVanishing> {
    let ideal = Ideal::of_points(points);
    let basis = ideal.basis(order, monitor)?;
    let standard = ideal.normal_set(order, monitor)?;
    let low = standard.iter().filter(|m| monomial::degree(m) <= degree);
    Ok(AlmostVanishing {
        normal_set: Monomials::collect(order.variables(), low),
        polynomials: basis
            .iter()
            .filter(|f| f.degree() <= Some(degree))
            .collect(),
        distance: Rational::ZERO,
        stopped_at: None,
    })
}

#[cfg(test)]
mod tests;
