//! The polynomial relations that expressions satisfy, found modulo primes.
//!
//! An expression is evaluated as a fraction modulo its root's polynomial. Its denominators do not vanish at the root
//! in question, though they may at others.

use super::expression::{Arithmetic, Expression, Vanishing};
use super::power_sums::{self, characteristic};
use crate::engine::arith::{Int, Rational, Scalar};
use crate::engine::linalg::Linear;
use crate::engine::modular::{self, Image, Job, Pass};
use crate::engine::univariate::{Dense, Modulus, integral};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

fn monic_image<F: Linear>(ring: &Dense<F>, f: &[Int]) -> Result<Vec<F::Elem>> {
    let image = ring.monic(&integral::reduce(ring.field, f));
    match image.len() == f.len() {
        true => Ok(image),
        false => Err(Error::UnluckyPrime),
    }
}

/// A quotient of polynomials in the root.
#[derive(Clone)]
struct Fraction<T> {
    numerator: Vec<T>,
    denominator: Vec<T>,
}

impl<T: Clone> Fraction<T> {
    fn inverse(&self) -> Self {
        Fraction {
            numerator: self.denominator.clone(),
            denominator: self.numerator.clone(),
        }
    }
}

/// The arithmetic of fractions modulo a prime and the root's polynomial.
struct ModularFractions<'a, F: Linear> {
    ring: &'a Dense<'a, F>,
    quotient: Modulus<'a, F>,
}

impl<F: Linear> ModularFractions<'_, F> {
    fn whole(&self, numerator: Vec<F::Elem>) -> Fraction<F::Elem> {
        Fraction {
            numerator,
            denominator: self.ring.one(),
        }
    }
}

impl<F: Linear> Arithmetic for ModularFractions<'_, F> {
    type Value = Fraction<F::Elem>;

    fn constant(&self, number: &Rational) -> Result<Self::Value> {
        let image = modular::import(self.ring.field, &[number.clone().into()])?;
        Ok(self.whole(self.ring.trimmed(image)))
    }

    fn polynomial(&mut self, f: &[Int], _: &Arc<Expression>) -> Result<Self::Value> {
        let image = integral::reduce(self.ring.field, f);
        Ok(self.whole(self.quotient.mul(&image, &self.ring.one())?))
    }

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value> {
        let left = self.quotient.mul(&a.numerator, &b.denominator)?;
        let right = self.quotient.mul(&a.denominator, &b.numerator)?;
        Ok(Fraction {
            numerator: self.ring.add(&left, &right),
            denominator: self.quotient.mul(&a.denominator, &b.denominator)?,
        })
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value> {
        Ok(Fraction {
            numerator: self.quotient.mul(&a.numerator, &b.numerator)?,
            denominator: self.quotient.mul(&a.denominator, &b.denominator)?,
        })
    }

    fn inverse(&self, a: &Self::Value) -> Result<Self::Value> {
        Ok(a.inverse())
    }

    /// With about 2·√degree products [Paterson Stockmeyer 1973].
    fn apply(&self, f: &[Int], a: &Self::Value) -> Result<Self::Value> {
        const SHORT: usize = 8;
        let ModularFractions { ring, quotient } = self;
        let modulus = quotient.modulus();
        if f.len() <= SHORT {
            return self.horner(f, a);
        }
        let Some(inverse) = ring.inverse_modulo(&a.denominator, modulus)? else {
            return self.horner(f, a);
        };
        let argument = quotient.mul(&a.numerator, &inverse)?;
        let mut powers = quotient.powers(&argument, f.len().isqrt() + 1)?;
        let stride = powers.pop().unwrap_or_default();
        let padded = powers
            .into_iter()
            .map(|power| ring.padded(power, modulus.len()));
        let powers: Vec<_> = padded.collect();
        let mut value = Vec::new();
        for part in integral::reduce(ring.field, f).chunks(powers.len()).rev() {
            let terms = part.iter().zip(powers.iter().map(Vec::as_slice));
            let low = ring.field.combination(modulus.len(), terms);
            value = ring.add(&quotient.mul(&value, &stride)?, &low);
        }
        Ok(self.whole(value))
    }
}

