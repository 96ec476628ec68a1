//! F4 [Faugère 1999]: all S-polynomials of one degree are reduced together, as rows of one matrix.
//!
//! The work splits into a symbolic half that never sees a coefficient and a numeric half that never sees a monomial.
//! [`F4::basis`] picks between two loops, which share a `run` and end in its `remainders`:
//!
//! | loop | suits | chooses rows by | reduces them |
//! |---|---|---|---|
//! | `by_signature`, tried first, and again if matrices grow lopsided | sparse systems | `signatures` | one at a time (`signed_matrix`) |
//! | `by_degree` | all others | `pairs`, and a `guide` | in panels (`dense`), or one at a time (`sparse`) |
//!
//! - Monomials are packed into words that compare as the order does (`packing`), numbered by an `interner`, and
//!   tested for division in a `sieve`, on which `leads` and `divisors` stand.
//! - Polynomials that leave one matrix have nearly the same monomials, so they are stored in a *block* with one
//!   shared support (`store`). A monomial times a block is then looked up once for all its rows (`symbolic`), and
//!   those rows are applied to a panel as one small matrix product.
//! - The smallest inputs need no matrices at all (`small`).
//! - The numeric steps can be recorded and replayed modulo another prime with no symbolic work (`program`,
//!   `replay`), or modulo eight at once (`together`). A `witness` shows that the record is not of an unlucky prime,
//!   and gives the ranks from which random `forms` pick the rows to record.

mod by_degree;
mod by_signature;
mod dense;
mod divisors;
mod forms;
mod guide;
mod interner;
mod leads;
mod matrix;
mod packing;
mod pairs;
mod program;
mod remainders;
mod replay;
mod run;
mod sieve;
mod signatures;
mod signed_matrix;
mod small;
mod sparse;
mod store;
mod symbolic;
mod together;
mod window;
mod witness;

pub use program::{Trace, Tracer};
pub use small::small_basis;
pub use together::{NormalForms, OctetReplay};

use super::HilbertSeries;
use crate::engine::linalg::Linear;
use crate::engine::poly::{Order, Table};
use crate::engine::{Error, Monitor, Result};
use by_degree::{Progress, Summary};
use by_signature::Patience;
use run::Run;
use witness::Witness;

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
        self.complete(order, &[generators], |run| run.basis())
    }

    /// The trace of [`basis`](Self::basis), and the basis in two fields of one kind, from generators with one support.
    /// Fails as unlucky unless the two agree in all but their coefficients.
    pub fn witnessed_basis(
        fields: [&F; 2],
        order: &Order,
        generators: [&Table<F::Elem>; 2],
        monitor: &Monitor,
    ) -> Result<(Trace, [Table<F::Elem>; 2])> {
        let mut run = Run::new(fields[0], order, &generators[..1], true, monitor)?;
        run.witness = Some(Witness::new(fields[1], &generators[1..]));
        let own = run.basis()?;
        let bases = own.zip(run.witness.and_then(|witness| witness.result));
        let bases = bases.ok_or(Error::ExponentOverflow)?;
        Ok((Vec::from_iter(run.program), bases.into()))
    }

    /// The reduced basis, unless the matrices would have more than `budget` entries in all.
    pub fn basis_within(
        &mut self,
        order: &Order,
        generators: &Table<F::Elem>,
        budget: usize,
    ) -> Result<Option<Table<F::Elem>>> {
        self.execute(order, &[generators], |run| {
            run.basis_by_degrees(budget, None)
        })
    }

    /// The reduced basis of a homogeneous ideal whose Hilbert series is known, for an order led by the total degree.
    pub fn basis_with_series(
        &mut self,
        order: &Order,
        generators: &Table<F::Elem>,
        series: &HilbertSeries,
    ) -> Result<Table<F::Elem>> {
        self.complete(order, &[generators], |run| {
            run.basis_by_degrees(usize::MAX, Some(series))
        })
    }

    /// The reduced form of a Gröbner basis without zeros.
    pub fn interreduce(&mut self, order: &Order, basis: &Table<F::Elem>) -> Result<Table<F::Elem>> {
        self.complete(order, &[basis], |run| run.interreduce(usize::MAX))
    }

    /// The same, unless the matrix would have more than `budget` entries.
    pub fn interreduce_within(
        &mut self,
        order: &Order,
        basis: &Table<F::Elem>,
        budget: usize,
    ) -> Result<Option<Table<F::Elem>>> {
        self.execute(order, &[basis], |run| run.interreduce(budget))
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

    /// Replays the next program of the trace, or runs `task`.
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
        let is_learning = matches!(self.tracer, Tracer::Learn(_));
        let mut run = Run::new(self.field, order, inputs, is_learning, self.monitor)?;
        let result = task(&mut run);
        // After an overflow the caller may go on by another way, and a replay must then find its programs in step.
        if let Tracer::Learn(trace) = &mut self.tracer {
            trace.extend(run.program);
        }
        result
    }
}

impl<F: Linear> Run<'_, F> {
    fn basis(&mut self) -> Result<Option<Table<F::Elem>>> {
        if let Some(basis) = self.basis_by_signatures(&Patience::AT_FIRST)? {
            return Ok(Some(basis));
        }
        *self = self.afresh();
        self.basis_with_second_try(Summary::is_lopsided)
    }

    /// Goes by degrees. After the first matrix that `calls_for_it`, it gives the signatures another try.
    fn basis_with_second_try(
        &mut self,
        calls_for_it: fn(&Summary) -> bool,
    ) -> Result<Option<Table<F::Elem>>> {
        let mut degrees = self.begin_by_degrees(usize::MAX, None)?;
        loop {
            match self.next_matrix(&mut degrees)? {
                Progress::Reduced(matrix) if calls_for_it(&matrix) => break,
                Progress::Reduced(_) | Progress::Skipped => {}
                Progress::Complete | Progress::OverBudget => {
                    return self.finish_by_degrees(degrees);
                }
            }
        }
        let mut other = self.afresh();
        let Some(basis) = other.basis_by_signatures(&Patience::WHEN_LOPSIDED)? else {
            drop(other);
            return self.finish_by_degrees(degrees);
        };
        *self = other;
        Ok(Some(basis))
    }
}

#[cfg(test)]
mod tests;
