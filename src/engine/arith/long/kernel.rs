//! Schoolbook products, and sums of rows, on the 52-bit multiplier that some processors with AVX-512 have.
#![allow(unsafe_code)]

use super::table::{ColumnSums, LANES, LIMB_BITS, Strip};
use crate::engine::abandon::checkpoint;
use crate::engine::arith::{Instructions, Level, Nat};
use std::arch::x86_64::*;

const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;
/// The bytes that a vector of limbs stands for.
const PACKED_BYTES: usize = LANES * LIMB_BITS / 8;
/// The columns that are summed at once: enough to keep two multipliers busy.
const TILE_VECTORS: usize = 4;
const TILE: usize = TILE_VECTORS * LANES;
/// With a shorter factor of at most so many words, no column overflows.
const MOST_WORDS: usize = 1500;

/// Holding one proves that the processor has the instructions.
#[derive(Clone, Copy)]
pub struct Multiplier(());

impl Multiplier {
    pub fn chosen() -> Option<Multiplier> {
        let is_allowed = Instructions::chosen().level() == Level::Avx512;
        let has_all = is_x86_feature_detected!("avx512ifma")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512bw");
        (is_allowed && has_all).then_some(Multiplier(()))
    }

    pub fn product(self, short: &[u64], long: &[u64]) -> Nat {
        assert!((1..=MOST_WORDS).contains(&short.len()));
        // SAFETY: `self` exists, so the processor has the instructions.
        unsafe { product(short, long) }
    }

    /// The product of numbers of at most so many `words`, over a power of two, modulo an odd one of no more words. It
    /// may exceed the modulus. `negated_inverse` gives the modulus's, modulo 2 to a number of bits.
    pub fn chain(
        self,
        numbers: &[&[u64]],
        modulus: &[u64],
        words: usize,
        negated_inverse: impl FnOnce(usize) -> Nat,
    ) -> Nat {
        assert!(words < MOST_WORDS);
        let length = (limbs_in(words) + 1).next_multiple_of(TILE);
        let inverse = negated_inverse(length * LIMB_BITS);
        // SAFETY: `self` exists, so the processor has the instructions.
        unsafe { chain(numbers, modulus, inverse.as_words(), length) }
    }

    /// See [`Table::combination`](super::Table::combination).
    #[inline]
    pub fn combination(self, strips: &[Strip], factors: &[u64], words: &mut [u64]) {
        // SAFETY: `self` exists, so the processor has the instructions.
        unsafe { combination(strips, factors, words) }
    }

    /// With the limbs of a number as the factors, for the strips that those reach.
    pub fn column_sums(self, strips: &[Strip], words: &[u64]) -> Vec<ColumnSums> {
        // SAFETY: `self` exists, so the processor has the instructions.
        unsafe { column_sums(strips, words) }
    }
}

fn limbs_in(words: usize) -> usize {
    (64 * words).div_ceil(LIMB_BITS)
}

#[target_feature(enable = "avx512f,avx512bw,avx512ifma,avx512vbmi")]
fn product(short: &[u64], long: &[u64]) -> Nat {
    let columns = limbs_in(short.len() + long.len());
    // One allocation holds the limbs of both factors, and then the product.
    let mut memory = Vec::with_capacity(2 * columns + 5 * TILE);
    unpack(short, &mut memory);
    let short_room = memory.len();
    unpack_padded(long, &mut memory);
    let limbs = memory.len();
    memory.resize(limbs + columns + TILE + LANES, 0);
    let (limbs, words) = memory.split_at_mut(limbs);
    let factors = &limbs[..limbs_in(short.len())];

    let mut carries = Carries::new();
    for first in (0..columns).step_by(TILE) {
        let [low, high] = tile_from(first, factors, &limbs[short_room..]);
        for vector in 0..TILE_VECTORS {
            let limbs = carries.settle(low[vector], high[vector]);
            pack(limbs, words, (first / LANES + vector) * PACKED_BYTES);
        }
    }
    Nat::from_words(&words[..short.len() + long.len()])
}

