//! Finds a leading monomial that divides a given one, testing 64 at a time.

use super::packing::Packing;

/// Exponents from this on share one mask, and are told apart by a full test.
const TOP_LEVEL: usize = 15;

/// The leading monomials of the basis. Each has a number, in the order added, and is active until retired.
pub struct Leads {
    packing: Packing,
    packed: Vec<u64>,
    /// The stored polynomial that each leads.
    pub polynomials: Vec<u32>,
    /// For each 64 leads, which are active.
    active: Vec<u64>,
    /// For each 64 leads, variable and level: which have an exponent of at most that level.
    at_most: Vec<[u64; TOP_LEVEL + 1]>,
}

impl Leads {
    pub fn new(packing: Packing) -> Self {
        Leads { packing, packed: Vec::new(), polynomials: Vec::new(), active: Vec::new(), at_most: Vec::new() }
    }

    #[inline]
    pub fn get(&self, lead: u32) -> &[u64] {
        self.packing.at(&self.packed, lead as usize)
    }

    pub fn active(&self) -> impl Iterator<Item = u32> {
        (0..self.polynomials.len() as u32).filter(|&lead| self.active[lead as usize / 64] >> (lead % 64) & 1 == 1)
    }

    /// Adds a lead, and retires those that it divides.
    pub fn push(&mut self, m: &[u64], polynomial: u32) {
        let (n, number) = (self.packing.variables, self.polynomials.len());
        for lead in 0..number {
            self.active[lead / 64] &= !(u64::from(self.packing.divides(m, self.get(lead as u32))) << (lead % 64));
        }
        self.active.resize(number / 64 + 1, 0);
        self.at_most.resize(self.active.len() * n, [0; TOP_LEVEL + 1]);
        self.active[number / 64] |= 1 << (number % 64);
        let mut exponents = vec![0; n];
        self.packing.unpack_into(m, &mut exponents);
        for (levels, e) in self.at_most[number / 64 * n..].iter_mut().zip(exponents) {
            levels[TOP_LEVEL.min(e as usize)..].iter_mut().for_each(|mask| *mask |= 1 << (number % 64));
        }
        self.packed.extend_from_slice(m);
        self.polynomials.push(polynomial);
    }

    /// The newest active divisor of `m`: its tail is the most reduced, so it brings in the fewest further rows.
    /// `exponents` is scratch space.
    pub fn divisor_of(&self, m: &[u64], exponents: &mut [u32]) -> Option<u32> {
        self.packing.unpack_into(m, exponents);
        for (word, (&active, levels)) in
            self.active.iter().zip(self.at_most.chunks_exact(exponents.len())).enumerate().rev()
        {
            let mut mask = levels
                .iter()
                .zip(&*exponents)
                .fold(active, |mask, (levels, &e)| mask & levels[TOP_LEVEL.min(e as usize)]);
            while let Some(bit) = mask.checked_ilog2() {
                let lead = 64 * word as u32 + bit;
                if self.packing.divides(self.get(lead), m) {
                    return Some(lead);
                }
                mask ^= 1 << bit;
            }
        }
        None
    }
}
