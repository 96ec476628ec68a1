//! Exact matrices over any field.

use super::arith::{AnyField, Field, Int, Rational, Scalar};
use super::images;
use super::linalg::{Echelon, Linear, ReducedRow};
use super::modular::{self, Image, Job, Pass, export, import, with_field};
use super::univariate::Dense;
use super::{Monitor, Result};

/// With no more entries than this, fractions cannot swell enough to need the modular driver.
const DIRECT_ENTRIES: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    pub field: AnyField,
    pub columns: usize,
    pub rows: Vec<Vec<Scalar>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Question {
    Rank,
    Echelon,
    Determinant,
    Characteristic,
    Minimal,
}

/// How many rational entries swell as much as this one.
fn weight(entry: &Scalar) -> usize {
    match entry {
        Scalar::Rational(_) | Scalar::Coordinates(_) => entry.parts(),
        Scalar::Fraction(_) => DIRECT_ENTRIES,
    }
}

struct MatrixJob<'a>(&'a Matrix, Question);

impl Job for MatrixJob<'_> {
    /// The pivot columns, or a polynomial's length.
    type Shape = Vec<u32>;
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<Vec<u32>, F::Elem>> {
        let size = self.0.columns;
        let ring = Dense::new(field, monitor);
        let rows = self
            .0
            .rows
            .iter()
            .map(|row| import(field, row))
            .collect::<Result<Vec<_>>>()?;
        let map = |vector: &[F::Elem]| {
            field.combination(size, vector.iter().zip(rows.iter().map(Vec::as_slice)))
        };
        let polynomial = match self.1 {
            Question::Rank | Question::Echelon => {
                let mut echelon = Echelon::new(field, size);
                echelon.insert(&rows, monitor)?;
                let reduced = echelon.reduced(monitor)?;
                let free = echelon.free_columns();
                let on_free_columns = |row: &ReducedRow<F::Elem>| {
                    let mut entries = row.columns.iter().zip(&row.values).peekable();
                    let entry = |column| {
                        entries
                            .next_if(|entry| entry.0 == column)
                            .map_or(field.zero(), |e| e.1.clone())
                    };
                    free.iter().map(entry).collect()
                };
                return Ok(Image {
                    shape: reduced.iter().map(|row| row.pivot).collect(),
                    rows: reduced
                        .iter()
                        .filter(|_| self.1 == Question::Echelon)
                        .map(on_free_columns)
                        .collect(),
                });
            }
            Question::Determinant => ring.characteristic_polynomial(size, map)?[..1].to_vec(),
            Question::Characteristic => ring.characteristic_polynomial(size, map)?,
            Question::Minimal => ring.minimal_polynomial(size, map)?,
        };
        Ok(Image {
            shape: vec![polynomial.len() as u32],
            rows: vec![polynomial],
        })
    }
}

impl Matrix {
    pub fn new(field: &AnyField, columns: usize, rows: Vec<Vec<Scalar>>) -> Self {
        Matrix {
            field: field.clone(),
            columns,
            rows,
        }
    }

    pub fn identity(field: &AnyField, size: usize) -> Self {
        Self::new(
            field,
            size,
            (0..size)
                .map(|i| (0..size).map(|j| i64::from(i == j).into()).collect())
                .collect(),
        )
    }

    pub fn transposed(&self) -> Self {
        let column = |j: usize| self.rows.iter().map(|row| row[j].clone()).collect();
        Self::new(
            &self.field,
            self.rows.len(),
            (0..self.columns).map(column).collect(),
        )
    }

    fn ask(&self, question: Question, monitor: &Monitor) -> Result<(Vec<u32>, Vec<Vec<Scalar>>)> {
        let entries: usize = self.rows.iter().flatten().map(weight).sum();
        let run = if entries <= DIRECT_ENTRIES {
            modular::run_directly
        } else {
            images::run
        };
        run(&self.field, &MatrixJob(self, question), monitor)
            .map(|(shape, values)| (shape, values.into_rows()))
    }

