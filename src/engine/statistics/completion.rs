//! Buchberger's algorithm for a lattice ideal, on integer vectors: u stands for x^(u⁺) − x^(u⁻), led by x^(u⁺).
//!
//! Only the first `active` coordinates are exponents; the others are carried along. Supports are kept as 64-bit
//! masks, in which coordinates 64 apart share a bit, so a mask only ever rules things out.

use crate::engine::{Error, Monitor, Result};
use std::collections::BTreeMap;

/// Entries stay below this, so that a sum of two fits.
pub const LARGEST_ENTRY: i32 = 1 << 30;
/// How many pairs one thread takes at a time.
const PAIRS_PER_TASK: usize = 256;

pub fn overflow() -> Error {
    Error::TooLarge("a move would have an entry of 2^30 or more".into())
}

/// A tree over the supports of the leading terms, lowest bit first.
#[derive(Default)]
struct SupportTree {
    bits: u64,
    children: Vec<SupportTree>,
    members: Vec<u32>,
}

impl SupportTree {
    fn insert(&mut self, support: u64, member: u32) {
        if support == 0 {
            return self.members.push(member);
        }
        let bit = support & support.wrapping_neg();
        let place = (self.bits & (bit - 1)).count_ones() as usize;
        if self.bits & bit == 0 {
            self.bits |= bit;
            self.children.insert(place, SupportTree::default());
        }
        self.children[place].insert(support ^ bit, member);
    }

    /// A member with its support inside `support` that `accept` takes.
    fn find(&self, support: u64, accept: &impl Fn(usize) -> bool) -> Option<usize> {
        if let Some(&member) = self.members.iter().find(|&&member| accept(member as usize)) {
            return Some(member as usize);
        }
        let mut open = self.bits & support;
        while open != 0 {
            let below = self.bits & (open ^ (open - 1)) >> 1;
            if let found @ Some(_) =
                self.children[below.count_ones() as usize].find(support, accept)
            {
                return found;
            }
            open &= open - 1;
        }
        None
    }
}

/// Which active coordinates are positive, above one, and negative.
#[derive(Clone, Copy)]
struct Masks {
    positive: u64,
    large: u64,
    negative: u64,
}

pub struct Completion<'a> {
    /// For each active coordinate, a weight; all lattice vectors weigh zero. It is positive where fibres are bounded.
    weights: &'a [i64],
    /// The coordinate to be made as large as possible, before any other comparison.
    favoured: usize,
    monitor: &'a Monitor,
    /// Oriented, and each with its entry in `masks` and in `tree`.
    vectors: Vec<Vec<i32>>,
    masks: Vec<Masks>,
    tree: SupportTree,
}

/// The degree of a monomial.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Degree {
    weighted: i128,
    /// In the coordinates that have no weight.
    plain: i64,
}

/// Two vectors, by their positions.
#[derive(Clone, Copy)]
struct Pair {
    old: u32,
    new: u32,
}

/// What is still to be reduced in one degree.
#[derive(Default)]
struct Waiting {
    pairs: Vec<Pair>,
    generators: Vec<Vec<i32>>,
}

/// How far a completion goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    WholeBasis,
    /// To the degree of the last generator.
    Generators,
}

impl<'a> Completion<'a> {
    pub fn new(weights: &'a [i64], favoured: usize, monitor: &'a Monitor) -> Self {
        Completion {
            weights,
            favoured,
            monitor,
            vectors: Vec::new(),
            masks: Vec::new(),
            tree: SupportTree::default(),
        }
    }

    fn active(&self) -> usize {
        self.weights.len()
    }

    #[inline]
    fn mask(&self, u: &[i32], test: impl Fn(i32) -> bool) -> u64 {
        let word = |chunk: &[i32]| {
            chunk
                .iter()
                .enumerate()
                .fold(0, |mask, (i, &entry)| mask | u64::from(test(entry)) << i)
        };
        u[..self.active()]
            .chunks(64)
            .fold(0, |mask, chunk| mask | word(chunk))
    }

    fn degree(&self, exponents: impl Iterator<Item = i32>) -> Degree {
        let mut degree = Degree::default();
        for (exponent, &weight) in exponents.map(|e| e.max(0)).zip(self.weights) {
            degree.weighted += i128::from(exponent) * i128::from(weight);
            degree.plain += if weight == 0 { i64::from(exponent) } else { 0 };
        }
        degree
    }

