//! Finds the roots above the real line by simultaneous iteration [Aberth 1973], and proves a disc around each.
//!
//! `secular` brings the guesses near. The last steps, and any that floating point cannot make, are in ball arithmetic.

use super::ball::Ball;
use super::isolated::{Defining, Isolated, Region};
use super::secular::{Guess, guide, starting_points};
use crate::engine::arith::integer::Int;
use crate::engine::{Monitor, Result};
use std::cmp::Ordering;

/// Sweeps in ball arithmetic before the precision is raised in any case.
const SWEEPS_PER_PRECISION: usize = 60;

/// What Newton's method shows at a guess.
struct Proof {
    /// It holds a root with room to spare.
    disc: Ball,
    step: Ball,
}

/// The roots with a positive imaginary part, given all the real ones.
pub fn isolate(
    polynomial: &Defining,
    real: &mut [Isolated],
    monitor: &Monitor,
) -> Result<Vec<Isolated>> {
    let f = &polynomial.f;
    let count = (f.len() - 1 - real.len()) / 2;
    if count == 0 {
        return Ok(Vec::new());
    }
    let work = f.len().pow(2) * 256;
    let mut real_roots = |precision| {
        monitor.map_if_large(work, real.iter_mut().collect(), |root| {
            Ok(root.enclose(polynomial, precision, monitor)?.centre())
        })
    };
    let mut line = real_roots(56)?;
    let mut guesses = starting_points(f, count);
    guide(f, &mut guesses, &line, monitor)?;

    let mut precision = 64;
    let mut proofs: Vec<Option<Proof>> = (0..count).map(|_| None).collect();
    for sweep in 1.. {
        let moved = guesses
            .iter_mut()
            .zip(&mut proofs)
            .filter(|(_, proof)| proof.is_none());
        monitor.map_if_large(work, moved.collect(), |(guess, proof)| {
            let probe = polynomial.probe(&guess.point, precision, &mut guess.guard, monitor)?;
            *proof = probe.step.map(|step| Proof {
                disc: guess.point.widened(&step, 4 * f.len().pow(2)),
                step,
            });
            Ok(())
        })?;
        let proved =
            monitor.map_if_large(work, (0..count).collect(), |i| Ok(stands_alone(&proofs, i)))?;
        let open: Vec<usize> = (0..count).filter(|&i| !proved[i]).collect();
        if open.is_empty() {
            break;
        }
        monitor.report(|| {
            format!(
                "complex roots: {} of {} proved",
                2 * (count - open.len()),
                2 * count
            )
        });
        let mut has_stalled = sweep % SWEEPS_PER_PRECISION == 0;
        for i in open {
            monitor.check()?;
            let step = proofs[i].take().map(|proof| proof.step.centre());
            let is_too_fine =
                |step: &Ball| guesses[i].point.size() - step.size() + 24 > precision as i64;
            has_stalled |= step.as_ref().is_none_or(is_too_fine);
            guesses[i].point = aberth_step(&guesses, i, step, &line, precision);
        }
        if has_stalled {
            precision += precision / 2;
            line = real_roots(precision)?;
        }
    }
    let isolated = |(guess, proof): (&Guess, Option<Proof>)| {
        let disc = proof.expect("every root has been proved").disc;
        Isolated::new(Region::Disc(disc), guess.guard)
    };
    Ok(guesses.iter().zip(proofs).map(isolated).collect())
}

/// Whether disc i lies above the line, and apart from all others.
fn stands_alone(proofs: &[Option<Proof>], i: usize) -> bool {
    let Some(Proof { disc, .. }) = &proofs[i] else {
        return false;
    };
    let mut others = proofs[..i].iter().chain(&proofs[i + 1..]).flatten();
    disc.imaginary_part().sign() == Some(Ordering::Greater)
        && others.all(|other| other.disc.is_apart_from(disc))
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
    let above = guesses[..i]
        .iter()
        .chain(&guesses[i + 1..])
        .map(|guess| guess.point.clone());
    let below = guesses.iter().map(|guess| guess.point.conjugate());
    let mut slope = newton.and_then(|step| step.inverse(64)).unwrap_or_default();
    for other in above.chain(below).chain(line.iter().cloned()) {
        if let Some(pull) = x.minus(&other).inverse(64) {
            slope = slope.add(&pull.neg(), 64).centre();
        }
    }
    let step = slope.inverse(64).unwrap_or_default();
    let next = x.add(&step.neg(), precision).centre();
    let (_, height) = next.im.into_parts();
    // The nudge keeps it off the line and breaks any symmetry that would trap it.
    Ball::exact(next.re + 1, Int::from(height) + 1, next.exponent)
}
