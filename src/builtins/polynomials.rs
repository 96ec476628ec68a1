//! Single polynomials.

use crate::engine;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::Scalar;
use crate::engine::arith::integer::{self, Int};
use crate::engine::arith::prime::factor_integer;
use crate::engine::factor;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Monomials, Polynomial, Ring, Sum};
use crate::interp::{Builtin, Call, Topic};
use crate::value::{Failure, Outcome, Value};

pub const TOPIC: Topic = Topic {
    title: "Polynomials",
    builtins: &[
        Builtin::new(
            "lt(f, order=)",
            "The leading term.",
            "lt(2x + 3y^2, lex) => 2*x",
            leading_term,
        ),
        Builtin::new(
            "lm(f, order=)",
            "The leading monomial.",
            "lm(2x + 3y^2) => y^2",
            leading_monomial,
        ),
        Builtin::new(
            "lc(f, order=)",
            "The leading coefficient.",
            "lc(2x + 3y^2) => 3",
            leading_coefficient,
        ),
        Builtin::new(
            "terms(f, order=)",
            "The terms, largest first.",
            "terms(2x + 3y^2) => [3*y^2, 2*x]",
            terms,
        ),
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
        ),
        Builtin::new(
            "coeff(f, m)",
            "The coefficient of the monomial m.",
            "coeff((x + y)^4, x^2*y^2) => 6",
            coefficient,
        ),
        Builtin::new(
            "exponents(m)",
            "The exponents of a monomial or a term.",
            "exponents(x^2*z) => (2, 0, 1)",
            exponents,
        ),
        Builtin::new(
            "reorder(f, order)",
            "The same polynomial, printed and led in another order.",
            "reorder(x + y^2, lex) => x + y^2",
            reorder,
        ),
        Builtin::new(
            "monic(f, order=)",
            "f divided by its leading coefficient.",
            "monic(2x + 3) => x + 3/2",
            monic,
        ),
        Builtin::new(
            "diff(f, v)",
            "The derivative by the variable v.",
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
            "The value at a point, whose coordinates may be algebraic numbers. A list maps entry by entry.",
            "evaluate(x^2 - y, (sqrt(3), 1, 0)) => 2",
            evaluate,
        )
        .taking_equations(),
        Builtin::new(
            "subs(f, variable=...)",
            "f with variables replaced, all at once. A list or an ideal maps entry by entry.",
            "subs(x^2 - y, x=y, y=x) => y^2 - x",
            substitute,
        ),
        Builtin::new(
            "factor(f)",
            "Pairs of a monic irreducible factor and its exponent, by ascending degree, led by the constant if that is not 1. \
             An integer gives its primes.",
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
    let f = call.polynomial(0)?;
    let variable = call.variable(1)?.unwrap_or(0);
    Ok(f.derivative(variable).into())
}

fn homogenize(call: &mut Call) -> Outcome<Value> {
    let variable = call.variable(1)?.unwrap_or(0);
    let Value::Ideal(ideal) = call.get(0) else {
        return Ok(call.polynomial(0)?.homogenised(variable)?.into());
    };
    // The forms of a basis in a graded order generate those of all members.
    let mut forms = Vec::new();
    for f in ideal.basis(&ideal.grevlex(), &call.monitor)?.iter() {
        forms.push(f.homogenised(variable)?);
    }
    Ok(Ideal::new(ideal.ring(), &forms).into())
}

fn evaluate(call: &mut Call) -> Outcome<Value> {
    each(call, call.get(0), &|f| value_at_point(call, f))
}

fn gcd(call: &mut Call) -> Outcome<Value> {
    fold(call, Int::ZERO, integer::gcd, |f, g| {
        factor::gcd(f, g, &call.monitor)
    })
}

fn lcm(call: &mut Call) -> Outcome<Value> {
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

/// Applies `map` to a polynomial, or to each in a list, a matrix or an ideal.
fn each(call: &Call, value: &Value, map: &dyn Fn(&Polynomial) -> Outcome<Value>) -> Outcome<Value> {
    let all = |list: &Value| {
        Ok(Value::list(
            list.items()?
                .iter()
                .map(|item| each(call, item, map))
                .collect::<Outcome<Vec<_>>>()?,
        ))
    };
    match value {
        Value::List(_) | Value::Basis(_) => all(value),
        Value::Matrix(_) => all(value)?.to_matrix().map(Value::Matrix),
        Value::Ideal(ideal) => all(&ideal.generators(&call.monitor)?.into()),
        _ => map(&*value
            .to_polynomial(&call.ring()?)
            .map_err(|failure| call.blame(call.span_of(0), failure))?),
    }
}

fn value_at_point(call: &Call, f: &Polynomial) -> Outcome<Value> {
    let ring = f.ring();
    let point = call.read(1, |point| point.coordinates(f.ring()))?;
    let is_general = |c: &Value| c.as_scalar().is_none();
    if !point.iter().any(is_general) {
        return Ok(Value::scalar(
            ring.field(),
            f.evaluate(&call.read(1, |point| point.to_point(ring))?, &call.monitor)?,
        ));
    }
    if let Some(target) = point.iter().find(|c| is_general(c)).and_then(Value::ring) {
        // Polynomials as coordinates, perhaps of another ring: the image under that map.
        let images = call.read(1, |_| {
            point
                .iter()
                .map(|c| Ok(c.to_polynomial(target)?.into_owned()))
                .collect::<Outcome<Vec<_>>>()
        })?;
        let mut sum = Sum::new(Polynomial::zero(target));
        for (m, c) in f.terms() {
            let constant =
                Polynomial::constant(target, target.field().element_from(ring.field(), c)?);
            sum.add(
                images
                    .iter()
                    .zip(m)
                    .try_fold(constant, |term, (image, &e)| {
                        term.mul(&image.pow(e.into(), &call.monitor)?, &call.monitor)
                    })?,
            );
        }
        return Ok(Value::Polynomial(sum.total()));
    }
    if !ring.field().is_rationals() {
        return call
            .read(1, |point| point.to_point(ring))
            .map(|_| Value::Nothing);
    }
    Ok(Algebraic::evaluate(
        f,
        &call.read(1, |_| {
            point
                .iter()
                .map(Value::to_algebraic)
                .collect::<Outcome<Vec<_>>>()
        })?,
        &call.monitor,
    )?
    .into())
}

fn substitute(call: &mut Call) -> Outcome<Value> {
    let ring = call.ring()?;
    let mut images = vec![None; ring.variables()];
    for (name, (value, span)) in &call.named {
        let variable = ring
            .position(name.as_str())
            .ok_or_else(|| Failure::new(format!("{name} is not a variable of {ring}")).at(*span))?;
        images[variable] = Some(
            value
                .to_polynomial(&ring)
                .map_err(|failure| call.blame(*span, failure))?
                .into_owned(),
        );
    }
    let result = each(call, call.get(0), &|f| {
        Ok(f.substitute(&images, &call.monitor)?.into())
    })?;
    if matches!(call.get(0), Value::Ideal(_)) {
        result.to_ideal(&ring).map(Value::Ideal)
    } else {
        Ok(result)
    }
}

fn factors(call: &mut Call) -> Outcome<Value> {
    let pair = |factor: Value, exponent: usize| Value::tuple([factor, exponent.into()]);
    if call.get(0).as_scalar().is_some_and(|(_, c)| c.is_zero()) {
        return Err(Failure::new("0 has no factorisation").at(call.span_of(0)));
    }
    if let Value::Number(_) = call.get(0) {
        let number = call.read(0, Value::to_integer)?;
        let primes = factor_integer(&number, &call.monitor)?.into_iter();
        return Ok(Value::list(
            primes.map(|(p, exponent)| pair(p.into(), exponent)),
        ));
    }
    let f = call.polynomial(0)?;
    let mut pairs = Vec::new();
    if let Some((_, constant)) = f.lead()
        && !constant.is_one()
    {
        pairs.push(pair(Value::scalar(f.field(), constant.clone()), 1));
    }
    for (factor, exponent) in factor::factor(&f, &call.monitor)? {
        pairs.push(pair(factor.into(), exponent));
    }
    Ok(Value::list(pairs))
}

/// Combines the arguments as integers if none is a polynomial.
fn fold(
    call: &Call,
    start: Int,
    integers: impl Fn(&Int, &Int) -> Int,
    polynomials: impl Fn(&Polynomial, &Polynomial) -> engine::Result<Polynomial>,
) -> Outcome<Value> {
    let values = call.spread()?;
    let Some(ring) = values.iter().find_map(|(value, _)| value.ring()) else {
        let mut result = start;
        for (value, span) in &values {
            let next = value.to_integer().map_err(|f| call.blame(*span, f))?;
            result = integers(&result, &next);
        }
        return Ok(result.into());
    };
    let mut result = Polynomial::constant(ring, i64::from(start.is_one()).into());
    for (value, span) in &values {
        let next = value
            .to_polynomial(ring)
            .map_err(|f| call.blame(*span, f))?;
        result = polynomials(&result, &next)?;
    }
    Ok(result.into())
}
