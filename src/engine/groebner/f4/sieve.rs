//! An index of monomials that tests 512 of them at a time for division.
//!
//! For each variable and exponent it keeps the set of the monomials that have at least that exponent. Multiples are
//! then an intersection of such sets, and divisors are what a union leaves out.

use crate::engine::arith::Instructions;
use crate::engine::linalg::Aligned;
use crate::engine::linalg::kernels::sets::{BLOCK_WORDS, Gap, first_gap};
use crate::engine::linalg::kernels::vectorised;
use crate::engine::poly::monomial;
use smallvec::SmallVec;

/// A variable with its exponent, which is not zero.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Power {
    pub variable: u32,
    pub exponent: u32,
}

fn powers_of(m: &[u32]) -> impl Iterator<Item = Power> {
    monomial::powers(m).map(|(variable, exponent)| Power {
        variable: variable as u32,
        exponent,
    })
}

const BLOCK: usize = 64 * BLOCK_WORDS;
/// Exponents up to this have a level each, and are found without a search.
const DIRECT_LEVELS: u32 = 32;

#[derive(Clone, Copy)]
struct Level {
    exponent: u32,
    set: u32,
}

/// Monomials are numbered as they are added.
pub struct Sieve {
    /// The powers of all monomials, one monomial after another, and where each starts.
    powers: Vec<Power>,
    starts: Vec<usize>,
    /// For each variable, by ascending exponent.
    levels: Vec<SmallVec<[Level; 4]>>,
    /// The sets, of `stride` blocks each, and room for more. Set 0 is empty.
    words: Aligned<u64>,
    sets: usize,
    stride: usize,
    instructions: Instructions,
}

/// The sets whose members do not divide some monomial, as the places where they start.
#[derive(Default)]
pub struct Obstacles(Vec<usize>);

impl Obstacles {
    /// Takes what is [`above`](Sieve::above) each exponent.
    #[inline(always)]
    pub fn set(&mut self, starts: impl ExactSizeIterator<Item = usize>) {
        self.0.resize(starts.len(), 0);
        let list = &mut self.0[..];
        let mut count = 0;
        for start in starts {
            list[count] = start;
            count += usize::from(start != 0);
        }
        self.0.truncate(count);
    }

    /// The same with the empty sets left in. For one block that is quicker, as every search then takes as long.
    #[inline(always)]
    pub fn set_all(&mut self, starts: impl ExactSizeIterator<Item = usize>) {
        self.0.clear();
        self.0.extend(starts);
    }
}

impl Sieve {
    pub fn new(variables: usize, capacity: usize) -> Self {
        let stride = capacity.max(1).div_ceil(BLOCK);
        Sieve {
            powers: Vec::new(),
            starts: vec![0],
            levels: vec![SmallVec::new(); variables],
            words: Aligned::new(&[], stride * BLOCK_WORDS, 0),
            sets: 1,
            stride,
            instructions: Instructions::chosen(),
        }
    }

