//! A part of the solutions, and the steps that simplify it without a Gröbner basis.

use super::basis::Basis;
use super::factors::{Factor, Factoriser};
use super::solved::Solved;
use crate::engine::poly::{Polynomial, Ring, monomial};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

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

/// An irreducible equation of degree one in a variable.
#[derive(Clone, Copy)]
pub struct Pivot {
    pub equation: usize,
    pub variable: usize,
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

    /// Whether it has no equation, or one without factors.
    pub fn is_evidently_irreducible(&self) -> bool {
        self.equations.iter().map(Vec::len).sum::<usize>() <= 1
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
        // Two irreducible equations have no hypersurface in common.
        let least_codimension = match irreducible.len() {
            0 => self.equations.len().min(1),
            count => count.min(2),
        };
        let unsolved = self.unsolved();
        self.floor = self
            .floor
            .max(unsolved.saturating_sub(self.equations.len()));
        self.ceiling = self.ceiling.min(unsolved.saturating_sub(least_codimension));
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
