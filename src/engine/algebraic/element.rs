//! An algebraic number as an expression in one root: its approximations, and the exact tests that they cannot make.

use super::ball::Ball;
use super::expression::{Expression, Values, Vanishing, admit_depth};
use super::relations;
use super::root::{FIRST_PRECISION, Root, Source, cached, refine};
use super::roots::Conjugates;
use super::surd::Surd;
use crate::engine::arith::{AnyField, Int};
use crate::engine::univariate::{self, integral};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// Up to this degree, operands are first reduced to their minimal polynomials.
const FACTORED_DEGREE: usize = 64;
/// The most words of stack that a recursion takes from a root to those that it is made from.
const STACK_PER_ROOT: usize = 384;

#[derive(Clone, Debug)]
pub struct Element {
    pub root: Arc<Root>,
    pub expression: Arc<Expression>,
}

impl Element {
    /// The root itself.
    pub fn new(source: Source) -> Element {
        let proved = match &source {
            Source::Sum([a, b]) | Source::Product([a, b]) => {
                a.root.is_proved() || b.root.is_proved()
            }
            Source::RealRoot(a, _) | Source::SquareRoot(a) => a.root.is_proved(),
            _ => false,
        };
        Element {
            root: Root::new(source, proved),
            expression: Expression::root(),
        }
    }

    /// Another expression in the same root.
    pub fn with(&self, expression: Arc<Expression>) -> Result<Element> {
        let element = Element {
            root: self.root.clone(),
            expression: expression.admit()?,
        };
        admit_depth(element.depth(), 1)?;
        Ok(element)
    }

    /// A root that is made from other numbers.
    pub fn nested(source: Source) -> Result<Element> {
        let element = Element::new(source);
        admit_depth(element.depth(), STACK_PER_ROOT)?;
        Ok(element)
    }

    /// The longest chain of operations that made it.
    pub fn depth(&self) -> usize {
        self.root.depth() + self.expression.depth()
    }

    pub fn shares_root_with(&self, other: &Element) -> bool {
        self.root.is_same_as(&other.root)
    }

    pub fn ball(&self, precision: usize, monitor: &Monitor) -> Result<Option<Ball>> {
        self.root.value(&self.expression, precision, monitor)
    }

    fn ball_with(
        &self,
        other: &Element,
        precision: usize,
        monitor: &Monitor,
    ) -> Result<Option<[Ball; 2]>> {
        let own = self.ball(precision, monitor)?;
        Ok(own.zip(other.ball(precision, monitor)?).map(Into::into))
    }

    pub fn conjugate(&self) -> Element {
        Element {
            root: self.root.conjugate(),
            expression: self.expression.clone(),
        }
    }

    fn vanishing_of(&self, expression: &Arc<Expression>, monitor: &Monitor) -> Result<Vanishing> {
        relations::vanishing(
            expression,
            &self.root.polynomial(monitor)?.f,
            self.root.is_proved(),
            monitor,
        )
    }

    pub fn is_zero(&self, monitor: &Monitor) -> Result<bool> {
        let ball = self.ball(FIRST_PRECISION, monitor)?;
        if ball.is_some_and(|ball| ball.excludes_zero()) {
            return Ok(false);
        }
        let find = || self.vanishing_of(&self.expression, monitor);
        self.root
            .lies_in(cached(&self.expression.vanishing, find)?, monitor)
    }

    pub fn is_real(&self, monitor: &Monitor) -> Result<bool> {
        Ok(self.root.is_real() || self.equals(&self.conjugate(), monitor)?)
    }

    fn annihilator(&self, monitor: &Monitor) -> Result<&Vec<Int>> {
        cached(&self.expression.annihilator, || {
            relations::values(&self.expression, &self.root.polynomial(monitor)?.f, monitor)
        })
    }

    /// Primitive, with integer coefficients.
    pub fn minimal_polynomial(&self, monitor: &Monitor) -> Result<Vec<Int>> {
        Ok(self.conjugates(monitor)?.polynomial.clone())
    }

    pub fn conjugates(&self, monitor: &Monitor) -> Result<&Conjugates> {
        let families = cached(&self.expression.conjugates, || {
            let annihilator = integral::to_scalars(self.annihilator(monitor)?);
            let factors = univariate::factor(&AnyField::Rationals, &annihilator, monitor)?;
            let families = factors.iter().map(|(factor, _)| Conjugates::new(factor));
            Ok(families.collect())
        })?;
        let factors: Vec<Vec<Int>> = families
            .iter()
            .map(|family| family.polynomial.clone())
            .collect();
        let own = self
            .root
            .which_vanishes(&self.expression, &factors, monitor)?;
        Ok(&families[own])
    }

