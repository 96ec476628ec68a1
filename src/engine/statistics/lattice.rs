//! The integer vectors that a matrix takes to zero.

use crate::engine::arith::integer::{self, Int, Nat, UnsignedAbs};
use crate::engine::arith::{Rational, Scalar};
use crate::engine::matrix::Matrix;
use crate::engine::{Monitor, Result};
use itertools::Itertools;
use std::cmp::Reverse;

/// A lattice whose coordinates are permuted so that its basis is triangular on the first ones.
pub struct Lattice {
    /// Vector i is zero before coordinate i and positive there, where the earlier vectors are not positive.
    pub basis: Vec<Vec<Int>>,
    /// The original position of each coordinate.
    pub places: Vec<usize>,
}

impl Lattice {
    pub fn kernel(rows: &[Vec<Int>], columns: usize, monitor: &Monitor) -> Result<Self> {
        // The first coordinates span a lattice whose index comes from the other columns, so the short ones go last.
        let length = |&j: &usize| Reverse(rows.iter().map(|row| row[j].sqr()).sum::<Nat>());
        let longest_first = (0..columns).sorted_by_cached_key(length).collect_vec();
        // Each column is followed by a unit vector, which records the combinations that make it zero.
        let with_unit = |j: usize| {
            let column = rows.iter().map(|row| row[longest_first[j]].clone());
            column
                .chain((0..columns).map(|i| u8::from(i == j).into()))
                .collect()
        };
        let mut stacked: Vec<Vec<Int>> = (0..columns).map(with_unit).collect();
        let pivots = hermite(&mut stacked, monitor)?;
        let rank = pivots.partition_point(|&pivot| pivot < rows.len());
        let pivots = pivots[rank..]
            .iter()
            .map(|pivot| pivot - rows.len())
            .collect_vec();
        let others = (0..columns).filter(|j| !pivots.contains(j));
        let order = pivots.iter().copied().chain(others).collect_vec();
        let permuted =
            |row: &Vec<Int>| order.iter().map(|&j| row[rows.len() + j].clone()).collect();
        let basis: Vec<Vec<Int>> = stacked[rank..].iter().map(permuted).collect();
        debug_assert!(
            (0..basis.len())
                .all(|i| basis[i][i] > Int::ZERO && basis[i][..i].iter().all(Int::is_zero))
        );
        Ok(Lattice {
            basis,
            places: order.iter().map(|&j| longest_first[j]).collect(),
        })
    }

    /// A coordinate as a linear form in the first ones, which determine a vector of the lattice.
    pub fn form(&self, coordinate: usize) -> Vec<Rational> {
        let mut form = vec![Rational::ZERO; self.basis.len()];
        for (i, row) in self.basis.iter().enumerate().rev() {
            let mut rest = Rational::from(&row[coordinate]);
            for k in (i + 1..form.len()).filter(|&k| !row[k].is_zero()) {
                rest = &rest - &(&form[k] * &Rational::from(&row[k]));
            }
            form[i] = &rest * &Rational::new(&Int::ONE, &row[i]);
        }
        form
    }

    /// The basis with each vector shortened by multiples of the others for as long as that helps. As further moves,
    /// these spare a completion from finding short vectors by one subtraction at a time.
    pub fn shortened(&self) -> Vec<Vec<Int>> {
        let dot = |a: &[Int], b: &[Int]| integer::dot(a.iter().zip(b));
        let mut basis = self.basis.clone();
        let mut changed = basis.iter().flatten().any(|entry| integer::bits(entry) > 2);
        while std::mem::take(&mut changed) {
            let pairs = itertools::iproduct!(0..basis.len(), 0..basis.len());
            for (i, j) in pairs.filter(|(i, j)| i != j) {
                let product = dot(&basis[i], &basis[j]);
                let length = dot(&basis[j], &basis[j]);
                if (&product * 2u8).unsigned_abs() > (&length).unsigned_abs() {
                    let factor = (&product - integer::centred(&product, &length)) / &length;
                    basis[i] = basis[i]
                        .iter()
                        .zip(&basis[j])
                        .map(|(a, b)| a - b * &factor)
                        .collect();
                    changed = true;
                }
            }
        }
        basis
    }
}

/// Whether the rows of `vectors` are a basis of the integer kernel. Both matrices hold integers.
pub fn is_kernel_basis(vectors: &Matrix, matrix: &Matrix, monitor: &Monitor) -> Result<bool> {
    if vectors.columns != matrix.columns {
        return Ok(false);
    }
    let integers = |row: &Vec<Scalar>| {
        row.iter()
            .map(|entry| entry.expect_rational().numerator())
            .collect()
    };
    let rows = matrix.rows.iter().map(integers).collect_vec();
    let basis = Lattice::kernel(&rows, matrix.columns, monitor)?.basis;
    let scalars = |row: &Vec<Int>| {
        row.iter()
            .map(|entry| Rational::from(entry).into())
            .collect()
    };
    let basis = Matrix::new(
        &matrix.field,
        matrix.columns,
        basis.iter().map(scalars).collect(),
    );
    // A sublattice of the same rank is the whole if its cells have the same volume.
    let volume = |basis: &Matrix| {
        basis
            .mul(&basis.transposed(), monitor)?
            .determinant(monitor)
    };
    let images = matrix.mul(&vectors.transposed(), monitor)?;
    Ok(images.rows.iter().flatten().all(Scalar::is_zero)
        && vectors.rows.len() == basis.rows.len()
        && volume(vectors)? == volume(&basis)?)
}

/// Brings independent rows to Hermite's form, with nothing positive above a pivot, and returns the pivots.
fn hermite(rows: &mut [Vec<Int>], monitor: &Monitor) -> Result<Vec<usize>> {
    let mut pivots = Vec::new();
    for column in 0..rows.first().map_or(0, Vec::len) {
        let top = pivots.len();
        loop {
            monitor.check()?;
            let nonzero = (top..rows.len()).filter(|&i| !rows[i][column].is_zero());
            let Some(smallest) = nonzero.min_by_key(|&i| (&rows[i][column]).unsigned_abs()) else {
                break;
            };
            rows.swap(top, smallest);
            let sign = rows[top][column].signum();
            let pivot = rows[top].iter().map(|entry| entry * &sign).collect_vec();
            for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
                let rounded_up = &row[column] + integer::modulo(&-&row[column], &pivot[column]);
                let factor = rounded_up / &pivot[column];
                for (entry, p) in row.iter_mut().zip(&pivot) {
                    *entry -= p * &factor;
                }
            }
            rows[top] = pivot;
            if rows[top + 1..].iter().all(|row| row[column].is_zero()) {
                pivots.push(column);
                break;
            }
        }
    }
    Ok(pivots)
}
