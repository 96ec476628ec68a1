//! Images of a job over fractions in parameters: its runs at many values, interpolated.

use super::any_job::{AnyJob, AnyShape, AnyTrace};
use super::interpolation::{Fractions, Interpolation, Plan};
use super::places::Placed;
use super::samples::Samples;
use crate::engine::arith::{Field, FractionField, Scalar, Terms, Zp};
use crate::engine::modular::{Image, Images, Pass};
use crate::engine::univariate::Dense;
use crate::engine::{Error, Monitor, Result};
use std::sync::{Arc, Weak};

/// A trace from an unlucky point can give values that no fraction fits, so this sample, which few
/// jobs reach, is computed without it too.
const AUDITED_SAMPLE: usize = 500;

/// The coefficients of a job's common denominator as the first row, and then for each of the job's
/// rows those of its numerators.
pub struct Interpolated<'a> {
    pub job: &'a dyn AnyJob,
    pub field: &'a FractionField,
}

/// Which terms the fractions have.
pub struct Layout {
    shape: AnyShape,
    denominator: Vec<Vec<u32>>,
    /// Those that occur in some numerator.
    monomials: Vec<Vec<u32>>,
    /// For each value in each row, the positions of its numerator's monomials.
    numerators: Vec<Vec<Vec<u32>>>,
}

/// A replay that finds other terms than were learnt fails, so only identity matters.
pub struct Learnt(Arc<Layout>);

impl PartialEq for Learnt {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Default)]
pub struct Trace {
    job: AnyTrace,
    plan: Plan,
    layout: Weak<Layout>,
}

impl<'a> Interpolated<'a> {
    pub fn new(job: &'a dyn AnyJob, field: &'a FractionField) -> Self {
        Interpolated { job, field }
    }

    fn samples<'s, F: Placed>(
        &'s self,
        finite: &'s F,
        trace: &'s AnyTrace,
        shape: &'s AnyShape,
        monitor: &'s Monitor,
    ) -> Samples<'s, F> {
        Samples {
            finite,
            job: self.job,
            trace,
            shape,
            monitor,
            ahead: Vec::new(),
        }
    }

    pub fn learn<F: Placed>(
        &self,
        finite: &F,
        trace: &mut Trace,
        monitor: &Monitor,
    ) -> Result<Image<Learnt, F::Elem>> {
        let variables = self.field.parameters.len();
        let place = finite.with_random_parameters(variables, monitor);
        let first = place.run(self.job, Pass::Learn(&mut trace.job), monitor)?;
        let count: usize = first.rows.iter().map(Vec::len).sum();

        let mut taken = 0;
        let mut samples = self.samples(finite, &trace.job, &first.shape, monitor);
        let mut sampler = |point: &[F::Elem], next: &mut dyn Iterator<Item = _>| {
            let values = samples.at(point, next)?;
            taken += 1;
            if taken == AUDITED_SAMPLE
                && values.is_some()
                && values != samples.alone(point, Pass::Plain)?
            {
                return Err(Error::UnluckyPrime);
            }
            Ok(values)
        };
        let ring = Dense::new(finite, monitor);
        let interpolation = Interpolation::new(&ring, variables, count);
        let fractions;
        (fractions, trace.plan) = match count {
            0 => (
                interpolation.follow(&Plan::default(), &mut sampler)?,
                Plan::default(),
            ),
            _ => interpolation.discover(&mut sampler)?,
        };

        let layout = Arc::new(Layout::new(finite, first, &fractions));
        trace.layout = Arc::downgrade(&layout);
        layout.image(finite, &fractions)
    }

    fn replay(&self, prime: &Zp, trace: &Trace, monitor: &Monitor) -> Result<Image<Learnt, i32>> {
        let layout = trace.layout.upgrade().expect("the first image is kept");
        let count = layout.numerators.iter().map(Vec::len).sum();
        let ring = Dense::new(prime, monitor);
        let interpolation = Interpolation::new(&ring, self.field.parameters.len(), count);
        let mut samples = self.samples(prime, &trace.job, &layout.shape, monitor);
        let fractions =
            interpolation.follow(&trace.plan, &mut |point, next| samples.at(point, next))?;
        layout.image(prime, &fractions)
    }

    /// The job's result, in lowest terms, from the coefficients that were found.
    pub fn fractions(
        &self,
        found: Image<Learnt, Scalar>,
        monitor: &Monitor,
    ) -> Result<Image<AnyShape, Scalar>> {
        let layout = Arc::into_inner(found.shape.0).expect("the other images are gone");
        let mut rows = found.rows.into_iter();
        let monomials = layout.denominator.iter().map(Vec::as_slice);
        let denominator = Terms::new(monomials.zip(rows.next().unwrap_or_default()));
        let work = if denominator.is_constant() {
            0
        } else {
            usize::MAX
        };
        let rows = layout.numerators.iter().zip(rows).collect();
        let rows = monitor.map_if_large(work, rows, |(values, coefficients)| {
            let mut coefficients = coefficients.into_iter();
            let numerator = |positions: &Vec<u32>| {
                let monomials = positions.iter().map(|&i| &layout.monomials[i as usize][..]);
                Terms::new(monomials.zip(coefficients.by_ref()))
            };
            let numerators = values.iter().map(numerator).collect();
            Ok(self.field.over_common_denominator(numerators, &denominator))
        })?;
        Ok(Image {
            shape: layout.shape,
            rows,
        })
    }
}

