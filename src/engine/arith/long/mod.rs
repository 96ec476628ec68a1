//! Products and quotients of numbers with thousands of digits, where a vector kernel beats `dashu` several times
//! over. Without the kernel they are `dashu`'s. The kernel also combines the rows of a `table`.

#[cfg_attr(not(target_arch = "x86_64"), path = "no_kernel.rs")]
mod kernel;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
mod table;

pub use table::{LIMB_BITS, Table, limbs_of};

use super::integer::{BitTest, DivRem, Int, Nat, UnsignedAbs, Word, bits};
use crate::engine::abandon::checkpoint;
use kernel::Multiplier;

/// Below this, changing to the kernel's limbs and back costs more than it saves.
const FEWEST_WORDS: usize = 10;
/// Above this, three products of halves are quicker.
const KARATSUBA_WORDS: usize = 512;
/// Above this, `dashu`'s transforms are.
const MOST_WORDS: usize = 1 << 13;
/// A quotient takes two products, which must be this long to beat a division.
const FEWEST_DIVISOR_WORDS: usize = 20;

#[inline]
pub fn product(a: &Int, b: &Int) -> Int {
    let (a_sign, a_words) = a.as_sign_words();
    let (b_sign, b_words) = b.as_sign_words();
    match by_kernel(a_words, b_words) {
        Some(magnitude) => Int::from_parts(a_sign * b_sign, magnitude),
        None => a * b,
    }
}

fn natural_product(a: &Nat, b: &Nat) -> Nat {
    by_kernel(a.as_words(), b.as_words()).unwrap_or_else(|| a * b)
}

#[inline]
fn by_kernel(a: &[Word], b: &[Word]) -> Option<Nat> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if !(FEWEST_WORDS..MOST_WORDS).contains(&short.len()) {
        return None;
    }
    let multiplier = Multiplier::chosen()?;
    Some(match short.len() {
        ..KARATSUBA_WORDS => multiplier.product(short, long),
        _ => karatsuba(short, long),
    })
}

fn karatsuba(short: &[Word], long: &[Word]) -> Nat {
    let half = long.len() / 2;
    let shift = half * Word::BITS as usize;
    let halves = |words: &[Word]| {
        let (low, high) = words.split_at(half.min(words.len()));
        [low, high].map(Nat::from_words)
    };
    let [a_low, a_high] = halves(short);
    let [b_low, b_high] = halves(long);
    let low = natural_product(&a_low, &b_low);
    if a_high.is_zero() {
        return (natural_product(&a_low, &b_high) << shift) + low;
    }
    let high = natural_product(&a_high, &b_high);
    let middle = natural_product(&(a_low + a_high), &(b_low + b_high)) - &low - &high;
    (((high << shift) + middle) << shift) + low
}

/// A number that has the same gcd with an odd positive `modulus` as the product of the `numbers` has, and is about
/// as long as the modulus.
pub fn product_up_to_a_unit(numbers: &[&Int], modulus: &Int) -> Int {
    let longest = numbers.iter().map(|n| bits(n)).max().unwrap_or(0);
    if let Some(multiplier) = Multiplier::chosen() {
        let own = modulus.as_sign_words().1;
        let words = own.len().max(longest.div_ceil(64));
        if own.len() >= FEWEST_WORDS && words < 2 * own.len().min(KARATSUBA_WORDS) {
            let numbers = Vec::from_iter(numbers.iter().map(|n| n.as_sign_words().1));
            let inverse = |bits| negated_inverse(&modulus.unsigned_abs(), bits);
            return multiplier.chain(&numbers, own, words, inverse).into();
        }
    }
    let divisor = Divisor::new(modulus.unsigned_abs(), longest);
    numbers.iter().fold(Int::ONE, |rest, n| {
        checkpoint();
        divisor.div_rem(&product(&rest, n).unsigned_abs()).1.into()
    })
}

/// That of an odd number, modulo 2 to so many bits, by Newton's method.
fn negated_inverse(n: &Nat, bits: usize) -> Nat {
    if bits == 1 {
        return Nat::ONE;
    }
    let lowest = |mut number: Nat| {
        number.clear_high_bits(bits);
        number
    };
    let half = negated_inverse(n, bits.div_ceil(2));
    let factor = lowest(natural_product(&lowest(n.clone()), &half)) + 2u8;
    lowest(natural_product(&half, &factor))
}

