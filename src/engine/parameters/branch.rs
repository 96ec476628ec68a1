//! Algebraic functions of the parameters, such as (√(b² − 4ac) − b)/2a, and their arithmetic.

use super::tower::{Choice, Level, Tower};
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Field, Rational, Scalar, integer};
use crate::engine::fields::{convert, with_parameters};
use crate::engine::poly::{Polynomial, monomial, scalar_text};
use crate::engine::zerodim::minimal_polynomial;
use crate::engine::{Error, Monitor, Result};
use std::fmt;
use std::sync::Arc;

/// A polynomial in some roots, in normal form.
#[derive(Clone, Debug)]
pub struct Branch {
    pub(super) tower: Arc<Tower>,
    pub(super) value: Polynomial,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ListedRoot {
    /// As it stands in the text of a branch.
    pub expression: String,
    /// In the variable `@`.
    pub polynomial: String,
}

impl Branch {
    pub fn constant(field: &AnyField, element: Scalar, monitor: &Monitor) -> Result<Self> {
        let tower = Tower::new(field, Vec::new(), monitor)?;
        let value = Polynomial::constant(&tower.ring, element);
        Ok(Branch { tower, value })
    }

    /// A complex number, for a field of characteristic zero.
    pub fn of_number(field: &AnyField, number: &Algebraic, monitor: &Monitor) -> Result<Self> {
        let constant = |element| Branch::constant(field, element, monitor);
        if let Some(element) = number.in_field(field, monitor)? {
            return constant(element);
        }
        let (polynomial, index) = number.as_indexed_root(monitor)?;
        let coefficients = polynomial.into_iter().map(constant);
        let coefficients = coefficients.collect::<Result<Vec<_>>>()?;
        match &coefficients[..] {
            [q, p, _] => Ok(Self::quadratic_roots(p, q, monitor)?[index].clone()),
            _ => Self::listed_root(&coefficients, index, monitor),
        }
    }

    pub fn field(&self) -> &AnyField {
        self.tower.ring.field()
    }

    /// With a variable for each root; see [`root_for`](Self::root_for).
    pub fn as_polynomial(&self) -> &Polynomial {
        &self.value
    }

    /// The root that a variable stands for, in this and in the polynomials of its roots.
    pub fn root_for(&self, variable: usize) -> &Level {
        &self.tower.levels[self.tower.levels.len() - 1 - variable]
    }

    /// The element of the field that this is, if no root occurs in it.
    pub fn as_element(&self) -> Option<Scalar> {
        self.value.as_constant()
    }

    pub(super) fn with(&self, value: Polynomial) -> Self {
        let tower = self.tower.clone();
        Branch { tower, value }
    }

    fn within(&self, tower: &Arc<Tower>, monitor: &Monitor) -> Result<Polynomial> {
        if Arc::ptr_eq(&self.tower, tower) {
            return Ok(self.value.clone());
        }
        tower.reduced(&convert(&self.value, &tower.ring)?, monitor)
    }

    pub fn scaled(&self, factor: &Scalar) -> Self {
        self.with(self.value.scaled(factor))
    }

    pub fn neg(&self) -> Self {
        self.with(self.value.neg())
    }

    pub fn add(&self, other: &Self, monitor: &Monitor) -> Result<Self> {
        let tower = self.tower.joined(&other.tower, monitor)?;
        let value = self
            .within(&tower, monitor)?
            .add(&other.within(&tower, monitor)?);
        Ok(Branch { tower, value })
    }

    pub fn mul(&self, other: &Self, monitor: &Monitor) -> Result<Self> {
        let tower = self.tower.joined(&other.tower, monitor)?;
        let product = self
            .within(&tower, monitor)?
            .mul(&other.within(&tower, monitor)?, monitor)?;
        let value = tower.reduced(&product, monitor)?;
        Ok(Branch { tower, value })
    }

    /// An error if the answer depends on which roots are meant.
    pub fn is_zero(&self, monitor: &Monitor) -> Result<bool> {
        if let Some(element) = self.as_element() {
            return Ok(element.is_zero());
        }
        let relations = self.tower.ideal();
        let zeros = relations.with(std::slice::from_ref(&self.value), monitor)?;
        match zeros.degree(monitor)?.is_zero() {
            true => Ok(false),
            false => Err(Error::with_hint(
                "whether this is zero depends on which roots are meant",
                "give the parameters values first, with subs",
            )),
        }
    }

    /// From the minimal polynomial c + x·g(x), as −g/c.
    pub fn inverse(&self, monitor: &Monitor) -> Result<Self> {
        if self.is_zero(monitor)? {
            return Err(Error::DivisionByZero);
        }
        let field = self.field();
        let minimal = minimal_polynomial(&self.value, &self.tower.ideal(), monitor)?;
        let mut sum = self.scaled(&Scalar::ZERO);
        for coefficient in minimal[1..].iter().rev() {
            let constant = Polynomial::constant(&self.tower.ring, coefficient.clone());
            sum = self.with(sum.mul(self, monitor)?.value.add(&constant));
        }
        Ok(sum.scaled(&field.neg(&field.inv(&minimal[0]))))
    }

