//! Gauss–Jordan elimination with the language's own operators, for entries that have exact
//! arithmetic but no field in the engine: roots of high degree, or roots that depend on parameters.

use super::{Outcome, Value};
use crate::engine::Monitor;
use crate::syntax::tree::Operator::{Divide, Multiply, Subtract};

/// A reduced row echelon form.
pub(super) struct Echelon {
    /// There is at least one.
    rows: Vec<Vec<Value>>,
    /// For each row that is not zero, the column of its leading 1.
    pivots: Vec<usize>,
}

impl Echelon {
    pub fn new(rows: Vec<Vec<Value>>, monitor: &Monitor) -> Outcome<Self> {
        let mut echelon = Echelon {
            rows,
            pivots: Vec::new(),
        };
        for column in 0..echelon.rows[0].len() {
            for row in echelon.rank()..echelon.rows.len() {
                if !echelon.rows[row][column].is_zero(monitor)? {
                    echelon.pivot(row, column, monitor)?;
                    break;
                }
                echelon.rows[row][column] = 0usize.into();
            }
        }
        Ok(echelon)
    }

    fn pivot(&mut self, row: usize, column: usize, monitor: &Monitor) -> Outcome<()> {
        let mut pivot_row = self.rows.remove(row);
        let leading = std::mem::replace(&mut pivot_row[column], 1usize.into());
        let scale = Value::from(1usize).apply(Divide, &leading, monitor)?;
        for entry in &mut pivot_row[column + 1..] {
            *entry = entry.apply(Multiply, &scale, monitor)?;
        }
        for other in &mut self.rows {
            monitor.check()?;
            let factor = std::mem::replace(&mut other[column], 0usize.into());
            for (entry, above) in other.iter_mut().zip(&pivot_row).skip(column + 1) {
                let multiple = factor.apply(Multiply, above, monitor)?;
                *entry = entry.apply(Subtract, &multiple, monitor)?;
            }
        }
        self.rows.insert(self.pivots.len(), pivot_row);
        self.pivots.push(column);
        Ok(())
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// A vector for each column without a pivot, with 1 there and 0 in the other such columns.
    pub fn kernel(&self, monitor: &Monitor) -> Outcome<Vec<Vec<Value>>> {
        let width = self.rows[0].len();
        let mut basis = Vec::new();
        for free in (0..width).filter(|column| !self.pivots.contains(column)) {
            let mut vector = vec![Value::from(0usize); width];
            vector[free] = 1usize.into();
            for (row, &pivot) in self.rows.iter().zip(&self.pivots) {
                vector[pivot] = row[free].negated(monitor)?;
            }
            basis.push(vector);
        }
        Ok(basis)
    }

    /// Of a square matrix; `None` if it is singular.
    pub fn inverse(rows: &[Vec<Value>], monitor: &Monitor) -> Outcome<Option<Vec<Vec<Value>>>> {
        let size = rows.len();
        let mut augmented = rows.to_vec();
        for (i, row) in augmented.iter_mut().enumerate() {
            row.extend((0..size).map(|j| Value::from(usize::from(i == j))));
        }
        let echelon = Echelon::new(augmented, monitor)?;
        let right_halves = echelon.rows.iter().map(|row| row[size..].to_vec());
        Ok((echelon.pivots[size - 1] < size).then(|| right_halves.collect()))
    }
}
