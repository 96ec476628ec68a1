//! Putting values in the place of variables.

use super::{Failure, Outcome, Total, Value};
use crate::engine::algebraic::Algebraic;
use crate::engine::poly::{Monomials, Polynomial, Ring, monomial, monomial_text};
use crate::engine::rational_function::RationalFunction;
use crate::engine::{Monitor, quotient_ring};
use crate::syntax::tree::Operator;
use std::collections::BTreeMap;

impl Value {
    /// The value of a polynomial or a fraction of `ring` at a point. The coordinates may be numbers
    /// of any kind, or polynomials and fractions of any one ring.
    pub fn at_point(&self, ring: &Ring, point: &[Value], monitor: &Monitor) -> Outcome<Value> {
        debug_assert_eq!(point.len(), ring.variables());
        self.mapped(ring, monitor, |f| polynomial_at(f, point, monitor))
    }

    /// A polynomial or a fraction of `ring`, with each variable replaced that has an image.
    pub fn substituted(
        &self,
        ring: &Ring,
        images: &[Option<Value>],
        monitor: &Monitor,
    ) -> Outcome<Value> {
        debug_assert_eq!(images.len(), ring.variables());
        self.mapped(ring, monitor, |f| substitute(f, images, monitor))
    }

    /// The image of a polynomial or a fraction of `ring`, under a map that respects sums and products.
    pub fn mapped(
        &self,
        ring: &Ring,
        monitor: &Monitor,
        map: impl Fn(&Polynomial) -> Outcome<Value>,
    ) -> Outcome<Value> {
        let Value::Fraction(fraction) = self else {
            quotient_ring::require_well_defined(ring, |relation| map(relation)?.is_zero(monitor))?;
            return map(&*self.to_polynomial(ring)?)?.reduced(monitor);
        };
        ring.require_same(fraction.ring())?;
        let below = map(fraction.denominator())?;
        if below.is_zero(monitor)? {
            let denominator = fraction.denominator();
            return Err(Failure::new(format!(
                "division by zero: the denominator {denominator} becomes 0"
            )));
        }
        map(fraction.numerator())?.apply(Operator::Divide, &below, monitor)
    }

    /// Whether this is the number or the polynomial 0.
    pub fn is_zero(&self, monitor: &Monitor) -> Outcome<bool> {
        match self {
            Value::Algebraic(number) => Ok(number.is_zero(monitor)?),
            Value::Branch(branch) => Ok(branch.is_zero(monitor)?),
            Value::Polynomial(f) => Ok(quotient_ring::reduced(f, monitor)?.is_zero()),
            _ => Ok(self.as_scalar().is_some_and(|(_, scalar)| scalar.is_zero())),
        }
    }
}

fn polynomial_at(f: &Polynomial, point: &[Value], monitor: &Monitor) -> Outcome<Value> {
    let field = f.field();
    let mut varying = point.iter().filter(|c| c.as_scalar().is_none());
    if let Some(target) = varying.find_map(Value::ring) {
        let fraction = |c: &Value| Ok(c.to_fraction(target)?.into_owned());
        let images = point.iter().map(fraction).collect::<Outcome<Vec<_>>>()?;
        return Ok(RationalFunction::image_of(f, &images, target, monitor)?.into());
    }
    if let Some(other) = point.iter().find(|c| !c.is_scalar_like()) {
        return Err(other.mismatch("a number"));
    }
    if let Ok(scalars) = point
        .iter()
        .map(|c| c.to_scalar(field))
        .collect::<Outcome<Vec<_>>>()
    {
        return Ok(Value::scalar(field, f.evaluate(&scalars, monitor)?));
    }
    if field.is_rationals() {
        let numbers = point.iter().map(Value::to_algebraic);
        if let Ok(numbers) = numbers.collect::<Outcome<Vec<_>>>() {
            return Ok(Algebraic::evaluate(f, &numbers, monitor)?.into());
        }
    }
    term_by_term(f, point, monitor)
}

