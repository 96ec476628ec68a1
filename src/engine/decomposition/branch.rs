//! A part of the solutions, and the steps that simplify it without a Gröbner basis.

use super::basis::Basis;
use super::factors::{Factor, Factoriser};
use super::solved::{Solved, terms_after};
use crate::engine::poly::{Polynomial, Ring, monomial};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// A substitution may multiply the number of terms by this, and add so many more.
const GROWTH: f64 = 1.5;
const SLACK: f64 = 20.0;
/// In terms.
const LONGEST_DENOMINATOR: usize = 2;

/// The product of these distinct factors is zero.
pub type Equation = Vec<Factor>;

/// The points where the `equations` hold, nothing in `nonzero` vanishes, and the `solved`
/// variables have their values.
///
/// A solved variable occurs only in the values of those solved before it. The denominators, with
/// later values put in, are products of factors in `nonzero`. No equation has such a factor.
#[derive(Clone)]
pub struct Branch {
    pub ring: Ring,
    pub equations: Vec<Equation>,
    pub nonzero: Vec<Factor>,
    pub solved: Vec<Arc<Solved>>,
    /// The factors of the denominators, as they were when each variable was solved.
    pub divisors: Vec<Factor>,
    /// No component of the whole ideal that is dense in this part has a lower dimension.
    pub floor: usize,
    /// Nor a higher one.
    pub ceiling: usize,
    /// The variables from this one on are parameters, which satisfy no equation.
    pub first_parameter: usize,
    /// Whether a nonlinear factor was chosen since the last basis or substitution.
    pub awaits_basis: bool,
}

/// What to do next with a branch.
pub enum Step {
    Solve(Pivot),
    /// Take each factor of this equation in turn.
    Split(usize),
    /// Take the case that this vanishes, and the case that it does not.
    Decide(Factor),
}

/// An irreducible equation of degree one in a variable.
#[derive(Clone, Copy)]
pub struct Pivot {
    equation: usize,
    variable: usize,
}

impl Branch {
    /// All of space.
    pub fn new(ring: &Ring, parameters: usize) -> Self {
        Branch {
            ring: ring.clone(),
            equations: Vec::new(),
            nonzero: Vec::new(),
            solved: Vec::new(),
            divisors: Vec::new(),
            floor: parameters,
            ceiling: ring.variables(),
            first_parameter: ring.variables() - parameters,
            awaits_basis: false,
        }
    }

    pub fn unsolved(&self) -> usize {
        self.ring.variables() - self.solved.len()
    }

    /// Whether it evidently holds no component.
    pub fn is_void(&self) -> bool {
        self.ceiling < self.floor || self.equations.iter().any(Vec::is_empty)
    }

    pub fn is_nonzero(&self, factor: &Polynomial) -> bool {
        let is_constant = |m: &[u32]| monomial::is_one(&m[..self.first_parameter]);
        self.nonzero.iter().any(|known| same(known, factor))
            || factor.monomials().iter().all(is_constant)
    }

    pub fn require_zero(
        &mut self,
        f: &Polynomial,
        factoriser: &mut Factoriser,
        monitor: &Monitor,
    ) -> Result<()> {
        if !f.is_zero() {
            let mut factors = factoriser.factors(f, monitor)?;
            factors.retain(|factor| !self.is_nonzero(factor));
            self.equations.push(factors);
        }
        Ok(())
    }

    pub fn require_nonzero(&mut self, factor: Factor) {
        if !self.is_nonzero(&factor) {
            for equation in &mut self.equations {
                equation.retain(|own| !same(own, &factor));
            }
            self.nonzero.push(factor);
        }
    }

    /// Takes a basis of the equations, or of a part of their solutions, in their place.
    pub fn restart_from(
        &mut self,
        basis: &Basis,
        factoriser: &mut Factoriser,
        monitor: &Monitor,
    ) -> Result<()> {
        self.equations.clear();
        self.awaits_basis = false;
        for f in &basis.elements {
            self.require_zero(f, factoriser, monitor)?;
        }
        Ok(())
    }

    /// Whether the equations are the very elements of `basis`, none of which has factors.
    pub fn is_stated_by(&self, basis: &Basis) -> bool {
        let is_element =
            |(equation, f): (&Equation, _)| matches!(&equation[..], [own] if same(own, f));
        self.equations.len() == basis.elements.len()
            && self.equations.iter().zip(&basis.elements).all(is_element)
    }

