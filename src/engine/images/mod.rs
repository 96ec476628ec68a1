//! Runs a job over any field, by the road that suits the field.
//!
//! Over a finite field a job runs as it is. Over any other its numbers would swell, so it runs on
//! *images* in finite fields, traced once and then replayed:
//!
//! | field | images | put together by |
//! |---|---|---|
//! | QQ | modulo primes | remaindering (`modular`) |
//! | a number field | at each root of its polynomial modulo a prime | a change of basis (`conjugates`) |
//! | one that seldom has those | in GF(pⁿ) | remaindering (`inert`) |
//! | fractions in parameters | at values of the parameters | interpolation (`parameters`) |
//! | the same with few constants | at values in a larger field | that, and a descent (`subfield`) |
//!
//! These nest: each turns the images below it into the next. The result is then held against the
//! job at fresh random places, without the trace.

mod any_job;
mod conjugates;
mod inert;
mod interpolation;
mod lagrange;
mod line;
mod parameters;
mod places;
mod samples;
mod subfield;

use super::arith::integer::BitTest;
use super::arith::{AnyField, FractionField, NumberField, Scalar, SuitablePrimes, Zp};
use super::modular::{self, Image, Images, Job, Pass, Primes, Rows};
use super::packed::AnyPacked;
use super::{Error, Monitor, Result};
use any_job::{AnyJob, AnyShape};
use conjugates::Conjugates;
use inert::Inert;
use parameters::Interpolated;
use places::Placed;
pub use places::{at_random_place, has_places, random_place};
use subfield::Subfield;

/// A wrong result agrees at a place in GF(q) with a chance of about its size over q. Places are
/// tried until their q multiply to so many bits.
const CONFIRMING_BITS: usize = 58;
/// One prime in g splits, where g is the order of the Galois group. With no split prime among so
/// many, searching for them would cost more than the slower arithmetic of GF(pⁿ).
const SPLIT_TRIALS: usize = 3000;
const INERT_TRIALS_PER_DEGREE: usize = 16;
/// In a prime field of this size most interpolations succeed, and far faster than in an extension.
const OFTEN_ENOUGH_VALUES: i64 = 1 << 14;
/// With enough values an attempt rarely fails, so this many failures mean that there are too few.
const ATTEMPTS: usize = 4;

/// The result of `job` over `field`.
pub fn run<J: Job>(field: &AnyField, job: &J, monitor: &Monitor) -> Result<(J::Shape, Rows)> {
    match through_images(field, job, monitor)? {
        Some(found) => Ok((found.shape.of::<J>(), Rows::Any(found.rows))),
        None => modular::run_directly(field, job, monitor),
    }
}

/// `None` if the field has no images that serve.
type Found = Option<Image<AnyShape, Scalar>>;

fn through_images(field: &AnyField, job: &dyn AnyJob, monitor: &Monitor) -> Result<Found> {
    match field {
        _ if monitor.is_proving() => Ok(None),
        AnyField::SmallPrime(_) | AnyField::LargePrime(_) | AnyField::Extension(_) => Ok(None),
        AnyField::Rationals => modular::confirmed(&job, monitor).map(Some),
        AnyField::Numbers(numbers) => over_numbers(field, numbers, job, monitor),
        AnyField::Fractions(fractions) => over_fractions(field, fractions, job, monitor),
    }
}

fn over_numbers(
    field: &AnyField,
    numbers: &NumberField,
    job: &dyn AnyJob,
    monitor: &Monitor,
) -> Result<Found> {
    match suitable_primes(numbers, monitor)? {
        SuitablePrimes::Split => confirmed(field, job, monitor, || candidate(field, &job, monitor)),
        SuitablePrimes::Inert => confirmed(field, job, monitor, || {
            let images = Inert {
                field: numbers,
                job,
            };
            Ok(elements(numbers, modular::unconfirmed(&images, monitor)?))
        }),
        SuitablePrimes::Rare => Ok(None),
    }
}

fn over_fractions(
    field: &AnyField,
    fractions: &FractionField,
    job: &dyn AnyJob,
    monitor: &Monitor,
) -> Result<Found> {
    let images = Interpolated::new(job, fractions);
    let constants = &fractions.base;
    if constants.is_finite() {
        if let AnyField::SmallPrime(prime) = constants
            && prime.p >= OFTEN_ENOUGH_VALUES
            && let Some(found) = over_finite(Subfield::plain(prime.clone()), &images, monitor)?
        {
            return Ok(Some(found));
        }
        return match AnyPacked::new(&subfield::with_enough_values(constants, monitor)?) {
            Some(AnyPacked::OneWord(packed)) => {
                over_finite(Subfield::new(constants, packed, monitor)?, &images, monitor)
            }
            Some(AnyPacked::ManyWords(packed)) => {
                over_finite(Subfield::new(constants, packed, monitor)?, &images, monitor)
            }
            None => Ok(None),
        };
    }
    if let Some(numbers) = field.numbers()
        && suitable_primes(numbers, monitor)? != SuitablePrimes::Split
    {
        return Ok(None);
    }
    confirmed(field, job, monitor, || {
        images.fractions(candidate(constants, &images, monitor)?, monitor)
    })
}

