//! Bases of vanishing ideals, and interpolation. What comes from images is proved by evaluating it.

use super::evaluation::Evaluation;
use super::lederer::{Lederer, Observer};
use super::{PointSet, graded};
use crate::engine::arith::Scalar;
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass, Rows, import};
use crate::engine::poly::{Order, Polynomials, Support};
use crate::engine::{Error, Monitor, Result};
use itertools::Itertools;
use std::sync::Arc;

/// A walk through the fan asks for thousands of orders, each once.
const REMEMBERED_BASES: usize = 8;

/// How the basis of a point set is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    BuchbergerMoeller,
    /// Only for lex orders.
    Lederer,
}

enum Task<'a> {
    Basis,
    /// With the variables, largest first.
    Lederer(Vec<usize>),
    /// With a multiplicity for each point.
    FatBasis(&'a [u32]),
    /// With the values of each polynomial.
    Interpolate(&'a [Vec<Scalar>]),
}

struct PointsJob<'a> {
    points: &'a PointSet,
    order: &'a Order,
    task: Task<'a>,
}

impl Job for PointsJob<'_> {
    type Shape = Arc<Support>;
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<Arc<Support>, F::Elem>> {
        let order = self.order;
        let points: Vec<_> = self
            .points
            .iter()
            .map(|point| import(field, point))
            .try_collect()?;
        if !self.points.ring().field().is_finite() && !points.iter().all_unique() {
            return Err(Error::UnluckyPrime);
        }
        let kernel = |multiplicities| {
            Evaluation::new(field, self.points, multiplicities, monitor)?.kernel(order, monitor)
        };
        let table = match &self.task {
            Task::Basis => match graded::basis(field, &points, order, monitor)? {
                Some(basis) => basis,
                None => kernel(None)?.basis(monitor)?,
            },
            Task::Lederer(ranking) => {
                let mut points: Vec<&[F::Elem]> = points.iter().map(Vec::as_slice).collect();
                let mut lederer = Lederer {
                    field,
                    order,
                    monitor,
                    observer: None,
                };
                let (_, basis) = lederer.basis(&mut points, ranking)?;
                basis
            }
            Task::FatBasis(multiplicities) => kernel(Some(multiplicities))?.basis(monitor)?,
            Task::Interpolate(values) => {
                let values: Vec<_> = values.iter().map(|row| import(field, row)).try_collect()?;
                kernel(None)?.interpolate(&values, monitor)?
            }
        };
        Ok(table.into_image())
    }
}

impl PointSet {
    /// Elimination costs the cube of the number of points. Interpolation costs far less, but pays
    /// for each slice in every variable.
    pub fn faster_method(&self, order: &Order) -> Method {
        let many = self.len() > 64 + 24 * self.ring().variables();
        if many && order.lex_ranking().is_some() {
            Method::Lederer
        } else {
            Method::BuchbergerMoeller
        }
    }

    /// The reduced basis of the vanishing ideal, which the set remembers.
    pub fn reduced_basis(&self, order: &Order, monitor: &Monitor) -> Result<Arc<Polynomials>> {
        if let Some(known) = self.bases().iter().find(|basis| basis.order == *order) {
            return Ok(known.clone());
        }
        let basis = Arc::new(self.basis(order, self.faster_method(order), monitor)?);
        let mut bases = self.bases();
        if bases.len() == REMEMBERED_BASES {
            bases.remove(0);
        }
        bases.push(basis.clone());
        Ok(basis)
    }

    /// The same by a given method.
    pub fn basis(&self, order: &Order, method: Method, monitor: &Monitor) -> Result<Polynomials> {
        let task = match (method, order.lex_ranking()) {
            (Method::Lederer, None) => {
                return Err(Error::with_hint(
                    "Lederer's method needs a lex order",
                    "use method=\"bm\" for others",
                ));
            }
            (Method::Lederer, Some(ranking)) if !self.is_empty() => Task::Lederer(ranking),
            _ => Task::Basis,
        };
        // The leads leave as many standard monomials as there are points, so vanishing is all
        // there is to prove.
        self.proved(order, task, &[], monitor)
    }

    /// Runs Lederer's method on a nonempty set, in the field itself, for the sake of its steps.
    pub fn watch_lederer<'a>(
        &'a self,
        order: &'a Order,
        ranking: &[usize],
        observer: &'a mut Observer<'a, Scalar>,
        monitor: &'a Monitor,
    ) -> Result<()> {
        let field = self.ring().field();
        let mut lederer = Lederer {
            field,
            order,
            monitor,
            observer: Some(observer),
        };
        lederer
            .basis(&mut self.iter().collect::<Vec<_>>(), ranking)
            .map(drop)
    }

    /// The reduced basis of the polynomials that vanish at each point to the given order.
    pub fn fat_basis(
        &self,
        multiplicities: &[u32],
        order: &Order,
        monitor: &Monitor,
    ) -> Result<Polynomials> {
        let job = PointsJob {
            points: self,
            order,
            task: Task::FatBasis(multiplicities),
        };
        Polynomials::from_job(self.ring(), order, &job, monitor)
    }

    /// For each row of values, one for each point, the polynomial in normal form that takes them.
    ///
    /// An image can have another normal set. So the basis elements that rule out the monomials
    /// skipped in it are found and proved too.
    pub fn interpolate(
        &self,
        values: &[Vec<Scalar>],
        order: &Order,
        monitor: &Monitor,
    ) -> Result<Polynomials> {
        let mut all = self.proved(order, Task::Interpolate(values), values, monitor)?;
        if all.len() > values.len() {
            let columns = all.support.rows[..values.len()].to_vec();
            all.support = Support::compact(&all.support.monomials, columns).into();
            all.values = Rows::Any((0..values.len()).map(|row| all.values.row(row)).collect());
        }
        Ok(all)
    }

    /// Does the task until the first polynomials take the `expected` values and the others vanish.
    fn proved(
        &self,
        order: &Order,
        task: Task,
        expected: &[Vec<Scalar>],
        monitor: &Monitor,
    ) -> Result<Polynomials> {
        let job = PointsJob {
            points: self,
            order,
            task,
        };
        loop {
            let result = Polynomials::from_job(self.ring(), order, &job, &monitor.guessing())?;
            if self.ring().field().is_finite() {
                return Ok(result);
            }
            monitor.report(|| "checking the result at every point".into());
            if !self
                .give_values(&result, expected, monitor)?
                .contains(&false)
            {
                return Ok(result);
            }
        }
    }
}
