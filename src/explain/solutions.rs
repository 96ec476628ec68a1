//! Finitely many solutions: by `substitution`, or through one variable if they are too many for that.

use super::substitution::back_substitution;
use super::{in_new_variable, math, product, ring_in_new_variable};
use crate::engine::Monitor;
use crate::engine::algebraic::Algebraic;
use crate::engine::ideal::Ideal;
use crate::engine::poly::Polynomial;
use crate::engine::zerodim::Rur;
use crate::render::Document;
use crate::value::Outcome;

/// Over QQ, the lex basis for more solutions than this has numbers that nobody could read.
const MOST_BY_HAND: u32 = 24;

/// How the solutions of an ideal with finitely many are found.
pub(super) fn solve_ideal(
    page: &mut Document,
    ideal: &Ideal,
    real_only: bool,
    monitor: &Monitor,
) -> Outcome<()> {
    let degree = ideal.degree(monitor)?;
    if degree.is_zero() {
        page.say(
            "The reduced basis is `1`. So the equations imply `1 = 0`, and there is no solution.",
        );
        return Ok(());
    }
    if degree <= MOST_BY_HAND.into() || !ideal.ring().field().is_rationals() {
        return back_substitution(page, ideal, real_only, monitor);
    }
    page.say(format!("The basis leaves {degree} standard monomials, so there are as many solutions, counted with multiplicity."));
    through_one_variable(page, ideal, real_only, monitor)
}

fn through_one_variable(
    page: &mut Document,
    ideal: &Ideal,
    real_only: bool,
    monitor: &Monitor,
) -> Outcome<()> {
    let ring = ideal.ring();
    let line = ring_in_new_variable(ring)?;
    let t = &line.names()[0];
    let rur = Rur::new(ideal, monitor)?;
    let form = math(format!("{t} = {}", rur.form));
    page.say(format!("The form {form} takes a different value at each solution. Multiplying by it has the characteristic polynomial"));
    page.step(math(product(&in_new_variable(ring, &rur.parts)?)));
    page.say("Its roots are those values, and the exponents are the multiplicities. At each root,");
    let denominator = Polynomial::from_univariate(&line, 0, &rur.polynomial).derivative(0);
    for (name, numerator) in ring.names().iter().zip(&rur.numerators) {
        let numerator = Polynomial::from_univariate(&line, 0, numerator);
        page.step(math(format!("{name} = ({numerator})/({denominator})")));
    }
    page.say("Each root is isolated in an interval or a disc, and gives one solution:");
    for root in Algebraic::roots(&rur.polynomial, real_only, monitor)? {
        page.step(math(format!("{t} = {}", root.text(monitor)?)));
    }
    Ok(())
}
