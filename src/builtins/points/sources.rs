//! `points`: a point set from a list, a table or an ideal.

use crate::builtins::files::read_table;
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::points::PointSet;
use crate::engine::poly::{Polynomial, Ring, field_text};
use crate::engine::zerodim;
use crate::formats::table::Request;
use crate::interp::{Call, POINTS_OF_IDEAL};
use crate::value::{Failure, Outcome, Value, counted};
use itertools::Itertools;

const PROJECTIVE: usize = 1;
const LEVELS: usize = 2;
const SHEET: usize = 3;

pub fn points(call: &mut Call) -> Outcome<Value> {
    let source = call.get(0).clone();
    if let Value::Text(_) = source {
        return points_in_file(call);
    }
    if let Some(option) = [LEVELS, SHEET]
        .into_iter()
        .find(|&option| call.optional(option).is_some())
    {
        return Err(Failure::new("this option is for a table in a file").at(call.span_of(option)));
    }
    let is_equation =
        |item: &Value| matches!(item, Value::Polynomial(f) if f.as_constant().is_none());
    let has_equations = match &source {
        Value::List(list) => list.items.iter().any(is_equation),
        _ => matches!(source, Value::Ideal(_) | Value::Basis(_)),
    };
    if has_equations {
        call.interpreter
            .require_allowed(POINTS_OF_IDEAL, call.span)?;
    }
    match (has_equations, &source) {
        (true, _) if call.flag(PROJECTIVE)? => projective_solutions(call),
        (true, _) => solutions_in_field(call),
        (_, Value::Points(points)) if call.optional(PROJECTIVE).is_none() => {
            Ok(points.clone().into())
        }
        (_, Value::Points(points)) => {
            let rows = points.iter().map(<[Scalar]>::to_vec).collect_vec();
            point_set(call, points.ring(), &rows)
        }
        (_, Value::List(_) | Value::Matrix(_) | Value::Staircase(_)) => {
            let ring = call.ring()?;
            let rows = call.read(0, |list| {
                list.items()?
                    .iter()
                    .map(|point| point.to_point(&ring))
                    .try_collect::<_, Vec<_>, _>()
            })?;
            point_set(call, &ring, &rows)
        }
        _ => call.points(0).map(Value::from),
    }
}

fn point_set(call: &mut Call, ring: &Ring, rows: &[Vec<Scalar>]) -> Outcome<Value> {
    let listed = rows.iter().map(Vec::as_slice);
    if call.flag(PROJECTIVE)? {
        let points = PointSet::projective(ring, listed);
        return Ok(points
            .map_err(|error| Failure::from(error).at(call.span_of(0)))?
            .into());
    }
    let points = PointSet::new(ring, listed);
    if points.len() < rows.len() {
        let repeats = counted(rows.len() - points.len(), "repeat");
        call.interpreter
            .note(&format!("{repeats} left out; each point counts once"));
    }
    Ok(points.into())
}

fn points_in_file(call: &mut Call) -> Outcome<Value> {
    let current = call.interpreter.ring.clone();
    let request = Request {
        names: current
            .as_ref()
            .map_or(Vec::new(), |ring| ring.names().to_vec()),
        ..Request::default()
    };
    let mut table = read_table(call, request, LEVELS)?;
    let ring = match &current {
        Some(ring) => ring.clone(),
        None => table.ring(&call.monitor)?,
    };
    let rows = table.points(&ring, &call.monitor)?;
    table.notes().for_each(|note| call.interpreter.note(&note));
    let points = point_set(call, &ring, &rows)?;
    if current.is_none() {
        call.interpreter.use_ring(&ring, None, call.scope);
        call.interpreter
            .note(&format!("the current ring is now {ring}"));
    }
    Ok(points)
}

fn solutions_in_field(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    if let Some(points) = ideal.points() {
        return Ok(points.clone().into());
    }
    let found = zerodim::solutions_in_field(&ideal, &call.monitor)?;
    note_other_solutions(call, found.others, ideal.ring().field(), "solve");
    let points = found.points.iter().map(|solution| &solution.point[..]);
    Ok(PointSet::new(ideal.ring(), points).into())
}

/// Each solution is found with its first nonzero coordinate as 1.
fn projective_solutions(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    let ring = ideal.ring();
    require_projective_and_finite(&ideal, call)?;
    let mut points = Vec::new();
    let mut others = 0;
    for first in 0..ring.variables() {
        let mut chart = (0..=first)
            .map(|v| Polynomial::variable(ring, v))
            .collect_vec();
        chart[first] = chart[first].sub(&Polynomial::one(ring));
        let found =
            zerodim::solutions_in_field(&ideal.with(&chart, &call.monitor)?, &call.monitor)?;
        points.extend(found.points.into_iter().map(|solution| solution.point));
        others += found.others;
    }
    note_other_solutions(
        call,
        others,
        ring.field(),
        "solve with one variable set to 1",
    );
    Ok(PointSet::projective(ring, points.iter().map(Vec::as_slice))?.into())
}

fn require_projective_and_finite(ideal: &Ideal, call: &Call) -> Outcome<()> {
    let basis = ideal.basis(&ideal.grevlex(), &call.monitor)?;
    let free = ideal.free_variables(&call.monitor)?.unwrap_or_default();
    let failure = if !basis.iter().all(|f| f.is_homogeneous()) {
        Failure::new("only a homogeneous ideal has projective solutions")
    } else if free.len() > 1 {
        Failure::new("there are infinitely many projective solutions")
            .hint("components(I) describes them")
    } else {
        return Ok(());
    };
    Err(failure.at(call.span_of(0)))
}

fn note_other_solutions(call: &mut Call, count: usize, field: &AnyField, solver: &str) {
    if count == 0 {
        return;
    }
    let way_out = match field.characteristic().is_zero() {
        true => "gives them all",
        false => "over a larger field gives more",
    };
    let solutions = counted(count, "solution");
    let field = field_text(field);
    call.interpreter.note(&format!(
        "this leaves out {solutions} with coordinates outside {field}; {solver} {way_out}"
    ));
}
