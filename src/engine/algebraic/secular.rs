//! Guides guesses at the complex roots, in floating point. Nothing here is trusted.
//!
//! Evaluating the polynomial needs long numbers, and iterating does not: its values at the current points determine
//! it as a secular equation, which is solved in floating point and then set up afresh [Bini Robol 2014].

use super::ball::{Ball, shifted};
use crate::engine::arith::integer::{Int, bits};
use crate::engine::{Monitor, Result};
use num_complex::Complex64 as Complex;
use std::f64::consts::PI;

const SWEEPS: usize = 40;
/// Its multiples spread evenly modulo 1.
const GOLDEN_FRACTION: f64 = 0.618_033_988_749_895;

/// A point above the real line. It stands for its conjugate too.
pub struct Guess {
    pub point: Ball,
    /// The bits that evaluating the polynomial there loses to cancellation.
    pub guard: usize,
}

/// `mantissa · 2^exponent`, for a number that may be beyond the range of a float.
#[derive(Clone, Copy)]
struct Scaled {
    mantissa: Complex,
    exponent: i64,
}

impl Scaled {
    fn centre_of(ball: &Ball) -> Self {
        let exponent = ball.size();
        let part = |n: &Int| {
            let top = shifted(n, ball.exponent - exponent + 62);
            top.to_f64().value() / 2f64.powi(62)
        };
        let mantissa = Complex::new(part(&ball.re), part(&ball.im));
        Scaled { mantissa, exponent }
    }

    fn divide(&mut self, divisor: Complex) {
        self.mantissa /= divisor;
        let shift = self.mantissa.l1_norm().log2().clamp(-1000.0, 1000.0) as i32;
        self.mantissa *= 2f64.powi(-shift);
        self.exponent += i64::from(shift);
    }

    fn to_float(self) -> Complex {
        self.mantissa * 2f64.powi(self.exponent.clamp(-2000, 2000) as i32)
    }
}

fn to_float(ball: &Ball) -> Complex {
    Scaled::centre_of(ball).to_float()
}

fn from_float(z: Complex) -> Ball {
    let exponent = z.l1_norm().log2().ceil() as i32 - 60;
    let scale = |part: f64| Int::from((part * 2f64.powi(-exponent)) as i64);
    Ball::exact(scale(z.re), scale(z.im), exponent.into())
}

/// A term of the polynomial, as a point of the plane.
#[derive(Clone, Copy)]
struct Vertex {
    power: f64,
    bits: f64,
}

fn slope(left: Vertex, right: Vertex) -> f64 {
    (right.bits - left.bits) / (right.power - left.power)
}

/// The upper convex hull of the terms.
fn newton_polygon(f: &[Int]) -> Vec<Vertex> {
    let mut hull: Vec<Vertex> = Vec::new();
    for (power, coefficient) in f.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
        let next = Vertex {
            power: power as f64,
            bits: bits(coefficient) as f64,
        };
        while let [.., earlier, last] = hull[..]
            && slope(earlier, last) <= slope(last, next)
        {
            hull.pop();
        }
        hull.push(next);
    }
    hull
}

/// Spread over circles whose radii come from the Newton polygon.
pub fn starting_points(f: &[Int], count: usize) -> Vec<Guess> {
    let hull = newton_polygon(f);
    let guess = |k: usize| {
        let place = (k as f64 + 0.5) * (f.len() - 1) as f64 / count as f64;
        let edge = hull.windows(2).find(|edge| edge[1].power >= place);
        let log_radius = edge.map_or(0.0, |edge| -slope(edge[0], edge[1]));
        let angle = PI * (0.02 + 0.96 * (0.3 + k as f64 * GOLDEN_FRACTION).fract());
        let mut point = from_float(Complex::from_polar(log_radius.fract().exp2(), angle));
        point.exponent += log_radius.trunc() as i64;
        Guess { point, guard: 64 }
    };
    (0..count).map(guess).collect()
}

