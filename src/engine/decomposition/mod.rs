//! Radicals, primes and primary components in any dimension.
//!
//! Finitely many solutions over a perfect field go to `zerodim`, and `monomials` have their own
//! rules. For all else the `search` finds the minimal primes, and the `primary` components are
//! built on them. Parameters become variables first (`flattening`), so that the field is perfect.
//! Chance may decide how a result is found but not what it is.

mod basis;
mod branch;
mod certificate;
mod chart;
mod factors;
mod flattening;
mod graph;
mod jacobian;
mod monomials;
mod part;
mod primary;
mod projection;
mod ranking;
mod search;
mod singular;
mod solved;
mod step;
mod subring;

pub use chart::chart;
pub use singular::singular_locus;

use crate::engine::ideal::Ideal;
use crate::engine::{Monitor, Result, factor, zerodim};
use flattening::Flattening;
use graph::is_graph;
use ranking::{Ranked, sorted};
use search::Prime;

/// Whether the quotient algebra can answer. Over an imperfect field it cannot tell the nilpotents.
fn has_algebra(ideal: &Ideal, monitor: &Monitor) -> Result<bool> {
    let is_perfect = ideal.ring().field().is_perfect();
    Ok(ideal.points().is_some() || is_perfect && ideal.is_finite(monitor)?)
}

fn sorted_primes<'a>(
    flattening: &Flattening,
    primes: impl Iterator<Item = &'a Prime>,
    monitor: &Monitor,
) -> Result<Vec<Ideal>> {
    let rank = |prime: &Prime| {
        let prime = flattening.restore(&prime.basis, monitor)?;
        Ranked::new(prime.clone(), &prime, monitor)
    };
    Ok(sorted(primes.map(rank).collect::<Result<_>>()?))
}

/// By descending dimension and then ascending degree, as are all lists here.
pub fn minimal_primes(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Ideal>> {
    Ideal::derive_all(&[ideal], monitor, |operands, monitor| {
        let ideal = &operands[0];
        if is_graph(ideal, monitor)? {
            return Ok(vec![ideal.clone()]);
        }
        // The search may well need no basis of the whole ideal, so none is made just to ask this.
        if ideal.known_degree(monitor)?.is_some() && has_algebra(ideal, monitor)? {
            return zerodim::decompose(&zerodim::radical(ideal, monitor)?, monitor);
        }
        let flattening = Flattening::new(ideal)?;
        let primes = flattening.minimal_primes(ideal, monitor)?;
        sorted_primes(&flattening, primes.iter(), monitor)
    })
}

pub fn associated_primes(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Ideal>> {
    Ideal::derive_all(&[ideal], monitor, |operands, monitor| {
        let ideal = &operands[0];
        if is_graph(ideal, monitor)? {
            return Ok(vec![ideal.clone()]);
        }
        if has_algebra(ideal, monitor)? {
            return zerodim::decompose(&zerodim::radical(ideal, monitor)?, monitor);
        }
        let flattening = Flattening::new(ideal)?;
        let components = flattening.primary_components(ideal, monitor)?;
        sorted_primes(
            &flattening,
            components.iter().map(|primary| &primary.prime),
            monitor,
        )
    })
}

/// An irredundant primary decomposition.
pub fn decompose(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Ideal>> {
    Ideal::derive_all(&[ideal], monitor, |operands, monitor| {
        let ideal = &operands[0];
        if is_graph(ideal, monitor)? {
            return Ok(vec![ideal.clone()]);
        }
        if has_algebra(ideal, monitor)? {
            return zerodim::decompose(ideal, monitor);
        }
        let flattening = Flattening::new(ideal)?;
        let mut ranked = Vec::new();
        for primary in flattening.primary_components(ideal, monitor)? {
            let prime = flattening.restore(&primary.prime.basis, monitor)?;
            ranked.push(Ranked::new(
                flattening.restore(&primary.basis, monitor)?,
                &prime,
                monitor,
            )?);
        }
        Ok(sorted(ranked))
    })
}

/// An ideal whose leads are squarefree is radical.
fn has_squarefree_leads(ideal: &Ideal, monitor: &Monitor) -> Result<bool> {
    let leads = ideal.leads(&ideal.convenient_order(), monitor)?;
    Ok(leads.lcm().iter().all(|&exponent| exponent <= 1))
}

pub fn radical(ideal: &Ideal, monitor: &Monitor) -> Result<Ideal> {
    Ideal::derive(&[ideal], monitor, |operands, monitor| {
        let ideal = &operands[0];
        if is_graph(ideal, monitor)? {
            return Ok(ideal.clone());
        }
        if has_algebra(ideal, monitor)? {
            return zerodim::radical(ideal, monitor);
        }
        if has_squarefree_leads(ideal, monitor)? {
            return Ok(Ideal::from_basis(
                ideal.basis(ideal.ring().order(), monitor)?,
            ));
        }
        Flattening::new(ideal)?.radical(ideal, monitor)
    })
}

pub fn is_radical(ideal: &Ideal, monitor: &Monitor) -> Result<bool> {
    if is_graph(ideal, monitor)? {
        return Ok(true);
    }
    if has_algebra(ideal, monitor)? {
        let distinct = zerodim::distinct_solutions(ideal, monitor)?;
        return Ok(ideal.degree(monitor)? == distinct.into());
    }
    if has_squarefree_leads(ideal, monitor)? {
        return Ok(true);
    }
    let is_power = |exponents: &[usize]| exponents.iter().any(|&exponent| exponent > 1);
    Ok(!any_element_factors(ideal, is_power, monitor)?
        && radical(ideal, monitor)?.equals(ideal, monitor)?)
}

/// Whether the exponents in the factorisation of some short element of the reduced basis pass
/// `test`. No proper divisor of such an element is in the ideal.
fn any_element_factors(
    ideal: &Ideal,
    test: impl Fn(&[usize]) -> bool,
    monitor: &Monitor,
) -> Result<bool> {
    const MOST_TERMS: usize = 200;
    let basis = ideal.basis(&ideal.grevlex(), monitor)?;
    for f in basis.iter().filter(|f| f.len() <= MOST_TERMS) {
        let exponents: Vec<usize> = factor::factor(&f, monitor)?
            .into_iter()
            .map(|(_, exponent)| exponent)
            .collect();
        if test(&exponents) {
            return Ok(true);
        }
    }
    Ok(false)
}

pub fn is_primary(ideal: &Ideal, monitor: &Monitor) -> Result<bool> {
    if is_graph(ideal, monitor)? {
        return Ok(true);
    }
    if has_algebra(ideal, monitor)? {
        return zerodim::is_primary(ideal, monitor);
    }
    let flattening = Flattening::new(ideal)?;
    let primes = flattening.minimal_primes(ideal, monitor)?;
    let [prime] = &primes[..] else {
        return Ok(false);
    };
    let basis = flattening.basis(ideal, monitor)?;
    Ok(primary::localised(&basis, prime, &primes, monitor)? == basis)
}

pub fn is_prime(ideal: &Ideal, monitor: &Monitor) -> Result<bool> {
    if is_graph(ideal, monitor)? {
        return Ok(true);
    }
    if has_algebra(ideal, monitor)? {
        return Ok(is_radical(ideal, monitor)? && is_primary(ideal, monitor)?);
    }
    if any_element_factors(ideal, |exponents| exponents != [1], monitor)? {
        return Ok(false);
    }
    match &minimal_primes(ideal, monitor)?[..] {
        [prime] => prime.equals(ideal, monitor),
        _ => Ok(false),
    }
}

#[cfg(test)]
mod tests;
