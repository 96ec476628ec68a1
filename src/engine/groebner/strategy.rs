//! The one place that picks the way from generators to the basis for an order.
//!
//! F4 is at its best degree by degree, from generators of low degree. Linear algebra in the
//! quotient costs about the cube of its dimension, from any basis to any other. Which is cheaper
//! often shows only by trying, so F4 first gets a budget that is small beside the other way.

use super::f4::OctetReplay;
use super::recognise::{are_coprime, as_reduced_basis, leads_if_reduced};
use super::{Algebra, F4, Kernel, Rehearsal, Trace, homogeneous, shape, staircase};
use crate::engine::arith::Zp;
use crate::engine::linalg::Linear;
use crate::engine::modular::{self, Image, Job, Pass, Primes, Rows, Together};
use crate::engine::poly::{Monomials, Order, Polynomials, Support, Table, monomial};
use crate::engine::{Error, Monitor, Result, images};
use std::sync::Arc;

/// Matrices with this many entries in all cost no more than setting up any other way.
const SMALL_BUDGET: usize = 20_000;
/// Up to this dimension, linear algebra is done before F4 has spent that budget.
const SMALL_ALGEBRA: usize = 160;

/// An ideal as a job gets it.
#[derive(Clone)]
pub struct Generators {
    /// Sorted by the order for which they are likeliest to be a basis.
    pub polynomials: Arc<Polynomials>,
    /// Whether they are known to be the reduced basis for that order.
    pub reduced: bool,
    /// Of the same ideal, for an order led by the degree.
    pub rehearsal: Option<Arc<Rehearsal>>,
}

impl Generators {
    pub fn new(polynomials: impl Into<Arc<Polynomials>>) -> Self {
        Generators {
            polynomials: polynomials.into(),
            reduced: false,
            rehearsal: None,
        }
    }

    pub fn reduced(basis: Arc<Polynomials>) -> Self {
        Generators {
            reduced: true,
            ..Self::new(basis)
        }
    }

    pub fn rehearsal_for(&self, order: &Order) -> Option<&Rehearsal> {
        self.rehearsal
            .as_deref()
            .filter(|rehearsal| rehearsal.order == *order)
    }

    /// The reduced basis for `order`, in the field of `f4`.
    pub fn basis<F: Linear>(&self, f4: &mut F4<F>, order: &Order) -> Result<Table<F::Elem>> {
        let field = f4.field;
        if let Some(rehearsal) = &self.rehearsal
            && (rehearsal.order == *order || order.grading().is_none())
        {
            return change_order(
                f4,
                &rehearsal.order,
                rehearsal.basis(field, f4.monitor)?,
                order,
            );
        }
        let own_order = &self.polynomials.order;
        let given = self.polynomials.import(field)?;
        if self.reduced {
            return change_order(f4, own_order, given, order);
        }
        let sorted = if own_order == order {
            given.clone()
        } else {
            given.reordered(field, order)
        };
        if has_coprime_leads(&sorted.support) {
            return f4.interreduce(order, &sorted);
        }
        // F4 sees at once that it was given a basis for a graded order. From a basis for another
        // order, with its high degrees, it could take for ever.
        if !own_order.is_led_by_degree()
            && let Some(basis) = as_basis(f4, own_order, &given)?
        {
            return change_order(f4, own_order, basis, order);
        }
        if goes_by_degree(order, &sorted.support) {
            return f4.basis(order, &sorted);
        }
        // To see that polynomials are a basis, F4 needs some multiples of each for every other.
        let looks_reduced = leads_if_reduced(&sorted.support, order).is_some();
        let copies = if looks_reduced { 4 * sorted.len() } else { 4 };
        if let Some(basis) = try_f4(f4, order, &sorted, copies * self.polynomials.term_count())? {
            return Ok(basis);
        }
        let grevlex = Order::grevlex(order.variables());
        let graded = f4.basis(&grevlex, &given.reordered(field, &grevlex))?;
        change_order(f4, &grevlex, graded, order)
    }

