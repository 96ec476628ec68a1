//! GF(2ᵏ). Bit i of an element is the coefficient of the i-th power of the generator.

use super::arithmetic::{Arithmetic, Factors};
use crate::engine::abandon::checkpoint;
use crate::engine::arith::{Instructions, Rational, Scalar};
use crate::engine::linalg::Update;
use crate::engine::linalg::kernels::bits::{self, CHUNK_WORDS, GENERATORS};
use crate::engine::linalg::kernels::carryless::{self, Carryless};
use fastrand::Rng;
use smallvec::{SmallVec, smallvec};
use std::slice::ChunksExact;

type Bits = SmallVec<[u64; 10]>;

pub struct Binary {
    degree: usize,
    /// The modulus, and the quotient of x²ᵏ by it for Barrett's reduction, each without its leading term xᵏ.
    modulus: Bits,
    reciprocal: Bits,
    instructions: Instructions,
}

fn bit(words: &[u64], position: usize) -> bool {
    words[position / 64] >> (position % 64) & 1 == 1
}

fn bit_length(words: &[u64]) -> usize {
    let top = words.iter().rposition(|&word| word != 0);
    top.map_or(0, |top| 64 * top + words[top].ilog2() as usize + 1)
}

/// Adds `other`·x^`shift`, as far as it fits.
fn add_shifted(sum: &mut [u64], other: &[u64], shift: usize) {
    let mut carry = 0;
    for (word, &next) in sum[shift / 64..].iter_mut().zip(other.iter().chain(&[0])) {
        let shifted = u128::from(next) << (shift % 64);
        *word ^= shifted as u64 | carry;
        carry = (shifted >> 64) as u64;
    }
}

impl Binary {
    /// `modulus` is monic, with its lowest coefficient first.
    pub fn new(modulus: &[Scalar], instructions: Instructions) -> Self {
        let degree = modulus.len() - 1;
        let length = degree.div_ceil(64);
        let mut lower: Bits = smallvec![0; length];
        for position in (0..degree).filter(|&position| !modulus[position].is_zero()) {
            add_shifted(&mut lower, &[1], position);
        }
        let mut reciprocal: Bits = smallvec![0; length];
        let mut rest: Bits = smallvec![0; 2 * length];
        add_shifted(&mut rest, &lower, degree);
        for position in (0..degree).rev() {
            if bit(&rest, degree + position) {
                add_shifted(&mut reciprocal, &[1], position);
                add_shifted(&mut rest, &lower, position);
            }
        }
        Binary {
            degree,
            modulus: lower,
            reciprocal,
            instructions,
        }
    }

    /// The bits of the last word that an element can use.
    #[inline]
    fn top_mask(&self) -> u64 {
        u64::MAX >> (self.degree.wrapping_neg() % 64)
    }

    /// Adds the quotient of a product by xᵏ.
    fn add_upper_part(&self, sum: &mut [u64], product: &[u64]) {
        for (word, pair) in sum.iter_mut().zip(product[self.degree / 64..].windows(2)) {
            *word ^=
                ((u128::from(pair[1]) << 64 | u128::from(pair[0])) >> (self.degree % 64)) as u64;
        }
    }
}

/// [`Arithmetic::add_products`] for elements of one word.
struct ShortProducts<'a, P> {
    field: &'a Binary,
    sum: &'a mut u64,
    products: P,
}

impl<'a, P: Iterator<Item = Factors<'a>>> Carryless for ShortProducts<'_, P> {
    #[inline(always)]
    fn run(self, multiply: impl Fn(u64, u64) -> u128 + Copy) {
        let field = self.field;
        let mut total = 0;
        for [a, b] in self.products {
            total ^= multiply(a[0], b[0]);
        }
        let upper = (total >> field.degree) as u64;
        let quotient = upper ^ (multiply(upper, field.reciprocal[0]) >> field.degree) as u64;
        *self.sum ^= (total ^ multiply(quotient, field.modulus[0])) as u64 & field.top_mask();
    }
}

/// The same for longer elements.
struct LongProducts<'a, 'b> {
    field: &'a Binary,
    sum: &'a mut [u64],
    products: &'a mut dyn Iterator<Item = Factors<'b>>,
}

#[inline(always)]
fn add_long_product(sum: &mut [u64], [a, b]: Factors, multiply: impl Fn(u64, u64) -> u128) {
    for (position, &factor) in a.iter().enumerate() {
        let mut carry = 0;
        for (word, &other) in sum[position..].iter_mut().zip(b) {
            let product = multiply(factor, other);
            *word ^= product as u64 ^ carry;
            carry = (product >> 64) as u64;
        }
        sum[position + b.len()] ^= carry;
    }
}

impl Carryless for LongProducts<'_, '_> {
    #[inline(always)]
    fn run(self, multiply: impl Fn(u64, u64) -> u128 + Copy) {
        let field = self.field;
        let length = field.length();
        let mut total: Bits = smallvec![0; 2 * length + 1];
        let mut estimate = total.clone();
        for factors in self.products {
            add_long_product(&mut total, factors, multiply);
        }
        let mut quotient: Bits = smallvec![0; length];
        field.add_upper_part(&mut quotient, &total);
        add_long_product(&mut estimate, [&quotient, &field.reciprocal], multiply);
        field.add_upper_part(&mut quotient, &estimate);
        add_long_product(&mut total, [&quotient, &field.modulus], multiply);
        total[length - 1] &= field.top_mask();
        field.add(self.sum, &total);
    }
}

impl Arithmetic for Binary {
    #[inline]
    fn length(&self) -> usize {
        self.degree.div_ceil(64)
    }

