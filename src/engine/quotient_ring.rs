//! Arithmetic in a quotient ring R / I.
//!
//! To the rest of the engine such a ring is R under another name. An element is any polynomial that
//! represents it, and an ideal is its preimage in R, which contains I. So sums, intersections,
//! quotients, components and solutions of ideals need no code of their own.

use super::arith::{Nat, power};
use super::ideal::Ideal;
use super::poly::{Modulus, Order, OrderSpec, Polynomial, Polynomials, Ring, monomial};
use super::{Error, Monitor, Result};
use std::borrow::Cow;
use std::sync::Arc;

/// The ideal's ring, which may be a quotient already, modulo the ideal and led by `spec`.
pub fn new(ideal: &Ideal, spec: OrderSpec, monitor: &Monitor) -> Result<Ring> {
    let own = ideal.ring();
    let ambient = Ring::new(own.field().clone(), own.names().to_vec(), spec)?;
    let basis = ideal.basis(ambient.order(), monitor)?;
    if basis.support.leads().iter().any(monomial::is_one) {
        return Err(Error::with_hint(
            "this ideal contains 1, so in the quotient every element would be 0",
            "its generators have no common solution; divide by a smaller ideal",
        ));
    }
    let basis = Polynomials {
        ring: ambient,
        ..Polynomials::clone(&basis)
    };
    Ok(Ring::modulo(Box::new(ideal.clone()), basis))
}

impl Modulus for Ideal {
    fn require_basis(&self, basis: &Polynomials, monitor: &Monitor) -> Result<()> {
        let proved = self.certified_basis(&basis.order, monitor)?;
        let relabelled = proved.iter().map(|f| relabelled(&f, &basis.ring));
        if relabelled.eq(basis.iter()) {
            return Ok(());
        }
        Err(Error::with_hint(
            "this ring has relations that unlucky primes made wrong",
            "declare it again",
        ))
    }
}

/// The polynomial with the same terms in a ring with the same variables and field.
pub fn relabelled(f: &Polynomial, ring: &Ring) -> Polynomial {
    Polynomial::from_sorted(
        ring,
        f.order(),
        f.monomials().clone(),
        f.coefficients().to_vec(),
    )
}

/// The reduced basis of I, as polynomials of the ring itself; none if it is no quotient.
pub fn relations(ring: &Ring) -> Vec<Polynomial> {
    let basis = ring.relations().into_iter().flat_map(|basis| basis.iter());
    basis.map(|f| relabelled(&f, ring)).collect()
}

/// The ideal that these elements generate, in a ring of any kind.
pub fn ideal<'a>(ring: &Ring, generators: impl IntoIterator<Item = &'a Polynomial>) -> Ideal {
    let relations = relations(ring);
    let mut all: Vec<&Polynomial> = generators.into_iter().collect();
    all.extend(&relations);
    Ideal::new(ring, all)
}

/// The ideal that the result of a computation among polynomials generates in its ring.
pub fn extended(result: Ideal, monitor: &Monitor) -> Result<Ideal> {
    match result.ring().relations() {
        Some(_) => result.with(&relations(result.ring()), monitor),
        None => Ok(result),
    }
}

/// The normal form of an element, in the order that it leads in.
pub fn reduced<'a>(f: &'a Polynomial, monitor: &Monitor) -> Result<Cow<'a, Polynomial>> {
    let Some(basis) = f.ring().relations() else {
        return Ok(Cow::Borrowed(f));
    };
    let lifted = [relabelled(f, &basis.ring)];
    let forms = Ideal::from_basis(basis.clone()).normal_forms(&lifted, f.order(), monitor)?;
    Ok(Cow::Owned(relabelled(&forms.get(0), f.ring())))
}

/// An ideal's generators as its ring's user knows them: in a quotient, reduced and without zeros.
pub fn generators(ideal: &Ideal, monitor: &Monitor) -> Result<Arc<Polynomials>> {
    let all = ideal.generators(monitor)?;
    if ideal.ring().relations().is_none() {
        return Ok(all);
    }
    let mut kept = Vec::new();
    for f in all.iter() {
        let form = reduced(&f, monitor)?.into_owned();
        if !form.is_zero() && !kept.contains(&form) {
            kept.push(form);
        }
    }
    Ok(Arc::new(Polynomials::new(&all.ring, &all.order, &kept)))
}

