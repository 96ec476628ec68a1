//! All roots of a polynomial, and the values of rational functions at them.

use super::element::Element;
use super::expression::Expression;
use super::isolated::{Defining, Isolated, Region};
use super::number::{Algebraic, Form};
use super::root::{FIRST_PRECISION, Root, Source, cached, refine};
use super::surd::Surd;
use super::{complex_roots, real_roots, relations};
use crate::engine::arith::{Int, Rational, Scalar};
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::sorting::try_sort;
use crate::engine::univariate::{self, integral};
use crate::engine::{Error, Monitor, Result};
use std::sync::{Arc, Mutex, OnceLock};

/// The roots of a squarefree polynomial over QQ, in no particular order.
pub struct RootSet {
    closed: Vec<Surd>,
    general: Vec<Arc<Root>>,
    degree: usize,
}

pub struct ValuesAtRoot {
    /// Whether the root is.
    pub real: bool,
    pub point: Vec<Algebraic>,
}

/// The roots of an irreducible polynomial, isolated once for all the numbers that are among them.
#[derive(Debug)]
pub struct Conjugates {
    /// Primitive.
    pub polynomial: Vec<Int>,
    real: OnceLock<Vec<Algebraic>>,
    all: OnceLock<Vec<Algebraic>>,
}

impl Conjugates {
    pub fn new(f: &[Scalar]) -> Self {
        Conjugates {
            polynomial: integral::from_rational(f),
            real: OnceLock::new(),
            all: OnceLock::new(),
        }
    }

    fn roots(&self, real_only: bool, monitor: &Monitor) -> Result<&Vec<Algebraic>> {
        cached(if real_only { &self.real } else { &self.all }, || {
            Algebraic::roots(&integral::to_scalars(&self.polynomial), real_only, monitor)
        })
    }
}

/// A polynomial over QQ as integer coefficients and the factor that restores it.
type Cleared = (Vec<Int>, Rational);

fn cleared(f: &[Scalar]) -> Cleared {
    let (numerators, common) =
        Rational::over_common_denominator(f.iter().map(Scalar::expect_rational));
    (numerators, Rational::new(&Int::ONE, &common))
}

/// Each numerator over the denominator, as an expression in a root.
fn quotients(numerators: Vec<Cleared>, denominator: Cleared) -> Vec<Arc<Expression>> {
    let expression = |(integral, scale): Cleared| {
        Expression::of_root(integral).times(&Expression::constant(scale))
    };
    let inverse = expression(denominator).inverse();
    numerators
        .into_iter()
        .map(|numerator| expression(numerator).times(&inverse))
        .collect()
}

/// For a squarefree polynomial without factors of degree one or two.
fn isolated_roots(
    f: Vec<Int>,
    real_only: bool,
    proved: bool,
    monitor: &Monitor,
) -> Result<Vec<Arc<Root>>> {
    if f.len() <= 1 {
        return Ok(Vec::new());
    }
    let polynomial = Defining::new(f);
    let brackets = real_roots::isolate(&polynomial.f, monitor)?.into_iter();
    let mut real: Vec<Isolated> = brackets
        .map(|bracket| Isolated::new(Region::Interval(bracket), 32))
        .collect();
    let upper = match real_only {
        true => Vec::new(),
        false => complex_roots::isolate(&polynomial, &mut real, monitor)?,
    };
    let root = |isolated| {
        Root::new(
            Source::Isolated(polynomial.clone(), Mutex::new(isolated)),
            proved,
        )
    };
    let mut roots: Vec<Arc<Root>> = real.into_iter().map(root).collect();
    for above in upper.into_iter().map(root) {
        roots.extend([above.conjugate(), above]);
    }
    Ok(roots)
}

impl RootSet {
    /// With `proved`, tests on the resulting numbers leave nothing to chance.
    pub fn new(f: &[Scalar], real_only: bool, proved: bool, monitor: &Monitor) -> Result<Self> {
        let (small, rest) = univariate::small_factors(&integral::from_rational(f), monitor)?;
        let closed = small
            .iter()
            .flat_map(|factor| Surd::roots_of(factor))
            .filter(|root| !real_only || root.is_real())
            .collect();
        Ok(RootSet {
            closed,
            general: isolated_roots(rest, real_only, proved, monitor)?,
            degree: f.len() - 1,
        })
    }

    pub fn numbers(&self) -> Vec<Algebraic> {
        let expression = Expression::root();
        let general = self.general.iter().map(|root| {
            Form::General(Element {
                root: root.clone(),
                expression: expression.clone(),
            })
        });
        self.closed
            .iter()
            .cloned()
            .map(Form::Closed)
            .chain(general)
            .map(Algebraic::new)
            .collect()
    }

    /// For each root, the value there of each numerator over the denominator, which must
    /// not vanish. The values are in closed form where they have one, and ready to show so many digits.
    pub fn values(
        &self,
        numerators: &[Vec<Scalar>],
        denominator: &[Scalar],
        digits: usize,
        monitor: &Monitor,
    ) -> Result<Vec<ValuesAtRoot>> {
        let numerators =
            monitor.map_if_large(self.work(), numerators.iter().collect(), |f| Ok(cleared(f)))?;
        let denominator = cleared(denominator);
        let mut points = self.closed_values(&numerators, &denominator, monitor)?;
        points.extend(self.general_values(&quotients(numerators, denominator), digits, monitor)?);
        for coordinate in points.iter_mut().flat_map(|values| &mut values.point) {
            coordinate.digits = digits;
        }
        Ok(points)
    }

