//! The Hilbert series of a monomial ideal.

use super::pivots::{self, Numerator, plus_multiple};
use super::sparse_monomials::{SparseMonomial, minimal};
use crate::engine::arith::integer::{Int, binomial};
use crate::engine::poly::{Monomials, monomial};
use crate::engine::{Monitor, Result};

/// The Hilbert series N(t)/(1 − t)ⁿ of the standard monomials.
#[derive(Clone, Debug, PartialEq)]
pub struct HilbertSeries {
    numerator: Numerator,
}

impl HilbertSeries {
    pub fn new(leads: &Monomials, monitor: &Monitor) -> Result<Self> {
        let sparse = leads.iter().map(SparseMonomial::new).collect();
        let numerator = pivots::numerator(minimal(sparse), leads.variables(), monitor)?;
        Ok(HilbertSeries { numerator })
    }

    /// The nonzero terms of N, by ascending power.
    pub fn terms(&self) -> impl Iterator<Item = (u64, &Int)> {
        self.numerator.iter().map(|(power, c)| (*power, c))
    }

    /// Accounts for one more lead, which takes away its products with the monomials outside
    /// `leads : m`.
    pub fn add_lead(&mut self, leads: &Monomials, m: &[u32], monitor: &Monitor) -> Result<()> {
        let quotients = leads.iter().map(|lead| monomial::quotient(lead, m));
        let lost = Self::new(&Monomials::collect(m.len(), quotients), monitor)?;
        self.numerator = plus_multiple(
            &self.numerator,
            monomial::degree(m),
            &Int::NEG_ONE,
            &lost.numerator,
        );
        Ok(())
    }

    /// The lowest degree in which the two have different numbers of standard monomials, and by
    /// how many.
    pub fn first_difference(&self, other: &Self) -> Option<(u64, usize)> {
        let difference = plus_multiple(&self.numerator, 0, &Int::NEG_ONE, &other.numerator);
        let (power, coefficient) = difference.into_iter().next()?;
        let (_, count) = coefficient.into_parts();
        Some((power, usize::try_from(count).unwrap_or(usize::MAX)))
    }

    /// The degree, for leads of the given codimension: the value at 1 of N(t)/(1 − t)^codimension.
    pub fn degree(&self, codimension: usize) -> Int {
        let term = |(power, c): (u64, &Int)| c * binomial(&power.into(), codimension);
        let derivative: Int = self.terms().map(term).sum();
        if codimension % 2 == 1 {
            -derivative
        } else {
            derivative
        }
    }

    /// How many standard monomials in so many `variables` have at most the given degree.
    pub fn count_up_to(&self, degree: u64, variables: usize) -> Int {
        let term = |(power, c): (u64, &Int)| {
            c * binomial(&(Int::from(degree - power) + variables), variables)
        };
        self.terms()
            .take_while(|&(power, _)| power <= degree)
            .map(term)
            .sum()
    }
}