    /// The trace of [`basis`](Self::basis), and the basis modulo two primes. They must
    /// [go straight to F4](Self::go_straight_to_f4).
    pub(super) fn witnessed_basis(
        &self,
        order: &Order,
        [first, second]: [&Zp; 2],
        monitor: &Monitor,
    ) -> Result<(Trace, [Table<i32>; 2])> {
        let polynomials = &self.polynomials;
        let given = [&polynomials.import(first)?, &polynomials.import(second)?];
        F4::witnessed_basis([first, second], order, given, monitor)
    }

    /// Whether [`basis`](Self::basis) hands them to F4 as they are, and takes its result.
    pub(super) fn go_straight_to_f4(&self, order: &Order) -> bool {
        let is_fresh = !self.reduced && self.rehearsal.is_none();
        let is_sorted = self.polynomials.order == *order && order.is_led_by_degree();
        is_fresh && is_sorted && !has_coprime_leads(&self.polynomials.support)
    }

    /// The quotient algebra of a zero-dimensional ideal, on the normal set of `order`.
    pub fn algebra<F: Linear>(&self, f4: &mut F4<F>, order: &Order) -> Result<Algebra<F>> {
        let basis = self.basis(f4, order)?;
        if !staircase::is_finite(&basis.support.leads()) {
            return Err(Error::UnluckyPrime);
        }
        Algebra::new(f4.field, order, basis, f4.monitor)
    }
}

/// The reduced basis for `order`, from the one for `own_order`.
pub fn change_order<F: Linear>(
    f4: &mut F4<F>,
    own_order: &Order,
    basis: Table<F::Elem>,
    order: &Order,
) -> Result<Table<F::Elem>> {
    if own_order == order {
        return Ok(basis);
    }
    let field = f4.field;
    let leads = basis.support.leads();
    let sorted = basis.reordered(field, order);
    // A basis for one order is a basis for any other that picks the same leading terms.
    if sorted.support.leads() == leads || has_coprime_leads(&sorted.support) {
        return f4.interreduce(order, &sorted);
    }
    let by_degree = goes_by_degree(order, &sorted.support);
    let fits = |size: &usize| {
        f4.monitor
            .has_room_for(4.0 * (size * size * size_of::<F::Elem>()) as f64)
    };
    let size = staircase::algebra_size(&leads, f4.monitor)?.filter(|size| !by_degree || fits(size));
    let budget = match size {
        None if by_degree => return f4.basis(order, &sorted),
        // About a tenth of the time of linear algebra, and no more memory.
        Some(size) if by_degree => size * size * size.min(512) / 512,
        _ => 0,
    };
    if size.is_none_or(|size| size > SMALL_ALGEBRA)
        && let Some(basis) = try_f4(f4, order, &sorted, budget)?
    {
        return Ok(basis);
    }
    if size.is_some() {
        return by_linear_algebra(
            f4,
            &Algebra::new(field, own_order, basis, f4.monitor)?,
            order,
        );
    }
    if own_order.is_led_by_degree() {
        return homogeneous::change_order(f4, &basis, order);
    }
    let grevlex = Order::grevlex(order.variables());
    let graded = f4.basis(&grevlex, &basis.reordered(field, &grevlex))?;
    homogeneous::change_order(f4, &graded, order)
}

/// The reduced basis, for another order, of the ideal that an algebra is the quotient by.
///
/// In shape position one variable's matrix is enough, and nothing is eliminated.
fn by_linear_algebra<F: Linear>(
    f4: &mut F4<F>,
    algebra: &Algebra<F>,
    order: &Order,
) -> Result<Table<F::Elem>> {
    if let Some(basis) = shape::basis(f4, algebra, order)? {
        return Ok(basis);
    }
    let regular = algebra.regular(f4)?;
    Kernel::new(f4.field, order, &regular, algebra.one(), &[], f4.monitor)?.basis(f4.monitor)
}

/// The reduced form of polynomials that turn out to be a basis with finitely many solutions.
fn as_basis<F: Linear>(
    f4: &mut F4<F>,
    order: &Order,
    polynomials: &Table<F::Elem>,
) -> Result<Option<Table<F::Elem>>> {
    let support = &polynomials.support;
    if has_coprime_leads(support) && staircase::is_finite(&support.leads()) {
        // In an order that was only guessed, the reduction may pass the largest exponent.
        return match f4.interreduce(order, polynomials) {
            Err(Error::ExponentOverflow) => Ok(None),
            result => result.map(Some),
        };
    }
    as_reduced_basis(f4, order, polynomials)
}

