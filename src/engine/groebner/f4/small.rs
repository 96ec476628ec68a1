//! Bases so small that setting up matrices, or primes, would cost more than finding them.
//!
//! The pairs are F4's, but each is reduced alone, exactly in the given field. Whether an input is that small only
//! shows by trying, so the work runs on an allowance and is given up when that is spent.

use super::leads::Leads;
use super::pairs::Pairs;
use crate::engine::abandon::watcher;
use crate::engine::arith::integer::BitTest;
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::modular::Rows;
use crate::engine::poly::{Monomials, Order, Polynomials, Support};

/// In steps on one term with a small coefficient. That is about what F4 spends before its first matrix is done.
const ALLOWANCE: usize = 3000;
const MOST_TERMS: usize = 80;
/// No step asks the monitor, so each must be short.
const MOST_BITS: u64 = 256;
/// An operation on fractions in parameters takes a gcd, and costs as much as so many on words.
const FRACTION_COST: usize = 100;
/// A monomial is one word, with a byte for each variable. The top bit of each byte catches an overflow.
const MOST_VARIABLES: usize = 8;
const LARGEST_EXPONENT: u32 = 127;
const GUARDS: u64 = u64::from_le_bytes([128; 8]);

/// Both fields are linear in the exponents, and `rank` compares as the monomial does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Monomial {
    rank: i128,
    packed: u64,
}

impl Monomial {
    fn divides(self, other: Monomial) -> bool {
        ((other.packed | GUARDS) - self.packed) & GUARDS == GUARDS
    }

    fn exponents(self) -> [u32; MOST_VARIABLES] {
        self.packed.to_le_bytes().map(u32::from)
    }
}

/// Ascending, so that the leading term is the cheapest to remove.
type Terms = Vec<(Monomial, Scalar)>;

struct Small<'a> {
    field: &'a AnyField,
    weights: Vec<i128>,
    leads: Leads,
    /// Each monic element's lead, and its other terms.
    elements: Vec<(Monomial, Terms)>,
    allowance: usize,
    spare: Terms,
}

/// The reduced basis, if it is found within the allowance.
pub fn small_basis(generators: &Polynomials, order: &Order) -> Option<Polynomials> {
    let n = order.variables();
    let support = &generators.support;
    let fits = |m: &[u32]| m.iter().all(|&e| e <= LARGEST_EXPONENT);
    if n > MOST_VARIABLES
        || generators.term_count() > MOST_TERMS
        || !support.monomials.iter().all(fits)
    {
        return None;
    }
    let field_bits = generators
        .ring
        .field()
        .size()
        .map_or(0, |size| size.bit_len() as u64);
    if field_bits > MOST_BITS {
        return None;
    }
    let mut small = Small {
        field: generators.ring.field(),
        weights: order.as_one_weighting(&[LARGEST_EXPONENT; MOST_VARIABLES][..n])?,
        leads: Leads::new(n),
        elements: Vec::new(),
        allowance: ALLOWANCE,
        spare: Terms::new(),
    };
    let mut pairs = Pairs::new(order.grading().unwrap_or_else(|| vec![1; n]));
    for row in 0..generators.len() {
        let monomials = support.monomials_of(row).map(|m| small.monomial(m));
        let mut f: Terms = monomials.zip(generators.values.row(row)).collect();
        if f.iter().any(|term| term.1.bits() > MOST_BITS) {
            return None;
        }
        f.sort_unstable_by_key(|term| term.0);
        small.insert(f, &mut pairs)?;
    }
    let monitor = watcher();
    while let Some(degree) = pairs.lowest_degree() {
        for pair in pairs.take(degree, &small.leads, &monitor).ok()? {
            let mut lcm = [0; MOST_VARIABLES];
            pair.write_lcm(&small.leads, &mut lcm);
            let lcm = small.monomial(&lcm);
            let mut f = Terms::new();
            for (element, sign) in [(pair.older, 1), (pair.newer, -1)] {
                small.add_tail(&mut f, element, lcm, &small.field.integer(sign))?;
            }
            small.insert(f, &mut pairs)?;
        }
    }
    let (support, rows) = small.reduced()?;
    let ring = generators.ring.clone();
    let order = order.clone();
    Some(Polynomials {
        ring,
        order,
        support: support.into(),
        values: Rows::Any(rows),
    })
}

