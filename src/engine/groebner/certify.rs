//! Proves that a basis found modulo primes is the basis over QQ.
//!
//! For homogeneous F and G, suppose exact arithmetic shows that G is a Gröbner basis and F ⊂ ⟨G⟩, and that modulo
//! some prime ⟨F⟩ has all of G's leading monomials. In each degree, ⟨F⟩ is then no smaller over QQ than modulo the
//! prime, where it is no smaller than ⟨G⟩; so ⟨F⟩ = ⟨G⟩ (Arnold's argument). Other input is made homogeneous first.

use super::HilbertSeries;
use super::homogeneous::{dehomogenised, homogenised};
use super::{F4, Generators, reduced_basis, staircase};
use crate::engine::arith::Scalar;
use crate::engine::modular::with_random_prime;
use crate::engine::poly::{Order, Polynomials, Table};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// The reduced basis of the ideal of `generators`, with no step left to chance.
pub fn certified_basis(
    generators: &Arc<Polynomials>,
    order: &Order,
    monitor: &Monitor,
) -> Result<Polynomials> {
    let ring = &generators.ring;
    let field = generators.ring.field();
    let given = Generators {
        polynomials: generators.clone(),
        reduced: false,
    };
    let mut exact = F4::new(field, monitor);
    if field.is_finite() {
        // Random combinations can only lose rows, so the result lies in the ideal and the rest is checked.
        loop {
            let basis = reduced_basis(&given, order, monitor)?;
            let table = basis.import(field)?;
            if is_basis_containing(&mut exact, order, &table, &generators.import(field)?)? {
                return Ok(basis);
            }
        }
    }
    let grevlex = Order::grevlex(ring.variables());
    if *order != grevlex {
        let graded = certified_basis(generators, &grevlex, monitor)?.import(field)?;
        while staircase::is_finite(&graded.support.leads()) {
            // Members of the ideal that leave no more standard monomials than it has are a basis.
            let basis = reduced_basis(&given, order, monitor)?;
            let series = |table: &Table<Scalar>| {
                HilbertSeries::new(&table.support.leads(), monitor)
                    .map(|s| s.degree(ring.variables()))
            };
            let table = basis.import(field)?;
            let members = exact
                .normal_forms(&grevlex, &graded, &table.reordered(field, &grevlex))?
                .rows
                .iter()
                .all(Vec::is_empty);
            if members
                && staircase::is_finite(&table.support.leads())
                && series(&table)? == series(&graded)?
            {
                return Ok(basis);
            }
        }
    }
    let larger_ring = ring.extended();
    let larger_order = order.homogenised();
    let forms = homogenised(field, &generators.import(field)?, &larger_order)?;
    let polynomials = Arc::new(Polynomials::from_table(
        &larger_ring,
        &larger_order,
        field,
        forms.clone(),
    ));
    let given = Generators {
        polynomials,
        reduced: false,
    };
    loop {
        let basis = reduced_basis(&given, &larger_order, monitor)?.import(field)?;
        let leads = with_random_prime(monitor, |k| {
            Ok(given
                .basis(&mut F4::new(k, monitor), &larger_order)?
                .support
                .leads())
        })?;
        if leads == basis.support.leads()
            && is_basis_containing(&mut exact, &larger_order, &basis, &forms)?
        {
            return Ok(Polynomials::from_table(
                ring,
                order,
                field,
                exact.interreduce(order, &dehomogenised(field, &basis, order))?,
            ));
        }
    }
}

fn is_basis_containing(
    exact: &mut F4<crate::engine::arith::AnyField>,
    order: &Order,
    basis: &Table<Scalar>,
    members: &Table<Scalar>,
) -> Result<bool> {
    let remainders = exact.normal_forms(order, basis, &members.reordered(exact.field, order))?;
    Ok(remainders.rows.iter().all(Vec::is_empty) && exact.is_basis(order, basis)?)
}
