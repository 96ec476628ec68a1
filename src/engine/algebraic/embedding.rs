//! Between the elements of a number field and the complex numbers that they are.

use super::element::Element;
use super::expression::{Arithmetic, Expression};
use super::number::{Algebraic, Form};
use super::root::{FIRST_PRECISION, Source, refine};
use super::surd::Surd;
use crate::engine::arith::{Adjoined, AnyField, Field, Int, NumberField, Rational, Scalar};
use crate::engine::factor;
use crate::engine::{Error, Monitor, Result};
use std::sync::{Arc, Mutex, PoisonError};

/// How many roots a field remembers having sought.
const REMEMBERED: usize = 64;

/// What a [`NumberField`] knows about complex numbers.
pub struct Embedding {
    pub primitive: Algebraic,
    generators: Vec<Algebraic>,
    /// Numbers are expressions in a few roots, and finding one of those in the field is costly.
    sought: Mutex<Vec<(Algebraic, Option<Scalar>)>>,
}

impl Embedding {
    /// For the field whose primitive element is that of `earlier` plus `shift` times `value`.
    pub fn extending(
        earlier: Option<&NumberField>,
        value: Algebraic,
        shift: i64,
        adjoined: &[Adjoined],
    ) -> Result<Self> {
        let mut primitive = value.clone();
        let mut generators = Vec::new();
        if let Some(earlier) = earlier.map(Embedding::of) {
            primitive = earlier
                .primitive
                .add(&value.mul(&Rational::from(shift).into())?)?;
            generators.clone_from(&earlier.generators);
        }
        generators.push(value);
        let elements = adjoined.iter().map(|number| Some(number.element.clone()));
        let sought = Mutex::new(generators.iter().cloned().zip(elements).collect());
        Ok(Embedding {
            primitive,
            generators,
            sought,
        })
    }

    fn of(field: &NumberField) -> &Embedding {
        let embedding = field.embedding.downcast_ref();
        embedding.expect("number fields are built with an embedding")
    }
}

impl Algebraic {
    /// The number that an element of QQ or of a number field is.
    pub fn from_element(field: &AnyField, element: &Scalar) -> Result<Algebraic> {
        let numbers = match (field.numbers(), element) {
            (_, Scalar::Rational(number)) if field.characteristic().is_zero() => {
                return Ok(number.clone().into());
            }
            (Some(numbers), Scalar::Coordinates(_)) => numbers,
            _ => return Err(Error::invalid("this is not a complex number")),
        };
        let generators = &Embedding::of(numbers).generators;
        let mut sum = Algebraic::from(Rational::ZERO);
        for (number, product) in numbers
            .on_products(element)
            .into_iter()
            .zip(&numbers.products)
        {
            let mut term = Algebraic::from(number);
            for (generator, &exponent) in generators.iter().zip(product) {
                if exponent > 0 {
                    term = term.mul(&generator.pow(exponent.into())?)?;
                }
            }
            sum = sum.add(&term)?;
        }
        Ok(sum)
    }

    /// This number as an element of `field`, if it is one.
    pub fn in_field(&self, field: &AnyField, monitor: &Monitor) -> Result<Option<Scalar>> {
        if field.numbers().is_none() {
            let simplest = self.simplified(monitor)?;
            return Ok(simplest
                .as_rational()
                .and_then(|n| field.import(&n.clone().into())));
        }
        let search = Search {
            field: field.constants(),
            monitor,
        };
        let piecewise = match &self.form {
            Form::Closed(surd) => search.surd(surd)?,
            Form::General(element) => search.element(element)?,
        };
        match piecewise {
            None => search.whole(self),
            found => Ok(found),
        }
    }

    /// The √d of a + b·√d.
    pub fn square_root_in_closed_form(&self) -> Option<Algebraic> {
        let Form::Closed(surd) = &self.form else {
            return None;
        };
        Some(Algebraic::new(Form::Closed(Surd::square_root(
            &(&surd.d).into(),
        ))))
    }

    /// Monic and irreducible over QQ or a number field, lowest coefficient first.
    pub fn minimal_polynomial_over(
        &self,
        field: &AnyField,
        monitor: &Monitor,
    ) -> Result<Vec<Scalar>> {
        let over_rationals = self.minimal_polynomial(monitor)?;
        if field.is_rationals() {
            return Ok(over_rationals);
        }
        let mut factors = factor::in_one_variable(field, &over_rationals, monitor)?;
        let values = factors
            .iter()
            .map(|(factor, _)| self.put_into(field, factor));
        let position = Algebraic::which_is_zero(&values.collect::<Result<Vec<_>>>()?, monitor)?;
        Ok(factors.swap_remove(position).0)
    }

