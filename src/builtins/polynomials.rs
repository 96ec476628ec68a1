//! Single polynomials.

use super::parameters;
use crate::engine::arith::integer::{self, Int};
use crate::engine::arith::prime::factor_integer;
use crate::engine::arith::{Field, Scalar};
use crate::engine::factor;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Monomials, Polynomial, Ring};
use crate::engine::{self, quotient_ring};
use crate::interp::{Builtin, Call, Topic};
use crate::value::{Failure, Outcome, Style, Value};

pub const TOPIC: Topic = Topic {
    title: "Polynomials",
    builtins: &[
        Builtin::new(
            "lt(f, order=)",
            "The leading term.",
            "lt(2x + 3y^2, lex) => 2*x",
            leading_term,
        )
        .in_quotients(),
        Builtin::new(
            "lm(f, order=)",
            "The leading monomial.",
            "lm(2x + 3y^2) => y^2",
            leading_monomial,
        )
        .in_quotients(),
        Builtin::new(
            "lc(f, order=)",
            "The leading coefficient. With a variable in place of the order, that of f as a polynomial in this variable.",
            "[lc(2x + 3y^2), lc(x^2*y + x^2 + y^3, x)] => [3, y + 1]",
            leading_coefficient,
        )
        .in_quotients(),
        Builtin::new(
            "terms(f, order=)",
            "The terms, largest first.",
            "terms(2x + 3y^2) => [3*y^2, 2*x]",
            terms,
        )
        .in_quotients(),
        Builtin::new(
            "monomials(f, d=, order=)",
            "The monomials of f, or for a ring all up to degree d; largest first. With a polynomial, the order comes second.",
            "monomials(R, 1, lex) => [x, y, z, 1]",
            monomials,
        ),
        Builtin::new(
            "coefficients(f, order=)",
            "The coefficients, in the order of the terms.",
            "coefficients(2x + 3y^2) => [3, 2]",
            coefficients,
        )
        .in_quotients(),
        Builtin::new(
            "coeff(f, m)",
            "The coefficient of the monomial m.",
            "coeff((x + y)^4, x^2*y^2) => 6",
            coefficient,
        )
        .in_quotients(),
        Builtin::new(
            "exponents(m)",
            "The exponents of a monomial or a term.",
            "exponents(x^2*z) => (2, 0, 1)",
            exponents,
        )
        .in_quotients(),
        Builtin::new(
            "reorder(f, order)",
            "The same polynomial, printed and led in another order.",
            "reorder(x + y^2, lex) => x + y^2",
            reorder,
        )
        .in_quotients(),
        Builtin::new(
            "monic(f, order=)",
            "f divided by its leading coefficient.",
            "monic(2x + 3) => x + 3/2",
            monic,
        )
        .in_quotients(),
        Builtin::new(
            "diff(f, v)",
            "The derivative of a polynomial or a fraction by the variable or parameter v.",
            "diff(x^3*y, x) => 3*x^2*y",
            derivative,
        ),
        Builtin::new(
            "homogenize(f, v)",
            "f with each term raised to the full degree by powers of v. For an ideal, that of all its members homogenized.",
            "homogenize(x^2 + y + 1, z) => x^2 + y*z + z^2",
            homogenize,
        ),
        Builtin::new(
            "evaluate(f, point)",
            "The value of a polynomial or a fraction at a point, whose coordinates may be algebraic numbers, polynomials or fractions. \
             A list maps entry by entry. For a named f, `f(1, 2, 3)` is the same.",
            "evaluate(x^2 - y, (sqrt(3), 1, 0)) => 2",
            evaluate,
        )
        .in_quotients(),
        Builtin::new(
            "subs(f, variable=...)",
            "f with variables or parameters replaced, all at once. A list, a matrix or an ideal maps entry by entry.",
            "subs(x^2 - y, x=y, y=x) => y^2 - x",
            substitute,
        )
        .in_quotients(),
        Builtin::new(
            "factor(f)",
            "Pairs of a monic irreducible factor and its exponent, by ascending degree, led by the constant if that is not 1. \
             An integer gives its primes, and the denominator of a fraction negative exponents. The prompt shows their product.",
            "factor(2x^3 - 2x*y^2) => [(2, 1), (x, 1), (x - y, 1), (x + y, 1)]",
            factors,
        ),
        Builtin::new(
            "gcd(values...)",
            "The greatest common divisor of polynomials (monic) or of integers.",
            "gcd(x^3 - y^3, x^2 - y^2) => x - y",
            gcd,
        ),
        Builtin::new(
            "lcm(values...)",
            "The least common multiple of polynomials (monic) or of integers.",
            "lcm(x^2*y, x*y^3) => x^2*y^3",
            lcm,
        ),
    ],
};

