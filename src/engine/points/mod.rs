//! Finite sets of points and their ideals.
//!
//! `vanishing` chooses the method, and proves the result over QQ. Many points in a lex order go to `lederer`. All others
//! are Buchberger–Möller: by `graded` while they are many and in nearly general position, and else by the annihilator of
//! their `evaluation`. The lex `staircase` needs no arithmetic at all.

mod evaluation;
mod graded;
mod lederer;
mod staircase;
pub mod textbook;
mod values;
mod vanishing;

pub use staircase::Staircase;
pub use vanishing::Method;

use super::arith::Scalar;
use super::poly::{Polynomials, Ring};
use crate::engine::abandon::checkpoint;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// Distinct points with coordinates in a ring's field, in the order given. Equality ignores that order.
#[derive(Clone, Debug)]
pub struct PointSet(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    ring: Ring,
    coordinates: Vec<Scalar>,
    index: OnceLock<FxHashSet<Vec<Scalar>>>,
    /// The reduced bases that were found last.
    bases: Mutex<Vec<Arc<Polynomials>>>,
}

impl PointSet {
    /// Each point has one coordinate for each variable. A repeated point is kept once.
    pub fn new<'a>(ring: &Ring, points: impl IntoIterator<Item = &'a [Scalar]>) -> Self {
        let points = points.into_iter();
        let mut seen =
            FxHashSet::with_capacity_and_hasher(points.size_hint().0, Default::default());
        let coordinates = points
            .inspect(|_| checkpoint())
            .filter(|point| seen.insert(*point))
            .flatten()
            .cloned()
            .collect();
        PointSet(Arc::new(Inner {
            ring: ring.clone(),
            coordinates,
            index: OnceLock::new(),
            bases: Mutex::default(),
        }))
    }

    pub fn ring(&self) -> &Ring {
        &self.0.ring
    }

    fn bases(&self) -> MutexGuard<'_, Vec<Arc<Polynomials>>> {
        self.0.bases.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The reduced bases that the set remembers.
    pub fn known_bases(&self) -> Vec<Arc<Polynomials>> {
        self.bases().clone()
    }

    pub fn len(&self) -> usize {
        self.iter().len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.coordinates.is_empty()
    }

    pub fn iter(&self) -> std::slice::ChunksExact<'_, Scalar> {
        self.0.coordinates.chunks_exact(self.ring().variables())
    }

    pub fn get(&self, i: usize) -> &[Scalar] {
        &self.0.coordinates[i * self.ring().variables()..][..self.ring().variables()]
    }

    pub fn contains(&self, point: &[Scalar]) -> bool {
        self.0
            .index
            .get_or_init(|| self.iter().map(<[Scalar]>::to_vec).collect())
            .contains(point)
    }

    pub fn filter(&self, mut keep: impl FnMut(&[Scalar]) -> bool) -> Self {
        Self::new(self.ring(), self.iter().filter(|point| keep(point)))
    }

    pub fn select(&self, positions: impl IntoIterator<Item = usize>) -> Self {
        Self::new(self.ring(), positions.into_iter().map(|i| self.get(i)))
    }

    /// The positions of the points, grouped by their coordinates in `variables`, in order of first appearance.
    pub fn grouped_by(&self, variables: &[usize]) -> Vec<Vec<usize>> {
        let mut numbers = FxHashMap::default();
        let mut groups = Vec::<Vec<usize>>::new();
        for (i, point) in self.iter().enumerate() {
            let number = *numbers
                .entry(variables.iter().map(|&v| &point[v]).collect::<Vec<_>>())
                .or_insert(groups.len());
            groups.resize(groups.len().max(number + 1), Vec::new());
            groups[number].push(i);
        }
        groups
    }
}

impl PartialEq for PointSet {
    fn eq(&self, other: &Self) -> bool {
        self.ring() == other.ring()
            && self.len() == other.len()
            && self.iter().all(|point| other.contains(point))
    }
}

#[cfg(test)]
mod tests;
