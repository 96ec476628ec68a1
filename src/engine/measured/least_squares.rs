//! Least squares in floating point, by Gram–Schmidt with every vector orthogonalised twice.

use super::chebyshev::add_multiple;

/// The QR decomposition of some columns.
#[derive(Default)]
pub struct LeastSquares {
    orthonormal: Vec<Vec<f64>>,
    /// Each column as a combination of the orthonormal vectors up to its own.
    triangle: Vec<Vec<f64>>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

impl LeastSquares {
    /// Takes the vector's projection out of it, and returns that on the orthonormal vectors.
    fn project(&self, vector: &mut [f64]) -> Vec<f64> {
        let mut parts = vec![0.0; self.orthonormal.len()];
        for _ in 0..2 {
            for (part, direction) in parts.iter_mut().zip(&self.orthonormal) {
                let length = dot(vector, direction);
                add_multiple(vector, -length, direction);
                *part += length;
            }
        }
        parts
    }

    pub fn push(&mut self, mut column: Vec<f64>) {
        let mut parts = self.project(&mut column);
        let length = norm(&column);
        parts.push(length);
        self.orthonormal
            .push(column.iter().map(|entry| entry / length).collect());
        self.triangle.push(parts);
    }

    /// The combination of the columns that is nearest to `target`.
    pub fn solve(&self, mut target: Vec<f64>) -> Vec<f64> {
        let mut parts = self.project(&mut target);
        for (k, column) in self.triangle.iter().enumerate().rev() {
            let weight = parts[k] / column[k];
            add_multiple(&mut parts[..k], -weight, column);
            parts[k] = weight;
        }
        parts
    }
}
