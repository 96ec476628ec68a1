//! Factors and gcds over fields with parameters or algebraic numbers, from those over smaller fields.

use super::{factor, gcd};
use crate::engine::arith::{AnyField, Field, NumberField, Scalar};
use crate::engine::matrix::Matrix;
use crate::engine::poly::{OrderSpec, Polynomial, Ring};
use crate::engine::univariate::{self, Dense, Factors};
use crate::engine::{Monitor, Result};

/// By Gauss's lemma, the gcd with the parameters as variables.
pub fn gcd_over_fractions(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
    let flat = f.ring().flattened()?;
    let common = gcd(&f.cleared_into(&flat)?, &g.cleared_into(&flat)?, monitor)?;
    Ok(common
        .convert(f.ring())?
        .in_order(f.shared_order(g))
        .monic())
}

/// By Gauss's lemma, the factors with the parameters as variables, less those that are units.
/// They are neither monic nor sorted.
pub fn factors_over_fractions(
    f: &Polynomial,
    monitor: &Monitor,
) -> Result<Vec<(Polynomial, usize)>> {
    let mut factors = Vec::new();
    for (g, exponent) in factor(&f.cleared_into(&f.ring().flattened()?)?, monitor)? {
        let g = g.convert(f.ring())?;
        if g.as_constant().is_none() {
            factors.push((g, exponent));
        }
    }
    Ok(factors)
}

/// The monic irreducible factors of a nonzero polynomial over any field, by ascending degree.
pub fn in_one_variable(
    field: &AnyField,
    f: &[Scalar],
    monitor: &Monitor,
) -> Result<Factors<Scalar>> {
    let mut factors = Vec::new();
    match field {
        AnyField::Rationals
        | AnyField::SmallPrime(_)
        | AnyField::LargePrime(_)
        | AnyField::Extension(_) => {
            return univariate::factor(field, f, monitor);
        }
        AnyField::Numbers(numbers) => {
            for (part, exponent) in Dense::new(field, monitor).squarefree(f)? {
                let irreducibles = by_norm(field, numbers, &part, monitor)?;
                factors.extend(irreducibles.into_iter().map(|g| (g, exponent)));
            }
        }
        AnyField::Fractions(_) => {
            let ring = Ring::new(field.clone(), vec!["@".into()], OrderSpec::GREVLEX)?;
            let found = factors_over_fractions(&Polynomial::from_univariate(&ring, 0, f), monitor)?;
            factors.extend(found.iter().map(|(g, e)| (g.monic().to_univariate(0), *e)));
        }
    }
    factors.sort_by(|(f, _), (g, _)| {
        let by_coefficients = || f.iter().rev().cmp(g.iter().rev());
        f.len().cmp(&g.len()).then_with(by_coefficients)
    });
    Ok(factors)
}

/// Once x + sθ has a squarefree characteristic polynomial on K[x]/f, each factor of that over QQ
/// belongs to one factor of the monic squarefree f [Trager 1976].
fn by_norm(
    field: &AnyField,
    numbers: &NumberField,
    f: &[Scalar],
    monitor: &Monitor,
) -> Result<Vec<Vec<Scalar>>> {
    if f.len() == 2 {
        return Ok(vec![f.to_vec()]);
    }
    let ring = Dense::new(field, monitor);
    let mut shift = 0;
    loop {
        let element = [field.mul(&shift.into(), &Scalar::generator()), Scalar::ONE];
        let norm =
            multiplication(&ring, numbers, &element, f)?.characteristic_polynomial(monitor)?;
        let norms = univariate::factor(&AnyField::Rationals, &norm, monitor)?;
        if norms.iter().any(|&(_, exponent)| exponent > 1) {
            shift += 1;
            continue;
        }
        let mut rest = f.to_vec();
        let mut factors = Vec::new();
        for (norm, _) in &norms[..norms.len() - 1] {
            let mut value = Vec::new();
            for coefficient in norm.iter().rev() {
                let product = ring.mul(&value, &element)?;
                value = ring.rem(
                    &ring.add(&product, std::slice::from_ref(coefficient)),
                    &rest,
                )?;
            }
            let factor = ring.gcd(&rest, &value)?;
            rest = ring.div(&rest, &factor)?;
            factors.push(factor);
        }
        factors.push(rest);
        return Ok(factors);
    }
}

/// The matrix over QQ of multiplying by `element` in K[x]/f, on the basis θⁱxʲ.
fn multiplication(
    ring: &Dense<AnyField>,
    numbers: &NumberField,
    element: &[Scalar],
    f: &[Scalar],
) -> Result<Matrix> {
    let size = numbers.degree() * (f.len() - 1);
    ring.monitor.admit((size as f64).powi(2), "entries", 64.0)?;
    let mut rows = Vec::with_capacity(size);
    for power in 0..f.len() - 1 {
        let mut product = ring.rem(&[&ring.field.zeros(power), element].concat(), f)?;
        for _ in 0..numbers.degree() {
            let mut row = vec![Scalar::ZERO; size];
            for (part, coefficient) in row.chunks_mut(numbers.degree()).zip(&product) {
                for (place, coordinate) in part.iter_mut().zip(coefficient.coordinates()) {
                    *place = coordinate.clone().into();
                }
            }
            rows.push(row);
            product = ring.mul(&product, &[Scalar::generator()])?;
        }
    }
    Ok(Matrix::new(&AnyField::Rationals, size, rows))
}
