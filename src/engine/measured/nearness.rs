//! Proves that a polynomial has a zero near every point, by a change of sign, and gives it the
//! shortest decimals with which that still holds.

use crate::engine::arith::integer::{self, Int};
use crate::engine::arith::{Rational, Scalar};
use crate::engine::points::PointSet;
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::{Monitor, Result};
use itertools::Itertools;

/// A zero counts as near within this many tolerances. The slack is for a fit that is not quite the best.
pub const REACH: f64 = 1.5;
/// Distances are counted in this part of the tolerance.
const STEPS_PER_TOLERANCE: i64 = 100;
/// Rounding the coefficients may move the zeros this many times as far away,
const ROUNDING_GROWTH: f64 = 1.5;
/// or else to this share of the tolerance.
const ROUNDING_FLOOR: f64 = 0.1;
const MOST_DIGITS: i64 = 400;

pub struct Near {
    pub polynomial: Polynomial,
    /// From every point it has a zero at most this far away in each coordinate.
    pub distance: Rational,
}

pub enum Proof {
    Near(Near),
    /// The points near which no zero was found.
    Missed(Vec<usize>),
}

/// A point and a step, as integers over one denominator.
struct Scaled {
    coordinates: Vec<Int>,
    step: Int,
    denominator: Int,
}

pub struct Prover<'a> {
    points: Vec<Scaled>,
    step: Rational,
    /// For each variable, how many digits its largest coordinate has before the point, or minus
    /// how many zeros after it.
    magnitudes: Vec<f64>,
    monitor: &'a Monitor,
}

/// A polynomial with its denominators cleared, and what it is like at the points.
struct Candidate<'a> {
    polynomial: &'a Polynomial,
    coefficients: Vec<Int>,
    degree: usize,
    /// For each variable and point, a number with about the sign of the derivative.
    derivatives: &'a [Vec<f64>],
}

impl<'a> Candidate<'a> {
    fn new(polynomial: &'a Polynomial, derivatives: &'a [Vec<f64>]) -> Self {
        let coefficients = polynomial
            .coefficients()
            .iter()
            .map(Scalar::expect_rational);
        Candidate {
            polynomial,
            coefficients: Rational::over_common_denominator(coefficients).0,
            degree: polynomial.degree().unwrap_or(0) as usize,
            derivatives,
        }
    }

    /// The sign at the point that is `offsets` steps from the given one.
    fn sign_at(&self, point: &Scaled, offsets: impl Iterator<Item = i64>) -> Int {
        let powers = |base: Int| {
            let all = std::iter::successors(Some(Int::ONE), |power| Some(power * &base));
            all.take(self.degree + 1).collect_vec()
        };
        let moved = point
            .coordinates
            .iter()
            .zip(offsets)
            .map(|(x, offset)| x + &point.step * offset);
        let of_coordinates = moved.map(powers).collect_vec();
        let of_denominator = powers(point.denominator.clone());
        let mut sum = Int::ZERO;
        for (m, coefficient) in self.polynomial.monomials().iter().zip(&self.coefficients) {
            let missing = &of_denominator[self.degree - monomial::degree(m) as usize];
            let factors = monomial::powers(m).map(|(v, e)| &of_coordinates[v][e as usize]);
            sum += factors.fold(missing.clone(), |product, factor| product * factor) * coefficient;
        }
        sum.signum()
    }

    /// Whether a zero is found within so many steps of the point with this index.
    fn has_zero_near(&self, index: usize, point: &Scaled, steps: i64) -> bool {
        let here = self.sign_at(point, std::iter::repeat(0));
        if here.is_zero() || steps == 0 {
            return here.is_zero();
        }
        let is_downhill = |derivative: &Vec<f64>| (derivative[index] < 0.0) == (here > Int::ZERO);
        let downhill = self
            .derivatives
            .iter()
            .map(|d| if is_downhill(d) { 1 } else { -1 })
            .collect_vec();
        let changes_sign = |direction: &[i64], steps: i64| {
            self.sign_at(point, direction.iter().map(|sign| sign * steps)) != here
        };
        // Near a crossing, or between two sheets, the whole step downhill passes two zeros.
        let turned = |(variable, factor): (usize, i64)| {
            let mut direction = downhill.clone();
            direction[variable] *= factor;
            direction
        };
        let others = (0..downhill.len()).cartesian_product([0, -1]).map(turned);
        let mut shorter = (0..4).map(|halvings| steps >> halvings);
        shorter.any(|steps| changes_sign(&downhill, steps))
            || others
                .into_iter()
                .any(|direction| changes_sign(&direction, steps))
    }
}

