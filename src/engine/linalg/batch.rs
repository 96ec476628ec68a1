//! Reduces a few long rows among themselves.

use super::Linear;
use crate::engine::{Monitor, Result};

/// Generic rows have all their pivots in the first columns, as many as the rows and this more.
const SPARE_HEAD_COLUMNS: usize = 16;
/// Unless the rows are so many times as long as their head, a try on it that fails costs too much.
const HEADS_IN_A_ROW: usize = 8;

/// A reduced echelon form.
#[derive(Debug, PartialEq)]
pub struct Batch<E> {
    /// Each is 1 at its own lead, zero before it, and zero at the other leads.
    pub rows: Vec<Vec<E>>,
    pub leads: Vec<usize>,
    /// For each given row, whether it is outside the span of those before it.
    pub independent: Vec<bool>,
}

/// How rows are to be reduced.
pub struct Elimination<'a, F> {
    pub field: &'a F,
    /// Pivots are sought in so many columns.
    pub width: usize,
    /// Whether each row is to be followed by the negated multiples of the independent given rows that it is made of,
    /// and by zeros up to the number of given rows.
    pub keeps_history: bool,
    pub monitor: &'a Monitor,
}

impl<F: Linear> Elimination<'_, F> {
    pub fn run(&self, given: Vec<Vec<F::Elem>>) -> Result<Batch<F::Elem>> {
        if self.field.size() == Some(2u8.into()) {
            return Ok(self.in_bits(given));
        }
        let head_width = given.len() + SPARE_HEAD_COLUMNS;
        if self.width < HEADS_IN_A_ROW * head_width || F::LANE_STEP == 1 {
            return self.row_by_row(given);
        }
        let on_heads = Elimination {
            width: head_width,
            keeps_history: true,
            ..*self
        };
        let heads = given.iter().map(|row| row[..head_width].to_vec()).collect();
        let head = on_heads.row_by_row(heads)?;
        if head.independent.contains(&false) {
            return self.row_by_row(given);
        }
        // The head has shown how each row is made, and that is one matrix product, which threads can share.
        let given: Vec<&[F::Elem]> = given.iter().map(Vec::as_slice).collect();
        let work = 2 * given.len().pow(2) * self.width;
        let rows = self.monitor.map_if_large(work, head.rows, |short| {
            let history = &short[head_width..];
            let factors: Vec<F::Elem> = history
                .iter()
                .map(|factor| self.field.neg(factor))
                .collect();
            let mut row = self.field.zeros(given[0].len());
            self.field.add_combination(&mut row, &factors, &given);
            if self.keeps_history {
                row.extend_from_slice(history);
            }
            Ok(row)
        })?;
        Ok(Batch { rows, ..head })
    }

    fn row_by_row(&self, given: Vec<Vec<F::Elem>>) -> Result<Batch<F::Elem>> {
        let field = self.field;
        let count = given.len();
        let mut batch = Batch::<F::Elem> {
            rows: Vec::new(),
            leads: Vec::new(),
            independent: Vec::new(),
        };
        for mut row in given {
            self.monitor.check()?;
            if self.keeps_history {
                let length = row.len();
                row.resize(length + count, field.zero());
                row[length + batch.rows.len()] = field.neg(&field.one());
            }
            // The multiples of the earlier rows are found on their leads alone, and then added in one pass.
            let mut factors: Vec<F::Elem> = Vec::new();
            for &lead in &batch.leads {
                let mut entry = row[lead].clone();
                for (factor, earlier) in factors.iter().zip(&batch.rows) {
                    entry = field.mul_add(&entry, factor, &earlier[lead]);
                }
                factors.push(field.neg(&entry));
            }
            field.accumulate(
                &mut row,
                factors.iter().zip(batch.rows.iter().map(Vec::as_slice)),
            );
            let lead = row[..self.width]
                .iter()
                .position(|entry| !field.is_zero(entry));
            batch.independent.push(lead.is_some());
            if let Some(lead) = lead {
                batch.rows.push(field.scaled(&field.inv(&row[lead]), &row));
                batch.leads.push(lead);
            }
        }
        for later in (1..batch.rows.len()).rev() {
            self.monitor.check()?;
            let (earlier, later_rows) = batch.rows.split_at_mut(later);
            let row = &mut earlier[later - 1];
            let factors: Vec<_> = batch.leads[later..]
                .iter()
                .map(|&lead| field.neg(&row[lead]))
                .collect();
            field.accumulate(
                row,
                factors.iter().zip(later_rows.iter().map(Vec::as_slice)),
            );
        }
        Ok(batch)
    }

    /// For GF(2), whose panels have too many rows to be reduced an entry at a time.
    fn in_bits(&self, given: Vec<Vec<F::Elem>>) -> Batch<F::Elem> {
        let given_length = given.first().map_or(0, Vec::len);
        let length = given_length + if self.keeps_history { given.len() } else { 0 };
        let pack = |entries: &[F::Elem]| {
            let bits = entries
                .iter()
                .map(|entry| u64::from(!self.field.is_zero(entry)));
            bits.enumerate()
                .fold(0, |word, (position, bit)| word | bit << position)
        };
        let mut batch = Batch::<u64> {
            rows: Vec::new(),
            leads: Vec::new(),
            independent: Vec::new(),
        };
        for row in given {
            let mut row: Vec<u64> = row.chunks(64).map(pack).collect();
            row.resize(length.div_ceil(64), 0);
            if self.keeps_history {
                let own = given_length + batch.rows.len();
                row[own / 64] |= 1 << (own % 64);
            }
            batch.insert_bits(row, self.width);
        }
        let elements = [self.field.zero(), self.field.one()];
        let unpack = |words: &Vec<u64>| {
            let bit = |position: usize| (words[position / 64] >> (position % 64) & 1) as usize;
            (0..length)
                .map(|position| elements[bit(position)].clone())
                .collect()
        };
        Batch {
            rows: batch.rows.iter().map(unpack).collect(),
            leads: batch.leads,
            independent: batch.independent,
        }
    }
}

