//! The one interface through which algorithms do arithmetic.

use super::integer::{BitTest, Nat};
use super::{Int, IntegerForm, Rational, Scalar};
use crate::engine::abandon::checkpoint;
use fastrand::Rng;
use std::convert::Infallible;
use std::fmt::Debug;
use std::hash::Hash;

/// By squaring and multiplying.
pub fn power<T, E>(
    one: T,
    base: &T,
    exponent: &Nat,
    mul: impl Fn(&T, &T) -> Result<T, E>,
) -> Result<T, E> {
    (0..exponent.bit_len()).rev().try_fold(one, |power, bit| {
        checkpoint();
        let square = mul(&power, &power)?;
        if exponent.bit(bit) {
            mul(&square, base)
        } else {
            Ok(square)
        }
    })
}

/// A field. The field object does the arithmetic, so elements can be bare numbers; equal elements are `==`.
pub trait Field: Clone + Send + Sync + 'static {
    type Elem: Clone + Eq + Hash + Ord + Debug + Send + Sync;

    fn zero(&self) -> Self::Elem;
    fn one(&self) -> Self::Elem;
    fn is_zero(&self, a: &Self::Elem) -> bool;
    fn integer(&self, n: i64) -> Self::Elem;
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn neg(&self, a: &Self::Elem) -> Self::Elem;
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// The inverse. Callers test for zero first; it maps to zero.
    fn inv(&self, a: &Self::Elem) -> Self::Elem;
    fn characteristic(&self) -> Nat;
    /// The number of elements, if finite.
    fn size(&self) -> Option<Nat>;
    /// Uniform in a finite field; otherwise uniform in a set of 2¹⁶ integers.
    fn random(&self, rng: &mut Rng) -> Self::Elem;
    /// The image of a rational number or of an exported element; `None` if a denominator vanishes.
    fn import(&self, a: &Scalar) -> Option<Self::Elem>;
    fn export(&self, a: &Self::Elem) -> Scalar;

    /// The way to and from plain integers, in a finite field that has a fast one.
    fn integer_form(&self) -> Option<&dyn IntegerForm<Self::Elem>> {
        None
    }

    fn big_integer(&self, n: &Int) -> Self::Elem {
        self.import(&Rational::from(n).into())
            .unwrap_or(self.zero())
    }

    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add(a, &self.neg(b))
    }

    fn div(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.mul(a, &self.inv(b))
    }

    /// `sum + a·b`.
    fn mul_add(&self, sum: &Self::Elem, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add(sum, &self.mul(a, b))
    }

    fn pow(&self, base: &Self::Elem, exponent: &Nat) -> Self::Elem {
        let Ok(power) =
            power::<_, Infallible>(self.one(), base, exponent, |a, b| Ok(self.mul(a, b)));
        power
    }

    fn zeros(&self, length: usize) -> Vec<Self::Elem> {
        vec![self.zero(); length]
    }

    /// How many draws of [`random`](Self::random) all hit given values with probability at most 2^−`bits`.
    fn draws_for(&self, bits: usize) -> usize {
        bits.div_ceil(self.size().map_or(16, |size| size.bit_len() - 1))
    }
}
