//! An ideal as its reduced grevlex basis, with the operations that decompositions are made of.

use super::part::basis_part;
use super::subring::Subring;
use crate::engine::arith::Int;
use crate::engine::factor;
use crate::engine::groebner::{HilbertSeries, staircase};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Monomials, Polynomial, Polynomials, Ring, monomial};
use crate::engine::{Monitor, Result};
use std::sync::OnceLock;

/// Matrix entries that F4 may spend on eliminating one variable before it changes the order instead.
const DIRECT_BUDGET: usize = 2_000_000;

/// The ring is in grevlex. The elements are monic and ascend, so equal ideals are `==`.
#[derive(Clone, Debug)]
pub struct Basis {
    pub ring: Ring,
    pub elements: Vec<Polynomial>,
    ideal: OnceLock<Ideal>,
}

impl PartialEq for Basis {
    fn eq(&self, other: &Self) -> bool {
        self.elements == other.elements
    }
}

impl Basis {
    pub fn new(ring: &Ring, generators: &[Polynomial], monitor: &Monitor) -> Result<Self> {
        let subring = Subring::around(ring, generators)?;
        let ideal = Ideal::new(&subring.ring, &subring.all_down(generators));
        let basis = ideal.basis(subring.ring.order(), monitor)?;
        Ok(Self::from_reduced(ring, subring.all_up(&basis.to_vec())))
    }

    pub fn from_reduced(ring: &Ring, elements: Vec<Polynomial>) -> Self {
        debug_assert!(
            elements
                .iter()
                .all(|f| f.order() == ring.order() && f.coefficients()[0].is_one())
        );
        Basis {
            ring: ring.clone(),
            elements,
            ideal: OnceLock::new(),
        }
    }

    pub fn ideal(&self) -> &Ideal {
        let table = || Polynomials::new(&self.ring, self.ring.order(), &self.elements);
        self.ideal.get_or_init(|| Ideal::from_basis(table()))
    }

    pub fn leads(&self) -> Monomials {
        let leads = self.elements.iter().map(|f| &f.monomials()[0]);
        Monomials::collect(self.ring.variables(), leads)
    }

    pub fn is_unit(&self) -> bool {
        self.elements
            .first()
            .is_some_and(|f| f.as_constant().is_some())
    }

    /// As many independent variables as the dimension, for an ideal with solutions.
    pub fn free_variables(&self, monitor: &Monitor) -> Result<Vec<usize>> {
        Ok(staircase::free_variables(&self.leads(), monitor)?.unwrap_or_default())
    }

    pub fn dimension(&self, monitor: &Monitor) -> Result<usize> {
        Ok(self.free_variables(monitor)?.len())
    }

    pub fn degree(&self, monitor: &Monitor) -> Result<Int> {
        let codimension = self.ring.variables() - self.dimension(monitor)?;
        Ok(HilbertSeries::new(&self.leads(), monitor)?.degree(codimension))
    }

    pub fn remainders(
        &self,
        polynomials: &[Polynomial],
        monitor: &Monitor,
    ) -> Result<Vec<Polynomial>> {
        if self.elements.is_empty() || polynomials.is_empty() {
            return Ok(polynomials.to_vec());
        }
        Ok(self
            .ideal()
            .normal_forms(polynomials, self.ring.order(), monitor)?
            .to_vec())
    }

    /// Whether the lead alone shows that `f` is no member.
    fn evidently_lacks(&self, f: &Polynomial) -> bool {
        let divides_lead = |g: &Polynomial| monomial::divides(&g.monomials()[0], &f.monomials()[0]);
        !f.is_zero() && !self.elements.iter().any(divides_lead)
    }

    pub fn contains_all(&self, polynomials: &[Polynomial], monitor: &Monitor) -> Result<bool> {
        if polynomials.iter().any(|f| self.evidently_lacks(f)) {
            return Ok(false);
        }
        let is_open = |f: &&Polynomial| !f.is_zero() && !self.elements.contains(f);
        let open: Vec<Polynomial> = polynomials.iter().filter(is_open).cloned().collect();
        Ok(self
            .remainders(&open, monitor)?
            .iter()
            .all(Polynomial::is_zero))
    }

    pub fn contains(&self, f: &Polynomial, monitor: &Monitor) -> Result<bool> {
        self.contains_all(std::slice::from_ref(f), monitor)
    }

    pub fn with(&self, more: &[Polynomial], monitor: &Monitor) -> Result<Self> {
        Self::new(&self.ring, &[&self.elements, more].concat(), monitor)
    }