    #[inline]
    fn add(&self, sum: &mut [u64], other: &[u64]) {
        for (word, other) in sum.iter_mut().zip(other) {
            *word ^= other;
        }
    }

    #[inline]
    fn negate(&self, _: &mut [u64]) {}

    #[inline]
    fn add_products<'a>(&self, sum: &mut [u64], mut products: impl Iterator<Item = Factors<'a>>) {
        let field = self;
        match sum {
            [sum] => carryless::run(
                self.instructions,
                ShortProducts {
                    field,
                    sum,
                    products,
                },
            ),
            _ => carryless::run(
                self.instructions,
                LongProducts {
                    field,
                    sum,
                    products: &mut products,
                },
            ),
        }
    }

    fn invert(&self, a: &mut [u64]) -> bool {
        // Euclid's algorithm. Each rest is its cofactor times a.
        let padded = |words: &[u64]| {
            let mut padded: Bits = smallvec![0; self.length() + 1];
            self.add(&mut padded, words);
            padded
        };
        let [mut rest, mut other_rest] = [padded(a), padded(&self.modulus)];
        let [mut cofactor, mut other_cofactor] = [padded(&[1]), padded(&[])];
        add_shifted(&mut other_rest, &[1], self.degree);
        while bit_length(&rest) > 1 {
            if bit_length(&rest) < bit_length(&other_rest) {
                std::mem::swap(&mut rest, &mut other_rest);
                std::mem::swap(&mut cofactor, &mut other_cofactor);
            }
            let shift = bit_length(&rest) - bit_length(&other_rest);
            add_shifted(&mut rest, &other_rest, shift);
            add_shifted(&mut cofactor, &other_cofactor, shift);
        }
        a.copy_from_slice(&cofactor[..self.length()]);
        true
    }

    fn randomise(&self, a: &mut [u64], rng: &mut Rng) {
        a.fill_with(|| rng.u64(..));
        a[self.length() - 1] &= self.top_mask();
    }

    fn write_integers(&self, a: &[u64], integers: &mut [u64]) {
        for (position, integer) in integers[..self.degree].iter_mut().enumerate() {
            *integer = bit(a, position).into();
        }
    }

    fn read_integers(&self, integers: ChunksExact<u64>, a: &mut [u64]) {
        for (position, integer) in integers.enumerate() {
            a[position / 64] |= (integer[0] & 1) << (position % 64);
        }
    }

    fn pack(&self, scalar: &Scalar, a: &mut [u64]) {
        for (position, coordinate) in scalar.coordinates().iter().enumerate() {
            a[position / 64] |= u64::from(!coordinate.is_zero()) << (position % 64);
        }
    }

    fn unpack(&self, a: &[u64]) -> Scalar {
        let coordinate = |position| Rational::from(i64::from(bit(a, position)));
        Scalar::from_coordinates((0..bit_length(a)).map(coordinate).collect())
    }
}

/// The columns of a panel, for elements of one word. Word i of a column has bit i of all its 64 lanes.
impl Binary {
    pub const LANES: usize = 64;

    #[inline]
    pub fn is_sliced(&self) -> bool {
        self.degree <= 64
    }

    pub fn column_length(&self) -> usize {
        self.degree.next_multiple_of(CHUNK_WORDS)
    }

    #[inline]
    pub fn put(column: &mut [u64], lane: usize, value: u64) {
        for (position, word) in column.iter_mut().enumerate() {
            *word |= (value >> position & 1) << lane;
        }
    }

    #[inline]
    pub fn get(column: &[u64], lane: usize) -> u64 {
        column
            .iter()
            .rev()
            .fold(0, |value, word| 2 * value + (word >> lane & 1))
    }

    pub fn randomise_column(&self, column: &mut [u64], rng: &mut Rng) {
        column[..self.degree].fill_with(|| rng.u64(..));
    }

    fn multiply_by_generator(&self, column: &mut [u64]) {
        let mut below = 0;
        let top = column[self.degree - 1];
        for (position, word) in column[..self.degree].iter_mut().enumerate() {
            let wrapped = top & (self.modulus[0] >> position & 1).wrapping_neg();
            below = std::mem::replace(word, below ^ wrapped);
        }
    }

    /// Each bit of an entry names its source times a power of the generator, and those are added as over GF(2).
    pub fn update(&self, cells: &mut [u64], length: usize, step: Update<u64>) {
        let mut generators = Vec::with_capacity(GENERATORS * length);
        let mut keys = vec![0; step.targets.len()];
        for (number, (&source, row)) in step.sources.iter().zip(step.rows).enumerate() {
            let mut multiple = Bits::from_slice(&cells[source as usize * length..][..length]);
            let mut position = 0;
            while position < self.degree {
                let used = generators.len() / length;
                let count = (GENERATORS - used).min(self.degree - position);
                for _ in 0..count {
                    generators.extend_from_slice(&multiple);
                    self.multiply_by_generator(&mut multiple);
                }
                // The bits beyond `count` are zero, or else fall off the key.
                for (key, entry) in keys.iter_mut().zip(*row) {
                    *key |= ((entry >> position) as u32) << used;
                }
                position += count;
                let is_last = number + 1 == step.sources.len() && position == self.degree;
                if is_last || used + count == GENERATORS {
                    checkpoint();
                    bits::add_generators(
                        self.instructions,
                        cells,
                        length,
                        &generators,
                        step.targets,
                        &keys,
                    );
                    generators.clear();
                    keys.fill(0);
                }
            }
        }
    }
}
