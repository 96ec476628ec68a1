//! Fractions of polynomials.
//!
//! Operands are in lowest terms, so a sum or a product needs greatest common divisors of their
//! parts only, never of the much larger result [Knuth 1997, 4.5.1].

mod linear;

pub use linear::FunctionMatrix;

use super::arith::{Field, Rational, Scalar};
use super::factor::{gcd, quotient};
use super::poly::{Polynomial, Ring, Sum};
use super::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::fmt;

/// Two coprime polynomials of one ring, in that ring's order, of which the denominator is monic.
/// So equal fractions are `==`.
#[derive(Clone, Debug, PartialEq)]
pub struct RationalFunction {
    numerator: Polynomial,
    denominator: Polynomial,
}

/// Two polynomials without their greatest common divisor.
struct Cancelled {
    common: Polynomial,
    first: Polynomial,
    second: Polynomial,
}

/// At least one of the polynomials is not zero.
fn cancel(first: &Polynomial, second: &Polynomial, monitor: &Monitor) -> Result<Cancelled> {
    let is_unit = |f: &Polynomial| f.degree() == Some(0);
    if is_unit(first) || is_unit(second) {
        return Ok(Cancelled {
            common: Polynomial::one(first.ring()),
            first: first.clone(),
            second: second.clone(),
        });
    }
    let common = gcd(first, second, monitor)?;
    Ok(Cancelled {
        first: quotient(first, &common, monitor)?,
        second: quotient(second, &common, monitor)?,
        common,
    })
}

impl From<Polynomial> for RationalFunction {
    fn from(f: Polynomial) -> Self {
        let one = Polynomial::one(f.ring());
        Self::from_coprime(f, one)
    }
}

impl RationalFunction {
    pub fn new(
        numerator: &Polynomial,
        denominator: &Polynomial,
        monitor: &Monitor,
    ) -> Result<Self> {
        if denominator.is_zero() {
            return Err(Error::DivisionByZero);
        }
        let parts = cancel(numerator, denominator, monitor)?;
        Ok(Self::from_coprime(parts.first, parts.second))
    }

    fn from_coprime(numerator: Polynomial, denominator: Polynomial) -> Self {
        debug_assert!(numerator.ring() == denominator.ring() && !denominator.is_zero());
        let ring = numerator.ring().clone();
        let sorted = |f: Polynomial| match f.order() == ring.order() {
            true => f,
            false => f.in_order(ring.order()).into_owned(),
        };
        let mut numerator = sorted(numerator);
        let mut denominator = sorted(denominator);
        if numerator.is_zero() {
            denominator = Polynomial::one(&ring);
        }
        let lead = &denominator.coefficients()[0];
        if !lead.is_one() {
            let scale = ring.field().inv(lead);
            numerator = numerator.scaled(&scale);
            denominator = denominator.scaled(&scale);
        }
        RationalFunction {
            numerator,
            denominator,
        }
    }

    pub fn ring(&self) -> &Ring {
        self.numerator.ring()
    }

    pub fn numerator(&self) -> &Polynomial {
        &self.numerator
    }

    pub fn denominator(&self) -> &Polynomial {
        &self.denominator
    }

    pub fn into_numerator(self) -> Polynomial {
        self.numerator
    }

