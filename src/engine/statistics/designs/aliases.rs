//! Which effects a fraction cannot tell apart.

use crate::engine::arith::{Field, Rational, Scalar};
use crate::engine::linalg::Linear;
use crate::engine::matrix::Matrix;
use crate::engine::points::PointSet;
use crate::engine::poly::Polynomial;
use crate::engine::{Monitor, Result};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A factor whose two levels are not −1 and 1.
pub struct Recoding {
    pub variable: usize,
    pub lower: Rational,
    pub higher: Rational,
}

/// The fraction with −1 and 1 for the lower and higher level of each factor that has two in the design, which contains
/// it. Only then is a product of factors their interaction. Levels that have no order stay as they are.
pub fn recoded(fraction: &PointSet, design: &PointSet) -> (PointSet, Vec<Recoding>) {
    let ring = fraction.ring();
    let recoding = |variable: usize| {
        let levels = design
            .iter()
            .map(|run| run[variable].as_rational())
            .unique()
            .sorted();
        let (lower, higher) = levels.collect_tuple()?;
        let (lower, higher) = (lower?.clone(), higher?.clone());
        let is_standard = higher.is_one() && (-&lower).is_one();
        (!is_standard).then_some(Recoding {
            variable,
            lower,
            higher,
        })
    };
    let is_ordered = ring.field().characteristic().is_zero();
    let recodings: Vec<Recoding> = (0..ring.variables())
        .filter(|_| is_ordered)
        .filter_map(recoding)
        .collect();
    let mut runs: Vec<Vec<Scalar>> = fraction.iter().map(<[Scalar]>::to_vec).collect();
    for recoding in &recodings {
        for run in &mut runs {
            let is_higher = run[recoding.variable].as_rational() == Some(&recoding.higher);
            run[recoding.variable] = Scalar::from(if is_higher { 1 } else { -1 });
        }
    }
    (
        PointSet::new(ring, runs.iter().map(Vec::as_slice)),
        recodings,
    )
}

/// A member of a class of effects.
#[derive(Clone)]
pub struct Alias {
    pub effect: Polynomial,
    /// Multiplied by this, the effect has the same values as the first of its class.
    pub factor: Scalar,
}

/// The classes of effects whose values on the fraction are nonzero multiples of each other.
pub fn alias_classes(
    fraction: &PointSet,
    effects: Vec<Polynomial>,
    monitor: &Monitor,
) -> Result<Vec<Vec<Alias>>> {
    let field = fraction.ring().field();
    let mut classes: Vec<Vec<Alias>> = Vec::new();
    // By the values scaled to begin with 1: the class, and what its first effect begins with.
    let mut known = FxHashMap::default();
    for effect in effects {
        let values = fraction.values(&effect, monitor)?;
        let start = values
            .iter()
            .find(|value| !value.is_zero())
            .unwrap_or(&Scalar::ONE);
        let normalised = field.scaled(&field.inv(start), &values);
        let (class, first_start) = known
            .entry(normalised)
            .or_insert((classes.len(), start.clone()));
        if *class == classes.len() {
            classes.push(Vec::new());
        }
        let factor = field.div(first_start, start);
        classes[*class].push(Alias { effect, factor });
    }
    Ok(classes)
}

/// Effects from different classes that are confounded all the same: the first that is a combination of earlier ones,
/// after those.
pub fn hidden_dependency(
    fraction: &PointSet,
    classes: &[Vec<Alias>],
    monitor: &Monitor,
) -> Result<Option<Vec<Polynomial>>> {
    let mut effects = Vec::new();
    let mut rows = Vec::new();
    // One class may be zero, and one more than there are runs must be dependent.
    for Alias { effect, .. } in classes
        .iter()
        .map(|class| &class[0])
        .take(fraction.len() + 2)
    {
        let values = fraction.values(effect, monitor)?;
        if !values.iter().all(Scalar::is_zero) {
            effects.push(effect.clone());
            rows.push(values);
        }
    }
    let matrix = Matrix::new(fraction.ring().field(), fraction.len(), rows);
    let relations = matrix.transposed().kernel(monitor)?;
    Ok(relations.first().map(|relation| {
        let involved = effects
            .into_iter()
            .zip(relation)
            .filter(|(_, weight)| !weight.is_zero());
        involved.map(|(effect, _)| effect).collect()
    }))
}
