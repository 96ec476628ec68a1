//! Hilbert series and polynomials.

use crate::builtins::solving::in_variable;
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::geometry;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Polynomial, field_text};
use crate::engine::rational_function::RationalFunction;
use crate::interp::Call;
use crate::value::{Failure, Outcome, Value};

/// A polynomial over QQ in the variable that argument 1 gives, or else in a new ring.
fn in_counting_variable(call: &Call, coefficients: &[Scalar]) -> Outcome<Polynomial> {
    let Some(ring) = call.get(1).ring() else {
        let value = in_variable(call, 1, &AnyField::Rationals, coefficients)?;
        let ring = value.ring().expect("it is a polynomial");
        return Ok(value.to_polynomial(ring)?.into_owned());
    };
    let variable = call.read(1, |value| value.to_variable(ring))?;
    let obstacle = match ring.relations() {
        Some(_) => "a quotient ring".into(),
        None if ring.field().characteristic().is_zero() => {
            return Ok(Polynomial::from_univariate(ring, variable, coefficients));
        }
        None => field_text(ring.field()),
    };
    Err(Failure::new(format!("{obstacle} cannot hold these counts"))
        .hint("without var=, the result is in a new ring over QQ")
        .at(call.span_of(1)))
}

/// The ideal in argument 0, whose ring need not be that of the other arguments.
fn counted_ideal(call: &Call) -> Outcome<Ideal> {
    match call.get(0).ring() {
        Some(_) => call.ideal(0),
        None => call.read(0, |value| value.to_ideal(&call.current_ring()?)),
    }
}

pub fn hilbert_series(call: &mut Call) -> Outcome<Value> {
    let series = geometry::hilbert_series(&counted_ideal(call)?, &call.monitor)?;
    let numerator = in_counting_variable(call, &series.numerator)?;
    let pole = in_counting_variable(call, &[Scalar::ONE, Scalar::from(-1)])?;
    let denominator = pole.pow(series.dimension as u64, &call.monitor)?;
    Ok(RationalFunction::new(&numerator, &denominator, &call.monitor)?.into())
}

pub fn hilbert_polynomial(call: &mut Call) -> Outcome<Value> {
    let coefficients =
        geometry::hilbert_polynomial(&counted_ideal(call)?, call.flag(2)?, &call.monitor)?;
    Ok(in_counting_variable(call, &coefficients)?.into())
}
