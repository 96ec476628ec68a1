//! The Hilbert series of a monomial ideal.

use crate::engine::arith::integer::{Int, binomial};
use crate::engine::poly::{Monomials, monomial};
use crate::engine::{Monitor, Result};
use std::collections::BTreeMap;

/// The numerator N(t) of the Hilbert series N(t)/(1 − t)ⁿ of the standard monomials, as its nonzero terms.
#[derive(Clone, Debug, PartialEq)]
pub struct HilbertSeries(BTreeMap<u64, Int>);

impl HilbertSeries {
    /// By Bigatti's pivots: the monomials outside a power p of a variable, and p times those of the quotient by p.
    pub fn new(leads: &Monomials, monitor: &Monitor) -> Result<HilbertSeries> {
        let n = leads.variables();
        let mut total = BTreeMap::<u64, Int>::new();
        let mut pending = vec![(leads.clone(), 0)];
        while let Some((leads, shift)) = pending.pop() {
            monitor.check()?;
            let mut uses = vec![0; n];
            leads
                .iter()
                .flat_map(monomial::powers)
                .for_each(|(variable, _)| uses[variable] += 1);
            let Some(variable) = (0..n).filter(|&v| uses[v] > 1).max_by_key(|&v| uses[v]) else {
                let mut product = BTreeMap::from([(shift, Int::ONE)]);
                for m in leads.iter() {
                    monitor.check()?;
                    for (power, c) in product.clone() {
                        *product.entry(power + monomial::degree(m)).or_default() -= c;
                    }
                }
                product
                    .into_iter()
                    .for_each(|(power, c)| *total.entry(power).or_default() += c);
                continue;
            };
            let mut exponents: Vec<u32> = leads
                .iter()
                .map(|m| m[variable])
                .filter(|&e| e > 0)
                .collect();
            exponents.sort_unstable();
            let exponent = exponents[(exponents.len() - 1) / 2];
            let pivot = monomial::power(n, variable, exponent);
            pending.push((
                Monomials::collect(
                    n,
                    leads
                        .iter()
                        .filter(|m| m[variable] < exponent)
                        .chain([&pivot[..]]),
                ),
                shift,
            ));
            let quotient =
                Monomials::collect(n, leads.iter().map(|m| monomial::quotient(m, &pivot)));
            pending.push((quotient.minimal(), shift + u64::from(exponent)));
        }
        total.retain(|_, c| !c.is_zero());
        Ok(HilbertSeries(total))
    }

    /// Accounts for one more lead, which takes away its products with the monomials outside `leads : m`.
    pub fn add_lead(&mut self, leads: &Monomials, m: &[u32], monitor: &Monitor) -> Result<()> {
        let quotient = Monomials::collect(
            m.len(),
            leads.iter().map(|lead| monomial::quotient(lead, m)),
        )
        .minimal();
        for (power, c) in HilbertSeries::new(&quotient, monitor)?.0 {
            *self.0.entry(power + monomial::degree(m)).or_default() -= c;
        }
        self.0.retain(|_, c| !c.is_zero());
        Ok(())
    }

    /// The lowest degree in which the two have different numbers of standard monomials, and by how many.
    pub fn first_difference(&self, other: &HilbertSeries) -> Option<(u64, usize)> {
        let powers = self.0.keys().chain(other.0.keys());
        let power = powers
            .filter(|power| self.0.get(power) != other.0.get(power))
            .min()?;
        let [own, other] =
            [self, other].map(|series| series.0.get(power).cloned().unwrap_or_default());
        Some((
            *power,
            usize::try_from((own - other).into_parts().1).unwrap_or(usize::MAX),
        ))
    }

    /// The degree, for leads of the given codimension: the value at 1 of N(t)/(1 − t)^codimension.
    pub fn degree(&self, codimension: usize) -> Int {
        let derivative: Int = self
            .0
            .iter()
            .map(|(&power, c)| c * binomial(&power.into(), codimension))
            .sum();
        if codimension % 2 == 1 {
            -derivative
        } else {
            derivative
        }
    }

    /// How many standard monomials in so many `variables` have at most the given degree.
    pub fn count_up_to(&self, degree: u64, variables: usize) -> Int {
        self.0
            .range(..=degree)
            .map(|(power, c)| c * binomial(&(Int::from(degree - power) + variables), variables))
            .sum()
    }
}
