//! Reading a value as the kind that an operation needs.

use super::{Ending, Failure, MatrixValue, Outcome, Value, counted};
use crate::engine::abandon::checkpoint;
use crate::engine::abandon::watcher;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Field, Int, Rational, Scalar};
use crate::engine::fields::carry;
use crate::engine::ideal::Ideal;
use crate::engine::points::PointSet;
use crate::engine::poly::{OrderSpec, Polynomial, Ring, field_text};
use crate::engine::{Error, quotient_ring};
use std::borrow::Cow;
use std::rc::Rc;

impl Value {
    /// The failure for a value that is not what was `wanted`.
    pub fn mismatch(&self, wanted: &str) -> Failure {
        match self {
            Value::Number(number) if number.bits() < 64 => {
                Failure::new(format!("expected {wanted}, but this is {number}"))
            }
            _ => Failure::new(format!("expected {wanted}, but this is {}", self.kind())),
        }
    }

    /// The failure for dividing by this value, which is 0 in `field`.
    pub(super) fn as_zero_divisor(&self, field: &AnyField) -> Failure {
        match self {
            Value::Number(number) if !number.is_zero() => Failure::new(format!(
                "division by zero: {number} is 0 in {}",
                field_text(field)
            )),
            _ => Error::DivisionByZero.into(),
        }
    }

    pub fn to_truth(&self) -> Outcome<bool> {
        if let Value::Truth(truth) = self {
            Ok(*truth)
        } else {
            Err(self.mismatch("true or false"))
        }
    }

    pub fn to_text(&self) -> Outcome<Rc<str>> {
        if let Value::Text(text) = self {
            Ok(text.clone())
        } else {
            Err(self.mismatch("a string"))
        }
    }

