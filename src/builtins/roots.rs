//! The roots of a polynomial in one variable, over each kind of field.

use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Kind, Scalar};
use crate::engine::parameters::{self, Branch};
use crate::engine::poly::field_text;
use crate::engine::{Monitor, univariate, zerodim};
use crate::interp::Call;
use crate::value::{Failure, Outcome, Value, counted};

/// The roots of coprime polynomials without repeated factors, each with its polynomial's tag: in a
/// finite field those that lie in it, and otherwise all.
pub fn tagged_roots<T: Clone>(
    field: &AnyField,
    parts: &[(Vec<Scalar>, T)],
    digits: usize,
    monitor: &Monitor,
) -> Outcome<Vec<(Value, T)>> {
    match field.kind() {
        Kind::Finite => {
            let mut roots = tagged(parts, |part| {
                Ok(univariate::roots_in_field(field, part, monitor)?)
            })?;
            roots.sort_by(|(a, _), (b, _)| a.cmp(b));
            Ok(roots
                .into_iter()
                .map(|(root, tag)| (Value::scalar(field, root), tag))
                .collect())
        }
        Kind::Rationals | Kind::Numbers => {
            let mut roots = tagged(parts, |part| {
                Ok(zerodim::roots_over(field, part, digits, monitor)?)
            })?;
            for (root, _) in &mut roots {
                root.digits = digits;
            }
            let sorted = Algebraic::sorted(roots, |(root, _)| root, monitor)?;
            Ok(sorted
                .into_iter()
                .map(|(root, tag)| (root.into(), tag))
                .collect())
        }
        Kind::Fractions => tagged(parts, |part| {
            let coefficients = part
                .iter()
                .map(|c| Branch::constant(field, c.clone(), monitor));
            branches(
                field,
                &coefficients.collect::<Result<Vec<_>, _>>()?,
                monitor,
            )
        }),
    }
}

fn tagged<R, T: Clone>(
    parts: &[(Vec<Scalar>, T)],
    roots: impl Fn(&[Scalar]) -> Outcome<Vec<R>>,
) -> Outcome<Vec<(R, T)>> {
    let mut all = Vec::new();
    for (part, tag) in parts {
        all.extend(roots(part)?.into_iter().map(|root| (root, tag.clone())));
    }
    Ok(all)
}

fn branches(field: &AnyField, coefficients: &[Branch], monitor: &Monitor) -> Outcome<Vec<Value>> {
    let roots = parameters::roots(field, coefficients, monitor)?;
    roots
        .into_iter()
        .map(|root| Value::branch(root, monitor))
        .collect()
}

/// For a polynomial that is not zero.
pub fn roots_with_repeats(
    call: &mut Call,
    field: &AnyField,
    f: &[Scalar],
    digits: usize,
) -> Outcome<Value> {
    let parts = match field.kind() {
        Kind::Rationals | Kind::Finite => univariate::squarefree(field, f, &call.monitor)?,
        // The roots over these fields come with their repeats.
        Kind::Numbers | Kind::Fractions => vec![(f.to_vec(), 1)],
    };
    let mut roots = Vec::new();
    for (root, multiplicity) in tagged_roots(field, &parts, digits, &call.monitor)? {
        roots.extend(vec![root; multiplicity]);
    }
    note_extensions(call, f.len() - 1 - roots.len(), "root", field);
    Ok(Value::list(roots))
}

/// For coefficients of any kind, from the constant up.
pub fn roots_of_list(call: &mut Call, mut coefficients: &[Value], digits: usize) -> Outcome<Value> {
    let monitor = &call.monitor.clone();
    while let [lower @ .., last] = coefficients
        && last.is_zero(monitor)?
    {
        coefficients = lower;
    }
    if coefficients.is_empty() {
        return Err(Failure::new("every number is a root of 0"));
    }
    if let Some(field) = coefficients.iter().find_map(Value::field_with_parameters) {
        let coefficients = coefficients.iter().map(|c| c.to_branch(&field, monitor));
        return Ok(Value::list(branches(
            &field,
            &coefficients.collect::<Outcome<Vec<_>>>()?,
            monitor,
        )?));
    }
    let fields = coefficients.iter().filter_map(|c| Some(c.as_scalar()?.0));
    let field = fields.fold(AnyField::Rationals, |a, b| a.wider(&b).clone());
    if let Ok(elements) = coefficients
        .iter()
        .map(|c| c.to_scalar(&field))
        .collect::<Outcome<Vec<_>>>()
    {
        return roots_with_repeats(call, &field, &elements, digits);
    }
    let numbers = coefficients
        .iter()
        .map(Value::to_algebraic)
        .collect::<Outcome<Vec<_>>>()?;
    Ok(Value::list(zerodim::roots_of_numbers(
        &numbers, digits, monitor,
    )?))
}

pub fn note_extensions(call: &mut Call, count: usize, noun: &str, field: &AnyField) {
    if count > 0 {
        let more = counted(count, &format!("more {noun}"));
        call.interpreter
            .note(&format!("extensions of {} have {more}", field_text(field)));
    }
}
