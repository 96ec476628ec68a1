//! The hash table that numbers packed monomials.

use super::sieve::members;

/// So many products are looked up together.
const GUESSES: usize = 64;
/// What [`Interner::find_products`] gives for a key that it has not seen.
pub const ABSENT: u32 = u32::MAX;

/// Runs `$body` with `$scratch` as a list of so many words. With the length known, the loops over words unroll.
macro_rules! with_scratch {
    ($words:expr, |$scratch:ident| $body:block) => {
        with_scratch!($words, $scratch, $body, 1 2 3 4)
    };
    ($words:expr, $scratch:ident, $body:block, $($known:literal)*) => {
        match $words {
            $($known => {
                let $scratch = &mut [0u64; $known];
                $body
            })*
            words => {
                let $scratch = &mut vec![0u64; words][..];
                $body
            }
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

    /// Writes for each product the number in its first slot, and returns a bit for each whose number that is not.
    ///
    /// Neither loop has a branch that depends on what it loads, so their cache misses overlap.
    #[inline(always)]
    fn guess(
        &self,
        product: &mut [u64],
        multiplier: &[u64],
        monomials: &[u64],
        numbers: &mut [u32],
    ) -> u64 {
        let words = product.len();
        for (number, m) in numbers.iter_mut().zip(monomials.chunks_exact(words)) {
            add(product, m, multiplier);
            *number = self.slots[self.home(product)];
        }
        let Some(last) = self.count.checked_sub(1) else {
            return u64::MAX >> (GUESSES - numbers.len());
        };
        let mut wrong = 0;
        for (&number, m) in numbers.iter().zip(monomials.chunks_exact(words)).rev() {
            add(product, m, multiplier);
            // The first slot of the last key is not empty, so that key can stand in for none.
            wrong = 2 * wrong + u64::from(self.differs(number.min(last), product));
        }
        wrong
    }

    /// Writes the number of each monomial's product with `multiplier`, or [`ABSENT`].
    pub fn find_products(&self, multiplier: &[u64], monomials: &[u64], numbers: &mut [u32]) {
        with_scratch!(self.words, |product| {
            let words = product.len();
            for (numbers, monomials) in numbers
                .chunks_mut(GUESSES)
                .zip(monomials.chunks(GUESSES * words))
            {
                for i in members(self.guess(product, multiplier, monomials, numbers)) {
                    add(product, &monomials[i * words..][..words], multiplier);
                    numbers[i] = self.slots[self.slot(product)];
                }
            }
        })
    }

    /// The same, but enters the products that are new. The caller checks those for overflow.
    pub fn intern_products(&mut self, multiplier: &[u64], monomials: &[u64], numbers: &mut [u32]) {
        with_scratch!(self.words, |product| {
            let words = product.len();
            for (numbers, monomials) in numbers
                .chunks_mut(GUESSES)
                .zip(monomials.chunks(GUESSES * words))
            {
                for i in members(self.guess(product, multiplier, monomials, numbers)) {
                    add(product, &monomials[i * words..][..words], multiplier);
                    numbers[i] = self.intern(product);
                }
            }
        })
    }

    /// Enters just the products whose number is [`ABSENT`], and fills it in.
    pub fn intern_absent(&mut self, multiplier: &[u64], monomials: &[u64], numbers: &mut [u32]) {
        with_scratch!(self.words, |product| {
            for (number, m) in numbers
                .iter_mut()
                .zip(monomials.chunks_exact(product.len()))
            {
                if *number == ABSENT {
                    add(product, m, multiplier);
                    *number = self.intern(product);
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

#[inline(always)]
fn add(sum: &mut [u64], a: &[u64], b: &[u64]) {
    let b = &b[..sum.len()];
    sum.iter_mut()
        .zip(a)
        .zip(b)
        .for_each(|((word, x), y)| *word = x + y);
}
