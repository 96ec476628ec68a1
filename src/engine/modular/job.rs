//! An algorithm in the form that lets a driver choose its field.

use crate::engine::arith::Zp;
use crate::engine::linalg::{Linear, Octet};
use crate::engine::{Monitor, Result};

/// An algorithm that commutes with almost every map from its field into a finite one.
///
/// It imports its input into the field that it is given, and does nothing there but arithmetic.
/// It may fail with `Error::UnluckyPrime` if the image is visibly of no use.
pub trait Job: Sync {
    /// All of the result that is not a field element. It fixes the lengths of the rows.
    type Shape: PartialEq + Send + Sync + 'static;
    type Trace: Default + Sync + 'static;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Self::Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Self::Shape, F::Elem>>;

    /// The way to replay a trace modulo several primes at once, if this job has one.
    fn together<'a>(&'a self, _: &'a Self::Trace) -> Option<Together<'a, Self::Shape>> {
        None
    }
}

type ReplayTogether<'a, S> =
    dyn Fn(&[Zp; Octet::PRIMES], &Monitor) -> Result<Vec<Image<S, i32>>> + Sync + 'a;

pub struct Together<'a, S> {
    /// About what a prime then costs, as a share of what it costs alone.
    pub cost: f64,
    /// Gives an image for each prime, or fails as unlucky if any of them is.
    pub replay: Box<ReplayTogether<'a, S>>,
}

/// What a run is to do about its trace.
pub enum Pass<'a, T> {
    /// Neither records nor uses one.
    Plain,
    Learn(&'a mut T),
    Replay(&'a T),
}

impl<T> Pass<'_, T> {
    /// This pass, for the first of several runs.
    pub fn reborrow(&mut self) -> Pass<'_, T> {
        match self {
            Pass::Plain => Pass::Plain,
            Pass::Learn(trace) => Pass::Learn(trace),
            Pass::Replay(trace) => Pass::Replay(trace),
        }
    }

    /// The pass for the runs after the first, which use what it learnt.
    pub fn again(&self) -> Pass<'_, T> {
        match self {
            Pass::Plain => Pass::Plain,
            Pass::Learn(trace) => Pass::Replay(trace),
            Pass::Replay(trace) => Pass::Replay(trace),
        }
    }
}

impl<'a, A, B> Pass<'a, (A, B)> {
    /// A pass for each half of a trace.
    pub fn split(self) -> (Pass<'a, A>, Pass<'a, B>) {
        match self {
            Pass::Plain => (Pass::Plain, Pass::Plain),
            Pass::Learn((a, b)) => (Pass::Learn(a), Pass::Learn(b)),
            Pass::Replay((a, b)) => (Pass::Replay(a), Pass::Replay(b)),
        }
    }
}

impl<T: Clone> Pass<'_, T> {
    /// A choice that a replay takes from the trace.
    pub fn decide(self, choose: impl FnOnce() -> Result<T>) -> Result<T> {
        match self {
            Pass::Plain => choose(),
            Pass::Learn(trace) => choose().inspect(|choice| trace.clone_from(choice)),
            Pass::Replay(choice) => Ok(choice.clone()),
        }
    }
}

/// A job's result. Values that are likely to share a denominator belong in one row.
pub struct Image<S, E> {
    pub shape: S,
    pub rows: Vec<Vec<E>>,
}
