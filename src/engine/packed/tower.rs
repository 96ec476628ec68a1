//! GF(pᵏ) for a prime of 31 bits or more. An element is its k coordinates side by side, each in Montgomery's form.

use super::arithmetic::{Arithmetic, Factors};
use super::montgomery::Montgomery;
use super::words::is_zero;
use crate::engine::abandon::checkpoint;
use crate::engine::arith::{Nat, Scalar};
use fastrand::Rng;
use smallvec::{SmallVec, smallvec};
use std::slice::ChunksExact;

pub struct Tower {
    base: Montgomery,
    degree: usize,
    /// The k-th power of the generator, as an element.
    top_power: Vec<u64>,
}

impl Tower {
    /// `modulus` is monic, with its lowest coefficient first.
    pub fn new(prime: &Nat, modulus: &[Scalar]) -> Self {
        let base = Montgomery::new(prime);
        let degree = modulus.len() - 1;
        let mut top_power = vec![0; degree * base.length()];
        for (coordinate, coefficient) in top_power.chunks_mut(base.length()).zip(modulus) {
            base.pack(coefficient, coordinate);
            base.negate(coordinate);
        }
        Tower {
            base,
            degree,
            top_power,
        }
    }

    fn coordinate<'a>(&self, a: &'a [u64], power: usize) -> &'a [u64] {
        &a[power * self.base.length()..][..self.base.length()]
    }

    /// Works down from the highest power, so that what wraps around is known by its turn.
    fn add_listed_products(&self, sum: &mut [u64], products: &[Factors]) {
        let k = self.degree;
        let n = self.base.length();
        let mut total: SmallVec<[u64; 16]> = smallvec![0; (2 * k - 1) * n];
        for power in (0..2 * k - 1).rev() {
            checkpoint();
            let (lower, higher) = total.split_at_mut((power + 1) * n);
            let splits = power.saturating_sub(k - 1)..k.min(power + 1);
            let direct = products.iter().flat_map(|&[a, b]| {
                splits
                    .clone()
                    .map(move |i| [self.coordinate(a, i), self.coordinate(b, power - i)])
            });
            let wrapped = splits
                .clone()
                .filter(|&i| power - i < k - 1)
                .map(|i| {
                    [
                        self.coordinate(&self.top_power, i),
                        self.coordinate(higher, k - 1 - i),
                    ]
                })
                .filter(|[coefficient, _]| !is_zero(coefficient));
            self.base
                .add_products(&mut lower[power * n..], direct.chain(wrapped));
        }
        self.add(sum, &total);
    }
}

impl Arithmetic for Tower {
    #[inline]
    fn length(&self) -> usize {
        self.top_power.len()
    }

    fn add(&self, sum: &mut [u64], other: &[u64]) {
        for (power, coordinate) in sum.chunks_mut(self.base.length()).enumerate() {
            self.base.add(coordinate, self.coordinate(other, power));
        }
    }

    fn negate(&self, a: &mut [u64]) {
        for coordinate in a.chunks_mut(self.base.length()) {
            self.base.negate(coordinate);
        }
    }

    fn add_products<'a>(&self, sum: &mut [u64], products: impl Iterator<Item = Factors<'a>>) {
        self.add_listed_products(sum, &products.collect::<SmallVec<[Factors; 32]>>());
    }

    fn randomise(&self, a: &mut [u64], rng: &mut Rng) {
        for coordinate in a.chunks_mut(self.base.length()) {
            self.base.randomise(coordinate, rng);
        }
    }

    fn read_integers(&self, integers: ChunksExact<u64>, a: &mut [u64]) {
        for (coordinate, integer) in a.chunks_mut(self.base.length()).zip(integers) {
            self.base
                .read_integers(integer.chunks_exact(integer.len()), coordinate);
        }
    }

    fn pack(&self, scalar: &Scalar, a: &mut [u64]) {
        for (words, coordinate) in a.chunks_mut(self.base.length()).zip(scalar.coordinates()) {
            self.base.pack_integer(coordinate, words);
        }
    }

    fn unpack(&self, a: &[u64]) -> Scalar {
        let coordinates = a
            .chunks(self.base.length())
            .map(|words| self.base.unpack_integer(words));
        Scalar::from_coordinates(coordinates.collect())
    }
}