/// One interpolation gives the constants themselves.
fn over_finite<F: Placed>(
    constants: Subfield<F>,
    images: &Interpolated,
    monitor: &Monitor,
) -> Result<Found> {
    let values = &constants.large;
    retried(|| {
        let Image { shape, rows } = images.learn(values, &mut Default::default(), monitor)?;
        let row = |row: &Vec<F::Elem>| row.iter().map(|c| constants.constant(c)).collect();
        let rows = rows.iter().map(row).collect::<Result<_>>()?;
        let found = images.fractions(Image { shape, rows }, monitor)?;
        let parameters = images.field.parameters.len();
        let place = || Ok(values.with_random_parameters(parameters, monitor));
        confirm(images.job, &found, place, monitor).map(|()| found)
    })
}

/// The elements of QQ or of a number field that have these images, not yet confirmed.
fn candidate<I: Images>(
    constants: &AnyField,
    images: &I,
    monitor: &Monitor,
) -> Result<Image<I::Shape, Scalar>> {
    debug_assert!(!constants.is_finite());
    let Some(field) = constants.numbers() else {
        return modular::unconfirmed(images, monitor);
    };
    let coordinates = Conjugates {
        field,
        inner: images,
    };
    Ok(elements(
        field,
        modular::unconfirmed(&coordinates, monitor)?,
    ))
}

/// Elements from their coordinates, which stand side by side.
fn elements<S>(field: &NumberField, found: Image<S, Scalar>) -> Image<S, Scalar> {
    let element = |coordinates: &[Scalar]| {
        let numbers = coordinates.iter().map(|c| c.expect_rational().clone());
        Scalar::from_coordinates(numbers.collect())
    };
    let row = |row: &Vec<Scalar>| row.chunks(field.degree()).map(element).collect();
    Image {
        rows: found.rows.iter().map(row).collect(),
        shape: found.shape,
    }
}

fn suitable_primes(field: &NumberField, monitor: &Monitor) -> Result<SuitablePrimes> {
    if let Some(&known) = field.suitable_primes.get() {
        return Ok(known);
    }
    let mut primes = Primes::new(monitor);
    let mut occurs = |trials: usize, test: &dyn Fn(&Zp) -> Result<bool>| {
        for _ in 0..trials {
            monitor.check()?;
            if test(&primes.draw())? {
                return Ok(true);
            }
        }
        Result::Ok(false)
    };
    let inert_trials = INERT_TRIALS_PER_DEGREE * field.degree();
    let found = if occurs(SPLIT_TRIALS, &|prime| Ok(conjugates::splits(field, prime)))? {
        SuitablePrimes::Split
    } else if occurs(inert_trials, &|prime| {
        inert::is_inert(field, prime, monitor)
    })? {
        SuitablePrimes::Inert
    } else {
        SuitablePrimes::Rare
    };
    Ok(*field.suitable_primes.get_or_init(|| found))
}

/// The first result of `find` that agrees with the job at fresh places of `field`.
fn confirmed(
    field: &AnyField,
    job: &dyn AnyJob,
    monitor: &Monitor,
    find: impl Fn() -> Result<Image<AnyShape, Scalar>>,
) -> Result<Found> {
    retried(|| {
        let found = find()?;
        let mut primes = Primes::new(monitor);
        let place = || random_place(field, &mut primes, monitor);
        confirm(job, &found, place, monitor).map(|()| found)
    })
}

fn retried<T>(attempt: impl Fn() -> Result<T>) -> Result<Option<T>> {
    for _ in 0..ATTEMPTS {
        match attempt() {
            Err(Error::UnluckyPrime) => {}
            result => return result.map(Some),
        }
    }
    Ok(None)
}

/// Fails as unlucky unless the job's images at fresh places are those of `found`.
fn confirm<F: Placed>(
    job: &dyn AnyJob,
    found: &Image<AnyShape, Scalar>,
    mut fresh_place: impl FnMut() -> Result<F>,
    monitor: &Monitor,
) -> Result<()> {
    let mut bits = 0;
    while bits < CONFIRMING_BITS {
        let place = fresh_place()?;
        let image = place.run(job, Pass::Plain, monitor)?;
        let agree = |(values, images): (&Vec<Scalar>, &Vec<F::Elem>)| {
            let mut pairs = values.iter().zip(images);
            pairs.all(|(value, image)| place.import(value).as_ref() == Some(image))
        };
        if image.shape != found.shape || !found.rows.iter().zip(&image.rows).all(agree) {
            return Err(Error::UnluckyPrime);
        }
        bits += place.size().unwrap_or_default().bit_len() - 1;
    }
    Ok(())
}
