//! The operators `+ - * / % ^`.

use super::{Failure, Outcome, Value};
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::integer::{self, Int, UnsignedAbs};
use crate::engine::arith::{AnyField, Field, Rational};
use crate::engine::poly::{Polynomial, Sum, field_text};
use crate::engine::{Error, Monitor};
use crate::syntax::tree::Operator::{self, Add, Divide, Multiply, Remainder, Subtract};

fn undefined(operator: Operator, a: &Value, b: &Value) -> Failure {
    let a_kind = a.kind();
    let b_kind = b.kind();
    let failure = Failure::new(match operator {
        Add => format!("cannot add {a_kind} and {b_kind}"),
        Subtract => format!("cannot subtract {b_kind} from {a_kind}"),
        Multiply => format!("cannot multiply {a_kind} by {b_kind}"),
        Divide => format!("cannot divide {a_kind} by {b_kind}"),
        Remainder => format!("% is for integers, not for {a_kind} and {b_kind}"),
    });
    match (a, operator, b) {
        (Value::Text(_), Add, _) | (_, Add, Value::Text(_)) => {
            failure.hint("str(v) gives the text of any value")
        }
        (Value::List(_), Add, _) => failure.hint("to append v, write L + [v]"),
        (Value::List(_), ..) | (.., Value::List(_)) => {
            failure.hint("to work on each entry, write [2*a for a in L]")
        }
        (Value::Polynomial(_), Remainder, _) => {
            failure.hint("for polynomials there are normalform(f, I) and divide(f, list)")
        }
        (Value::Points(_), Add, _) => failure.hint("union(P, Q) joins point sets"),
        (Value::Ideal(_) | Value::Ring(_), Divide, _) => {
            failure.hint("quotient(I, J) divides ideals; normalform(f, I) computes modulo one")
        }
        _ => failure,
    }
}

impl Value {
    pub(super) fn is_scalar_like(&self) -> bool {
        matches!(
            self,
            Value::Number(_) | Value::Element(_) | Value::Algebraic(_) | Value::Polynomial(_)
        )
    }

    pub fn apply(&self, operator: Operator, other: &Value, monitor: &Monitor) -> Outcome<Value> {
        match (self, operator, other) {
            (Value::Number(a), _, Value::Number(b)) => rational(a, operator, b).map(Value::Number),
            (_, Remainder, _) => Err(undefined(operator, self, other)),
            (Value::Matrix(_), ..) | (.., Value::Matrix(_)) => {
                super::matrix::apply(self, operator, other, monitor)?
                    .ok_or_else(|| undefined(operator, self, other))
            }
            _ if self.is_scalar_like() && other.is_scalar_like() => {
                self.apply_to_scalars(operator, other, monitor)
            }
            (Value::Ideal(ideal), Add | Multiply, _) | (_, Add | Multiply, Value::Ideal(ideal)) => {
                let a = self.to_ideal(ideal.ring())?;
                let b = other.to_ideal(ideal.ring())?;
                Ok(if operator == Add {
                    a.sum(&b, monitor)?
                } else {
                    a.product(&b, monitor)?
                }
                .into())
            }
            (Value::Text(a), Add, Value::Text(b)) => {
                monitor.admit((a.len() + b.len()) as f64, "characters", 4.0)?;
                Ok([&**a, b].concat().into())
            }
            (Value::List(_) | Value::Basis(_), Add, Value::List(_) | Value::Basis(_)) => {
                let mut joined = if let Value::List(_) = self {
                    self.clone()
                } else {
                    Value::list(self.items()?.into_owned())
                };
                if let Value::List(list) = &mut joined {
                    list.append(&other.items()?, monitor)?;
                }
                Ok(joined)
            }
            (Value::Points(points), Subtract, Value::Points(removed)) => {
                points.ring().require_same(removed.ring())?;
                Ok(points.filter(|point| !removed.contains(point)).into())
            }
            (Value::Staircase(a), Add, Value::Staircase(b)) => match (a.exponents(), b.exponents())
            {
                (empty, _) if empty.is_empty() => Ok(other.clone()),
                (_, empty) if empty.is_empty() => Ok(self.clone()),
                (d, e) if d.variables() == e.variables() => Ok(a.add(b, 0).into()),
                (d, e) => Err(Failure::new(format!(
                    "cannot add staircases in {} and {} variables",
                    d.variables(),
                    e.variables()
                ))),
            },
            _ => Err(undefined(operator, self, other)),
        }
    }

