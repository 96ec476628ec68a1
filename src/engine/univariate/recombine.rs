//! Factoring over QQ: factor modulo a prime, lift, and find which factors belong together
//! [Belabas van Hoeij Klüners Steel 2009].
//!
//! For a true factor g, the polynomial f·g′/g has small coefficients, and it is the sum of the f·fᵢ′/fᵢ over the
//! modular factors fᵢ of g. So the 0–1 vectors of the true factors are short vectors of a `knapsack` lattice. The
//! lattice is fed a few bits of one coefficient at a time, and shrinks until those vectors are all that is left.

use super::Dense;
use super::dense::reversed;
use super::finite::{self, Sorted};
use super::hensel::{self, reduced};
use super::integral::{self, exact_quotient, mul};
use super::knapsack::{Knapsack, WINDOW};
use crate::engine::arith::Zp;
use crate::engine::arith::integer::{self, Int, bits};
use crate::engine::arith::prime::is_small_prime;
use crate::engine::{Monitor, Result};
use itertools::Itertools;

const PRIMES_TRIED: usize = 4;
/// From this degree on, another prime costs more than lifting and a lattice of up to so many factors.
const HIGH_DEGREE: usize = 128;
const FEW_FACTORS: usize = 40;
/// How many coefficients are taken from each end at first. Their bounds are lowest there.
const FIRST_COEFFICIENTS: usize = 8;

/// The primitive irreducible factors of a primitive squarefree polynomial of positive degree. It is x, or no
/// multiple of x.
pub fn factor(f: &[Int], monitor: &Monitor) -> Result<Vec<Vec<Int>>> {
    let Some(Local { field, factors }) = best_prime(f, monitor)? else {
        return Ok(vec![f.to_vec()]);
    };
    let ring = Dense::new(&field, monitor);
    let mut knapsack = Knapsack::new(factors.len());
    let precision = integral::height(f) + 2 * factors.len() + 3 * WINDOW;
    let mut exponent = precision.div_ceil(field.p.ilog2() as usize);
    loop {
        monitor.report(|| format!("factoring: joining {} factors", factors.len()));
        let lifted = Lifted {
            f,
            factors: hensel::lift(&ring, f, &factors, exponent)?,
            modulus: Int::from(field.p).pow(exponent),
            monitor,
        };
        if let Some(factors) = lifted.recombine(&mut knapsack)? {
            return Ok(factors);
        }
        exponent *= 2;
    }
}

/// Monic irreducible factors modulo a prime.
struct Local {
    field: Zp,
    factors: Vec<Vec<i32>>,
}

/// The primes from `first` on that are 1 modulo `step`.
pub fn primes_from(first: u32, step: u32) -> impl Iterator<Item = Zp> {
    let candidates = (first.next_multiple_of(step) + 1..1 << 31).step_by(step as usize);
    candidates.filter(|&p| is_small_prime(p)).map(Zp::new)
}

/// The monic image, if it keeps its degree and has no repeated factor.
pub fn good_image(ring: &Dense<Zp>, f: &[Int]) -> Result<Option<Vec<i32>>> {
    let image = integral::reduce(ring.field, f);
    let is_good = image.len() == f.len() && ring.gcd(&image, &ring.derivative(&image))?.len() == 1;
    Ok(is_good.then(|| ring.monic(&image)))
}

/// The factors of degree one and two of a primitive squarefree polynomial, and what is left without them.
pub fn small_factors(f: &[Int], monitor: &Monitor) -> Result<(Vec<Vec<Int>>, Vec<Int>)> {
    let mut rest = f.to_vec();
    let mut found = Vec::new();
    let Local { field, factors } = fewest_small_factors(f, monitor)?;
    if factors.is_empty() {
        return Ok((found, rest));
    }
    let ring = Dense::new(&field, monitor);
    // A factor of degree two, scaled to f's leading coefficient, is at most twice as long as f [Mignotte 1974].
    let precision = integral::height(f) + f.len().ilog2() as usize + 4;
    let exponent = precision.div_ceil(field.p.ilog2() as usize);
    let modulus = Int::from(field.p).pow(exponent);
    let part = hensel::lift_factor(&ring, f, &ring.product(&factors)?, exponent)?;
    let lifted = hensel::lift(&ring, &part, &factors, exponent)?;
    let mut is_used = vec![false; lifted.len()];
    let singles = (0..lifted.len()).map(|i| [i, i]);
    let linear = lifted.iter().positions(|g| g.len() == 2).collect_vec();
    for [i, j] in singles.chain(linear.into_iter().array_combinations()) {
        monitor.check()?;
        if is_used[i] || is_used[j] {
            continue;
        }
        let members = [i, j].into_iter().dedup().map(|k| &lifted[k]);
        let factor = candidate(&rest, members, &modulus);
        if let Some(quotient) = exact_quotient(&rest, &factor, monitor)? {
            rest = quotient;
            is_used[i] = true;
            is_used[j] = true;
            found.push(factor);
        }
    }
    Ok((found, rest))
}

