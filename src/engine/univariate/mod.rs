//! Polynomials in one variable, as lists of coefficients: lowest first, with no zero at the end.
//!
//! [`Dense`] is their ring over a field. Over a finite one, a long `product` goes through a
//! `transform`, and `division`, `euclid`, `interpolate` and `compose` stand on that. They are factored
//! by `degrees` and then at random (`finite`).
//!
//! `integral` has those with integer coefficients. They are factored by lifting the factors modulo a
//! prime (`hensel`) and finding which belong together (`recombine`, `knapsack`, `lattice`). One in a
//! power of x is first taken apart by `inflate`.

mod compose;
mod degrees;
mod dense;
mod division;
mod euclid;
pub mod finite;
mod fourier_primes;
mod galois;
mod hensel;
mod inflate;
pub mod integral;
mod interpolate;
mod knapsack;
mod krylov;
mod lattice;
mod product;
mod recombine;
mod recurrence;
mod transform;

pub use dense::Dense;
pub use division::Modulus;
pub use galois::galois_field;
pub use interpolate::Interpolator;
pub use krylov::Orbit;
pub use recombine::small_factors;

use super::arith::{AnyField, Kind, Scalar};
use super::linalg::Linear;
use super::modular::{export, import, with_field};
use super::{Error, Monitor, Result};

/// Monic polynomials with their exponents.
pub type Factors<E> = Vec<(Vec<E>, usize)>;

/// The monic irreducible factors of a nonzero polynomial over QQ or a finite field, by ascending
/// degree. `factor::one_variable` takes every field.
pub fn factor(field: &AnyField, f: &[Scalar], monitor: &Monitor) -> Result<Factors<Scalar>> {
    let mut factors = Vec::new();
    for (part, exponent) in squarefree(field, f, monitor)? {
        let irreducibles = if field.is_finite() {
            with_field!(field, |field| irreducibles(
                &Dense::new(field, monitor),
                &part
            )?)
        } else {
            let primitive = inflate::factor(&integral::from_rational(&part), monitor)?;
            primitive.iter().map(|g| integral::to_monic(g)).collect()
        };
        factors.extend(irreducibles.into_iter().map(|g| (g, exponent)));
    }
    sort(&mut factors);
    Ok(factors)
}

fn irreducibles<F: Linear>(ring: &Dense<F>, f: &[Scalar]) -> Result<Vec<Vec<Scalar>>> {
    let factors = finite::factor(ring, &import(ring.field, f)?)?;
    Ok(factors.iter().map(|g| export(ring.field, g)).collect())
}

/// By degree, and then by coefficients from the top.
pub fn sort(factors: &mut Factors<Scalar>) {
    factors.sort_by(|(f, _), (g, _)| {
        let by_coefficients = || f.iter().rev().cmp(g.iter().rev());
        f.len().cmp(&g.len()).then_with(by_coefficients)
    });
}

/// Coprime monic squarefree polynomials whose powers multiply to a nonzero `f`, up to a constant,
/// over QQ or a finite field.
pub fn squarefree(field: &AnyField, f: &[Scalar], monitor: &Monitor) -> Result<Factors<Scalar>> {
    match field.kind() {
        Kind::Rationals => {
            let parts = integral::squarefree(&integral::from_rational(f), monitor)?.into_iter();
            Ok(parts
                .map(|(g, exponent)| (integral::to_monic(&g), exponent))
                .collect())
        }
        Kind::Finite => with_field!(field, |field| {
            let parts = Dense::new(field, monitor)
                .squarefree(&import(field, f)?)?
                .into_iter();
            Ok(parts
                .map(|(g, exponent)| (export(field, &g), exponent))
                .collect())
        }),
        Kind::Numbers | Kind::Fractions => Err(Error::invalid(
            "this needs coefficients in QQ or in a finite field",
        )),
    }
}

/// The distinct roots, ascending, that a nonzero polynomial has in its finite field.
pub fn roots_in_field(field: &AnyField, f: &[Scalar], monitor: &Monitor) -> Result<Vec<Scalar>> {
    if !field.is_finite() {
        return Err(Error::invalid("this needs coefficients in a finite field"));
    }
    with_field!(field, |field| {
        let roots = finite::roots(&Dense::new(field, monitor), &import(field, f)?)?;
        Ok(export(field, &roots))
    })
}

#[cfg(test)]
mod tests;