    fn apply_to_scalars(
        &self,
        operator: Operator,
        other: &Value,
        monitor: &Monitor,
    ) -> Outcome<Value> {
        let is_algebraic = |value: &Value| matches!(value, Value::Algebraic(_));
        if let (true, Ok(a), Ok(b)) = (
            is_algebraic(self) || is_algebraic(other),
            self.to_algebraic(),
            other.to_algebraic(),
        ) {
            return Ok(match operator {
                Add => a.add(&b)?,
                Subtract => a.sub(&b)?,
                Multiply => a.mul(&b)?,
                _ => a.mul(&b.inverse(monitor)?)?,
            }
            .into());
        }
        if let Some(ring) = self.ring().or(other.ring()) {
            let f = self.to_polynomial(ring)?;
            let g = other.to_polynomial(ring)?;
            return Ok(match operator {
                Add => f.add(&g),
                Subtract => f.sub(&g),
                Multiply => f.mul(&g, monitor)?,
                _ if g.is_zero() => return Err(division_by_zero(ring.field(), other)),
                _ => divide(&f, &g, monitor)?,
            }
            .into());
        }
        let fields = [self, other]
            .into_iter()
            .filter_map(|value| value.as_scalar().map(|scalar| scalar.0));
        let field = fields
            .reduce(|a, b| a.wider(&b).clone())
            .unwrap_or(AnyField::Rationals);
        let a = self.to_scalar(&field)?;
        let b = other.to_scalar(&field)?;
        let result = match operator {
            Add => field.add(&a, &b),
            Subtract => field.sub(&a, &b),
            Multiply => field.mul(&a, &b),
            _ if b.is_zero() => return Err(division_by_zero(&field, other)),
            _ => field.div(&a, &b),
        };
        Ok(Value::scalar(&field, result))
    }

    pub fn negated(&self, monitor: &Monitor) -> Outcome<Value> {
        match self {
            Value::Number(number) => Ok(Value::Number(-number)),
            Value::Polynomial(f) => Ok(f.neg().into()),
            Value::Element(_) | Value::Algebraic(_) | Value::Matrix(_) => {
                self.apply(Multiply, &(-1i64).into(), monitor)
            }
            _ => Err(Failure::new(format!("{} has no negative", self.kind()))),
        }
    }

    pub fn pow(&self, exponent: &Value, monitor: &Monitor) -> Outcome<Value> {
        let exponent = match exponent {
            Value::Polynomial(f) if f.as_constant().is_none() => {
                return Err(Failure::new(
                    "an exponent must be a number, not a polynomial",
                ));
            }
            _ => exponent.to_rational()?,
        };
        let negative = exponent.is_negative();
        let size = exponent.numerator().unsigned_abs();
        let small = || u64::try_from(&size).map_err(|_| Error::ExponentOverflow);
        match (self, self.as_scalar()) {
            (Value::Number(_) | Value::Algebraic(_), _) if !exponent.is_integer() => {
                let index = usize::try_from(exponent.denominator()).unwrap_or(usize::MAX);
                Value::from(self.to_algebraic()?.root(index, monitor)?)
                    .pow(&exponent.numerator().into(), monitor)
            }
            _ if !exponent.is_integer() => Err(Failure::new(format!(
                "{} cannot be raised to the fraction {exponent}",
                self.kind()
            ))
            .hint("for a root of x, add a variable r and an equation such as r^2 - x")),
            (_, Some((field, base))) => {
                if negative && base.is_zero() {
                    return Err(Error::DivisionByZero.into());
                }
                let power =
                    field.checked_pow(&if negative { field.inv(&base) } else { base }, &size)?;
                Ok(self.ring().map_or_else(
                    || Value::scalar(&field, power.clone()),
                    |ring| Polynomial::constant(ring, power.clone()).into(),
                ))
            }
            (Value::Algebraic(base), _) => Ok(Algebraic::pow(
                &if negative {
                    base.inverse(monitor)?
                } else {
                    (**base).clone()
                },
                small()?,
            )?
            .into()),
            (Value::Matrix(matrix), _) => matrix.pow(&size, negative, monitor),
            (Value::Polynomial(_) | Value::Ideal(_), _) if negative => Err(Failure::new(format!(
                "{} has no negative powers",
                self.kind()
            ))
            .hint("for the inverse of x, add a variable u and the equation u*x - 1")),
            (Value::Polynomial(f), _) => Ok(f.pow(small()?, monitor)?.into()),
            (Value::Ideal(ideal), _) => Ok(ideal.pow(small()?, monitor)?.into()),
            _ => Err(Failure::new(format!(
                "{} cannot be raised to a power",
                self.kind()
            ))),
        }
    }
}

