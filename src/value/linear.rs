//! Rank, kernel, inverse and determinant, each in the smallest field that holds the entries.

use super::matrix::dot;
use super::{Failure, MatrixValue, Outcome, Value};
use crate::engine::Monitor;
use crate::engine::matrix::Matrix;
use crate::engine::poly::Ring;
use crate::engine::rational_function::FunctionMatrix;
use crate::syntax::tree::Operator;

/// A matrix in the form that the engine computes with.
enum OverField<'a> {
    Constants(&'a Matrix),
    Fractions(FunctionMatrix),
}

fn singular() -> Failure {
    Failure::new("this matrix has no inverse: its determinant is 0")
}

fn as_values<T: Into<Value>>(rows: Vec<Vec<T>>) -> Vec<Vec<Value>> {
    let row = |row: Vec<T>| row.into_iter().map(Into::into).collect();
    rows.into_iter().map(row).collect()
}

impl MatrixValue {
    fn over_field(&self, monitor: &Monitor) -> Outcome<OverField<'_>> {
        let (MatrixValue::General(rows), Some(ring)) = (self, self.ring()) else {
            return self.exact().map(OverField::Constants);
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

    pub fn rank(&self, monitor: &Monitor) -> Outcome<usize> {
        match self.over_field(monitor)? {
            OverField::Constants(matrix) => Ok(matrix.rank(monitor)?),
            OverField::Fractions(matrix) => Ok(matrix.rank(monitor)?),
        }
    }

    pub fn kernel(&self, monitor: &Monitor) -> Outcome<Vec<Vec<Value>>> {
        match self.over_field(monitor)? {
            OverField::Constants(matrix) => {
                let vector = |v: Vec<_>| {
                    v.into_iter()
                        .map(|c| Value::scalar(&matrix.field, c))
                        .collect()
                };
                Ok(matrix.kernel(monitor)?.into_iter().map(vector).collect())
            }
            OverField::Fractions(matrix) => Ok(as_values(matrix.kernel(monitor)?)),
        }
    }

    pub fn inverse(&self, monitor: &Monitor) -> Outcome<MatrixValue> {
        self.require_square()?;
        if self.is_in_quotient() {
            return self.inverse_by_adjugate(monitor);
        }
        match self.over_field(monitor)? {
            OverField::Constants(matrix) => matrix
                .inverse(monitor)?
                .map(MatrixValue::Exact)
                .ok_or_else(singular),
            OverField::Fractions(matrix) => {
                let inverse = matrix.inverse(monitor)?.ok_or_else(singular)?;
                MatrixValue::new(as_values(inverse))
            }
        }
    }

    pub fn determinant(&self, monitor: &Monitor) -> Outcome<Value> {
        let is_fraction = |entry: &Value| matches!(entry, Value::Fraction(_));
        if let MatrixValue::General(rows) = self.require_square()?
            && !rows.iter().flatten().any(is_fraction)
        {
            return determinant_without_division(rows, monitor);
        }
        match self.over_field(monitor)? {
            OverField::Constants(matrix) => {
                Ok(Value::scalar(&matrix.field, matrix.determinant(monitor)?))
            }
            OverField::Fractions(matrix) => Ok(matrix.determinant(monitor)?.into()),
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
            for j in i..size {
                let pairs = (i..size).map(|k| (current[i][k].clone(), rows[k][j].clone()));
                product.push(dot(pairs, monitor)?);
            }
            current[i] = product;
        }
    }
    match size % 2 {
        0 => current[0][0].negated(monitor),
        _ => Ok(current[0][0].clone()),
    }
}
