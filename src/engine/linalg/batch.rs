//! Reduces a few long rows among themselves.

use super::Linear;
use crate::engine::{Monitor, Result};

/// How many columns are tried alone. Generic rows have all their pivots there, even over GF(2).
const HEAD: usize = 48;
/// For shorter rows, a try that fails costs too much.
const SHORTEST_FOR_HEAD: usize = 8 * HEAD;

/// A reduced echelon form.
#[derive(Debug, PartialEq)]
pub struct Batch<E> {
    pub rows: Vec<Vec<E>>,
    pub leads: Vec<usize>,
    /// For each given row, whether it is outside the span of those before it.
    pub independent: Vec<bool>,
}

impl<E: Clone + Send + Sync> Batch<E> {
    /// Pivots are sought in the first `width` columns. With `record`, each row is followed by the negated multiples of
    /// the independent given rows that it is made of, and by zeros up to the number of given rows.
    pub fn new<F: Linear<Elem = E>>(
        field: &F,
        given: Vec<Vec<E>>,
        width: usize,
        record: bool,
        monitor: &Monitor,
    ) -> Result<Self> {
        if width < SHORTEST_FOR_HEAD || F::LANE_STEP == 1 {
            return Self::row_by_row(field, given, width, record, monitor);
        }
        let head = Self::row_by_row(
            field,
            given.iter().map(|row| row[..HEAD].to_vec()).collect(),
            HEAD,
            true,
            monitor,
        )?;
        if head.independent.contains(&false) {
            return Self::row_by_row(field, given, width, record, monitor);
        }
        // The head has shown how each row is made, and that is one matrix product, which threads can share.
        let given: Vec<&[E]> = given.iter().map(Vec::as_slice).collect();
        let rows = monitor.map_if_large(2 * given.len().pow(2) * width, head.rows, |short| {
            let factors: Vec<E> = short[HEAD..]
                .iter()
                .map(|factor| field.neg(factor))
                .collect();
            let mut row = field.zeros(given[0].len());
            field.add_combination(&mut row, &factors, &given);
            row.extend_from_slice(if record { &short[HEAD..] } else { &[] });
            Ok(row)
        })?;
        Ok(Batch { rows, ..head })
    }

    fn row_by_row<F: Linear<Elem = E>>(
        field: &F,
        given: Vec<Vec<E>>,
        width: usize,
        record: bool,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut rows = Vec::<Vec<E>>::new();
        let mut leads = Vec::<usize>::new();
        let mut independent = Vec::new();
        let count = given.len();
        for mut row in given {
            monitor.check()?;
            if record {
                let length = row.len();
                row.resize(length + count, field.zero());
                row[length + rows.len()] = field.neg(&field.one());
            }
            let mut factors: Vec<E> = Vec::new();
            for &lead in &leads {
                let entry = factors
                    .iter()
                    .zip(&rows)
                    .fold(row[lead].clone(), |sum, (f, r)| {
                        field.mul_add(&sum, f, &r[lead])
                    });
                factors.push(field.neg(&entry));
            }
            field.add_combination(
                &mut row,
                &factors,
                &rows.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            );
            let lead = row[..width].iter().position(|entry| !field.is_zero(entry));
            independent.push(lead.is_some());
            if let Some(lead) = lead {
                rows.push(field.scaled(&field.inv(&row[lead]), &row));
                leads.push(lead);
            }
        }
        for i in (0..rows.len()).rev() {
            monitor.check()?;
            let (row, later) = rows[i..].split_first_mut().expect("i is a row");
            let factors: Vec<_> = leads[i + 1..]
                .iter()
                .map(|&lead| field.neg(&row[lead]))
                .collect();
            field.add_combination(
                row,
                &factors,
                &later.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            );
        }
        Ok(Batch {
            rows,
            leads,
            independent,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::{Field, Zp};

    #[test]
    fn the_head_leads_to_the_same_rows() {
        let mut rng = fastrand::Rng::with_seed(8);
        let monitor = crate::engine::testing::monitor();
        // Rows that start with many zeros are dependent in the head alone.
        for (p, count, zeros, record) in
            itertools::iproduct!([2, 2147483647], [1, 9, 32], [0, 30], [false, true])
        {
            let field = Zp::new(p);
            let mut row = || {
                (0..620)
                    .map(|i| if i < zeros { 0 } else { field.random(&mut rng) })
                    .collect()
            };
            let given: Vec<Vec<i32>> = (0..count).map(|_| row()).collect();
            let expected = Batch::row_by_row(&field, given.clone(), 600, record, &monitor);
            assert_eq!(Batch::new(&field, given, 600, record, &monitor), expected);
        }
    }
}