fn leading_term(call: &mut Call) -> Outcome<Value> {
    lead(call, |ring, m, c| Polynomial::term(ring, m, c).into())
}

fn leading_monomial(call: &mut Call) -> Outcome<Value> {
    lead(call, |ring, m, c| {
        let one_or_zero = i64::from(!c.is_zero());
        Polynomial::term(ring, m, one_or_zero.into()).into()
    })
}

fn leading_coefficient(call: &mut Call) -> Outcome<Value> {
    if let Value::Polynomial(_) = call.get(1)
        && let Some(variable) = call.variable(1)?
    {
        let f = call.polynomial(0)?;
        return Ok(f
            .coefficient_of_power(variable, f.degree_in(variable))
            .into());
    }
    lead(call, |ring, _, c| Value::scalar(ring.field(), c))
}

fn terms(call: &mut Call) -> Outcome<Value> {
    let f = ordered(call, 1)?;
    let terms = f
        .terms()
        .map(|(m, c)| Polynomial::term(f.ring(), m, c.clone()));
    Ok(Value::list(terms))
}

fn coefficients(call: &mut Call) -> Outcome<Value> {
    let f = ordered(call, 1)?;
    let as_value = |c: &Scalar| Value::scalar(f.field(), c.clone());
    Ok(Value::list(f.coefficients().iter().map(as_value)))
}

fn coefficient(call: &mut Call) -> Outcome<Value> {
    let f = call.polynomial(0)?;
    let wanted = call.polynomial(1)?;
    let monomial = wanted
        .as_monomial()
        .ok_or_else(|| not_a_monomial(call, 1))?;
    Ok(Value::scalar(f.field(), f.coefficient(monomial)))
}

fn exponents(call: &mut Call) -> Outcome<Value> {
    let m = call.polynomial(0)?;
    if m.len() == 1 {
        Ok(Value::exponents(&m.monomials()[0]))
    } else {
        Err(not_a_monomial(call, 0))
    }
}

fn reorder(call: &mut Call) -> Outcome<Value> {
    Ok(ordered(call, 1)?.into())
}

fn monic(call: &mut Call) -> Outcome<Value> {
    Ok(ordered(call, 1)?.monic().into())
}

fn derivative(call: &mut Call) -> Outcome<Value> {
    if call.get(1).field_with_parameters().is_some() {
        return parameters::as_variables(call, derivative);
    }
    let variable = call.variable(1)?.unwrap_or(0);
    match call.get(0) {
        Value::Fraction(f) => Ok(f.derivative(variable, &call.monitor)?.into()),
        _ => Ok(call.polynomial(0)?.derivative(variable).into()),
    }
}

fn homogenize(call: &mut Call) -> Outcome<Value> {
    let variable = call.variable(1)?.unwrap_or(0);
    let Value::Ideal(ideal) = call.get(0) else {
        return Ok(call.polynomial(0)?.homogenised(variable)?.into());
    };
    // The forms of a basis in a graded order generate those of all members.
    let homogenised = Ideal::derive(&[ideal], &call.monitor, move |operands, monitor| {
        let ideal = &operands[0];
        let mut forms = Vec::new();
        for f in ideal.basis(&ideal.grevlex(), monitor)?.iter() {
            forms.push(f.homogenised(variable)?);
        }
        Ok(Ideal::new(ideal.ring(), &forms))
    });
    Ok(homogenised?.into())
}

