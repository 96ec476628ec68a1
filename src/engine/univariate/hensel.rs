//! Lifts a factorisation modulo p to one modulo a power of p, doubling the exponent at each step.

use super::Dense;
use super::integral::{add, mul, sub, trimmed};
use crate::engine::arith::Zp;
use crate::engine::arith::integer::{self, Int};
use crate::engine::{Monitor, Result};

pub fn reduced(f: &[Int], modulus: &Int) -> Vec<Int> {
    trimmed(f.iter().map(|c| integer::centred(c, modulus)).collect())
}

/// Division by a monic polynomial, modulo an integer.
pub fn div_rem(
    f: &[Int],
    g: &[Int],
    modulus: &Int,
    monitor: &Monitor,
) -> Result<(Vec<Int>, Vec<Int>)> {
    let mut rest = f.to_vec();
    let mut quotient = vec![Int::ZERO; (f.len() + 1).saturating_sub(g.len())];
    for shift in (0..quotient.len()).rev() {
        monitor.check()?;
        let factor = integer::centred(&rest[shift + g.len() - 1], modulus);
        rest[shift..]
            .iter_mut()
            .zip(g)
            .for_each(|(rest, c)| *rest -= &factor * c);
        quotient[shift] = factor;
    }
    Ok((
        trimmed(quotient),
        reduced(&rest[..rest.len().min(g.len() - 1)], modulus),
    ))
}

/// The monic factors of `f` modulo p^`exponent` that reduce to the coprime monic `factors`.
pub fn lift(
    ring: &Dense<Zp>,
    f: &[Int],
    factors: &[Vec<i32>],
    exponent: usize,
) -> Result<Vec<Vec<Int>>> {
    let modulus = Int::from(ring.field.p).pow(exponent);
    let scale = integer::inverse_modulo(&f[f.len() - 1], &modulus)
        .expect("p does not divide the leading coefficient");
    let monic = reduced(&mul(f, &[scale]), &modulus);
    if factors.len() == 1 {
        return Ok(vec![monic]);
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let [g, h] = lift_pair(
        ring,
        &monic,
        &ring.product(left)?,
        &ring.product(right)?,
        exponent,
    )?;
    Ok([
        lift(ring, &g, left, exponent)?,
        lift(ring, &h, right, exponent)?,
    ]
    .concat())
}

/// The monic factor of `f` modulo p^`exponent` that reduces to `factor`. Only remainders by the factor are formed,
/// so this is quick when the factor is small and `f` is not.
pub fn lift_factor(
    ring: &Dense<Zp>,
    f: &[Int],
    factor: &[i32],
    exponent: usize,
) -> Result<Vec<Int>> {
    let cofactor = ring.div(&super::integral::reduce(ring.field, f), factor)?;
    let inverse = ring
        .inverse_modulo(&cofactor, factor)?
        .expect("the image is squarefree");
    let mut g = widen(factor);
    let mut inverse = widen(&inverse);
    for &exponent in &doubling(exponent)[1..] {
        let modulus = Int::from(ring.field.p).pow(exponent);
        let (cofactor, error) = div_rem(f, &g, &modulus, ring.monitor)?;
        let rem = |h: &[Int]| div_rem(h, &g, &modulus, ring.monitor).map(|division| division.1);
        let defect = rem(&sub(&[2.into()], &mul(&inverse, &rem(&cofactor)?)))?;
        inverse = rem(&mul(&inverse, &defect))?;
        g = reduced(&add(&g, &rem(&mul(&error, &inverse))?), &modulus);
    }
    Ok(g)
}

fn widen(f: &[i32]) -> Vec<Int> {
    f.iter().map(|&c| Int::from(c)).collect()
}

/// From 1 to `last`, each at most twice the one before.
fn doubling(last: usize) -> Vec<usize> {
    let mut exponents: Vec<usize> =
        std::iter::successors(Some(last), |&e| (e > 1).then(|| e.div_ceil(2))).collect();
    exponents.reverse();
    exponents
}

/// Lifts `f ≡ g·h` together with `s·g + t·h ≡ 1`. Each correction is found at the old, smaller modulus.
fn lift_pair(
    ring: &Dense<Zp>,
    f: &[Int],
    g: &[i32],
    h: &[i32],
    exponent: usize,
) -> Result<[Vec<Int>; 2]> {
    let inverse = |a, b| {
        ring.inverse_modulo(a, b)
            .map(|inverse| widen(&inverse.expect("the factors are coprime")))
    };
    let mut s = inverse(g, h)?;
    let mut t = inverse(h, g)?;
    let mut g = widen(g);
    let mut h = widen(h);
    let p = Int::from(ring.field.p);
    for step in doubling(exponent).windows(2) {
        let old = p.pow(step[0]);
        let gain = p.pow(step[1] - step[0]);
        let shrink =
            |error: Vec<Int>| reduced(&error.iter().map(|c| c / &old).collect::<Vec<_>>(), &gain);
        let correction = |error: &[Int], cofactor: &[Int], factor: &[Int]| -> Result<Vec<Int>> {
            let factor = reduced(factor, &gain);
            let error = div_rem(error, &factor, &gain, ring.monitor)?.1;
            Ok(mul(
                &div_rem(&mul(&error, cofactor), &factor, &gain, ring.monitor)?.1,
                std::slice::from_ref(&old),
            ))
        };
        let error = shrink(sub(f, &mul(&g, &h)));
        (g, h) = (
            add(&g, &correction(&error, &t, &g)?),
            add(&h, &correction(&error, &s, &h)?),
        );
        if step[1] < exponent {
            let error = shrink(sub(&[Int::ONE], &add(&mul(&s, &g), &mul(&t, &h))));
            (s, t) = (
                add(&s, &correction(&error, &s, &h)?),
                add(&t, &correction(&error, &t, &g)?),
            );
        }
    }
    Ok([g, h])
}