/// For coordinates outside the polynomial's field, which the operators know how to mix with it.
fn term_by_term(f: &Polynomial, point: &[Value], monitor: &Monitor) -> Outcome<Value> {
    let mut total = Total::default();
    for (m, coefficient) in f.terms() {
        let mut term = Value::scalar(f.field(), coefficient.clone());
        for (variable, exponent) in monomial::powers(m) {
            let power = point[variable].pow(&i64::from(exponent).into(), monitor)?;
            term = term.apply(Operator::Multiply, &power, monitor)?;
        }
        total.add(Operator::Add, term, monitor)?;
    }
    Ok(total.finish().unwrap_or(0usize.into()))
}

fn substitute(f: &Polynomial, images: &[Option<Value>], monitor: &Monitor) -> Outcome<Value> {
    let ring = f.ring();
    let is_outside = |image: &Value| {
        matches!(image, Value::Algebraic(_)) && image.to_scalar(ring.field()).is_err()
    };
    if images.iter().flatten().any(is_outside) {
        let outside: Vec<bool> = images
            .iter()
            .map(|image| image.as_ref().is_some_and(is_outside))
            .collect();
        return substitute_numbers(f, images, &outside, monitor);
    }
    if images
        .iter()
        .flatten()
        .any(|image| matches!(image, Value::Fraction(_)))
    {
        let mut fractions = Vec::new();
        for (variable, image) in images.iter().enumerate() {
            fractions.push(match image {
                Some(image) => image.to_fraction(ring)?.into_owned(),
                None => Polynomial::variable(ring, variable).into(),
            });
        }
        return Ok(RationalFunction::image_of(f, &fractions, ring, monitor)?.into());
    }
    let mut polynomials = Vec::new();
    for image in images {
        let polynomial = image
            .as_ref()
            .map(|image| image.to_polynomial(ring))
            .transpose()?;
        polynomials.push(polynomial.map(|f| f.into_owned()));
    }
    Ok(f.substitute(&polynomials, monitor)?.into())
}

/// Some images are algebraic numbers `outside` the field. The result is a number if no variable is
/// left, and otherwise must have its coefficients in the field.
fn substitute_numbers(
    f: &Polynomial,
    images: &[Option<Value>],
    outside: &[bool],
    monitor: &Monitor,
) -> Outcome<Value> {
    let ring = f.ring();
    let is_number = |v: usize| {
        outside[v]
            || images[v]
                .as_ref()
                .is_some_and(|image| image.as_scalar().is_some())
    };
    let is_number: Vec<bool> = (0..images.len()).map(is_number).collect();
    let only = |m: &[u32], numbers: bool| -> Vec<u32> {
        let kept = |(&exponent, &is_number): (&u32, &bool)| {
            if is_number == numbers { exponent } else { 0 }
        };
        m.iter().zip(&is_number).map(kept).collect()
    };
    let mut parts: BTreeMap<Vec<u32>, Polynomial> = BTreeMap::new();
    for (m, coefficient) in f.terms() {
        let part = parts
            .entry(only(m, false))
            .or_insert_with(|| f.empty_like());
        part.push(&only(m, true), coefficient.clone());
    }
    let mut point = vec![Value::from(0usize); images.len()];
    let mut others = images.to_vec();
    for variable in (0..images.len()).filter(|&v| is_number[v]) {
        point[variable] = others[variable].take().unwrap_or(Value::Nothing);
    }
    let mut constant = Value::from(0usize);
    let mut monomials = Monomials::new(ring.variables());
    let mut coefficients = Vec::new();
    for (m, part) in &parts {
        let value = polynomial_at(part, &point, monitor)?.simplified(monitor)?;
        if monomial::is_one(m) {
            constant = value;
        } else if !value.is_zero(monitor)? {
            let explained = |failure: Failure| {
                let monomial = monomial_text(ring.names(), m);
                failure.hint(format!("it would be the coefficient of {monomial}; a value for every variable gives a number"))
            };
            coefficients.push(value.to_scalar(ring.field()).map_err(explained)?);
            monomials.push(m);
        }
    }
    if coefficients.is_empty() {
        return Ok(constant);
    }
    let rest = Polynomial::from_terms(ring, ring.order(), &monomials, &coefficients);
    substitute(&rest, &others, monitor)?.apply(Operator::Add, &constant, monitor)
}
