//! Whether a variety has a smooth real point at which some inequalities hold strictly.
//!
//! Such points make an open set, so walls can be cut out of the variety without losing them all.
//! With walls through the singular points and along the inequalities, each connected piece is
//! smooth and has constant signs, and one critical point speaks for it.

use super::critical::critical_points;
use super::prime::Prime;
use super::strata::Strata;
use super::{Condition, Point, real_solutions};
use crate::engine::arith::Rational;
use crate::engine::poly::Polynomial;
use crate::engine::{Monitor, Result, factor};
use fastrand::Rng;

/// The sizes of the values that free variables are given, in a quick search for a smooth point.
const SCALES: [(i64, i64); 8] = [
    (1, 1),
    (1, 16),
    (-1, 1),
    (8, 1),
    (1, 3),
    (-1, 8),
    (1, 256),
    (200, 1),
];

/// The first of the inequalities that does not hold strictly.
fn first_failing<'a>(
    inequalities: &[&'a Condition],
    point: &Point,
    monitor: &Monitor,
) -> Result<Option<&'a Condition>> {
    for &inequality in inequalities {
        if inequality.sign_at(point, monitor)?.is_le() {
            return Ok(Some(inequality));
        }
    }
    Ok(None)
}

/// Whether one of a few choices of the free variables leads to a simple solution, which is smooth,
/// where the inequalities hold strictly. A no says nothing.
pub fn has_evident_smooth_point(
    prime: &Prime,
    inequalities: &[&Condition],
    monitor: &Monitor,
) -> Result<bool> {
    let ring = prime.ideal.ring();
    let mut rng = Rng::with_seed(0);
    for (numerator, denominator) in SCALES {
        let fix = |&variable: &usize| {
            let value = Rational::new(
                &(numerator * rng.i64(1..=7)).into(),
                &(4 * denominator).into(),
            );
            Polynomial::variable(ring, variable).sub(&Polynomial::constant(ring, value.into()))
        };
        let slice = prime
            .ideal
            .with(&prime.free.iter().map(fix).collect::<Vec<_>>(), monitor)?;
        if !slice.is_finite(monitor)? {
            continue;
        }
        for solution in real_solutions(&slice, monitor)? {
            if solution.multiplicity == Some(1)
                && first_failing(inequalities, &solution.point, monitor)?.is_none()
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Some of the inequalities that hold strictly at no smooth real point together; `None` if all do
/// at one. Each wall multiplies the number of critical points, so an inequality is made one only
/// when a point has been found that needs ruling out.
pub fn contradictory_on_smooth_points<'a>(
    prime: &Prime,
    strata: &Strata,
    inequalities: &[&'a Condition],
    monitor: &Monitor,
) -> Result<Option<Vec<&'a Condition>>> {
    let mut walls = walls_through_singular_points(prime, strata, monitor)?;
    let mut points = critical_points(&strata.charts, &walls, monitor)?;
    let mut chosen = Vec::new();
    loop {
        let mut next = None;
        for point in &points {
            if first_failing(&chosen, point, monitor)?.is_none() {
                let Some(failing) = first_failing(inequalities, point, monitor)? else {
                    return Ok(None);
                };
                next = next.or(Some(failing));
            }
        }
        let Some(next) = next else {
            return Ok(Some(chosen));
        };
        chosen.push(next);
        let wall = next.polynomial.monic();
        let meeting = prime.ideal.with(std::slice::from_ref(&wall), monitor)?;
        if !walls.contains(&wall) && !meeting.is_unit(monitor)? {
            walls.push(wall);
            points = critical_points(&strata.charts, &walls, monitor)?;
        }
    }
}

/// Polynomials outside the prime, of low degree in all, whose product vanishes at every real
/// singular point.
fn walls_through_singular_points(
    prime: &Prime,
    strata: &Strata,
    monitor: &Monitor,
) -> Result<Vec<Polynomial>> {
    let factors = factor::factor(&strata.minor, monitor)?;
    let factors: Vec<Polynomial> = factors.into_iter().map(|(factor, _)| factor).collect();
    let mut of_minor = Vec::new();
    let mut of_bases = Vec::new();
    for part in &strata.singular {
        if part.is_finite() && real_solutions(&part.ideal, monitor)?.is_empty() {
            continue;
        }
        for (walls, candidates) in [(&mut of_minor, &factors), (&mut of_bases, &part.basis)] {
            if first_through(walls, part, prime, monitor)?.is_none() {
                let wall = first_through(candidates, part, prime, monitor)?;
                walls.push(
                    wall.expect("these vanish on the part, but not on the prime")
                        .clone(),
                );
            }
        }
    }
    let degree = |walls: &Vec<Polynomial>| walls.iter().filter_map(Polynomial::degree).sum::<u64>();
    Ok(std::cmp::min_by_key(of_minor, of_bases, degree))
}

/// The first of the polynomials that vanishes on `part` but not on `whole`.
fn first_through<'a>(
    polynomials: &'a [Polynomial],
    part: &Prime,
    whole: &Prime,
    monitor: &Monitor,
) -> Result<Option<&'a Polynomial>> {
    for f in polynomials {
        if part.contains(f, monitor)? && !whole.contains(f, monitor)? {
            return Ok(Some(f));
        }
    }
    Ok(None)
}
