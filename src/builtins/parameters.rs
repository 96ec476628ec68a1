//! Systems with parameters.

use crate::engine::arith::{AnyField, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::parameters::{self, Branch};
use crate::engine::poly::{OrderSpec, Ring, scalar_text};
use crate::engine::system::System;
use crate::interp::{Builtin, Call, Topic};
use crate::value::{Failure, Flattening, Outcome, Specialisation, Value};
use itertools::Itertools;

pub const TOPIC: Topic = Topic {
    title: "Parameters",
    builtins: &[
        Builtin::new(
            "assumptions(I, order=)",
            "Irreducible polynomials in the parameters. Wherever none vanishes, the basis specialises to \
             the basis of the specialised generators.",
            "ring S = QQ(a, b)[x, y]; assumptions(ideal(a*x + y - 1, x + b*y)) => [a*b - 1]",
            assumptions,
        )
        .taking_equations(),
        Builtin::new(
            "cases(I, order=)",
            "A basis for every value of the parameters, the generic case first. Exactly one record applies: \
             that in which all of `zero` vanish and not all of `nonzero` do.",
            "ring S = QQ(a)[x]; [c.basis for c in cases(ideal(a*x - 1))] => [[a*x - 1], [1]]",
            cases,
        )
        .taking_equations(),
    ],
};

/// Longer assumptions would bury the answer.
const LONGEST_NOTE: usize = 400;

fn elements(field: &AnyField, elements: Vec<Scalar>) -> Value {
    Value::list(
        elements
            .into_iter()
            .map(|element| Value::scalar(field, element)),
    )
}

fn assumptions(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    let assumed = parameters::assumptions(&ideal, &call.order(1)?, &call.monitor)?;
    Ok(elements(ideal.ring().field(), assumed))
}

fn cases(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    let field = ideal.ring().field();
    let cases = parameters::cases(&ideal, &call.order(1)?, &call.monitor)?;
    Ok(Value::list(cases.into_iter().map(|case| {
        Value::record([
            ("zero", elements(field, case.zero)),
            ("nonzero", elements(field, case.nonzero)),
            ("basis", Value::list(case.basis)),
        ])
    })))
}

/// The generic solutions of a system, whose `ideal` is zero-dimensional, and a note of what they assume.
pub fn solutions(
    call: &mut Call,
    ideal: &Ideal,
    system: &System,
    certify: bool,
) -> Outcome<Vec<Value>> {
    let monitor = call.monitor.clone();
    let solutions = match certify {
        true => parameters::generic_solutions(&ideal.proved(&monitor)?, &monitor.proving())?,
        false => parameters::generic_solutions(ideal, &monitor)?,
    };
    let coordinates = solutions.iter().flat_map(|solution| &solution.point);
    let denominators: Vec<Scalar> = coordinates
        .flat_map(Branch::denominators)
        .unique()
        .collect();
    let as_written = parameters::with_inverses(&system.equations, &system.nonzero, &monitor)?;
    note_assumptions(call, &as_written, &denominators)?;
    let mut records = Vec::new();
    for solution in solutions {
        let point = solution
            .point
            .into_iter()
            .map(|c| Value::branch(c, &monitor));
        records.push(Value::record([
            ("point", Value::tuple(point.collect::<Outcome<Vec<_>>>()?)),
            ("multiplicity", solution.multiplicity.into()),
            ("real", Value::Nothing),
        ]));
    }
    Ok(records)
}

fn note_assumptions(call: &mut Call, ideal: &Ideal, denominators: &[Scalar]) -> Outcome<()> {
    let problem = call.problem();
    let unknowns = &problem.system.unknowns;
    let place = match problem.home.as_ref() == Some(unknowns) {
        true => String::new(),
        false => format!(", after ring R = {unknowns}"),
    };
    let condition = |f: &Scalar| scalar_text(unknowns.field(), f) + " != 0";
    let assumed = parameters::quick_assumptions(ideal, denominators, &call.monitor)?;
    let note = match assumed.map(|assumed| assumed.iter().map(condition).join(" and ")) {
        Some(conditions) if conditions.is_empty() => return Ok(()),
        Some(conditions) if conditions.len() <= LONGEST_NOTE => {
            format!("this assumes {conditions}; `cases` covers the other values{place}")
        }
        _ => format!(
            "this assumes that the parameters are generic; `assumptions` says what that excludes{place}"
        ),
    };
    call.interpreter.note(&note);
    Ok(())
}

/// What `subs` gives, if it is parameters that get values.
pub fn specialise(call: &Call) -> Outcome<Option<Value>> {
    let value = call.get(0);
    let ring = value.ring().or(call.interpreter.ring.as_ref());
    let is_variable = |name: &str| ring.is_some_and(|ring| ring.position(name).is_some());
    let is_parameter = |name: &str| {
        let in_ring =
            ring.is_some_and(|ring| ring.field().parameters().iter().any(|own| own == name));
        // What `solve` found without a ring need not depend on all of its parameters.
        in_ring
            || value.has_parameter(name)
            || value.ring().is_none() && !is_variable(name) && !value.has_parameters()
    };
    let mut specialisation = Specialisation {
        parameters: Vec::new(),
        variables: Vec::new(),
        monitor: &call.monitor,
    };
    for (name, (image, span)) in &call.named {
        let name = name.as_str();
        if !image.is_scalar_like() {
            return Err(call.blame(*span, image.mismatch("a number or a polynomial")));
        }
        if is_parameter(name) {
            specialisation.parameters.push((name, image));
        } else if is_variable(name) {
            specialisation.variables.push((name, image));
        } else if value.has_parameters() {
            return Err(Failure::new(format!(
                "{name} is neither a variable nor a parameter of this value"
            ))
            .at(*span));
        } else {
            return Ok(None);
        }
    }
    if specialisation.parameters.is_empty() {
        return Ok(None);
    }
    call.read(0, |value| specialisation.of(value)).map(Some)
}

/// Whether parameters occur in the arguments, and no variable does.
pub fn stand_alone(call: &mut Call) -> Outcome<bool> {
    let mut values: Vec<Value> = call.spread()?.into_iter().map(|(value, _)| value).collect();
    if values.is_empty() {
        values.extend(call.given().map(|value| value.clone()));
    }
    let scalars: Option<Vec<_>> = values.iter().map(Value::as_scalar).collect();
    let has_parameters = |(_, scalar): &(AnyField, Scalar)| matches!(scalar, Scalar::Fraction(_));
    Ok(scalars.is_some_and(|scalars| scalars.iter().any(has_parameters)))
}

/// Runs a builtin on its arguments with the parameters made variables, and makes them parameters
/// again in its result.
pub fn as_variables(call: &mut Call, builtin: fn(&mut Call) -> Outcome<Value>) -> Outcome<Value> {
    let monitor = call.monitor.clone();
    let given = Value::list(call.given().map(|value| value.clone()));
    let ring = match (given.ring(), given.field_of_parameters()) {
        (Some(ring), _) => ring.clone(),
        (None, Some(field)) => Ring::new(field, vec!["@".into()], OrderSpec::GREVLEX)?,
        (None, None) => call.current_ring()?,
    };
    let flattening = Flattening::new(&ring, &monitor)?;
    for value in call.given() {
        *value = flattening.raise(value)?;
    }
    flattening.lower(&builtin(call)?)
}
