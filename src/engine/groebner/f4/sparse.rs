//! Reduces the target rows of a matrix one at a time, touching only nonzero entries.
//!
//! This wins when rows stay short, which only shows by trying. So it works on an allowance, about what panels would
//! cost for the same rows, and gives up as soon as that is spent.

use super::dense::{NewRows, Numeric};
use super::matrix::Row;
use super::store::NewRow;
use crate::engine::Result;
use crate::engine::linalg::Linear;

const FEW_TARGETS: usize = 32;

pub struct Sparse<'a, F: Linear> {
    numeric: &'a Numeric<'a, F>,
    /// The row being reduced, with a bit for each column that may be nonzero.
    cells: Vec<F::Elem>,
    touched: Vec<u64>,
    /// For each free column, the new row that leads there.
    pivots: Vec<Option<NewRow<F::Elem>>>,
    allowance: isize,
    allowance_per_row: isize,
}

impl<'a, F: Linear> Sparse<'a, F> {
    pub fn new(numeric: &'a Numeric<'a, F>, unlimited: bool) -> Self {
        let matrix = numeric.matrix;
        let columns = numeric.matrix.columns();
        let per_row =
            (matrix.reducers.entries / 512 + columns / 32 + matrix.free / 8 + 64) as isize;
        Sparse {
            numeric,
            cells: numeric.field.zeros(columns),
            touched: vec![0; columns.div_ceil(64)],
            pivots: (0..matrix.free).map(|_| None).collect(),
            allowance: if unlimited {
                isize::MAX / 2
            } else {
                4 * per_row
            },
            allowance_per_row: per_row,
        }
    }

    /// As [`Numeric::remainders`], unless the allowance runs out.
    pub fn remainders(mut self) -> Result<Option<Vec<NewRow<F::Elem>>>> {
        self.numeric
            .matrix
            .targets
            .iter()
            .map(|row| self.remainder(row))
            .collect()
    }

    /// As [`Numeric::echelon`], unless the allowance runs out.
    pub fn echelon(mut self) -> Result<Option<NewRows<F::Elem>>> {
        let field = self.numeric.field;
        let targets = &self.numeric.matrix.targets;
        let mut independent = Vec::new();
        // The first targets are the cheapest, so a typical one is tried before time goes on them.
        if targets.len() > FEW_TARGETS {
            let allowance = self.allowance;
            let Some(_) = self.remainder(&targets[targets.len() * 2 / 3])? else {
                return Ok(None);
            };
            self.allowance = allowance;
        }
        for row in targets {
            let Some(mut row) = self.remainder(row)? else {
                return Ok(None);
            };
            independent.push(!row.columns.is_empty());
            if !row.columns.is_empty() {
                let lead = row.columns.remove(0);
                let values = field.scaled(&field.inv(&row.values[0]), &row.values[1..]);
                self.pivots[lead as usize] = Some(NewRow {
                    lead: Some(lead),
                    columns: row.columns,
                    values,
                });
            }
        }
        for lead in (0..self.pivots.len()).rev() {
            if let Some(row) = self.pivots[lead].take() {
                self.allowance += self.allowance_per_row;
                self.add(&field.one(), &row.columns, &row.values);
                let Some(tail) = self.drain(lead)? else {
                    return Ok(None);
                };
                self.pivots[lead] = Some(NewRow {
                    lead: row.lead,
                    ..tail
                });
            }
        }
        Ok(Some(NewRows {
            rows: self.pivots.into_iter().flatten().collect(),
            independent,
        }))
    }

    fn remainder(&mut self, target: &Row) -> Result<Option<NewRow<F::Elem>>> {
        let Numeric {
            field,
            matrix,
            tails,
            monitor,
        } = *self.numeric;
        self.allowance += self.allowance_per_row;
        self.add(&field.one(), target.lead.as_slice(), &[field.one()]);
        self.add(
            &field.one(),
            matrix.tail_columns(target),
            &tails[target.polynomial as usize],
        );
        let mut from = matrix.free;
        while let Some((column, value)) = self.take_next(from) {
            monitor.check()?;
            if self.allowance < 0 {
                return Ok(None);
            }
            let reducer = &matrix.reducers.rows[column - matrix.free];
            self.add(
                &field.neg(&value),
                matrix.tail_columns(reducer),
                &tails[reducer.polynomial as usize],
            );
            from = column;
        }
        self.drain(0)
    }

    /// Reduces the free columns, none nonzero before `from`, by the new rows, and empties the cells.
    fn drain(&mut self, mut from: usize) -> Result<Option<NewRow<F::Elem>>> {
        let mut rest = NewRow {
            lead: None,
            columns: Vec::new(),
            values: Vec::new(),
        };
        while let Some((column, value)) = self.take_next(from) {
            if let Some(pivot) = self.pivots[column].take() {
                self.numeric.monitor.check()?;
                self.add(
                    &self.numeric.field.neg(&value),
                    &pivot.columns,
                    &pivot.values,
                );
                self.pivots[column] = Some(pivot);
            } else {
                rest.columns.push(column as u32);
                rest.values.push(value);
            }
            if self.allowance < 0 {
                return Ok(None);
            }
            from = column;
        }
        Ok(Some(rest))
    }

    fn add(&mut self, factor: &F::Elem, columns: &[u32], values: &[F::Elem]) {
        self.allowance -= columns.len() as isize + 2;
        for (&column, value) in columns.iter().zip(values) {
            let cell = &mut self.cells[column as usize];
            *cell = self.numeric.field.mul_add(cell, factor, value);
            self.touched[column as usize / 64] |= 1 << (column % 64);
        }
    }

    /// Removes the first nonzero entry from column `from` on.
    fn take_next(&mut self, from: usize) -> Option<(usize, F::Elem)> {
        let field = self.numeric.field;
        let mut word = from / 64;
        let mut mask = u64::MAX << (from % 64);
        loop {
            let bits = self.touched.get(word)? & mask;
            if bits == 0 {
                (word, mask) = (word + 1, u64::MAX);
                continue;
            }
            let column = 64 * word + bits.trailing_zeros() as usize;
            self.touched[word] ^= 1 << (column % 64);
            let value = std::mem::replace(&mut self.cells[column], field.zero());
            if !field.is_zero(&value) {
                return Some((column, value));
            }
        }
    }
}
