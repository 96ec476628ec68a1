//! `explain`: the steps that an algorithm takes, as a student would write them.
//!
//! The steps are reported by the engine's own textbook algorithms as they run, or read from what the fast ones found.

mod bases;
mod points;
mod solutions;

use crate::engine::arith::{AnyField, Scalar};
use crate::engine::points::Method;
use crate::engine::poly::{Order, OrderSpec, scalar_text};
use crate::interp::Call;
use crate::render::Document;
use crate::value::{Outcome, Value};
use itertools::Itertools;
use std::fmt::Display;

pub const EXPLAINED: &str =
    "divide, spoly, gb, buchberger, isgb, normalform, staircase, mulmatrix, fibres, decompose and solve";
/// Longer formulas are cut.
const LONGEST_FORMULA: usize = 240;

/// The steps of a call; `None` if its builtin has none to show.
pub fn steps(call: &Call) -> Outcome<Option<Document>> {
    let mut page = Document::default();
    match call.builtin.name() {
        "divide" => bases::division(
            &mut page,
            &call.polynomial(0)?,
            &call.polynomials(1)?,
            &call.order_of(2, &call.polynomials(1)?)?,
            &call.monitor,
        ),
        "spoly" => bases::s_polynomial(&mut page, call),
        "isgb" => bases::criterion(&mut page, call),
        "normalform" => bases::normal_forms(&mut page, call),
        "buchberger" => bases::buchberger(&mut page, call, false),
        "gb" => match call.ideal(0)?.points() {
            Some(set) => points::basis(&mut page, set, &call.order(1)?, method_of(call)?, &call.monitor),
            None => bases::buchberger(&mut page, call, true),
        },
        "staircase" => points::staircase(&mut page, call),
        "mulmatrix" => solutions::multiplication(&mut page, call),
        "fibres" => solutions::fibres(&mut page, call),
        "decompose" => match fibre_order(call)? {
            Some(order) => solutions::splitting(&mut page, call, &order),
            None => solutions::components(&mut page, call),
        },
        "solve" => solutions::solve(&mut page, call),
        _ => return Ok(None),
    }?;
    page.end_steps();
    Ok(Some(page))
}

/// The method that a call of `gb` asks for.
pub fn method_of(call: &Call) -> Outcome<Option<Method>> {
    call.choice(2, &[("bm", Method::BuchbergerMoeller), ("lederer", Method::Lederer)])
}

/// The order by whose fibres a call of `decompose` is to split, if it is: the one given, or the ring's if that is a
/// lex order, or plain lex.
pub fn fibre_order(call: &Call) -> Outcome<Option<Order>> {
    if call.choice(1, &[("primary", false), ("fibres", true), ("fibers", true)])? != Some(true) {
        return call.read_optional(2, |_: &Value| Err(crate::value::Failure::new("order= is for by=\"fibres\"")));
    }
    let order = call.order(2)?;
    Ok(Some(if call.optional(2).is_some() || order.lex_ranking().is_some() {
        order
    } else {
        OrderSpec::LEX.resolve(call.ring()?.names())?
    }))
}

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
    format!("({})", entries.iter().take(LONGEST_FORMULA).map(|entry| scalar_text(field, entry)).join(", "))
}
