//! Solutions and algebraic numbers.

use super::roots::{roots_of_list, roots_with_repeats};
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Field, Rational, Scalar};
use crate::engine::poly::{OrderSpec, Polynomial, Ring, field_text, monomial_text};
use crate::engine::{Monitor, fields, quotient_ring, zerodim};
use crate::interp::{Builtin, Call, Topic};
use crate::value::{Failure, Outcome, Value};

const MAX_DIGITS: usize = 1_000_000;

pub const TOPIC: Topic = Topic {
    title: "Solving",
    builtins: &[
        Builtin::new(
            "roots(f, digits=15)",
            "The roots, with repeats and in `solve`'s order, of a polynomial in one variable or of its coefficients from the constant up.",
            "roots(x^3 - 2, digits=5) => [~1.2599, ~(-0.62996 - 1.0911i), ~(-0.62996 + 1.0911i)]",
            roots,
        )
        .taking_equations(),
        Builtin::new(
            "rur(I)",
            "A rational univariate representation in characteristic 0, in a new variable t: at each root of `polynomial`, the `numerators` over the \
             `denominator` are a solution, where the linear `form` has that value.",
            "rur(ideal(x - z, y, z^2 - 2)) => {form: z, polynomial: t^2 - 2, numerators: [4, 0, 4], denominator: 2*t}",
            rur,
        )
        .in_quotients(),
        Builtin::new(
            "minpoly(f, I=, var=)",
            "The minimal polynomial of f modulo an ideal, of a matrix, or of an algebraic number: in the variable `var`, or in a new ring's t.",
            "minpoly(sqrt(2) + sqrt(3), var=x) => x^4 - 10*x^2 + 1",
            minimal_polynomial,
        )
        .in_quotients(),
        Builtin::new(
            "sqrt(c)",
            "The square root: the one with a positive real part, or else imaginary part.",
            "sqrt(-12) => 2*sqrt(-3)",
            square_root,
        ),
        Builtin::new(
            "re(c)",
            "The real part.",
            "re(1 + sqrt(-3)) => 1",
            real_part,
        ),
        Builtin::new(
            "im(c)",
            "The imaginary part.",
            "im(1 + sqrt(-3)) => sqrt(3)",
            imaginary_part,
        ),
        Builtin::new(
            "conj(c)",
            "The complex conjugate.",
            "conj(1 + sqrt(-3)) => 1 - sqrt(-3)",
            conjugate,
        ),
        Builtin::new(
            "approx(v, digits=15)",
            "The decimal nearest to v with so many significant digits. Lists, records and matrices map entry by entry, and a polynomial gives a string.",
            "approx([sqrt(2), 1/3], 5) => [1.4142, 0.33333]",
            approx,
        ),
    ],
};

fn roots(call: &mut Call) -> Outcome<Value> {
    // A list of one polynomial is an equation.
    let source = match call.get(0) {
        list if list.length() == Some(1) && list.ring().is_some() => list.entry(0),
        other => other.clone(),
    };
    let digits = digits(call, 1)?;
    if let Value::Polynomial(_) = source {
        // This refuses a quotient ring.
        call.ring()?;
    }
    match &source {
        Value::Polynomial(f) if f.is_zero() => roots_of_list(call, &[], digits),
        Value::Polynomial(f) if f.support().len() <= 1 => {
            let degree = f.degree().unwrap_or(0);
            call.monitor.admit(degree as f64, "roots", 4096.0)?;
            let variable = f.support().first().copied().unwrap_or(0);
            roots_with_repeats(call, f.field(), &f.to_univariate(variable), digits)
        }
        Value::List(list) if list.items.iter().all(is_coefficient) => {
            roots_of_list(call, &list.items, digits)
        }
        _ => call.read(0, |_| Err(source.mismatch("a polynomial in one variable"))),
    }
}

fn is_coefficient(value: &Value) -> bool {
    matches!(value, Value::Algebraic(_) | Value::Branch(_)) || value.as_scalar().is_some()
}

fn rur(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    let rur = zerodim::Rur::new(&ideal, &call.monitor)?;
    let ring = ring_in_t(ideal.ring().field())?;
    let in_t = |coefficients: &Vec<Scalar>| Polynomial::from_univariate(&ring, 0, coefficients);
    let f = in_t(&rur.polynomial);
    Ok(Value::record([
        ("form", rur.form.into()),
        ("polynomial", f.clone().into()),
        ("numerators", Value::list(rur.numerators.iter().map(in_t))),
        ("denominator", f.derivative(0).into()),
    ]))
}

fn minimal_polynomial(call: &mut Call) -> Outcome<Value> {
    let monitor = &call.monitor;
    if call.optional(1).is_some() {
        let f = call.polynomial(0)?;
        let coefficients = zerodim::minimal_polynomial(&f, &call.finite_ideal(1)?, monitor)?;
        return in_variable(call, 2, f.field(), &coefficients);
    }
    if let Value::Polynomial(f) = call.get(0)
        && f.ring().relations().is_some()
    {
        let zero = quotient_ring::ideal(f.ring(), []);
        zero.require_finite(monitor)?;
        return in_variable(
            call,
            2,
            f.field(),
            &zerodim::minimal_polynomial(f, &zero, monitor)?,
        );
    }
    if let Value::Matrix(_) | Value::List(_) = call.get(0) {
        let matrix = call.square_matrix(0)?;
        return in_variable(call, 2, &matrix.field, &matrix.minimal_polynomial(monitor)?);
    }
    let number = call.read(0, Value::to_algebraic)?;
    in_variable(
        call,
        2,
        &AnyField::Rationals,
        &number.minimal_polynomial(monitor)?,
    )
}

