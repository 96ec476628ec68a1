//! Images of a number field whose polynomial seldom splits, at primes where it stays irreducible.
//!
//! There the image is GF(pⁿ), whose elements have the same coordinates. Of the primes, about one in
//! n serves if the Galois group has an n-cycle, as that of a polynomial taken at random has.

use super::any_job::{AnyJob, AnyShape, AnyTrace};
use super::places::Placed;
use crate::engine::arith::{AnyField, Extension, Field, NumberField, Zp};
use crate::engine::modular::{Image, Images, Pass, Primes, export, import};
use crate::engine::packed::AnyPacked;
use crate::engine::univariate::{Dense, finite};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

/// The coordinates of a job's values, those of each value side by side.
pub struct Inert<'a> {
    pub field: &'a NumberField,
    pub job: &'a dyn AnyJob,
}

pub fn is_inert(field: &NumberField, prime: &Zp, monitor: &Monitor) -> Result<bool> {
    match import(prime, &field.extension.modulus) {
        Ok(modulus) => finite::is_irreducible(&Dense::new(prime, monitor), &modulus),
        Err(_) => Ok(false),
    }
}

impl Images for Inert<'_> {
    type Shape = AnyShape;
    type Trace = AnyTrace;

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
        pass: Pass<AnyTrace>,
        monitor: &Monitor,
    ) -> Result<Image<AnyShape, i32>> {
        let residues = AnyField::Extension(Arc::new(Extension {
            base: AnyField::SmallPrime(prime.clone()),
            modulus: export(prime, &import(prime, &self.field.extension.modulus)?),
            ..self.field.extension.clone()
        }));
        let image = match AnyPacked::new(&residues).expect("the field is finite") {
            AnyPacked::OneWord(field) => field.run(self.job, pass, monitor)?.exported(&field),
            AnyPacked::ManyWords(field) => field.run(self.job, pass, monitor)?.exported(&field),
        };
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