    /// The value as an element of its own field, if it is one or a constant polynomial.
    pub fn as_scalar(&self) -> Option<(AnyField, Scalar)> {
        match self {
            Value::Number(number) => Some((AnyField::Rationals, number.clone().into())),
            Value::Algebraic(number) => number
                .as_rational()
                .map(|number| (AnyField::Rationals, number.clone().into())),
            Value::Element(element) => Some((**element).clone()),
            Value::Polynomial(f) => f
                .as_constant()
                .map(|constant| (f.field().clone(), constant)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn as_small_integer(&self) -> Option<i64> {
        match self {
            Value::Number(number) => number.to_i64(),
            _ => None,
        }
    }

    /// An algebraic number counts if it equals a rational one.
    pub fn to_rational(&self) -> Outcome<Rational> {
        if let Value::Algebraic(number) = self
            && let Some(rational) = number.simplified(&watcher())?.as_rational()
        {
            return Ok(rational.clone());
        }
        match (self, self.as_scalar()) {
            (_, Some((field, Scalar::Rational(number)))) if field.characteristic().is_zero() => {
                Ok(number)
            }
            (Value::Element(_), Some((field, _))) if field.is_finite() => Err(self
                .mismatch("a rational number")
                .hint("integer(c) gives the integer that it prints as")),
            _ => Err(self.mismatch("a rational number")),
        }
    }

    pub fn to_integer(&self) -> Outcome<Int> {
        match self.to_rational() {
            Ok(number) if number.is_integer() => Ok(number.numerator()),
            Err(failure)
                if matches!(self, Value::Element(_)) || failure.ending != Ending::Error =>
            {
                Err(failure)
            }
            _ => Err(self.mismatch("an integer")),
        }
    }

    /// A whole number from 0 to 2³¹ − 1.
    pub fn to_count(&self) -> Outcome<usize> {
        let count = i32::try_from(self.to_integer()?)
            .ok()
            .and_then(|n| usize::try_from(n).ok());
        count.ok_or_else(|| self.mismatch("a whole number from 0 to 2^31 - 1"))
    }

    pub fn to_algebraic(&self) -> Outcome<Algebraic> {
        match self {
            Value::Algebraic(number) => Ok((**number).clone()),
            _ => {
                let number = self
                    .as_scalar()
                    .and_then(|(field, c)| Algebraic::from_element(&field, &c).ok());
                number.ok_or_else(|| self.mismatch("a number"))
            }
        }
    }

    /// The value in `field`. A rational number takes on any field; an element of another is an error.
    pub fn to_scalar(&self, field: &AnyField) -> Outcome<Scalar> {
        checkpoint();
        match (self, self.as_scalar()) {
            (_, Some((own, scalar))) if own == *field => Ok(scalar),
            (_, Some((own, scalar))) if field.takes(&own) => Ok(field.element(&scalar)?),
            (_, Some((own, scalar))) if share_elements(&own, field) => {
                Ok(carry(&scalar, &own, field)?)
            }
            (_, Some((own, _))) => {
                let fields = [&own, field].map(field_text).join(" and ");
                Err(Failure::new(format!("this mixes two fields: {fields}"))
                    .hint("convert(value, R) moves a value to the ring R"))
            }
            (Value::Algebraic(number), _) => {
                let element = number.in_field(field, &watcher())?;
                element.ok_or_else(|| outside_field(number, field, "x, y"))
            }
            _ => Err(self.mismatch("a number")),
        }
    }

    /// As [`to_scalar`](Self::to_scalar), for the field of a ring.
    fn to_coefficient(&self, ring: &Ring) -> Outcome<Scalar> {
        let Value::Algebraic(number) = self else {
            return self.to_scalar(ring.field());
        };
        if number.as_rational().is_some() {
            return self.to_scalar(ring.field());
        }
        let element = number.in_field(ring.field(), &watcher())?;
        element.ok_or_else(|| outside_field(number, ring.field(), &ring.names().join(", ")))
    }

    pub fn to_polynomial(&self, ring: &Ring) -> Outcome<Cow<'_, Polynomial>> {
        checkpoint();
        match self {
            Value::Polynomial(f) => {
                Ok(ring.require_same(f.ring()).map(|()| Cow::Borrowed(&**f))?)
            }
            Value::Number(_) | Value::Element(_) | Value::Algebraic(_) => Ok(Cow::Owned(
                Polynomial::constant(ring, self.to_coefficient(ring)?),
            )),
            Value::Truth(_) => Err(self
                .mismatch("a polynomial")
                .hint("an equation is written with one =, as in x^2 = 1")),
            Value::Fraction(_) => Err(self.mismatch("a polynomial").hint(
                "numerator(f) and denominator(f) are its parts; solve takes fractions, and keeps their divisors from vanishing; \
                 relations gives the equations of a curve or surface that fractions trace",
            )),
            _ => Err(self.mismatch("a polynomial")),
        }
    }

    /// The entries of a list, a basis, a point set, a staircase, a string or a matrix.
    pub fn items(&self) -> Outcome<Cow<'_, [Value]>> {
        match (self, self.length()) {
            (Value::List(list), _) => Ok(Cow::Borrowed(&list.items)),
            (Value::Text(text), _) => Ok(text
                .chars()
                .inspect(|_| checkpoint())
                .map(|c| Value::from(c.to_string()))
                .collect()),
            (_, Some(length)) => Ok((0..length).map(|i| self.entry(i)).collect()),
            (Value::Ideal(_), _) => Err(self
                .mismatch("a list")
                .hint("gens(I) lists an ideal's generators, and gb(I) its basis")),
            _ => Err(self.mismatch("a list")),
        }
    }

    pub fn to_polynomials(&self, ring: &Ring) -> Outcome<Vec<Polynomial>> {
        self.items()?
            .iter()
            .map(|item| item.to_polynomial(ring).map(Cow::into_owned))
            .collect()
    }

    /// An ideal, or the one that a basis, a point set, a polynomial or a list of polynomials stands for.
    pub fn to_ideal(&self, ring: &Ring) -> Outcome<Ideal> {
        let ideal = match self {
            Value::Ideal(ideal) => ideal.clone(),
            Value::Basis(basis) if basis.ring.relations().is_some() => {
                quotient_ring::ideal(&basis.ring, &basis.to_vec())
            }
            Value::Ring(quotient) if quotient.relations().is_some() => {
                quotient_ring::ideal(quotient, [])
            }
            Value::Basis(basis) => Ideal::from_basis(basis.clone()),
            Value::Points(points) if points.is_projective() => {
                Ideal::of_projective_points(points, &watcher())?
            }
            Value::Points(points) => Ideal::of_points(points),
            Value::List(_) => quotient_ring::ideal(ring, &self.to_polynomials(ring)?),
            _ if self.is_scalar_like() => quotient_ring::ideal(ring, [&*self.to_polynomial(ring)?]),
            _ => return Err(self.mismatch("an ideal")),
        };
        Ok(ring.require_same(ideal.ring()).map(|()| ideal)?)
    }

    pub fn to_order_spec(&self) -> Outcome<OrderSpec> {
        match self {
            Value::Order(spec) => Ok((**spec).clone()),
            Value::Text(name) if name.ends_with("lex") => Err(self
                .mismatch("an order")
                .hint(format!("write {name} without quotes"))),
            Value::Polynomial(_) => Err(self
                .mismatch("an order")
                .hint("several polynomials go in one list: [f, g]")),
            _ => Err(self.mismatch("an order, such as lex or grevlex")),
        }
    }

    /// The names of the variables in a list, given as variables or as strings.
    pub fn to_variable_names(&self) -> Outcome<Vec<String>> {
        match self {
            Value::Text(name) => Ok(vec![name.to_string()]),
            Value::Polynomial(f) => Ok(vec![f.ring().names()[self.to_variable(f.ring())?].clone()]),
            Value::List(list) => Ok(list
                .items
                .iter()
                .map(Value::to_variable_names)
                .collect::<Outcome<Vec<_>>>()?
                .concat()),
            _ => Err(self.no_variable("a variable")),
        }
    }

    /// The position of a variable of `ring`.
    pub fn to_variable(&self, ring: &Ring) -> Outcome<usize> {
        let position = match self {
            Value::Polynomial(f) => ring.require_same(f.ring()).map(|()| f.as_variable())?,
            Value::Text(name) => ring.position(name),
            _ => None,
        };
        position.ok_or_else(|| self.no_variable(&format!("a variable of {ring}")))
    }

    /// The failure for a value in the place of a variable, with the way out if it is a parameter.
    fn no_variable(&self, wanted: &str) -> Failure {
        let failure = self.mismatch(wanted);
        let Some((field, element)) = self.as_scalar() else {
            return failure;
        };
        let Some(position) = field
            .parameter_elements()
            .iter()
            .position(|own| *own == element)
        else {
            return failure;
        };
        let name = &field.parameters()[position];
        failure.hint(format!("{name} is a parameter: declare a ring S that has it in [ ], and move values there with convert(value, S)"))
    }

    /// A list of variables, or one.
    pub fn to_variables(&self, ring: &Ring) -> Outcome<Vec<usize>> {
        match self {
            Value::List(list) => list
                .items
                .iter()
                .map(|item| item.to_variable(ring))
                .collect(),
            _ => Ok(vec![self.to_variable(ring)?]),
        }
    }

    /// One value for each variable. With one variable, the brackets may be left out.
    pub fn coordinates(&self, ring: &Ring) -> Outcome<Cow<'_, [Value]>> {
        match self {
            Value::List(list) if list.items.len() == ring.variables() => {
                Ok(Cow::Borrowed(&list.items))
            }
            Value::List(list) => Err(Failure::new(format!(
                "a point has {}, but {ring} has {}",
                counted(list.items.len(), "coordinate"),
                counted(ring.variables(), "variable")
            ))),
            Value::Record(record) if record.get("point").is_some() => Err(self
                .mismatch("a point")
                .hint("a solution s has its point in s.point")),
            _ if ring.variables() == 1 => Ok(Cow::Borrowed(std::slice::from_ref(self))),
            _ => Err(self.mismatch("a point, such as (1, 2)")),
        }
    }

