//! Factoring over QQ: factor modulo a prime, lift, and find which factors belong together by van Hoeij's method.
//!
//! For a true factor g, the polynomial f·g′/g has small coefficients, and it is the sum of the f·fᵢ′/fᵢ over the
//! modular factors fᵢ of g. So the 0–1 vectors of the true factors are short vectors of a knapsack lattice. The
//! lattice is fed a few bits of one coefficient at a time, and shrinks until those vectors are all that is left.

use super::hensel::{self, reduced};
use super::integral::{self, exact_quotient, mul};
use super::{Dense, finite, lattice};
use crate::engine::arith::Zp;
use crate::engine::arith::integer::{self, Int, bits};
use crate::engine::arith::prime::is_small_prime;
use crate::engine::{Monitor, Result};

const PRIMES_TRIED: usize = 4;
/// How many bits of a coefficient go into one column of the lattice.
const WINDOW: usize = 30;

/// The primitive irreducible factors of a primitive squarefree polynomial of positive degree.
pub fn factor(f: &[Int], monitor: &Monitor) -> Result<Vec<Vec<Int>>> {
    if f.len() > 2 && f[0].is_zero() {
        return Ok([vec![vec![Int::ZERO, Int::ONE]], factor(&f[1..], monitor)?].concat());
    }
    let Some(field) = best_prime(f, monitor)? else {
        return Ok(vec![f.to_vec()]);
    };
    let ring = Dense::new(&field, monitor);
    let local = finite::factor(&ring, &ring.monic(&integral::reduce(&field, f)))?;
    let mut knapsack = Knapsack::new(local.len());
    let mut exponent =
        (integral::height(f) + 2 * local.len() + 4 * WINDOW).div_ceil(field.p.ilog2() as usize);
    loop {
        let lifted = hensel::lift(&ring, f, &local, exponent)?;
        let modulus = Int::from(field.p).pow(exponent);
        if let Some(factors) = recombine(f, &lifted, &modulus, &mut knapsack, monitor)? {
            return Ok(factors);
        }
        exponent *= 2;
    }
}

/// The factors of degree one and two of a primitive squarefree polynomial, and what is left without them.
pub fn small_factors(f: &[Int], monitor: &Monitor) -> Result<(Vec<Vec<Int>>, Vec<Int>)> {
    let mut candidates = Vec::new();
    for field in (1 << 14..).filter(|&p| is_small_prime(p)).map(Zp::new) {
        let ring = Dense::new(&field, monitor);
        let image = integral::reduce(&field, f);
        if image.len() == f.len() && ring.gcd(&image, &ring.derivative(&image))?.len() == 1 {
            let local = finite::small_factors(&ring, &ring.monic(&image))?;
            if local.is_empty() {
                return Ok((Vec::new(), f.to_vec()));
            }
            candidates.push((field, local));
        }
        if candidates.len() == PRIMES_TRIED {
            break;
        }
    }
    let (field, local) = candidates
        .into_iter()
        .min_by_key(|candidate| candidate.1.len())
        .expect("some primes were tried");
    let ring = Dense::new(&field, monitor);
    // A factor of degree two, scaled to f's leading coefficient, is at most twice as long as f (Mignotte).
    let exponent =
        (integral::height(f) + f.len().ilog2() as usize + 4).div_ceil(field.p.ilog2() as usize);
    let modulus = Int::from(field.p).pow(exponent);
    let product = ring.product(&local)?;
    let part = hensel::lift_factor(&ring, f, &product, exponent)?;
    let mut lifted: Vec<Option<Vec<Int>>> = hensel::lift(&ring, &part, &local, exponent)?
        .into_iter()
        .map(Some)
        .collect();
    let mut rest = f.to_vec();
    let mut factors = Vec::new();
    let count = lifted.len();
    for (i, j) in (0..count)
        .map(|i| (i, i))
        .chain((0..count).flat_map(|i| (0..i).map(move |j| (i, j))))
    {
        monitor.check()?;
        let product = match (&lifted[i], &lifted[j]) {
            (Some(g), _) if i == j => g.clone(),
            (Some(g), Some(h)) if g.len() + h.len() == 4 => mul(g, h),
            _ => continue,
        };
        let factor =
            integral::primitive(reduced(&mul(&product, &rest[rest.len() - 1..]), &modulus));
        if let Some(quotient) = exact_quotient(&rest, &factor, monitor)? {
            (rest, lifted[i], lifted[j]) = (quotient, None, None);
            factors.push(factor);
        }
    }
    Ok((factors, rest))
}

