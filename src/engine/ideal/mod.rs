//! Ideals: what is known of each, and the questions that one basis answers.
//!
//! An ideal is its generators or its points, and every reduced basis found for it so far. A
//! question that any order answers takes a basis that is known, or that the generators seem to be.
//! Over an infinite field, one that needs only the leading monomials is answered from images, and
//! no coefficient is reconstructed. An ideal also knows how it was made, for the sake of a `proof`.

mod annihilator;
mod arithmetic;
mod bases;
mod normal_form;
mod projective;
mod proof;

use super::arith::{Field, Int, Scalar};
use super::groebner::{HilbertSeries, staircase};
use super::points::{PointSet, Staircase};
use super::poly::{Monomials, Order, Polynomial, Polynomials, Ring, monomial};
use super::{Error, Monitor, Result};
use bases::Knowledge;
use proof::Origin;
use std::sync::Arc;

/// An ideal of a polynomial ring. Clones share the bases that have been computed.
#[derive(Clone, Debug)]
pub struct Ideal {
    inner: Arc<Inner>,
}

#[derive(Clone, Debug)]
struct Inner {
    source: Source,
    origin: Origin,
    known: Arc<Knowledge>,
}

#[derive(Clone, Debug)]
enum Source {
    Generators(Arc<Polynomials>),
    Points(PointSet),
}

impl Ideal {
    fn from_source(source: Source) -> Self {
        let inner = Inner {
            origin: Origin::Given(source.clone()),
            source,
            known: Arc::default(),
        };
        Ideal {
            inner: inner.into(),
        }
    }

