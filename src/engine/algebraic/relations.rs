//! The polynomial relations that expressions satisfy, found modulo primes.
//!
//! An expression is evaluated as a fraction modulo its root's polynomial. Its denominators do not vanish at the root
//! in question, though they may at others.

use super::expression::{Arithmetic, Expression, Vanishing};
use crate::engine::arith::{Int, Rational, Scalar};
use crate::engine::linalg::Linear;
use crate::engine::modular::{self, Image, Job, Pass};
use crate::engine::univariate::{Dense, Modulus, integral};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

fn monic_image<F: Linear>(ring: &Dense<F>, f: &[Int]) -> Result<Vec<F::Elem>> {
    Some(ring.monic(&integral::reduce(ring.field, f)))
        .filter(|image| image.len() == f.len())
        .ok_or(Error::UnluckyPrime)
}

struct Fractions<'a, F: Linear>(&'a Dense<'a, F>, Modulus<'a, F>);

impl<F: Linear> Arithmetic for Fractions<'_, F> {
    type Value = [Vec<F::Elem>; 2];

    fn constant(&self, number: &Rational) -> Result<Self::Value> {
        Ok([
            self.0
                .trimmed(modular::import(self.0.field, &[number.clone().into()])?),
            self.0.one(),
        ])
    }

    fn polynomial(&mut self, f: &[Int], _: &Arc<Expression>) -> Result<Self::Value> {
        Ok([
            self.1
                .mul(&integral::reduce(self.0.field, f), &self.0.one())?,
            self.0.one(),
        ])
    }

    fn add(&self, [a, b]: &Self::Value, [c, d]: &Self::Value) -> Result<Self::Value> {
        Ok([
            self.0.add(&self.1.mul(a, d)?, &self.1.mul(b, c)?),
            self.1.mul(b, d)?,
        ])
    }

    fn mul(&self, [a, b]: &Self::Value, [c, d]: &Self::Value) -> Result<Self::Value> {
        Ok([self.1.mul(a, c)?, self.1.mul(b, d)?])
    }

    fn inverse(&self, [a, b]: &Self::Value) -> Result<Self::Value> {
        Ok([b.clone(), a.clone()])
    }

    /// Paterson and Stockmeyer's scheme, with about 2·√degree products.
    fn apply(&self, f: &[Int], a: &Self::Value) -> Result<Self::Value> {
        let ring = self.0;
        let modulus = self.1.modulus();
        let Some(inverse) = (f.len() > 8)
            .then(|| ring.inverse_modulo(&a[1], modulus))
            .transpose()?
            .flatten()
        else {
            return self.horner(f, a);
        };
        let mut powers = self
            .1
            .powers(&self.1.mul(&a[0], &inverse)?, f.len().isqrt() + 1)?;
        let stride = powers.pop().unwrap_or_default();
        let powers: Vec<_> = powers
            .into_iter()
            .map(|power| ring.padded(power, modulus.len()))
            .collect();
        let value = integral::reduce(ring.field, f)
            .chunks(powers.len())
            .rev()
            .try_fold(Vec::new(), |value, part| {
                Ok::<_, Error>(ring.add(
                    &self.1.mul(&value, &stride)?,
                    &ring.field.combination(
                        modulus.len(),
                        part.iter().zip(powers.iter().map(Vec::as_slice)),
                    ),
                ))
            })?;
        Ok([value, ring.one()])
    }
}

/// The same over the integers, unreduced, for proofs: a rational scale, a numerator and a denominator.
struct ExactFractions<'a>(&'a Monitor);

impl Arithmetic for ExactFractions<'_> {
    type Value = (Rational, Vec<Int>, Vec<Int>);

    fn constant(&self, number: &Rational) -> Result<Self::Value> {
        Ok((number.clone(), vec![Int::ONE], vec![Int::ONE]))
    }

    fn polynomial(&mut self, f: &[Int], _: &Arc<Expression>) -> Result<Self::Value> {
        Ok((Rational::ONE, f.to_vec(), vec![Int::ONE]))
    }

    fn add(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value> {
        let ((s, a, b), (t, c, d)) = if x.2.len() >= y.2.len() {
            (x, y)
        } else {
            (y, x)
        };
        // The denominators are mostly powers of one polynomial, and multiplying them would be ruinous.
        let quotient = if b == d {
            Some(vec![Int::ONE])
        } else {
            integral::exact_quotient(b, d, self.0)?
        };
        let (left, right, denominator) = match quotient {
            Some(quotient) => (a.clone(), integral::mul(c, &quotient), b.clone()),
            None => (
                integral::mul(a, d),
                integral::mul(c, b),
                integral::mul(b, d),
            ),
        };
        let (scales, common) = Rational::over_common_denominator([s, t].into_iter());
        let sum = integral::add(
            &integral::mul(&left, &scales[..1]),
            &integral::mul(&right, &scales[1..]),
        );
        self.0
            .check()
            .map(|()| (Rational::new(&Int::ONE, &common), sum, denominator))
    }

    fn mul(&self, (s, a, b): &Self::Value, (t, c, d): &Self::Value) -> Result<Self::Value> {
        self.0
            .check()
            .map(|()| (s * t, integral::mul(a, c), integral::mul(b, d)))
    }

    fn inverse(&self, (s, a, b): &Self::Value) -> Result<Self::Value> {
        Ok((
            s.inverse().ok_or(Error::DivisionByZero)?,
            b.clone(),
            a.clone(),
        ))
    }
}

