//! Many fractions in one variable with a common denominator, from their values.
//!
//! A random combination of them has that denominator, and its numerator has every term that one of
//! theirs has. So Euclid's algorithm is run on the combination alone (Cauchy interpolation).
//!
//! Once the degrees are known, each sample beyond those that a numerator needs gives one linear
//! condition on the denominator for every fraction. Many fractions so need about half as many.

use super::lagrange::Lagrange;
use crate::engine::linalg::{Echelon, Linear};
use crate::engine::univariate::Dense;
use crate::engine::{Error, Result};
use fastrand::Rng;
use std::rc::Rc;

/// So many nodes in a row without a value mean that the whole line is unlucky.
const MOST_MISSES: usize = 4;

/// So many more are drawn than a line of unknown degrees needs yet, for a sampler that works ahead.
const SPARE_NODES: usize = 7;

/// How many combinations put conditions on a denominator.
const WITNESSES: usize = 8;
/// The conditions are solved densely, which pays up to this degree.
const LARGEST_SHARED: usize = 400;

/// The values at the node with this position among those that the line is likely to need; `None` if it is unlucky.
pub type Sampler<'a, E> = dyn FnMut(&[E], usize) -> Result<Option<Vec<E>>> + 'a;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Degrees {
    pub numerator: usize,
    pub denominator: usize,
}

/// Samples along one line, and the combination's fraction there.
pub struct Line<E> {
    nodes: Vec<E>,
    samples: Vec<Vec<E>>,
    pub numerator: Vec<E>,
    pub denominator: Vec<E>,
}

/// Interpolates on parallel lines. They share their nodes, and so their Vandermonde matrices.
pub struct Lines<'a, F: Linear> {
    ring: &'a Dense<'a, F>,
    /// Of the combination.
    weights: &'a [F::Elem],
    rng: Rng,
    /// All different.
    nodes: Vec<F::Elem>,
    /// By their number of nodes, for the first nodes.
    inverses: Vec<(usize, Rc<Lagrange<F::Elem>>)>,
    /// The weights of more combinations; none once they have failed to fix a denominator.
    witnesses: Vec<Vec<F::Elem>>,
    /// Those given, or else those of the first line.
    pub degrees: Option<Degrees>,
}

impl<'a, F: Linear> Lines<'a, F> {
    pub fn new(ring: &'a Dense<'a, F>, weights: &'a [F::Elem], degrees: Option<Degrees>) -> Self {
        let mut rng = ring.monitor.rng();
        let may_share =
            degrees.is_none_or(|degrees| degrees.denominator > 1) && weights.len() >= 2 * WITNESSES;
        let witness = |_| {
            weights
                .iter()
                .map(|_| ring.field.random(&mut rng))
                .collect()
        };
        Lines {
            ring,
            weights,
            witnesses: (0..if may_share { WITNESSES } else { 0 })
                .map(witness)
                .collect(),
            rng,
            nodes: Vec::new(),
            inverses: Vec::new(),
            degrees,
        }
    }

    pub fn interpolate(&mut self, sampler: &mut Sampler<F::Elem>) -> Result<Line<F::Elem>> {
        let mut samples = Vec::new();
        let [numerator, denominator] = match self.degrees {
            Some(degrees) => self.with_degrees(degrees, &mut samples, sampler)?,
            None => self.discover(&mut samples, sampler)?,
        };
        self.degrees.get_or_insert(Degrees {
            numerator: numerator.len().max(1) - 1,
            denominator: denominator.len() - 1,
        });
        Ok(Line {
            nodes: self.nodes[..samples.len()].to_vec(),
            samples,
            numerator,
            denominator,
        })
    }

