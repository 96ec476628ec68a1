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
        [8, 16, 32].into_iter().filter(move |bits| largest >> (bits - 1) == 0).map(move |lane_bits| Packing {
            variables,
            words: variables.div_ceil(64 / lane_bits),
            lane_bits,
            guards: (u64::MAX / ((1 << lane_bits) - 1)) << (lane_bits - 1),
        })
    }

    pub fn pack_into(&self, m: &[u32], packed: &mut Vec<u64>) {
        let word = |lanes: &[u32]| lanes.iter().rev().fold(0, |word, &e| word << self.lane_bits | u64::from(e));
        packed.extend(m.chunks(64 / self.lane_bits).map(word));
    }

    #[inline]
    pub fn unpack_into(&self, packed: &[u64], m: &mut [u32]) {
        for (lanes, &(mut word)) in m.chunks_mut(64 / self.lane_bits).zip(packed) {
            for e in lanes {
                (*e, word) = ((word & ((1 << self.lane_bits) - 1)) as u32, word >> self.lane_bits);
            }
        }
    }

    pub fn unpack_all(&self, packed: &[u64]) -> Monomials {
        let (mut monomials, mut m) = (Monomials::new(self.variables), vec![0; self.variables]);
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
        a.iter().zip(b).all(|(&x, &y)| ((y | self.guards) - x) & self.guards == self.guards)
    }

    #[inline]
    pub fn multiply(&self, a: &[u64], b: &[u64], product: &mut [u64]) -> Result<()> {
        let mut carries = 0;
        for ((word, x), y) in product.iter_mut().zip(a).zip(b) {
            *word = x + y;
            carries |= *word;
        }
        if carries & self.guards == 0 { Ok(()) } else { Err(Error::ExponentOverflow) }
    }

    pub fn lcm_of_all(&self, list: &[u64]) -> Vec<u64> {
        let word = |i: usize| list.iter().skip(i).step_by(self.words).fold(0, |a, &b| self.lcm(&[a], &[b]).sum());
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

/// What [`Interner::find_products`] gives for a key that it has not seen.
pub const ABSENT: u32 = u32::MAX;

/// Numbers the distinct keys of a fixed number of words, in the order first seen.
pub struct Interner {
    words: usize,
    keys: Vec<u64>,
    count: u32,
    /// Open addressing. It is at most a quarter full, since a second probe is a mispredicted branch.
    slots: Vec<u32>,
}

impl Interner {
    pub fn new(words: usize) -> Self {
        Interner { words, keys: Vec::new(), count: 0, slots: vec![ABSENT; 64] }
    }

    pub fn len(&self) -> usize {
        self.count as usize
    }

    pub fn keys(&self) -> &[u64] {
        &self.keys
    }

    /// The slot that has the key, or the empty one where it belongs.
    #[inline(always)]
    fn slot(&self, key: &[u64]) -> usize {
        let hash = key
            .iter()
            .fold(0u64, |hash, word| (hash.rotate_left(29) ^ word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let mut slot = (hash >> (64 - self.slots.len().trailing_zeros())) as usize;
        let differs = |known: usize| {
            self.keys[known * key.len()..][..key.len()].iter().zip(key).fold(0, |any, (a, b)| any | a ^ b) != 0
        };
        while self.slots[slot] != ABSENT && differs(self.slots[slot] as usize) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// Appends the number of each monomial's product with `multiplier`. One that overflows is absent.
    pub fn find_products(&self, multiplier: &[u64], monomials: &[u64], found: &mut Vec<u32>) {
        // With the length known, the loops over words unroll.
        match self.words {
            1 => self.find_products_in([0; 1], multiplier, monomials, found),
            2 => self.find_products_in([0; 2], multiplier, monomials, found),
            3 => self.find_products_in([0; 3], multiplier, monomials, found),
            words => self.find_products_in(vec![0; words], multiplier, monomials, found),
        }
    }

    #[inline(always)]
    fn find_products_in(
        &self,
        mut scratch: impl AsMut<[u64]>,
        multiplier: &[u64],
        monomials: &[u64],
        found: &mut Vec<u32>,
    ) {
        let product = scratch.as_mut();
        let multiplier = &multiplier[..product.len()];
        for m in monomials.chunks_exact(product.len()) {
            product.iter_mut().zip(m).zip(multiplier).for_each(|((word, a), b)| *word = a + b);
            found.push(self.slots[self.slot(product)]);
        }
    }

    pub fn intern(&mut self, key: &[u64]) -> u32 {
        let slot = self.slot(key);
        if self.slots[slot] != ABSENT {
            return self.slots[slot];
        }
        self.keys.extend_from_slice(key);
        self.slots[slot] = self.count;
        self.count += 1;
        if 4 * self.len() > self.slots.len() {
            self.slots = vec![ABSENT; self.slots.len() * if self.count < 1 << 14 { 4 } else { 2 }];
            for number in 0..self.count {
                let slot = self.slot(&self.keys[number as usize * self.words..][..self.words]);
                self.slots[slot] = number;
            }
        }
        self.count - 1
    }
}
