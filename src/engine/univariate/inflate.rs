//! Polynomials over QQ in a power of x, such as xⁿ − 1. They have many factors modulo every prime.
//!
//! So g(xᵏ) is factored by way of g, a prime factor q of k at a time. If g is irreducible, so is
//! g(x^q), unless a root of g is a q-th power in the field that it generates
//! [Schinzel 2000]. Then it is one modulo every good prime too, so a single prime can show that it is not.

use super::recombine::{self, good_image, primes_from};
use super::{Dense, finite};
use crate::engine::arith::{Field, Int};
use crate::engine::{Monitor, Result};
use itertools::Itertools;

/// After so many primes that show nothing, g(x^q) is likely to split.
const PRIMES_TRIED: usize = 4;

/// The primitive irreducible factors of a primitive squarefree polynomial of positive degree.
pub fn factor(f: &[Int], monitor: &Monitor) -> Result<Vec<Vec<Int>>> {
    if f.len() > 2 && f[0].is_zero() {
        let mut factors = factor(&f[1..], monitor)?;
        factors.push(vec![Int::ZERO, Int::ONE]);
        return Ok(factors);
    }
    let stride = f
        .iter()
        .positions(|c| !c.is_zero())
        .fold(0, num_integer::gcd);
    let Some(q) = (2..=stride).find(|q| stride % q == 0) else {
        return recombine::factor(f, monitor);
    };
    let deflated = f.iter().step_by(q).cloned().collect_vec();
    let mut factors = Vec::new();
    for g in factor(&deflated, monitor)? {
        let mut inflated = vec![Int::ZERO; (g.len() - 1) * q + 1];
        for (place, coefficient) in inflated.iter_mut().step_by(q).zip(&g) {
            place.clone_from(coefficient);
        }
        if has_root_that_is_no_power(&g, q as u32, monitor)? {
            factors.push(inflated);
        } else {
            factors.extend(recombine::factor(&inflated, monitor)?);
        }
    }
    Ok(factors)
}

/// Whether some prime shows that. If q divides p − 1, an element of GF(pᵈ) is a q-th power just if
/// its norm is one in GF(p).
fn has_root_that_is_no_power(g: &[Int], q: u32, monitor: &Monitor) -> Result<bool> {
    let mut tried = 0;
    for field in primes_from(1 << 12, q) {
        let ring = Dense::new(&field, monitor);
        let Some(image) = good_image(&ring, g)?.filter(|image| image[0] != 0) else {
            continue;
        };
        for local in finite::factor(&ring, &image)? {
            let has_odd_degree = local.len().is_multiple_of(2);
            let norm = if has_odd_degree {
                field.neg(&local[0])
            } else {
                local[0]
            };
            if field.pow(&norm, &(field.p as u32 / q).into()) != 1 {
                return Ok(true);
            }
        }
        tried += 1;
        if tried == PRIMES_TRIED {
            break;
        }
    }
    Ok(false)
}

#[test]
fn deflation_finds_the_same_factors() {
    let monitor = crate::engine::testing::monitor();
    let binomial = |degree: usize, constant: i64| {
        let mut f = vec![Int::ZERO; degree + 1];
        f[0] = constant.into();
        f[degree] = Int::ONE;
        f
    };
    let sorted = |factors: Vec<Vec<Int>>| factors.into_iter().sorted().collect_vec();
    for (degree, constant) in itertools::iproduct!([2, 4, 9, 12, 30], [-1, 1, 4, -8, 27, -64, 324])
    {
        let f = super::integral::mul(&binomial(degree, constant), &binomial(2 * degree, -3));
        let plain = recombine::factor(&f, &monitor).unwrap();
        assert_eq!(sorted(factor(&f, &monitor).unwrap()), sorted(plain));
    }
    // One cyclotomic polynomial for each divisor.
    assert_eq!(factor(&binomial(360, -1), &monitor).unwrap().len(), 24);
}
