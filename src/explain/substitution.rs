//! Solving as by hand: a lex basis, and then one variable after another.

use super::{math, product};
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{Field, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{
    Order, Polynomial, Ring, field_text, monomial, monomial_text, scalar_text,
};
use crate::engine::{Monitor, factor, zerodim};
use crate::render::Document;
use crate::value::Outcome;
use itertools::Itertools;

/// The digits shown of a number that has no closed form.
const DIGITS: usize = 6;

struct Substitution<'a> {
    page: &'a mut Document,
    ring: &'a Ring,
    order: Order,
    /// In the order in which they are solved for.
    variables: Vec<usize>,
    basis: Vec<Polynomial>,
    /// Whether some solutions were given in the roots of an irreducible polynomial.
    has_roots: bool,
    monitor: &'a Monitor,
}

/// For an ideal with finitely many solutions, and at least one.
pub fn back_substitution(
    page: &mut Document,
    ideal: &Ideal,
    real_only: bool,
    monitor: &Monitor,
) -> Outcome<()> {
    let ring = ideal.ring();
    let as_declared = || (0..ring.variables()).collect();
    let ranking = ring.order().lex_ranking().unwrap_or_else(as_declared);
    let order = Order::lex(&ranking);
    let basis = ideal.basis(&order, monitor)?.to_vec();
    let described = ring.describe(&order);
    page.say(format!(
        "The reduced basis in the order {described} has the same solutions:"
    ));
    super::numbered(page, &basis, &order);
    let mut substitution = Substitution {
        page,
        ring,
        order,
        variables: ranking.into_iter().rev().collect(),
        basis,
        has_roots: false,
        monitor,
    };
    let solutions = if ring.field().is_rationals() {
        substitution.in_complex_numbers(ideal, real_only)?
    } else {
        substitution.in_the_field()?
    };
    substitution.conclude(&solutions);
    if substitution.has_roots {
        page.say("Each of the roots above gives solutions in a larger field.");
    }
    Ok(())
}

