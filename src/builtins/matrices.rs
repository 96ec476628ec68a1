//! Matrices.

use super::solving::{in_variable, roots_with_repeats, tagged_roots};
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::AnyField;
use crate::engine::matrix::Matrix;
use crate::engine::poly::field_text;
use crate::engine::univariate;
use crate::interp::{Builtin, Call, Topic};
use crate::syntax::tree::Operator;
use crate::value::{Failure, MatrixValue, Outcome, Value};

pub const TOPIC: Topic = Topic {
    title: "Matrices",
    builtins: &[
        Builtin::new(
            "matrix(rows, field=)",
            "A matrix. `M[i]` is a row and `M[i, j]` an entry; `M.rows` and `M.columns` count them. Rational entries take on the field of \
             what they meet, or `field`.",
            "matrix([[1, 1], [0, 1]])^5 => matrix([[1, 5], [0, 1]])",
            |call| match (call.read(0, Value::to_matrix)?, call.optional(1)) {
                (matrix, None) => Ok(Value::Matrix(matrix)),
                (matrix, Some(Value::Field(field))) => Ok(matrix.over(field)?.into_owned().into()),
                _ => call.read(1, |value| Err(value.mismatch("a field"))),
            },
        ),
        Builtin::new(
            "identity(n)",
            "The identity matrix of size n.",
            "identity(2) => matrix([[1, 0], [0, 1]])",
            |call| {
                let size = call.read(0, Value::to_count)?;
                call.monitor.admit((size as f64).powi(2), "entries", 32.0)?;
                Ok(Matrix::identity(&AnyField::Rationals, size).into())
            },
        ),
        Builtin::new(
            "transpose(M)",
            "Rows as columns.",
            "transpose(matrix([[1, 2]])) => matrix([[1], [2]])",
            |call| {
                Ok(call
                    .read(0, Value::to_matrix)?
                    .transposed(&call.monitor)?
                    .into())
            },
        ),
        Builtin::new(
            "rank(M)",
            "The number of independent rows.",
            "rank(matrix([[1, 2], [2, 4]])) => 1",
            |call| {
                call.read(0, |m| {
                    Ok(m.to_matrix()?.exact()?.rank(&call.monitor)?.into())
                })
            },
        ),
        Builtin::new(
            "det(M)",
            "The determinant. The entries may be polynomials.",
            "det(matrix([[x, 1], [2, y]])) => x*y - 2",
            |call| call.read(0, |m| m.to_matrix()?.determinant(&call.monitor)),
        ),
        Builtin::new(
            "inverse(M)",
            "The inverse matrix.",
            "inverse(matrix([[2, 1], [1, 1]])) => matrix([[1, -1], [-1, 2]])",
            |call| call.read(0, |m| Ok(m.to_matrix()?.inverse(&call.monitor)?.into())),
        ),
        Builtin::new(
            "kernel(M)",
            "A basis of the vectors v with `M*v` zero, as a list of lists.",
            "kernel(matrix([[1, 2], [2, 4]])) => [[-2, 1]]",
            |call| {
                let matrix = call.read(0, Value::to_matrix)?;
                let matrix = matrix.exact()?;
                Ok(Value::list(matrix.kernel(&call.monitor)?.into_iter().map(
                    |vector| {
                        Value::list(vector.into_iter().map(|c| Value::scalar(&matrix.field, c)))
                    },
                )))
            },
        ),
        Builtin::new(
            "trace(M)",
            "The sum of the diagonal.",
            "trace(matrix([[1, 2], [3, 4]])) => 5",
            |call| {
                let matrix = call.read(0, Value::to_matrix)?;
                (0..matrix.require_square()?.height()).try_fold(0usize.into(), |sum: Value, i| {
                    sum.apply(Operator::Add, &matrix.get(i, i), &call.monitor)
                })
            },
        ),
        Builtin::new(
            "charpoly(M, var=)",
            "The characteristic polynomial: in the variable `var`, or in a new ring's t.",
            "charpoly(matrix([[0, 1], [1, 1]])) => t^2 - t - 1",
            |call| {
                let matrix = call.square_matrix(0)?;
                in_variable(
                    call,
                    1,
                    &matrix.field,
                    &matrix.characteristic_polynomial(&call.monitor)?,
                )
            },
        ),
        Builtin::new(
            "eigenvalues(M)",
            "The eigenvalues with repeats, in `solve`'s order.",
            "eigenvalues(matrix([[0, 1], [1, 1]])) => [1/2 - sqrt(5)/2, 1/2 + sqrt(5)/2]",
            |call| {
                let matrix = call.square_matrix(0)?;
                roots_with_repeats(
                    call,
                    &matrix.field,
                    &matrix.characteristic_polynomial(&call.monitor)?,
                    Algebraic::DEFAULT_DIGITS,
                )
            },
        ),
        Builtin::new(
            "jordan(M)",
            "The Jordan form: eigenvalues in `solve`'s order, larger blocks first, ones above the diagonal.",
            "jordan(matrix([[3, 1], [-1, 1]])) => matrix([[2, 1], [0, 2]])",
            jordan,
        ),
    ],
};

fn jordan(call: &mut Call) -> Outcome<Value> {
    let matrix = call.square_matrix(0)?;
    let monitor = &call.monitor;
    let factors = univariate::factor(
        &matrix.field,
        &matrix.characteristic_polynomial(monitor)?,
        monitor,
    )?;
    let blocks = factors
        .into_iter()
        .map(|(f, exponent)| {
            matrix
                .jordan_blocks(&f, exponent, monitor)
                .map(|sizes| (f, sizes))
        })
        .collect::<Result<Vec<_>, _>>()?;
    // For each row, its eigenvalue and whether its block goes on.
    let mut diagonal: Vec<(Value, bool)> = Vec::new();
    for (eigenvalue, sizes) in
        tagged_roots(&matrix.field, &blocks, Algebraic::DEFAULT_DIGITS, monitor)?
    {
        diagonal.extend(
            sizes
                .iter()
                .flat_map(|&size| (1..=size).map(move |row| row < size))
                .map(|goes_on| (eigenvalue.clone(), goes_on)),
        );
    }
    if diagonal.len() < matrix.columns {
        return Err(Failure::new(format!(
            "some eigenvalues lie outside {}, so there is no Jordan form over it",
            field_text(&matrix.field)
        ))
        .hint("matrix(M, field=GF(q)) moves the matrix to a larger field"));
    }
    let entry = |i: usize, j: usize| {
        Ok(if i == j {
            diagonal[i].0.clone()
        } else {
            usize::from(j == i + 1 && diagonal[i].1).into()
        })
    };
    Ok(MatrixValue::from_fn(matrix.columns, matrix.columns, monitor, entry)?.into())
}