    /// The minimal polynomial, or a multiple of it if factoring would be slow.
    pub fn small_annihilator(&self, monitor: &Monitor) -> Result<Vec<Int>> {
        let annihilator = self.annihilator(monitor)?;
        if annihilator.len() <= FACTORED_DEGREE + 1 {
            self.minimal_polynomial(monitor)
        } else {
            Ok(annihilator.clone())
        }
    }

    fn repeated(&self, monitor: &Monitor) -> Result<&Values> {
        cached(&self.expression.repeated, || {
            relations::repeated_values(&self.expression, &self.root.polynomial(monitor)?.f, monitor)
                .map(Values::new)
        })
    }

    /// Whether this number is one of some values of its own expression.
    fn is_among(&self, values: &Values, monitor: &Monitor) -> Result<bool> {
        let f = &values.polynomial;
        let ball = self.ball(FIRST_PRECISION, monitor)?;
        if f.len() == 1
            || ball.is_some_and(|ball| ball.value_of(f, FIRST_PRECISION).excludes_zero())
        {
            return Ok(false);
        }
        let taken = cached(&values.taken, || {
            self.vanishing_of(&self.expression.put_into(f), monitor)
        })?;
        self.root.lies_in(taken, monitor)
    }

    pub fn equals(&self, other: &Element, monitor: &Monitor) -> Result<bool> {
        for precision in [FIRST_PRECISION, 2 * FIRST_PRECISION] {
            let balls = self.ball_with(other, precision, monitor)?;
            if balls.is_some_and(|[a, b]| a.is_apart_from(&b)) {
                return Ok(false);
            }
        }
        let same_expression = Arc::ptr_eq(&self.expression, &other.expression);
        if self.shares_root_with(other) {
            let difference = self
                .expression
                .plus(&other.expression.times(&Expression::constant((-1).into())));
            return Ok(same_expression || self.with(difference)?.is_zero(monitor)?);
        }
        if same_expression {
            // Unless the roots are one, an equal value is a repeated one, and those have a much smaller polynomial.
            let values = self.repeated(monitor)?;
            if self.is_among(values, monitor)? && other.is_among(values, monitor)? {
                return self.is_same_root_of(&values.polynomial, other, monitor);
            }
            let f = &self.root.polynomial(monitor)?.f;
            return self.with(Expression::root())?.is_same_root_of(
                f,
                &other.with(Expression::root())?,
                monitor,
            );
        }
        let common = integral::gcd(
            self.annihilator(monitor)?,
            other.annihilator(monitor)?,
            monitor,
        )?;
        let satisfies = |a: &Element| a.with(a.expression.put_into(&common))?.is_zero(monitor);
        Ok(common.len() > 1
            && satisfies(self)?
            && satisfies(other)?
            && self.is_same_root_of(&common, other, monitor)?)
    }

    /// For two roots of a squarefree `f`, which is one-to-one on a disc where its derivative stays in a half-plane.
    pub fn is_same_root_of(&self, f: &[Int], other: &Element, monitor: &Monitor) -> Result<bool> {
        let derivative = integral::derivative(f);
        refine(FIRST_PRECISION, monitor, |precision| {
            let Some([a, b]) = self.ball_with(other, precision, monitor)? else {
                return Ok(None);
            };
            if a.is_apart_from(&b) {
                return Ok(Some(false));
            }
            let around_both = a.widened(&a.minus(&b), 1);
            let slopes = around_both.value_of(&derivative, precision);
            Ok(slopes.excludes_zero().then_some(true))
        })
    }

    /// The number as a + b·√d, if it is one and its degree allows the search.
    pub fn closed_form(&self, monitor: &Monitor) -> Result<Option<Surd>> {
        if !self.root.is_isolated() && !self.root.is_modest(monitor)? {
            return Ok(None);
        }
        let candidates = cached(&self.expression.closed_forms, || {
            // A value of lower degree than its root is shared with other roots.
            let values = if self.root.is_isolated() {
                &self.repeated(monitor)?.polynomial
            } else {
                self.annihilator(monitor)?
            };
            if values.len() <= 1 {
                return Ok(Vec::new());
            }
            let (factors, _) = univariate::small_factors(values, monitor)?;
            Ok(factors.into_iter().map(Values::new).collect())
        })?;
        for values in candidates {
            if !self.is_among(values, monitor)? {
                continue;
            }
            let mut roots = Surd::roots_of(&values.polynomial);
            return refine(FIRST_PRECISION, monitor, |precision| {
                let Some(ball) = self.ball(precision, monitor)? else {
                    return Ok(None);
                };
                roots.retain(|root| !root.ball(precision).is_apart_from(&ball));
                Ok((roots.len() == 1).then(|| roots.pop()))
            });
        }
        Ok(None)
    }
}
