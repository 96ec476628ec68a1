//! The polynomial with a given leading monomial whose zeros pass nearest to the points.
//!
//! To first order a point is |f| / Σ|∂f| away from the zeros of f, in every coordinate. Weighted
//! least squares, repeated with more weight on the farthest points, makes the largest
//! of these small. That estimate fails at *flat* points, near a singularity, so those get more
//! weight where the proof fails instead. Where floats cannot tell the residuals from their own rounding, the same is done
//! in exact arithmetic.

use super::chebyshev::{Chebyshev, Samples};
use super::least_squares::{LeastSquares, norm};
use super::nearness::{Near, Proof, Prover, REACH};
use super::weighing::{MOST_GROWTH, Weighing, largest};
use crate::engine::arith::{AnyField, Rational, Scalar};
use crate::engine::matrix::Matrix;
use crate::engine::points::PointSet;
use crate::engine::poly::{Order, Polynomial};
use crate::engine::{Monitor, Result};
use itertools::Itertools;
use std::cell::Cell;

const MOST_ROUNDS: usize = 30;
/// After this many rounds, a fit need only be within the reach, and not within the tolerance.
const STRICT_ROUNDS: usize = 6;
/// Exact rounds are slow, and are for residuals that are zero or nearly so.
const MOST_EXACT_ROUNDS: usize = 3;
/// A point is flat if its slope is below this share of the median.
const FLAT: f64 = 0.05;
/// An operation on long integers costs about as much as this many on floats.
const EXACT_COST: f64 = 200.0;
/// That holds for a fit of up to so many terms.
const SHORT_FIT: f64 = 20.0;
/// A plain fit that misses by this many times the reach cannot be mended by weights.
const HOPELESS: f64 = 4.0;
/// A residual is trusted if it is above this share of the sum of its coefficients.
const TRUSTED: f64 = 1e-13;

pub enum Verdict {
    Vanishes(Near),
    Kept,
    /// It would take more than the work allowed.
    Undecided,
}

/// How a search in one arithmetic ended.
enum Search {
    Found(Near),
    Far,
    /// The residuals are lost in rounding.
    Blurred,
}

pub struct Fitter<'a> {
    points: &'a PointSet,
    tolerance: &'a Rational,
    order: &'a Order,
    monitor: &'a Monitor,
    prover: Prover<'a>,
    chebyshev: Chebyshev,
    /// Ascending. Their samples are the columns of `unweighted`.
    kept: Vec<Term>,
    unweighted: LeastSquares,
    /// How many more operations on floats are allowed.
    work_left: Cell<f64>,
}

struct Term {
    exponents: Vec<u32>,
    samples: Samples,
}

#[derive(Clone, Copy, PartialEq)]
enum Arithmetic {
    Floats,
    Exact,
}

enum Coefficients {
    /// Of the kept Chebyshev products, to be subtracted from the leading one.
    Floats(Vec<f64>),
    Exact(Polynomial),
}

/// One fit. Its derivatives are per tolerance.
struct Trial {
    coefficients: Coefficients,
    samples: Samples,
    /// How far rounding may have moved a value.
    noise: f64,
}

impl Trial {
    /// At each point, how far the value can move within the tolerance.
    fn slopes(&self) -> Vec<f64> {
        let at = |i: usize| {
            self.samples
                .derivatives
                .iter()
                .map(|derivative| derivative[i].abs())
                .sum()
        };
        (0..self.samples.values.len()).map(at).collect()
    }

    /// For each point, about how many tolerances it is from a zero.
    fn distances(&self) -> Vec<f64> {
        let distance = |(value, slope): (&f64, f64)| {
            if value.abs() <= self.noise {
                0.0
            } else {
                value.abs() / slope
            }
        };
        self.samples
            .values
            .iter()
            .zip(self.slopes())
            .map(distance)
            .collect()
    }

    fn flat_points(&self) -> Vec<bool> {
        let slopes = self.slopes();
        let mut sorted = slopes.clone();
        let (_, &mut median, _) = sorted.select_nth_unstable_by(slopes.len() / 2, f64::total_cmp);
        slopes.iter().map(|&slope| slope < FLAT * median).collect()
    }

    fn is_above_noise(&self) -> bool {
        self.samples
            .values
            .iter()
            .any(|value| value.abs() > self.noise)
    }
}

fn rational(number: f64) -> Rational {
    Rational::from_decimal(&format!("{number:e}")).unwrap_or(Rational::ZERO)
}

