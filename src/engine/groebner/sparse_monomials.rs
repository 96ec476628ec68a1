//! Monomials as lists of their variables, for combinatorics on many leads in many variables.

use crate::engine::abandon::checkpoint;
use crate::engine::poly::monomial;
use smallvec::SmallVec;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SparseMonomial {
    /// By ascending variable. No exponent is zero.
    powers: SmallVec<[Power; 6]>,
    /// A bit for each variable, shared among those that agree modulo 64.
    mask: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Power {
    variable: u32,
    exponent: u32,
}

impl SparseMonomial {
    pub fn new(m: &[u32]) -> Self {
        Self::from_powers(monomial::powers(m))
    }

    pub fn power(variable: usize, exponent: u32) -> Self {
        Self::from_powers([(variable, exponent)].into_iter())
    }

    /// The product of the variables of `m`.
    pub fn radical(m: &[u32]) -> Self {
        Self::from_powers(monomial::powers(m).map(|(variable, _)| (variable, 1)))
    }

    fn from_powers(powers: impl Iterator<Item = (usize, u32)>) -> Self {
        let mut m = SparseMonomial {
            powers: SmallVec::new(),
            mask: 0,
        };
        for (variable, exponent) in powers.filter(|&(_, exponent)| exponent > 0) {
            m.mask |= 1 << (variable % 64);
            let variable = variable as u32;
            m.powers.push(Power { variable, exponent });
        }
        m
    }

    pub fn variables(&self) -> impl ExactSizeIterator<Item = usize> {
        self.powers.iter().map(|power| power.variable as usize)
    }

    pub fn degree(&self) -> u64 {
        self.powers
            .iter()
            .map(|power| u64::from(power.exponent))
            .sum()
    }

    pub fn exponent(&self, variable: usize) -> u32 {
        let power = self
            .powers
            .iter()
            .find(|power| power.variable as usize == variable);
        power.map_or(0, |power| power.exponent)
    }

    fn divides(&self, other: &Self) -> bool {
        let fits = |power: &Power| power.exponent <= other.exponent(power.variable as usize);
        self.mask & !other.mask == 0 && self.powers.iter().all(fits)
    }

    /// The minimal generators of the quotient of minimal `leads` by a power of a variable.
    pub fn quotients(leads: &[Self], variable: usize, exponent: u32) -> Vec<Self> {
        let lowered = |lead: &Self| {
            Self::from_powers(lead.powers.iter().map(|power| {
                let lost = if power.variable as usize == variable {
                    exponent
                } else {
                    0
                };
                (power.variable as usize, power.exponent.saturating_sub(lost))
            }))
        };
        // Only a lead that loses the variable can come to divide another, and not one that keeps it.
        let (mut freed, mut others, mut keeping) = (Vec::new(), Vec::new(), Vec::new());
        for lead in leads {
            match lead.exponent(variable) {
                0 => others.push(lead),
                own if own <= exponent => freed.push(lowered(lead)),
                _ => keeping.push(lowered(lead)),
            }
        }
        let freed = minimal(freed);
        others.retain(|lead| !has_divisor(&freed, lead));
        keeping.extend(others.into_iter().cloned());
        keeping.extend(freed);
        keeping
    }
}

fn has_divisor(candidates: &[SparseMonomial], m: &SparseMonomial) -> bool {
    checkpoint();
    candidates.iter().any(|candidate| candidate.divides(m))
}

/// Those that no other divides, each once.
pub fn minimal(mut monomials: Vec<SparseMonomial>) -> Vec<SparseMonomial> {
    monomials.sort_by_cached_key(SparseMonomial::degree);
    let mut kept = Vec::with_capacity(monomials.len());
    for m in monomials {
        if !has_divisor(&kept, &m) {
            kept.push(m);
        }
    }
    kept
}

/// The smallest groups that share no variable with each other, by ascending size.
pub fn independent_groups(
    monomials: Vec<SparseMonomial>,
    variables: usize,
) -> Vec<Vec<SparseMonomial>> {
    // A forest with a tree for each group's variables, and a node more for the monomial 1.
    let mut parents: Vec<usize> = (0..=variables).collect();
    let first = |m: &SparseMonomial| m.variables().next().unwrap_or(variables);
    for m in &monomials {
        let common = root(&mut parents, first(m));
        for variable in m.variables() {
            let own = root(&mut parents, variable);
            parents[own] = common;
        }
    }
    let mut groups = vec![Vec::new(); variables + 1];
    for m in monomials {
        groups[root(&mut parents, first(&m))].push(m);
    }
    groups.retain(|group| !group.is_empty());
    groups.sort_by_key(Vec::len);
    groups
}

fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}
