//! Runs a recorded program again, in another field.

use super::dense::Numeric;
use super::program::{Program, Recorded, Step, Way};
use super::sparse::Sparse;
use super::store::{Layout, NewRow};
use crate::engine::linalg::{Linear, Panel, RowArithmetic};
use crate::engine::poly::Table;
use crate::engine::{Error, Monitor, Result};

/// What is wanted of a matrix.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Echelon,
    Remainders,
}

impl Goal {
    pub fn by_rows<A: RowArithmetic>(
        self,
        sparse: &mut Sparse<A>,
    ) -> Result<Option<Vec<NewRow<A::Entry>>>> {
        match self {
            Goal::Echelon => Ok(sparse.echelon()?.map(|new| new.rows)),
            Goal::Remainders => sparse.remainders(),
        }
    }

    pub fn by_panels<F: Linear>(
        self,
        numeric: &Numeric<F>,
        panels: &mut Vec<Panel<F>>,
    ) -> Result<Vec<NewRow<F::Elem>>> {
        match self {
            Goal::Echelon => Ok(numeric.echelon(panels)?.rows),
            Goal::Remainders => numeric.remainders(panels),
        }
    }
}

impl Program {
    /// `None` if the recorded run was given up.
    pub fn replay<F: Linear>(
        &self,
        field: &F,
        inputs: &[&Table<F::Elem>],
        monitor: &Monitor,
    ) -> Result<Option<Table<F::Elem>>> {
        let mut panels = Vec::new();
        self.run(field, inputs, monitor, |numeric, recorded, goal| {
            let mut sparse = match recorded.way.get() {
                Some(Way::Panels) => return goal.by_panels(numeric, &mut panels),
                Some(Way::Rows { .. }) => Sparse::unlimited(numeric),
                None => Sparse::against_panels(numeric, recorded.matrix.targets.len()),
            };
            let Some(rows) = goal.by_rows(&mut sparse)? else {
                recorded.way.get_or_init(|| Way::Panels);
                return goal.by_panels(numeric, &mut panels);
            };
            recorded.way.get_or_init(|| Way::Rows { work: sparse.work });
            Ok(rows)
        })
    }

    pub(super) fn run<A: RowArithmetic>(
        &self,
        field: &A,
        inputs: &[&Table<A::Entry>],
        monitor: &Monitor,
        mut reduce: impl FnMut(&Numeric<A>, &Recorded, Goal) -> Result<Vec<NewRow<A::Entry>>>,
    ) -> Result<Option<Table<A::Entry>>> {
        let Some(output) = &self.output else {
            return Ok(None);
        };
        let supports = inputs.iter().map(|input| &input.support);
        if !self.inputs.iter().eq(supports) {
            return Err(Error::UnluckyPrime);
        }
        let mut tails = Vec::new();
        for (step, layouts) in &self.steps {
            let mut reduce = |recorded: &Recorded, goal| {
                let numeric = Numeric {
                    field,
                    matrix: &recorded.matrix,
                    tails: &tails,
                    monitor,
                };
                reduce(&numeric, recorded, goal)
            };
            let rows = match step {
                Step::Load(load) => load.rows(field, inputs)?,
                Step::Echelon(recorded) => reduce(recorded, Goal::Echelon)?,
                Step::Remainders(recorded) => reduce(recorded, Goal::Remainders)?,
                Step::Signed(matrix) => {
                    let reduction = matrix.reduce(field, &tails, usize::MAX, monitor)?;
                    reduction.expect("there is no limit").rows
                }
            };
            Layout::fill(layouts, field, rows, &mut tails)?;
        }
        Ok(Some(output.collect(field, tails)))
    }
}
