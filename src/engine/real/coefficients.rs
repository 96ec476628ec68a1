//! Equations with complex coefficients, as pairs of real ones.

use super::{Condition, Relation};
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::fields::{self, Generator};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Polynomial, Ring};
use crate::engine::{Monitor, Result};

pub struct RealSystem {
    pub ideal: Ideal,
    pub conditions: Vec<Condition>,
}

/// A system with the same real solutions over a field of real numbers, if the field is not one.
pub fn with_real_coefficients(
    ideal: &Ideal,
    conditions: &[Condition],
    monitor: &Monitor,
) -> Result<Option<RealSystem>> {
    let own = ideal.ring();
    let Some(field) = field_of_parts(own.field(), monitor)? else {
        return Ok(None);
    };
    let ring = Ring::new(field, own.names().to_vec(), own.order_spec().clone())?;
    let mut equations = Vec::new();
    for f in ideal.generators(monitor)?.iter() {
        equations.extend(parts(&f, &ring, monitor)?);
    }
    let mut real_conditions = Vec::new();
    for &Condition {
        ref polynomial,
        relation,
    } in conditions
    {
        let [real, imaginary] = parts(polynomial, &ring, monitor)?;
        let polynomial = match relation {
            Relation::NotZero => real.pow(2, monitor)?.add(&imaginary.pow(2, monitor)?),
            Relation::Positive | Relation::NotNegative => real,
        };
        real_conditions.push(Condition {
            polynomial,
            relation,
        });
    }
    Ok(Some(RealSystem {
        ideal: Ideal::new(&ring, &equations),
        conditions: real_conditions,
    }))
}

/// The field of the real and imaginary parts of a field's elements, unless those are all real.
fn field_of_parts(field: &AnyField, monitor: &Monitor) -> Result<Option<AnyField>> {
    let mut generators = Vec::new();
    let mut is_real = true;
    for Generator { value, .. } in Generator::all_of(field)? {
        is_real &= value.is_real(monitor)?;
        for part in [value.real_part()?, value.imaginary_part(monitor)?] {
            let value = part.simplified(monitor)?;
            if value.as_rational().is_none() {
                let name = Some(format!("@part{}", generators.len()));
                generators.push(Generator { value, name });
            }
        }
    }
    (!is_real)
        .then(|| fields::number_field(&generators, monitor))
        .transpose()
}

/// The real and the imaginary part.
fn parts(f: &Polynomial, ring: &Ring, monitor: &Monitor) -> Result<[Polynomial; 2]> {
    let element = |number: Algebraic| -> Result<Scalar> {
        let element = number.in_field(ring.field(), monitor)?;
        Ok(element.expect("the parts of the generators were adjoined"))
    };
    let mut real = Vec::new();
    let mut imaginary = Vec::new();
    for coefficient in f.coefficients() {
        let number = Algebraic::from_element(f.field(), coefficient)?;
        real.push(element(number.real_part()?)?);
        imaginary.push(element(number.imaginary_part(monitor)?)?);
    }
    Ok([real, imaginary]
        .map(|part| Polynomial::from_terms(ring, ring.order(), f.monomials(), &part)))
}
