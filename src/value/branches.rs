//! Roots that depend on parameters, as values.

use super::{Failure, Outcome, Value};
use crate::engine::Monitor;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::Nat;
use crate::engine::arith::{AnyField, Field, power};
use crate::engine::parameters::Branch;
use crate::syntax::tree::Operator;
use std::rc::Rc;

impl Value {
    /// The plainest value that a branch is: an element of its field, a number, or itself.
    pub fn branch(branch: Branch, monitor: &Monitor) -> Outcome<Value> {
        let field = branch.field();
        if let Some(element) = branch.as_element() {
            return Ok(Value::scalar(field, element));
        }
        if field.characteristic().is_zero() && branch.parameters().is_empty() {
            let number = branch.to_number(&|c| Algebraic::from_element(field, c), monitor)?;
            return Ok(number.into());
        }
        Ok(Value::Branch(Rc::new(branch)))
    }

    /// The field of a value in which a parameter may occur, unless it belongs to a ring.
    pub fn field_with_parameters(&self) -> Option<AnyField> {
        let field = match self {
            Value::Branch(branch) => branch.field().clone(),
            _ => self.as_scalar()?.0,
        };
        (!field.parameters().is_empty()).then_some(field)
    }

    pub fn to_branch(&self, field: &AnyField, monitor: &Monitor) -> Outcome<Branch> {
        match self {
            Value::Branch(branch) => Ok(Branch::clone(branch)),
            Value::Algebraic(number) if field.characteristic().is_zero() => {
                Ok(Branch::of_number(field, number, monitor)?)
            }
            Value::Polynomial(_) | Value::Fraction(_) if self.as_scalar().is_none() => {
                Err(Failure::new("a root that depends on parameters cannot be a coefficient")
                    .hint("give it a variable and an equation, such as r with r^2 - a; or use evaluate(f, point)"))
            }
            _ => Ok(Branch::constant(field, self.to_scalar(field)?, monitor)?),
        }
    }
}

/// The field over which two values meet as branches, if nothing simpler holds both.
pub(super) fn common_field(a: &Value, b: &Value) -> Option<AnyField> {
    match (a, b) {
        (Value::Branch(branch), _) | (_, Value::Branch(branch)) => Some(branch.field().clone()),
        (number @ Value::Algebraic(_), element @ Value::Element(_))
        | (element @ Value::Element(_), number @ Value::Algebraic(_)) => {
            let field = element.field_with_parameters()?;
            number.to_scalar(&field).is_err().then_some(field)
        }
        _ => None,
    }
}

pub(super) fn apply(
    a: &Value,
    operator: Operator,
    b: &Value,
    field: &AnyField,
    monitor: &Monitor,
) -> Outcome<Value> {
    let a = a.to_branch(field, monitor)?;
    let b = b.to_branch(field, monitor)?;
    let result = match operator {
        Operator::Add => a.add(&b, monitor)?,
        Operator::Subtract => a.add(&b.neg(), monitor)?,
        Operator::Multiply => a.mul(&b, monitor)?,
        Operator::Divide | Operator::Remainder => a.mul(&b.inverse(monitor)?, monitor)?,
    };
    Value::branch(result, monitor)
}

pub(super) fn pow(base: &Branch, exponent: &Nat, monitor: &Monitor) -> Outcome<Value> {
    let one = Branch::constant(base.field(), base.field().one(), monitor)?;
    Value::branch(
        power(one, base, exponent, |a, b| a.mul(b, monitor))?,
        monitor,
    )
}
