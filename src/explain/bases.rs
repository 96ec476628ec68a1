//! Division, S-polynomials and Buchberger's algorithm.

use super::{listed, math};
use crate::engine::Monitor;
use crate::engine::groebner::textbook::{self, Step};
use crate::engine::poly::{Order, Polynomial, divide, monomial};
use crate::interp::Call;
use crate::render::Document;
use crate::value::Outcome;

fn name(i: usize) -> String {
    format!("g{}", i + 1)
}

fn pair_name([i, j]: [usize; 2]) -> String {
    format!("S({}, {})", name(i), name(j))
}

/// A factor in a product, in brackets if it needs them.
fn factor(f: &Polynomial) -> String {
    let text = f.to_string();
    if text.contains([' ', '-']) {
        format!("({text})")
    } else {
        text
    }
}

fn lead(f: &Polynomial) -> Polynomial {
    f.lead().map_or_else(
        || f.clone(),
        |(m, c)| Polynomial::term(f.ring(), m, c.clone()),
    )
}

fn numbered(page: &mut Document, list: &[Polynomial], order: &Order) {
    list.iter()
        .enumerate()
        .for_each(|(i, g)| page.step(math(format!("{} = {}", name(i), g.in_order(order)))));
}

fn division(
    page: &mut Document,
    f: &Polynomial,
    divisors: &[Polynomial],
    order: &Order,
    monitor: &Monitor,
) -> Outcome<()> {
    let ring = f.ring();
    let mut rest = f.in_order(order).into_owned();
    page.say(format!(
        "Divide {}, in the order {}, by",
        math(format!("f = {rest}")),
        ring.describe(order)
    ));
    numbered(page, divisors, order);
    page.say("At each step, look at the leading term of what is left.");
    let division = divide(f, divisors, order, monitor, |step| {
        let term = Polynomial::term(ring, step.term.0, step.term.1.clone());
        let removed = match step.divisor {
            Some((i, m, c)) => {
                let multiplier = Polynomial::term(ring, m, c.clone());
                let divisor = divisors[i].in_order(order);
                let product = math(format!(
                    "{term} = {}·{}",
                    factor(&multiplier),
                    factor(&lead(&divisor))
                ));
                page.step(format!(
                    "{product}, so subtract {}.",
                    math(format!("{}·{}", factor(&multiplier), name(i)))
                ));
                divisor.times_term(m, c).unwrap_or(term)
            }
            None => {
                page.step(format!(
                    "No leading term divides {}, so it moves to the remainder.",
                    math(&term)
                ));
                term
            }
        };
        rest = rest.sub(&removed).in_order(order).into_owned();
        page.detail(format!("Left: {}", math(&rest)));
        true
    })?;
    let multiples = division
        .quotients
        .iter()
        .enumerate()
        .filter(|(_, q)| !q.is_zero())
        .map(|(i, q)| format!("{}·{} + ", factor(q), name(i)));
    page.say(format!(
        "So {}, with the remainder {}.",
        math(format!("f = {}r", multiples.collect::<String>())),
        math(format!("r = {}", division.remainder))
    ));
    Ok(())
}

pub fn long_division(page: &mut Document, call: &Call) -> Outcome<()> {
    let divisors = call.polynomials(1)?;
    division(
        page,
        &call.polynomial(0)?,
        &divisors,
        &call.order_of(2, &divisors)?,
        &call.monitor,
    )
}

pub fn s_polynomial(page: &mut Document, call: &Call) -> Outcome<()> {
    let pair = [call.polynomial(0)?, call.polynomial(1)?];
    let order = call.order_of(2, &pair)?;
    let [f, g] = pair.map(|h| h.in_order(&order).into_owned());
    if f.is_zero() || g.is_zero() {
        page.say("Zero has no leading term, so the S-polynomial is taken to be 0.");
        return Ok(());
    }
    let lcm = Polynomial::monomial(
        f.ring(),
        &monomial::lcm(&f.monomials()[0], &g.monomials()[0]),
    );
    let [a, b] = textbook::s_factors(&f, &g);
    page.say(format!("In the order {}:", f.ring().describe(&order)));
    [("f", &f), ("g", &g)].iter().for_each(|(name, h)| {
        page.step(format!(
            "{} leads with {}.",
            math(format!("{name} = {h}")),
            math(lead(h))
        ))
    });
    page.say(format!(
        "The least common multiple of the leading monomials is {}. Bring both to it, and subtract:",
        math(lcm)
    ));
    page.step(math(format!(
        "S(f, g) = {}·f - {}·g",
        factor(&a),
        factor(&b)
    )));
    page.detail(math(format!(
        "= {} - {}",
        factor(&f.mul(&a, &call.monitor)?),
        factor(&g.mul(&b, &call.monitor)?)
    )));
    page.detail(math(format!(
        "= {}",
        textbook::s_polynomial(&f, &g, &order, &call.monitor)?
    )));
    Ok(())
}

