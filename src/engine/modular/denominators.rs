//! Finds a denominator that many fractions share, from fewer primes than one of them needs.
//!
//! One fraction of h bits over h bits takes a modulus of 2·h bits. For k residues rᵢ, the vectors
//! (d, n₁, …, nₖ) with nᵢ ≡ d·rᵢ form a lattice, in which the true one stands out as short from
//! (1 + 1/k)·h bits on [Bright Storjohann 2011]. Each prime passes to a sublattice, whose basis is
//! reduced again in floating point. The result is only a guess, which the lifter tries.

use crate::engine::arith::integer::{Int, UnsignedAbs};
use crate::engine::arith::{Field, Zp};
use itertools::Itertools;
use std::array::from_fn;

/// k + 1. Each prime costs the cube of this in products of a long number and a word.
const SIZE: usize = 5;
/// The vectors of a reduced basis differ this much in length only if there is a reason.
const GAP: f64 = 4096.0;
/// Larger factors are the mark of rounding gone astray, and their sums could overflow.
const LARGEST_FACTOR: u64 = 1 << 56;
/// A reduction takes about a hundred steps, unless rounding has led it astray.
const MOST_STEPS: usize = 2000;

type Square<T> = [[T; SIZE]; SIZE];
const ZEROS: Square<i64> = [[0; SIZE]; SIZE];

pub struct DenominatorSearch {
    /// For each power of 2⁶⁴, the signed digits of all entries. So a change of basis is one pass, in place.
    basis: Vec<Square<i64>>,
    /// How many primes it has taken in.
    pub primes: usize,
    pub is_over: bool,
}

impl DenominatorSearch {
    /// With fewer values than this, their combinations could be related.
    pub const FEWEST_VALUES: usize = 2 * SIZE;

    pub fn new() -> Self {
        DenominatorSearch {
            basis: vec![from_fn(|i| from_fn(|j| (i == j).into()))],
            primes: 0,
            is_over: false,
        }
    }

    /// Takes in the values modulo one more prime. Gives a likely denominator at most once.
    pub fn add(&mut self, field: &Zp, values: &[i32]) -> Option<Int> {
        self.primes += 1;
        let direction = combinations(field, values);
        let residues = self.residues(field);
        if let Some(shortest) = self.standing_out() {
            // Values that are related leave a gap too, but no vector that outlasts a prime.
            self.is_over = true;
            let vector = residues[shortest];
            let lasts = vector == direction.map(|entry| field.mul(&entry, &vector[0]));
            return (lasts && vector[0] != 0).then(|| self.denominator(shortest));
        }
        let sublattice = sublattice(field, &residues, direction);
        let Some(change) = sublattice.and_then(|start| reduced(start, &self.approximation()))
        else {
            self.is_over = true;
            return None;
        };
        self.change_basis(&change);
        None
    }

    /// The shortest vector, if another is far longer.
    fn standing_out(&self) -> Option<usize> {
        let length = |vector: [f64; SIZE]| vector.into_iter().map(f64::abs).fold(0.0, f64::max);
        let lengths = self.approximation().map(length);
        let shortest = lengths.iter().position_min_by(|a, b| a.total_cmp(b))?;
        let has_gap = lengths
            .iter()
            .any(|&length| length > GAP * lengths[shortest]);
        has_gap.then_some(shortest)
    }

    fn denominator(&self, vector: usize) -> Int {
        let digits = self.basis.iter().rev().map(|digits| digits[vector][0]);
        let entry = digits.fold(Int::ZERO, |above, digit| (above << 64) + digit);
        entry.unsigned_abs().into()
    }

    fn change_basis(&mut self, change: &Square<i64>) {
        self.basis.push(ZEROS);
        for j in 0..SIZE {
            let mut carries = [0i128; SIZE];
            for digits in &mut self.basis {
                let old = digits.map(|vector| i128::from(vector[j]));
                for ((vector, factors), carry) in digits.iter_mut().zip(change).zip(&mut carries) {
                    let products = old
                        .iter()
                        .zip(factors)
                        .map(|(old, &factor)| old * i128::from(factor));
                    let sum = *carry + products.sum::<i128>();
                    vector[j] = sum as i64;
                    *carry = (sum + (1 << 63)) >> 64;
                }
            }
        }
        self.basis.pop_if(|digits| *digits == ZEROS);
    }

    fn residues(&self, field: &Zp) -> Square<i32> {
        let base = field.reduce_wide(1 << 64);
        let powers = std::iter::successors(Some(1), |power| Some(field.mul(power, &base)));
        let weights = Vec::from_iter(powers.take(self.basis.len()));
        from_fn(|i| {
            let mut sums = [0i128; SIZE];
            for (digits, &weight) in self.basis.iter().zip(&weights) {
                for (sum, digit) in sums.iter_mut().zip(digits[i]) {
                    *sum += i128::from(digit) * i128::from(weight);
                }
            }
            sums.map(|sum| {
                field.reduce_wide((sum >> 64) * i128::from(base) + i128::from(sum as u64))
            })
        })
    }

    /// The leading bits of the basis.
    fn approximation(&self) -> Square<f64> {
        let leading = &self.basis[self.basis.len().saturating_sub(3)..];
        let entry = |i: usize, j: usize| {
            let digits = leading.iter().map(|digits| digits[i][j] as f64);
            digits.fold(0.0, |below, digit| below / 2f64.powi(64) + digit)
        };
        from_fn(|i| from_fn(|j| entry(i, j)))
    }
}

