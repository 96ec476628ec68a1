//! Matrices as values: over a field, where the engine does the work, or with polynomial or algebraic entries.

use super::{Failure, Outcome, Total, Value, counted};
use crate::engine::Monitor;
use crate::engine::arith::{AnyField, Nat, Rational, Scalar, power};
use crate::engine::matrix::Matrix;
use crate::engine::poly::Ring;
use crate::syntax::tree::Operator;
use std::borrow::Cow;

pub enum MatrixValue {
    Exact(Matrix),
    /// Some entry is no element of a field.
    General(Vec<Vec<Value>>),
}

impl MatrixValue {
    /// Rational entries take on the field of the others.
    pub fn new(rows: Vec<Vec<Value>>) -> Outcome<Self> {
        let width = rows.first().map_or(0, Vec::len);
        if let Some(i) = rows.iter().position(|row| row.len() != width) {
            return Err(Failure::new(format!(
                "row {} has {}, but the first has {width}",
                i + 1,
                counted(rows[i].len(), "entry")
            )));
        }
        let mut field = AnyField::Rationals;
        let mut general = false;
        for entry in rows
            .iter()
            .flatten()
            .filter(|entry| !matches!(entry, Value::Number(_)))
        {
            match entry.as_scalar() {
                Some((own, _)) if own != field && own.takes(&field) => field = own,
                Some(_) => {}
                None if entry.is_scalar_like() => general = true,
                None => return Err(entry.mismatch("a number or a polynomial as an entry")),
            }
        }
        if general {
            return Ok(MatrixValue::General(rows));
        }
        let rows = rows
            .iter()
            .map(|row| row.iter().map(|entry| entry.to_scalar(&field)).collect())
            .collect::<Outcome<_>>()?;
        Ok(MatrixValue::Exact(Matrix::new(&field, width, rows)))
    }

    pub fn height(&self) -> usize {
        match self {
            MatrixValue::Exact(matrix) => matrix.rows.len(),
            MatrixValue::General(rows) => rows.len(),
        }
    }

    pub fn width(&self) -> usize {
        match self {
            MatrixValue::Exact(matrix) => matrix.columns,
            MatrixValue::General(rows) => rows[0].len(),
        }
    }

    pub fn get(&self, i: usize, j: usize) -> Value {
        match self {
            MatrixValue::Exact(matrix) => Value::scalar(&matrix.field, matrix.rows[i][j].clone()),
            MatrixValue::General(rows) => rows[i][j].clone(),
        }
    }

    pub fn row(&self, i: usize) -> Vec<Value> {
        (0..self.width()).map(|j| self.get(i, j)).collect()
    }

    pub fn ring(&self) -> Option<&Ring> {
        if let MatrixValue::General(rows) = self {
            rows.iter().flatten().find_map(Value::ring)
        } else {
            None
        }
    }

    pub fn from_fn(
        height: usize,
        width: usize,
        monitor: &Monitor,
        entry: impl Fn(usize, usize) -> Outcome<Value>,
    ) -> Outcome<Self> {
        monitor.admit(height as f64 * width as f64, "entries", 64.0)?;
        let mut rows = Vec::with_capacity(height);
        for i in 0..height {
            let mut row = Vec::with_capacity(width);
            for j in 0..width {
                monitor.check()?;
                row.push(entry(i, j)?);
            }
            rows.push(row);
        }
        Self::new(rows)
    }

    pub fn exact(&self) -> Outcome<&Matrix> {
        match self {
            MatrixValue::Exact(matrix) => Ok(matrix),
            MatrixValue::General(_) => Err(Failure::new(
                "this needs a matrix whose entries lie in a field of coefficients",
            )
            .hint("make the variables in it parameters, as in ring R = QQ(x, y)[t]")),
        }
    }

