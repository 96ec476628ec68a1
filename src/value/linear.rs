//! Rank, kernel, inverse and determinant, each in the smallest field that holds the entries.

use super::elimination::Echelon;
use super::matrix::dot;
use super::{Failure, MatrixValue, Outcome, Value};
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::matrix::Matrix;
use crate::engine::poly::Ring;
use crate::engine::rational_function::FunctionMatrix;
use crate::engine::{Monitor, fields};
use crate::syntax::tree::Operator;
use std::borrow::Cow;

/// A number field of higher degree takes longer to build than elimination takes without it.
const SMALL_DEGREE: usize = 32;

/// A matrix in the form that it is best computed with.
enum OverField<'a> {
    Constants(Cow<'a, Matrix>),
    Fractions(FunctionMatrix),
    /// Roots for which no field is at hand.
    Roots(&'a [Vec<Value>]),
}

fn singular() -> Failure {
    Failure::new("this matrix has no inverse: its determinant is 0")
}

fn as_values<T: Into<Value>>(rows: Vec<Vec<T>>) -> Vec<Vec<Value>> {
    let row = |row: Vec<T>| row.into_iter().map(Into::into).collect();
    rows.into_iter().map(row).collect()
}

impl MatrixValue {
    /// For algebraic numbers as entries, the matrix over the field that they generate, unless its degree is too high.
    fn over_numbers(&self, highest_degree: usize, monitor: &Monitor) -> Outcome<Option<Matrix>> {
        let MatrixValue::General(rows) = self else {
            return Ok(None);
        };
        let numbers = rows.iter().flatten().map(Value::to_algebraic);
        let Ok(numbers) = numbers.collect::<Outcome<Vec<_>>>() else {
            return Ok(None);
        };
        let generated = fields::generated_by(&numbers, highest_degree, monitor)?;
        Ok(generated.map(|generated| {
            let rows = generated
                .elements
                .chunks(self.width())
                .map(<[Scalar]>::to_vec);
            Matrix::new(&generated.field, self.width(), rows.collect())
        }))
    }

    /// The matrix over a field of coefficients, which is built if the entries are algebraic numbers.
    pub fn over_constants(&self, monitor: &Monitor) -> Outcome<Cow<'_, Matrix>> {
        match self.over_numbers(usize::MAX, monitor)? {
            Some(matrix) => Ok(Cow::Owned(matrix)),
            None => self.exact().map(Cow::Borrowed),
        }
    }

    fn over_field(&self, monitor: &Monitor) -> Outcome<OverField<'_>> {
        let rows = match self {
            MatrixValue::Exact(matrix) => return Ok(OverField::Constants(Cow::Borrowed(matrix))),
            MatrixValue::General(rows) => rows,
        };
        if let Some(matrix) = self.over_numbers(SMALL_DEGREE, monitor)? {
            return Ok(OverField::Constants(Cow::Owned(matrix)));
        }
        let Some(ring) = self.ring() else {
            return Ok(OverField::Roots(rows));
        };
        if ring.relations().is_some() {
            return Err(Failure::new(
                "rank and kernel need a field, and a quotient ring has no fractions",
            )
            .hint("there are det and inverse; convert(M, R) lifts the matrix to the ring R"));
        }
        let fraction = |entry: &Value| Ok(entry.to_fraction(ring)?.into_owned());
        let fractions = rows.iter().map(|row| row.iter().map(fraction).collect());
        let fractions: Vec<_> = fractions.collect::<Outcome<_>>()?;
        Ok(OverField::Fractions(FunctionMatrix::new(
            &fractions, monitor,
        )?))
    }

    /// An element of the field that this matrix was taken over, as a value like its entries.
    fn like_entry(&self, field: &AnyField, element: Scalar, monitor: &Monitor) -> Outcome<Value> {
        match self {
            MatrixValue::Exact(_) => Ok(Value::scalar(field, element)),
            MatrixValue::General(_) => {
                Value::from(Algebraic::from_element(field, &element)?).simplified(monitor)
            }
        }
    }

    fn like_entries(
        &self,
        field: &AnyField,
        rows: Vec<Vec<Scalar>>,
        monitor: &Monitor,
    ) -> Outcome<Vec<Vec<Value>>> {
        let entry = |element| self.like_entry(field, element, monitor);
        rows.into_iter()
            .map(|row| row.into_iter().map(entry).collect())
            .collect()
    }

    pub fn rank(&self, monitor: &Monitor) -> Outcome<usize> {
        match self.over_field(monitor)? {
            OverField::Constants(matrix) => Ok(matrix.rank(monitor)?),
            OverField::Fractions(matrix) => Ok(matrix.rank(monitor)?),
            OverField::Roots(rows) => Ok(Echelon::new(rows.to_vec(), monitor)?.rank()),
        }
    }

    pub fn kernel(&self, monitor: &Monitor) -> Outcome<Vec<Vec<Value>>> {
        match self.over_field(monitor)? {
            OverField::Constants(matrix) => {
                self.like_entries(&matrix.field, matrix.kernel(monitor)?, monitor)
            }
            OverField::Fractions(matrix) => Ok(as_values(matrix.kernel(monitor)?)),
            OverField::Roots(rows) => Echelon::new(rows.to_vec(), monitor)?.kernel(monitor),
        }
    }

    pub fn inverse(&self, monitor: &Monitor) -> Outcome<MatrixValue> {
        self.require_square()?;
        if self.is_in_quotient() {
            return self.inverse_by_adjugate(monitor);
        }
        let rows = match self.over_field(monitor)? {
            OverField::Constants(matrix) => {
                let inverse = matrix.inverse(monitor)?.ok_or_else(singular)?;
                if let MatrixValue::Exact(_) = self {
                    return Ok(MatrixValue::Exact(inverse));
                }
                self.like_entries(&inverse.field, inverse.rows, monitor)?
            }
            OverField::Fractions(matrix) => {
                as_values(matrix.inverse(monitor)?.ok_or_else(singular)?)
            }
            OverField::Roots(rows) => Echelon::inverse(rows, monitor)?.ok_or_else(singular)?,
        };
        MatrixValue::new(rows)
    }

    pub fn determinant(&self, monitor: &Monitor) -> Outcome<Value> {
        let is_fraction = |entry: &Value| matches!(entry, Value::Fraction(_));
        if let MatrixValue::General(rows) = self.require_square()?
            && self.ring().is_some()
            && !rows.iter().flatten().any(is_fraction)
        {
            return determinant_without_division(rows, monitor);
        }
        match self.over_field(monitor)? {
            OverField::Constants(matrix) => {
                self.like_entry(&matrix.field, matrix.determinant(monitor)?, monitor)
            }
            OverField::Fractions(matrix) => Ok(matrix.determinant(monitor)?.into()),
            OverField::Roots(rows) => determinant_without_division(rows, monitor),
        }
    }

    fn is_in_quotient(&self) -> bool {
        self.ring().and_then(Ring::relations).is_some()
    }

    /// Elimination would divide by entries, but only the determinant need be a unit.
    fn inverse_by_adjugate(&self, monitor: &Monitor) -> Outcome<MatrixValue> {
        let determinant = self.determinant(monitor)?;
        if determinant.is_zero(monitor)? {
            return Err(singular());
        }
        let scale = Value::from(1usize).apply(Operator::Divide, &determinant, monitor);
        let scale =
            scale.map_err(|failure| failure.hint("that is the determinant of this matrix"))?;
        let size = self.height();
        MatrixValue::from_fn(size, size, monitor, |i, j| {
            let mut rows: Vec<Vec<Value>> = (0..size).map(|k| self.row(k)).collect();
            rows[j] = (0..size).map(|k| usize::from(k == i).into()).collect();
            determinant_without_division(&rows, monitor)?.apply(Operator::Multiply, &scale, monitor)
        })
    }
}

/// [Bird 2011], which works in every commutative ring.
fn determinant_without_division(rows: &[Vec<Value>], monitor: &Monitor) -> Outcome<Value> {
    let size = rows.len();
    let mut current = rows.to_vec();
    for _ in 1..size {
        let mut below = Value::from(0usize);
        for i in (0..size).rev() {
            let diagonal = std::mem::replace(&mut current[i][i], below.clone());
            below = below.apply(Operator::Subtract, &diagonal, monitor)?;
            let mut product = vec![Value::from(0usize); i];
            let entry = |j: usize| {
                let pairs = (i..size).map(|k| (current[i][k].clone(), rows[k][j].clone()));
                dot(pairs, monitor)
            };
            product.extend((i..size).map(entry).collect::<Outcome<Vec<_>>>()?);
            current[i] = product;
        }
    }
    match size % 2 {
        0 => current[0][0].negated(monitor),
        _ => Ok(current[0][0].clone()),
    }
}
