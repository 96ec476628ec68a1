//! Chooses the basis element that is to reduce a monomial.

use super::leads::Leads;
use super::packing::{Lane, Packing};
use super::sieve::{Obstacles, Sieve};
use super::store::Store;
use crate::engine::{Monitor, Result};
use std::cmp::Reverse;

const MONOMIALS_PER_TASK: usize = 512;
/// A variable with larger exponents than this has no table.
const LONGEST_TABLE: u32 = 255;

pub struct Divisors {
    /// Some leads, best first, as the sieve numbers them.
    pub preferred: Vec<u32>,
    pub sieve: Sieve,
    /// The variables that occur in them. The commonest come first, as they rule out the most.
    variables: Vec<usize>,
}

impl Divisors {
    /// Of the active leads it prefers one of the lowest degree, which tends to be short. Among those the oldest is
    /// taken, so that the elements of a block get the same multipliers.
    pub fn new(store: &Store) -> Self {
        let mut preferred: Vec<u32> = store.leads.active().collect();
        let degree = |&lead: &u32| {
            let powers = store.leads.powers(lead).iter();
            powers.map(|power| u64::from(power.exponent)).sum::<u64>()
        };
        preferred.sort_by_cached_key(degree);
        Self::preferring(&store.leads, preferred)
    }

    pub fn preferring(leads: &Leads, preferred: Vec<u32>) -> Self {
        let mut sieve = Sieve::new(leads.variables(), preferred.len());
        let mut uses = vec![0; leads.variables()];
        for &lead in &preferred {
            sieve.push(leads.powers(lead).iter().copied());
            for power in leads.powers(lead) {
                uses[power.variable as usize] += 1;
            }
        }
        let mut variables: Vec<usize> = (0..leads.variables()).filter(|&v| uses[v] > 0).collect();
        variables.sort_by_key(|&variable| Reverse(uses[variable]));
        Divisors {
            preferred,
            sieve,
            variables,
        }
    }

    pub fn of(&self, m: &[u32], obstacles: &mut Obstacles) -> Option<u32> {
        let exponents = self.variables.iter().map(|&v| (v, m[v]));
        self.sieve.aim(exponents, obstacles);
        self.best(obstacles)
    }

    #[inline(always)]
    fn best(&self, obstacles: &Obstacles) -> Option<u32> {
        let first = self.sieve.find_divisor(obstacles, 0, |_| true)?;
        Some(self.preferred[first])
    }

    pub fn finder<'a>(&'a self, packing: &'a Packing) -> Finder<'a> {
        let mut probes = Vec::with_capacity(self.variables.len());
        let mut table = Vec::new();
        for &variable in &self.variables {
            let top = self.sieve.largest_exponent(variable);
            if top > LONGEST_TABLE {
                probes.clear();
                break;
            }
            probes.push(Probe {
                lane: packing.lane(variable),
                first: table.len() as u32,
                top,
            });
            table.extend((0..=top).map(|exponent| self.sieve.above(variable, exponent)));
        }
        Finder {
            divisors: self,
            packing,
            probes,
            table,
        }
    }
}

/// Where a variable's exponent lies, and where the entries for the exponents from 0 to `top` lie in the table.
struct Probe {
    lane: Lane,
    first: u32,
    top: u32,
}

/// Finds the divisors of packed monomials, which is the commonest search of all, with one lookup for each variable.
pub struct Finder<'a> {
    divisors: &'a Divisors,
    packing: &'a Packing,
    /// One for each variable that occurs, or none at all.
    probes: Vec<Probe>,
    /// What the sieve has above each exponent.
    table: Vec<usize>,
}

impl Finder<'_> {
    pub fn of_each(&self, monomials: &[u64], monitor: &Monitor) -> Result<Vec<Option<u32>>> {
        let words = self.packing.words;
        let blocks = 1 + self.divisors.preferred.len() / 512;
        let work = monomials.len() / words * 32 * self.divisors.variables.len() * blocks;
        let tasks = monomials.chunks(MONOMIALS_PER_TASK * words).collect();
        let found = monitor.map_if_large(work, tasks, |task| Ok(self.search(task)))?;
        Ok(found.concat())
    }

    fn search(&self, monomials: &[u64]) -> Vec<Option<u32>> {
        let mut obstacles = Obstacles::default();
        let monomials = monomials.chunks_exact(self.packing.words);
        let mut found = Vec::with_capacity(monomials.len());
        if self.probes.is_empty() {
            let mut exponents = vec![0; self.packing.variables()];
            for m in monomials {
                self.packing.unpack_into(m, &mut exponents);
                found.push(self.divisors.of(&exponents, &mut obstacles));
            }
            return found;
        }
        let is_one_block = self.divisors.sieve.is_one_block();
        for m in monomials {
            let starts = self.probes.iter().map(|probe| {
                let exponent = probe.top.min(probe.lane.read(m) as u32);
                self.table[(probe.first + exponent) as usize]
            });
            match is_one_block {
                true => obstacles.set_all(starts),
                false => obstacles.set(starts),
            }
            found.push(self.divisors.best(&obstacles));
        }
        found
    }
}
