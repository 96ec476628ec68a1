//! Eigenvectors, also for eigenvalues outside the matrix's field.

use crate::builtins::roots::tagged_roots;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::geometry::{self, Eigenvector};
use crate::engine::poly::field_text;
use crate::engine::{Monitor, factor};
use crate::interp::Call;
use crate::syntax::tree::Operator;
use crate::value::{Comparer, Outcome, Value, counted};

pub fn eigenvectors(call: &mut Call) -> Outcome<Value> {
    let matrix = call.square_matrix(0)?;
    let monitor = &call.monitor;
    let field = &matrix.field;
    let characteristic = matrix.characteristic_polynomial(monitor)?;
    let factors = factor::in_one_variable(field, &characteristic, monitor)?;
    let numbered: Vec<_> = factors
        .iter()
        .map(|(factor, _)| factor.clone())
        .zip(0usize..)
        .collect();
    let roots = tagged_roots(field, &numbered, Algebraic::DEFAULT_DIGITS, monitor)?;
    let mut spaces = Vec::new();
    for (i, (factor, _)) in factors.iter().enumerate() {
        spaces.push(match roots.iter().any(|&(_, own)| own == i) {
            true => geometry::eigenspace(&matrix, factor, &characteristic, monitor)?,
            false => Vec::new(),
        });
    }
    let comparer = Comparer {
        monitor,
        ring: None,
    };
    let mut records = Vec::new();
    let mut missing = matrix.columns;
    let mut roots = roots.into_iter().peekable();
    while let Some((value, i)) = roots.next() {
        let (_, exponent) = factors[i];
        let mut multiplicity = exponent;
        // Over an imperfect field, even an irreducible factor can have repeated roots.
        while !field.is_perfect()
            && let Some((next, own)) = roots.peek()
            && own == &i
            && comparer.equal(next, &value)?
        {
            roots.next();
            multiplicity += exponent;
        }
        let vectors = spaces[i]
            .iter()
            .map(|vector| at_root(vector, field, &value, monitor));
        let vectors = Value::list(vectors.collect::<Outcome<Vec<_>>>()?);
        records.push(Value::record([
            ("value", value),
            ("multiplicity", multiplicity.into()),
            ("vectors", vectors),
        ]));
        missing -= multiplicity;
    }
    if missing > 0 {
        let more = counted(missing, "more eigenvalue");
        call.interpreter
            .note(&format!("extensions of {} have {more}", field_text(field)));
    }
    Ok(Value::list(records))
}

fn at_root(
    vector: &Eigenvector,
    field: &AnyField,
    root: &Value,
    monitor: &Monitor,
) -> Outcome<Value> {
    let mut values = Vec::new();
    if vector.entries.iter().all(|entry| entry.len() <= 1) {
        let inverse = field.inv(&vector.entries[vector.unit][0]);
        for entry in &vector.entries {
            let constant = entry.first().unwrap_or(&Scalar::ZERO);
            values.push(Value::scalar(field, field.mul(constant, &inverse)));
        }
        return Ok(Value::list(values));
    }
    let value_of = |entry: &[Scalar]| {
        entry
            .iter()
            .rev()
            .try_fold(Value::from(0usize), |sum, coefficient| {
                let product = sum.apply(Operator::Multiply, root, monitor)?;
                product.apply(
                    Operator::Add,
                    &Value::scalar(field, coefficient.clone()),
                    monitor,
                )
            })
    };
    let unit = value_of(&vector.entries[vector.unit])?;
    let inverse = Value::from(1usize).apply(Operator::Divide, &unit, monitor)?;
    for (i, entry) in vector.entries.iter().enumerate() {
        values.push(match i == vector.unit {
            true => Value::from(1usize),
            false => value_of(entry)?
                .apply(Operator::Multiply, &inverse, monitor)?
                .simplified(monitor)?,
        });
    }
    Ok(Value::list(values))
}
