//! The Hilbert series of a monomial ideal.

use super::sparse_monomials::{SparseMonomial, independent_groups, minimal};
use crate::engine::arith::integer::{Int, binomial};
use crate::engine::poly::{Monomials, monomial};
use crate::engine::{Monitor, Result};
use std::collections::BTreeMap;

/// The Hilbert series N(t)/(1 − t)ⁿ of the standard monomials.
#[derive(Clone, Debug, PartialEq)]
pub struct HilbertSeries {
    /// The coefficients of N by power. None is zero.
    numerator: BTreeMap<u64, Int>,
}

/// A summand of a series: that of some leads, times another.
struct Summand {
    leads: Vec<SparseMonomial>,
    factor: HilbertSeries,
}

impl HilbertSeries {
    pub fn new(leads: &Monomials, monitor: &Monitor) -> Result<Self> {
        let sparse = leads.iter().map(SparseMonomial::new).collect();
        Self::of_minimal(minimal(sparse), leads.variables(), monitor)
    }

    /// By pivots [Bigatti 1997]: the monomials outside a power p of a variable, and p times those
    /// of the quotient by p. Leads in separate variables give separate factors.
    fn of_minimal(leads: Vec<SparseMonomial>, variables: usize, monitor: &Monitor) -> Result<Self> {
        let mut total = Self::from_terms([]);
        let factor = Self::from_terms([(0, Int::ONE)]);
        let mut pending = vec![Summand { leads, factor }];
        while let Some(Summand { leads, mut factor }) = pending.pop() {
            let mut groups = independent_groups(leads, variables);
            // The others have at most half of the leads each, so the recursion stays shallow.
            let largest = groups.pop_if(|group| group.len() > 1);
            for group in groups {
                monitor.check()?;
                factor = factor.times(&match &group[..] {
                    [only] => Self::from_terms([(0, Int::ONE), (only.degree(), -Int::ONE)]),
                    _ => Self::of_minimal(group, variables, monitor)?,
                });
            }
            let Some(leads) = largest else {
                total.add_multiple(&Int::ONE, 0, &factor);
                continue;
            };
            monitor.check()?;
            let (variable, exponent) = pivot(&leads, variables);
            let mut shifted = Self::from_terms([]);
            shifted.add_multiple(&Int::ONE, exponent.into(), &factor);
            let quotient = SparseMonomial::quotients(&leads, variable, exponent);
            let mut outside = leads;
            outside.retain(|lead| lead.exponent(variable) < exponent);
            outside.push(SparseMonomial::power(variable, exponent));
            pending.push(Summand {
                leads: outside,
                factor,
            });
            pending.push(Summand {
                leads: quotient,
                factor: shifted,
            });
        }
        Ok(total)
    }

    fn from_terms(terms: impl IntoIterator<Item = (u64, Int)>) -> Self {
        let mut series = HilbertSeries {
            numerator: BTreeMap::new(),
        };
        for (power, coefficient) in terms {
            series.add_term(power, coefficient);
        }
        series
    }

    fn add_term(&mut self, power: u64, coefficient: Int) {
        let sum = self.numerator.entry(power).or_default();
        *sum += coefficient;
        if sum.is_zero() {
            self.numerator.remove(&power);
        }
    }

    /// Adds `factor` · t^`shift` · `other`.
    fn add_multiple(&mut self, factor: &Int, shift: u64, other: &Self) {
        for (power, coefficient) in &other.numerator {
            self.add_term(power + shift, factor * coefficient);
        }
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::from_terms([]);
        for (&power, coefficient) in &other.numerator {
            product.add_multiple(coefficient, power, self);
        }
        product
    }

    /// The nonzero terms of N, by ascending power.
    pub fn terms(&self) -> impl Iterator<Item = (u64, &Int)> {
        self.numerator.iter().map(|(&power, c)| (power, c))
    }

    /// Accounts for one more lead, which takes away its products with the monomials outside
    /// `leads : m`.
    pub fn add_lead(&mut self, leads: &Monomials, m: &[u32], monitor: &Monitor) -> Result<()> {
        let quotients = leads.iter().map(|lead| monomial::quotient(lead, m));
        let lost = Self::new(&Monomials::collect(m.len(), quotients), monitor)?;
        self.add_multiple(&-Int::ONE, monomial::degree(m), &lost);
        Ok(())
    }

    /// The lowest degree in which the two have different numbers of standard monomials, and by
    /// how many.
    pub fn first_difference(&self, other: &Self) -> Option<(u64, usize)> {
        let mut difference = self.clone();
        difference.add_multiple(&-Int::ONE, 0, other);
        let (power, coefficient) = difference.numerator.pop_first()?;
        let (_, count) = coefficient.into_parts();
        Some((power, usize::try_from(count).unwrap_or(usize::MAX)))
    }

    /// The degree, for leads of the given codimension: the value at 1 of N(t)/(1 − t)^codimension.
    pub fn degree(&self, codimension: usize) -> Int {
        let term = |(&power, c): (&u64, &Int)| c * binomial(&power.into(), codimension);
        let derivative: Int = self.numerator.iter().map(term).sum();
        if codimension % 2 == 1 {
            -derivative
        } else {
            derivative
        }
    }

    /// How many standard monomials in so many `variables` have at most the given degree.
    pub fn count_up_to(&self, degree: u64, variables: usize) -> Int {
        let term = |(power, c): (&u64, &Int)| {
            c * binomial(&(Int::from(degree - power) + variables), variables)
        };
        self.numerator.range(..=degree).map(term).sum()
    }
}

/// The variable that most leads have, and its median exponent. That is below the exponent of a
/// lead in this variable alone, so both summands are simpler.
fn pivot(leads: &[SparseMonomial], variables: usize) -> (usize, u32) {
    let mut uses = vec![0; variables];
    for variable in leads.iter().flat_map(SparseMonomial::variables) {
        uses[variable] += 1;
    }
    let variable = (0..variables).max_by_key(|&v| uses[v]).unwrap_or(0);
    let exponents = leads.iter().map(|lead| lead.exponent(variable));
    let mut exponents: Vec<u32> = exponents.filter(|&exponent| exponent > 0).collect();
    exponents.sort_unstable();
    (variable, exponents[(exponents.len() - 1) / 2])
}