    /// `other` has as many rows as this has columns.
    pub fn mul(&self, other: &Matrix, monitor: &Monitor) -> Result<Matrix> {
        monitor.admit(
            self.rows.len() as f64 * other.columns as f64,
            "entries",
            32.0,
        )?;
        let work = self.rows.len() * self.columns * other.columns;
        let rows = if self.field.is_rationals() {
            let integral = |row: &Vec<Scalar>| {
                Rational::over_common_denominator(row.iter().map(Scalar::expect_rational))
            };
            let columns: Vec<(Vec<Int>, Int)> =
                other.transposed().rows.iter().map(integral).collect();
            monitor.map_if_large(work.saturating_mul(64), self.rows.iter().collect(), |row| {
                let (row, scale) = integral(row);
                let dot = |column: &[Int]| super::arith::integer::dot(row.iter().zip(column));
                Ok(columns
                    .iter()
                    .map(|column| Rational::new(&dot(&column.0), &(&scale * &column.1)).into())
                    .collect())
            })?
        } else {
            with_field!(&self.field, |k| {
                let right = other
                    .rows
                    .iter()
                    .map(|row| import(k, row))
                    .collect::<Result<Vec<_>>>()?;
                monitor.map_if_large(work, self.rows.iter().collect(), |row| {
                    Ok(export(
                        k,
                        &k.combination(
                            other.columns,
                            import(k, row)?.iter().zip(right.iter().map(Vec::as_slice)),
                        ),
                    ))
                })?
            })
        };
        Ok(Self::new(&self.field, other.columns, rows))
    }

    pub fn rank(&self, monitor: &Monitor) -> Result<usize> {
        Ok(self.ask(Question::Rank, monitor)?.0.len())
    }

    /// A basis of the vectors v with M·v = 0, one for each column without a pivot, where it is 1.
    pub fn kernel(&self, monitor: &Monitor) -> Result<Vec<Vec<Scalar>>> {
        let (pivots, rows) = self.ask(Question::Echelon, monitor)?;
        monitor.admit(
            (self.columns - pivots.len()) as f64 * self.columns as f64,
            "entries",
            32.0,
        )?;
        let vector = |(position, column): (usize, u32)| {
            let mut vector = self.field.zeros(self.columns);
            vector[column as usize] = Scalar::ONE;
            pivots
                .iter()
                .zip(&rows)
                .for_each(|(&pivot, row)| vector[pivot as usize] = self.field.neg(&row[position]));
            vector
        };
        Ok((0..self.columns as u32)
            .filter(|column| !pivots.contains(column))
            .enumerate()
            .map(vector)
            .collect())
    }

    /// The X with M·X = `right`, if this square matrix is invertible.
    pub fn solve(&self, right: &Matrix, monitor: &Monitor) -> Result<Option<Matrix>> {
        let joined = self
            .rows
            .iter()
            .zip(&right.rows)
            .map(|(a, b)| [&a[..], b].concat())
            .collect();
        let (pivots, rows) = Self::new(&self.field, self.columns + right.columns, joined)
            .ask(Question::Echelon, monitor)?;
        if pivots.len() < self.columns || pivots.iter().any(|&pivot| pivot as usize >= self.columns)
        {
            return Ok(None);
        }
        let mut rows: Vec<_> = pivots.into_iter().zip(rows).collect();
        rows.sort_unstable_by_key(|row| row.0);
        Ok(Some(Self::new(
            &self.field,
            right.columns,
            rows.into_iter().map(|row| row.1).collect(),
        )))
    }

    // The rest is for square matrices.

    pub fn inverse(&self, monitor: &Monitor) -> Result<Option<Matrix>> {
        self.solve(&Self::identity(&self.field, self.columns), monitor)
    }

    pub fn determinant(&self, monitor: &Monitor) -> Result<Scalar> {
        let constant = self
            .ask(Question::Determinant, monitor)?
            .1
            .remove(0)
            .remove(0);
        Ok(if self.columns % 2 == 1 {
            self.field.neg(&constant)
        } else {
            constant
        })
    }

