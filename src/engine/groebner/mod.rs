//! Gröbner bases: the textbook algorithm, F4, and the quotient algebra through which orders are changed.
//!
//! An ideal first tries [`small_basis`], and then [`reduced_basis`]. There `strategy` picks the way: it may
//! `recognise` a basis, run `f4`, and change the order, by `shape` or else `kernel` for finitely many solutions and
//! by `homogeneous` otherwise. `certify` proves a result. `textbook` is for showing steps, and is what the tests
//! hold the rest against.

mod algebra;
mod border;
mod certify;
mod f4;
mod hilbert;
mod homogeneous;
mod kernel;
mod multiplication;
mod pivots;
mod recognise;
mod rehearsal;
mod relations;
mod remainders;
mod shape;
mod sparse_monomials;
pub mod staircase;
mod strategy;
pub mod textbook;

pub use algebra::{Algebra, Regular};
pub use certify::certified_basis;
pub use f4::{F4, Trace, small_basis};
pub use hilbert::HilbertSeries;
pub use kernel::{Kernel, Representation};
pub use multiplication::Multiplication;
pub use recognise::{are_coprime, is_reduced, leads_if_reduced, likely_order};
pub use rehearsal::{Rehearsal, rehearse};
pub use remainders::remainders;
pub use shape::Parametrisation;
pub use strategy::{Generators, change_order, leading_monomials, reduced_basis};

#[cfg(test)]
mod tests;
