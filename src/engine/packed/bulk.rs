//! The bulk operations of a packed field: its form's own where it has them, and else sums of products that are each
//! reduced once.

use super::arithmetic::Arithmetic;
use super::binary::Binary;
use super::digits::Digits;
use super::field::{Form, Packed, with_form};
use super::word_prime::WordPrime;
use super::words::{self, Words};
use crate::engine::abandon::checkpoint;
use crate::engine::arith::Field;
use crate::engine::linalg::kernels::limbs;
use crate::engine::linalg::{Columns, Linear, MAX_LANES, Tiling, Update};
use fastrand::Rng;

impl<E: Words> Packed<E> {
    /// Lets an operation on long elements be stopped. For short ones, the monitor is asked often enough.
    #[inline]
    fn pause(entry: &E) {
        if entry.words().len() > 1 {
            checkpoint();
        }
    }

    /// For columns whose lanes are elements, side by side.
    fn update_elements(
        &self,
        form: &impl Arithmetic,
        cells: &mut [u64],
        length: usize,
        step: Update<E>,
    ) {
        let words = self.length;
        // For each lane, the negated sources that are not zero in it.
        let mut lanes = vec![Vec::new(); length / words];
        for (&source, &row) in step.sources.iter().zip(step.rows) {
            let column = &cells[source as usize * length..][..length];
            for (lane, terms) in lanes.iter_mut().enumerate() {
                let factor = self.get(column, lane);
                if !self.is_zero(&factor) {
                    terms.push((self.neg(&factor), row));
                }
            }
        }
        for (position, &target) in step.targets.iter().enumerate() {
            checkpoint();
            let column = &mut cells[target as usize * length..][..length];
            for (sum, terms) in column
                .chunks_mut(words)
                .zip(&lanes)
                .filter(|(_, terms)| !terms.is_empty())
            {
                form.add_products(
                    sum,
                    terms
                        .iter()
                        .map(|(factor, row)| [factor.words(), row[position].words()]),
                );
            }
        }
    }
}

impl<E: Words> Linear for Packed<E> {
    const LANE_STEP: usize = E::LANE_STEP;

    type Sum = E;

    fn blank_sum(&self) -> E {
        self.zero()
    }

    #[inline]
    fn add_scattered(&self, sums: &mut [E], factor: &E, columns: &[u32], values: &[E]) {
        for (&column, value) in columns.iter().zip(values) {
            let sum = &mut sums[column as usize];
            *sum = self.mul_add(sum, factor, value);
        }
    }

    #[inline]
    fn take_sum(&self, sum: &mut E) -> Option<E> {
        (!self.is_zero(sum)).then(|| std::mem::replace(sum, self.zero()))
    }

    fn add_combination(&self, sum: &mut [E], factors: &[E], rows: &[&[E]]) {
        match &*self.form {
            Form::Digits(digits) if sum.len() >= Digits::SHORTEST_PLANE => {
                digits.add_combination(sum, factors, rows)
            }
            form => with_form!(form, |form| {
                for (position, entry) in sum.iter_mut().enumerate() {
                    Self::pause(entry);
                    let terms = factors.iter().zip(rows);
                    let products =
                        terms.map(|(factor, row)| [factor.words(), row[position].words()]);
                    form.add_products(entry.words_mut(), products);
                }
            }),
        }
    }

    fn dots(&self, rows: &[&[E]], form: &[E], results: &mut [E]) {
        match &*self.form {
            Form::Digits(digits) if form.len() >= Digits::SHORTEST_PLANE => {
                digits.dots(rows, form, results)
            }
            own => with_form!(own, |own| {
                for (row, result) in rows.iter().zip(results) {
                    Self::pause(result);
                    result.words_mut().fill(0);
                    let products = row.iter().zip(form).map(|(a, b)| [a.words(), b.words()]);
                    own.add_products(result.words_mut(), products);
                }
            }),
        }
    }
}

impl<E: Words> Columns for Packed<E> {
    type Cell = u64;

    fn tiling(&self) -> Tiling {
        match &*self.form {
            Form::WordPrime(_) => Tiling {
                step: limbs::GROUP_LANES,
                lanes: MAX_LANES,
                sources: limbs::MOST_SOURCES,
            },
            Form::Binary(binary) if binary.is_sliced() => Tiling {
                step: Binary::LANES,
                lanes: Binary::LANES,
                sources: usize::MAX,
            },
            Form::Digits(digits) => digits.base.tiling(),
            _ => Tiling {
                step: 1,
                lanes: MAX_LANES,
                sources: MAX_LANES,
            },
        }
    }

    fn column_length(&self, lanes: usize) -> usize {
        match &*self.form {
            Form::WordPrime(_) => limbs::LIMBS * lanes,
            Form::Binary(binary) if binary.is_sliced() => binary.column_length(),
            Form::Digits(digits) => digits.planes() * lanes,
            _ => self.length * lanes,
        }
    }

    fn blank(&self) -> u64 {
        0
    }

    #[inline]
    fn put(&self, column: &mut [u64], lane: usize, value: &E) {
        let value = value.words();
        match &*self.form {
            Form::WordPrime(_) => WordPrime::put(column, lane, value[0]),
            Form::Binary(binary) if binary.is_sliced() => Binary::put(column, lane, value[0]),
            Form::Digits(digits) => digits.put(column, lane, value),
            _ => column[lane * value.len()..][..value.len()].copy_from_slice(value),
        }
    }

    #[inline]
    fn get(&self, column: &[u64], lane: usize) -> E {
        let mut entry = self.zero();
        let value = entry.words_mut();
        match &*self.form {
            Form::WordPrime(_) => value[0] = WordPrime::get(column, lane),
            Form::Binary(binary) if binary.is_sliced() => value[0] = Binary::get(column, lane),
            Form::Digits(digits) => digits.get(column, lane, value),
            _ => value.copy_from_slice(&column[lane * self.length..][..self.length]),
        }
        entry
    }

    fn randomise(&self, column: &mut [u64], rng: &mut Rng) {
        match &*self.form {
            Form::Binary(binary) if binary.is_sliced() => binary.randomise_column(column, rng),
            Form::Digits(digits) => digits.randomise_column(column, rng),
            _ => {
                for lane in 0..column.len() / self.column_length(1) {
                    self.put(column, lane, &self.random(rng));
                }
            }
        }
    }

    fn settle(&self, column: &mut [u64]) -> bool {
        match &*self.form {
            Form::WordPrime(prime) => prime.settle(column),
            Form::Digits(digits) => digits.settle(column),
            _ => !words::is_zero(column),
        }
    }

    #[inline]
    fn needs_reopening(&self) -> bool {
        matches!(*self.form, Form::WordPrime(_))
    }

    #[inline]
    fn reopen(&self, column: &mut [u64]) {
        if self.needs_reopening() {
            WordPrime::reopen(column);
        }
    }

    fn update(&self, cells: &mut [u64], length: usize, step: Update<E>) {
        let Update {
            sources,
            rows,
            targets,
        } = step;
        match (&*self.form, E::as_single_words(rows)) {
            (Form::WordPrime(prime), Some(rows)) => prime.update(
                cells,
                length,
                Update {
                    sources,
                    rows,
                    targets,
                },
            ),
            (Form::Binary(binary), Some(rows)) => binary.update(
                cells,
                length,
                Update {
                    sources,
                    rows,
                    targets,
                },
            ),
            (Form::Digits(digits), _) => digits.update(cells, length, step),
            (form, _) => with_form!(form, |form| self.update_elements(form, cells, length, step)),
        }
    }
}