    fn with_degrees(
        &mut self,
        degrees: Degrees,
        samples: &mut Vec<Vec<F::Elem>>,
        sampler: &mut Sampler<F::Elem>,
    ) -> Result<[Vec<F::Elem>; 2]> {
        if !self.witnesses.is_empty() && (2..=LARGEST_SHARED).contains(&degrees.denominator) {
            let spare = degrees.denominator.div_ceil(WITNESSES);
            self.sample(degrees.numerator + 1 + spare, samples, sampler)?;
            match self.shared_denominator(degrees, samples)? {
                Some(denominator) => {
                    return Ok([
                        self.numerator_over(&denominator, degrees, samples)?,
                        denominator,
                    ]);
                }
                None => self.witnesses.clear(),
            }
        }
        let count = degrees.numerator + degrees.denominator + 1;
        self.sample(count, samples, sampler)?;
        let fits = |remainder: &[F::Elem], _: usize| remainder.len() <= degrees.numerator + 1;
        match self.euclid(samples, fits)? {
            Some(fraction) if fraction[1].len() == degrees.denominator + 1 => Ok(fraction),
            _ => Err(Error::UnluckyPrime),
        }
    }

    /// The monic D for which every witness f makes f·D a polynomial of the numerator's degree, if
    /// there is just one. That says Σ wᵢ·xᵢʲ·f(xᵢ)·D(xᵢ) = 0 for low j, where the wᵢ take values at
    /// the nodes xᵢ to the leading coefficient.
    fn shared_denominator(
        &mut self,
        degrees: Degrees,
        samples: &[Vec<F::Elem>],
    ) -> Result<Option<Vec<F::Elem>>> {
        let field = self.ring.field;
        let lagrange = self.inverse(samples.len())?;
        let nodes = &self.nodes[..samples.len()];
        let spare = samples.len() - 1 - degrees.numerator;
        let leading: Vec<F::Elem> = lagrange.leading_coefficients().cloned().collect();
        // For each coefficient of D, its factor in every condition.
        let mut factors = vec![Vec::new(); degrees.denominator + 1];
        for witness in &self.witnesses {
            let mut terms: Vec<F::Elem> = samples
                .iter()
                .map(|values| field.dot(values, witness))
                .collect();
            let mut moments = Vec::new();
            for _ in 0..spare + degrees.denominator {
                moments.push(field.dot(&terms, &leading));
                field.multiply_each(&mut terms, nodes);
            }
            for (own, window) in factors.iter_mut().zip(moments.windows(spare)) {
                own.extend_from_slice(window);
            }
        }
        let mut echelon = Echelon::with_history(field, spare * self.witnesses.len());
        let independent = echelon.insert(&factors, self.ring.monitor)?;
        if independent.iter().position(|&is_new| !is_new) != Some(degrees.denominator) {
            return Ok(None);
        }
        let lower = echelon.express(&factors[degrees.denominator..], self.ring.monitor)?;
        let negated = lower[0].iter().map(|c| field.neg(c));
        Ok(Some(negated.chain([field.one()]).collect()))
    }

    fn numerator_over(
        &mut self,
        denominator: &[F::Elem],
        degrees: Degrees,
        samples: &[Vec<F::Elem>],
    ) -> Result<Vec<F::Elem>> {
        let ring = self.ring;
        let count = degrees.numerator + 1;
        let value = |(values, node): (&Vec<F::Elem>, &F::Elem)| {
            ring.field.mul(
                &ring.field.dot(values, self.weights),
                &ring.evaluate(denominator, node),
            )
        };
        let values: Vec<F::Elem> = samples[..count]
            .iter()
            .zip(&self.nodes)
            .map(value)
            .collect();
        Ok(ring.trimmed(self.inverse(count)?.through(ring.field, &values)))
    }

    /// Takes more samples until a fraction fits them with one to spare.
    fn discover(
        &mut self,
        samples: &mut Vec<Vec<F::Elem>>,
        sampler: &mut Sampler<F::Elem>,
    ) -> Result<[Vec<F::Elem>; 2]> {
        let mut count = 2;
        loop {
            self.sample(count, samples, sampler)?;
            let fits =
                |remainder: &[F::Elem], below: usize| remainder.len().max(1) + below <= count;
            if let Some(fraction) = self.euclid(samples, fits)? {
                return Ok(fraction);
            }
            self.inverses.clear();
            count += count.div_ceil(4);
        }
    }

