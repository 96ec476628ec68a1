//! Conditions on the sign of a polynomial.

use super::Point;
use super::prime::Prime;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::Rational;
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::{Monitor, Result};
use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Positive,
    NotNegative,
    NotZero,
}

/// The polynomial of an inequality has real coefficients.
#[derive(Clone, Debug)]
pub struct Condition {
    pub polynomial: Polynomial,
    pub relation: Relation,
}

impl Condition {
    pub(super) fn sign_at(&self, point: &Point, monitor: &Monitor) -> Result<Ordering> {
        let value = Algebraic::evaluate(&self.polynomial, point, monitor)?;
        match value.is_zero(monitor)? {
            true => Ok(Ordering::Equal),
            false => value.compare(&Rational::ZERO.into(), monitor),
        }
    }

    pub(super) fn holds_at(&self, point: &Point, monitor: &Monitor) -> Result<bool> {
        let sign = self.sign_at(point, monitor)?;
        Ok(match self.relation {
            Relation::Positive => sign.is_gt(),
            Relation::NotNegative => sign.is_ge(),
            Relation::NotZero => sign.is_ne(),
        })
    }
}

/// Whether a term is negative wherever it is not zero, if the conditions on single variables tell.
fn is_negative(m: &[u32], coefficient: &Rational, conditions: &[Condition]) -> Option<bool> {
    let mut is_negative = coefficient.is_negative();
    for (variable, _) in monomial::powers(m).filter(|(_, exponent)| exponent % 2 == 1) {
        is_negative ^= conditions.iter().find_map(
            |Condition {
                 polynomial,
                 relation,
             }| {
                let is_about_it = polynomial.degree() == Some(1)
                    && polynomial.len() == 1
                    && polynomial.degree_in(variable) == 1;
                let slope = polynomial.coefficients().first()?.as_rational()?;
                (is_about_it && *relation != Relation::NotZero).then(|| slope.is_negative())
            },
        )?;
    }
    Some(is_negative)
}

fn has_terms_of_one_sign(f: &Polynomial, conditions: &[Condition]) -> bool {
    let mut signs = f
        .terms()
        .map(|(m, c)| is_negative(m, c.as_rational()?, conditions));
    let first = signs.next().flatten();
    first.is_some() && signs.all(|sign| sign == first)
}

/// Monomials, not all in the prime, that vanish at each of its real points that meets the
/// conditions: a sum of terms of one sign is zero only if they all are.
pub(super) fn vanishing_terms(
    prime: &Prime,
    members: &[Polynomial],
    conditions: &[Condition],
    monitor: &Monitor,
) -> Result<Option<Vec<Polynomial>>> {
    let mut zeros = Vec::new();
    for f in members
        .iter()
        .chain(&prime.basis)
        .filter(|f| has_terms_of_one_sign(f, conditions))
    {
        for m in f.monomials().iter() {
            let squarefree: Vec<u32> = m.iter().map(|&exponent| exponent.min(1)).collect();
            zeros.push(Polynomial::monomial(f.ring(), &squarefree));
        }
    }
    let is_news = !zeros.is_empty() && !prime.ideal.contains(&zeros, monitor)?;
    Ok(is_news.then_some(zeros))
}
