//! Arithmetic and comparison of algebraic numbers.

use super::ball::Ball;
use super::element::Element;
use super::expression::Expression;
use super::root::{FIRST_PRECISION, Source, refine};
use super::surd::Surd;
use crate::engine::arith::{Rational, Scalar};
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::univariate::integral;
use crate::engine::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::collections::hash_map::Entry;

/// Two numbers that are not real are listed by imaginary part once their real parts agree to this many bits.
const LISTING_PRECISION: usize = 1500;
const MAX_ROOT_INDEX: usize = 4096;

/// A complex number that is a root of a polynomial over QQ.
#[derive(Clone, Debug)]
pub struct Algebraic {
    pub(super) form: Form,
    /// For a quadratic coordinate of a solution of higher degree, the same number in that solution's field.
    in_field: Option<Element>,
    /// How many significant digits are shown if there is no closed form.
    pub digits: usize,
    /// Whether this is a result of rounding, to be written as the decimal that it is.
    pub(super) is_decimal: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Closed(Surd),
    General(Element),
}
use Form::{Closed, General};

impl From<Rational> for Algebraic {
    fn from(number: Rational) -> Self {
        Algebraic::new(Closed(number.into()))
    }
}

impl Algebraic {
    pub const DEFAULT_DIGITS: usize = 15;

    pub(super) fn new(form: Form) -> Self {
        Algebraic {
            form,
            in_field: None,
            digits: Self::DEFAULT_DIGITS,
            is_decimal: false,
        }
    }

    pub fn imaginary_unit() -> Self {
        Self::new(Closed(Surd::square_root(&(-1).into())))
    }

    fn like(&self, form: Form) -> Self {
        Algebraic {
            digits: self.digits,
            ..Self::new(form)
        }
    }

    /// The number, if it is evidently rational. See [`simplified`](Self::simplified).
    pub fn as_rational(&self) -> Option<&Rational> {
        if let Closed(surd) = &self.form {
            surd.as_rational()
        } else {
            None
        }
    }

    /// For a positive number, the s of its square root s·√d, where the integer d has no evident square factor.
    pub fn outside_square_root(number: &Rational) -> Rational {
        let root = Surd::square_root(number);
        root.as_rational().unwrap_or(&root.b).clone()
    }

    /// The same number, in closed form if it has one.
    pub fn simplified(&self, monitor: &Monitor) -> Result<Self> {
        let General(element) = &self.form else {
            return Ok(self.clone());
        };
        let Some(surd) = element.closed_form(monitor)? else {
            return Ok(self.clone());
        };
        Ok(Algebraic {
            in_field: surd.as_rational().is_none().then(|| element.clone()),
            ..self.like(Closed(surd))
        })
    }

    fn element(&self) -> Element {
        match &self.form {
            Closed(surd) => Element::new(Source::Surd(surd.clone())),
            General(element) => element.clone(),
        }
    }

    pub(super) fn ball(&self, precision: usize, monitor: &Monitor) -> Result<Option<Ball>> {
        match &self.form {
            Closed(surd) => Ok(Some(surd.ball(precision))),
            General(element) => element.ball(precision, monitor),
        }
    }

    /// This number as an expression in the root that `other` is one in, if it is known as one.
    fn in_field_of(&self, other: &Self) -> Option<Element> {
        let own = |number: &Self| {
            if let General(element) = &number.form {
                Some(element.clone())
            } else {
                number.in_field.clone()
            }
        };
        match (self.as_rational(), other.as_rational()) {
            (Some(number), _) => own(other)?.with(Expression::constant(number.clone())).ok(),
            (_, Some(_)) => own(self),
            _ => own(self).filter(|a| own(other).is_some_and(|b| a.shares_root_with(&b))),
        }
    }

