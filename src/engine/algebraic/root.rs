//! The one root that a number is an expression in: where it comes from, its polynomial and its approximations.

use super::ball::Ball;
use super::element::Element;
use super::expression::{Arithmetic, Expression, Vanishing};
use super::isolated::{Defining, Isolated, Region};
use super::relations;
use super::surd::Surd;
use crate::engine::arith::{Int, Rational};
use crate::engine::univariate::integral;
use crate::engine::{Error, Monitor, Result};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Numbers from different roots combine in a field whose degree is the product of theirs. This bounds it.
const MAX_DEGREE: usize = 4096;
/// Beyond this degree, a combination of different roots is not searched for a closed form.
const CLOSED_FORM_DEGREE: usize = 256;

#[derive(Debug)]
pub struct Root {
    source: Source,
    /// Squarefree. It is found only when an exact test needs it.
    polynomial: OnceLock<Arc<Defining>>,
    /// The longest chain of operations that made it.
    depth: usize,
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
        let mut known = self.values.iter();
        if let Some((_, value)) = known.find(|(own, _)| Arc::ptr_eq(own, owner)) {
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
        let depth = match &source {
            Source::Isolated(..) | Source::Surd(_) => 0,
            Source::Conjugate(root) => root.depth,
            Source::Sum([a, b]) | Source::Product([a, b]) => a.depth().max(b.depth()) + 1,
            Source::RealRoot(a, _) | Source::SquareRoot(a) => a.depth() + 1,
        };
        Arc::new(Root {
            source,
            depth,
            polynomial: OnceLock::new(),
            real,
            proved,
            approximations: Mutex::default(),
        })
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Whether it is known to be real, which for an isolated root is whether it is.
    pub fn is_real(&self) -> bool {
        self.real
    }

    pub fn is_proved(&self) -> bool {
        self.proved
    }

    pub fn conjugate(self: &Arc<Self>) -> Arc<Root> {
        match &self.source {
            _ if self.real => self.clone(),
            Source::Conjugate(root) => root.clone(),
            _ => Root::new(Source::Conjugate(self.clone()), self.proved),
        }
    }

    pub fn is_same_as(self: &Arc<Self>, other: &Arc<Root>) -> bool {
        match (&self.source, &other.source) {
            (Source::Conjugate(a), Source::Conjugate(b)) => Arc::ptr_eq(a, b),
            _ => Arc::ptr_eq(self, other),
        }
    }

    pub fn is_isolated(&self) -> bool {
        match &self.source {
            Source::Isolated(..) => true,
            Source::Conjugate(root) => root.is_isolated(),
            _ => false,
        }
    }

    /// Whether its polynomial, and those that it is made from, have low enough degrees to be found quickly.
    pub fn is_modest(&self, monitor: &Monitor) -> Result<bool> {
        let degree = |a: &Element| -> Result<usize> {
            match a.root.is_modest(monitor)? {
                true => Ok(a.small_annihilator(monitor)?.len() - 1),
                false => Ok(usize::MAX),
            }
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

    pub fn polynomial(&self, monitor: &Monitor) -> Result<&Arc<Defining>> {
        cached(&self.polynomial, || {
            let f = match &self.source {
                Source::Isolated(polynomial, _) => return Ok(polynomial.clone()),
                Source::Conjugate(root) => return root.polynomial(monitor).cloned(),
                Source::Surd(surd) => surd.integer_polynomial(),
                Source::Sum(operands) => of_combination(operands, false, monitor)?,
                Source::Product(operands) => of_combination(operands, true, monitor)?,
                Source::RealRoot(a, index) => of_radical(a, *index, monitor)?,
                Source::SquareRoot(a) => of_radical(a, 2, monitor)?,
            };
            Ok(Defining::new(f))
        })
    }

    /// A disc around the expression's value; `None` if this precision does not even give one.
    pub fn value(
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
            let Some(better) = self.approximated(precision, monitor)? else {
                return Ok(None);
            };
            *known = better;
        }
        Ok(expression.evaluate(&mut *known).ok())
    }

    fn approximated(&self, precision: usize, monitor: &Monitor) -> Result<Option<Approximations>> {
        let ball = |a: &Element| a.ball(precision, monitor);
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
            Source::Conjugate(_) => {
                unreachable!("a conjugate uses the approximations of its mirror image")
            }
            Source::Sum([a, b]) => ball(a)?.zip(ball(b)?).map(|(a, b)| a.add(&b, precision)),
            Source::Product([a, b]) => ball(a)?.zip(ball(b)?).map(|(a, b)| a.mul(&b, precision)),
            Source::RealRoot(a, index) => ball(a)?.and_then(|a| a.real_root(*index, precision)),
            Source::SquareRoot(a) => ball(a)?.and_then(|a| a.square_root(precision)),
        };
        Ok(root.map(|root| Approximations {
            precision,
            working_precision,
            root,
            values: Vec::new(),
        }))
    }

    /// Which of some coprime polynomials, exactly one of which vanishes at `expression`, does.
    pub fn which_vanishes(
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

    pub fn lies_in(&self, vanishing: &Vanishing, monitor: &Monitor) -> Result<bool> {
        Ok(match vanishing {
            Vanishing::Nowhere => false,
            Vanishing::Everywhere => true,
            Vanishing::On(factors) => {
                self.which_vanishes(&Expression::root(), factors, monitor)? == 0
            }
        })
    }
}

fn admit_degree(degree: usize) -> Result<()> {
    if degree <= MAX_DEGREE {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "an exact test on an algebraic number of degree up to {degree}"
    )))
}

/// A squarefree polynomial that vanishes at the sum, or the product, of two numbers.
fn of_combination([a, b]: &[Element; 2], product: bool, monitor: &Monitor) -> Result<Vec<Int>> {
    let f = a.small_annihilator(monitor)?;
    let g = b.small_annihilator(monitor)?;
    admit_degree((f.len() - 1) * (g.len() - 1))?;
    relations::composed([&f, &g], product, monitor)
}

/// A squarefree polynomial that vanishes at the roots of this index of a number.
fn of_radical(a: &Element, index: usize, monitor: &Monitor) -> Result<Vec<Int>> {
    let f = a.small_annihilator(monitor)?;
    let degree = (f.len() - 1).saturating_mul(index);
    admit_degree(degree)?;
    let mut spread = vec![Int::ZERO; degree + 1];
    for (power, coefficient) in f.into_iter().enumerate() {
        spread[power * index] = coefficient;
    }
    integral::radical(&spread, monitor)
}
