//! Buchberger's algorithm and criterion.

use super::division::Divisors;
use super::{bracketed, math, name, numbered};
use crate::engine::Monitor;
use crate::engine::groebner::textbook::{self, Rules, Step};
use crate::engine::poly::{Order, Polynomial, scalar_text};
use crate::interp::Call;
use crate::render::Document;
use crate::value::Outcome;

fn pair_name([i, j]: [usize; 2]) -> String {
    format!("S({}, {})", name(i), name(j))
}

/// Writes the steps of the textbook algorithms as they are reported.
struct Narrator<'a> {
    page: &'a mut Document,
    order: &'a Order,
    monitor: &'a Monitor,
    /// The first failure in writing; an observer cannot return one.
    outcome: Outcome<()>,
}

impl<'a> Narrator<'a> {
    /// Runs an algorithm with an observer that narrates it.
    fn follow<T>(
        page: &'a mut Document,
        order: &'a Order,
        monitor: &'a Monitor,
        algorithm: impl FnOnce(&mut dyn FnMut(Step)) -> crate::engine::Result<T>,
    ) -> Outcome<T> {
        let mut narrator = Narrator {
            page,
            order,
            monitor,
            outcome: Ok(()),
        };
        let result = algorithm(&mut |step| {
            if narrator.outcome.is_ok() {
                narrator.outcome = narrator.tell(step);
            }
        })?;
        narrator.outcome.map(|()| result)
    }

    fn tell(&mut self, step: Step) -> Outcome<()> {
        match step {
            Step::Coprime(pair) => self.skip(pair, "the leading monomials share no variable"),
            Step::Chain(pair, third) => {
                let third = math(name(third));
                let reason = format!(
                    "the leading monomial of {third} divides their lcm and its pairs with both are done"
                );
                self.skip(pair, &reason);
            }
            Step::Reduced {
                list,
                pair,
                s_polynomial,
                remainder,
            } => {
                let [a, b] =
                    textbook::s_factors(&list[pair[0]], &list[pair[1]]).map(|f| bracketed(&f));
                let [first, second] = pair.map(name);
                let own = pair_name(pair);
                self.page.step(math(format!(
                    "{own} = {a}·{first} - {b}·{second} = {s_polynomial}"
                )));
                if !s_polynomial.is_zero() {
                    self.divide(&own, s_polynomial, Divisors::all(list, self.order))?;
                    self.page
                        .detail(format!("Its remainder is {}.", math(remainder)));
                }
            }
            Step::Added {
                position,
                remainder,
                element,
            } => {
                let added = math(format!("{} = {element}", name(position)));
                self.page.detail(match remainder == element {
                    true => format!("Add {added}."),
                    false => format!("{}, and add {added}.", rescaling(remainder)),
                });
            }
            Step::Dropped {
                element,
                because_of,
            } => {
                let [element, other] = [element, because_of].map(|i| math(name(i)));
                self.page.step(format!(
                    "Drop {element}: its leading monomial is a multiple of that of {other}."
                ));
            }
            Step::Kept {
                element,
                before,
                divisors,
                positions,
                remainder,
            } => {
                let divisors = Divisors {
                    polynomials: divisors,
                    positions: positions.to_vec(),
                    order: self.order,
                };
                self.keep(&name(element), before, divisors, remainder)?;
            }
        }
        Ok(())
    }

    fn skip(&mut self, pair: [usize; 2], reason: &str) {
        self.page
            .step(format!("{}: skipped, as {reason}.", math(pair_name(pair))));
    }

    fn divide(&mut self, dividend: &str, f: &Polynomial, divisors: Divisors) -> Outcome<()> {
        if self.page.working.shows_divisions {
            divisors.show_within_step(self.page, dividend, f, self.monitor)?;
        }
        Ok(())
    }

    fn keep(
        &mut self,
        own: &str,
        before: &Polynomial,
        divisors: Divisors,
        remainder: &Polynomial,
    ) -> Outcome<()> {
        if remainder == before {
            self.page
                .step(format!("Keep {}.", math(format!("{own} = {before}"))));
        } else {
            let others = super::listed(divisors.positions.iter().map(|&i| name(i)));
            self.page.step(format!("Divide {} by {others}.", math(own)));
            self.divide(own, before, divisors)?;
            self.page.detail(format!(
                "Its remainder {} takes its place.",
                math(remainder)
            ));
        }
        if !remainder.coefficients()[0].is_one() {
            let monic = math(format!("{own} = {}", remainder.monic()));
            self.page
                .detail(format!("{}: {monic}.", rescaling(remainder)));
        }
        Ok(())
    }
}

fn rescaling(f: &Polynomial) -> String {
    let lead = math(scalar_text(f.field(), &f.coefficients()[0]));
    format!("Divide it by its leading coefficient {lead}")
}

fn rules(page: &Document) -> Rules {
    Rules {
        uses_criteria: !page.working.takes_every_pair,
        makes_monic: !page.working.keeps_coefficients,
    }
}

/// Runs the algorithm, with its steps.
fn complete(page: &mut Document, call: &Call, order: &Order) -> Outcome<Vec<Polynomial>> {
    let monitor = &call.monitor;
    let rules = rules(page);
    let mut generators = call.polynomials(0)?;
    generators.retain(|f| !f.is_zero());
    let described = call.ring()?.describe(order);
    page.say(format!(
        "Buchberger's algorithm, in the order {described}, starts from"
    ));
    numbered(page, &generators, order);
    page.say("Take the pairs by ascending lcm, and divide each S-polynomial by the list.");
    let basis = Narrator::follow(page, order, monitor, |observe| {
        rules.buchberger(&generators, order, monitor, observe)
    })?;
    page.say("No pair is left, so the list is a Gröbner basis.");
    Ok(basis)
}

pub fn buchberger(page: &mut Document, call: &Call) -> Outcome<()> {
    let order = call.order(1)?;
    let basis = complete(page, call, &order)?;
    let is_usual = rules(page) == Rules::USUAL;
    if !is_usual
        && basis != textbook::buchberger(&call.polynomials(0)?, &order, &call.monitor, |_| {})?
    {
        numbered(page, &basis, &order);
        page.say(
            "The call itself skips pairs and makes remainders monic, so it returns another one.",
        );
    }
    Ok(())
}

pub fn reduced_basis(page: &mut Document, call: &Call) -> Outcome<()> {
    let monitor = &call.monitor;
    let order = call.order_or_rings(1)?;
    let basis = complete(page, call, &order)?;
    page.say("To reduce it, go up through the leading monomials.");
    let reduced = Narrator::follow(page, &order, monitor, |observe| {
        textbook::reduce(&basis, &order, monitor, observe)
    })?;
    page.say("The reduced basis is");
    for g in &reduced {
        page.step(math(g));
    }
    Ok(())
}

pub fn criterion(page: &mut Document, call: &Call) -> Outcome<()> {
    let monitor = &call.monitor;
    let rules = rules(page);
    let list = call.polynomials(0)?;
    let order = call.order_of(1, &list)?;
    page.say(format!(
        "In the order {}, the list is",
        call.ring()?.describe(&order)
    ));
    numbered(page, &list, &order);
    page.say("It is a Gröbner basis exactly if every S-polynomial leaves the remainder 0.");
    let failing = Narrator::follow(page, &order, monitor, |observe| {
        rules.failing_pair(&list, &order, monitor, observe)
    })?;
    page.say(match failing {
        None => "Every pair passes, so it is a Gröbner basis.".into(),
        Some(pair) => format!(
            "{} fails, so it is no Gröbner basis.",
            math(pair_name(pair))
        ),
    });
    Ok(())
}