    pub fn variables(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    fn blocks(&self) -> &[[u64; BLOCK_WORDS]] {
        self.words.as_chunks().0
    }

    pub fn is_one_block(&self) -> bool {
        self.len() <= BLOCK
    }

    /// By ascending variable.
    #[inline]
    pub fn powers(&self, number: u32) -> &[Power] {
        &self.powers[self.starts[number as usize]..self.starts[number as usize + 1]]
    }

    pub fn push_monomial(&mut self, m: &[u32]) {
        self.push(powers_of(m));
    }

    pub fn push(&mut self, powers: impl Iterator<Item = Power>) {
        let number = self.len();
        if number == BLOCK * self.stride {
            self.double();
        }
        for power in powers {
            self.provide_level(power);
            let levels = self.levels[power.variable as usize].iter();
            for level in levels.take_while(|level| level.exponent <= power.exponent) {
                let set = &mut self.words[level.set as usize * self.stride * BLOCK_WORDS..];
                set[number / 64] |= 1 << (number % 64);
            }
            self.powers.push(power);
        }
        self.starts.push(self.powers.len());
    }

    fn double(&mut self) {
        let length = self.stride * BLOCK_WORDS;
        let mut words = Aligned::new(&[], 2 * self.words.len(), 0);
        for (set, old) in words.chunks_mut(2 * length).zip(self.words.chunks(length)) {
            set[..length].copy_from_slice(old);
        }
        self.words = words;
        self.stride *= 2;
    }

    /// A new level starts with the members of the one above it.
    fn provide_level(&mut self, power: Power) {
        let levels = &mut self.levels[power.variable as usize];
        if power.exponent <= DIRECT_LEVELS.min(levels.len() as u32) {
            return;
        }
        let direct = levels.len() as u32 + 1..=power.exponent.min(DIRECT_LEVELS);
        for exponent in direct.chain([power.exponent]) {
            if let Err(place) = levels.binary_search_by_key(&exponent, |level| level.exponent) {
                let above = levels.get(place).map_or(0, |level| level.set as usize);
                let length = self.stride * BLOCK_WORDS;
                if self.words.len() == self.sets * length {
                    self.words = Aligned::new(&self.words, 2 * self.words.len(), 0);
                }
                self.words
                    .copy_within(above * length..(above + 1) * length, self.sets * length);
                let set = self.sets as u32;
                self.sets += 1;
                levels.insert(place, Level { exponent, set });
            }
        }
    }

    /// Where the set starts of those that have more than this exponent.
    #[inline]
    pub fn above(&self, variable: usize, exponent: u32) -> usize {
        let levels = &self.levels[variable];
        let place = match exponent {
            ..DIRECT_LEVELS => exponent as usize,
            _ => levels.partition_point(|level| level.exponent <= exponent),
        };
        levels.get(place).map_or(0, |level| level.set as usize) * self.stride
    }

    pub fn largest_exponent(&self, variable: usize) -> u32 {
        self.levels[variable]
            .last()
            .map_or(0, |level| level.exponent)
    }

    /// The multiples of a power, as bits.
    #[inline]
    fn multiples(&self, power: Power) -> &[u64] {
        let start = self.above(power.variable as usize, power.exponent - 1);
        &self.words[start * BLOCK_WORDS..][..self.len().div_ceil(64)]
    }

    /// Removes from a set the multiples of a monomial.
    #[inline(always)]
    pub fn remove_multiples(&self, powers: &[Power], set: &mut [u64]) {
        match powers {
            [] => set.fill(0),
            &[only] => {
                for (word, only) in set.iter_mut().zip(self.multiples(only)) {
                    *word &= !only;
                }
            }
            &[first, second] => {
                let both = self.multiples(first).iter().zip(self.multiples(second));
                for (word, (first, second)) in set.iter_mut().zip(both) {
                    *word &= !(first & second);
                }
            }
            _ => {
                let start = |power: &Power| self.above(power.variable as usize, power.exponent - 1);
                let starts: SmallVec<[usize; 8]> = powers.iter().map(start).collect();
                let (whole, rest) = set.as_chunks_mut();
                for (block, words) in whole.iter_mut().enumerate() {
                    self.remove_common(&starts, block, words);
                }
                if !rest.is_empty() && whole.len() < self.stride {
                    let mut last = [0; BLOCK_WORDS];
                    last[..rest.len()].copy_from_slice(rest);
                    self.remove_common(&starts, whole.len(), &mut last);
                    rest.copy_from_slice(&last[..rest.len()]);
                }
            }
        }
    }

    /// Removes from a block what all the sets with these starts have there.
    #[inline(always)]
    fn remove_common(&self, starts: &[usize], block: usize, words: &mut [u64; BLOCK_WORDS]) {
        let blocks = &self.blocks()[block..];
        let mut common = *words;
        for &start in starts {
            let set = &blocks[start];
            for word in 0..BLOCK_WORDS {
                common[word] &= set[word];
            }
        }
        for word in 0..BLOCK_WORDS {
            words[word] ^= common[word];
        }
    }

    /// The members of a set that share a variable with `m` and whose lcm with it no other such lcm divides. Of equal
    /// lcms, the first counts.
    pub fn with_minimal_lcm(&self, m: &[u32], mut set: Vec<u64>) -> Vec<u32> {
        let mut sharing = vec![0; set.len()];
        for Power { variable, .. } in powers_of(m) {
            let users = self.multiples(Power {
                variable,
                exponent: 1,
            });
            for (word, users) in sharing.iter_mut().zip(users) {
                *word |= users;
            }
        }
        for (word, sharing) in set.iter_mut().zip(sharing) {
            *word &= sharing;
        }
        vectorised(
            self.instructions,
            #[inline(always)]
            || self.keep_minimal(m, &mut set),
        );
        numbers_in(&set).collect()
    }

    #[inline(always)]
    fn keep_minimal(&self, m: &[u32], set: &mut [u64]) {
        let mut excess = vec![Power::default(); m.len()];
        for place in 0..set.len() {
            for bit in members(set[place]) {
                if set[place] >> bit & 1 == 0 {
                    continue;
                }
                // Without a branch, which would be mispredicted half the time.
                let mut count = 0;
                for &power in self.powers((64 * place + bit) as u32) {
                    excess[count] = power;
                    count += usize::from(power.exponent > m[power.variable as usize]);
                }
                self.remove_multiples(&excess[..count], set);
                set[place] |= 1 << bit;
            }
        }
    }

    /// Prepares to look for divisors of the monomial with these exponents, given for each variable that matters.
    #[inline]
    pub fn aim(
        &self,
        exponents: impl ExactSizeIterator<Item = (usize, u32)>,
        obstacles: &mut Obstacles,
    ) {
        obstacles.set(exponents.map(|(variable, exponent)| self.above(variable, exponent)));
    }

    /// The first divisor that is accepted, from the number `first` on.
    #[inline(always)]
    pub fn find_divisor(
        &self,
        obstacles: &Obstacles,
        first: usize,
        mut accepts: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let mut blocks = first / BLOCK..self.len().div_ceil(BLOCK);
        loop {
            let Gap {
                block,
                union,
                open_words,
            } = first_gap(
                self.instructions,
                self.blocks(),
                &obstacles.0,
                blocks.clone(),
            )?;
            for place in members(open_words.into()) {
                for bit in members(!union[place]) {
                    let number = block * BLOCK + 64 * place + bit;
                    if number >= self.len() {
                        return None;
                    }
                    if number >= first && accepts(number) {
                        return Some(number);
                    }
                }
            }
            blocks.start = block + 1;
        }
    }
}

/// The set of the first so many numbers.
pub fn first_members(count: usize) -> Vec<u64> {
    let mut set = vec![u64::MAX; count / 64];
    set.push((1 << (count % 64)) - 1);
    set
}

pub fn numbers_in(set: &[u64]) -> impl Iterator<Item = u32> {
    let words = set.iter().enumerate();
    words.flat_map(|(place, &word)| members(word).map(move |bit| (64 * place + bit) as u32))
}

/// The positions of the set bits, ascending.
#[inline]
pub fn members(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::poly::monomial::{coprime, divides, lcm};

    #[test]
    fn divisors_and_multiples_are_those_of_a_plain_scan() {
        let mut rng = fastrand::Rng::with_seed(15);
        for (variables, top) in [(1, 900), (3, 70), (4, 5), (14, 1)] {
            let mut draw = || (0..variables).map(|_| rng.u32(..=top)).collect::<Vec<_>>();
            let list: Vec<Vec<u32>> = (0..600).map(|_| draw()).collect();
            let mut sieve = Sieve::new(variables, 0);
            for m in &list {
                sieve.push_monomial(m);
            }
            let mut obstacles = Obstacles::default();
            for start in (0..600).step_by(7) {
                let m = draw();
                sieve.aim(m.iter().copied().enumerate(), &mut obstacles);
                assert_eq!(
                    sieve.find_divisor(&obstacles, start, |i| i % 2 == 0),
                    (start..600).find(|&i| i % 2 == 0 && divides(&list[i], &m))
                );
                let sharing: Vec<usize> =
                    (0..start / 4).filter(|&i| !coprime(&list[i], &m)).collect();
                let lcms: Vec<Vec<u32>> = list.iter().map(|other| lcm(other, &m)).collect();
                let beats = |j: usize, i: usize| {
                    divides(&lcms[j], &lcms[i]) && (j < i || lcms[j] != lcms[i])
                };
                let minimal = sharing
                    .iter()
                    .filter(|&&i| !sharing.iter().any(|&j| beats(j, i)));
                assert_eq!(
                    sieve.with_minimal_lcm(&m, first_members(start / 4)),
                    Vec::from_iter(minimal.map(|&i| i as u32))
                );
                let mut set = vec![u64::MAX; 10];
                sieve.remove_multiples(&Vec::from_iter(powers_of(&m)), &mut set);
                for (i, other) in list.iter().enumerate() {
                    assert_eq!(set[i / 64] >> (i % 64) & 1 == 0, divides(&m, other));
                }
            }
        }
    }
}
