//! Cancels the small primes of one denominator from many numerators, with neither gcds nor divisions.
//!
//! An odd word has an inverse modulo 2⁶⁴. A product with that is the exact quotient if there is one, and is too large
//! if there is none [Granlund Montgomery 1994].

use crate::engine::abandon::checkpoint;
use crate::engine::arith::Rational;
use crate::engine::arith::integer::{Int, from_limbs, is_negative, write_limbs};
use smallvec::SmallVec;

/// Primes below this divide numerators by chance too often to be worth predicting.
const ODD_PRIMES: [u64; 30] = [
    3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97,
    101, 103, 107, 109, 113, 127,
];

#[derive(Clone, Copy)]
struct OddWord {
    value: u64,
    inverse: u64,
}

impl OddWord {
    const ONE: OddWord = OddWord {
        value: 1,
        inverse: 1,
    };

    fn new(value: u64) -> Self {
        // Each of Newton's steps doubles the three bits that are right at first.
        let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(value.wrapping_mul(x)));
        let inverse = (0..5).fold(value, step);
        OddWord { value, inverse }
    }

    /// The product must fit.
    #[inline]
    fn times(self, other: OddWord) -> OddWord {
        OddWord {
            value: self.value * other.value,
            inverse: self.inverse.wrapping_mul(other.inverse),
        }
    }

    /// The next limb of a quotient that is found from the low end.
    #[inline]
    fn step(self, limb: u64, borrow: &mut u64) -> u64 {
        let (rest, has_wrapped) = limb.overflowing_sub(*borrow);
        let quotient = rest.wrapping_mul(self.inverse);
        *borrow = quotient.carrying_mul(self.value, 0).1 + u64::from(has_wrapped);
        quotient
    }

    /// A word that has the same gcd with this one as the number has.
    #[inline]
    fn rest_of(self, limbs: &[u64]) -> u64 {
        if let &[only] = limbs {
            return only;
        }
        let mut borrow = 0;
        for &limb in limbs {
            self.step(limb, &mut borrow);
        }
        borrow
    }

    /// Divides a multiple.
    #[inline]
    fn divide(self, limbs: &mut Vec<u64>) {
        let mut borrow = 0;
        for limb in limbs.iter_mut() {
            *limb = self.step(*limb, &mut borrow);
        }
        limbs.pop_if(|top| *top == 0);
    }
}

/// A power of a prime.
struct Trial {
    power: OddWord,
    largest_quotient: u64,
}

/// A word made of small primes, which the denominator has so many `times`.
struct Factor {
    whole: OddWord,
    times: usize,
    /// They multiply to the whole. Of each prime's, taking all in turn that divide reaches every exponent.
    trials: SmallVec<[Trial; 8]>,
}

impl Factor {
    fn new(times: usize) -> Self {
        Factor {
            whole: OddWord::ONE,
            times,
            trials: SmallVec::new(),
        }
    }

    fn include(&mut self, prime: u64, mut exponent: u32) {
        while exponent > 0 {
            let part = exponent.div_ceil(2);
            exponent -= part;
            let power = OddWord::new(prime.pow(part));
            self.whole = self.whole.times(power);
            self.trials.push(Trial {
                power,
                largest_quotient: u64::MAX / power.value,
            });
        }
    }

    #[inline]
    fn gcd(&self, limbs: &[u64]) -> OddWord {
        let mut rest = self.whole.rest_of(limbs);
        let mut common = OddWord::ONE;
        for trial in &self.trials {
            let quotient = rest.wrapping_mul(trial.power.inverse);
            let divides = quotient <= trial.largest_quotient;
            rest = std::hint::select_unpredictable(divides, quotient, rest);
            common = common.times(std::hint::select_unpredictable(
                divides,
                trial.power,
                OddWord::ONE,
            ));
        }
        common
    }
}

/// The part of a denominator that is made of small primes.
pub struct SmoothPart {
    twos: usize,
    factors: Vec<Factor>,
    /// Memory that each fraction leaves to the next.
    limbs: [Vec<u64>; 2],
}

