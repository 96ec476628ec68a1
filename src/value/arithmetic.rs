//! The operators `+ - * / % ^`.

use super::branches;
use super::{Failure, Outcome, Value, matrix, polynomials};
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::integer::{self, Int, UnsignedAbs};
use crate::engine::arith::{AnyField, Field, Nat, Rational};
use crate::engine::poly::{Polynomial, Sum};
use crate::engine::{Error, Monitor, quotient_ring};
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
        (Value::Polynomial(_), Divide | Remainder, Value::List(_) | Value::Basis(_)) => {
            failure.hint("divide(f, list) gives the quotients and the remainder")
        }
        (Value::List(_), ..) | (.., Value::List(_)) => {
            failure.hint("to work on each entry, write [2*a for a in L]")
        }
        (Value::Polynomial(_), Remainder, _) => {
            failure.hint("for polynomials there are normalform(f, I) and divide(f, list)")
        }
        (Value::Points(_), Add, _) => failure.hint("union(P, Q) joins point sets"),
        (Value::Ideal(_), Divide, _) => {
            failure.hint("quotient(I, J) divides ideals; ring A = R / I computes modulo one")
        }
        _ => failure,
    }
}

impl Value {
    /// Whether this is a number of any kind, a polynomial or a fraction.
    #[inline]
    pub fn is_scalar_like(&self) -> bool {
        matches!(
            self,
            Value::Number(_)
                | Value::Element(_)
                | Value::Algebraic(_)
                | Value::Polynomial(_)
                | Value::Fraction(_)
                | Value::Branch(_)
        )
    }

