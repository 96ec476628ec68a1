//! Ideals with finitely many solutions.

use crate::engine::arith::Nat;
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
            "Drops the variable v, by default the last, or a list of them. Gives a record for each size of fibre, largest first: `size`; `count`, how many \
             projected points have that many points above; their ideal `base`; `atleast`, that of those with as many or more; and \
             `ideal`, the points above `base`. Also spelt `fibers`.",
            "[(f.size, f.count) for f in fibres(ideal(x, y^2 - y, z^2 - y))] => [(2, 1), (1, 1)]",
            fibres,
        )
        .in_quotients()
        .explained(explain::fibres),
        Builtin::new(
            "frobenius(I, order=, basis=, q=)",
            "Over GF(q), the matrix whose row i holds the coordinates of the q-th power of element i of `basis`, or of the normal set. \
             With the size `q` of a subfield, it is the matrix over that, on each element times 1, a, a², … in turn.",
            "ring S = GF(3)[t]; frobenius(ideal(t^2 + 1)) => matrix([[1, 0], [0, -1]])",
            frobenius,
        )
        .in_quotients(),
        Builtin::new(
            "fixedspace(I, order=, q=)",
            "Over GF(q) or an extension of it, a basis over GF(q) of the normal forms that equal their q-th power. \
             It has one element for each primary component.",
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
    let fibres = zerodim::fibres(
        &ideal,
        &explain::dropped_variables(call, &ideal)?,
        &call.monitor,
    )?;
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
    let q = subfield_size(call, 3)?;
    Ok(
        zerodim::frobenius_matrix(&ideal, &order, basis.as_deref(), q.as_ref(), &call.monitor)?
            .into(),
    )
}

fn fixed_space(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    let q = subfield_size(call, 2)?;
    let basis = zerodim::fixed_space(&ideal, &call.order(1)?, q.as_ref(), &call.monitor)?;
    Ok(Value::list(basis))
}

fn subfield_size(call: &Call, i: usize) -> Outcome<Option<Nat>> {
    call.read_optional(i, |value| {
        Nat::try_from(value.to_integer()?).map_err(|_| value.mismatch("the size of a field"))
    })
}

fn basis(call: &Call, i: usize) -> Outcome<Option<Vec<Polynomial>>> {
    call.optional(i).map(|_| call.polynomials(i)).transpose()
}