/// Writes the steps of Buchberger's algorithm on a list that starts with `count` polynomials.
fn narrator(page: &mut Document, mut count: usize, adds: bool) -> impl FnMut(Step) {
    move |step| {
        match step {
        Step::Coprime(pair) => {
            page.step(format!("{}: skipped, as the leading monomials share no variable.", math(pair_name(pair))))
        }
        Step::Chain(pair, k) => page.step(format!(
            "{}: skipped, as the leading monomial of {} divides their lcm and its pairs with both are done.",
            math(pair_name(pair)),
            math(name(k))
        )),
        Step::Reduced { pair, s_polynomial, remainder } => {
            page.step(math(format!("{} = {s_polynomial}", pair_name(pair))));
            page.detail(format!("Its remainder is {}.", math(remainder)));
            if adds && !remainder.is_zero() {
                page.detail(format!("Add {}.", math(format!("{} = {}", name(count), remainder.monic()))));
                count += 1;
            }
        }
        Step::Dropped { element, because_of } => {
            page.step(format!(
                "Drop {}: its leading monomial is a multiple of that of {}.",
                math(name(element)),
                math(name(because_of))
            ));
        }
        Step::Replaced { element, by } => {
            page.step(format!("Reduced by the others and made monic, {} becomes {}.", math(name(element)), math(by)))
        }
    }
    }
}

pub fn buchberger(page: &mut Document, call: &Call, reduce: bool) -> Outcome<()> {
    let order = if reduce {
        call.order_or_rings(1)?
    } else {
        call.order(1)?
    };
    let mut generators = call.polynomials(0)?;
    generators.retain(|f| !f.is_zero());
    page.say(format!(
        "Buchberger's algorithm, in the order {}, starts from",
        call.ring()?.describe(&order)
    ));
    numbered(page, &generators, &order);
    page.say("Take the pairs by ascending lcm, and divide each S-polynomial by the list.");
    let basis = textbook::buchberger(
        &generators,
        &order,
        &call.monitor,
        narrator(page, generators.len(), true),
    )?;
    page.say("No pair is left, so the list is a Gröbner basis.");
    if reduce {
        let reduced = textbook::reduce(
            &basis,
            &order,
            &call.monitor,
            narrator(page, basis.len(), false),
        )?;
        page.say("The reduced basis is");
        reduced.iter().for_each(|g| page.step(math(g)));
    }
    Ok(())
}

pub fn criterion(page: &mut Document, call: &Call) -> Outcome<()> {
    let list = call.polynomials(0)?;
    let order = call.order_of(1, &list)?;
    page.say(format!(
        "In the order {}, the list is",
        call.ring()?.describe(&order)
    ));
    numbered(page, &list, &order);
    page.say("It is a Gröbner basis exactly if every S-polynomial leaves the remainder 0.");
    let failing = textbook::failing_pair(
        &list,
        &order,
        &call.monitor,
        narrator(page, list.len(), false),
    )?;
    page.say(failing.map_or(
        "Every pair passes, so it is a Gröbner basis.".into(),
        |pair| {
            format!(
                "{} fails, so it is no Gröbner basis.",
                math(pair_name(pair))
            )
        },
    ));
    Ok(())
}

pub fn normal_forms(page: &mut Document, call: &Call) -> Outcome<()> {
    let order = call.order(2)?;
    let basis = call.ideal(1)?.basis(&order, &call.monitor)?;
    let leads = basis.iter().map(|g| lead(&g));
    page.say(format!(
        "The normal form is the remainder by the reduced basis, whose leading terms are {}.",
        listed(leads)
    ));
    let polynomials = if call.get(0).length().is_some() {
        call.polynomials(0)?
    } else {
        vec![call.polynomial(0)?]
    };
    polynomials
        .iter()
        .try_for_each(|f| division(page, f, &basis.to_vec(), &order, &call.monitor))
}
