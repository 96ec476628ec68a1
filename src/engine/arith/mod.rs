//! Numbers and fields.
//!
//! A [`Field`] is an object that computes, so its elements can be bare: `i32` for [`Zp`], and [`Scalar`] for
//! [`AnyField`], which is every field at once. Values are stored and exchanged as scalars, and heavy algorithms import
//! them into the fastest field that fits. A [`Rational`] is two words while it is small.

mod any_field;
mod cpu;
pub mod digits;
mod extension;
mod field;
mod fractions;
mod half_gcd;
pub mod integer;
mod integer_form;
pub mod long;
mod number_field;
mod place;
pub mod prime;
mod rational;
mod reducer;
mod scalar;
mod zp;

pub use any_field::{AnyField, Kind};
pub use cpu::Instructions;
#[cfg(target_arch = "x86_64")]
pub use cpu::Level;
pub use extension::Extension;
pub use field::{Field, power};
pub use fractions::{Fraction, FractionArithmetic, FractionField, Terms};
pub use integer::{Int, Nat};
pub use integer_form::IntegerForm;
pub use number_field::{Adjoined, NumberField, SuitablePrimes};
pub use place::Place;
pub use rational::Rational;
pub use reducer::Reducer;
pub use scalar::Scalar;
pub use zp::Zp;
