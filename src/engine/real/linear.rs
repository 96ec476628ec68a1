//! What linear programming tells about the real points of a prime.
//!
//! Some polynomials are known not to be negative: those of the inequalities, 1, and monomials such
//! as x²y⁴, or xy where x and y are positive. If a sum of some of them with positive weights lies
//! in the prime, each is zero at every wanted point. For linear equations and inequalities that is
//! the only obstacle to a point where all hold strictly (Gordan's theorem).

use super::Condition;
use super::prime::Prime;
use crate::engine::arith::{AnyField, Rational, Scalar};
use crate::engine::cone::{self, Answer};
use crate::engine::matrix::Matrix;
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::{Monitor, Result};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A longer element of a basis would make the program large, and seldom takes part in a sum.
const MOST_TERMS: usize = 24;

pub enum Verdict {
    /// These are not in the prime, but vanish wherever the inequalities hold on it.
    Zeros(Vec<Polynomial>),
    /// The prime is linear, and the inequalities hold strictly somewhere on it.
    Interior,
    Unknown,
}

/// None of the `inequalities` is an equation on all of the prime. Its `members` suggest monomials.
pub fn verdict(
    prime: &Prime,
    members: &[Polynomial],
    inequalities: &[&Condition],
    monitor: &Monitor,
) -> Result<Verdict> {
    let ring = prime.ideal.ring();
    let mut known: Vec<Polynomial> = inequalities
        .iter()
        .map(|inequality| inequality.polynomial.clone())
        .collect();
    let short = prime.basis.iter().filter(|f| f.len() <= MOST_TERMS);
    let one = vec![0; ring.variables()];
    let suggested = members
        .iter()
        .chain(short)
        .chain(&known)
        .flat_map(|f| f.monomials().iter());
    let with_sign = |m: &[u32]| Some(Polynomial::term(ring, m, sign(m, inequalities)?.into()));
    let terms: Vec<Polynomial> = suggested
        .chain([&one[..]])
        .unique()
        .filter_map(with_sign)
        .collect();
    known.extend(terms);

    let forms = prime
        .ideal
        .normal_forms(&known, &prime.ideal.grevlex(), monitor)?
        .to_vec();
    let is_rational = |f: &Polynomial| f.coefficients().iter().all(|c| c.as_rational().is_some());
    let usable: Vec<usize> = (0..forms.len())
        .filter(|&i| !forms[i].is_zero() && is_rational(&forms[i]))
        .collect();
    if let Some(weights) = vanishing_sum(usable.iter().map(|&i| &forms[i]).collect(), monitor)? {
        let summands = usable
            .iter()
            .zip(weights)
            .filter(|(_, weight)| !weight.is_zero());
        return Ok(Verdict::Zeros(
            summands.map(|(&i, _)| known[i].clone()).collect(),
        ));
    }
    let is_linear = |f: &Polynomial| f.degree() <= Some(1);
    let is_decided = prime.basis.iter().all(is_linear)
        && forms[..inequalities.len()]
            .iter()
            .all(|f| is_linear(f) && is_rational(f));
    Ok(if is_decided {
        Verdict::Interior
    } else {
        Verdict::Unknown
    })
}

/// The sign of a monomial where it is not zero, if the inequalities on single variables tell.
fn sign(m: &[u32], inequalities: &[&Condition]) -> Option<i64> {
    let of_variable = |variable: usize| {
        inequalities
            .iter()
            .find_map(|Condition { polynomial, .. }| {
                let (lead, slope) = polynomial.lead()?;
                let is_about_it =
                    polynomial.len() == 1 && monomial::as_variable(lead) == Some(variable);
                is_about_it.then_some(if slope.as_rational()?.is_negative() {
                    -1
                } else {
                    1
                })
            })
    };
    let odd = monomial::powers(m).filter(|(_, exponent)| exponent % 2 == 1);
    odd.map(|(variable, _)| of_variable(variable)).product()
}

/// Weights, none negative and not all zero, with which polynomials over QQ add up to zero.
fn vanishing_sum(
    polynomials: Vec<&Polynomial>,
    monitor: &Monitor,
) -> Result<Option<Vec<Rational>>> {
    let count = polynomials.len();
    let mut positions = FxHashMap::default();
    let mut rows = Vec::new();
    for (column, f) in polynomials.iter().enumerate() {
        for (m, coefficient) in f.terms() {
            let row = *positions.entry(m).or_insert_with(|| {
                rows.push(vec![Scalar::ZERO; count]);
                rows.len() - 1
            });
            rows[row][column] = coefficient.clone();
        }
    }
    // Each vector of the kernel is 1 where the others are 0, so its own weight cannot be negative.
    let kernel = Matrix::new(&AnyField::Rationals, count, rows).kernel(monitor)?;
    let weight = |column: usize| {
        kernel
            .iter()
            .map(|vector| vector[column].expect_rational().clone())
            .collect()
    };
    let weights: Vec<Vec<Rational>> = (0..count).map(weight).collect();
    Ok(
        match cone::maximise(&vec![Rational::ONE; kernel.len()], &weights, monitor)? {
            Answer::Ray(ray) => Some(weights.iter().map(|form| cone::value(form, &ray)).collect()),
            Answer::Bounded(_) => None,
        },
    )
}
