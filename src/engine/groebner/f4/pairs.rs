//! The S-pairs still to be reduced, thinned by the criteria of [Gebauer Möller 1988].
//!
//! A pair is only two numbers. Whether later leads have made it needless is asked once, when its turn comes.

use super::leads::Leads;
use super::sieve::Obstacles;
use crate::engine::poly::Monomials;
use crate::engine::{Monitor, Result};
use std::collections::BTreeMap;

/// A thread takes so many pairs at a time.
const TASK: usize = 512;
/// What it costs to tell whether a pair is implied, in multiply-adds.
const CHAIN_COST: usize = 256;

#[derive(Clone, Copy)]
pub struct Pair {
    pub older: u32,
    pub newer: u32,
}

impl Pair {
    pub fn write_lcm(self, leads: &Leads, lcm: &mut [u32]) {
        lcm.fill(0);
        leads.raise(lcm, self.older);
        leads.raise(lcm, self.newer);
    }
}

pub fn weighted_degree(m: &[u32], weights: &[u64]) -> u128 {
    let terms = m.iter().zip(weights);
    terms
        .map(|(&e, &weight)| u128::from(u64::from(e) * weight))
        .sum()
}

pub struct Pairs {
    weights: Vec<u64>,
    /// The degree of each lead.
    degrees: Vec<u128>,
    /// By the degree of the lcm. No list is empty.
    pending: BTreeMap<u128, Vec<Pair>>,
}

impl Pairs {
    pub fn new(weights: Vec<u64>) -> Self {
        Pairs {
            weights,
            degrees: Vec::new(),
            pending: BTreeMap::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.pending.values().map(Vec::len).sum()
    }

    pub fn degree_of(&self, m: &[u32]) -> u128 {
        weighted_degree(m, &self.weights)
    }

    pub fn lowest_degree(&self) -> Option<u128> {
        self.pending.keys().next().copied()
    }

    /// Adds some leads, each of which no lead before it divides, with their pairs.
    pub fn add(&mut self, leads: &mut Leads, new: &Monomials, monitor: &Monitor) -> Result<()> {
        debug_assert_eq!(self.degrees.len(), leads.len());
        for (m, partners) in new.iter().zip(leads.push_all(new, monitor)?) {
            self.add_one(leads, m, partners);
        }
        Ok(())
    }

    /// Accounts for the next lead, which has these `partners`.
    pub fn add_one(&mut self, leads: &Leads, new: &[u32], partners: Vec<u32>) {
        let newer = self.degrees.len() as u32;
        let own_degree = self.degree_of(new);
        self.degrees.push(own_degree);
        for older in partners {
            let mut degree = own_degree;
            for power in leads.powers(older) {
                let variable = power.variable as usize;
                let missing = u64::from(power.exponent.saturating_sub(new[variable]));
                degree += u128::from(missing * self.weights[variable]);
            }
            let pair = Pair { older, newer };
            self.pending.entry(degree).or_default().push(pair);
        }
    }

    pub fn drop_degree(&mut self, degree: u128) {
        self.pending.remove(&degree);
    }

    pub fn put_back(&mut self, degree: u128, pairs: Vec<Pair>) {
        if !pairs.is_empty() {
            self.pending.entry(degree).or_default().extend(pairs);
        }
    }

    /// The pairs of a degree, without those that two pairs of smaller lcm with a later lead imply.
    pub fn take(&mut self, degree: u128, leads: &Leads, monitor: &Monitor) -> Result<Vec<Pair>> {
        let pairs = self.pending.remove(&degree).unwrap_or_default();
        // Both smaller lcms are proper multiples of that lead, which so has at least two variables less.
        let lightest = self.weights.iter().min().copied().unwrap_or(0);
        let is_low_enough = |&own: &u128| own + 2 * u128::from(lightest) <= degree;
        let last_low = self.degrees.iter().rposition(is_low_enough);
        let end = last_low.map_or(0, |last| last + 1);
        let work = CHAIN_COST * pairs.len();
        let tasks = pairs.chunks(TASK).collect();
        let needed =
            monitor.map_if_large(work, tasks, |pairs| Ok(not_implied(pairs, leads, end)))?;
        Ok(needed.concat())
    }
}

/// Only the leads before `end` can imply a pair.
fn not_implied(pairs: &[Pair], leads: &Leads, end: usize) -> Vec<Pair> {
    let mut lcm = vec![0; leads.variables()];
    let mut obstacles = Obstacles::default();
    let is_needed = |pair: &Pair| {
        let later = pair.newer as usize + 1..end;
        if later.is_empty() {
            return true;
        }
        pair.write_lcm(leads, &mut lcm);
        let sieve = &leads.sieve;
        sieve.aim(lcm.iter().copied().enumerate(), &mut obstacles);
        let implies = |third: usize| {
            third < end
                && falls_short(leads, [pair.older, third as u32], pair.newer, &lcm)
                && falls_short(leads, [pair.newer, third as u32], pair.older, &lcm)
        };
        sieve
            .find_divisor(&obstacles, later.start, implies)
            .is_none()
    };
    pairs.iter().copied().filter(is_needed).collect()
}

/// Whether the lcm of two divisors of `lcm` is less than it, given that the first and `other` make up all of it.
fn falls_short(leads: &Leads, two: [u32; 2], other: u32, lcm: &[u32]) -> bool {
    leads.powers(other).iter().any(|power| {
        power.exponent == lcm[power.variable as usize]
            && two.iter().all(|&lead| !leads.powers(lead).contains(power))
    })
}