/// The prime with the fewest factors among several, or `None` if their degrees already prove `f` irreducible.
fn best_prime(f: &[Int], monitor: &Monitor) -> Result<Option<Zp>> {
    let degree = f.len() - 1;
    let mut possible = vec![true; degree + 1];
    let mut candidates = Vec::new();
    for field in (1 << 12..).filter(|&p| is_small_prime(p)).map(Zp::new) {
        if !possible[1..degree].contains(&true) {
            return Ok(None);
        }
        if candidates.len() == PRIMES_TRIED {
            break;
        }
        let ring = Dense::new(&field, monitor);
        let image = integral::reduce(&field, f);
        if image.len() == f.len() && ring.gcd(&image, &ring.derivative(&image))?.len() == 1 {
            let degrees = finite::Sorted::new(&ring, &ring.monic(&image))?
                .degrees()
                .collect::<Vec<_>>();
            let mut sums = vec![false; degree + 1];
            sums[0] = true;
            degrees.iter().for_each(|&d| {
                (d..=degree)
                    .rev()
                    .for_each(|sum| sums[sum] |= sums[sum - d])
            });
            possible
                .iter_mut()
                .zip(sums)
                .for_each(|(possible, sum)| *possible &= sum);
            candidates.push((degrees.len(), field));
        }
    }
    Ok(candidates
        .into_iter()
        .min_by_key(|candidate| candidate.0)
        .map(|candidate| candidate.1))
}

/// Uses up what this precision can tell; `None` if that was not enough.
fn recombine(
    f: &[Int],
    lifted: &[Vec<Int>],
    modulus: &Int,
    knapsack: &mut Knapsack,
    monitor: &Monitor,
) -> Result<Option<Vec<Vec<Int>>>> {
    let logarithmic = |g: &Vec<Int>| {
        Ok(reduced(
            &mul(
                &hensel::div_rem(f, g, modulus, monitor)?.0,
                &integral::derivative(g),
            ),
            modulus,
        ))
    };
    let derivatives = lifted.iter().map(logarithmic).collect::<Result<Vec<_>>>()?;
    let mut columns: Vec<(usize, usize)> = (0..f.len() - 2)
        .map(|j| (coefficient_bound(f, j), j))
        .collect();
    columns.sort_unstable();
    let mut windows = columns.into_iter().flat_map(|(bound, j)| {
        (1..=bits(modulus).saturating_sub(bound + 1) / WINDOW)
            .map(move |window| (j, window * WINDOW))
    });
    let mut tried = Vec::new();
    loop {
        if let Some(groups) = knapsack.partition().filter(|groups| *groups != tried) {
            if let Some(factors) = try_groups(f, lifted, &groups, modulus, monitor)? {
                return Ok(Some(factors));
            }
            tried = groups;
        }
        let Some((j, shift)) = windows.next() else {
            return Ok(None);
        };
        let digits = derivatives.iter().map(|derivative| {
            let coefficient = integer::modulo(derivative.get(j).unwrap_or(&Int::ZERO), modulus);
            integer::residue(
                &(((coefficient << shift) + (modulus >> 1)) / modulus),
                1 << WINDOW,
            )
            .into()
        });
        knapsack.feed(&digits.collect::<Vec<i64>>(), monitor)?;
    }
}

