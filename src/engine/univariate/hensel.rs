//! Lifts a factorisation modulo p to one modulo a power of p, doubling the exponent at each step
//! [von zur Gathen Gerhard 2013, chapter 15].
//!
//! Only the smaller of two factors is lifted, by Newton's method, and the other is found by division.

use super::Dense;
use super::dense::reversed;
use super::integral::{self, add, mul, sub, trimmed};
use crate::engine::arith::integer::{self, Int};
use crate::engine::arith::{Field, Zp};
use crate::engine::{Monitor, Result};

/// Shorter divisors and quotients are handled faster a coefficient at a time than through a series.
const SERIES_LENGTH: usize = 32;

pub fn reduced(f: &[Int], modulus: &Int) -> Vec<Int> {
    trimmed(f.iter().map(|c| integer::centred(c, modulus)).collect())
}

/// The first `length` coefficients of `f·g` modulo an integer, zeros included.
pub fn mul_low(f: &[Int], g: &[Int], length: usize, modulus: &Int) -> Vec<Int> {
    let [f, g] = [f, g].map(|h| &h[..h.len().min(length)]);
    let mut product = mul(f, g);
    product.resize(length, Int::ZERO);
    product
        .iter()
        .map(|c| integer::centred(c, modulus))
        .collect()
}

/// The first `length` coefficients of `1/f` modulo an integer that is coprime to `f(0)`.
pub fn series_inverse(f: &[Int], length: usize, modulus: &Int) -> Vec<Int> {
    if length <= 1 {
        let inverse = integer::inverse_modulo(&f[0], modulus);
        return vec![inverse.expect("the series starts with a unit")];
    }
    let mut inverse = series_inverse(f, length.div_ceil(2), modulus);
    let error = mul_low(f, &inverse, length, modulus).split_off(inverse.len());
    let correction = mul_low(&error, &inverse, error.len(), modulus);
    inverse.extend(correction.into_iter().map(|c| -c));
    inverse
}

/// A monic polynomial to divide by, modulo an integer.
struct Divisor<'a> {
    g: Vec<Int>,
    modulus: &'a Int,
    /// The series of the inverse of `g` reversed. A quotient is found in blocks of its length.
    series: Vec<Int>,
    monitor: &'a Monitor,
}

struct Division {
    quotient: Vec<Int>,
    remainder: Vec<Int>,
}

impl<'a> Divisor<'a> {
    /// Prepared for quotients of up to `longest` coefficients.
    fn new(g: &[Int], longest: usize, modulus: &'a Int, monitor: &'a Monitor) -> Self {
        let g = reduced(g, modulus);
        let block = longest.min(g.len());
        let block = if block < SERIES_LENGTH { 1 } else { block };
        let series = series_inverse(&reversed(&g), block, modulus);
        Divisor {
            g,
            modulus,
            series,
            monitor,
        }
    }

    /// The same modulo a divisor of the modulus.
    fn coarser(&self, modulus: &'a Int) -> Self {
        let series = self.series.iter().map(|c| integer::centred(c, modulus));
        Divisor {
            g: reduced(&self.g, modulus),
            modulus,
            series: series.collect(),
            monitor: self.monitor,
        }
    }

    fn divide(&self, f: &[Int]) -> Result<Division> {
        let degree = self.g.len() - 1;
        let mut rest = f.to_vec();
        // From the top down.
        let mut quotient = Vec::new();
        while rest.len() > degree {
            self.monitor.check()?;
            let length = self.series.len().min(rest.len() - degree);
            let top = rest.drain(rest.len() - length..).rev();
            let top: Vec<Int> = top.map(|c| integer::centred(&c, self.modulus)).collect();
            let block = mul_low(&top, &self.series, length, self.modulus);
            let lower = rest.len() - degree;
            if let [factor] = &block[..] {
                for (rest, c) in rest[lower..].iter_mut().zip(&self.g) {
                    *rest -= integer::product(factor, c);
                }
            } else {
                for (rest, c) in rest[lower..]
                    .iter_mut()
                    .zip(mul(&reversed(&block), &self.g))
                {
                    *rest -= c;
                }
            }
            quotient.extend(block);
        }
        quotient.reverse();
        Ok(Division {
            quotient: trimmed(quotient),
            remainder: reduced(&rest, self.modulus),
        })
    }

    fn rem(&self, f: &[Int]) -> Result<Vec<Int>> {
        Ok(self.divide(f)?.remainder)
    }
}

