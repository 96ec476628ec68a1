//! Values whose parameters become variables, and parameters again.

use super::{Outcome, Value};
use crate::engine::Monitor;
use crate::engine::poly::{Polynomial, Ring};
use crate::syntax::tree::Operator;

pub struct Flattening<'a> {
    ring: &'a Ring,
    /// Its variables are those of `ring`, and then the parameters.
    flat: Ring,
    monitor: &'a Monitor,
}

impl<'a> Flattening<'a> {
    pub fn new(ring: &'a Ring, monitor: &'a Monitor) -> Outcome<Self> {
        let flat = ring.flattened()?;
        Ok(Flattening {
            ring,
            flat,
            monitor,
        })
    }

    /// A polynomial or a fraction in the variables and the parameters.
    pub fn raise(&self, value: &Value) -> Outcome<Value> {
        let raised = |f: &Polynomial| {
            let denominator = Polynomial::constant(self.ring, f.common_denominator());
            let above = Value::from(f.cleared_into(&self.flat)?);
            above.apply(
                Operator::Divide,
                &denominator.convert(&self.flat)?.into(),
                self.monitor,
            )
        };
        each(value, &|value| {
            value.mapped(self.ring, self.monitor, raised)
        })
    }

    /// The inverse of [`raise`](Self::raise). What is not in the flat ring stays.
    pub fn lower(&self, value: &Value) -> Outcome<Value> {
        let lowered = |f: &Polynomial| {
            let f = f.convert(self.ring)?;
            Ok(match f.as_constant() {
                Some(element) => Value::scalar(f.field(), element),
                None => f.into(),
            })
        };
        each(value, &|value| match value {
            Value::Polynomial(_) | Value::Fraction(_) => {
                value.mapped(&self.flat, self.monitor, lowered)
            }
            _ => Ok(value.clone()),
        })
    }
}

fn each(value: &Value, map: &dyn Fn(&Value) -> Outcome<Value>) -> Outcome<Value> {
    let Value::List(list) = value else {
        return map(value);
    };
    let items = list.items.iter().map(|item| each(item, map));
    Ok(Value::styled(
        list.style.clone(),
        items.collect::<Outcome<Vec<_>>>()?,
    ))
}
