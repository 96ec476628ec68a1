//! How an ideal falls apart.

use super::{basis_text, in_new_variable, listed, math, product, radical};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, Polynomial, field_text, scalar_text};
use crate::engine::zerodim::{self, Splitting};
use crate::engine::{Monitor, decomposition, factor, univariate};
use crate::interp::Call;
use crate::render::Document;
use crate::value::{Outcome, counted};
use itertools::Itertools;
use std::collections::VecDeque;

/// More cases than this are not followed by hand.
const MOST_CASES: usize = 40;

pub fn by_fibres(page: &mut Document, call: &Call, order: &Order) -> Outcome<()> {
    let ideal = call.finite_ideal(0)?;
    let monitor = &call.monitor;
    let radical = radical(page, &ideal, monitor)?;
    let described = ideal.ring().describe(order);
    page.say(format!(
        "In the order {described}, split at the smallest variable whose fibres differ in size."
    ));
    for split in zerodim::fibre_splits(&radical, order, monitor)? {
        let count = split.whole.degree(monitor)?;
        let whole = basis_text(&split.whole, order, monitor)?;
        let name = math(&ideal.ring().names()[split.variable]);
        page.step(format!("The {count} solutions of {whole} split at {name}:"));
        for (size, piece) in &split.pieces {
            let piece = basis_text(piece, order, monitor)?;
            page.detail(format!(
                "where it takes {}: {piece}",
                counted(*size, "value")
            ));
        }
    }
    let pieces = counted(
        zerodim::decompose_by_fibres(&radical, order, monitor)?.len(),
        "piece",
    );
    page.say(format!("Now every piece is triangular, with one basis element for each variable. That leaves {pieces}."));
    Ok(())
}

/// By its reduced basis, as it would be typed.
fn ideal_text(ideal: &Ideal, monitor: &Monitor) -> Outcome<String> {
    let basis = ideal.basis(ideal.ring().order(), monitor)?;
    let generators = basis.iter().join(", ");
    Ok(math(format!(
        "ideal({})",
        if basis.is_empty() { "0" } else { &generators }
    )))
}

pub fn primary_components(page: &mut Document, call: &Call) -> Outcome<()> {
    let ideal = call.ideal(0)?;
    let monitor = &call.monitor;
    let ring = ideal.ring();
    if ideal.is_finite(monitor)? && ring.field().is_perfect() {
        return of_finite(page, &ideal, monitor);
    }
    let minimal = find_minimal_primes(page, &ideal, monitor)?;
    page.say("Each primary component belongs to one of these, or to an embedded prime, whose solutions lie inside theirs.");
    let texts = minimal.iter().map(|prime| ideal_text(prime, monitor));
    let minimal = texts.collect::<Outcome<Vec<_>>>()?;
    for component in decomposition::decompose(&ideal, monitor)? {
        let own = ideal_text(&component, monitor)?;
        let prime = ideal_text(&decomposition::radical(&component, monitor)?, monitor)?;
        page.step(match minimal.contains(&prime) {
            true if own == prime => format!("{own} is prime itself."),
            true => format!("{own} belongs to {prime}."),
            false => {
                format!("{own} belongs to the embedded prime {prime}, and is one choice of many.")
            }
        });
    }
    Ok(())
}

pub fn minimal_primes(page: &mut Document, call: &Call) -> Outcome<()> {
    find_minimal_primes(page, &call.ideal(0)?, &call.monitor).map(drop)
}