    pub fn is_polynomial(&self) -> bool {
        self.denominator.as_constant().is_some()
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// The variables that occur, ascending.
    pub fn support(&self) -> Vec<usize> {
        let mut variables = [self.numerator.support(), self.denominator.support()].concat();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    pub fn neg(&self) -> Self {
        Self::from_coprime(self.numerator.neg(), self.denominator.clone())
    }

    pub fn inverse(&self) -> Result<Self> {
        if self.is_zero() {
            return Err(Error::DivisionByZero);
        }
        Ok(Self::from_coprime(
            self.denominator.clone(),
            self.numerator.clone(),
        ))
    }

    pub fn add(&self, other: &Self, monitor: &Monitor) -> Result<Self> {
        let below = cancel(&self.denominator, &other.denominator, monitor)?;
        let left = self.numerator.mul(&below.second, monitor)?;
        let right = other.numerator.mul(&below.first, monitor)?;
        // Only a factor that both denominators had can cancel.
        let rest = cancel(&left.add(&right), &below.common, monitor)?;
        let apart = below.first.mul(&below.second, monitor)?;
        Ok(Self::from_coprime(
            rest.first,
            apart.mul(&rest.second, monitor)?,
        ))
    }

    pub fn sub(&self, other: &Self, monitor: &Monitor) -> Result<Self> {
        self.add(&other.neg(), monitor)
    }

    pub fn mul(&self, other: &Self, monitor: &Monitor) -> Result<Self> {
        let down = cancel(&self.numerator, &other.denominator, monitor)?;
        let up = cancel(&other.numerator, &self.denominator, monitor)?;
        let numerator = down.first.mul(&up.first, monitor)?;
        let denominator = down.second.mul(&up.second, monitor)?;
        Ok(Self::from_coprime(numerator, denominator))
    }

    pub fn div(&self, other: &Self, monitor: &Monitor) -> Result<Self> {
        self.mul(&other.inverse()?, monitor)
    }

    pub fn pow(&self, exponent: u64, monitor: &Monitor) -> Result<Self> {
        let numerator = self.numerator.pow(exponent, monitor)?;
        let denominator = self.denominator.pow(exponent, monitor)?;
        Ok(Self::from_coprime(numerator, denominator))
    }

    pub fn derivative(&self, variable: usize, monitor: &Monitor) -> Result<Self> {
        // For q = g·r and q′ = g·s, (p/q)′ is (p′·r − p·s)/(q·r).
        let below = cancel(
            &self.denominator,
            &self.denominator.derivative(variable),
            monitor,
        )?;
        let left = self
            .numerator
            .derivative(variable)
            .mul(&below.first, monitor)?;
        let right = self.numerator.mul(&below.second, monitor)?;
        let denominator = self.denominator.mul(&below.first, monitor)?;
        Self::new(&left.sub(&right), &denominator, monitor)
    }

    /// `f` with a fraction of the ring `target` in place of each variable.
    pub fn image_of(
        f: &Polynomial,
        images: &[Self],
        target: &Ring,
        monitor: &Monitor,
    ) -> Result<Self> {
        let variables = f.support();
        let degrees = f.monomials().lcm();
        // Over the common denominator, x^e becomes p^e·q^(d − e), where d is the degree in x.
        let scaled_power = |variable: usize, exponent: u32| {
            let image = &images[variable];
            let above = image.numerator.pow(exponent.into(), monitor)?;
            let missing = degrees[variable] - exponent;
            above.mul(&image.denominator.pow(missing.into(), monitor)?, monitor)
        };
        let mut powers = FxHashMap::default();
        let mut sum = Sum::new(Polynomial::zero(target));
        for (m, coefficient) in f.terms() {
            monitor.check()?;
            let coefficient = target.field().element_from(f.field(), coefficient)?;
            let mut term = Polynomial::constant(target, coefficient);
            for &variable in &variables {
                let power = match powers.entry((variable, m[variable])) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(slot) => slot.insert(scaled_power(variable, m[variable])?),
                };
                term = term.mul(power, monitor)?;
            }
            sum.add(term);
        }
        let mut denominator = Polynomial::one(target);
        for &variable in &variables {
            denominator = denominator.mul(&scaled_power(variable, 0)?, monitor)?;
        }
        Self::new(&sum.total(), &denominator, monitor)
    }

    /// The numerator and denominator as people write them: 1 and 2·x, rather than 1/2 and x.
    pub fn as_written(&self) -> [Polynomial; 2] {
        let parts = [&self.numerator, &self.denominator];
        let coefficients = parts.iter().flat_map(|part| part.coefficients());
        let (_, common) =
            Rational::over_common_denominator(coefficients.filter_map(Scalar::as_rational));
        let scale = Rational::from(&common).into();
        parts.map(|part| part.scaled(&scale))
    }
}

impl fmt::Display for RationalFunction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.is_polynomial() {
            return self.numerator.fmt(f);
        }
        let [above, below] = self.as_written().map(|part| part.to_string());
        match above.contains(' ') {
            true => write!(f, "({above})")?,
            false => f.write_str(&above)?,
        }
        match below.contains([' ', '*', '/']) {
            true => write!(f, "/({below})"),
            false => write!(f, "/{below}"),
        }
    }
}

#[cfg(test)]
mod tests;
