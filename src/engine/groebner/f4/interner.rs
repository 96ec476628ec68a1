//! The hash table that numbers packed monomials.

/// What [`Interner::find_products`] gives for a key that it has not seen.
pub const ABSENT: u32 = u32::MAX;

/// Runs `$body` with `$scratch` as a list of so many words. With the length known, the loops over words unroll.
macro_rules! with_scratch {
    ($words:expr, |$scratch:ident| $body:block) => {
        with_scratch!($words, $scratch, $body, 1 2 3)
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

    /// The slot that has the key, or the empty one where it belongs.
    #[inline(always)]
    fn slot(&self, key: &[u64]) -> usize {
        let hash = key.iter().fold(0u64, |hash, word| {
            (hash.rotate_left(29) ^ word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        let mut slot = (hash >> (64 - self.slots.len().trailing_zeros())) as usize;
        let differs = |known: usize| {
            self.keys[known * key.len()..][..key.len()]
                .iter()
                .zip(key)
                .fold(0, |any, (a, b)| any | a ^ b)
                != 0
        };
        while self.slots[slot] != ABSENT && differs(self.slots[slot] as usize) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// Writes the number of each monomial's product with `multiplier`.
    pub fn find_products(&self, multiplier: &[u64], monomials: &[u64], numbers: &mut [u32]) {
        with_scratch!(self.words, |product| {
            for (number, m) in numbers
                .iter_mut()
                .zip(monomials.chunks_exact(product.len()))
            {
                add(product, m, multiplier);
                *number = self.slots[self.slot(product)];
            }
        })
    }

    /// Enters the products whose number is [`ABSENT`], and fills it in. The caller checks new keys for overflow.
    pub fn intern_products(&mut self, multiplier: &[u64], monomials: &[u64], numbers: &mut [u32]) {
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

    fn insert(&mut self, slot: usize, key: &[u64]) -> u32 {
        self.keys.extend_from_slice(key);
        self.slots[slot] = self.count;
        self.count += 1;
        if 4 * self.len() > self.slots.len() {
            self.slots = vec![ABSENT; self.slots.len() * if self.count < 1 << 14 { 4 } else { 2 }];
            for (key, number) in self.keys.chunks_exact(self.words).zip(0..) {
                let slot = self.slot(key);
                self.slots[slot] = number;
            }
        }
        self.count - 1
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
