//! Putting values in the place of parameters.

use super::{Failure, Outcome, Total, Value};
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::parameters::Branch;
use crate::engine::points::PointSet;
use crate::engine::poly::{OrderSpec, Polynomial, Ring, scalar_text};
use crate::engine::{Error, Monitor, quotient_ring};
use crate::syntax::tree::Operator;

/// Values for some parameters, which are known by name, and at the same time for some variables.
pub struct Specialisation<'a> {
    pub parameters: Vec<(&'a str, &'a Value)>,
    pub variables: Vec<(&'a str, &'a Value)>,
    pub monitor: &'a Monitor,
}

impl Value {
    /// The first field with parameters that passes the test, of this value or something in it.
    fn find_field(&self, test: &dyn Fn(&AnyField) -> bool) -> Option<AnyField> {
        match self {
            Value::Record(record) => record
                .fields
                .iter()
                .find_map(|(_, field)| field.find_field(test)),
            Value::List(_) | Value::Matrix(_) => self
                .items()
                .ok()?
                .iter()
                .find_map(|item| item.find_field(test)),
            _ => {
                let of_ring = self.ring().map(|ring| ring.field().clone());
                of_ring
                    .or_else(|| self.field_with_parameters())
                    .filter(test)
            }
        }
    }

    pub fn field_of_parameters(&self) -> Option<AnyField> {
        self.find_field(&|field| !field.parameters().is_empty())
    }

    pub fn has_parameters(&self) -> bool {
        self.field_of_parameters().is_some()
    }

    pub fn has_parameter(&self, name: &str) -> bool {
        self.find_field(&|field| field.parameters().iter().any(|own| own == name))
            .is_some()
    }
}