    fn combine(&self, other: &Self, product: bool) -> Result<Self> {
        let digits = match (&self.form, &other.form) {
            (General(_), Closed(_)) => self.digits,
            (Closed(_), General(_)) => other.digits,
            _ => self.digits.max(other.digits),
        };
        let join = if product {
            Expression::times
        } else {
            Expression::plus
        };
        if let (Closed(a), Closed(b)) = (&self.form, &other.form)
            && let Some(surd) = if product { a.mul(b) } else { a.add(b) }
        {
            Rational::admit_bits(2.0 * surd.a.bits().max(surd.b.bits()) as f64)?;
            let in_field = match (self.in_field_of(other), other.in_field_of(self)) {
                (Some(a), Some(b)) if surd.as_rational().is_none() => {
                    a.with(join(&a.expression, &b.expression)).ok()
                }
                _ => None,
            };
            return Ok(Algebraic {
                in_field,
                digits,
                ..Self::new(Closed(surd))
            });
        }
        for [zero, rest] in [[self, other], [other, self]] {
            if zero.as_rational().is_some_and(Rational::is_zero) {
                let result = if product { zero } else { rest };
                return Ok(Algebraic {
                    is_decimal: false,
                    ..result.clone()
                });
            }
        }
        let form = General(match (self.in_field_of(other), other.in_field_of(self)) {
            (Some(a), Some(b)) => a.with(join(&a.expression, &b.expression))?,
            _ if product => Element::nested(Source::Product([self.element(), other.element()]))?,
            _ => Element::nested(Source::Sum([self.element(), other.element()]))?,
        });
        Ok(Algebraic {
            digits,
            ..Self::new(form)
        })
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        self.combine(other, false)
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        self.combine(other, true)
    }

