//! Factors, gcds and roots of lists of coefficients, lowest first, over any field.
//!
//! QQ and finite fields go to the functions of these names in [`univariate`].

use super::{Powers, irreducible};
use crate::engine::arith::{AnyField, Field, Kind, Scalar};
use crate::engine::poly::{OrderSpec, Polynomial, Ring};
use crate::engine::univariate::{self, Factors};
use crate::engine::{Monitor, Result};
use itertools::Itertools;

/// The monic irreducible factors of a nonzero polynomial, by ascending degree.
pub fn factor(field: &AnyField, f: &[Scalar], monitor: &Monitor) -> Result<Factors<Scalar>> {
    let Some(ring) = ring_if_needed(field)? else {
        return univariate::factor(field, f, monitor);
    };
    let f = Polynomial::from_univariate(&ring, 0, f);
    let mut factors = as_lists(irreducible::irreducibles(&f, monitor)?);
    univariate::sort(&mut factors);
    Ok(factors)
}

/// Coprime monic squarefree polynomials whose powers multiply to a nonzero `f`, up to a constant.
pub fn squarefree(field: &AnyField, f: &[Scalar], monitor: &Monitor) -> Result<Factors<Scalar>> {
    let Some(ring) = ring_if_needed(field)? else {
        return univariate::squarefree(field, f, monitor);
    };
    let f = Polynomial::from_univariate(&ring, 0, f);
    Ok(as_lists(super::squarefree(&f, monitor)?))
}

/// The monic greatest common divisor.
pub fn gcd(field: &AnyField, f: &[Scalar], g: &[Scalar], monitor: &Monitor) -> Result<Vec<Scalar>> {
    let Some(ring) = ring_if_needed(field)? else {
        return univariate::gcd(field, f, g, monitor);
    };
    let [f, g] = [f, g].map(|h| Polynomial::from_univariate(&ring, 0, h));
    Ok(super::gcd(&f, &g, monitor)?.to_univariate(0))
}

/// The distinct roots, ascending, that a nonzero polynomial has in the field.
pub fn roots(field: &AnyField, f: &[Scalar], monitor: &Monitor) -> Result<Vec<Scalar>> {
    if field.is_finite() {
        return univariate::roots_in_field(field, f, monitor);
    }
    let factors = factor(field, f, monitor)?.into_iter();
    let linear = factors.filter(|(g, _)| g.len() == 2);
    Ok(linear.map(|(g, _)| field.neg(&g[0])).sorted().collect())
}

/// A ring in one variable, for the fields whose methods are those for several.
fn ring_if_needed(field: &AnyField) -> Result<Option<Ring>> {
    match field.kind() {
        Kind::Rationals | Kind::Finite => Ok(None),
        Kind::Numbers | Kind::Fractions => {
            Ring::new(field.clone(), vec!["@".into()], OrderSpec::GREVLEX).map(Some)
        }
    }
}

fn as_lists(powers: Powers) -> Factors<Scalar> {
    let as_list = |(g, exponent): (Polynomial, usize)| (g.monic().to_univariate(0), exponent);
    powers.into_iter().map(as_list).collect()
}
