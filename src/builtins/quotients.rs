//! Ideals with finitely many solutions.

use crate::engine::arith::Nat;
use crate::engine::arith::prime::is_prime;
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
            |call| {
                Ok(Value::monomials(&call.ring()?, &call.finite_ideal(0)?.normal_set(&call.order(1)?, &call.monitor)?))
            },
        ),
        Builtin::new(
            "mulmatrix(f, I, order=, basis=)",
            "The matrix of multiplication by f: row i holds the coordinates of f times element i of `basis`, or of the normal set.",
            "mulmatrix(x, ideal(x^2 - 2, y, z)) => matrix([[0, 1], [2, 0]])",
            |call| {
                let f = call.polynomial(0)?;
                let ideal = call.finite_ideal(1)?;
                Ok(zerodim::multiplication_matrix(
                    &f,
                    &ideal,
                    &call.order(2)?,
                    basis(call, 3)?.as_deref(),
                    &call.monitor,
                )?
                .into())
            },
        ).explained(explain::multiplication),
        Builtin::new(
            "fibres(I, v=)",
            "Drops the variable v, by default the last. Gives a record for each size of fibre, largest first: `size`; `count`, how many \
             projected points have that many points above; their ideal `base`; `atleast`, that of those with as many or more; and \
             `ideal`, the points above `base`. Also spelt `fibers`.",
            "[(f.size, f.count) for f in fibres(ideal(x, y^2 - y, z^2 - y))] => [(2, 1), (1, 1)]",
            |call| {
                let ideal = call.finite_ideal(0)?;
                let record = |fibre: zerodim::Fibre| {
                    let counts = [("size", fibre.size.into()), ("count", fibre.count.into())];
                    Value::record(counts.into_iter().chain([
                        ("base", fibre.base.into()),
                        ("atleast", fibre.at_least.into()),
                        ("ideal", fibre.ideal.into()),
                    ]))
                };
                Ok(Value::list(
                    zerodim::fibres(&ideal, call.variable(1)?.unwrap_or(ideal.ring().variables() - 1), &call.monitor)?
                        .into_iter()
                        .map(record),
                ))
            },
        ).explained(explain::fibres),
        Builtin::new(
            "decompose(I, by=\"primary\", order=lex)",
            "The primary components, by ascending degree. With `by=\"fibres\"`, splits the radical by fibre sizes until each piece is \
             triangular for a lex `order`, without factoring.",
            "decompose(ideal(x^2 - 2, y^2 - 2, z)) => [ideal(z, x - y, y^2 - 2), ideal(z, x + y, y^2 - 2)]",
            |call| {
                let ideal = call.finite_ideal(0)?;
                Ok(Value::list(match fibre_order(call)? {
                    Some(order) => zerodim::decompose_by_fibres(&ideal, &order, &call.monitor)?.0,
                    None => zerodim::decompose(&ideal, &call.monitor)?.0,
                }))
            },
        ).explained(decomposition_steps),
        Builtin::new(
            "radical(I)",
            "The ideal with the same solutions, each once.",
            "radical(ideal(x^2, y^3 - y^2, z)) => ideal(z, x, y^2 - y)",
            |call| Ok(zerodim::radical(&only_finite(call)?, &call.monitor)?.into()),
        ),
        Builtin::new(
            "isradical(I)",
            "Whether no solution is multiple.",
            "isradical(ideal(x^2, y, z)) => false",
            |call| is_radical(call).map(Value::from),
        ),
        Builtin::new(
            "isprimary(I)",
            "Whether there is exactly one primary component.",
            "isprimary(ideal(x^2, y, z)) => true",
            |call| is_primary(call).map(Value::from),
        ),
        Builtin::new(
            "isprime(I)",
            "Whether an ideal, or an integer, is prime.",
            "isprime(ideal(x^2 - 2, y^2 - 3, z)) => true",
            |call| match call.get(0) {
                Value::Number(_) => Ok(Nat::try_from(call.read(0, Value::to_integer)?)
                    .map_or(Ok(false), |n| is_prime(&n, &call.monitor))?
                    .into()),
                _ => Ok((is_radical(call)? && is_primary(call)?).into()),
            },
        ),
        Builtin::new(
            "frobenius(I, order=, basis=)",
            "Over GF(q), the matrix whose row i holds the coordinates of the q-th power of element i of `basis`, or of the normal set.",
            "ring S = GF(3)[t]; frobenius(ideal(t^2 + 1)) => matrix([[1, 0], [0, -1]])",
            |call| {
                Ok(zerodim::frobenius_matrix(
                    &call.finite_ideal(0)?,
                    &call.order(1)?,
                    basis(call, 2)?.as_deref(),
                    &call.monitor,
                )?
                .into())
            },
        ),
        Builtin::new(
            "fixedspace(I, order=)",
            "Over GF(q), a basis of the normal forms that equal their q-th power. It has one element for each primary component.",
            "ring S = GF(3)[t]; fixedspace(ideal(t^3 + t)) => [1, t^2]",
            |call| Ok(Value::list(zerodim::fixed_space(&call.finite_ideal(0)?, &call.order(1)?, &call.monitor)?)),
        ),
    ],
};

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

fn is_radical(call: &Call) -> Outcome<bool> {
    let ideal = only_finite(call)?;
    Ok(ideal.degree(&call.monitor)? == zerodim::distinct_solutions(&ideal, &call.monitor)?.into())
}

fn is_primary(call: &Call) -> Outcome<bool> {
    Ok(zerodim::count_components(&only_finite(call)?, &call.monitor)? == 1)
}

/// The order by whose fibres a call of `decompose` is to split, if it is: the one given, or the ring's if that is a
/// lex order, or plain lex.
fn fibre_order(call: &Call) -> Outcome<Option<Order>> {
    if call.choice(1, &[("primary", false), ("fibres", true), ("fibers", true)])? != Some(true) {
        return call.read_optional(2, |_: &Value| {
            Err(Failure::new("order= is for by=\"fibres\""))
        });
    }
    let order = call.order(2)?;
    Ok(Some(
        if call.optional(2).is_some() || order.lex_ranking().is_some() {
            order
        } else {
            OrderSpec::LEX.resolve(call.ring()?.names())?
        },
    ))
}

fn decomposition_steps(page: &mut Document, call: &Call) -> Outcome<()> {
    match fibre_order(call)? {
        Some(order) => explain::splitting(page, call, &order),
        None => explain::components(page, call),
    }
}
