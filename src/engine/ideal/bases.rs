//! The bases that an ideal remembers, and where the search for another begins.

use super::{Ideal, Source};
use crate::engine::groebner::{
    Generators, Rehearsal, are_coprime, certified_basis, leading_monomials, leads_if_reduced,
    likely_order, reduced_basis, rehearse, small_basis,
};
use crate::engine::poly::{Monomials, Order, Polynomial, Polynomials};
use crate::engine::{Monitor, Result};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// Only finished results are entered, so an interruption leaves nothing wrong behind.
#[derive(Debug, Default)]
pub(super) struct Knowledge {
    /// At most one for each order.
    bases: Mutex<Vec<Arc<Polynomials>>>,
    /// The leads of bases that were not reconstructed.
    leads: Mutex<Vec<(Order, Monomials)>>,
    rehearsal: Mutex<Option<Arc<Rehearsal>>>,
    /// The generators, sorted by an order for which they seem to be a basis, if there is one.
    seeming_basis: OnceLock<Option<Arc<Polynomials>>>,
    /// The same ideal, with no knowledge but what is proved.
    pub proved: OnceLock<Ideal>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Ideal {
    /// Notes a reduced basis of this ideal.
    pub fn remember(&self, basis: Arc<Polynomials>) {
        debug_assert!(basis.support.rows.is_sorted_by(|a, b| a[0] > b[0]));
        let mut bases = lock(&self.inner.known.bases);
        bases.retain(|known| known.order != basis.order);
        bases.push(basis);
    }

    /// Drops what is remembered, once a proof has contradicted it.
    pub(super) fn forget(&self) {
        lock(&self.inner.known.bases).clear();
        lock(&self.inner.known.leads).clear();
        lock(&self.inner.known.rehearsal).take();
    }

    fn known_bases(&self) -> Vec<Arc<Polynomials>> {
        match &self.inner.source {
            Source::Generators(_) => lock(&self.inner.known.bases).clone(),
            Source::Points(points) => points.known_bases(),
        }
    }

    pub(super) fn has_basis(&self) -> bool {
        !self.known_bases().is_empty()
    }

    pub(super) fn known_basis(&self, order: &Order) -> Option<Arc<Polynomials>> {
        self.known_bases()
            .into_iter()
            .find(|basis| basis.order == *order)
    }

    /// A basis for `order` if one is known, or else for grevlex, or else any.
    fn nearest_basis(&self, order: &Order) -> Option<Arc<Polynomials>> {
        let rank =
            |basis: &Arc<Polynomials>| (basis.order != *order, basis.order != self.grevlex());
        self.known_bases().into_iter().min_by_key(rank)
    }

    pub fn known_leads(&self, order: &Order) -> Option<Monomials> {
        if let Some(basis) = self.known_basis(order) {
            return Some(basis.support.leads());
        }
        let all = lock(&self.inner.known.leads);
        let found = all.iter().find(|(own, _)| own == order);
        found.map(|(_, leads)| leads.clone())
    }

    fn seeming_basis(&self) -> Option<&Arc<Polynomials>> {
        let Source::Generators(generators) = &self.inner.source else {
            return None;
        };
        let find = || {
            let order = likely_order(&generators.support, &generators.order)?;
            if order == generators.order {
                return Some(generators.clone());
            }
            Some(Polynomials::new(self.ring(), &order, &generators.to_vec()).into())
        };
        self.inner.known.seeming_basis.get_or_init(find).as_ref()
    }

    /// An order whose basis is known, or else the one that is likely to be the cheapest.
    pub fn convenient_order(&self) -> Order {
        let grevlex = self.grevlex();
        let basis = self
            .nearest_basis(&grevlex)
            .or_else(|| self.seeming_basis().cloned());
        basis.map_or(grevlex, |basis| basis.order.clone())
    }

    /// What a job that needs a basis for `order` should start from.
    pub fn start(&self, order: &Order, monitor: &Monitor) -> Result<Generators> {
        match &self.inner.source {
            Source::Generators(given) if !monitor.is_proving() => Ok(self.start_from(given, order)),
            _ => Ok(Generators::reduced(self.basis(order, monitor)?)),
        }
    }

    /// Over an infinite field a known basis usually has so much longer numbers than the generators
    /// that replaying a trace is quicker than taking its image.
    fn start_from(&self, given: &Arc<Polynomials>, order: &Order) -> Generators {
        let known = if self.ring().field().is_finite() {
            self.nearest_basis(order)
        } else {
            self.known_bases()
                .into_iter()
                .find(|basis| Arc::ptr_eq(basis, given))
        };
        match known {
            Some(basis) => Generators::reduced(basis),
            None => Generators {
                rehearsal: lock(&self.inner.known.rehearsal).clone(),
                ..Generators::new(self.seeming_basis().unwrap_or(given).clone())
            },
        }
    }

    /// The reduced basis.
    pub fn basis(&self, order: &Order, monitor: &Monitor) -> Result<Arc<Polynomials>> {
        let given = match &self.inner.source {
            Source::Points(points) => return points.reduced_basis(order, monitor),
            Source::Generators(given) => given,
        };
        if let Some(known) = self.known_basis(order) {
            return Ok(known);
        }
        let basis = Arc::new(if let Some(basis) = small_basis(given, order) {
            basis
        } else if monitor.is_proving() {
            certified_basis(given, self.nearest_basis(order).as_deref(), order, monitor)?
        } else if let Some(basis) = self.rearranged(given, order, monitor)? {
            basis
        } else {
            reduced_basis(&self.start_from(given, order), order, monitor)?
        });
        self.remember(basis.clone());
        Ok(basis)
    }

    /// The generators, monic and ascending, if that makes them the reduced basis. The leads tell,
    /// so over an infinite field nothing is reconstructed.
    fn rearranged(
        &self,
        given: &Polynomials,
        order: &Order,
        monitor: &Monitor,
    ) -> Result<Option<Polynomials>> {
        let variables = self.ring().variables();
        if self.ring().field().is_finite() || given.len() < variables {
            return Ok(None);
        }
        let Some(leads) = leads_if_reduced(&given.support, order) else {
            return Ok(None);
        };
        // A system of equations can have such monomials too, but seldom more than its variables.
        if given.len() == variables && !are_coprime(&leads) {
            return Ok(None);
        }
        if order.sorted_ascending(&leads) != self.leads(order, monitor)? {
            return Ok(None);
        }
        let monic = |row: u32| given.get(row as usize).in_order(order).monic();
        let elements: Vec<Polynomial> = order
            .descending(&leads)
            .into_iter()
            .rev()
            .map(monic)
            .collect();
        Ok(Some(Polynomials::new(self.ring(), order, &elements)))
    }

    fn leads_from_images(
        &self,
        start: &Generators,
        order: &Order,
        monitor: &Monitor,
    ) -> Result<Monomials> {
        let is_first = !start.reduced && start.rehearsal.is_none();
        if !(is_first && self.ring().field().is_rationals() && order.is_led_by_degree()) {
            return leading_monomials(start, order, monitor);
        }
        let found = rehearse(start, order, monitor)?;
        *lock(&self.inner.known.rehearsal) = found.rehearsal;
        Ok(found.leads)
    }

    /// The leading monomials of the reduced basis, ascending.
    pub fn leads(&self, order: &Order, monitor: &Monitor) -> Result<Monomials> {
        if let Some(leads) = self.known_leads(order) {
            return Ok(leads);
        }
        if let Some(staircase) = self.staircase_of_points(order, monitor)? {
            return Ok(order.sorted_ascending(&staircase.corners(monitor)?));
        }
        let from_images = !self.ring().field().is_finite() && !monitor.is_proving();
        let (Source::Generators(given), true) = (&self.inner.source, from_images) else {
            return Ok(self.basis(order, monitor)?.support.leads());
        };
        let leads = match small_basis(given, order) {
            Some(basis) => basis.support.leads(),
            None => self.leads_from_images(&self.start_from(given, order), order, monitor)?,
        };
        lock(&self.inner.known.leads).push((order.clone(), leads.clone()));
        Ok(leads)
    }
}
