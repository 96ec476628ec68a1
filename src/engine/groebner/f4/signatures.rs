//! Tells, without a coefficient, which pairs would reduce to zero [Gao Volny Wang 2016].
//!
//! Each element is a combination Σ aᵢ·fᵢ of the generators. Its *signature* is the largest of the monomials
//! lead(aᵢ)·lead(fᵢ), with the index i to break ties. Its *ratio* is that signature over its own lead: of two
//! multiples with one lead, that of the lower ratio has the lower signature [Roune Stillman 2012].
//!
//! A pair stands for the multiple of its element of higher ratio. It is *covered*, and needless, if its signature is
//! a multiple of that of a syzygy, or of an element of still higher ratio. When all pairs are covered, the elements
//! are a Gröbner basis.

use super::divisors::Divisors;
use super::leads::{Leads, PAIRING_COST};
use super::packing::Packing;
use super::sieve::{Obstacles, Power, Sieve, first_members};
use crate::engine::poly::{Monomials, Order};
use crate::engine::{Monitor, Result};
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// A thread takes so many elements, or pairs, at a time.
const TASK: usize = 64;
/// What it costs to tell whether a pair is covered, in multiply-adds.
const COVERING_COST: usize = 2048;

#[derive(Clone, PartialEq)]
pub struct Signature {
    pub monomial: Vec<u32>,
    pub index: u32,
}

/// A row to be reduced.
pub struct Candidate {
    pub signature: Signature,
    pub source: Source,
}

pub enum Source {
    /// A stored polynomial.
    Generator(u32),
    /// The multiple of an element that has this lead.
    Multiple { element: u32, lead: Vec<u32> },
}

/// The element of higher ratio owns the pair.
struct Pair {
    owner: u32,
    partner: u32,
}

/// What belongs to the lead of the same number.
struct Element {
    signature: Signature,
    /// Compares as the ratio does.
    ratio: Vec<i128>,
    /// How many elements have a lower ratio.
    rank: u32,
    /// For each pair that it has owned, the powers of the lcm that its lead lacks. Their multiples need no pair.
    paired: Vec<SmallVec<[Power; 2]>>,
}

pub struct Signatures<'a> {
    order: &'a Order,
    weights: Vec<u64>,
    elements: Vec<Element>,
    /// The signatures' monomials, numbered as the elements are.
    sieve: Sieve,
    /// The signatures of the rows that reduced to zero.
    syzygies: Sieve,
    syzygy_indices: Vec<u32>,
    /// The elements that have been paired, by ascending ratio.
    by_ratio: Vec<u32>,
    /// By the degree of the signature.
    pairs: BTreeMap<u128, Vec<Pair>>,
    generators: BTreeMap<u128, Vec<Candidate>>,
}

impl<'a> Signatures<'a> {
    /// `weights` are the order's grading.
    pub fn new(order: &'a Order, weights: Vec<u64>) -> Self {
        Signatures {
            order,
            weights,
            elements: Vec::new(),
            sieve: Sieve::new(order.variables(), 0),
            syzygies: Sieve::new(order.variables(), 0),
            syzygy_indices: Vec::new(),
            by_ratio: Vec::new(),
            pairs: BTreeMap::new(),
            generators: BTreeMap::new(),
        }
    }

    fn degree_of(&self, m: &[u32]) -> u128 {
        super::pairs::weighted_degree(m, &self.weights)
    }

    pub fn add_generator(&mut self, signature: Signature, polynomial: u32) {
        let degree = self.degree_of(&signature.monomial);
        let source = Source::Generator(polynomial);
        let candidate = Candidate { signature, source };
        self.generators.entry(degree).or_default().push(candidate);
    }

    /// Accounts for the next lead.
    pub fn add_element(&mut self, signature: Signature, lead: &[u32]) {
        let mut ratio = self.order.key(&signature.monomial);
        for (part, lower) in ratio.iter_mut().zip(self.order.key(lead)) {
            *part -= lower;
        }
        ratio.push(signature.index.into());
        self.sieve.push_monomial(&signature.monomial);
        self.elements.push(Element {
            signature,
            ratio,
            rank: 0,
            paired: Vec::new(),
        });
    }

    pub fn add_syzygy(&mut self, signature: &Signature) {
        self.syzygies.push_monomial(&signature.monomial);
        self.syzygy_indices.push(signature.index);
    }

    pub fn syzygies(&self) -> usize {
        self.syzygy_indices.len()
    }

    pub fn waiting(&self) -> usize {
        self.pairs.values().map(Vec::len).sum()
    }

    pub fn lowest_degree(&self) -> Option<u128> {
        let of_pairs = self.pairs.keys().next();
        let of_generators = self.generators.keys().next();
        of_pairs.into_iter().chain(of_generators).min().copied()
    }

