//! `explain`: the steps that an algorithm takes, as a student would write them.
//!
//! The steps are reported by the engine's own textbook algorithms as they run, or read from what the fast ones found.

mod bases;
mod equations;
mod points;
mod solutions;

pub use bases::{buchberger, criterion, long_division, normal_forms, s_polynomial};
pub use equations::solve;
pub use points::{basis as basis_of_points, staircase};
pub use solutions::{components, dropped_variables, fibres, multiplication, splitting};

use crate::engine::arith::{AnyField, Scalar};
use crate::engine::poly::scalar_text;
use itertools::Itertools;
use std::fmt::Display;

/// Longer formulas are cut.
const LONGEST_FORMULA: usize = 240;

/// Text for a table's cell, cut if it is very long.
fn cut(formula: impl Display) -> String {
    let text = formula.to_string();
    if text.len() > LONGEST_FORMULA {
        format!("{} …", &text[..text.floor_char_boundary(LONGEST_FORMULA)])
    } else {
        text
    }
}

/// The same, marked as mathematics within a line.
fn math(formula: impl Display) -> String {
    format!("`{}`", cut(formula))
}

fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    math(items.into_iter().take(LONGEST_FORMULA).join(", "))
}

fn tuple(field: &AnyField, entries: &[Scalar]) -> String {
    format!(
        "({})",
        entries
            .iter()
            .take(LONGEST_FORMULA)
            .map(|entry| scalar_text(field, entry))
            .join(", ")
    )
}
