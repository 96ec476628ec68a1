//! One root of a squarefree polynomial, refined by Newton's method to any precision.
//!
//! Some root lies within n·|f/f′| of any point. Once that disc fits inside a region known to hold only the wanted
//! root, it is a proved enclosure.

use super::ball::Ball;
use crate::engine::arith::{Int, Rational};
use crate::engine::univariate::integral;
use crate::engine::{Monitor, Result};
use std::cmp::Ordering;
use std::sync::Arc;

/// A squarefree integer polynomial with its derivative.
#[derive(Debug)]
pub struct Defining {
    pub f: Vec<Int>,
    pub derivative: Vec<Int>,
}

impl Defining {
    pub fn new(f: Vec<Int>) -> Arc<Self> {
        Arc::new(Defining {
            derivative: integral::derivative(&f),
            f,
        })
    }

    /// The value at `x` and Newton's step, good enough for a next point of `wanted` bits; no step where the
    /// derivative all but vanishes. `guard` is the number of bits lost to cancellation, and is raised as needed.
    pub fn probe(
        &self,
        x: &Ball,
        wanted: usize,
        guard: &mut usize,
        monitor: &Monitor,
    ) -> Result<(Ball, Option<Ball>)> {
        let half = wanted / 2 + 16;
        loop {
            monitor.check()?;
            let value = x.value_of(&self.f, wanted + *guard);
            let slope = x.value_of(&self.derivative, half + *guard);
            let step = slope
                .inverse(half + 16)
                .map(|inverse| value.mul(&inverse, half + 16));
            let missing = match &step {
                Some(step) => (half as i64 - step.accuracy()).min(
                    Ball {
                        re: Int::ZERO,
                        im: Int::ZERO,
                        ..step.clone()
                    }
                    .size()
                        - x.size()
                        + wanted as i64,
                ),
                None if value.accuracy() > half as i64 => 0,
                None => *guard as i64 / 2 + 32,
            };
            if missing <= 0 {
                return Ok((value, step));
            }
            *guard += missing as usize + 16;
        }
    }
}

#[derive(Clone, Debug)]
pub enum Region {
    /// An interval whose disc holds no other root, and whether the polynomial is negative at its left end.
    Interval([Rational; 2], bool),
    /// A disc that holds no other root, from whose centre Newton's method converges.
    Disc(Ball),
}

#[derive(Clone, Debug)]
pub struct Isolated {
    pub region: Region,
    pub guard: usize,
    best: Option<Ball>,
}

impl Isolated {
    pub fn new(region: Region, guard: usize) -> Self {
        Isolated {
            region,
            guard,
            best: None,
        }
    }

    /// A disc around the root, of relative accuracy `precision`.
    pub fn enclose(
        &mut self,
        polynomial: &Defining,
        precision: usize,
        monitor: &Monitor,
    ) -> Result<Ball> {
        if let Some(best) = self
            .best
            .as_ref()
            .filter(|best| best.accuracy() >= precision as i64)
        {
            return Ok(best.clone());
        }
        let degree = polynomial.f.len();
        let mut bracket = self.region.clone();
        let most = precision + 2 * degree.ilog2() as usize + 16;
        let (mut x, mut wanted) = match &self.best {
            Some(best) => (
                best.centre(),
                (2 * best.accuracy().max(32) as usize).min(most),
            ),
            None => (bracket.middle(), bracket.middle().centre_bits().max(64)),
        };
        let mut last_step = i64::MAX;
        loop {
            let (value, step) = polynomial.probe(&x, wanted, &mut self.guard, monitor)?;
            if let Some(enclosure) = step.as_ref().map(|step| x.widened(step, degree))
                && enclosure.accuracy() >= precision as i64
                && self.region.holds(&enclosure)
            {
                return Ok(self.best.insert(enclosure).clone());
            }
            bracket.narrow(&x, value.sign());
            let size = step.as_ref().map_or(i64::MAX, Ball::size);
            let next = step.map(|step| x.add(&step.neg(), wanted + 8).centre());
            let known = x.size().saturating_sub(size).max(0) as usize;
            // On the line, a step that leaves the bracket or fails to shrink gives way to bisection.
            match next.filter(|next| {
                matches!(bracket, Region::Disc(_))
                    || value.sign().is_none()
                    || size < last_step && bracket.holds(next)
            }) {
                Some(next) => (x, last_step) = (next, size),
                None => (x, last_step) = (bracket.middle(), i64::MAX),
            }
            // Close neighbours can call for more bits than were asked.
            wanted = wanted
                .max((4 * known).min(most))
                .max(known.min(wanted) + 48);
        }
    }
}

impl Region {
    fn middle(&self) -> Ball {
        let [low, high] = match self {
            Region::Disc(disc) => return disc.centre(),
            Region::Interval(ends, _) => ends,
        };
        let sum = low + high;
        let width = high - low;
        let depth = Ball::from_rational(&sum, 8).size() - Ball::from_rational(&width, 8).size();
        let twice = Ball::from_rational(&sum, depth.max(0) as usize + 12);
        Ball::exact(twice.re, Int::ZERO, twice.exponent - 1)
    }

    fn holds(&self, ball: &Ball) -> bool {
        match (self, ball.real_range()) {
            (Region::Disc(disc), _) => ball.is_inside(disc),
            (Region::Interval([low, high], _), [left, right]) => *low < left && right < *high,
        }
    }

    fn narrow(&mut self, x: &Ball, sign: Option<Ordering>) {
        if let (true, Region::Interval(ends, negative_left), Some(sign)) =
            (self.holds(x), self, sign)
        {
            ends[usize::from(sign.is_lt() != *negative_left)] = x.real_range()[0].clone();
        }
    }
}
