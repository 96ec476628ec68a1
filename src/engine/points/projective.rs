//! Points of projective space: their homogeneous ideal and their separators.
//!
//! Both come from the Buchberger–Möller algorithm, run a degree at a time [Abbott et al. 2000].
//! Once the forms of some degree take any values at the points, the ideal is generated one degree
//! higher at the latest.

use super::PointSet;
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::linalg::{Echelon, Linear};
use crate::engine::matrix::Matrix;
use crate::engine::modular::{Image, Job, Pass, import};
use crate::engine::poly::{Monomials, Order, Polynomial, Polynomials, Support, Table, monomial};
use crate::engine::{Error, Monitor, Result};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The multiple whose first nonzero coordinate is 1, if there is one.
pub fn normalised(field: &AnyField, point: &[Scalar]) -> Option<Vec<Scalar>> {
    let first = point.iter().find(|coordinate| !coordinate.is_zero())?;
    Some(field.scaled(&field.inv(first), point))
}

/// Monomials of one degree, ascending.
type Level = Vec<Vec<u32>>;

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Generators,
    Separators,
}

struct ProjectiveJob<'a> {
    points: &'a PointSet,
    order: &'a Order,
    wanted: Wanted,
}

/// One run of the job.
struct Run<'a, F: Linear> {
    field: &'a F,
    monitor: &'a Monitor,
    wanted: Wanted,
    /// For each variable, its powers so far from the first on, each at every point.
    powers: Vec<Vec<Vec<F::Elem>>>,
    point_count: usize,
    monomials: Monomials,
    /// The terms of each form, by positions in `monomials`. A separator is empty until it is found.
    forms: Vec<Vec<(u32, F::Elem)>>,
    found: usize,
}

impl<F: Linear> Run<'_, F> {
    fn values(&mut self, m: &[u32]) -> Vec<F::Elem> {
        let mut values = vec![self.field.one(); self.point_count];
        for (variable, exponent) in monomial::powers(m) {
            let powers = &mut self.powers[variable];
            while powers.len() < exponent as usize {
                let mut next = powers[powers.len() - 1].clone();
                self.field.multiply_each(&mut next, &powers[0]);
                powers.push(next);
            }
            self.field
                .multiply_each(&mut values, &powers[exponent as usize - 1]);
        }
        values
    }

    /// Finds the wanted forms in these monomials, and returns the standard ones.
    fn examine(&mut self, level: &Level) -> Result<Level> {
        let entries = level.len() as f64 * self.point_count as f64;
        self.monitor
            .admit(entries, "values", 3.0 * size_of::<F::Elem>() as f64)?;
        let rows = level.iter().map(|m| self.values(m)).collect_vec();
        let mut echelon = Echelon::with_history(self.field, self.point_count);
        let is_standard = echelon.insert(&rows, self.monitor)?;
        let (standard, leads): (Vec<usize>, Vec<usize>) =
            (0..level.len()).partition(|&i| is_standard[i]);
        let first = self.monomials.len();
        level.iter().for_each(|m| self.monomials.push(m));
        let places = standard.iter().map(|i| (first + i) as u32).collect_vec();
        match self.wanted {
            Wanted::Generators => {
                let dependent = leads.iter().map(|&i| &rows[i]).collect_vec();
                for (lead, weights) in leads.iter().zip(echelon.express(&dependent, self.monitor)?)
                {
                    let tail = places
                        .iter()
                        .copied()
                        .zip(weights.iter().map(|weight| self.field.neg(weight)));
                    self.forms.push(
                        tail.chain([((first + lead) as u32, self.field.one())])
                            .collect(),
                    );
                    self.found += 1;
                }
            }
            Wanted::Separators => self.separate(&echelon, &places)?,
        }
        Ok(standard.into_iter().map(|i| level[i].clone()).collect())
    }

    /// The echelon form holds the values of the monomials at `places`.
    fn separate(&mut self, echelon: &Echelon<F>, places: &[u32]) -> Result<()> {
        let field = self.field;
        let unit = |&point: &usize| {
            let mut unit = field.zeros(self.point_count);
            unit[point] = field.one();
            unit
        };
        let mut open = self.forms.iter().positions(Vec::is_empty).collect_vec();
        let mut remainders = echelon
            .remainders(open.iter().map(unit).collect(), self.monitor)?
            .into_iter();
        open.retain(|_| {
            remainders
                .next()
                .is_some_and(|rest| rest.iter().all(|entry| field.is_zero(entry)))
        });
        let solutions = echelon.express(&open.iter().map(unit).collect_vec(), self.monitor)?;
        for (point, weights) in open.into_iter().zip(solutions) {
            self.forms[point] = places.iter().copied().zip(weights).collect();
            self.found += 1;
        }
        Ok(())
    }

    /// Examines every degree, and returns the levels in which something was found.
    fn search(&mut self, order: &Order) -> Result<Vec<Level>> {
        let mut fruitful = Vec::new();
        let mut level = vec![vec![0; order.variables()]];
        let mut is_last = false;
        loop {
            let found = self.found;
            let standard = self.examine(&level)?;
            if self.found > found {
                fruitful.push(level);
            }
            let separates_all = standard.len() == self.point_count;
            if is_last || separates_all && self.wanted == Wanted::Separators {
                return Ok(fruitful);
            }
            is_last = separates_all;
            level = next_level(&standard, order);
        }
    }
}

