//! Ideals with finitely many solutions, studied through their quotient algebra.
//!
//! `structure` finds the algebra's nilpotent and idempotent elements by linear algebra, which gives the `radical` and the
//! `components`. Over QQ, `solutions` writes each coordinate as a fraction in one root of one polynomial (`rur`) and
//! isolates those roots. Only `fibres` and `shape` are read off a basis.

mod components;
mod fibres;
mod finite_solutions;
mod quotient;
mod radical;
mod rur;
mod shape;
mod solutions;
mod structure;

pub use components::{Splitting, count_components, decompose};
pub use fibres::{Fibre, decompose_by_fibres, fibres};
pub use finite_solutions::solutions_in_field;
pub use quotient::{fixed_space, frobenius_matrix, minimal_polynomial, multiplication_matrix};
pub use radical::{distinct_solutions, radical};
pub use rur::Rur;
pub use shape::shape;
pub use solutions::solve;

#[cfg(test)]
mod tests;