/// Rows of bits.
impl Batch<u64> {
    fn insert_bits(&mut self, mut row: Vec<u64>, width: usize) {
        let eliminate = |row: &mut [u64], pivot_row: &[u64], lead: usize| {
            if row[lead / 64] >> (lead % 64) & 1 == 1 {
                for (word, other) in row.iter_mut().zip(pivot_row).skip(lead / 64) {
                    *word ^= other;
                }
            }
        };
        for (earlier, &lead) in self.rows.iter().zip(&self.leads) {
            eliminate(&mut row, earlier, lead);
        }
        let first_word = row.iter().position(|&word| word != 0);
        let first_bit = first_word.map(|word| 64 * word + row[word].trailing_zeros() as usize);
        let lead = first_bit.filter(|&bit| bit < width);
        self.independent.push(lead.is_some());
        if let Some(lead) = lead {
            for earlier in &mut self.rows {
                eliminate(earlier, &row, lead);
            }
            self.rows.push(row);
            self.leads.push(lead);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::{Field, Zp};
    use crate::engine::testing;

    #[test]
    fn heads_and_bits_lead_to_the_same_rows() {
        let mut rng = fastrand::Rng::with_seed(8);
        let monitor = &testing::monitor();
        // Rows that start with many zeros are dependent in the head alone, or altogether.
        let cases = itertools::iproduct!([2, 2147483647], [1, 9, 32], [0, 30, 595], [false, true]);
        for (p, count, zeros, keeps_history) in cases {
            let field = &Zp::new(p);
            let mut row = || {
                (0..620)
                    .map(|i| if i < zeros { 0 } else { field.random(&mut rng) })
                    .collect()
            };
            let given: Vec<Vec<i32>> = (0..count).map(|_| row()).collect();
            let elimination = Elimination {
                field,
                width: 600,
                keeps_history,
                monitor,
            };
            assert_eq!(
                elimination.run(given.clone()),
                elimination.row_by_row(given)
            );
        }
    }
}
