//! Ideals with finitely many solutions.

use crate::engine::arith::Nat;
use crate::engine::arith::prime;
use crate::engine::ideal::Ideal;
use crate::engine::poly::Polynomial;
use crate::engine::poly::{Order, OrderSpec};
use crate::engine::zerodim;
use crate::explain;
use crate::interp::{Builtin, Call, Topic};
use crate::render::Document;
use crate::value::{Failure, Outcome, Value};

pub const TOPIC: Topic = Topic {
    title: "Finitely many solutions",
    builtins: &[
        Builtin::new(
            "normalset(I, order=)",
            "The standard monomials, ascending.",
            "normalset(ideal(x^2, y^2, z)) => [1, y, x, x*y]",
            normal_set,
        )
        .in_quotients(),
        Builtin::new(
            "mulmatrix(f, I, order=, basis=)",
            "The matrix of multiplication by f: row i holds the coordinates of f times element i of `basis`, or of the normal set.",
            "mulmatrix(x, ideal(x^2 - 2, y, z)) => matrix([[0, 1], [2, 0]])",
            multiplication_matrix,
        )
        .in_quotients()
        .explained(explain::multiplication),
        Builtin::new(
            "fibres(I, v=)",
            "Drops the variable v, by default the last. Gives a record for each size of fibre, largest first: `size`; `count`, how many \
             projected points have that many points above; their ideal `base`; `atleast`, that of those with as many or more; and \
             `ideal`, the points above `base`. Also spelt `fibers`.",
            "[(f.size, f.count) for f in fibres(ideal(x, y^2 - y, z^2 - y))] => [(2, 1), (1, 1)]",
            fibres,
        )
        .in_quotients()
        .explained(explain::fibres),
        Builtin::new(
            "decompose(I, by=\"primary\", order=lex)",
            "The primary components, by ascending degree. With `by=\"fibres\"`, splits the radical by fibre sizes until each piece is \
             triangular for a lex `order`, without factoring.",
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
            "Whether no solution is multiple.",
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
            "frobenius(I, order=, basis=)",
            "Over GF(q), the matrix whose row i holds the coordinates of the q-th power of element i of `basis`, or of the normal set.",
            "ring S = GF(3)[t]; frobenius(ideal(t^2 + 1)) => matrix([[1, 0], [0, -1]])",
            frobenius,
        )
        .in_quotients(),
        Builtin::new(
            "fixedspace(I, order=)",
            "Over GF(q), a basis of the normal forms that equal their q-th power. It has one element for each primary component.",
            "ring S = GF(3)[t]; fixedspace(ideal(t^3 + t)) => [1, t^2]",
            fixed_space,
        )
        .in_quotients(),
    ],
};

fn normal_set(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    let monomials = ideal.normal_set(&call.order(1)?, &call.monitor)?;
    Ok(Value::monomials(ideal.ring(), &monomials))
}

fn multiplication_matrix(call: &mut Call) -> Outcome<Value> {
    let f = call.polynomial(0)?;
    let ideal = call.finite_ideal(1)?;
    let order = call.order(2)?;
    let basis = basis(call, 3)?;
    let matrix =
        zerodim::multiplication_matrix(&f, &ideal, &order, basis.as_deref(), &call.monitor)?;
    Ok(matrix.into())
}

fn fibres(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    let last = ideal.ring().variables() - 1;
    let dropped = call.variable(1)?.unwrap_or(last);
    let fibres = zerodim::fibres(&ideal, dropped, &call.monitor)?;
    Ok(Value::list(fibres.into_iter().map(fibre_record)))
}

fn fibre_record(fibre: zerodim::Fibre) -> Value {
    Value::record([
        ("size", fibre.size.into()),
        ("count", fibre.count.into()),
        ("base", fibre.base.into()),
        ("atleast", fibre.at_least.into()),
        ("ideal", fibre.ideal.into()),
    ])
}

fn decompose(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    Ok(Value::list(match fibre_order(call)? {
        Some(order) => zerodim::decompose_by_fibres(&ideal, &order, &call.monitor)?.0,
        None => zerodim::decompose(&ideal, &call.monitor)?.0,
    }))
}

fn radical(call: &mut Call) -> Outcome<Value> {
    Ok(zerodim::radical(&only_finite(call)?, &call.monitor)?.into())
}

fn is_radical(call: &mut Call) -> Outcome<Value> {
    has_only_simple_solutions(call).map(Value::from)
}

fn is_primary(call: &mut Call) -> Outcome<Value> {
    has_one_component(call).map(Value::from)
}

fn is_prime(call: &mut Call) -> Outcome<Value> {
    if !matches!(call.get(0), Value::Number(_)) {
        return Ok((has_only_simple_solutions(call)? && has_one_component(call)?).into());
    }
    match Nat::try_from(call.read(0, Value::to_integer)?) {
        Ok(number) => Ok(prime::is_prime(&number, &call.monitor)?.into()),
        Err(_) => Ok(false.into()),
    }
}

fn frobenius(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    let order = call.order(1)?;
    let basis = basis(call, 2)?;
    Ok(zerodim::frobenius_matrix(&ideal, &order, basis.as_deref(), &call.monitor)?.into())
}

fn fixed_space(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    let basis = zerodim::fixed_space(&ideal, &call.order(1)?, &call.monitor)?;
    Ok(Value::list(basis))
}

fn basis(call: &Call, i: usize) -> Outcome<Option<Vec<Polynomial>>> {
    call.optional(i).map(|_| call.polynomials(i)).transpose()
}

/// The ideal, for a question that has an answer in any dimension but is only computed in dimension zero.
fn only_finite(call: &Call) -> Outcome<Ideal> {
    call.finite_ideal(0).map_err(|failure| match failure.label.is_empty() {
        true => failure,
        false => failure.hint("groeb does not compute radicals or components in positive dimension; f lies in the radical of I exactly if saturate(I, f) == ideal(1)"),
    })
}

fn has_only_simple_solutions(call: &Call) -> Outcome<bool> {
    let ideal = only_finite(call)?;
    Ok(ideal.degree(&call.monitor)? == zerodim::distinct_solutions(&ideal, &call.monitor)?.into())
}

fn has_one_component(call: &Call) -> Outcome<bool> {
    Ok(zerodim::count_components(&only_finite(call)?, &call.monitor)? == 1)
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
        Some(order) => explain::splitting(page, call, &order),
        None => explain::components(page, call),
    }
}
