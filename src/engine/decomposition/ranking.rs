//! The order in which components are listed. It depends on nothing but the components.

use crate::engine::arith::Int;
use crate::engine::ideal::Ideal;
use crate::engine::poly::Polynomial;
use crate::engine::{Monitor, Result};
use std::cmp::{Ordering, Reverse};

/// An ideal with what decides its place in a list of components.
pub struct Ranked {
    ideal: Ideal,
    dimension: Reverse<usize>,
    degree: Int,
    /// That of the radical.
    reduced_degree: Int,
    elements: Vec<Polynomial>,
}

impl Ranked {
    pub fn new(ideal: Ideal, prime: &Ideal, monitor: &Monitor) -> Result<Self> {
        Ok(Ranked {
            dimension: Reverse(prime.free_variables(monitor)?.unwrap_or_default().len()),
            degree: ideal.degree(monitor)?,
            reduced_degree: prime.degree(monitor)?,
            elements: ideal.generators(monitor)?.to_vec(),
            ideal,
        })
    }

    fn compare(&self, other: &Self) -> Ordering {
        let by_element = self
            .elements
            .iter()
            .zip(&other.elements)
            .map(|(f, g)| f.compare(g));
        (self.dimension.cmp(&other.dimension))
            .then_with(|| self.degree.cmp(&other.degree))
            .then_with(|| self.reduced_degree.cmp(&other.reduced_degree))
            .then_with(|| {
                by_element
                    .into_iter()
                    .find(|decision| decision.is_ne())
                    .unwrap_or(Ordering::Equal)
            })
            .then(self.elements.len().cmp(&other.elements.len()))
    }
}

pub fn sorted(mut ranked: Vec<Ranked>) -> Vec<Ideal> {
    ranked.sort_by(Ranked::compare);
    ranked.into_iter().map(|entry| entry.ideal).collect()
}
