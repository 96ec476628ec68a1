//! Fields of fractions in parameters, such as QQ(a, b) and GF(7)(t).
//!
//! Sums and products need greatest common divisors in several variables, which stand on this
//! layer. So a field carries its [`FractionArithmetic`], and `engine::fields` supplies that.

use super::{AnyField, Field, Rational, Scalar};
use crate::engine::{Error, Result};
use fastrand::Rng;
use std::fmt::Debug;
use std::sync::Arc;

/// A polynomial in the parameters: nonzero terms, descending in grevlex.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Terms {
    /// For each term in turn, the exponent of every parameter.
    pub exponents: Vec<u32>,
    /// Elements of the field of constants.
    pub coefficients: Vec<Scalar>,
}

/// In lowest terms, with a monic denominator, and not constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fraction {
    pub numerator: Terms,
    pub denominator: Terms,
}

/// The operations that must cancel common factors. Both operands are fractions.
pub trait FractionArithmetic: Debug + Send + Sync {
    fn add(&self, a: &Fraction, b: &Fraction) -> Scalar;
    fn mul(&self, a: &Fraction, b: &Fraction) -> Scalar;
}

#[derive(Debug)]
pub struct FractionField {
    /// The field of constants. It has no parameters itself.
    pub base: AnyField,
    /// At least one, and all different.
    pub parameters: Vec<String>,
    pub arithmetic: Box<dyn FractionArithmetic>,
}

impl PartialEq for FractionField {
    fn eq(&self, other: &Self) -> bool {
        self.base == other.base && self.parameters == other.parameters
    }
}

impl Eq for FractionField {}

impl Terms {
    pub fn constant(parameters: usize, value: Scalar) -> Self {
        let count = usize::from(!value.is_zero());
        Terms {
            exponents: vec![0; count * parameters],
            coefficients: vec![value; count],
        }
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u32], &Scalar)> {
        let parameters = self.exponents.len() / self.len().max(1);
        let monomials = self.exponents.chunks_exact(parameters.max(1));
        monomials.zip(&self.coefficients)
    }

    pub fn is_constant(&self) -> bool {
        self.exponents.iter().all(|&exponent| exponent == 0)
    }

    /// `factor` is not zero.
    fn scaled(&self, base: &AnyField, factor: &Scalar) -> Self {
        let products = self.coefficients.iter().map(|c| base.mul(c, factor));
        Terms {
            exponents: self.exponents.clone(),
            coefficients: products.collect(),
        }
    }
}

impl Fraction {
    pub fn coefficients(&self) -> impl Iterator<Item = &Scalar> {
        let above = self.numerator.coefficients.iter();
        above.chain(&self.denominator.coefficients)
    }

    /// Refuses a power whose exponents or terms would pass all bounds.
    pub(super) fn admit_power(&self, exponent: f64) -> Result<()> {
        for terms in [&self.numerator, &self.denominator] {
            let highest = terms.exponents.iter().max().copied().unwrap_or(0);
            if f64::from(highest) * exponent > f64::from(i32::MAX) {
                return Err(Error::ExponentOverflow);
            }
            let is_unit = |c: &Scalar| c.as_rational().is_some_and(|c| c.abs().is_one());
            if terms.len() > 1 {
                Rational::admit_bits(exponent * exponent)?;
            } else if !is_unit(&terms.coefficients[0]) {
                Rational::admit_bits(exponent * terms.coefficients[0].bits() as f64)?;
            }
        }
        Ok(())
    }
}

impl FractionField {
    /// The quotient of coprime polynomials, of which the second is not zero.
    pub fn from_coprime(&self, mut numerator: Terms, mut denominator: Terms) -> Scalar {
        if numerator.coefficients.is_empty() {
            return Scalar::ZERO;
        }
        if !denominator.coefficients[0].is_one() {
            let scale = self.base.inv(&denominator.coefficients[0]);
            numerator = numerator.scaled(&self.base, &scale);
            denominator = denominator.scaled(&self.base, &scale);
        }
        if numerator.is_constant() && denominator.is_constant() {
            return numerator.coefficients.swap_remove(0);
        }
        Scalar::Fraction(Arc::new(Fraction {
            numerator,
            denominator,
        }))
    }

    pub fn from_polynomial(&self, numerator: Terms) -> Scalar {
        self.from_coprime(numerator, self.constant(Scalar::ONE))
    }

    pub fn parameter(&self, position: usize) -> Scalar {
        let mut terms = self.constant(Scalar::ONE);
        terms.exponents[position] = 1;
        self.from_polynomial(terms)
    }

    fn constant(&self, value: Scalar) -> Terms {
        Terms::constant(self.parameters.len(), value)
    }

    /// Any element with its numerator and denominator, also a constant.
    pub fn split(&self, element: &Scalar) -> Arc<Fraction> {
        match element {
            Scalar::Fraction(fraction) => fraction.clone(),
            constant => Arc::new(Fraction {
                numerator: self.constant(constant.clone()),
                denominator: self.constant(Scalar::ONE),
            }),
        }
    }

    pub fn add(&self, a: &Scalar, b: &Scalar) -> Scalar {
        match (a, b) {
            (zero, other) | (other, zero) if zero.is_zero() => other.clone(),
            (Scalar::Fraction(_), _) | (_, Scalar::Fraction(_)) => {
                self.arithmetic.add(&self.split(a), &self.split(b))
            }
            _ => self.base.add(a, b),
        }
    }

    pub fn mul(&self, a: &Scalar, b: &Scalar) -> Scalar {
        match (a, b) {
            (zero, _) | (_, zero) if zero.is_zero() => Scalar::ZERO,
            (one, other) | (other, one) if one.is_one() => other.clone(),
            (Scalar::Fraction(a), Scalar::Fraction(b)) => self.arithmetic.mul(a, b),
            (Scalar::Fraction(fraction), constant) | (constant, Scalar::Fraction(fraction)) => {
                let numerator = fraction.numerator.scaled(&self.base, constant);
                self.from_coprime(numerator, fraction.denominator.clone())
            }
            _ => self.base.mul(a, b),
        }
    }

    pub fn inv(&self, a: &Scalar) -> Scalar {
        match a {
            Scalar::Fraction(a) => self.from_coprime(a.denominator.clone(), a.numerator.clone()),
            constant => self.base.inv(constant),
        }
    }

    /// Uniform among 2¹⁶ elements or more: polynomials in one parameter if constants are too few.
    pub fn random(&self, rng: &mut Rng) -> Scalar {
        let mut terms = self.constant(Scalar::ZERO);
        for exponent in (0..self.base.draws_for(16)).rev() {
            let coefficient = self.base.random(rng);
            if !coefficient.is_zero() {
                terms.coefficients.push(coefficient);
                terms.exponents.push(exponent as u32);
                terms
                    .exponents
                    .resize(terms.len() * self.parameters.len(), 0);
            }
        }
        self.from_polynomial(terms)
    }
}