    pub fn to_point(&self, ring: &Ring) -> Outcome<Vec<Scalar>> {
        self.coordinates(ring)?
            .iter()
            .map(|c| c.to_coefficient(ring))
            .collect()
    }

    /// A point set, or a list of points, of which repeated ones count once.
    pub fn to_points(&self, ring: &Ring) -> Outcome<PointSet> {
        match self {
            Value::Points(points) if points.is_projective() => Err(Failure::new(
                "these points are projective, and affine ones are needed here",
            )
            .hint("points(P, projective=false) takes their coordinates as they print")),
            Value::Points(points) => {
                Ok(ring.require_same(points.ring()).map(|()| points.clone())?)
            }
            Value::List(_) | Value::Matrix(_) | Value::Staircase(_) => {
                let points = self
                    .items()?
                    .iter()
                    .map(|point| point.to_point(ring))
                    .collect::<Outcome<Vec<_>>>()?;
                Ok(PointSet::new(ring, points.iter().map(Vec::as_slice)))
            }
            _ => Err(self.mismatch("points, such as points([(1, 2), (3, 4)])")),
        }
    }

    /// Points that can be compared with `others`: in their ring, and projective if they are.
    pub fn to_points_like(&self, others: &PointSet) -> Outcome<PointSet> {
        match self {
            Value::Points(own) if own.is_projective() != others.is_projective() => {
                Err(Failure::new("this mixes projective and affine points")
                    .hint("points(P, projective=true) makes points projective"))
            }
            Value::Points(own) => Ok(others
                .ring()
                .require_same(own.ring())
                .map(|()| own.clone())?),
            _ if others.is_projective() => Ok(PointSet::projective(
                others.ring(),
                self.to_points(others.ring())?.iter(),
            )?),
            _ => self.to_points(others.ring()),
        }
    }