    /// The principal square root. Positive rational squares come out of it, as they may.
    pub fn square_root(&self, monitor: &Monitor) -> Result<Self> {
        if self.value.is_zero() {
            return Ok(self.clone());
        }
        let field = self.field();
        let outside = Scalar::from(self.rational_square_factor()?);
        let radicand = self.scaled(&field.inv(&field.mul(&outside, &outside)));
        let one = self.with(Polynomial::one(&self.tower.ring));
        if radicand.value == one.value {
            return Ok(one.scaled(&outside));
        }
        let polynomial = [radicand.neg(), self.scaled(&Scalar::ZERO), one];
        let name = format!("sqrt({radicand})");
        Ok(Self::adjoin(name, &polynomial, Choice::SquareRoot, monitor)?.scaled(&outside))
    }

    /// The s > 0 that leaves this, divided by s², with integers that share no square.
    fn rational_square_factor(&self) -> Result<Rational> {
        if !self.field().constants().is_rationals() {
            return Ok(Rational::ONE);
        }
        let cleared = self.value.cleared_into(&self.tower.ring.flattened()?)?;
        let numbers = cleared.coefficients().iter().map(Scalar::expect_rational);
        let (integers, common) = Rational::over_common_denominator(numbers);
        let content = Rational::new(&integer::content(&integers), &common);
        Ok(Algebraic::outside_square_root(&content))
    }

    /// The root at this position, as `roots` lists those of a monic polynomial.
    pub(super) fn listed_root(
        polynomial: &[Branch],
        index: usize,
        monitor: &Monitor,
    ) -> Result<Self> {
        let coefficients: Vec<String> = polynomial.iter().map(Branch::to_string).collect();
        let name = format!("roots([{}])[{}]", coefficients.join(", "), index + 1);
        Self::adjoin(name, polynomial, Choice::Listed(index), monitor)
    }

    fn adjoin(
        name: String,
        polynomial: &[Branch],
        choice: Choice,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut tower = polynomial[0].tower.clone();
        for coefficient in polynomial {
            tower = tower.joined(&coefficient.tower, monitor)?;
        }
        let height = tower.height_of(&name).unwrap_or(tower.levels.len());
        if height == tower.levels.len() {
            let mut levels = tower.levels.clone();
            levels.push(Level {
                name,
                polynomial: polynomial.iter().map(|c| c.value.clone()).collect(),
                choice,
            });
            tower = Tower::new(tower.ring.field(), levels, monitor)?;
        }
        let value = tower.reduced(&tower.root(height), monitor)?;
        Ok(Branch { tower, value })
    }

    /// The value of a polynomial at a point, which has a coordinate for each variable that occurs.
    pub fn evaluate(f: &Polynomial, point: &[Option<Branch>], monitor: &Monitor) -> Result<Self> {
        let one = Branch::constant(f.field(), Scalar::ONE, monitor)?;
        let mut powers = vec![vec![one.clone()]; point.len()];
        let mut sum = one.scaled(&Scalar::ZERO);
        for (m, coefficient) in f.terms() {
            let mut product = one.clone();
            for (variable, exponent) in monomial::powers(m) {
                let base = point[variable].as_ref().expect("the variable has a value");
                let known = &mut powers[variable];
                while known.len() <= exponent as usize {
                    known.push(known[known.len() - 1].mul(base, monitor)?);
                }
                product = product.mul(&known[exponent as usize], monitor)?;
            }
            let factor = Branch::constant(f.field(), coefficient.clone(), monitor)?;
            sum = sum.add(&product.mul(&factor, monitor)?, monitor)?;
        }
        Ok(sum)
    }

    /// Those of the coefficients, in it and in the polynomials of its roots.
    pub fn denominators(&self) -> Vec<Scalar> {
        let levels = self.tower.levels_in(&self.value);
        let polynomials = levels.iter().flat_map(|level| &level.polynomial);
        polynomials
            .chain([&self.value])
            .map(Polynomial::common_denominator)
            .collect()
    }

    /// The roots in it that are no square roots, from the innermost out.
    pub fn listed_roots(&self, monitor: &Monitor) -> Result<Vec<ListedRoot>> {
        let mut listed = Vec::new();
        for level in self.tower.levels_in(&self.value) {
            if level.choice != Choice::SquareRoot {
                listed.push(ListedRoot {
                    expression: level.name.clone(),
                    polynomial: self.tower.in_spare_variable(level, monitor)?.to_string(),
                });
            }
        }
        Ok(listed)
    }

    /// As one fraction, with the roots for parameters.
    fn as_one_fraction(&self) -> Result<String> {
        let roots: Vec<usize> = (0..self.tower.levels.len()).collect();
        let ring = with_parameters(&self.tower.ring, &roots)?;
        let element = self
            .value
            .convert(&ring)?
            .as_constant()
            .unwrap_or(Scalar::ZERO);
        Ok(scalar_text(ring.field(), &element))
    }
}

impl fmt::Display for Branch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut denominators = self
            .value
            .coefficients()
            .iter()
            .map(|c| self.field().denominator(c));
        let is_fraction = denominators.any(|below| !below.is_one());
        match is_fraction.then(|| self.as_one_fraction().ok()).flatten() {
            Some(text) => f.write_str(&text),
            None => self.value.fmt(f),
        }
    }
}
