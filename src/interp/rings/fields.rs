//! Fields as they are written: `QQ(a, sqrt(2))` in a ring statement, and a field that is called.

use super::variable_names;
use crate::engine::Monitor;
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::fields::{Generator, carry, fraction_field, number_field};
use crate::engine::poly::field_text;
use crate::interp::{Flow, Interpreter};
use crate::syntax::lexer::is_name;
use crate::syntax::tree::{Expr, Kind};
use crate::value::{Failure, Outcome, Scope, Value};
use itertools::Itertools;
use std::rc::Rc;

/// What is adjoined to a field.
#[derive(Default)]
struct Additions {
    numbers: Vec<Generator>,
    parameters: Vec<String>,
}

impl Interpreter {
    /// What stands before a ring's variables. There, the names given to a field need no values.
    pub(super) fn coefficient_field(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Value> {
        let Kind::Call(callee, arguments) = &expr.kind else {
            return self.eval(expr, scope);
        };

        let Value::Field(field) = self.coefficient_field(callee, scope)? else {
            return self.eval(expr, scope);
        };
        let mut additions = Additions::default();
        for argument in arguments {
            let written = &argument.value;
            let located = |failure: Failure| failure.at(written.span);
            if argument.label.is_some() {
                let failure = Failure::new("a field takes no named argument")
                    .hint("name a number first, as in w = sqrt(2); ring R = QQ(w)[x]");
                return Err(located(failure).into());
            }
            let name = written.as_name();
            let held = name.and_then(|name| scope.get(name));
            let number = held.and_then(|value| value.to_algebraic().ok());
            match (name, number) {
                (Some(name), Some(value))
                    if value
                        .simplified(&self.monitor)
                        .map_err(Failure::from)?
                        .as_rational()
                        .is_none() =>
                {
                    let name = Some(name.to_string());
                    additions.numbers.push(Generator { value, name });
                }
                _ if matches!(written.kind, Kind::Name(_) | Kind::Range(_)) => {
                    additions.parameters.extend(variable_names(written)?);
                }
                _ => additions
                    .take(&self.eval(written, scope)?)
                    .map_err(located)?,
            }
        }
        let larger = additions.adjoined_to(&field, &self.monitor);
        Ok(larger.map_err(|failure| failure.at(expr.span))?.into())
    }
}

impl Additions {
    fn take(&mut self, value: &Value) -> Outcome<()> {
        match value {
            Value::Text(name) if is_name(name) => self.parameters.push(name.to_string()),
            _ => {
                let wanted = |_| value.mismatch("a parameter's name or an algebraic number");
                let value = value.to_algebraic().map_err(wanted)?;
                self.numbers.push(Generator { value, name: None });
            }
        }
        Ok(())
    }

    fn adjoined_to(mut self, field: &AnyField, monitor: &Monitor) -> Outcome<AnyField> {
        let parameters = [field.parameters(), &self.parameters].concat();
        if let Some(name) = parameters.iter().duplicates().next() {
            return Err(Failure::new(format!(
                "the parameter {name} is listed twice"
            )));
        }
        if self.numbers.is_empty() {
            return Ok(fraction_field(field.constants(), &parameters)?);
        }
        if !field.characteristic().is_zero() {
            let message = format!(
                "a complex number cannot be adjoined to {}",
                field_text(field)
            );
            return Err(Failure::new(message)
                .hint("a larger finite field is GF(p^k), as in GF(9, modulus=[1, 0, 1])"));
        }
        self.numbers.splice(..0, Generator::all_of(field)?);
        Ok(fraction_field(
            &number_field(&self.numbers, monitor)?,
            &parameters,
        )?)
    }
}

/// `GF(5)(7)` is an element; `QQ(sqrt(2), "a")` is a larger field.
pub fn call_field(field: &AnyField, arguments: &[Value], monitor: &Monitor) -> Outcome<Value> {
    match arguments {
        [] => Err(Failure::new("a field is called with a number").hint("usage: GF(p)(number)")),
        [value] if !matches!(value, Value::Text(_) | Value::Algebraic(_)) => element(field, value),
        _ => {
            let mut additions = Additions::default();
            arguments
                .iter()
                .try_for_each(|value| additions.take(value))?;
            Ok(additions.adjoined_to(field, monitor)?.into())
        }
    }
}

/// A number, or the coordinates of an element of GF(pᵏ), in `field`.
fn element(field: &AnyField, value: &Value) -> Outcome<Value> {
    let generator = field.generator().map(|(_, generator)| generator);
    let element = match value {
        Value::List(list) if generator.is_some() || list.items.len() == 1 => {
            let generator = generator.unwrap_or(Scalar::ZERO);
            let mut sum = Scalar::ZERO;
            for coordinate in list.items.iter().rev() {
                sum = field.mul_add(&coordinate.to_scalar(field)?, &sum, &generator);
            }
            sum
        }
        _ => {
            let (own, scalar) = value
                .as_scalar()
                .ok_or_else(|| value.mismatch("a number"))?;
            carry(&scalar, &own, field)?
        }
    };
    Ok(Value::scalar(field, element))
}
