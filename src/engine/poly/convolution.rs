//! The terms of a dense product, or of one whose order cannot be packed into ranks.
//!
//! Exponents are read as the digits of one number (Kronecker), so that multiplying monomials adds numbers. The upper
//! digits cut the product into slices. Each is summed by one thread, in a table that stays in its cache: an array if
//! the product is dense, and a hash table if not.

use super::summing::{self, Factor, Method, Summing};
use super::{Monomials, monomial};
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::{Monitor, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The most cells in the array of a slice.
const SLICE_CELLS: u64 = 1 << 17;
/// An array pays if it gets a product for every so many cells.
const CELLS_PER_PRODUCT: u64 = 8;
/// A sparse factor is cut until its groups have about this many terms.
const GROUP_TERMS: usize = 32;
/// Even an array that is too large costs less than a list of the pairs of smaller groups.
const DENSE_GROUP_TERMS: usize = 8;
/// So many groups have few pairs, even if they are small.
const FEW_GROUPS: usize = 256;
/// Where slices cannot be made small, an array may have this many cells for each term of the factors.
const CELLS_PER_TERM: u64 = 64;

/// A smaller product is not worth an array.
const FEWEST_PRODUCTS: u64 = 1 << 10;

/// How many monomials divide `largest`, if a word can count them.
fn cells_below(largest: &[u32]) -> Option<u64> {
    let mut radices = largest.iter().map(|&e| u64::from(e) + 1);
    radices.try_fold(1, u64::checked_mul)
}

/// Whether so many products, with no exponent above `largest`, are best summed in arrays.
pub fn fills_an_array(products: u64, largest: &[u32]) -> bool {
    let fits = |cells: u64| cells / CELLS_PER_PRODUCT <= products;
    products >= FEWEST_PRODUCTS && cells_below(largest).is_some_and(fits)
}

/// The distinct terms of the product in any order, perhaps with zeros. No exponent in it is above `largest`.
pub fn multiply(
    field: &AnyField,
    factors: [Factor; 2],
    largest: &[u32],
    monitor: &Monitor,
) -> Result<(Monomials, Vec<Scalar>)> {
    let Some(cells) = cells_below(largest) else {
        return multiply_unpacked(field, factors, monitor);
    };
    let slicing = Slicing::new(factors, largest, cells, monitor);
    summing::run(field, factors.map(|f| f.coefficients), slicing)
}

/// The terms of a factor that share their upper digits, each with its lower ones.
type Group<T> = Vec<(u64, T)>;

struct Slicing<'a> {
    factors: [Factor<'a>; 2],
    monitor: &'a Monitor,
    /// The first variable is the lowest digit.
    largest: &'a [u32],
    /// How many values the lower digits take.
    cells: u64,
    dense: bool,
}

impl<'a> Slicing<'a> {
    fn new(
        factors: [Factor<'a>; 2],
        largest: &'a [u32],
        all_cells: u64,
        monitor: &'a Monitor,
    ) -> Self {
        let [a, b] = factors.map(|factor| factor.monomials);
        let dense = all_cells / CELLS_PER_PRODUCT <= a.len() as u64 * b.len() as u64;
        let mut slicing = Slicing {
            factors,
            monitor,
            largest,
            cells: all_cells,
            dense,
        };
        let shorter = if a.len() < b.len() { a } else { b };
        for &top in largest[1..].iter().rev() {
            let cells = slicing.cells / (u64::from(top) + 1);
            let groups = || {
                shorter
                    .iter()
                    .map(|m| slicing.number(m) / cells)
                    .collect::<FxHashSet<_>>()
                    .len()
            };
            let fewest_terms = if dense {
                DENSE_GROUP_TERMS
            } else {
                GROUP_TERMS
            };
            let most_groups = (shorter.len() / fewest_terms).max(FEW_GROUPS.min(shorter.len() / 4));
            if dense && slicing.cells <= SLICE_CELLS || groups() > most_groups {
                break;
            }
            slicing.cells = cells;
        }
        slicing
    }

    fn number(&self, m: &[u32]) -> u64 {
        m.iter()
            .zip(self.largest)
            .rev()
            .fold(0, |number, (&e, &top)| {
                number * (u64::from(top) + 1) + u64::from(e)
            })
    }

    fn write_exponents(&self, mut number: u64, m: &mut [u32]) {
        for (e, &top) in m.iter_mut().zip(self.largest) {
            (*e, number) = (
                (number % (u64::from(top) + 1)) as u32,
                number / (u64::from(top) + 1),
            );
        }
    }

    fn groups<S: Summing>(&self, summing: &S, factor: Factor) -> BTreeMap<u64, Group<S::Factor>> {
        let mut groups = BTreeMap::<u64, Group<_>>::new();
        for (number, coefficient) in factor
            .monomials
            .iter()
            .map(|m| self.number(m))
            .zip(factor.coefficients)
        {
            groups
                .entry(number / self.cells)
                .or_default()
                .push((number % self.cells, summing.factor(coefficient)));
        }
        groups
            .values_mut()
            .for_each(|group| group.sort_unstable_by_key(|term| term.0));
        groups
    }
}

impl Method for Slicing<'_> {
    type Output = Result<(Monomials, Vec<Scalar>)>;

    fn run<S: Summing>(self, summing: &S) -> Self::Output {
        let monitor = self.monitor;
        let [a, b] = self.factors.map(|factor| factor.coefficients.len());
        let has_array =
            self.dense && self.cells <= SLICE_CELLS.max(CELLS_PER_TERM * (a + b) as u64);
        let work = a.saturating_mul(16 * b);
        let [a, b] = self.factors.map(|factor| self.groups(summing, factor));
        monitor.reserve(32.0 * a.len() as f64 * b.len() as f64)?;
        let mut slices = BTreeMap::<u64, Vec<_>>::new();
        for (upper, left) in &a {
            monitor.check()?;
            b.iter().for_each(|(other, right)| {
                slices.entry(upper + other).or_default().push([left, right])
            });
        }
        let slices =
            monitor.map_if_large(work, slices.into_iter().collect(), |(upper, pairs)| {
                let products: u64 = pairs
                    .iter()
                    .map(|[left, right]| left.len() as u64 * right.len() as u64)
                    .sum();
                let sums = match has_array && self.cells / CELLS_PER_PRODUCT <= products {
                    true => sum_in_array(summing, &pairs, monitor)?,
                    false => sum_in_table(summing, &pairs, monitor)?,
                };
                Ok((upper, sums))
            })?;
        let count: usize = slices.iter().map(|slice| slice.1.len()).sum();
        monitor.reserve(count as f64 * (64 + 8 * self.largest.len()) as f64)?;
        let mut monomials = Monomials::new(self.largest.len());
        let mut m = self.largest.to_vec();
        let mut coefficients = Vec::with_capacity(count);
        for (upper, sums) in slices {
            monitor.check()?;
            for (lower, sum) in sums {
                self.write_exponents(upper * self.cells + lower, &mut m);
                monomials.push(&m);
                coefficients.push(sum);
            }
        }
        Ok((monomials, coefficients))
    }
}

fn sum_in_array<S: Summing>(
    summing: &S,
    pairs: &[[&Group<S::Factor>; 2]],
    monitor: &Monitor,
) -> Result<Group<Scalar>> {
    let last = |group: &Group<S::Factor>| group[group.len() - 1].0 as usize;
    let length = pairs
        .iter()
        .map(|[left, right]| last(left) + last(right) + 1)
        .max()
        .unwrap_or(0);
    monitor.reserve(length as f64 * size_of::<S::Sum>() as f64)?;
    let mut sums = vec![S::ZERO; length];
    for [left, right] in pairs {
        for (shift, a) in *left {
            monitor.check()?;
            let shifted = &mut sums[*shift as usize..];
            right
                .iter()
                .for_each(|(cell, b)| summing.add_product(&mut shifted[*cell as usize], a, b));
        }
    }
    Ok((0..)
        .zip(sums)
        .filter(|term| term.1 != S::ZERO)
        .map(|(cell, sum)| (cell, summing.finish(sum)))
        .collect())
}

fn sum_in_table<S: Summing>(
    summing: &S,
    pairs: &[[&Group<S::Factor>; 2]],
    monitor: &Monitor,
) -> Result<Group<Scalar>> {
    let mut sums = FxHashMap::default();
    for [left, right] in pairs {
        for (shift, a) in *left {
            monitor.reserve(96.0 * sums.len() as f64)?;
            right.iter().for_each(|(cell, b)| {
                summing.add_product(sums.entry(shift + cell).or_insert(S::ZERO), a, b)
            });
        }
    }
    Ok(sums
        .into_iter()
        .map(|(cell, sum)| (cell, summing.finish(sum)))
        .collect())
}

/// For exponents that do not fit one number.
fn multiply_unpacked(
    field: &AnyField,
    [a, b]: [Factor; 2],
    monitor: &Monitor,
) -> Result<(Monomials, Vec<Scalar>)> {
    let mut sums = FxHashMap::default();
    for (m, x) in a.monomials.iter().zip(a.coefficients) {
        monitor.reserve((sums.len() * (96 + 4 * m.len())) as f64)?;
        for (other, y) in b.monomials.iter().zip(b.coefficients) {
            field.add_product(
                sums.entry(monomial::product(m, other)?)
                    .or_insert(Scalar::ZERO),
                x,
                y,
            );
        }
    }
    let (monomials, coefficients): (Vec<_>, _) = sums.into_iter().unzip();
    Ok((
        Monomials::collect(a.monomials.variables(), monomials),
        coefficients,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::Field;
    use crate::engine::testing;
    use itertools::Itertools;

    /// Such products look dense by their count of cells, but have few terms.
    #[test]
    fn evenly_spaced_terms_need_little_memory() {
        let monitor = Monitor::new(Some(2), Some(1), Some(1));
        for step in [[0, 50], [3000, 0]] {
            let monomials = Monomials::collect(2, (0..3000).map(|i| step.map(|step| step * i)));
            let ones = vec![Scalar::ONE; 3000];
            let largest = step.map(|step| 2 * 2999 * step);
            let (_, values) = multiply(
                &AnyField::Rationals,
                [Factor {
                    monomials: &monomials,
                    coefficients: &ones,
                }; 2],
                &largest,
                &monitor,
            )
            .unwrap();
            let expected = (1..=3000).chain(1..3000).sorted().map(Scalar::from);
            assert!(values.into_iter().sorted().eq(expected));
        }
    }

    #[test]
    fn every_way_of_multiplying_agrees_with_the_definition() {
        let monitor = testing::monitor();
        let mut rng = fastrand::Rng::with_seed(1);
        // Small exponents fill an array, the next are sliced, the next are hashed, and the last fit no number.
        let sizes = [
            ([2; 3], 20),
            ([30; 3], 180),
            ([500, 500, 2], 80),
            ([1 << 29; 3], 20),
        ];
        for (field, (below, count)) in itertools::iproduct!(testing::fields(), sizes) {
            // Equal coefficients next to each size of word are the ones whose sums would overflow.
            for fixed in [None, Some(1 << 29), Some(-(1 << 31)), Some(i64::MAX)] {
                let count = if fixed.is_some() { 20 } else { count };
                let [a, b] = [(); 2].map(|()| {
                    let monomials = Monomials::collect(
                        3,
                        (0..count)
                            .map(|_| below.map(|below| rng.u32(..below)))
                            .unique(),
                    );
                    let count = monomials.len();
                    let coefficient =
                        |_| fixed.map_or_else(|| field.random(&mut rng), |c| field.integer(c));
                    (monomials, (0..count).map(coefficient).collect::<Vec<_>>())
                });
                let mut expected = BTreeMap::new();
                for ((m, x), (n, y)) in
                    itertools::iproduct!(a.0.iter().zip(&a.1), b.0.iter().zip(&b.1))
                {
                    let sum = expected
                        .entry(monomial::product(m, n).unwrap())
                        .or_insert(Scalar::ZERO);
                    *sum = field.mul_add(sum, x, y);
                }
                expected.retain(|_, sum| !sum.is_zero());
                let largest = below.map(|below| 2 * below - 2);
                let (monomials, values) = multiply(
                    &field,
                    [&a, &b].map(|(monomials, coefficients)| Factor {
                        monomials,
                        coefficients,
                    }),
                    &largest,
                    &monitor,
                )
                .unwrap();
                let terms = monomials.iter().map(<[u32]>::to_vec).zip(values);
                assert_eq!(
                    terms
                        .filter(|term| !term.1.is_zero())
                        .collect::<BTreeMap<_, _>>(),
                    expected
                );
            }
        }
    }
}
