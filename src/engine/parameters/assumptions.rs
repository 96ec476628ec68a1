//! The polynomials in the parameters that a generic basis takes to be nonzero.

use super::family::{Family, Led, add_factors, away_from};
use crate::engine::arith::Scalar;
use crate::engine::factor::gcd;
use crate::engine::groebner::F4;
use crate::engine::ideal::Ideal;
use crate::engine::images::{at_random_place, has_places};

use crate::engine::poly::{Order, Polynomial, Polynomials};
use crate::engine::{Monitor, Result};

/// The matrix entries up to which a basis with the parameters as variables is found in a moment.
const QUICK_BUDGET: usize = 2_000_000;

/// Irreducible polynomials in the parameters, simplest first. Wherever none vanishes, the reduced
/// basis specialises to that of the specialised generators.
pub fn assumptions(ideal: &Ideal, order: &Order, monitor: &Monitor) -> Result<Vec<Scalar>> {
    if ideal.ring().field().parameters().is_empty() {
        return Ok(Vec::new());
    }
    with_denominators(ideal, &Family::new(ideal, order, monitor)?, &[], monitor)
}

/// Assumptions under which the number of solutions stays the same, with the factors of some more
/// `denominators`; `None` if finding them would take long. Those of any order serve, and some are
/// due to the order alone, so the fewer of two orders' are taken.
pub fn quick_assumptions(
    ideal: &Ideal,
    denominators: &[Scalar],
    monitor: &Monitor,
) -> Result<Option<Vec<Scalar>>> {
    let variables = ideal.ring().variables();
    let backwards: Vec<usize> = (0..variables).rev().collect();
    let mut orders = vec![ideal.grevlex()];
    if variables > 1 {
        orders.push(Order::new(variables, Order::grevlex_weightings(&backwards)));
    }
    let mut found = Vec::new();
    for order in &orders {
        let family = Family::new(ideal, order, monitor)?;
        if !is_quick(&family, monitor)? {
            break;
        }
        found.push(with_denominators(ideal, &family, denominators, monitor)?);
    }
    Ok(found.into_iter().min_by_key(Vec::len))
}

fn is_quick(family: &Family, monitor: &Monitor) -> Result<bool> {
    let field = family.flat.field();
    if !has_places(field) {
        return Ok(true);
    }
    let generators = Polynomials::new(&family.flat, &family.order, &family.generators);
    at_random_place(field, monitor, |prime| {
        let image = generators.import(prime)?;
        let basis = F4::new(prime, monitor).basis_within(&family.order, &image, QUICK_BUDGET)?;
        Ok(basis.is_some())
    })
}

/// An ideal whose solutions are those of `ideal` at which none of `nonzero` vanishes, each with the
/// inverses of those as more coordinates. Unlike a saturation, it specialises at every value.
pub fn with_inverses(ideal: &Ideal, nonzero: &[Polynomial], monitor: &Monitor) -> Result<Ideal> {
    let ring = nonzero
        .iter()
        .fold(ideal.ring().clone(), |ring, _| ring.extended());
    let given = ideal.generators(monitor)?;
    let mut generators: Vec<_> = given.iter().map(|f| f.resized(&ring)).collect();
    for (f, inverse) in nonzero.iter().zip(ideal.ring().variables()..) {
        let product = f
            .resized(&ring)
            .mul(&Polynomial::variable(&ring, inverse), monitor)?;
        generators.push(product.sub(&Polynomial::one(&ring)));
    }
    Ok(Ideal::new(&ring, &generators))
}

fn with_denominators(
    ideal: &Ideal,
    family: &Family,
    more: &[Scalar],
    monitor: &Monitor,
) -> Result<Vec<Scalar>> {
    let mut assumed = Vec::new();
    let generators = ideal.generators(monitor)?;
    let denominators = generators.iter().map(|f| f.common_denominator());
    for denominator in denominators.chain(more.iter().cloned()) {
        let flat = Polynomial::constant(ideal.ring(), denominator).convert(&family.flat)?;
        add_factors(&mut assumed, &flat, monitor)?;
    }

    // In each list, one polynomial at least must not vanish.
    let layers = family.layers(&family.generators, monitor)?;
    let mut lists = vec![layers.conditions];
    if lists[0].is_empty() {
        let coefficients = |alike: Vec<Led>| alike.into_iter().map(|led| led.coefficient).collect();
        lists = layers.leads.into_iter().map(coefficients).collect();
    }
    // What all of a list share cannot be avoided, and often settles other lists as well.
    for list in &lists {
        let zero = Polynomial::zero(&family.flat);
        let common = list
            .iter()
            .try_fold(zero, |common, f| gcd(&common, f, monitor))?;
        add_factors(&mut assumed, &common, monitor)?;
    }
    for list in lists.iter().filter(|list| list.len() > 1) {
        let all_vanish = away_from(Ideal::new(&family.flat, list), &assumed, monitor)?;
        if !all_vanish.is_unit(monitor)? {
            add_factors(&mut assumed, &list[0], monitor)?;
        }
    }
    assumed.sort_by(|f, g| {
        let size = |f: &Polynomial| (f.degree(), f.len());
        let by_monomials = || g.monomials().iter().cmp(f.monomials().iter());
        size(f)
            .cmp(&size(g))
            .then_with(by_monomials)
            .then_with(|| f.compare(g))
    });
    assumed.iter().map(|f| family.element(f)).collect()
}
