//! Products of Chebyshev polynomials on the box around the points.
//!
//! For a set of monomials that is closed under division, the products with those exponents span
//! the same space, and their values are far better conditioned.

use crate::engine::arith::{Rational, Scalar};
use crate::engine::points::PointSet;
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::{Monitor, Result};
use itertools::Itertools;

/// A function's values at the points, and for each variable its derivative there.
#[derive(Clone)]
pub struct Samples {
    pub values: Vec<f64>,
    pub derivatives: Vec<Vec<f64>>,
}

impl Samples {
    pub fn add_multiple(&mut self, factor: f64, other: &Samples) {
        add_multiple(&mut self.values, factor, &other.values);
        for (own, other) in self.derivatives.iter_mut().zip(&other.derivatives) {
            add_multiple(own, factor, other);
        }
    }
}

pub fn add_multiple(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut()
        .zip(other)
        .for_each(|(sum, other)| *sum += factor * other);
}

/// One Chebyshev polynomial in one variable.
struct Factor {
    values: Vec<f64>,
    /// Per tolerance.
    slopes: Vec<f64>,
}

pub struct Chebyshev {
    /// For each variable, the polynomials by degree as far as they were needed; at least two.
    axes: Vec<Vec<Factor>>,
    /// For each variable, the one of degree 1, which maps the box's side to [−1, 1].
    lines: Vec<Polynomial>,
}

impl Chebyshev {
    /// Derivatives are measured per `tolerance`, which keeps them in the range of a float.
    pub fn new(points: &PointSet, tolerance: &Rational) -> Self {
        let ring = points.ring();
        let mut lines = Vec::new();
        let axis = |variable: usize| {
            let coordinates = points.iter().map(|point| point[variable].expect_rational());
            let (low, high) = coordinates
                .clone()
                .minmax()
                .into_option()
                .expect("there are points");
            let width = (high - low).max(tolerance.clone());
            let scale = &Rational::from(2) * &width.inverse().expect("the tolerance is positive");
            let centre = &(low + high) * &Rational::new(&1.into(), &2.into());
            let line: [Scalar; 2] = [(-&(&centre * &scale)).into(), scale.clone().into()];
            lines.push(Polynomial::from_univariate(ring, variable, &line));
            let constant = Factor {
                values: vec![1.0; points.len()],
                slopes: vec![0.0; points.len()],
            };
            let linear = Factor {
                values: coordinates
                    .map(|x| (&(x - &centre) * &scale).to_f64())
                    .collect(),
                slopes: vec![(&scale * tolerance).to_f64(); points.len()],
            };
            vec![constant, linear]
        };
        let axes = (0..ring.variables()).map(axis).collect();
        Chebyshev { axes, lines }
    }

    fn extend(&mut self, variable: usize, degree: u32) {
        let axis = &mut self.axes[variable];
        while axis.len() <= degree as usize {
            let [linear, before, last] = [1, axis.len() - 2, axis.len() - 1].map(|k| &axis[k]);
            let value = |i: usize| 2.0 * linear.values[i] * last.values[i] - before.values[i];
            let slope = |i: usize| {
                2.0 * (linear.slopes[i] * last.values[i] + linear.values[i] * last.slopes[i])
                    - before.slopes[i]
            };
            let next = Factor {
                values: (0..linear.values.len()).map(value).collect(),
                slopes: (0..linear.values.len()).map(slope).collect(),
            };
            axis.push(next);
        }
    }

    pub fn samples(&mut self, m: &[u32]) -> Samples {
        let count = self.axes[0][0].values.len();
        let mut product = Samples {
            values: vec![1.0; count],
            derivatives: vec![vec![0.0; count]; m.len()],
        };
        let multiply =
            |own: &mut [f64], other: &[f64]| own.iter_mut().zip(other).for_each(|(a, b)| *a *= b);
        for (variable, degree) in monomial::powers(m) {
            self.extend(variable, degree);
            let factor = &self.axes[variable][degree as usize];
            for derivative in &mut product.derivatives[..variable] {
                multiply(derivative, &factor.values);
            }
            product.derivatives[variable].clone_from(&product.values);
            multiply(&mut product.derivatives[variable], &factor.slopes);
            multiply(&mut product.values, &factor.values);
        }
        product
    }

    /// The sum of the products with these exponents, each times its coefficient.
    pub fn combination<'a>(
        &self,
        terms: impl Iterator<Item = (&'a [u32], Scalar)>,
        monitor: &Monitor,
    ) -> Result<Polynomial> {
        let ring = self.lines[0].ring();
        let first_two = |line: &Polynomial| vec![Polynomial::one(ring), line.clone()];
        let mut axes = self.lines.iter().map(first_two).collect_vec();
        let mut sum = Polynomial::zero(ring);
        for (m, coefficient) in terms {
            let mut product = Polynomial::constant(ring, coefficient);
            for (variable, degree) in monomial::powers(m) {
                let axis = &mut axes[variable];
                for k in axis.len()..=degree as usize {
                    let twice = axis[1].mul(&axis[k - 1], monitor)?.scaled(&2.into());
                    axis.push(twice.sub(&axis[k - 2]));
                }
                product = product.mul(&axis[degree as usize], monitor)?;
            }
            sum = sum.add(&product);
        }
        Ok(sum)
    }
}
