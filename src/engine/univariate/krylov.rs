//! Minimal and characteristic polynomials of a linear map, from the first dependence among a vector's images.

use super::Dense;
use crate::engine::Result;
use crate::engine::linalg::{Echelon, Linear, MAX_LANES};

/// A vector's images under the powers of a map, up to the first that depends on those before.
pub struct Orbit<E> {
    pub vectors: Vec<Vec<E>>,
    /// That dependence: the monic polynomial of least degree that annihilates the vector.
    pub polynomial: Vec<E>,
}

impl<F: Linear> Dense<'_, F> {
    pub fn orbit(
        &self,
        start: Vec<F::Elem>,
        map: impl Fn(&[F::Elem]) -> Vec<F::Elem>,
    ) -> Result<Orbit<F::Elem>> {
        self.orbit_modulo(
            &mut Echelon::with_history(self.field, start.len()),
            start,
            &map,
        )
    }

    /// The orbit modulo the span of `echelon`, which the map must keep, and which the orbit joins.
    fn orbit_modulo(
        &self,
        echelon: &mut Echelon<F>,
        start: Vec<F::Elem>,
        map: &impl Fn(&[F::Elem]) -> Vec<F::Elem>,
    ) -> Result<Orbit<F::Elem>> {
        let before = echelon.rank();
        let width = start.len();
        let mut vectors = vec![start];
        loop {
            let known = echelon.rank() - before;
            let batch = (known + 2)
                .min(2 * MAX_LANES)
                .min(width + 1 - echelon.rank());
            while vectors.len() < known + batch {
                self.monitor.check()?;
                vectors.push(map(&vectors[vectors.len() - 1]));
            }
            if echelon
                .insert(&vectors[known..], self.monitor)?
                .contains(&false)
            {
                break;
            }
        }
        let degree = echelon.rank() - before;
        let relation = echelon
            .express(&vectors[degree..=degree], self.monitor)?
            .remove(0);
        vectors.truncate(degree);
        Ok(Orbit {
            vectors,
            polynomial: relation[before..]
                .iter()
                .map(|c| self.field.neg(c))
                .chain(self.one())
                .collect(),
        })
    }

    /// Unit vectors whose orbits span the space, each with its polynomial modulo the orbits before it.
    fn chain(
        &self,
        size: usize,
        map: &impl Fn(&[F::Elem]) -> Vec<F::Elem>,
    ) -> Result<Vec<[Vec<F::Elem>; 2]>> {
        let mut echelon = Echelon::with_history(self.field, size);
        let mut chain = Vec::new();
        while let Some(&column) = echelon.free_columns().first() {
            let mut unit = self.field.zeros(size);
            unit[column as usize] = self.field.one();
            chain.push([
                unit.clone(),
                self.orbit_modulo(&mut echelon, unit, map)?.polynomial,
            ]);
        }
        Ok(chain)
    }

    pub fn characteristic_polynomial(
        &self,
        size: usize,
        map: impl Fn(&[F::Elem]) -> Vec<F::Elem>,
    ) -> Result<Vec<F::Elem>> {
        self.product(
            &self
                .chain(size, &map)?
                .into_iter()
                .map(|[_, polynomial]| polynomial)
                .collect::<Vec<_>>(),
        )
    }

    pub fn minimal_polynomial(
        &self,
        size: usize,
        map: impl Fn(&[F::Elem]) -> Vec<F::Elem>,
    ) -> Result<Vec<F::Elem>> {
        self.chain(size, &map)?
            .into_iter()
            .try_fold(self.one(), |lcm, [start, _]| {
                let own = self.orbit(start, &map)?.polynomial;
                self.mul(&self.div(&own, &self.gcd(&own, &lcm)?)?, &lcm)
            })
    }
}

impl<E> Orbit<E> {
    /// `f` of the map, applied to a nonzero start; `f` has a lower degree than the orbit's polynomial.
    pub fn apply<F: Linear<Elem = E>>(&self, field: &F, f: &[E]) -> Vec<E> {
        field.combination(
            self.vectors[0].len(),
            f.iter().zip(self.vectors.iter().map(Vec::as_slice)),
        )
    }
}
