//! The polynomial that a long written sum stands for, without a value for each term.

use super::Value;
use crate::engine::arith::{Field, Rational, Scalar};
use crate::engine::poly::monomial::MAX_EXPONENT;
use crate::engine::poly::{Monomials, Polynomial, Ring, Sum};
use crate::engine::{Monitor, Result};
use crate::syntax::{PlainSum, Symbol};

/// Terms are spelt out with an exponent for every variable, so only this many exponents at a time.
const BATCH_EXPONENTS: usize = 1 << 22;

/// The polynomial, if there are names, `variable` knows them all, and nothing is wrong with it.
pub fn sum_as_polynomial(
    written: &PlainSum,
    ring: &Ring,
    variable: impl Fn(Symbol) -> Option<usize>,
    monitor: &Monitor,
) -> Result<Option<Value>> {
    let variables: Option<Vec<usize>> = written.names.iter().map(|&name| variable(name)).collect();
    let Some(variables) = variables.filter(|variables| !variables.is_empty()) else {
        return Ok(None);
    };
    let mut sum = Sum::new(Polynomial::zero(ring));
    let mut powers = written.powers.iter();
    for terms in written.terms.chunks(BATCH_EXPONENTS / ring.variables()) {
        monitor.check()?;
        let Some(part) = part(ring, &variables, terms, &mut powers) else {
            return Ok(None);
        };
        sum.add(part);
    }
    Ok(Some(Value::Polynomial(sum.total())))
}

fn part(
    ring: &Ring,
    variables: &[usize],
    terms: &[(Rational, u32)],
    powers: &mut std::slice::Iter<(u32, u32)>,
) -> Option<Polynomial> {
    let mut monomials = Monomials::new(ring.variables());
    let mut m = vec![0u32; ring.variables()];
    for &(_, count) in terms {
        m.fill(0);
        for &(name, exponent) in powers.take(count as usize) {
            let total = &mut m[variables[name as usize]];
            *total = total
                .checked_add(exponent)
                .filter(|&total| total <= MAX_EXPONENT)?;
        }
        monomials.push(&m);
    }
    let element = |term: &(Rational, u32)| ring.field().import(&term.0.clone().into());
    let coefficients: Vec<Scalar> = terms.iter().map(element).collect::<Option<_>>()?;
    Some(Polynomial::from_terms(
        ring,
        ring.order(),
        &monomials,
        &coefficients,
    ))
}
