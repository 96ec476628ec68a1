//! The leading monomials of a growing basis.

use super::sieve::{Obstacles, Power, Sieve, numbers_in};
use crate::engine::poly::Monomials;
use crate::engine::{Monitor, Result};

/// The partners of so many leads are sought at once.
const BATCH: usize = 1024;
/// What it costs to consider a pair, in multiply-adds.
pub const PAIRING_COST: usize = 32;

/// Each lead has a number, in the order added. The *active* ones are those that no other divides, and of equal ones
/// the first.
pub struct Leads {
    pub sieve: Sieve,
    /// A bit for each lead.
    active: Vec<u64>,
    obstacles: Obstacles,
}

impl Leads {
    pub fn new(variables: usize) -> Self {
        Leads {
            sieve: Sieve::new(variables, 0),
            active: Vec::new(),
            obstacles: Obstacles::default(),
        }
    }

    pub fn variables(&self) -> usize {
        self.sieve.variables()
    }

    pub fn len(&self) -> usize {
        self.sieve.len()
    }

    #[inline]
    pub fn powers(&self, lead: u32) -> &[Power] {
        self.sieve.powers(lead)
    }

    /// Raises `m` to its least common multiple with a lead.
    #[inline]
    pub fn raise(&self, m: &mut [u32], lead: u32) {
        for power in self.powers(lead) {
            let exponent = &mut m[power.variable as usize];
            *exponent = power.exponent.max(*exponent);
        }
    }

    pub fn active(&self) -> impl Iterator<Item = u32> {
        numbers_in(&self.active)
    }

    /// Whether the ideal is the whole ring.
    pub fn has_one(&self) -> bool {
        let first = self.active().next();
        first.is_some_and(|lead| self.powers(lead).is_empty())
    }

    pub fn push(&mut self, m: &[u32]) {
        let number = self.len();
        self.sieve
            .aim(m.iter().copied().enumerate(), &mut self.obstacles);
        let divisor = self.sieve.find_divisor(&self.obstacles, 0, |_| true);
        self.sieve.push_monomial(m);
        self.active.resize(number / 64 + 1, 0);
        if divisor.is_none() {
            let powers = self.sieve.powers(number as u32);
            self.sieve.remove_multiples(powers, &mut self.active);
            self.active[number / 64] |= 1 << (number % 64);
        }
    }

    /// The active leads that need a pair with `m`.
    pub fn partners_of(&self, m: &[u32]) -> Vec<u32> {
        self.sieve.with_minimal_lcm(m, self.active.clone())
    }

    /// Pushes some leads, and returns the partners that each had just before.
    pub fn push_all(&mut self, new: &Monomials, monitor: &Monitor) -> Result<Vec<Vec<u32>>> {
        let mut partners = Vec::with_capacity(new.len());
        for batch in Vec::from_iter(new.iter()).chunks(BATCH) {
            let mut tasks = Vec::new();
            for &m in batch {
                monitor.check()?;
                tasks.push((m, self.active.clone()));
                self.push(m);
            }
            let work = batch.len() * self.len() * PAIRING_COST;
            let partners_of = |(m, active)| Ok(self.sieve.with_minimal_lcm(m, active));
            partners.extend(monitor.map_if_large(work, tasks, partners_of)?);
        }
        Ok(partners)
    }
}
