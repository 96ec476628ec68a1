//! A real point on each connected piece.

use super::coefficients::with_real_coefficients;
use super::critical::critical_points;
use super::linear::{self, Verdict};
use super::prime::{Prime, Seen};
use super::strata::{Chart, Strata};
use super::{Point, compare, distinct_generators, real_solutions};
use crate::engine::geometry::{gradient, where_rank_is_below};
use crate::engine::ideal::Ideal;
use crate::engine::poly::Polynomial;
use crate::engine::sorting::try_sort;
use crate::engine::{Monitor, Result};

/// Real solutions, distinct and ascending, with at least one on each connected piece. The field
/// is QQ or a number field.
pub fn sample_points(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Point>> {
    let ideal = match with_real_coefficients(ideal, &[], monitor)? {
        Some(system) => system.ideal,
        None => ideal.clone(),
    };
    let points_of = |ideal: &Ideal| {
        Ok(real_solutions(ideal, monitor)?
            .into_iter()
            .map(|solution| solution.point))
    };
    if ideal.is_finite(monitor)? {
        return points_of(&ideal).map(Iterator::collect);
    }
    let generators = distinct_generators(&ideal, monitor)?;
    let mut points = Vec::new();
    if let Some(singular) = few_singular_points(&ideal, &generators, monitor)? {
        let chart = Chart {
            ring: ideal.ring().clone(),
            stratum: Vec::new(),
            equations: generators,
        };
        points.extend(critical_points(&[chart], &[], monitor)?);
        points.extend(points_of(&singular)?);
        return without_repeats(points, monitor);
    }
    let mut seen = Seen::default();
    let mut pending = Prime::all_over(&ideal, monitor)?;
    while let Some(prime) = pending.pop() {
        if !seen.insert(&prime) {
            continue;
        }
        if prime.is_finite() {
            points.extend(points_of(&prime.ideal)?);
        } else if let Verdict::Zeros(zeros) = linear::verdict(&prime, &generators, &[], monitor)? {
            pending.extend(prime.cut_by(&zeros, monitor)?);
        } else {
            // A piece with a singular point holds a whole piece of a singular prime.
            let strata = Strata::new(&prime, &generators, monitor)?;
            points.extend(critical_points(&strata.charts, &[], monitor)?);
            pending.extend(strata.singular);
        }
    }
    without_repeats(points, monitor)
}

/// The solutions where the gradients of the generators are dependent, if they are finitely many.
/// The generators then make a chart of all others, and no primes are needed. A single one is left
/// to be factored, which costs little and lowers the degree.
fn few_singular_points(
    ideal: &Ideal,
    generators: &[Polynomial],
    monitor: &Monitor,
) -> Result<Option<Ideal>> {
    let dimension = ideal.free_variables(monitor)?.map_or(0, |free| free.len());
    if generators.len() < 2 || generators.len() + dimension != ideal.ring().variables() {
        return Ok(None);
    }
    let jacobian = generators.iter().map(gradient).collect();
    let singular = where_rank_is_below(ideal, jacobian, generators.len(), monitor)?;
    Ok(singular.is_finite(monitor)?.then_some(singular))
}

fn without_repeats(points: Vec<Point>, monitor: &Monitor) -> Result<Vec<Point>> {
    let mut distinct: Vec<Point> = Vec::new();
    for point in try_sort(points, &mut |a, b| compare(a, b, monitor))? {
        match distinct.last() {
            Some(last) if compare(last, &point, monitor)?.is_eq() => {}
            _ => distinct.push(point),
        }
    }
    Ok(distinct)
}
