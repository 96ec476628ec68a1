//! Fields of fractions in parameters, such as QQ(a, b) and GF(7)(t).
//!
//! Sums and products need greatest common divisors in several variables, which stand on this
//! layer. So a field carries its [`FractionArithmetic`], and `engine::fields` supplies that.

use super::{AnyField, Field, Place, Rational, Scalar};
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

/// Within a [`Scalar`] it is in lowest terms, has a monic denominator, and is not constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fraction {
    pub numerator: Terms,
    pub denominator: Terms,
}

/// The operations that must cancel common factors. Their results are in lowest terms, but may be
/// constant or have a denominator that is not monic.
pub trait FractionArithmetic: Debug + Send + Sync {
    fn add(&self, a: &Fraction, b: &Fraction) -> Fraction;
    fn mul(&self, a: &Fraction, b: &Fraction) -> Fraction;
    /// Each numerator over the denominator.
    fn cancel(&self, numerators: &[Terms], denominator: &Terms) -> Vec<Fraction>;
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
    /// From terms with different monomials, in any order and perhaps zero.
    pub fn new<'a>(terms: impl Iterator<Item = (&'a [u32], Scalar)>) -> Self {
        let degree = |m: &[u32]| m.iter().map(|&e| u64::from(e)).sum::<u64>();
        let mut terms: Vec<_> = terms.filter(|(_, c)| !c.is_zero()).collect();
        terms.sort_unstable_by(|(m, _), (n, _)| {
            let from_last = || m.iter().rev().cmp(n.iter().rev());
            degree(n).cmp(&degree(m)).then_with(from_last)
        });
        Terms {
            exponents: terms.iter().flat_map(|&(m, _)| m).copied().collect(),
            coefficients: terms.into_iter().map(|(_, c)| c).collect(),
        }
    }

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
    /// The one form of a fraction in lowest terms.
    fn element(&self, fraction: Fraction) -> Scalar {
        let Fraction {
            mut numerator,
            mut denominator,
        } = fraction;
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

    pub fn polynomial(&self, numerator: Terms) -> Scalar {
        let denominator = self.constant(Scalar::ONE);
        self.element(Fraction {
            numerator,
            denominator,
        })
    }

    /// Each numerator over a denominator that is not zero.
    pub fn over_common_denominator(
        &self,
        numerators: Vec<Terms>,
        denominator: &Terms,
    ) -> Vec<Scalar> {
        if *denominator == self.constant(Scalar::ONE) {
            return numerators
                .into_iter()
                .map(|terms| self.polynomial(terms))
                .collect();
        }
        let fractions = self.arithmetic.cancel(&numerators, denominator);
        fractions
            .into_iter()
            .map(|fraction| self.element(fraction))
            .collect()
    }

    pub fn parameter(&self, position: usize) -> Scalar {
        let mut terms = self.constant(Scalar::ONE);
        terms.exponents[position] = 1;
        self.polynomial(terms)
    }

    fn constant(&self, value: Scalar) -> Terms {
        Terms::constant(self.parameters.len(), value)
    }

    /// Any element with its numerator and denominator, also a constant.
    fn split(&self, element: &Scalar) -> Arc<Fraction> {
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
                self.element(self.arithmetic.add(&self.split(a), &self.split(b)))
            }
            _ => self.base.add(a, b),
        }
    }

    pub fn mul(&self, a: &Scalar, b: &Scalar) -> Scalar {
        match (a, b) {
            (zero, _) | (_, zero) if zero.is_zero() => Scalar::ZERO,
            (one, other) | (other, one) if one.is_one() => other.clone(),
            (Scalar::Fraction(a), Scalar::Fraction(b)) => self.element(self.arithmetic.mul(a, b)),
            (Scalar::Fraction(fraction), constant) | (constant, Scalar::Fraction(fraction)) => self
                .element(Fraction {
                    numerator: fraction.numerator.scaled(&self.base, constant),
                    denominator: fraction.denominator.clone(),
                }),
            _ => self.base.mul(a, b),
        }
    }

    pub fn inv(&self, a: &Scalar) -> Scalar {
        match a {
            Scalar::Fraction(a) => self.element(Fraction {
                numerator: a.denominator.clone(),
                denominator: a.numerator.clone(),
            }),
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
        self.polynomial(terms)
    }
}

impl AnyField {
    /// The field without its parameters.
    pub fn constants(&self) -> &AnyField {
        match self {
            AnyField::Fractions(fractions) => &fractions.base,
            _ => self,
        }
    }

    pub fn parameters(&self) -> &[String] {
        match self {
            AnyField::Fractions(fractions) => &fractions.parameters,
            _ => &[],
        }
    }

    pub fn parameter_elements(&self) -> Vec<Scalar> {
        let AnyField::Fractions(fractions) = self else {
            return Vec::new();
        };
        (0..fractions.parameters.len())
            .map(|position| fractions.parameter(position))
            .collect()
    }

    /// The positions of the parameters that occur in an element.
    pub fn parameters_in(&self, element: &Scalar) -> Vec<usize> {
        let Scalar::Fraction(fraction) = element else {
            return Vec::new();
        };
        let terms = || fraction.numerator.iter().chain(fraction.denominator.iter());
        let occurs = |&position: &usize| terms().any(|(m, _)| m[position] > 0);
        (0..self.parameters().len()).filter(occurs).collect()
    }

    /// The monic polynomial in the parameters that stands below an element.
    pub fn denominator(&self, element: &Scalar) -> Scalar {
        match (self, element) {
            (AnyField::Fractions(fractions), Scalar::Fraction(fraction)) => {
                fractions.polynomial(fraction.denominator.clone())
            }
            _ => Scalar::ONE,
        }
    }

    /// An element with these elements for the parameters; `None` if its denominator vanishes.
    pub fn specialised(&self, element: &Scalar, values: &[Scalar]) -> Option<Scalar> {
        let place = Place {
            generator: Some(Scalar::generator()),
            parameters: values.to_vec(),
        };
        place.image(self, element)
    }
}