impl<'a> Fitter<'a> {
    pub fn new(
        points: &'a PointSet,
        tolerance: &'a Rational,
        order: &'a Order,
        work: f64,
        monitor: &'a Monitor,
    ) -> Self {
        Fitter {
            points,
            tolerance,
            order,
            monitor,
            prover: Prover::new(points, tolerance, monitor),
            chebyshev: Chebyshev::new(points, tolerance),
            kept: Vec::new(),
            unweighted: LeastSquares::default(),
            work_left: Cell::new(work),
        }
    }

    /// The monomial is larger than all that were kept, and they include its divisors.
    pub fn examine(&mut self, m: &[u32]) -> Result<Verdict> {
        let samples = (self.kept.len() + 1) as f64 * self.points.len() as f64;
        self.monitor
            .admit(samples, "values", 8.0 * (m.len() + 3) as f64)?;
        self.spend(samples * (m.len() + 8) as f64);
        let lead = Term {
            exponents: m.to_vec(),
            samples: self.chebyshev.samples(m),
        };
        for arithmetic in [Arithmetic::Floats, Arithmetic::Exact] {
            if self.cost_of_fit(arithmetic) > self.work_left.get() {
                return Ok(Verdict::Undecided);
            }
            match self.search(&lead, arithmetic)? {
                Search::Found(near) => return Ok(Verdict::Vanishes(near)),
                Search::Far => break,
                Search::Blurred => {}
            }
        }
        self.unweighted.push(lead.samples.values.clone());
        self.kept.push(lead);
        Ok(Verdict::Kept)
    }

    fn cost_of_fit(&self, arithmetic: Arithmetic) -> f64 {
        let terms = self.kept.len() as f64;
        let operations = 2.0 * self.points.len() as f64 * terms * terms;
        match arithmetic {
            Arithmetic::Floats => operations,
            // The numbers grow with the terms, and so do the degrees in those.
            Arithmetic::Exact => operations * EXACT_COST * (terms / SHORT_FIT).max(1.0).powi(2),
        }
    }

    fn spend(&self, work: f64) {
        self.work_left.set(self.work_left.get() - work);
    }

    fn search(&self, lead: &Term, arithmetic: Arithmetic) -> Result<Search> {
        let plain = self.trial(lead, None, arithmetic)?;
        if !plain.is_above_noise() || self.kept.len() == self.points.len() {
            return Ok(match self.proof(lead, &plain, 0.0)? {
                Proof::Near(near) => Search::Found(near),
                Proof::Missed(_) => Search::Blurred,
            });
        }
        if norm(&plain.samples.values) > HOPELESS * REACH * norm(&plain.slopes()) {
            return Ok(Search::Far);
        }
        let mut weighing = Weighing::new(plain.slopes());
        let rounds = match arithmetic {
            Arithmetic::Floats => MOST_ROUNDS,
            Arithmetic::Exact => MOST_EXACT_ROUNDS,
        };
        for round in 1..=rounds {
            let trial = self.trial(lead, Some(&weighing.weights()), arithmetic)?;
            let is_flat = trial.flat_points();
            let mut distances = trial.distances();
            let reliable = distances
                .iter()
                .zip(&is_flat)
                .map(|(&distance, &is_flat)| if is_flat { 0.0 } else { distance })
                .collect_vec();
            let aim = if round < STRICT_ROUNDS.min(rounds) {
                1.0
            } else {
                REACH
            };
            if largest(&reliable) <= aim {
                let missed = match self.proof(lead, &trial, largest(&reliable))? {
                    Proof::Near(near) => return Ok(Search::Found(near)),
                    Proof::Missed(missed) => missed,
                };
                if round >= STRICT_ROUNDS && !missed.iter().all(|&point| is_flat[point]) {
                    break;
                }
                distances
                    .iter_mut()
                    .for_each(|distance| *distance = distance.min(REACH));
                missed
                    .iter()
                    .for_each(|&point| distances[point] = MOST_GROWTH);
            }
            if round > 2 && weighing.least_possible(&reliable) > REACH {
                break;
            }
            weighing.update(&distances, &trial.slopes());
        }
        Ok(Search::Far)
    }