    pub fn neg(&self) -> Result<Self> {
        self.mul(&Rational::from(-1).into())
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.neg()?)
    }

    pub fn inverse(&self, monitor: &Monitor) -> Result<Self> {
        Ok(self.like(match &self.form {
            Closed(surd) => Closed(surd.inverse().ok_or(Error::DivisionByZero)?),
            General(element) if element.is_zero(monitor)? => return Err(Error::DivisionByZero),
            General(element) => General(element.with(element.expression.inverse())?),
        }))
    }

    pub fn pow(&self, exponent: u64) -> Result<Self> {
        if exponent > i32::MAX as u64 {
            return Err(Error::ExponentOverflow);
        }
        crate::engine::arith::power(Rational::ONE.into(), self, &exponent.into(), Self::mul)
    }

    /// The principal square root, or the positive root of higher index of a positive number.
    pub fn root(&self, index: usize, monitor: &Monitor) -> Result<Self> {
        if let (Some(number), 2) = (self.as_rational(), index) {
            return Ok(self.like(Closed(Surd::square_root(number))));
        }
        if index > MAX_ROOT_INDEX {
            return Err(Error::TooLarge(format!(
                "an algebraic number of degree {index}"
            )));
        }
        let sign = if self.is_real(monitor)? {
            Some(self.compare(&Rational::ZERO.into(), monitor)?)
        } else {
            None
        };
        let root = match (sign, index) {
            (Some(Ordering::Equal), _) => return Ok(Rational::ZERO.into()),
            (Some(Ordering::Greater), _) => Source::RealRoot(self.element(), index),
            (Some(Ordering::Less), 2) => {
                return self.neg()?.root(2, monitor)?.mul(&Self::imaginary_unit());
            }
            (None, 2) => Source::SquareRoot(self.element()),
            _ => {
                let number = self.text(monitor)?;
                let number = if number.contains('~') { "c" } else { &number };
                return Err(Error::with_hint(
                    "only a positive number has a preferred root of this kind",
                    format!("solve(x^{index} = {number}) gives all {index} roots"),
                ));
            }
        };
        let root = self.like(General(Element::nested(root)?));
        if self.as_rational().is_some() {
            root.simplified(monitor)
        } else {
            Ok(root)
        }
    }

    pub fn conjugate(&self) -> Self {
        self.like(match &self.form {
            Closed(surd) => Closed(surd.conjugate()),
            General(element) => General(element.conjugate()),
        })
    }

    pub fn real_part(&self) -> Result<Self> {
        self.add(&self.conjugate())?
            .mul(&Rational::new(&1.into(), &2.into()).into())
    }

    pub fn imaginary_part(&self, monitor: &Monitor) -> Result<Self> {
        if self.is_real(monitor)? {
            return Ok(Rational::ZERO.into());
        }
        self.sub(&self.conjugate())?
            .mul(&Self::imaginary_unit().mul(&Rational::new(&(-1).into(), &2.into()).into())?)
    }

    pub fn is_real(&self, monitor: &Monitor) -> Result<bool> {
        match &self.form {
            Closed(surd) => Ok(surd.is_real()),
            General(element) => element.is_real(monitor),
        }
    }

    pub fn is_zero(&self, monitor: &Monitor) -> Result<bool> {
        match &self.form {
            Closed(surd) => Ok(surd.as_rational().is_some_and(Rational::is_zero)),
            General(element) => element.is_zero(monitor),
        }
    }

    pub fn equals(&self, other: &Self, monitor: &Monitor) -> Result<bool> {
        match (&self.form, &other.form) {
            (Closed(a), Closed(b)) => Ok(a.equals(b)),
            (General(a), General(b)) => a.equals(b, monitor),
            (Closed(_), General(_)) => other.equals(self, monitor),
            (General(element), Closed(surd)) => {
                let f = surd.integer_polynomial();
                let is_root = element
                    .with(element.expression.put_into(&f))?
                    .is_zero(monitor)?;
                Ok(is_root
                    && (f.len() == 2 || element.is_same_root_of(&f, &other.element(), monitor)?))
            }
        }
    }

    /// The order of real numbers. Others are ordered by real and then imaginary part, for listing.
    pub fn compare(&self, other: &Self, monitor: &Monitor) -> Result<Ordering> {
        if let (Some(a), Some(b)) = (self.as_rational(), other.as_rational()) {
            return Ok(a.cmp(b));
        }
        // Conjugates have equal real parts, which no precision would show.
        let mut are_conjugate = None;
        refine(FIRST_PRECISION, monitor, |precision| {
            let Some((a, b)) = self
                .ball(precision, monitor)?
                .zip(other.ball(precision, monitor)?)
            else {
                return Ok(None);
            };
            let difference = a.minus(&b);
            if let Some(sign) = difference.sign() {
                return Ok(Some(sign));
            }
            if are_conjugate.is_none() {
                if self.equals(other, monitor)? {
                    return Ok(Some(Ordering::Equal));
                }
                are_conjugate = Some(self.equals(&other.conjugate(), monitor)?);
            }
            Ok(difference
                .imaginary_part()
                .sign()
                .filter(|_| are_conjugate == Some(true) || precision > LISTING_PRECISION))
        })
    }

    /// Monic, lowest coefficient first.
    pub fn minimal_polynomial(&self, monitor: &Monitor) -> Result<Vec<Scalar>> {
        match &self.form {
            Closed(surd) => Ok(surd
                .minimal_polynomial()
                .into_iter()
                .map(Scalar::from)
                .collect()),
            General(element) => Ok(integral::to_monic(&element.minimal_polynomial(monitor)?)),
        }
    }

    /// The value of a polynomial over QQ or a number field at a point.
    pub fn evaluate(f: &Polynomial, point: &[Algebraic], monitor: &Monitor) -> Result<Self> {
        let mut powers = FxHashMap::default();
        let mut terms = Vec::new();
        for (m, coefficient) in f.terms() {
            monitor.check()?;
            let mut term = Algebraic::from_element(f.field(), coefficient)?;
            for (variable, exponent) in monomial::powers(m) {
                let power = match powers.entry((variable, exponent)) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(slot) => slot.insert(point[variable].pow(exponent.into())?),
                };
                term = term.mul(power)?;
            }
            terms.push(term);
        }
        // A balanced sum keeps the expression shallow.
        while terms.len() > 1 {
            terms = terms
                .chunks(2)
                .map(|pair| pair.get(1).map_or(Ok(pair[0].clone()), |b| pair[0].add(b)))
                .collect::<Result<_>>()?;
        }
        Ok(terms.pop().unwrap_or(Rational::ZERO.into()))
    }
}
