//! An algebraic number as an expression in one root: its approximations, and the exact tests that they cannot make.

use super::ball::Ball;
use super::expression::{Arithmetic, Expression, Values, Vanishing};
use super::isolated::{Defining, Isolated, Region};
use super::relations;
use super::roots::Conjugates;
use super::surd::Surd;
use crate::engine::arith::{AnyField, Int, Rational};
use crate::engine::univariate::{self, integral};
use crate::engine::{Error, Monitor, Result};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Numbers from different roots combine in a field whose degree is the product of theirs. This bounds it.
const MAX_DEGREE: usize = 4096;
/// Up to this degree, operands are first reduced to their minimal polynomials.
const FACTORED_DEGREE: usize = 64;
/// Beyond this degree, a combination of different roots is not searched for a closed form.
const CLOSED_FORM_DEGREE: usize = 256;

#[derive(Clone, Debug)]
pub struct Element {
    pub root: Arc<Root>,
    pub expression: Arc<Expression>,
}

#[derive(Debug)]
pub struct Root {
    source: Source,
    /// Squarefree. It is found only when an exact test needs it.
    polynomial: OnceLock<Arc<Defining>>,
    /// Whether it is known to be real.
    real: bool,
    /// Whether tests for zero are to be confirmed in exact arithmetic.
    proved: bool,
    approximations: Mutex<Approximations>,
}

#[derive(Debug)]
pub enum Source {
    /// The polynomial has no factor of degree below three.
    Isolated(Arc<Defining>, Mutex<Isolated>),
    Surd(Surd),
    Conjugate(Arc<Root>),
    Sum([Element; 2]),
    Product([Element; 2]),
    /// The positive root, of this index, of a positive number.
    RealRoot(Element, usize),
    /// The principal square root of a number that is not real.
    SquareRoot(Element),
}

/// The root at the highest precision so far, and the values there of the polynomials in it.
#[derive(Debug, Default)]
struct Approximations {
    precision: usize,
    working_precision: usize,
    root: Ball,
    values: Vec<(Arc<Expression>, Ball)>,
}

/// Ball arithmetic. Dividing by a disc that holds zero is reported as a division by zero.
impl Arithmetic for Approximations {
    type Value = Ball;

    fn constant(&self, number: &Rational) -> Result<Ball> {
        Ok(Ball::from_rational(number, self.precision))
    }

    fn polynomial(&mut self, f: &[Int], owner: &Arc<Expression>) -> Result<Ball> {
        if owner.is_root() {
            return Ok(self.root.clone().rounded(self.precision));
        }
        if let Some((_, value)) = self
            .values
            .iter()
            .find(|known| Arc::ptr_eq(&known.0, owner))
        {
            return Ok(value.clone());
        }
        let value = self
            .root
            .value_of(f, self.working_precision)
            .rounded(self.precision);
        self.values.push((owner.clone(), value.clone()));
        Ok(value)
    }

    fn add(&self, a: &Ball, b: &Ball) -> Result<Ball> {
        Ok(a.add(b, self.precision))
    }

    fn mul(&self, a: &Ball, b: &Ball) -> Result<Ball> {
        Ok(a.mul(b, self.precision))
    }

    fn inverse(&self, a: &Ball) -> Result<Ball> {
        a.inverse(self.precision).ok_or(Error::DivisionByZero)
    }
}

/// Tries `decide` at ever higher precision, from `start` on, until it answers.
pub fn refine<T>(
    start: usize,
    monitor: &Monitor,
    mut decide: impl FnMut(usize) -> Result<Option<T>>,
) -> Result<T> {
    let mut precision = start;
    loop {
        monitor.check()?;
        Rational::admit_bits(precision as f64)?;
        if let Some(answer) = decide(precision)? {
            return Ok(answer);
        }
        precision *= 2;
    }
}

pub const FIRST_PRECISION: usize = 96;

pub fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(known) => Ok(known),
        None => compute().map(|value| cell.get_or_init(|| value)),
    }
}