    pub fn products(&self, monitor: &Monitor) -> Result<Vec<Polynomial>> {
        let product = |equation: &Equation| {
            let first = Polynomial::clone(&equation[0]);
            equation[1..]
                .iter()
                .try_fold(first, |product, factor| product.mul(factor, monitor))
        };
        self.equations.iter().map(product).collect()
    }

    /// Drops the equations that an irreducible one implies, and bounds the dimension: each
    /// equation lowers that of a component by at most one (Krull).
    pub fn tidy(&mut self) {
        let mut irreducible: Vec<Factor> = Vec::new();
        self.equations.sort_by_key(|equation| equation.len());
        self.equations.retain(|equation| {
            let is_known = |factor: &Factor| irreducible.iter().any(|known| same(known, factor));
            let is_implied = equation.iter().any(is_known);
            if !is_implied && equation.len() == 1 {
                irreducible.push(equation[0].clone());
            }
            !is_implied
        });
        self.floor = self
            .floor
            .max(self.unsolved().saturating_sub(self.equations.len()));
        self.ceiling = self.ceiling.min(
            self.unsolved()
                .saturating_sub(irreducible.len().min(2).max(self.equations.len().min(1))),
        );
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

    /// `None` if only a basis can help.
    pub fn next_step(
        &self,
        factoriser: &mut Factoriser,
        monitor: &Monitor,
    ) -> Result<Option<Step>> {
        let linear = self.irreducible().filter(|(_, f)| f.degree() == Some(1));
        if let Some((equation, f)) = linear.min_by_key(|(_, f)| f.len()) {
            let uses = |&v: &usize| {
                self.factors()
                    .map(|g| terms_after(g, v, f.len() - 1, 1) as usize)
                    .fold(0, usize::saturating_add)
            };
            let variable = match f.len() {
                1 => f.support()[0],
                _ => f.support().into_iter().min_by_key(uses).unwrap_or(0),
            };
            return Ok(Some(Step::Solve(Pivot { equation, variable })));
        }
        let weight = |equation: &Equation| {
            let degree = equation.iter().map(|f| f.degree()).max().flatten();
            (
                degree,
                equation.len(),
                equation.iter().map(|f| f.len()).sum::<usize>(),
            )
        };
        let reducible = (0..self.equations.len()).filter(|&i| self.equations[i].len() > 1);
        if let Some(lightest) = reducible.min_by_key(|&i| weight(&self.equations[i])) {
            let (degree, ..) = weight(&self.equations[lightest]);
            if degree == Some(1) || !self.awaits_basis {
                return Ok(Some(Step::Split(lightest)));
            }
        }
        if self.equations.len() <= 1 {
            return Ok(None);
        }
        self.cheapest_pivot(factoriser, monitor)
    }

    /// The step towards the substitution that makes the equations grow least, if that is little.
    fn cheapest_pivot(
        &self,
        factoriser: &mut Factoriser,
        monitor: &Monitor,
    ) -> Result<Option<Step>> {
        let n = self.ring.variables();
        let terms: usize = self.factors().map(|f| f.len()).sum();
        let allowed = GROWTH * terms as f64 + SLACK;
        let mut is_invertible = vec![false; n];
        is_invertible[self.first_parameter..].fill(true);
        for variable in self.nonzero.iter().filter_map(|f| f.as_variable()) {
            is_invertible[variable] = true;
        }
        let mut best: Option<((usize, f64), Step)> = None;
        for (equation, f) in self.irreducible() {
            monitor.check()?;
            let largest = f.monomials().lcm();
            for variable in (0..n).filter(|&v| largest[v] == 1) {
                let below = f.monomials().iter().filter(|m| m[variable] == 1).count();
                if below > LONGEST_DENOMINATOR {
                    continue;
                }
                let coefficient = f.coefficient_of_power(variable, 1);
                let mut open = match coefficient.len() {
                    1 => {
                        let open = coefficient
                            .support()
                            .into_iter()
                            .filter(|&v| !is_invertible[v]);
                        open.map(|v| Arc::new(Polynomial::variable(&self.ring, v)))
                            .collect()
                    }
                    _ => factoriser.factors(&coefficient, monitor)?,
                };
                open.retain(|factor| !self.is_nonzero(factor));
                if open.iter().any(|factor| factor.degree() > Some(1))
                    || best
                        .as_ref()
                        .is_some_and(|((cases, _), _)| *cases < open.len())
                {
                    continue;
                }
                let others = self.factors().filter(|g| !Arc::ptr_eq(g, f));
                let after: f64 = others
                    .map(|g| terms_after(g, variable, f.len() - below, below))
                    .sum();
                let cost = (open.len(), after);
                if after > allowed || best.as_ref().is_some_and(|(least, _)| *least <= cost) {
                    continue;
                }
                let step = match open.pop() {
                    Some(factor) => Step::Decide(factor),
                    None => Step::Solve(Pivot { equation, variable }),
                };
                best = Some((cost, step));
            }
        }
        Ok(best.map(|(_, step)| step))
    }

    /// Solves for a variable whose coefficient is known not to vanish.
    pub fn solve(
        &mut self,
        pivot: Pivot,
        factoriser: &mut Factoriser,
        monitor: &Monitor,
    ) -> Result<()> {
        let solved = Solved::new(&self.equations.remove(pivot.equation)[0], pivot.variable);
        for factor in factoriser.factors(&solved.denominator, monitor)? {
            if !self.divisors.iter().any(|known| same(known, &factor)) {
                self.divisors.push(factor);
            }
        }
        let is_touched = |f: &Factor| f.degree_in(pivot.variable) > 0;
        let mut image = |f: &Factor| -> Result<Option<Vec<Factor>>> {
            let value = solved.put_into(f, monitor)?;
            (!value.is_zero())
                .then(|| factoriser.factors(&value, monitor))
                .transpose()
        };

        let touched: Vec<Factor> = self.nonzero.extract_if(.., |f| is_touched(f)).collect();
        for f in &touched {
            let Some(factors) = image(f)? else {
                self.equations = vec![Equation::new()];
                return Ok(());
            };
            factors
                .into_iter()
                .for_each(|factor| self.require_nonzero(factor));
        }
        'equations: for equation in std::mem::take(&mut self.equations) {
            let (touched, mut kept): (Equation, Equation) =
                equation.into_iter().partition(is_touched);
            for f in &touched {
                let Some(factors) = image(f)? else {
                    continue 'equations;
                };
                for factor in factors {
                    if !self.is_nonzero(&factor) && !kept.iter().any(|known| same(known, &factor)) {
                        kept.push(factor);
                    }
                }
            }
            if kept.is_empty() {
                self.equations = vec![kept];
                return Ok(());
            }
            self.equations.push(kept);
        }
        self.solved.push(Arc::new(solved));
        self.awaits_basis = false;
        Ok(())
    }

