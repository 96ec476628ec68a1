//! Point sets and staircases.

use crate::engine::arith::Scalar;
use crate::engine::ideal::Ideal;
use crate::engine::points::{PointSet, Staircase};
use crate::engine::poly::Monomials;
use crate::engine::zerodim;
use crate::explain;
use crate::formats::Table;
use crate::interp::{Builtin, Call, Topic};
use crate::value::{Failure, Outcome, Value, counted};

pub const TOPIC: Topic = Topic {
    title: "Points",
    builtins: &[
        Builtin::new(
            "points(source)",
            "A point set in the current ring, from a list or from a table in a file; or those solutions of an ideal that lie in its field.",
            "points(ideal(x^2 - 1, y - x, z)) => points([(-1, -1, 0), (1, 1, 0)])",
            points,
        ),
        Builtin::new(
            "union(sets...)",
            "The points that are in any of the sets.",
            "len(union(points([(1, 2, 3)]), points([(1, 2, 3), (0, 0, 0)]))) => 2",
            |call| {
                let ring = call.ring()?;
                let spread = call.spread()?;
                let sets =
                    if spread.iter().all(|given| matches!(given.0, Value::Points(_))) { &spread } else { &call.rest };
                let sets = sets
                    .iter()
                    .map(|(set, span)| set.to_points(&ring).map_err(|failure| call.blame(*span, failure)))
                    .collect::<Outcome<Vec<_>>>()?;
                Ok(PointSet::new(&ring, sets.iter().flat_map(PointSet::iter)).into())
            },
        ),
        Builtin::new(
            "project(P, vars)",
            "The tuples of those coordinates, each once.",
            "project(points([(1, 2, 3), (1, 2, 4), (5, 6, 7)]), [x, y]) => [(1, 2), (5, 6)]",
            |call| {
                let points = call.points(0)?;
                let variables = call.read(1, |vars| vars.to_variables(points.ring()))?;
                let image = |group: &Vec<usize>| {
                    Value::tuple(
                        variables
                            .iter()
                            .map(|&v| Value::scalar(points.ring().field(), points.get(group[0])[v].clone())),
                    )
                };
                Ok(Value::list(points.grouped_by(&variables).iter().map(image)))
            },
        ),
        Builtin::new(
            "staircase(source, order=)",
            "The exponents of the normal set of points or of an ideal, or a staircase from a list of exponent tuples. `D + E` slides E \
             along the first axis until it rests on D.",
            "staircase(points([(0, 0, 0), (1, 0, 0)]), lex) => staircase([(0, 0, 0), (1, 0, 0)])",
            |call| staircase(call).map(Value::from),
        ).explained(explain::staircase),
        Builtin::new(
            "corners(D, order=)",
            "The minimal exponents outside a staircase.",
            "corners(staircase([(0, 0), (1, 0)])) => [(0, 1), (2, 0)]",
            |call| Ok(Value::list(staircase(call)?.corners(&call.monitor)?.iter().map(Value::exponents))),
        ),
        Builtin::new(
            "separators(P, order=)",
            "For each point, the normal form that is 1 there and 0 at the others.",
            "separators(points([(0, 0, 0), (2, 0, 0)])) => [-1/2*x + 1, 1/2*x]",
            |call| {
                let points = call.points(0)?;
                call.monitor.admit((points.len() as f64).powi(2), "coefficients", 96.0)?;
                let units = crate::engine::matrix::Matrix::identity(points.ring().field(), points.len());
                Ok(Value::list(points.interpolate(&units.rows, &call.order(1)?, &call.monitor)?.iter()))
            },
        ),
        Builtin::new(
            "interpolate(P, values, order=)",
            "The normal form that takes these values at the points.",
            "interpolate(points([(0, 0, 0), (1, 0, 0), (2, 0, 0)]), [1, 2, 5]) => x^2 + 1",
            |call| {
                let points = call.points(0)?;
                let values = one_for_each(call, &points, "value", |value| value.to_scalar(points.ring().field()))?;
                Ok(points.interpolate(&[values], &call.order(2)?, &call.monitor)?.get(0).into())
            },
        ),
        Builtin::new(
            "shape(I, v=)",
            "The basis `[g(v), w - h(v), ...]`: the lex basis with v, by default the last variable, smallest.",
            "shape(ideal(x^2 - y, y - z, x^3 - 2), x) => [x^3 - 2, z - x^2, y - x^2]",
            |call| {
                let ideal = call.finite_ideal(0)?;
                Ok(zerodim::shape(&ideal, call.variable(1)?.unwrap_or(ideal.ring().variables() - 1), &call.monitor)?
                    .into())
            },
        ),
        Builtin::new(
            "fatpoints(P, multiplicities)",
            "The ideal of the polynomials that vanish at the points to these orders: one for each point, or one for all.",
            "degree(fatpoints(points([(0, 0, 0), (1, 1, 1)]), [2, 1])) => 5",
            |call| {
                let points = call.points(0)?;
                let order = |m: &Value| m.to_count().map(|m| m as u32);
                let orders = if let Value::Number(_) = call.get(1) {
                    vec![call.read(1, order)?; points.len()]
                } else {
                    one_for_each(call, &points, "multiplicity", order)?
                };
                Ok(Ideal::from_basis(points.fat_basis(&orders, points.ring().order(), &call.monitor)?).into())
            },
        ),
    ],
};

