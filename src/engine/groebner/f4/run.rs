//! What every use of F4 shares: the stored polynomials, the building of matrices, and the recording of both.

use super::dense::Numeric;
use super::divisors::Divisors;
use super::matrix::Matrix;
use super::packing::Packing;
use super::program::{Load, Program, Step};
use super::store::{Layout, NewRow, Store};
use super::symbolic::{Builder, Built, Targets};
use super::witness::Witness;
use crate::engine::linalg::{Linear, Panel};
use crate::engine::poly::{Order, Table, monomial};
use crate::engine::{Error, Monitor, Result};
use std::ops::Range;

pub struct Run<'a, F: Linear> {
    pub field: &'a F,
    pub order: &'a Order,
    pub inputs: &'a [&'a Table<F::Elem>],
    pub monitor: &'a Monitor,
    pub store: Store,
    /// The coefficients of each stored polynomial.
    pub tails: Vec<Vec<F::Elem>>,
    /// Memory that each matrix leaves to the next.
    pub panels: Vec<Panel<F>>,
    pub spare_places: Vec<u32>,
    /// The steps so far, if they are to be replayed.
    pub program: Option<Program>,
    pub witness: Option<Witness<'a, F>>,
}

impl<'a, F: Linear> Run<'a, F> {
    pub fn new(
        field: &'a F,
        order: &'a Order,
        inputs: &'a [&'a Table<F::Elem>],
        is_recording: bool,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let mut largest = vec![0; order.variables()];
        for input in inputs {
            largest = monomial::lcm(&largest, &input.support.monomials.lcm());
        }
        Ok(Run {
            field,
            order,
            inputs,
            monitor,
            store: Store::new(Packing::new(order, &largest)?),
            tails: Vec::new(),
            panels: Vec::new(),
            spare_places: Vec::new(),
            witness: None,
            program: is_recording.then(|| Program::new(inputs)),
        })
    }

    /// A run of the same task that has done nothing yet.
    pub fn afresh(&self) -> Self {
        let witness = self.witness.as_ref();
        Run {
            store: Store::new(self.store.packing.clone()),
            tails: Vec::new(),
            panels: Vec::new(),
            spare_places: Vec::new(),
            witness: witness.map(|witness| Witness::new(witness.field, witness.inputs)),
            program: self.is_recording().then(|| Program::new(self.inputs)),
            ..*self
        }
    }

    pub fn is_recording(&self) -> bool {
        self.program.is_some()
    }

    pub fn report(&self, degree: u128, targets: usize, columns: usize, waiting: usize) {
        self.monitor.report(|| {
            format!("degree {degree}: {targets} × {columns} matrix, {waiting} pairs waiting")
        });
    }

    pub fn numeric<'b>(&'b self, matrix: &'b Matrix) -> Numeric<'b, F> {
        Numeric {
            field: self.field,
            matrix,
            tails: &self.tails,
            monitor: self.monitor,
        }
    }

    /// The matrix for some targets, unless it would have more than `budget` entries.
    pub fn build(
        &mut self,
        targets: Targets,
        divisors: &Divisors,
        budget: usize,
    ) -> Result<Option<Built<Matrix>>> {
        loop {
            let places = std::mem::take(&mut self.spare_places);
            let mut builder = Builder::new(&self.store, divisors, places, self.monitor);
            match builder.gather(targets, budget) {
                Ok(true) => return builder.finish().map(Some),
                Ok(false) => return Ok(None),
                Err(Error::ExponentOverflow) => {
                    let products = builder.into_monomials();
                    self.store.widen(&products, &[], self.monitor)?;
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// Stores the polynomials of an input whole, as tails, and returns their numbers.
    pub fn load_tails(&mut self, input: usize) -> Result<Range<u32>> {
        self.load(Load {
            input,
            rows: (0..self.inputs[input].len()).collect(),
            monic: false,
        })
    }

    /// Takes the first input as the basis.
    pub fn load_basis(&mut self) -> Result<()> {
        let support = &self.inputs[0].support;
        let mut rows: Vec<usize> = (0..support.rows.len()).collect();
        rows.sort_by_key(|&row| support.rows[row][0]);
        let leads: Vec<u32> = rows.iter().map(|&row| support.rows[row][0]).collect();
        let polynomials = self.load(Load {
            input: 0,
            rows,
            monic: true,
        })?;
        for (lead, polynomial) in leads.into_iter().zip(polynomials) {
            self.monitor.check()?;
            self.store
                .push_lead(&support.monomials[lead as usize], polynomial);
        }
        Ok(())
    }

    fn load(&mut self, load: Load) -> Result<Range<u32>> {
        let monomials = &self.inputs[load.input].support.monomials;
        let monomials = self.store.packing.pack_all(monomials);
        let rows = load.rows(self.field, self.inputs)?;
        let layouts = Layout::of(self.field, &rows);
        let witness = self.witness.as_ref();
        let seen = witness.map(|witness| load.rows(witness.field, witness.inputs));
        let seen = seen.transpose()?;
        let step = || (Step::Load(load), None);
        self.keep(rows, seen, layouts, &monomials, step)
    }

    /// Stores new rows and returns their numbers. `step` says how they were made, and how it renumbers the columns.
    /// The witness, if there is one, has `seen` the same rows.
    pub fn keep(
        &mut self,
        rows: Vec<NewRow<F::Elem>>,
        seen: Option<Vec<NewRow<F::Elem>>>,
        mut layouts: Vec<Layout>,
        monomials: &[u64],
        step: impl FnOnce() -> (Step, Option<Vec<u32>>),
    ) -> Result<Range<u32>> {
        let first = self.tails.len() as u32;
        Layout::fill(&layouts, self.field, rows, &mut self.tails)?;
        if let Some(witness) = &mut self.witness {
            let rows = seen.ok_or(Error::UnluckyPrime)?;
            Layout::fill(&layouts, witness.field, rows, &mut witness.tails)?;
        }
        self.store.extend(&layouts, monomials);
        if let Some(program) = self.program.as_mut().filter(|_| !layouts.is_empty()) {
            let (step, numbers) = step();
            if let Some(numbers) = numbers {
                for layout in &mut layouts {
                    layout.renumber(&numbers);
                }
            }
            program.steps.push((step, layouts));
        }
        Ok(first..self.tails.len() as u32)
    }
}
