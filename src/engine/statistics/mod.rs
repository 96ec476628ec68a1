//! The heavy parts of algebraic statistics: Markov bases, the exact test, and searches among designs.

mod completion;
pub mod designs;
mod exact_test;
mod fan;
mod lattice;
mod margins;
mod markov;

pub use exact_test::{Contingency, Estimate, PValue, Statistic, exact_test};
pub use fan::fan;
pub use lattice::is_kernel_basis;
pub use margins::margin;
pub use markov::{binomial, markov_basis};

#[cfg(test)]
mod tests;