    pub fn apply(&self, operator: Operator, other: &Value, monitor: &Monitor) -> Outcome<Value> {
        match (self, operator, other) {
            (Value::Number(a), _, Value::Number(b)) => rational(a, operator, b).map(Value::Number),
            (Value::Algebraic(_), Remainder, _) | (_, Remainder, Value::Algebraic(_)) => {
                rational(&self.to_rational()?, operator, &other.to_rational()?).map(Value::Number)
            }
            (_, Remainder, _) => Err(undefined(operator, self, other)),
            (Value::Matrix(_), ..) | (.., Value::Matrix(_)) => {
                matrix::apply(self, operator, other, monitor)?
                    .ok_or_else(|| undefined(operator, self, other))
            }
            _ if self.is_scalar_like() && other.is_scalar_like() => {
                self.apply_to_scalars(operator, other, monitor)
            }
            (Value::Ideal(ideal), Add | Multiply, _) | (_, Add | Multiply, Value::Ideal(ideal)) => {
                let a = self.to_ideal(ideal.ring())?;
                let b = other.to_ideal(ideal.ring())?;
                match operator {
                    Add => Ok(a.sum(&b, monitor)?.into()),
                    _ => Ok(quotient_ring::extended(a.product(&b, monitor)?, monitor)?.into()),
                }
            }
            (Value::Ring(ring), Divide, _) => {
                let spec = ring.order_spec().clone();
                Ok(quotient_ring::new(&other.to_ideal(ring)?, spec, monitor)?.into())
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
            (Value::Points(points), Subtract, Value::Points(_)) => {
                let removed = other.to_points_like(points)?;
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

    /// Both as complex numbers, if they are and no field at hand holds both.
    pub(super) fn as_numbers_with(&self, other: &Value) -> Option<[Algebraic; 2]> {
        match (self, other) {
            (Value::Algebraic(_), _) | (_, Value::Algebraic(_)) => {}
            (Value::Element(a), Value::Element(b)) if a.0 != b.0 => {}
            _ => return None,
        }
        Some([self.to_algebraic().ok()?, other.to_algebraic().ok()?])
    }

    fn apply_to_scalars(
        &self,
        operator: Operator,
        other: &Value,
        monitor: &Monitor,
    ) -> Outcome<Value> {
        if let Some(field) = branches::common_field(self, other) {
            return branches::apply(self, operator, other, &field, monitor);
        }
        if let Some([a, b]) = self.as_numbers_with(other) {
            return Ok(match operator {
                Add => a.add(&b)?,
                Subtract => a.sub(&b)?,
                Multiply => a.mul(&b)?,
                _ => a.mul(&b.inverse(monitor)?)?,
            }
            .into());
        }
        if let Some(ring) = self.ring().or(other.ring()) {
            return polynomials::apply(self, operator, other, ring, monitor);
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
            _ if b.is_zero() => return Err(other.as_zero_divisor(&field)),
            _ => field.div(&a, &b),
        };
        Ok(Value::scalar(&field, result))
    }

    pub fn negated(&self, monitor: &Monitor) -> Outcome<Value> {
        match self {
            Value::Number(number) => Ok(Value::Number(-number)),
            Value::Polynomial(f) => Ok(f.neg().into()),
            Value::Fraction(fraction) => Ok(fraction.neg().into()),
            Value::Element(_) | Value::Algebraic(_) | Value::Branch(_) | Value::Matrix(_) => {
                self.apply(Multiply, &(-1i64).into(), monitor)
            }
            _ => Err(Failure::new(format!("{} has no negative", self.kind()))),
        }
    }

    pub fn pow(&self, exponent: &Value, monitor: &Monitor) -> Outcome<Value> {
        let exponent = exponent.to_exponent(monitor)?;
        if !exponent.is_integer() {
            let root = self.root(&exponent, monitor)?;
            return root.pow(&exponent.numerator().into(), monitor);
        }
        let size = exponent.numerator().unsigned_abs();
        match self {
            Value::Matrix(matrix) => matrix.pow(&size, exponent.is_negative(), monitor),
            _ if !exponent.is_negative() => self.natural_power(&size, monitor),
            _ if self.is_scalar_like() => {
                let inverse = Value::from(1usize).apply(Divide, self, monitor)?;
                inverse.natural_power(&size, monitor)
            }
            _ => Err(Failure::new(format!(
                "{} has no negative powers",
                self.kind()
            ))),
        }
    }

    pub fn to_exponent(&self, monitor: &Monitor) -> Outcome<Rational> {
        match self {
            Value::Polynomial(_) | Value::Fraction(_) if self.as_scalar().is_none() => {
                let failure =
                    Failure::new(format!("an exponent must be a number, not {}", self.kind()));
                Err(failure.hint("groeb has no exponential function; give the power itself a name, as an unknown"))
            }
            _ => self.clone().simplified(monitor)?.to_rational(),
        }
    }

    /// The root whose index is the denominator of `exponent`.
    pub fn root(&self, exponent: &Rational, monitor: &Monitor) -> Outcome<Value> {
        if let Some(field) = self.field_with_parameters()
            && self.to_algebraic().is_err()
            && exponent.denominator() == 2.into()
        {
            return Value::branch(
                self.to_branch(&field, monitor)?.square_root(monitor)?,
                monitor,
            );
        }
        let Ok(number) = self.to_algebraic() else {
            let message = format!(
                "{} cannot be raised to the fraction {exponent}",
                self.kind()
            );
            return Err(Failure::new(message).hint(
                "solve reads roots in its own call, as in solve(sqrt(x) = x - 2); elsewhere, add a variable r and an equation such as r^2 = x",
            ));
        };
        let index = usize::try_from(exponent.denominator()).unwrap_or(usize::MAX);
        Ok(number.root(index, monitor)?.into())
    }

    fn natural_power(&self, exponent: &Nat, monitor: &Monitor) -> Outcome<Value> {
        if let Some((field, base)) = self.as_scalar() {
            let power = field.checked_pow(&base, exponent)?;
            return Ok(match self.ring() {
                Some(ring) => Polynomial::constant(ring, power).into(),
                None => Value::scalar(&field, power),
            });
        }
        let small = || u64::try_from(exponent).map_err(|_| Error::ExponentOverflow);
        match self {
            Value::Branch(base) => branches::pow(base, &small()?.into(), monitor),
            Value::Algebraic(base) => Ok(Algebraic::pow(base, small()?)?.into()),
            Value::Polynomial(f) => polynomials::pow(self, exponent, f.ring(), monitor),
            Value::Fraction(f) => polynomials::pow(self, exponent, f.ring(), monitor),
            Value::Ideal(ideal) => {
                let power = ideal.pow(small()?, monitor)?;
                Ok(quotient_ring::extended(power, monitor)?.into())
            }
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

/// A sum of many values. Polynomials are merged in balanced steps, so that it takes time n·log n.
#[derive(Default)]
pub struct Total {
    value: Option<Value>,
    polynomials: Option<Sum>,
}

impl Total {
    pub fn add(&mut self, operator: Operator, term: Value, monitor: &Monitor) -> Outcome<()> {
        if let (Some(Value::Number(total)), Value::Number(number)) = (&mut self.value, &term) {
            *total = rational(total, operator, number)?;
            return Ok(());
        }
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