    /// Makes the positive part the leading term, and tells whether the vector is nonzero.
    fn orient(&self, u: &mut [i32]) -> bool {
        let active = &u[..self.active()];
        let mut sign = -i64::from(u[self.favoured]);
        if sign == 0 {
            sign = active
                .iter()
                .zip(self.weights)
                .map(|(&e, &weight)| if weight == 0 { i64::from(e) } else { 0 })
                .sum();
        }
        if sign == 0 {
            sign = active
                .iter()
                .rfind(|&&e| e != 0)
                .map_or(0, |&e| -i64::from(e));
        }
        if sign < 0 {
            u.iter_mut().for_each(|e| *e = -*e);
        }
        sign != 0
    }

    /// Whether the leading term of vector `k` divides the monomial of the positive `exponents`.
    #[inline]
    fn divides(&self, k: usize, exponents: &[i32]) -> bool {
        self.masks[k].large == 0 && self.active() <= 64
            || self.vectors[k][..self.active()]
                .iter()
                .zip(exponents)
                .fold(true, |all, (&g, &e)| all & (g <= e.max(0)))
    }

    /// Subtracts a multiple of a vector whose leading term divides the positive part, if there is one.
    fn step(&self, u: &mut [i32]) -> Result<bool> {
        let Some(k) = self
            .tree
            .find(self.mask(u, |e| e > 0), &|k| self.divides(k, u))
        else {
            return Ok(false);
        };
        let g = &self.vectors[k];
        let first = self.masks[k].positive.trailing_zeros() as usize;
        if self.active() <= 64 && u[first] == 1 {
            let in_range = u.iter_mut().zip(g).fold(true, |all, (e, &g)| {
                *e -= g;
                all & (e.abs() < LARGEST_ENTRY)
            });
            return if in_range { Ok(true) } else { Err(overflow()) };
        }
        let times = g[..self.active()]
            .iter()
            .zip(&*u)
            .filter(|&(&g, _)| g > 0)
            .map(|(g, e)| e / g)
            .min()
            .unwrap_or(1);
        for (e, g) in u.iter_mut().zip(g) {
            *e = g
                .checked_mul(times)
                .and_then(|product| e.checked_sub(product))
                .filter(|e| e.unsigned_abs() < LARGEST_ENTRY as u32)
                .ok_or_else(overflow)?;
        }
        Ok(true)
    }

    /// Reduces the leading term as far as it goes, and tells whether anything is left.
    fn reduce(&self, u: &mut [i32]) -> Result<bool> {
        while self.orient(u) {
            if !self.step(u)? {
                return Ok(true);
            }
            self.monitor.check()?;
        }
        Ok(false)
    }

    /// Adds the remainder of `u` unless it is zero, and tells whether it did.
    fn add(&mut self, mut u: Vec<i32>) -> Result<bool> {
        if !self.reduce(&mut u)? {
            return Ok(false);
        }
        u.iter_mut().for_each(|e| *e = -*e);
        while self.step(&mut u)? {
            self.monitor.check()?;
        }
        self.orient(&mut u);
        self.masks.push(Masks {
            positive: self.mask(&u, |e| e > 0),
            large: self.mask(&u, |e| e > 1),
            negative: self.mask(&u, |e| e < 0),
        });
        self.tree.insert(
            self.masks[self.vectors.len()].positive,
            self.vectors.len() as u32,
        );
        self.vectors.push(u);
        debug_assert_eq!(self.vectors.len(), self.masks.len());
        Ok(true)
    }

