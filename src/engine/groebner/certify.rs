//! Proves that a basis found by chance, or from images, is the basis.
//!
//! For homogeneous F and G, suppose exact arithmetic shows that G is a Gröbner basis and F ⊂ ⟨G⟩,
//! and that in some image ⟨F⟩ has all of G's leading monomials. In each degree, ⟨F⟩ is then no
//! smaller than its image, which is no smaller than ⟨G⟩; so ⟨F⟩ = ⟨G⟩ [Arnold 2003]. Other input is
//! made homogeneous first.
//!
//! Each proof is tried on fresh candidates until it succeeds.

use super::homogeneous::{dehomogenised, homogenised};
use super::recognise::{are_coprime, leads_if_reduced};
use super::strategy::leading_monomials;
use super::{F4, Generators, reduced_basis, remainders, staircase};
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::poly::{Order, Polynomials, Table};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

struct Prover<'a> {
    given: Generators,
    /// Computes in the field itself.
    exact: F4<'a, AnyField>,
    guessing: Monitor,
}

/// The reduced basis of the ideal of `generators`, with no step left to chance. `known` is a
/// proved basis of it for another order.
pub fn certified_basis(
    generators: &Arc<Polynomials>,
    known: Option<&Polynomials>,
    order: &Order,
    monitor: &Monitor,
) -> Result<Polynomials> {
    let ring = &generators.ring;
    let field = ring.field();
    let mut prover = Prover {
        given: Generators::new(generators.clone()),
        exact: F4::new(field, monitor),
        guessing: monitor.guessing(),
    };
    let grevlex = Order::grevlex(ring.variables());
    let basis =
        if let Some(known) = known.filter(|known| staircase::is_finite(&known.support.leads())) {
            prover.by_counting(known, order)?
        } else if let Some(basis) = prover.as_given(order)? {
            basis
        } else if *order != grevlex && known.is_none() && prover.seems_finite()? {
            // The S-polynomials of a lex basis are far harder to reduce than those of a graded one.
            let graded = certified_basis(generators, None, &grevlex, monitor)?;
            return certified_basis(generators, Some(&graded), order, monitor);
        } else if field.is_finite() {
            prover.by_pairs(order)?
        } else {
            prover.by_homogenising(order)?
        };
    Ok(Polynomials::from_table(ring, order, field, basis))
}

impl Prover<'_> {
    fn generators(&self, order: &Order) -> Result<Table<Scalar>> {
        let field = self.exact.field;
        Ok(self
            .given
            .polynomials
            .import(field)?
            .reordered(field, order))
    }

    fn candidate(&self, order: &Order) -> Result<Table<Scalar>> {
        reduced_basis(&self.given, order, &self.guessing)?.import(self.exact.field)
    }

    fn seems_finite(&self) -> Result<bool> {
        let grevlex = Order::grevlex(self.given.polynomials.ring.variables());
        let leads = leading_monomials(&self.given, &grevlex, &self.guessing)?;
        Ok(staircase::is_finite(&leads))
    }

    fn contains(
        &mut self,
        order: &Order,
        basis: &Table<Scalar>,
        members: &Table<Scalar>,
    ) -> Result<bool> {
        let members = members.reordered(self.exact.field, order);
        let forms = remainders(&mut self.exact, order, basis, &members)?;
        Ok(forms.rows.iter().all(Vec::is_empty))
    }

    /// The reduced form of the generators, if they are a basis themselves.
    fn as_given(&mut self, order: &Order) -> Result<Option<Table<Scalar>>> {
        let generators = self.generators(order)?;
        if generators.rows.iter().any(Vec::is_empty) {
            return Ok(None);
        }
        let is_basis = are_coprime(&generators.support.leads())
            || order.is_led_by_degree()
                && leads_if_reduced(&generators.support, order).is_some()
                && self.exact.is_basis(order, &generators)?;
        is_basis
            .then(|| self.exact.interreduce(order, &generators))
            .transpose()
    }

    /// Members of the ideal that leave no more standard monomials than it has are a basis.
    fn by_counting(&mut self, known: &Polynomials, order: &Order) -> Result<Table<Scalar>> {
        let known_basis = known.import(self.exact.field)?;
        let size = staircase::size(&known.support.leads(), &self.guessing)?;
        loop {
            let basis = self.candidate(order)?;
            let leads = basis.support.leads();
            if staircase::is_finite(&leads)
                && staircase::size(&leads, &self.guessing)? == size
                && self.contains(&known.order, &known_basis, &basis)?
            {
                return Ok(basis);
            }
        }
    }

    /// Over a finite field, random combinations can only lose rows. So the candidate lies in the
    /// ideal, and the rest is checked.
    fn by_pairs(&mut self, order: &Order) -> Result<Table<Scalar>> {
        let generators = self.generators(order)?;
        loop {
            let basis = self.candidate(order)?;
            if self.contains(order, &basis, &generators)? && self.exact.is_basis(order, &basis)? {
                return Ok(basis);
            }
        }
    }

    fn by_homogenising(&mut self, order: &Order) -> Result<Table<Scalar>> {
        let field = self.exact.field;
        let larger_ring = self.given.polynomials.ring.extended();
        let larger_order = order.homogenised();
        let forms = homogenised(field, &self.generators(order)?, &larger_order)?;
        let polynomials =
            Polynomials::from_table(&larger_ring, &larger_order, field, forms.clone());
        let given = Generators::new(polynomials);
        loop {
            // The candidate has the leads of the first image that it was made from.
            let basis = reduced_basis(&given, &larger_order, &self.guessing)?.import(field)?;
            if self.contains(&larger_order, &basis, &forms)?
                && self.exact.is_basis(&larger_order, &basis)?
            {
                return self
                    .exact
                    .interreduce(order, &dehomogenised(field, &basis, order));
            }
        }
    }
}
