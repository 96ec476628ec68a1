//! Finds the roots above the real line by Aberth's simultaneous iteration, and proves a disc around each.
//!
//! Evaluating the polynomial needs long numbers, and iterating does not: its values at the current points determine
//! it as a secular equation, which is solved in floating point and then set up afresh (Bini and Robol). That only
//! guides. The last steps, and any that floating point cannot make, are in ball arithmetic.

use super::ball::{Ball, shifted};
use super::isolated::{Defining, Isolated, Region};
use crate::engine::arith::integer::{Int, bits};
use crate::engine::{Monitor, Result};
use num_complex::Complex64 as Complex;
use std::cmp::Ordering;

const SECULAR_SWEEPS: usize = 40;
/// Sweeps in ball arithmetic before the precision is raised in any case.
const SWEEPS_PER_PRECISION: usize = 60;

#[derive(Clone)]
struct Guess {
    point: Ball,
    guard: usize,
    /// A disc that holds a root with room to spare, and Newton's step.
    proof: Option<(Ball, Ball)>,
}

/// The roots with a positive imaginary part, given all the real ones.
pub fn isolate(
    polynomial: &Defining,
    real: &mut [Isolated],
    monitor: &Monitor,
) -> Result<Vec<Isolated>> {
    let f = &polynomial.f;
    let work = polynomial.f.len().pow(2) * 256;
    let mut guesses = starting_points(f, (f.len() - 1 - real.len()) / 2);
    let mut on_line = |precision| {
        monitor.map_if_large(work, real.iter_mut().collect(), |root| {
            Ok(root.enclose(polynomial, precision, monitor)?.centre())
        })
    };
    if guesses.is_empty() {
        return Ok(Vec::new());
    }
    let mut wanted = 64;
    let mut line = on_line(56)?;
    guide(f, &mut guesses, &line, monitor)?;
    for sweep in 1.. {
        monitor.map_if_large(
            work,
            guesses
                .iter_mut()
                .filter(|guess| guess.proof.is_none())
                .collect(),
            |guess| {
                let step = polynomial
                    .probe(&guess.point, wanted, &mut guess.guard, monitor)?
                    .1;
                guess.proof =
                    step.map(|step| (guess.point.widened(&step, 4 * f.len().pow(2)), step));
                Ok(())
            },
        )?;
        let is_proved = |i: usize| {
            let Some((disc, _)) = &guesses[i].proof else {
                return false;
            };
            let apart = |(j, other): (usize, &Guess)| {
                j == i
                    || other
                        .proof
                        .as_ref()
                        .is_none_or(|proof| proof.0.is_apart_from(disc))
            };
            disc.imaginary_part().sign() == Some(Ordering::Greater)
                && guesses.iter().enumerate().all(apart)
        };
        let proved =
            monitor.map_if_large(work, (0..guesses.len()).collect(), |i| Ok(is_proved(i)))?;
        if !proved.contains(&false) {
            break;
        }
        monitor.report(|| {
            format!(
                "complex roots: {} of {} proved",
                2 * proved.iter().filter(|&&p| p).count(),
                2 * proved.len()
            )
        });
        let mut stalled = sweep % SWEEPS_PER_PRECISION == 0;
        for i in (0..guesses.len()).filter(|&i| !proved[i]) {
            monitor.check()?;
            let step = guesses[i].proof.take().map(|proof| proof.1.centre());
            stalled |= step
                .as_ref()
                .is_none_or(|step| guesses[i].point.size() - step.size() + 24 > wanted as i64);
            guesses[i].point = aberth_step(&guesses, i, step, &line, wanted);
        }
        if stalled {
            wanted += wanted / 2;
            line = on_line(wanted)?;
        }
    }
    Ok(guesses
        .into_iter()
        .filter_map(|guess| Some(Isolated::new(Region::Disc(guess.proof?.0), guess.guard)))
        .collect())
}

