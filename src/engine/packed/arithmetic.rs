//! What each form of packed field supplies.

use crate::engine::arith::Scalar;
use fastrand::Rng;
use std::slice::ChunksExact;

/// The words of two elements that are to be multiplied.
pub type Factors<'a> = [&'a [u64]; 2];

/// Arithmetic on elements of [`length`](Self::length) words. Each element has one form, and that of zero is all zeros.
pub trait Arithmetic {
    fn length(&self) -> usize;
    fn add(&self, sum: &mut [u64], other: &[u64]);
    fn negate(&self, a: &mut [u64]);
    /// Adds all the products to `sum`, with one reduction.
    fn add_products<'a>(&self, sum: &mut [u64], products: impl Iterator<Item = Factors<'a>>);
    /// Inverts an element that is not zero, or tells that this form has no way of its own to.
    fn invert(&self, _a: &mut [u64]) -> bool {
        false
    }
    fn randomise(&self, a: &mut [u64], rng: &mut Rng);
    /// Writes an element of the plain field over zeros.
    fn pack(&self, scalar: &Scalar, a: &mut [u64]);
    fn unpack(&self, a: &[u64]) -> Scalar;
    /// Writes the coordinates over zeros, as [`IntegerForm`](crate::engine::arith::IntegerForm) does.
    fn write_integers(&self, a: &[u64], integers: &mut [u64]) {
        integers[..a.len()].copy_from_slice(a);
    }
    /// Writes over zeros the element whose first coordinates are sums of products of such integers.
    fn read_integers(&self, integers: ChunksExact<u64>, a: &mut [u64]);
}
