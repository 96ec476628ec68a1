//! Images of a number field whose polynomial seldom splits, at primes where it stays irreducible.
//!
//! There the image is GF(pⁿ), whose elements have the same coordinates. Of the primes, about one in
//! n serves if the Galois group has an n-cycle, as that of a polynomial taken at random has.

use crate::engine::arith::{AnyField, Extension, Field, NumberField, Zp};
use crate::engine::modular::{Image, Images, Job, Pass, Primes, export, import, with_field};
use crate::engine::univariate::{Dense, finite};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

/// The coordinates of a job's values, those of each value side by side.
pub struct Inert<'a, J> {
    pub field: &'a NumberField,
    pub job: &'a J,
}

pub fn is_inert(field: &NumberField, prime: &Zp, monitor: &Monitor) -> Result<bool> {
    match import(prime, &field.extension.modulus) {
        Ok(modulus) => finite::is_irreducible(&Dense::new(prime, monitor), &modulus),
        Err(_) => Ok(false),
    }
}

impl<J: Job> Images for Inert<'_, J> {
    type Shape = J::Shape;
    type Trace = J::Trace;

    fn draw(&self, primes: &mut Primes, monitor: &Monitor) -> Result<Zp> {
        loop {
            let prime = primes.draw();
            if is_inert(self.field, &prime, monitor)? {
                return Ok(prime);
            }
        }
    }

    fn take(
        &self,
        prime: &Zp,
        pass: Pass<J::Trace>,
        monitor: &Monitor,
    ) -> Result<Image<J::Shape, i32>> {
        let residues = AnyField::Extension(Arc::new(Extension {
            base: AnyField::SmallPrime(prime.clone()),
            modulus: export(prime, &import(prime, &self.field.extension.modulus)?),
            ..self.field.extension.clone()
        }));
        let image = with_field!(&residues, |field| self
            .job
            .run(field, pass, monitor)?
            .exported(field));
        let degree = self.field.degree();
        let mut rows = Vec::new();
        for values in image.rows {
            let mut row = prime.zeros(values.len() * degree);
            for (places, value) in row.chunks_mut(degree).zip(&values) {
                for (place, coordinate) in places.iter_mut().zip(value.coordinates()) {
                    *place = prime
                        .import(&coordinate.clone().into())
                        .ok_or(Error::UnluckyPrime)?;
                }
            }
            rows.push(row);
        }
        Ok(Image {
            shape: image.shape,
            rows,
        })
    }
}
