//! Many fractions in one variable with a common denominator, from their values.
//!
//! A random combination of them has that denominator, and its numerator has every term that one of
//! theirs has. So Euclid's algorithm is run on the combination alone (Cauchy interpolation).

use super::lagrange::Lagrange;
use crate::engine::linalg::Linear;
use crate::engine::univariate::Dense;
use crate::engine::{Error, Result};
use fastrand::Rng;
use std::rc::Rc;

/// So many nodes in a row without a value mean that the whole line is unlucky.
const MOST_MISSES: usize = 4;

/// The values at a node; `None` if it is unlucky.
pub type Sampler<'a, E> = dyn FnMut(&E) -> Result<Option<Vec<E>>> + 'a;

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
    /// Those given, or else those of the first line.
    pub degrees: Option<Degrees>,
}

impl<'a, F: Linear> Lines<'a, F> {
    pub fn new(ring: &'a Dense<'a, F>, weights: &'a [F::Elem], degrees: Option<Degrees>) -> Self {
        Lines {
            ring,
            weights,
            rng: ring.monitor.rng(),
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
        let count = degrees.numerator + degrees.denominator + 1;
        self.sample(count, samples, sampler)?;
        let fits = |remainder: &[F::Elem], _: usize| remainder.len() <= degrees.numerator + 1;
        match self.euclid(samples, fits)? {
            Some(fraction) if fraction[1].len() == degrees.denominator + 1 => Ok(fraction),
            _ => Err(Error::UnluckyPrime),
        }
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
        let mut misses = 0;
        while samples.len() < count {
            if self.nodes.len() == samples.len() {
                let node = self.ring.field.random(&mut self.rng);
                match self.nodes.contains(&node) {
                    true => misses += 1,
                    false => self.nodes.push(node),
                }
            } else if let Some(values) = sampler(&self.nodes[samples.len()])? {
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