    /// The earlier vectors whose pairs with vector `new` no criterion rules out, with the pairs' degrees.
    fn partners(&self, new: usize) -> Vec<(Degree, Pair)> {
        let h = &self.vectors[new];
        let own = self.masks[new];
        let active = self.active();
        let signs: Vec<i32> = self
            .weights
            .iter()
            .map(|weight| weight.signum() as i32)
            .collect();
        let bounded = self.mask(&signs, |sign| sign > 0);
        let exact = active <= 64;
        let mut lcm = vec![0; active];
        let mut pairs = Vec::new();
        // The variables by which the new leading term need only be multiplied to be a multiple of another.
        let excess = |other: &Masks| other.positive & !own.positive;
        let singles = self.masks[..new]
            .iter()
            .filter(|other| exact && other.large == 0 && excess(other).is_power_of_two());
        let singles = singles.fold(0, |mask, other| mask | excess(other));
        for (old, other) in self.masks[..new].iter().enumerate() {
            if other.positive & own.positive == 0
                || excess(other) & singles != 0 && !excess(other).is_power_of_two()
            {
                continue;
            }
            // A common factor of the trailing terms puts the S-polynomial in a lower degree, which is complete.
            let g = &self.vectors[old];
            if other.negative & own.negative & bounded != 0
                && (exact || (0..active).any(|i| g[i] < 0 && h[i] < 0 && self.weights[i] > 0))
            {
                continue;
            }
            lcm.iter_mut()
                .zip(g.iter().zip(h))
                .for_each(|(e, (&g, &h))| *e = g.max(h).max(0));
            let smaller = |k: usize| {
                excess(&self.masks[k]) != excess(other)
                    || self.vectors[k]
                        .iter()
                        .zip(h)
                        .zip(&lcm)
                        .any(|((&k, &h), &e)| k.max(h).max(0) < e)
            };
            let implies =
                |k: usize| k < new && k != old && self.divides(k, &lcm) && (k < old || smaller(k));
            if self
                .tree
                .find(other.positive | own.positive, &implies)
                .is_none()
            {
                let pair = Pair {
                    old: old as u32,
                    new: new as u32,
                };
                pairs.push((self.degree(lcm.iter().copied()), pair));
            }
        }
        pairs
    }

    /// The S-vectors of `pairs` that do not reduce to zero.
    fn survivors(&self, pairs: &[Pair]) -> Result<Vec<Vec<i32>>> {
        let mut survivors = Vec::new();
        let mut u = Vec::new();
        for pair in pairs {
            let old = &self.vectors[pair.old as usize];
            let new = &self.vectors[pair.new as usize];
            u.clear();
            u.extend(old.iter().zip(new).map(|(a, b)| a - b));
            if u.iter().any(|e| e.abs() >= LARGEST_ENTRY) {
                return Err(overflow());
            }
            if self.reduce(&mut u)? {
                survivors.push(u.clone());
            }
        }
        Ok(survivors)
    }

    fn add_survivors(&mut self, pairs: &[Pair]) -> Result<()> {
        let tasks = pairs.chunks(PAIRS_PER_TASK).collect();
        let survivors = self
            .monitor
            .map_if_large(pairs.len() << 11, tasks, |pairs| self.survivors(pairs))?;
        for u in survivors.into_iter().flatten() {
            self.add(u)?;
        }
        Ok(())
    }

    /// Completes `generators`, which must generate the lattice ideal, degree by degree, and returns those that were
    /// needed.
    pub fn run(&mut self, generators: Vec<Vec<i32>>, extent: Extent) -> Result<Vec<Vec<i32>>> {
        let mut waiting = BTreeMap::<Degree, Waiting>::new();
        let mut left = generators.len();
        let mut needed = Vec::new();
        for mut u in generators {
            self.orient(&mut u);
            let degree = self.degree(u.iter().copied());
            waiting.entry(degree).or_default().generators.push(u);
        }
        while let Some((_, Waiting { pairs, generators })) = waiting.pop_first() {
            let before = self.vectors.len();
            self.monitor
                .report(|| format!("{} coordinates lifted, {before} moves", self.active()));
            self.add_survivors(&pairs)?;
            left -= generators.len();
            for u in generators {
                if self.add(u.clone())? {
                    needed.push(u);
                }
            }
            if extent == Extent::Generators && left == 0 {
                break;
            }
            let new: Vec<usize> = (before..self.vectors.len()).collect();
            let work = new.len().saturating_mul(self.vectors.len() << 6);
            let partners = self
                .monitor
                .map_if_large(work, new, |new| Ok(self.partners(new)))?;
            for (degree, pair) in partners.into_iter().flatten() {
                waiting.entry(degree).or_default().pairs.push(pair);
            }
        }
        Ok(needed)
    }

    /// The vectors whose leading term no other's divides.
    pub fn into_minimal(self) -> Vec<Vec<i32>> {
        let is_needed = |&i: &usize| {
            let is_divisor = |k| k != i && self.divides(k, &self.vectors[i]);
            self.tree
                .find(self.masks[i].positive, &is_divisor)
                .is_none()
        };
        let needed = (0..self.vectors.len()).filter(is_needed);
        needed.map(|i| self.vectors[i].clone()).collect()
    }
}
