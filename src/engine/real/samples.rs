//! A real point on each connected piece.

use super::coefficients::with_real_coefficients;
use super::critical::critical_points;
use super::linear::{self, Verdict};
use super::prime::{Prime, Seen};
use super::strata::Strata;
use super::{Point, compare, real_solutions};
use crate::engine::ideal::Ideal;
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
    let generators = ideal.generators(monitor)?.to_vec();
    let mut points = Vec::new();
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