    /// Forms the pairs of the elements added since the last call. Returns the divisors that prefer a low ratio.
    pub fn pair_up(&mut self, leads: &Leads, monitor: &Monitor) -> Result<Divisors> {
        let first_new = self.by_ratio.len() as u32;
        self.rank_elements();
        let all = Divisors::preferring(leads, self.by_ratio.clone());
        let new = self.by_ratio.iter().filter(|&&lead| lead >= first_new);
        let new = Divisors::preferring(leads, new.copied().collect());
        let owners = Vec::from_iter(0..self.elements.len() as u32);
        let work = PAIRING_COST * owners.len() * (new.preferred.len() + 32);
        let found = monitor.map_if_large(work, owners.chunks(TASK).collect(), |owners| {
            let mut found = Vec::new();
            for &owner in owners {
                let partners = if owner < first_new { &new } else { &all };
                let pair = |partner| Pair { owner, partner };
                found.extend(
                    self.partners_of(owner, partners, leads)
                        .into_iter()
                        .map(pair),
                );
            }
            Ok(found)
        })?;
        let mut lead = vec![0; leads.variables()];
        for pairs in found
            .iter()
            .flat_map(|found| found.chunk_by(|a, b| a.owner == b.owner))
        {
            lead.fill(0);
            leads.raise(&mut lead, pairs[0].owner);
            self.add_pairs(pairs, &lead, leads);
        }
        Ok(all)
    }

    fn rank_elements(&mut self) {
        let elements = &mut self.elements;
        self.by_ratio
            .extend(self.by_ratio.len() as u32..elements.len() as u32);
        self.by_ratio
            .sort_by(|&a, &b| elements[a as usize].ratio.cmp(&elements[b as usize].ratio));
        let mut last: Option<usize> = None;
        for (&number, position) in self.by_ratio.iter().zip(0..) {
            let number = number as usize;
            let equal = last.filter(|&last| elements[last].ratio == elements[number].ratio);
            elements[number].rank = equal.map_or(position, |last| elements[last].rank);
            last = Some(number);
        }
    }

    /// Those `partners` of lower ratio that give an element a minimal multiplier.
    fn partners_of(&self, owner: u32, partners: &Divisors, leads: &Leads) -> Vec<u32> {
        let element = &self.elements[owner as usize];
        let is_lower = |&lead: &u32| self.elements[lead as usize].rank < element.rank;
        let mut open = first_members(partners.preferred.partition_point(is_lower));
        for excess in &element.paired {
            partners.sieve.remove_multiples(excess, &mut open);
        }
        if open.iter().all(|&word| word == 0) {
            return Vec::new();
        }
        let mut lead = vec![0; leads.variables()];
        leads.raise(&mut lead, owner);
        let places = partners.sieve.with_minimal_lcm(&lead, open).into_iter();
        places
            .map(|place| partners.preferred[place as usize])
            .collect()
    }

    /// They have one owner, with this lead.
    fn add_pairs(&mut self, pairs: &[Pair], lead: &[u32], leads: &Leads) {
        let own_degree = self.degree_of(&self.elements[pairs[0].owner as usize].signature.monomial);
        for &Pair { owner, partner } in pairs {
            let mut excess = SmallVec::new();
            let mut degree = own_degree;
            for &power in leads.powers(partner) {
                let variable = power.variable as usize;
                if power.exponent > lead[variable] {
                    let missing = u64::from(power.exponent - lead[variable]);
                    degree += u128::from(missing * self.weights[variable]);
                    excess.push(power);
                }
            }
            self.elements[owner as usize].paired.push(excess);
            let pair = Pair { owner, partner };
            self.pairs.entry(degree).or_default().push(pair);
        }
    }

    /// The rows of a degree that are not covered, one for each signature, ascending.
    pub fn take(
        &mut self,
        degree: u128,
        leads: &Leads,
        divisors: &Divisors,
        monitor: &Monitor,
    ) -> Result<Vec<Candidate>> {
        let mut candidates = self.generators.remove(&degree).unwrap_or_default();
        let pairs = self.pairs.remove(&degree).unwrap_or_default();
        let work = pairs.len() * COVERING_COST;
        let uncovered = |pairs| Ok(self.uncovered(pairs, leads, divisors));
        let found = monitor.map_if_large(work, pairs.chunks(TASK).collect(), uncovered)?;
        candidates.extend(found.into_iter().flatten());
        candidates.sort_by(|a, b| {
            let [a, b] = [&a.signature, &b.signature];
            let by_monomial = self.order.compare(&a.monomial, &b.monomial);
            by_monomial.then(a.index.cmp(&b.index))
        });
        candidates.dedup_by(|a, b| a.signature == b.signature);
        Ok(candidates)
    }

