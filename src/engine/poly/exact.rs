//! Division that is to leave no remainder.
//!
//! What is left of the dividend is a sum for each monomial, in its place among the `slots`. Each term
//! of the quotient adds its products to those sums, which stay unreduced where words can hold them.

use super::{Monomials, Polynomial, monomial, slots};
use crate::engine::arith::integer::{self, DivRem, bits};
use crate::engine::arith::{AnyField, Field, Int, Rational, Scalar, Zp};
use crate::engine::modular::{export, import, with_field};
use crate::engine::{Monitor, Result};
use itertools::Itertools;

impl Polynomial {
    /// `self / divisor`, if a nonzero divisor leaves no remainder.
    pub fn exact_quotient(&self, divisor: &Self, monitor: &Monitor) -> Result<Option<Self>> {
        if self.is_zero() || divisor.is_zero() {
            return Ok(self.is_zero().then(|| self.clone()));
        }
        if divisor.len() == 1 {
            return Ok(self.over_term(&divisor.monomials()[0], &divisor.coefficients()[0]));
        }
        let Some(division) = Exact::new(self, divisor, monitor) else {
            return Ok(None);
        };
        let quotient = match self.field() {
            AnyField::Rationals => division.over_rationals()?,
            AnyField::SmallPrime(field) => division.modulo(field)?,
            other => with_field!(other, |field| division.in_field(field)?),
        };
        let sorted = |q: Quotient<Scalar>| {
            Self::from_terms(self.ring(), self.order(), &q.monomials, &q.coefficients)
        };
        Ok(quotient.map(sorted))
    }

    fn over_term(&self, m: &[u32], coefficient: &Scalar) -> Option<Self> {
        if !monomial::divides(m, &self.monomials().gcd()) {
            return None;
        }
        let scale = self.field().inv(coefficient);
        let mut quotient = self.empty_like();
        for (own, c) in self.terms() {
            quotient.push(&monomial::quotient(own, m), self.field().mul(c, &scale));
        }
        Some(quotient)
    }
}

struct Quotient<E> {
    monomials: Monomials,
    coefficients: Vec<E>,
}

impl<E> Quotient<E> {
    fn map<T>(self, change: impl FnOnce(&[E]) -> Vec<T>) -> Quotient<T> {
        Quotient {
            coefficients: change(&self.coefficients),
            monomials: self.monomials,
        }
    }
}

/// What a leading sum gives when it is divided by the leading coefficient.
enum Step<E> {
    Zero,
    Term(E),
    Inexact,
}

struct Exact<'a> {
    dividend: &'a Polynomial,
    divisor: &'a Polynomial,
    /// The position of the divisor's leading term in lex order.
    lead: usize,
    /// The largest exponents of the dividend, and those that an exact quotient has.
    largest: Vec<u32>,
    largest_in_quotient: Vec<u32>,
    monitor: &'a Monitor,
}

impl<'a> Exact<'a> {
    /// `None` if the degrees or the lowest terms rule out a quotient.
    fn new(
        dividend: &'a Polynomial,
        divisor: &'a Polynomial,
        monitor: &'a Monitor,
    ) -> Option<Self> {
        let largest = dividend.monomials().lcm();
        let needed = divisor.monomials().lcm();
        let [lowest, lowest_needed] = [dividend, divisor].map(|f| f.monomials().iter().min());
        let fits =
            monomial::divides(&needed, &largest) && monomial::divides(lowest_needed?, lowest?);
        let division = Exact {
            dividend,
            divisor,
            lead: divisor.monomials().iter().position_max()?,
            largest_in_quotient: monomial::quotient(&largest, &needed),
            largest,
            monitor,
        };
        fits.then_some(division)
    }

