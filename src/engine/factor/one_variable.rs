//! Factors of lists of coefficients, lowest first, over any field.
//!
//! QQ and finite fields go to [`univariate`].

use super::{Powers, irreducible};
use crate::engine::arith::{AnyField, Kind, Scalar};
use crate::engine::poly::{OrderSpec, Polynomial, Ring};
use crate::engine::univariate::{self, Factors};
use crate::engine::{Monitor, Result};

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