    /// The fit with the least sum of squares of its values times the weights.
    fn trial(&self, lead: &Term, weights: Option<&[f64]>, arithmetic: Arithmetic) -> Result<Trial> {
        self.monitor.check()?;
        if weights.is_some() || arithmetic == Arithmetic::Exact {
            self.spend(self.cost_of_fit(arithmetic));
        }
        if arithmetic == Arithmetic::Exact {
            return self.exact_trial(lead, weights);
        }
        let coefficients = match weights {
            None => self.unweighted.solve(lead.samples.values.clone()),
            Some(weights) => {
                let weighted = |term: &Term| {
                    term.samples
                        .values
                        .iter()
                        .zip(weights)
                        .map(|(a, b)| a * b)
                        .collect()
                };
                let mut columns = LeastSquares::default();
                for term in &self.kept {
                    self.monitor.check()?;
                    columns.push(weighted(term));
                }
                columns.solve(weighted(lead))
            }
        };
        let mut samples = lead.samples.clone();
        for (coefficient, term) in coefficients.iter().zip(&self.kept) {
            samples.add_multiple(-coefficient, &term.samples);
        }
        Ok(Trial {
            noise: TRUSTED * (1.0 + coefficients.iter().map(|c| c.abs()).sum::<f64>()),
            coefficients: Coefficients::Floats(coefficients),
            samples,
        })
    }

    fn exact_trial(&self, lead: &Term, weights: Option<&[f64]>) -> Result<Trial> {
        let ring = self.points.ring();
        let terms = self.kept.iter().chain([lead]);
        let monomials = terms
            .map(|term| Polynomial::monomial(ring, &term.exponents))
            .collect_vec();
        let mut rows: Vec<Vec<Scalar>> = monomials
            .iter()
            .map(|m| self.points.values(m, self.monitor))
            .try_collect()?;
        for (point, weight) in weights.unwrap_or_default().iter().enumerate() {
            // A coarse weight keeps the numbers short.
            let weight = Rational::from(((weight * 100.0) as i64).max(1));
            rows.iter_mut()
                .for_each(|row| row[point] = (row[point].expect_rational() * &weight).into());
        }
        let values = Matrix::new(&AnyField::Rationals, self.points.len(), rows);
        let mut equations = values.transposed();
        if self.kept.len() < self.points.len() {
            equations = values.mul(&equations, self.monitor)?;
            equations.rows.pop();
        }
        // The kept monomials are independent, so this is the one solution that ends in 1.
        let solution = equations.kernel(self.monitor)?.pop().unwrap_or_default();
        let terms = monomials
            .iter()
            .zip(&solution)
            .map(|(m, coefficient)| m.scaled(coefficient));
        let polynomial = terms.fold(Polynomial::zero(ring), |sum, term| sum.add(&term));
        Ok(Trial {
            samples: self.exact_samples(&polynomial)?,
            coefficients: Coefficients::Exact(polynomial),
            noise: 0.0,
        })
    }

    /// Scaled so that the largest value is 1.
    fn exact_samples(&self, f: &Polynomial) -> Result<Samples> {
        let values = self.points.values(f, self.monitor)?;
        let size = values
            .iter()
            .map(|value| value.expect_rational().abs())
            .max();
        let scale = size
            .and_then(|size| size.inverse())
            .unwrap_or(Rational::ONE);
        let floats = |values: Vec<Scalar>, scale: &Rational| {
            values
                .iter()
                .map(|value| (value.expect_rational() * scale).to_f64())
                .collect()
        };
        let mut derivatives = Vec::new();
        for variable in 0..self.order.variables() {
            let derivative = self.points.values(&f.derivative(variable), self.monitor)?;
            derivatives.push(floats(derivative, &(&scale * self.tolerance)));
        }
        Ok(Samples {
            values: floats(values, &scale),
            derivatives,
        })
    }

    /// `estimate` is how many tolerances the farthest point seems to be from a zero.
    fn proof(&self, lead: &Term, trial: &Trial, estimate: f64) -> Result<Proof> {
        if !trial.noise.is_finite() {
            return Ok(Proof::Missed(Vec::new()));
        }
        self.spend(4.0 * EXACT_COST * self.points.len() as f64 * self.kept.len() as f64);
        let polynomial = match &trial.coefficients {
            Coefficients::Exact(polynomial) => polynomial.clone(),
            Coefficients::Floats(coefficients) => {
                let kept = self.kept.iter().zip(coefficients);
                let tail = kept.map(|(term, &coefficient)| {
                    (&term.exponents[..], rational(-coefficient).into())
                });
                let terms = tail.chain([(&lead.exponents[..], Scalar::ONE)]);
                self.chebyshev.combination(terms, self.monitor)?
            }
        };
        let polynomial = polynomial.in_order(self.order).monic();
        self.prover
            .shortest(&polynomial, &trial.samples.derivatives, estimate)
    }
}
