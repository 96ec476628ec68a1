//! Unions of bit sets, 512 members at a time. The compiler makes scalar code of the plain loops.

use crate::engine::arith::Instructions;
use std::ops::Range;

pub const BLOCK_WORDS: usize = 8;
/// A block is given up when the union is full there, which is asked after so many sets.
const SETS_AT_ONCE: usize = 6;

pub type Block = [u64; BLOCK_WORDS];

/// A block that a union does not fill.
#[derive(Debug, PartialEq)]
pub struct Gap {
    pub block: usize,
    pub union: Block,
    /// A bit for each word that is not full.
    pub open_words: u8,
}

/// The first among the blocks in `range` of the sets that begin at `starts`.
#[inline]
pub fn first_gap(
    instructions: Instructions,
    blocks: &[Block],
    starts: &[usize],
    range: Range<usize>,
) -> Option<Gap> {
    #[cfg(target_arch = "x86_64")]
    match instructions.level() {
        // SAFETY: `Instructions` exist only for a level that the processor has.
        crate::engine::arith::Level::Avx512 => {
            return unsafe { x86::avx512(blocks, starts, range) };
        }
        // SAFETY: likewise.
        crate::engine::arith::Level::Avx2 => return unsafe { x86::avx2(blocks, starts, range) },
        crate::engine::arith::Level::Portable => {}
    }
    let _ = instructions;
    let join = |union: Block, set: Block| std::array::from_fn(|word| union[word] | set[word]);
    let open = |union: Block| {
        (0..BLOCK_WORDS)
            .map(|word| u8::from(union[word] != u64::MAX) << word)
            .sum()
    };
    // SAFETY: the vector is a block itself.
    unsafe { search(blocks, starts, range, join, open) }
}

/// # Safety
/// `V` is a block as a vector or two, and any bits are a value of it.
#[inline(always)]
unsafe fn search<V: Copy>(
    blocks: &[Block],
    starts: &[usize],
    range: Range<usize>,
    join: impl Fn(V, V) -> V,
    open: impl Fn(V) -> u8,
) -> Option<Gap> {
    const { assert!(size_of::<V>() == size_of::<Block>()) };
    // SAFETY: the caller's promise.
    let vector = |block: &Block| unsafe { std::mem::transmute_copy::<Block, V>(block) };
    'blocks: for block in range {
        let blocks = &blocks[block..];
        let mut union = vector(&[0; BLOCK_WORDS]);
        let (whole, rest) = starts.as_chunks::<SETS_AT_ONCE>();
        for some in whole {
            for &start in some {
                union = join(union, vector(&blocks[start]));
            }
            if open(union) == 0 {
                continue 'blocks;
            }
        }
        for &start in rest {
            union = join(union, vector(&blocks[start]));
        }
        let open_words = open(union);
        if open_words != 0 {
            // SAFETY: both types have one size, and any bits are a block.
            let union = unsafe { std::mem::transmute_copy(&union) };
            return Some(Gap {
                block,
                union,
                open_words,
            });
        }
    }
    None
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::*;
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx512f")]
    pub fn avx512(blocks: &[Block], starts: &[usize], range: Range<usize>) -> Option<Gap> {
        let join = |union, set| _mm512_or_si512(union, set);
        let open = |union| _mm512_cmpneq_epi64_mask(union, _mm512_set1_epi64(-1));
        // SAFETY: any bits are a vector.
        unsafe { search(blocks, starts, range, join, open) }
    }

    #[target_feature(enable = "avx2")]
    pub fn avx2(blocks: &[Block], starts: &[usize], range: Range<usize>) -> Option<Gap> {
        type Halves = [__m256i; 2];
        let join =
            |a: Halves, b: Halves| [_mm256_or_si256(a[0], b[0]), _mm256_or_si256(a[1], b[1])];
        let full = |half| {
            let words = _mm256_cmpeq_epi64(half, _mm256_set1_epi64x(-1));
            _mm256_movemask_pd(_mm256_castsi256_pd(words)) as u8
        };
        let open = |[low, high]: Halves| !(full(low) | full(high) << 4);
        // SAFETY: any bits are two vectors.
        unsafe { search(blocks, starts, range, join, open) }
    }
}

#[test]
fn the_first_gap_is_that_of_the_plain_union() {
    let mut rng = fastrand::Rng::with_seed(39);
    let mut block = |_| [(); BLOCK_WORDS].map(|()| rng.u64(..) | rng.u64(..));
    let blocks = Vec::from_iter((0..60).map(&mut block));
    for (count, first) in itertools::iproduct!(0..15, 0..5) {
        let starts = Vec::from_iter((0..count).map(|set| 4 * set));
        let gap = |block: usize| {
            let word = |word| {
                starts
                    .iter()
                    .fold(0, |all, start| all | blocks[start + block][word])
            };
            let union: Block = std::array::from_fn(word);
            let open = (0..BLOCK_WORDS).filter(|&word| union[word] != u64::MAX);
            let open_words = open.map(|word| 1 << word).sum();
            (open_words != 0).then_some(Gap {
                block,
                union,
                open_words,
            })
        };
        for instructions in Instructions::available() {
            let found = first_gap(instructions, &blocks, &starts, first..4);
            assert_eq!(found, (first..4).find_map(gap));
        }
    }
}
