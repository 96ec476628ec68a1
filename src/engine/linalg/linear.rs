//! The bulk operations on which all heavy algorithms spend their time.

use super::{Columns, kernels};
use crate::engine::arith::{AnyField, Field, Scalar, Zp};
use smallvec::SmallVec;

/// More rows at once than this would be more streams than the processor prefetches.
const ROWS_AT_ONCE: usize = 24;

/// A field with bulk operations. [`AnyField`] has the plain loops, and the others are held against them.
pub trait Linear: Columns {
    /// About how many products a bulk operation makes in the time of a single one.
    const LANE_STEP: usize;

    /// A sum of single products, whose reduction may be put off.
    type Sum: Clone + Send;

    fn blank_sum(&self) -> Self::Sum;

    /// Adds `factor` times each value to the sum of its column.
    fn add_scattered(
        &self,
        sums: &mut [Self::Sum],
        factor: &Self::Elem,
        columns: &[u32],
        values: &[Self::Elem],
    );

    /// Leaves a sum blank, and gives its value unless that is zero.
    fn take_sum(&self, sum: &mut Self::Sum) -> Option<Self::Elem>;

    /// Adds Σᵢ `factors[i]` · `rows[i]` to `sum`. No row is shorter than `sum`.
    fn add_combination(
        &self,
        sum: &mut [Self::Elem],
        factors: &[Self::Elem],
        rows: &[&[Self::Elem]],
    );

    /// Sets each result to the scalar product of a row with the start of `form`, which is no shorter.
    fn dots(&self, rows: &[&[Self::Elem]], form: &[Self::Elem], results: &mut [Self::Elem]);

    /// Multiplies each entry by the factor in the same place.
    fn multiply_each(&self, entries: &mut [Self::Elem], factors: &[Self::Elem]) {
        for (entry, factor) in entries.iter_mut().zip(factors) {
            *entry = self.mul(entry, factor);
        }
    }

    /// The scalar product, over the shorter length.
    fn dot(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Self::Elem {
        let length = a.len().min(b.len());
        let mut result = self.zero();
        self.dots(&[&a[..length]], b, std::slice::from_mut(&mut result));
        result
    }

    /// Adds `factor · row` to the start of `sum`.
    fn add_multiple(&self, sum: &mut [Self::Elem], factor: &Self::Elem, row: &[Self::Elem]) {
        self.add_combination(&mut sum[..row.len()], std::slice::from_ref(factor), &[row]);
    }

    fn scaled(&self, factor: &Self::Elem, row: &[Self::Elem]) -> Vec<Self::Elem> {
        let mut product = self.zeros(row.len());
        self.add_multiple(&mut product, factor, row);
        product
    }

    /// Adds any number of multiples of rows to `sum`.
    fn accumulate<'a>(
        &self,
        sum: &mut [Self::Elem],
        terms: impl IntoIterator<Item = (&'a Self::Elem, &'a [Self::Elem])>,
    ) {
        let mut factors = SmallVec::<[_; ROWS_AT_ONCE]>::new();
        let mut rows = SmallVec::<[_; ROWS_AT_ONCE]>::new();
        for (factor, row) in terms {
            if self.is_zero(factor) {
                continue;
            }
            factors.push(factor.clone());
            rows.push(row);
            if rows.len() == ROWS_AT_ONCE {
                self.add_combination(sum, &factors, &rows);
                factors.clear();
                rows.clear();
            }
        }
        if !rows.is_empty() {
            self.add_combination(sum, &factors, &rows);
        }
    }

    /// Σᵢ `factors[i]` · `rows[i]`, for rows of the given length.
    fn combination<'a>(
        &self,
        length: usize,
        terms: impl IntoIterator<Item = (&'a Self::Elem, &'a [Self::Elem])>,
    ) -> Vec<Self::Elem> {
        let mut sum = self.zeros(length);
        self.accumulate(&mut sum, terms);
        sum
    }
}

impl Linear for AnyField {
    const LANE_STEP: usize = 1;

    type Sum = Scalar;

