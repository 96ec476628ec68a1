//! The radical of a zero-dimensional ideal, and its number of distinct solutions.

use super::quotient::is_empty;
use super::structure::Structure;
use crate::engine::groebner::{F4, Generators, Trace};
use crate::engine::ideal::Ideal;
use crate::engine::images;
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass};
use crate::engine::poly::{Order, Polynomials, Support};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// The number of distinct solutions, and the radical's basis if an order is given for it.
struct RadicalJob<'a> {
    ideal: Generators,
    own_order: Order,
    order: Option<&'a Order>,
}

impl Job for RadicalJob<'_> {
    type Shape = (usize, Option<Arc<Support>>);
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Self::Shape, F::Elem>> {
        let mut f4 = F4 {
            field,
            tracer: pass.into(),
            monitor,
        };
        let algebra = self.ideal.algebra(&mut f4, &self.own_order)?;
        let structure = Structure::new(algebra.regular(&mut f4)?, monitor);
        let nilradical = structure.nilradical()?;
        let basis = self
            .order
            .filter(|_| !nilradical.is_empty())
            .map(|order| structure.radical(&nilradical, order))
            .transpose()?;
        let (support, rows) = basis.map(|basis| (basis.support, basis.rows)).unzip();
        Ok(Image {
            shape: (algebra.dimension() - nilradical.len(), support),
            rows: rows.unwrap_or_default(),
        })
    }
}

/// The number of distinct solutions, with the radical if `order` is given and the ideal is not its own.
fn reduce(
    ideal: &Ideal,
    order: Option<&Order>,
    monitor: &Monitor,
) -> Result<(usize, Option<Ideal>)> {
    if is_empty(ideal, monitor)? || ideal.points().is_some() {
        return Ok((ideal.points().map_or(0, |points| points.len()), None));
    }
    let ring = ideal.ring().clone();
    let own_order = ideal.convenient_order();
    let ((count, support), values) = images::run(
        ring.field(),
        &RadicalJob {
            ideal: ideal.start(&own_order, monitor)?,
            own_order,
            order,
        },
        monitor,
    )?;
    Ok((
        count,
        support.zip(order).map(|(support, order)| {
            Ideal::from_basis(Polynomials {
                ring,
                order: order.clone(),
                support,
                values,
            })
        }),
    ))
}

/// Over the algebraic closure.
pub fn distinct_solutions(ideal: &Ideal, monitor: &Monitor) -> Result<usize> {
    Ok(reduce(ideal, None, monitor)?.0)
}

pub fn radical(ideal: &Ideal, monitor: &Monitor) -> Result<Ideal> {
    Ok(reduce(ideal, Some(ideal.ring().order()), monitor)?
        .1
        .unwrap_or_else(|| ideal.clone()))
}