/// All stays in limbs, and each of the two products that reduce is needed by half [Montgomery 1985].
#[target_feature(enable = "avx512f,avx512bw,avx512ifma,avx512vbmi")]
fn chain(numbers: &[&[u64]], modulus: &[u64], inverse: &[u64], length: usize) -> Nat {
    let [mut modulus_limbs, mut inverse_limbs, mut factor] = [const { Vec::new() }; 3];
    unpack_padded(modulus, &mut modulus_limbs);
    unpack_padded(inverse, &mut inverse_limbs);
    // It stays below twice the modulus.
    let mut rest = vec![0; length];
    rest[0] = 1;
    let used = length.min(limbs_in(modulus.len()) + 1);
    let mut whole = vec![0; 2 * length];
    let mut multiple = vec![0; length];
    for number in numbers {
        checkpoint();
        factor.clear();
        unpack_padded(number, &mut factor);
        multiply(&rest[..used], &factor, &mut whole);
        multiply(&whole[..length], &inverse_limbs, &mut multiple);

        // The lower half of this sum is zero, so its last tile tells what it carries.
        let mut carries = Carries::new();
        for first in (length - TILE..2 * length).step_by(TILE) {
            let [low, high] = tile_from(first, &multiple, &modulus_limbs);
            let limbs = whole[first..][..TILE].as_chunks_mut().0;
            for (vector, limbs) in limbs.iter_mut().enumerate() {
                let sums = _mm512_add_epi64(low[vector], vector_of(*limbs));
                *limbs = limbs_of(carries.settle(sums, high[vector]));
            }
            if first < length && whole[length - 1] != 0 {
                carries.excess = _mm512_add_epi64(carries.excess, _mm512_set1_epi64(1));
            }
        }
        rest.copy_from_slice(&whole[length..]);
    }
    whole.fill(0);
    for (position, limbs) in rest.as_chunks().0.iter().enumerate() {
        pack(vector_of(*limbs), &mut whole, position * PACKED_BYTES);
    }
    Nat::from_words(&whole[..length * LIMB_BITS / 64])
}