    fn blank_sum(&self) -> Scalar {
        self.zero()
    }

    #[inline]
    fn add_scattered(
        &self,
        sums: &mut [Scalar],
        factor: &Scalar,
        columns: &[u32],
        values: &[Scalar],
    ) {
        for (&column, value) in columns.iter().zip(values) {
            let sum = &mut sums[column as usize];
            *sum = self.mul_add(sum, factor, value);
        }
    }

    #[inline]
    fn take_sum(&self, sum: &mut Scalar) -> Option<Scalar> {
        (!self.is_zero(sum)).then(|| std::mem::replace(sum, self.zero()))
    }

    fn add_combination(&self, sum: &mut [Scalar], factors: &[Scalar], rows: &[&[Scalar]]) {
        for (factor, row) in factors
            .iter()
            .zip(rows)
            .filter(|(factor, _)| !factor.is_zero())
        {
            for (cell, entry) in sum.iter_mut().zip(*row) {
                *cell = self.mul_add(cell, factor, entry);
            }
        }
    }

    fn dots(&self, rows: &[&[Scalar]], form: &[Scalar], results: &mut [Scalar]) {
        for (row, result) in rows.iter().zip(results) {
            let products = row.iter().zip(form);
            *result = products.fold(Scalar::ZERO, |sum, (a, b)| self.mul_add(&sum, a, b));
        }
    }
}

impl Linear for Zp {
    const LANE_STEP: usize = kernels::LANE_STEP;

    type Sum = i64;

    fn blank_sum(&self) -> i64 {
        0
    }

    /// Products have either sign, so a sum seldom needs folding.
    #[inline]
    fn add_scattered(&self, sums: &mut [i64], factor: &i32, columns: &[u32], values: &[i32]) {
        let fold = self.fold;
        let factor = i64::from(*factor);
        for (&column, &entry) in columns.iter().zip(values) {
            let sum = &mut sums[column as usize];
            let product = factor * i64::from(entry);
            *sum = sum.checked_add(product).unwrap_or_else(|| {
                std::hint::cold_path();
                (*sum >> 32) * fold + i64::from(*sum as u32) + product
            });
        }
    }

    #[inline]
    fn take_sum(&self, sum: &mut i64) -> Option<i32> {
        if *sum == 0 {
            return None;
        }
        Some(self.reduce(std::mem::take(sum))).filter(|&value| value != 0)
    }

    fn add_combination(&self, sum: &mut [i32], factors: &[i32], rows: &[&[i32]]) {
        match self.p {
            2 => kernels::bits::add_combination(self.instructions, sum, factors, rows),
            _ => kernels::add_combination(self, sum, factors, rows),
        }
    }

    fn dots(&self, rows: &[&[i32]], form: &[i32], results: &mut [i32]) {
        kernels::dots(self, rows, form, results);
    }

    fn multiply_each(&self, entries: &mut [i32], factors: &[i32]) {
        kernels::multiply_each(self, entries, factors);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::Instructions;
    use crate::engine::linalg::twins::{Sizes, assert_bulk_operations_agree};

    #[test]
    fn kernels_match_the_plain_loops() {
        let mut rng = fastrand::Rng::with_seed(2);
        for p in [
            2, 3, 65521, 1_000_003, 805306457, 1073741827, 1717986917, 2147483647,
        ] {
            for (instructions, round) in itertools::iproduct!(Instructions::available(), 0..9) {
                let fast = Zp {
                    instructions,
                    ..Zp::new(p)
                };
                let plain = AnyField::SmallPrime(Zp::new(p));
                let sizes = Sizes {
                    lanes: rng.usize(1..=fast.tiling().lanes),
                    rows: rng.usize(1..70),
                    width: rng.usize(0..140),
                    repeats: 3,
                };
                // Entries of the largest size and one sign are the ones that would overflow.
                let extreme = (round % 3 == 0).then_some(fast.half as i32);
                assert_bulk_operations_agree(&fast, &plain, sizes, extreme, &mut rng);
            }
        }
    }
}
