//! The radical of a zero-dimensional ideal, and its number of distinct solutions.

use super::quotient::is_empty;
use super::structure::{Structure, inseparable};
use crate::engine::arith::Scalar;
use crate::engine::groebner::{F4, Generators, Trace};
use crate::engine::ideal::Ideal;
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass, Rows};
use crate::engine::poly::{Order, Polynomials, Support};
use crate::engine::univariate::Dense;
use crate::engine::{Monitor, Result, factor, images};
use std::sync::Arc;

struct RadicalJob {
    ideal: Generators,
    order: Order,
    wants_basis: bool,
}

#[derive(PartialEq)]
struct RadicalShape {
    solutions: usize,
    /// Of the radical's basis for the ring's order, if that is wanted and differs from the ideal.
    support: Option<Arc<Support>>,
}

impl Job for RadicalJob {
    type Shape = RadicalShape;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<RadicalShape, F::Elem>> {
        let mut f4 = F4 {
            field,
            tracer: pass.into(),
            monitor,
        };
        let algebra = self.ideal.algebra(&mut f4, &self.order)?;
        let structure = Structure::new(&mut f4, &algebra)?;
        let nilradical = structure.nilradical()?;
        let solutions = algebra.dimension() - nilradical.len();
        if nilradical.is_empty() || !self.wants_basis {
            return Ok(Image {
                shape: RadicalShape {
                    solutions,
                    support: None,
                },
                rows: Vec::new(),
            });
        }
        let basis = structure.radical(&nilradical, self.ideal.polynomials.ring.order())?;
        Ok(Image {
            shape: RadicalShape {
                solutions,
                support: Some(basis.support),
            },
            rows: basis.rows,
        })
    }
}

fn run(ideal: &Ideal, wants_basis: bool, monitor: &Monitor) -> Result<(RadicalShape, Rows)> {
    let order = ideal.convenient_order();
    let job = RadicalJob {
        ideal: ideal.start(&order, monitor)?,
        order,
        wants_basis,
    };
    images::run(ideal.ring().field(), &job, monitor)
}

/// Images lie in perfect fields. Their radicals are those of an ideal over an imperfect one only if
/// no coordinate of a solution is a multiple root of its minimal polynomial.
fn require_separable(ideal: &Ideal, monitor: &Monitor) -> Result<()> {
    let field = ideal.ring().field();
    if field.is_perfect() || ideal.degree(monitor)? == distinct_solutions(ideal, monitor)?.into() {
        return Ok(());
    }
    let ring = Dense::new(field, monitor);
    for variable in 0..ideal.ring().variables() {
        for (factor, _) in eliminant_factors(ideal, variable, monitor)? {
            if ring.derivative(&factor).is_empty() {
                return Err(inseparable());
            }
        }
    }
    Ok(())
}

/// The irreducible factors of a variable's minimal polynomial, with their exponents.
pub(super) fn eliminant_factors(
    ideal: &Ideal,
    variable: usize,
    monitor: &Monitor,
) -> Result<Vec<(Vec<Scalar>, usize)>> {
    let ring = ideal.ring();
    let others: Vec<usize> = (0..ring.variables())
        .filter(|&other| other != variable)
        .collect();
    let eliminant = ideal
        .eliminate(&others, monitor)?
        .basis(&ideal.grevlex(), monitor)?
        .get(0);
    factor::in_one_variable(ring.field(), &eliminant.to_univariate(variable), monitor)
}

/// Over the algebraic closure.
pub fn distinct_solutions(ideal: &Ideal, monitor: &Monitor) -> Result<usize> {
    if let Some(points) = ideal.points() {
        return Ok(points.len());
    }
    if is_empty(ideal, monitor)? {
        return Ok(0);
    }
    let (shape, _) = run(ideal, false, monitor)?;
    Ok(shape.solutions)
}

pub fn radical(ideal: &Ideal, monitor: &Monitor) -> Result<Ideal> {
    Ideal::derive(&[ideal], monitor, |operands, monitor| {
        let ideal = &operands[0];
        if ideal.points().is_some() || is_empty(ideal, monitor)? {
            return Ok(ideal.clone());
        }
        require_separable(ideal, monitor)?;
        let (shape, values) = run(ideal, true, monitor)?;
        let Some(support) = shape.support else {
            return Ok(ideal.clone());
        };
        let ring = ideal.ring().clone();
        let order = ring.order().clone();
        Ok(Ideal::from_basis(Polynomials {
            ring,
            order,
            support,
            values,
        }))
    })
}
