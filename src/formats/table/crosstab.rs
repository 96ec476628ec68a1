//! Counting the rows of a table by the levels that they have.

use super::{Table, some_of};
use crate::engine::Monitor;
use crate::engine::arith::Int;
use crate::value::Outcome;
use itertools::Itertools;

pub struct Crosstab {
    /// The number of levels of each factor.
    pub shape: Vec<usize>,
    /// The last factor runs fastest.
    pub counts: Vec<Int>,
}

impl Table {
    /// Each row counts once, or as often as its cell in the column `counts` says.
    pub fn crosstab(
        &mut self,
        factors: &[String],
        counts: Option<&str>,
        monitor: &Monitor,
    ) -> Outcome<Crosstab> {
        let columns: Vec<usize> = factors.iter().map(|name| self.column(name)).try_collect()?;
        let weights = match counts {
            Some(name) => self.counts(self.column(name)?)?,
            None => vec![Int::ONE; self.rows.len()],
        };
        let mut shape = Vec::new();
        let mut cell_of_row = vec![0; self.rows.len()];
        let mut legend = Vec::new();
        for &column in &columns {
            let factor = self.factor(column, monitor)?;
            shape.push(factor.levels.len());
            monitor.admit(
                shape.iter().map(|&side| side as f64).product(),
                "cells",
                128.0,
            )?;
            for (cell, level) in cell_of_row.iter_mut().zip(factor.of_rows) {
                *cell = *cell * factor.levels.len() + level;
            }
            legend.push(format!(
                "{} ({})",
                self.title(column),
                some_of(&factor.levels)
            ));
        }
        self.notes
            .push(format!("counted by {}", legend.join(", then ")));
        if counts.is_none() && cell_of_row.iter().all_unique() {
            self.note_unused_counts(&columns);
        }
        let mut counts = vec![Int::ZERO; shape.iter().product()];
        for (cell, weight) in cell_of_row.into_iter().zip(weights) {
            counts[cell] += weight;
        }
        Ok(Crosstab { shape, counts })
    }

    fn counts(&self, column: usize) -> Outcome<Vec<Int>> {
        let count = |row| match self.notation.read(self.cell(row, column)?) {
            Ok(number) if number.is_integer() && !number.is_negative() => Ok(number.numerator()),
            Ok(number) => Err(self.fault(row, column, &format!("{number} is not a count"))),
            Err(what) => Err(self.fault(row, column, &what)),
        };
        self.rows.iter().map(count).collect()
    }

    /// A table with one row for each cell has probably been counted already.
    fn note_unused_counts(&mut self, factors: &[usize]) {
        let could_count =
            |column: &usize| !factors.contains(column) && self.counts(*column).is_ok();
        if let Some(name) = (0..self.width)
            .rev()
            .filter(could_count)
            .find_map(|column| self.name(column))
        {
            self.notes.push(format!(
                "no two rows are alike; if a column holds their counts, add counts={name:?}"
            ));
        }
    }
}
