//! Fields, rings and orders.

use crate::engine::arith::{AnyField, Nat};
use crate::engine::fields;
use crate::engine::points::PointSet;
use crate::engine::poly::{OrderSpec, Polynomial, Ring};
use crate::engine::univariate::galois_field;
use crate::engine::{Monitor, quotient_ring};
use crate::interp::{Builtin, Call, Topic};
use crate::syntax::lexer::is_name;
use crate::value::{Failure, MatrixValue, Outcome, Style, Value};

pub const TOPIC: Topic = Topic {
    title: "Rings and orders",
    builtins: &[
        Builtin::new(
            "GF(q, name=\"a\", modulus=)",
            "The field with q elements. For a prime power, `name` is its generator and `modulus` that generator's polynomial, or its \
             coefficients from the constant up. Calling a field, as in `GF(5)(7)`, gives an element.",
            "ring S = GF(4)[t]; a^2 => a + 1",
            finite_field,
        ),
        Builtin::new(
            "polyring(field, names, order=grevlex)",
            "A ring whose variables are named by strings, or x1, x2, … if `names` is a count. `use` makes it current.",
            "polyring(GF(7), [\"u\", \"v\"], lex) => GF(7)[u, v], lex",
            polynomial_ring,
        ),
        Builtin::new(
            "currentring()",
            "The current ring, or `nothing`.",
            "currentring() => QQ[x, y, z]",
            current_ring,
        ),
        Builtin::new(
            "convert(value, R)",
            "The value in the ring R, with variables matched by name.",
            "f = x + 7y; ring S = GF(5)[y, x]; convert(f, S) => 2*y + x",
            convert,
        ),
        Builtin::new(
            "weights(w, tie=grevlex)",
            "The order that compares by the weights w, one for each variable, and then by `tie`.",
            "lm(x + y^2, weights([3, 1, 1])) => x",
            weight_order,
        ),
        Builtin::new(
            "block(orders...)",
            "The order that compares by the first block of variables, then by the next.",
            "lm(x + y*z^5 + y^2, block(grevlex(x, y), lex(z))) => y^2",
            block_order,
        ),
        Builtin::new(
            "elim(variables...)",
            "An order that ranks these variables above all others.",
            "lm(x^5 + z, elim(z)) => z",
            elimination_order,
        ),
        Builtin::new(
            "matrixorder(rows)",
            "The order that compares by each row of weights in turn.",
            "lm(x^2 + y*z, matrixorder([[1, 1, 1], [0, 0, 1], [0, 1, 0]])) => y*z",
            matrix_order,
        ),
    ],
};

fn current_ring(call: &mut Call) -> Outcome<Value> {
    let ring = call.interpreter.ring.clone();
    Ok(ring.map_or(Value::Nothing, Value::Ring))
}

fn convert(call: &mut Call) -> Outcome<Value> {
    let Value::Ring(ring) = call.get(1) else {
        return call.read(1, |value| Err(value.mismatch("a ring")));
    };
    call.read(0, |value| converted(value, ring, &call.monitor))
}

fn weight_order(call: &mut Call) -> Outcome<Value> {
    let weights = call.read(0, weight_row)?;
    if weights.iter().any(|&weight| weight < 0) {
        let message = "a negative weight makes no monomial order: it ranks a variable below 1, \
                       so division would never end";
        return Err(Failure::new(message)
            .hint("use weights of 0 or more")
            .at(call.span_of(0)));
    }
    let tie = order_or_grevlex(call, 1)?;
    Ok(OrderSpec::Weights(weights, Box::new(tie)).into())
}

fn order_or_grevlex(call: &Call, position: usize) -> Outcome<OrderSpec> {
    let given = call.read_optional(position, Value::to_order_spec)?;
    Ok(given.unwrap_or(OrderSpec::GREVLEX))
}

fn block_order(call: &mut Call) -> Outcome<Value> {
    let mut blocks = Vec::new();
    for (value, span) in call.spread()? {
        match value
            .to_order_spec()
            .map_err(|failure| call.blame(span, failure))?
        {
            OrderSpec::Block(inner) => blocks.extend(inner),
            order => blocks.push(order),
        }
    }
    Ok(OrderSpec::Block(blocks).into())
}

fn elimination_order(call: &mut Call) -> Outcome<Value> {
    let mut names = Vec::new();
    for (value, span) in &call.rest {
        let more = value.to_variable_names();
        names.extend(more.map_err(|failure| call.blame(*span, failure))?);
    }
    Ok(OrderSpec::Elimination(names).into())
}

fn matrix_order(call: &mut Call) -> Outcome<Value> {
    let rows = call.read(0, |rows| rows.items()?.iter().map(weight_row).collect())?;
    Ok(OrderSpec::Matrix(rows).into())
}

fn weight_row(row: &Value) -> Outcome<Vec<i32>> {
    row.items()?
        .iter()
        .map(|weight| {
            i32::try_from(weight.to_integer()?).map_err(|_| weight.mismatch("a weight below 2^31"))
        })
        .collect()
}

fn checked_name(name: String) -> Outcome<String> {
    if is_name(&name) {
        Ok(name)
    } else {
        Err(Failure::new(format!("{name:?} cannot be a name"))
            .hint("a name is a letter, then letters, digits or _"))
    }
}

