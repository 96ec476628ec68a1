//! A part of a reduced basis. Over QQ the other elements, often the longest, are never rebuilt.

use crate::engine::groebner::{F4, Generators, Trace, small_basis};
use crate::engine::ideal::Ideal;
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass};
use crate::engine::poly::{Monomials, Order, Polynomial, Polynomials, Ring, Support};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

/// Picks elements by their leads, which ascend.
pub type Selection<'a> = &'a (dyn Fn(&Monomials) -> Vec<usize> + Sync);

struct PartJob<'a> {
    generators: Generators,
    order: &'a Order,
    select: Selection<'a>,
    budget: usize,
}

impl Job for PartJob<'_> {
    type Shape = Arc<Support>;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Arc<Support>, F::Elem>> {
        let mut f4 = F4::new(field, monitor);
        f4.tracer = pass.into();
        let given = self.generators.polynomials.import(field)?;
        let direct = match f4.basis_within(self.order, &given, self.budget) {
            Err(Error::ExponentOverflow) => None,
            attempt => attempt?,
        };
        let mut basis = match direct {
            Some(basis) => basis,
            None => self.generators.basis(&mut f4, self.order)?,
        };
        let chosen = (self.select)(&basis.support.leads());
        let columns = chosen.iter().map(|&row| basis.support.rows[row].clone());
        let support = Support::compact(&basis.support.monomials, columns.collect());
        let values = |&row: &usize| std::mem::take(&mut basis.rows[row]);
        Ok(Image {
            shape: Arc::new(support),
            rows: chosen.iter().map(values).collect(),
        })
    }
}

/// The elements that `select` picks from the reduced basis of `generators` for `order`.
pub fn basis_part(
    ring: &Ring,
    generators: &[Polynomial],
    order: &Order,
    select: Selection,
    budget: usize,
    monitor: &Monitor,
) -> Result<Vec<Polynomial>> {
    let polynomials = Arc::new(Polynomials::new(ring, order, generators));
    let whole = match monitor.is_proving() {
        true => Some(Ideal::new(ring, generators).basis(order, monitor)?),
        false => small_basis(&polynomials, order).map(Arc::new),
    };
    if let Some(basis) = whole {
        let chosen = select(&basis.support.leads());
        return Ok(chosen.into_iter().map(|row| basis.get(row)).collect());
    }
    let job = PartJob {
        generators: Generators::new(polynomials),
        order,
        select,
        budget,
    };
    Ok(Polynomials::from_job(ring, order, &job, monitor)?.to_vec())
}
