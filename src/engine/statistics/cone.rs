//! Linear programming over a cone, in exact arithmetic.

use crate::engine::arith::Rational;
use crate::engine::{Monitor, Result};

pub enum Answer {
    /// A point of the cone at which the objective is positive.
    Ray(Vec<Rational>),
    /// Weights w ≥ 0, first for the variables and then for the constraints, with objective + Σ wᵢ·(that form) = 0.
    Bounded(Vec<Rational>),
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
    // Each row writes a basic quantity in the free ones; the last row is the objective.
    let mut rows: Vec<Vec<Rational>> = constraints
        .iter()
        .cloned()
        .chain([objective.to_vec()])
        .collect();
    let (mut free, mut basic): (Vec<usize>, Vec<usize>) = (
        (0..variables).collect(),
        (variables..variables + constraints.len()).collect(),
    );
    loop {
        monitor.check()?;
        let gains = &rows[constraints.len()];
        let Some(column) = (0..variables)
            .filter(|&j| gains[j] > Rational::ZERO)
            .min_by_key(|&j| free[j])
        else {
            let mut weights = vec![Rational::ZERO; variables + constraints.len()];
            free.iter()
                .zip(gains)
                .for_each(|(&quantity, gain)| weights[quantity] = -gain);
            return Ok(Answer::Bounded(weights));
        };
        let Some(row) = (0..basic.len())
            .filter(|&i| rows[i][column].is_negative())
            .min_by_key(|&i| basic[i])
        else {
            let mut ray = vec![Rational::ZERO; variables + constraints.len()];
            ray[free[column]] = Rational::ONE;
            basic
                .iter()
                .zip(&rows)
                .for_each(|(&quantity, row)| ray[quantity] = row[column].clone());
            ray.truncate(variables);
            return Ok(Answer::Ray(ray));
        };
        let scale = rows[row][column].inverse().unwrap_or(Rational::ZERO);
        let mut pivot: Vec<Rational> = rows[row].iter().map(|entry| -&(entry * &scale)).collect();
        pivot[column] = scale;
        for other in &mut rows {
            let factor = std::mem::replace(&mut other[column], Rational::ZERO);
            if !factor.is_zero() {
                other
                    .iter_mut()
                    .zip(&pivot)
                    .for_each(|(entry, p)| *entry = &*entry + &(&factor * p));
            }
        }
        rows[row] = pivot;
        std::mem::swap(&mut free[column], &mut basic[row]);
    }
}