/// Moves the guesses as near to the roots as floating point can. `line` has the real roots.
pub fn guide(f: &[Int], guesses: &mut [Guess], line: &[Ball], monitor: &Monitor) -> Result<()> {
    let line: Vec<Complex> = line.iter().map(to_float).collect();
    let mut weights = vec![Complex::ONE; guesses.len()];
    let mut settled = vec![false; guesses.len()];
    for _ in 0..20 + f.len() / 2 {
        let nodes: Vec<Complex> = guesses.iter().map(|guess| to_float(&guess.point)).collect();
        let is_moderate = |z: &Complex| (1e-100..1e100).contains(&z.l1_norm());
        if !settled.contains(&false) || !nodes.iter().chain(&line).all(is_moderate) {
            break;
        }
        let numbered = guesses.iter_mut().zip(&mut weights).enumerate();
        let open = numbered.filter(|&(i, _)| !settled[i]).collect();
        monitor.map_if_large(f.len().pow(2) * 256, open, |(i, (guess, weight))| {
            *weight = weight_at(f, guess, i, &nodes, &line);
            Ok(())
        })?;
        for i in 0..nodes.len() {
            settled[i] |= weights[i].norm() < 1e-14 * nodes[i].norm();
            if settled[i] {
                weights[i] = Complex::ZERO;
            }
        }
        for (i, root) in solve(&nodes, &weights, monitor)?.into_iter().enumerate() {
            if root.is_finite() && root.im > 0.0 && !settled[i] {
                guesses[i].point = from_float(root);
            }
        }
    }
    Ok(())
}

/// The monic polynomial's value at node i, over that node's differences from all others.
fn weight_at(
    f: &[Int],
    guess: &mut Guess,
    i: usize,
    nodes: &[Complex],
    line: &[Complex],
) -> Complex {
    let mut value = guess.point.value_of(f, guess.guard + 56);
    // A guess may be a root exactly, so the precision is not raised without end.
    while value.accuracy() < 50 && guess.guard < 64 * f.len() {
        guess.guard += guess.guard / 2;
        value = guess.point.value_of(f, guess.guard + 56);
    }
    let above = nodes[..i].iter().chain(&nodes[i + 1..]).copied();
    let below = nodes.iter().map(Complex::conj);
    let mut weight = Scaled::centre_of(&value);
    for other in above.chain(below).chain(line.iter().copied()) {
        weight.divide(nodes[i] - other);
    }
    let lead = Scaled::centre_of(&Ball::exact(f[f.len() - 1].clone(), Int::ZERO, 0));
    weight.mantissa /= lead.mantissa;
    weight.exponent = (weight.exponent - lead.exponent).min(400);
    weight.to_float()
}

/// The secular function at a point, without the term of the point's own node.
struct Sums {
    at: Complex,
    value: Complex,
    derivative: Complex,
    /// The size of what has been added, and so of the rounding errors.
    noise: f64,
    /// What the other poles and roots add to the logarithmic derivative.
    pull: Complex,
}

impl Sums {
    fn new(at: Complex) -> Self {
        Sums {
            at,
            value: Complex::ONE,
            derivative: Complex::ZERO,
            noise: 1.0,
            pull: Complex::ZERO,
        }
    }

    #[inline]
    fn add(&mut self, weight: Complex, node: Complex, root: Complex) {
        let inverse = (self.at - node).inv();
        let term = weight * inverse;
        self.value += term;
        self.derivative -= term * inverse;
        self.noise += term.l1_norm();
        self.pull = self.pull + inverse - (self.at - root).inv();
    }
}

/// Approximates the roots above the line of 1 + Σ aᵢ/(x − bᵢ), where the sum has each term and its conjugate.
fn solve(nodes: &[Complex], weights: &[Complex], monitor: &Monitor) -> Result<Vec<Complex>> {
    let mut roots = nodes.to_vec();
    let mut done: Vec<bool> = weights.iter().map(|a| *a == Complex::ZERO).collect();
    let live: Vec<usize> = (0..nodes.len()).filter(|&i| !done[i]).collect();
    for &i in live.iter().cycle().take(SWEEPS * live.len()) {
        monitor.check()?;
        if done[i] {
            continue;
        }
        let x = roots[i];
        let mut sums = Sums::new(x);
        for &j in &live {
            sums.add(weights[j].conj(), nodes[j].conj(), roots[j].conj());
            if j != i {
                sums.add(weights[j], nodes[j], roots[j]);
            }
        }
        // Multiplying by x − bᵢ removes the pole that the root starts on.
        let offset = x - nodes[i];
        let value = weights[i] + offset * sums.value;
        let derivative = sums.value + offset * sums.derivative;
        let step = (derivative.fdiv(value) + sums.pull).finv();
        done[i] = !step.is_finite()
            || value.l1_norm() < 1e-15 * offset.l1_norm() * sums.noise
            || step.l1_norm() < 1e-16 * x.l1_norm();
        if step.is_finite() {
            roots[i] = Complex::new(x.re - step.re, (x.im - step.im).abs());
        }
    }
    Ok(roots)
}