impl Specialisation<'_> {
    /// Lists, records and matrices map entry by entry, and what has no parameters stays.
    pub fn of(&self, value: &Value) -> Outcome<Value> {
        self.monitor.check()?;
        let entries = |list: &Value| -> Outcome<Vec<Value>> {
            list.items()?.iter().map(|item| self.of(item)).collect()
        };
        match value {
            Value::List(list) => Ok(Value::styled(list.style.clone(), entries(value)?)),
            Value::Basis(_) => Ok(Value::list(entries(value)?)),
            Value::Matrix(_) => Value::list(entries(value)?).to_matrix().map(Value::Matrix),
            Value::Record(record) => {
                let fields = record
                    .fields
                    .iter()
                    .map(|(name, field)| Ok((name.as_str(), self.of(field)?)));
                Ok(Value::record(fields.collect::<Outcome<Vec<_>>>()?))
            }
            Value::Ideal(ideal) => {
                let generators = quotient_ring::generators(ideal, self.monitor)?;
                let image = Value::list(entries(&generators.into())?).to_ideal(ideal.ring())?;
                Ok(image.made_from(ideal, self.monitor)?.into())
            }
            Value::Points(points) => {
                let moved: PointSet = Value::list(entries(value)?).to_points(points.ring())?;
                Ok(moved.into())
            }
            Value::Polynomial(f) => value.mapped(f.ring(), self.monitor, |f| self.polynomial(f)),
            Value::Fraction(f) => {
                // Denominators of the coefficients may cancel between the two.
                let scale = f.denominator().common_denominator();
                value.mapped(f.ring(), self.monitor, |part| {
                    self.polynomial(&part.scaled(&scale))
                })
            }
            Value::Element(element) => self.element(&element.0, &element.1),
            Value::Branch(branch) => self.branch(branch),
            _ => Ok(value.clone()),
        }
    }

    /// What each of the field's parameters becomes.
    fn images(&self, field: &AnyField) -> Vec<Value> {
        let image = |(name, own): (&String, Scalar)| match given(&self.parameters, name) {
            Some(value) => value,
            None => Value::scalar(field, own),
        };
        field
            .parameters()
            .iter()
            .zip(field.parameter_elements())
            .map(image)
            .collect()
    }

    /// The images, if they all lie in the field.
    fn elements(&self, field: &AnyField) -> Option<Vec<Scalar>> {
        self.images(field)
            .iter()
            .map(|image| image.to_scalar(field).ok())
            .collect()
    }

    fn element(&self, field: &AnyField, element: &Scalar) -> Outcome<Value> {
        let Scalar::Fraction(fraction) = element else {
            return Ok(Value::scalar(field, element.clone()));
        };
        if let Some(values) = self.elements(field) {
            return Ok(Value::scalar(field, specialised(field, element, &values)?));
        }
        let ring = Ring::new(
            field.constants().clone(),
            field.parameters().to_vec(),
            OrderSpec::GREVLEX,
        )?;
        let point = self.images(field);
        let [above, below] = [&fraction.numerator, &fraction.denominator].map(|terms| {
            Value::from(Polynomial::of_parameters(&ring, terms)).at_point(
                &ring,
                &point,
                self.monitor,
            )
        });
        let below = below?;
        if below.is_zero(self.monitor)? {
            return Err(vanishing_denominator(field, element));
        }
        above?.apply(Operator::Divide, &below, self.monitor)
    }

    fn polynomial(&self, f: &Polynomial) -> Outcome<Value> {
        let ring = f.ring();
        let images: Vec<Option<Value>> = ring
            .names()
            .iter()
            .map(|name| given(&self.variables, name))
            .collect();
        let substituted = |f: Polynomial| match self.variables.is_empty() {
            true => Ok(f.into()),
            false => Value::from(f).substituted(ring, &images, self.monitor),
        };
        if let Some(values) = self.elements(f.field()) {
            let mut result = f.empty_like();
            for (m, coefficient) in f.terms() {
                self.monitor.check()?;
                result.push(m, specialised(f.field(), coefficient, &values)?);
            }
            return substituted(result);
        }
        let mut total = Total::default();
        for (m, coefficient) in f.terms() {
            let monomial = substituted(Polynomial::monomial(ring, m))?;
            let term = self.element(f.field(), coefficient)?.apply(
                Operator::Multiply,
                &monomial,
                self.monitor,
            )?;
            total.add(Operator::Add, term, self.monitor)?;
        }
        Ok(total.finish().unwrap_or_else(|| f.clone().into()))
    }

    fn branch(&self, branch: &Branch) -> Outcome<Value> {
        let field = branch.field();
        for denominator in branch.denominators() {
            self.element(field, &field.inv(&denominator))?;
        }
        let images = self.images(field);
        let is_number = |&used: &usize| images[used].to_algebraic().is_ok();
        if !field.characteristic().is_zero() || !branch.parameters().iter().all(is_number) {
            let values = images.iter().map(|image| image.to_scalar(field));
            let values = values.collect::<Outcome<Vec<_>>>()?;
            return Value::branch(branch.specialised(&values, self.monitor)?, self.monitor);
        }
        let number = |element: &Scalar| {
            let number = self
                .element(field, element)
                .and_then(|value| value.to_algebraic());
            number.map_err(|failure| Error::invalid(failure.message.clone()))
        };
        Value::from(branch.to_number(&number, self.monitor)?).simplified(self.monitor)
    }
}

fn given(values: &[(&str, &Value)], name: &str) -> Option<Value> {
    let found = values.iter().find(|&&(own, _)| own == name);
    found.map(|&(_, value)| value.clone())
}

fn specialised(field: &AnyField, element: &Scalar, values: &[Scalar]) -> Outcome<Scalar> {
    field
        .specialised(element, values)
        .ok_or_else(|| vanishing_denominator(field, element))
}

fn vanishing_denominator(field: &AnyField, element: &Scalar) -> Failure {
    let denominator = scalar_text(field, &field.denominator(element));
    Failure::new(format!(
        "division by zero: the denominator {denominator} becomes 0"
    ))
    .hint(
        "a generic result fails at such values: put them into the equations first, or see cases(I)",
    )
}