/// A positive number that many are to be divided by [Barrett 1987].
pub struct Divisor {
    value: Nat,
    quotient_bits: usize,
    /// 2 to the bits of a dividend, over the value. `None` if it would not pay.
    reciprocal: Option<Nat>,
}

impl Divisor {
    /// It is quick for quotients of up to so many bits.
    pub fn new(value: Nat, quotient_bits: usize) -> Self {
        let words = value.as_words().len();
        let pays =
            (FEWEST_DIVISOR_WORDS..MOST_WORDS).contains(&words) && Multiplier::chosen().is_some();
        let reciprocal = || (Nat::ONE << (value.bit_len() + quotient_bits)) / &value;
        Divisor {
            reciprocal: pays.then(reciprocal),
            value,
            quotient_bits,
        }
    }

    pub fn div_rem(&self, n: &Nat) -> (Nat, Nat) {
        let own_bits = self.value.bit_len();
        let excess = n.bit_len().saturating_sub(own_bits);
        let suits = (1..=self.quotient_bits).contains(&excess);
        let Some(reciprocal) = self.reciprocal.as_ref().filter(|_| suits) else {
            return n.div_rem(&self.value);
        };
        let reciprocal = reciprocal >> (self.quotient_bits - excess);
        // This falls short by two at most.
        let mut quotient = natural_product(&(n >> (own_bits - 1)), &reciprocal) >> (excess + 1);
        let mut rest = n - natural_product(&quotient, &self.value);
        while rest >= self.value {
            rest -= &self.value;
            quotient += 1u8;
        }
        (quotient, rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::iproduct;

    const LENGTHS: [usize; 14] = [0, 1, 9, 10, 13, 25, 26, 27, 39, 52, 100, 511, 512, 1300];

    /// All ones carry furthest.
    fn numbers(words: usize, rng: &mut fastrand::Rng) -> [Nat; 2] {
        let random: Vec<Word> = (0..words).map(|_| rng.u64(..) as Word).collect();
        [random, vec![Word::MAX; words]].map(|words| Nat::from_words(&words))
    }

    #[test]
    fn products_are_the_plain_ones() {
        let mut rng = fastrand::Rng::with_seed(31);
        for (first, second) in iproduct!(LENGTHS, LENGTHS.into_iter().chain(40..70)) {
            for (a, b) in iproduct!(numbers(first, &mut rng), numbers(second, &mut rng)) {
                let [a, b] = [a, b].map(|n| Int::from(n) * [1, -1][rng.usize(..2)]);
                assert_eq!(product(&a, &b), &a * &b);
            }
        }
    }

    #[test]
    fn a_product_up_to_a_unit_is_the_plain_one_over_a_power_of_two() {
        let mut rng = fastrand::Rng::with_seed(38);
        for (own, other) in iproduct!([1, 10, 25, 26, 27, 51, 52, 130], [1, 10, 25, 26, 52, 131]) {
            for (modulus, kind) in iproduct!(numbers(own, &mut rng), 0..3) {
                let modulus = Int::from(modulus | Nat::ONE);
                let [random, ones] = numbers(other, &mut rng).map(Int::from);
                let last = [ones.clone(), modulus.clone(), Int::ZERO];
                let factors = [&ones, &random, &last[kind]];
                let plain = factors.into_iter().product::<Int>() % &modulus;
                let mut found = product_up_to_a_unit(&factors, &modulus) % &modulus;
                // Each factor brings a power of two of whole tiles.
                let is_reached = (0..=3 * 8).any(|_| {
                    let next = (&found << (32 * 52)) % &modulus;
                    std::mem::replace(&mut found, next) == plain
                });
                assert!(is_reached, "{own} {other} {kind}");
            }
        }
    }

    #[test]
    fn quotients_are_the_plain_ones() {
        let mut rng = fastrand::Rng::with_seed(32);
        for (own, other) in iproduct!([1, 20, 33, 90], LENGTHS) {
            let [random, ones] = numbers(own, &mut rng);
            for value in [random, &ones + 1u8, ones] {
                let divisor = Divisor::new(value.clone(), 6400);
                for n in numbers(other, &mut rng) {
                    for n in [&n * &value, &n * &value + &value - 1u8, n] {
                        assert_eq!(divisor.div_rem(&n), (&n).div_rem(&value));
                    }
                }
            }
        }
    }
}
