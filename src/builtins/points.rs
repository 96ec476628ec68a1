//! Point sets and staircases.

use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::matrix::Matrix;
use crate::engine::points::{PointSet, Staircase};
use crate::engine::poly::{Monomials, field_text};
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
            "For each point, the normal form that is 1 there and 0 at the others.",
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
    let points = call.points(0)?;
    let coefficients = (points.len() as f64).powi(2);
    call.monitor.admit(coefficients, "coefficients", 96.0)?;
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
    let basis = points.fat_basis(&orders, points.ring().order(), &call.monitor)?;
    Ok(Ideal::from_basis(basis).into())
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

fn points(call: &mut Call) -> Outcome<Value> {
    let is_equation =
        |item: &Value| matches!(item, Value::Polynomial(f) if f.as_constant().is_none());
    match call.get(0).clone() {
        Value::Text(name) => points_in_file(call, &name),
        Value::Ideal(_) | Value::Basis(_) => solutions_in_field(call),
        Value::List(list) if list.items.iter().any(is_equation) => solutions_in_field(call),
        source => {
            let points = call.points(0)?;
            note_repeats(call, &points, source.length().unwrap_or(0));
            Ok(points.into())
        }
    }
}

fn points_in_file(call: &mut Call, name: &str) -> Outcome<Value> {
    let path = call.interpreter.locate(name, call.span)?;
    let mut table = Table::read(call.interpreter.host(), &path)?;
    let ring = match &call.interpreter.ring {
        Some(ring) => ring.clone(),
        None => table.ring()?,
    };
    let rows = table.points(&ring, &call.monitor)?;
    for note in &table.notes {
        call.interpreter.note(note);
    }
    if call.interpreter.ring.is_none() {
        call.interpreter.use_ring(&ring, None, call.scope);
        call.interpreter
            .note(&format!("the current ring is now {ring}"));
    }
    let points = PointSet::new(&ring, rows.iter().map(Vec::as_slice));
    note_repeats(call, &points, rows.len());
    Ok(points.into())
}

fn note_repeats(call: &mut Call, points: &PointSet, given: usize) {
    if points.len() < given {
        let repeats = counted(given - points.len(), "repeat");
        call.interpreter
            .note(&format!("{repeats} left out; each point counts once"));
    }
}

fn solutions_in_field(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    if let Some(points) = ideal.points() {
        return Ok(points.clone().into());
    }
    let found = zerodim::solutions_in_field(&ideal, &call.monitor)?;
    note_other_solutions(call, found.others, ideal.ring().field());
    let points = found.points.iter().map(|solution| &solution.point[..]);
    Ok(PointSet::new(ideal.ring(), points).into())
}

fn note_other_solutions(call: &mut Call, count: usize, field: &AnyField) {
    if count == 0 {
        return;
    }
    let way_out = match field.characteristic().is_zero() {
        true => "solve gives them all",
        false => "solve over a larger field gives more",
    };
    let solutions = counted(count, "solution");
    let field = field_text(field);
    call.interpreter.note(&format!(
        "this leaves out {solutions} with coordinates outside {field}; {way_out}"
    ));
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
