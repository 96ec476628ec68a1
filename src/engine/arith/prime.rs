//! Recognising, drawing and finding primes.

use super::integer::{self, BitTest, Int, Nat, UnsignedAbs, power_modulo, random_below};
use crate::engine::{Monitor, Result};
use std::collections::BTreeMap;

/// With these bases Miller–Rabin is exact below 3·10²⁴ (Sorenson and Webster).
const BASES: [u32; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];
const EXACT_BITS: usize = 81;
/// A composite passes a random base with probability at most 1/4.
const RANDOM_ROUNDS: usize = 40;

/// Exact below 2⁸¹; above, a composite is accepted with probability at most 2⁻⁸⁰.
pub fn is_prime(n: &Nat, monitor: &Monitor) -> Result<bool> {
    if let Ok(small) = u32::try_from(n) {
        return Ok(is_small_prime(small));
    }
    if BASES.iter().any(|&p| n % p == 0) {
        return Ok(false);
    }
    let minus_one = n - Nat::ONE;
    let twos = minus_one.trailing_zeros().unwrap_or(0);
    let odd = &minus_one >> twos;
    let mut rng = monitor.rng();
    let rounds = if n.bit_len() <= EXACT_BITS {
        0
    } else {
        RANDOM_ROUNDS
    };
    let random = (0..rounds).map(|_| random_below(&minus_one, &mut rng) + Nat::ONE);
    for base in BASES.into_iter().map(Nat::from).chain(random) {
        monitor.check()?;
        let first = power_modulo(&base, &odd, n);
        let squares = std::iter::successors(Some(first.clone()), |x| {
            Some(power_modulo(x, &2u8.into(), n))
        });
        if !first.is_one() && !squares.take(twos).any(|x| x == minus_one) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Miller–Rabin to the bases 2, 7 and 61, which is exact for 32 bits (Jaeschke).
pub fn is_small_prime(n: u32) -> bool {
    if n < 2 || BASES.iter().chain(&[61]).any(|&p| n.is_multiple_of(p)) {
        return BASES.contains(&n) || n == 61;
    }
    let n = u64::from(n);
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;
    [2u64, 7, 61].into_iter().all(|base| {
        let step = |x: u64, bit: u32| {
            if odd >> bit & 1 == 1 {
                x * x % n * base % n
            } else {
                x * x % n
            }
        };
        let first = (0..32).rev().fold(1, step);
        first == 1
            || std::iter::successors(Some(first), |x| Some(x * x % n))
                .take(twos as usize)
                .any(|x| x == n - 1)
    })
}

/// Uniform among the 26 million primes between 2²⁹ and 2³⁰, where the kernels can add 28 products unreduced.
pub fn random_prime(rng: &mut fastrand::Rng) -> u32 {
    loop {
        let candidate = rng.u32(1 << 29..1 << 30) | 1;
        if is_small_prime(candidate) {
            return candidate;
        }
    }
}

/// `(p, k)` with `q = p^k`, if `q` is a prime power.
pub fn prime_power(q: &Nat, monitor: &Monitor) -> Result<Option<(Nat, usize)>> {
    for exponent in (1..q.bit_len()).rev() {
        monitor.check()?;
        let root = integer::root(&q.clone().into(), exponent).into_parts().1;
        if root.pow(exponent) == *q {
            return Ok(is_prime(&root, monitor)?.then_some((root, exponent)));
        }
    }
    Ok(None)
}

/// The primes of a nonzero integer with their exponents, after −1 if it is negative. Pollard's rho method splits it.
pub fn factor_integer(n: &Int, monitor: &Monitor) -> Result<BTreeMap<Int, usize>> {
    let mut factors = BTreeMap::from_iter(integer::is_negative(n).then_some((Int::NEG_ONE, 1)));
    let mut pending = vec![n * n.signum()];
    while let Some(n) = pending.pop() {
        monitor.check()?;
        let divisor = match (2..1000)
            .map(Int::from)
            .find(|p| integer::modulo(&n, p).is_zero())
        {
            _ if n.is_one() => continue,
            Some(small) if small < n => small,
            _ => match prime_power(&(&n).unsigned_abs(), monitor)? {
                Some((p, exponent)) => {
                    *factors.entry(p.into()).or_default() += exponent;
                    continue;
                }
                None => proper_divisor(&n, monitor)?,
            },
        };
        pending.extend([n / &divisor, divisor]);
    }
    Ok(factors)
}

fn proper_divisor(n: &Int, monitor: &Monitor) -> Result<Int> {
    let mut slow = Int::ONE;
    let mut fast = Int::ONE;
    let mut offset = 1u32;
    loop {
        monitor.check()?;
        let step = |x: &Int| (x * x + offset) % n;
        (slow, fast) = (step(&slow), step(&step(&fast)));
        match integer::gcd(&(&slow - &fast), n) {
            all if all == *n => offset += 1,
            one if one.is_one() => {}
            divisor => return Ok(divisor),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_primes_match_trial_division() {
        for n in (0..5000).chain(4_294_967_000..=u32::MAX) {
            let expected = n >= 2 && (2..=n.isqrt()).all(|d| n % d != 0);
            assert_eq!(is_small_prime(n), expected, "{n}");
        }
    }

    #[test]
    fn strong_pseudoprimes_are_refused() {
        let monitor = Monitor::default();
        for composite in [
            "3215031751",
            "3825123056546413051",
            "3317044064679887385961981",
            "4294967296",
        ] {
            assert!(
                !is_prime(&composite.parse().unwrap(), &monitor).unwrap(),
                "{composite}"
            );
        }
        assert!(is_prime(&((Nat::ONE << 521) - Nat::ONE), &monitor).unwrap());
        assert_eq!(
            prime_power(&Nat::from(729u32), &monitor).unwrap(),
            Some((Nat::from(3u32), 6))
        );
        assert_eq!(prime_power(&Nat::from(36u32), &monitor).unwrap(), None);
    }
}
