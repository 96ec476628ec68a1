//! Polynomials modulo a prime, found from the sums of the powers of their roots.
//!
//! Every degree here is below the characteristic.

use crate::engine::linalg::Linear;
use crate::engine::univariate::Dense;
use crate::engine::{Error, Result};

/// The monic polynomial of the sums, or of the products, of a root of `f` and a root of `g`, which are monic.
pub fn composed<F: Linear>(
    ring: &Dense<F>,
    f: &[F::Elem],
    g: &[F::Elem],
    product: bool,
) -> Result<Vec<F::Elem>> {
    let count = (f.len() - 1) * (g.len() - 1) + 1;
    let a = power_sums(ring, f, count)?;
    let b = power_sums(ring, g, count)?;
    let sums = match product {
        true => a
            .iter()
            .zip(&b)
            .map(|(x, y)| ring.field.mul(x, y))
            .collect(),
        false => binomial_convolution(ring, &a, &b)?,
    };
    from_power_sums(ring, &sums)
}

/// The sums of the k-th powers of the roots of a monic polynomial, for k below `count`.
fn power_sums<F: Linear>(ring: &Dense<F>, f: &[F::Elem], count: usize) -> Result<Vec<F::Elem>> {
    let reversed = |g: &[F::Elem]| g.iter().rev().cloned().collect::<Vec<_>>();
    let inverse = ring.series_inverse(&reversed(f), count)?;
    ring.mul_low(&reversed(&ring.derivative(f)), &inverse, count)
}

/// By Newton's identities. The degree is one less than the number of sums.
fn from_power_sums<F: Linear>(ring: &Dense<F>, sums: &[F::Elem]) -> Result<Vec<F::Elem>> {
    let field = ring.field;
    let degree = sums.len() - 1;
    let mut f = [field.zeros(degree), ring.one()].concat();
    for k in 1..=degree {
        ring.monitor.check()?;
        let sum = field.dot(&f[degree - k + 1..], &sums[1..]);
        f[degree - k] = field.div(&sum, &field.integer(-(k as i64)));
    }
    Ok(f)
}

fn binomial_convolution<F: Linear>(
    ring: &Dense<F>,
    a: &[F::Elem],
    b: &[F::Elem],
) -> Result<Vec<F::Elem>> {
    let field = ring.field;
    let mut factorials = vec![field.one()];
    for k in 1..a.len() {
        factorials.push(field.mul(&factorials[k - 1], &field.integer(k as i64)));
    }
    let divided = |sums: &[F::Elem]| {
        sums.iter()
            .zip(&factorials)
            .map(|(sum, factorial)| field.div(sum, factorial))
            .collect::<Vec<_>>()
    };
    let product = ring.mul_low(&divided(a), &divided(b), a.len())?;
    let terms = product.iter().zip(&factorials);
    Ok(terms
        .map(|(c, factorial)| field.mul(c, factorial))
        .collect())
}

/// The polynomial of the values of a fraction at the roots of `f` that are not its poles, from the traces of its
/// powers. Those come in baby steps and giant steps, so only a square root of the degree many products are needed.
pub fn characteristic<F: Linear>(
    ring: &Dense<F>,
    numerator: &[F::Elem],
    denominator: &[F::Elem],
    f: Vec<F::Elem>,
) -> Result<Vec<F::Elem>> {
    let Some(inverse) = ring.inverse_modulo(denominator, &f)? else {
        let f = ring.div(&f, &ring.gcd(&f, denominator)?)?;
        return if f.len() > 1 {
            characteristic(ring, numerator, denominator, f)
        } else {
            Err(Error::UnluckyPrime)
        };
    };
    let field = ring.field;
    let degree = f.len() - 1;
    let quotient = ring.modulo(&f)?;
    let value = quotient.mul(numerator, &inverse)?;
    let traces = power_sums(ring, &f, 2 * degree)?;
    let mut babies = quotient.powers(&value, degree.isqrt() + 1)?;
    let stride = babies.pop().unwrap_or_default();
    let mut giant = ring.one();
    let mut sums = Vec::new();
    while sums.len() <= degree {
        let form = field.combination(
            degree,
            giant.iter().enumerate().map(|(i, c)| (c, &traces[i..])),
        );
        sums.extend(babies.iter().map(|baby| field.dot(baby, &form)));
        giant = quotient.mul(&giant, &stride)?;
    }
    from_power_sums(ring, &sums[..=degree])
}