/// The monic factors of `f` modulo p^`exponent` that reduce to the coprime monic `factors`. It is
/// quickest if those ascend in degree.
pub fn lift(
    ring: &Dense<Zp>,
    f: &[Int],
    factors: &[Vec<i32>],
    exponent: usize,
) -> Result<Vec<Vec<Int>>> {
    let modulus = Int::from(ring.field.p).pow(exponent);
    let scale = lift_inverse(ring.field, &f[f.len() - 1], exponent);
    let monic = reduced(&mul(f, &[scale]), &modulus);
    if factors.len() == 1 {
        return Ok(vec![monic]);
    }
    let mut degree = 0;
    let within_half = factors.iter().take_while(|g| {
        degree += g.len() - 1;
        2 * degree < f.len()
    });
    let (left, right) = factors.split_at(within_half.count().clamp(1, factors.len() - 1));
    let g = lift_factor(ring, &monic, &ring.product(left)?, exponent)?;
    let by_g = Divisor::new(&g, f.len() + 1 - g.len(), &modulus, ring.monitor);
    let cofactor = by_g.divide(&monic)?.quotient;
    let mut lifted = lift(ring, &g, left, exponent)?;
    lifted.extend(lift(ring, &cofactor, right, exponent)?);
    Ok(lifted)
}

/// The monic factor of `f` modulo p^`exponent` that reduces to `factor`.
pub fn lift_factor(
    ring: &Dense<Zp>,
    f: &[Int],
    factor: &[i32],
    exponent: usize,
) -> Result<Vec<Int>> {
    let cofactor = ring.div(&integral::reduce(ring.field, f), factor)?;
    let inverse = ring.inverse_modulo(&cofactor, factor)?;
    // Of the cofactor modulo g. It is right to half as many digits as g when a step begins.
    let mut inverse = widen(&inverse.expect("the image is squarefree"));
    let mut g = widen(factor);
    for step in doubling(exponent).windows(2) {
        let [old, new] = [step[0], step[1]].map(|digits| Int::from(ring.field.p).pow(digits));
        let precise = Divisor::new(&g, f.len() + 1 - g.len(), &new, ring.monitor);
        let division = precise.divide(&reduced(f, &new))?;
        let by_g = precise.coarser(&old);
        if step[0] > 1 {
            let cofactor = by_g.rem(&division.quotient)?;
            let defect = sub(&[2.into()], &by_g.rem(&mul(&inverse, &cofactor))?);
            inverse = by_g.rem(&mul(&inverse, &defect))?;
        }
        let error: Vec<Int> = division
            .remainder
            .iter()
            .map(|c| integer::quotient(c, &old))
            .collect();
        let correction = by_g.rem(&mul(&error, &inverse))?;
        g = reduced(
            &add(&g, &mul(&correction, std::slice::from_ref(&old))),
            &new,
        );
    }
    Ok(g)
}

/// Of a number that p does not divide, modulo p^`exponent`.
fn lift_inverse(field: &Zp, n: &Int, exponent: usize) -> Int {
    let mut inverse = Int::from(field.inv(&field.big_integer(n)));
    for &digits in &doubling(exponent)[1..] {
        let modulus = Int::from(field.p).pow(digits);
        let times_inverse =
            |factor: &Int| integer::modulo(&integer::product(factor, &inverse), &modulus);
        inverse = times_inverse(&(2 - times_inverse(&integer::modulo(n, &modulus))));
    }
    inverse
}

fn widen(f: &[i32]) -> Vec<Int> {
    f.iter().map(|&c| Int::from(c)).collect()
}

/// From 1 to `last`, each at most twice the one before.
fn doubling(last: usize) -> Vec<usize> {
    let halved = |&exponent: &usize| (exponent > 1).then(|| exponent.div_ceil(2));
    let mut exponents: Vec<usize> = std::iter::successors(Some(last), halved).collect();
    exponents.reverse();
    exponents
}

#[test]
fn lifted_factors_multiply_to_the_polynomial() {
    let monitor = crate::engine::testing::monitor();
    let field = Zp::new(4099);
    let ring = Dense::new(&field, &monitor);
    let mut rng = fastrand::Rng::with_seed(76);
    // On both sides of the length from which division takes a series.
    for (degree, exponent) in [(2, 1), (9, 7), (70, 2), (200, 11)] {
        let lower = (0..degree).map(|_| Int::from(rng.i64(..)));
        let f: Vec<Int> = lower.chain([3.into()]).collect();
        let image = ring.monic(&integral::reduce(&field, &f));
        let local = super::finite::factor(&ring, &image).unwrap();
        let mut product = vec![Int::from(3)];
        for (g, start) in lift(&ring, &f, &local, exponent)
            .unwrap()
            .iter()
            .zip(&local)
        {
            assert_eq!(&integral::reduce(&field, g), start);
            product = mul(&product, g);
        }
        let modulus = Int::from(4099).pow(exponent);
        assert!(reduced(&sub(&product, &f), &modulus).is_empty());
    }
}
