//! Remainders modulo an ideal, and the comparisons that they decide.

use super::Ideal;
use crate::engine::arith::AnyField;
use crate::engine::groebner::{F4, Generators, Trace, remainders, staircase};
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass, with_field};
use crate::engine::poly::{Order, Polynomial, Polynomials, Support, monomial};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// A monomial this far above the basis in degree may be reduced by repeated squaring.
const STEEP_DEGREE: u64 = 64;
/// Each variable doubles the terms of the product of two normal forms.
const MOST_VARIABLES: usize = 6;
/// In a larger quotient with a dense basis, squares pay only modulo a small prime: fractions swell
/// on the way, and other finite fields multiply polynomials an element at a time.
const SMALL_ALGEBRA: usize = 12;
/// Over an infinite field, this many coefficient operations are better done in images.
const MODULAR_WORK: usize = 20_000;

struct NormalFormsJob<'a> {
    ideal: Generators,
    polynomials: &'a Polynomials,
}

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
        let order = &self.polynomials.order;
        let basis = self.ideal.basis(&mut f4, order)?;
        Ok(remainders(&mut f4, order, &basis, &self.polynomials.import(field)?)?.into_image())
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
        let basis = self.basis(order, monitor)?;
        let given = match Squaring::new(&basis, polynomials, monitor)? {
            None => Polynomials::new(ring, order, polynomials),
            Some(squaring) => {
                let lowered = polynomials.iter().map(|f| squaring.lowered(f));
                Polynomials::new(ring, order, &lowered.collect::<Result<Vec<_>>>()?)
            }
        };
        if ring.field().is_finite() || is_small_division(&basis, &given) {
            return remainders_in_field(&basis, &given, monitor);
        }
        let job = NormalFormsJob {
            ideal: self.start(order, monitor)?,
            polynomials: &given,
        };
        Polynomials::from_job(ring, order, &job, monitor)
    }

    pub fn contains(&self, polynomials: &[Polynomial], monitor: &Monitor) -> Result<bool> {
        let Some(points) = self.points() else {
            let forms = self.normal_forms(polynomials, &self.convenient_order(), monitor)?;
            return Ok(forms.term_count() == 0);
        };
        let table = Polynomials::new(self.ring(), self.ring().order(), polynomials);
        Ok(!points.are_zeros_of(&table, monitor)?.contains(&false))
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
        if Arc::ptr_eq(&self.inner.known, &other.inner.known) {
            return Ok(true);
        }
        let own = self.convenient_order();
        let is_shared = other.known_basis(&own).is_some() || other.convenient_order() == own;
        let order = if is_shared { own } else { self.grevlex() };
        Ok(self
            .basis(&order, monitor)?
            .same_as(&*other.basis(&order, monitor)?))
    }
}

/// Whether the field's own arithmetic beats images. Each monomial up to the highest degree can
/// take one step, and each step a whole element of the basis.
fn is_small_division(basis: &Polynomials, given: &Polynomials) -> bool {
    let top = given
        .support
        .monomials
        .iter()
        .map(monomial::degree)
        .max()
        .unwrap_or(0);
    let steps = monomial::count_up_to(top as f64, given.ring.variables());
    let steps = steps.min((top * given.support.monomials.len() as u64) as f64 * 16.0);
    let longest = basis.support.rows.iter().map(Vec::len).max().unwrap_or(0);
    // A binomial takes one term to one term.
    longest <= 2 || steps * (given.len() * longest) as f64 <= MODULAR_WORK as f64
}

fn remainders_in_field(
    basis: &Polynomials,
    given: &Polynomials,
    monitor: &Monitor,
) -> Result<Polynomials> {
    let Polynomials { ring, order, .. } = basis;
    with_field!(ring.field(), |field| {
        let mut f4 = F4::new(field, monitor);
        let forms = remainders(&mut f4, order, &basis.import(field)?, &given.import(field)?)?;
        Ok(Polynomials::from_table(ring, order, field, forms))
    })
}

/// Reduces monomials of very high degree in a number of steps that grows with its logarithm.
struct Squaring<'a> {
    basis: &'a Polynomials,
    /// Monomials up to this degree are reduced as they are.
    limit: u64,
    monitor: &'a Monitor,
}

impl<'a> Squaring<'a> {
    /// `None` if no term is steep, or if the quotient algebra is the better way: its steps never
    /// outnumber its dimension by much, and in many variables a square is far longer than that.
    fn new(
        basis: &'a Polynomials,
        polynomials: &[Polynomial],
        monitor: &'a Monitor,
    ) -> Result<Option<Self>> {
        let monomials = &basis.support.monomials;
        let top = polynomials
            .iter()
            .filter_map(Polynomial::degree)
            .max()
            .unwrap_or(0);
        let limit = STEEP_DEGREE + 2 * monomials.iter().map(monomial::degree).max().unwrap_or(0);
        if top <= limit {
            return Ok(None);
        }
        let leads = basis.support.leads();
        let linear = leads.iter().filter_map(monomial::as_variable).count();
        let variables = leads.variables() - linear;
        if let Some(size) = staircase::algebra_size(&leads, monitor)? {
            let is_dear = !matches!(basis.ring.field(), AnyField::SmallPrime(_))
                && size > SMALL_ALGEBRA
                && basis.term_count() > 4 * size;
            if is_dear || variables > MOST_VARIABLES {
                return Ok(None);
            }
        }
        Ok(Some(Squaring {
            basis,
            limit,
            monitor,
        }))
    }

    /// A polynomial with the same remainder and no steep terms.
    fn lowered(&self, f: &Polynomial) -> Result<Polynomial> {
        // Many high terms are cheaper together than squared one by one.
        let limit = self.limit.max(4 * f.len() as u64);
        let mut low = f.empty_like();
        let mut high = Polynomial::zero(f.ring());
        for (m, coefficient) in f.terms() {
            if monomial::degree(m) > limit {
                high = high.add(&self.remainder(m)?.scaled(coefficient));
            } else {
                low.push(m, coefficient.clone());
            }
        }
        Ok(low.add(&high))
    }

    fn remainder(&self, m: &[u32]) -> Result<Polynomial> {
        let Polynomials { ring, order, .. } = self.basis;
        let mut f = Polynomial::monomial(ring, m);
        if monomial::degree(m) > self.limit && m.iter().any(|&exponent| exponent > 1) {
            let half: Vec<u32> = m.iter().map(|exponent| exponent / 2).collect();
            let rest: Vec<u32> = m.iter().map(|exponent| exponent % 2).collect();
            let root = self.remainder(&half)?;
            f = root
                .mul(&root, self.monitor)?
                .times_term(&rest, &1.into())?;
        }
        let given = Polynomials::new(ring, order, [&f]);
        Ok(remainders_in_field(self.basis, &given, self.monitor)?.get(0))
    }
}
