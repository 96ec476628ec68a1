//! The leading monomials of the basis, and the search for one that divides a given monomial.

use super::packing::Packing;
use crate::engine::poly::Order;
use crate::engine::{Monitor, Result};

/// Exponents from this on share one mask, and are told apart by a full test.
const TOP_LEVEL: usize = 15;
const MONOMIALS_PER_TASK: usize = 256;

/// Each lead has a number, in the order added, and is active until a later one divides it.
pub struct Leads {
    packing: Packing,
    packed: Vec<u64>,
    /// The stored polynomial that each leads.
    pub polynomials: Vec<u32>,
    pub active: Vec<u32>,
}

impl Leads {
    pub fn new(packing: Packing) -> Self {
        Leads {
            packing,
            packed: Vec::new(),
            polynomials: Vec::new(),
            active: Vec::new(),
        }
    }

    #[inline]
    pub fn get(&self, lead: u32) -> &[u64] {
        self.packing.at(&self.packed, lead as usize)
    }

    /// The active leads, packed one after another.
    pub fn packed_active(&self) -> Vec<u64> {
        self.active
            .iter()
            .flat_map(|&lead| self.get(lead))
            .copied()
            .collect()
    }

    /// Adds a lead, and retires those that it divides.
    pub fn push(&mut self, m: &[u64], polynomial: u32) {
        self.active.retain(|&lead| {
            !self
                .packing
                .divides(m, self.packing.at(&self.packed, lead as usize))
        });
        self.active.push(self.polynomials.len() as u32);
        self.packed.extend_from_slice(m);
        self.polynomials.push(polynomial);
    }
}

/// A set of 256 leads.
type Set = [u64; 4];

/// Tests many active leads at a time.
///
/// Of several divisors it gives one of the lowest degree, which tends to be short, and then the one with the least of
/// the smallest variables. The multiplier then has the most of those, and they take standard monomials mostly to
/// standard ones, so the row brings in few further rows.
pub struct Divisors<'a> {
    pub leads: &'a Leads,
    /// The active leads, best first.
    preferred: Vec<u32>,
    /// The variables that occur in them.
    variables: Vec<usize>,
    /// For each run of preferred leads, each variable and each level: those with an exponent of at most that level.
    at_most: Vec<[Set; TOP_LEVEL + 1]>,
}

impl<'a> Divisors<'a> {
    /// `ranking` has the largest variable first.
    pub fn new(leads: &'a Leads, ranking: &[usize]) -> Self {
        let monomials = leads.packing.unpack_all(&leads.packed_active());
        let degree = ranking.iter().map(|&v| (v, -1)).collect();
        let weightings = [degree]
            .into_iter()
            .chain(ranking.iter().rev().map(|&v| vec![(v, -1)]))
            .collect();
        let best_first = Order::new(ranking.len(), weightings).descending(&monomials);
        let variables: Vec<usize> = crate::engine::poly::monomial::powers(&monomials.lcm())
            .map(|power| power.0)
            .collect();
        let mut at_most = Vec::new();
        for (run, &v) in best_first
            .chunks(256)
            .flat_map(|run| variables.iter().map(move |v| (run, v)))
        {
            let mut levels = [Set::default(); TOP_LEVEL + 1];
            for (place, &i) in run.iter().enumerate() {
                levels[TOP_LEVEL.min(monomials[i as usize][v] as usize)][place / 64] |=
                    1 << (place % 64);
            }
            (1..=TOP_LEVEL).for_each(|level| {
                levels[level] =
                    std::array::from_fn(|word| levels[level][word] | levels[level - 1][word])
            });
            at_most.push(levels);
        }
        Divisors {
            leads,
            preferred: best_first
                .iter()
                .map(|&i| leads.active[i as usize])
                .collect(),
            variables,
            at_most,
        }
    }

    /// The divisor of each of some packed monomials.
    pub fn of_each(&self, monomials: &[u64], monitor: &Monitor) -> Result<Vec<Option<u32>>> {
        let words = self.leads.packing.words;
        let work = monomials.len() / words * (256 + 16 * self.at_most.len());
        let tasks = monomials.chunks(MONOMIALS_PER_TASK * words).collect();
        Ok(monitor
            .map_if_large(work, tasks, |task| {
                Ok(self.search(task).collect::<Vec<_>>())
            })?
            .concat())
    }

    fn search(&self, monomials: &[u64]) -> impl Iterator<Item = Option<u32>> {
        let packing = &self.leads.packing;
        let count = self.variables.len();
        let mut exponents = vec![0; packing.variables];
        let mut levels = vec![0; count];
        monomials.chunks_exact(packing.words).map(move |m| {
            packing.unpack_into(m, &mut exponents);
            levels
                .iter_mut()
                .zip(&self.variables)
                .for_each(|(level, &v)| *level = TOP_LEVEL.min(exponents[v] as usize));
            for (i, run) in self.preferred.chunks(256).enumerate() {
                let sets = self.at_most[i * count..]
                    .iter()
                    .zip(&levels)
                    .map(|(sets, &level)| &sets[level & TOP_LEVEL]);
                let candidates = sets.fold([u64::MAX; 4], |all: Set, set| {
                    std::array::from_fn(|word| all[word] & set[word])
                });
                for (word, mut mask) in candidates.into_iter().enumerate() {
                    while mask != 0 {
                        let lead = *run.get(64 * word + mask.trailing_zeros() as usize)?;
                        if packing.divides(self.leads.get(lead), m) {
                            return Some(lead);
                        }
                        mask &= mask - 1;
                    }
                }
            }
            None
        })
    }
}
