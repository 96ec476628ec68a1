//! Gröbner bases: the textbook algorithm, F4, and the quotient algebra through which orders are changed.

mod algebra;
mod certify;
mod f4;
mod homogeneous;
mod kernel;
mod shape;
pub mod staircase;
mod strategy;
pub mod textbook;

pub use algebra::{Algebra, Multiplication, Regular};
pub use certify::certified_basis;
pub use f4::{F4, Trace, small_basis};
pub use kernel::{Kernel, Representation};
pub use shape::Parametrisation;
pub use strategy::{Generators, reduced_basis};

#[cfg(test)]
mod tests;