/// About the logarithm to base ten of a positive number, the same on every processor.
fn digits(number: &Rational) -> f64 {
    let bits =
        integer::bits(&number.numerator()) as f64 - integer::bits(&number.denominator()) as f64;
    bits * std::f64::consts::LOG10_2
}

fn rounded(number: &Rational, places: i64) -> Rational {
    let power = Int::from(10).pow(places.unsigned_abs() as usize);
    let (scale, unit) = (Rational::from(&power), Rational::new(&Int::ONE, &power));
    let (scale, unit) = if places < 0 {
        (unit, scale)
    } else {
        (scale, unit)
    };
    let half = Rational::new(&1.into(), &2.into());
    &Rational::from(&(&(number * &scale) + &half).floor()) * &unit
}

impl<'a> Prover<'a> {
    pub fn new(points: &PointSet, tolerance: &Rational, monitor: &'a Monitor) -> Self {
        let step = tolerance * &Rational::new(&1.into(), &STEPS_PER_TOLERANCE.into());
        let scaled = |point: &[Scalar]| {
            let numbers = point.iter().map(Scalar::expect_rational).chain([&step]);
            let (mut coordinates, denominator) = Rational::over_common_denominator(numbers);
            let step = coordinates.pop().unwrap_or_default();
            Scaled {
                coordinates,
                step,
                denominator,
            }
        };
        let magnitude = |variable: usize| {
            let sizes = points
                .iter()
                .map(|point| point[variable].expect_rational().abs());
            digits(&sizes.fold(tolerance.clone(), Rational::max))
        };
        Prover {
            points: points.iter().map(scaled).collect(),
            magnitudes: (0..points.ring().variables()).map(magnitude).collect(),
            step,
            monitor,
        }
    }

    fn passes_within(&self, candidate: &Candidate, steps: i64) -> Result<bool> {
        for (index, point) in self.points.iter().enumerate() {
            self.monitor.check()?;
            if !candidate.has_zero_near(index, point, steps) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn missed(&self, candidate: &Candidate, steps: i64) -> Result<Vec<usize>> {
        let mut missed = Vec::new();
        for (index, point) in self.points.iter().enumerate() {
            self.monitor.check()?;
            missed.extend((!candidate.has_zero_near(index, point, steps)).then_some(index));
        }
        Ok(missed)
    }

    /// The fewest steps that are found to be enough, given that `most` are.
    fn tightened(&self, candidate: &Candidate, most: i64) -> Result<i64> {
        let mut enough = 0;
        for (index, point) in self.points.iter().enumerate() {
            self.monitor.check()?;
            while enough < most && !candidate.has_zero_near(index, point, enough) {
                enough += 1;
            }
        }
        Ok(enough)
    }

    /// Each term but the leading one is rounded to so many digits of the size of that one.
    fn rounded(&self, f: &Polynomial, digits: i64) -> Polynomial {
        let size = |m: &[u32]| {
            m.iter()
                .zip(&self.magnitudes)
                .map(|(&e, size)| f64::from(e) * size)
                .sum::<f64>()
        };
        let mut result = f.empty_like();
        for (i, (m, coefficient)) in f.terms().enumerate() {
            let places = digits + (size(m) - size(&f.monomials()[0])).round() as i64;
            let coefficient = if i == 0 {
                Rational::ONE
            } else {
                rounded(coefficient.expect_rational(), places)
            };
            if !coefficient.is_zero() {
                result.push(m, coefficient.into());
            }
        }
        result
    }

    /// The monic polynomial with short decimals, if it passes near every point. `estimate` is how
    /// near, in tolerances.
    pub fn shortest(
        &self,
        f: &Polynomial,
        derivatives: &[Vec<f64>],
        estimate: f64,
    ) -> Result<Proof> {
        let in_steps =
            |tolerances: f64| (tolerances.min(REACH) * STEPS_PER_TOLERANCE as f64) as i64;
        let whole = Candidate::new(f, derivatives);
        let mut steps = in_steps((ROUNDING_GROWTH * estimate).max(ROUNDING_FLOOR));
        if !self.passes_within(&whole, steps)? {
            steps = in_steps(REACH);
            let missed = self.missed(&whole, steps)?;
            if !missed.is_empty() {
                return Ok(Proof::Missed(missed));
            }
        }
        let mut polynomial = f.clone();
        for digits in 0..MOST_DIGITS {
            let short = self.rounded(f, digits);
            if self.passes_within(&Candidate::new(&short, derivatives), steps)? {
                polynomial = short;
                break;
            }
        }
        let steps = self.tightened(&Candidate::new(&polynomial, derivatives), steps)?;
        let distance = &self.step * &Rational::from(steps);
        Ok(Proof::Near(Near {
            polynomial,
            distance,
        }))
    }
}
