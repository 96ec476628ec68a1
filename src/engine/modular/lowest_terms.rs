//! Cancels many fractions that have nearly one denominator, with few long gcds.
//!
//! What cancels is small primes, and now and then a long factor that many numerators share. A few numerators are
//! probed for such factors. One gcd with the product of the others then bounds what any of them can cancel.

use crate::engine::arith::Rational;
use crate::engine::arith::integer::{self, DivRem, Int, bits};

/// A gcd with a number of so many bits costs no more than a product.
const SHORT_BITS: usize = 128;
/// Primes below this divide numerators by chance too often to be worth predicting.
const SMALL_PRIMES_BELOW: u32 = 128;
/// Each probe costs a division of every numerator.
const MOST_PROBES: usize = 8;

/// A numerator over a common denominator times `extra`.
pub struct Uncancelled {
    pub numerator: Int,
    pub extra: u64,
}

/// Some of the fractions, and what is left of their denominator without its small primes.
struct Class {
    members: Vec<usize>,
    denominator: Int,
}

pub fn in_lowest_terms(mut fractions: Vec<Uncancelled>, denominator: &Int) -> Vec<Rational> {
    let mut cancelled = vec![Rational::ZERO; fractions.len()];
    let is_nonzero = |&i: &usize| !fractions[i].numerator.is_zero();
    let members: Vec<usize> = (0..fractions.len()).filter(is_nonzero).collect();
    let rough = match bits(denominator) > SHORT_BITS && members.len() > 1 {
        true => without_small_primes(denominator.clone()),
        false => Int::ONE,
    };
    let smooth = denominator / &rough;
    let mut classes = vec![Class {
        members,
        denominator: rough,
    }];
    while let Some(mut class) = classes.pop() {
        for _ in 0..MOST_PROBES {
            match class.split_off_shared_factor(&mut fractions) {
                Some(sharing) => classes.push(sharing),
                None => break,
            }
        }
        let bound = class.bound(&fractions) * &smooth;
        let whole = class.denominator * &smooth;
        for member in class.members {
            let numerator = std::mem::take(&mut fractions[member].numerator);
            cancelled[member] = match fractions[member].extra {
                1 => cancel(numerator, &whole, &bound),
                extra => cancel(numerator, &(&whole * extra), &(&bound * extra)),
            };
        }
    }
    cancelled
}

/// All that can cancel divides `bound`.
fn cancel(numerator: Int, denominator: &Int, bound: &Int) -> Rational {
    let common = match bound.is_one() {
        true => Int::ONE,
        false => integer::gcd(&numerator, bound),
    };
    if common.is_one() {
        return Rational::from_coprime(numerator, denominator.clone());
    }
    Rational::from_coprime(numerator / &common, denominator / common)
}

fn without_small_primes(mut n: Int) -> Int {
    n >>= n.trailing_zeros().unwrap_or(0);
    for divisor in (3..SMALL_PRIMES_BELOW).step_by(2) {
        let power = u64::from(divisor).pow(u64::MAX.ilog(divisor.into()) - 1) as i64;
        let mut rest = &n % power;
        while rest == 0 {
            n /= power;
            rest = &n % power;
        }
        while rest % i64::from(divisor) == 0 {
            n /= divisor;
            rest /= i64::from(divisor);
        }
    }
    n
}

impl Class {
    fn is_cheap(&self) -> bool {
        self.members.len() < 3 || bits(&self.denominator) <= SHORT_BITS
    }

    /// If the first member cancels a long factor, cancels it in all that have it, which become a class of their own.
    fn split_off_shared_factor(&mut self, fractions: &mut [Uncancelled]) -> Option<Class> {
        if self.is_cheap() {
            return None;
        }
        let factor = integer::gcd(&fractions[self.members[0]].numerator, &self.denominator);
        if 2 * bits(&factor) <= SHORT_BITS {
            return None;
        }
        let divide = |member: &mut usize| {
            let numerator = &mut fractions[*member].numerator;
            let (quotient, rest) = (&*numerator).div_rem(&factor);
            if rest.is_zero() {
                *numerator = quotient;
            }
            rest.is_zero()
        };
        Some(Class {
            members: self.members.extract_if(.., divide).collect(),
            denominator: &self.denominator / factor,
        })
    }

    /// A divisor of the denominator that has all that any member can cancel.
    fn bound(&self, fractions: &[Uncancelled]) -> Int {
        if self.is_cheap() {
            return self.denominator.clone();
        }
        let numerators = self.members.iter().map(|&i| &fractions[i].numerator);
        let product = numerators.fold(Int::ONE, |product, numerator| {
            integer::modulo(&(product * numerator), &self.denominator)
        });
        integer::gcd(&product, &self.denominator)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::Nat;

    #[test]
    fn fractions_cancel_as_each_would_alone() {
        let mut rng = fastrand::Rng::with_seed(17);
        for round in 0..200 {
            let mut factors: Vec<Int> = [2u64, 3, 127, 131, 1 << 40].map(Int::from).to_vec();
            factors.push(Int::from(15).pow(70));
            for _ in 0..round % 14 {
                let bound = Nat::ONE << rng.usize(1..300);
                factors.push(Int::from(integer::random_below(&bound, &mut rng)) + 1);
            }
            let denominator: Int = factors.iter().product();
            let mut draw = || {
                let some: Int = factors.iter().filter(|_| rng.bool()).product();
                Uncancelled {
                    numerator: some * rng.i64(-9..9),
                    extra: rng.u64(1..5),
                }
            };
            let fractions: Vec<Uncancelled> = (0..round / 4).map(|_| draw()).collect();
            let alone = |f: &Uncancelled| Rational::new(&f.numerator, &(&denominator * f.extra));
            let expected: Vec<Rational> = fractions.iter().map(alone).collect();
            assert_eq!(in_lowest_terms(fractions, &denominator), expected);
        }
    }
}
