//! The smallest fractions that identify a model.

use super::{admit_all_fractions, subset_count};
use crate::engine::arith::Scalar;
use crate::engine::linalg::Echelon;
use crate::engine::points::PointSet;
use crate::engine::poly::Polynomial;
use crate::engine::{Monitor, Result};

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
    match limit {
        Some(limit) => monitor.admit(subsets.min(limit as f64), "fractions", bytes_each as f64)?,
        None => admit_all_fractions(subsets, "fractions")?,
    }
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
