//! Conditions on the sign of a polynomial.

use super::Point;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::Rational;
use crate::engine::poly::Polynomial;
use crate::engine::{Monitor, Result};
use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Positive,
    NotNegative,
    NotZero,
}

/// The polynomial of an inequality has real coefficients.
#[derive(Clone, Debug)]
pub struct Condition {
    pub polynomial: Polynomial,
    pub relation: Relation,
}

impl Condition {
    pub(super) fn sign_at(&self, point: &Point, monitor: &Monitor) -> Result<Ordering> {
        let value = Algebraic::evaluate(&self.polynomial, point, monitor)?;
        match value.is_zero(monitor)? {
            true => Ok(Ordering::Equal),
            false => value.compare(&Rational::ZERO.into(), monitor),
        }
    }

    pub(super) fn holds_at(&self, point: &Point, monitor: &Monitor) -> Result<bool> {
        let sign = self.sign_at(point, monitor)?;
        Ok(match self.relation {
            Relation::Positive => sign.is_gt(),
            Relation::NotNegative => sign.is_ge(),
            Relation::NotZero => sign.is_ne(),
        })
    }
}
