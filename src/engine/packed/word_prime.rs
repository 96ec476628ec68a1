//! Primes below 2⁶⁴. An element is its residue in `0..p`.

use super::arithmetic::{Arithmetic, Factors};
use crate::engine::arith::{Instructions, Scalar};
use crate::engine::linalg::Update;
use crate::engine::linalg::kernels::limbs::{self, GROUP_LANES, GROUP_WORDS, LIMB_BITS, LIMBS};
use fastrand::Rng;
use std::slice::ChunksExact;

const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;

pub struct WordPrime {
    p: u64,
    /// The leading zeros of p. Division is by p shifted up so far.
    shift: u32,
    /// ⌊(2¹²⁸ − 1) / shifted p⌋ − 2⁶⁴.
    reciprocal: u64,
    /// A multiple of p that is larger than any lane of a column is negative.
    offset: u128,
    instructions: Instructions,
}

impl WordPrime {
    pub fn new(p: u64, instructions: Instructions) -> Self {
        let shift = p.leading_zeros();
        WordPrime {
            p,
            shift,
            reciprocal: (u128::MAX / u128::from(p << shift)) as u64,
            offset: (1u128 << (64 + 2 * LIMB_BITS)).next_multiple_of(p.into()),
            instructions,
        }
    }

    /// The residue of a number below 2⁶⁴·p [Möller Granlund 2011].
    #[inline]
    fn reduce_short(&self, n: u128) -> u64 {
        debug_assert!(n >> 64 < self.p.into());
        let divisor = self.p << self.shift;
        let n = n << (self.shift % 64);
        let estimate = (u128::from(self.reciprocal) * (n >> 64)).wrapping_add(n);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (n as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = std::hint::select_unpredictable(
            rest > estimate as u64,
            rest.wrapping_add(divisor),
            rest,
        );
        (if rest >= divisor {
            rest - divisor
        } else {
            rest
        }) >> self.shift
    }

    /// The residue of `top`·2¹²⁸ + `n`, where `top` is below p.
    #[inline]
    fn reduce(&self, top: u64, n: u128) -> u64 {
        let mut high = (n >> 64) as u64;
        if top != 0 || high >= self.p {
            high = self.reduce_short(u128::from(top) << 64 | u128::from(high));
        }
        self.reduce_short(u128::from(high) << 64 | u128::from(n as u64))
    }

    #[inline]
    pub fn mul_add(&self, sum: u64, a: u64, b: u64) -> u64 {
        self.reduce_short(u128::from(a) * u128::from(b) + u128::from(sum))
    }

    #[inline]
    pub fn integer(&self, n: i64) -> u64 {
        let magnitude = self.reduce_short(n.unsigned_abs().into());
        if n < 0 && magnitude != 0 {
            self.p - magnitude
        } else {
            magnitude
        }
    }
}

impl Arithmetic for WordPrime {
    fn length(&self) -> usize {
        1
    }

    #[inline]
    fn add(&self, sum: &mut [u64], other: &[u64]) {
        let (difference, is_short) = sum[0].overflowing_sub(self.p - other[0]);
        sum[0] = difference.wrapping_add(if is_short { self.p } else { 0 });
    }

    #[inline]
    fn negate(&self, a: &mut [u64]) {
        a[0] = if a[0] == 0 { 0 } else { self.p - a[0] };
    }

    #[inline]
    fn add_products<'a>(&self, sum: &mut [u64], products: impl Iterator<Item = Factors<'a>>) {
        let mut total = u128::from(sum[0]);
        let mut carries = 0;
        for [a, b] in products {
            let carry;
            (total, carry) = total.overflowing_add(u128::from(a[0]) * u128::from(b[0]));
            carries += u64::from(carry);
        }
        sum[0] = self.reduce(carries, total);
    }

    fn invert(&self, a: &mut [u64]) -> bool {
        // Each rest is its cofactor times a, and the cofactors alternate in sign.
        let mut rests = [self.p, a[0]];
        let mut cofactors = [0, 1];
        let mut is_negative = false;
        while rests[1] > 1 {
            let quotient = rests[0] / rests[1];
            rests = [rests[1], rests[0] % rests[1]];
            cofactors = [cofactors[1], cofactors[0] + quotient * cofactors[1]];
            is_negative = !is_negative;
        }
        a[0] = if is_negative {
            self.p - cofactors[1]
        } else {
            cofactors[1]
        };
        true
    }

    #[inline]
    fn randomise(&self, a: &mut [u64], rng: &mut Rng) {
        a[0] = rng.u64(..self.p);
    }

    fn read_integers(&self, integers: ChunksExact<u64>, a: &mut [u64]) {
        for &word in integers.flatten().rev() {
            a[0] = self.reduce_short(u128::from(a[0]) << 64 | u128::from(word));
        }
    }

    fn pack(&self, scalar: &Scalar, a: &mut [u64]) {
        let residue = scalar
            .expect_rational()
            .to_i64()
            .expect("a residue is at most half of a word");
        a[0] = self.integer(residue);
    }

    #[inline]
    fn unpack(&self, a: &[u64]) -> Scalar {
        let excess = if a[0] > self.p / 2 { self.p } else { 0 };
        Scalar::from(a[0].wrapping_sub(excess) as i64)
    }
}

/// The columns of a panel, as [`limbs`] lays them out.
impl WordPrime {
    #[inline]
    fn position(lane: usize, limb: usize) -> usize {
        lane / GROUP_LANES * GROUP_WORDS + limb * GROUP_LANES + lane % GROUP_LANES
    }

    #[inline]
    fn limb(value: u64, limb: usize) -> u64 {
        value >> (limb * LIMB_BITS) & LIMB_MASK
    }

    #[inline]
    pub fn put(column: &mut [u64], lane: usize, value: u64) {
        for limb in 0..LIMBS {
            column[Self::position(lane, limb)] = Self::limb(value, limb);
        }
    }

    #[inline]
    pub fn get(column: &[u64], lane: usize) -> u64 {
        (0..LIMBS)
            .map(|limb| (column[Self::position(lane, limb)] & LIMB_MASK) << (limb * LIMB_BITS))
            .sum()
    }

    pub fn settle(&self, column: &mut [u64]) -> bool {
        let mut any = 0;
        for group in column.as_chunks_mut::<GROUP_WORDS>().0 {
            for lane in 0..GROUP_LANES {
                let weighted = |limb| {
                    i128::from(group[Self::position(lane, limb)] as i64) << (limb * LIMB_BITS)
                };
                let sum = self
                    .offset
                    .wrapping_add_signed((0..LIMBS).map(weighted).sum());
                let value = self.reduce(0, sum);
                let raised = self.reduce_short(u128::from(value) << 32);
                for limb in 0..LIMBS {
                    group[Self::position(lane, limb)] =
                        Self::limb(value, limb) | Self::limb(raised, limb) << 32;
                }
                any |= value;
            }
        }
        any != 0
    }

    pub fn reopen(column: &mut [u64]) {
        for word in column {
            *word &= LIMB_MASK;
        }
    }

    pub fn update(&self, cells: &mut [u64], length: usize, step: Update<u64>) {
        if limbs::update(self.instructions, cells, length, &step) {
            // Taking the nearly crowded columns too makes this rare.
            for &target in step.targets {
                let column = &mut cells[target as usize * length..][..length];
                if limbs::is_nearly_crowded(column) {
                    self.settle(column);
                    Self::reopen(column);
                }
            }
        }
    }
}