    fn uncovered(&self, pairs: &[Pair], leads: &Leads, divisors: &Divisors) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        let mut scratch = Scratch::default();
        let mut lcm = vec![0; leads.variables()];
        for &Pair { owner, partner } in pairs {
            lcm.fill(0);
            leads.raise(&mut lcm, owner);
            leads.raise(&mut lcm, partner);
            let mut signature = self.elements[owner as usize].signature.clone();
            for (exponent, lcm) in signature.monomial.iter_mut().zip(&lcm) {
                *exponent += lcm;
            }
            for power in leads.powers(owner) {
                signature.monomial[power.variable as usize] -= power.exponent;
            }
            if !self.is_covered(&signature, owner, divisors, &mut scratch) {
                let source = Source::Multiple {
                    element: owner,
                    lead: lcm.clone(),
                };
                candidates.push(Candidate { signature, source });
            }
        }
        candidates
    }

    fn is_covered(
        &self,
        signature: &Signature,
        owner: u32,
        divisors: &Divisors,
        scratch: &mut Scratch,
    ) -> bool {
        let Scratch {
            obstacles,
            lower,
            multiplier,
        } = scratch;
        let exponents = || signature.monomial.iter().copied().enumerate();
        self.syzygies.aim(exponents(), obstacles);
        let has_index = |number: usize| self.syzygy_indices[number] == signature.index;
        if self
            .syzygies
            .find_divisor(obstacles, 0, has_index)
            .is_some()
        {
            return true;
        }

        lower.clear();
        self.sieve.aim(exponents(), obstacles);
        let rewrites = |number: usize| {
            let element = &self.elements[number];
            if element.signature.index != signature.index {
                return false;
            }
            lower.push(number);
            element.rank > self.elements[owner as usize].rank
        };
        if self.sieve.find_divisor(obstacles, 0, rewrites).is_some() {
            return true;
        }

        // The syzygy g·h − h·g has the signature of g times the lead of h, if h has the lower ratio.
        lower.iter().any(|&number| {
            let element = &self.elements[number];
            let own = signature.monomial.iter().zip(&element.signature.monomial);
            multiplier.clear();
            multiplier.extend(own.map(|(whole, part)| whole - part));
            let best = divisors.of(multiplier, obstacles);
            best.is_some_and(|lead| self.elements[lead as usize].rank < element.rank)
        })
    }

    /// Each variable's largest exponent in the signatures of the elements and the candidates.
    pub fn largest_exponents(&self, candidates: &[Candidate]) -> Vec<u32> {
        let signatures = candidates.iter().map(|candidate| &candidate.signature);
        let signatures = signatures.chain(self.elements.iter().map(|element| &element.signature));
        let monomials = signatures.map(|signature| &signature.monomial);
        Monomials::collect(self.order.variables(), monomials).lcm()
    }

    /// The signatures of a matrix, in a packing that holds the [`largest_exponents`](Self::largest_exponents).
    pub fn packed(&self, candidates: &[Candidate], packing: &Packing) -> PackedSignatures {
        PackedSignatures {
            elements: pack(self.elements.iter().map(|e| &e.signature), packing),
            targets: pack(candidates.iter().map(|c| &c.signature), packing),
        }
    }
}

#[derive(Default)]
struct Scratch {
    obstacles: Obstacles,
    /// The elements whose signatures divide the one in question.
    lower: Vec<usize>,
    multiplier: Vec<u32>,
}

struct PackedList {
    monomials: Vec<u64>,
    indices: Vec<u32>,
}

fn pack<'a>(signatures: impl Iterator<Item = &'a Signature>, packing: &Packing) -> PackedList {
    let mut monomials = Vec::new();
    let mut indices = Vec::new();
    for signature in signatures {
        packing.pack_into(&signature.monomial, &mut monomials);
        indices.push(signature.index);
    }
    PackedList { monomials, indices }
}

pub struct PackedSignatures {
    elements: PackedList,
    targets: PackedList,
}

impl PackedSignatures {
    /// Whether a multiple of an element has a lower signature than a target.
    #[inline]
    pub fn may_reduce(
        &self,
        packing: &Packing,
        multiplier: &[u64],
        element: u32,
        target: usize,
    ) -> bool {
        let own = packing.at(&self.elements.monomials, element as usize);
        let product = own.iter().zip(multiplier).map(|(a, b)| a + b);
        let indices = self.elements.indices[element as usize].cmp(&self.targets.indices[target]);
        let monomials = packing.compare(product, packing.at(&self.targets.monomials, target));
        monomials.then(indices).is_lt()
    }

    /// The first target that a multiple of an element may reduce.
    pub fn first_user(&self, packing: &Packing, multiplier: &[u64], element: u32) -> u32 {
        let mut range = 0..self.targets.indices.len();
        while !range.is_empty() {
            // Most rows may reduce every target, which the first probe shows.
            let middle = if range.start == 0 {
                0
            } else {
                range.start.midpoint(range.end)
            };
            if self.may_reduce(packing, multiplier, element, middle) {
                range.end = middle;
            } else {
                range.start = middle + 1;
            }
        }
        range.start as u32
    }
}
