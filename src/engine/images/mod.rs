//! Runs a job over any field, by the road that suits the field.

use super::arith::{AnyField, Kind};
use super::modular::{self, Job, Rows};
use super::{Monitor, Result};

/// The result of `job` over `field`.
pub fn run<J: Job>(field: &AnyField, job: &J, monitor: &Monitor) -> Result<(J::Shape, Rows)> {
    match field.kind() {
        Kind::Finite | Kind::Numbers | Kind::Fractions => {
            modular::run_directly(field, job, monitor)
        }
        Kind::Rationals => modular::over_rationals(job, monitor),
    }
}
