//! A second field that goes along with a run, and shares all its symbolic work.
//!
//! It reduces every matrix whole, and must find rows of the same shape. So it is as good as a run of its own, for a
//! small part of the cost where matrices are sparse.

use super::dense::Numeric;
use super::matrix::{ENTRY_COST, Matrix};
use super::run::Run;
use crate::engine::linalg::Linear;
use crate::engine::poly::Table;
use crate::engine::{Monitor, Result};

pub struct Witness<'a, F: Linear> {
    pub field: &'a F,
    /// They have the supports of the run's.
    pub inputs: &'a [&'a Table<F::Elem>],
    pub tails: Vec<Vec<F::Elem>>,
    /// The run's result in this field, once there is one.
    pub result: Option<Table<F::Elem>>,
}

impl<'a, F: Linear> Witness<'a, F> {
    pub fn new(field: &'a F, inputs: &'a [&'a Table<F::Elem>]) -> Self {
        Witness {
            field,
            inputs,
            tails: Vec::new(),
            result: None,
        }
    }

    pub fn numeric<'b>(&'b self, matrix: &'b Matrix, monitor: &'b Monitor) -> Numeric<'b, F> {
        Numeric {
            field: self.field,
            matrix,
            tails: &self.tails,
            monitor,
        }
    }
}

impl<F: Linear> Run<'_, F> {
    /// Does a task on a matrix of so many entries with the run's own field and tails, and beside it with the
    /// witness's.
    pub fn in_both<T: Send>(
        &self,
        entries: usize,
        task: impl Fn(&F, &[Vec<F::Elem>]) -> Result<T> + Sync,
    ) -> Result<(T, Option<T>)> {
        let Some(witness) = &self.witness else {
            return Ok((task(self.field, &self.tails)?, None));
        };
        let both = vec![(witness.field, &witness.tails), (self.field, &self.tails)];
        let work = entries.saturating_mul(ENTRY_COST);
        let each = |(field, tails): (&F, &Vec<_>)| task(field, tails);
        let mut results = self.monitor.map_if_large(work, both, each)?;
        Ok((results.pop().expect("there are two"), results.pop()))
    }
}
