//! Tells which targets are independent without reducing them, where their rank is known.
//!
//! Take a random linear form on the free columns. Its value at the remainder of a column follows from those at lower
//! columns, so one pass up the reducers gives its value at the remainder of every target. One more form than the
//! rank sees all the dependences among those.

use super::dense::{NewRows, Numeric};
use super::matrix::Schedule;
use crate::engine::Result;
use crate::engine::linalg::{Echelon, Linear, Panel, Update};

impl<F: Linear> Numeric<'_, F> {
    /// As [`echelon`](Self::echelon), if that has so many rows. Otherwise this has another number of rows too. Either
    /// fails with a chance of about 1/q.
    pub fn echelon_of_rank(
        &self,
        panels: &mut Vec<Panel<F>>,
        rank: usize,
    ) -> Result<NewRows<F::Elem>> {
        let targets = &self.matrix.targets;
        let tiling = self.field.tiling();
        // A pass up the reducers cannot skip the columns that cancel.
        if rank == 0 || targets.len() <= 2 * (rank + tiling.step) || !self.can_sift() {
            return self.sifted_echelon(panels, rank, rank);
        }
        let threads = self.provide(panels)?;
        let (schedule, numbers) = self.matrix.numbered_schedule(targets);
        let mut values = Echelon::new(self.field, targets.len());
        let mut lacking = rank + 1;
        while lacking > 0 {
            let forms = tiling.share(lacking, threads).min(tiling.lanes);
            let busy = threads.min(lacking.div_ceil(forms));
            let evaluate = |panel| self.values_of_forms(panel, forms, &schedule, &numbers);
            let rows = self
                .monitor
                .map(panels[..busy].iter_mut().collect(), evaluate)?;
            let mut rows = rows.concat();
            rows.truncate(lacking);
            values.insert(&rows, self.monitor)?;
            lacking -= rows.len();
        }
        let mut independent = vec![false; targets.len()];
        for &target in values.pivots() {
            independent[target as usize] = true;
        }
        let chosen = targets
            .iter()
            .zip(&independent)
            .filter(|(_, is_chosen)| **is_chosen);
        let chosen = Vec::from_iter(chosen.map(|(row, _)| *row));
        let rows = self.echelon_of(&chosen, panels)?.rows;
        Ok(NewRows { rows, independent })
    }

    /// For each of so many random forms, its value at the remainder of each target, up to its sign.
    fn values_of_forms(
        &self,
        panel: &mut Panel<F>,
        forms: usize,
        targets: &Schedule,
        numbers: &[usize],
    ) -> Result<Vec<Vec<F::Elem>>> {
        let columns = self.matrix.columns();
        let mut rng = self.monitor.rng();
        panel.reset(forms, columns + numbers.len());
        for column in 0..self.matrix.free {
            panel.randomise(column as u32, &mut rng);
        }
        let lead = |position: usize| (self.matrix.free + position) as u32;
        self.subtract_tails(panel, &self.matrix.reducers, lead)?;
        let spare = |position: usize| (columns + numbers[position]) as u32;
        for (position, target) in targets.rows.iter().enumerate() {
            let of_lead = Update {
                sources: target.lead.as_slice(),
                rows: &[&[self.field.one()]],
                targets: &[spare(position)],
            };
            panel.update_transposed(of_lead, self.monitor)?;
        }
        self.subtract_tails(panel, targets, spare)?;
        let results = Vec::from_iter(columns as u32..(columns + numbers.len()) as u32);
        Ok(panel.gather(forms, &results))
    }

    /// From the last row back, subtracts the value of each one's tail from a column of its own, and settles that.
    fn subtract_tails(
        &self,
        panel: &mut Panel<F>,
        schedule: &Schedule,
        column_of: impl Fn(usize) -> u32,
    ) -> Result<()> {
        let mut columns = Vec::new();
        let mut tails = Vec::new();
        for (position, row) in schedule.rows.iter().enumerate().rev() {
            let sources = &self.matrix.places[schedule.stretch(position)];
            columns.clear();
            tails.clear();
            for member in schedule
                .chunk_up_to(position)
                .take_while(|_| !sources.is_empty())
            {
                columns.push(column_of(member));
                let member = &schedule.rows[member];
                tails.push(
                    &self.tails[member.polynomial as usize][(row.start - member.start) as usize..],
                );
            }
            let step = Update {
                sources,
                rows: &tails,
                targets: &columns,
            };
            panel.update_transposed(step, self.monitor)?;
            panel.settle(column_of(position));
        }
        Ok(())
    }
}
