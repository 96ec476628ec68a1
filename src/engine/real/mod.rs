//! Real solutions of systems whose complex solutions are infinitely many.
//!
//! The work goes one prime at a time. Its `strata` tell the smooth points from the singular
//! ones, which lie on primes of lower dimension and are left to a recursion. Among the smooth
//! points, a function that has a maximum on each connected piece has finitely many `critical`
//! points, and those are solved for exactly [Aubry Rouillier Safey El Din 2002].
//!
//! That gives `samples` of all pieces, and decides whether the solutions that meet some
//! `conditions` are `finite` in number, where `linear` programming does not decide it sooner.
//! Choices are drawn from a fixed sequence and then checked,
//! so they bear on the time and on which points are given, never on whether the answer is right.

mod coefficients;
mod conditions;
mod critical;
mod finite;
mod linear;
mod prime;
mod samples;
mod smooth;
mod strata;

pub use conditions::{Condition, Relation};
pub use finite::finite_solutions;
pub use samples::sample_points;

use super::algebraic::Algebraic;
use super::ideal::Ideal;
use super::poly::Polynomial;
use super::sorting::try_compare_lists;
use super::{Monitor, Result, zerodim};
use itertools::Itertools;
use std::cmp::Ordering;

pub type Point = Vec<Algebraic>;

pub struct Solution {
    pub point: Point,
    /// `None` on a curve of complex solutions.
    pub multiplicity: Option<usize>,
}

/// The real solutions of an ideal with finitely many complex ones.
fn real_solutions(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Solution>> {
    let certify = monitor.is_proving();
    let found = zerodim::solve(ideal, true, Algebraic::DEFAULT_DIGITS, certify, monitor)?;
    let solutions = found.into_iter().map(|found| Solution {
        point: found.point,
        multiplicity: Some(found.multiplicity),
    });
    Ok(solutions.collect())
}

/// The generators, without zero and without multiples of earlier ones.
fn distinct_generators(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Polynomial>> {
    let generators = ideal.generators(monitor)?;
    let terms = |f: &Polynomial| (f.monomials().clone(), f.monic().coefficients().to_vec());
    Ok(generators
        .iter()
        .filter(|f| !f.is_zero())
        .unique_by(terms)
        .collect())
}

fn compare(a: &Point, b: &Point, monitor: &Monitor) -> Result<Ordering> {
    try_compare_lists(a, b, |x, y| x.compare(y, monitor))
}

#[cfg(test)]
mod tests;