/// The second argument, which has an entry for each point.
fn one_for_each<T>(
    call: &Call,
    points: &PointSet,
    noun: &str,
    read: impl Fn(&Value) -> Outcome<T>,
) -> Outcome<Vec<T>> {
    call.read(1, |list| match list.items()? {
        items if items.len() == points.len() => items.iter().map(read).collect(),
        items => Err(Failure::new(format!(
            "this gives {} for {}",
            counted(items.len(), noun),
            counted(points.len(), "point")
        ))
        .hint("give one for each point; a repeated point counts once")),
    })
}

fn points(call: &mut Call) -> Outcome<Value> {
    let source = call.get(0).clone();
    let (points, given) = match &source {
        Value::Text(name) => {
            let mut table = Table::read(&call.interpreter.locate(name, call.span)?)?;
            let ring = call
                .interpreter
                .ring
                .clone()
                .map_or_else(|| table.ring(), Ok)?;
            let rows = table.points(&ring, &call.monitor)?;
            table
                .notes
                .iter()
                .for_each(|note| call.interpreter.note(note));
            if call.interpreter.ring.is_none() {
                call.interpreter.use_ring(&ring, None, call.scope);
                call.interpreter
                    .note(&format!("the current ring is now {ring}"));
            }
            (
                PointSet::new(&ring, rows.iter().map(Vec::as_slice)),
                rows.len(),
            )
        }
        Value::Ideal(_) | Value::Basis(_) => return solutions_in_field(call),
        Value::List(list)
            if list
                .items
                .iter()
                .any(|item| matches!(item, Value::Polynomial(f) if f.as_constant().is_none())) =>
        {
            return solutions_in_field(call);
        }
        _ => (call.points(0)?, source.length().unwrap_or(0)),
    };
    if points.len() < given {
        call.interpreter.note(&format!(
            "{} left out; each point counts once",
            counted(given - points.len(), "repeat")
        ));
    }
    Ok(points.into())
}

fn solutions_in_field(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    let found: Vec<Vec<Scalar>> = match ideal.points() {
        Some(points) => return Ok(points.clone().into()),
        None if ideal.ring().field().is_rationals() => {
            zerodim::Rur::new(&ideal, false, &call.monitor)?.rational_points(&call.monitor)?
        }
        None => zerodim::solutions_in_field(&ideal, &call.monitor)?
            .0
            .into_iter()
            .map(|solution| solution.0)
            .collect(),
    };
    Ok(PointSet::new(ideal.ring(), found.iter().map(Vec::as_slice)).into())
}

fn staircase(call: &Call) -> Outcome<Staircase> {
    match call.get(0) {
        Value::Staircase(staircase) => Ok((**staircase).clone()),
        Value::List(list) if list.items.iter().all(|item| matches!(item, Value::List(_))) => call
            .read(0, |_| {
                let variables = list
                    .items
                    .first()
                    .and_then(Value::length)
                    .or(call.interpreter.ring.as_ref().map(|ring| ring.variables()))
                    .unwrap_or(1);
                let exponents = |tuple: &Value| match tuple.items()? {
                    entries if entries.len() == variables && variables > 0 => entries
                        .iter()
                        .map(|e| e.to_count().map(|e| e as u32))
                        .collect::<Outcome<Vec<_>>>(),
                    entries => Err(Failure::new(format!(
                        "one tuple has {}, but another has {variables}",
                        counted(entries.len(), "exponent")
                    ))),
                };
                let exponents = list
                    .items
                    .iter()
                    .map(exponents)
                    .collect::<Outcome<Vec<_>>>()?;
                Ok(Staircase::new(&Monomials::collect(variables, exponents))?)
            }),
        _ => Ok(call
            .finite_ideal(0)?
            .staircase(&call.order(1)?, &call.monitor)?),
    }
}
