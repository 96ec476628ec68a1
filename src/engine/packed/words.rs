//! Where the words of an element are kept.

use std::fmt::Debug;
use std::hash::Hash;

/// So many words need no allocation. They hold the primes of most elliptic curves and proof systems.
const INLINE_WORDS: usize = 4;

/// A list of words, whose length is the same for all elements of a field.
pub trait Words: Clone + Eq + Hash + Ord + Debug + Send + Sync + 'static {
    /// See [`Linear::LANE_STEP`](crate::engine::linalg::Linear::LANE_STEP).
    const LANE_STEP: usize;

    fn zeroed(length: usize) -> Self;
    fn words(&self) -> &[u64];
    fn words_mut(&mut self) -> &mut [u64];
    /// The rows themselves, if each element is one word.
    fn as_single_words<'a>(rows: &'a [&'a [Self]]) -> Option<&'a [&'a [u64]]>;
}

impl Words for u64 {
    const LANE_STEP: usize = 2;

    #[inline]
    fn zeroed(_: usize) -> u64 {
        0
    }

    #[inline]
    fn words(&self) -> &[u64] {
        std::slice::from_ref(self)
    }

    #[inline]
    fn words_mut(&mut self) -> &mut [u64] {
        std::slice::from_mut(self)
    }

    #[inline]
    fn as_single_words<'a>(rows: &'a [&'a [u64]]) -> Option<&'a [&'a [u64]]> {
        Some(rows)
    }
}

/// An element of several words.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Limbs {
    /// The words beyond `length` are zero.
    Inline {
        length: u8,
        words: [u64; INLINE_WORDS],
    },
    Allocated(Box<[u64]>),
}

impl Words for Limbs {
    const LANE_STEP: usize = 1;

    #[inline]
    fn zeroed(length: usize) -> Limbs {
        match length {
            ..=INLINE_WORDS => Limbs::Inline {
                length: length as u8,
                words: [0; INLINE_WORDS],
            },
            _ => Limbs::Allocated(vec![0; length].into()),
        }
    }

    #[inline]
    fn words(&self) -> &[u64] {
        match self {
            Limbs::Inline { length, words } => &words[..usize::from(*length)],
            Limbs::Allocated(words) => words,
        }
    }

    #[inline]
    fn words_mut(&mut self) -> &mut [u64] {
        match self {
            Limbs::Inline { length, words } => &mut words[..usize::from(*length)],
            Limbs::Allocated(words) => words,
        }
    }

    #[inline]
    fn as_single_words<'a>(_: &'a [&'a [Limbs]]) -> Option<&'a [&'a [u64]]> {
        None
    }
}

#[inline]
pub fn is_zero(words: &[u64]) -> bool {
    words.iter().all(|&word| word == 0)
}