#[target_feature(enable = "avx512f,avx512bw,avx512ifma,avx512vbmi")]
fn combination(strips: &[Strip], factors: &[u64], words: &mut [u64]) {
    let mut carries = Carries::new();
    for (number, strip) in strips.iter().enumerate() {
        let [low, high] = strip_sums(strip, factors);
        pack(carries.settle(low, high), words, number * PACKED_BYTES);
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512ifma,avx512vbmi")]
fn column_sums(strips: &[Strip], words: &[u64]) -> Vec<ColumnSums> {
    let count = limbs_in(words.len());
    let mut factors = Vec::with_capacity(count + LANES);
    unpack(words, &mut factors);
    let reached = &strips[..strips.partition_point(|strip| strip.first < count)];
    let mut sums = Vec::with_capacity(reached.len());
    for strip in reached {
        sums.push(strip_sums(strip, &factors[..count]).map(limbs_of));
    }
    sums
}

/// The sums of the low and of the high halves of the products of a strip's rows with their factors.
#[target_feature(enable = "avx512f,avx512ifma")]
#[inline]
fn strip_sums(strip: &Strip, factors: &[u64]) -> [__m512i; 2] {
    /// So many sums do not wait for each other.
    const APART: usize = 4;
    let factors = &factors[strip.first..];
    let (factors, last_factors) = factors.as_chunks::<APART>();
    let (rows, last_rows) = strip.rows.split_at(APART * factors.len());
    let mut sums = [[_mm512_setzero_si512(); 2]; APART];
    let add = |[low, high]: [__m512i; 2], factor: u64, row: [u64; LANES]| {
        let factor = _mm512_set1_epi64(factor as i64);
        [
            _mm512_madd52lo_epu64(low, factor, vector_of(row)),
            _mm512_madd52hi_epu64(high, factor, vector_of(row)),
        ]
    };
    for (factors, rows) in factors.iter().zip(rows.as_chunks::<APART>().0) {
        for i in 0..APART {
            sums[i] = add(sums[i], factors[i], rows[i].0);
        }
    }
    let [mut total, others @ ..] = sums;
    for (&factor, row) in last_factors.iter().zip(last_rows) {
        total = add(total, factor, row.0);
    }
    for [low, high] in others {
        total = [
            _mm512_add_epi64(total[0], low),
            _mm512_add_epi64(total[1], high),
        ];
    }
    total
}

/// Fills whole tiles with the lowest limbs of a product.
#[target_feature(enable = "avx512f,avx512ifma")]
#[inline]
fn multiply(factors: &[u64], padded: &[u64], product: &mut [u64]) {
    let mut carries = Carries::new();
    for (number, limbs) in product.chunks_exact_mut(TILE).enumerate() {
        let [low, high] = tile_from(number * TILE, factors, padded);
        for (vector, limbs) in limbs.as_chunks_mut().0.iter_mut().enumerate() {
            *limbs = limbs_of(carries.settle(low[vector], high[vector]));
        }
    }
}

/// The [`tile`] of a product from the column `first` on. One factor is [padded](unpack_padded).
#[target_feature(enable = "avx512f,avx512ifma")]
#[inline]
fn tile_from(first: usize, factors: &[u64], padded: &[u64]) -> [[__m512i; TILE_VECTORS]; 2] {
    // Only these factors reach the tile.
    let start = (first + 1).saturating_sub(padded.len() - 2 * TILE);
    let end = factors.len().min(first + TILE);
    if start >= end {
        return [[_mm512_setzero_si512(); TILE_VECTORS]; 2];
    }
    tile(
        &factors[start..end],
        &padded[TILE + first + 1 - end..2 * TILE + first - start],
    )
}

#[inline(always)]
fn vector_of(limbs: [u64; LANES]) -> __m512i {
    // SAFETY: both types have one size, and any bits are a value of either.
    unsafe { std::mem::transmute(limbs) }
}

#[inline(always)]
fn limbs_of(vector: __m512i) -> [u64; LANES] {
    // SAFETY: likewise.
    unsafe { std::mem::transmute(vector) }
}

/// What the columns so far pass on, in the last lane of each vector.
struct Carries {
    high: __m512i,
    excess: __m512i,
}

impl Carries {
    #[target_feature(enable = "avx512f")]
    #[inline]
    fn new() -> Self {
        let zero = _mm512_setzero_si512();
        Carries {
            high: zero,
            excess: zero,
        }
    }

    /// The limbs of the next columns, from their sums of low and of high halves.
    #[target_feature(enable = "avx512f")]
    #[inline]
    fn settle(&mut self, low: __m512i, high: __m512i) -> __m512i {
        let mask = _mm512_set1_epi64(LIMB_MASK as i64);
        let mut sums = _mm512_add_epi64(low, _mm512_alignr_epi64::<7>(high, self.high));
        let mut incoming = self.excess;
        self.high = high;
        self.excess = _mm512_setzero_si512();
        // A second round is rare.
        loop {
            let excess = _mm512_srli_epi64::<{ LIMB_BITS as u32 }>(sums);
            let carried = _mm512_alignr_epi64::<7>(excess, incoming);
            sums = _mm512_add_epi64(_mm512_and_si512(sums, mask), carried);
            self.excess = _mm512_add_epi64(self.excess, excess);
            incoming = _mm512_setzero_si512();
            if _mm512_cmpgt_epu64_mask(sums, mask) == 0 {
                return sums;
            }
        }
    }
}

/// For each column c, the sums of the low and of the high halves of `factors[i] · window[c + n − 1 − i]`, where n
/// counts the factors.
#[target_feature(enable = "avx512f,avx512ifma")]
#[inline]
fn tile(factors: &[u64], window: &[u64]) -> [[__m512i; TILE_VECTORS]; 2] {
    assert_eq!(window.len() + 1, factors.len() + TILE);
    let load = |at: usize| {
        // SAFETY: each use below has `at` under the number of factors plus three vectors, which the window exceeds
        // by a vector less one limb.
        unsafe { _mm512_loadu_si512(window.as_ptr().add(at).cast()) }
    };
    let mut low = [_mm512_setzero_si512(); TILE_VECTORS];
    let mut high = low;
    // Factors that are a vector apart meet the same vectors, one place on. So each needs one load.
    for phase in 0..LANES.min(factors.len()) {
        let mut others = [0, 0, 1, 2].map(|vector| load(phase + vector * LANES));
        let mut at = phase;
        while at < factors.len() {
            others = [others[1], others[2], others[3], load(at + TILE - LANES)];
            let factor = _mm512_set1_epi64(factors[factors.len() - 1 - at] as i64);
            for vector in 0..TILE_VECTORS {
                low[vector] = _mm512_madd52lo_epu64(low[vector], factor, others[vector]);
                high[vector] = _mm512_madd52hi_epu64(high[vector], factor, others[vector]);
            }
            at += LANES;
        }
    }
    [low, high]
}

/// A vector of positions of bytes, where each run of `length` starts at the next multiple of `numerator / denominator`.
const fn runs(length: usize, numerator: usize, denominator: usize) -> __m512i {
    let mut positions = [0u8; 64];
    let mut i = 0;
    while i < 64 {
        positions[i] = (i / length * numerator / denominator + i % length) as u8;
        i += 1;
    }
    // SAFETY: both types have one size, and any bits are a value of either.
    unsafe { std::mem::transmute(positions) }
}

/// Appends the limbs of a number, and zeros up to a whole vector.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
#[inline]
fn unpack(words: &[u64], limbs: &mut Vec<u64>) {
    let length = size_of_val(words);
    for start in (0..length).step_by(PACKED_BYTES) {
        let wanted = (1 << PACKED_BYTES.min(length - start)) - 1;
        // SAFETY: the mask keeps the load within the words.
        let bytes =
            unsafe { _mm512_maskz_loadu_epi8(wanted, words.as_ptr().cast::<i8>().add(start)) };
        let spread = _mm512_permutexvar_epi8(const { runs(8, LIMB_BITS, 8) }, bytes);
        // Every other limb starts in the middle of a byte.
        let aligned = _mm512_mask_srli_epi64::<4>(spread, 0xaa, spread);
        let vector = _mm512_and_si512(aligned, _mm512_set1_epi64(LIMB_MASK as i64));
        limbs.extend_from_slice(&limbs_of(vector));
    }
}

/// The same, between two tiles of zeros.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
#[inline]
fn unpack_padded(words: &[u64], limbs: &mut Vec<u64>) {
    limbs.extend_from_slice(&[0; TILE]);
    unpack(words, limbs);
    limbs.extend_from_slice(&[0; TILE]);
}

/// Writes a vector of limbs from a byte of `words` on, and spoils the few bytes after them.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
#[inline]
fn pack(limbs: __m512i, words: &mut [u64], start: usize) {
    // Each two limbs become thirteen bytes of two lanes.
    let overhang = _mm512_slli_epi64::<{ LIMB_BITS as u32 }>(_mm512_bsrli_epi128::<8>(limbs));
    let pairs = _mm512_mask_srli_epi64::<12>(_mm512_or_si512(limbs, overhang), 0xaa, limbs);
    let bytes = _mm512_permutexvar_epi8(const { runs(13, 16, 1) }, pairs);
    assert!(start + size_of::<__m512i>() <= size_of_val(words));
    // SAFETY: that has just been asserted.
    unsafe { _mm512_storeu_si512(words.as_mut_ptr().cast::<u8>().add(start).cast(), bytes) }
}
