//! Long division and S-polynomials.

use super::{bracketed, lead, listed, math, name, numbered};
use crate::engine::Monitor;
use crate::engine::groebner::textbook;
use crate::engine::poly::{Division, Order, Polynomial, divide, monomial};
use crate::interp::Call;
use crate::render::Document;
use crate::value::Outcome;
use itertools::Itertools;

/// A division inside another computation shows so many of its steps.
const MOST_INNER_STEPS: usize = 40;

/// A list to divide by.
pub struct Divisors<'a> {
    pub polynomials: &'a [Polynomial],
    /// For each, the position that its name comes from.
    pub positions: Vec<usize>,
    pub order: &'a Order,
}

/// What became of one leading term.
struct Move {
    /// A sentence without its full stop.
    action: String,
    left: Polynomial,
}

impl<'a> Divisors<'a> {
    pub fn all(polynomials: &'a [Polynomial], order: &'a Order) -> Self {
        let positions = (0..polynomials.len()).collect();
        Divisors {
            polynomials,
            positions,
            order,
        }
    }

    fn divide(
        &self,
        f: &Polynomial,
        monitor: &Monitor,
        mut observe: impl FnMut(Move),
    ) -> Outcome<Division> {
        let mut left = f.in_order(self.order).into_owned();
        Ok(divide(f, self.polynomials, self.order, monitor, |step| {
            let (m, coefficient) = step.term;
            let term = Polynomial::term(f.ring(), m, coefficient.clone());
            let mut action = format!(
                "No leading term divides {}, so it moves to the remainder",
                math(&term)
            );
            let mut removed = term.clone();
            if let Some((i, m, coefficient)) = step.divisor {
                let multiplier = bracketed(&Polynomial::term(f.ring(), m, coefficient.clone()));
                let divisor = self.polynomials[i].in_order(self.order);
                let product = math(format!(
                    "{term} = {multiplier}·{}",
                    bracketed(&lead(&divisor))
                ));
                let multiple = math(format!("{multiplier}·{}", name(self.positions[i])));
                action = format!("{product}, so subtract {multiple}");
                removed = divisor.times_term(m, coefficient).unwrap_or(removed);
            }
            left = left.sub(&removed).in_order(self.order).into_owned();
            observe(Move {
                action,
                left: left.clone(),
            });
            true
        })?)
    }

    /// The multiples that a division has taken away, as in `x·g1 + (y - 1)·g2`.
    fn multiples(&self, division: &Division) -> Vec<String> {
        let quotients = division.quotients.iter().zip(&self.positions);
        let used = quotients.filter(|(quotient, _)| !quotient.is_zero());
        used.map(|(quotient, &i)| format!("{}·{}", bracketed(quotient), name(i)))
            .collect()
    }

    /// Writes a division as the details of the current step. `dividend` names it.
    pub fn show_within_step(
        &self,
        page: &mut Document,
        dividend: &str,
        f: &Polynomial,
        monitor: &Monitor,
    ) -> Outcome<()> {
        let mut steps = 0;
        let division = self.divide(f, monitor, |Move { action, left }| {
            steps += 1;
            if steps <= MOST_INNER_STEPS {
                page.detail(format!("{action}. Left: {}", math(left)));
            }
        })?;
        if steps > MOST_INNER_STEPS {
            page.detail(format!(
                "… {} steps are left out …",
                steps - MOST_INNER_STEPS
            ));
        }
        let mut summands = self.multiples(&division);
        if !summands.is_empty() {
            summands.push(bracketed(&division.remainder));
            page.detail(format!(
                "So {}.",
                math(format!("{dividend} = {}", summands.join(" + ")))
            ));
        }
        Ok(())
    }

    fn show(&self, page: &mut Document, f: &Polynomial, monitor: &Monitor) -> Outcome<()> {
        let dividend = math(format!("f = {}", f.in_order(self.order)));
        let order = f.ring().describe(self.order);
        page.say(format!("Divide {dividend}, in the order {order}, by"));
        numbered(page, self.polynomials, self.order);
        page.say("At each step, look at the leading term of what is left.");
        let division = self.divide(f, monitor, |Move { action, left }| {
            page.step(format!("{action}."));
            page.detail(format!("Left: {}", math(left)));
        })?;
        let sum = self
            .multiples(&division)
            .into_iter()
            .chain(["r".into()])
            .join(" + ");
        let remainder = math(format!("r = {}", division.remainder));
        page.say(format!(
            "So {}, with the remainder {remainder}.",
            math(format!("f = {sum}"))
        ));
        Ok(())
    }
}

pub fn long_division(page: &mut Document, call: &Call) -> Outcome<()> {
    let divisors = call.polynomials(1)?;
    let order = call.order_of(2, &divisors)?;
    Divisors::all(&divisors, &order).show(page, &call.polynomial(0)?, &call.monitor)
}

pub fn normal_forms(page: &mut Document, call: &Call) -> Outcome<()> {
    let order = call.order(2)?;
    let basis = call.ideal(1)?.basis(&order, &call.monitor)?.to_vec();
    let leads = listed(basis.iter().map(lead));
    page.say(format!(
        "The normal form is the remainder by the reduced basis, whose leading terms are {leads}."
    ));
    let polynomials = match call.get(0).length() {
        Some(_) => call.polynomials(0)?,
        None => vec![call.polynomial(0)?],
    };
    for f in &polynomials {
        Divisors::all(&basis, &order).show(page, f, &call.monitor)?;
    }
    Ok(())
}

pub fn s_polynomial(page: &mut Document, call: &Call) -> Outcome<()> {
    let monitor = &call.monitor;
    let pair = [call.polynomial(0)?, call.polynomial(1)?];
    let order = call.order_of(2, &pair)?;
    let [f, g] = pair.map(|h| h.in_order(&order).into_owned());
    if f.is_zero() || g.is_zero() {
        page.say("Zero has no leading term, so the S-polynomial is taken to be 0.");
        return Ok(());
    }
    page.say(format!("In the order {}:", f.ring().describe(&order)));
    for (name, h) in [("f", &f), ("g", &g)] {
        page.step(format!(
            "{} leads with {}.",
            math(format!("{name} = {h}")),
            math(lead(h))
        ));
    }
    let lcm = monomial::lcm(&f.monomials()[0], &g.monomials()[0]);
    let lcm = math(Polynomial::monomial(f.ring(), &lcm));
    page.say(format!("The least common multiple of the leading monomials is {lcm}. Bring both to it, and subtract:"));
    let [a, b] = textbook::s_factors(&f, &g);
    page.step(math(format!(
        "S(f, g) = {}·f - {}·g",
        bracketed(&a),
        bracketed(&b)
    )));
    let [first, second] = [f.mul(&a, monitor)?, g.mul(&b, monitor)?];
    page.detail(math(format!(
        "= {} - {}",
        bracketed(&first),
        bracketed(&second)
    )));
    page.detail(math(format!(
        "= {}",
        textbook::s_polynomial(&f, &g, &order, monitor)?
    )));
    Ok(())
}
