//! Finds a denominator that many fractions share, from fewer primes than one of them needs.
//!
//! One fraction of h bits over h bits takes a modulus of 2·h bits. For k residues rᵢ, the vectors
//! (d, n₁, …, nₖ) with nᵢ ≡ d·rᵢ form a lattice, in which the true one stands out as short from
//! (1 + 1/k)·h bits on [Bright Storjohann 2011]. Each prime passes to a sublattice, whose basis is
//! reduced again in floating point. The result is only a guess, which the lifter tries.

use crate::engine::arith::integer::{self, Int, UnsignedAbs, bits};
use crate::engine::arith::{Field, Zp};
use std::array::from_fn;

/// k + 1. Each prime costs the cube of this in products of a long number and a word.
const SIZE: usize = 5;
/// The vectors of a reduced basis differ this much in length only if there is a reason.
const GAP_BITS: usize = 12;
/// A reduction takes about a hundred steps, unless rounding has led it astray.
const MOST_STEPS: usize = 2000;

type Square<T> = [[T; SIZE]; SIZE];

pub struct DenominatorSearch {
    basis: Square<Int>,
    /// How many primes it has taken in.
    pub primes: usize,
    pub is_over: bool,
}

impl DenominatorSearch {
    /// With fewer values than this, their combinations could be related.
    pub const FEWEST_VALUES: usize = 2 * SIZE;

    pub fn new() -> Self {
        DenominatorSearch {
            basis: from_fn(|i| from_fn(|j| u8::from(i == j).into())),
            primes: 0,
            is_over: false,
        }
    }

    /// Takes in the values modulo one more prime. Gives a likely denominator at most once.
    pub fn add(&mut self, field: &Zp, values: &[i32]) -> Option<Int> {
        self.primes += 1;
        let sublattice = self.sublattice(field, combinations(field, values));
        let Some(change) = sublattice.and_then(|start| reduced(start, &self.approximation()))
        else {
            self.is_over = true;
            return None;
        };
        self.basis = change.map(|factors| {
            let factors = factors.map(Int::from);
            from_fn(|j| integer::dot(self.basis.iter().map(|vector| &vector[j]).zip(&factors)))
        });
        let shortest = self.basis.iter().min_by_key(|vector| length(vector))?;
        self.is_over = self
            .basis
            .iter()
            .any(|vector| length(vector) > length(shortest) + GAP_BITS);
        (self.is_over && !shortest[0].is_zero()).then(|| (&shortest[0]).unsigned_abs().into())
    }

    /// On the present basis, one of the vectors that are multiples of `direction` modulo the prime.
    fn sublattice(&self, field: &Zp, direction: [i32; SIZE]) -> Option<Square<i64>> {
        let residue = |n: &Int| field.reduce(integer::residue(n, field.p as u32).into());
        let mut equations: [[i32; SIZE + 1]; SIZE] = from_fn(|j| {
            from_fn(|i| {
                self.basis
                    .get(i)
                    .map_or(direction[j], |vector| residue(&vector[j]))
            })
        });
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

    /// The leading bits of the basis.
    fn approximation(&self) -> Square<f64> {
        let shift = self
            .basis
            .iter()
            .map(length)
            .max()
            .unwrap_or(0)
            .saturating_sub(62);
        from_fn(|i| from_fn(|j| (&self.basis[i][j] >> shift).to_f64().value()))
    }
}

fn length(vector: &[Int; SIZE]) -> usize {
    vector.iter().map(bits).max().unwrap_or(0)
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
            return Some(factors);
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
        if k > 0 && squares[k] < (0.75 - own[k - 1].powi(2)) * squares[k - 1] {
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
    use crate::engine::arith::Nat;
    use crate::engine::modular::Primes;
    use crate::engine::testing;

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
            assert!(29 * search.primes <= size * 5 / 4 + 90);
        }
    }
}
