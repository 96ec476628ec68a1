//! A job's values at points of its parameters, several at a time where that is quicker.

use super::any_job::{AnyJob, AnyShape, AnyTrace};
use super::places::Placed;
use crate::engine::linalg::Octet;
use crate::engine::modular::{Image, Pass};
use crate::engine::{Error, Monitor, Result};

/// All of a job's values in one list; `None` if the point is unlucky.
type Values<E> = Option<Vec<E>>;

pub struct Samples<'a, F: Placed> {
    pub finite: &'a F,
    pub job: &'a dyn AnyJob,
    pub trace: &'a AnyTrace,
    /// That of a lucky point.
    pub shape: &'a AnyShape,
    pub monitor: &'a Monitor,
    /// Taken before they were asked for.
    pub ahead: Vec<Sample<F::Elem>>,
}

pub struct Sample<E> {
    point: Vec<E>,
    values: Values<E>,
}

impl<F: Placed> Samples<'_, F> {
    /// The values at `point`. The points in `next` are likely to be asked for after it.
    pub fn at(
        &mut self,
        point: &[F::Elem],
        next: &mut dyn Iterator<Item = Vec<F::Elem>>,
    ) -> Result<Values<F::Elem>> {
        if let Some(known) = self.ahead.iter().position(|sample| sample.point == point) {
            return Ok(self.ahead.swap_remove(known).values);
        }
        let mut points = vec![point.to_vec()];
        points.extend(next.take(Octet::PRIMES - 1));
        let Some(images) =
            self.finite
                .replay_at_once(self.job, self.trace, &points, self.monitor)?
        else {
            return self.alone(point, Pass::Replay(self.trace));
        };
        let sample = |(point, image)| Sample {
            point,
            values: self.values_of(image),
        };
        self.ahead = points.into_iter().zip(images).map(sample).collect();
        Ok(self.ahead.swap_remove(0).values)
    }

    pub fn alone(&self, point: &[F::Elem], pass: Pass<AnyTrace>) -> Result<Values<F::Elem>> {
        match self
            .finite
            .with_parameters(point)
            .run(self.job, pass, self.monitor)
        {
            Err(Error::UnluckyPrime) => Ok(None),
            result => Ok(self.values_of(result?)),
        }
    }

    fn values_of(&self, image: Image<AnyShape, F::Elem>) -> Values<F::Elem> {
        (image.shape == *self.shape).then(|| image.rows.concat())
    }
}