fn finite_field(call: &mut Call) -> Outcome<Value> {
    let size = call.read(0, |q| {
        Nat::try_from(q.to_integer()?).map_err(|_| q.mismatch("a prime or a power of one"))
    })?;
    AnyField::admit_size(&size).map_err(|error| Failure::from(error).at(call.span_of(0)))?;
    let name = call.read_optional(1, |name| checked_name(name.to_text()?.to_string()))?;
    let modulus = call.read_optional(2, |modulus| match modulus {
        Value::Polynomial(f)
            if f.support().len() == 1 && f.degree() <= Some(AnyField::MAX_BITS as u64) =>
        {
            Ok(f.to_univariate(f.support()[0]))
        }
        _ => modulus
            .items()?
            .iter()
            .map(|c| c.to_scalar(&AnyField::Rationals))
            .collect(),
    })?;
    let name = name.as_deref().unwrap_or("a");
    Ok(galois_field(&size, name, modulus.as_deref(), &call.monitor)?.into())
}

fn polynomial_ring(call: &mut Call) -> Outcome<Value> {
    let Value::Field(field) = call.get(0) else {
        return call.read(0, |value| Err(value.mismatch("a field")));
    };
    let names = call.read(1, |names| match names {
        Value::Number(_) => Ok((1..=names.to_count()?.min(Ring::MAX_VARIABLES + 1))
            .map(|i| format!("x{i}"))
            .collect()),
        _ => names
            .to_variable_names()?
            .into_iter()
            .map(checked_name)
            .collect(),
    })?;
    let order = order_or_grevlex(call, 2)?;
    Ok(Ring::new((**field).clone(), names, order)?.into())
}

pub fn converted(value: &Value, ring: &Ring, monitor: &Monitor) -> Outcome<Value> {
    monitor.check()?;
    let entries = |list: &Value| -> Outcome<Vec<Value>> {
        let items = list.items()?;
        items
            .iter()
            .map(|item| converted(item, ring, monitor))
            .collect()
    };
    match value {
        Value::Polynomial(f) => converted_polynomial(f, ring, monitor),
        Value::Fraction(f) => value.mapped(f.ring(), monitor, |part| {
            Ok(fields::convert(part, ring)?.into())
        }),
        Value::List(list) if matches!(list.style, Style::Tuple) => {
            Ok(Value::tuple(entries(value)?))
        }
        Value::List(_) | Value::Basis(_) => Ok(Value::list(entries(value)?)),
        Value::Matrix(_) => {
            let rows: Outcome<_> = value.items()?.iter().map(entries).collect();
            Ok(MatrixValue::new(rows?)?.into())
        }
        Value::Ideal(ideal) => {
            let target = ring.clone();
            let image =
                ideal.map_generators(ring, monitor, move |f, _| fields::convert(f, &target))?;
            Ok(quotient_ring::extended(image, monitor)?.into())
        }
        Value::Algebraic(_) => Ok(value.to_polynomial(ring)?.into_owned().into()),
        Value::Points(points) if ring.relations().is_none() => {
            converted_points(points, ring).map(Value::from)
        }
        _ => {
            let Some((field, scalar)) = value.as_scalar() else {
                return Err(value.mismatch("a polynomial, an ideal, points, a matrix or a list"));
            };
            // In the other ring, a parameter may be a variable.
            let own = Ring::new(field, vec!["@".into()], OrderSpec::GREVLEX)?;
            Ok(fields::convert(&Polynomial::constant(&own, scalar), ring)?.into())
        }
    }
}

/// Out of a quotient ring, an element is lifted as its normal form; into another, it is mapped.
fn converted_polynomial(f: &Polynomial, ring: &Ring, monitor: &Monitor) -> Outcome<Value> {
    if ring.relations().is_some() {
        let is_zero_there =
            |relation: &Polynomial| Value::from(fields::convert(relation, ring)?).is_zero(monitor);
        quotient_ring::require_well_defined(f.ring(), is_zero_there)?;
    }
    let image = fields::convert(&*quotient_ring::reduced(f, monitor)?, ring)?;
    Value::from(image).reduced(monitor)
}

fn converted_points(points: &PointSet, ring: &Ring) -> Outcome<PointSet> {
    let own = points.ring();
    let mut columns = Vec::new();
    for name in ring.names() {
        let missing = || Failure::new(format!("these points have no coordinate {name}"));
        columns.push(own.position(name).ok_or_else(missing)?);
    }
    if columns.len() < own.variables() {
        return Err(
            Failure::new(format!("{ring} lacks some of these points' coordinates"))
                .hint("points(project(P, vars)) drops them"),
        );
    }
    let mut moved = Vec::new();
    for point in points.iter() {
        let coordinate = |&column: &usize| fields::carry(&point[column], own.field(), ring.field());
        moved.push(
            columns
                .iter()
                .map(coordinate)
                .collect::<Result<Vec<_>, _>>()?,
        );
    }
    if points.is_projective() {
        return Ok(PointSet::projective(ring, moved.iter().map(Vec::as_slice))?);
    }
    Ok(PointSet::new(ring, moved.iter().map(Vec::as_slice)))
}
