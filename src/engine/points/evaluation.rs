//! Polynomials as their values, or their first Taylor coefficients, at some points.

use super::PointSet;
use crate::engine::arith::integer::binomial;
use crate::engine::groebner::{Kernel, Representation};
use crate::engine::linalg::Linear;
use crate::engine::modular::import;
use crate::engine::poly::{Monomials, Order, monomial};
use crate::engine::{Monitor, Result};

/// A vector has one entry for each point and each exponent of degree below the point's multiplicity: that
/// coefficient of the polynomial's expansion around the point. No derivative is taken, so any characteristic will do.
pub struct Evaluation<F: Linear> {
    field: F,
    /// For each variable, that coordinate of each entry's point.
    coordinates: Vec<Vec<F::Elem>>,
    /// For each variable, the pairs of entries whose exponents differ by it.
    shifts: Vec<Vec<Shift>>,
    /// The vector of the polynomial 1.
    one: Vec<F::Elem>,
}

#[derive(Clone)]
struct Shift {
    from: usize,
    to: usize,
}

impl<F: Linear> Evaluation<F> {
    /// Without `multiplicities`, each is 1.
    pub fn new(
        field: &F,
        points: &PointSet,
        multiplicities: Option<&[u32]>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let n = points.ring().variables();
        let conditions = |&m: &u32| {
            binomial(&(u64::from(m) + n as u64 - 1).into(), n)
                .to_f64()
                .value()
        };
        let total: f64 = multiplicities.unwrap_or(&[]).iter().map(conditions).sum();
        monitor.admit(total, "conditions", total * size_of::<F::Elem>() as f64)?;
        let mut evaluation = Evaluation {
            field: field.clone(),
            coordinates: vec![Vec::new(); n],
            shifts: vec![Vec::new(); n],
            one: Vec::new(),
        };
        for (i, point) in points.iter().enumerate() {
            let Some(degree) = multiplicities.map_or(1, |all| all[i]).checked_sub(1) else {
                continue;
            };
            let point = import(field, point)?;
            let first = evaluation.one.len();
            if degree == 0 {
                evaluation.push(field.one(), &point);
                continue;
            }
            let exponents = Monomials::up_to_degree(n, degree, monitor)?;
            let positions = exponents.positions();
            for (entry, m) in exponents.iter().enumerate() {
                evaluation.push(field.integer(monomial::is_one(m).into()), &point);
                for (variable, exponent) in monomial::powers(m) {
                    let below = monomial::with_exponent(m, variable, exponent - 1);
                    evaluation.shifts[variable].push(Shift {
                        from: first + positions[&below[..]] as usize,
                        to: first + entry,
                    });
                }
            }
        }
        Ok(evaluation)
    }

    fn push(&mut self, of_one: F::Elem, point: &[F::Elem]) {
        self.one.push(of_one);
        for (column, coordinate) in self.coordinates.iter_mut().zip(point) {
            column.push(coordinate.clone());
        }
    }

    /// Runs Buchberger–Möller.
    pub fn kernel(&self, order: &Order, monitor: &Monitor) -> Result<Kernel<F>> {
        Kernel::new(&self.field, order, self, self.one.clone(), &[], monitor)
    }
}

impl<F: Linear> Representation<F> for Evaluation<F> {
    fn times(&self, variable: usize, vector: &[F::Elem]) -> Vec<F::Elem> {
        let mut product = vector.to_vec();
        self.field
            .multiply_each(&mut product, &self.coordinates[variable]);
        for &Shift { from, to } in &self.shifts[variable] {
            product[to] = self.field.add(&product[to], &vector[from]);
        }
        product
    }
}