/// The reduced basis of a preimage, without the elements whose leading monomials I has already.
pub fn basis(preimage: Arc<Polynomials>, monitor: &Monitor) -> Result<Arc<Polynomials>> {
    let Some(relations) = preimage.ring.relations() else {
        return Ok(preimage);
    };
    let known = Ideal::from_basis(relations.clone()).leads(&preimage.order, monitor)?;
    let is_new = |f: &Polynomial| !known.iter().any(|lead| *lead == f.monomials()[0]);
    let kept: Vec<Polynomial> = preimage.iter().filter(is_new).collect();
    Ok(Arc::new(Polynomials::new(
        &preimage.ring,
        &preimage.order,
        &kept,
    )))
}

pub fn mul(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
    let product = f.mul(g, monitor)?;
    match product.ring().relations() {
        Some(_) => Ok(reduced(&product, monitor)?.into_owned()),
        None => Ok(product),
    }
}

pub fn pow(f: &Polynomial, exponent: &Nat, monitor: &Monitor) -> Result<Polynomial> {
    power(Polynomial::one(f.ring()), f, exponent, |a, b| {
        mul(a, b, monitor)
    })
}

/// The one element whose product with `g` is `f`, or the reason why there is none.
pub fn div(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
    let ring = g.ring();
    let g = reduced(g, monitor)?;
    if g.is_zero() {
        return Err(Error::invalid(format!(
            "division by zero: the divisor is 0 in {ring}"
        )));
    }
    if g.as_constant().is_none() {
        require_no_zero_divisor(&g, monitor)?;
    }
    // With t·g = 1, the quotient is t·f, and it lies in the ring if it can be written without t.
    let larger = ring.extended();
    let position = ring.variables();
    let t = Polynomial::variable(&larger, position);
    let mut equations: Vec<Polynomial> =
        relations(ring).iter().map(|r| r.resized(&larger)).collect();
    equations.push(
        g.resized(&larger)
            .mul(&t, monitor)?
            .sub(&Polynomial::one(&larger)),
    );
    let order = Order::grevlex(larger.variables()).eliminating(&[position]);
    let wanted = [f.resized(&larger).mul(&t, monitor)?];
    let form = Ideal::new(&larger, &equations)
        .normal_forms(&wanted, &order, monitor)?
        .get(0);
    if form.degree_in(position) > 0 {
        let message =
            format!("{g} has no inverse in this ring: it vanishes at a solution of the relations");
        return Err(Error::with_hint(
            message,
            format!("ideal({g}) holds the elements that it divides"),
        ));
    }
    Ok(reduced(&form.resized(ring), monitor)?.into_owned())
}

fn require_no_zero_divisor(g: &Polynomial, monitor: &Monitor) -> Result<()> {
    let ring = g.ring();
    let annihilator = ideal(ring, []).quotient(&Ideal::new(ring, [g]), monitor)?;
    let Some(partner) = generators(&annihilator, monitor)?.iter().next() else {
        return Ok(());
    };
    Err(Error::with_hint(
        format!("{g} has no inverse in this ring: it is a zero divisor, as ({g})*({partner}) is 0"),
        format!("quotient(ideal(0), {g}) holds all that it multiplies to 0"),
    ))
}

/// Fails unless a map of polynomials takes each relation to zero, as a map of elements must.
pub fn require_well_defined<E: From<Error>>(
    ring: &Ring,
    mut is_taken_to_zero: impl FnMut(&Polynomial) -> std::result::Result<bool, E>,
) -> std::result::Result<(), E> {
    for relation in relations(ring) {
        if !is_taken_to_zero(&relation)? {
            return Err(Error::with_hint(
                format!("{relation} is 0 in the quotient ring, but would not be taken to 0"),
                "convert(value, R) gives the normal form as a polynomial of R",
            )
            .into());
        }
    }
    Ok(())
}
