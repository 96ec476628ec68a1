//! Resultants, and the equations among polynomials.

use crate::builtins::parameters;
use crate::engine::geometry::{self, Parametrisation};
use crate::engine::poly::field_text;
use crate::engine::quotient_ring;
use crate::engine::rational_function::RationalFunction;
use crate::interp::Call;
use crate::value::{Failure, Outcome, Value, counted};

fn is_parameter(value: &Value) -> bool {
    value.field_with_parameters().is_some()
}

fn required_variable(call: &Call, i: usize) -> Outcome<usize> {
    call.read(i, |value| value.to_variable(&call.ring()?))
}

pub fn resultant(call: &mut Call) -> Outcome<Value> {
    if is_parameter(call.get(2)) {
        return parameters::as_variables(call, resultant);
    }
    let f = call.polynomial(0)?;
    let g = call.polynomial(1)?;
    Ok(geometry::resultant(&f, &g, required_variable(call, 2)?, &call.monitor)?.into())
}

pub fn discriminant(call: &mut Call) -> Outcome<Value> {
    if is_parameter(call.get(1)) {
        return parameters::as_variables(call, discriminant);
    }
    let f = call.polynomial(0)?;
    Ok(geometry::discriminant(&f, required_variable(call, 1)?, &call.monitor)?.into())
}

pub fn collect(call: &mut Call) -> Outcome<Value> {
    if is_parameter(call.get(1)) {
        return parameters::as_variables(call, collect);
    }
    let f = call.polynomial(0)?;
    let variable = required_variable(call, 1)?;
    let length = if f.is_zero() {
        0
    } else {
        f.degree_in(variable) + 1
    };
    call.monitor.admit(length.into(), "coefficients", 64.0)?;
    let mut coefficients = vec![Value::from(f.empty_like()); length as usize];
    for (exponent, coefficient) in f.by_powers_of(variable) {
        coefficients[exponent as usize] = coefficient.into();
    }
    Ok(Value::list(coefficients))
}

/// The list in argument `i`, with an entry for each variable of the ring in the next.
fn parametrisation(call: &Call, i: usize) -> Outcome<Parametrisation> {
    let target = call.read(i + 1, |value| match value {
        Value::Ring(ring) if ring.relations().is_none() => Ok(ring.clone()),
        _ => Err(value.mismatch("a polynomial ring")),
    })?;
    let source = call.ring()?;
    let fraction = |item: &Value| Ok(item.to_fraction(&source)?.into_owned());
    let images: Vec<RationalFunction> =
        call.read(i, |list| list.items()?.iter().map(fraction).collect())?;
    let misfit = |message: String| {
        let field = field_text(source.field());
        let hint = format!(
            "polyring({field}, {}) is a ring that fits",
            images.len().max(1)
        );
        Err(Failure::new(message).hint(hint).at(call.span_of(i + 1)))
    };
    if images.len() != target.variables() {
        let entries = counted(images.len(), "entry");
        let variables = counted(target.variables(), "variable");
        return misfit(format!(
            "the list has {entries}, but the ring has {variables}"
        ));
    }
    if source.field() != target.field() {
        let [own, other] = [&source, &target].map(|ring| field_text(ring.field()));
        return misfit(format!(
            "the list is over {own}, but the ring is over {other}"
        ));
    }
    let modulus = quotient_ring::ideal(&source, []);
    Ok(Parametrisation {
        images,
        modulus,
        target,
    })
}

pub fn relations(call: &mut Call) -> Outcome<Value> {
    Ok(parametrisation(call, 0)?.relations(&call.monitor)?.into())
}

pub fn express(call: &mut Call) -> Outcome<Value> {
    let f = call.polynomial(0)?;
    let expression = parametrisation(call, 1)?.express(&f, &call.monitor)?;
    Ok(expression.map_or(Value::Nothing, Value::from))
}