/// The factors of degree one and two, modulo the best of several primes.
fn fewest_small_factors(f: &[Int], monitor: &Monitor) -> Result<Local> {
    let mut candidates = Vec::new();
    for field in primes_from(1 << 14, 2) {
        let ring = Dense::new(&field, monitor);
        let Some(image) = good_image(&ring, f)? else {
            continue;
        };
        let factors = finite::small_factors(&ring, &image)?;
        let has_none = factors.is_empty();
        candidates.push(Local { field, factors });
        if has_none || candidates.len() == PRIMES_TRIED {
            break;
        }
    }
    let best = candidates
        .into_iter()
        .min_by_key(|local| local.factors.len());
    Ok(best.expect("some primes were tried"))
}

/// The prime with the fewest factors among several, or `None` if their degrees already prove `f` irreducible.
/// It does not divide f(0).
fn best_prime(f: &[Int], monitor: &Monitor) -> Result<Option<Local>> {
    let degree = f.len() - 1;
    if degree == 1 {
        return Ok(None);
    }
    let mut possible = vec![true; degree + 1];
    let mut candidates = Vec::new();
    for field in primes_from(1 << 12, 2) {
        let ring = Dense::new(&field, monitor);
        let Some(image) = good_image(&ring, f)?.filter(|image| image[0] != 0) else {
            continue;
        };
        let sorted = Sorted::new(&ring, &image)?;
        for (possible, is_sum) in possible.iter_mut().zip(sums_of(sorted.degrees(), degree)) {
            *possible &= is_sum;
        }
        if !possible[1..degree].contains(&true) {
            return Ok(None);
        }
        let will_do = degree >= HIGH_DEGREE && sorted.degrees().count() <= FEW_FACTORS;
        candidates.push((field, sorted));
        if will_do || candidates.len() == PRIMES_TRIED {
            break;
        }
    }
    let best = candidates
        .into_iter()
        .min_by_key(|(_, sorted)| sorted.degrees().count());
    let (field, sorted) = best.expect("some primes were tried");
    let factors = sorted.split(&Dense::new(&field, monitor))?;
    Ok(Some(Local { field, factors }))
}

/// For each number up to `total`, whether it is the sum of some of `parts`.
fn sums_of(parts: impl Iterator<Item = usize>, total: usize) -> Vec<bool> {
    let mut is_sum = vec![false; total + 1];
    is_sum[0] = true;
    for part in parts {
        for sum in (part..=total).rev() {
            is_sum[sum] |= is_sum[sum - part];
        }
    }
    is_sum
}

/// The factor of `f` that some of its lifted factors multiply to, if there is one and the modulus is large enough.
fn candidate<'a>(
    f: &[Int],
    members: impl Iterator<Item = &'a Vec<Int>>,
    modulus: &Int,
) -> Vec<Int> {
    let lead = f[f.len() - 1..].to_vec();
    integral::primitive(members.fold(lead, |product, g| reduced(&mul(&product, g), modulus)))
}

/// The monic factors of `f` modulo a power of a prime.
struct Lifted<'a> {
    f: &'a [Int],
    factors: Vec<Vec<Int>>,
    modulus: Int,
    monitor: &'a Monitor,
}

/// One coefficient of f·g′/g, for each lifted factor g.
struct Column {
    values: Vec<Int>,
    /// The bits that it has at most for a true factor.
    bound: usize,
}

