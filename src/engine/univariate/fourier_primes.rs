//! Primes between 2²⁹ and 2³⁰ with roots of unity of high order, and the way back from them.
//!
//! Tables and constants are made when they are first asked for, and kept.

use crate::engine::arith::integer::{self, BitTest};
use crate::engine::arith::prime::is_small_prime;
use crate::engine::arith::{Field, Nat, Zp};
use crate::engine::linalg::kernels::butterflies::{Constant, Roots};
use std::cell::RefCell;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// No transform is longer than 2 to this power, as its tables would be too large to keep.
const LONGEST_LOG: usize = 22;
/// There are 6,000 primes down to roots of this order, which is enough for the longest field.
const SHORTEST_LOG: usize = 13;
/// How many bases a thread remembers.
const REMEMBERED: usize = 8;
/// The quotient in the way back is summed with so many bits after the point.
pub const FRACTION_BITS: u32 = 48;

/// Each entry has the primes with roots of that order, and of no higher one that is of use.
static BY_ORDER: [OnceLock<Vec<FourierPrime>>; LONGEST_LOG + 1] = [const { OnceLock::new() }; _];

thread_local!(static RECENT: RefCell<Vec<Arc<Basis>>> = const { RefCell::new(Vec::new()) });

pub struct FourierPrime {
    pub p: u32,
    /// There is a root of unity of order 2 to this power.
    log_order: usize,
    tables: Mutex<Option<Arc<Tables>>>,
}

pub struct Tables {
    pub forward: Roots,
    pub backward: Roots,
}

impl FourierPrime {
    /// Those with the highest orders first.
    fn all() -> impl Iterator<Item = &'static FourierPrime> {
        let find = |log_order: usize| {
            let multiples = (1u32 << (29 - log_order)..1 << (30 - log_order)).rev();
            let new = multiples.filter(|multiple| multiple % 2 == 1 || log_order == LONGEST_LOG);
            let primes = new
                .map(|multiple| (multiple << log_order) + 1)
                .filter(|&p| is_small_prime(p));
            let prime = |p| FourierPrime {
                p,
                log_order,
                tables: Mutex::new(None),
            };
            primes.map(prime).collect()
        };
        let orders = (SHORTEST_LOG..=LONGEST_LOG).rev();
        orders.flat_map(move |order| BY_ORDER[order].get_or_init(|| find(order)))
    }

    /// The roots for transforms up to `length`. Those of a shorter one are their start.
    pub fn tables(&self, length: usize) -> Arc<Tables> {
        let mut kept = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(tables) = kept
            .as_ref()
            .filter(|kept| kept.forward.longest() >= length)
        {
            return tables.clone();
        }
        let field = Zp::new(self.p);
        let is_square = |n: &i32| field.pow(n, &(self.p / 2).into()) == 1;
        let generator = (2..)
            .find(|n| !is_square(n))
            .expect("half of all residues are");
        let tables = Tables {
            forward: roots(&field, generator, length),
            backward: roots(&field, field.inv(&generator), length),
        };
        kept.insert(Arc::new(tables)).clone()
    }
}

/// The powers of a root of unity, with their exponents' bits reversed. `generator` is no square.
fn roots(field: &Zp, generator: i32, length: usize) -> Roots {
    let p = field.p as u32;
    let mut roots = vec![1];
    while 2 * roots.len() < length {
        let root = field.pow(&generator, &((p - 1) / (4 * roots.len() as u32)).into());
        for i in 0..roots.len() {
            roots.push(field.mul(&roots[i], &root));
        }
    }
    let unsigned: Vec<u32> = roots.into_iter().map(|root| field.unsigned(root)).collect();
    Roots::new(p, &unsigned)
}

