//! Fields of fractions in parameters, and their arithmetic in lowest terms.

use crate::engine::abandon::unfailing;
use crate::engine::arith::{AnyField, Fraction, FractionArithmetic, FractionField, Terms};
use crate::engine::factor::{gcd, quotient};
use crate::engine::poly::{OrderSpec, Polynomial, Ring};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// `field` with these parameters after any that it has.
pub fn fraction_field(field: &AnyField, parameters: &[String]) -> Result<AnyField> {
    let parameters = [field.parameters(), parameters].concat();
    if parameters.is_empty() {
        return Ok(field.clone());
    }
    let base = field.constants().clone();
    let ring = Ring::new(base.clone(), parameters.clone(), OrderSpec::GREVLEX)?;
    Ok(AnyField::Fractions(Arc::new(FractionField {
        base,
        parameters,
        arithmetic: Box::new(Cancelling { ring }),
    })))
}

/// `ring`, in grevlex, with some but not all of its variables made parameters.
/// [`Polynomial::convert`] goes there and back.
pub fn with_parameters(ring: &Ring, variables: &[usize]) -> Result<Ring> {
    let mut kept = Vec::new();
    let mut moved = Vec::new();
    for (variable, name) in ring.names().iter().cloned().enumerate() {
        match variables.contains(&variable) {
            true => moved.push(name),
            false => kept.push(name),
        }
    }
    Ring::new(
        fraction_field(ring.field(), &moved)?,
        kept,
        OrderSpec::GREVLEX,
    )
}

/// Cancels before it multiplies, so that each gcd is as small as can be [Knuth 1997, 4.5.1].
#[derive(Debug)]
struct Cancelling {
    /// The polynomials in the parameters.
    ring: Ring,
}

/// Two polynomials divided by their gcd.
struct Cancelled {
    first: Polynomial,
    second: Polynomial,
    common: Polynomial,
}

fn cancel(first: Polynomial, second: Polynomial, monitor: &Monitor) -> Result<Cancelled> {
    let mut common = Polynomial::one(first.ring());
    if first.as_constant().is_none() && second.as_constant().is_none() {
        common = gcd(&first, &second, monitor)?;
    }
    if common.as_constant().is_some() {
        return Ok(Cancelled {
            first,
            second,
            common,
        });
    }
    Ok(Cancelled {
        first: quotient(&first, &common, monitor)?,
        second: quotient(&second, &common, monitor)?,
        common,
    })
}

impl Cancelling {
    fn polynomial(&self, terms: &Terms) -> Polynomial {
        Polynomial::of_parameters(&self.ring, terms)
    }

    fn fraction(&self, numerator: &Polynomial, denominator: &Polynomial) -> Fraction {
        let terms = |f: &Polynomial| f.in_order(self.ring.order()).to_terms();
        Fraction {
            numerator: terms(numerator),
            denominator: terms(denominator),
        }
    }

    fn sum(&self, a: &Fraction, b: &Fraction, monitor: &Monitor) -> Result<Fraction> {
        let [above_a, above_b] = [a, b].map(|fraction| self.polynomial(&fraction.numerator));
        let [below_a, below_b] = [a, b].map(|fraction| self.polynomial(&fraction.denominator));
        if a.denominator == b.denominator {
            let sum = cancel(above_a.add(&above_b), below_a, monitor)?;
            return Ok(self.fraction(&sum.first, &sum.second));
        }
        let below = cancel(below_a, below_b, monitor)?;
        let left = above_a.mul(&below.second, monitor)?;
        let right = above_b.mul(&below.first, monitor)?;
        let sum = cancel(left.add(&right), below.common, monitor)?;
        let unshared = below.first.mul(&below.second, monitor)?;
        Ok(self.fraction(&sum.first, &unshared.mul(&sum.second, monitor)?))
    }

    fn product(&self, a: &Fraction, b: &Fraction, monitor: &Monitor) -> Result<Fraction> {
        let across = |above: &Fraction, below: &Fraction| {
            let numerator = self.polynomial(&above.numerator);
            cancel(numerator, self.polynomial(&below.denominator), monitor)
        };
        let left = across(a, b)?;
        let right = across(b, a)?;
        Ok(self.fraction(
            &left.first.mul(&right.first, monitor)?,
            &left.second.mul(&right.second, monitor)?,
        ))
    }

    /// Most numerators share with the denominator just what all of them do, so that is taken out
    /// first, and then each gcd is small and mostly 1.
    fn cancel_each(
        &self,
        numerators: &[Terms],
        denominator: &Terms,
        monitor: &Monitor,
    ) -> Result<Vec<Fraction>> {
        let denominator = self.polynomial(denominator);
        let mut common = Polynomial::one(&self.ring);
        let mut rest = denominator.clone();
        let mut fractions = Vec::with_capacity(numerators.len());
        for numerator in numerators {
            let numerator = self.polynomial(numerator);
            let divided = match common.as_constant() {
                Some(_) => None,
                None => numerator.exact_quotient(&common, monitor)?,
            };
            let lowest = match divided {
                Some(divided) => cancel(divided, rest.clone(), monitor)?,
                None => {
                    let lowest = cancel(numerator, denominator.clone(), monitor)?;
                    common = lowest.common.clone();
                    rest = lowest.second.clone();
                    lowest
                }
            };
            fractions.push(self.fraction(&lowest.first, &lowest.second));
        }
        Ok(fractions)
    }
}

impl FractionArithmetic for Cancelling {
    fn add(&self, a: &Fraction, b: &Fraction) -> Fraction {
        unfailing(|monitor| self.sum(a, b, monitor))
    }

    fn mul(&self, a: &Fraction, b: &Fraction) -> Fraction {
        unfailing(|monitor| self.product(a, b, monitor))
    }

    fn cancel(&self, numerators: &[Terms], denominator: &Terms) -> Vec<Fraction> {
        unfailing(|monitor| self.cancel_each(numerators, denominator, monitor))
    }
}