    /// A rough count of the operations for one root.
    fn work(&self) -> usize {
        self.degree.saturating_pow(2).saturating_mul(1024)
    }

    fn closed_values(
        &self,
        numerators: &[Cleared],
        (denominator, denominator_scale): &Cleared,
        monitor: &Monitor,
    ) -> Result<Vec<ValuesAtRoot>> {
        monitor.map_if_large(self.work(), self.closed.iter().collect(), |root| {
            let divisor = root.put_into(denominator, denominator_scale);
            let inverse = divisor.inverse().ok_or(Error::DivisionByZero)?;
            let mut point = Vec::new();
            for (numerator, scale) in numerators {
                let value = root.put_into(numerator, scale).mul(&inverse);
                point.push(Algebraic::new(Form::Closed(
                    value.expect("both lie in one quadratic field"),
                )));
            }
            Ok(ValuesAtRoot {
                real: root.is_real(),
                point,
            })
        })
    }

    fn general_values(
        &self,
        expressions: &[Arc<Expression>],
        digits: usize,
        monitor: &Monitor,
    ) -> Result<Vec<ValuesAtRoot>> {
        let element = |root: &Arc<Root>, expression: &Arc<Expression>| Element {
            root: root.clone(),
            expression: expression.clone(),
        };
        // What is found about an expression at one root is shared by all, so that comes first.
        if let Some(root) = self.general.first() {
            monitor.map_if_large(self.work(), expressions.iter().collect(), |expression| {
                element(root, expression).closed_form(monitor)
            })?;
        }
        monitor.report(|| "computing the coordinates".into());
        monitor.map_if_large(self.work(), self.general.iter().collect(), |root| {
            let mut point = Vec::new();
            for expression in expressions {
                let number = Algebraic::new(Form::General(element(root, expression)));
                number.ball(Algebraic::precision_for(digits), monitor)?;
                point.push(number.simplified(monitor)?);
            }
            Ok(ValuesAtRoot {
                real: root.is_real(),
                point,
            })
        })
    }
}

impl Algebraic {
    /// The distinct roots of a squarefree polynomial over QQ: the real ones first, then ascending.
    pub fn roots(f: &[Scalar], real_only: bool, monitor: &Monitor) -> Result<Vec<Algebraic>> {
        Self::sorted(
            RootSet::new(f, real_only, false, monitor)?.numbers(),
            |number| number,
            monitor,
        )
    }

    /// Sorts things by a number in each: the real ones first, then ascending.
    pub fn sorted<T>(
        items: Vec<T>,
        number: impl Fn(&T) -> &Algebraic,
        monitor: &Monitor,
    ) -> Result<Vec<T>> {
        try_sort(items, &mut |a, b| {
            let [a, b] = [number(a), number(b)];
            match b.is_real(monitor)?.cmp(&a.is_real(monitor)?) {
                std::cmp::Ordering::Equal => a.compare(b, monitor),
                decided => Ok(decided),
            }
        })
    }

    /// The minimal polynomial, and this number's place among its [`roots`](Self::roots).
    pub fn as_indexed_root(&self, monitor: &Monitor) -> Result<(Vec<Scalar>, usize)> {
        let f = self.minimal_polynomial(monitor)?;
        let is_real = self.is_real(monitor)?;
        let roots = match &self.form {
            Form::Closed(_) => &Self::roots(&f, is_real, monitor)?,
            Form::General(element) => element.conjugates(monitor)?.roots(is_real, monitor)?,
        };
        let mut roots: Vec<_> = roots.iter().enumerate().collect();
        let index = refine(FIRST_PRECISION, monitor, |precision| {
            let Some(own) = self.ball(precision, monitor)? else {
                return Ok(None);
            };
            for (index, root) in std::mem::take(&mut roots) {
                if !root
                    .ball(precision, monitor)?
                    .is_some_and(|ball| ball.is_apart_from(&own))
                {
                    roots.push((index, root));
                }
            }
            Ok((roots.len() == 1).then(|| roots[0].0))
        })?;
        Ok((f, index))
    }
}

/// Whether exact arithmetic shows that `g` vanishes at the points `numerators / f′` over the roots of `f`.
pub fn vanishes_on_roots(
    g: &Polynomial,
    f: &[Scalar],
    numerators: &[Vec<Scalar>],
    monitor: &Monitor,
) -> Result<bool> {
    let derivative = univariate::Dense::new(g.field(), monitor).derivative(f);
    let numerators = numerators.iter().map(|f| cleared(f)).collect();
    let coordinates = quotients(numerators, cleared(&derivative));
    let mut sum = Expression::of_root(Vec::new());
    for (m, coefficient) in g.terms().rev() {
        let factors = monomial::powers(m).flat_map(|(variable, exponent)| {
            std::iter::repeat_n(&coordinates[variable], exponent as usize)
        });
        let term = factors.into_iter().try_fold(
            Expression::constant(coefficient.expect_rational().clone()),
            |term, factor| term.times(factor).admit(),
        )?;
        sum = sum.plus(&term).admit()?;
    }
    relations::provably_vanishes(&sum, &integral::from_rational(f), monitor)
}
