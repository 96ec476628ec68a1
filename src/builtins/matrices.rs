//! Matrices.

use super::roots::{roots_with_repeats, tagged_roots};
use super::solving::in_variable;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::matrix::Matrix;
use crate::engine::poly::field_text;
use crate::engine::univariate::Dense;
use crate::engine::{Monitor, factor, jordan};
use crate::interp::{Builtin, Call, Topic};
use crate::syntax::tree::Operator;
use crate::value::{Failure, MatrixValue, Outcome, Value};
use std::rc::Rc;

pub const TOPIC: Topic = Topic {
    title: "Matrices",
    builtins: &[
        Builtin::new(
            "matrix(rows, field=)",
            "A matrix. `M[i]` is a row and `M[i, j]` an entry; `M.rows` and `M.columns` count them. Rational entries take on the field of \
             what they meet, or `field`.",
            "matrix([[1, 1], [0, 1]])^5 => matrix([[1, 5], [0, 1]])",
            matrix,
        ),
        Builtin::new(
            "identity(n)",
            "The identity matrix of size n.",
            "identity(2) => matrix([[1, 0], [0, 1]])",
            identity,
        ),
        Builtin::new(
            "transpose(M)",
            "Rows as columns.",
            "transpose(matrix([[1, 2]])) => matrix([[1], [2]])",
            transpose,
        ),
        Builtin::new(
            "rank(M)",
            "The number of independent rows; for polynomial entries, over their fractions.",
            "rank(matrix([[1, 2], [2, 4]])) => 1",
            rank,
        ),
        Builtin::new(
            "det(M)",
            "The determinant. The entries may be polynomials or fractions.",
            "det(matrix([[x, 1], [2, y]])) => x*y - 2",
            determinant,
        ),
        Builtin::new(
            "inverse(M)",
            "The inverse matrix.",
            "inverse(matrix([[2, 1], [1, 1]])) => matrix([[1, -1], [-1, 2]])",
            inverse,
        ),
        Builtin::new(
            "kernel(M)",
            "A basis of the vectors v with `M*v` zero, as a list of lists.",
            "kernel(matrix([[1, 2], [2, 4]])) => [[-2, 1]]",
            kernel,
        ),
        Builtin::new(
            "trace(M)",
            "The sum of the diagonal.",
            "trace(matrix([[1, 2], [3, 4]])) => 5",
            trace,
        ),
        Builtin::new(
            "charpoly(M, var=)",
            "The characteristic polynomial: in the variable `var`, or in a new ring's t.",
            "charpoly(matrix([[0, 1], [1, 1]])) => t^2 - t - 1",
            characteristic_polynomial,
        ),
        Builtin::new(
            "eigenvalues(M)",
            "The eigenvalues with repeats, in `solve`'s order.",
            "eigenvalues(matrix([[0, 1], [1, 1]])) => [1/2 - sqrt(5)/2, 1/2 + sqrt(5)/2]",
            eigenvalues,
        ),
        Builtin::new(
            "jordan(M)",
            "The Jordan form: eigenvalues in `solve`'s order, larger blocks first, ones above the diagonal.",
            "jordan(matrix([[3, 1], [-1, 1]])) => matrix([[2, 1], [0, 2]])",
            jordan,
        ),
        Builtin::new(
            "jordanbasis(M)",
            "An invertible P with `M*P == P*jordan(M)`. Its columns are the Jordan chains, each from its eigenvector on.",
            "jordanbasis(matrix([[3, 1], [-1, 1]])) => matrix([[1, 1], [-1, 0]])",
            jordan_basis,
        ),
    ],
};

fn matrix(call: &mut Call) -> Outcome<Value> {
    let matrix = call.read(0, Value::to_matrix)?;
    match call.optional(1) {
        None => Ok(Value::Matrix(matrix)),
        Some(Value::Field(field)) => Ok(matrix.over(field)?.into_owned().into()),
        Some(_) => call.read(1, |value| Err(value.mismatch("a field"))),
    }
}

fn identity(call: &mut Call) -> Outcome<Value> {
    let size = call.read(0, Value::to_count)?;
    call.monitor.admit((size as f64).powi(2), "entries", 32.0)?;
    Ok(Matrix::identity(&AnyField::Rationals, size).into())
}

fn transpose(call: &mut Call) -> Outcome<Value> {
    let matrix = call.read(0, Value::to_matrix)?;
    Ok(matrix.transposed(&call.monitor)?.into())
}

fn rank(call: &mut Call) -> Outcome<Value> {
    call.read(0, |m| Ok(m.to_matrix()?.rank(&call.monitor)?.into()))
}

fn determinant(call: &mut Call) -> Outcome<Value> {
    call.read(0, |m| m.to_matrix()?.determinant(&call.monitor))
}

fn inverse(call: &mut Call) -> Outcome<Value> {
    call.read(0, |m| Ok(m.to_matrix()?.inverse(&call.monitor)?.into()))
}

fn kernel(call: &mut Call) -> Outcome<Value> {
    let basis = call.read(0, |m| m.to_matrix()?.kernel(&call.monitor))?;
    Ok(Value::list(basis.into_iter().map(Value::list)))
}

