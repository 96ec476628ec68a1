//! Equality, order and membership, all in the mathematical sense.

use super::{Failure, Outcome, Record, Value};
use crate::engine::Monitor;
use crate::engine::arith::AnyField;
use crate::engine::poly::{OrderSpec, Ring};
use crate::engine::sorting::try_compare_lists;
use crate::syntax::tree::{Operator, Relation};
use std::cmp::Ordering;
use std::rc::Rc;

/// What comparisons need to know.
#[derive(Clone, Copy)]
pub struct Comparer<'a> {
    pub monitor: &'a Monitor,
    /// Orders that are written differently are compared on its variables.
    pub ring: Option<&'a Ring>,
}

impl Comparer<'_> {
    pub fn holds(&self, relation: Relation, a: &Value, b: &Value) -> Outcome<bool> {
        match relation {
            Relation::Equal => self.equal(a, b),
            Relation::Unequal => self.equal(a, b).map(|equal| !equal),
            Relation::In => self.contains(b, a),
            Relation::NotIn => self.contains(b, a).map(|contains| !contains),
            Relation::AtMost => self.below(a, b, false),
            Relation::Less => self.below(a, b, true),
            Relation::AtLeast => self.below(b, a, false),
            Relation::Greater => self.below(b, a, true),
        }
    }

    fn all_equal(&self, a: &[Value], b: &[Value]) -> Outcome<bool> {
        a.iter().zip(b).try_fold(a.len() == b.len(), |all, (x, y)| {
            Ok(all && self.equal(x, y)?)
        })
    }

    fn orders_agree(&self, a: &OrderSpec, b: &OrderSpec) -> bool {
        let resolve = |spec: &OrderSpec| spec.resolve(self.ring?.names()).ok();
        matches!((resolve(a), resolve(b)), (Some(a), Some(b)) if a.agrees_with(&b))
    }

    fn records_equal(&self, a: &Record, b: &Record) -> Outcome<bool> {
        if a.fields.len() != b.fields.len() {
            return Ok(false);
        }
        for (name, value) in &a.fields {
            match b.get(name.as_str()) {
                Some(other) if self.equal(value, other)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    pub fn equal(&self, a: &Value, b: &Value) -> Outcome<bool> {
        use Value::*;
        self.monitor.check()?;
        Ok(match (a, b) {
            (Nothing, Nothing) => true,
            (Truth(a), Truth(b)) => a == b,
            (Number(a), Number(b)) => a == b,
            (Text(a), Text(b)) => a == b,
            (Function(a), Function(b)) => Rc::ptr_eq(a, b),
            (Builtin(a, _), Builtin(b, _)) => a == b,
            (Field(a), Field(b)) => a == b,
            (Ring(a), Ring(b)) => a == b,
            (Order(a), Order(b)) => a == b || self.orders_agree(a, b),
            (Ideal(ideal), _) if b.is_scalar_like() && !matches!(b, Fraction(_)) => {
                ideal.equals(&b.to_ideal(ideal.ring())?, self.monitor)?
            }
            (_, Ideal(_)) if a.is_scalar_like() => self.equal(b, a)?,
            (Fraction(f), Fraction(_) | Polynomial(_)) | (Polynomial(_), Fraction(f)) => {
                a.to_fraction(f.ring())? == b.to_fraction(f.ring())?
            }
            (Polynomial(f), Polynomial(_) | Number(_) | Element(_))
                if f.ring().relations().is_some() =>
            {
                a.apply(Operator::Subtract, b, self.monitor)?
                    .is_zero(self.monitor)?
            }
            (Branch(_), _) | (_, Branch(_)) => {
                let is_number = |value: &Value| {
                    matches!(value, Branch(_) | Algebraic(_)) || value.as_scalar().is_some()
                };
                is_number(a)
                    && is_number(b)
                    && a.apply(Operator::Subtract, b, self.monitor)?
                        .is_zero(self.monitor)?
            }
            _ if let Some([a, b]) = a.as_numbers_with(b) => a.equals(&b, self.monitor)?,
            (Algebraic(_), _) | (_, Algebraic(_)) => false,
            (Polynomial(f), Polynomial(_) | Number(_) | Element(_)) => {
                b.to_polynomial(f.ring())?.as_ref() == f.as_ref()
            }
            (Number(_) | Element(_), Polynomial(_)) => self.equal(b, a)?,
            (Number(_) | Element(_), Number(_) | Element(_)) => {
                let field = [a, b]
                    .iter()
                    .filter_map(|value| value.as_scalar())
                    .map(|scalar| scalar.0)
                    .reduce(|a, b| a.wider(&b).clone());
                let field = field.unwrap_or(AnyField::Rationals);
                a.to_scalar(&field)? == b.to_scalar(&field)?
            }
            (Ideal(ideal), Ideal(_) | Basis(_) | Points(_) | List(_)) => {
                ideal.equals(&b.to_ideal(ideal.ring())?, self.monitor)?
            }
            (Basis(_) | Points(_) | List(_), Ideal(_)) | (List(_), Points(_)) => {
                self.equal(b, a)?
            }
            (Points(a), Points(b)) => a.ring().require_same(b.ring()).map(|()| a == b)?,
            (Points(points), List(_)) => b
                .to_points_like(points)
                .is_ok_and(|listed| listed == *points),
            (Basis(a), Basis(b)) if a.ring == b.ring && a.order == b.order => a.same_as(b),
            (Record(a), Record(b)) => self.records_equal(a, b)?,
            (
                List(_) | Basis(_) | Matrix(_) | Staircase(_),
                List(_) | Basis(_) | Matrix(_) | Staircase(_),
            ) => a.length() == b.length() && self.all_equal(&a.items()?, &b.items()?)?,
            _ => false,
        })
    }

    pub fn contains(&self, whole: &Value, part: &Value) -> Outcome<bool> {
        match (whole, part) {
            (Value::Ideal(_), Value::Ideal(_) | Value::Basis(_) | Value::List(_)) => {
                self.below(part, whole, false)
            }
            (Value::Ideal(ideal), _) => Ok(ideal.contains(
                std::slice::from_ref(&*part.to_polynomial(ideal.ring())?),
                self.monitor,
            )?),
            (Value::Points(points), _) => {
                let irrational = part
                    .coordinates(points.ring())?
                    .iter()
                    .any(|c| matches!(c, Value::Algebraic(_)));
                if irrational && points.is_projective() {
                    let coordinates = part.coordinates(points.ring())?;
                    let zeros = coordinates
                        .iter()
                        .map(|c| c.is_zero(self.monitor))
                        .collect::<Outcome<Vec<_>>>()?;
                    let Some(first) = zeros.iter().position(|is_zero| !is_zero) else {
                        return Ok(false);
                    };
                    let first = &coordinates[first];
                    let scaled = coordinates
                        .iter()
                        .map(|c| c.apply(Operator::Divide, first, self.monitor));
                    let scaled = Value::tuple(scaled.collect::<Outcome<Vec<_>>>()?);
                    self.contains(&Value::list(whole.items()?.into_owned()), &scaled)
                } else if irrational {
                    self.contains(&Value::list(whole.items()?.into_owned()), part)
                } else {
                    Ok(points.contains(&part.to_point(points.ring())?))
                }
            }
            (Value::Text(text), _) => Ok(text.contains(&*part.to_text()?)),
            (Value::Record(record), _) => Ok(record.get(&part.to_text()?).is_some()),
            _ => whole
                .items()?
                .iter()
                .try_fold(false, |found, item| Ok(found || self.equal(item, part)?)),
        }
    }

    /// `a <= b`, or `a < b` if `strictly`. Ideals, point sets and staircases are ordered by inclusion.
    fn below(&self, a: &Value, b: &Value, strictly: bool) -> Outcome<bool> {
        let inside = match (a, b) {
            (Value::Ideal(ideal), _) | (_, Value::Ideal(ideal)) => a
                .to_ideal(ideal.ring())?
                .is_subset_of(&b.to_ideal(ideal.ring())?, self.monitor)?,
            (Value::Points(_), Value::Points(b)) => {
                a.to_points_like(b)?.iter().all(|point| b.contains(point))
            }
            (Value::Staircase(a), Value::Staircase(b)) => {
                let present = b.exponents().positions();
                a.exponents().iter().all(|m| present.contains_key(m))
            }
            _ => {
                return self.order(a, b, false).map(|order| {
                    if strictly {
                        order.is_lt()
                    } else {
                        order.is_le()
                    }
                });
            }
        };
        Ok(inside && !(strictly && self.equal(a, b)?))
    }

    /// The order of real numbers, strings, monomials and lists of those. For `listing`, things without a natural
    /// order get a fixed one too.
    pub fn order(&self, a: &Value, b: &Value, listing: bool) -> Outcome<Ordering> {
        use Value::*;
        self.monitor.check()?;
        match (a, b) {
            (Number(a), Number(b)) => Ok(a.cmp(b)),
            (Text(a), Text(b)) => Ok(a.cmp(b)),
            (Truth(a), Truth(b)) if listing => Ok(a.cmp(b)),
            (Number(_) | Algebraic(_) | Element(_), Number(_) | Algebraic(_) | Element(_))
                if let (Ok(a), Ok(b)) = (a.to_algebraic(), b.to_algebraic()) =>
            {
                if !(listing || a.is_real(self.monitor)? && b.is_real(self.monitor)?) {
                    return Err(Failure::new("numbers that are not real have no order")
                        .hint("compare re(c), im(c) or abs(c)"));
                }
                Ok(a.compare(&b, self.monitor)?)
            }
            (Polynomial(f), Polynomial(_) | Number(_) | Element(_))
            | (Number(_) | Element(_), Polynomial(f)) => {
                let ring = f.ring();
                let f = a.to_polynomial(ring)?;
                let g = b.to_polynomial(ring)?;
                if !(listing || f.as_monomial().is_some() && g.as_monomial().is_some()) {
                    return Err(Failure::new(
                        "only monomials have an order, not other polynomials",
                    )
                    .hint("evaluate(f, point) gives a number"));
                }
                Ok(f.in_order(ring.order()).compare(&g))
            }
            (Element(element), Element(_) | Number(_)) | (Number(_), Element(element))
                if listing =>
            {
                Ok(a.to_scalar(&element.0)?.cmp(&b.to_scalar(&element.0)?))
            }
            (List(_) | Basis(_), List(_) | Basis(_)) => {
                try_compare_lists(&a.items()?, &b.items()?, |x, y| self.order(x, y, listing))
            }
            (Record(a), Record(b)) if listing => {
                try_compare_lists(&a.fields, &b.fields, |x, y| self.order(&x.1, &y.1, listing))
            }
            _ if [a, b].iter().any(|value| {
                value.field_with_parameters().is_some() && value.to_algebraic().is_err()
            }) =>
            {
                Err(
                    Failure::new("a sign cannot be decided without values for the parameters")
                        .hint("subs gives them values"),
                )
            }
            (Element(_), _) | (_, Element(_)) => Err(Failure::new("a finite field has no order")
                .hint("integer(c) gives the integer that c prints as")),
            _ => Err(Failure::new(format!(
                "cannot tell whether {} comes before {}",
                a.kind(),
                b.kind()
            ))),
        }
    }
}