    /// A matrix, or a list of rows.
    pub fn to_matrix(&self) -> Outcome<Rc<MatrixValue>> {
        match self {
            Value::Matrix(matrix) => Ok(matrix.clone()),
            Value::List(_) | Value::Points(_) => {
                let row = |row: &Value| {
                    row.items()
                        .map(Cow::into_owned)
                        .map_err(|_| row.mismatch("a row, such as [1, 2]"))
                };
                MatrixValue::new(self.items()?.iter().map(row).collect::<Outcome<_>>()?)
                    .map(Rc::new)
            }
            _ => Err(self.mismatch("a matrix")),
        }
    }
}

/// Whether an element of one field can mean something in the other: a complex number, or a
/// fraction in parameters of the same names.
fn share_elements(a: &AnyField, b: &AnyField) -> bool {
    a.characteristic() == b.characteristic() && !(a.is_finite() && b.is_finite())
}

/// The failure for a number that is not in `field`, with the ring to declare.
fn outside_field(number: &Algebraic, field: &AnyField, variables: &str) -> Failure {
    let name = field_text(field);
    let root = number.square_root_in_closed_form();
    let closed = root.and_then(|root| root.text(&watcher()).ok());
    let failure = Failure::new(format!(
        "{} is not in {name}",
        closed.as_deref().unwrap_or("this algebraic number")
    ));
    if !field.characteristic().is_zero() {
        return failure.hint("give it a variable and an equation, such as s with s^2 - 2");
    }
    let adjoined = closed.as_deref().unwrap_or("w");
    let larger = match name.strip_suffix(')') {
        Some(open) => format!("{open}, {adjoined})"),
        None => format!("{name}({adjoined})"),
    };
    let naming = if closed.is_some() {
        ""
    } else {
        "call it w, and "
    };
    failure.hint(format!(
        "{naming}declare the ring over a field that has it: ring R = {larger}[{variables}]"
    ))
}
