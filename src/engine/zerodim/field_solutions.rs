//! The solutions whose coordinates lie in the ideal's own field.

use super::Rur;
use super::components::components;
use super::parts::{self, Factor, Part};
use super::quotient::is_empty;
use super::radical::{distinct_solutions, eliminant_factors, radical};
use super::structure::Structure;
use crate::engine::arith::{AnyField, Field, Kind, Scalar};
use crate::engine::groebner::{F4, Generators};
use crate::engine::ideal::Ideal;
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass};
use crate::engine::poly::{Order, Polynomial};
use crate::engine::univariate::{Dense, finite, integral, small_factors};
use crate::engine::{Monitor, Result, images};

#[derive(Default)]
pub struct FieldSolutions {
    /// Ascending.
    pub points: Vec<FieldSolution>,
    /// How many distinct solutions lie only in extensions.
    pub others: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct FieldSolution {
    pub point: Vec<Scalar>,
    pub multiplicity: usize,
}

impl FieldSolutions {
    fn push(&mut self, point: Vec<Scalar>, multiplicity: usize) {
        self.points.push(FieldSolution {
            point,
            multiplicity,
        });
    }
}

pub fn solutions_in_field(ideal: &Ideal, monitor: &Monitor) -> Result<FieldSolutions> {
    let mut found = FieldSolutions::default();
    if let Some(points) = ideal.points() {
        points
            .iter()
            .for_each(|point| found.push(point.to_vec(), 1));
    } else if !is_empty(ideal, monitor)? {
        match ideal.ring().field().kind() {
            Kind::Finite => by_roots(ideal, &mut found, monitor)?,
            Kind::Rationals => by_representations(ideal, &mut found, monitor)?,
            Kind::Fractions if !ideal.ring().field().is_perfect() => {
                by_coordinates(ideal, &[], &mut found, monitor)?;
                found.others = distinct_solutions(ideal, monitor)? - found.points.len();
            }
            Kind::Numbers | Kind::Fractions => by_components(ideal, &mut found, monitor)?,
        }
    }
    found.points.sort();
    Ok(found)
}

/// Splits by the roots of each variable's polynomial, and leaves its other factors together.
struct RootsJob {
    ideal: Generators,
    order: Order,
}

/// The rows are the points.
#[derive(PartialEq)]
struct Counts {
    multiplicities: Vec<usize>,
    others: usize,
}

impl Job for RootsJob {
    type Shape = Counts;
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<Counts, F::Elem>> {
        let ring = Dense::new(field, monitor);
        let mut f4 = F4::new(field, monitor);
        let whole = Part::new(
            &self.order,
            self.ideal.basis(&mut f4, &self.order)?,
            monitor,
        )?;
        let variables: Vec<usize> = self.order.ranking().into_iter().rev().collect();
        let factor = |_, minimal: &[F::Elem]| linear_factors(&ring, minimal);
        let mut counts = Counts {
            multiplicities: Vec::new(),
            others: 0,
        };
        let mut points = Vec::new();
        for part in parts::split(field, whole, &variables, &factor, monitor)? {
            if let Some(point) = part.point(field) {
                points.push(point);
                counts.multiplicities.push(part.dimension);
            } else if let Some((_, minimal)) = part.generator() {
                counts.others += ring.radical(&minimal.power)?.len() - 1;
            } else {
                let algebra = part.algebra(field, monitor)?;
                counts.others +=
                    part.dimension - Structure::new(&mut f4, &algebra)?.nilradical()?.len();
            }
        }
        Ok(Image {
            shape: counts,
            rows: points,
        })
    }
}

/// The powers of linear polynomials in `f`, and then what is left.
fn linear_factors<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<Vec<Factor<F::Elem>>> {
    if f.len() == 2 {
        return Ok(vec![Factor::new(ring, f.to_vec(), 1)?]);
    }
    let mut factors = Vec::new();
    for (squarefree, exponent) in ring.squarefree(f)? {
        for root in finite::roots(ring, &squarefree)? {
            factors.push(Factor::new(ring, ring.linear(&root), exponent)?);
        }
    }
    let powers: Vec<_> = factors.iter().map(|factor| factor.power.clone()).collect();
    let rest = ring.div(f, &ring.product(&powers)?)?;
    factors.extend((rest.len() > 1).then_some(Factor {
        power: rest,
        base: None,
    }));
    Ok(factors)
}

fn by_roots(ideal: &Ideal, found: &mut FieldSolutions, monitor: &Monitor) -> Result<()> {
    let order = ideal.convenient_order();
    let job = RootsJob {
        ideal: ideal.start(&order, monitor)?,
        order,
    };
    let (counts, points) = images::run(ideal.ring().field(), &job, monitor)?;
    for (point, multiplicity) in points.into_rows().into_iter().zip(counts.multiplicities) {
        found.push(point, multiplicity);
    }
    found.others = counts.others;
    Ok(())
}

/// Rational points lie over rational roots, so no other root is sought.
fn by_representations(ideal: &Ideal, found: &mut FieldSolutions, monitor: &Monitor) -> Result<()> {
    let field = &AnyField::Rationals;
    let ring = Dense::new(field, monitor);
    for rur in Rur::of_cells(ideal, monitor)? {
        let derivative = ring.derivative(&rur.polynomial);
        for (part, multiplicity) in &rur.parts {
            let roots = rational_roots(part, monitor)?;
            found.others += part.len() - 1 - roots.len();
            for root in roots {
                monitor.check()?;
                let scale = field.inv(&ring.evaluate(&derivative, &root));
                let coordinate = |g: &Vec<Scalar>| field.mul(&ring.evaluate(g, &root), &scale);
                found.push(
                    rur.numerators.iter().map(coordinate).collect(),
                    *multiplicity,
                );
            }
        }
    }
    Ok(())
}

/// Of a monic squarefree polynomial.
fn rational_roots(f: &[Scalar], monitor: &Monitor) -> Result<Vec<Scalar>> {
    let root = |linear: &[Scalar]| AnyField::Rationals.neg(&linear[0]);
    if f.len() == 2 {
        return Ok(vec![root(f)]);
    }
    let (factors, _) = small_factors(&integral::from_rational(f), monitor)?;
    let linear = factors.iter().filter(|factor| factor.len() == 2);
    Ok(linear
        .map(|factor| root(&integral::to_monic(factor)))
        .collect())
}

fn by_components(ideal: &Ideal, found: &mut FieldSolutions, monitor: &Monitor) -> Result<()> {
    for component in components(ideal, monitor)? {
        match radical(&component, monitor)?.as_point(monitor)? {
            Some(point) => found.push(
                point,
                component.normal_set(ideal.ring().order(), monitor)?.len(),
            ),
            None => found.others += distinct_solutions(&component, monitor)?,
        }
    }
    Ok(())
}

/// Finds the coordinates after the `known` ones. Over an imperfect field, no linear form need tell the solutions apart.
fn by_coordinates(
    ideal: &Ideal,
    known: &[Scalar],
    found: &mut FieldSolutions,
    monitor: &Monitor,
) -> Result<()> {
    let ring = ideal.ring();
    let variable = known.len();
    if variable == ring.variables() {
        found.push(
            known.to_vec(),
            ideal.normal_set(&ideal.grevlex(), monitor)?.len(),
        );
        return Ok(());
    }
    for (factor, exponent) in eliminant_factors(ideal, variable, monitor)? {
        let [constant, slope] = &factor[..] else {
            continue;
        };
        let root = ring.field().neg(&ring.field().div(constant, slope));
        let power =
            Polynomial::from_univariate(ring, variable, &factor).pow(exponent as u64, monitor)?;
        by_coordinates(
            &ideal.with(&[power], monitor)?,
            &[known, &[root]].concat(),
            found,
            monitor,
        )?;
    }
    Ok(())
}