/// Bits that bound coefficient `j` of f·g′/g for every factor g. That is a sum of polynomials f/(x − α), whose
/// coefficient is bounded by the terms of f above `j` if |α| ≤ 2ᵗ and by the others if not, for any t.
fn coefficient_bound(f: &[Int], j: usize) -> usize {
    let at = |t: i64| {
        let terms = f.iter().zip(0..).filter(|term| !term.0.is_zero());
        terms
            .map(|(c, k)| bits(c) as i64 + t * (k - j as i64 - 1))
            .max()
            .unwrap_or(0)
    };
    let reach = integral::height(f) as i64 + 1;
    let mut low = -reach;
    let mut high = reach;
    while low < high {
        let middle = (low + high).div_euclid(2);
        if at(middle) <= at(middle + 1) {
            high = middle
        } else {
            low = middle + 1
        }
    }
    at(low).max(0) as usize + 2 * (f.len().ilog2() as usize + 1)
}

/// The factors that `groups` stand for, if they are factors. The largest is found by division.
fn try_groups(
    f: &[Int],
    lifted: &[Vec<Int>],
    groups: &[Vec<usize>],
    modulus: &Int,
    monitor: &Monitor,
) -> Result<Option<Vec<Vec<Int>>>> {
    let mut groups = groups.to_vec();
    groups.sort_by_key(|group| group.iter().map(|&i| lifted[i].len() - 1).sum::<usize>());
    let mut rest = f.to_vec();
    let mut factors = Vec::new();
    for group in &groups[..groups.len() - 1] {
        let lead = vec![rest[rest.len() - 1].clone()];
        let factor = integral::primitive(group.iter().fold(lead, |product, &i| {
            reduced(&mul(&product, &lifted[i]), modulus)
        }));
        let Some(quotient) = exact_quotient(&rest, &factor, monitor)? else {
            return Ok(None);
        };
        rest = quotient;
        factors.push(factor);
    }
    factors.push(rest);
    Ok(Some(factors))
}

/// A lattice that holds a short vector for each true factor: its 0–1 vector, scaled, then one entry per feed.
struct Knapsack {
    factors: usize,
    scale: i64,
    rows: Vec<Vec<i64>>,
    /// A bound on the squared length of those vectors.
    bound: u64,
}

impl Knapsack {
    fn new(factors: usize) -> Self {
        let scale = factors.isqrt() as i64 + 1;
        let rows = (0..factors)
            .map(|i| (0..factors).map(|j| scale * i64::from(i == j)).collect())
            .collect();
        Knapsack {
            factors,
            scale,
            rows,
            bound: (scale * scale) as u64 * factors as u64,
        }
    }

    /// Adds the knowledge that over a true factor these rounded `digits` sum to nearly zero, modulo 2^`WINDOW`.
    fn feed(&mut self, digits: &[i64], monitor: &Monitor) -> Result<()> {
        let slack = self.factors as i64 / 2 + 2;
        let sum = |row: &Vec<i64>| {
            let sum = row.iter().zip(digits).fold(0i64, |sum, (entry, digit)| {
                sum.wrapping_add((entry / self.scale).wrapping_mul(*digit))
            });
            sum << (64 - WINDOW) >> (64 - WINDOW)
        };
        let entries: Vec<i64> = self.rows.iter().map(sum).collect();
        if entries.iter().all(|entry| entry.abs() < slack << 8) {
            return Ok(());
        }
        let mut wrap = vec![0; self.rows[0].len()];
        wrap.push(1 << WINDOW);
        self.rows
            .iter_mut()
            .zip(entries)
            .for_each(|(row, entry)| row.push(entry));
        self.rows.insert(0, wrap);
        self.bound += (slack * slack) as u64;
        lattice::reduce_and_prune(&mut self.rows, self.bound, monitor)
    }

    /// The factors that no vector tells apart. Each true factor is a union of such groups, so if every group gives
    /// a factor, those are irreducible.
    fn partition(&self) -> Option<Vec<Vec<usize>>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for i in 0..self.factors {
            match groups
                .iter_mut()
                .find(|group| self.rows.iter().all(|row| row[group[0]] == row[i]))
            {
                Some(group) => group.push(i),
                None => groups.push(vec![i]),
            }
        }
        (groups.len() <= self.rows.len()).then_some(groups)
    }
}
