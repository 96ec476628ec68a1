//! The bulk operations on which all heavy algorithms spend their time.

use super::kernels;
use crate::engine::arith::{AnyField, Field, Scalar, Zp};

/// A field with bulk operations. [`AnyField`] has the plain loops, [`Zp`] the vector kernels.
pub trait Linear: Field {
    /// A sum of products whose reduction has been put off.
    type Wide: Clone + Send + Sync;
    /// The lanes of a panel come in multiples of this.
    const LANE_STEP: usize;

    fn widen(&self, a: &Self::Elem) -> Self::Wide;
    /// The element that a settled or widened sum holds.
    fn narrow(&self, settled: &Self::Wide) -> Self::Elem;
    /// Reduces every sum, and tells whether any is not zero.
    fn settle(&self, sums: &mut [Self::Wide]) -> bool;
    /// With `cells` cut into columns of `lanes` sums, subtracts Σᵢ `rows[i][j]` · column `sources[i]` from column
    /// `targets[j]`. The sources are settled, and none is a target.
    fn update(
        &self,
        cells: &mut [Self::Wide],
        lanes: usize,
        sources: &[u32],
        rows: &[&[Self::Elem]],
        targets: &[u32],
    );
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
        entries
            .iter_mut()
            .zip(factors)
            .for_each(|(entry, factor)| *entry = self.mul(entry, factor));
    }

    /// The scalar product, over the shorter length.
    fn dot(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Self::Elem {
        let mut result = self.zero();
        self.dots(
            &[&a[..a.len().min(b.len())]],
            b,
            std::slice::from_mut(&mut result),
        );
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
        // More rows at once than this would be more streams than the processor prefetches.
        const BATCH: usize = 28;
        let (factors, rows): (Vec<_>, Vec<_>) = terms
            .into_iter()
            .filter(|term| !self.is_zero(term.0))
            .map(|(factor, row)| (factor.clone(), row))
            .unzip();
        for (factors, rows) in factors.chunks(BATCH).zip(rows.chunks(BATCH)) {
            self.add_combination(sum, factors, rows);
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
    type Wide = Scalar;
    const LANE_STEP: usize = 1;

    fn widen(&self, a: &Scalar) -> Scalar {
        a.clone()
    }

    fn narrow(&self, settled: &Scalar) -> Scalar {
        settled.clone()
    }

    fn settle(&self, sums: &mut [Scalar]) -> bool {
        !sums.iter().all(Scalar::is_zero)
    }

    fn update(
        &self,
        cells: &mut [Scalar],
        lanes: usize,
        sources: &[u32],
        rows: &[&[Scalar]],
        targets: &[u32],
    ) {
        for (&source, row) in sources.iter().zip(rows) {
            for lane in 0..lanes {
                let factor = self.neg(&cells[source as usize * lanes + lane]);
                if !factor.is_zero() {
                    for (&target, entry) in targets.iter().zip(*row) {
                        let cell = &mut cells[target as usize * lanes + lane];
                        *cell = self.mul_add(cell, &factor, entry);
                    }
                }
            }
        }
    }

    fn add_combination(&self, sum: &mut [Scalar], factors: &[Scalar], rows: &[&[Scalar]]) {
        for (factor, row) in factors.iter().zip(rows).filter(|term| !term.0.is_zero()) {
            for (cell, entry) in sum.iter_mut().zip(*row) {
                *cell = self.mul_add(cell, factor, entry);
            }
        }
    }

    fn dots(&self, rows: &[&[Scalar]], form: &[Scalar], results: &mut [Scalar]) {
        for (row, result) in rows.iter().zip(results) {
            *result = row
                .iter()
                .zip(form)
                .fold(Scalar::ZERO, |sum, (x, y)| self.mul_add(&sum, x, y));
        }
    }
}

impl Linear for Zp {
    type Wide = i64;
    const LANE_STEP: usize = kernels::LANE_STEP;

    #[inline]
    fn widen(&self, a: &i32) -> i64 {
        (*a).into()
    }

    #[inline]
    fn narrow(&self, settled: &i64) -> i32 {
        *settled as i32
    }

    fn settle(&self, sums: &mut [i64]) -> bool {
        kernels::settle(self, sums)
    }

    fn update(
        &self,
        cells: &mut [i64],
        lanes: usize,
        sources: &[u32],
        rows: &[&[i32]],
        targets: &[u32],
    ) {
        kernels::update(self, cells, lanes, sources, rows, targets);
    }

    fn add_combination(&self, sum: &mut [i32], factors: &[i32], rows: &[&[i32]]) {
        kernels::add_combination(self, sum, factors, rows);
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

    #[test]
    fn kernels_match_the_plain_loops() {
        let mut rng = fastrand::Rng::with_seed(2);
        for p in [
            2, 3, 65521, 1_000_003, 805306457, 1073741827, 1717986917, 2147483647,
        ] {
            for (instructions, round) in Instructions::available()
                .into_iter()
                .flat_map(|k| (0..24).map(move |round| (k, round)))
            {
                let fast = Zp {
                    instructions,
                    ..Zp::new(p)
                };
                let plain = AnyField::SmallPrime(Zp::new(p));
                let lanes = 8 * rng.usize(1..=4);
                let count = rng.usize(1..70);
                let width = rng.usize(0..140);
                // Entries of the largest size and one sign are the ones that would overflow.
                let mut draw = |length: usize| -> Vec<i32> {
                    (0..length)
                        .map(|_| {
                            if round % 3 == 0 {
                                fast.half as i32
                            } else {
                                fast.random(&mut rng)
                            }
                        })
                        .collect()
                };
                let export = |row: &[i32]| row.iter().map(|a| fast.export(a)).collect::<Vec<_>>();
                let rows: Vec<_> = (0..count).map(|_| draw(width)).collect();
                let plain_rows: Vec<_> = rows.iter().map(|row| export(row)).collect();
                let rows: Vec<&[i32]> = rows.iter().map(Vec::as_slice).collect();
                let plain_rows: Vec<&[Scalar]> = plain_rows.iter().map(Vec::as_slice).collect();

                let start = draw((count + width) * lanes);
                let mut cells = start.iter().map(|&a| a.into()).collect::<Vec<i64>>();
                let mut expected = export(&start);
                let columns: Vec<u32> = (0..(count + width) as u32).rev().collect();
                let (sources, targets) = columns.split_at(count);
                for _ in 0..3 {
                    fast.update(&mut cells, lanes, sources, &rows, targets);
                    plain.update(&mut expected, lanes, sources, &plain_rows, targets);
                }
                fast.settle(&mut cells);
                assert_eq!(
                    cells.iter().map(|&a| a.into()).collect::<Vec<Scalar>>(),
                    expected,
                    "{p} {instructions:?}"
                );

                let factors = draw(count);
                let mut sum = draw(width);
                let mut expected = export(&sum);
                fast.add_combination(&mut sum, &factors, &rows);
                plain.add_combination(&mut expected, &export(&factors), &plain_rows);
                assert_eq!(export(&sum), expected);
                fast.multiply_each(&mut sum, &start);
                plain.multiply_each(&mut expected, &export(&start));
                assert_eq!(export(&sum), expected);

                let mut products = vec![0; count];
                let mut plain_products = plain.zeros(count);
                fast.dots(&rows, &start, &mut products);
                plain.dots(&plain_rows, &export(&start), &mut plain_products);
                assert_eq!(export(&products), plain_products);
                let other = draw(start.len() - round % 7);
                assert_eq!(
                    fast.export(&fast.dot(&start, &other)),
                    plain.dot(&export(&start), &export(&other))
                );
            }
        }
    }
}
