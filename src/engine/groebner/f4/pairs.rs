//! The S-pairs still to be reduced, thinned by the criteria of Gebauer and Möller.

use super::divisors::Leads;
use super::packing::Packing;
use crate::engine::poly::Order;
use smallvec::SmallVec;

pub struct Pair {
    /// Two leads, the older first.
    pub leads: [u32; 2],
    pub lcm: SmallVec<[u64; 3]>,
    degree: u128,
}

pub struct Pairs {
    packing: Packing,
    weights: Vec<u64>,
    pending: Vec<Pair>,
}

impl Pairs {
    pub fn new(packing: Packing, weights: Vec<u64>) -> Self {
        Pairs { packing, weights, pending: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.pending.len()
    }

    pub fn degree_of(&self, m: &[u32]) -> u128 {
        m.iter().zip(&self.weights).map(|(&e, &weight)| u128::from(u64::from(e) * weight)).sum()
    }

    pub fn lowest_degree(&self) -> Option<u128> {
        self.pending.iter().map(|pair| pair.degree).min()
    }

    pub fn take_degree(&mut self, degree: u128) -> Vec<Pair> {
        self.pending.extract_if(.., |pair| pair.degree == degree).collect()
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
            self.pending.extend(pairs.drain(count..));
        }
        pairs
    }

    /// Accounts for the lead `new`, which is about to be added to `leads`.
    pub fn update(&mut self, leads: &Leads, new: &[u64]) {
        let packing = &self.packing;
        // An old pair is implied by two pairs with the new lead, if both of those have a smaller lcm.
        self.pending.retain(|pair| {
            let same_lcm = |&lead: &u32| packing.lcm(leads.get(lead), new).eq(pair.lcm.iter().copied());
            !packing.divides(new, &pair.lcm) || pair.leads.iter().any(same_lcm)
        });
        // Of the new pairs, one for each minimal lcm is needed, and none if any with that lcm is of coprime leads.
        let (mut minimal, mut lcm) = (Vec::<(Pair, bool)>::new(), vec![0; packing.words]);
        for &lead in &leads.active {
            let old = leads.get(lead);
            lcm.iter_mut().zip(packing.lcm(old, new)).for_each(|(word, value)| *word = value);
            let coprime = || lcm.iter().zip(old).zip(new).all(|((lcm, old), new)| *lcm == old + new);
            match minimal.iter_mut().find(|(pair, _)| packing.divides(&pair.lcm, &lcm)) {
                Some((pair, needless)) => *needless |= coprime() && pair.lcm[..] == lcm[..],
                None => {
                    minimal.retain(|(pair, _)| !packing.divides(&lcm, &pair.lcm));
                    let leads = [lead, leads.polynomials.len() as u32];
                    minimal.push((Pair { leads, lcm: SmallVec::from_slice(&lcm), degree: 0 }, coprime()));
                }
            }
        }
        let mut exponents = vec![0; packing.variables];
        for (pair, _) in minimal.into_iter().filter(|(_, needless)| !needless) {
            self.packing.unpack_into(&pair.lcm, &mut exponents);
            self.pending.push(Pair { degree: self.degree_of(&exponents), ..pair });
        }
    }
}
