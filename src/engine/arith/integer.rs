//! The engine's big integers. They are `dashu`'s, whose gcd is far faster than `num-bigint`'s.

pub use dashu_base::{BitTest, DivRem, UnsignedAbs};
pub use dashu_int::{IBig as Int, UBig as Nat, Word};

use crate::engine::abandon::{aside, checkpoint};
use dashu_base::{Gcd, SquareRoot};
use num_bigint::{BigInt, BigUint, Sign};
use smallvec::SmallVec;

/// A product, quotient or text of numbers this long takes about a tenth of a second.
const HUGE_BITS: usize = 1 << 21;
/// So does Lehmer's gcd of numbers this long, and its time grows as the square.
const LEHMER_BITS: usize = 1 << 19;

/// Applies an operation on numbers of the given lengths in such a way that it can be stopped.
#[inline]
pub fn stoppable<A: Clone + Send + 'static, T: Send + 'static, const N: usize>(
    [first, second]: [usize; 2],
    operands: [&A; N],
    operation: fn([&A; N]) -> T,
) -> T {
    if (first as u64) * (second as u64) < (HUGE_BITS as u64).pow(2) {
        checkpoint();
        return operation(operands);
    }
    let owned = operands.map(A::clone);
    aside(move || operation(owned.each_ref()))
}

pub fn from_bigint(n: &BigInt) -> Int {
    let magnitude = Int::from(from_limbs(
        &n.iter_u64_digits().collect::<SmallVec<[u64; 32]>>(),
    ));
    if n.sign() == Sign::Minus {
        -magnitude
    } else {
        magnitude
    }
}

pub fn to_bigint(n: &Int) -> BigInt {
    const HALVES: usize = Word::BITS as usize / 32;
    let words = n.as_sign_words().1;
    let mut digits = SmallVec::<[u32; 64]>::from_elem(0, HALVES * words.len());
    for (halves, word) in digits.chunks_exact_mut(HALVES).zip(words) {
        for (position, half) in halves.iter_mut().enumerate() {
            *half = (word >> (32 * position)) as u32;
        }
    }
    BigInt::from_biguint(
        if is_negative(n) {
            Sign::Minus
        } else {
            Sign::Plus
        },
        BigUint::from_slice(&digits),
    )
}

/// The number with these 64-bit digits, least significant first.
#[cfg(target_pointer_width = "64")]
#[inline]
pub fn from_limbs(limbs: &[u64]) -> Nat {
    Nat::from_words(limbs)
}

#[cfg(not(target_pointer_width = "64"))]
pub fn from_limbs(limbs: &[u64]) -> Nat {
    const PARTS: usize = 64 / Word::BITS as usize;
    let mut words = SmallVec::<[Word; 32]>::from_elem(0, PARTS * limbs.len());
    for (parts, limb) in words.chunks_exact_mut(PARTS).zip(limbs) {
        for (position, part) in parts.iter_mut().enumerate() {
            *part = (limb >> (Word::BITS as usize * position)) as Word;
        }
    }
    Nat::from_words(&words)
}

/// The inverse of [`from_limbs`], with zeros up to the given length.
pub fn to_limbs(n: &Nat, length: usize) -> Vec<u64> {
    let mut limbs = vec![0; length];
    for (position, &word) in n.as_words().iter().enumerate() {
        let bit = position * Word::BITS as usize;
        limbs[bit / 64] |= (u128::from(word) << (bit % 64)) as u64;
    }
    limbs
}

/// Replaces `limbs` by those of the absolute value.
#[inline]
pub fn write_limbs(n: &Int, limbs: &mut Vec<u64>) {
    let join = |words: &[Word]| {
        let shifted = |(position, &word)| u128::from(word) << (position as u32 * Word::BITS);
        words.iter().enumerate().map(shifted).sum::<u128>() as u64
    };
    limbs.clear();
    limbs.extend(
        n.as_sign_words()
            .1
            .chunks(64 / Word::BITS as usize)
            .map(join),
    );
}

