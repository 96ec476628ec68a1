//! Ideals with finitely many solutions, studied through their quotient algebra.

mod components;
mod fibres;
mod finite_solutions;
mod quotient;
mod rur;
mod solutions;
mod structure;

pub use components::{Splitting, count_components, decompose};
pub use fibres::{Fibre, decompose_by_fibres, fibres, shape};
pub use finite_solutions::solutions_in_field;
pub use quotient::{
    distinct_solutions, fixed_space, frobenius_matrix, minimal_polynomial, multiplication_matrix, radical,
};
pub use rur::Rur;
pub use solutions::solve;

#[cfg(test)]
mod tests;
