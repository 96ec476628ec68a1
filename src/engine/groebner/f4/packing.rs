//! Monomials packed into as few words as their exponents allow, so that a product is one addition a word and the
//! order is a comparison of words [Bachmann Schönemann 1998].
//!
//! Each weighting of the order has a lane, the first at the top of the first word. A weighting of one variable is
//! that variable's own lane, and the variables that have none come last. Above a variable's lane is a guard bit,
//! which catches the carry of a product. A run starts narrow, and packs anew when a guard is hit.

use crate::engine::poly::{Monomials, Order};
use crate::engine::{Error, Monitor, Result};
use std::cmp::{Ordering, Reverse};

/// The bits of the largest exponent that a monomial may have.
const WIDEST: u32 = 31;
/// With fewer bits, nearly every variable would overflow at once.
const NARROWEST: u32 = 2;
/// What sorting costs for each monomial, in multiply-adds.
const SORTING_COST: usize = 256;

#[derive(Clone, Copy, Default)]
pub struct Lane {
    word: usize,
    shift: u32,
    /// The lane's bits and its guard, shifted down.
    mask: u64,
}

impl Lane {
    #[inline]
    pub fn read(self, packed: &[u64]) -> u64 {
        packed[self.word] >> self.shift & self.mask
    }
}

#[derive(Clone)]
pub struct Packing {
    pub words: usize,
    order: Order,
    /// One for each variable.
    lanes: Vec<Lane>,
    /// The weightings of several variables, by their number in the order. Their lanes hold any product.
    sums: Vec<(usize, Lane)>,
    /// Each variable, packed.
    units: Vec<u64>,
    guards: Vec<u64>,
    /// The lanes in which more makes a monomial larger.
    rising: Vec<u64>,
    /// False for the rare order with a sum that is signed or longer than a word. It has no `sums`.
    is_ordered: bool,
    /// The bits below the last lane.
    spare: u32,
}

impl Packing {
    /// A packing for exponents up to `largest`, and for as much more as takes no further word.
    pub fn new(order: &Order, largest: &[u32]) -> Result<Packing> {
        let needed = |&exponent: &u32| (u32::BITS - exponent.leading_zeros()).max(NARROWEST);
        let widths: Vec<u32> = largest.iter().map(needed).collect();
        if widths.iter().any(|&width| width > WIDEST) {
            return Err(Error::ExponentOverflow);
        }
        let mut best = Self::with_widths(order, &widths, true)
            .or_else(|| Self::with_widths(order, &widths, false))
            .expect("variables alone always fit");
        // Spare bits are dealt out in turn, first to the variables whose exponents are largest.
        let mut turns: Vec<usize> = (0..widths.len()).collect();
        turns.sort_by_key(|&variable| Reverse((widths[variable], variable)));
        let mut fitting = 0;
        let mut too_many = u64::BITS as usize;
        while fitting + 1 < too_many {
            let bits = fitting.midpoint(too_many);
            let mut wider = widths.clone();
            for &variable in turns.iter().cycle().take(bits) {
                wider[variable] = WIDEST.min(wider[variable] + 1);
            }
            match Self::with_widths(order, &wider, best.is_ordered) {
                Some(packing) if packing.words <= best.words => (best, fitting) = (packing, bits),
                _ => too_many = bits,
            }
        }
        best.pack_variables();
        Ok(best)
    }

    fn pack_variables(&mut self) {
        self.units = vec![0; self.variables() * self.words];
        for (unit, lane) in self.units.chunks_mut(self.words).zip(&self.lanes) {
            unit[lane.word] = 1 << lane.shift;
        }
        for &(number, lane) in &self.sums {
            for &(variable, weight) in &self.order.weightings()[number] {
                self.units[variable * self.words + lane.word] |= (weight as u64) << lane.shift;
            }
        }
    }