fn evaluate(call: &mut Call) -> Outcome<Value> {
    let ring = call.ring()?;
    let point = call.read(1, |point| point.coordinates(&ring))?;
    let value_there = |f: &Value| call.read(1, |_| f.at_point(&ring, &point, &call.monitor));
    each(call, call.get(0), &value_there)
}

fn gcd(call: &mut Call) -> Outcome<Value> {
    if parameters::stand_alone(call)? {
        return parameters::as_variables(call, gcd);
    }
    fold(call, Int::ZERO, integer::gcd, |f, g| {
        factor::gcd(f, g, &call.monitor)
    })
}

fn lcm(call: &mut Call) -> Outcome<Value> {
    if parameters::stand_alone(call)? {
        return parameters::as_variables(call, lcm);
    }
    let of_integers = |a: &Int, b: &Int| {
        if a.is_zero() || b.is_zero() {
            return Int::ZERO;
        }
        integer::lcm(a, &(b * b.signum()))
    };
    let of_polynomials = |f: &Polynomial, g: &Polynomial| {
        let common = factor::gcd(f, g, &call.monitor)?;
        if common.is_zero() {
            return Ok(common);
        }
        let cofactor = factor::quotient(f, &common, &call.monitor)?;
        Ok(cofactor.mul(g, &call.monitor)?.monic())
    };
    fold(call, Int::ONE, of_integers, of_polynomials)
}

fn not_a_monomial(call: &Call, i: usize) -> Failure {
    call.blame(
        call.span_of(i),
        Failure::new("expected a monomial, such as x^2*y"),
    )
}

/// The first argument, sorted by the order at position `order` if one is given.
fn ordered(call: &Call, order: usize) -> Outcome<Polynomial> {
    let f = call.polynomial(0)?;
    if call.optional(order).is_none() {
        return Ok(f);
    }
    Ok(f.in_order(&call.order(order)?).into_owned())
}

/// What `build` makes of the leading monomial and coefficient, which for zero are 1 and 0.
fn lead(call: &Call, build: fn(&Ring, &[u32], Scalar) -> Value) -> Outcome<Value> {
    if let Value::Ideal(_) | Value::Basis(_) = call.get(0) {
        let ideal = call.written(0).unwrap_or("I");
        let failure = call.get(0).mismatch("a polynomial").at(call.span_of(0));
        return Err(failure.hint(format!(
            "the ideal of the leading terms is initial({ideal})"
        )));
    }
    let f = ordered(call, 1)?;
    let ring = f.ring();
    match f.lead() {
        Some((m, c)) => Ok(build(ring, m, c.clone())),
        None => Ok(build(ring, &vec![0; ring.variables()], Scalar::ZERO)),
    }
}

fn monomials(call: &mut Call) -> Outcome<Value> {
    let Value::Ring(ring) = call.get(0) else {
        let order = if call.optional(1).is_some() { 1 } else { 2 };
        let f = ordered(call, order)?;
        return Ok(Value::monomials(f.ring(), f.monomials()));
    };
    let degree = call.read(1, Value::to_count)? as u32;
    let all = Monomials::up_to_degree(ring.variables(), degree, &call.monitor)?;
    let descending = all.select(call.order(2)?.descending(&all));
    Ok(Value::monomials(ring, &descending))
}

/// Applies `map` to a single value, or to each in a list, a matrix or an ideal.
fn each(call: &Call, value: &Value, map: &dyn Fn(&Value) -> Outcome<Value>) -> Outcome<Value> {
    let all = |list: &Value| -> Outcome<Value> {
        let mut images = Vec::new();
        for item in list.items()?.iter() {
            images.push(each(call, item, map)?);
        }
        Ok(Value::list(images))
    };
    match value {
        Value::List(_) | Value::Basis(_) => all(value),
        Value::Matrix(_) => all(value)?.to_matrix().map(Value::Matrix),
        Value::Ideal(ideal) => all(&quotient_ring::generators(ideal, &call.monitor)?.into()),
        _ if value.is_scalar_like() => map(value),
        _ => call.read(0, |_| Err(value.mismatch("a polynomial"))),
    }
}

