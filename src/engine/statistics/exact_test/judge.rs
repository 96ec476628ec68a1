//! Which tables are at least as extreme as the observed one.
//!
//! Each statistic is a sum of one term for each cell. Floats settle the comparison where the gap is far above their
//! rounding errors, and exact arithmetic settles the rest.

use super::fibre::Fibre;
use super::fitted::Fitted;
use super::line::stirling_rest;
use super::pearson::Pearson;
use crate::engine::arith::Rational;
use crate::engine::arith::integer::{self, Int};
use crate::engine::arith::prime::factor_integer;
use crate::engine::{Monitor, Result};
use itertools::Itertools;
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// A term for the count n and the mean m is off by about 10⁻¹⁵·|n − m|. For counts below 2³¹ that is far less than
/// this share of the term plus one.
const ROUNDING: f64 = 1e-9;
/// The terms of counts below this are computed beforehand.
const TABULATED: i64 = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    /// Fisher's: a less probable table is more extreme.
    Probability,
    Pearson,
    Deviance,
}

/// What a cell, or several, add up to.
#[derive(Clone, Copy, Default)]
pub struct Score {
    /// The logarithm of the probability, up to a constant of the fibre.
    pub log_weight: f64,
    /// Rises and falls with the statistic.
    pub extremity: f64,
}

impl std::ops::Add for Score {
    type Output = Score;

    fn add(self, other: Score) -> Score {
        Score {
            log_weight: self.log_weight + other.log_weight,
            extremity: self.extremity + other.extremity,
        }
    }
}

/// The weight is a Poisson probability in saddle-point form [Loader 2000], which stays accurate for huge counts.
fn score(statistic: Statistic, count: i64, mean: f64) -> Score {
    let excess = count as f64 - mean;
    let half_deviance = match count {
        0 => mean,
        _ if excess.abs() < mean / 2.0 => count as f64 * (excess / mean).ln_1p() - excess,
        _ => count as f64 * (count as f64 / mean).ln() - excess,
    };
    let surprise = half_deviance + stirling_rest(count);
    let extremity = match statistic {
        Statistic::Probability => surprise,
        Statistic::Pearson => excess * excess / mean,
        Statistic::Deviance => half_deviance,
    };
    Score {
        log_weight: -surprise,
        extremity,
    }
}

pub struct Judge<'a> {
    fibre: &'a Fibre<'a>,
    means: &'a [f64],
    statistic: Statistic,
    /// For each cell, the scores of the small counts.
    tabulated: Vec<[Score; TABULATED as usize]>,
    observed_extremity: f64,
    pearson: Pearson<'a>,
    monitor: &'a Monitor,
}

impl<'a> Judge<'a> {
    pub fn new(
        fibre: &'a Fibre,
        fitted: &'a Fitted,
        statistic: Statistic,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let bytes_each = TABULATED as usize * size_of::<Score>();
        monitor.admit(fitted.means.len() as f64, "cells", bytes_each as f64)?;
        let small_counts =
            |&mean: &f64| std::array::from_fn(|count| score(statistic, count as i64, mean));
        let mut judge = Judge {
            fibre,
            means: &fitted.means,
            statistic,
            tabulated: fitted.means.iter().map(small_counts).collect(),
            observed_extremity: 0.0,
            pearson: Pearson::new(fibre, fitted),
            monitor,
        };
        judge.observed_extremity = judge.table_score(fibre.observed).extremity;
        Ok(judge)
    }

    /// The cell is in the support.
    #[inline]
    pub fn cell_score(&self, cell: usize, count: i64) -> Score {
        if count < TABULATED {
            self.tabulated[cell][count as usize]
        } else {
            score(self.statistic, count, self.means[cell])
        }
    }

    pub fn table_score(&self, table: &[i64]) -> Score {
        let add = |sum: Score, &cell: &usize| sum + self.cell_score(cell, table[cell]);
        self.fibre.support.iter().fold(Score::default(), add)
    }

    /// The table is in the fibre, and `score` is its own.
    pub fn is_extreme(&self, table: &[i64], score: Score) -> Result<bool> {
        let gap = score.extremity - self.observed_extremity;
        if gap.abs() > ROUNDING * (self.observed_extremity + table.len() as f64) {
            return Ok(gap > 0.0);
        }
        Ok(self.compare_exactly(table)?.is_ge())
    }

