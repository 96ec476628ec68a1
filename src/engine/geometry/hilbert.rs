//! The Hilbert series and polynomial of a quotient, from its standard monomials in a graded order.

use crate::engine::arith::{Int, Rational, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::{Monitor, Result};

/// The series `numerator(t) / (1 − t)^dimension`, in lowest terms.
pub struct ReducedSeries {
    /// Lowest coefficient first.
    pub numerator: Vec<Scalar>,
    pub dimension: usize,
}

pub fn hilbert_series(ideal: &Ideal, monitor: &Monitor) -> Result<ReducedSeries> {
    let series = ideal.hilbert_series(monitor)?;
    let length = series.terms().last().map_or(0, |(power, _)| power + 1);
    monitor.admit(length as f64, "coefficients", 128.0)?;
    let mut numerator = vec![Int::ZERO; length as usize];
    for (power, coefficient) in series.terms() {
        numerator[power as usize].clone_from(coefficient);
    }
    let mut dimension = ideal.ring().variables();
    while dimension > 0 && numerator.iter().sum::<Int>().is_zero() {
        monitor.check()?;
        // Dividing by 1 − t leaves the partial sums, of which the last is zero.
        let mut sum = Int::ZERO;
        for coefficient in &mut numerator {
            sum += &*coefficient;
            coefficient.clone_from(&sum);
        }
        numerator.pop();
        dimension -= 1;
    }
    let numerator = numerator.iter().map(|c| Rational::from(c).into()).collect();
    Ok(ReducedSeries {
        numerator,
        dimension,
    })
}

/// The coefficients, lowest first, of the polynomial that counts the standard monomials of a large
/// degree, or with `affine` those up to it.
pub fn hilbert_polynomial(ideal: &Ideal, affine: bool, monitor: &Monitor) -> Result<Vec<Scalar>> {
    let series = ideal.hilbert_series(monitor)?;
    let poles = ideal.ring().variables() + usize::from(affine);
    // The series is Σ aⱼ/(1 − t)^(poles − j), and 1/(1 − t)^(r + 1) counts (d + 1)⋯(d + r)/r!
    // monomials of degree d. Horner's rule adds these up over the common denominator.
    let mut numerators: Vec<Int> = Vec::new();
    let mut denominator = Int::ONE;
    for (j, r) in (0..poles).rev().enumerate() {
        monitor.check()?;
        let weight = series.degree(j);
        if numerators.is_empty() {
            numerators.extend((!weight.is_zero()).then_some(weight));
            continue;
        }
        numerators.insert(0, Int::ZERO);
        for i in 1..numerators.len() {
            let carried = &numerators[i] * (r + 1);
            numerators[i - 1] += carried;
        }
        denominator *= r + 1;
        numerators[0] += weight * &denominator;
    }
    Ok(numerators
        .iter()
        .map(|n| Rational::new(n, &denominator).into())
        .collect())
}