    /// The ideal of exactly these generators. If they come from other ideals, see
    /// [`derive`](Self::derive).
    pub fn new<'a>(ring: &Ring, generators: impl IntoIterator<Item = &'a Polynomial>) -> Self {
        let generators = Polynomials::new(ring, ring.order(), generators);
        Self::from_source(Source::Generators(generators.into()))
    }

    /// For a reduced basis.
    pub fn from_basis(basis: impl Into<Arc<Polynomials>>) -> Self {
        let basis = basis.into();
        let ideal = Self::from_source(Source::Generators(basis.clone()));
        ideal.remember(basis);
        ideal
    }

    pub fn of_points(points: &PointSet) -> Self {
        debug_assert!(!points.is_projective());
        Self::from_source(Source::Points(points.clone()))
    }

    pub fn unit(ring: &Ring) -> Self {
        Self::new(ring, [&Polynomial::one(ring)])
    }

    pub fn ring(&self) -> &Ring {
        match &self.inner.source {
            Source::Generators(generators) => &generators.ring,
            Source::Points(points) => points.ring(),
        }
    }

    /// The points that this ideal was made from, if it was.
    pub fn points(&self) -> Option<&PointSet> {
        match &self.inner.source {
            Source::Generators(_) => None,
            Source::Points(points) => Some(points),
        }
    }

    pub fn grevlex(&self) -> Order {
        Order::grevlex(self.ring().variables())
    }

    /// Those given; for points, the basis in the ring's order.
    pub fn generators(&self, monitor: &Monitor) -> Result<Arc<Polynomials>> {
        match &self.inner.source {
            Source::Generators(generators) => Ok(generators.clone()),
            Source::Points(_) => self.basis(self.ring().order(), monitor),
        }
    }

    fn convenient_leads(&self, monitor: &Monitor) -> Result<Monomials> {
        self.leads(&self.convenient_order(), monitor)
    }

    /// Whether there are no solutions.
    pub fn is_unit(&self, monitor: &Monitor) -> Result<bool> {
        match self.points() {
            Some(points) => Ok(points.is_empty()),
            None => Ok(self.convenient_leads(monitor)?.iter().any(monomial::is_one)),
        }
    }

    /// Whether there are finitely many solutions, perhaps none.
    pub fn is_finite(&self, monitor: &Monitor) -> Result<bool> {
        Ok(self.points().is_some() || staircase::is_finite(&self.convenient_leads(monitor)?))
    }

    /// As many variables as the dimension that satisfy no relation; `None` for the unit ideal.
    pub fn free_variables(&self, monitor: &Monitor) -> Result<Option<Vec<usize>>> {
        if self.is_finite(monitor)? {
            return Ok((!self.is_unit(monitor)?).then(Vec::new));
        }
        staircase::free_variables(&self.leads(&self.grevlex(), monitor)?, monitor)
    }

    pub fn require_finite(&self, monitor: &Monitor) -> Result<()> {
        if self.is_finite(monitor)? {
            return Ok(());
        }
        let free = self.free_variables(monitor)?.unwrap_or_default();
        let names = self.ring().names();
        Err(Error::InfinitelyManySolutions {
            free: free.into_iter().map(|v| names[v].clone()).collect(),
        })
    }

    /// The number of solutions with multiplicity, or the degree of the variety.
    pub fn degree(&self, monitor: &Monitor) -> Result<Int> {
        if let Some(points) = self.points() {
            return Ok(points.len().into());
        }
        if self.is_finite(monitor)? {
            return staircase::size(&self.convenient_leads(monitor)?, monitor);
        }
        let dimension = self.free_variables(monitor)?.map_or(0, |free| free.len());
        Ok(self
            .hilbert_series(monitor)?
            .degree(self.ring().variables() - dimension))
    }

    /// The degree, if it takes no new basis to tell.
    pub fn known_degree(&self, monitor: &Monitor) -> Result<Option<Int>> {
        let is_known = self.points().is_some() || self.has_basis();
        let is_finite = is_known && self.is_finite(monitor)?;
        is_finite.then(|| self.degree(monitor)).transpose()
    }

    /// The point that this is the ideal of, if it is.
    pub fn as_point(&self, monitor: &Monitor) -> Result<Option<Vec<Scalar>>> {
        if let Some(points) = self.points() {
            return Ok((points.len() == 1).then(|| points.get(0).to_vec()));
        }
        let n = self.ring().variables();
        let order = self.convenient_order();
        let leads = self.leads(&order, monitor)?;
        let variables: Vec<usize> = leads.iter().filter_map(monomial::as_variable).collect();
        if variables.len() < n {
            return Ok(None);
        }
        let basis = self.basis(&order, monitor)?;
        let mut point = vec![Scalar::ZERO; n];
        for (row, variable) in variables.into_iter().enumerate() {
            if let [_, constant] = &basis.values.row(row)[..] {
                point[variable] = self.ring().field().neg(constant);
            }
        }
        Ok(Some(point))
    }

    /// Of the standard monomials for grevlex.
    pub fn hilbert_series(&self, monitor: &Monitor) -> Result<HilbertSeries> {
        HilbertSeries::new(&self.leads(&self.grevlex(), monitor)?, monitor)
    }

    /// The dimension of the polynomials up to `degree`, modulo the ideal.
    pub fn hilbert(&self, degree: u64, monitor: &Monitor) -> Result<Int> {
        Ok(self
            .hilbert_series(monitor)?
            .count_up_to(degree, self.ring().variables()))
    }

    /// The lex staircase of points, which takes no arithmetic.
    fn staircase_of_points(&self, order: &Order, monitor: &Monitor) -> Result<Option<Staircase>> {
        let (Some(points), Some(ranking)) = (self.points(), order.lex_ranking()) else {
            return Ok(None);
        };
        Staircase::of_points(points, &ranking, monitor).map(Some)
    }

    pub fn staircase(&self, order: &Order, monitor: &Monitor) -> Result<Staircase> {
        match self.staircase_of_points(order, monitor)? {
            Some(staircase) => Ok(staircase),
            None => Ok(Staircase::from_normal_set(
                &self.normal_set(order, monitor)?,
            )),
        }
    }

    /// The standard monomials, ascending.
    pub fn normal_set(&self, order: &Order, monitor: &Monitor) -> Result<Monomials> {
        if let Some(staircase) = self.staircase_of_points(order, monitor)? {
            return Ok(order.sorted_ascending(staircase.exponents()));
        }
        self.require_finite(monitor)?;
        staircase::normal_set(&self.leads(order, monitor)?, order, monitor)
    }
}

#[cfg(test)]
mod tests;