impl Images for Interpolated<'_> {
    type Shape = Learnt;
    type Trace = Trace;

    fn take(
        &self,
        prime: &Zp,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Self::Shape, i32>> {
        match pass {
            Pass::Plain => self.learn(prime, &mut Trace::default(), monitor),
            Pass::Learn(trace) => self.learn(prime, trace, monitor),
            Pass::Replay(trace) => self.replay(prime, trace, monitor),
        }
    }
}

impl Layout {
    fn new<F: Field>(
        field: &F,
        first: Image<AnyShape, F::Elem>,
        fractions: &Fractions<F::Elem>,
    ) -> Self {
        let count = first.rows.iter().map(Vec::len).sum();
        let mut positions = vec![Vec::new(); count];
        for (position, term) in (0..).zip(&fractions.numerators) {
            for (own, coefficient) in positions.iter_mut().zip(&term.coefficient) {
                if !field.is_zero(coefficient) {
                    own.push(position);
                }
            }
        }
        let mut positions = positions.into_iter();
        let row = |values: &Vec<F::Elem>| positions.by_ref().take(values.len()).collect();
        let above = fractions.numerators.iter();
        let below = fractions.denominator.iter();
        Layout {
            numerators: first.rows.iter().map(row).collect(),
            monomials: above.map(|term| term.monomial.clone()).collect(),
            denominator: below.map(|term| term.monomial.clone()).collect(),
            shape: first.shape,
        }
    }

    /// The coefficients of `fractions`, which are unlucky if their terms are not these.
    fn image<F: Field>(
        self: Arc<Self>,
        field: &F,
        fractions: &Fractions<F::Elem>,
    ) -> Result<Image<Learnt, F::Elem>> {
        let above = fractions.numerators.iter();
        let below = fractions.denominator.iter();
        if !above.clone().map(|term| &term.monomial).eq(&self.monomials)
            || !below
                .clone()
                .map(|term| &term.monomial)
                .eq(&self.denominator)
        {
            return Err(Error::UnluckyPrime);
        }
        let mut rows: Vec<Vec<F::Elem>> =
            vec![below.map(|term| term.coefficient.clone()).collect()];
        let mut values = 0..;
        for numerators in &self.numerators {
            let mut row = Vec::new();
            for (positions, value) in numerators.iter().zip(&mut values) {
                let coefficient =
                    |&i: &u32| fractions.numerators[i as usize].coefficient[value].clone();
                row.extend(positions.iter().map(coefficient));
            }
            rows.push(row);
        }
        let all = above.flat_map(|term| &term.coefficient);
        let kept = rows[1..].iter().flatten();
        let is_nonzero = |c: &&F::Elem| !field.is_zero(c);
        if all.filter(is_nonzero).count() != kept.filter(is_nonzero).count() {
            return Err(Error::UnluckyPrime);
        }
        Ok(Image {
            shape: Learnt(self),
            rows,
        })
    }
}