/// Whether exact arithmetic shows that the expression vanishes at all roots of a primitive polynomial.
pub fn provably_vanishes(
    expression: &Arc<Expression>,
    f: &[Int],
    monitor: &Monitor,
) -> Result<bool> {
    let (scale, numerator, _) = expression.evaluate(&mut ExactFractions(monitor))?;
    Ok(scale.is_zero() || integral::exact_quotient(&numerator, f, monitor)?.is_some())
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
                let [numerator, denominator] =
                    expression.evaluate(&mut Fractions(&ring, ring.modulo(&f)?))?;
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
                let count = (f.len() - 1) * (g.len() - 1) + 1;
                let [a, b] = [f, g].map(|h| power_sums(&ring, &monic_image(&ring, h)?, count));
                let sums = if product {
                    a?.iter().zip(&b?).map(|(x, y)| field.mul(x, y)).collect()
                } else {
                    binomial_convolution(&ring, &a?, &b?)?
                };
                ring.radical(&from_power_sums(&ring, &sums)?)?
            }
        };
        Ok(Image {
            shape: result.len(),
            rows: vec![result],
        })
    }
}

/// The sums of the k-th powers of the roots of a monic polynomial, for k below `count`.
fn power_sums<F: Linear>(ring: &Dense<F>, f: &[F::Elem], count: usize) -> Result<Vec<F::Elem>> {
    let reversed = |g: &[F::Elem]| g.iter().rev().cloned().collect::<Vec<_>>();
    ring.mul_low(
        &reversed(&ring.derivative(f)),
        &ring.series_inverse(&reversed(f), count)?,
        count,
    )
}

/// By Newton's identities. The degree is one less than the number of sums, and is below the characteristic.
fn from_power_sums<F: Linear>(ring: &Dense<F>, sums: &[F::Elem]) -> Result<Vec<F::Elem>> {
    let field = ring.field;
    let degree = sums.len() - 1;
    let mut f = [field.zeros(degree), ring.one()].concat();
    for k in 1..=degree {
        ring.monitor.check()?;
        f[degree - k] = field.div(
            &field.dot(&f[degree - k + 1..], &sums[1..]),
            &field.integer(-(k as i64)),
        );
    }
    Ok(f)
}

fn binomial_convolution<F: Linear>(
    ring: &Dense<F>,
    a: &[F::Elem],
    b: &[F::Elem],
) -> Result<Vec<F::Elem>> {
    let field = ring.field;
    let factorials: Vec<F::Elem> = (1..)
        .scan(field.one(), |product, k| {
            Some(std::mem::replace(
                product,
                field.mul(product, &field.integer(k)),
            ))
        })
        .take(a.len())
        .collect();
    let divided = |sums: &[F::Elem]| {
        sums.iter()
            .zip(&factorials)
            .map(|(sum, factorial)| field.div(sum, factorial))
            .collect::<Vec<_>>()
    };
    Ok(ring
        .mul_low(&divided(a), &divided(b), a.len())?
        .iter()
        .zip(&factorials)
        .map(|(c, factorial)| field.mul(c, factorial))
        .collect())
}

/// The polynomial of the values of a fraction at the roots of `f` that are not its poles, from the traces of its
/// powers. Those come in baby steps and giant steps, so only a square root of the degree many products are needed.
fn characteristic<F: Linear>(
    ring: &Dense<F>,
    numerator: &[F::Elem],
    denominator: &[F::Elem],
    f: Vec<F::Elem>,
) -> Result<Vec<F::Elem>> {
    let Some(inverse) = ring.inverse_modulo(denominator, &f)? else {
        let f = ring.div(&f, &ring.gcd(&f, denominator)?)?;
        return if f.len() > 1 {
            characteristic(ring, numerator, denominator, f)
        } else {
            Err(Error::UnluckyPrime)
        };
    };
    let field = ring.field;
    let degree = f.len() - 1;
    let quotient = ring.modulo(&f)?;
    let value = quotient.mul(numerator, &inverse)?;
    let traces = power_sums(ring, &f, 2 * degree)?;
    let mut babies = quotient.powers(&value, degree.isqrt() + 1)?;
    let stride = babies.pop().unwrap_or_default();
    let mut giant = ring.one();
    let mut sums = Vec::new();
    while sums.len() <= degree {
        let form = field.combination(
            degree,
            giant.iter().enumerate().map(|(i, c)| (c, &traces[i..])),
        );
        sums.extend(babies.iter().map(|baby| field.dot(baby, &form)));
        giant = quotient.mul(&giant, &stride)?;
    }
    from_power_sums(ring, &sums[..=degree])
}

fn find(relation: Relation, monitor: &Monitor) -> Result<Vec<Int>> {
    let monic: Vec<Scalar> = modular::over_rationals(&relation, monitor)?.1.row(0);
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
        if proved
            && !provably_vanishes(
                expression,
                if factor.is_empty() { f } else { &factor },
                monitor,
            )?
        {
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