/// On a basis with these residues, one of the vectors that are multiples of `direction` modulo the prime.
fn sublattice(field: &Zp, residues: &Square<i32>, direction: [i32; SIZE]) -> Option<Square<i64>> {
    let mut equations: [[i32; SIZE + 1]; SIZE] =
        from_fn(|j| from_fn(|i| residues.get(i).map_or(direction[j], |vector| vector[j])));
    for i in 0..SIZE {
        let pivot = (i..SIZE).find(|&row| equations[row][i] != 0)?;
        equations.swap(i, pivot);
        let inverse = field.inv(&equations[i][i]);
        let unit = equations[i].map(|entry| field.mul(&entry, &inverse));
        for row in &mut equations {
            let factor = field.neg(&row[i]);
            *row = from_fn(|j| field.mul_add(&row[j], &factor, &unit[j]));
        }
        equations[i] = unit;
    }
    let solution = equations.map(|row| row[SIZE]);
    let own = solution.iter().position(|&entry| entry != 0)?;
    let inverse = field.inv(&solution[own]);
    let mut vectors: Square<i64> = from_fn(|i| from_fn(|j| field.p * i64::from(i == j)));
    vectors[own] = solution.map(|entry| field.mul(&entry, &inverse).into());
    Some(vectors)
}

/// 1, and sums of the values with small factors that are the same for every prime.
fn combinations(field: &Zp, values: &[i32]) -> [i32; SIZE] {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut sums = [0; SIZE];
    for &value in values {
        for (sum, factor) in sums.iter_mut().zip(rng.u64(..).to_le_bytes()) {
            *sum += i128::from(value) * i128::from(factor);
        }
    }
    sums[0] = 1;
    sums.map(|sum| field.reduce_wide(sum))
}

/// Reduces vectors that are given by their `factors` on a basis [Lenstra Lenstra Lovász 1982].
fn reduced(mut factors: Square<i64>, basis: &Square<f64>) -> Option<Square<i64>> {
    let dot = |a: &[f64; SIZE], b: &[f64; SIZE]| (0..SIZE).map(|j| a[j] * b[j]).sum::<f64>();
    let vector = |factors: &[i64; SIZE]| -> [f64; SIZE] {
        from_fn(|j| (0..SIZE).map(|i| factors[i] as f64 * basis[i][j]).sum())
    };
    let mut orthogonal = [[0.0; SIZE]; SIZE];
    let mut squares = [0.0; SIZE];
    // Each vector's coordinates on the orthogonal ones before it.
    let mut coordinates = [[0.0; SIZE]; SIZE];
    let mut k = 0;
    for _ in 0..MOST_STEPS {
        if k == SIZE {
            let is_modest = |factor: &i64| factor.unsigned_abs() < LARGEST_FACTOR;
            return factors
                .as_flattened()
                .iter()
                .all(is_modest)
                .then_some(factors);
        }
        let mut rest = vector(&factors[k]);
        let mut own = [0.0; SIZE];
        for i in 0..k {
            own[i] = dot(&rest, &orthogonal[i]) / squares[i];
            rest = from_fn(|j| rest[j] - own[i] * orthogonal[i][j]);
        }
        for i in (0..k).rev() {
            let multiple = (own[i] + 0.5f64.copysign(own[i])) as i64;
            for j in 0..SIZE {
                factors[k][j] = factors[k][j].checked_sub(factors[i][j].checked_mul(multiple)?)?;
                own[j] -= multiple as f64 * coordinates[i][j];
            }
        }
        own[k] = 1.0;
        coordinates[k] = own;
        orthogonal[k] = rest;
        squares[k] = dot(&rest, &rest);
        if k > 0 && squares[k] < (0.55 - own[k - 1].powi(2)) * squares[k - 1] {
            factors.swap(k - 1, k);
            k -= 1;
        } else {
            k += 1;
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::integer::{self, Nat, bits};
    use crate::engine::modular::Primes;
    use crate::engine::testing;

    #[test]
    fn related_values_give_no_false_denominator() {
        let denominator = Int::from(7).pow(400);
        for power in (1..300).step_by(7) {
            let numerator =
                |i: usize| Int::from(3 + i % 3).pow(350) * Int::from(11).pow(power * (i % 2));
            let mut primes = Primes::new(&testing::monitor());
            let mut search = DenominatorSearch::new();
            while !search.is_over {
                let field = primes.draw();
                let divisor = field.big_integer(&denominator);
                let value = |i: usize| field.div(&field.big_integer(&numerator(i % 4)), &divisor);
                let found = search.add(&field, &Vec::from_iter((0..12).map(value)));
                assert!(found.is_none_or(|found| (found % &denominator).is_zero()));
            }
        }
    }

    #[test]
    fn a_shared_denominator_shows_at_five_quarters_of_its_length() {
        let mut rng = fastrand::Rng::with_seed(5);
        for size in [300, 1000, 4000] {
            let mut draw = || Int::from(integer::random_below(&(Nat::ONE << size), &mut rng));
            let denominator = draw();
            let numerators: Vec<Int> = (0..20).map(|_| draw() - draw()).collect();
            let mut primes = Primes::new(&testing::monitor());
            let mut search = DenominatorSearch::new();
            let mut found = None;
            while !search.is_over {
                let field = primes.draw();
                let divisor = field.big_integer(&denominator);
                let value = |n: &Int| field.div(&field.big_integer(n), &divisor);
                found = search.add(&field, &numerators.iter().map(value).collect::<Vec<_>>());
            }
            let found = found.unwrap();
            assert!((&denominator % &found).is_zero() && bits(&found) + 8 >= bits(&denominator));
            assert!(29 * search.primes <= size * 5 / 4 + 120);
        }
    }
}