    /// Extends `samples` to the first `count` nodes. An unlucky node is replaced for good.
    fn sample(
        &mut self,
        count: usize,
        samples: &mut Vec<Vec<F::Elem>>,
        sampler: &mut Sampler<F::Elem>,
    ) -> Result<()> {
        let foreseen = count
            + if self.degrees.is_none() {
                SPARE_NODES
            } else {
                0
            };
        let mut misses = 0;
        while samples.len() < count {
            while self.nodes.len() < foreseen {
                self.draw_node()?;
            }
            if let Some(values) = sampler(&self.nodes[..foreseen], samples.len())? {
                samples.push(values);
                misses = 0;
            } else {
                self.nodes.remove(samples.len());
                self.inverses.clear();
                misses += 1;
            }
            if misses == MOST_MISSES {
                return Err(Error::UnluckyPrime);
            }
        }
        Ok(())
    }

    fn draw_node(&mut self) -> Result<()> {
        let mut draws = (0..MOST_MISSES).map(|_| self.ring.field.random(&mut self.rng));
        let node = draws.find(|node| !self.nodes.contains(node));
        self.nodes.push(node.ok_or(Error::UnluckyPrime)?);
        Ok(())
    }

    fn inverse(&mut self, count: usize) -> Result<Rc<Lagrange<F::Elem>>> {
        if let Some((_, known)) = self.inverses.iter().find(|(own, _)| *own == count) {
            return Ok(known.clone());
        }
        let inverse = Rc::new(Lagrange::new(self.ring, &self.nodes[..count])?);
        self.inverses.push((count, inverse.clone()));
        Ok(inverse)
    }

    /// The first numerator and denominator with the combination's values that `fits`, which is
    /// given the numerator and the denominator's length.
    fn euclid(
        &mut self,
        samples: &[Vec<F::Elem>],
        fits: impl Fn(&[F::Elem], usize) -> bool,
    ) -> Result<Option<[Vec<F::Elem>; 2]>> {
        let ring = self.ring;
        let combined = |values: &Vec<F::Elem>| ring.field.dot(values, self.weights);
        let values: Vec<F::Elem> = samples.iter().map(combined).collect();
        let lagrange = self.inverse(samples.len())?;
        let mut earlier = [lagrange.product.clone(), Vec::new()];
        let mut current = [
            ring.trimmed(lagrange.through(ring.field, &values)),
            ring.one(),
        ];
        while !fits(&current[0], current[1].len()) {
            if current[0].is_empty() {
                return Ok(None);
            }
            let (quotient, remainder) = ring.div_rem(&earlier[0], &current[0])?;
            let cofactor = ring.sub(&earlier[1], &ring.mul(&quotient, &current[1])?);
            earlier = std::mem::replace(&mut current, [remainder, cofactor]);
        }
        Ok(Some(current))
    }

    /// For each power of the variable, its coefficient in every numerator over the denominator of
    /// `line`, which is the latest.
    pub fn numerators(&mut self, line: Line<F::Elem>) -> Result<Vec<Vec<F::Elem>>> {
        let ring = self.ring;
        let count = self.degrees.unwrap_or_default().numerator + 1;
        let mut values = line.samples;
        values.truncate(count);
        if line.denominator != ring.one() {
            for (values, node) in values.iter_mut().zip(&line.nodes) {
                *values = ring
                    .field
                    .scaled(&ring.evaluate(&line.denominator, node), values);
            }
        }
        if count == 1 {
            return Ok(values);
        }
        let lagrange = self.inverse(count)?;
        let coefficient = |power| lagrange.coefficient(ring.field, power, &values);
        Ok((0..count).map(coefficient).collect())
    }
}