/// Newton's step for the polynomial divided by all other roots, kept above the line.
fn aberth_step(
    guesses: &[Guess],
    i: usize,
    newton: Option<Ball>,
    line: &[Ball],
    precision: usize,
) -> Ball {
    let x = &guesses[i].point;
    let others = guesses
        .iter()
        .enumerate()
        .filter(|other| other.0 != i)
        .map(|other| other.1.point.clone());
    let others = others
        .chain(guesses.iter().map(|guess| guess.point.conjugate()))
        .chain(line.iter().cloned());
    let start = newton.and_then(|step| step.inverse(64)).unwrap_or_default();
    let slope = others
        .filter_map(|other| x.minus(&other).inverse(64))
        .fold(start, |sum, pull| sum.add(&pull.neg(), 64).centre());
    let next = x
        .add(&slope.inverse(64).unwrap_or_default().neg(), precision)
        .centre();
    // The nudge keeps it off the line and breaks any symmetry that would trap it.
    Ball::exact(
        next.re + 1,
        Int::from(next.im.into_parts().1) + 1,
        next.exponent,
    )
}

/// Spread over circles whose radii come from the Newton polygon of the coefficients' sizes.
fn starting_points(f: &[Int], count: usize) -> Vec<Guess> {
    let mut hull: Vec<(f64, f64)> = Vec::new();
    let slope = |a: (f64, f64), b: (f64, f64)| (b.1 - a.1) / (b.0 - a.0);
    for point in f
        .iter()
        .enumerate()
        .filter(|term| !term.1.is_zero())
        .map(|(i, c)| (i as f64, bits(c) as f64))
    {
        while hull.len() > 1
            && slope(hull[hull.len() - 2], hull[hull.len() - 1])
                <= slope(hull[hull.len() - 1], point)
        {
            hull.pop();
        }
        hull.push(point);
    }
    let guess = |k: usize| {
        let place = (k as f64 + 0.5) * (f.len() - 1) as f64 / count as f64;
        let log = hull
            .windows(2)
            .find(|edge| edge[1].0 >= place)
            .map_or(0.0, |edge| -slope(edge[0], edge[1]));
        let angle =
            std::f64::consts::PI * (0.02 + 0.96 * (0.3 + k as f64 * 0.618_033_988_749_895).fract());
        let point = from_float(Complex::from_polar(log.fract().exp2(), angle));
        Guess {
            point: Ball {
                exponent: point.exponent + log.trunc() as i64,
                ..point
            },
            guard: 64,
            proof: None,
        }
    };
    (0..count).map(guess).collect()
}

fn from_float(z: Complex) -> Ball {
    let exponent = z.l1_norm().log2().ceil() as i32 - 60;
    let scale = |part: f64| Int::from((part * 2f64.powi(-exponent)) as i64);
    Ball::exact(scale(z.re), scale(z.im), exponent.into())
}

/// The centre as a float of moderate size and a power of two.
fn split_float(ball: &Ball) -> (Complex, i64) {
    let part = |n: &Int| {
        shifted(n, ball.exponent - ball.size() + 62)
            .to_f64()
            .value()
            / 2f64.powi(62)
    };
    (Complex::new(part(&ball.re), part(&ball.im)), ball.size())
}

fn join_float((z, exponent): (Complex, i64)) -> Complex {
    z * 2f64.powi(exponent.clamp(-2000, 2000) as i32)
}

