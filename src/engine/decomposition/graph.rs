//! Ideals that are prime on their face, whose bases may be far larger than their generators.

use crate::engine::ideal::Ideal;
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::{Monitor, Result, factor};

/// Whether the generators, taken in some order, each give a new variable as a polynomial in the
/// others, after at most one that is irreducible. The solutions are then the graph of a map on a
/// whole space or a hypersurface. It must not be a point.
pub fn is_graph(ideal: &Ideal, monitor: &Monitor) -> Result<bool> {
    if ideal.points().is_some() {
        return Ok(false);
    }
    let generators = ideal.generators(monitor)?;
    let variables = ideal.ring().variables();
    if !(2..variables).contains(&generators.len()) {
        return Ok(false);
    }
    let mut rest = generators.to_vec();
    let mut terms_with = vec![0; variables];
    let occurrences = |f: &Polynomial| -> Vec<usize> {
        f.monomials()
            .iter()
            .flat_map(|m| monomial::powers(m).map(|(variable, _)| variable))
            .collect()
    };
    rest.iter()
        .flat_map(occurrences)
        .for_each(|variable| terms_with[variable] += 1);
    loop {
        monitor.check()?;
        let before = rest.len();
        rest.retain(|f| {
            let mut linear = f
                .monomials()
                .iter()
                .filter(|m| monomial::degree(m) == 1)
                .flat_map(monomial::powers);
            let defines = linear.any(|(variable, _)| terms_with[variable] == 1);
            if defines {
                occurrences(f)
                    .into_iter()
                    .for_each(|variable| terms_with[variable] -= 1);
            }
            !defines
        });
        if rest.len() == before {
            break;
        }
    }
    Ok(match &rest[..] {
        [] => true,
        [f] => f.degree() > Some(0) && matches!(factor::factor(f, monitor)?[..], [(_, 1)]),
        _ => false,
    })
}
