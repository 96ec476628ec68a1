//! Searches among the models of a design and the fractions of a model.
//!
//! A fraction identifies a model if the model's monomials are independent as functions on it. Both searches add one
//! vector at a time and turn back as soon as one depends on the others.

use crate::engine::arith::integer::binomial;
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::linalg::Linear;
use crate::engine::points::PointSet;
use crate::engine::poly::{Monomials, Polynomial, monomial};
use crate::engine::{Error, Monitor, Result};
use itertools::Itertools;

/// A search with more cases than this is refused.
const MOST_CASES: f64 = 2e7;
/// Random descents for estimating the size of a search (Knuth's method).
const PROBES: usize = 40;

fn admit(cases: f64, what: &str) -> Result<()> {
    if cases <= MOST_CASES {
        Ok(())
    } else {
        Err(Error::TooLarge(format!(
            "the search has about {cases:.1e} {what}"
        )))
    }
}

/// Independent vectors, each zero at the pivots of those before it.
struct Span<'a> {
    field: &'a AnyField,
    rows: Vec<(usize, Vec<Scalar>)>,
}

impl Span<'_> {
    /// Adds the vector if it is independent, and tells whether it was.
    fn push(&mut self, mut vector: Vec<Scalar>) -> bool {
        for (pivot, row) in &self.rows {
            let factor = self.field.neg(&vector[*pivot]);
            self.field.add_multiple(&mut vector, &factor, row);
        }
        let Some(pivot) = vector.iter().position(|entry| !entry.is_zero()) else {
            return false;
        };
        self.rows.push((
            pivot,
            self.field.scaled(&self.field.inv(&vector[pivot]), &vector),
        ));
        true
    }
}

/// Grows sets of monomials that are closed under division, in ascending order.
struct ModelSearch<'a> {
    points: &'a PointSet,
    monitor: &'a Monitor,
    chosen: Vec<Vec<u32>>,
    span: Span<'a>,
}

impl<'a> ModelSearch<'a> {
    fn new(points: &'a PointSet, monitor: &'a Monitor) -> Self {
        ModelSearch {
            points,
            monitor,
            chosen: Vec::new(),
            span: Span {
                field: points.ring().field(),
                rows: Vec::new(),
            },
        }
    }

    /// The monomials that may come next: larger than the last, with all their divisors chosen.
    fn candidates(&self) -> Vec<Vec<u32>> {
        let n = self.points.ring().variables();
        let order = self.points.ring().order();
        let Some(last) = self.chosen.last() else {
            return vec![vec![0; n]];
        };
        let multiples = self.chosen.iter().flat_map(|m| {
            (m.iter().rposition(|&e| e > 0).unwrap_or(0)..n)
                .map(|v| monomial::with_exponent(m, v, m[v] + 1))
        });
        let closed = |m: &Vec<u32>| {
            monomial::powers(m)
                .all(|(v, e)| self.chosen.contains(&monomial::with_exponent(m, v, e - 1)))
        };
        multiples
            .filter(|m| order.compare(m, last).is_gt() && closed(m))
            .sorted_by(|a, b| order.compare(a, b))
            .collect()
    }

    fn push(&mut self, m: Vec<u32>) -> Result<bool> {
        let independent = self.span.push(
            self.points
                .values(&Polynomial::monomial(self.points.ring(), &m), self.monitor)?,
        );
        self.chosen.extend(independent.then_some(m));
        Ok(independent)
    }

    fn visit(&mut self, found: &mut impl FnMut(&[Vec<u32>])) -> Result<()> {
        if self.chosen.len() == self.points.len() {
            found(&self.chosen);
            return Ok(());
        }
        for m in self.candidates() {
            if self.push(m)? {
                self.visit(found)?;
                self.chosen.pop();
                self.span.rows.pop();
            }
        }
        Ok(())
    }

