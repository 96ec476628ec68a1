//! What the leading monomials alone tell: the normal set and the dimension.

use super::HilbertSeries;
use super::sparse_monomials::{SparseMonomial, independent_groups, minimal};
use crate::engine::arith::Int;
use crate::engine::poly::{Monomials, Order, monomial};
use crate::engine::{Monitor, Result};

/// A quotient of higher dimension is too large for dense linear algebra.
const LARGEST_ALGEBRA: usize = 65536;

/// Whether only finitely many monomials are multiples of no lead.
pub fn is_finite(leads: &Monomials) -> bool {
    let mut bounded = vec![false; leads.variables()];
    for variable in leads.iter().filter_map(monomial::only_variable) {
        bounded[variable] = true;
    }
    !bounded.contains(&false) || leads.iter().any(monomial::is_one)
}

/// The size of a finite normal set.
pub fn size(leads: &Monomials, monitor: &Monitor) -> Result<Int> {
    if leads.iter().all(|m| monomial::only_variable(m).is_some())
        && leads.len() == leads.variables()
    {
        return Ok(leads
            .iter()
            .map(|m| Int::from(monomial::degree(m)))
            .product());
    }
    Ok(HilbertSeries::new(leads, monitor)?.degree(leads.variables()))
}

/// The size of the normal set, if it is finite and small enough for linear algebra.
pub fn algebra_size(leads: &Monomials, monitor: &Monitor) -> Result<Option<usize>> {
    if !is_finite(leads) {
        return Ok(None);
    }
    let size = usize::try_from(size(leads, monitor)?).ok();
    Ok(size.filter(|&size| size <= LARGEST_ALGEBRA))
}

/// A standard monomial whose multiples are yet to be listed.
struct Branch<'a> {
    m: Vec<u32>,
    /// The first variable that may still be raised.
    first: usize,
    /// The leads that its multiples could meet: those that exceed it in no earlier variable.
    threats: Vec<&'a [u32]>,
}

/// The finitely many monomials that no lead divides, ascending.
pub fn normal_set(leads: &Monomials, order: &Order, monitor: &Monitor) -> Result<Monomials> {
    debug_assert!(is_finite(leads));
    let n = leads.variables();
    let in_box: f64 = leads.lcm().into_iter().map(f64::from).product();
    if in_box > 1e7 {
        let count = size(leads, monitor)?.to_f64().value();
        monitor.admit(count, "standard monomials", 4.0 * n as f64 + 48.0)?;
    }
    let mut found = Monomials::new(n);
    if leads.iter().any(monomial::is_one) {
        return Ok(found);
    }
    let threats = leads.iter().collect();
    let mut pending = vec![Branch {
        m: vec![0; n],
        first: 0,
        threats,
    }];
    while let Some(Branch {
        mut m,
        first,
        mut threats,
    }) = pending.pop()
    {
        monitor.check()?;
        found.push(&m);
        for variable in first..n {
            m[variable] += 1;
            let divides = |lead: &&[u32]| monomial::divides(&lead[variable..], &m[variable..]);
            if !threats.iter().any(divides) {
                pending.push(Branch {
                    m: m.clone(),
                    first: variable,
                    threats: threats.clone(),
                });
            }
            m[variable] -= 1;
            threats.retain(|lead| lead[variable] <= m[variable]);
        }
    }
    Ok(order.sorted_ascending(&found))
}

/// A largest set of variables that contains no lead's variables; its size is the dimension.
/// `None` for the unit ideal.
pub fn free_variables(leads: &Monomials, monitor: &Monitor) -> Result<Option<Vec<usize>>> {
    if is_finite(leads) {
        return Ok((!leads.iter().any(monomial::is_one)).then(Vec::new));
    }
    let n = leads.variables();
    let sets = minimal(leads.iter().map(SparseMonomial::radical).collect());
    let cover = smallest_cover(sets, n + 1, n, monitor)?.expect("all variables are a cover");
    Ok(Some(
        (0..n)
            .filter(|variable| !cover.contains(variable))
            .collect(),
    ))
}

/// A smallest set of variables that meets all of the minimal `sets`, if it has fewer than `limit`.
/// By branch and bound; of equally good variables, the first is taken.
fn smallest_cover(
    sets: Vec<SparseMonomial>,
    limit: usize,
    variables: usize,
    monitor: &Monitor,
) -> Result<Option<Vec<usize>>> {
    monitor.check()?;
    let groups = independent_groups(sets, variables);
    let bounds: Vec<usize> = groups
        .iter()
        .map(|group| disjoint_sets(group, variables))
        .collect();
    let mut needed: usize = bounds.iter().sum();
    let mut cover = Vec::new();
    for (group, bound) in groups.into_iter().zip(bounds) {
        if cover.len() + needed >= limit {
            return Ok(None);
        }
        needed -= bound;
        match connected_cover(group, limit - cover.len() - needed, variables, monitor)? {
            Some(part) => cover.extend(part),
            None => return Ok(None),
        }
    }
    Ok((cover.len() < limit).then_some(cover))
}

/// Some variable of the shortest set is in the cover. Each is tried, and then ruled out.
fn connected_cover(
    mut sets: Vec<SparseMonomial>,
    mut limit: usize,
    variables: usize,
    monitor: &Monitor,
) -> Result<Option<Vec<usize>>> {
    let shortest = sets.iter().min_by_key(|set| set.variables().len());
    let choices: Vec<usize> = shortest
        .into_iter()
        .flat_map(SparseMonomial::variables)
        .collect();
    let mut best = None;
    for variable in choices {
        if limit <= 1 || sets.iter().any(|set| set.degree() == 0) {
            break;
        }
        let unmet = sets
            .iter()
            .filter(|set| set.exponent(variable) == 0)
            .cloned();
        if let Some(mut cover) = smallest_cover(unmet.collect(), limit - 1, variables, monitor)? {
            cover.push(variable);
            limit = cover.len();
            best = Some(cover);
        }
        sets = SparseMonomial::quotients(&sets, variable, 1);
    }
    Ok(best)
}

/// How many of the sets a greedy choice finds disjoint. A cover has a variable for each.
fn disjoint_sets(sets: &[SparseMonomial], variables: usize) -> usize {
    let mut shortest_first: Vec<&SparseMonomial> = sets.iter().collect();
    shortest_first.sort_by_key(|set| set.variables().len());
    let mut used = vec![false; variables];
    let mut count = 0;
    for set in shortest_first {
        if !set.variables().any(|variable| used[variable]) {
            set.variables().for_each(|variable| used[variable] = true);
            count += 1;
        }
    }
    count
}
