//! Eigenvectors for all roots θ of an irreducible polynomial q at once, as polynomials in θ.
//!
//! The kernel of q(M) is a vector space over K(θ), in which θ acts as M. Applying q(x)/(x − θ) at M
//! to a basis of it gives a basis of the eigenvectors, and none of that needs arithmetic in K(θ).

use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::linalg::Linear;
use crate::engine::matrix::Matrix;
use crate::engine::univariate::Dense;
use crate::engine::{Error, Monitor, Result};

/// Polynomials in θ of a lower degree than q, lowest coefficient first.
type Entries = Vec<Vec<Scalar>>;

/// The entries over the one at `unit`, which is the last that is not zero. The division is left
/// undone, as an inverse in K(θ) can have far longer coefficients.
pub struct Eigenvector {
    pub entries: Entries,
    pub unit: usize,
}

fn times(matrix: &Matrix, vector: &[Scalar], monitor: &Monitor) -> Result<Vec<Scalar>> {
    monitor.check()?;
    Ok(matrix
        .rows
        .iter()
        .map(|row| matrix.field.dot(row, vector))
        .collect())
}

/// `f(M)` times a vector.
fn apply(
    f: &[Scalar],
    matrix: &Matrix,
    vector: &[Scalar],
    monitor: &Monitor,
) -> Result<Vec<Scalar>> {
    let mut value = matrix.field.zeros(vector.len());
    for coefficient in f.iter().rev() {
        value = times(matrix, &value, monitor)?;
        matrix.field.add_multiple(&mut value, coefficient, vector);
    }
    Ok(value)
}

/// Vectors that span the kernel of `factor(M)` over K(θ).
fn spanning_vectors(
    matrix: &Matrix,
    factor: &[Scalar],
    characteristic: &[Scalar],
    monitor: &Monitor,
) -> Result<Vec<Vec<Scalar>>> {
    let dense = Dense::new(&matrix.field, monitor);
    let units = Matrix::identity(&matrix.field, matrix.columns);
    let cofactor = dense.div(characteristic, factor)?;
    if factor.len() > 2 && !dense.rem(&cofactor, factor)?.is_empty() {
        // The kernel has dimension one, and is the image of the other factors.
        for unit in &units.rows {
            let image = apply(&cofactor, matrix, unit, monitor)?;
            if !image.iter().all(Scalar::is_zero) {
                return Ok(vec![image]);
            }
        }
    }
    matrix.put_into(factor, monitor)?.kernel(monitor)
}

/// `q(x)/(x − θ)` at M, applied to `vector`: the coefficient of θʲ is Σ qᵢ₊ⱼ₊₁·Mⁱ times it.
fn project(
    matrix: &Matrix,
    factor: &[Scalar],
    vector: &[Scalar],
    dense: &Dense<AnyField>,
) -> Result<Entries> {
    let mut parts = vec![vector.to_vec()];
    for coefficient in factor[1..factor.len() - 1].iter().rev() {
        let mut next = times(matrix, &parts[parts.len() - 1], dense.monitor)?;
        matrix.field.add_multiple(&mut next, coefficient, vector);
        parts.push(next);
    }
    let entry = |i: usize| dense.trimmed(parts.iter().rev().map(|part| part[i].clone()).collect());
    Ok((0..vector.len()).map(entry).collect())
}

/// The basis that a kernel is given: each vector is zero where another has its last nonzero entry.
/// `factor` is a monic irreducible factor of the `characteristic` polynomial.
pub fn eigenspace(
    matrix: &Matrix,
    factor: &[Scalar],
    characteristic: &[Scalar],
    monitor: &Monitor,
) -> Result<Vec<Eigenvector>> {
    let dense = Dense::new(&matrix.field, monitor);
    let spanning = spanning_vectors(matrix, factor, characteristic, monitor)?;
    let dimension = spanning.len().div_ceil(factor.len() - 1);
    let modulus = dense.modulo(factor)?;
    // Makes `entries` zero at the unit of `pivot`.
    let clear = |entries: &mut Entries, pivot: &Eigenvector| {
        if entries[pivot.unit].is_empty() {
            return Ok(());
        }
        let inverse = dense.inverse_modulo(&pivot.entries[pivot.unit], factor)?;
        let ratio = modulus.mul(&entries[pivot.unit], &inverse.ok_or(Error::DivisionByZero)?)?;
        for (entry, other) in entries.iter_mut().zip(&pivot.entries) {
            *entry = dense.sub(entry, &modulus.mul(other, &ratio)?);
        }
        Ok::<(), Error>(())
    };
    let mut basis: Vec<Eigenvector> = Vec::new();
    for vector in &spanning {
        if basis.len() == dimension {
            break;
        }
        let mut entries = project(matrix, factor, vector, &dense)?;
        basis
            .iter()
            .try_for_each(|pivot| clear(&mut entries, pivot))?;
        let Some(unit) = entries.iter().rposition(|entry| !entry.is_empty()) else {
            continue;
        };
        let new = Eigenvector { entries, unit };
        basis
            .iter_mut()
            .try_for_each(|old| clear(&mut old.entries, &new))?;
        basis.push(new);
    }
    basis.sort_by_key(|vector| vector.unit);
    Ok(basis)
}