    /// About how many sets the search will visit.
    fn size(points: &PointSet, monitor: &Monitor) -> Result<f64> {
        let mut rng = fastrand::Rng::with_seed(0);
        let mut total = 0.0;
        for _ in 0..PROBES {
            let mut search = ModelSearch::new(points, monitor);
            let mut width = 1.0;
            while search.chosen.len() < points.len() {
                // Small monomials leave the most open, so the descent leans to them, and is weighted to make up.
                let candidates = search.candidates();
                let pick = (0..candidates.len()).find(|&i| i + 1 == candidates.len() || rng.bool());
                let Some(pick) = pick else { break };
                width *= 2f64.powi((pick + 1).min(candidates.len() - 1) as i32);
                total += width;
                if !search.push(candidates[pick].clone())? {
                    break;
                }
            }
        }
        Ok(total / PROBES as f64)
    }
}

/// Every set of as many monomials as points, closed under division, that the points identify.
pub fn models(points: &PointSet, monitor: &Monitor) -> Result<Vec<Monomials>> {
    admit(ModelSearch::size(points, monitor)?, "partial models")?;
    let mut models = Vec::new();
    ModelSearch::new(points, monitor)
        .visit(&mut |model| models.push(Monomials::collect(points.ring().variables(), model)))?;
    Ok(models)
}

fn subset_count(design: &PointSet, size: usize) -> f64 {
    if size > design.len() {
        0.0
    } else {
        binomial(&design.len().into(), size).to_f64().value()
    }
}

/// The fractions with as many points as the model has terms that identify it. No smaller one can.
pub fn minimal_fractions(
    design: &PointSet,
    model: &[Polynomial],
    monitor: &Monitor,
) -> Result<Vec<PointSet>> {
    admit(subset_count(design, model.len()), "fractions")?;
    let row = |point| {
        model
            .iter()
            .map(|f| f.evaluate(point, monitor))
            .collect::<Result<Vec<_>>>()
    };
    let rows = design.iter().map(row).collect::<Result<Vec<_>>>()?;
    let mut span = Span {
        field: design.ring().field(),
        rows: Vec::new(),
    };
    let mut chosen = Vec::new();
    let mut next = 0;
    let mut fractions = Vec::new();
    loop {
        monitor.check()?;
        if chosen.len() == model.len() {
            fractions.push(design.select(chosen.iter().copied()));
        } else if next + model.len() - chosen.len() <= rows.len() {
            chosen.extend(span.push(rows[next].clone()).then_some(next));
            next += 1;
            continue;
        }
        let Some(last) = chosen.pop() else {
            return Ok(fractions);
        };
        span.rows.pop();
        next = last + 1;
    }
}

/// Every fraction of the given size with the number of models that it identifies, most first.
pub fn ranked_fractions(
    design: &PointSet,
    size: usize,
    monitor: &Monitor,
) -> Result<Vec<(PointSet, usize)>> {
    if size > design.len() {
        return Ok(Vec::new());
    }
    admit(subset_count(design, size), "fractions")?;
    let sample = design.select(fastrand::Rng::with_seed(0).choose_multiple(0..design.len(), size));
    admit(
        subset_count(design, size) * ModelSearch::size(&sample, monitor)?,
        "partial models in all its fractions",
    )?;
    let mut ranked = monitor.map((0..design.len()).combinations(size).collect(), |subset| {
        let fraction = design.select(subset);
        let mut count = 0;
        ModelSearch::new(&fraction, monitor).visit(&mut |_| count += 1)?;
        Ok((fraction, count))
    })?;
    ranked.sort_by_key(|entry| std::cmp::Reverse(entry.1));
    Ok(ranked)
}

/// The classes of effects that have the same values on a fraction, once each is multiplied by the factor beside it.
pub fn alias_classes(
    fraction: &PointSet,
    effects: Vec<Polynomial>,
    monitor: &Monitor,
) -> Result<Vec<Vec<(Polynomial, Scalar)>>> {
    let field = fraction.ring().field();
    let mut numbers = rustc_hash::FxHashMap::default();
    let mut classes = Vec::new();
    for effect in effects {
        let values = fraction.values(&effect, monitor)?;
        let scale = values
            .iter()
            .find(|value| !value.is_zero())
            .map_or(Scalar::ONE, |first| field.inv(first));
        let number = *numbers
            .entry(field.scaled(&scale, &values))
            .or_insert(classes.len());
        classes.resize(classes.len().max(number + 1), Vec::new());
        classes[number].push((effect, scale));
    }
    Ok(classes)
}
