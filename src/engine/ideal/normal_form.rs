//! Remainders modulo an ideal, and the comparisons that they decide.

use super::Ideal;
use crate::engine::groebner::{F4, Generators, Trace};
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass, with_field};
use crate::engine::poly::{Order, Polynomial, Polynomials, Support, monomial};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// A monomial this far above the basis in degree is reduced by repeated squaring.
const STEEP_DEGREE: u64 = 64;
/// Over QQ, this many coefficient operations are better done modulo primes.
const MODULAR_WORK: usize = 20_000;

struct NormalFormsJob<'a>(Generators, &'a Polynomials);

impl Job for NormalFormsJob<'_> {
    type Shape = Arc<Support>;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Arc<Support>, F::Elem>> {
        let mut f4 = F4 {
            field,
            tracer: pass.into(),
            monitor,
        };
        let basis = self.0.basis(&mut f4, &self.1.order)?;
        Ok(f4
            .normal_forms(&self.1.order, &basis, &self.1.import(field)?)?
            .into_image())
    }
}

impl Ideal {
    pub fn normal_forms(
        &self,
        polynomials: &[Polynomial],
        order: &Order,
        monitor: &Monitor,
    ) -> Result<Polynomials> {
        let ring = self.ring();
        let is_high = |f: &Polynomial| f.degree() > Some(STEEP_DEGREE);
        if let Some(points) = self
            .points()
            .filter(|_| polynomials.len() > 8 || polynomials.iter().any(is_high))
        {
            let values = polynomials
                .iter()
                .map(|f| points.values(f, monitor))
                .collect::<Result<Vec<_>>>()?;
            return points.interpolate(&values, order, monitor);
        }
        let basis = self.basis(order, monitor)?;
        let limit = STEEP_DEGREE
            + 2 * basis
                .support
                .monomials
                .iter()
                .map(monomial::degree)
                .max()
                .unwrap_or(0);
        let lower = |f: &Polynomial| {
            let mut low = f.empty_like();
            let mut high = Vec::new();
            for (m, coefficient) in f.terms() {
                // Many high terms are cheaper together than squared one by one.
                if monomial::degree(m) > limit.max(4 * f.len() as u64) {
                    high.push(
                        self.steep_remainder(m, limit, &basis, monitor)?
                            .scaled(coefficient),
                    );
                } else {
                    low.push(m, coefficient.clone());
                }
            }
            Ok(high.iter().fold(low, |sum, part| sum.add(part)))
        };
        let lowered = if polynomials.iter().any(is_high) {
            Some(polynomials.iter().map(lower).collect::<Result<Vec<_>>>()?)
        } else {
            None
        };
        let given = Polynomials::new(ring, order, lowered.as_deref().unwrap_or(polynomials));
        if !ring.field().is_finite() && given.len() * basis.term_count() > MODULAR_WORK {
            return Polynomials::from_job(
                ring,
                order,
                &NormalFormsJob(self.start(order, monitor)?, &given),
                monitor,
            );
        }
        remainders(&basis, &given, monitor)
    }

    fn steep_remainder(
        &self,
        m: &[u32],
        limit: u64,
        basis: &Polynomials,
        monitor: &Monitor,
    ) -> Result<Polynomial> {
        let mut f = Polynomial::monomial(self.ring(), m);
        if monomial::degree(m) > limit && m.iter().any(|&e| e > 1) {
            let root = self.steep_remainder(
                &m.iter().map(|e| e / 2).collect::<Vec<_>>(),
                limit,
                basis,
                monitor,
            )?;
            f = root
                .mul(&root, monitor)?
                .times_term(&m.iter().map(|e| e % 2).collect::<Vec<_>>(), &1.into())?;
        }
        Ok(remainders(
            basis,
            &Polynomials::new(self.ring(), &basis.order, [&f]),
            monitor,
        )?
        .get(0))
    }

    pub fn contains(&self, polynomials: &[Polynomial], monitor: &Monitor) -> Result<bool> {
        match self.points() {
            Some(points) => polynomials.iter().try_fold(true, |all, f| {
                Ok(all && points.values(f, monitor)?.iter().all(|v| v.is_zero()))
            }),
            None => Ok(self
                .normal_forms(polynomials, &self.convenient_order(), monitor)?
                .term_count()
                == 0),
        }
    }

    pub fn is_subset_of(&self, other: &Ideal, monitor: &Monitor) -> Result<bool> {
        match (self.points(), other.points()) {
            (Some(more), Some(fewer)) => Ok(fewer.iter().all(|point| more.contains(point))),
            _ => other.contains(&self.generators(monitor)?.to_vec(), monitor),
        }
    }

    pub fn equals(&self, other: &Ideal, monitor: &Monitor) -> Result<bool> {
        if let (Some(a), Some(b)) = (self.points(), other.points()) {
            return Ok(a == b);
        }
        let order = Some(self.convenient_order())
            .filter(|order| other.known_basis(order).is_some())
            .unwrap_or(self.grevlex());
        Ok(Arc::ptr_eq(&self.0, &other.0)
            || self
                .basis(&order, monitor)?
                .same_as(&*other.basis(&order, monitor)?))
    }
}

/// In the field itself.
fn remainders(basis: &Polynomials, given: &Polynomials, monitor: &Monitor) -> Result<Polynomials> {
    with_field!(basis.ring.field(), |k| {
        let forms =
            F4::new(k, monitor).normal_forms(&basis.order, &basis.import(k)?, &given.import(k)?)?;
        Ok(Polynomials::from_table(&basis.ring, &basis.order, k, forms))
    })
}