impl SmoothPart {
    /// That of a positive number, and the rest of the number.
    pub fn split(n: &Int) -> (SmoothPart, Int) {
        let twos = n.trailing_zeros().unwrap_or(0);
        let mut rest = Vec::new();
        write_limbs(&(n >> twos), &mut rest);
        let mut factors = Vec::new();
        let mut mixed = Factor::new(1);
        for prime in ODD_PRIMES {
            if rest == [1] {
                break;
            }
            if !OddWord::new(prime).rest_of(&rest).is_multiple_of(prime) {
                continue;
            }
            let (whole_words, exponent) = remove(prime, &mut rest);
            if whole_words > 0 {
                let mut pure = Factor::new(whole_words);
                pure.include(prime, u64::MAX.ilog(prime));
                factors.push(pure);
            }
            if mixed.whole.value.checked_mul(prime.pow(exponent)).is_none() {
                factors.push(std::mem::replace(&mut mixed, Factor::new(1)));
            }
            mixed.include(prime, exponent);
        }
        factors.extend((mixed.whole.value > 1).then_some(mixed));
        let smooth = SmoothPart {
            twos,
            factors,
            limbs: Default::default(),
        };
        (smooth, from_limbs(&rest).into())
    }

    /// A fraction that is not zero, whose denominator has this smooth part, and in which nothing else cancels.
    #[inline]
    pub fn cancel(&mut self, numerator: &Int, denominator: &Int) -> Rational {
        let words = (i64::try_from(numerator), u64::try_from(denominator));
        let (Ok(top), Ok(bottom), [] | [_]) = (words.0, words.1, &self.factors[..]) else {
            return self.cancel_in_limbs(numerator, denominator);
        };
        let twos = self.twos.min(top.trailing_zeros() as usize);
        let odd = self
            .factors
            .first()
            .map_or(OddWord::ONE, |factor| factor.gcd(&[top.unsigned_abs()]));
        let top = (top >> twos).wrapping_mul(odd.inverse as i64);
        let bottom = (bottom >> twos).wrapping_mul(odd.inverse);
        Rational::from_coprime(top.into(), bottom.into())
    }

    fn cancel_in_limbs(&mut self, numerator: &Int, denominator: &Int) -> Rational {
        let [top, bottom] = &mut self.limbs;
        write_limbs(numerator, top);
        write_limbs(denominator, bottom);
        let twos = self.twos.min(numerator.trailing_zeros().unwrap_or(0));
        shift_right(top, twos);
        shift_right(bottom, twos);
        for factor in &self.factors {
            for _ in 0..factor.times {
                let common = factor.gcd(top);
                if common.value > 1 {
                    common.divide(top);
                    common.divide(bottom);
                }
                if common.value < factor.whole.value {
                    break;
                }
                checkpoint();
            }
        }
        let [top, bottom] = [top, bottom].map(|limbs| Int::from(from_limbs(limbs)));
        Rational::from_coprime(if is_negative(numerator) { -top } else { top }, bottom)
    }
}

/// Divides a prime out. Tells how often its largest power in a word went, and how often the prime did after that.
fn remove(prime: u64, limbs: &mut Vec<u64>) -> (usize, u32) {
    let in_a_word = u64::MAX.ilog(prime);
    let mut exponent = 0;
    for step in [in_a_word, 1] {
        let divisor = OddWord::new(prime.pow(step));
        while divisor.rest_of(limbs).is_multiple_of(divisor.value) {
            checkpoint();
            divisor.divide(limbs);
            exponent += step as usize;
        }
    }
    (
        exponent / in_a_word as usize,
        (exponent % in_a_word as usize) as u32,
    )
}

#[inline]
fn shift_right(limbs: &mut Vec<u64>, bits: usize) {
    if bits >= 64 {
        limbs.drain(..bits / 64);
    }
    let mut above = 0;
    for limb in limbs.iter_mut().rev() {
        let both = u128::from(std::mem::replace(&mut above, *limb)) << 64 | u128::from(*limb);
        *limb = (both >> (bits % 64)) as u64;
    }
    limbs.pop_if(|top| *top == 0);
}