    /// The matrix over `field`, which rational entries take on.
    pub fn over(&self, field: &AnyField) -> Outcome<Cow<'_, Matrix>> {
        let matrix = self.exact()?;
        if matrix.field == *field {
            return Ok(Cow::Borrowed(matrix));
        }
        let rows = (0..self.height())
            .map(|i| {
                self.row(i)
                    .iter()
                    .map(|entry| entry.to_scalar(field))
                    .collect()
            })
            .collect::<Outcome<_>>()?;
        Ok(Cow::Owned(Matrix::new(field, matrix.columns, rows)))
    }

    fn shape(&self) -> String {
        format!("{} × {}", self.height(), self.width())
    }

    pub fn require_square(&self) -> Outcome<&Self> {
        if self.height() == self.width() {
            Ok(self)
        } else {
            Err(Failure::new(format!(
                "this needs a square matrix, not a {} one",
                self.shape()
            )))
        }
    }

    pub fn transposed(&self, monitor: &Monitor) -> Outcome<Self> {
        match self {
            MatrixValue::Exact(matrix) => Ok(MatrixValue::Exact(matrix.transposed())),
            MatrixValue::General(_) => {
                Self::from_fn(self.width(), self.height(), monitor, |i, j| {
                    Ok(self.get(j, i))
                })
            }
        }
    }

    fn mul(&self, other: &Self, monitor: &Monitor) -> Outcome<Self> {
        if self.width() != other.height() {
            return Err(Failure::new(format!(
                "cannot multiply a {} matrix by a {} one",
                self.shape(),
                other.shape()
            )));
        }
        if let (MatrixValue::Exact(a), MatrixValue::Exact(b)) = (self, other) {
            let field = a.field.wider(&b.field);
            let height = |m: &Matrix| m.rows.iter().flatten().map(Scalar::bits).max().unwrap_or(0);
            Rational::admit_bits((height(a) + height(b)) as f64)?;
            return Ok(MatrixValue::Exact(
                self.over(field)?.mul(&*other.over(field)?, monitor)?,
            ));
        }
        Self::from_fn(self.height(), other.width(), monitor, |i, j| {
            dot(
                (0..self.width()).map(|k| (self.get(i, k), other.get(k, j))),
                monitor,
            )
        })
    }

    pub fn pow(&self, size: &Nat, negative: bool, monitor: &Monitor) -> Outcome<Value> {
        let inverse = negative.then(|| self.inverse(monitor)).transpose()?;
        let base = inverse.as_ref().unwrap_or(self).require_square()?;
        let field = base
            .exact()
            .map_or(AnyField::Rationals, |matrix| matrix.field.clone());
        let identity = MatrixValue::Exact(Matrix::identity(&field, base.height()));
        Ok(power(identity, base, size, |a, b| a.mul(b, monitor))?.into())
    }
}

pub(super) fn dot(
    pairs: impl Iterator<Item = (Value, Value)>,
    monitor: &Monitor,
) -> Outcome<Value> {
    let mut total = Total::default();
    for (a, b) in pairs {
        monitor.check()?;
        total.add(
            Operator::Add,
            a.apply(Operator::Multiply, &b, monitor)?,
            monitor,
        )?;
    }
    Ok(total.finish().unwrap_or(0usize.into()))
}

/// An operation with a matrix on at least one side; `None` if it has no meaning. A list is a row or a column.
pub fn apply(
    a: &Value,
    operator: Operator,
    b: &Value,
    monitor: &Monitor,
) -> Outcome<Option<Value>> {
    let each = |m: &MatrixValue, entry: &dyn Fn(usize, usize) -> Outcome<Value>| {
        MatrixValue::from_fn(m.height(), m.width(), monitor, entry)
    };
    Ok(Some(match (a, operator, b) {
        (Value::Matrix(a), Operator::Multiply, Value::Matrix(b)) => a.mul(b, monitor)?.into(),
        (Value::Matrix(a), Operator::Add | Operator::Subtract, Value::Matrix(b)) => {
            if a.shape() != b.shape() {
                return Err(Failure::new(format!(
                    "a {} matrix and a {} one cannot be added or subtracted",
                    a.shape(),
                    b.shape()
                )));
            }
            each(a, &|i, j| {
                a.get(i, j).apply(operator, &b.get(i, j), monitor)
            })?
            .into()
        }
        (Value::Matrix(m), Operator::Multiply | Operator::Divide, _) if b.is_scalar_like() => {
            each(m, &|i, j| m.get(i, j).apply(operator, b, monitor))?.into()
        }
        (_, Operator::Multiply, Value::Matrix(m)) if a.is_scalar_like() => {
            each(m, &|i, j| a.apply(operator, &m.get(i, j), monitor))?.into()
        }
        (Value::List(row), Operator::Multiply, Value::Matrix(m)) => {
            let row = MatrixValue::new(vec![row.items.clone()])?;
            Value::list(row.mul(m, monitor)?.row(0))
        }
        (Value::Matrix(m), Operator::Multiply, Value::List(column)) => {
            let column = MatrixValue::new(vec![column.items.clone()])?.transposed(monitor)?;
            let product = m.mul(&column, monitor)?;
            Value::list((0..product.height()).map(|i| product.get(i, 0)))
        }
        (_, Operator::Add | Operator::Subtract, _) if a.is_scalar_like() || b.is_scalar_like() => {
            return Err(
                Failure::new("a matrix and a number cannot be added or subtracted")
                    .hint("write c*identity(n) for the number c"),
            );
        }
        _ => return Ok(None),
    }))
}
