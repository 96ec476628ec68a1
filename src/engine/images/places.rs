//! Maps from a field into a finite one, and random choices of them.

use super::any_job::{AnyJob, AnyShape, AnyTrace, Taken};
use super::conjugates;
use crate::engine::arith::{AnyField, Field, Place, Scalar, Zp};
use crate::engine::linalg::{Linear, Octet};
use crate::engine::modular::{Image, MOST_RESTARTS, Pass, Primes, Together};
use crate::engine::packed::{Limbs, Packed, Words};
use crate::engine::{Error, Monitor, Result};

/// An image for each of some points.
type Batch<E> = Vec<Image<AnyShape, E>>;

/// A finite field that can take the images of fractions.
pub trait Placed: Linear {
    fn run(&self, job: &dyn AnyJob, pass: Pass<AnyTrace>, monitor: &Monitor) -> Taken<Self::Elem>;

    /// The same field, in which the parameters have these values.
    fn with_parameters(&self, values: &[Self::Elem]) -> Self;

    /// Replays at up to eight points at once. `None` if that would be no quicker, or if one is unlucky.
    fn replay_at_once(
        &self,
        _: &dyn AnyJob,
        _: &AnyTrace,
        _points: &[Vec<Self::Elem>],
        _: &Monitor,
    ) -> Result<Option<Batch<Self::Elem>>> {
        Ok(None)
    }

    fn with_random_parameters(&self, count: usize, monitor: &Monitor) -> Self {
        self.with_parameters(&self.random_point(count, monitor))
    }

    fn random_point(&self, count: usize, monitor: &Monitor) -> Vec<Self::Elem> {
        let mut rng = monitor.rng();
        (0..count).map(|_| self.random(&mut rng)).collect()
    }
}

impl Placed for Zp {
    fn run(&self, job: &dyn AnyJob, pass: Pass<AnyTrace>, monitor: &Monitor) -> Taken<i32> {
        job.in_small_prime(self, pass, monitor)
    }

    fn with_parameters(&self, values: &[i32]) -> Self {
        self.at(Place {
            generator: self.place.as_ref().and_then(|place| place.generator),
            parameters: values.to_vec(),
        })
    }

    fn replay_at_once(
        &self,
        job: &dyn AnyJob,
        trace: &AnyTrace,
        points: &[Vec<i32>],
        monitor: &Monitor,
    ) -> Result<Option<Batch<i32>>> {
        let pays =
            |together: &Together<_>| together.cost * (Octet::PRIMES as f64) < points.len() as f64;
        let Some(together) = job
            .in_octet(trace)
            .filter(|together| self.p > 2 && pays(together))
        else {
            return Ok(None);
        };
        let places = std::array::from_fn(|lane| self.with_parameters(&points[lane % points.len()]));
        match (together.replay)(&places, monitor) {
            Err(Error::UnluckyPrime) => Ok(None),
            images => images.map(Some),
        }
    }
}

impl Placed for Packed<u64> {
    fn run(&self, job: &dyn AnyJob, pass: Pass<AnyTrace>, monitor: &Monitor) -> Taken<u64> {
        job.in_one_word(self, pass, monitor)
    }

    fn with_parameters(&self, values: &[u64]) -> Self {
        packed_at(self, values)
    }
}

impl Placed for Packed<Limbs> {
    fn run(&self, job: &dyn AnyJob, pass: Pass<AnyTrace>, monitor: &Monitor) -> Taken<Limbs> {
        job.in_many_words(self, pass, monitor)
    }

    fn with_parameters(&self, values: &[Limbs]) -> Self {
        packed_at(self, values)
    }
}

fn packed_at<E: Words>(field: &Packed<E>, values: &[E]) -> Packed<E> {
    field.at(Place {
        generator: field.import(&Scalar::generator()),
        parameters: values.to_vec(),
    })
}

/// Whether the constants have characteristic zero, or are a prime field below 2³¹.
pub fn has_places(field: &AnyField) -> bool {
    field.characteristic().is_zero() || matches!(field.constants(), AnyField::SmallPrime(_))
}

/// A prime field that imports the elements of a field that [`has_places`], at random values of any
/// parameters.
pub fn random_place(field: &AnyField, primes: &mut Primes, monitor: &Monitor) -> Result<Zp> {
    let prime = match field.constants() {
        AnyField::SmallPrime(prime) => prime.clone(),
        AnyField::Numbers(numbers) => loop {
            let prime = primes.draw();
            if let Some(root) = conjugates::roots(numbers, &prime, monitor)?.pop() {
                break conjugates::at_root(&prime, root);
            }
        },
        _ => primes.draw(),
    };
    Ok(match field.parameters().len() {
        0 => prime,
        count => prime.with_random_parameters(count, monitor),
    })
}

/// The result of `probe` at a random place that is not unlucky, of a field that [`has_places`].
pub fn at_random_place<T>(
    field: &AnyField,
    monitor: &Monitor,
    probe: impl Fn(&Zp) -> Result<T>,
) -> Result<T> {
    let mut primes = Primes::new(monitor);
    for _ in 0..MOST_RESTARTS {
        match probe(&random_place(field, &mut primes, monitor)?) {
            Err(Error::UnluckyPrime) => {}
            result => return result,
        }
    }
    Err(Error::UnluckyPrime)
}