/// Some primes Pᵢ, with product M, that carry integers to be reduced modulo m.
///
/// An integer below M/2 is Σ yᵢ·M/Pᵢ − t·M, where yᵢ is its residue times the inverse of M/Pᵢ, and t
/// is Σ yᵢ/Pᵢ + ¼ rounded down. That sum can be taken modulo m at once [Bernstein Sorenson 2007].
pub struct Basis {
    modulus: Nat,
    pub members: Vec<Member>,
    /// The words of an integer below m.
    pub words: usize,
    /// For each of those, that word of every M/Pᵢ and then of −M, all modulo m.
    pub cofactors: Vec<Vec<u64>>,
}

pub struct Member {
    pub prime: &'static FourierPrime,
    /// The weight of each half word of an integer below m.
    pub weights: Vec<Constant>,
    /// For each power of two, what turns the result of a transform of that length into yᵢ.
    pub scales: Vec<Constant>,
    /// 1/Pᵢ, in fixed point.
    pub reciprocal: u32,
}

impl Basis {
    /// A basis for sums of `terms` products of two integers below `modulus`.
    pub fn for_products(modulus: &Nat, terms: usize) -> Option<Arc<Basis>> {
        let count = Self::size_for(modulus.bit_len(), terms);
        let is_wanted =
            |known: &&Arc<Basis>| known.members.len() == count && known.modulus == *modulus;
        if let Some(known) = RECENT.with_borrow(|recent| recent.iter().find(is_wanted).cloned()) {
            return Some(known);
        }
        let primes: Vec<_> = FourierPrime::all().take(count).collect();
        if primes.len() < count {
            return None;
        }
        let basis = Arc::new(Basis::new(modulus, &primes));
        RECENT.with_borrow_mut(|recent| {
            recent.insert(0, basis.clone());
            recent.truncate(REMEMBERED);
        });
        Some(basis)
    }

    /// How many primes such a basis has, for a modulus of so many bits.
    pub fn size_for(bits: usize, terms: usize) -> usize {
        (2 * bits + terms.next_power_of_two().ilog2() as usize + 1).div_ceil(29)
    }

    fn new(modulus: &Nat, primes: &[&'static FourierPrime]) -> Self {
        let product: Nat = primes.iter().map(|prime| Nat::from(prime.p)).product();
        let words = modulus.bit_len().div_ceil(64);
        let mut members = Vec::new();
        let mut rows = Vec::new();
        for &prime in primes {
            let field = Zp::new(prime.p);
            let cofactor = &product / prime.p;
            let progression = |first: i32, ratio: i32, count: usize| {
                let values =
                    std::iter::successors(Some(first), |value| Some(field.mul(value, &ratio)));
                let constants = values.map(|value| Constant::new(field.unsigned(value), prime.p));
                constants.take(count).collect()
            };
            // The products of values have been divided by 2³².
            let radix = field.integer(1 << 32);
            let scale = field.div(&radix, &field.integer((&cofactor % prime.p).into()));
            members.push(Member {
                prime,
                weights: progression(1, radix, modulus.bit_len().div_ceil(32)),
                scales: progression(scale, field.inv(&2), prime.log_order + 1),
                reciprocal: ((1u64 << FRACTION_BITS) / u64::from(prime.p)) as u32,
            });
            rows.push(integer::to_limbs(&(cofactor % modulus), words));
        }
        rows.push(integer::to_limbs(&(modulus - product % modulus), words));
        let column = |word: usize| rows.iter().map(|row| row[word]).collect();
        Basis {
            modulus: modulus.clone(),
            members,
            words,
            cofactors: (0..words).map(column).collect(),
        }
    }

    /// The length of the longest transform.
    pub fn longest(&self) -> usize {
        self.members
            .last()
            .map_or(0, |last| 1 << last.prime.log_order)
    }

    /// Whether Σ yᵢ·M/Pᵢ − t·M, with its constants reduced, is below 2⁶³.
    pub fn sums_fit_a_word(&self) -> bool {
        self.modulus.bit_len() + 30 + self.members.len().next_power_of_two().ilog2() as usize <= 63
            && self.members.len() <= 4
    }
}