/// A number times a fraction of integer polynomials.
#[derive(Clone)]
struct ScaledFraction {
    scale: Rational,
    fraction: Fraction<Int>,
}

impl ScaledFraction {
    fn new(scale: Rational, numerator: Vec<Int>, denominator: Vec<Int>) -> Self {
        ScaledFraction {
            scale,
            fraction: Fraction {
                numerator,
                denominator,
            },
        }
    }
}

/// The arithmetic of such fractions, never reduced, for proofs.
struct ExactFractions<'a> {
    monitor: &'a Monitor,
}

impl Arithmetic for ExactFractions<'_> {
    type Value = ScaledFraction;

    fn constant(&self, number: &Rational) -> Result<Self::Value> {
        Ok(ScaledFraction::new(
            number.clone(),
            vec![Int::ONE],
            vec![Int::ONE],
        ))
    }

    fn polynomial(&mut self, f: &[Int], _: &Arc<Expression>) -> Result<Self::Value> {
        Ok(ScaledFraction::new(
            Rational::ONE,
            f.to_vec(),
            vec![Int::ONE],
        ))
    }

    fn add(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value> {
        let [a, b] = [&x.fraction, &y.fraction];
        if a.denominator.len() < b.denominator.len() {
            return self.add(y, x);
        }
        self.monitor.check()?;
        // The denominators are mostly powers of one polynomial, and multiplying them would be ruinous.
        let quotient = match a.denominator == b.denominator {
            true => Some(vec![Int::ONE]),
            false => integral::exact_quotient(&a.denominator, &b.denominator, self.monitor)?,
        };
        let right = integral::mul(&b.numerator, quotient.as_ref().unwrap_or(&a.denominator));
        let [left, denominator] = [&a.numerator, &a.denominator].map(|part| match quotient {
            Some(_) => part.clone(),
            None => integral::mul(part, &b.denominator),
        });
        let (scales, common) = Rational::over_common_denominator([&x.scale, &y.scale].into_iter());
        let sum = integral::add(
            &integral::mul(&left, &scales[..1]),
            &integral::mul(&right, &scales[1..]),
        );
        Ok(ScaledFraction::new(
            Rational::new(&Int::ONE, &common),
            sum,
            denominator,
        ))
    }

    fn mul(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value> {
        self.monitor.check()?;
        let numerator = integral::mul(&x.fraction.numerator, &y.fraction.numerator);
        let denominator = integral::mul(&x.fraction.denominator, &y.fraction.denominator);
        Ok(ScaledFraction::new(
            &x.scale * &y.scale,
            numerator,
            denominator,
        ))
    }

    fn inverse(&self, x: &Self::Value) -> Result<Self::Value> {
        Ok(ScaledFraction {
            scale: x.scale.inverse().ok_or(Error::DivisionByZero)?,
            fraction: x.fraction.inverse(),
        })
    }
}

/// Whether exact arithmetic shows that the expression vanishes at all roots of a primitive polynomial.
pub fn provably_vanishes(
    expression: &Arc<Expression>,
    f: &[Int],
    monitor: &Monitor,
) -> Result<bool> {
    let ScaledFraction { scale, fraction } =
        expression.evaluate(&mut ExactFractions { monitor })?;
    Ok(scale.is_zero() || integral::exact_quotient(&fraction.numerator, f, monitor)?.is_some())
}

/// A monic polynomial that one of these jobs finds.
enum Relation<'a> {
    /// The factor of the polynomial on whose roots the expression vanishes, unless that is all of it.
    Vanishing(&'a Arc<Expression>, &'a [Int]),
    /// The polynomial of the expression's values, each once.
    Values(&'a Arc<Expression>, &'a [Int]),
    /// The same for the values taken more than once.
    Repeated(&'a Arc<Expression>, &'a [Int]),
    /// The polynomial of the sums, or of the products, of the roots of two polynomials.
    Composed {
        polynomials: [&'a [Int]; 2],
        product: bool,
    },
}

impl Job for Relation<'_> {
    type Shape = usize;
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<usize, F::Elem>> {
        let ring = Dense::new(field, monitor);
        let result = match *self {
            Relation::Vanishing(expression, f)
            | Relation::Values(expression, f)
            | Relation::Repeated(expression, f) => {
                let f = monic_image(&ring, f)?;
                let mut fractions = ModularFractions {
                    ring: &ring,
                    quotient: ring.modulo(&f)?,
                };
                let Fraction {
                    numerator,
                    denominator,
                } = expression.evaluate(&mut fractions)?;
                match self {
                    Relation::Vanishing(..) if numerator.is_empty() => Vec::new(),
                    Relation::Vanishing(..) => ring.gcd(&f, &numerator)?,
                    Relation::Values(..) => {
                        ring.radical(&characteristic(&ring, &numerator, &denominator, f)?)?
                    }
                    _ => {
                        let all = characteristic(&ring, &numerator, &denominator, f)?;
                        ring.radical(&ring.gcd(&all, &ring.derivative(&all))?)?
                    }
                }
            }
            Relation::Composed {
                polynomials: [f, g],
                product,
            } => {
                let f = monic_image(&ring, f)?;
                let g = monic_image(&ring, g)?;
                ring.radical(&power_sums::composed(&ring, &f, &g, product)?)?
            }
        };
        Ok(Image {
            shape: result.len(),
            rows: vec![result],
        })
    }
}

