//! Ideals: what is known of each, and the questions that one basis answers.
//!
//! An ideal is its generators or its points, and every reduced basis found for it so far. A question that any order
//! answers takes a basis that is already known. Over QQ, one that needs only the leading monomials is answered modulo
//! primes, and no coefficient is reconstructed.

mod arithmetic;
mod normal_form;

use super::arith::Int;
use super::groebner::{F4, Generators, certified_basis, reduced_basis, small_basis};
use super::groebner::{HilbertSeries, staircase};
use super::linalg::Linear;
use super::modular::{Image, Job, Pass};
use super::points::{PointSet, Staircase};
use super::poly::{Monomials, Order, Polynomial, Polynomials, Ring};
use super::{Error, Monitor, Result};
use crate::engine::images;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// An ideal of a polynomial ring. Clones share the bases that have been computed.
#[derive(Clone, Debug)]
pub struct Ideal(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    ring: Ring,
    source: Source,
    /// Only finished bases are entered, so an interruption leaves nothing wrong behind.
    bases: Mutex<Vec<Arc<Polynomials>>>,
    grevlex_leads: OnceLock<Monomials>,
}

#[derive(Debug)]
enum Source {
    Generators(Arc<Polynomials>),
    Points(PointSet),
}

/// The leading monomials of a basis. Over QQ they need no reconstruction.
struct LeadsJob<'a>(Generators, &'a Order);

impl Job for LeadsJob<'_> {
    type Shape = Monomials;
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<Monomials, F::Elem>> {
        Ok(Image {
            shape: self
                .0
                .basis(&mut F4::new(field, monitor), self.1)?
                .support
                .leads(),
            rows: Vec::new(),
        })
    }
}

impl Ideal {
    fn from_source(ring: &Ring, source: Source) -> Self {
        Ideal(Arc::new(Inner {
            ring: ring.clone(),
            source,
            bases: Mutex::default(),
            grevlex_leads: OnceLock::new(),
        }))
    }

