//! Gröbner bases: the textbook algorithm, F4, and the quotient algebra through which orders are changed.
//!
//! An ideal first tries [`small_basis`], and then [`reduced_basis`], whose `strategy` runs `f4` and changes the order if
//! it must: by `shape` or else `kernel` for finitely many solutions, and by `homogeneous` otherwise. `certify` proves a
//! result. `textbook` is for showing steps, and is what the tests hold the rest against.

mod algebra;
mod certify;
mod f4;
mod hilbert;
mod homogeneous;
mod kernel;
mod shape;
pub mod staircase;
mod strategy;
pub mod textbook;

pub use algebra::{Algebra, Multiplication, Regular};
pub use certify::certified_basis;
pub use f4::{F4, Trace, small_basis};
pub use hilbert::HilbertSeries;
pub use kernel::{Kernel, Representation};
pub use shape::Parametrisation;
pub use strategy::{Generators, reduced_basis};

#[cfg(test)]
mod tests;
