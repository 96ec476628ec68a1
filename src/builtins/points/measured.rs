//! Points that are known only approximately, and border bases.

use crate::engine::measured;
use crate::engine::poly::{Monomials, field_text, monomial_text};
use crate::interp::Call;
use crate::value::{Failure, Outcome, Value};
use itertools::Itertools;

pub fn almost_vanishing(call: &mut Call) -> Outcome<Value> {
    let points = call.points(0)?;
    let ring = points.ring();
    if !ring.field().is_rationals() {
        let field = field_text(ring.field());
        let variables = ring.names().join(", ");
        return Err(Failure::new(format!(
            "measured points have rational coordinates, but these are in {field}"
        ))
        .hint(format!("declare ring R = QQ[{variables}]"))
        .at(call.span_of(0)));
    }
    let tolerance = call.read(1, |given| match given.to_rational() {
        Ok(number) if !number.is_negative() => Ok(number),
        _ => Err(given.mismatch("a tolerance of 0 or more, such as 0.001")),
    })?;
    // The order comes last, also if the degree is left out.
    let (degree, order) = match (call.get(2), call.optional(3)) {
        (Value::Order(_), None) => (None, call.order(2)?),
        _ => (call.read_optional(2, Value::to_count)?, call.order(3)?),
    };
    let degree = degree.map(|degree| degree as u64);
    let found = measured::almost_vanishing(&points, &tolerance, degree, &order, &call.monitor)?;
    if let Some(m) = &found.stopped_at {
        call.interpreter.note(&format!(
            "the search ends before {}, as the fits are growing long; degree= says how far to go",
            monomial_text(ring.names(), m)
        ));
    }
    Ok(Value::record([
        ("normalset", Value::monomials(ring, &found.normal_set)),
        ("polynomials", Value::list(found.polynomials)),
        ("distance", found.distance.into()),
    ]))
}

pub fn border_basis(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    let ring = ideal.ring();
    let order = call.order(2)?;
    let listed = |list: &Value| {
        let mut monomials = Vec::new();
        for item in list.items()?.iter() {
            let exponents = match (list, item.to_polynomial(ring)) {
                (Value::Staircase(staircase), _)
                    if staircase.exponents().variables() == ring.variables() =>
                {
                    return Ok(staircase.exponents().clone());
                }
                (_, f) => f?.as_monomial().map(<[u32]>::to_vec),
            };
            monomials.push(exponents.ok_or_else(|| item.mismatch("a monomial, such as x*y"))?);
        }
        Ok(Monomials::collect(
            ring.variables(),
            monomials.iter().unique(),
        ))
    };
    let inside = match call.read_optional(1, listed)? {
        Some(monomials) => monomials,
        None => ideal.normal_set(&order, &call.monitor)?,
    };
    let basis = measured::border_basis(&ideal, &inside, &order, &call.monitor);
    Ok(Value::list(basis.map_err(|error| {
        Failure::from(error).at(call.span_of(1))
    })?))
}
