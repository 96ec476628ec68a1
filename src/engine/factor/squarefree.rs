//! Repeated factors, found by gcds alone [Musser 1971].
//!
//! The gcd of f and all its derivatives has each irreducible factor once less than f, or as often if
//! the characteristic divides that number. So what the gcds leave at last is a p-th power.

use super::Powers;
use super::gcd::{gcd, gcd_with_cofactors};
use super::support::{pth_root, quotient, split_monomial, with_parameters_as_variables};
use crate::engine::arith::Kind;
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::{Monitor, Result};

/// The monic product of the distinct irreducible factors of a nonzero polynomial. In an
/// imperfect field these need not be separable: xᵖ − t is one.
pub fn squarefree_part(f: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
    let mut product = Polynomial::one(f.ring());
    for (part, _) in parts(f, monitor)? {
        product = product.mul(&part, monitor)?;
    }
    Ok(product.in_order(f.order()).monic())
}

/// Coprime squarefree polynomials with their exponents, in any order and scaling.
fn parts(f: &Polynomial, monitor: &Monitor) -> Result<Powers> {
    match f.field().kind() {
        Kind::Fractions => return with_parameters_as_variables(f, |flat| parts(flat, monitor)),
        Kind::Rationals | Kind::Finite | Kind::Numbers => {}
    }
    let (common, f) = split_monomial(f);
    let mut found = Vec::new();
    for (variable, exponent) in monomial::powers(&common) {
        found.push((Polynomial::variable(f.ring(), variable), exponent as usize));
    }
    let mut repeated = shared_with_derivatives(&f, monitor)?;
    let mut distinct = quotient(&f, &repeated, monitor)?;
    let mut exponent = 1;
    while distinct.len() > 1 {
        let higher = gcd_with_cofactors(&distinct, &repeated, monitor)?;
        let [part, rest] = higher.cofactors;
        if part.len() > 1 {
            found.push((part, exponent));
        }
        distinct = higher.divisor;
        repeated = rest;
        exponent += 1;
    }
    if repeated.len() > 1 {
        let (root, p) = pth_root(&repeated)?.expect("all its derivatives vanish");
        for (part, exponent) in parts(&root, monitor)? {
            found.push((part, exponent * p));
        }
    }
    Ok(found)
}

fn shared_with_derivatives(f: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
    let mut shared = f.clone();
    for variable in f.support() {
        if shared.len() > 1 {
            shared = gcd(&shared, &f.derivative(variable), monitor)?;
        }
    }
    Ok(shared)
}