    /// Disjoint branches, in each of which one factor of an equation is the first to vanish.
    pub fn split(mut self, equation: usize) -> Vec<Branch> {
        let mut factors = self.equations.remove(equation);
        factors.sort_by_key(|f| (f.degree(), f.len()));
        let mut branches = Vec::new();
        for factor in factors {
            branches.push(self.with_zero(&factor));
            self.require_nonzero(factor);
        }
        branches
    }

    pub fn with_zero(&self, factor: &Factor) -> Branch {
        let mut branch = self.clone();
        branch.awaits_basis |= factor.degree() > Some(1);
        let is_possible = !self.is_nonzero(factor);
        branch
            .equations
            .push(is_possible.then(|| factor.clone()).into_iter().collect());
        branch
    }

    /// A polynomial in the unsolved variables that vanishes here just where `f` does, unless it
    /// could have more than `most_terms`.
    pub fn restricted(
        &self,
        f: &Polynomial,
        most_terms: f64,
        monitor: &Monitor,
    ) -> Result<Option<Polynomial>> {
        let mut f = f.clone();
        for solved in &self.solved {
            if f.degree_in(solved.variable) == 0 {
                continue;
            }
            if solved.terms_in(&f) > most_terms {
                return Ok(None);
            }
            f = solved.put_into(&f, monitor)?;
        }
        Ok(Some(f))
    }
}

/// Equality, for polynomials of one ring and order.
fn same(f: &Polynomial, g: &Polynomial) -> bool {
    f.len() == g.len() && f.monomials() == g.monomials() && f.coefficients() == g.coefficients()
}