    /// `None` if it is to be ordered and cannot be.
    fn with_widths(order: &Order, widths: &[u32], is_ordered: bool) -> Option<Packing> {
        let mut packing = Packing {
            words: 0,
            order: order.clone(),
            lanes: vec![Lane::default(); widths.len()],
            sums: Vec::new(),
            units: Vec::new(),
            guards: Vec::new(),
            rising: Vec::new(),
            is_ordered,
            spare: 0,
        };
        let weightings = if is_ordered { order.weightings() } else { &[] };
        for (number, weighting) in weightings.iter().enumerate() {
            if let [(variable, weight)] = weighting[..] {
                packing.add_variable(variable, widths[variable], weight > 0);
                continue;
            }
            let mut largest = 1u64;
            for &(variable, weight) in weighting {
                let part = u64::try_from(weight).ok()? * ((1 << widths[variable]) - 1);
                largest = largest.checked_add(2 * part)?;
            }
            let lane = packing.add_lane(largest.ilog2() + 1, true);
            packing.sums.push((number, lane));
        }
        for (variable, &width) in widths.iter().enumerate() {
            packing.add_variable(variable, width, true);
        }
        Some(packing)
    }

    /// Gives a variable a lane, unless it has one.
    fn add_variable(&mut self, variable: usize, width: u32, is_rising: bool) {
        if self.lanes[variable].mask == 0 {
            let lane = self.add_lane(width + 1, is_rising);
            self.guards[lane.word] |= 1 << (lane.shift + width);
            self.lanes[variable] = lane;
        }
    }

    fn add_lane(&mut self, bits: u32, is_rising: bool) -> Lane {
        if self.spare < bits {
            self.words += 1;
            self.guards.push(0);
            self.rising.push(0);
            self.spare = u64::BITS;
        }
        self.spare -= bits;
        let lane = Lane {
            word: self.words - 1,
            shift: self.spare,
            mask: u64::MAX >> (u64::BITS - bits),
        };
        if is_rising {
            self.rising[lane.word] |= lane.mask << lane.shift;
        }
        lane
    }