pub fn is_negative(n: &Int) -> bool {
    n.as_sign_words().0 == dashu_base::Sign::Negative
}

/// The length in bits of the absolute value.
pub fn bits(n: &Int) -> usize {
    let words = n.as_sign_words().1;
    words.last().map_or(0, |top| {
        words.len() * Word::BITS as usize - top.leading_zeros() as usize
    })
}

/// The non-negative greatest common divisor, zero for two zeros.
pub fn gcd(a: &Int, b: &Int) -> Int {
    stoppable([bits(a), bits(b)], [a, b], |[a, b]| {
        match bits(a).min(bits(b)) {
            0 if a == b => Int::ZERO,
            ..=LEHMER_BITS => a.gcd(b).into(),
            _ => {
                let [a, b] = super::half_gcd::shrink(a.clone(), b.clone(), LEHMER_BITS);
                a.gcd(b).into()
            }
        }
    })
}

/// The greatest common divisor of all.
pub fn content<'a>(numbers: impl IntoIterator<Item = &'a Int>) -> Int {
    numbers.into_iter().fold(Int::ZERO, |content, n| {
        if content.is_one() {
            content
        } else {
            gcd(&content, n)
        }
    })
}

#[inline]
pub fn product(a: &Int, b: &Int) -> Int {
    stoppable([bits(a), bits(b)], [a, b], |[a, b]| {
        super::long::product(a, b)
    })
}

/// The quotient, rounded towards zero.
pub fn quotient(a: &Int, b: &Int) -> Int {
    stoppable([bits(a), bits(b)], [a, b], |[a, b]| a / b)
}

/// The root of a number's absolute value, rounded down.
pub fn root(n: &Int, index: usize) -> Int {
    stoppable(
        [bits(n), 16 * bits(n)],
        [n, &index.into()],
        |[n, index]| match usize::try_from(index) {
            Ok(2) => n.unsigned_abs().sqrt().into(),
            index => n
                .unsigned_abs()
                .nth_root(index.expect("it was a usize"))
                .into(),
        },
    )
}

pub fn binomial(n: &Int, k: usize) -> Int {
    (0..k)
        .inspect(|_| checkpoint())
        .fold(Int::ONE, |product, i| product * (n - i) / (i + 1))
}

/// The least common multiple of two positive numbers.
pub fn lcm(a: &Int, b: &Int) -> Int {
    if b.is_one() || modulo(a, b).is_zero() {
        a.clone()
    } else {
        a * quotient(b, &gcd(a, b))
    }
}

/// The sum of some products. Those whose second factor is one word are summed in place, with no allocation.
pub fn dot<'a>(terms: impl Iterator<Item = (&'a Int, &'a Int)>) -> Int {
    let mut by_sign = [Vec::<Word>::new(), Vec::new()];
    let mut others = Int::ZERO;
    for (a, b) in terms {
        let (words, &[factor]) = (a.as_sign_words().1, b.as_sign_words().1) else {
            others += a * b;
            continue;
        };
        let sum = &mut by_sign[usize::from(is_negative(a) != is_negative(b))];
        // A word for the factor, and one for the number of terms.
        sum.resize(sum.len().max(words.len() + 2), 0);
        let (low, high) = sum.split_at_mut(words.len());
        let mut carry = 0;
        low.iter_mut()
            .zip(words)
            .for_each(|(sum, word)| (*sum, carry) = word.carrying_mul_add(factor, carry, *sum));
        high.iter_mut()
            .for_each(|sum| (*sum, carry) = carry.carrying_mul(1, *sum));
    }
    others + Nat::from_words(&by_sign[0]) - Nat::from_words(&by_sign[1])
}

/// The residue in `0..modulus`.
pub fn modulo(n: &Int, modulus: &Int) -> Int {
    let remainder = stoppable([bits(n), bits(modulus)], [n, modulus], |[n, modulus]| {
        n % modulus
    });
    if is_negative(&remainder) {
        remainder + modulus
    } else {
        remainder
    }
}

