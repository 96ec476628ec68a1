//! Point sets and staircases.

mod measured;
mod sources;

use crate::engine::arith::Scalar;
use crate::engine::ideal::Ideal;
use crate::engine::matrix::Matrix;
use crate::engine::points::{PointSet, Staircase};
use crate::engine::poly::Monomials;
use crate::engine::zerodim;
use crate::explain;
use crate::interp::{Builtin, Call, Topic};
use crate::value::{Failure, Outcome, Value, counted};

pub const TOPIC: Topic = Topic {
    title: "Points",
    builtins: &[
        Builtin::new(
            "points(source, projective=false, levels=, sheet=)",
            "A point set in the current ring, from a list or from a table in a file; or those solutions of an ideal that lie in its field. \
             If `projective`, multiples count once and the ideal is homogeneous. `levels` and `sheet` are as for `read`.",
            "points(ideal(x^2 - 1, y - x, z)) => points([(-1, -1, 0), (1, 1, 0)])",
            sources::points,
        ),
        Builtin::new(
            "union(sets...)",
            "The points that are in any of the sets.",
            "len(union(points([(1, 2, 3)]), points([(1, 2, 3), (0, 0, 0)]))) => 2",
            union,
        ),
        Builtin::new(
            "project(P, vars)",
            "The tuples of those coordinates, each once.",
            "project(points([(1, 2, 3), (1, 2, 4), (5, 6, 7)]), [x, y]) => [(1, 2), (5, 6)]",
            project,
        ),
        Builtin::new(
            "staircase(source, order=)",
            "The exponents of the normal set of points or of an ideal, or a staircase from a list of exponent tuples. `D + E` slides E \
             along the first axis until it rests on D.",
            "staircase(points([(0, 0, 0), (1, 0, 0)]), lex) => staircase([(0, 0, 0), (1, 0, 0)])",
            staircase,
        )
        .in_quotients()
        .explained(explain::staircase),
        Builtin::new(
            "corners(D, order=)",
            "The minimal exponents outside a staircase.",
            "corners(staircase([(0, 0), (1, 0)])) => [(0, 1), (2, 0)]",
            corners,
        )
        .in_quotients(),
        Builtin::new(
            "separators(P, order=)",
            "For each point, the normal form that is 1 there and 0 at the others; for projective points, a homogeneous one of least degree.",
            "separators(points([(0, 0, 0), (2, 0, 0)])) => [-1/2*x + 1, 1/2*x]",
            separators,
        ),
        Builtin::new(
            "interpolate(P, values, order=)",
            "The normal form that takes these values at the points.",
            "interpolate(points([(0, 0, 0), (1, 0, 0), (2, 0, 0)]), [1, 2, 5]) => x^2 + 1",
            interpolate,
        ),
        Builtin::new(
            "shape(I, v=)",
            "The basis `[g(v), w - h(v), ...]`: the lex basis with v, by default the last variable, smallest.",
            "shape(ideal(x^2 - y, y - z, x^3 - 2), x) => [x^3 - 2, z - x^2, y - x^2]",
            shape,
        ),
        Builtin::new(
            "fatpoints(P, multiplicities)",
            "The ideal of the polynomials that vanish at the points to these orders: one for each point, or one for all.",
            "degree(fatpoints(points([(0, 0, 0), (1, 1, 1)]), [2, 1])) => 5",
            fat_points,
        ),
        Builtin::new(
            "almostvanishing(P, tolerance, degree=, order=)",
            "For points known to within `tolerance` in each coordinate: a record of a `normalset`, and of monic `polynomials`, up to \
             `degree`, that each have a zero within `distance` of every point. That is at most 1.5 times the tolerance.",
            "almostvanishing(points([(0, 1.001, 5), (1, 2.999, 5), (2, 5, 5)]), 0.01, degree=1).polynomials => [z - 5, x - 1/2*y + 1/2]",
            measured::almost_vanishing,
        ),
        Builtin::new(
            "borderbasis(I, normalset=, order=)",
            "For each monomial just outside the normal set, its difference from the combination of those inside that it equals. Any \
             basis of the quotient that is closed under division may be given, also one that no order has.",
            "borderbasis(points([(0, 0, 0), (1, 2, 0)]), normalset=[1, x]) => [z, -2*x + y, x*z, x*y - 2*x, x^2 - x]",
            measured::border_basis,
        ),
    ],
};

