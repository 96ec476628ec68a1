//! The leads of an ideal over QQ, from two primes, and a trace that all its later jobs share.
//!
//! A trace is a fixed list of operations. If it gives the true basis at a second prime, then it
//! does so over QQ, unless both primes are unlucky. After that a replay is as good as a run.

use super::f4::OctetReplay;
use super::{F4, Generators, Trace, staircase};
use crate::engine::arith::Zp;
use crate::engine::linalg::Linear;
use crate::engine::modular::{Pass, Primes};
use crate::engine::poly::{Monomials, Order, Table};
use crate::engine::{Error, Monitor, Result};
use std::fmt;
use std::sync::Arc;

/// The way from some generators to their basis for `order`, which is led by the degree.
pub struct Rehearsal {
    pub order: Order,
    generators: Generators,
    trace: Trace,
}

impl fmt::Debug for Rehearsal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "a trace for {:?}", self.order)
    }
}

pub struct Rehearsed {
    /// Ascending.
    pub leads: Monomials,
    /// `None` if the trace failed, or if the solutions are infinitely many: few jobs follow then.
    pub rehearsal: Option<Arc<Rehearsal>>,
}

impl Rehearsal {
    /// The way to the bases modulo several primes at once, if the trace is one run of F4.
    pub fn together(&self) -> Option<OctetReplay<'_>> {
        let polynomials = &self.generators.polynomials;
        OctetReplay::new(&self.trace, polynomials).filter(|_| polynomials.order == self.order)
    }

    pub fn basis<F: Linear>(&self, field: &F, monitor: &Monitor) -> Result<Table<F::Elem>> {
        let tracer = Pass::Replay(&self.trace).into();
        self.generators.basis(
            &mut F4 {
                field,
                tracer,
                monitor,
            },
            &self.order,
        )
    }
}

pub fn rehearse(generators: &Generators, order: &Order, monitor: &Monitor) -> Result<Rehearsed> {
    Primes::until_lucky(monitor, |primes| {
        attempt(generators, order, primes, monitor)
    })
}

/// The trace at the first prime, and the basis at both.
fn run_twice(
    generators: &Generators,
    order: &Order,
    [first, second]: [&Zp; 2],
    monitor: &Monitor,
) -> Result<(Trace, [Table<i32>; 2])> {
    if generators.go_straight_to_f4(order) {
        return generators.witnessed_basis(order, [first, second], monitor);
    }
    let mut trace = Trace::default();
    let mut learner = F4 {
        field: first,
        tracer: Pass::Learn(&mut trace).into(),
        monitor,
    };
    let learnt = generators.basis(&mut learner, order)?;
    let plain = generators.basis(&mut F4::new(second, monitor), order)?;
    Ok((trace, [learnt, plain]))
}

fn attempt(
    generators: &Generators,
    order: &Order,
    primes: &mut Primes,
    monitor: &Monitor,
) -> Result<Rehearsed> {
    let (first, second) = (primes.draw(), primes.draw());
    let (trace, bases) = run_twice(generators, order, [&first, &second], monitor)?;
    let leads = bases[0].support.leads();
    if leads != bases[1].support.leads() {
        return Err(Error::UnluckyPrime);
    }
    if !staircase::is_finite(&leads) {
        return Ok(Rehearsed {
            leads,
            rehearsal: None,
        });
    }
    let rehearsal = Rehearsal {
        order: order.clone(),
        generators: generators.clone(),
        trace,
    };
    // A coefficient that happens to vanish at the first prime spoils the trace, but not the leads.
    let is_true =
        |basis: Table<i32>| basis.support == bases[1].support && basis.rows == bases[1].rows;
    let holds = match rehearsal.basis(&second, monitor) {
        Err(Error::UnluckyPrime) => false,
        replayed => is_true(replayed?),
    };
    Ok(Rehearsed {
        leads,
        rehearsal: holds.then(|| Arc::new(rehearsal)),
    })
}