impl Root {
    pub fn new(source: Source, proved: bool) -> Arc<Root> {
        let real = match &source {
            Source::Isolated(_, isolated) => isolated
                .lock()
                .is_ok_and(|root| matches!(root.region, Region::Interval(..))),
            Source::Surd(surd) => surd.is_real(),
            Source::Sum([a, b]) | Source::Product([a, b]) => a.root.real && b.root.real,
            Source::RealRoot(..) => true,
            Source::Conjugate(_) | Source::SquareRoot(_) => false,
        };
        Arc::new(Root {
            source,
            polynomial: OnceLock::new(),
            real,
            proved,
            approximations: Mutex::default(),
        })
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Whether it is known to be real, which for an isolated root is whether it is.
    pub fn is_real(&self) -> bool {
        self.real
    }

    pub fn conjugate(self: &Arc<Self>) -> Arc<Root> {
        match &self.source {
            _ if self.real => self.clone(),
            Source::Conjugate(root) => root.clone(),
            _ => Root::new(Source::Conjugate(self.clone()), self.proved),
        }
    }

    fn is_same_as(self: &Arc<Self>, other: &Arc<Root>) -> bool {
        Arc::ptr_eq(self, other)
            || matches!((&self.source, &other.source), (Source::Conjugate(a), Source::Conjugate(b)) if Arc::ptr_eq(a, b))
    }

    fn is_isolated(&self) -> bool {
        matches!(&self.source, Source::Isolated(..))
            || matches!(&self.source, Source::Conjugate(root) if root.is_isolated())
    }

    /// Whether its polynomial, and those that it is made from, have low enough degrees to be found quickly.
    fn is_modest(&self, monitor: &Monitor) -> Result<bool> {
        let degree = |a: &Element| {
            Ok::<_, Error>(if a.root.is_modest(monitor)? {
                a.small_annihilator(monitor)?.len() - 1
            } else {
                usize::MAX
            })
        };
        let bound = match (&self.source, self.polynomial.get()) {
            (_, Some(known)) | (Source::Isolated(known, _), _) => known.f.len() - 1,
            (Source::Surd(_), _) => 2,
            (Source::Conjugate(root), _) => return root.is_modest(monitor),
            (Source::Sum([a, b]) | Source::Product([a, b]), _) => match degree(a)? {
                low @ ..=CLOSED_FORM_DEGREE => low.saturating_mul(degree(b)?),
                high => high,
            },
            (Source::RealRoot(a, index), _) => degree(a)?.saturating_mul(*index),
            (Source::SquareRoot(a), _) => degree(a)?.saturating_mul(2),
        };
        Ok(bound <= CLOSED_FORM_DEGREE)
    }

    fn polynomial(&self, monitor: &Monitor) -> Result<&Arc<Defining>> {
        let admit = |degree: usize| match degree {
            ..=MAX_DEGREE => Ok(()),
            _ => Err(Error::TooLarge(format!(
                "an exact test on an algebraic number of degree up to {degree}"
            ))),
        };
        let radical = |a: &Element, index: usize| {
            let f = a.small_annihilator(monitor)?;
            admit((f.len() - 1).saturating_mul(index))?;
            let mut spread = vec![Int::ZERO; (f.len() - 1) * index + 1];
            f.into_iter()
                .enumerate()
                .for_each(|(i, c)| spread[i * index] = c);
            integral::radical(&spread, monitor)
        };
        cached(&self.polynomial, || {
            Ok(Defining::new(match &self.source {
                Source::Isolated(polynomial, _) => return Ok(polynomial.clone()),
                Source::Conjugate(root) => return root.polynomial(monitor).cloned(),
                Source::Surd(surd) => {
                    Rational::over_common_denominator(surd.minimal_polynomial().iter()).0
                }
                Source::Sum([a, b]) | Source::Product([a, b]) => {
                    let f = a.small_annihilator(monitor)?;
                    let g = b.small_annihilator(monitor)?;
                    admit((f.len() - 1) * (g.len() - 1))?;
                    relations::composed(
                        [&f, &g],
                        matches!(self.source, Source::Product(_)),
                        monitor,
                    )?
                }
                Source::RealRoot(a, index) => radical(a, *index)?,
                Source::SquareRoot(a) => radical(a, 2)?,
            }))
        })
    }

    /// A disc around the expression's value; `None` if this precision does not even give one.
    fn value(
        &self,
        expression: &Arc<Expression>,
        precision: usize,
        monitor: &Monitor,
    ) -> Result<Option<Ball>> {
        if let Source::Conjugate(root) = &self.source {
            return Ok(root
                .value(expression, precision, monitor)?
                .map(|ball| ball.conjugate()));
        }
        let mut known = self
            .approximations
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if known.precision < precision {
            let both = |[a, b]: &[Element; 2]| {
                Ok::<_, Error>(a.ball(precision, monitor)?.zip(b.ball(precision, monitor)?))
            };
            let mut working_precision = precision;
            let root = match &self.source {
                Source::Isolated(polynomial, isolated) => {
                    // Polynomials in the root tend to cancel about as much as its own does.
                    let mut isolated = isolated.lock().unwrap_or_else(PoisonError::into_inner);
                    isolated.enclose(polynomial, 40, monitor)?;
                    working_precision += isolated.guard + 32;
                    Some(isolated.enclose(polynomial, working_precision, monitor)?)
                }
                Source::Surd(surd) => Some(surd.ball(precision)),
                Source::Conjugate(_) => None,
                Source::Sum(operands) => both(operands)?.map(|(a, b)| a.add(&b, precision)),
                Source::Product(operands) => both(operands)?.map(|(a, b)| a.mul(&b, precision)),
                Source::RealRoot(a, index) => a
                    .ball(precision, monitor)?
                    .and_then(|ball| ball.real_root(*index, precision)),
                Source::SquareRoot(a) => a
                    .ball(precision, monitor)?
                    .and_then(|ball| ball.square_root(precision)),
            };
            let Some(root) = root else { return Ok(None) };
            *known = Approximations {
                precision,
                working_precision,
                root,
                values: Vec::new(),
            };
        }
        Ok(expression.evaluate(&mut *known).ok())
    }

    /// Which of some coprime polynomials, exactly one of which vanishes at `expression`, does.
    fn which_vanishes(
        &self,
        expression: &Arc<Expression>,
        polynomials: &[Vec<Int>],
        monitor: &Monitor,
    ) -> Result<usize> {
        let mut left: Vec<usize> = (0..polynomials.len()).collect();
        refine(FIRST_PRECISION, monitor, |precision| {
            if let Some(ball) = self.value(expression, precision, monitor)? {
                left.retain(|&i| !ball.value_of(&polynomials[i], precision).excludes_zero());
            }
            Ok((left.len() == 1).then(|| left[0]))
        })
    }

    fn lies_in(&self, vanishing: &Vanishing, monitor: &Monitor) -> Result<bool> {
        Ok(match vanishing {
            Vanishing::Nowhere => false,
            Vanishing::Everywhere => true,
            Vanishing::On(factors) => {
                self.which_vanishes(&Expression::root(), factors, monitor)? == 0
            }
        })
    }
}

impl Element {
    /// The root itself.
    pub fn new(source: Source) -> Element {
        let proved = match &source {
            Source::Sum([a, b]) | Source::Product([a, b]) => a.root.proved || b.root.proved,
            Source::RealRoot(a, _) | Source::SquareRoot(a) => a.root.proved,
            _ => false,
        };
        Element {
            root: Root::new(source, proved),
            expression: Expression::root(),
        }
    }

