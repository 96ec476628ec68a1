//! What the leading monomials alone tell: the normal set, the dimension and the Hilbert series.

use crate::engine::arith::Int;
use crate::engine::poly::{Monomials, Order, monomial};
use crate::engine::{Monitor, Result};
use std::collections::BTreeMap;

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

/// The finitely many monomials that no lead divides, ascending.
pub fn normal_set(leads: &Monomials, order: &Order, monitor: &Monitor) -> Result<Monomials> {
    let n = leads.variables();
    let in_box: f64 = leads.lcm().iter().map(|&e| f64::from(e)).product();
    if in_box > 1e7 {
        monitor.admit(
            Series::new(leads, monitor)?.degree(n).to_f64().value(),
            "standard monomials",
            4.0 * n as f64 + 48.0,
        )?;
    }
    let mut found = Monomials::new(n);
    // Each entry is a standard monomial, the first variable that may still be raised, and the leads that its
    // multiples could meet: those that exceed it in no earlier variable.
    let mut pending = vec![(vec![0; n], 0, leads.iter().collect::<Vec<_>>())];
    while let Some((m, first, mut threats)) = pending.pop() {
        monitor.check()?;
        if threats.iter().any(|lead| monomial::divides(&lead[first..], &m[first..])) {
            continue;
        }
        found.push(&m);
        for variable in first..n {
            let next = monomial::with_exponent(&m, variable, m[variable] + 1);
            if !threats.iter().any(|lead| monomial::divides(&lead[variable..], &next[variable..])) {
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
    let radical =
        Monomials::collect(n, leads.iter().map(|m| m.iter().map(|&e| e.min(1)).collect::<Vec<_>>())).minimal();
    let sets: Vec<Vec<usize>> = radical.iter().map(|m| monomial::powers(m).map(|power| power.0).collect()).collect();
    let mut best: Vec<usize> = (0..n).collect();
    smallest_cover(sets, &mut Vec::new(), &mut best, monitor)?;
    Ok(Some((0..n).filter(|variable| !best.contains(variable)).collect()))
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
    let disjoint =
        sets.iter().filter(|set| !set.iter().any(|v| used.contains(v)) && set.iter().all(|&v| used.insert(v))).count();
    if chosen.len() + disjoint >= best.len() {
        return Ok(());
    }
    let Some(smallest) = sets.first().cloned() else {
        best.clone_from(chosen);
        return Ok(());
    };
    for variable in smallest {
        chosen.push(variable);
        smallest_cover(sets.iter().filter(|set| !set.contains(&variable)).cloned().collect(), chosen, best, monitor)?;
        chosen.pop();
        sets.iter_mut().for_each(|set| set.retain(|&other| other != variable));
        if sets.iter().any(Vec::is_empty) {
            break;
        }
    }
    Ok(())
}

/// The numerator N(t) of the Hilbert series N(t)/(1 − t)ⁿ of the standard monomials, as its nonzero terms.
#[derive(Clone, Debug, PartialEq)]
pub struct Series(BTreeMap<u64, Int>);

impl Series {
    /// By Bigatti's pivots: the monomials outside a power p of a variable, and p times those of the quotient by p.
    pub fn new(leads: &Monomials, monitor: &Monitor) -> Result<Series> {
        let n = leads.variables();
        let (mut total, mut pending) = (BTreeMap::<u64, Int>::new(), vec![(leads.clone(), 0)]);
        while let Some((leads, shift)) = pending.pop() {
            monitor.check()?;
            let mut uses = vec![0; n];
            leads.iter().flat_map(monomial::powers).for_each(|(variable, _)| uses[variable] += 1);
            let Some(variable) = (0..n).filter(|&v| uses[v] > 1).max_by_key(|&v| uses[v]) else {
                let mut product = BTreeMap::from([(shift, Int::ONE)]);
                for m in leads.iter() {
                    monitor.check()?;
                    for (power, c) in product.clone() {
                        *product.entry(power + monomial::degree(m)).or_default() -= c;
                    }
                }
                product.into_iter().for_each(|(power, c)| *total.entry(power).or_default() += c);
                continue;
            };
            let mut exponents: Vec<u32> = leads.iter().map(|m| m[variable]).filter(|&e| e > 0).collect();
            exponents.sort_unstable();
            let exponent = exponents[(exponents.len() - 1) / 2];
            let pivot = monomial::power(n, variable, exponent);
            pending.push((
                Monomials::collect(n, leads.iter().filter(|m| m[variable] < exponent).chain([&pivot[..]])),
                shift,
            ));
            let quotient = Monomials::collect(n, leads.iter().map(|m| monomial::quotient(m, &pivot)));
            pending.push((quotient.minimal(), shift + u64::from(exponent)));
        }
        total.retain(|_, c| !c.is_zero());
        Ok(Series(total))
    }

    /// Accounts for one more lead, which takes away its products with the monomials outside `leads : m`.
    pub fn add_lead(&mut self, leads: &Monomials, m: &[u32], monitor: &Monitor) -> Result<()> {
        let quotient = Monomials::collect(m.len(), leads.iter().map(|lead| monomial::quotient(lead, m))).minimal();
        for (power, c) in Series::new(&quotient, monitor)?.0 {
            *self.0.entry(power + monomial::degree(m)).or_default() -= c;
        }
        self.0.retain(|_, c| !c.is_zero());
        Ok(())
    }

    /// The lowest degree in which the two have different numbers of standard monomials, and by how many.
    pub fn first_difference(&self, other: &Series) -> Option<(u64, usize)> {
        let powers = self.0.keys().chain(other.0.keys());
        let power = powers.filter(|power| self.0.get(power) != other.0.get(power)).min()?;
        let [own, other] = [self, other].map(|series| series.0.get(power).cloned().unwrap_or_default());
        Some((*power, usize::try_from((own - other).into_parts().1).unwrap_or(usize::MAX)))
    }

    /// The degree, for leads of the given codimension: the value at 1 of N(t)/(1 − t)^codimension.
    pub fn degree(&self, codimension: usize) -> Int {
        let derivative: Int = self.0.iter().map(|(&power, c)| c * binomial(&power.into(), codimension)).sum();
        if codimension % 2 == 1 { -derivative } else { derivative }
    }

    /// How many standard monomials in so many `variables` have at most the given degree.
    pub fn count_up_to(&self, degree: u64, variables: usize) -> Int {
        self.0
            .range(..=degree)
            .map(|(power, c)| c * binomial(&(Int::from(degree - power) + variables), variables))
            .sum()
    }
}

pub fn binomial(n: &Int, k: usize) -> Int {
    (0..k).fold(Int::ONE, |product, i| product * (n - i) / (i + 1))
}