    pub fn characteristic_polynomial(&self, monitor: &Monitor) -> Result<Vec<Scalar>> {
        Ok(self.ask(Question::Characteristic, monitor)?.1.remove(0))
    }

    pub fn minimal_polynomial(&self, monitor: &Monitor) -> Result<Vec<Scalar>> {
        Ok(self.ask(Question::Minimal, monitor)?.1.remove(0))
    }

    /// The value at this matrix of a monic polynomial.
    pub fn put_into(&self, f: &[Scalar], monitor: &Monitor) -> Result<Matrix> {
        let mut value = Self::identity(&self.field, self.columns);
        for coefficient in f.iter().rev().skip(1) {
            value = value.mul(self, monitor)?;
            value
                .rows
                .iter_mut()
                .enumerate()
                .for_each(|(i, row)| row[i] = self.field.add(&row[i], coefficient));
        }
        Ok(value)
    }

    /// The sizes, descending, of the Jordan blocks of each root of `factor`, an irreducible factor of the
    /// characteristic polynomial with the given exponent. They follow from the ranks of the powers of `factor(M)`.
    pub fn jordan_blocks(
        &self,
        factor: &[Scalar],
        exponent: usize,
        monitor: &Monitor,
    ) -> Result<Vec<usize>> {
        if exponent == 1 {
            return Ok(vec![1]);
        }
        let value = self.put_into(factor, monitor)?;
        let mut power = value.clone();
        let mut found = 0;
        let mut sizes = Vec::new();
        loop {
            let nullity = (self.columns - power.rank(monitor)?) / (factor.len() - 1);
            sizes.resize(sizes.len().max(nullity - found), 0);
            sizes[..nullity - found]
                .iter_mut()
                .for_each(|size| *size += 1);
            if nullity >= exponent {
                return Ok(sizes);
            }
            (power, found) = (power.mul(&value, monitor)?, nullity);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::testing;

    fn laplace(field: &AnyField, rows: &[Vec<Scalar>]) -> Scalar {
        let term = |j: usize| {
            let minor: Vec<Vec<Scalar>> = rows[1..]
                .iter()
                .map(|row| [&row[..j], &row[j + 1..]].concat())
                .collect();
            field.mul(&rows[0][j], &laplace(field, &minor))
        };
        if rows.is_empty() {
            Scalar::ONE
        } else {
            (0..rows.len())
                .rev()
                .fold(Scalar::ZERO, |sum, j| field.sub(&term(j), &sum))
        }
    }

    #[test]
    fn determinants_inverses_and_kernels_meet_their_definitions() {
        let mut rng = fastrand::Rng::with_seed(20);
        let monitor = testing::monitor();
        for field in testing::fields() {
            for size in [0, 1, 2, 3, 5, 6, 12] {
                let mut draw = || {
                    (0..size)
                        .map(|_| {
                            if rng.bool() {
                                Scalar::ZERO
                            } else {
                                testing::scalar(&field, &mut rng)
                            }
                        })
                        .collect()
                };
                let m = Matrix::new(&field, size, (0..size).map(|_| draw()).collect());
                let determinant = m.determinant(&monitor).unwrap();
                assert!(size > 6 || determinant == laplace(&field, &m.rows));
                let product = m
                    .inverse(&monitor)
                    .unwrap()
                    .map(|inverse| inverse.mul(&m, &monitor).unwrap());
                assert_eq!(
                    product,
                    (!determinant.is_zero()).then(|| Matrix::identity(&field, size))
                );
                let kernel = m.kernel(&monitor).unwrap();
                assert_eq!(kernel.len() + m.rank(&monitor).unwrap(), size);
                assert!(
                    kernel
                        .iter()
                        .all(|v| m.rows.iter().all(|row| field.dot(row, v).is_zero()))
                );
            }
        }
    }
}
