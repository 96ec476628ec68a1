//! Ideals with finitely many solutions, studied through their quotient algebra.
//!
//! The work is to split the algebra, so that all else is done on small `parts`. Each variable's
//! minimal polynomial splits it by its factors. Over a finite field those are found along the way;
//! over any other they are found first, and the `cuts` by them are then made in every image. What
//! no variable splits is left to the algebra's `structure`: its nilpotents, a linear form that
//! tells the solutions apart, or the `frobenius` map.
//!
//! Over QQ, `solutions` writes the coordinates in each part as fractions in one root of one
//! polynomial (`rur`) and isolates those roots. `fibres` groups the prime components.

mod components;
mod cuts;
mod fibres;
mod field_solutions;
mod forms;
mod frobenius;
mod orbits;
mod over_numbers;
mod parts;
mod proof;
mod quotient;
mod radical;
mod rur;
mod shape;
mod solutions;
mod structure;
mod traces;

pub use components::{Splitting, decompose, is_primary, splitting};
pub use fibres::{Fibre, decompose_by_fibres, fibre_splits, fibres};
pub use field_solutions::solutions_in_field;
pub use frobenius::{fixed_space, frobenius_matrix};
pub use over_numbers::{roots_of_numbers, roots_over};
pub use quotient::{minimal_polynomial, multiplication_matrix};
pub use radical::{distinct_solutions, radical};
pub use rur::Rur;
pub use shape::shape;
pub use solutions::solve;

#[cfg(test)]
mod tests;
