//! Radicals, primes and components, in any dimension.

use crate::engine::arith::{Nat, prime};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, OrderSpec, Polynomial};
use crate::engine::{Monitor, decomposition, zerodim};
use crate::explain;
use crate::interp::{Builtin, Call, Topic};
use crate::render::Document;
use crate::value::{Failure, Outcome, Value};

pub const TOPIC: Topic = Topic {
    title: "Components",
    builtins: &[
        Builtin::new(
            "components(I)",
            "The solutions, in any dimension. Gives a record for each minimal prime: `ideal`, `dim`, `degree`, the variables \
             that are `free`, and `point`, the coordinates as fractions in those, or `nothing` if no choice of them fixes the rest.",
            "[c.point for c in components(ideal(x*z - z, y*z))] => [(x, y, 0), (1, 0, z)]",
            components,
        )
        .in_quotients()
        .taking_equations(),
        Builtin::new(
            "minimalprimes(I)",
            "The ideals of the irreducible pieces of the solutions, by descending dimension and then ascending degree.",
            "minimalprimes(ideal(x*y, x*z)) => [ideal(x), ideal(z, y)]",
            minimal_primes,
        )
        .explained(explain::minimal_primes)
        .in_quotients(),
        Builtin::new(
            "associatedprimes(I)",
            "The radicals of the primary components, embedded ones too, by descending dimension and then ascending degree.",
            "associatedprimes(ideal(x^2, x*y)) => [ideal(x), ideal(y, x)]",
            associated_primes,
        )
        .in_quotients(),
        Builtin::new(
            "decompose(I, by=\"primary\", order=lex)",
            "The primary components, none redundant, by descending dimension and then ascending degree. With `by=\"fibres\"`, splits \
             the radical of finitely many solutions by fibre sizes until each piece is triangular for a lex `order`, without factoring.",
            "decompose(ideal(x^2 - 2, y^2 - 2, z)) => [ideal(z, x - y, y^2 - 2), ideal(z, x + y, y^2 - 2)]",
            decompose,
        )
        .in_quotients()
        .explained(decomposition_steps),
        Builtin::new(
            "radical(I)",
            "The ideal with the same solutions, each once.",
            "radical(ideal(x^2, y^3 - y^2, z)) => ideal(z, x, y^2 - y)",
            radical,
        )
        .in_quotients(),
        Builtin::new(
            "isradical(I)",
            "Whether the ideal is its own radical.",
            "isradical(ideal(x^2, y, z)) => false",
            is_radical,
        )
        .in_quotients(),
        Builtin::new(
            "isprimary(I)",
            "Whether there is exactly one primary component.",
            "isprimary(ideal(x^2, y, z)) => true",
            is_primary,
        )
        .in_quotients(),
        Builtin::new(
            "isprime(I)",
            "Whether an ideal, or an integer, is prime.",
            "isprime(ideal(x^2 - 2, y^2 - 3, z)) => true",
            is_prime,
        )
        .in_quotients(),
        Builtin::new(
            "singularlocus(I)",
            "The radical ideal of the solutions that are not smooth: where a component is singular or multiple, or meets another.",
            "singularlocus(ideal(x*y, x*z)) => ideal(z, y, x)",
            singular_locus,
        )
        .in_quotients()
        .taking_equations(),
    ],
};

fn components(call: &mut Call) -> Outcome<Value> {
    let primes = decomposition::minimal_primes(&call.ideal(0)?, &call.monitor)?;
    let record = |prime| component_record(prime, &call.monitor);
    let records = primes.into_iter().map(record);
    Ok(Value::list(records.collect::<Outcome<Vec<_>>>()?))
}

fn component_record(prime: Ideal, monitor: &Monitor) -> Outcome<Value> {
    let chart = decomposition::chart(&prime, monitor)?;
    let degree = prime.degree(monitor)?;
    let variable = |&v: &usize| Polynomial::variable(&chart.ring, v);
    Ok(Value::record([
        ("ideal", prime.into()),
        ("dim", chart.free.len().into()),
        ("degree", degree.into()),
        ("free", Value::list(chart.free.iter().map(variable))),
        ("point", chart.point.map_or(Value::Nothing, Value::tuple)),
    ]))
}

fn minimal_primes(call: &mut Call) -> Outcome<Value> {
    let primes = decomposition::minimal_primes(&call.ideal(0)?, &call.monitor)?;
    Ok(Value::list(primes))
}

fn associated_primes(call: &mut Call) -> Outcome<Value> {
    let primes = decomposition::associated_primes(&call.ideal(0)?, &call.monitor)?;
    Ok(Value::list(primes))
}

fn decompose(call: &mut Call) -> Outcome<Value> {
    Ok(Value::list(match fibre_order(call)? {
        Some(order) => zerodim::decompose_by_fibres(&call.finite_ideal(0)?, &order, &call.monitor)?,
        None => decomposition::decompose(&call.ideal(0)?, &call.monitor)?,
    }))
}

fn radical(call: &mut Call) -> Outcome<Value> {
    Ok(decomposition::radical(&call.ideal(0)?, &call.monitor)?.into())
}

fn singular_locus(call: &mut Call) -> Outcome<Value> {
    Ok(decomposition::singular_locus(&call.ideal(0)?, &call.monitor)?.into())
}

fn is_radical(call: &mut Call) -> Outcome<Value> {
    Ok(decomposition::is_radical(&call.ideal(0)?, &call.monitor)?.into())
}

fn is_primary(call: &mut Call) -> Outcome<Value> {
    Ok(decomposition::is_primary(&call.ideal(0)?, &call.monitor)?.into())
}

fn is_prime(call: &mut Call) -> Outcome<Value> {
    if !matches!(call.get(0), Value::Number(_)) {
        return Ok(decomposition::is_prime(&call.ideal(0)?, &call.monitor)?.into());
    }
    match Nat::try_from(call.read(0, Value::to_integer)?) {
        Ok(number) => Ok(prime::is_prime(&number, &call.monitor)?.into()),
        Err(_) => Ok(false.into()),
    }
}

/// The order by whose fibres a call of `decompose` is to split, if it is: the one given, or the ring's if that is a
/// lex order, or plain lex.
fn fibre_order(call: &Call) -> Outcome<Option<Order>> {
    let by_fibres = call.choice(1, &[("primary", false), ("fibres", true), ("fibers", true)])?;
    if by_fibres != Some(true) {
        return call.read_optional(2, |_| Err(Failure::new("order= is for by=\"fibres\"")));
    }
    let order = call.order(2)?;
    if call.optional(2).is_some() || order.lex_ranking().is_some() {
        return Ok(Some(order));
    }
    Ok(Some(OrderSpec::LEX.resolve(call.ring()?.names())?))
}

fn decomposition_steps(page: &mut Document, call: &Call) -> Outcome<()> {
    match fibre_order(call)? {
        Some(order) => explain::by_fibres(page, call, &order),
        None => explain::primary_components(page, call),
    }
}