    /// A packing with room for the exponents `largest`, and for all the monomials of some lists, of which some may
    /// have overflowed.
    pub fn widened<'a>(
        &self,
        lists: impl Iterator<Item = &'a [u64]>,
        largest: &[u32],
    ) -> Result<Packing> {
        let mut bounds = self.bounds(lists);
        for (bound, &largest) in bounds.iter_mut().zip(largest) {
            *bound = largest.max(*bound);
        }
        Packing::new(&self.order, &bounds)
    }

    pub fn holds(&self, m: &[u32]) -> bool {
        let mut lanes = self.lanes.iter().zip(m);
        lanes.all(|(lane, &exponent)| u64::from(exponent) <= lane.mask / 2)
    }

    pub fn is_ordered(&self) -> bool {
        self.is_ordered
    }

    /// For an ordered packing. Either may be a product that has overflowed.
    #[inline]
    pub fn compare(&self, a: impl Iterator<Item = u64>, b: &[u64]) -> Ordering {
        debug_assert!(self.is_ordered);
        for ((a, &b), rising) in a.zip(b).zip(&self.rising) {
            if a != b {
                return (b ^ rising).cmp(&(a ^ rising));
            }
        }
        Ordering::Equal
    }

    /// For each variable, a number that is no less than its exponents and has no more bits.
    fn bounds<'a>(&self, lists: impl Iterator<Item = &'a [u64]>) -> Vec<u32> {
        let mut union = vec![0; self.words];
        for packed in lists.flat_map(|list| list.chunks_exact(self.words)) {
            for (union, word) in union.iter_mut().zip(packed) {
                *union |= word;
            }
        }
        let mut bounds = vec![0; self.variables()];
        self.unpack_into(&union, &mut bounds);
        bounds
    }

    pub fn variables(&self) -> usize {
        self.lanes.len()
    }

    /// Appends a monomial whose exponents fit.
    pub fn pack_into(&self, m: &[u32], list: &mut Vec<u64>) {
        let start = list.len();
        list.resize(start + self.words, 0);
        let packed = &mut list[start..];
        debug_assert!(self.holds(m));
        for (variable, &exponent) in m.iter().enumerate().filter(|(_, e)| **e != 0) {
            self.multiply(packed, variable, exponent.into());
        }
    }

    /// Raises a variable's exponent to at least one that fits.
    #[inline]
    pub fn raise(&self, packed: &mut [u64], variable: usize, exponent: u32) {
        let own = self.lanes[variable].read(packed);
        self.multiply(packed, variable, u64::from(exponent).saturating_sub(own));
    }

    #[inline]
    fn multiply(&self, packed: &mut [u64], variable: usize, exponent: u64) {
        for (word, unit) in packed.iter_mut().zip(self.at(&self.units, variable)) {
            *word += exponent * unit;
        }
    }

    pub fn pack_all(&self, monomials: &Monomials) -> Vec<u64> {
        let mut list = Vec::with_capacity(monomials.len() * self.words);
        for m in monomials.iter() {
            self.pack_into(m, &mut list);
        }
        list
    }

    pub fn lane(&self, variable: usize) -> Lane {
        self.lanes[variable]
    }

    #[inline]
    pub fn unpack_into(&self, packed: &[u64], m: &mut [u32]) {
        for (exponent, lane) in m.iter_mut().zip(&self.lanes) {
            *exponent = lane.read(packed) as u32;
        }
    }

    /// The monomials at some positions of a list.
    pub fn unpack_some(&self, list: &[u64], positions: &[u32]) -> Monomials {
        let mut monomials = Monomials::new(self.variables());
        let mut m = vec![0; self.variables()];
        for &position in positions {
            self.unpack_into(self.at(list, position as usize), &mut m);
            monomials.push(&m);
        }
        monomials
    }

    /// The same, still packed.
    pub fn select(&self, list: &[u64], positions: &[u32]) -> Vec<u64> {
        if self.words == 1 {
            return positions.iter().map(|&i| list[i as usize]).collect();
        }
        let mut chosen = Vec::with_capacity(positions.len() * self.words);
        for &position in positions {
            chosen.extend_from_slice(self.at(list, position as usize));
        }
        chosen
    }

    /// Rewrites a list that is in the `old` packing.
    pub fn repack(&self, old: &Packing, list: &mut Vec<u64>) {
        let mut repacked = Vec::with_capacity(list.len() / old.words * self.words);
        let mut m = vec![0; self.variables()];
        for packed in list.chunks_exact(old.words) {
            old.unpack_into(packed, &mut m);
            self.pack_into(&m, &mut repacked);
        }
        *list = repacked;
    }

    /// Monomial `i` of a list.
    #[inline]
    pub fn at<'a>(&self, list: &'a [u64], i: usize) -> &'a [u64] {
        &list[i * self.words..][..self.words]
    }

    /// Fails if any of some products has overflowed.
    pub fn check(&self, products: &[u64]) -> Result<()> {
        let mut carries = 0;
        for packed in products.chunks_exact(self.words) {
            for (word, guards) in packed.iter().zip(&self.guards) {
                carries |= word & guards;
            }
        }
        match carries {
            0 => Ok(()),
            _ => Err(Error::ExponentOverflow),
        }
    }

    /// The positions in a list, with the largest monomial first.
    pub fn descending(&self, list: &[u64], monitor: &Monitor) -> Result<Vec<u32>> {
        let count = list.len() / self.words;
        if !self.is_ordered {
            let largest = self.bounds(std::iter::once(list));
            let fetch = |i: usize, m: &mut [u32]| self.unpack_into(self.at(list, i), m);
            return self.order.descending_among(count, &largest, fetch, monitor);
        }
        let mut keys: Vec<SortKey> = (0..count as u32)
            .map(|position| SortKey { word: 0, position })
            .collect();
        self.load_keys(list, &mut keys, 0);
        let threads = monitor.threads_for(SORTING_COST * count);
        let mut shares = Vec::new();
        let mut rest = &mut keys[..];
        for remaining in (2..=threads).rev() {
            let lower = split_off_lowest(&mut rest, remaining);
            shares.push(lower);
        }
        shares.push(rest);
        monitor.map(shares, |share| {
            self.sort_from(list, share, 0);
            Ok(())
        })?;
        Ok(keys.iter().map(|key| key.position).collect())
    }

    fn load_keys(&self, list: &[u64], keys: &mut [SortKey], word: usize) {
        for key in keys {
            key.word = list[key.position as usize * self.words + word] ^ self.rising[word];
        }
    }

    /// Sorts monomials that agree before `word`, and whose keys hold that word.
    fn sort_from(&self, list: &[u64], keys: &mut [SortKey], word: usize) {
        keys.sort_unstable_by_key(|key| key.word);
        if word + 1 == self.words {
            return;
        }
        for tied in keys.chunk_by_mut(|a, b| { a.word } == { b.word }) {
            if tied.len() > 1 {
                self.load_keys(list, tied, word + 1);
                self.sort_from(list, tied, word + 1);
            }
        }
    }
}

