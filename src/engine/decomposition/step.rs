//! The choice of a branch's next step: linear equations, then products, then other substitutions.

use super::branch::{Branch, Equation, Pivot};
use super::factors::{Factor, Factoriser};
use super::solved::terms_after;
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// A substitution may multiply the number of terms by this, and add so many more.
const GROWTH: f64 = 1.5;
const SLACK: f64 = 20.0;
/// In terms.
const LONGEST_DENOMINATOR: usize = 2;

pub enum Step {
    Solve(Pivot),
    /// Take each factor of this equation in turn.
    Split(usize),
    /// Take the case that this vanishes, and the case that it does not.
    Decide(Factor),
}

/// What a substitution costs. Cases count for more than terms.
#[derive(PartialEq, PartialOrd)]
struct Cost {
    cases: usize,
    terms: f64,
}

impl Branch {
    /// `None` if only a basis can help.
    pub fn next_step(
        &self,
        factoriser: &mut Factoriser,
        monitor: &Monitor,
    ) -> Result<Option<Step>> {
        if let Some(pivot) = self.linear_pivot() {
            return Ok(Some(Step::Solve(pivot)));
        }
        if let Some(equation) = self.product_to_split() {
            return Ok(Some(Step::Split(equation)));
        }
        if self.equations.len() <= 1 {
            return Ok(None);
        }
        self.cheapest_substitution(factoriser, monitor)
    }

    fn factors(&self) -> impl Iterator<Item = &Factor> {
        self.equations.iter().flatten()
    }

    /// The irreducible equations, with their positions.
    fn irreducible(&self) -> impl Iterator<Item = (usize, &Factor)> {
        let numbered = self.equations.iter().enumerate();
        numbered
            .filter(|(_, equation)| equation.len() == 1)
            .map(|(i, equation)| (i, &equation[0]))
    }

    /// In the shortest linear equation, the variable whose value adds the fewest terms.
    fn linear_pivot(&self) -> Option<Pivot> {
        let linear = self.irreducible().filter(|(_, f)| f.degree() == Some(1));
        let (equation, f) = linear.min_by_key(|(_, f)| f.len())?;
        let terms = |&variable: &usize| {
            let each = self
                .factors()
                .map(|g| terms_after(g, variable, f.len() - 1, 1) as usize);
            each.fold(0, usize::saturating_add)
        };
        let variable = match f.len() {
            1 => f.support()[0],
            _ => f.support().into_iter().min_by_key(terms)?,
        };
        Some(Pivot { equation, variable })
    }

    /// The one with the simplest factors. Nonlinear factors pile up unless a basis comes between.
    fn product_to_split(&self) -> Option<usize> {
        let degree = |equation: &Equation| equation.iter().filter_map(|f| f.degree()).max();
        let weight = |equation: &Equation| {
            let terms: usize = equation.iter().map(|f| f.len()).sum();
            (degree(equation), equation.len(), terms)
        };
        let products = (0..self.equations.len()).filter(|&i| self.equations[i].len() > 1);
        let lightest = products.min_by_key(|&i| weight(&self.equations[i]))?;
        (degree(&self.equations[lightest]) == Some(1) || !self.awaits_basis).then_some(lightest)
    }

    /// The step towards the substitution that makes the equations grow least, if that is little.
    fn cheapest_substitution(
        &self,
        factoriser: &mut Factoriser,
        monitor: &Monitor,
    ) -> Result<Option<Step>> {
        let terms: usize = self.factors().map(|f| f.len()).sum();
        let allowed = GROWTH * terms as f64 + SLACK;
        let mut best: Option<(Cost, Step)> = None;
        for (equation, f) in self.irreducible() {
            monitor.check()?;
            let largest = f.monomials().lcm();
            for variable in (0..largest.len()).filter(|&v| largest[v] == 1) {
                let below = f.monomials().iter().filter(|m| m[variable] == 1).count();
                if below > LONGEST_DENOMINATOR {
                    continue;
                }
                let coefficient = f.coefficient_of_power(variable, 1);
                let mut undecided = factoriser.factors(&coefficient, monitor)?;
                undecided.retain(|factor| !self.is_nonzero(factor));
                let cases = undecided.len();
                let has_more_cases = best.as_ref().is_some_and(|(least, _)| least.cases < cases);
                if has_more_cases || undecided.iter().any(|factor| factor.degree() > Some(1)) {
                    continue;
                }
                let others = self.factors().filter(|g| !Arc::ptr_eq(g, f));
                let terms: f64 = others
                    .map(|g| terms_after(g, variable, f.len() - below, below))
                    .sum();
                let cost = Cost { cases, terms };
                if terms > allowed || best.as_ref().is_some_and(|(least, _)| *least <= cost) {
                    continue;
                }
                let solve = Step::Solve(Pivot { equation, variable });
                best = Some((cost, undecided.pop().map_or(solve, Step::Decide)));
            }
        }
        Ok(best.map(|(_, step)| step))
    }
}
