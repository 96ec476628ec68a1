//! An ideal with parameters as one ideal in which they are variables.
//!
//! Take its basis for an order that compares the true variables first, and keep one element for
//! each minimal leading monomial in those. Wherever the elements without true variables vanish and
//! no kept element loses its lead, the kept ones specialise to a basis [Kapur 2010, Theorem 4.1].

use crate::engine::arith::{AnyField, Field, Rational, Scalar};
use crate::engine::factor::factor;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, Polynomial, Ring, monomial};
use crate::engine::{Monitor, Result};

pub struct Family {
    /// With parameters.
    ring: Ring,
    /// Its variables are those of `ring`, and then the parameters.
    pub flat: Ring,
    pub order: Order,
    /// In `flat`, without their denominators.
    pub generators: Vec<Polynomial>,
}

/// A basis in the flat ring.
pub struct Layers {
    /// The elements in the parameters alone.
    pub conditions: Vec<Polynomial>,
    /// The other elements.
    pub equations: Vec<Polynomial>,
    /// For each minimal leading monomial, ascending, the elements that have it.
    pub leads: Vec<Vec<Led>>,
}

pub struct Led {
    pub element: Polynomial,
    /// Of the leading monomial, in the parameters.
    pub coefficient: Polynomial,
}

impl Family {
    pub fn new(ideal: &Ideal, order: &Order, monitor: &Monitor) -> Result<Self> {
        let ring = ideal.ring().clone();
        let flat = ring.flattened()?;
        let parameters: Vec<usize> = (ring.variables()..flat.variables()).collect();
        let mut weightings = order.weightings().to_vec();
        if !parameters.is_empty() {
            weightings.extend(Order::grevlex_weightings(&parameters));
        }
        let given = ideal.generators(monitor)?;
        let generators = given.iter().map(|f| f.cleared_into(&flat));
        Ok(Family {
            generators: generators.collect::<Result<_>>()?,
            order: Order::new(flat.variables(), weightings),
            ring,
            flat,
        })
    }

    pub fn layers(&self, generators: &[Polynomial], monitor: &Monitor) -> Result<Layers> {
        let variables = self.ring.variables();
        let lead = |f: &Polynomial| f.monomials()[0][..variables].to_vec();
        let basis = Ideal::new(&self.flat, generators).basis(&self.order, monitor)?;
        let (conditions, equations): (Vec<_>, Vec<_>) =
            basis.iter().partition(|f| monomial::is_one(&lead(f)));
        let mut minimal: Vec<Vec<u32>> = Vec::new();
        let mut leads = Vec::new();
        for alike in equations.chunk_by(|f, g| lead(f) == lead(g)) {
            let m = lead(&alike[0]);
            if !minimal.iter().any(|lower| monomial::divides(lower, &m)) {
                leads.push(alike.iter().map(|f| led(f, &m)).collect());
                minimal.push(m);
            }
        }
        Ok(Layers {
            conditions,
            equations,
            leads,
        })
    }

    /// Back in the ring with parameters, with the least integers if its constants are rational.
    pub fn restored(&self, f: &Polynomial) -> Result<Polynomial> {
        primitive(f).convert(&self.ring)
    }

    /// A polynomial in the parameters alone as an element of their field.
    pub fn element(&self, f: &Polynomial) -> Result<Scalar> {
        let constant = self.restored(f)?.as_constant();
        Ok(constant.expect("no variable occurs"))
    }
}

fn led(element: &Polynomial, lead: &[u32]) -> Led {
    let mut coefficient = element.empty_like();
    for (m, c) in element.terms().take_while(|(m, _)| m.starts_with(lead)) {
        let mut rest = m.to_vec();
        rest[..lead.len()].fill(0);
        coefficient.push(&rest, c.clone());
    }
    Led {
        element: element.clone(),
        coefficient,
    }
}

/// Monic, and then over QQ without denominators.
fn primitive(f: &Polynomial) -> Polynomial {
    let monic = f.monic();
    if !f.field().is_rationals() {
        return monic;
    }
    let numbers = monic.coefficients().iter().map(Scalar::expect_rational);
    let (_, common) = Rational::over_common_denominator(numbers);
    monic.scaled(&AnyField::Rationals.big_integer(&common))
}

/// Adds to `known` those monic irreducible factors of `f` that it lacks.
pub fn add_factors(known: &mut Vec<Polynomial>, f: &Polynomial, monitor: &Monitor) -> Result<()> {
    for (irreducible, _) in factor(&f.in_order(f.ring().order()), monitor)? {
        if !known.contains(&irreducible) {
            known.push(irreducible);
        }
    }
    Ok(())
}

/// The ideal of the closure of where `zero` vanishes and none of `nonzero` does, up to its radical.
pub fn away_from(zero: Ideal, nonzero: &[Polynomial], monitor: &Monitor) -> Result<Ideal> {
    nonzero.iter().try_fold(zero, |ideal, f| {
        if ideal.generators(monitor)?.term_count() == 0 || ideal.is_unit(monitor)? {
            return Ok(ideal);
        }
        ideal.saturate(&Ideal::new(f.ring(), [f]), monitor)
    })
}
