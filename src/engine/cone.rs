//! Linear programming over a cone, in exact arithmetic.

use crate::engine::arith::Rational;
use crate::engine::{Monitor, Result};

pub enum Answer {
    /// A point of the cone at which the objective is positive.
    Ray(Vec<Rational>),
    /// Weights w ≥ 0, first for the variables and then for the constraints, with objective + Σ wᵢ·(that form) = 0.
    Bounded(Vec<Rational>),
}

/// A linear form at a point.
pub fn value(form: &[Rational], point: &[Rational]) -> Rational {
    let terms = form.iter().zip(point).map(|(a, b)| a * b);
    terms.fold(Rational::ZERO, |sum, term| &sum + &term)
}

/// The quantities are numbered: first the variables, then the constraints. Each is either free or basic.
struct Tableau {
    /// For each basic quantity, its coefficients on the free ones; then those of the objective.
    rows: Vec<Vec<Rational>>,
    free: Vec<usize>,
    basic: Vec<usize>,
}

impl Tableau {
    fn gains(&self) -> &[Rational] {
        &self.rows[self.basic.len()]
    }

    /// Makes the basic quantity of `row` free in place of that of `column`. Their entry is not zero.
    fn exchange(&mut self, row: usize, column: usize) {
        let scale = self.rows[row][column].inverse().unwrap_or(Rational::ZERO);
        let mut pivot: Vec<Rational> = self.rows[row]
            .iter()
            .map(|entry| -&(entry * &scale))
            .collect();
        pivot[column] = scale;
        for other in &mut self.rows {
            let factor = std::mem::replace(&mut other[column], Rational::ZERO);
            if !factor.is_zero() {
                for (entry, p) in other.iter_mut().zip(&pivot) {
                    *entry = &*entry + &(&factor * p);
                }
            }
        }
        self.rows[row] = pivot;
        std::mem::swap(&mut self.free[column], &mut self.basic[row]);
    }

    fn weights(&self) -> Vec<Rational> {
        let mut weights = vec![Rational::ZERO; self.free.len() + self.basic.len()];
        for (&quantity, gain) in self.free.iter().zip(self.gains()) {
            weights[quantity] = -gain;
        }
        weights
    }

    /// The variables where the free quantity of `column` is 1 and the others are zero.
    fn ray(&self, column: usize) -> Vec<Rational> {
        let mut ray = vec![Rational::ZERO; self.free.len() + self.basic.len()];
        ray[self.free[column]] = Rational::ONE;
        for (&quantity, row) in self.basic.iter().zip(&self.rows) {
            ray[quantity] = row[column].clone();
        }
        ray.truncate(self.free.len());
        ray
    }
}

/// Whether `objective` can be positive where all variables and all `constraints` are at least zero.
///
/// This is the simplex method at the apex, where every step is degenerate; Bland's rule keeps it from cycling.
pub fn maximise(
    objective: &[Rational],
    constraints: &[Vec<Rational>],
    monitor: &Monitor,
) -> Result<Answer> {
    let variables = objective.len();
    let mut tableau = Tableau {
        rows: constraints
            .iter()
            .cloned()
            .chain([objective.to_vec()])
            .collect(),
        free: (0..variables).collect(),
        basic: (variables..variables + constraints.len()).collect(),
    };
    loop {
        monitor.check()?;
        let gaining = (0..variables).filter(|&j| tableau.gains()[j] > Rational::ZERO);
        let Some(column) = gaining.min_by_key(|&j| tableau.free[j]) else {
            return Ok(Answer::Bounded(tableau.weights()));
        };
        let blocking = (0..constraints.len()).filter(|&i| tableau.rows[i][column].is_negative());
        let Some(row) = blocking.min_by_key(|&i| tableau.basic[i]) else {
            return Ok(Answer::Ray(tableau.ray(column)));
        };
        tableau.exchange(row, column);
    }
}