fn try_f4<F: Linear>(
    f4: &mut F4<F>,
    order: &Order,
    generators: &Table<F::Elem>,
    budget: usize,
) -> Result<Option<Table<F::Elem>>> {
    match f4.basis_within(order, generators, SMALL_BUDGET + budget) {
        Err(Error::ExponentOverflow) => Ok(None),
        result => result,
    }
}

fn has_coprime_leads(support: &Support) -> bool {
    !support.rows.iter().any(Vec::is_empty) && are_coprime(&support.leads())
}

/// Whether F4 can work degree by degree: the order has a grading, or the input is homogeneous.
fn goes_by_degree(order: &Order, support: &Support) -> bool {
    let degrees: Vec<u64> = support.monomials.iter().map(monomial::degree).collect();
    let is_homogeneous = |row: &Vec<u32>| {
        row.iter()
            .all(|&i| degrees[i as usize] == degrees[row[0] as usize])
    };
    order.grading().is_some() || support.rows.iter().all(is_homogeneous)
}

struct BasisJob<'a> {
    generators: &'a Generators,
    order: &'a Order,
}

impl Job for BasisJob<'_> {
    type Shape = Arc<Support>;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Arc<Support>, F::Elem>> {
        let mut f4 = F4 {
            field,
            tracer: pass.into(),
            monitor,
        };
        Ok(self.generators.basis(&mut f4, self.order)?.into_image())
    }

    fn together<'a>(&'a self, trace: &'a Trace) -> Option<Together<'a, Arc<Support>>> {
        if let Some(rehearsal) = self.generators.rehearsal_for(self.order) {
            return Some(rehearsal.together()?.into_together());
        }
        // Then the generators go to F4 as they are, and its result is the job's.
        let polynomials = &self.generators.polynomials;
        let is_direct = polynomials.order == *self.order && self.order.is_led_by_degree();
        let replay = OctetReplay::new(trace, polynomials).filter(|_| is_direct)?;
        Some(replay.into_together())
    }
}

/// The reduced basis, monic and by ascending leading monomial, over the generators' own field.
pub fn reduced_basis(
    generators: &Generators,
    order: &Order,
    monitor: &Monitor,
) -> Result<Polynomials> {
    let job = BasisJob { generators, order };
    let ring = &generators.polynomials.ring;
    let is_lifted = ring.field().is_rationals() && !monitor.is_proving();
    if !(is_lifted && generators.go_straight_to_f4(order)) {
        return Polynomials::from_job(ring, order, &job, monitor);
    }
    let Image { shape, rows } = Primes::until_lucky(monitor, |primes| {
        let [first, second] = [primes.draw(), primes.draw()];
        let learn = || generators.witnessed_basis(order, [&first, &second], monitor);
        let ((trace, [own, seen]), took) = modular::timed(learn)?;
        let known = [(first, own.into_image()), (second, seen.into_image())];
        modular::from_sure_trace(&job, &trace, known, took, primes, monitor)
    })?;
    Ok(Polynomials {
        ring: ring.clone(),
        order: order.clone(),
        support: shape,
        values: Rows::Any(rows),
    })
}

/// Only the leads of a basis, which are its shape and need no reconstruction.
struct LeadsJob<'a>(BasisJob<'a>);

impl Job for LeadsJob<'_> {
    type Shape = Monomials;
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<Monomials, F::Elem>> {
        let LeadsJob(job) = self;
        let basis = job.run(field, Pass::Plain, monitor)?;
        Ok(Image {
            shape: basis.shape.leads(),
            rows: Vec::new(),
        })
    }
}

/// The leading monomials of the reduced basis, ascending.
pub fn leading_monomials(
    generators: &Generators,
    order: &Order,
    monitor: &Monitor,
) -> Result<Monomials> {
    let job = LeadsJob(BasisJob { generators, order });
    let (leads, _) = images::run(generators.polynomials.ring.field(), &job, monitor)?;
    Ok(leads)
}