fn substitute(call: &mut Call) -> Outcome<Value> {
    if let Some(specialised) = parameters::specialise(call)? {
        return Ok(specialised);
    }
    let ring = call.ring()?;
    let mut images = vec![None; ring.variables()];
    for (name, (value, span)) in &call.named {
        let Some(variable) = ring.position(name.as_str()) else {
            return Err(Failure::new(format!("{name} is not a variable of {ring}")).at(*span));
        };
        if !matches!(value, Value::Algebraic(_)) {
            value
                .to_fraction(&ring)
                .map_err(|failure| call.blame(*span, failure))?;
        }
        images[variable] = Some(value.clone());
    }
    let result = each(call, call.get(0), &|f| {
        f.substituted(&ring, &images, &call.monitor)
    })?;
    match call.get(0) {
        Value::Ideal(ideal) => Ok(result
            .to_ideal(&ring)?
            .made_from(ideal, &call.monitor)?
            .into()),
        _ => Ok(result),
    }
}

fn factors(call: &mut Call) -> Outcome<Value> {
    if parameters::stand_alone(call)? {
        return parameters::as_variables(call, factors);
    }
    let pair = |factor: Value, exponent: i64| Value::tuple([factor, Int::from(exponent).into()]);
    if call.get(0).as_scalar().is_some_and(|(_, c)| c.is_zero()) {
        return Err(Failure::new("0 has no factorisation").at(call.span_of(0)));
    }
    if let Value::Number(_) = call.get(0) {
        let number = call.read(0, Value::to_integer)?;
        let primes = factor_integer(&number, &call.monitor)?.into_iter();
        let pairs = primes.map(|(p, exponent)| pair(p.into(), exponent as i64));
        return Ok(Value::styled(Style::Factors, pairs));
    }
    let [above, below] = match call.get(0) {
        Value::Fraction(fraction) => {
            [fraction.numerator(), fraction.denominator()].map(Clone::clone)
        }
        _ => [call.polynomial(0)?, Polynomial::one(&call.ring()?)],
    };
    let field = above.field();
    let lead = |f: &Polynomial| f.lead().map_or(Scalar::ZERO, |(_, c)| c.clone());
    let constant = field.div(&lead(&above), &lead(&below));
    if constant.is_zero() {
        return Err(Failure::new("0 has no factorisation").at(call.span_of(0)));
    }
    let mut pairs = Vec::new();
    if !constant.is_one() {
        pairs.push(pair(Value::scalar(field, constant), 1));
    }
    for (f, sign) in [(&above, 1), (&below, -1)] {
        for (factor, exponent) in factor::factor(f, &call.monitor)? {
            pairs.push(pair(factor.into(), sign * exponent as i64));
        }
    }
    Ok(Value::styled(Style::Factors, pairs))
}

/// Combines the arguments as integers if none is a polynomial.
fn fold(
    call: &Call,
    start: Int,
    integers: impl Fn(&Int, &Int) -> Int,
    polynomials: impl Fn(&Polynomial, &Polynomial) -> engine::Result<Polynomial>,
) -> Outcome<Value> {
    let values = call.spread()?;
    if values.iter().all(|(value, _)| value.ring().is_none()) {
        let mut result = start;
        for (value, span) in &values {
            let next = value.to_integer().map_err(|f| call.blame(*span, f))?;
            result = integers(&result, &next);
        }
        return Ok(result.into());
    }
    let ring = &call.ring()?;
    let mut result = Polynomial::constant(ring, i64::from(start.is_one()).into());
    for (value, span) in &values {
        let next = value
            .to_polynomial(ring)
            .map_err(|f| call.blame(*span, f))?;
        result = polynomials(&result, &next)?;
    }
    Ok(result.into())
}
