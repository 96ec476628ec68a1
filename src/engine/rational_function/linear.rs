//! Linear algebra over the fractions of a polynomial ring.
//!
//! Each row is multiplied by its denominators, and elimination then stays among polynomials: every
//! entry is a minor, so the division in each step is exact [Bareiss 1968].

use super::{RationalFunction, cancel};
use crate::engine::arith::{Field, Scalar};
use crate::engine::factor::quotient;
use crate::engine::matrix::Matrix;
use crate::engine::poly::{Polynomial, Ring};
use crate::engine::{Monitor, Result};

/// A matrix of fractions, with at least one entry.
pub struct FunctionMatrix {
    /// The rows, each times its entry of `scales`.
    rows: Vec<Vec<Polynomial>>,
    scales: Vec<Polynomial>,
}

#[derive(Clone, Copy, PartialEq)]
enum Clear {
    BelowPivots,
    AboveAndBelow,
}

struct Eliminated {
    rows: Vec<Vec<Polynomial>>,
    /// The column of the pivot in each of the first rows.
    pivots: Vec<usize>,
    /// The minor on the pivots' rows and columns. After clearing above them, each pivot is this.
    minor: Polynomial,
    swaps: usize,
}

/// Pivots are sought in the first `width` columns.
fn eliminate(
    mut rows: Vec<Vec<Polynomial>>,
    width: usize,
    clear: Clear,
    monitor: &Monitor,
) -> Result<Eliminated> {
    let mut minor = Polynomial::one(rows[0][0].ring());
    let mut pivots = Vec::new();
    let mut swaps = 0;
    for column in 0..width {
        monitor.report(|| format!("eliminating column {} of {width}", column + 1));
        let rank = pivots.len();
        let candidates = (rank..rows.len()).filter(|&i| !rows[i][column].is_zero());
        let Some(shortest) = candidates.min_by_key(|&i| rows[i][column].len()) else {
            continue;
        };
        rows.swap(rank, shortest);
        swaps += usize::from(rank != shortest);
        let pivot_row = rows[rank].clone();
        let pivot = &pivot_row[column];
        for (i, row) in rows.iter_mut().enumerate() {
            if i == rank || i < rank && clear == Clear::BelowPivots {
                continue;
            }
            let multiplier = row[column].clone();
            for (entry, above) in row.iter_mut().zip(&pivot_row) {
                monitor.check()?;
                let scaled = entry.mul(pivot, monitor)?;
                let crossed = scaled.sub(&above.mul(&multiplier, monitor)?);
                *entry = quotient(&crossed, &minor, monitor)?;
            }
        }
        minor = pivot.clone();
        pivots.push(column);
    }
    Ok(Eliminated {
        rows,
        pivots,
        minor,
        swaps,
    })
}

impl FunctionMatrix {
    pub fn new(fractions: &[Vec<RationalFunction>], monitor: &Monitor) -> Result<Self> {
        let mut rows = Vec::new();
        let mut scales = Vec::new();
        for row in fractions {
            let mut scale = Polynomial::one(row[0].ring());
            for entry in row {
                let missing = cancel(&scale, entry.denominator(), monitor)?.second;
                scale = scale.mul(&missing, monitor)?;
            }
            let cleared = |entry: &RationalFunction| {
                quotient(&scale, entry.denominator(), monitor)?.mul(entry.numerator(), monitor)
            };
            rows.push(row.iter().map(cleared).collect::<Result<_>>()?);
            scales.push(scale);
        }
        Ok(FunctionMatrix { rows, scales })
    }

    fn ring(&self) -> &Ring {
        self.scales[0].ring()
    }

    fn width(&self) -> usize {
        self.rows[0].len()
    }

    /// The rank at a random point, which is never above the true one.
    fn rank_somewhere(&self, monitor: &Monitor) -> Result<usize> {
        /// Beyond this degree, the values at a point are no shorter than the polynomials.
        const STEEP_DEGREE: u64 = 1 << 10;
        if self
            .rows
            .iter()
            .flatten()
            .any(|f| f.degree() > Some(STEEP_DEGREE))
        {
            return Ok(0);
        }
        let field = self.ring().field();
        let mut rng = monitor.rng();
        let point: Vec<Scalar> = self
            .ring()
            .names()
            .iter()
            .map(|_| field.random(&mut rng))
            .collect();
        let values =
            |row: &Vec<Polynomial>| row.iter().map(|f| f.evaluate(&point, monitor)).collect();
        let rows = self.rows.iter().map(values).collect::<Result<_>>()?;
        Matrix::new(field, self.width(), rows).rank(monitor)
    }

    pub fn rank(&self, monitor: &Monitor) -> Result<usize> {
        let full = self.rows.len().min(self.width());
        if self.rank_somewhere(monitor)? == full {
            return Ok(full);
        }
        let echelon = eliminate(self.rows.clone(), self.width(), Clear::BelowPivots, monitor)?;
        Ok(echelon.pivots.len())
    }

    /// For a square matrix.
    pub fn determinant(&self, monitor: &Monitor) -> Result<RationalFunction> {
        let echelon = eliminate(self.rows.clone(), self.width(), Clear::BelowPivots, monitor)?;
        if echelon.pivots.len() < self.width() {
            return Ok(Polynomial::zero(self.ring()).into());
        }
        let mut determinant = RationalFunction::from(echelon.minor);
        for scale in &self.scales {
            determinant = determinant.div(&scale.clone().into(), monitor)?;
        }
        Ok(if echelon.swaps % 2 == 1 {
            determinant.neg()
        } else {
            determinant
        })
    }

    /// One vector for each column without a pivot, which is 1 there and 0 at the other such columns.
    pub fn kernel(&self, monitor: &Monitor) -> Result<Vec<Vec<RationalFunction>>> {
        if self.rank_somewhere(monitor)? == self.width() {
            return Ok(Vec::new());
        }
        let echelon = eliminate(
            self.rows.clone(),
            self.width(),
            Clear::AboveAndBelow,
            monitor,
        )?;
        let mut basis = Vec::new();
        for free in (0..self.width()).filter(|column| !echelon.pivots.contains(column)) {
            let mut vector = vec![Polynomial::zero(self.ring()).into(); self.width()];
            vector[free] = Polynomial::one(self.ring()).into();
            for (row, &pivot) in echelon.rows.iter().zip(&echelon.pivots) {
                vector[pivot] = RationalFunction::new(&row[free].neg(), &echelon.minor, monitor)?;
            }
            basis.push(vector);
        }
        Ok(basis)
    }

    /// For a square matrix; `None` if it is singular.
    pub fn inverse(&self, monitor: &Monitor) -> Result<Option<Vec<Vec<RationalFunction>>>> {
        let size = self.width();
        let mut augmented = self.rows.clone();
        for (i, row) in augmented.iter_mut().enumerate() {
            row.resize(2 * size, Polynomial::zero(self.ring()));
            row[size + i] = self.scales[i].clone();
        }
        let echelon = eliminate(augmented, size, Clear::AboveAndBelow, monitor)?;
        if echelon.pivots.len() < size {
            return Ok(None);
        }
        let divided = |f: &Polynomial| RationalFunction::new(f, &echelon.minor, monitor);
        let right_half = |row: &Vec<Polynomial>| row[size..].iter().map(divided).collect();
        echelon
            .rows
            .iter()
            .map(right_half)
            .collect::<Result<_>>()
            .map(Some)
    }
}
