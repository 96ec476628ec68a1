//! The way from any ring to one in grevlex over a perfect field, and back.

use super::basis::Basis;
use super::certificate::is_radical_complete_intersection;
use super::search::{self, Prime};
use super::{monomials, primary, projection};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Monomials, Polynomial, Polynomials, Ring};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// An ideal's ring, and the one in which it is decomposed: in grevlex, with any parameters as
/// further variables. The primes of the one are those of the other that leave these free.
pub struct Flattening {
    ring: Ring,
    flat: Ring,
}

impl Flattening {
    pub fn new(ideal: &Ideal) -> Result<Self> {
        let ring = ideal.ring().clone();
        Ok(Flattening {
            flat: ring.flattened()?,
            ring,
        })
    }

    fn parameters(&self) -> Vec<usize> {
        (self.ring.variables()..self.flat.variables()).collect()
    }

    fn flatten(&self, polynomials: &Polynomials) -> Result<Vec<Polynomial>> {
        polynomials
            .iter()
            .map(|f| f.cleared_into(&self.flat))
            .collect()
    }

    /// The members of the ideal that have no denominators.
    pub fn basis(&self, ideal: &Ideal, monitor: &Monitor) -> Result<Basis> {
        let elements = self.flatten(&*ideal.basis(&ideal.grevlex(), monitor)?)?;
        if self.parameters().is_empty() {
            return Ok(Basis::from_reduced(&self.flat, elements));
        }
        let cleared = Basis::new(&self.flat, &elements, monitor)?;
        projection::dominant_part(&cleared, &self.parameters(), monitor)
    }

    /// Generators of the ideal's flat `basis`: its own, if they are that and fewer.
    fn generators(
        &self,
        ideal: &Ideal,
        basis: &Basis,
        monitor: &Monitor,
    ) -> Result<Vec<Polynomial>> {
        let given = ideal.generators(monitor)?;
        match self.parameters().is_empty() && given.len() < basis.elements.len() {
            true => self.flatten(&given),
            false => Ok(basis.elements.clone()),
        }
    }

    /// With the reduced basis in the ring's order as its generators.
    pub fn restore(&self, basis: &Basis, monitor: &Monitor) -> Result<Ideal> {
        let elements = basis.elements.iter().map(|f| f.convert(&self.ring));
        let elements = elements.collect::<Result<Vec<_>>>()?;
        let ideal = Ideal::new(&self.ring, &elements);
        if !self.parameters().is_empty() {
            return Ok(Ideal::from_basis(ideal.basis(self.ring.order(), monitor)?));
        }
        let graded = Arc::new(Polynomials::new(&self.ring, &ideal.grevlex(), &elements));
        ideal.remember(graded.clone());
        let restored = Ideal::from_basis(ideal.basis(self.ring.order(), monitor)?);
        restored.remember(graded);
        Ok(restored)
    }

    pub fn minimal_primes(&self, ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Prime>> {
        let generators = self.flatten(&*ideal.generators(monitor)?)?;
        if let Some(exponents) =
            exponents(&self.flat, &generators).filter(|_| self.parameters().is_empty())
        {
            let primes = monomials::primary_components(&monomials::radical(&exponents), monitor)?;
            return Ok(primes
                .iter()
                .map(|variables| self.monomial_prime(variables))
                .collect());
        }
        let parameters = self.parameters().len();
        let mut primes = Vec::new();
        for prime in search::minimal_primes(&self.flat, &generators, parameters, monitor)? {
            if parameters == 0
                || self
                    .restore(&prime.basis, monitor)?
                    .free_variables(monitor)?
                    .is_some()
            {
                primes.push(prime);
            }
        }
        Ok(primes)
    }

    /// For minimal generators.
    fn monomial_basis(&self, generators: &Monomials) -> Basis {
        let ascending = self.flat.order().sorted_ascending(generators);
        let elements = ascending
            .iter()
            .map(|m| Polynomial::monomial(&self.flat, m));
        Basis::from_reduced(&self.flat, elements.collect())
    }

    fn monomial_prime(&self, variables: &Monomials) -> Prime {
        Prime {
            basis: self.monomial_basis(variables),
            dimension: self.flat.variables() - variables.len(),
        }
    }

    pub fn primary_components(
        &self,
        ideal: &Ideal,
        monitor: &Monitor,
    ) -> Result<Vec<primary::Primary>> {
        let basis = self.basis(ideal, monitor)?;
        if let Some(exponents) = exponents(&self.flat, &basis.elements) {
            let primary = |generators: &Monomials| primary::Primary {
                basis: self.monomial_basis(generators),
                prime: self.monomial_prime(&monomials::radical(generators)),
            };
            return Ok(monomials::primary_components(&exponents, monitor)?
                .iter()
                .map(primary)
                .collect());
        }
        if let [f] = &basis.elements[..] {
            return primary::of_hypersurface(f, monitor);
        }
        let generators = self.generators(ideal, &basis, monitor)?;
        primary::components(
            &basis,
            &generators,
            self.minimal_primes(ideal, monitor)?,
            monitor,
        )
    }

    pub fn radical(&self, ideal: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        let basis = self.basis(ideal, monitor)?;
        if let Some(exponents) = exponents(&self.flat, &basis.elements) {
            return self.restore(
                &self.monomial_basis(&monomials::radical(&exponents)),
                monitor,
            );
        }
        let generators = self.generators(ideal, &basis, monitor)?;
        if basis.elements.len() > 1
            && is_radical_complete_intersection(&basis, &generators, monitor)?
        {
            return self.restore(&basis, monitor);
        }
        let primes = self.minimal_primes(ideal, monitor)?;
        let parts: Vec<Basis> = primes.into_iter().map(|prime| prime.basis).collect();
        self.restore(&Basis::intersection(&parts, monitor)?, monitor)
    }
}

/// The monomials, if no polynomial has more than one term.
fn exponents(ring: &Ring, polynomials: &[Polynomial]) -> Option<Monomials> {
    let monomials = polynomials.iter().flat_map(|f| f.monomials().iter());
    polynomials
        .iter()
        .all(|f| f.len() <= 1)
        .then(|| Monomials::collect(ring.variables(), monomials))
}
