//! The smallest fractions that identify a model.

use super::{MOST_CASES, subset_count};
use crate::engine::arith::Scalar;
use crate::engine::linalg::Echelon;
use crate::engine::points::PointSet;
use crate::engine::poly::Polynomial;
use crate::engine::{Monitor, Result};

/// Whether the design has few enough subsets of this size to try them all.
pub fn can_list_fractions(design: &PointSet, size: usize) -> bool {
    subset_count(design.len(), size) <= MOST_CASES
}

/// The fractions with as many points as the model has terms that identify it, or the first `limit` of them. No smaller
/// one can. Each takes at most a few passes over the design, however many subsets that has.
pub fn minimal_fractions(
    design: &PointSet,
    model: &[Polynomial],
    limit: Option<usize>,
    monitor: &Monitor,
) -> Result<Vec<PointSet>> {
    let subsets = subset_count(design.len(), model.len());
    let bytes_each = model.len() * design.ring().variables() * size_of::<Scalar>();
    let most = limit.map_or(subsets, |limit| subsets.min(limit as f64));
    monitor.admit(most, "fractions", bytes_each as f64)?;
    let row = |point| model.iter().map(|f| f.evaluate(point, monitor)).collect();
    let rows: Vec<Vec<Scalar>> = design.iter().map(row).collect::<Result<_>>()?;
    let mut echelon = Echelon::new(design.ring().field(), model.len());
    let mut chosen = Vec::new();
    let mut next = 0;
    let mut fractions = Vec::new();
    while limit.is_none_or(|limit| fractions.len() < limit) {
        // Taking every independent run completes the choice if anything does.
        let kept = chosen.len();
        while chosen.len() < model.len() && next + model.len() - chosen.len() <= rows.len() {
            if echelon.insert(&rows[next..=next], monitor)?[0] {
                chosen.push(next);
            }
            next += 1;
        }
        if chosen.len() == model.len() {
            fractions.push(design.select(chosen.iter().copied()));
            monitor.report(|| format!("{} fractions found", fractions.len()));
        } else {
            chosen.drain(kept..).for_each(|_| echelon.undo());
        }
        let Some(last) = chosen.pop() else { break };
        echelon.undo();
        next = last + 1;
    }
    Ok(fractions)
}
