//! Moving elements between their stored form and the field that computes.

use super::Image;
use crate::engine::arith::{Field, Scalar};
use crate::engine::{Error, Result};

/// Rows of elements of any field, kept compact for a word-size prime.
#[derive(Clone, Debug, PartialEq)]
pub enum Rows {
    Small(Vec<Vec<i32>>),
    Any(Vec<Vec<Scalar>>),
}

impl Rows {
    pub fn row(&self, row: usize) -> Vec<Scalar> {
        match self {
            Rows::Small(rows) => rows[row].iter().map(|&n| i64::from(n).into()).collect(),
            Rows::Any(rows) => rows[row].clone(),
        }
    }

    pub fn into_rows(self) -> Vec<Vec<Scalar>> {
        match self {
            Rows::Small(ref rows) => (0..rows.len()).map(|row| self.row(row)).collect(),
            Rows::Any(rows) => rows,
        }
    }

    pub fn import<F: Field>(&self, field: &F) -> Result<Vec<Vec<F::Elem>>> {
        let small = |row: &Vec<i32>| row.iter().map(|&n| field.integer(n.into())).collect();
        match self {
            Rows::Small(rows) => Ok(rows.iter().map(small).collect()),
            Rows::Any(rows) => rows.iter().map(|row| import(field, row)).collect(),
        }
    }
}

impl<S, E> Image<S, E> {
    pub fn exported<F: Field<Elem = E>>(self, field: &F) -> Image<S, Scalar> {
        Image {
            rows: self
                .rows
                .into_iter()
                .map(|row| export(field, &row))
                .collect(),
            shape: self.shape,
        }
    }
}

/// The images of `values` in `field`, which is unlucky if a denominator vanishes there.
pub fn import<F: Field>(field: &F, values: &[Scalar]) -> Result<Vec<F::Elem>> {
    values
        .iter()
        .map(|value| field.import(value).ok_or(Error::UnluckyPrime))
        .collect()
}

pub fn export<F: Field>(field: &F, values: &[F::Elem]) -> Vec<Scalar> {
    values.iter().map(|value| field.export(value)).collect()
}