fn square_root(call: &mut Call) -> Outcome<Value> {
    if call.get(0).field_with_parameters().is_some() {
        let half = Rational::new(&1.into(), &2.into());
        return call.read(0, |value| value.root(&half, &call.monitor));
    }
    let number = call.number_outside_solve(0)?;
    Ok(number.root(2, &call.monitor)?.into())
}

fn real_part(call: &mut Call) -> Outcome<Value> {
    let number = call.read(0, Value::to_algebraic)?;
    if number.is_real(&call.monitor)? {
        return Ok(number.into());
    }
    Ok(number.real_part()?.into())
}

fn imaginary_part(call: &mut Call) -> Outcome<Value> {
    let number = call.read(0, Value::to_algebraic)?;
    Ok(number.imaginary_part(&call.monitor)?.into())
}

fn conjugate(call: &mut Call) -> Outcome<Value> {
    Ok(call.read(0, Value::to_algebraic)?.conjugate().into())
}

fn approx(call: &mut Call) -> Outcome<Value> {
    let digits = digits(call, 1)?;
    call.read(0, |value| approximate(value, digits, &call.monitor))
}

pub fn digits(call: &Call, i: usize) -> Outcome<usize> {
    let read = |value: &Value| {
        value
            .to_count()
            .ok()
            .filter(|digits| (1..=MAX_DIGITS).contains(digits))
            .ok_or_else(|| value.mismatch("from 1 to a million digits"))
    };
    Ok(call
        .read_optional(i, read)?
        .unwrap_or(Algebraic::DEFAULT_DIGITS))
}

fn approximate(value: &Value, digits: usize, monitor: &Monitor) -> Outcome<Value> {
    let inner = |item: &Value| match item {
        Value::Number(number) if number.is_integer() && number.bits() <= 3 * digits as u64 => {
            Ok(item.clone())
        }
        Value::Nothing | Value::Truth(_) | Value::Text(_) => Ok(item.clone()),
        _ => approximate(item, digits, monitor),
    };
    let entries = || {
        value
            .items()?
            .iter()
            .map(inner)
            .collect::<Outcome<Vec<_>>>()
    };
    Ok(match value {
        Value::List(list) => Value::styled(list.style.clone(), entries()?),
        Value::Matrix(_) | Value::Points(_) => Value::list(entries()?),
        Value::Record(record) => Value::record(
            record
                .fields
                .iter()
                .map(|(name, field)| Ok((name.as_str(), inner(field)?)))
                .collect::<Outcome<Vec<_>>>()?,
        ),
        Value::Polynomial(f)
            if f.field().characteristic().is_zero() && f.as_constant().is_none() =>
        {
            let term = |(m, c): (&[u32], &Scalar)| {
                let rounded = inner(&Value::scalar(f.field(), c.clone()))?;
                let mut number = crate::render::text(&rounded, monitor)?;
                if number.contains(' ') && !number.starts_with("~(") {
                    number = format!("({number})");
                }
                let term = format!("{number}*{}", monomial_text(f.ring().names(), m));
                Ok(term.trim_end_matches("*1").to_string())
            };
            f.terms()
                .map(term)
                .collect::<Outcome<Vec<_>>>()?
                .join(" + ")
                .replace("+ -", "- ")
                .into()
        }
        _ => Value::decimal(&value.to_algebraic()?, digits, monitor)?,
    })
}

/// With a variable t, or the first of u, v, w, t1, t2, … that is no name in the field.
pub fn ring_in_t(field: &AnyField) -> Outcome<Ring> {
    let taken = field.named_elements();
    let letters = ["t", "u", "v", "w"].map(String::from).into_iter();
    let mut names = letters.chain((1..).map(|number| format!("t{number}")));
    let name = names.find(|name| taken.iter().all(|&(own, _)| own != name));
    Ok(Ring::new(
        field.clone(),
        Vec::from_iter(name),
        OrderSpec::GREVLEX,
    )?)
}

/// A polynomial over `field` in the variable that argument `i` gives, or else in a new ring.
pub fn in_variable(
    call: &Call,
    i: usize,
    field: &AnyField,
    coefficients: &[Scalar],
) -> Outcome<Value> {
    let ring = call
        .optional(i)
        .and_then(Value::ring)
        .map_or_else(|| ring_in_t(field), |ring| Ok(ring.clone()))?;
    if ring.relations().is_some() {
        return Err(Failure::new(
            "the relations of this variable's ring would change the polynomial",
        )
        .hint("leave var out, or take it from a ring that is no quotient")
        .at(call.span_of(i)));
    }
    let variable = call
        .read_optional(i, |var| var.to_variable(&ring))?
        .unwrap_or(0);
    if field.characteristic() != ring.field().characteristic() {
        return Err(Failure::new(format!(
            "the polynomial is over {}, but this variable is over {}",
            field_text(field),
            field_text(ring.field())
        ))
        .at(call.span_of(i)));
    }
    let coefficients = coefficients
        .iter()
        .map(|c| fields::carry(c, field, ring.field()))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(Polynomial::from_univariate(&ring, variable, &coefficients).into())
}
