//! A prime of n words. An element a is held as a·R mod p with R = 2^(64(n + 1)) [Montgomery 1985].
//!
//! R has one word more than is usual, so that a sum of any number of products needs only one reduction.

use super::arithmetic::{Arithmetic, Factors};
use super::words::is_zero;
use crate::engine::arith::integer::{self, BitTest, Int, Nat};
use crate::engine::arith::{Rational, Scalar};
use fastrand::Rng;
use smallvec::{SmallVec, smallvec};
use std::slice::ChunksExact;

type Scratch = SmallVec<[u64; 20]>;

pub struct Montgomery {
    prime: Int,
    /// The words of p, lowest first.
    p: Vec<u64>,
    /// −1/p modulo 2⁶⁴.
    negated_inverse: u64,
    /// R² mod p.
    r_squared: Vec<u64>,
}

/// Adds `factor`·`other` to the first words of `sum`, and `carry` to the next. Returns the carry out of that one.
#[inline(always)]
fn add_row(sum: &mut [u64], factor: u64, other: &[u64], carry: bool) -> bool {
    let mut high = 0;
    for (word, &next) in sum.iter_mut().zip(other) {
        (*word, high) = factor.carrying_mul_add(next, *word, high);
    }
    let (top, carry) = sum[other.len()].carrying_add(high, carry);
    sum[other.len()] = top;
    carry
}

#[inline(always)]
fn is_below(a: &[u64], b: &[u64]) -> bool {
    a.iter().rev().lt(b.iter().rev())
}

/// Makes an element of a number below 2p, which has one bit more if it `overflowed`.
#[inline(always)]
fn subtract_excess(a: &mut [u64], overflowed: bool, p: &[u64]) {
    if overflowed || !is_below(a, p) {
        let mut borrow = false;
        for (word, &other) in a.iter_mut().zip(p) {
            (*word, borrow) = word.borrowing_sub(other, borrow);
        }
    }
}

#[inline(always)]
fn add_modulo(sum: &mut [u64], other: &[u64], p: &[u64]) {
    let mut carry = false;
    for (word, &other) in sum.iter_mut().zip(other) {
        (*word, carry) = word.carrying_add(other, carry);
    }
    subtract_excess(sum, carry, p);
}

impl Montgomery {
    /// `prime` is odd.
    pub fn new(prime: &Nat) -> Self {
        let length = prime.bit_len().div_ceil(64);
        let p = integer::to_limbs(prime, length);
        // Each of Newton's steps doubles the bits that are right.
        let inverse = (0..6).fold(1u64, |x, _| {
            x.wrapping_mul(2u64.wrapping_sub(x.wrapping_mul(p[0])))
        });
        let r_squared = (Nat::ONE << (128 * (length + 1))) % prime;
        Montgomery {
            prime: prime.clone().into(),
            p,
            negated_inverse: inverse.wrapping_neg(),
            r_squared: integer::to_limbs(&r_squared, length),
        }
    }

    /// `total` is 2n + 2 zeros. Where its length is known, the loops unroll.
    #[inline(always)]
    fn add_products_in(
        &self,
        total: &mut [u64],
        sum: &mut [u64],
        products: &mut dyn Iterator<Item = Factors>,
    ) {
        let n = total.len() / 2 - 1;
        let p = &self.p[..n];
        for [a, b] in products {
            let mut carry = false;
            for (position, &factor) in a[..n].iter().enumerate() {
                carry = add_row(&mut total[position..], factor, &b[..n], carry);
            }
            total[2 * n] += u64::from(carry);
        }
        let mut carry = false;
        for position in 0..=n {
            let factor = total[position].wrapping_mul(self.negated_inverse);
            carry = add_row(&mut total[position..], factor, p, carry);
        }
        let quotient = &mut total[n + 1..][..n];
        subtract_excess(quotient, carry, p);
        add_modulo(&mut sum[..n], quotient, p);
    }

    /// Compiled once, whatever the products come from: each costs far more than a call.
    fn add_any_products(&self, sum: &mut [u64], products: &mut dyn Iterator<Item = Factors>) {
        match self.p.len() {
            1 => self.add_products_in(&mut [0; 4], sum, products),
            2 => self.add_products_in(&mut [0; 6], sum, products),
            3 => self.add_products_in(&mut [0; 8], sum, products),
            4 => self.add_products_in(&mut [0; 10], sum, products),
            6 => self.add_products_in(&mut [0; 14], sum, products),
            n => self.add_products_in(&mut Scratch::from_elem(0, 2 * n + 2), sum, products),
        }
    }

    /// Writes an integer over zeros.
    pub fn pack_integer(&self, n: &Rational, a: &mut [u64]) {
        let (_, residue) = integer::modulo(&n.numerator(), &self.prime).into_parts();
        let residue = integer::to_limbs(&residue, self.p.len());
        self.add_products(a, [[&residue[..], &self.r_squared]].into_iter());
    }

    /// The residue of least absolute value.
    pub fn unpack_integer(&self, a: &[u64]) -> Rational {
        let mut residue: Scratch = smallvec![0; a.len()];
        let mut one = residue.clone();
        one[0] = 1;
        self.add_products(&mut residue, [[a, &one]].into_iter());
        Rational::from(&integer::centred(
            &integer::from_limbs(&residue).into(),
            &self.prime,
        ))
    }
}

impl Arithmetic for Montgomery {
    #[inline]
    fn length(&self) -> usize {
        self.p.len()
    }

    fn add(&self, sum: &mut [u64], other: &[u64]) {
        add_modulo(sum, other, &self.p);
    }

    fn negate(&self, a: &mut [u64]) {
        if !is_zero(a) {
            let mut borrow = false;
            for (word, &p) in a.iter_mut().zip(&self.p) {
                (*word, borrow) = p.borrowing_sub(*word, borrow);
            }
        }
    }

    #[inline]
    fn add_products<'a>(&self, sum: &mut [u64], mut products: impl Iterator<Item = Factors<'a>>) {
        self.add_any_products(sum, &mut products);
    }

    fn randomise(&self, a: &mut [u64], rng: &mut Rng) {
        let top = self.p.len() - 1;
        loop {
            a.fill_with(|| rng.u64(..));
            a[top] >>= self.p[top].leading_zeros();
            if is_below(a, &self.p) {
                return;
            }
        }
    }

    /// Each factor was written with its R, so one reduction is due.
    fn read_integers(&self, integers: ChunksExact<u64>, a: &mut [u64]) {
        let n = self.p.len();
        for integer in integers {
            let mut total: Scratch = smallvec![0; 2 * n + 2];
            total[..integer.len()].copy_from_slice(integer);
            self.add_products_in(&mut total, a, &mut std::iter::empty());
        }
    }

    fn pack(&self, scalar: &Scalar, a: &mut [u64]) {
        self.pack_integer(scalar.expect_rational(), a);
    }

    fn unpack(&self, a: &[u64]) -> Scalar {
        self.unpack_integer(a).into()
    }
}
