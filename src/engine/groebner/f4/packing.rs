//! Monomials packed into words, several exponents to a word.
//!
//! The top bit of each lane stays clear. It catches the carry of a product and the borrow of a failed division, so
//! both take one operation a word.

use crate::engine::poly::Monomials;
use crate::engine::{Error, Result};

#[derive(Clone, Copy)]
pub struct Packing {
    pub variables: usize,
    pub words: usize,
    lane_bits: usize,
    /// The top bit of every lane.
    guards: u64,
}

impl Packing {
    /// The packings that hold the exponent `largest`.
    pub fn from_narrowest(variables: usize, largest: u32) -> impl Iterator<Item = Packing> {
        [8, 16, 32]
            .into_iter()
            .filter(move |bits| largest >> (bits - 1) == 0)
            .map(move |lane_bits| Packing {
                variables,
                words: variables.div_ceil(64 / lane_bits),
                lane_bits,
                guards: (u64::MAX / ((1 << lane_bits) - 1)) << (lane_bits - 1),
            })
    }

    /// As many exponents as fit one word.
    pub fn pack_word(&self, lanes: &[u32]) -> u64 {
        lanes
            .iter()
            .rev()
            .fold(0, |word, &e| word << self.lane_bits | u64::from(e))
    }

    pub fn pack_into(&self, m: &[u32], packed: &mut Vec<u64>) {
        packed.extend(
            m.chunks(64 / self.lane_bits)
                .map(|lanes| self.pack_word(lanes)),
        );
    }

    #[inline]
    pub fn unpack_into(&self, packed: &[u64], m: &mut [u32]) {
        for (lanes, &(mut word)) in m.chunks_mut(64 / self.lane_bits).zip(packed) {
            for e in lanes {
                (*e, word) = (
                    (word & ((1 << self.lane_bits) - 1)) as u32,
                    word >> self.lane_bits,
                );
            }
        }
    }

    pub fn unpack_all(&self, packed: &[u64]) -> Monomials {
        let mut monomials = Monomials::new(self.variables);
        let mut m = vec![0; self.variables];
        for packed in packed.chunks_exact(self.words) {
            self.unpack_into(packed, &mut m);
            monomials.push(&m);
        }
        monomials
    }

    /// Monomial `i` of a list.
    #[inline]
    pub fn at<'a>(&self, list: &'a [u64], i: usize) -> &'a [u64] {
        &list[i * self.words..][..self.words]
    }

    #[inline]
    pub fn divides(&self, a: &[u64], b: &[u64]) -> bool {
        a.iter()
            .zip(b)
            .all(|(&x, &y)| ((y | self.guards) - x) & self.guards == self.guards)
    }

    /// Whether `m` is one variable to the first power.
    #[inline]
    pub fn is_variable(&self, m: &[u64]) -> bool {
        let (all, words) = m.iter().fold((0, 0), |(all, words), &word| {
            (all | word, words + u32::from(word != 0))
        });
        all & all.wrapping_sub(1) == 0
            && all & (self.guards >> (self.lane_bits - 1)) != 0
            && words == 1
    }

    /// Sets in `mask` every bit of a variable's lane.
    pub fn mark_variable(&self, variable: &[u64], mask: &mut [u64]) {
        mask.iter_mut()
            .zip(variable)
            .for_each(|(mask, word)| *mask |= word * ((1 << self.lane_bits) - 1));
    }

    /// Fails if any of some sums of packed monomials has overflowed.
    #[inline]
    pub fn check(&self, products: &[u64]) -> Result<()> {
        let carries = products.iter().fold(0, |carries, word| carries | word) & self.guards;
        if carries == 0 {
            Ok(())
        } else {
            Err(Error::ExponentOverflow)
        }
    }

    pub fn lcm_of_all(&self, list: &[u64]) -> Vec<u64> {
        let word = |i: usize| {
            list.iter()
                .skip(i)
                .step_by(self.words)
                .fold(0, |a, &b| self.lcm(&[a], &[b]).sum())
        };
        (0..self.words).map(word).collect()
    }

    /// The words of the least common multiple.
    #[inline]
    pub fn lcm(&self, a: &[u64], b: &[u64]) -> impl Iterator<Item = u64> {
        a.iter().zip(b).map(|(&x, &y)| {
            let x_larger = ((x | self.guards) - y) & self.guards;
            let mask = x_larger - (x_larger >> (self.lane_bits - 1));
            x & mask | y & !mask
        })
    }
}
