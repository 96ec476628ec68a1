//! Small steps that gcds and factoring share.

use super::Powers;
use crate::engine::arith::Field;
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::{Monitor, Result};
use std::borrow::Cow;

/// The largest monomial that divides a nonzero polynomial, and the quotient.
pub fn split_monomial(f: &Polynomial) -> (Vec<u32>, Cow<'_, Polynomial>) {
    let common = f.monomials().gcd();
    if monomial::is_one(&common) {
        return (common, Cow::Borrowed(f));
    }
    let mut rest = f.empty_like();
    for (m, coefficient) in f.terms() {
        rest.push(&monomial::quotient(m, &common), coefficient.clone());
    }
    (common, Cow::Owned(rest))
}

/// `f / g`, for a known divisor.
pub fn quotient(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
    let quotient = f.exact_quotient(g, monitor)?;
    Ok(quotient.expect("the divisor is a factor"))
}

/// By Gauss's lemma, the divisors over a field of fractions are those with the parameters as
/// variables, less the units. That holds in an imperfect field too.
pub fn with_parameters_as_variables(
    f: &Polynomial,
    split: impl FnOnce(&Polynomial) -> Result<Powers>,
) -> Result<Powers> {
    let flat = f.cleared_into(&f.ring().flattened()?)?;
    let mut powers = Vec::new();
    for (divisor, exponent) in split(&flat)? {
        let divisor = divisor.convert(f.ring())?;
        if divisor.as_constant().is_none() {
            powers.push((divisor, exponent));
        }
    }
    Ok(powers)
}

/// The p-th root and p, if the field is finite and its characteristic p divides every exponent.
pub fn pth_root(f: &Polynomial) -> Result<Option<(Polynomial, usize)>> {
    let field = f.field();
    let (Some(size), Ok(p)) = (field.size(), u32::try_from(field.characteristic())) else {
        return Ok(None);
    };
    if f.monomials().iter().flatten().any(|e| e % p != 0) {
        return Ok(None);
    }
    let exponent = size / p;
    let root = f.map_terms(f.ring(), |m, coefficient| {
        let exponents = m.iter().map(|e| e / p).collect();
        Ok((exponents, field.pow(coefficient, &exponent)))
    })?;
    Ok(Some((root, p as usize)))
}

/// Refuses a degree in `x` too high for a list of all coefficients.
pub fn admit_dense(f: &Polynomial, x: usize, monitor: &Monitor) -> Result<()> {
    monitor.admit(f.degree_in(x).into(), "coefficients", 256.0)
}

/// `factors` and what is left of `f` without them, if their product divides it. Over a small field
/// nothing may be left, as the last factor can be a conjugate of another.
pub fn with_last_factor(
    f: &Polynomial,
    mut factors: Vec<Polynomial>,
    monitor: &Monitor,
) -> Result<Option<Vec<Polynomial>>> {
    let rest = match product(&factors, monitor)? {
        Some(product) => f.exact_quotient(&product, monitor)?,
        None => Some(f.clone()),
    };
    let Some(rest) = rest else {
        return Ok(None);
    };
    if rest.as_constant().is_none() {
        factors.push(rest);
    }
    Ok(Some(factors))
}

/// In a balanced tree; `None` if there are no factors.
fn product(factors: &[Polynomial], monitor: &Monitor) -> Result<Option<Polynomial>> {
    if factors.len() < 2 {
        return Ok(factors.first().cloned());
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let halves = product(left, monitor)?.zip(product(right, monitor)?);
    halves
        .map(|(left, right)| left.mul(&right, monitor))
        .transpose()
}
