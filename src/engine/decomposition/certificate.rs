//! Proofs that a variety is irreducible, from finite sets of points on it.
//!
//! If a slice has as many distinct points as there can be, every component has its full share of
//! them, and that share is a union of the slice's own components. So slices that have no way of
//! sharing in common leave room for one component only. Over QQ the first slice nearly always
//! decides (Hilbert); chance affects only whether a proof is found.

use super::basis::Basis;
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::matrix::Matrix;
use crate::engine::poly::{Polynomial, Polynomials, Ring};
use crate::engine::{Monitor, Result, factor, zerodim};
use fastrand::Rng;

const SLICES_OVER_FINITE_FIELDS: usize = 12;
const SLICES_OVER_OTHER_FIELDS: usize = 2;
/// A slice with more points costs more than it is likely to save.
const MOST_POINTS: usize = 2000;

/// A random constant, small where size costs time.
pub fn small_random(field: &AnyField, rng: &mut Rng) -> Scalar {
    if field.is_finite() {
        field.random(rng)
    } else {
        field.integer(rng.i64(-60..=60))
    }
}

pub fn random_form(ring: &Ring, rng: &mut Rng) -> Polynomial {
    let term = |v| Polynomial::variable(ring, v).scaled(&small_random(ring.field(), rng));
    (0..ring.variables())
        .map(term)
        .fold(Polynomial::zero(ring), |sum, term| sum.add(&term))
}

/// The degrees of the components of a slice, if it has exactly `points` solutions, all simple.
fn pattern(slice: &Ideal, points: usize, monitor: &Monitor) -> Result<Option<Vec<usize>>> {
    if !slice.is_finite(monitor)? || slice.degree(monitor)? != points.into() {
        return Ok(None);
    }
    let field = slice.ring().field();
    if field
        .size()
        .is_some_and(|size| size < (points * points).into())
    {
        // No form need tell the points apart.
        if zerodim::distinct_solutions(slice, monitor)? < points {
            return Ok(None);
        }
        let degree = |part: &Ideal| Ok(usize::try_from(part.degree(monitor)?).unwrap_or(points));
        return zerodim::decompose(slice, monitor)?
            .iter()
            .map(degree)
            .collect::<Result<_>>()
            .map(Some);
    }
    let form = random_form(slice.ring(), &mut monitor.rng());
    let minimal = zerodim::minimal_polynomial(&form, slice, monitor)?;
    let factors = factor::in_one_variable(field, &minimal, monitor)?;
    let degrees: Vec<usize> = factors.iter().map(|(factor, _)| factor.len() - 1).collect();
    Ok((degrees.iter().sum::<usize>() == points).then_some(degrees))
}

/// Whether slices, which `draw` makes and which have at most so many `points`, prove that there is
/// one component, of multiplicity one.
pub fn slices_prove_prime(
    field: &AnyField,
    points: usize,
    monitor: &Monitor,
    mut draw: impl FnMut() -> Result<Option<Ideal>>,
) -> Result<bool> {
    if points > MOST_POINTS {
        return Ok(false);
    }
    let attempts = if field.is_finite() {
        SLICES_OVER_FINITE_FIELDS
    } else {
        SLICES_OVER_OTHER_FIELDS
    };
    let is_large = field
        .size()
        .is_none_or(|size| size > (points * points).into());
    // In a small field, many slices are special by chance.
    let most_failures = if is_large { 2 } else { 5 };
    let mut possible_shares: Vec<usize> = (1..points).collect();
    let mut failures = 0;
    for _ in 0..attempts {
        let degrees = draw()?
            .map(|slice| pattern(&slice, points, monitor))
            .transpose()?;
        let Some(degrees) = degrees.flatten() else {
            failures += 1;
            if failures == most_failures {
                break;
            }
            continue;
        };
        let mut is_sum = vec![false; points + 1];
        is_sum[0] = true;
        for degree in degrees {
            (degree..=points)
                .rev()
                .for_each(|sum| is_sum[sum] |= is_sum[sum - degree]);
        }
        possible_shares.retain(|&share| is_sum[share]);
        if possible_shares.is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether `generators` of the ideal, or its basis, span a space no larger than its codimension.
/// Then it has no lower or embedded component (Macaulay).
pub fn is_complete_intersection(
    basis: &Basis,
    generators: &[Polynomial],
    monitor: &Monitor,
) -> Result<bool> {
    let codimension = basis.ring.variables() - basis.dimension(monitor)?;
    if basis.elements.len().min(generators.len()) <= codimension {
        return Ok(true);
    }
    Ok(generators.len() <= 2 * codimension
        && rank(&basis.ring, generators, monitor)? <= codimension)
}

/// The ideal of `generators` and of as many random hyperplanes as its dimension.
fn slice(
    basis: &Basis,
    generators: &[Polynomial],
    rng: &mut Rng,
    monitor: &Monitor,
) -> Result<Ideal> {
    let ring = &basis.ring;
    let mut equations = generators.to_vec();
    for _ in 0..basis.dimension(monitor)? {
        let constant = Polynomial::constant(ring, small_random(ring.field(), rng));
        equations.push(random_form(ring, rng).add(&constant));
    }
    Ok(Ideal::new(ring, &equations))
}

/// Whether it is a complete intersection that slices prove prime.
pub fn is_prime_complete_intersection(
    basis: &Basis,
    generators: &[Polynomial],
    monitor: &Monitor,
) -> Result<bool> {
    if !is_complete_intersection(basis, generators, monitor)? {
        return Ok(false);
    }
    let points = usize::try_from(basis.degree(monitor)?).unwrap_or(usize::MAX);
    let mut rng = monitor.rng();
    slices_prove_prime(basis.ring.field(), points, monitor, || {
        slice(basis, generators, &mut rng, monitor).map(Some)
    })
}

/// Whether it is a complete intersection of which a slice shows that no component is multiple.
pub fn is_radical_complete_intersection(
    basis: &Basis,
    generators: &[Polynomial],
    monitor: &Monitor,
) -> Result<bool> {
    if !is_complete_intersection(basis, generators, monitor)? {
        return Ok(false);
    }
    let points = basis.degree(monitor)?;
    if points > MOST_POINTS.into() {
        return Ok(false);
    }
    let slice = slice(basis, generators, &mut monitor.rng(), monitor)?;
    Ok(slice.is_finite(monitor)? && points == zerodim::distinct_solutions(&slice, monitor)?.into())
}

fn rank(ring: &Ring, polynomials: &[Polynomial], monitor: &Monitor) -> Result<usize> {
    let table = Polynomials::new(ring, ring.order(), polynomials);
    let columns = table.support.monomials.len();
    let dense = |row: usize| {
        let mut entries = vec![Scalar::ZERO; columns];
        for (&column, value) in table.support.rows[row].iter().zip(table.values.row(row)) {
            entries[column as usize] = value;
        }
        entries
    };
    Matrix::new(ring.field(), columns, (0..table.len()).map(dense).collect()).rank(monitor)
}
