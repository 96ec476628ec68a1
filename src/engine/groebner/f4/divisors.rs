//! The leading monomials of the basis, and the search for one that divides a given monomial.

use super::packing::Packing;
use crate::engine::poly::Order;

/// Exponents from this on share one mask, and are told apart by a full test.
const TOP_LEVEL: usize = 15;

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
        Leads { packing, packed: Vec::new(), polynomials: Vec::new(), active: Vec::new() }
    }

    #[inline]
    pub fn get(&self, lead: u32) -> &[u64] {
        self.packing.at(&self.packed, lead as usize)
    }

    /// The active leads, packed one after another.
    pub fn packed_active(&self) -> Vec<u64> {
        self.active.iter().flat_map(|&lead| self.get(lead)).copied().collect()
    }

    /// Adds a lead, and retires those that it divides.
    pub fn push(&mut self, m: &[u64], polynomial: u32) {
        self.active.retain(|&lead| !self.packing.divides(m, self.packing.at(&self.packed, lead as usize)));
        self.active.push(self.polynomials.len() as u32);
        self.packed.extend_from_slice(m);
        self.polynomials.push(polynomial);
    }
}

/// Tests 64 active leads at a time.
///
/// Of several divisors it gives the one with the least of the smallest variables. The multiplier then has the most of
/// those, and they take standard monomials mostly to standard ones, so the row brings in few further rows.
pub struct Divisors<'a> {
    pub leads: &'a Leads,
    /// The active leads, best first.
    preferred: Vec<u32>,
    /// The variables that occur in them.
    variables: Vec<usize>,
    /// For each of those and each level, the set of preferred leads with an exponent of at most that level.
    at_most: Vec<u64>,
}

impl<'a> Divisors<'a> {
    /// `ranking` has the largest variable first.
    pub fn new(leads: &'a Leads, ranking: &[usize]) -> Self {
        let monomials = leads.packing.unpack_all(&leads.packed_active());
        let best_first =
            Order::new(ranking.len(), ranking.iter().rev().map(|&v| vec![(v, -1)]).collect()).descending(&monomials);
        let variables: Vec<usize> =
            crate::engine::poly::monomial::powers(&monomials.lcm()).map(|power| power.0).collect();
        let words = best_first.len().div_ceil(64);
        let mut at_most = vec![0; variables.len() * (TOP_LEVEL + 1) * words];
        for (&v, levels) in variables.iter().zip(at_most.chunks_mut(((TOP_LEVEL + 1) * words).max(1))) {
            for (place, &i) in best_first.iter().enumerate() {
                levels[TOP_LEVEL.min(monomials[i as usize][v] as usize) * words + place / 64] |= 1 << (place % 64);
            }
            (words..levels.len()).for_each(|i| levels[i] |= levels[i - words]);
        }
        Divisors {
            leads,
            preferred: best_first.iter().map(|&i| leads.active[i as usize]).collect(),
            variables,
            at_most,
        }
    }

    /// The divisor of each of some packed monomials.
    pub fn of_each(&self, monomials: &[u64]) -> impl Iterator<Item = Option<u32>> {
        let (packing, words) = (&self.leads.packing, self.preferred.len().div_ceil(64));
        let (mut exponents, mut candidates) = (vec![0; packing.variables], vec![0; words]);
        monomials.chunks_exact(packing.words).map(move |m| {
            packing.unpack_into(m, &mut exponents);
            candidates.fill(u64::MAX);
            for (i, &v) in self.variables.iter().enumerate() {
                let set =
                    &self.at_most[(i * (TOP_LEVEL + 1) + TOP_LEVEL.min(exponents[v] as usize)) * words..][..words];
                candidates.iter_mut().zip(set).for_each(|(candidates, set)| *candidates &= set);
            }
            for (word, mut mask) in candidates.iter().copied().enumerate() {
                while mask != 0 {
                    let lead = *self.preferred.get(64 * word + mask.trailing_zeros() as usize)?;
                    if packing.divides(self.leads.get(lead), m) {
                        return Some(lead);
                    }
                    mask &= mask - 1;
                }
            }
            None
        })
    }
}
