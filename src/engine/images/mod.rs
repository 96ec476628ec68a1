//! Runs a job over any field, by the road that suits the field.
//!
//! Over a finite field a job runs as it is. Over any other its numbers would swell, so it runs on
//! *images* in finite fields, traced once and then replayed:
//!
//! | field | images | put together by |
//! |---|---|---|
//! | QQ | modulo primes | remaindering (`modular`) |
//! | a number field | at each root of its polynomial modulo a prime | a change of basis (`conjugates`) |
//! | fractions in parameters | at values of the parameters | interpolation (`parameters`) |
//!
//! These nest: each turns the images below it into the next. The result is then held against the
//! job at fresh random places, without the trace.

mod conjugates;
mod interpolation;
mod lagrange;
mod line;
mod parameters;
mod places;

use super::arith::{AnyField, Field, Scalar, Zp};
use super::modular::{self, Image, Images, Job, MOST_RESTARTS, Pass, Residues, Rows};
use super::{Error, Monitor, Result};
use parameters::Interpolated;
pub use places::{has_places, random_place};

/// Each fresh place lets a wrong result pass with a chance of about its size over 2^29.
const CONFIRMING_BITS: u32 = 58;
/// A smaller prime field has too few values to interpolate at.
const ENOUGH_VALUES: i64 = 1 << 14;

/// The result of `job` over `field`.
pub fn run<J: Job>(field: &AnyField, job: &J, monitor: &Monitor) -> Result<(J::Shape, Rows)> {
    if monitor.is_proving() {
        return modular::run_directly(field, job, monitor);
    }
    match field {
        AnyField::SmallPrime(_) | AnyField::LargePrime(_) | AnyField::Extension(_) => {
            modular::run_directly(field, job, monitor)
        }
        AnyField::Rationals => modular::over_rationals(job, monitor),
        AnyField::Numbers(_) | AnyField::Fractions(_) if !has_images(field, monitor)? => {
            modular::run_directly(field, job, monitor)
        }
        AnyField::Numbers(_) => confirmed(field, job, monitor, || {
            candidate(field, &Residues(job), monitor)
        }),
        AnyField::Fractions(fractions) => confirmed(field, job, monitor, || {
            let images = Interpolated::new(job, fractions);
            images.fractions(candidate(&fractions.base, &images, monitor)?, monitor)
        }),
    }
}

fn has_images(field: &AnyField, monitor: &Monitor) -> Result<bool> {
    Ok(match field.constants() {
        AnyField::Rationals => true,
        AnyField::Numbers(numbers) => conjugates::splits_often(numbers, monitor)?,
        AnyField::SmallPrime(prime) => prime.p >= ENOUGH_VALUES,
        AnyField::LargePrime(_) | AnyField::Extension(_) | AnyField::Fractions(_) => false,
    })
}

/// The constants that have these images, not yet confirmed.
pub fn candidate<I: Images>(
    constants: &AnyField,
    images: &I,
    monitor: &Monitor,
) -> Result<Image<I::Shape, Scalar>> {
    match constants {
        AnyField::Numbers(numbers) => conjugates::candidate(numbers, images, monitor),
        AnyField::SmallPrime(prime) => {
            let image = images.take(prime, Pass::Learn(&mut I::Trace::default()), monitor)?;
            let rows = image.rows.iter().map(|row| modular::export(prime, row));
            Ok(Image {
                rows: rows.collect(),
                shape: image.shape,
            })
        }
        _ => modular::unconfirmed(images, monitor),
    }
}

/// The first result of `find` that agrees with the job at fresh places.
fn confirmed<J: Job>(
    field: &AnyField,
    job: &J,
    monitor: &Monitor,
    find: impl Fn() -> Result<Image<J::Shape, Scalar>>,
) -> Result<(J::Shape, Rows)> {
    for _ in 0..MOST_RESTARTS {
        let result = find().and_then(|found| confirm(field, job, &found, monitor).map(|()| found));
        match result {
            Err(Error::UnluckyPrime) => {}
            result => return result.map(|found| (found.shape, Rows::Any(found.rows))),
        }
    }
    // So many failures mean that a finite field of constants is too small for this job.
    match field.constants().is_finite() {
        true => modular::run_directly(field, job, monitor),
        false => Err(Error::UnluckyPrime),
    }
}

/// Fails as unlucky unless the job's images at fresh places are those of `found`.
fn confirm<J: Job>(
    field: &AnyField,
    job: &J,
    found: &Image<J::Shape, Scalar>,
    monitor: &Monitor,
) -> Result<()> {
    let mut primes = modular::Primes::new(monitor);
    let mut bits = 0;
    while bits < CONFIRMING_BITS {
        let place: Zp = random_place(field, &mut primes, monitor)?;
        let image = job.run(&place, Pass::Plain, monitor)?;
        let agree = |(values, images): (&Vec<Scalar>, &Vec<i32>)| {
            let mut pairs = values.iter().zip(images);
            pairs.all(|(value, &image)| place.import(value) == Some(image))
        };
        if image.shape != found.shape || !found.rows.iter().zip(&image.rows).all(agree) {
            return Err(Error::UnluckyPrime);
        }
        bits += place.p.ilog2();
    }
    Ok(())
}
