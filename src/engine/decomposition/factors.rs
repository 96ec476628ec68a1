//! The distinct irreducible factors of polynomials. The branches of a search meet the same ones
//! again and again, so they are remembered.

use super::subring::Subring;
use crate::engine::arith::Scalar;
use crate::engine::factor;
use crate::engine::poly::{Monomials, Polynomial, monomial};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Monic and irreducible, in grevlex.
pub type Factor = Arc<Polynomial>;

/// Beyond this many remembered terms, all are forgotten.
const MOST_TERMS: usize = 1 << 20;

#[derive(Default)]
pub struct Factoriser {
    known: FxHashMap<(Monomials, Vec<Scalar>), Vec<Factor>>,
    terms: usize,
}

impl Factoriser {
    /// For a nonzero polynomial.
    pub fn factors(&mut self, f: &Polynomial, monitor: &Monitor) -> Result<Vec<Factor>> {
        let common = f.monomials().gcd();
        let variable = |(v, _)| Arc::new(Polynomial::variable(f.ring(), v));
        let mut factors: Vec<Factor> = monomial::powers(&common).map(variable).collect();
        if f.len() == 1 {
            return Ok(factors);
        }
        let rest = divided_by_monomial(f, &common).monic();
        if is_evidently_irreducible(&rest) {
            factors.push(Arc::new(rest));
            return Ok(factors);
        }
        let key = (rest.monomials().clone(), rest.coefficients().to_vec());
        if let Some(known) = self.known.get(&key) {
            factors.extend_from_slice(known);
            return Ok(factors);
        }
        let subring = Subring::around(f.ring(), [&rest])?;
        let found = factor::factor(&subring.down(&rest), monitor)?;
        let found: Vec<Factor> = found.iter().map(|(g, _)| Arc::new(subring.up(g))).collect();
        factors.extend_from_slice(&found);
        if self.terms > MOST_TERMS {
            *self = Self::default();
        }
        self.terms += rest.len();
        self.known.insert(key, found);
        Ok(factors)
    }
}

pub fn divided_by_monomial(f: &Polynomial, divisor: &[u32]) -> Polynomial {
    if monomial::is_one(divisor) {
        return f.clone();
    }
    let mut quotient = f.empty_like();
    for (m, coefficient) in f.terms() {
        quotient.push(&monomial::quotient(m, divisor), coefficient.clone());
    }
    quotient
}

/// For a polynomial that no variable divides. If it is a·x + b with a or b a single term, then a
/// factor without x would divide that term.
fn is_evidently_irreducible(f: &Polynomial) -> bool {
    let largest = f.monomials().lcm();
    (0..largest.len()).filter(|&v| largest[v] == 1).any(|v| {
        let uses = f.monomials().iter().filter(|m| m[v] == 1).count();
        uses == 1 || uses == f.len() - 1
    })
}
