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

    /// Good enough for a next point of `wanted` bits. `guard` is the number of bits lost to cancellation, and is
    /// raised as needed.
    pub fn probe(
        &self,
        x: &Ball,
        wanted: usize,
        guard: &mut usize,
        monitor: &Monitor,
    ) -> Result<Probe> {
        let half = wanted / 2 + 16;
        loop {
            monitor.check()?;
            let value = x.value_of(&self.f, wanted + *guard);
            let slope = x.value_of(&self.derivative, half + *guard);
            let step = slope
                .inverse(half + 16)
                .map(|inverse| value.mul(&inverse, half + 16));
            let missing_bits = match &step {
                Some(step) => {
                    // It is enough that the step is accurate, or that its error is small beside x.
                    let error = Ball {
                        re: Int::ZERO,
                        im: Int::ZERO,
                        ..step.clone()
                    };
                    let beside_x = error.size() - x.size() + wanted as i64;
                    beside_x.min(half as i64 - step.accuracy())
                }
                None if value.accuracy() > half as i64 => 0,
                None => *guard as i64 / 2 + 32,
            };
            if missing_bits <= 0 {
                return Ok(Probe { value, step });
            }
            *guard += missing_bits as usize + 16;
        }
    }
}

/// The polynomial at a point.
pub struct Probe {
    pub value: Ball,
    /// Newton's; `None` where the derivative all but vanishes.
    pub step: Option<Ball>,
}

/// An interval whose disc holds one root.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub ends: [Rational; 2],
    /// Whether the polynomial is negative at the left end.
    pub rises: bool,
}

#[derive(Clone, Debug)]
pub enum Region {
    Interval(Bracket),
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
        if let Some(best) = &self.best
            && best.accuracy() >= precision as i64
        {
            return Ok(best.clone());
        }
        let degree = polynomial.f.len();
        let mut bracket = self.region.clone();
        let most = precision + 2 * degree.ilog2() as usize + 16;
        let mut x = self
            .best
            .as_ref()
            .map_or_else(|| bracket.middle(), Ball::centre);
        let mut wanted = match &self.best {
            Some(best) => (2 * best.accuracy().max(32) as usize).min(most),
            None => x.centre_bits().max(64),
        };
        let mut last_step = i64::MAX;
        loop {
            let Probe { value, step } = polynomial.probe(&x, wanted, &mut self.guard, monitor)?;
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
            let must_step = matches!(bracket, Region::Disc(_)) || value.sign().is_none();
            match next.filter(|next| must_step || size < last_step && bracket.holds(next)) {
                Some(next) => {
                    x = next;
                    last_step = size;
                }
                None => {
                    x = bracket.middle();
                    last_step = i64::MAX;
                }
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
            Region::Interval(bracket) => &bracket.ends,
        };
        let sum = low + high;
        let width = high - low;
        let depth = Ball::from_rational(&sum, 8).size() - Ball::from_rational(&width, 8).size();
        let twice = Ball::from_rational(&sum, depth.max(0) as usize + 12);
        Ball::exact(twice.re, Int::ZERO, twice.exponent - 1)
    }

    fn holds(&self, ball: &Ball) -> bool {
        match self {
            Region::Disc(disc) => ball.is_inside(disc),
            Region::Interval(Bracket {
                ends: [low, high], ..
            }) => {
                let [left, right] = ball.real_range();
                *low < left && right < *high
            }
        }
    }

    /// Moves to `x` the end at which the polynomial has the same sign as there.
    fn narrow(&mut self, x: &Ball, sign: Option<Ordering>) {
        if self.holds(x)
            && let (Region::Interval(bracket), Some(sign)) = (self, sign)
        {
            let [point, _] = x.real_range();
            let is_right_end = sign.is_lt() != bracket.rises;
            bracket.ends[usize::from(is_right_end)] = point;
        }
    }
}
