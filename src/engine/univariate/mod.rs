//! Polynomials in one variable, as lists of coefficients: lowest first, with no zero at the end.
//!
//! [`Dense`] is their ring over a field, and `integral` has those with integer coefficients. They are factored over a
//! finite field by degrees and then at random (`finite`), and over QQ by lifting the factors modulo a prime (`hensel`)
//! and finding which belong together (`recombine`, `lattice`).

mod dense;
pub mod finite;
mod galois;
mod hensel;
pub mod integral;
mod interpolate;
mod krylov;
mod lattice;
mod recombine;

pub use dense::{Dense, Modulus};
pub use galois::galois_field;
pub use interpolate::Interpolator;
pub use krylov::Orbit;
pub use recombine::small_factors;

use super::arith::{AnyField, Scalar};
use super::modular::{export, import, with_field};
use super::{Monitor, Result};

/// Monic polynomials with their exponents.
pub type Factors<E> = Vec<(Vec<E>, usize)>;

/// The monic irreducible factors of a nonzero polynomial, by ascending degree.
pub fn factor(field: &AnyField, f: &[Scalar], monitor: &Monitor) -> Result<Factors<Scalar>> {
    let mut factors = Vec::new();
    for (part, exponent) in squarefree(field, f, monitor)? {
        let irreducibles: Vec<Vec<Scalar>> = if field.is_rationals() {
            recombine::factor(&integral::from_rational(&part), monitor)?
                .iter()
                .map(|g| integral::to_monic(g))
                .collect()
        } else {
            with_field!(field, |k| {
                finite::factor(&Dense::new(k, monitor), &import(k, &part)?)?
                    .iter()
                    .map(|g| export(k, g))
                    .collect()
            })
        };
        factors.extend(irreducibles.into_iter().map(|g| (g, exponent)));
    }
    factors.sort_by(|(f, _), (g, _)| {
        f.len()
            .cmp(&g.len())
            .then_with(|| f.iter().rev().cmp(g.iter().rev()))
    });
    Ok(factors)
}

/// Coprime monic squarefree polynomials whose powers multiply to a nonzero `f`, up to a constant.
pub fn squarefree(field: &AnyField, f: &[Scalar], monitor: &Monitor) -> Result<Factors<Scalar>> {
    if field.is_rationals() {
        let parts = integral::squarefree(&integral::from_rational(f), monitor)?;
        return Ok(parts
            .into_iter()
            .map(|(g, exponent)| (integral::to_monic(&g), exponent))
            .collect());
    }
    with_field!(field, |k| {
        let parts = Dense::new(k, monitor).squarefree(&import(k, f)?)?;
        Ok(parts
            .into_iter()
            .map(|(g, exponent)| (export(k, &g), exponent))
            .collect())
    })
}

/// The distinct roots, ascending, that a nonzero polynomial has in its finite field.
pub fn roots_in_field(field: &AnyField, f: &[Scalar], monitor: &Monitor) -> Result<Vec<Scalar>> {
    with_field!(field, |k| Ok(export(
        k,
        &finite::roots(&Dense::new(k, monitor), &import(k, f)?)?
    )))
}

/// The monic greatest common divisor.
pub fn gcd(field: &AnyField, f: &[Scalar], g: &[Scalar], monitor: &Monitor) -> Result<Vec<Scalar>> {
    if field.is_rationals() {
        return Ok(integral::to_monic(&integral::gcd(
            &integral::from_rational(f),
            &integral::from_rational(g),
            monitor,
        )?));
    }
    with_field!(field, |k| Ok(export(
        k,
        &Dense::new(k, monitor).gcd(&import(k, f)?, &import(k, g)?)?
    )))
}

#[cfg(test)]
mod tests;
