//! Primary components, from the minimal primes of the ideal and of its quotients.
//!
//! Let Q be the intersection of the components found so far. The minimal primes of I : Q are
//! associated to I and are new, so nothing redundant is ever made [Kawazoe Noro 2011]. An embedded
//! component is not unique; the one chosen depends on the ideal alone.

use super::basis::Basis;
use super::certificate::is_complete_intersection;
use super::jacobian::Jacobian;
use super::projection::dominant_part;
use super::search::{Prime, is_redundant, minimal_primes};
use crate::engine::arith::Int;
use crate::engine::poly::Polynomial;
use crate::engine::{Monitor, Result, factor};
use std::cmp::Reverse;

/// Elimination in a larger matrix costs more than the saturations that it would spare.
const MOST_JACOBIAN_TERMS: usize = 4000;

pub struct Primary {
    pub basis: Basis,
    pub prime: Prime,
}

/// An irredundant decomposition of the ideal whose minimal primes are given.
pub fn components(
    ideal: &Basis,
    generators: &[Polynomial],
    minimal: Vec<Prime>,
    monitor: &Monitor,
) -> Result<Vec<Primary>> {
    let mut found: Vec<Primary> = Vec::new();
    let mut meet: Option<Basis> = None;
    let mut level = minimal;
    let jacobian = Jacobian::new(generators);
    let reduced_dimension = reduced_top_dimension(ideal, &level, monitor)?;
    while !level.is_empty() {
        let mut parts: Vec<Basis> = meet.iter().cloned().collect();
        for prime in &level {
            monitor.report(|| {
                format!(
                    "dimension {}: {} primary components found",
                    prime.dimension,
                    found.len()
                )
            });
            let basis = match &meet {
                None if Some(prime.dimension) == reduced_dimension => prime.basis.clone(),
                None if is_evidently_simple(prime, &jacobian, monitor)? => prime.basis.clone(),
                None => localised(ideal, prime, &level, monitor)?,
                Some(meet) => embedded(
                    ideal,
                    prime,
                    meet,
                    &localised(ideal, prime, &level, monitor)?,
                    monitor,
                )?,
            };
            parts.push(basis.clone());
            found.push(Primary {
                basis,
                prime: prime.clone(),
            });
        }
        if is_complete_intersection(ideal, generators, monitor)? {
            break;
        }
        let meet = meet.insert(Basis::intersection(&parts, monitor)?);
        level = primes_between(ideal, meet, monitor)?;
    }
    Ok(found)
}

/// The components of a principal ideal.
pub fn of_hypersurface(f: &Polynomial, monitor: &Monitor) -> Result<Vec<Primary>> {
    let principal = |generator| Basis::from_reduced(f.ring(), vec![generator]);
    let primary = |(base, exponent): (Polynomial, usize)| {
        Ok(Primary {
            basis: principal(base.pow(exponent as u64, monitor)?),
            prime: Prime {
                basis: principal(base),
                dimension: f.ring().variables() - 1,
            },
        })
    };
    factor::factor(f, monitor)?
        .into_iter()
        .map(primary)
        .collect()
}

/// Whether the Jacobian matrix shows at little cost that a minimal prime is its own component.
fn is_evidently_simple(prime: &Prime, jacobian: &Jacobian, monitor: &Monitor) -> Result<bool> {
    let ideal = prime.basis.ideal();
    let codimension = ideal.ring().variables() - prime.dimension;
    let reduced = jacobian.modulo(ideal, monitor)?;
    Ok(reduced
        .minor_outside(ideal, codimension, MOST_JACOBIAN_TERMS, monitor)?
        .is_some())
}

/// The ideal's dimension, if all its components of that dimension are prime.
fn reduced_top_dimension(
    ideal: &Basis,
    minimal: &[Prime],
    monitor: &Monitor,
) -> Result<Option<usize>> {
    let dimension = ideal.dimension(monitor)?;
    let mut degree = Int::ZERO;
    for prime in minimal.iter().filter(|prime| prime.dimension == dimension) {
        degree += prime.basis.degree(monitor)?;
    }
    Ok((degree == ideal.degree(monitor)?).then_some(dimension))
}

/// The ideal without the components whose primes hold another of `level`, or strictly hold `prime`.
pub fn localised(
    ideal: &Basis,
    prime: &Prime,
    level: &[Prime],
    monitor: &Monitor,
) -> Result<Basis> {
    let mut separators: Vec<Polynomial> = Vec::new();
    for other in level.iter().filter(|other| other.basis != prime.basis) {
        let mut candidates: Vec<&Polynomial> = other.basis.elements.iter().collect();
        if candidates.iter().any(|f| separators.contains(f)) {
            continue;
        }
        candidates.sort_by_key(|f| (f.degree(), f.len()));
        for f in candidates {
            if !prime.basis.contains(f, monitor)? {
                separators.push(f.clone());
                break;
            }
        }
    }
    let mut local = ideal.clone();
    for separator in &separators {
        local = local.saturated(separator, monitor)?;
        if local == prime.basis {
            break;
        }
    }
    if local == prime.basis {
        return Ok(local);
    }
    dominant_part(&local, &prime.basis.free_variables(monitor)?, monitor)
}

/// A component for an embedded prime: what is primary to it in the ideal with powers of its basis
/// added. They are high enough once it and `meet` leave nothing outside the `local` ideal.
fn embedded(
    ideal: &Basis,
    prime: &Prime,
    meet: &Basis,
    local: &Basis,
    monitor: &Monitor,
) -> Result<Basis> {
    let free = prime.basis.free_variables(monitor)?;
    let mut powers = prime.basis.elements.clone();
    let mut candidate = prime.basis.clone();
    let mut exponent: usize = 1;
    while !local.contains_all(&meet.intersect(&candidate, monitor)?.elements, monitor)? {
        for _ in 0..exponent.div_ceil(3) {
            let products = powers
                .iter()
                .zip(&prime.basis.elements)
                .map(|(power, f)| power.mul(f, monitor));
            powers = ideal.remainders(&products.collect::<Result<Vec<_>>>()?, monitor)?;
            exponent += 1;
        }
        candidate = dominant_part(&local.with(&powers, monitor)?, &free, monitor)?;
    }
    Ok(candidate)
}

/// The minimal primes of `ideal : larger`. Each is one for some step of a chain from the one ideal
/// to the other.
fn primes_between(ideal: &Basis, larger: &Basis, monitor: &Monitor) -> Result<Vec<Prime>> {
    let mut candidates = Vec::new();
    let mut step = ideal.clone();
    for f in &larger.elements {
        if step == *larger {
            break;
        }
        if !step.contains(f, monitor)? {
            candidates.extend(minimal_primes(
                &ideal.ring,
                &step.quotient(f, monitor)?,
                0,
                monitor,
            )?);
            step = step.with(std::slice::from_ref(f), monitor)?;
        }
    }
    candidates.sort_by_key(|prime| Reverse(prime.dimension));
    let mut minimal = Vec::new();
    for prime in candidates {
        if !is_redundant(&prime, &minimal, monitor)? {
            minimal.push(prime);
        }
    }
    Ok(minimal)
}
