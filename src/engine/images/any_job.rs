//! A job whose types are hidden, so that the drivers are compiled once rather than for every job.

use crate::engine::arith::Zp;
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Images, Job, Pass, Together};
use crate::engine::packed::{Limbs, Packed};
use crate::engine::{Monitor, Result};
use std::any::Any;

pub struct AnyShape {
    shape: Box<dyn Any + Send + Sync>,
    are_equal: fn(&dyn Any, &dyn Any) -> bool,
}

/// Empty until a job has learnt it.
#[derive(Default)]
pub struct AnyTrace(Option<Box<dyn Any + Sync>>);

pub type Taken<E> = Result<Image<AnyShape, E>>;

/// [`Job::run`] for each type of finite field.
pub trait AnyJob: Sync {
    fn in_small_prime(&self, field: &Zp, pass: Pass<AnyTrace>, monitor: &Monitor) -> Taken<i32>;
    fn in_one_word(
        &self,
        field: &Packed<u64>,
        pass: Pass<AnyTrace>,
        monitor: &Monitor,
    ) -> Taken<u64>;
    fn in_many_words(
        &self,
        field: &Packed<Limbs>,
        pass: Pass<AnyTrace>,
        monitor: &Monitor,
    ) -> Taken<Limbs>;
    fn in_octet<'a>(&'a self, trace: &'a AnyTrace) -> Option<Together<'a, AnyShape>>;
}

impl<J: Job> AnyJob for J {
    fn in_small_prime(&self, field: &Zp, pass: Pass<AnyTrace>, monitor: &Monitor) -> Taken<i32> {
        run(self, field, pass, monitor)
    }

    fn in_one_word(
        &self,
        field: &Packed<u64>,
        pass: Pass<AnyTrace>,
        monitor: &Monitor,
    ) -> Taken<u64> {
        run(self, field, pass, monitor)
    }

    fn in_many_words(
        &self,
        field: &Packed<Limbs>,
        pass: Pass<AnyTrace>,
        monitor: &Monitor,
    ) -> Taken<Limbs> {
        run(self, field, pass, monitor)
    }

    fn in_octet<'a>(&'a self, trace: &'a AnyTrace) -> Option<Together<'a, AnyShape>> {
        let Together { cost, replay } = self.together(trace.of::<J>())?;
        let replay = Box::new(move |primes: &_, monitor: &_| {
            Ok(replay(primes, monitor)?.into_iter().map(hidden).collect())
        });
        Some(Together { cost, replay })
    }
}

fn run<J: Job, F: Linear>(
    job: &J,
    field: &F,
    pass: Pass<AnyTrace>,
    monitor: &Monitor,
) -> Taken<F::Elem> {
    let pass = match pass {
        Pass::Plain => Pass::Plain,
        Pass::Learn(AnyTrace(slot)) => {
            let trace: &mut dyn Any = &mut **slot.insert(Box::new(J::Trace::default()));
            Pass::Learn(trace.downcast_mut().expect("it was just made"))
        }
        Pass::Replay(trace) => Pass::Replay(trace.of::<J>()),
    };
    job.run(field, pass, monitor).map(hidden)
}

fn hidden<S: PartialEq + Send + Sync + 'static, E>(
    Image { shape, rows }: Image<S, E>,
) -> Image<AnyShape, E> {
    let shape = AnyShape {
        shape: Box::new(shape),
        are_equal: |a, b| a.downcast_ref::<S>() == b.downcast_ref(),
    };
    Image { shape, rows }
}

impl AnyTrace {
    fn of<J: Job>(&self) -> &J::Trace {
        let trace = self
            .0
            .as_deref()
            .and_then(|trace| (trace as &dyn Any).downcast_ref());
        trace.expect("this job learnt the trace")
    }
}

impl AnyShape {
    /// For the shape of a job of this type.
    pub fn of<J: Job>(self) -> J::Shape {
        *self.shape.downcast().expect("the job gave this shape")
    }
}

impl PartialEq for AnyShape {
    fn eq(&self, other: &Self) -> bool {
        (self.are_equal)(&*self.shape, &*other.shape)
    }
}

/// A job's own values.
impl Images for &dyn AnyJob {
    type Shape = AnyShape;
    type Trace = AnyTrace;

    fn take(&self, prime: &Zp, pass: Pass<AnyTrace>, monitor: &Monitor) -> Taken<i32> {
        self.in_small_prime(prime, pass, monitor)
    }

    fn together<'a>(&'a self, trace: &'a AnyTrace) -> Option<Together<'a, AnyShape>> {
        self.in_octet(trace)
    }
}
