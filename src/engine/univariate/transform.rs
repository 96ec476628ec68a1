//! Cyclic products over any finite field, by transforms modulo several word primes.
//!
//! The elements are read as integers, so the products are exact before they are reduced. An element
//! of GF(pᵏ) takes the room of the 2k − 1 coefficients that a product has.

use super::fourier_primes::{Basis, FRACTION_BITS, Tables};
use crate::engine::arith::{Instructions, IntegerForm, Nat};
use crate::engine::linalg::kernels::butterflies::{self, TILE};
use crate::engine::{Monitor, Result};
use std::ops::Range;
use std::sync::Arc;

/// The values of a polynomial modulo each prime in turn. The first half of each list is that of a
/// transform of half the length.
pub struct Spectrum(Vec<u32>);

/// Transforms of polynomials modulo xⁿ − 1.
pub struct Transform<'a, E> {
    form: &'a dyn IntegerForm<E>,
    basis: Arc<Basis>,
    tables: Vec<Arc<Tables>>,
    pub instructions: Instructions,
    /// The residues that an element takes.
    spread: usize,
    /// The residues for one prime.
    size: usize,
    monitor: &'a Monitor,
}

impl<'a, E> Transform<'a, E> {
    /// With n at least `length`, for results whose coefficients are sums of at most `terms` products;
    /// `None` if there are not primes enough.
    pub fn new(
        form: &'a dyn IntegerForm<E>,
        modulus: &Nat,
        length: usize,
        terms: usize,
        monitor: &'a Monitor,
    ) -> Option<Self> {
        let spread = (2 * form.dimension() - 1).next_power_of_two();
        let size = length.next_power_of_two().checked_mul(spread)?.max(TILE);
        let basis = Basis::for_products(modulus, terms.checked_mul(form.dimension())?)?;
        if size > basis.longest()
            || !monitor.has_room_for(64.0 * size as f64 * basis.members.len() as f64)
        {
            return None;
        }
        let tables = basis.members.iter().map(|member| member.prime.tables(size));
        Some(Transform {
            form,
            tables: tables.collect(),
            basis,
            instructions: Instructions::chosen(),
            spread,
            size,
            monitor,
        })
    }

    /// With the same primes, and n as small as `length` allows. It can use this one's spectra.
    pub fn shortened(&self, length: usize) -> Self {
        let size = (length.next_power_of_two() * self.spread).max(TILE);
        debug_assert!(size <= self.size);
        Transform {
            basis: self.basis.clone(),
            tables: self.tables.clone(),
            size,
            ..*self
        }
    }

    /// The n in xⁿ − 1.
    pub fn period(&self) -> usize {
        self.size / self.spread
    }

    /// `f` has at most n coefficients.
    pub fn forward(&self, f: &[E]) -> Result<Spectrum> {
        let words = self.basis.words;
        let count = (f.len() * self.spread).next_multiple_of(8);
        let mut integers = vec![0; count * words];
        self.form.write(f, self.spread * words, &mut integers);
        let half_words = |half: usize| -> Vec<u32> {
            let words = integers
                .chunks_exact(words)
                .map(|integer| integer[half / 2]);
            words
                .map(|word| (word >> (32 * (half % 2))) as u32)
                .collect()
        };
        let halves: Vec<_> = (0..self.basis.members[0].weights.len())
            .map(half_words)
            .collect();
        let mut spectrum = vec![0; self.size * self.tables.len()];
        let primes = self.basis.members.iter().zip(&self.tables);
        for (residues, (member, tables)) in spectrum.chunks_exact_mut(self.size).zip(primes) {
            self.monitor.check()?;
            for (half, &weight) in halves.iter().zip(&member.weights) {
                butterflies::add_multiple(
                    self.instructions,
                    member.prime.p,
                    residues,
                    weight,
                    half,
                );
            }
            butterflies::forward(self.instructions, &tables.forward, residues);
        }
        Ok(Spectrum(spectrum))
    }

    /// The coefficients in `range` of the sum of the products of `pairs`.
    pub fn sum_of_products(&self, pairs: &[[&Spectrum; 2]], range: Range<usize>) -> Result<Vec<E>> {
        let start = range.start * self.spread / 8 * 8;
        let skipped = range.start * self.spread - start;
        let wanted = skipped..skipped + range.len() * self.spread;
        let count = wanted.end.next_multiple_of(8);
        let mut scaled = vec![0; count * self.tables.len()];
        let mut sums = vec![0; self.size];
        for (i, member) in self.basis.members.iter().enumerate() {
            self.monitor.check()?;
            let p = member.prime.p;
            sums.fill(0);
            for pair in pairs {
                let [a, b] = pair.map(|Spectrum(all)| &all[i * (all.len() / self.tables.len())..]);
                butterflies::add_products(self.instructions, p, &mut sums, a, b);
            }
            butterflies::backward(self.instructions, &self.tables[i].backward, &mut sums);
            let scale = member.scales[self.size.ilog2() as usize];
            let row = &mut scaled[i * count..][..count];
            butterflies::add_multiple(self.instructions, p, row, scale, &sums[start..]);
        }
        let rows: Vec<&[u32]> = (0..self.tables.len())
            .map(|i| &scaled[i * count..][wanted.clone()])
            .collect();
        let (integers, each) = match self.basis.sums_fit_a_word() {
            true => (combine_in_one_word(&self.basis, &rows), 1),
            false => (combine(&self.basis, &rows), self.basis.words + 1),
        };
        Ok(self.form.read(&integers, self.spread * each, each))
    }
}

/// The t of [`Basis`] for each column. Its error is far below a quarter.
fn quotients(basis: &Basis, rows: &[&[u32]]) -> Vec<u64> {
    let mut sums = vec![1 << (FRACTION_BITS - 2); rows[0].len()];
    for (row, member) in rows.iter().zip(&basis.members) {
        for (sum, &y) in sums.iter_mut().zip(*row) {
            *sum += u64::from(y) * u64::from(member.reciprocal);
        }
    }
    sums.into_iter().map(|sum| sum >> FRACTION_BITS).collect()
}

/// For each column of the yᵢ, an integer that is congruent to the one that they stand for.
fn combine_in_one_word(basis: &Basis, rows: &[&[u32]]) -> Vec<u64> {
    let cofactors = &basis.cofactors[0];
    let mut sums = quotients(basis, rows);
    for sum in &mut sums {
        *sum *= cofactors[rows.len()];
    }
    for (row, &cofactor) in rows.iter().zip(cofactors) {
        for (sum, &y) in sums.iter_mut().zip(*row) {
            *sum += u64::from(y) * cofactor;
        }
    }
    sums
}

/// The same, in one word more than the modulus has.
fn combine(basis: &Basis, rows: &[&[u32]]) -> Vec<u64> {
    let mut integers = Vec::with_capacity(rows[0].len() * (basis.words + 1));
    let mut factors = vec![0; rows.len() + 1];
    for (column, quotient) in quotients(basis, rows).into_iter().enumerate() {
        for (factor, row) in factors.iter_mut().zip(rows) {
            *factor = u64::from(row[column]);
        }
        factors[rows.len()] = quotient;
        let mut carry = 0u128;
        for words in &basis.cofactors {
            for (&factor, &word) in factors.iter().zip(words) {
                carry += u128::from(factor) * u128::from(word);
            }
            integers.push(carry as u64);
            carry >>= 64;
        }
        integers.push(carry as u64);
    }
    integers
}
