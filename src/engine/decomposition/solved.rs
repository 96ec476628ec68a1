//! A variable that an equation gives as a fraction in the others.

use super::factors::divided_by_monomial;
use crate::engine::arith::Field;
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::{Monitor, Result};

/// `variable = numerator / denominator`, where it occurs in neither. The denominator is monic.
#[derive(Debug)]
pub struct Solved {
    pub variable: usize,
    pub numerator: Polynomial,
    pub denominator: Polynomial,
}

impl Solved {
    /// From an equation of degree one in `variable`.
    pub fn new(equation: &Polynomial, variable: usize) -> Self {
        debug_assert_eq!(equation.degree_in(variable), 1);
        let field = equation.field();
        let coefficient = equation.coefficient_of_power(variable, 1);
        let scale = field.neg(&field.inv(&coefficient.coefficients()[0]));
        Solved {
            variable,
            numerator: equation.coefficient_of_power(variable, 0).scaled(&scale),
            denominator: coefficient.monic(),
        }
    }

    pub fn equation(&self, monitor: &Monitor) -> Result<Polynomial> {
        let variable = Polynomial::variable(self.numerator.ring(), self.variable);
        Ok(self
            .denominator
            .mul(&variable, monitor)?
            .sub(&self.numerator))
    }

    /// `f` with the fraction put in, times a divisor of a power of the denominator.
    pub fn put_into(&self, f: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
        if self.numerator.is_zero() {
            return Ok(f.coefficient_of_power(self.variable, 0));
        }
        let mut value = f.empty_like();
        let mut scale = Polynomial::one(f.ring());
        let mut above = f.degree_in(self.variable);
        let mut parts = f.by_powers_of(self.variable);
        parts.entry(0).or_insert_with(|| f.empty_like());
        for (&exponent, part) in parts.iter().rev() {
            monitor.check()?;
            if exponent == above {
                value = part.clone();
                continue;
            }
            let gap = u64::from(above - exponent);
            scale = times_power(&scale, &self.denominator, gap, monitor)?;
            value = times_power(&value, &self.numerator, gap, monitor)?;
            value = value.add(&part.mul(&scale, monitor)?);
            above = exponent;
        }
        if value.is_zero() || scale.len() > 1 {
            return Ok(value);
        }
        let needless = monomial::gcd(&value.monomials().gcd(), &scale.monomials()[0]);
        Ok(divided_by_monomial(&value, &needless))
    }

    /// A bound on the number of terms of [`put_into`](Self::put_into).
    pub fn terms_in(&self, f: &Polynomial) -> f64 {
        terms_after(
            f,
            self.variable,
            self.numerator.len(),
            self.denominator.len(),
        )
    }
}

fn times_power(
    f: &Polynomial,
    base: &Polynomial,
    exponent: u64,
    monitor: &Monitor,
) -> Result<Polynomial> {
    match exponent {
        1 => f.mul(base, monitor),
        _ => f.mul(&base.pow(exponent, monitor)?, monitor),
    }
}

/// A bound on the terms of `f` once `variable` is a fraction with so many terms `above` and `below`.
pub fn terms_after(f: &Polynomial, variable: usize, above: usize, below: usize) -> f64 {
    let degree = f.degree_in(variable);
    if degree == 0 || above <= 1 && below == 1 {
        return f.len() as f64;
    }
    let of_power =
        |terms: usize, exponent: u32| monomial::count_up_to(exponent.into(), terms.max(1) - 1);
    let of_term = |m: &[u32]| of_power(above, m[variable]) * of_power(below, degree - m[variable]);
    f.monomials().iter().map(of_term).sum()
}