/// The residue of least absolute value, the positive one in a tie.
pub fn centred(n: &Int, modulus: &Int) -> Int {
    let residue = modulo(n, modulus);
    if &residue << 1 > *modulus {
        residue - modulus
    } else {
        residue
    }
}

/// The residue in `0..modulus`.
pub fn residue(n: &Int, modulus: u32) -> u32 {
    // Horner's rule on a rest of 128 bits, which needs no division until the end.
    let wide = u64::from(modulus);
    let radix = (u64::MAX >> (64 - Word::BITS)) % wide + 1;
    let high_radix = (u64::MAX % wide + 1) % wide * radix % wide;
    let step = |rest: u128, &word: &Word| {
        (rest >> 64) * u128::from(high_radix)
            + u128::from(rest as u64) * u128::from(radix)
            + u128::from(word)
    };
    let words = n.as_sign_words().1;
    let rest = (words.iter().rev().fold(0, step) % u128::from(wide)) as u32;
    if is_negative(n) && rest != 0 {
        modulus - rest
    } else {
        rest
    }
}

/// Appends the digits of the absolute value.
pub fn write_magnitude(n: &Int, text: &mut String) {
    if bits(n) < HUGE_BITS / 8 {
        checkpoint();
        return super::digits::write(n.as_sign_words().1, text);
    }
    text.push_str(stoppable([bits(n); 2], [n], |[n]| n.to_string()).trim_start_matches('-'));
}

pub fn inverse_modulo(n: &Int, modulus: &Int) -> Option<Int> {
    // Its time is that of a product of numbers about eight times as long.
    stoppable([8 * bits(modulus); 2], [n, modulus], |[n, modulus]| {
        let ring = dashu_int::fast_div::ConstDivisor::new(modulus.unsigned_abs());
        let inverse = ring.reduce(n.clone()).inv()?;
        Some(inverse.residue().into())
    })
}

pub fn power_modulo(base: &Nat, exponent: &Nat, modulus: &Nat) -> Nat {
    stoppable(
        [modulus.bit_len(); 2],
        [base, exponent, modulus],
        |[base, exponent, modulus]| {
            let ring = dashu_int::fast_div::ConstDivisor::new(modulus.clone());
            let base = ring.reduce(base.clone());
            let power = (0..exponent.bit_len())
                .rev()
                .fold(ring.reduce(1), |power, bit| {
                    checkpoint();
                    if exponent.bit(bit) {
                        power.sqr() * &base
                    } else {
                        power.sqr()
                    }
                });
            power.residue()
        },
    )
}

/// Uniform in `0..bound`, which must be positive.
pub fn random_below(bound: &Nat, rng: &mut fastrand::Rng) -> Nat {
    let length = bound.bit_len();
    loop {
        let limbs: Vec<u64> = (0..length.div_ceil(64)).map(|_| rng.u64(..)).collect();
        let candidate = from_limbs(&limbs) >> (limbs.len() * 64 - length);
        if candidate < *bound {
            return candidate;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scalar_product_is_the_sum_of_its_terms() {
        let mut rng = fastrand::Rng::with_seed(6);
        let mut draw = || {
            // All ones carry furthest.
            let top = Nat::ONE << [0, 1, 32, 64, 65, 128, 300][rng.usize(..7)];
            Int::from(if rng.bool() {
                top - Nat::ONE
            } else {
                random_below(&top, &mut rng)
            }) * [1, -1][rng.usize(..2)]
        };
        for length in 0..200 {
            let terms: Vec<(Int, Int)> = (0..length).map(|_| (draw(), draw())).collect();
            assert_eq!(
                dot(terms.iter().map(|(a, b)| (a, b))),
                terms.iter().map(|(a, b)| a * b).sum::<Int>()
            );
        }
    }
}
