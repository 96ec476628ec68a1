//! De Casteljau's scheme: a triangle of averages of neighbours, whose sides are the Bernstein coefficients of an
//! interval's halves.
//!
//! The numbers are cut into limbs with room to spare, so that no sum carries. Each limb then has a triangle of its
//! own, which the compiler turns into vector code.

use crate::engine::arith::Instructions;
use crate::engine::arith::integer::{Int, from_limbs, write_limbs};
use crate::engine::linalg::kernels::vectorised;
use crate::engine::univariate::integral::height;
use crate::engine::{Monitor, Result};

/// So many levels are taken in one pass, with one rounding.
const LEVELS: usize = 4;
const WEIGHTS: [[u64; LEVELS]; LEVELS] = [[8, 0, 0, 0], [4, 4, 0, 0], [2, 4, 2, 0], [1, 3, 3, 1]];

/// The units of error that [`halves`] adds to each of so many numbers.
pub fn rounding_error(count: usize) -> usize {
    count / LEVELS + 1
}

/// The two sides of the triangle on `base`, the left one upwards and the right one downwards.
pub fn halves(base: &[Int], monitor: &Monitor) -> Result<[Vec<Int>; 2]> {
    // An average keeps an offset, and this one makes all numbers positive.
    let offset_bits = height(base);
    let offset = Int::ONE << offset_bits;
    let mut planes = Planes::new(base.iter().map(|n| n + &offset), offset_bits + 1);
    let mut left = Vec::with_capacity(base.len());
    let mut right = Vec::with_capacity(base.len());
    while planes.count > 0 {
        monitor.check()?;
        for (level, weights) in WEIGHTS.iter().enumerate().take(planes.count) {
            let weights = &weights[..=level];
            left.push(planes.average(0, weights) - &offset);
            right.push(planes.average(planes.count - weights.len(), weights) - &offset);
        }
        vectorised(
            Instructions::chosen(),
            #[inline(always)]
            || planes.climb(),
        );
    }
    right.reverse();
    Ok([left, right])
}

/// Numbers that are not negative, as one list for each limb, from the lowest up.
struct Planes {
    planes: Vec<Vec<u64>>,
    limb_bits: usize,
    count: usize,
    scratch: Vec<u64>,
}

impl Planes {
    fn new(numbers: impl ExactSizeIterator<Item = Int>, bits: usize) -> Self {
        let count = numbers.len();
        // Each pass can add one more full limb to a limb.
        let limb_bits = 63 - LEVELS - (count / LEVELS + 2).ilog2() as usize;
        let mut planes = vec![vec![0; count]; bits.div_ceil(limb_bits)];
        let mut words = Vec::new();
        for (position, number) in numbers.enumerate() {
            write_limbs(&number, &mut words);
            words.resize(bits / 64 + 2, 0);
            for (plane, bit) in planes.iter_mut().zip((0..).step_by(limb_bits)) {
                let both = u128::from(words[bit / 64 + 1]) << 64 | u128::from(words[bit / 64]);
                plane[position] = (both >> (bit % 64)) as u64 & ((1 << limb_bits) - 1);
            }
        }
        Planes {
            planes,
            limb_bits,
            count,
            scratch: Vec::new(),
        }
    }

    /// That of some neighbours, rounded down.
    fn average(&mut self, first: usize, weights: &[u64]) -> Int {
        let words = &mut self.scratch;
        words.clear();
        let mut pending = 0u128;
        let mut shift = 0;
        for plane in &self.planes {
            let terms = plane[first..].iter().zip(weights);
            let sum: u64 = terms.map(|(limb, weight)| limb * weight).sum();
            pending += u128::from(sum) << shift;
            shift += self.limb_bits;
            if shift >= 64 {
                words.push(pending as u64);
                pending >>= 64;
                shift -= 64;
            }
        }
        words.extend([pending as u64, (pending >> 64) as u64]);
        Int::from(from_limbs(words) >> (LEVELS - 1))
    }

    /// Goes up some levels. What the division takes from a limb goes to the one below.
    #[inline(always)]
    fn climb(&mut self) {
        self.count = self.count.saturating_sub(LEVELS);
        let passed_down = &mut self.scratch;
        passed_down.clear();
        passed_down.resize(self.count, 0);
        let shift = self.limb_bits - LEVELS;
        for plane in self.planes.iter_mut().rev() {
            let Some(plane) = plane.get_mut(..self.count + LEVELS) else {
                return;
            };
            for (i, passed) in passed_down.iter_mut().enumerate() {
                let ends = plane[i] + plane[i + 4];
                let sum = ends + 4 * (plane[i + 1] + plane[i + 3]) + 6 * plane[i + 2];
                plane[i] = (sum >> LEVELS) + (*passed << shift);
                *passed = sum % (1 << LEVELS);
            }
        }
    }
}

#[test]
fn the_sides_are_within_the_error_of_the_exact_ones() {
    use crate::engine::arith::integer::{Nat, random_below};

    let mut rng = fastrand::Rng::with_seed(36);
    let counts = (1..14).chain([120, 123, 300]);
    for (count, size, kind) in itertools::iproduct!(counts, [1, 57, 64, 500], 0..3) {
        let top = Nat::ONE << size;
        let mut draw = |_| match kind {
            0 => Int::from(&top - 1u8),
            1 => Int::from(&top - 1u8) * [1, -1][rng.usize(..2)],
            _ => Int::from(random_below(&top, &mut rng)) * [1, -1][rng.usize(..2)],
        };
        let mut sums: Vec<Int> = (0..count).map(&mut draw).collect();
        let [left, right] = halves(&sums, &crate::engine::testing::monitor()).unwrap();
        for (level, (left, right)) in left.iter().zip(right.iter().rev()).enumerate() {
            for (found, exact) in [(left, &sums[0]), (right, &sums[sums.len() - 1])] {
                let allowed = Int::ZERO..Int::from(rounding_error(count)) << level;
                assert!(allowed.contains(&(exact - (found << level))));
            }
            sums = sums.windows(2).map(|pair| &pair[0] + &pair[1]).collect();
        }
    }
}
