//! Systems with parameters: their generic solutions, and the values at which those fail.
//!
//! A basis over K(a) is right for almost all a. To see for which, `family` makes the parameters
//! variables that rank below all others. The leading coefficients of that basis give the
//! `assumptions`, and following each of them where it vanishes gives the `cases`. The coordinates
//! of the generic `solutions` are `branch`es of algebraic functions, written in a `tower` of roots.

mod assumptions;
mod branch;
mod cases;
mod family;
mod solutions;
mod specialise;
mod tower;

pub use assumptions::{assumptions, quick_assumptions, with_inverses};
pub use branch::{Branch, ListedRoot};
pub use cases::cases;
pub use solutions::{generic_solutions, roots};
pub use tower::Choice;

#[cfg(test)]
mod tests;
