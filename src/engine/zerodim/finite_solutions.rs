//! The solutions that lie in a finite field.

use super::quotient::is_empty;
use super::structure::Structure;
use crate::engine::arith::Scalar;
use crate::engine::groebner::{Algebra, F4, Parametrisation, Representation};
use crate::engine::ideal::Ideal;
use crate::engine::linalg::Linear;
use crate::engine::modular::{export, with_field};
use crate::engine::univariate::{Dense, finite};
use crate::engine::{Monitor, Result};

/// Points with multiplicities, and the number of distinct solutions in extensions.
type Found<E> = (Vec<(Vec<E>, usize)>, usize);

/// The solutions in the ideal's finite field, ascending and with multiplicities, and how many others there are.
pub fn solutions_in_field(ideal: &Ideal, monitor: &Monitor) -> Result<Found<Scalar>> {
    let order = ideal.convenient_order();
    let (mut points, others): Found<Scalar> = match ideal.points() {
        Some(points) => (points.iter().map(|point| (point.to_vec(), 1)).collect(), 0),
        None if is_empty(ideal, monitor)? => (Vec::new(), 0),
        None => with_field!(ideal.ring().field(), |k| {
            let mut f4 = F4::new(k, monitor);
            let algebra = ideal.start(&order, monitor)?.algebra(&mut f4, &order)?;
            let (points, distinct) = match through_last_variable(&mut f4, &algebra)? {
                Some(found) => found,
                None => variable_by_variable(&Structure::new(algebra.regular(&mut f4)?, monitor))?,
            };
            (
                points
                    .iter()
                    .map(|(point, multiplicity)| (export(k, point), *multiplicity))
                    .collect(),
                distinct - points.len(),
            )
        }),
    };
    points.sort();
    Ok((points, others))
}

/// Each root of `f` with its multiplicity.
fn roots<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<Vec<(F::Elem, usize)>> {
    let mut found = Vec::new();
    for (part, exponent) in ring.squarefree(f)? {
        found.extend(
            finite::roots(ring, &part)?
                .into_iter()
                .map(|root| (root, exponent)),
        );
    }
    Ok(found)
}

/// The points and the number of all distinct solutions, if the last variable generates the algebra.
fn through_last_variable<F: Linear>(
    f4: &mut F4<F>,
    algebra: &Algebra<F>,
) -> Result<Option<Found<F::Elem>>> {
    let ring = Dense::new(f4.field, f4.monitor);
    let by_last = algebra
        .by_variables(f4, &[algebra.order.variables() - 1])?
        .remove(0);
    let parametrisation =
        Parametrisation::new(f4.field, &by_last, &algebra.variables(f4)?, f4.monitor)?;
    if parametrisation.polynomial.len() <= algebra.dimension() {
        return Ok(None);
    }
    let coordinates = parametrisation.coordinates(&ring, &ring.one())?;
    let point = |(root, multiplicity)| {
        (
            coordinates
                .iter()
                .map(|g| ring.evaluate(g, &root))
                .collect(),
            multiplicity,
        )
    };
    let points = roots(&ring, &parametrisation.polynomial)?
        .into_iter()
        .map(point)
        .collect();
    Ok(Some((
        points,
        ring.radical(&parametrisation.polynomial)?.len() - 1,
    )))
}

/// Splits the algebra by the eigenvalues of each variable in turn.
fn variable_by_variable<F: Linear>(structure: &Structure<F>) -> Result<Found<F::Elem>> {
    let ring = &structure.ring;
    let algebra = structure.regular.algebra;
    // A point's first coordinates, whether each was a simple root, and a generator of the part of the algebra there.
    let mut parts = vec![(Vec::new(), true, algebra.one())];
    for variable in 0..algebra.order.variables() {
        for (point, simple, generator) in std::mem::take(&mut parts) {
            let orbit = ring.orbit(generator, |v| structure.regular.times(variable, v))?;
            for (root, exponent) in roots(ring, &orbit.polynomial)? {
                let generator = structure
                    .split(&orbit, &[ring.with_roots(&vec![root.clone(); exponent])?])?
                    .remove(0);
                parts.push((
                    [point.clone(), vec![root]].concat(),
                    simple && exponent == 1,
                    generator,
                ));
            }
        }
    }
    let mut points = Vec::new();
    for (point, simple, generator) in parts {
        points.push((
            point,
            if simple {
                1
            } else {
                structure
                    .annihilator(generator, &[], &algebra.order)?
                    .normal_set
                    .len()
            },
        ));
    }
    let all_found = points.iter().map(|point| point.1).sum::<usize>() == algebra.dimension();
    let distinct = if all_found {
        points.len()
    } else {
        algebra.dimension() - structure.nilradical()?.len()
    };
    Ok((points, distinct))
}
