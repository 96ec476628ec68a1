//! Numbers.

use crate::engine::arith::Field;
use crate::engine::arith::integer::{self, Int, UnsignedAbs};
use crate::engine::arith::{Rational, Scalar};
use crate::engine::poly::Polynomial;
use crate::interp::{Builtin, Call, Topic};
use crate::value::{Failure, Outcome, Value};

pub const TOPIC: Topic = Topic {
    title: "Lists and numbers",
    builtins: &[
        Builtin::new(
            "abs(c)",
            "The absolute value.",
            "abs(3 + 4*sqrt(-1)) => 5",
            absolute_value,
        ),
        Builtin::new(
            "floor(c)",
            "The greatest integer that is at most a real number.",
            "floor(-7/2) => -4",
            floor,
        ),
        Builtin::new(
            "numerator(c)",
            "The numerator in lowest terms, of a number or of a fraction of polynomials.",
            "numerator(0.75) => 3",
            numerator,
        ),
        Builtin::new(
            "denominator(c)",
            "The denominator in lowest terms; of a fraction of polynomials, the monic one.",
            "denominator(0.75) => 4",
            denominator,
        ),
        Builtin::new(
            "integer(c)",
            "The integer that an element of a prime field prints as, or that a string spells.",
            "[integer(GF(5)(8)), integer(\"12\")] => [-2, 12]",
            integer,
        ),
        Builtin::new(
            "random(low, high)",
            "A random integer from `low` to `high`. `--seed` fixes the sequence.",
            "random(1, 6) in 1..6 => true",
            random,
        ),
    ],
};

fn absolute_value(call: &mut Call) -> Outcome<Value> {
    if let Value::Number(number) = call.get(0) {
        return Ok(number.abs().into());
    }
    let number = call.number_outside_solve(0)?;
    let monitor = &call.monitor;
    if !number.is_real(monitor)? {
        let square = number.mul(&number.conjugate())?;
        return Ok(square.root(2, monitor)?.into());
    }
    if number.compare(&Rational::ZERO.into(), monitor)?.is_lt() {
        return Ok(number.neg()?.into());
    }
    Ok(number.into())
}

fn floor(call: &mut Call) -> Outcome<Value> {
    let number = call.read(0, Value::to_algebraic)?;
    if !number.is_real(&call.monitor)? {
        return Err(
            Failure::new("a number that is not real has no floor").hint("re(c) is its real part")
        );
    }
    Ok(number.floor(&call.monitor)?.into())
}

fn numerator(call: &mut Call) -> Outcome<Value> {
    let [numerator, _] = call.read(0, parts)?;
    Ok(numerator)
}

fn denominator(call: &mut Call) -> Outcome<Value> {
    let [_, denominator] = call.read(0, parts)?;
    Ok(denominator)
}

/// The numerator and the denominator.
fn parts(value: &Value) -> Outcome<[Value; 2]> {
    match value {
        Value::Fraction(f) => Ok([f.numerator(), f.denominator()].map(|part| part.clone().into())),
        Value::Polynomial(f) if value.to_rational().is_err() => {
            let denominator = f.common_denominator();
            Ok([
                f.scaled(&denominator),
                Polynomial::constant(f.ring(), denominator),
            ]
            .map(Value::from))
        }
        Value::Element(element) if !element.0.is_finite() => {
            let (field, element) = &**element;
            let denominator = field.denominator(element);
            let numerator = field.mul(element, &denominator);
            Ok([numerator, denominator].map(|part| Value::scalar(field, part)))
        }
        _ => {
            let number = value.to_rational()?;
            Ok([number.numerator().into(), number.denominator().into()])
        }
    }
}

fn integer(call: &mut Call) -> Outcome<Value> {
    call.read(0, |value| match (value, value.as_scalar()) {
        (Value::Text(text), _) => Rational::from_decimal(text.trim())
            .ok_or_else(|| Failure::new(format!("{text:?} is not a number")))
            .and_then(|n| Value::from(n).to_integer()),
        (_, Some((_, Scalar::Rational(number)))) => Value::from(number).to_integer(),
        _ => value.to_integer(),
    })
    .map(Value::from)
}

fn random(call: &mut Call) -> Outcome<Value> {
    let low = call.read(0, Value::to_integer)?;
    let high = call.read(1, Value::to_integer)?;
    if high < low {
        let [low, high] = [&low, &high].map(Rational::from);
        return Err(Failure::new(format!(
            "there is no integer from {low} to {high}"
        )));
    }
    let choices = (high - &low + Int::ONE).unsigned_abs();
    let offset = integer::random_below(&choices, &mut call.interpreter.sampler);
    Ok((low + Int::from(offset)).into())
}
