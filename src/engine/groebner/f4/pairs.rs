//! The S-pairs still to be reduced, thinned by the criteria of Gebauer and Möller.

use super::divisors::Leads;
use super::packing::Packing;
use crate::engine::poly::Order;
use smallvec::SmallVec;
use std::collections::BTreeMap;

pub struct Pair {
    /// Two leads, the older first.
    pub leads: [u32; 2],
    pub lcm: SmallVec<[u64; 3]>,
}

pub struct Pairs {
    packing: Packing,
    weights: Vec<u64>,
    /// By the degree of the lcm. No list is empty.
    pending: BTreeMap<u128, Vec<Pair>>,
    /// Room for each active lead's lcm with a new one, divided by the new one.
    quotients: Vec<u64>,
}

impl Pairs {
    pub fn new(packing: Packing, weights: Vec<u64>) -> Self {
        Pairs {
            packing,
            weights,
            pending: BTreeMap::new(),
            quotients: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.pending.values().map(Vec::len).sum()
    }

    pub fn degree_of(&self, m: &[u32]) -> u128 {
        m.iter()
            .zip(&self.weights)
            .map(|(&e, &weight)| u128::from(u64::from(e) * weight))
            .sum()
    }

    pub fn lowest_degree(&self) -> Option<u128> {
        self.pending.keys().next().copied()
    }

    pub fn take_degree(&mut self, degree: u128) -> Vec<Pair> {
        self.pending.remove(&degree).unwrap_or_default()
    }

    /// Up to `count` pairs of a degree: those with the lowest lcms, which need the fewest reducers.
    pub fn take_lowest(&mut self, degree: u128, count: usize, order: &Order) -> Vec<Pair> {
        let mut pairs = self.take_degree(degree);
        if pairs.len() > count {
            let mut m = vec![0; self.packing.variables];
            pairs.sort_by_cached_key(|pair| {
                self.packing.unpack_into(&pair.lcm, &mut m);
                order.key(&m)
            });
            self.pending.insert(degree, pairs.split_off(count));
        }
        pairs
    }

    /// Accounts for the lead `new`, which is about to be added to `leads`.
    pub fn update(&mut self, leads: &Leads, new: &[u64]) {
        let mut exponents = vec![0; self.packing.variables];
        self.packing.unpack_into(new, &mut exponents);
        self.drop_implied(leads, new, self.degree_of(&exponents));
        for pair in self.needed_with(leads, new) {
            self.packing.unpack_into(&pair.lcm, &mut exponents);
            self.pending
                .entry(self.degree_of(&exponents))
                .or_default()
                .push(pair);
        }
    }

    /// An old pair is implied by two pairs with the new lead, if both of those have a smaller lcm. Those are proper
    /// multiples of the new lead, so the old lcm has at least two variables more.
    fn drop_implied(&mut self, leads: &Leads, new: &[u64], degree: u128) {
        let packing = self.packing;
        let lightest = self.weights.iter().min().copied().unwrap_or(0);
        for (_, pairs) in self.pending.range_mut(degree + 2 * u128::from(lightest)..) {
            pairs.retain(|pair| {
                let same_lcm = |&lead: &u32| {
                    packing
                        .lcm(leads.get(lead), new)
                        .eq(pair.lcm.iter().copied())
                };
                !packing.divides(new, &pair.lcm) || pair.leads.iter().any(same_lcm)
            });
        }
        self.pending.retain(|_, pairs| !pairs.is_empty());
    }

    /// Of the new pairs, one for each minimal lcm is needed, and none if any with that lcm is of coprime leads.
    fn needed_with(&mut self, leads: &Leads, new: &[u64]) -> impl Iterator<Item = Pair> + use<> {
        // Most minimal lcms are the new lead times a variable, and one mask rules out all multiples of those.
        let packing = self.packing;
        let mut variables = SmallVec::<[u64; 3]>::from_elem(0, new.len());
        self.quotients.resize(leads.active.len() * new.len(), 0);
        for (&lead, quotient) in leads
            .active
            .iter()
            .zip(self.quotients.chunks_exact_mut(new.len()))
        {
            let lcm = packing.lcm(leads.get(lead), new);
            quotient
                .iter_mut()
                .zip(lcm)
                .zip(new)
                .for_each(|((word, lcm), new)| *word = lcm - new);
            if packing.is_variable(quotient) {
                packing.mark_variable(quotient, &mut variables);
            }
        }
        let mut minimal = Vec::<(Pair, bool)>::new();
        for (&lead, quotient) in leads
            .active
            .iter()
            .zip(self.quotients.chunks_exact(new.len()))
        {
            let shared = quotient
                .iter()
                .zip(&variables)
                .fold(0, |shared, (word, mask)| shared | word & mask);
            if shared != 0 && !packing.is_variable(quotient) {
                continue;
            }
            let lcm: SmallVec<_> = quotient
                .iter()
                .zip(new)
                .map(|(quotient, new)| quotient + new)
                .collect();
            let coprime = quotient == leads.get(lead);
            match minimal
                .iter_mut()
                .find(|(pair, _)| packing.divides(&pair.lcm, &lcm))
            {
                Some((pair, needless)) => *needless |= coprime && pair.lcm == lcm,
                None => {
                    minimal.retain(|(pair, _)| !packing.divides(&lcm, &pair.lcm));
                    minimal.push((
                        Pair {
                            leads: [lead, leads.polynomials.len() as u32],
                            lcm,
                        },
                        coprime,
                    ));
                }
            }
        }
        minimal
            .into_iter()
            .filter(|(_, needless)| !needless)
            .map(|(pair, _)| pair)
    }
}
