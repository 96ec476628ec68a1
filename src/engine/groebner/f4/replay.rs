//! Runs a recorded program again, in another field.

use super::dense::Numeric;
use super::program::{Program, Recorded, Step, Way};
use super::sparse::Sparse;
use super::store::{Layout, NewRow};
use crate::engine::linalg::{Linear, Panel};
use crate::engine::poly::Table;
use crate::engine::{Error, Monitor, Result};

/// What is wanted of a matrix.
#[derive(Clone, Copy)]
enum Goal {
    Echelon,
    Remainders,
}

impl Recorded {
    /// The first replay in each kind of field finds out which way is quicker.
    fn reduce<F: Linear>(
        &self,
        numeric: &Numeric<F>,
        goal: Goal,
        panels: &mut Vec<Panel<F>>,
    ) -> Result<Vec<NewRow<F::Elem>>> {
        let way = match numeric.field.tiling().step {
            1 => &self.way_without_lanes,
            _ => &self.way,
        };
        let sparse = match way.get() {
            Some(Way::Panels) => None,
            Some(Way::Rows) => Some(Sparse::unlimited(numeric)),
            None => Some(Sparse::against_panels(numeric, self.matrix.targets.len())),
        };
        let by_rows = match (sparse, goal) {
            (None, _) => None,
            (Some(sparse), Goal::Echelon) => sparse.echelon(self.first_wanted)?.map(|new| new.rows),
            (Some(sparse), Goal::Remainders) => sparse.remainders()?,
        };
        way.get_or_init(|| {
            if by_rows.is_some() {
                Way::Rows
            } else {
                Way::Panels
            }
        });
        match (by_rows, goal) {
            (Some(rows), _) => Ok(rows),
            (None, Goal::Echelon) => Ok(numeric.echelon(panels)?.rows),
            (None, Goal::Remainders) => numeric.remainders(panels),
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
        let Some(output) = &self.output else {
            return Ok(None);
        };
        let supports = inputs.iter().map(|input| &input.support);
        if !self.inputs.iter().eq(supports) {
            return Err(Error::UnluckyPrime);
        }
        let mut tails = Vec::new();
        let mut panels = Vec::new();
        for (step, layouts) in &self.steps {
            let mut reduce = |recorded: &Recorded, goal| {
                let numeric = Numeric {
                    field,
                    matrix: &recorded.matrix,
                    tails: &tails,
                    monitor,
                };
                recorded.reduce(&numeric, goal, &mut panels)
            };
            let rows = match step {
                Step::Needless => {
                    let rows = layouts.iter().flat_map(|layout| &layout.leads);
                    tails.extend(rows.map(|_| Vec::new()));
                    continue;
                }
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
