//! The hash table that numbers packed monomials.

use super::sieve::members;
use crate::engine::linalg::kernels::prefetch;

/// So many keys are looked up together.
const GUESSES: usize = 64;
/// What [`Interner::find_all`] gives for a key that it has not seen.
pub const ABSENT: u32 = u32::MAX;

/// Runs `$body` with `$words` bound to a count. With the count known, the loops over words unroll.
macro_rules! with_words {
    ($count:expr, |$words:ident| $body:block) => {
        with_words!($count, $words, $body, 1 2 3 4)
    };
    ($count:expr, $words:ident, $body:block, $($known:literal)*) => {
        match $count {
            $($known => {
                let $words = $known;
                $body
            })*
            $words => $body
        }
    };
}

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
        Interner {
            words,
            keys: Vec::new(),
            count: 0,
            slots: vec![ABSENT; 64],
        }
    }

    pub fn len(&self) -> usize {
        self.count as usize
    }

    pub fn keys(&self) -> &[u64] {
        &self.keys
    }

    pub fn into_keys(self) -> Vec<u64> {
        self.keys
    }

    /// The first slot to try.
    #[inline(always)]
    fn home(&self, key: &[u64]) -> usize {
        let hash = key.iter().fold(0u64, |hash, word| {
            (hash.rotate_left(29) ^ word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        (hash >> (64 - self.slots.len().trailing_zeros())) as usize
    }

    #[inline(always)]
    fn differs(&self, number: u32, key: &[u64]) -> bool {
        let known = &self.keys[number as usize * key.len()..][..key.len()];
        known.iter().zip(key).fold(0, |any, (a, b)| any | a ^ b) != 0
    }

    /// The slot that has the key, or the empty one where it belongs.
    #[inline(always)]
    fn slot(&self, key: &[u64]) -> usize {
        let mut slot = self.home(key);
        while self.slots[slot] != ABSENT && self.differs(self.slots[slot], key) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// Writes for each key the number in its first slot, and returns a bit for each whose number that is not.
    ///
    /// No loop has a branch that depends on what it loads, so their cache misses overlap.
    #[inline(always)]
    fn guess(&self, words: usize, keys: &[u64], numbers: &mut [u32]) -> u64 {
        for (number, key) in numbers.iter_mut().zip(keys.chunks_exact(words)) {
            let home = self.home(key);
            prefetch(&self.slots, home);
            *number = home as u32;
        }
        for number in numbers.iter_mut() {
            *number = self.slots[*number as usize];
            prefetch(&self.keys, (*number).min(self.count) as usize * words);
        }
        let Some(last) = self.count.checked_sub(1) else {
            return u64::MAX >> (GUESSES - numbers.len());
        };
        let mut wrong = 0;
        for (&number, key) in numbers.iter().zip(keys.chunks_exact(words)).rev() {
            // The first slot of the last key is not empty, so that key can stand in for none.
            wrong = 2 * wrong + u64::from(self.differs(number.min(last), key));
        }
        wrong
    }

    /// Writes the number of each key, or [`ABSENT`].
    pub fn find_all(&self, keys: &[u64], numbers: &mut [u32]) {
        with_words!(self.words, |words| {
            for (numbers, keys) in numbers
                .chunks_mut(GUESSES)
                .zip(keys.chunks(GUESSES * words))
            {
                for i in members(self.guess(words, keys, numbers)) {
                    numbers[i] = self.slots[self.slot(&keys[i * words..][..words])];
                }
            }
        })
    }

    /// The same, but enters the keys that are new.
    pub fn intern_all(&mut self, keys: &[u64], numbers: &mut [u32]) {
        with_words!(self.words, |words| {
            for (numbers, keys) in numbers
                .chunks_mut(GUESSES)
                .zip(keys.chunks(GUESSES * words))
            {
                for i in members(self.guess(words, keys, numbers)) {
                    numbers[i] = self.intern(&keys[i * words..][..words]);
                }
            }
        })
    }

    #[inline(always)]
    pub fn intern(&mut self, key: &[u64]) -> u32 {
        let slot = self.slot(key);
        if self.slots[slot] != ABSENT {
            self.slots[slot]
        } else {
            self.insert(slot, key)
        }
    }

    #[inline(always)]
    fn insert(&mut self, slot: usize, key: &[u64]) -> u32 {
        self.keys.extend_from_slice(key);
        self.slots[slot] = self.count;
        self.count += 1;
        if 4 * self.len() > self.slots.len() {
            self.grow();
        }
        self.count - 1
    }

    #[cold]
    fn grow(&mut self) {
        let length = self.slots.len() * if self.count < 1 << 14 { 4 } else { 2 };
        // The old slots are freed before the new ones are taken.
        self.slots = Vec::new();
        self.slots = vec![ABSENT; length];
        for (key, number) in self.keys.chunks_exact(self.words).zip(0..) {
            let mut slot = self.home(key);
            while self.slots[slot] != ABSENT {
                slot = (slot + 1) & (length - 1);
            }
            self.slots[slot] = number;
        }
    }
}

/// Appends the product of each monomial with `multiplier`. The caller checks for overflow.
#[inline]
pub fn append_products(multiplier: &[u64], monomials: &[u64], products: &mut Vec<u64>) {
    let start = products.len();
    products.extend_from_slice(monomials);
    with_words!(multiplier.len(), |words| {
        for product in products[start..].chunks_exact_mut(words) {
            for (word, factor) in product.iter_mut().zip(&multiplier[..words]) {
                *word += factor;
            }
        }
    })
}
