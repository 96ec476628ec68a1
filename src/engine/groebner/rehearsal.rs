//! The leads of an ideal over QQ, from two primes, and a trace that all its later jobs share.
//!
//! A trace is a fixed list of operations. If it gives the true basis at a second prime, then it
//! does so over QQ, unless both primes are unlucky. After that a replay is as good as a run.

use super::{F4, Generators, Trace, f4, staircase};
use crate::engine::linalg::Linear;
use crate::engine::modular::{MOST_RESTARTS, Pass, Primes, Together};
use crate::engine::poly::{Monomials, Order, Support, Table};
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
    pub fn together(&self) -> Option<Together<'_, Arc<Support>>> {
        let polynomials = &self.generators.polynomials;
        f4::together(&self.trace, polynomials).filter(|_| polynomials.order == self.order)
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
    let mut primes = Primes::new(monitor);
    for _ in 0..MOST_RESTARTS {
        match attempt(generators, order, &mut primes, monitor) {
            Err(Error::UnluckyPrime) => {}
            result => return result,
        }
    }
    Err(Error::UnluckyPrime)
}

fn attempt(
    generators: &Generators,
    order: &Order,
    primes: &mut Primes,
    monitor: &Monitor,
) -> Result<Rehearsed> {
    let (first, second) = (primes.draw(), primes.draw());
    let mut trace = Trace::default();
    let runs = vec![(&first, Pass::Learn(&mut trace)), (&second, Pass::Plain)];
    // One run makes less of two threads than two runs do, but more of many.
    let work = if monitor.threads() == 2 {
        generators.polynomials.term_count() << 15
    } else {
        0
    };
    let bases = monitor.map_if_large(work, runs, |(field, pass)| {
        generators.basis(
            &mut F4 {
                field,
                tracer: pass.into(),
                monitor,
            },
            order,
        )
    })?;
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
