//! Numbers, polynomials and fractions as trees that name no ring and no field.

use super::Term;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Rational, Scalar, Terms};
use crate::engine::fields::Generator;
use crate::engine::parameters::{Branch, Choice};
use crate::engine::poly::Polynomial;
use crate::engine::{Monitor, quotient_ring};
use crate::value::{Outcome, Value};
use num_rational::BigRational;

/// An exact expression; see [`Value::formula`](super::Value::formula).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Formula {
    /// A rational number, or the integer that an element of a prime field prints as.
    Number(BigRational),
    /// A variable, a parameter, or the generator of a finite field.
    Name(String),
    /// A sum of multiples of products of powers.
    Polynomial {
        /// What the exponents apply to.
        bases: Vec<Formula>,
        /// They have different exponents, and no coefficient is zero.
        terms: Vec<Term<Formula>>,
    },
    /// The first over the second.
    Quotient(Box<[Formula; 2]>),
    /// The principal square root of an expression in parameters.
    SquareRoot(Box<Formula>),
    /// A root of a polynomial, which is irreducible if its coefficients are numbers.
    Root {
        /// From the constant up.
        coefficients: Vec<Formula>,
        /// Counted from zero as `roots` lists them: the real ones first, then by real and imaginary part.
        index: usize,
    },
}

pub(super) fn of_value(value: &Value, monitor: &Monitor) -> Outcome<Formula> {
    match value {
        Value::Number(number) => Ok(of_number(number)),
        Value::Algebraic(number) => of_algebraic(number, monitor),
        Value::Element(element) => {
            let (field, element) = &**element;
            Ok(Elements::new(field, monitor)?.formula(element))
        }
        Value::Branch(branch) => {
            Ok(Elements::new(branch.field(), monitor)?.in_roots(branch.as_polynomial(), branch))
        }
        Value::Polynomial(f) => of_polynomial(&*quotient_ring::reduced(f, monitor)?, monitor),
        Value::Fraction(fraction) => Ok(Formula::Quotient(Box::new([
            of_polynomial(fraction.numerator(), monitor)?,
            of_polynomial(fraction.denominator(), monitor)?,
        ]))),
        _ => Err(value.mismatch("a number, a polynomial or a fraction")),
    }
}

fn of_number(number: &Rational) -> Formula {
    Formula::Number(number.exported())
}

fn of_algebraic(number: &Algebraic, monitor: &Monitor) -> Outcome<Formula> {
    let number = number.simplified(monitor)?;
    if let Some(rational) = number.as_rational() {
        return Ok(of_number(rational));
    }
    let (polynomial, index) = number.as_indexed_root(monitor)?;
    let coefficients = polynomial.iter().map(|c| of_number(c.expect_rational()));
    Ok(Formula::Root {
        coefficients: coefficients.collect(),
        index,
    })
}

fn of_polynomial(f: &Polynomial, monitor: &Monitor) -> Outcome<Formula> {
    let elements = Elements::new(f.field(), monitor)?;
    Ok(elements.polynomial(names(f.ring().names()), f.terms()))
}

fn names(names: &[String]) -> Vec<Formula> {
    names.iter().cloned().map(Formula::Name).collect()
}

/// Writes the elements of one field.
struct Elements<'a> {
    field: &'a AnyField,
    /// Those of its field of constants.
    generators: Vec<Formula>,
}

impl<'a> Elements<'a> {
    fn new(field: &'a AnyField, monitor: &Monitor) -> Outcome<Self> {
        let mut generators = Vec::new();
        generators.extend(
            field
                .generator()
                .map(|(name, _)| Formula::Name(name.into())),
        );
        for generator in Generator::all_of(field.constants())? {
            generators.push(of_algebraic(&generator.value, monitor)?);
        }
        Ok(Elements { field, generators })
    }

    fn formula(&self, element: &Scalar) -> Formula {
        match element {
            Scalar::Rational(number) => of_number(number),
            Scalar::Coordinates(coordinates) => match self.field.numbers() {
                Some(numbers) => self.combination(
                    numbers.products.iter().cloned(),
                    &numbers.on_products(element),
                ),
                None => self.combination((0..).map(|power| vec![power]), coordinates),
            },
            Scalar::Fraction(fraction) if fraction.denominator.is_constant() => {
                self.in_parameters(&fraction.numerator)
            }
            Scalar::Fraction(fraction) => {
                let parts = [&fraction.numerator, &fraction.denominator];
                Formula::Quotient(Box::new(parts.map(|part| self.in_parameters(part))))
            }
        }
    }

    /// The sum of multiples of these products of the generators.
    fn combination(
        &self,
        products: impl Iterator<Item = Vec<u32>>,
        factors: &[Rational],
    ) -> Formula {
        let nonzero = products
            .zip(factors)
            .filter(|(_, factor)| !factor.is_zero());
        let terms = nonzero.map(|(exponents, factor)| Term {
            exponents,
            coefficient: of_number(factor),
        });
        Formula::Polynomial {
            bases: self.generators.clone(),
            terms: terms.collect(),
        }
    }

    /// A polynomial whose variables are the roots in a branch.
    fn in_roots(&self, f: &Polynomial, branch: &Branch) -> Formula {
        if let Some(constant) = f.as_constant() {
            return self.formula(&constant);
        }
        let root = |&variable: &usize| {
            let level = branch.root_for(variable);
            match level.choice {
                Choice::SquareRoot => {
                    Formula::SquareRoot(Box::new(self.in_roots(&level.polynomial[0].neg(), branch)))
                }
                Choice::Listed(index) => Formula::Root {
                    coefficients: level
                        .polynomial
                        .iter()
                        .map(|c| self.in_roots(c, branch))
                        .collect(),
                    index,
                },
            }
        };
        let occurring = f.support();
        let terms = f.terms().map(|(exponents, coefficient)| Term {
            exponents: occurring
                .iter()
                .map(|&variable| exponents[variable])
                .collect(),
            coefficient: self.formula(coefficient),
        });
        Formula::Polynomial {
            bases: occurring.iter().map(root).collect(),
            terms: terms.collect(),
        }
    }

    fn in_parameters(&self, terms: &Terms) -> Formula {
        self.polynomial(names(self.field.parameters()), terms.iter())
    }

    fn polynomial<'t>(
        &self,
        bases: Vec<Formula>,
        terms: impl Iterator<Item = (&'t [u32], &'t Scalar)>,
    ) -> Formula {
        let terms = terms.map(|(exponents, coefficient)| Term {
            exponents: exponents.to_vec(),
            coefficient: self.formula(coefficient),
        });
        Formula::Polynomial {
            bases,
            terms: terms.collect(),
        }
    }
}