fn union(call: &mut Call) -> Outcome<Value> {
    let ring = call.ring()?;
    let spread = call.spread()?;
    let lists_sets = spread
        .iter()
        .all(|(value, _)| matches!(value, Value::Points(_)));
    let given = if lists_sets { &spread } else { &call.rest };
    let mut sets = Vec::new();
    let projective = given.iter().find_map(|(set, _)| match set {
        Value::Points(points) if points.is_projective() => Some(points),
        _ => None,
    });
    if let Some(projective) = projective {
        for (set, span) in given {
            sets.push(
                set.to_points_like(projective)
                    .map_err(|f| call.blame(*span, f))?,
            );
        }
        return Ok(PointSet::projective(&ring, sets.iter().flat_map(PointSet::iter))?.into());
    }
    for (set, span) in given {
        sets.push(set.to_points(&ring).map_err(|f| call.blame(*span, f))?);
    }
    Ok(PointSet::new(&ring, sets.iter().flat_map(PointSet::iter)).into())
}

fn project(call: &mut Call) -> Outcome<Value> {
    let points = call.points(0)?;
    let variables = call.read(1, |vars| vars.to_variables(points.ring()))?;
    let image = |group: &Vec<usize>| {
        let point = points.get(group[0]);
        let kept: Vec<Scalar> = variables.iter().map(|&v| point[v].clone()).collect();
        Value::point(points.ring().field(), &kept)
    };
    Ok(Value::list(points.grouped_by(&variables).iter().map(image)))
}

fn staircase(call: &mut Call) -> Outcome<Value> {
    staircase_of(call).map(Value::from)
}

fn corners(call: &mut Call) -> Outcome<Value> {
    let corners = staircase_of(call)?.corners(&call.monitor)?;
    Ok(Value::list(corners.iter().map(Value::exponents)))
}

fn separators(call: &mut Call) -> Outcome<Value> {
    let points = match call.get(0) {
        Value::Points(points) => points.clone(),
        _ => call.points(0)?,
    };
    let coefficients = (points.len() as f64).powi(2);
    call.monitor.admit(coefficients, "coefficients", 96.0)?;
    if points.is_projective() {
        return Ok(Value::list(
            points
                .separating_forms(&call.order(1)?, &call.monitor)?
                .iter(),
        ));
    }
    let units = Matrix::identity(points.ring().field(), points.len());
    let separators = points.interpolate(&units.rows, &call.order(1)?, &call.monitor)?;
    Ok(Value::list(separators.iter()))
}

fn interpolate(call: &mut Call) -> Outcome<Value> {
    let points = call.points(0)?;
    let field = points.ring().field();
    let values = one_for_each(call, &points, "value", |value| value.to_scalar(field))?;
    let interpolants = points.interpolate(&[values], &call.order(2)?, &call.monitor)?;
    Ok(interpolants.get(0).into())
}

fn shape(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    let last = ideal.ring().variables() - 1;
    let smallest = call.variable(1)?.unwrap_or(last);
    Ok(zerodim::shape(&ideal, smallest, &call.monitor)?.into())
}

fn fat_points(call: &mut Call) -> Outcome<Value> {
    let points = call.points(0)?;
    let order = |m: &Value| m.to_count().map(|m| m as u32);
    let orders = match call.get(1) {
        Value::Number(_) => vec![call.read(1, order)?; points.len()],
        _ => one_for_each(call, &points, "multiplicity", order)?,
    };
    let ideal = Ideal::derive(&[], &call.monitor, move |_, monitor| {
        points
            .fat_basis(&orders, points.ring().order(), monitor)
            .map(Ideal::from_basis)
    });
    Ok(ideal?.into())
}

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

/// The staircase that the first argument is, lists or has.
fn staircase_of(call: &Call) -> Outcome<Staircase> {
    match call.get(0) {
        Value::Staircase(staircase) => Ok((**staircase).clone()),
        Value::List(list) if list.items.iter().all(|item| matches!(item, Value::List(_))) => {
            call.read(0, |_| listed_staircase(call, &list.items))
        }
        _ => {
            let ideal = call.finite_ideal(0)?;
            Ok(ideal.staircase(&call.order(1)?, &call.monitor)?)
        }
    }
}

fn listed_staircase(call: &Call, tuples: &[Value]) -> Outcome<Staircase> {
    let in_current_ring = call.interpreter.ring.as_ref().map(|ring| ring.variables());
    let in_first_tuple = tuples.first().and_then(Value::length);
    let variables = in_first_tuple.or(in_current_ring).unwrap_or(1);
    let mut exponents = Vec::new();
    for tuple in tuples {
        let entries = tuple.items()?;
        if entries.len() != variables || variables == 0 {
            return Err(Failure::new(format!(
                "one tuple has {}, but another has {variables}",
                counted(entries.len(), "exponent")
            )));
        }
        let exponent = |entry: &Value| Ok(entry.to_count()? as u32);
        exponents.push(entries.iter().map(exponent).collect::<Outcome<Vec<_>>>()?);
    }
    Ok(Staircase::new(&Monomials::collect(variables, exponents))?)
}