    fn in_field<F: Field>(&self, field: &F) -> Result<Option<Quotient<Scalar>>> {
        let divisor = import(field, self.divisor.coefficients())?;
        let scale = field.inv(&divisor[self.lead]);
        let negated: Vec<F::Elem> = divisor.iter().map(|c| field.neg(c)).collect();
        let quotient = self.run(
            import(field, self.dividend.coefficients())?,
            field.zero(),
            |sum| match field.is_zero(sum) {
                true => Step::Zero,
                false => Step::Term(field.mul(sum, &scale)),
            },
            |sum, factor, i| *sum = field.mul_add(sum, factor, &negated[i]),
        )?;
        Ok(quotient.map(|q| q.map(|values| export(field, values))))
    }

    fn modulo(&self, field: &Zp) -> Result<Option<Quotient<Scalar>>> {
        let divisor = import(field, self.divisor.coefficients())?;
        let scale = field.inv(&divisor[self.lead]);
        let dividend = import(field, self.dividend.coefficients())?;
        let quotient = self.run(
            dividend.into_iter().map(i128::from).collect(),
            0,
            |&sum| match if sum == 0 { 0 } else { field.reduce_wide(sum) } {
                0 => Step::Zero,
                value => Step::Term(field.mul(&value, &scale)),
            },
            |sum, &factor, i| *sum -= i128::from(i64::from(factor) * i64::from(divisor[i])),
        )?;
        Ok(quotient.map(|q| q.map(|values| export(field, values))))
    }

    /// By Gauss's lemma, a primitive divisor leaves an integral quotient.
    fn over_rationals(&self) -> Result<Option<Quotient<Scalar>>> {
        let integral = |f: &Polynomial| {
            Rational::over_common_denominator(f.coefficients().iter().map(Scalar::expect_rational))
        };
        let (dividend, below) = integral(self.dividend);
        let (mut divisor, above) = integral(self.divisor);
        let content = integer::content(&divisor);
        for coefficient in &mut divisor {
            *coefficient /= &content;
        }
        let quotient = match self.in_words(&dividend, &divisor)? {
            InWords::Done(quotient) => quotient,
            InWords::Overflow => self.in_integers(dividend, &divisor)?,
        };
        let scale = Rational::new(&above, &(below * content));
        let restore = |c: &Int| Scalar::from(&Rational::from(c) * &scale);
        Ok(quotient.map(|q| q.map(|values| values.iter().map(restore).collect())))
    }

    fn in_words(&self, dividend: &[Int], divisor: &[Int]) -> Result<InWords> {
        let height = |f: &[Int]| f.iter().map(bits).max().unwrap_or(0);
        let sums: Option<Vec<i128>> = dividend.iter().map(|c| c.try_into().ok()).collect();
        let words: Option<Vec<i64>> = divisor.iter().map(|c| c.try_into().ok()).collect();
        let (Some(sums), Some(words), ..126) = (sums, words, height(dividend)) else {
            return Ok(InWords::Overflow);
        };
        // A sum gets one product for each term of the divisor.
        let room = (125 - height(divisor) - words.len().ilog2() as usize).min(63);
        let lead = i128::from(words[self.lead]);
        let mut overflowed = false;
        let step = |&sum: &i128| {
            if sum == 0 {
                return Step::Zero;
            }
            let factor = sum / lead;
            overflowed = factor.unsigned_abs() >> room != 0;
            match overflowed || factor * lead != sum {
                true => Step::Inexact,
                false => Step::Term(factor as i64),
            }
        };
        let quotient = self.run(sums, 0, step, |sum, &factor, i| {
            *sum -= i128::from(factor) * i128::from(words[i]);
        })?;
        if overflowed {
            return Ok(InWords::Overflow);
        }
        let widen = |values: &[i64]| values.iter().map(|&c| c.into()).collect();
        Ok(InWords::Done(quotient.map(|q| q.map(widen))))
    }

    fn in_integers(&self, dividend: Vec<Int>, divisor: &[Int]) -> Result<Option<Quotient<Int>>> {
        let step = |sum: &Int| {
            if sum.is_zero() {
                return Step::Zero;
            }
            match sum.div_rem(&divisor[self.lead]) {
                (factor, remainder) if remainder.is_zero() => Step::Term(factor),
                _ => Step::Inexact,
            }
        };
        self.run(dividend, Int::ZERO, step, |sum, factor, i| {
            *sum -= factor * &divisor[i];
        })
    }

