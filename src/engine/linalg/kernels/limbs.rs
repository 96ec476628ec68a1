//! The matrix kernel for primes of up to 64 bits, on the 32-bit multiplier that vectors have.
//!
//! A lane of an open column is three signed sums, of weights 1, 2²² and 2⁴⁴. When it is settled to the element s, the
//! low halves of those words are the limbs of s, and the high halves those of 2³²·s mod p. A product with an entry
//! then takes six multiplications, each limb by one half of the entry, and no reduction.

use super::largest;
use super::simd::{Portable, Unsigned};
use crate::engine::arith::Instructions;
use crate::engine::linalg::Update;
use std::ops::Range;

pub const LIMBS: usize = 3;
pub const LIMB_BITS: usize = 22;
/// So many lanes make a group, which has four words in a row for each limb.
pub const GROUP_LANES: usize = 4;
pub const GROUP_WORDS: usize = LIMBS * GROUP_LANES;
/// A source takes less than 2⁵⁵ from a sum, so this many cannot overflow one that is not crowded.
pub const MOST_SOURCES: usize = 128;
/// A sum below minus this is crowded.
const CROWDED: i64 = 1 << 62;

/// Does the update on sums that are not crowded, and tells whether some now are.
pub fn update(
    instructions: Instructions,
    cells: &mut [u64],
    length: usize,
    step: &Update<u64>,
) -> bool {
    let groups = length / GROUP_WORDS;
    #[cfg(target_arch = "x86_64")]
    if instructions.has_avx2() {
        use std::arch::x86_64::{__m256i, __m512i};

        #[target_feature(enable = "avx512f")]
        fn avx512(
            cells: &mut [u64],
            length: usize,
            groups: Range<usize>,
            step: &Update<u64>,
        ) -> bool {
            // SAFETY: the instruction set is enabled here.
            unsafe { sweep::<__m512i, 6>(cells, length, groups, step) }
        }
        #[target_feature(enable = "avx2")]
        fn avx2(
            cells: &mut [u64],
            length: usize,
            groups: Range<usize>,
            step: &Update<u64>,
        ) -> bool {
            // SAFETY: the instruction set is enabled here.
            unsafe { sweep::<__m256i, 3>(cells, length, groups, step) }
        }
        // The wider vectors take the groups in pairs.
        let paired = match instructions.level() {
            crate::engine::arith::Level::Avx512 => groups / 2 * 2,
            _ => 0,
        };
        // SAFETY: `Instructions` exist only for a level that the processor has.
        return unsafe {
            (paired > 0 && avx512(cells, length, 0..paired, step))
                | (paired < groups && avx2(cells, length, paired..groups, step))
        };
    }
    let _ = instructions;
    // SAFETY: this level needs no instruction set.
    unsafe { sweep::<Portable, 3>(cells, length, 0..groups, step) }
}

/// Updates some groups of lanes, for `TILE` targets at a time, whose sums share the registers.
///
/// # Safety
/// The processor has the instructions of `S`.
#[inline(always)]
unsafe fn sweep<S: Unsigned, const TILE: usize>(
    cells: &mut [u64],
    length: usize,
    groups: Range<usize>,
    step: &Update<u64>,
) -> bool {
    assert!(length.is_multiple_of(GROUP_WORDS) && groups.end <= length / GROUP_WORDS);
    assert!((groups.len() * GROUP_LANES).is_multiple_of(S::WIDTH));
    assert!(step.sources.len() == step.rows.len() && step.sources.len() <= MOST_SOURCES);
    assert!(step.rows.iter().all(|row| row.len() >= step.targets.len()));
    assert!((largest(step.sources).max(largest(step.targets)) as usize) < cells.len() / length);
    let cells = cells.as_mut_ptr().cast::<i64>();
    let whole = step.targets.len() / TILE * TILE;
    // SAFETY: all that `tile` needs has just been asserted, and `signs` holds a vector.
    unsafe {
        let mut crowded = S::splat(0);
        for at in (0..whole).step_by(TILE) {
            crowded = crowded.or(tile::<S, TILE>(cells, length, &groups, step, at));
        }
        for at in whole..step.targets.len() {
            crowded = crowded.or(tile::<S, 1>(cells, length, &groups, step, at));
        }
        let mut signs = [0; super::LANE_STEP];
        crowded.store(signs.as_mut_ptr());
        signs.iter().any(|&sign| sign < 0)
    }
}

/// Updates the targets `at..at + T`. A lane of the result is negative if some sum is crowded.
///
/// # Safety
/// What `sweep` asserts, with those targets within the list.
#[inline(always)]
#[allow(clippy::needless_range_loop)] // Iterators and closures would not inherit the instruction set.
unsafe fn tile<S: Unsigned, const T: usize>(
    cells: *mut i64,
    length: usize,
    groups: &Range<usize>,
    step: &Update<u64>,
    at: usize,
) -> S {
    // SAFETY: each group lies within a column of the cells, and each entry within its row.
    unsafe {
        let mut crowded = S::splat(0);
        for group in groups.clone().step_by(S::WIDTH / GROUP_LANES) {
            let first = cells.add(group * GROUP_WORDS);
            let mut sums = [[S::splat(0); LIMBS]; T];
            for t in 0..T {
                let target = first.add(*step.targets.get_unchecked(at + t) as usize * length);
                for limb in 0..LIMBS {
                    sums[t][limb] = S::load_fours(target.add(limb * GROUP_LANES), GROUP_WORDS);
                }
            }
            for i in 0..step.sources.len() {
                let source = first.add(*step.sources.get_unchecked(i) as usize * length);
                let halves = step.rows.get_unchecked(i).as_ptr().add(at).cast::<i32>();
                let mut limbs = [S::splat(0); LIMBS];
                for limb in 0..LIMBS {
                    limbs[limb] = S::load_fours(source.add(limb * GROUP_LANES), GROUP_WORDS);
                }
                for half in 0..2 {
                    let offset = if cfg!(target_endian = "little") {
                        half
                    } else {
                        1 - half
                    };
                    for t in 0..T {
                        let entry = S::splat_low(*halves.add(2 * t + offset));
                        for limb in 0..LIMBS {
                            sums[t][limb] = sums[t][limb].sub(limbs[limb].mul_unsigned(entry));
                        }
                    }
                    for limb in 0..LIMBS {
                        limbs[limb] = limbs[limb].high();
                    }
                }
            }
            for t in 0..T {
                let target = first.add(*step.targets.get_unchecked(at + t) as usize * length);
                for limb in 0..LIMBS {
                    sums[t][limb].store_fours(target.add(limb * GROUP_LANES), GROUP_WORDS);
                    crowded = crowded.or(sums[t][limb].add(S::splat(CROWDED)));
                }
            }
        }
        crowded
    }
}

/// Whether a sum is at least half way to being crowded.
pub fn is_nearly_crowded(column: &[u64]) -> bool {
    column.iter().any(|&sum| (sum as i64) < -CROWDED / 2)
}
