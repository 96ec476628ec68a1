//! Bases of vanishing ideals, and interpolation. Over QQ each result is proved by evaluating it exactly.

use super::evaluation::Evaluation;
use super::lederer::{Lederer, Observer};
use super::{PointSet, graded};
use crate::engine::arith::{Int, Rational, Scalar, integer};
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass, import};
use crate::engine::poly::{Monomials, Order, Polynomial, Polynomials, Support, monomial};
use crate::engine::{Error, Monitor, Result};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// How the basis of a point set is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    BuchbergerMoeller,
    /// Only for lex orders.
    Lederer,
}

enum Task<'a> {
    Basis(Option<&'a [u32]>),
    Lederer(Vec<usize>),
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
        let points = self
            .points
            .iter()
            .map(|point| import(field, point))
            .collect::<Result<Vec<_>>>()?;
        if !self.points.ring().field().is_finite()
            && points.iter().collect::<FxHashSet<_>>().len() < points.len()
        {
            return Err(Error::UnluckyPrime);
        }
        let kernel = |multiplicities| {
            Evaluation::new(field, self.points, multiplicities, monitor)?
                .kernel(self.order, monitor)
        };
        let table = match &self.task {
            Task::Basis(None) => match graded::basis(field, &points, self.order, monitor)? {
                Some(basis) => basis,
                None => kernel(None)?.basis(monitor)?,
            },
            Task::Basis(multiplicities) => kernel(*multiplicities)?.basis(monitor)?,
            Task::Interpolate(values) => kernel(None)?.interpolate(
                &values
                    .iter()
                    .map(|row| import(field, row))
                    .collect::<Result<Vec<_>>>()?,
                monitor,
            )?,
            Task::Lederer(ranking) => {
                let mut points: Vec<&[F::Elem]> = points.iter().map(Vec::as_slice).collect();
                Lederer {
                    field,
                    order: self.order,
                    monitor,
                    observer: None,
                }
                .basis(&mut points, ranking)?
                .1
            }
        };
        Ok(table.into_image())
    }
}

impl PointSet {
    /// Elimination costs the cube of the number of points. Interpolation costs far less, but pays for each slice
    /// in every variable.
    pub fn faster_method(&self, order: &Order) -> Method {
        let many = self.len() > 64 + 24 * self.ring().variables();
        if many && order.lex_ranking().is_some() {
            Method::Lederer
        } else {
            Method::BuchbergerMoeller
        }
    }

    /// The reduced basis of the vanishing ideal.
    pub fn basis(&self, order: &Order, method: Method, monitor: &Monitor) -> Result<Polynomials> {
        let task = match (method, order.lex_ranking()) {
            (Method::Lederer, None) => {
                return Err(Error::with_hint(
                    "Lederer's method needs a lex order",
                    "use method=\"bm\" for others",
                ));
            }
            (Method::Lederer, Some(ranking)) if !self.is_empty() => Task::Lederer(ranking),
            _ => Task::Basis(None),
        };
        // The leads leave as many standard monomials as there are points, so vanishing is all there is to prove.
        self.proved(
            PointsJob {
                points: self,
                order,
                task,
            },
            |_, _| &Rational::ZERO,
            monitor,
        )
    }

    /// Runs Lederer's method on a nonempty set, in the field itself, for the sake of its steps.
    pub fn watch_lederer<'a>(
        &'a self,
        order: &'a Order,
        ranking: &[usize],
        observer: &'a mut Observer<'a, Scalar>,
        monitor: &'a Monitor,
    ) -> Result<()> {
        let mut lederer = Lederer {
            field: self.ring().field(),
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
        Polynomials::from_job(
            self.ring(),
            order,
            &PointsJob {
                points: self,
                order,
                task: Task::Basis(Some(multiplicities)),
            },
            monitor,
        )
    }

    /// For each row of values, one for each point, the polynomial in normal form that takes them.
    pub fn interpolate(
        &self,
        values: &[Vec<Scalar>],
        order: &Order,
        monitor: &Monitor,
    ) -> Result<Polynomials> {
        let job = PointsJob {
            points: self,
            order,
            task: Task::Interpolate(values),
        };
        self.proved(
            job,
            |row, point| values[row][point].expect_rational(),
            monitor,
        )
    }

    /// The values of a polynomial at the points.
    pub fn values(&self, f: &Polynomial, monitor: &Monitor) -> Result<Vec<Scalar>> {
        self.iter()
            .map(|point| f.evaluate(point, monitor))
            .collect()
    }

    /// Runs the job until, over QQ, each polynomial takes its `expected` value at each point.
    fn proved<'a>(
        &self,
        job: PointsJob,
        expected: impl Fn(usize, usize) -> &'a Rational + Sync,
        monitor: &Monitor,
    ) -> Result<Polynomials> {
        loop {
            let result = Polynomials::from_job(self.ring(), job.order, &job, monitor)?;
            if !self.ring().field().is_rationals() {
                return Ok(result);
            }
            monitor.report(|| "checking the result at every point".into());
            let integral = |row| {
                Rational::over_common_denominator(
                    result.values.row(row).iter().map(Scalar::expect_rational),
                )
            };
            let work = result.term_count().saturating_mul(64 * self.len());
            let rows =
                monitor.map_if_large(work, (0..result.len()).collect(), |row| Ok(integral(row)))?;
            let verdicts =
                monitor.map_if_large(work, self.iter().enumerate().collect(), |(i, point)| {
                    let (values, scale) = monomial_values(&result.support.monomials, point);
                    rows.iter().zip(&result.support.rows).enumerate().try_fold(
                        true,
                        |all, (row, ((coefficients, denominator), columns))| {
                            let sum = integer::dot(
                                coefficients
                                    .iter()
                                    .zip(columns.iter().map(|&m| &values[m as usize])),
                            );
                            let wanted = expected(row, i);
                            monitor.check().map(|()| {
                                all && sum * wanted.denominator()
                                    == wanted.numerator() * denominator * &scale
                            })
                        },
                    )
                })?;
            if !verdicts.contains(&false) {
                return Ok(result);
            }
        }
    }
}

/// The values of monomials at a rational point, as integers over a common denominator.
fn monomial_values(monomials: &Monomials, point: &[Scalar]) -> (Vec<Int>, Int) {
    let value = |m| {
        monomial::powers(m).fold(Rational::ONE, |value, (v, e)| {
            &value * &point[v].expect_rational().pow(e as usize)
        })
    };
    Rational::over_common_denominator(monomials.iter().map(value).collect::<Vec<_>>().iter())
}
