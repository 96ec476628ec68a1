//! Faugère's F4: all S-polynomials of one degree are reduced together, as rows of one matrix.
//!
//! The work splits into a symbolic half that never sees a coefficient and a numeric half that never sees a monomial.
//!
//! - Polynomials that leave one matrix have nearly the same monomials, so they are stored in a *block* with one
//!   shared support (`store`). A monomial times a block is then looked up once for all its rows (`symbolic`), and
//!   those rows are applied to a panel as one small matrix product (`dense`).
//! - Matrices whose rows stay short are reduced a row at a time instead (`sparse`).
//! - The smallest inputs need no matrices at all (`small`).
//! - The numeric steps can be recorded and replayed modulo another prime with no symbolic work (`program`).

mod dense;
mod divisors;
mod guide;
mod interner;
mod matrix;
mod packing;
mod pairs;
mod program;
mod run;
mod small;
mod sparse;
mod store;
mod symbolic;
mod window;

pub use program::{Trace, Tracer};
pub use small::small_basis;

use super::HilbertSeries;
use crate::engine::linalg::Linear;
use crate::engine::poly::{Order, Table};
use crate::engine::{Error, Monitor, Result};
use packing::Packing;
use program::Program;
use run::Run;

/// F4 over one field. All tables given to it are sorted by the order given with them.
pub struct F4<'a, F> {
    pub field: &'a F,
    pub tracer: Tracer<'a>,
    pub monitor: &'a Monitor,
}

impl<'a, F: Linear> F4<'a, F> {
    /// Without a trace.
    pub fn new(field: &'a F, monitor: &'a Monitor) -> Self {
        F4 {
            field,
            tracer: Tracer::Off,
            monitor,
        }
    }

    /// The reduced basis, by ascending leading monomial.
    pub fn basis(&mut self, order: &Order, generators: &Table<F::Elem>) -> Result<Table<F::Elem>> {
        self.complete(order, &[generators], |run| run.basis(usize::MAX, None))
    }

    /// The reduced basis, unless the matrices would have more than `budget` entries in all.
    pub fn basis_within(
        &mut self,
        order: &Order,
        generators: &Table<F::Elem>,
        budget: usize,
    ) -> Result<Option<Table<F::Elem>>> {
        self.execute(order, &[generators], |run| run.basis(budget, None))
    }

    /// The reduced basis of a homogeneous ideal whose Hilbert series is known, for an order led by the total degree.
    pub fn basis_with_series(
        &mut self,
        order: &Order,
        generators: &Table<F::Elem>,
        series: &HilbertSeries,
    ) -> Result<Table<F::Elem>> {
        self.complete(order, &[generators], |run| {
            run.basis(usize::MAX, Some(series))
        })
    }

    /// The reduced form of a Gröbner basis without zeros.
    pub fn interreduce(&mut self, order: &Order, basis: &Table<F::Elem>) -> Result<Table<F::Elem>> {
        self.complete(order, &[basis], |run| run.interreduce().map(Some))
    }

    /// The remainders of `polynomials` modulo a Gröbner basis.
    pub fn normal_forms(
        &mut self,
        order: &Order,
        basis: &Table<F::Elem>,
        polynomials: &Table<F::Elem>,
    ) -> Result<Table<F::Elem>> {
        self.complete(order, &[basis, polynomials], |run| {
            run.normal_forms(usize::MAX)
        })
    }

    /// The same, unless the matrix would have more than `budget` entries.
    pub fn normal_forms_within(
        &mut self,
        order: &Order,
        basis: &Table<F::Elem>,
        polynomials: &Table<F::Elem>,
        budget: usize,
    ) -> Result<Option<Table<F::Elem>>> {
        self.execute(order, &[basis, polynomials], |run| run.normal_forms(budget))
    }

    /// Whether polynomials, none of whose leading monomials divides another, are a Gröbner basis. No chance is involved.
    pub fn is_basis(&mut self, order: &Order, polynomials: &Table<F::Elem>) -> Result<bool> {
        let remainders =
            self.complete(order, &[polynomials], |run| run.pair_remainders().map(Some))?;
        Ok(remainders.rows.iter().all(Vec::is_empty))
    }

    /// [`execute`](Self::execute) for a task that has no budget, and so never gives up.
    fn complete(
        &mut self,
        order: &Order,
        inputs: &[&Table<F::Elem>],
        task: impl Fn(&mut Run<F>) -> Result<Option<Table<F::Elem>>>,
    ) -> Result<Table<F::Elem>> {
        // Only a trace can lack the result: its run overflowed.
        self.execute(order, inputs, task)?
            .ok_or(Error::ExponentOverflow)
    }

    /// Replays the next program of the trace, or runs `task` with the narrowest exponents that do not overflow.
    fn execute(
        &mut self,
        order: &Order,
        inputs: &[&Table<F::Elem>],
        task: impl Fn(&mut Run<F>) -> Result<Option<Table<F::Elem>>>,
    ) -> Result<Option<Table<F::Elem>>> {
        if let Tracer::Replay(programs) = &mut self.tracer {
            return programs.next().ok_or(Error::UnluckyPrime)?.replay(
                self.field,
                inputs,
                self.monitor,
            );
        }
        let largest = inputs
            .iter()
            .flat_map(|input| input.support.monomials.lcm())
            .max()
            .unwrap_or(0);
        for packing in Packing::from_narrowest(order.variables(), largest) {
            let mut run = Run::new(
                self.field,
                order,
                packing,
                inputs,
                matches!(self.tracer, Tracer::Learn(_)),
                self.monitor,
            );
            match task(&mut run) {
                Err(Error::ExponentOverflow) => {}
                result => {
                    if let (Tracer::Learn(trace), Some(program)) =
                        (&mut self.tracer, run.into_program())
                    {
                        trace.push(program);
                    }
                    return result;
                }
            }
        }
        // The caller may go on by another way, and a replay must then find its programs in step.
        if let Tracer::Learn(trace) = &mut self.tracer {
            trace.push(Program::default());
        }
        Err(Error::ExponentOverflow)
    }
}
