//! `solve`. The interpreter has read its equations into a problem, and the field picks the method.

use super::parameters;
use super::roots::note_extensions;
use super::solving::digits;
use crate::engine::Error;
use crate::engine::arith::Kind;
use crate::engine::ideal::Ideal;
use crate::engine::poly::field_text;
use crate::engine::system::{System, Wanted};
use crate::engine::zerodim;
use crate::explain;
use crate::interp::{Builtin, Call, Problem, Topic};
use crate::value::{Failure, Outcome, Style, Value, fixing, freedom};
use itertools::Itertools;

pub const TOPIC: Topic = Topic {
    title: "Solving",
    builtins: &[Builtin::new(
        "solve(I, real=false, digits=15, certify=false)",
        "Every solution once, as a record with `point`, `multiplicity` and `real`: the real ones first, then ascending. In place of \
         an ideal may stand equations with divisors, `sqrt` and `abs`, conditions such as `0 < x < 1` and `x != y`, and last the \
         unknowns. Coordinates are exact; `digits` only says how many are shown. Over a finite field, the solutions in that field.",
        "[s.point for s in solve(x^2 = 2, y = 1/x, z = 0, x > 0)] => [(sqrt(2), sqrt(2)/2, 0)]",
        solve,
    )
    .reading_problem()
    .in_quotients()
    .explained(explain::solve)],
};

fn solve(call: &mut Call) -> Outcome<Value> {
    if !call.flag(3)? {
        return solutions(call, call.problem().system.clone());
    }
    // Even whether the solutions are finitely many must not be left to chance.
    let mut system = call.problem().system.clone();
    if let Some(home) = &call.problem().home {
        home.prove_relations(&call.monitor)?;
    }
    system.equations = system.equations.proved(&call.monitor)?;
    call.monitor = call.monitor.proving();
    solutions(call, system)
}

fn solutions(call: &mut Call, system: System) -> Outcome<Value> {
    let wanted = Wanted {
        real_only: call.flag(1)?,
        digits: digits(call, 2)?,
        certify: call.flag(3)?,
    };
    let field = system.unknowns.field();
    let records = match field.kind() {
        Kind::Rationals | Kind::Numbers => complex_solutions(call, &system, wanted)?,
        Kind::Finite | Kind::Fractions if wanted.real_only => {
            let message = format!("real=true has no meaning over {}", field_text(field));
            return Err(Failure::new(message).at(call.span_of(1)));
        }
        Kind::Finite => solutions_in_field(call, &system)?,
        Kind::Fractions => {
            let ideal = finite_ideal(call, &system)?;
            parameters::solutions(call, &ideal, &system, wanted.certify)?
        }
    };
    Ok(Value::styled(Style::Solutions(system.unknowns), records))
}

fn record(point: Value, multiplicity: Option<usize>, real: Value) -> Value {
    let multiplicity = multiplicity.map_or(Value::Nothing, Value::from);
    Value::record([
        ("point", point),
        ("multiplicity", multiplicity),
        ("real", real),
    ])
}

fn complex_solutions(call: &Call, system: &System, wanted: Wanted) -> Outcome<Vec<Value>> {
    let solutions = system
        .solve(wanted, &call.monitor)
        .map_err(|error| explained(call, error))?;
    let records = solutions
        .into_iter()
        .map(|s| record(Value::tuple(s.point), s.multiplicity, s.real.into()));
    Ok(records.collect())
}

/// The ideal of a system that has no inequalities, and must have finitely many solutions.
fn finite_ideal(call: &Call, system: &System) -> Outcome<Ideal> {
    let ideal = system.ideal(&call.monitor)?;
    ideal
        .require_finite(&call.monitor)
        .map_err(|error| explained(call, error))?;
    Ok(ideal)
}

fn solutions_in_field(call: &mut Call, system: &System) -> Outcome<Vec<Value>> {
    let ideal = finite_ideal(call, system)?;
    let found = zerodim::solutions_in_field(&ideal, &call.monitor)?;
    let field = ideal.ring().field();
    note_extensions(call, found.others, "solution", field);
    let records = found.points.iter().map(|s| {
        record(
            Value::point(field, &s.point),
            Some(s.multiplicity),
            false.into(),
        )
    });
    Ok(records.collect())
}

/// The failure, with the ways out if it is that the solutions are infinitely many.
fn explained(call: &Call, error: Error) -> Failure {
    let Error::InfinitelyManySolutions { free } = &error else {
        return error.into();
    };
    let Problem { system, home } = call.problem();
    let is_real = system.is_real() || call.flag(1).unwrap_or(false);
    let mut failure = Failure::new(match is_real {
        true => "there are infinitely many real solutions".into(),
        false => format!(
            "there are infinitely many solutions (dimension {})",
            free.len()
        ),
    });
    failure.label = "solve needs finitely many".into();
    let equations = call.written(0).unwrap_or("...");
    let is_polynomial = !system.is_real() && system.nonzero.is_empty();
    failure = failure.hint(match home {
        _ if !is_polynomial => {
            "components(I) describes the solutions of polynomial equations, in any dimension".into()
        }
        Some(home) if *home == system.unknowns => format!("components({equations}) describes them"),
        _ => format!(
            "to describe them: ring R = {}; components({equations})",
            system.unknowns
        ),
    });
    let names = system.unknowns.names().iter();
    let bound = names.filter(|name| !free.contains(name)).join(", ");
    if !bound.is_empty() && !is_real {
        failure = failure
            .hint(format!("{}, as in solve({equations}, {})", freedom(free), fixing(free)))
            .hint(format!("or name the unknowns, to get them in terms of the others: solve({equations}, [{bound}])"));
    }
    failure.at(call.span_of(0))
}