    pub fn new<'a>(ring: &Ring, generators: impl IntoIterator<Item = &'a Polynomial>) -> Self {
        Self::from_source(
            ring,
            Source::Generators(Arc::new(Polynomials::new(ring, ring.order(), generators))),
        )
    }

    /// For a reduced basis.
    pub fn from_basis(basis: impl Into<Arc<Polynomials>>) -> Self {
        let basis = basis.into();
        let ideal = Self::from_source(&basis.ring, Source::Generators(basis.clone()));
        ideal.remember(basis);
        ideal
    }

    pub fn of_points(points: &PointSet) -> Self {
        Self::from_source(points.ring(), Source::Points(points.clone()))
    }

    pub fn unit(ring: &Ring) -> Self {
        Self::new(ring, [&Polynomial::one(ring)])
    }

    pub fn ring(&self) -> &Ring {
        &self.0.ring
    }

    /// The points that this ideal was made from, if it was.
    pub fn points(&self) -> Option<&PointSet> {
        if let Source::Points(points) = &self.0.source {
            Some(points)
        } else {
            None
        }
    }

    pub fn grevlex(&self) -> Order {
        Order::grevlex(self.ring().variables())
    }

    /// Those given; for points, the basis in the ring's order.
    pub fn generators(&self, monitor: &Monitor) -> Result<Arc<Polynomials>> {
        match &self.0.source {
            Source::Generators(generators) => Ok(generators.clone()),
            Source::Points(_) => self.basis(self.ring().order(), monitor),
        }
    }

    fn bases(&self) -> MutexGuard<'_, Vec<Arc<Polynomials>>> {
        self.0.bases.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes a reduced basis of this ideal.
    pub fn remember(&self, basis: Arc<Polynomials>) {
        let mut bases = self.bases();
        bases.retain(|known| known.order != basis.order);
        bases.push(basis);
    }

    fn known_basis(&self, order: &Order) -> Option<Arc<Polynomials>> {
        self.bases()
            .iter()
            .find(|basis| basis.order == *order)
            .cloned()
    }

    /// An order whose basis is known, or else the cheapest.
    pub fn convenient_order(&self) -> Order {
        let grevlex = self.grevlex();
        let other = self.bases().first().map(|basis| basis.order.clone());
        other
            .filter(|_| self.known_basis(&grevlex).is_none())
            .unwrap_or(grevlex)
    }

    /// What a job that needs a basis for `order` should start from. Over QQ a known basis is usually so much longer
    /// than the generators that replaying a trace is quicker than reducing it.
    pub fn start(&self, order: &Order, monitor: &Monitor) -> Result<Generators> {
        let known = self
            .known_basis(order)
            .or_else(|| self.known_basis(&self.convenient_order()));
        match (&self.0.source, known) {
            (Source::Points(_), _) => Ok(Generators {
                polynomials: self.basis(order, monitor)?,
                reduced: true,
            }),
            (_, Some(polynomials)) if self.ring().field().is_finite() => Ok(Generators {
                polynomials,
                reduced: true,
            }),
            (Source::Generators(given), _) => Ok(Generators {
                polynomials: given.clone(),
                reduced: self.bases().iter().any(|basis| Arc::ptr_eq(basis, given)),
            }),
        }
    }

    /// The reduced basis.
    pub fn basis(&self, order: &Order, monitor: &Monitor) -> Result<Arc<Polynomials>> {
        if let Some(known) = self.known_basis(order) {
            return Ok(known);
        }
        let basis = Arc::new(match self.points() {
            Some(points) => points.basis(order, points.faster_method(order), monitor)?,
            None => match self.small_basis(order) {
                Some(basis) => basis,
                None => reduced_basis(&self.start(order, monitor)?, order, monitor)?,
            },
        });
        self.remember(basis.clone());
        Ok(basis)
    }

    fn small_basis(&self, order: &Order) -> Option<Polynomials> {
        if let Source::Generators(generators) = &self.0.source {
            small_basis(generators, order)
        } else {
            None
        }
    }

    /// The reduced basis, with no step left to chance.
    pub fn certified_basis(&self, order: &Order, monitor: &Monitor) -> Result<Arc<Polynomials>> {
        let Source::Generators(generators) = &self.0.source else {
            return self.basis(order, monitor);
        };
        let basis = Arc::new(certified_basis(generators, order, monitor)?);
        self.remember(basis.clone());
        Ok(basis)
    }

    /// The leading monomials of the reduced basis, ascending.
    pub fn leads(&self, order: &Order, monitor: &Monitor) -> Result<Monomials> {
        if let (Some(points), Some(ranking)) = (self.points(), order.lex_ranking()) {
            return Ok(order.sorted_ascending(
                &Staircase::of_points(points, &ranking, monitor)?.corners(monitor)?,
            ));
        }
        if self.ring().field().is_finite()
            || self.points().is_some()
            || self.known_basis(order).is_some()
        {
            return Ok(self.basis(order, monitor)?.support.leads());
        }
        let is_grevlex = *order == self.grevlex();
        if let Some(leads) = self.0.grevlex_leads.get().filter(|_| is_grevlex) {
            return Ok(leads.clone());
        }
        let leads = match self.small_basis(order) {
            Some(basis) => basis.support.leads(),
            None => {
                images::run(
                    self.ring().field(),
                    &LeadsJob(self.start(order, monitor)?, order),
                    monitor,
                )?
                .0
            }
        };
        Ok(if is_grevlex {
            self.0.grevlex_leads.get_or_init(|| leads).clone()
        } else {
            leads
        })
    }

    /// As many variables as the dimension that satisfy no relation; `None` for the unit ideal.
    pub fn free_variables(&self, monitor: &Monitor) -> Result<Option<Vec<usize>>> {
        match self.points() {
            Some(points) => Ok((!points.is_empty()).then(Vec::new)),
            None if self.is_finite(monitor)? => {
                staircase::free_variables(&self.leads(&self.convenient_order(), monitor)?, monitor)
            }
            None => staircase::free_variables(&self.leads(&self.grevlex(), monitor)?, monitor),
        }
    }

    /// Whether there are finitely many solutions, perhaps none.
    pub fn is_finite(&self, monitor: &Monitor) -> Result<bool> {
        Ok(self.points().is_some()
            || staircase::is_finite(&self.leads(&self.convenient_order(), monitor)?))
    }

    pub fn require_finite(&self, monitor: &Monitor) -> Result<()> {
        if self.is_finite(monitor)? {
            return Ok(());
        }
        let free = self.free_variables(monitor)?.unwrap_or_default();
        Err(Error::InfinitelyManySolutions {
            free: free
                .into_iter()
                .map(|v| self.ring().names()[v].clone())
                .collect(),
        })
    }

    /// The number of solutions with multiplicity, or the degree of the variety.
    pub fn degree(&self, monitor: &Monitor) -> Result<Int> {
        if let Some(points) = self.points() {
            return Ok(points.len().into());
        }
        let dimension = self.free_variables(monitor)?.map_or(0, |free| free.len());
        let order = if dimension == 0 {
            self.convenient_order()
        } else {
            self.grevlex()
        };
        Ok(HilbertSeries::new(&self.leads(&order, monitor)?, monitor)?
            .degree(self.ring().variables() - dimension))
    }

    /// The degree, if it takes no new basis to tell.
    pub fn known_degree(&self, monitor: &Monitor) -> Result<Option<Int>> {
        let known = self.points().is_some() || !self.bases().is_empty();
        (known && self.is_finite(monitor)?)
            .then(|| self.degree(monitor))
            .transpose()
    }

    /// The dimension of the polynomials up to `degree`, modulo the ideal.
    pub fn hilbert(&self, degree: u64, monitor: &Monitor) -> Result<Int> {
        Ok(
            HilbertSeries::new(&self.leads(&self.grevlex(), monitor)?, monitor)?
                .count_up_to(degree, self.ring().variables()),
        )
    }

    pub fn staircase(&self, order: &Order, monitor: &Monitor) -> Result<Staircase> {
        match (self.points(), order.lex_ranking()) {
            (Some(points), Some(ranking)) => Staircase::of_points(points, &ranking, monitor),
            _ => Ok(Staircase::from_normal_set(
                &self.normal_set(order, monitor)?,
            )),
        }
    }

    /// The standard monomials, ascending.
    pub fn normal_set(&self, order: &Order, monitor: &Monitor) -> Result<Monomials> {
        self.require_finite(monitor)?;
        match (self.points(), order.lex_ranking()) {
            (Some(points), Some(ranking)) => Ok(order
                .sorted_ascending(Staircase::of_points(points, &ranking, monitor)?.exponents())),
            _ => staircase::normal_set(&self.leads(order, monitor)?, order, monitor),
        }
    }
}

#[cfg(test)]
mod tests;
