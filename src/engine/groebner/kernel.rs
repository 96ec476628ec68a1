//! The ideal of all polynomials that annihilate a vector, by linear algebra alone.
//!
//! Monomials are taken in ascending order. One whose vector depends on the earlier ones leads a
//! basis element; the others form the normal set. With multiplication matrices this is FGLM
//! [Faugère Gianni Lazard Mora 1993], and with values at points it is [Möller Buchberger 1982]. To eliminate
//! whole panels at once, a batch of monomials is formed as if all were independent; the multiples
//! of one that was not are dependent too, and are discarded afterwards.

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

impl<F: Linear, Times: Fn(usize, &[F::Elem]) -> Vec<F::Elem>> Representation<F> for Times {
    fn times(&self, variable: usize, vector: &[F::Elem]) -> Vec<F::Elem> {
        self(variable, vector)
    }
}

pub struct Kernel<F: Linear> {
    field: F,
    order: Order,
    /// Ascending.
    pub normal_set: Monomials,
    /// The given subspace, and then the vectors of the normal set.
    echelon: Echelon<F>,
    /// Ascending, each with its vector.
    leads: Monomials,
    lead_vectors: Vec<Vec<F::Elem>>,
}

/// A standard monomial times a variable no larger than any of its own, so that each monomial is
/// formed once. The smallest monomial is the greatest candidate.
struct Candidate<'a> {
    order: &'a Order,
    /// What the order's first weighting gives, which decides most comparisons.
    weight: i128,
    m: Vec<u32>,
    /// `None` for the monomial 1.
    variable: Option<usize>,
}

impl<'a> Candidate<'a> {
    fn new(order: &'a Order, m: Vec<u32>, variable: Option<usize>) -> Self {
        let weight = order.first_weight(&m);
        Candidate {
            order,
            weight,
            m,
            variable,
        }
    }
}

impl Ord for Candidate<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_weight = other.weight.cmp(&self.weight);
        by_weight.then_with(|| self.order.break_tie(&other.m, &self.m))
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

/// The monomials that are taken for standard so far, and their next multiples.
struct Frontier<'a, E> {
    order: &'a Order,
    vectors: FxHashMap<Vec<u32>, Vec<E>>,
    /// Those that are variables, ascending.
    variables: Vec<usize>,
    candidates: BinaryHeap<Candidate<'a>>,
}

impl<E> Frontier<'_, E> {
    fn vector_below(&self, m: &[u32], variable: usize) -> Option<&Vec<E>> {
        self.vectors
            .get(&monomial::with_exponent(m, variable, m[variable] - 1))
    }

    fn has_all_divisors_of(&self, m: &[u32]) -> bool {
        monomial::powers(m).all(|(variable, _)| self.vector_below(m, variable).is_some())
    }

    fn admit(&mut self, candidate: &Candidate, vector: Vec<E>) {
        let m = &candidate.m;
        self.variables.extend(monomial::as_variable(m));
        let multipliers = match candidate.variable {
            None => (0..m.len()).collect(),
            Some(own) => {
                let position = self.variables.iter().position(|&variable| variable == own);
                self.variables[..position.map_or(0, |i| i + 1)].to_vec()
            }
        };
        for variable in multipliers {
            let multiple = monomial::with_exponent(m, variable, m[variable] + 1);
            self.candidates
                .push(Candidate::new(self.order, multiple, Some(variable)));
        }
        self.vectors.insert(m.clone(), vector);
    }

    fn retract(&mut self, m: &[u32]) -> Vec<E> {
        if let Some(own) = monomial::as_variable(m) {
            self.variables.retain(|&variable| variable != own);
        }
        self.vectors.remove(m).expect("it was admitted")
    }
}

