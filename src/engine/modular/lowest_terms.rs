//! Cancels many fractions that have nearly one denominator, with few long gcds.
//!
//! What cancels is small primes (`smooth`), and now and then a long factor that many numerators share. One gcd with
//! the product of the numerators bounds what any can cancel, and the search goes on modulo that bound.

use super::smooth::SmoothPart;
use crate::engine::abandon::checkpoint;
use crate::engine::arith::Rational;
use crate::engine::arith::integer::{self, DivRem, Int, Nat, UnsignedAbs, bits};
use crate::engine::arith::long::{self, Divisor};

/// A gcd with a number of so many bits costs no more than a product.
const SHORT_BITS: usize = 128;
/// So few fractions share no work.
const FEW: usize = 2;
/// Each shared factor costs a product and a division for every numerator. Beyond so many, gcds are cheaper.
const MOST_SHARED_FACTORS: usize = 10;

/// The fractions, and what some long factors that cancelled leave of the denominator.
pub fn in_lowest_terms(numerators: Vec<Int>, denominator: &Int) -> (Vec<Rational>, Vec<Int>) {
    if numerators.len() <= FEW || denominator.is_one() {
        let alone = |numerator| Rational::new(numerator, denominator);
        return (numerators.iter().map(alone).collect(), Vec::new());
    }
    let (mut small_primes, rough) = SmoothPart::split(denominator);
    // Zeros and leading ones would make any bound useless.
    let others = Vec::from_iter(
        numerators
            .iter()
            .filter(|&n| !n.is_zero() && n != denominator),
    );
    let mut common = common_factors(&others, &rough, MOST_SHARED_FACTORS).into_iter();
    // Each factor so far, and what it leaves of the denominator.
    let mut quotients: Vec<(Int, Int)> = Vec::new();
    let cancel = |numerator: Int| {
        checkpoint();
        if numerator.is_zero() {
            return Rational::ZERO;
        }
        if numerator == *denominator {
            return Rational::ONE;
        }
        match common.next().filter(|factor| !factor.is_one()) {
            None => small_primes.cancel(&numerator, denominator),
            Some(factor) => {
                let numerator = numerator / &factor;
                let known = quotients.iter().position(|(known, _)| *known == factor);
                let place = known.unwrap_or_else(|| {
                    quotients.truncate(MOST_SHARED_FACTORS);
                    quotients.push((factor.clone(), denominator / factor));
                    quotients.len() - 1
                });
                small_primes.cancel(&numerator, &quotients[place].1)
            }
        }
    };
    let fractions = numerators.into_iter().map(cancel).collect();
    quotients.retain(|(factor, _)| bits(factor) > SHORT_BITS);
    (
        fractions,
        quotients.into_iter().map(|(_, rest)| rest).collect(),
    )
}

/// The gcd of each number with an odd modulus. So many more shared factors may be sought.
fn common_factors(numbers: &[&Int], modulus: &Int, depth: usize) -> Vec<Int> {
    let each = |bound: &Int| match bound.is_one() {
        true => vec![Int::ONE; numbers.len()],
        false => numbers.iter().map(|n| integer::gcd(n, bound)).collect(),
    };
    if numbers.len() <= FEW || depth == 0 || modulus.is_one() {
        return each(modulus);
    }
    let bound = integer::gcd(&long::product_up_to_a_unit(numbers, modulus), modulus);
    if bits(&bound) <= SHORT_BITS {
        return each(&bound);
    }
    let longest = numbers.iter().map(|n| bits(n)).max().unwrap_or(0);
    let divisor = Divisor::new((&bound).unsigned_abs(), longest);
    let rest = |n: &&Int| -> Nat { divisor.div_rem(&n.unsigned_abs()).1 };
    by_shared_factor(
        numbers.iter().map(rest).map(Int::from).collect(),
        &bound,
        depth,
    )
}

/// The same, for a modulus of which some number is likely to have a long factor, and others the same one.
fn by_shared_factor(mut numbers: Vec<Int>, modulus: &Int, depth: usize) -> Vec<Int> {
    let mut factors = Vec::with_capacity(numbers.len());
    let shared = loop {
        let Some(number) = numbers.get(factors.len()) else {
            return factors;
        };
        let factor = integer::gcd(number, modulus);
        factors.push(factor.clone());
        if 2 * bits(&factor) > SHORT_BITS {
            break factor;
        }
    };
    let untried = &mut numbers[factors.len()..];
    let divide = |number: &mut Int| {
        let (quotient, rest) = (&*number).div_rem(&shared);
        if rest.is_zero() {
            *number = quotient;
        }
        rest.is_zero()
    };
    let have_it: Vec<bool> = untried.iter_mut().map(divide).collect();
    let [mut others, mut sharing] =
        [(false, modulus), (true, &(modulus / &shared))].map(|(side, modulus)| {
            let members = untried
                .iter()
                .zip(&have_it)
                .filter(|(_, has_it)| **has_it == side);
            let members = Vec::from_iter(members.map(|(number, _)| number));
            common_factors(&members, modulus, depth - 1).into_iter()
        });
    factors.extend(have_it.iter().filter_map(|has_it| match has_it {
        true => Some(sharing.next()? * &shared),
        false => others.next(),
    }));
    factors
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
            factors.extend([15, 6, 127 * 113].map(|base| Int::from(base).pow(rng.usize(..90))));
            if round % 5 == 0 {
                factors = Vec::from_iter((0..6).map(|_| Int::from(rng.u64(1..200))));
            }
            for _ in 0..round % 14 * (round % 5).min(1) {
                let bound = Nat::ONE << rng.usize(1..[300, 900][round % 2]);
                factors.push(Int::from(integer::random_below(&bound, &mut rng)) + 1);
            }
            let denominator: Int = factors.iter().product();
            let mut draw = || {
                let some: Int = factors.iter().filter(|_| rng.bool()).product();
                some * rng.i64(-9..9)
            };
            let numerators: Vec<Int> = (0..round / 4).map(|_| draw()).collect();
            let alone = |numerator| Rational::new(numerator, &denominator);
            let expected: Vec<Rational> = numerators.iter().map(alone).collect();
            assert_eq!(in_lowest_terms(numerators, &denominator).0, expected);
        }
    }
}
