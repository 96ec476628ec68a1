//! Fields, rings and orders.

use crate::engine::Monitor;
use crate::engine::arith::{AnyField, Nat};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{OrderSpec, Ring};
use crate::engine::univariate::galois_field;
use crate::interp::{Builtin, Call, Topic};
use crate::syntax::lexer::is_name;
use crate::value::{Failure, MatrixValue, Outcome, Value};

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
            |call| {
                Ok(call
                    .interpreter
                    .ring
                    .clone()
                    .map_or(Value::Nothing, Value::Ring))
            },
        ),
        Builtin::new(
            "convert(value, R)",
            "The value in the ring R, with variables matched by name.",
            "f = x + 7y; ring S = GF(5)[y, x]; convert(f, S) => 2*y + x",
            |call| {
                let Value::Ring(ring) = call.get(1) else {
                    return call.read(1, |value| Err(value.mismatch("a ring")));
                };
                call.read(0, |value| convert(value, ring, &call.monitor))
            },
        ),
        Builtin::new(
            "weights(w, tie=grevlex)",
            "The order that compares by the weights w, one for each variable, and then by `tie`.",
            "lm(x + y^2, weights([3, 1, 1])) => x",
            |call| {
                let weights = call.read(0, weight_row)?;
                if weights.iter().any(|&weight| weight < 0) {
                    return Err(Failure::new("a negative weight makes no monomial order: it ranks a variable below 1, so division would never end")
                        .hint("use weights of 0 or more")
                        .at(call.span_of(0)));
                }
                Ok(OrderSpec::Weights(
                    weights,
                    Box::new(
                        call.read_optional(1, Value::to_order_spec)?
                            .unwrap_or(OrderSpec::GREVLEX),
                    ),
                )
                .into())
            },
        ),
        Builtin::new(
            "block(orders...)",
            "The order that compares by the first block of variables, then by the next.",
            "lm(x + y*z^5 + y^2, block(grevlex(x, y), lex(z))) => y^2",
            |call| {
                let blocks = call
                    .spread()?
                    .iter()
                    .map(|(value, span)| value.to_order_spec().map_err(|f| call.blame(*span, f)))
                    .collect::<Outcome<Vec<_>>>()?;
                let flat = |spec| {
                    if let OrderSpec::Block(inner) = spec {
                        inner
                    } else {
                        vec![spec]
                    }
                };
                Ok(OrderSpec::Block(blocks.into_iter().flat_map(flat).collect()).into())
            },
        ),
        Builtin::new(
            "elim(variables...)",
            "An order that ranks these variables above all others.",
            "lm(x^5 + z, elim(z)) => z",
            |call| {
                let names = call.rest.iter().map(|(value, span)| {
                    value.to_variable_names().map_err(|f| call.blame(*span, f))
                });
                Ok(OrderSpec::Elimination(names.collect::<Outcome<Vec<_>>>()?.concat()).into())
            },
        ),
        Builtin::new(
            "matrixorder(rows)",
            "The order that compares by each row of weights in turn.",
            "lm(x^2 + y*z, matrixorder([[1, 1, 1], [0, 0, 1], [0, 1, 0]])) => y*z",
            |call| {
                Ok(OrderSpec::Matrix(
                    call.read(0, |rows| rows.items()?.iter().map(weight_row).collect())?,
                )
                .into())
            },
        ),
    ],
};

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
    Ok(galois_field(
        &size,
        name.as_deref().unwrap_or("a"),
        modulus.as_deref(),
        &call.monitor,
    )?
    .into())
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
    Ok(Ring::new(
        (**field).clone(),
        names,
        call.read_optional(2, Value::to_order_spec)?
            .unwrap_or(OrderSpec::GREVLEX),
    )?
    .into())
}

fn convert(value: &Value, ring: &Ring, monitor: &Monitor) -> Outcome<Value> {
    monitor.check()?;
    let each = |value: &Value| {
        value
            .items()?
            .iter()
            .map(|item| convert(item, ring, monitor))
            .collect::<Outcome<Vec<_>>>()
    };
    Ok(match (value, value.as_scalar()) {
        (Value::Polynomial(f), _) => f.convert(ring)?.into(),
        (_, Some((field, scalar))) => crate::engine::poly::Polynomial::constant(
            ring,
            ring.field().element_from(&field, &scalar)?,
        )
        .into(),
        (Value::List(list), _) if matches!(list.style, crate::value::Style::Tuple) => {
            Value::tuple(each(value)?)
        }
        (Value::List(_) | Value::Basis(_), _) => Value::list(each(value)?),
        (Value::Matrix(_), _) => MatrixValue::new(
            each(value)?
                .iter()
                .map(|row| Ok(row.items()?.into_owned()))
                .collect::<Outcome<_>>()?,
        )?
        .into(),
        (Value::Ideal(ideal), _) => Ideal::new(
            ring,
            &ideal
                .generators(monitor)?
                .iter()
                .map(|f| f.convert(ring))
                .collect::<Result<Vec<_>, _>>()?,
        )
        .into(),
        (Value::Points(points), _) => {
            let own = points.ring();
            let missing =
                |name: &String| Failure::new(format!("these points have no coordinate {name}"));
            let columns = ring
                .names()
                .iter()
                .map(|name| own.position(name).ok_or_else(|| missing(name)))
                .collect::<Outcome<Vec<_>>>()?;
            if columns.len() < own.variables() {
                return Err(Failure::new(format!(
                    "{ring} lacks some of these points' coordinates"
                ))
                .hint("points(project(P, vars)) drops them"));
            }
            let moved = |point: &[_]| {
                columns
                    .iter()
                    .map(|&v| ring.field().element_from(own.field(), &point[v]))
                    .collect::<Result<Vec<_>, _>>()
            };
            crate::engine::points::PointSet::new(
                ring,
                points
                    .iter()
                    .map(moved)
                    .collect::<Result<Vec<_>, _>>()?
                    .iter()
                    .map(Vec::as_slice),
            )
            .into()
        }
        _ => return Err(value.mismatch("a polynomial, an ideal, points, a matrix or a list")),
    })
}
