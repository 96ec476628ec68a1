//! The hierarchical models that a fraction identifies.

use super::admit;
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::linalg::{Echelon, Linear};
use crate::engine::points::PointSet;
use crate::engine::poly::{Monomials, monomial};
use crate::engine::{Monitor, Result};
use fastrand::Rng;
use std::rc::Rc;

/// Random descents for estimating the size of a search [Knuth 1975].
const PROBES: usize = 40;

/// A monomial and its values at the points.
struct Term {
    exponents: Vec<u32>,
    values: Vec<Scalar>,
}

/// Grows sets of monomials that are closed under division, in ascending order.
pub(super) struct ModelSearch<'a> {
    points: &'a PointSet,
    /// How many monomials make a model.
    size: usize,
    monitor: &'a Monitor,
    /// Ascending, and as many as the rank of `echelon`, which holds their values.
    chosen: Vec<Vec<u32>>,
    echelon: Echelon<AnyField>,
}

impl<'a> ModelSearch<'a> {
    pub fn new(points: &'a PointSet, size: usize, monitor: &'a Monitor) -> Self {
        ModelSearch {
            points,
            size,
            monitor,
            chosen: Vec::new(),
            echelon: Echelon::new(points.ring().field(), points.len()),
        }
    }

    fn constant(&self) -> Vec<Rc<Term>> {
        vec![Rc::new(Term {
            exponents: vec![0; self.points.ring().variables()],
            values: vec![Scalar::ONE; self.points.len()],
        })]
    }

    /// Adds the term if it is independent, and tells whether it was.
    fn push(&mut self, term: &Term) -> Result<bool> {
        let is_independent = self.echelon.insert(&[&term.values], self.monitor)?[0];
        if is_independent {
            self.chosen.push(term.exponents.clone());
        }
        debug_assert_eq!(self.chosen.len(), self.echelon.rank());
        Ok(is_independent)
    }

    /// What may come after `last`, ascending: the `larger` candidates beside it, and the multiples that it completes.
    fn candidates_after(&self, last: &Term, larger: &[Rc<Term>]) -> Vec<Rc<Term>> {
        if self.chosen.len() == self.size {
            return Vec::new();
        }
        let ring = self.points.ring();
        let mut candidates = larger.to_vec();
        for (variable, &exponent) in last.exponents.iter().enumerate() {
            let exponents = monomial::with_exponent(&last.exponents, variable, exponent + 1);
            let has_divisor = |(v, e)| {
                self.chosen
                    .contains(&monomial::with_exponent(&exponents, v, e - 1))
            };
            if monomial::powers(&exponents).all(has_divisor) {
                let mut values: Vec<Scalar> = self
                    .points
                    .iter()
                    .map(|point| point[variable].clone())
                    .collect();
                ring.field().multiply_each(&mut values, &last.values);
                candidates.push(Rc::new(Term { exponents, values }));
            }
        }
        candidates.sort_by(|a, b| ring.order().compare(&a.exponents, &b.exponents));
        candidates
    }

    fn extend(
        &mut self,
        candidates: &[Rc<Term>],
        found: &mut impl FnMut(&[Vec<u32>]),
    ) -> Result<()> {
        if self.chosen.len() == self.size {
            found(&self.chosen);
            return Ok(());
        }
        for (i, term) in candidates.iter().enumerate() {
            if self.push(term)? {
                self.extend(&self.candidates_after(term, &candidates[i + 1..]), found)?;
                self.chosen.pop();
                self.echelon.undo();
            }
        }
        Ok(())
    }

    pub fn count(mut self) -> Result<usize> {
        let mut count = 0;
        self.extend(&self.constant(), &mut |_| count += 1)?;
        Ok(count)
    }

    /// An unbiased estimate of how many sets the search visits, from one random descent.
    fn probe(mut self, rng: &mut Rng) -> Result<f64> {
        let mut candidates = self.constant();
        let mut width = 1.0;
        let mut total = 0.0;
        while let Some(last) = candidates.len().checked_sub(1) {
            // Small monomials leave the most open, so the descent leans to them, and is weighted to make up.
            let pick = (0..last).find(|_| rng.bool()).unwrap_or(last);
            width *= 2f64.powi((pick + 1).min(last) as i32);
            total += width;
            if !self.push(&candidates[pick])? {
                break;
            }
            candidates = self.candidates_after(&candidates[pick], &candidates[pick + 1..]);
        }
        Ok(total)
    }
}

/// About how many sets a search for the saturated models of these points visits.
pub(super) fn search_size(points: &PointSet, monitor: &Monitor) -> Result<f64> {
    let mut rng = Rng::with_seed(0);
    let mut total = 0.0;
    for _ in 0..PROBES {
        total += ModelSearch::new(points, points.len(), monitor).probe(&mut rng)?;
    }
    Ok(total / PROBES as f64)
}

/// Every set of as many monomials as points, closed under division, that the points identify.
pub fn models(points: &PointSet, monitor: &Monitor) -> Result<Vec<Monomials>> {
    admit(search_size(points, monitor)?, "partial models")?;
    let variables = points.ring().variables();
    let mut models = Vec::new();
    let mut search = ModelSearch::new(points, points.len(), monitor);
    search.extend(&search.constant(), &mut |model| {
        models.push(Monomials::collect(variables, model));
        monitor.report(|| format!("{} models found", models.len()));
    })?;
    Ok(models)
}