/// Tells cases apart by factors, as far as that goes, and then names the primes.
fn find_minimal_primes(
    page: &mut Document,
    ideal: &Ideal,
    monitor: &Monitor,
) -> Outcome<Vec<Ideal>> {
    let order = ideal.ring().order();
    page.say("A product vanishes where one of its factors does. So factor the basis, and add each factor in a case of its own.");
    let mut cases = VecDeque::from([ideal.clone()]);
    let mut seen = Vec::new();
    while let Some(case) = cases.pop_front() {
        let basis = case.basis(order, monitor)?.to_vec();
        if seen.contains(&basis) {
            continue;
        }
        if seen.len() == MOST_CASES {
            page.step("… and so on.");
            break;
        }
        page.step(format!("The case {}:", ideal_text(&case, monitor)?));
        if let Some(factors) = first_product(page, &basis, monitor)? {
            for (f, _) in factors {
                cases.push_back(case.with(&[f], monitor)?);
            }
        } else {
            page.detail(match decomposition::minimal_primes(&case, monitor)?.len() {
                0 => "It has no solution.".into(),
                1 if decomposition::is_prime(&case, monitor)? => "It is prime.".into(),
                count => format!("Nothing in its basis factors, but after elimination something does, which leaves {}.", counted(count, "prime")),
            });
        }
        seen.push(basis);
    }
    let primes = decomposition::minimal_primes(ideal, monitor)?;
    page.say(format!(
        "Without those that lie inside another, that leaves {}.",
        counted(primes.len(), "piece")
    ));
    for prime in &primes {
        let dimension = prime.free_variables(monitor)?.map_or(0, |free| free.len());
        page.step(format!(
            "Dimension {dimension}: {}",
            ideal_text(prime, monitor)?
        ));
    }
    Ok(primes)
}

/// Shows and returns the factors of the first element that has several.
fn first_product(
    page: &mut Document,
    basis: &[Polynomial],
    monitor: &Monitor,
) -> Outcome<Option<factor::Powers>> {
    for g in basis {
        let factors = factor::factor(g, monitor)?;
        if !matches!(factors[..], [] | [(_, 1)]) {
            page.detail(match &factors[..] {
                [(base, _)] => format!("{} is a power of {}.", math(g), math(base)),
                _ => math(format!("{g} = {}", product(&factors))),
            });
            return Ok(Some(factors));
        }
    }
    Ok(None)
}

fn of_finite(page: &mut Document, ideal: &Ideal, monitor: &Monitor) -> Outcome<()> {
    let ring = ideal.ring();
    page.say(format!(
        "The quotient has dimension {}.",
        ideal.degree(monitor)?
    ));
    match zerodim::splitting(ideal, monitor)? {
        Splitting::Evident => page.say("Its solutions are known, and each is a component."),
        Splitting::ByForm(form, factors) => {
            let form = math(form);
            page.say(format!("The form {form} takes a different value at each solution. Its minimal polynomial factors as"));
            page.step(math(product(&in_new_variable(ring, &factors)?)));
            page.say("Adding one factor, with its exponent and with the form put in, gives one component.");
        }
        Splitting::ByFixedSpace(fixed) => fixed_space(page, ideal, &fixed, monitor)?,
    }
    for component in zerodim::decompose(ideal, monitor)? {
        let basis = basis_text(&component, ring.order(), monitor)?;
        page.step(format!("Degree {}: {basis}", component.degree(monitor)?));
    }
    Ok(())
}

fn fixed_space(
    page: &mut Document,
    ideal: &Ideal,
    fixed: &[Polynomial],
    monitor: &Monitor,
) -> Outcome<()> {
    let field = ideal.ring().field();
    let name = field_text(field);
    page.say(format!(
        "Over {name}, the Frobenius map is linear. The normal forms that it fixes are spanned by"
    ));
    for g in fixed {
        let minimal = zerodim::minimal_polynomial(g, ideal, monitor)?;
        let values = univariate::roots_in_field(field, &minimal, monitor)?;
        let values = listed(values.iter().map(|value| scalar_text(field, value)));
        page.step(format!("{}, with the values {values}", math(g)));
    }
    let count = counted(fixed.len(), "component");
    page.say(format!(
        "So it has {count}. A fixed element is constant on each, and its values tell them apart."
    ));
    Ok(())
}
