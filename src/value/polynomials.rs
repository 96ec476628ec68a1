//! Arithmetic on what belongs to a ring: polynomials, their fractions, and elements of quotients.

use super::{Outcome, Value};
use crate::engine::arith::{Field, Nat};
use crate::engine::poly::{Polynomial, Ring};
use crate::engine::rational_function::RationalFunction;
use crate::engine::{Error, Monitor, quotient_ring};
use crate::syntax::tree::Operator::{self, Add, Multiply, Subtract};
use std::borrow::Cow;
use std::rc::Rc;

impl From<RationalFunction> for Value {
    /// A fraction whose denominator is constant is a polynomial.
    fn from(fraction: RationalFunction) -> Value {
        match fraction.is_polynomial() {
            true => fraction.into_numerator().into(),
            false => Value::Fraction(Rc::new(fraction)),
        }
    }
}

impl Value {
    /// A fraction, a polynomial or a number, as a fraction of `ring`.
    pub fn to_fraction(&self, ring: &Ring) -> Outcome<Cow<'_, RationalFunction>> {
        if let Value::Fraction(fraction) = self {
            ring.require_same(fraction.ring())?;
            return Ok(Cow::Borrowed(fraction));
        }
        Ok(Cow::Owned(self.to_polynomial(ring)?.into_owned().into()))
    }

    /// The same value, in normal form if it is an element of a quotient ring.
    pub fn reduced(self, monitor: &Monitor) -> Outcome<Value> {
        match &self {
            Value::Polynomial(f) if f.ring().relations().is_some() => {
                Ok(quotient_ring::reduced(f, monitor)?.into_owned().into())
            }
            _ => Ok(self),
        }
    }
}

/// `+`, `-`, `*` or `/`, on values that both belong to `ring` or are numbers.
pub fn apply(
    a: &Value,
    operator: Operator,
    b: &Value,
    ring: &Ring,
    monitor: &Monitor,
) -> Outcome<Value> {
    if matches!(a, Value::Fraction(_)) || matches!(b, Value::Fraction(_)) {
        let f = a.to_fraction(ring)?;
        let g = b.to_fraction(ring)?;
        let result = match operator {
            Add => f.add(&g, monitor)?,
            Subtract => f.sub(&g, monitor)?,
            Multiply => f.mul(&g, monitor)?,
            _ => f.div(&g, monitor)?,
        };
        return Ok(result.into());
    }
    let f = a.to_polynomial(ring)?;
    let g = b.to_polynomial(ring)?;
    match operator {
        Add => Value::from(f.add(&g)).reduced(monitor),
        Subtract => Value::from(f.sub(&g)).reduced(monitor),
        Multiply => Ok(quotient_ring::mul(&f, &g, monitor)?.into()),
        _ if g.is_zero() => Err(b.as_zero_divisor(ring.field())),
        _ => divide(&f, &g, monitor),
    }
}

fn divide(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Outcome<Value> {
    if let Some(constant) = g.as_constant() {
        return Value::from(f.scaled(&f.field().inv(&constant))).reduced(monitor);
    }
    if f.ring().relations().is_some() {
        return Ok(quotient_ring::div(f, g, monitor)?.into());
    }
    // An exact quotient is found sooner than a gcd, and keeps the order that the operands lead in.
    match f.exact_quotient(g, monitor)? {
        Some(quotient) => Ok(quotient.into()),
        None => Ok(RationalFunction::new(f, g, monitor)?.into()),
    }
}

/// A power, with an exponent that is not negative, of a polynomial or a fraction of `ring`.
pub fn pow(base: &Value, exponent: &Nat, ring: &Ring, monitor: &Monitor) -> Outcome<Value> {
    if ring.relations().is_some() {
        return Ok(quotient_ring::pow(&*base.to_polynomial(ring)?, exponent, monitor)?.into());
    }
    let exponent = u64::try_from(exponent).map_err(|_| Error::ExponentOverflow)?;
    match base {
        Value::Fraction(fraction) => Ok(fraction.pow(exponent, monitor)?.into()),
        _ => Ok(base.to_polynomial(ring)?.pow(exponent, monitor)?.into()),
    }
}
