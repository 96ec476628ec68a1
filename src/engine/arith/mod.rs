//! Numbers and fields.

mod any_field;
mod extension;
mod field;
pub mod integer;
pub mod prime;
mod rational;
mod scalar;
mod zp;

pub use any_field::AnyField;
pub use extension::Extension;
pub use field::Field;
pub use integer::{Int, Nat};
pub use rational::Rational;
pub use scalar::Scalar;
#[cfg(test)]
pub use zp::Kernel;
pub use zp::{Level, Zp};
