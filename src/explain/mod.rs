//! `explain`: the steps that an algorithm takes, as a student would write them.
//!
//! The steps are reported by the engine's own textbook algorithms as they run, or read from what the fast ones found.

mod bases;
mod components;
mod division;
mod equations;
mod points;
mod quotients;
mod solutions;
mod substitution;

pub use bases::{buchberger, criterion, reduced_basis};
pub use components::{by_fibres, minimal_primes, primary_components};
pub use division::{long_division, normal_forms, s_polynomial};
pub use equations::solve;
pub use points::{basis as basis_of_points, staircase};
pub use quotients::{dropped_variables, fibres, multiplication};

use crate::engine::arith::{AnyField, Scalar};
use crate::engine::factor::Powers;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, OrderSpec, Polynomial, Ring, scalar_text};
use crate::engine::{Monitor, decomposition};
use crate::render::Document;
use crate::value::Outcome;
use itertools::Itertools;
use std::fmt::Display;

/// Longer formulas are cut.
const LONGEST_FORMULA: usize = 240;

/// Text for a table's cell, cut if it is very long.
fn cut(formula: impl Display) -> String {
    let text = formula.to_string();
    if text.len() > LONGEST_FORMULA {
        format!("{} …", &text[..text.floor_char_boundary(LONGEST_FORMULA)])
    } else {
        text
    }
}

/// The same, marked as mathematics within a line.
fn math(formula: impl Display) -> String {
    format!("`{}`", cut(formula))
}

fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    math(items.into_iter().take(LONGEST_FORMULA).join(", "))
}

fn tuple(field: &AnyField, entries: &[Scalar]) -> String {
    let shown = entries.iter().take(LONGEST_FORMULA);
    let texts = shown.map(|entry| scalar_text(field, entry));
    format!("({})", texts.format(", "))
}

/// What the polynomial at a position in a list is called.
fn name(position: usize) -> String {
    format!("g{}", position + 1)
}

fn numbered(page: &mut Document, list: &[Polynomial], order: &Order) {
    for (position, g) in list.iter().enumerate() {
        page.step(math(format!("{} = {}", name(position), g.in_order(order))));
    }
}

/// The leading term, or zero.
fn lead(f: &Polynomial) -> Polynomial {
    match f.lead() {
        Some((m, coefficient)) => Polynomial::term(f.ring(), m, coefficient.clone()),
        None => f.clone(),
    }
}

/// A factor in a product, in brackets if it needs them.
fn bracketed(f: &Polynomial) -> String {
    let text = f.to_string();
    if text.contains([' ', '-']) {
        format!("({text})")
    } else {
        text
    }
}

fn product(factors: &[(Polynomial, usize)]) -> String {
    let power = |(f, exponent): &(Polynomial, usize)| match exponent {
        1 => bracketed(f),
        _ => format!("{}^{exponent}", bracketed(f)),
    };
    factors.iter().map(power).join("·")
}

fn header(titles: &[&str]) -> Vec<String> {
    titles.iter().copied().map_into().collect()
}

fn basis_text(ideal: &Ideal, order: &Order, monitor: &Monitor) -> Outcome<String> {
    let basis = ideal.basis(order, monitor)?;
    Ok(if basis.is_empty() {
        math(0)
    } else {
        listed(basis.iter())
    })
}

/// The radical of an ideal with finitely many solutions, with a word on it if it differs.
fn radical(page: &mut Document, ideal: &Ideal, monitor: &Monitor) -> Outcome<Ideal> {
    let radical = decomposition::radical(ideal, monitor)?;
    if radical.degree(monitor)? != ideal.degree(monitor)? {
        let basis = basis_text(&radical, ideal.ring().order(), monitor)?;
        page.say(format!(
            "Some solutions are multiple, so take the radical: {basis}."
        ));
    }
    Ok(radical)
}

/// Over the same field, in one variable whose name is free.
fn ring_in_new_variable(ring: &Ring) -> Outcome<Ring> {
    let mut names = std::iter::once("t".into()).chain((0..).map(|i| format!("t{i}")));
    let name: String = names.find(|name| !ring.binds(name)).unwrap_or_default();
    Ok(Ring::new(
        ring.field().clone(),
        vec![name],
        OrderSpec::GREVLEX,
    )?)
}

fn in_new_variable(ring: &Ring, factors: &[(Vec<Scalar>, usize)]) -> Outcome<Powers> {
    let line = ring_in_new_variable(ring)?;
    let power = |(f, exponent): &(Vec<Scalar>, usize)| {
        (Polynomial::from_univariate(&line, 0, f), *exponent)
    };
    Ok(factors.iter().map(power).collect())
}