    /// Another expression in the same root.
    pub fn with(&self, expression: Arc<Expression>) -> Result<Element> {
        Ok(Element {
            root: self.root.clone(),
            expression: expression.admit()?,
        })
    }

    pub fn shares_root_with(&self, other: &Element) -> bool {
        self.root.is_same_as(&other.root)
    }

    pub fn ball(&self, precision: usize, monitor: &Monitor) -> Result<Option<Ball>> {
        self.root.value(&self.expression, precision, monitor)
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
            self.root.proved,
            monitor,
        )
    }

    pub fn is_zero(&self, monitor: &Monitor) -> Result<bool> {
        if self
            .ball(FIRST_PRECISION, monitor)?
            .is_some_and(|ball| ball.excludes_zero())
        {
            return Ok(false);
        }
        self.root.lies_in(
            cached(&self.expression.vanishing, || {
                self.vanishing_of(&self.expression, monitor)
            })?,
            monitor,
        )
    }

    pub fn is_real(&self, monitor: &Monitor) -> Result<bool> {
        Ok(self.root.real || self.equals(&self.conjugate(), monitor)?)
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

    fn small_annihilator(&self, monitor: &Monitor) -> Result<Vec<Int>> {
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
            if self
                .ball(precision, monitor)?
                .zip(other.ball(precision, monitor)?)
                .is_some_and(|(a, b)| a.is_apart_from(&b))
            {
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
            let Some((a, b)) = self
                .ball(precision, monitor)?
                .zip(other.ball(precision, monitor)?)
            else {
                return Ok(None);
            };
            if a.is_apart_from(&b) {
                return Ok(Some(false));
            }
            Ok(a.widened(&a.minus(&b), 1)
                .value_of(&derivative, precision)
                .excludes_zero()
                .then_some(true))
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
            let factors = if values.len() > 1 {
                univariate::small_factors(values, monitor)?.0
            } else {
                Vec::new()
            };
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