impl Small<'_> {
    fn monomial(&self, m: &[u32]) -> Monomial {
        let packed = m.iter().rev().fold(0, |word, &e| word << 8 | u64::from(e));
        let terms = m.iter().zip(&self.weights);
        let rank = terms.map(|(&e, weight)| i128::from(e) * weight).sum();
        Monomial { rank, packed }
    }

    /// Adds to `f` all but the lead of that multiple of an element which leads with `factor · m`.
    fn add_tail(
        &mut self,
        f: &mut Terms,
        element: u32,
        m: Monomial,
        factor: &Scalar,
    ) -> Option<()> {
        let (lead, tail) = &self.elements[element as usize];
        let cost = match factor.bits() as usize {
            _ if matches!(factor, Scalar::Fraction(_)) => FRACTION_COST,
            ..=32 => 1,
            bits => 16 + bits / 8,
        } * factor.parts().pow(2);
        self.allowance = self
            .allowance
            .checked_sub(4 + f.len() / 4 + cost * tail.len())?;
        let mut old = f.drain(..).peekable();
        for (own, c) in tail {
            let product = Monomial {
                rank: m.rank - lead.rank + own.rank,
                packed: m.packed - lead.packed + own.packed,
            };
            if product.packed & GUARDS != 0 {
                return None;
            }
            self.spare
                .extend(std::iter::from_fn(|| old.next_if(|term| term.0 < product)));
            let sum = match old.next_if(|term| term.0 == product) {
                Some((_, sum)) => self.field.mul_add(&sum, factor, c),
                None => self.field.mul(factor, c),
            };
            self.spare
                .extend((!sum.is_zero()).then_some((product, sum)));
        }
        self.spare.extend(old);
        std::mem::swap(f, &mut self.spare);
        Some(())
    }

    fn remainder(&mut self, mut f: Terms) -> Option<Terms> {
        let mut remainder = Terms::with_capacity(f.len());
        while let Some((m, c)) = f.pop() {
            let divides = |&lead: &u32| self.elements[lead as usize].0.divides(m);
            let divisor = self.leads.active().find(divides);
            match divisor {
                Some(lead) => self.add_tail(&mut f, lead, m, &self.field.neg(&c))?,
                None => remainder.push((m, c)),
            }
        }
        remainder.reverse();
        Some(remainder)
    }

    fn insert(&mut self, f: Terms, pairs: &mut Pairs) -> Option<()> {
        let mut tail = self.remainder(f)?;
        let Some((lead, c)) = tail.pop() else {
            return Some(());
        };
        if !c.is_one() {
            let scale = self.field.inv(&c);
            tail.iter_mut()
                .for_each(|term| term.1 = self.field.mul(&term.1, &scale));
        }
        self.allowance = self
            .allowance
            .checked_sub(tail.len() + pairs.len() + self.elements.len())?;
        let m = &lead.exponents()[..self.leads.variables()];
        pairs.add_one(&self.leads, m, self.leads.partners_of(m));
        self.leads.push(m);
        self.elements.push((lead, tail));
        Some(())
    }

    fn reduced(&mut self) -> Option<(Support, Vec<Vec<Scalar>>)> {
        let mut ascending = Vec::from_iter(self.leads.active());
        let mut basis = Vec::new();
        ascending.sort_unstable_by_key(|&element| self.elements[element as usize].0);
        for element in ascending {
            let (lead, tail) = self.elements[element as usize].clone();
            let mut f = self.remainder(tail)?;
            f.push((lead, Scalar::ONE));
            basis.push(f);
        }
        let mut all: Vec<Monomial> = basis.iter().flatten().map(|term| term.0).collect();
        all.sort_unstable_by(|a, b| b.cmp(a));
        all.dedup();
        let n = self.leads.variables();
        let mut monomials = Monomials::new(n);
        for m in &all {
            monomials.push(&m.exponents()[..n]);
        }
        let position = |m: Monomial| all.partition_point(|&larger| larger > m) as u32;
        let (rows, values) = basis
            .into_iter()
            .map(|f| f.into_iter().rev().map(|(m, c)| (position(m), c)).unzip())
            .unzip();
        Some((Support { monomials, rows }, values))
    }
}
