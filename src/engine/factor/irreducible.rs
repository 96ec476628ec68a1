//! Takes a polynomial apart by what is cheap to see, until only [`Factoring`] can go on.

use super::attempt::Attempt;
use super::gcd::gcd_with_cofactors;
use super::separable::Factoring;
use super::shear::Shear;
use super::support::{admit_dense, pth_root, split_monomial, with_parameters_as_variables};
use super::{Powers, norm};
use crate::engine::arith::{AnyField, Field, Kind};
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::univariate;
use crate::engine::{Monitor, Result};
use itertools::Itertools;

/// The irreducible factors of a nonzero polynomial, in any order and scaling.
pub fn irreducibles(f: &Polynomial, monitor: &Monitor) -> Result<Powers> {
    let (common, rest) = split_monomial(f);
    let mut factors = without_monomial(&rest, monitor)?;
    for (variable, exponent) in monomial::powers(&common) {
        factors.push((Polynomial::variable(f.ring(), variable), exponent as usize));
    }
    Ok(factors)
}

fn without_monomial(f: &Polynomial, monitor: &Monitor) -> Result<Powers> {
    if f.len() == 1 {
        return Ok(Vec::new());
    }
    match f.field().kind() {
        Kind::Fractions => {
            return with_parameters_as_variables(f, |flat| irreducibles(flat, monitor));
        }
        Kind::Rationals | Kind::Finite | Kind::Numbers => {}
    }
    if let Some((root, p)) = pth_root(f)? {
        let mut factors = without_monomial(&root, monitor)?;
        for (_, exponent) in &mut factors {
            *exponent *= p;
        }
        return Ok(factors);
    }
    let degrees = f.monomials().lcm();
    if let Some(x) = degrees.iter().position(|&degree| degree == 1) {
        return of_linear(f, x, monitor);
    }
    let highest = degrees.iter().position_max().unwrap_or(0);
    if monomial::powers(&degrees).count() == 1 {
        return of_univariate(f, highest, monitor);
    }
    if f.monomials().iter().map(monomial::degree).all_equal() {
        return of_homogeneous(f, highest, monitor);
    }
    of_general(f, &degrees, monitor)
}

/// a·x + b is irreducible if a and b are coprime.
fn of_linear(f: &Polynomial, x: usize, monitor: &Monitor) -> Result<Powers> {
    let [constant, slope] = [0, 1].map(|exponent| f.coefficient_of_power(x, exponent));
    let found = gcd_with_cofactors(&constant, &slope, monitor)?;
    let [constant, slope] = found.cofactors;
    let linear = slope.mul(&Polynomial::variable(f.ring(), x), monitor)?;
    let mut factors = without_monomial(&found.divisor, monitor)?;
    factors.push((linear.add(&constant), 1));
    Ok(factors)
}

fn of_univariate(f: &Polynomial, x: usize, monitor: &Monitor) -> Result<Powers> {
    admit_dense(f, x, monitor)?;
    if let AnyField::Numbers(numbers) = f.field() {
        return match if_repeated(f, &f.derivative(x), monitor)? {
            Some(factors) => Ok(factors),
            None => Ok(each_once(norm::factors(f, x, numbers, monitor)?)),
        };
    }
    let factors = univariate::factor(f.field(), &f.to_univariate(x), monitor)?;
    let restore =
        |(g, exponent): (Vec<_>, usize)| (Polynomial::from_univariate(f.ring(), x, &g), exponent);
    Ok(factors.into_iter().map(restore).collect())
}

/// Setting `x` to 1 loses nothing.
fn of_homogeneous(f: &Polynomial, x: usize, monitor: &Monitor) -> Result<Powers> {
    let affine = f.map_terms(f.ring(), |m, coefficient| {
        Ok((monomial::with_exponent(m, x, 0), coefficient.clone()))
    })?;
    let mut factors = without_monomial(&affine, monitor)?;
    for (factor, _) in &mut factors {
        *factor = factor.homogenised(x)?;
    }
    Ok(factors)
}

fn of_general(f: &Polynomial, degrees: &[u32], monitor: &Monitor) -> Result<Powers> {
    let characteristic = u32::try_from(f.field().characteristic()).ok();
    let prime = characteristic.filter(|&p| p > 0);
    let shear = Shear::new(f.monomials(), degrees, prime, monitor)?;
    let heights = shear.heights(f.monomials(), monitor)?;
    let mut factoring = Factoring::new(f, &shear, &heights, super::one_variable::factor);
    let mut attempt = Attempt {
        sample: f,
        degrees,
        number: 0,
        monitor,
    };
    attempt.until_solved(|attempt| {
        // Most polynomials have no repeated factor, and their first image shows it.
        if attempt.number == 1
            && let Some(factors) = if_repeated(f, &derivative_in_z(f, &heights), monitor)?
        {
            return Ok(factors);
        }
        Ok(each_once(factoring.try_once(attempt)?))
    })
}

fn each_once(factors: Vec<Polynomial>) -> Powers {
    factors.into_iter().map(|factor| (factor, 1)).collect()
}

/// z·∂f/∂z, in the ring's variables.
fn derivative_in_z(f: &Polynomial, heights: &[u32]) -> Polynomial {
    let field = f.field();
    let mut derivative = f.empty_like();
    for ((m, coefficient), &height) in f.terms().zip(heights) {
        derivative.push(m, field.mul(coefficient, &field.integer(height.into())));
    }
    derivative
}

/// The factors of `f`, if it shares any with a nonzero derivative. In characteristic p, some may lie
/// wholly in the shared part.
fn if_repeated(
    f: &Polynomial,
    derivative: &Polynomial,
    monitor: &Monitor,
) -> Result<Option<Powers>> {
    let found = gcd_with_cofactors(f, derivative, monitor)?;
    let mut rest = found.divisor;
    if rest.len() == 1 {
        return Ok(None);
    }
    let mut factors = without_monomial(&found.cofactors[0], monitor)?;
    for (factor, exponent) in &mut factors {
        while let Some(smaller) = rest.exact_quotient(factor, monitor)? {
            rest = smaller;
            *exponent += 1;
        }
    }
    factors.extend(without_monomial(&rest, monitor)?);
    Ok(Some(factors))
}
