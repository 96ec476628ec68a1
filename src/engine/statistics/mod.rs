//! The heavy parts of algebraic statistics: Markov bases and the walks over them, and searches among designs.

mod completion;
mod cone;
pub mod designs;
mod fan;
mod margins;
mod markov;
mod walk;

pub use fan::fan;
pub use margins::margin;
pub use markov::{binomial, markov_basis};
pub use walk::{Statistic, Walk};

#[cfg(test)]
mod tests;
