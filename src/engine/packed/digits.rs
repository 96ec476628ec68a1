//! GF(pᵏ) for an odd prime below 2³¹. An element is its k coordinates, as signed digits of a few bits each.

use super::arithmetic::{Arithmetic, Factors};
use crate::engine::abandon::checkpoint;
use crate::engine::arith::{Field, Rational, Scalar, Zp};
use fastrand::Rng;
use smallvec::{SmallVec, smallvec};
use std::slice::ChunksExact;

/// A product of elements with so many digits is long enough to be stopped.
const LONG_DEGREE: usize = 64;

/// Coordinates over the prime field, lowest first.
pub type Coordinates = SmallVec<[i32; 16]>;
/// The coefficients of a sum of products, before any reduction.
pub type Convolution = SmallVec<[i128; 15]>;

pub struct Digits {
    pub base: Zp,
    pub degree: usize,
    /// The powers below the k-th that the modulus has, and their coefficients.
    pub modulus_powers: Vec<usize>,
    pub modulus_coefficients: Vec<i32>,
    bits: usize,
    /// No digit straddles two words.
    digits_per_word: usize,
    length: usize,
}

/// Where one digit lies in an element.
#[derive(Clone, Copy)]
pub struct Slot {
    word: usize,
    shift: usize,
    bits: usize,
}

impl Slot {
    #[inline]
    pub fn read(self, a: &[u64]) -> i32 {
        ((a[self.word] >> self.shift) as i32) << (32 - self.bits) >> (32 - self.bits)
    }

    /// Writes over zeros.
    #[inline]
    pub fn write(self, a: &mut [u64], digit: i32) {
        a[self.word] |= (digit as u64 & ((1 << self.bits) - 1)) << self.shift;
    }
}

impl Digits {
    /// `modulus` is monic, with its lowest coefficient first.
    pub fn new(base: Zp, modulus: &[Scalar]) -> Self {
        let degree = modulus.len() - 1;
        let bits = base.half.ilog2() as usize + 2;
        let modulus_powers: Vec<usize> = (0..degree)
            .filter(|&power| !modulus[power].is_zero())
            .collect();
        let coefficient = |&power: &usize| digit(modulus[power].expect_rational());
        Digits {
            base,
            degree,
            modulus_coefficients: modulus_powers.iter().map(coefficient).collect(),
            modulus_powers,
            bits,
            digits_per_word: 64 / bits,
            length: degree.div_ceil(64 / bits),
        }
    }

    /// The place of each coordinate, lowest first.
    #[inline]
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        let mut next = Slot {
            word: 0,
            shift: 0,
            bits: self.bits,
        };
        (0..self.degree).map(move |_| {
            let slot = next;
            next.shift += self.bits;
            if next.shift == self.digits_per_word * self.bits {
                next.word += 1;
                next.shift = 0;
            }
            slot
        })
    }

    #[inline]
    pub fn coordinates(&self, a: &[u64]) -> Coordinates {
        let mut coordinates = Coordinates::from_elem(0, self.degree);
        for (coordinate, slot) in coordinates.iter_mut().zip(self.slots()) {
            *coordinate = slot.read(a);
        }
        coordinates
    }

    #[inline]
    pub fn write(&self, a: &mut [u64], coordinates: impl IntoIterator<Item = i32>) {
        a.fill(0);
        for (slot, coordinate) in self.slots().zip(coordinates) {
            slot.write(a, coordinate);
        }
    }

    /// Writes the element that 2k − 1 coefficients stand for.
    pub fn reduce(&self, a: &mut [u64], total: &mut [i128]) {
        for power in (self.degree..total.len()).rev() {
            let top = i64::from(self.base.reduce_wide(total[power]));
            for (lower, &coefficient) in self.modulus_powers.iter().zip(&self.modulus_coefficients)
            {
                total[power - self.degree + lower] -= i128::from(top * i64::from(coefficient));
            }
        }
        self.write(a, total.iter().map(|&sum| self.base.reduce_wide(sum)));
    }

    /// Compiled once, whatever the products come from.
    fn add_any_products(&self, sum: &mut [u64], products: &mut dyn Iterator<Item = Factors>) {
        let mut total: Convolution = smallvec![0; 2 * self.degree - 1];
        let total = &mut total[..];
        for (coefficient, slot) in total.iter_mut().zip(self.slots()) {
            *coefficient = slot.read(sum).into();
        }
        for [a, b] in products {
            if self.degree >= LONG_DEGREE {
                checkpoint();
            }
            let others = &self.coordinates(b)[..];
            for (power, slot) in self.slots().enumerate() {
                let factor = i64::from(slot.read(a));
                for (coefficient, &other) in total[power..].iter_mut().zip(others) {
                    *coefficient += i128::from(factor * i64::from(other));
                }
            }
        }
        self.reduce(sum, total);
    }
}

fn digit(residue: &Rational) -> i32 {
    residue
        .to_i64()
        .expect("a residue modulo a small prime is small") as i32
}

impl Arithmetic for Digits {
    #[inline]
    fn length(&self) -> usize {
        self.length
    }

    fn add(&self, sum: &mut [u64], other: &[u64]) {
        let own = self.coordinates(sum);
        self.write(
            sum,
            own.iter()
                .zip(self.slots())
                .map(|(own, slot)| self.base.add(own, &slot.read(other))),
        );
    }

    fn negate(&self, a: &mut [u64]) {
        let own = self.coordinates(a);
        self.write(a, own.iter().map(|coordinate| -coordinate));
    }

    #[inline]
    fn add_products<'a>(&self, sum: &mut [u64], mut products: impl Iterator<Item = Factors<'a>>) {
        self.add_any_products(sum, &mut products);
    }

    fn randomise(&self, a: &mut [u64], rng: &mut Rng) {
        self.write(a, std::iter::repeat_with(|| self.base.random(rng)));
    }

    fn write_integers(&self, a: &[u64], integers: &mut [u64]) {
        for (integer, slot) in integers.iter_mut().zip(self.slots()) {
            *integer = self.base.unsigned(slot.read(a)).into();
        }
    }

    fn read_integers(&self, integers: ChunksExact<u64>, a: &mut [u64]) {
        self.write(a, integers.map(|integer| self.base.reduce_words(integer)));
    }

    fn pack(&self, scalar: &Scalar, a: &mut [u64]) {
        self.write(a, scalar.coordinates().iter().map(digit));
    }

    fn unpack(&self, a: &[u64]) -> Scalar {
        let coordinates = self
            .slots()
            .map(|slot| Rational::from(i64::from(slot.read(a))));
        Scalar::from_coordinates(coordinates.collect())
    }
}
