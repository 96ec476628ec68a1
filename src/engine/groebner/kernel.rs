//! The ideal of all polynomials that annihilate a vector, by linear algebra alone.
//!
//! Monomials are taken in ascending order. One whose vector depends on the earlier ones leads a basis element; the
//! others form the normal set. With multiplication matrices this is FGLM, and with values at points it is
//! Buchberger–Möller. To eliminate whole panels at once, a batch of monomials is formed as if all were independent;
//! the multiples of one that was not are dependent too, and are discarded afterwards.

use crate::engine::linalg::{Echelon, Linear, MAX_LANES};
use crate::engine::poly::{Monomials, Order, Table, monomial};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// A way for the variables to act on vectors, linearly and commuting with each other.
pub trait Representation<F: Linear> {
    fn times(&self, variable: usize, vector: &[F::Elem]) -> Vec<F::Elem>;
}

pub struct Kernel<F: Linear> {
    field: F,
    order: Order,
    /// Ascending.
    pub normal_set: Monomials,
    /// The vectors of the normal set.
    echelon: Echelon<F>,
    leads: Monomials,
    lead_vectors: Vec<Vec<F::Elem>>,
}

/// A standard monomial times a variable no larger than any of its own, so that each monomial is formed once.
struct Candidate<'a> {
    order: &'a Order,
    /// What the order's first weighting gives, which decides most comparisons.
    weight: i128,
    m: Vec<u32>,
    variable: Option<usize>,
}

impl<'a> Candidate<'a> {
    fn new(order: &'a Order, m: Vec<u32>, variable: Option<usize>) -> Self {
        Candidate {
            order,
            weight: order.first_weight(&m),
            m,
            variable,
        }
    }
}

impl Ord for Candidate<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .weight
            .cmp(&self.weight)
            .then_with(|| self.order.break_tie(&other.m, &self.m))
    }
}

impl PartialOrd for Candidate<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.m == other.m
    }
}

impl Eq for Candidate<'_> {}

impl<F: Linear> Kernel<F> {
    /// The polynomials that take `start` into the span of `subspace`, which the variables must map into itself.
    pub fn new(
        field: &F,
        order: &Order,
        action: &impl Representation<F>,
        start: Vec<F::Elem>,
        subspace: &[Vec<F::Elem>],
        monitor: &Monitor,
    ) -> Result<Self> {
        let n = order.variables();
        let width = start.len();
        let mut echelon = Echelon::with_history(field, width);
        echelon.insert(subspace, monitor)?;
        let normal_set = Monomials::new(n);
        let leads = Monomials::new(n);
        let mut kernel = Kernel {
            field: field.clone(),
            order: order.clone(),
            normal_set,
            echelon,
            leads,
            lead_vectors: Vec::new(),
        };
        let mut standard: FxHashMap<Vec<u32>, Vec<F::Elem>> = FxHashMap::default();
        let mut candidates = BinaryHeap::from([Candidate::new(order, vec![0; n], None)]);
        let divisor =
            |m: &[u32], variable: usize| monomial::with_exponent(m, variable, m[variable] - 1);
        // The variables taken for standard so far, which ascend.
        let mut variables = Vec::new();
        let mut batch_size = F::LANE_STEP;
        while !candidates.is_empty() {
            monitor.report(|| {
                format!(
                    "{} of at most {width} standard monomials",
                    kernel.normal_set.len()
                )
            });
            monitor.reserve(
                2.0 * (kernel.echelon.rank() + batch_size) as f64
                    * (width * size_of::<F::Elem>()) as f64,
            )?;
            let mut batch = Vec::new();
            let room = width - kernel.echelon.rank();
            while batch.len() < batch_size.min(room.max(1))
                && let Some(Candidate { m, variable, .. }) = candidates.pop()
            {
                monitor.check()?;
                if !monomial::powers(&m).all(|(v, _)| standard.contains_key(&divisor(&m, v))) {
                    continue;
                }
                let vector = variable.map_or_else(
                    || start.clone(),
                    |v| action.times(v, &standard[&divisor(&m, v)]),
                );
                if room == 0 {
                    kernel.leads.push(&m);
                    kernel.lead_vectors.push(vector);
                    continue;
                }
                variables.extend(variable.filter(|_| monomial::degree(&m) == 1));
                let smaller = match variable {
                    None => (0..n).collect(),
                    Some(own) => variables[..variables
                        .iter()
                        .position(|&v| v == own)
                        .map_or(0, |i| i + 1)]
                        .to_vec(),
                };
                let multiple = |v: usize| {
                    Candidate::new(order, monomial::with_exponent(&m, v, m[v] + 1), Some(v))
                };
                candidates.extend(smaller.into_iter().map(multiple));
                standard.insert(m.clone(), vector);
                batch.push(m);
            }
            let independent = kernel.echelon.insert(
                &batch.iter().map(|m| &standard[m]).collect::<Vec<_>>(),
                monitor,
            )?;
            let mut wasted = 0;
            for (m, independent) in batch.iter().zip(independent) {
                if independent {
                    kernel.normal_set.push(m);
                    continue;
                }
                let vector = standard.remove(m);
                variables.retain(|&v| m[v] == 0 || monomial::degree(m) > 1);
                if monomial::powers(m).all(|(v, _)| standard.contains_key(&divisor(m, v))) {
                    kernel.leads.push(m);
                    kernel.lead_vectors.extend(vector);
                } else {
                    wasted += 1;
                }
            }
            let most = 2 * MAX_LANES * monitor.threads_for(width * width);
            batch_size = if 4 * wasted > batch_size {
                batch_size / 2
            } else {
                batch_size * 2
            }
            .clamp(F::LANE_STEP, most);
        }
        Ok(kernel)
    }

    /// The coordinates on the normal set of the polynomials that take the start to `vectors`, which must exist.
    fn preimages(&self, vectors: &[Vec<F::Elem>], monitor: &Monitor) -> Result<Vec<Vec<F::Elem>>> {
        let mut rows = self.echelon.express(vectors, monitor)?;
        rows.iter_mut()
            .for_each(|row| drop(row.drain(..self.echelon.rank() - self.normal_set.len())));
        Ok(rows)
    }

    /// The polynomials in normal form that take the start to `vectors`, which must exist.
    pub fn interpolate(
        &self,
        vectors: &[Vec<F::Elem>],
        monitor: &Monitor,
    ) -> Result<Table<F::Elem>> {
        let rows = self
            .preimages(vectors, monitor)?
            .into_iter()
            .map(|row| (0..).zip(row));
        Ok(Table::from_terms(
            &self.field,
            &self.order,
            &self.normal_set,
            rows,
        ))
    }

    /// The reduced basis.
    pub fn basis(&self, monitor: &Monitor) -> Result<Table<F::Elem>> {
        let field = &self.field;
        let standard = self.normal_set.len() as u32;
        let monomials = Monomials::collect(
            self.order.variables(),
            self.normal_set.iter().chain(self.leads.iter()),
        );
        let element = |(tail, lead): (Vec<F::Elem>, u32)| {
            (0..)
                .zip(tail)
                .map(|(i, c)| (i, field.neg(&c)))
                .chain([(lead, field.one())])
        };
        let rows = self
            .preimages(&self.lead_vectors, monitor)?
            .into_iter()
            .zip(standard..)
            .map(element);
        Ok(Table::from_terms(field, &self.order, &monomials, rows))
    }
}