/// Moves the guesses as near to the roots as floating point can.
fn guide(f: &[Int], guesses: &mut [Guess], line: &[Ball], monitor: &Monitor) -> Result<()> {
    let line: Vec<Complex> = line
        .iter()
        .map(|root| join_float(split_float(root)))
        .collect();
    let lead = split_float(&Ball::exact(f[f.len() - 1].clone(), Int::ZERO, 0));
    let mut weights = vec![Complex::ONE; guesses.len()];
    let mut settled = vec![false; guesses.len()];
    for _ in 0..20 + f.len() / 2 {
        let nodes: Vec<Complex> = guesses
            .iter()
            .map(|guess| join_float(split_float(&guess.point)))
            .collect();
        if !settled.contains(&false)
            || !nodes
                .iter()
                .chain(&line)
                .all(|z| (1e-100..1e100).contains(&z.l1_norm()))
        {
            break;
        }
        let open = guesses
            .iter_mut()
            .zip(&mut weights)
            .enumerate()
            .filter(|guess| !settled[guess.0])
            .collect();
        monitor.map_if_large(f.len().pow(2) * 256, open, |(i, (guess, weight))| {
            let mut value = guess.point.value_of(f, guess.guard + 56);
            // A guess may be a root exactly, so the precision is not raised without end.
            while value.accuracy() < 50 && guess.guard < 64 * f.len() {
                guess.guard += guess.guard / 2;
                value = guess.point.value_of(f, guess.guard + 56);
            }
            let others = nodes
                .iter()
                .enumerate()
                .filter(|other| other.0 != i)
                .map(|other| *other.1);
            let (mut quotient, mut exponent) = split_float(&value);
            for other in others
                .chain(nodes.iter().map(Complex::conj))
                .chain(line.iter().copied())
            {
                quotient /= nodes[i] - other;
                let shift = quotient.l1_norm().log2().clamp(-1000.0, 1000.0) as i32;
                (quotient, exponent) = (quotient * 2f64.powi(-shift), exponent + i64::from(shift));
            }
            *weight = join_float((quotient / lead.0, (exponent - lead.1).min(400)));
            Ok(())
        })?;
        for i in 0..nodes.len() {
            settled[i] |= weights[i].norm() < 1e-14 * nodes[i].norm();
            weights[i] = if settled[i] {
                Complex::ZERO
            } else {
                weights[i]
            };
        }
        for (i, root) in solve_secular(&nodes, &weights, monitor)?
            .into_iter()
            .enumerate()
        {
            if root.is_finite() && root.im > 0.0 && !settled[i] {
                guesses[i].point = from_float(root);
            }
        }
    }
    Ok(())
}

/// Approximates the roots above the line of 1 + Σ aᵢ/(x − bᵢ), where the sum has each term and its conjugate.
fn solve_secular(
    nodes: &[Complex],
    weights: &[Complex],
    monitor: &Monitor,
) -> Result<Vec<Complex>> {
    let mut roots = nodes.to_vec();
    let mut done = weights
        .iter()
        .map(|a| *a == Complex::ZERO)
        .collect::<Vec<_>>();
    let live: Vec<usize> = (0..nodes.len()).filter(|&i| !done[i]).collect();
    for &i in live.iter().cycle().take(SECULAR_SWEEPS * live.len()) {
        monitor.check()?;
        if done[i] {
            continue;
        }
        let x = roots[i];
        let mut sum = Complex::ONE;
        let mut slope = Complex::ZERO;
        let mut noise = 1.0;
        let mut pull = Complex::ZERO;
        for &j in &live {
            let own = [
                (weights[j].conj(), nodes[j].conj(), roots[j].conj()),
                (weights[j], nodes[j], roots[j]),
            ];
            for (a, b, root) in &own[..if j == i { 1 } else { 2 }] {
                let inverse = (x - b).inv();
                let term = a * inverse;
                (sum, slope, noise, pull) = (
                    sum + term,
                    slope - term * inverse,
                    noise + term.l1_norm(),
                    pull + inverse - (x - root).inv(),
                );
            }
        }
        // Multiplying by x − bᵢ removes the pole that the root starts on.
        let offset = x - nodes[i];
        let value = weights[i] + offset * sum;
        let step = ((sum + offset * slope).fdiv(value) + pull).finv();
        done[i] = !step.is_finite()
            || value.l1_norm() < 1e-15 * offset.l1_norm() * noise
            || step.l1_norm() < 1e-16 * x.l1_norm();
        if step.is_finite() {
            roots[i] = Complex::new(x.re - step.re, (x.im - step.im).abs());
        }
    }
    Ok(roots)
}