    /// The value at this number of a polynomial over QQ or a number field.
    pub fn put_into(&self, field: &AnyField, f: &[Scalar]) -> Result<Algebraic> {
        f.iter()
            .rev()
            .try_fold(Rational::ZERO.into(), |value: Algebraic, c| {
                value.mul(self)?.add(&Algebraic::from_element(field, c)?)
            })
    }

    /// The position of the only zero among `numbers`. Approximations rule out all others.
    pub fn which_is_zero(numbers: &[Algebraic], monitor: &Monitor) -> Result<usize> {
        let mut left: Vec<usize> = (0..numbers.len()).collect();
        refine(FIRST_PRECISION, monitor, |precision| {
            for position in std::mem::take(&mut left) {
                let ball = numbers[position].ball(precision, monitor)?;
                if !ball.is_some_and(|ball| ball.excludes_zero()) {
                    left.push(position);
                }
            }
            Ok((left.len() == 1).then(|| left[0]))
        })
    }

    /// Whether both were made as the same number. A no says nothing.
    fn is_evidently(&self, other: &Algebraic) -> bool {
        match (&self.form, &other.form) {
            (Form::Closed(a), Form::Closed(b)) => a.equals(b),
            (Form::General(a), Form::General(b)) => {
                let both_roots = a.expression.is_root() && b.expression.is_root();
                a.shares_root_with(b) && (both_roots || Arc::ptr_eq(&a.expression, &b.expression))
            }
            _ => false,
        }
    }
}

/// Looks for a number in a number field, piece by piece if its pieces are there.
struct Search<'a> {
    field: &'a AnyField,
    monitor: &'a Monitor,
}

impl Search<'_> {
    fn surd(&self, surd: &Surd) -> Result<Option<Scalar>> {
        if let Some(number) = surd.as_rational() {
            return Ok(Some(number.clone().into()));
        }
        let root = Surd {
            a: Rational::ZERO,
            b: Rational::ONE,
            d: surd.d.clone(),
        };
        let [a, b] = [&surd.a, &surd.b].map(|number| Scalar::from(number.clone()));
        let root = self.whole(&Algebraic::new(Form::Closed(root)))?;
        Ok(root.map(|root| self.field.mul_add(&a, &b, &root)))
    }

    fn element(&self, element: &Element) -> Result<Option<Scalar>> {
        let both = |[a, b]: &[Element; 2]| Ok::<_, Error>(self.element(a)?.zip(self.element(b)?));
        let root = match element.root.source() {
            Source::Surd(surd) => self.surd(surd)?,
            Source::Sum(operands) => both(operands)?.map(|(a, b)| self.field.add(&a, &b)),
            Source::Product(operands) => both(operands)?.map(|(a, b)| self.field.mul(&a, &b)),
            _ => self.whole(&Algebraic::new(Form::General(
                element.with(Expression::root())?,
            )))?,
        };
        let field = self.field;
        root.map(|root| element.expression.evaluate(&mut AtRoot { field, root }))
            .transpose()
    }

    fn whole(&self, number: &Algebraic) -> Result<Option<Scalar>> {
        let numbers = self.field.numbers().expect("this is a number field");
        let sought = || {
            let sought = Embedding::of(numbers).sought.lock();
            sought.unwrap_or_else(PoisonError::into_inner)
        };
        if let Some((_, known)) = sought().iter().find(|(own, _)| own.is_evidently(number)) {
            return Ok(known.clone());
        }
        let degree = number.minimal_polynomial(self.monitor)?.len() - 1;
        let mut found = None;
        if numbers.degree().is_multiple_of(degree)
            && let [constant, _] = &number.minimal_polynomial_over(self.field, self.monitor)?[..]
        {
            found = Some(self.field.neg(constant));
        }
        let mut sought = sought();
        sought.truncate(numbers.generators.len().max(REMEMBERED));
        sought.push((number.clone(), found.clone()));
        Ok(found)
    }
}

/// The arithmetic of a field in which the root is this element.
struct AtRoot<'a> {
    field: &'a AnyField,
    root: Scalar,
}

impl Arithmetic for AtRoot<'_> {
    type Value = Scalar;

    fn constant(&self, number: &Rational) -> Result<Scalar> {
        Ok(number.clone().into())
    }

    fn polynomial(&mut self, f: &[Int], _: &Arc<Expression>) -> Result<Scalar> {
        self.horner(f, &self.root)
    }

    fn add(&self, a: &Scalar, b: &Scalar) -> Result<Scalar> {
        Ok(self.field.add(a, b))
    }

    fn mul(&self, a: &Scalar, b: &Scalar) -> Result<Scalar> {
        Ok(self.field.mul(a, b))
    }

    fn inverse(&self, a: &Scalar) -> Result<Scalar> {
        match a.is_zero() {
            true => Err(Error::DivisionByZero),
            false => Ok(self.field.inv(a)),
        }
    }
}