fn rational(a: &Rational, operator: Operator, b: &Rational) -> Outcome<Rational> {
    if matches!(operator, Multiply | Divide) || !(a.is_integer() && b.is_integer()) {
        a.admit_product(b)?;
    }
    Ok(match operator {
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        Divide => a * &b.inverse().ok_or(Error::DivisionByZero)?,
        Remainder if b.is_zero() => return Err(Error::DivisionByZero.into()),
        Remainder if !(a.is_integer() && b.is_integer()) => {
            return Err(Failure::new("% is for integers, not fractions"));
        }
        Remainder => match (a.to_i64(), b.to_i64()) {
            (Some(a), Some(b)) => a.rem_euclid(b).into(),
            _ => {
                (&integer::modulo(&a.numerator(), &Int::from(b.numerator().unsigned_abs()))).into()
            }
        },
    })
}

fn division_by_zero(field: &AnyField, divisor: &Value) -> Failure {
    match divisor {
        Value::Number(number) if !number.is_zero() => Failure::new(format!(
            "division by zero: {number} is 0 in {}",
            field_text(field)
        )),
        _ => Error::DivisionByZero.into(),
    }
}

fn divide(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Outcome<Polynomial> {
    if let Some(constant) = g.as_constant() {
        return Ok(f.scaled(&f.field().inv(&constant)));
    }
    f.exact_quotient(g, monitor)?.ok_or_else(|| {
        let names = if f.len() + g.len() <= 8 {
            format!("{g} does not divide {f}")
        } else {
            "this division leaves a remainder".into()
        };
        Failure::new(format!("{names}, so the quotient is no polynomial"))
            .hint("divide(f, [g]) gives quotient and remainder")
    })
}

/// A sum of many values. Polynomials are merged in balanced steps, so that it takes time n·log n.
#[derive(Default)]
pub struct Total {
    value: Option<Value>,
    polynomials: Option<Sum>,
}

impl Total {
    pub fn add(&mut self, operator: Operator, term: Value, monitor: &Monitor) -> Outcome<()> {
        if let (Some(sum), Value::Polynomial(_) | Value::Number(_) | Value::Element(_)) =
            (&mut self.polynomials, &term)
        {
            match (&term, term.to_polynomial(&sum.ring().clone())?) {
                (_, f) if operator == Subtract => sum.add(f.neg()),
                (Value::Polynomial(shared), _) => sum.add(shared.clone()),
                (_, f) => sum.add(f.into_owned()),
            }
            return Ok(());
        }
        let total = match (std::mem::take(self).finish(), &term) {
            (Some(Value::List(mut list)), Value::List(more)) if operator == Add => {
                list.append(&more.items, monitor)?;
                Value::List(list)
            }
            (Some(total), _) => total.apply(operator, &term, monitor)?,
            (None, _) if operator == Subtract => term.negated(monitor)?,
            (None, _) => term,
        };
        match total {
            Value::Polynomial(f) => self.polynomials = Some(Sum::new(f)),
            other => self.value = Some(other),
        }
        Ok(())
    }

    /// `None` if nothing was added.
    pub fn finish(self) -> Option<Value> {
        self.polynomials
            .map(|sum| Value::Polynomial(sum.total()))
            .or(self.value)
    }
}