    /// The table's statistic against the observed one.
    pub fn compare_exactly(&self, table: &[i64]) -> Result<Ordering> {
        match self.statistic {
            Statistic::Probability => compare_factorials(table, self.fibre.observed),
            Statistic::Pearson => self.pearson.compare(table, self.monitor),
            Statistic::Deviance => compare_self_powers(table, self.fibre.observed, self.monitor),
        }
    }

    pub fn has_unproved_ties(&self) -> bool {
        self.pearson.has_unproved_ties()
    }
}

/// Compares ∏aᵢ! with ∏bᵢ!. Counts are paired by rank, so that most factors cancel.
fn compare_factorials(a: &[i64], b: &[i64]) -> Result<Ordering> {
    let a = a.iter().sorted_unstable().collect_vec();
    let b = b.iter().sorted_unstable().collect_vec();
    let surplus = |a: &[&i64], b: &[&i64]| -> Result<Int> {
        let factors = a.iter().zip(b).flat_map(|(&&a, &&b)| b + 1..=a);
        Rational::admit_bits(
            factors
                .clone()
                .map(|factor| f64::from(factor.ilog2()))
                .sum(),
        )?;
        Ok(factors
            .map(Int::from)
            .tree_reduce(|a, b| a * b)
            .unwrap_or(Int::ONE))
    };
    Ok(surplus(&a, &b)?.cmp(&surplus(&b, &a)?))
}

/// Compares ∏aᵢ^aᵢ with ∏bᵢ^bᵢ, and so the deviances: their other part, Σnᵢ·log mᵢ, depends on the margins alone.
fn compare_self_powers(a: &[i64], b: &[i64], monitor: &Monitor) -> Result<Ordering> {
    let mut surplus = BTreeMap::<i64, i64>::new();
    for (&a, &b) in a.iter().zip(b).filter(|(a, b)| a != b) {
        *surplus.entry(a).or_default() += 1;
        *surplus.entry(b).or_default() -= 1;
    }
    let mut exponents = BTreeMap::<Int, Int>::new();
    for (count, times) in surplus
        .into_iter()
        .filter(|&(count, times)| count > 1 && times != 0)
    {
        for (prime, exponent) in factor_integer(&count.into(), monitor)? {
            *exponents.entry(prime).or_default() += Int::from(count) * times * exponent;
        }
    }
    exponents.retain(|_, exponent| !exponent.is_zero());
    if exponents.is_empty() {
        return Ok(Ordering::Equal);
    }
    // The logarithms of primes are independent, so enough bits show a sign.
    let weight: Int = exponents
        .values()
        .map(|exponent| exponent * exponent.signum())
        .sum();
    let mut bits = 128;
    loop {
        monitor.check()?;
        let sum: Int = exponents
            .iter()
            .map(|(prime, exponent)| logarithm(prime, bits) * exponent)
            .sum();
        if &sum * sum.signum() > &weight * 2 {
            return Ok(sum.cmp(&Int::ZERO));
        }
        bits *= 2;
    }
}

/// 2^`bits`·ln n, to within 2, for a positive n below 2⁶⁴.
fn logarithm(n: &Int, bits: usize) -> Int {
    const GUARD_BITS: usize = 48;
    // ln(a/b) = 2·artanh((a − b)/(a + b)), whose series gains three bits a term for b ≤ a ≤ 2b.
    let log_ratio = |a: &Int, b: &Int| {
        let (above, below) = (a - b, a + b);
        let mut power = (&above << (bits + GUARD_BITS + 1)) / &below;
        let mut sum = Int::ZERO;
        let mut odd = 1u64;
        while !power.is_zero() {
            sum += &power / odd;
            power = power * &above * &above / (&below * &below);
            odd += 2;
        }
        sum
    };
    let doublings = integer::bits(n) - 1;
    let of_two = log_ratio(&2.into(), &Int::ONE);
    (of_two * doublings + log_ratio(n, &(Int::ONE << doublings))) >> GUARD_BITS
}