/// The monomials of the next degree whose divisors are all standard.
fn next_level(standard: &Level, order: &Order) -> Level {
    let known: FxHashSet<&Vec<u32>> = standard.iter().collect();
    let multiples = standard.iter().cartesian_product(0..order.variables());
    let multiples = multiples
        .map(|(m, v)| monomial::with_exponent(m, v, m[v] + 1))
        .unique();
    let has_standard_divisors = |m: &Vec<u32>| {
        monomial::powers(m).all(|(v, e)| known.contains(&monomial::with_exponent(m, v, e - 1)))
    };
    multiples
        .filter(has_standard_divisors)
        .sorted_by(|a, b| order.compare(a, b))
        .collect()
}

impl Job for ProjectiveJob<'_> {
    type Shape = Arc<Support>;
    type Trace = Vec<Level>;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Vec<Level>>,
        monitor: &Monitor,
    ) -> Result<Image<Arc<Support>, F::Elem>> {
        let points: Vec<Vec<F::Elem>> = self
            .points
            .iter()
            .map(|point| import(field, point))
            .try_collect()?;
        if !points.iter().all_unique() {
            return Err(Error::UnluckyPrime);
        }
        let variables = self.order.variables();
        let first_power = |v: usize| vec![points.iter().map(|point| point[v].clone()).collect()];
        let separators = if self.wanted == Wanted::Separators {
            points.len()
        } else {
            0
        };
        let mut run = Run {
            field,
            monitor,
            wanted: self.wanted,
            powers: (0..variables).map(first_power).collect(),
            point_count: points.len(),
            monomials: Monomials::new(variables),
            forms: vec![Vec::new(); separators],
            found: 0,
        };
        match pass {
            Pass::Plain => drop(run.search(self.order)?),
            Pass::Learn(levels) => *levels = run.search(self.order)?,
            Pass::Replay(levels) => {
                for level in levels {
                    run.examine(level)?;
                }
            }
        }
        Ok(Table::from_terms(field, self.order, &run.monomials, run.forms).into_image())
    }
}

impl PointSet {
    /// Runs the job until its forms take the `expected` values, and any further ones vanish.
    fn proved_forms(
        &self,
        wanted: Wanted,
        expected: &[Vec<Scalar>],
        order: &Order,
        monitor: &Monitor,
    ) -> Result<Polynomials> {
        debug_assert!(self.is_projective());
        if self.is_empty() {
            let one = Polynomial::one(self.ring());
            return Ok(Polynomials::new(
                self.ring(),
                order,
                (wanted == Wanted::Generators).then_some(&one),
            ));
        }
        let job = ProjectiveJob {
            points: self,
            order,
            wanted,
        };
        loop {
            let forms = Polynomials::from_job(self.ring(), order, &job, monitor)?;
            if self.ring().field().is_finite()
                || !self
                    .give_values(&forms, expected, monitor)?
                    .contains(&false)
            {
                return Ok(forms);
            }
        }
    }

    /// Generators of the homogeneous ideal: the start of its reduced basis in the ring's order.
    pub fn vanishing_forms(&self, monitor: &Monitor) -> Result<Arc<Polynomials>> {
        if let Some(known) = self.0.vanishing_forms.get() {
            return Ok(known.clone());
        }
        let forms = self.proved_forms(Wanted::Generators, &[], self.ring().order(), monitor)?;
        Ok(self.0.vanishing_forms.get_or_init(|| forms.into()).clone())
    }

    /// For each point, the normal form of least degree that is homogeneous, 1 there and 0 at the others.
    pub fn separating_forms(&self, order: &Order, monitor: &Monitor) -> Result<Polynomials> {
        let units = Matrix::identity(self.ring().field(), self.len());
        self.proved_forms(Wanted::Separators, &units.rows, order, monitor)
    }
}
