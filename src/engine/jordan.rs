//! Jordan chains for all roots θ of an irreducible polynomial q at once, as polynomials in θ.
//!
//! The vectors that a power of q(M) annihilates fall into cyclic spaces. If v generates one, with
//! the minimal polynomial qᵏ, then qᵏ(x)/(x − θ)ˢ at M takes v to vector s of a chain of length k.

use super::arith::{AnyField, Field, Scalar};
use super::linalg::{Echelon, Linear};
use super::matrix::Matrix;
use super::univariate::Dense;
use super::{Monitor, Result};

/// Its entries are polynomials in θ of a lower degree than q.
pub type Vector = Vec<Vec<Scalar>>;

/// A chain for each Jordan block of θ, longest first. M − θ takes each vector to the one before it,
/// and the first to zero. `factor` is q, with its `exponent` in the characteristic polynomial.
pub fn chains(
    matrix: &Matrix,
    factor: &[Scalar],
    exponent: usize,
    monitor: &Monitor,
) -> Result<Vec<Vec<Vector>>> {
    let ring = Dense::new(&matrix.field, monitor);
    let chain = |cycle: &Cycle| cycle.chain(&ring, factor);
    cycles(matrix, factor, exponent, monitor)?
        .iter()
        .map(chain)
        .collect()
}

/// The basis v, M·v, M²·v, … of a cyclic space.
struct Cycle(Vec<Vec<Scalar>>);

/// `count` vectors: `start`, and each next one the matrix times the last.
fn iterates(
    matrix: &Matrix,
    start: &[Scalar],
    count: usize,
    monitor: &Monitor,
) -> Result<Vec<Vec<Scalar>>> {
    let mut vectors = vec![start.to_vec()];
    while vectors.len() < count {
        monitor.check()?;
        let last = &vectors[vectors.len() - 1];
        vectors.push(
            matrix
                .rows
                .iter()
                .map(|row| matrix.field.dot(row, last))
                .collect(),
        );
    }
    Ok(vectors)
}

/// Cyclic spaces are independent if the parts of them that q(M) annihilates are. So they are
/// chosen greedily, largest first.
fn cycles(
    matrix: &Matrix,
    factor: &[Scalar],
    exponent: usize,
    monitor: &Monitor,
) -> Result<Vec<Cycle>> {
    let degree = factor.len() - 1;
    let value = matrix.put_into(factor, monitor)?;
    let mut power = value.clone();
    let mut kernels = vec![power.kernel(monitor)?];
    while kernels[kernels.len() - 1].len() < degree * exponent {
        power = power.mul(&value, monitor)?;
        kernels.push(power.kernel(monitor)?);
    }
    let mut annihilated = Echelon::new(&matrix.field, matrix.columns);
    let mut cycles = Vec::new();
    let mut missing = exponent;
    for (length, kernel) in (1..kernels.len() + 1).zip(&kernels).rev() {
        for candidate in kernel {
            if missing < length {
                break;
            }
            let lowest = &iterates(&value, candidate, length, monitor)?[length - 1];
            let part = iterates(matrix, lowest, degree, monitor)?;
            if annihilated.insert(&part, monitor)?[0] {
                cycles.push(Cycle(iterates(
                    matrix,
                    candidate,
                    degree * length,
                    monitor,
                )?));
                missing -= length;
            }
        }
    }
    Ok(cycles)
}

impl Cycle {
    fn chain(&self, ring: &Dense<AnyField>, factor: &[Scalar]) -> Result<Vec<Vector>> {
        let Cycle(basis) = self;
        let length = basis.len() / (factor.len() - 1);
        let modulus = ring.modulo(factor)?;
        // A polynomial in x whose coefficients are polynomials in θ.
        let minimal = ring.product(&vec![factor.to_vec(); length])?;
        let mut quotient: Vec<Vec<Scalar>> =
            minimal.into_iter().map(|c| ring.trimmed(vec![c])).collect();
        let mut chain = Vec::new();
        for _ in 0..length {
            // Horner's scheme divides by x − θ.
            quotient.remove(0);
            for i in (1..quotient.len()).rev() {
                quotient[i - 1] =
                    ring.add(&quotient[i - 1], &modulus.mul(&quotient[i], &ring.x())?);
            }
            let mut vector = vec![ring.field.zeros(factor.len()); basis[0].len()];
            for (coefficient, power) in quotient.iter().zip(basis) {
                ring.monitor.check()?;
                for (entry, scale) in vector.iter_mut().zip(power) {
                    ring.field.add_multiple(entry, scale, coefficient);
                }
            }
            chain.push(
                vector
                    .into_iter()
                    .map(|entry| ring.trimmed(entry))
                    .collect(),
            );
        }
        Ok(chain)
    }
}
