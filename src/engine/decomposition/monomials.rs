//! Ideals that monomials generate, whose components follow from the exponents alone.

use crate::engine::poly::{Monomials, monomial};
use crate::engine::{Monitor, Result};
use std::collections::{BTreeMap, BTreeSet};

/// The ideal of some powers of variables: each variable's exponent, or zero if it has none.
type Powers = Vec<u32>;

/// A monomial as its variables, each with its exponent.
type Sparse = Vec<(usize, u32)>;

fn holds(powers: &Powers, variable: usize, exponent: u32) -> bool {
    (1..=exponent).contains(&powers[variable])
}

/// Whether raising any of the powers would lose one of `generators`.
fn is_least(powers: &Powers, generators: &[Sparse]) -> bool {
    let mut is_needed = vec![false; powers.len()];
    for m in generators {
        let mut holding = m
            .iter()
            .filter(|&&(v, exponent)| holds(powers, v, exponent));
        if let (Some(&(v, exponent)), None) = (holding.next(), holding.next()) {
            is_needed[v] |= exponent == powers[v];
        }
    }
    monomial::powers(powers).all(|(v, _)| is_needed[v])
}

/// The irreducible components, found for one more generator at a time.
fn irreducible_components(generators: &Monomials, monitor: &Monitor) -> Result<Vec<Powers>> {
    let mut sparse: Vec<Sparse> = generators
        .iter()
        .map(|m| monomial::powers(m).collect())
        .collect();
    // Those in few variables first, which keeps the numbers of components low on the way.
    sparse.sort_by_key(|m| m.iter().rev().copied().collect::<Sparse>());
    let mut components = vec![vec![0; generators.variables()]];
    for (done, m) in sparse.iter().enumerate() {
        monitor.report(|| {
            format!(
                "{done} of {} monomials, {} components",
                sparse.len(),
                components.len()
            )
        });
        monitor.admit(
            components.len() as f64,
            "components",
            64.0 + 8.0 * generators.variables() as f64,
        )?;
        let mut new = BTreeSet::new();
        let lacks =
            |powers: &mut Powers| !m.iter().any(|&(v, exponent)| holds(powers, v, exponent));
        for powers in components.extract_if(.., lacks) {
            monitor.check()?;
            let larger = m
                .iter()
                .map(|&(v, exponent)| monomial::with_exponent(&powers, v, exponent));
            new.extend(larger.filter(|powers| is_least(powers, &sparse[..=done])));
        }
        components.extend(new);
    }
    Ok(components)
}

fn generators_of(powers: &Powers) -> Monomials {
    let power = |(v, exponent)| monomial::power(powers.len(), v, exponent);
    Monomials::collect(powers.len(), monomial::powers(powers).map(power))
}

/// Minimal generators of the radical.
pub fn radical(generators: &Monomials) -> Monomials {
    let squarefree = |m: &[u32]| {
        m.iter()
            .map(|&exponent| exponent.min(1))
            .collect::<Vec<_>>()
    };
    Monomials::collect(generators.variables(), generators.iter().map(squarefree)).minimal()
}

/// Minimal generators of each primary component.
pub fn primary_components(generators: &Monomials, monitor: &Monitor) -> Result<Vec<Monomials>> {
    let mut by_prime = BTreeMap::<Vec<usize>, Monomials>::new();
    for powers in irreducible_components(generators, monitor)? {
        monitor.check()?;
        let own = generators_of(&powers);
        let prime = monomial::powers(&powers).map(|(v, _)| v).collect();
        let meet = match by_prime.remove(&prime) {
            None => own,
            Some(known) => {
                let multiples = known
                    .iter()
                    .flat_map(|a| own.iter().map(move |b| monomial::lcm(a, b)));
                Monomials::collect(powers.len(), multiples).minimal()
            }
        };
        by_prime.insert(prime, meet);
    }
    Ok(by_prime.into_values().collect())
}