    /// `subtract` takes from a sum the product of a coefficient of the quotient and the divisor's
    /// coefficient at a position.
    fn run<S: Clone, E>(
        &self,
        dividend: Vec<S>,
        zero: S,
        mut step: impl FnMut(&S) -> Step<E>,
        subtract: impl Fn(&mut S, &E, usize),
    ) -> Result<Option<Quotient<E>>> {
        let [of_dividend, of_divisor] = [self.dividend, self.divisor].map(Polynomial::monomials);
        let mut slots = slots::new(of_dividend, of_divisor, &self.largest);
        self.monitor
            .reserve(slots.len() as f64 * size_of::<S>() as f64)?;
        let mut sums = vec![zero.clone(); slots.len()];
        for (term, coefficient) in dividend.into_iter().enumerate() {
            sums[slots.of_term(term)] = coefficient;
        }
        let mut quotient = Quotient {
            monomials: Monomials::new(self.largest.len()),
            coefficients: Vec::new(),
        };
        let mut m = self.largest.clone();
        let mut targets = Vec::new();
        while let Some(slot) = slots.pop() {
            let factor = match step(&sums[slot]) {
                Step::Zero => continue,
                Step::Term(factor) => factor,
                Step::Inexact => return Ok(None),
            };
            slots.write_monomial(slot, &mut m);
            if !self.divide_monomial(&mut m) {
                return Ok(None);
            }
            slots.of_products(&m, &mut targets);
            let held = sums.len() + quotient.coefficients.len() * (2 + m.len() / 4);
            self.monitor.reserve(held as f64 * size_of::<S>() as f64)?;
            sums.resize(slots.len(), zero.clone());
            for (position, &target) in targets.iter().enumerate() {
                subtract(&mut sums[target], &factor, position);
            }
            quotient.monomials.push(&m);
            quotient.coefficients.push(factor);
        }
        Ok(Some(quotient))
    }

    /// Divides `m` by the leading monomial, and tells whether a quotient can have the result.
    fn divide_monomial(&self, m: &mut [u32]) -> bool {
        for (exponent, own) in m.iter_mut().zip(&self.divisor.monomials()[self.lead]) {
            *exponent = exponent.wrapping_sub(*own);
        }
        monomial::divides(m, &self.largest_in_quotient)
    }
}

/// How a division in machine words ended.
enum InWords {
    Done(Option<Quotient<Int>>),
    Overflow,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::poly::divide;
    use crate::engine::testing;

    #[test]
    fn exact_division_agrees_with_the_textbook() {
        let monitor = testing::monitor();
        let mut rng = fastrand::Rng::with_seed(73);
        // Dense, sparse, and beyond one word; with coefficients on both sides of each size of word.
        let strides = [1, 50, 1 << 26];
        let scales = [1, 1 << 31, i64::MAX];
        for (field, stride, scale) in itertools::iproduct!(testing::fields(), strides, scales) {
            let ring = testing::ring(&field, 3);
            let [g, q, extra] = [8, 8, 1].map(|terms| {
                let small = testing::polynomial(&ring, terms, 2, &mut rng);
                let stretched = small.map_terms(&ring, |m, c| {
                    let c = field.mul_add(&Scalar::ONE, c, &field.integer(scale));
                    Ok((m.iter().map(|e| e * stride).collect(), c))
                });
                stretched.unwrap()
            });
            if g.is_zero() {
                continue;
            }
            let multiple = g.mul(&q, &monitor).unwrap();
            for f in [multiple.add(&extra), multiple] {
                let divisors = std::slice::from_ref(&g);
                let mut plain = divide(&f, divisors, f.order(), &monitor, |_| true).unwrap();
                let expected = plain.quotients.pop().filter(|_| plain.remainder.is_zero());
                assert_eq!(f.exact_quotient(&g, &monitor).unwrap(), expected);
            }
        }
    }
}
