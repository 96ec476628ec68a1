//! Ideals with finitely many solutions.

use crate::engine::poly::Polynomial;
use crate::engine::zerodim;
use crate::explain;
use crate::interp::{Builtin, Call, Topic};
use crate::value::{Outcome, Value};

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