/// Ascends as the monomial descends.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct SortKey {
    word: u64,
    position: u32,
}

/// Takes about one in `parts` of the keys, all of them lower than those that stay.
fn split_off_lowest<'a>(keys: &mut &'a mut [SortKey], parts: usize) -> &'a mut [SortKey] {
    let mut sample: Vec<u64> = keys.iter().step_by(61).map(|key| key.word).collect();
    sample.sort_unstable();
    let bound = sample.get(sample.len() / parts).copied().unwrap_or(0);
    let mut count = 0;
    for position in 0..keys.len() {
        let is_lower = keys[position].word < bound;
        keys.swap(count, position);
        count += usize::from(is_lower);
    }
    keys.split_off_mut(..count).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::testing;

    #[test]
    fn words_sort_and_multiply_as_monomials_do() {
        let mut rng = fastrand::Rng::with_seed(14);
        let monitor = Monitor::new(Some(3), None, Some(1));
        let names = ["x0", "x1", "x2"].map(String::from);
        let resolved = testing::orders().into_iter();
        let mut orders: Vec<Order> = resolved.map(|spec| spec.resolve(&names).unwrap()).collect();
        let heavy: Vec<_> = (0..9).map(|v| (v, i32::MAX.into())).collect();
        let signed = vec![(0, 1), (1, -1)];
        for first in [vec![heavy.clone()], vec![heavy, signed]] {
            let rest = Order::lex_weightings(&[3, 1, 4, 0, 5, 2, 6, 8, 7]);
            orders.push(Order::new(9, [first, rest].concat()));
        }
        orders.push(Order::grevlex(70).eliminating(&[2, 40]).homogenised());
        for (order, top) in itertools::iproduct!(orders, [1, 7, 1000, i32::MAX as u32]) {
            let n = order.variables();
            let mut draw = || (0..n).map(|_| rng.u32(..=top)).collect::<Vec<_>>();
            let monomials = Monomials::collect(n, (0..5000).map(|_| draw()));
            let packing = Packing::new(&order, &monomials.lcm()).unwrap();
            let list = packing.pack_all(&monomials);
            let descending = packing.descending(&list, &monitor).unwrap();
            assert_eq!(
                packing.unpack_some(&list, &descending),
                monomials.select(order.descending(&monomials))
            );

            let squares: Vec<u64> = list.iter().map(|word| word.wrapping_mul(2)).collect();
            let doubled = |m: &[u32]| m.iter().map(|e| 2 * e).collect::<Vec<_>>();
            let expected = Monomials::collect(n, monomials.iter().map(doubled));
            match packing.widened(std::iter::once(&squares[..]), &[]) {
                _ if packing.check(&squares).is_ok() => {
                    assert_eq!(squares, packing.pack_all(&expected));
                }
                Ok(wider) => assert!(wider.check(&wider.pack_all(&expected)).is_ok()),
                Err(_) => assert_eq!(top, i32::MAX as u32),
            }
        }
    }
}