impl Substitution<'_> {
    /// Follows the values that lie in the field. A solution has them as text, in the order found.
    fn in_the_field(&mut self) -> Outcome<Vec<Vec<String>>> {
        let field = self.ring.field();
        let texts = |values: &[Scalar]| values.iter().map(|c| scalar_text(field, c)).collect_vec();
        let mut partial: Vec<Vec<Scalar>> = vec![Vec::new()];
        for level in 0..self.variables.len() {
            let name = &self.ring.names()[self.variables[level]];
            self.page.say(format!("Solve for {}.", math(name)));
            for known in std::mem::take(&mut partial) {
                self.begin(&texts(&known));
                let factors = self.factors_after(&known)?;
                let (linear, others): (Vec<_>, Vec<_>) =
                    factors.iter().partition(|f| f.degree() == Some(1));
                let root = |f: &Polynomial| field.neg(&f.to_univariate(self.variables[level])[0]);
                let roots = linear.into_iter().map(root).sorted().collect_vec();
                self.list_values(level, &texts(&roots));
                for irreducible in others {
                    self.beyond_the_field(&known, irreducible)?;
                }
                partial.extend(roots.into_iter().map(|root| [&known[..], &[root]].concat()));
            }
            if partial.is_empty() {
                break;
            }
        }
        Ok(partial.iter().map(|values| texts(values)).collect())
    }

    /// A finite field has no use for such roots. Elsewhere the other variables are given in them.
    fn beyond_the_field(&mut self, known: &[Scalar], irreducible: &Polynomial) -> Outcome<()> {
        let field = self.ring.field();
        let shown = math(irreducible);
        if field.is_finite() {
            self.page
                .detail(format!("{shown} has no root in {}.", field_text(field)));
            return Ok(());
        }
        let name = math(&self.ring.names()[self.variables[known.len()]]);
        self.page.detail(format!(
            "{name} may be any root of {shown}, which is irreducible."
        ));
        self.has_roots = true;
        let mut equations = vec![irreducible.clone()];
        for g in &self.basis {
            equations.push(self.substituted(g, known)?);
        }
        let basis = Ideal::new(self.ring, &equations).basis(&self.order, self.monitor)?;
        for g in basis.iter().skip(1) {
            let lead = Polynomial::monomial(self.ring, &g.monomials()[0]);
            let rest = lead.sub(&g).in_order(&self.order).into_owned();
            self.page.detail(format!(
                "For such a root, {}.",
                math(format!("{lead} = {rest}"))
            ));
        }
        Ok(())
    }

    /// Follows the solutions that `solve` finds, grouped by the values that they share.
    fn in_complex_numbers(&mut self, ideal: &Ideal, real_only: bool) -> Outcome<Vec<Vec<String>>> {
        let mut solutions = Vec::new();
        for solution in zerodim::solve(ideal, false, DIGITS, false, self.monitor)? {
            let values = self
                .variables
                .iter()
                .map(|&v| solution.point[v].simplified(self.monitor));
            solutions.push(values.collect::<Result<Vec<_>, _>>()?);
        }
        let mut groups = vec![solutions];
        for level in 0..self.variables.len() {
            let name = &self.ring.names()[self.variables[level]];
            self.page.say(format!("Solve for {}.", math(name)));
            for group in std::mem::take(&mut groups) {
                self.equations_after(&group[0][..level])?;
                let parts = self.grouped_by_value(group, level)?;
                let values = parts
                    .iter()
                    .map(|part| part[0][level].clone())
                    .collect_vec();
                self.list_values(level, &self.texts(&values)?);
                let wanted = groups.len() + parts.len();
                for part in parts {
                    if !real_only || part[0][level].is_real(self.monitor)? {
                        groups.push(part);
                    }
                }
                if groups.len() < wanted {
                    self.page.detail("Values that are not real are dropped.");
                }
            }
            if groups.is_empty() {
                break;
            }
        }
        groups.iter().map(|group| self.texts(&group[0])).collect()
    }

    fn grouped_by_value(
        &self,
        solutions: Vec<Vec<Algebraic>>,
        level: usize,
    ) -> Outcome<Vec<Vec<Vec<Algebraic>>>> {
        let mut groups: Vec<Vec<Vec<Algebraic>>> = Vec::new();
        'solutions: for solution in solutions {
            for group in &mut groups {
                if group[0][level].equals(&solution[level], self.monitor)? {
                    group.push(solution);
                    continue 'solutions;
                }
            }
            groups.push(vec![solution]);
        }
        Ok(Algebraic::sorted(
            groups,
            |group| &group[0][level],
            self.monitor,
        )?)
    }

    /// The elements of the basis, with their names, that bring in the variable at `level`.
    fn equations(&self, level: usize) -> Vec<(String, Polynomial)> {
        let later = &self.variables[level + 1..];
        let belongs = |g: &Polynomial| {
            let lead = &g.monomials()[0];
            lead[self.variables[level]] > 0 && later.iter().all(|&v| lead[v] == 0)
        };
        let own = self.basis.iter().enumerate().filter(|(_, g)| belongs(g));
        own.map(|(i, g)| (math(super::name(i)), g.clone()))
            .collect()
    }

    fn begin(&mut self, known: &[String]) {
        let names = self.variables.iter().map(|&v| &self.ring.names()[v]);
        let values = names
            .zip(known)
            .map(|(name, value)| math(format!("{name} = {value}")));
        match known {
            [] => self
                .page
                .step(format!("{} has no other variable.", math(super::name(0)))),
            _ => self.page.step(format!("Put in {}.", values.format(", "))),
        }
    }

    fn substituted(&self, g: &Polynomial, known: &[Scalar]) -> Outcome<Polynomial> {
        let mut images = vec![None; self.ring.variables()];
        for (&v, value) in self.variables.iter().zip(known) {
            images[v] = Some(Polynomial::constant(self.ring, value.clone()));
        }
        Ok(g.substitute(&images, self.monitor)?)
    }

    /// Puts in values from the field, and returns the irreducible factors that the equations share.
    fn factors_after(&mut self, known: &[Scalar]) -> Outcome<Vec<Polynomial>> {
        let mut left = Vec::new();
        for (name, g) in self.equations(known.len()) {
            let f = self.substituted(&g, known)?;
            if !known.is_empty() {
                self.page.detail(format!("{name} becomes {}.", math(&f)));
            }
            left.extend((!f.is_zero()).then_some(f));
        }
        let mut common = left[0].clone();
        if left.len() > 1 {
            for f in &left[1..] {
                common = factor::gcd(&common, f, self.monitor)?;
            }
            self.page.detail(format!(
                "Their common roots are those of {}.",
                math(&common)
            ));
        }
        let factors = factor::factor(&common, self.monitor)?;
        if !matches!(factors[..], [(_, 1)]) {
            let lead = Polynomial::constant(self.ring, common.coefficients()[0].clone());
            let constant = (!common.coefficients()[0].is_one()).then_some((lead, 1));
            let all = constant.into_iter().chain(factors.clone()).collect_vec();
            self.page
                .detail(format!("It factors as {}.", math(product(&all))));
        }
        Ok(factors.into_iter().map(|(f, _)| f).collect())
    }

    /// Puts in complex values.
    fn equations_after(&mut self, known: &[Algebraic]) -> Outcome<()> {
        self.begin(&self.texts(known)?);
        let rationals = known
            .iter()
            .map(|c| c.as_rational().cloned().map(Scalar::from));
        if let Some(rationals) = rationals.collect::<Option<Vec<_>>>() {
            return self.factors_after(&rationals).map(drop);
        }
        let variable = self.variables[known.len()];
        let mut point = vec![known[0].clone(); self.ring.variables()];
        for (&v, value) in self.variables.iter().zip(known) {
            point[v] = value.clone();
        }
        for (name, g) in self.equations(known.len()) {
            let mut sum = String::new();
            for (&exponent, part) in g.by_powers_of(variable).iter().rev() {
                let coefficient = Algebraic::evaluate(part, &point, self.monitor)?;
                if !coefficient.is_zero(self.monitor)? {
                    let power = monomial::power(self.ring.variables(), variable, exponent);
                    let power = monomial_text(self.ring.names(), &power);
                    add_term(&mut sum, &self.text(&coefficient)?, &power);
                }
            }
            let sum = if sum.is_empty() { "0" } else { &sum };
            self.page.detail(format!("{name} becomes {}.", math(sum)));
        }
        Ok(())
    }

    fn text(&self, number: &Algebraic) -> Outcome<String> {
        let mut number = number.clone();
        number.digits = DIGITS;
        Ok(number.text(self.monitor)?)
    }

    fn texts(&self, numbers: &[Algebraic]) -> Outcome<Vec<String>> {
        numbers.iter().map(|number| self.text(number)).collect()
    }

    fn list_values(&mut self, level: usize, values: &[String]) {
        let name = &self.ring.names()[self.variables[level]];
        let mut cases = values.iter().map(|value| math(format!("{name} = {value}")));
        if !values.is_empty() {
            self.page.detail(format!("So {}.", cases.join(" or ")));
        }
    }

    fn conclude(&mut self, solutions: &[Vec<String>]) {
        let field = self.ring.field();
        let within = match field.is_rationals() {
            true => String::new(),
            false => format!(" with coordinates in {}", field_text(field)),
        };
        if solutions.is_empty() {
            return self.page.say(format!("No solution{within} is left."));
        }
        let names = math(format!("({})", self.ring.names().join(", ")));
        self.page
            .say(format!("So the solutions {names}{within} are"));
        for values in solutions {
            let mut coordinates = self
                .variables
                .iter()
                .zip(values)
                .sorted()
                .map(|(_, value)| value);
            self.page
                .step(math(format!("({})", coordinates.join(", "))));
        }
    }
}

/// Appends the product of a number and a power, both as text, to a sum.
fn add_term(sum: &mut String, coefficient: &str, power: &str) {
    let is_compound = coefficient.contains(' ') && !coefficient.starts_with("~(");
    let is_negative = !is_compound && coefficient.trim_start_matches('~').starts_with('-');
    let magnitude = match (is_compound, is_negative) {
        (true, _) => format!("({coefficient})"),
        (_, true) => coefficient.replacen('-', "", 1),
        _ => coefficient.into(),
    };
    *sum += match (sum.is_empty(), is_negative) {
        (true, false) => "",
        (true, true) => "-",
        (false, false) => " + ",
        (false, true) => " - ",
    };
    *sum += &match (&magnitude[..], power) {
        (_, "1") => magnitude,
        ("1", _) => power.into(),
        _ => format!("{magnitude}*{power}"),
    };
}
