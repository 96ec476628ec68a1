//! Builds the fields whose arithmetic needs more than `arith` has: greatest common divisors for
//! fractions in parameters, and factors and complex roots for number fields.

mod carry;
mod fractions;
mod numbers;

pub use carry::{carry, convert};
pub use fractions::{fraction_field, with_parameters};
pub use numbers::{Generator, generated_by, number_field};

#[cfg(test)]
mod tests;
