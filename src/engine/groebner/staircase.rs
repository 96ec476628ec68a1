//! What the leading monomials alone tell: the normal set and the dimension.

use super::HilbertSeries;
use crate::engine::poly::{Monomials, Order, monomial};
use crate::engine::{Monitor, Result};

/// Whether only finitely many monomials are multiples of no lead.
pub fn is_finite(leads: &Monomials) -> bool {
    let mut bounded = vec![false; leads.variables()];
    for m in leads.iter() {
        let mut powers = monomial::powers(m);
        match (powers.next(), powers.next()) {
            (None, _) => return true,
            (Some((variable, _)), None) => bounded[variable] = true,
            _ => {}
        }
    }
    !bounded.contains(&false)
}

/// The size of a finite normal set; zero if a quick bound shows it to be at most `enough`.
pub fn size_if_above(leads: &Monomials, enough: f64, monitor: &Monitor) -> Result<f64> {
    let in_box: f64 = leads.lcm().iter().map(|&e| f64::from(e)).product();
    Ok(if in_box <= enough {
        0.0
    } else {
        HilbertSeries::new(leads, monitor)?
            .degree(leads.variables())
            .to_f64()
            .value()
    })
}

/// The finitely many monomials that no lead divides, ascending.
pub fn normal_set(leads: &Monomials, order: &Order, monitor: &Monitor) -> Result<Monomials> {
    let n = leads.variables();
    monitor.admit(
        size_if_above(leads, 1e7, monitor)?,
        "standard monomials",
        4.0 * n as f64 + 48.0,
    )?;
    let mut found = Monomials::new(n);
    // Each entry is a standard monomial, the first variable that may still be raised, and the leads that its
    // multiples could meet: those that exceed it in no earlier variable.
    let mut pending = vec![(vec![0; n], 0, leads.iter().collect::<Vec<_>>())];
    while let Some((m, first, mut threats)) = pending.pop() {
        monitor.check()?;
        if threats
            .iter()
            .any(|lead| monomial::divides(&lead[first..], &m[first..]))
        {
            continue;
        }
        found.push(&m);
        for variable in first..n {
            let next = monomial::with_exponent(&m, variable, m[variable] + 1);
            if !threats
                .iter()
                .any(|lead| monomial::divides(&lead[variable..], &next[variable..]))
            {
                pending.push((next, variable, threats.clone()));
            }
            threats.retain(|lead| lead[variable] <= m[variable]);
        }
    }
    Ok(order.sorted_ascending(&found))
}

/// A largest set of variables that contains no lead's variables; its size is the dimension. `None` for the unit ideal.
pub fn free_variables(leads: &Monomials, monitor: &Monitor) -> Result<Option<Vec<usize>>> {
    let n = leads.variables();
    if is_finite(leads) {
        return Ok((!leads.iter().any(monomial::is_one)).then(Vec::new));
    }
    let radical = Monomials::collect(
        n,
        leads
            .iter()
            .map(|m| m.iter().map(|&e| e.min(1)).collect::<Vec<_>>()),
    )
    .minimal();
    let sets: Vec<Vec<usize>> = radical
        .iter()
        .map(|m| monomial::powers(m).map(|power| power.0).collect())
        .collect();
    let mut best: Vec<usize> = (0..n).collect();
    smallest_cover(sets, &mut Vec::new(), &mut best, monitor)?;
    Ok(Some(
        (0..n).filter(|variable| !best.contains(variable)).collect(),
    ))
}

/// Branch and bound for a smallest set of variables that meets every one of `sets`.
fn smallest_cover(
    mut sets: Vec<Vec<usize>>,
    chosen: &mut Vec<usize>,
    best: &mut Vec<usize>,
    monitor: &Monitor,
) -> Result<()> {
    monitor.check()?;
    sets.sort_by_key(Vec::len);
    let mut used = rustc_hash::FxHashSet::default();
    let disjoint = sets
        .iter()
        .filter(|set| !set.iter().any(|v| used.contains(v)) && set.iter().all(|&v| used.insert(v)))
        .count();
    if chosen.len() + disjoint >= best.len() {
        return Ok(());
    }
    let Some(smallest) = sets.first().cloned() else {
        best.clone_from(chosen);
        return Ok(());
    };
    for variable in smallest {
        chosen.push(variable);
        smallest_cover(
            sets.iter()
                .filter(|set| !set.contains(&variable))
                .cloned()
                .collect(),
            chosen,
            best,
            monitor,
        )?;
        chosen.pop();
        sets.iter_mut()
            .for_each(|set| set.retain(|&other| other != variable));
        if sets.iter().any(Vec::is_empty) {
            break;
        }
    }
    Ok(())
}
