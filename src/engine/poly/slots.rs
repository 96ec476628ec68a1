//! A place for each monomial that an exact division meets.
//!
//! Exponents are read as the digits of one number, so that multiplying monomials adds numbers, and
//! the numbers descend in lex order. If they are dense, each is its own slot. If not, a hash table
//! finds the slots and a heap orders them.

use super::Monomials;
use crate::engine::arith::Nat;
use crate::engine::arith::integer::DivRem;
use rustc_hash::FxHashMap;
use std::collections::BinaryHeap;
use std::hash::Hash;

/// An array is never given more cells than this for each term of the dividend.
const CELLS_PER_TERM: u64 = 32;

pub trait Slots {
    /// How many there are so far.
    fn len(&self) -> usize;
    /// The slot of a term of the dividend.
    fn of_term(&self, term: usize) -> usize;
    /// The slot of the highest monomial that has not yet been popped.
    fn pop(&mut self) -> Option<usize>;
    fn write_monomial(&self, slot: usize, m: &mut [u32]);
    /// Lists the slots of `m` times each monomial of the divisor.
    fn of_products(&mut self, m: &[u32], slots: &mut Vec<usize>);
}

/// Slots for the divisors of `largest`.
pub fn new<'a>(
    dividend: &Monomials,
    divisor: &Monomials,
    largest: &'a [u32],
) -> Box<dyn Slots + 'a> {
    let mut radices = largest.iter().map(|&top| u64::from(top) + 1);
    let Some(cells) = radices.try_fold(1u64, u64::checked_mul) else {
        return Box::new(Table::<Nat>::new(Numbers::new(dividend, divisor, largest)));
    };
    let numbers = Numbers::new(dividend, divisor, largest);
    let terms = dividend.len() as u64;
    let likely_products = (divisor.len() as u64).pow(2) + 2 * terms;
    if cells > (CELLS_PER_TERM * terms).min(2 * likely_products) {
        return Box::new(Table::new(numbers));
    }
    Box::new(Array {
        numbers,
        cells: cells as usize,
        popped: cells as usize,
    })
}

trait Number: Clone + Default + Ord + Hash {
    fn plus(&self, other: &Self) -> Self;
    fn with_digit(self, digit: u32, radix: u64) -> Self;
    fn take_digit(&mut self, radix: u64) -> u32;
}

impl Number for u64 {
    fn plus(&self, other: &u64) -> u64 {
        self + other
    }

    fn with_digit(self, digit: u32, radix: u64) -> u64 {
        self * radix + u64::from(digit)
    }

    fn take_digit(&mut self, radix: u64) -> u32 {
        let digit = *self % radix;
        *self /= radix;
        digit as u32
    }
}

impl Number for Nat {
    fn plus(&self, other: &Nat) -> Nat {
        self + other
    }

    fn with_digit(self, digit: u32, radix: u64) -> Nat {
        self * radix + digit
    }

    fn take_digit(&mut self, radix: u64) -> u32 {
        let digit;
        (*self, digit) = (&*self).div_rem(radix);
        digit as u32
    }
}

fn number<N: Number>(m: &[u32], largest: &[u32]) -> N {
    let append = |number: N, (&e, &top): (&u32, &u32)| number.with_digit(e, u64::from(top) + 1);
    m.iter().zip(largest).fold(N::default(), append)
}

fn write_digits<N: Number>(mut number: N, largest: &[u32], m: &mut [u32]) {
    for (exponent, &top) in m.iter_mut().zip(largest).rev() {
        *exponent = number.take_digit(u64::from(top) + 1);
    }
}

struct Numbers<'a, N> {
    largest: &'a [u32],
    /// Those of the dividend. A table appends any others that it meets.
    met: Vec<N>,
    divisor: Vec<N>,
}

impl<'a, N: Number> Numbers<'a, N> {
    fn new(dividend: &Monomials, divisor: &Monomials, largest: &'a [u32]) -> Self {
        let numbers = |list: &Monomials| list.iter().map(|m| number(m, largest)).collect();
        Numbers {
            largest,
            met: numbers(dividend),
            divisor: numbers(divisor),
        }
    }
}

struct Array<'a> {
    numbers: Numbers<'a, u64>,
    cells: usize,
    /// The slots from this one on have been popped.
    popped: usize,
}

impl Slots for Array<'_> {
    fn len(&self) -> usize {
        self.cells
    }

    fn of_term(&self, term: usize) -> usize {
        self.numbers.met[term] as usize
    }

    fn pop(&mut self) -> Option<usize> {
        self.popped = self.popped.checked_sub(1)?;
        Some(self.popped)
    }

    fn write_monomial(&self, slot: usize, m: &mut [u32]) {
        write_digits(slot as u64, self.numbers.largest, m);
    }

    fn of_products(&mut self, m: &[u32], slots: &mut Vec<usize>) {
        let shift: u64 = number(m, self.numbers.largest);
        slots.clear();
        slots.extend(
            self.numbers
                .divisor
                .iter()
                .map(|own| (own + shift) as usize),
        );
    }
}

struct Table<'a, N> {
    numbers: Numbers<'a, N>,
    slots: FxHashMap<N, usize>,
    /// The dividend's terms that are still to be popped, ascending; and the other monomials.
    terms: Vec<(N, usize)>,
    others: BinaryHeap<(N, usize)>,
}

impl<'a, N: Number> Table<'a, N> {
    fn new(numbers: Numbers<'a, N>) -> Self {
        let mut terms: Vec<(N, usize)> = numbers.met.iter().cloned().zip(0..).collect();
        terms.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
        Table {
            slots: terms.iter().cloned().collect(),
            terms,
            others: BinaryHeap::new(),
            numbers,
        }
    }
}

impl<N: Number> Slots for Table<'_, N> {
    fn len(&self) -> usize {
        self.numbers.met.len()
    }

    fn of_term(&self, term: usize) -> usize {
        term
    }

    fn pop(&mut self) -> Option<usize> {
        let is_other = self.others.peek() > self.terms.last();
        let highest = if is_other {
            self.others.pop()
        } else {
            self.terms.pop()
        };
        highest.map(|(_, slot)| slot)
    }

    fn write_monomial(&self, slot: usize, m: &mut [u32]) {
        write_digits(self.numbers.met[slot].clone(), self.numbers.largest, m);
    }

    fn of_products(&mut self, m: &[u32], slots: &mut Vec<usize>) {
        let Numbers {
            largest,
            met,
            divisor,
        } = &mut self.numbers;
        let shift: N = number(m, largest);
        slots.clear();
        for own in divisor.iter() {
            let entry = self.slots.entry(own.plus(&shift));
            slots.push(*entry.or_insert_with_key(|product| {
                self.others.push((product.clone(), met.len()));
                met.push(product.clone());
                met.len() - 1
            }));
        }
    }
}
