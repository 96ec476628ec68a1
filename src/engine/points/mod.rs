//! Finite sets of points and their ideals.
//!
//! `vanishing` chooses the method, and proves the result over QQ. Many points in a lex order go to `lederer`. All others
//! are Buchberger–Möller: by `graded` while they are many and in nearly general position, and else by the annihilator of
//! their `evaluation`. The lex `staircase` needs no arithmetic at all. Points of `projective` space have
//! a method of their own.

mod evaluation;
mod graded;
mod lederer;
mod projective;
mod staircase;
pub mod textbook;
mod values;
mod vanishing;

pub use staircase::Staircase;
pub use vanishing::Method;

use super::arith::Scalar;
use super::poly::{Polynomials, Ring};
use super::{Error, Result};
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
    /// If so, each point stands for its multiples, and its first nonzero coordinate is 1.
    is_projective: bool,
    vanishing_forms: OnceLock<Arc<Polynomials>>,
}

impl PointSet {
    /// Each point has one coordinate for each variable. A repeated point is kept once.
    pub fn new<'a>(ring: &Ring, points: impl IntoIterator<Item = &'a [Scalar]>) -> Self {
        Self::collect(ring, false, points)
    }

    /// Points of projective space, where multiples of one another count once.
    pub fn projective<'a>(
        ring: &Ring,
        points: impl IntoIterator<Item = &'a [Scalar]>,
    ) -> Result<Self> {
        let normalised = |point| projective::normalised(ring.field(), point);
        let points: Option<Vec<Vec<Scalar>>> = points.into_iter().map(normalised).collect();
        let points = points.ok_or_else(|| {
            Error::invalid("a projective point needs a coordinate that is not zero")
        })?;
        Ok(Self::collect(ring, true, points.iter().map(Vec::as_slice)))
    }

    fn collect<'a>(
        ring: &Ring,
        is_projective: bool,
        points: impl IntoIterator<Item = &'a [Scalar]>,
    ) -> Self {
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
            is_projective,
            vanishing_forms: OnceLock::new(),
        }))
    }

    pub fn ring(&self) -> &Ring {
        &self.0.ring
    }

    pub fn is_projective(&self) -> bool {
        self.0.is_projective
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
        let index = self
            .0
            .index
            .get_or_init(|| self.iter().map(<[Scalar]>::to_vec).collect());
        if self.is_projective() {
            projective::normalised(self.ring().field(), point)
                .is_some_and(|point| index.contains(&point))
        } else {
            index.contains(point)
        }
    }

    pub fn filter(&self, mut keep: impl FnMut(&[Scalar]) -> bool) -> Self {
        Self::collect(
            self.ring(),
            self.is_projective(),
            self.iter().filter(|point| keep(point)),
        )
    }

    pub fn select(&self, positions: impl IntoIterator<Item = usize>) -> Self {
        Self::collect(
            self.ring(),
            self.is_projective(),
            positions.into_iter().map(|i| self.get(i)),
        )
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
            && self.is_projective() == other.is_projective()
            && self.len() == other.len()
            && self.iter().all(|point| other.contains(point))
    }
}

#[cfg(test)]
mod tests;