impl<F: Linear> Kernel<F> {
    /// The polynomials that take `start` into the span of `subspace`, which the variables must map
    /// into itself.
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
        let mut kernel = Kernel {
            field: field.clone(),
            order: order.clone(),
            normal_set: Monomials::new(n),
            echelon: Echelon::with_history(field, width),
            leads: Monomials::new(n),
            lead_vectors: Vec::new(),
        };
        kernel.echelon.insert(subspace, monitor)?;
        let mut frontier = Frontier {
            order,
            vectors: FxHashMap::default(),
            variables: Vec::new(),
            candidates: BinaryHeap::from([Candidate::new(order, vec![0; n], None)]),
        };
        let largest_batch = 2 * MAX_LANES * monitor.threads_for(width.saturating_mul(width));
        let mut batch_size = F::LANE_STEP;
        while !frontier.candidates.is_empty() {
            let rank = kernel.echelon.rank();
            monitor.report(|| {
                format!(
                    "{} of at most {width} standard monomials",
                    kernel.normal_set.len()
                )
            });
            monitor.reserve(
                2.0 * (rank + batch_size) as f64 * (width * size_of::<F::Elem>()) as f64,
            )?;
            let mut batch = Vec::new();
            while batch.len() < batch_size.min((width - rank).max(1))
                && let Some(candidate) = frontier.candidates.pop()
            {
                monitor.check()?;
                if !frontier.has_all_divisors_of(&candidate.m) {
                    continue;
                }
                let product = |variable| {
                    Some(action.times(variable, frontier.vector_below(&candidate.m, variable)?))
                };
                let vector = candidate
                    .variable
                    .and_then(product)
                    .unwrap_or_else(|| start.clone());
                if rank == width {
                    kernel.push_lead(&candidate.m, vector);
                } else {
                    frontier.admit(&candidate, vector);
                    batch.push(candidate.m);
                }
            }
            let wasted = kernel.eliminate(&batch, &mut frontier, monitor)?;
            let wanted = if 4 * wasted > batch_size {
                batch_size / 2
            } else {
                batch_size * 2
            };
            batch_size = wanted.min(largest_batch).max(F::LANE_STEP);
        }
        Ok(kernel)
    }

    fn push_lead(&mut self, m: &[u32], vector: Vec<F::Elem>) {
        self.leads.push(m);
        self.lead_vectors.push(vector);
    }

    /// Sorts a batch into standard monomials and leads, and tells how many were neither.
    fn eliminate(
        &mut self,
        batch: &[Vec<u32>],
        frontier: &mut Frontier<F::Elem>,
        monitor: &Monitor,
    ) -> Result<usize> {
        let vectors: Vec<_> = batch.iter().map(|m| &frontier.vectors[m]).collect();
        let verdicts = self.echelon.insert(&vectors, monitor)?;
        let mut wasted = 0;
        for (m, is_independent) in batch.iter().zip(verdicts) {
            if is_independent {
                self.normal_set.push(m);
                continue;
            }
            let vector = frontier.retract(m);
            if frontier.has_all_divisors_of(m) {
                self.push_lead(m, vector);
            } else {
                wasted += 1;
            }
        }
        Ok(wasted)
    }

    /// The coordinates on the normal set of the polynomials that take the start to `vectors`,
    /// which must exist.
    fn preimages(&self, vectors: &[Vec<F::Elem>], monitor: &Monitor) -> Result<Vec<Vec<F::Elem>>> {
        let in_subspace = self.echelon.rank() - self.normal_set.len();
        let mut rows = self.echelon.express(vectors, monitor)?;
        for row in &mut rows {
            row.drain(..in_subspace);
        }
        Ok(rows)
    }

    /// The reduced basis.
    pub fn basis(&self, monitor: &Monitor) -> Result<Table<F::Elem>> {
        self.table(&[], self.leads.len(), monitor)
    }

    /// The polynomials in normal form that take the start to `vectors`, which must exist. There
    /// follow the basis elements whose leads lie below some standard monomial: that they are in
    /// the ideal proves the normal set.
    pub fn interpolate(
        &self,
        vectors: &[Vec<F::Elem>],
        monitor: &Monitor,
    ) -> Result<Table<F::Elem>> {
        let top = self.normal_set.iter().next_back();
        let is_below_top =
            |lead: &&[u32]| top.is_some_and(|top| self.order.compare(lead, top).is_lt());
        self.table(
            vectors,
            self.leads.iter().take_while(is_below_top).count(),
            monitor,
        )
    }

    /// The preimages of `vectors`, and then the first elements of the basis.
    fn table(
        &self,
        vectors: &[Vec<F::Elem>],
        elements: usize,
        monitor: &Monitor,
    ) -> Result<Table<F::Elem>> {
        let field = &self.field;
        let monomials = self.normal_set.iter().chain(self.leads.iter());
        let monomials = Monomials::collect(self.order.variables(), monomials);
        let preimages = self
            .preimages(vectors, monitor)?
            .into_iter()
            .map(|row| (row, None));
        let mut tails = self.preimages(&self.lead_vectors[..elements], monitor)?;
        for coefficient in tails.iter_mut().flatten() {
            *coefficient = field.neg(coefficient);
        }
        let leads = (self.normal_set.len() as u32..).map(|column| Some((column, field.one())));
        let rows = preimages.chain(tails.into_iter().zip(leads));
        let rows = rows.map(|(row, lead)| (0..).zip(row).chain(lead));
        Ok(Table::from_terms(field, &self.order, &monomials, rows))
    }
}