fn trace(call: &mut Call) -> Outcome<Value> {
    let matrix = call.read(0, Value::to_matrix)?;
    let mut sum = Value::from(0usize);
    for i in 0..matrix.require_square()?.height() {
        sum = sum.apply(Operator::Add, &matrix.get(i, i), &call.monitor)?;
    }
    Ok(sum)
}

fn characteristic_polynomial(call: &mut Call) -> Outcome<Value> {
    let matrix = call.square_matrix(0)?;
    let coefficients = matrix.characteristic_polynomial(&call.monitor)?;
    in_variable(call, 1, &matrix.field, &coefficients)
}

fn eigenvalues(call: &mut Call) -> Outcome<Value> {
    let matrix = call.square_matrix(0)?;
    let coefficients = matrix.characteristic_polynomial(&call.monitor)?;
    roots_with_repeats(
        call,
        &matrix.field,
        &coefficients,
        Algebraic::DEFAULT_DIGITS,
    )
}

/// A row of a Jordan form.
struct JordanRow {
    eigenvalue: Value,
    block_goes_on: bool,
}

/// The eigenvalues in order, each with what `describe` makes of its minimal polynomial and its
/// multiplicity. They must all lie in the matrix's field or be algebraic numbers.
fn described_eigenvalues<T>(
    matrix: &Matrix,
    monitor: &Monitor,
    describe: impl Fn(&[Scalar], usize) -> Outcome<T>,
) -> Outcome<Vec<(Value, Rc<T>)>> {
    let field = &matrix.field;
    let characteristic = matrix.characteristic_polynomial(monitor)?;
    let factors = factor::in_one_variable(field, &characteristic, monitor)?;
    let ring = Dense::new(field, monitor);
    if factors
        .iter()
        .any(|(factor, _)| ring.derivative(factor).is_empty())
    {
        return Err(Failure::new("some eigenvalues take p-th roots of the parameters, which a Jordan form cannot hold here")
            .hint("write a parameter as a p-th power, as in subs(M, t=t^2) for p = 2"));
    }
    let numbered: Vec<_> = factors
        .iter()
        .map(|(factor, _)| factor.clone())
        .zip(0..)
        .collect();
    let roots = tagged_roots::<usize>(field, &numbered, Algebraic::DEFAULT_DIGITS, monitor)?;
    if roots.len() < factors.iter().map(|(factor, _)| factor.len() - 1).sum() {
        let field_name = field_text(field);
        let failure = Failure::new(format!(
            "some eigenvalues lie outside {field_name}, so there is no Jordan form over it"
        ));
        return Err(match field.is_finite() {
            true => failure.hint("matrix(M, field=GF(q)) moves the matrix to a larger field"),
            false => failure,
        });
    }
    let mut descriptions = Vec::new();
    for (factor, exponent) in &factors {
        descriptions.push(Rc::new(describe(factor, *exponent)?));
    }
    let described = |(root, i): (Value, usize)| (root, descriptions[i].clone());
    Ok(roots.into_iter().map(described).collect())
}

fn jordan(call: &mut Call) -> Outcome<Value> {
    let matrix = call.square_matrix(0)?;
    let monitor = &call.monitor;
    let blocks = |factor: &[Scalar], exponent| Ok(matrix.jordan_blocks(factor, exponent, monitor)?);
    let mut rows = Vec::new();
    for (eigenvalue, sizes) in described_eigenvalues(&matrix, monitor, blocks)? {
        for &size in sizes.iter() {
            rows.extend((1..=size).map(|row| JordanRow {
                eigenvalue: eigenvalue.clone(),
                block_goes_on: row < size,
            }));
        }
    }
    let entry = |i: usize, j: usize| {
        if i == j {
            return Ok(rows[i].eigenvalue.clone());
        }
        Ok(usize::from(j == i + 1 && rows[i].block_goes_on).into())
    };
    Ok(MatrixValue::from_fn(matrix.columns, matrix.columns, monitor, entry)?.into())
}

fn jordan_basis(call: &mut Call) -> Outcome<Value> {
    let matrix = call.square_matrix(0)?;
    let monitor = &call.monitor;
    let field = &matrix.field;
    let chains =
        |factor: &[Scalar], exponent| Ok(jordan::chains(&matrix, factor, exponent, monitor)?);
    let described = described_eigenvalues(&matrix, monitor, chains)?;
    let mut columns = Vec::new();
    for (eigenvalue, chains) in &described {
        columns.extend(chains.iter().flatten().map(|vector| (eigenvalue, vector)));
    }
    let entry = |i: usize, j: usize| {
        let (eigenvalue, vector) = columns[j];
        Ok(match &vector[i][..] {
            [] => Value::scalar(field, Scalar::ZERO),
            [constant] => Value::scalar(field, constant.clone()),
            polynomial if let Value::Branch(_) = eigenvalue => {
                let mut value = Value::scalar(field, Scalar::ZERO);
                for coefficient in polynomial.iter().rev() {
                    let coefficient = Value::scalar(field, coefficient.clone());
                    value = value.apply(Operator::Multiply, eigenvalue, monitor)?;
                    value = value.apply(Operator::Add, &coefficient, monitor)?;
                }
                value
            }
            polynomial => {
                let value = eigenvalue.to_algebraic()?.put_into(field, polynomial)?;
                value.simplified(monitor)?.into()
            }
        })
    };
    Ok(MatrixValue::from_fn(matrix.columns, matrix.columns, monitor, entry)?.into())
}
