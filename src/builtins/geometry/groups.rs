//! Finite groups of matrices and their invariants.

use crate::engine::geometry::{self, Group};
use crate::engine::matrix::Matrix;
use crate::interp::Call;
use crate::value::{Failure, Outcome, Value, counted};

/// The group of the matrices, or the one matrix, in argument `i`.
fn group(call: &Call, i: usize) -> Outcome<Group> {
    let ring = call.ring()?;
    let generator = |value: &Value| {
        let matrix = value.to_matrix()?;
        if matrix.require_square()?.height() != ring.variables() {
            let size = matrix.height();
            let variables = counted(ring.variables(), "variable");
            return Err(Failure::new(format!(
                "a {size} × {size} matrix cannot act on the {variables} of {ring}"
            )));
        }
        let row = |i: usize| {
            matrix
                .row(i)
                .iter()
                .map(|entry| entry.to_scalar(ring.field()))
                .collect()
        };
        let rows = (0..matrix.height()).map(row).collect::<Outcome<_>>()?;
        Ok(Matrix::new(ring.field(), ring.variables(), rows))
    };
    call.read(i, |value| {
        let generators = match value {
            Value::Matrix(_) => vec![generator(value)?],
            _ => value
                .items()?
                .iter()
                .map(generator)
                .collect::<Outcome<_>>()?,
        };
        Ok(Group::new(&ring, &generators, &call.monitor)?)
    })
}

pub fn invariants(call: &mut Call) -> Outcome<Value> {
    Ok(Value::list(geometry::invariants(
        &group(call, 0)?,
        &call.monitor,
    )?))
}

pub fn reynolds(call: &mut Call) -> Outcome<Value> {
    let f = call.polynomial(0)?;
    Ok(geometry::reynolds(&f, &group(call, 1)?, &call.monitor)?.into())
}

pub fn elements(call: &mut Call) -> Outcome<Value> {
    Ok(Value::list(group(call, 0)?.elements(&call.monitor)?))
}