    /// Whether the lead alone shows that `f` is no zero divisor modulo the ideal.
    pub fn is_evidently_regular(&self, f: &Polynomial) -> bool {
        let is_coprime = |g: &Polynomial| monomial::coprime(&g.monomials()[0], &f.monomials()[0]);
        self.elements.iter().all(is_coprime)
    }

    /// The saturation by a nonzero polynomial.
    pub fn saturated(&self, divisor: &Polynomial, monitor: &Monitor) -> Result<Self> {
        if self.is_evidently_regular(divisor) {
            return Ok(self.clone());
        }
        Self::saturation(&self.elements, divisor, monitor)
    }

    /// The saturation of any generators by a nonzero polynomial.
    pub fn saturation(
        generators: &[Polynomial],
        divisor: &Polynomial,
        monitor: &Monitor,
    ) -> Result<Self> {
        let given = generators.iter().chain([divisor]);
        Self::through_new_variable(divisor.ring(), given, monitor, |t, mut given| {
            let last = given.len() - 1;
            given[last] = given[last].mul(t, monitor)?.sub(&Polynomial::one(t.ring()));
            Ok(given)
        })
    }

    /// The saturation by each of `divisors`.
    pub fn saturated_by_all(&self, divisors: &[Polynomial], monitor: &Monitor) -> Result<Self> {
        let mut saturated = self.clone();
        for divisor in divisors {
            saturated = saturated.saturated(divisor, monitor)?;
        }
        Ok(saturated)
    }

    pub fn intersect(&self, other: &Self, monitor: &Monitor) -> Result<Self> {
        if let ([f], [g]) = (&self.elements[..], &other.elements[..]) {
            let cofactor = factor::quotient(g, &factor::gcd(f, g, monitor)?, monitor)?;
            return Ok(Self::from_reduced(
                &self.ring,
                vec![f.mul(&cofactor, monitor)?.monic()],
            ));
        }
        let given = self.elements.iter().chain(&other.elements);
        Self::through_new_variable(&self.ring, given, monitor, |t, given| {
            let complement = Polynomial::one(t.ring()).sub(t);
            let (own, others) = given.split_at(self.elements.len());
            let mut generators = Vec::new();
            // What both have needs no factor, and keeps the degrees low.
            for f in own {
                generators.push(if others.contains(f) {
                    f.clone()
                } else {
                    f.mul(t, monitor)?
                });
            }
            for f in others.iter().filter(|f| !own.contains(f)) {
                generators.push(f.mul(&complement, monitor)?);
            }
            Ok(generators)
        })
    }

    /// The intersection of one or more ideals. Halving keeps most of the operands small.
    pub fn intersection(parts: &[Self], monitor: &Monitor) -> Result<Self> {
        if let [only] = parts {
            return Ok(only.clone());
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        let left = Self::intersection(left, monitor)?;
        let right = Self::intersection(right, monitor)?;
        monitor.report(|| format!("intersecting {} components", parts.len()));
        left.intersect(&right, monitor)
    }

    /// Generators of the quotient by a nonzero polynomial.
    pub fn quotient(&self, divisor: &Polynomial, monitor: &Monitor) -> Result<Vec<Polynomial>> {
        let principal = Self::from_reduced(&self.ring, vec![divisor.monic()]);
        let multiples = self.intersect(&principal, monitor)?.elements;
        multiples
            .iter()
            .map(|f| factor::quotient(f, divisor, monitor))
            .collect()
    }

    /// Eliminates a new variable t from what `build` makes of t and the `given` polynomials.
    fn through_new_variable<'a>(
        ring: &Ring,
        given: impl Iterator<Item = &'a Polynomial> + Clone,
        monitor: &Monitor,
        build: impl Fn(&Polynomial, Vec<Polynomial>) -> Result<Vec<Polynomial>>,
    ) -> Result<Self> {
        let subring = Subring::around(ring, given.clone())?;
        let t = subring.ring.variables();
        let larger = subring.ring.extended();
        let without_t = Subring::new(&larger, (0..t).collect())?;
        let given = given.map(|f| without_t.up(&subring.down(f))).collect();
        let generators = build(&Polynomial::variable(&larger, t), given)?;
        let order = larger.order().eliminating(&[t]);
        let select = |leads: &Monomials| (0..leads.len()).filter(|&i| leads[i][t] == 0).collect();
        let kept = basis_part(
            &larger,
            &generators,
            &order,
            &select,
            DIRECT_BUDGET,
            monitor,
        )?;
        Ok(Self::from_reduced(
            ring,
            subring.all_up(&without_t.all_down(&kept)),
        ))
    }
}
