//! Recovers a fraction from its residue, whatever the balance of numerator and denominator.
//!
//! A fraction much smaller than the modulus shows as one huge quotient in Euclid's algorithm
//! [Monagan 2004]. The small quotients are taken in batches from the leading digits, in Lehmer's way.

use crate::engine::arith::integer::{self, DivRem, Int, bits, from_limbs, write_limbs};
use crate::engine::{Monitor, Result};

/// Batches stop at a quotient of this many bits, and no fraction is accepted on less.
const SMALLEST_MARGIN: usize = 14;
/// Batches are read from so many leading bits.
const LEADING_BITS: usize = 120;

/// `(n, d)` with `n ≡ d·residue`, `d > 0` and `|n|·d` well below the modulus, if there is such a pair.
#[inline]
pub fn fraction(residue: Int, modulus: &Int, monitor: &Monitor) -> Result<Option<(Int, Int)>> {
    fraction_within(residue, modulus, usize::MAX, monitor)
}

/// The same, but it gives up soon after `d` has passed so many bits.
#[inline]
pub fn fraction_within(
    residue: Int,
    modulus: &Int,
    denominator_bits: usize,
    monitor: &Monitor,
) -> Result<Option<(Int, Int)>> {
    if is_whole(&residue, modulus) {
        return Ok(Some((residue, Int::ONE)));
    }
    let size = bits(modulus);
    let least_bits = size.saturating_sub(denominator_bits);
    by_euclid(&residue, modulus, margin(size), least_bits, monitor)
}

/// Whether a residue is short enough to be taken for an integer.
#[inline]
pub fn is_whole(residue: &Int, modulus: &Int) -> bool {
    bits(residue) + margin(bits(modulus)) <= bits(modulus)
}

/// By how many bits a fraction must fall short of a modulus of this size.
#[inline]
fn margin(size: usize) -> usize {
    (size / 2).clamp(SMALLEST_MARGIN + 1, 30 + size.ilog2() as usize)
}

/// Some steps of Euclid's algorithm.
enum Steps {
    Batch([i64; 4]),
    Quotient(Int),
}

/// Most searches find nothing, so the cofactors wait until one has. The search ends below `least_bits`.
fn by_euclid(
    residue: &Int,
    modulus: &Int,
    margin: usize,
    least_bits: usize,
    monitor: &Monitor,
) -> Result<Option<(Int, Int)>> {
    let mut rests = Rests::default();
    rests.set(modulus, residue);
    let mut steps = Vec::new();
    while length(&rests.low) + margin > length(&rests.high) {
        monitor.check()?;
        if rests.low.is_empty() || length(&rests.high) < least_bits {
            return Ok(None);
        }
        steps.push(rests.advance());
    }
    if rests.low.is_empty() {
        return Ok(None);
    }
    let mut cofactors = (Int::ZERO, residue.signum());
    for step in steps {
        monitor.check()?;
        let (x, y) = cofactors;
        cofactors = match step {
            Steps::Batch([a, b, c, d]) => (&x * a + &y * b, x * c + y * d),
            Steps::Quotient(quotient) => (y.clone(), x - quotient * y),
        };
    }
    let numerator = Int::from(from_limbs(&rests.low));
    // A common factor is the mark of an unlucky prime, and dividing it out mends the result.
    let common = integer::gcd(&numerator, &cofactors.1) * cofactors.1.signum();
    Ok(Some((numerator / &common, cofactors.1 / common)))
}

/// Two successive remainders, as limbs without zeros on top.
#[derive(Default)]
struct Rests {
    high: Vec<u64>,
    low: Vec<u64>,
}

impl Rests {
    fn set(&mut self, high: &Int, low: &Int) {
        write_limbs(high, &mut self.high);
        write_limbs(low, &mut self.low);
    }

    fn advance(&mut self) -> Steps {
        let shift = length(&self.high).saturating_sub(LEADING_BITS);
        let leading = [&self.high, &self.low].map(|limbs| shifted(limbs, shift));
        if let Some(matrix) = small_quotients(leading) {
            self.apply(matrix);
            return Steps::Batch(matrix);
        }
        let low = Int::from(from_limbs(&self.low));
        let (quotient, rest) = Int::from(from_limbs(&self.high)).div_rem(&low);
        self.set(&low, &rest);
        Steps::Quotient(quotient)
    }