fn find(relation: Relation, monitor: &Monitor) -> Result<Vec<Int>> {
    let (_, rows) = modular::over_rationals(&relation, monitor)?;
    let monic: Vec<Scalar> = rows.row(0);
    Ok(integral::from_rational(&monic))
}

/// Where among the roots of `f` the expression vanishes. With `proved`, exact arithmetic confirms it.
pub fn vanishing(
    expression: &Arc<Expression>,
    f: &[Int],
    proved: bool,
    monitor: &Monitor,
) -> Result<Vanishing> {
    loop {
        let factor = find(Relation::Vanishing(expression, f), monitor)?;
        if factor.len() == 1 {
            return Ok(Vanishing::Nowhere);
        }
        let claimed = if factor.is_empty() { f } else { &factor };
        if proved && !provably_vanishes(expression, claimed, monitor)? {
            continue;
        }
        if factor.is_empty() {
            return Ok(Vanishing::Everywhere);
        }
        if let Some(cofactor) = integral::exact_quotient(f, &factor, monitor)? {
            return Ok(Vanishing::On([factor, cofactor]));
        }
    }
}

/// The squarefree polynomial of the expression's values at the roots of `f`.
pub fn values(expression: &Arc<Expression>, f: &[Int], monitor: &Monitor) -> Result<Vec<Int>> {
    if expression.is_root() {
        Ok(f.to_vec())
    } else {
        find(Relation::Values(expression, f), monitor)
    }
}

/// The squarefree polynomial of the values that the expression takes at more than one root.
pub fn repeated_values(
    expression: &Arc<Expression>,
    f: &[Int],
    monitor: &Monitor,
) -> Result<Vec<Int>> {
    if expression.is_root() {
        Ok(vec![Int::ONE])
    } else {
        find(Relation::Repeated(expression, f), monitor)
    }
}

/// The squarefree polynomial of the sums, or the products, of the roots of two polynomials.
pub fn composed(polynomials: [&[Int]; 2], product: bool, monitor: &Monitor) -> Result<Vec<Int>> {
    find(
        Relation::Composed {
            polynomials,
            product,
        },
        monitor,
    )
}
