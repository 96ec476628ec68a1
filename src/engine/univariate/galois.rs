//! Builds finite fields.

use super::{Dense, finite};
use crate::engine::arith::prime::prime_power;
use crate::engine::arith::{AnyField, Extension, Field, Nat, Rational, Scalar};
use crate::engine::modular::{import, with_field};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

/// GF(`size`). An extension's modulus is the one given, lowest coefficient first, or else the first irreducible
/// xᵏ + cₖ₋₁xᵏ⁻¹ + … + c₀ as the digits cₖ₋₁…c₀ count up in base min(p, 64).
pub fn galois_field(
    size: &Nat,
    generator: &str,
    modulus: Option<&[Scalar]>,
    monitor: &Monitor,
) -> Result<AnyField> {
    let Some((p, degree)) = prime_power(size, monitor)? else {
        let message = format!("there is no field with {size} elements");
        return Err(Error::with_hint(
            message,
            "the size of a finite field is a prime or a power of one, such as 5, 8 or 32003",
        ));
    };
    let base = AnyField::prime(&p);
    if degree == 1 {
        return modulus.map_or(Ok(base), |_| {
            Err(Error::invalid(format!(
                "GF({p}) is a prime field and has no modulus"
            )))
        });
    }
    let irreducible = |f: &[Scalar]| {
        with_field!(&base, |k| finite::is_irreducible(
            &Dense::new(k, monitor),
            &import(k, f)?
        ))
    };
    let radix = u64::try_from(&p).map_or(64, |p| p.min(64));
    let mut default = Vec::new();
    for number in 1u64.. {
        let digits = std::iter::successors(Some(number), |rest| Some(rest / radix)).take(degree);
        // Should the small digits run out, the constant term goes on counting.
        let overflow = radix
            .checked_pow(degree as u32)
            .map_or(0, |all| number / all * radix);
        default = digits
            .map(|rest| base.integer((rest % radix) as i64))
            .chain([Scalar::ONE])
            .collect();
        default[0] = base.add(&default[0], &base.integer(overflow as i64));
        if irreducible(&default)? {
            break;
        }
    }
    let ring = Dense::new(&base, monitor);
    let reduce = |c: &Scalar| {
        base.import(c)
            .filter(|_| c.coordinates().iter().all(Rational::is_integer))
    };
    let modulus = match modulus.map(|given| given.iter().map(reduce).collect::<Option<Vec<_>>>()) {
        None => default.clone(),
        Some(given) => ring.monic(&ring.trimmed(given.unwrap_or_default())),
    };
    if modulus.len() != degree + 1 || !irreducible(&modulus)? {
        return Err(Error::invalid(format!(
            "the modulus of GF({size}) must be irreducible over GF({p}), of degree {degree}"
        )));
    }
    let has_default_modulus = modulus == default;
    Ok(AnyField::Extension(Arc::new(Extension {
        base,
        modulus,
        has_default_modulus,
        generator_name: generator.into(),
    })))
}