impl Lifted<'_> {
    /// Uses up what this precision can tell; `None` if that was not enough.
    fn recombine(&self, knapsack: &mut Knapsack) -> Result<Option<Vec<Vec<Int>>>> {
        let mut tried = Vec::new();
        let mut try_partition = |knapsack: &Knapsack| match knapsack.partition() {
            Some(groups) if groups != tried => {
                tried = groups;
                self.as_factors(&tried)
            }
            _ => Ok(None),
        };
        if let Some(factors) = try_partition(knapsack)? {
            return Ok(Some(factors));
        }
        let half = self.f.len() / 2;
        let mut taken = 0;
        while taken < half {
            let more = (4 * taken).max(FIRST_COEFFICIENTS).min(half);
            let columns = self.columns(taken, more)?;
            let windows =
                |column: &Column| bits(&self.modulus).saturating_sub(column.bound + 1) / WINDOW;
            if columns.iter().all(|column| windows(column) == 0) {
                break;
            }
            for column in &columns {
                for window in 1..=windows(column) {
                    knapsack.feed(&self.digits(column, window * WINDOW), self.monitor)?;
                    if let Some(factors) = try_partition(knapsack)? {
                        return Ok(Some(factors));
                    }
                }
            }
            taken = more;
        }
        Ok(None)
    }

    /// Those of the first `length` from each end that come after the first `skipped`, by ascending bound.
    fn columns(&self, skipped: usize, length: usize) -> Result<Vec<Column>> {
        let series = |f: &[Int], derivative: &[Int], g: &[Int]| {
            let inverse = hensel::series_inverse(g, length, &self.modulus);
            let logarithmic = hensel::mul_low(derivative, &inverse, length, &self.modulus);
            hensel::mul_low(f, &logarithmic, length, &self.modulus)
        };
        let backwards = reversed(self.f);
        let mut lowest = Vec::new();
        let mut highest = Vec::new();
        for g in &self.factors {
            self.monitor.check()?;
            let derivative = integral::derivative(g);
            lowest.push(series(self.f, &derivative, g));
            highest.push(series(&backwards, &reversed(&derivative), &reversed(g)));
        }
        let mut columns = Vec::new();
        for k in skipped..length {
            for (ends, power) in [(&lowest, k), (&highest, self.f.len() - 2 - k)] {
                columns.push(Column {
                    values: ends.iter().map(|end| end[k].clone()).collect(),
                    bound: coefficient_bound(self.f, power),
                });
            }
        }
        columns.sort_by_key(|column| column.bound);
        Ok(columns)
    }

    /// Of each value as a fraction of the modulus, the window of bits that ends `shift` places after the point.
    fn digits(&self, column: &Column, shift: usize) -> Vec<i64> {
        let modulus = &self.modulus;
        let digit = |value: &Int| {
            let rounded = ((integer::modulo(value, modulus) << shift) + (modulus >> 1)) / modulus;
            i64::from(integer::residue(&rounded, 1 << WINDOW))
        };
        column.values.iter().map(digit).collect()
    }

    /// The factors that `groups` stand for, if they are factors. The largest is found by division.
    fn as_factors(&self, groups: &[Vec<usize>]) -> Result<Option<Vec<Vec<Int>>>> {
        let degree = |group: &&Vec<usize>| -> usize {
            group.iter().map(|&i| self.factors[i].len() - 1).sum()
        };
        let mut rest = self.f.to_vec();
        let mut factors = Vec::new();
        for group in groups.iter().sorted_by_key(degree).take(groups.len() - 1) {
            let factor = candidate(
                &rest,
                group.iter().map(|&i| &self.factors[i]),
                &self.modulus,
            );
            let Some(quotient) = exact_quotient(&rest, &factor, self.monitor)? else {
                return Ok(None);
            };
            rest = quotient;
            factors.push(factor);
        }
        factors.push(rest);
        Ok(Some(factors))
    }
}

/// Bits that bound coefficient `j` of f·g′/g for every factor g. That is a sum of polynomials f/(x − α), whose
/// coefficient is bounded by the terms of f above `j` if |α| ≤ 2ᵗ and by the others if not, for any t.
fn coefficient_bound(f: &[Int], j: usize) -> usize {
    let largest_term = |t: i64| {
        let terms = f.iter().zip(0..).filter(|(c, _)| !c.is_zero());
        let sizes = terms.map(|(c, k)| bits(c) as i64 + t * (k - j as i64 - 1));
        sizes.max().unwrap_or(0)
    };
    // That is convex in t.
    let mut high = integral::height(f) as i64 + 1;
    let mut low = -high;
    while low < high {
        let middle = (low + high).div_euclid(2);
        if largest_term(middle) <= largest_term(middle + 1) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    largest_term(low).max(0) as usize + 2 * (f.len().ilog2() as usize + 1)
}