    /// The signs of such a matrix alternate, so each new remainder is a difference.
    fn apply(&mut self, matrix: [i64; 4]) {
        self.low.resize(self.high.len(), 0);
        let [mut a, mut b, mut c, mut d] = matrix.map(i64::unsigned_abs);
        if matrix[1] > 0 {
            std::mem::swap(&mut self.high, &mut self.low);
            [a, b, c, d] = [b, a, d, c];
        }
        let times = |limb: u64, factor: u64| (u128::from(limb) * u128::from(factor)) as i128;
        let mut sums = (0, 0);
        for (x, y) in self.high.iter_mut().zip(&mut self.low) {
            sums.0 = (sums.0 >> 64) + times(*x, a) - times(*y, b);
            sums.1 = (sums.1 >> 64) + times(*y, d) - times(*x, c);
            (*x, *y) = (sums.0 as u64, sums.1 as u64);
        }
        for limbs in [&mut self.high, &mut self.low] {
            while limbs.pop_if(|top| *top == 0).is_some() {}
        }
    }
}

fn length(limbs: &[u64]) -> usize {
    let spare = limbs.last().map_or(0, |top| top.leading_zeros() as usize);
    64 * limbs.len() - spare
}

/// The number without its lowest bits, which must leave at most 127.
fn shifted(limbs: &[u64], bits: usize) -> i128 {
    let limb = |offset| u128::from(limbs.get(bits / 64 + offset).copied().unwrap_or(0));
    let upper = limb(2) << 64 | limb(1);
    (upper << (64 - bits % 64) | limb(0) >> (bits % 64)) as i128
}

/// The matrix of the steps that the leading bits decide (Knuth's Algorithm 4.5.2L), if there are any.
fn small_quotients([mut x, mut y]: [i128; 2]) -> Option<[i64; 4]> {
    let [mut a, mut b, mut c, mut d] = [1i64, 0, 0, 1];
    // A division of words guesses each quotient.
    let cut = (i128::BITS - x.leading_zeros()).saturating_sub(u64::BITS);
    while d.abs() < 1 << (62 - SMALLEST_MARGIN) {
        let quotient = ((x >> cut) as u64).checked_div((y >> cut) as u64);
        let Some(quotient) = quotient.filter(|q| q >> SMALLEST_MARGIN == 0) else {
            break;
        };
        let rest = x - i128::from(quotient) * y;
        let next_c = a - quotient as i64 * c;
        let next_d = b - quotient as i64 * d;
        let holds =
            |next: i64, own: i64| (0..y + i128::from(own)).contains(&(rest + i128::from(next)));
        if !(holds(next_c, c) && holds(next_d, d)) {
            break;
        }
        [a, b, c, d] = [c, d, next_c, next_d];
        [x, y] = [y, rest];
    }
    (b != 0).then_some([a, b, c, d])
}

#[test]
fn a_fraction_shows_at_any_balance_and_not_from_too_short_a_modulus() {
    use crate::engine::arith::Nat;

    let mut rng = fastrand::Rng::with_seed(35);
    let monitor = crate::engine::testing::monitor();
    let sizes = [1, 20, 63, 64, 65, 200, 1500];
    for (top, bottom, _) in itertools::iproduct!(sizes, sizes, 0..6) {
        let mut draw = |size: usize| {
            let least = Nat::ONE << size;
            Int::from(integer::random_below(&least, &mut rng) + least)
        };
        let pair = (draw(top) * [1, -1][top % 2], draw(bottom));
        for spare in [48, 0] {
            let modulus = draw(top + bottom + spare);
            let Some(inverse) = integer::inverse_modulo(&pair.1, &modulus) else {
                continue;
            };
            let residue = integer::centred(&(&pair.0 * inverse), &modulus);
            let found = fraction(residue, &modulus, &monitor).unwrap();
            let is_right = found.is_some_and(|(n, d)| n * &pair.1 == d * &pair.0);
            assert_eq!(is_right, spare > 0, "{top} {bottom}");
        }
    }
}
