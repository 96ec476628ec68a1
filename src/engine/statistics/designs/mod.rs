//! Designs of experiments: what a fraction confounds, and searches among its models and among fractions.
//!
//! A fraction identifies a model if the model's monomials are independent as functions on it. The searches add one
//! vector at a time to an echelon form, and turn back as soon as one depends on the others.

mod aliases;
mod fractions;
mod models;
mod ranking;

pub use aliases::{Alias, Recoding, alias_classes, hidden_dependency, recoded};
pub use fractions::{can_list_fractions, minimal_fractions};
pub use models::models;
pub use ranking::{Goal, ranked_fractions};

use crate::engine::arith::integer::binomial;
use crate::engine::{Error, Result};

/// A search through more cases than this is refused.
const MOST_CASES: f64 = 2e7;
/// If all fractions are asked for and there are too many, this many are given.
pub const FEW: usize = 10;

fn admit(cases: f64, what: &str) -> Result<()> {
    if cases <= MOST_CASES {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "the search has about {cases:.1e} {what}"
    )))
}

fn subset_count(points: usize, size: usize) -> f64 {
    if size > points {
        return 0.0;
    }
    binomial(&points.into(), size).to_f64().value()
}

#[cfg(test)]
mod tests;
