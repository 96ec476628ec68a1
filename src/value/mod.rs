//! The values of the language, and what its operators do with them.
//!
//! A value never changes under another name: it is shared, and copied when a holder changes it. `coerce` has every
//! conversion that an argument may undergo, and a [`Failure`] collects its place and callers as it is returned.

mod access;
mod arithmetic;
mod branches;
mod coerce;
mod compare;
mod doubts;
mod elimination;
mod failure;
mod flattening;
mod linear;
mod matrix;
mod plain_sum;
mod polynomials;
mod scope;
mod specialisation;
mod substitution;

pub use arithmetic::Total;
pub use compare::Comparer;
pub use failure::{Ending, Failure, Outcome, counted, fixing, freedom};
pub use flattening::Flattening;
pub use matrix::MatrixValue;
pub use plain_sum::sum_as_polynomial;
pub use scope::{Scope, ScopeKind, SpareScopes};
pub use specialisation::Specialisation;

use crate::engine::Monitor;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Field, Int, Rational, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::matrix::Matrix;
use crate::engine::parameters::Branch;
use crate::engine::points::{PointSet, Staircase};
use crate::engine::poly::{Monomials, Order, OrderSpec, Polynomial, Polynomials, Ring};
use crate::engine::rational_function::RationalFunction;
use crate::syntax::Symbol;
use crate::syntax::tree::Function;
use itertools::Itertools;
use std::rc::Rc;
use std::sync::Arc;

/// Cheap to clone, and never changed in place while it is shared.
#[derive(Clone)]
pub enum Value {
    /// What a statement or `print` gives.
    Nothing,
    Truth(bool),
    Number(Rational),
    /// An element of a finite field, or an irrational one of a number field or a field of fractions.
    Element(Rc<(AnyField, Scalar)>),
    Algebraic(Rc<Algebraic>),
    /// A root that depends on parameters.
    Branch(Rc<Branch>),
    Text(Rc<str>),
    List(Rc<List>),
    Record(Rc<Record>),
    Function(Rc<Closure>),
    /// A position in the table of builtins, and the name there.
    Builtin(u16, Symbol),
    Field(Rc<AnyField>),
    Ring(Ring),
    Order(Rc<OrderSpec>),
    /// In a quotient ring, any polynomial that represents the element.
    Polynomial(Arc<Polynomial>),
    /// Its denominator is not constant, and its ring is no quotient.
    Fraction(Rc<RationalFunction>),
    Ideal(Ideal),
    Basis(Arc<Polynomials>),
    Points(PointSet),
    Staircase(Rc<Staircase>),
    Matrix(Rc<MatrixValue>),
}

// The interpreter spends much of its time moving values.
const _: () = assert!(size_of::<Value>() <= 24);

#[derive(Clone)]
pub struct List {
    pub items: Vec<Value>,
    pub style: Style,
    depth: usize,
}

/// How a list is shown. It has no bearing on what the list equals.
#[derive(Clone)]
pub enum Style {
    Plain,
    Tuple,
    /// Solutions, whose table is headed by this ring's variables.
    Solutions(Ring),
    /// Pairs of a factor and its exponent, shown as their product.
    Factors,
    /// Classes of effects that a design cannot tell apart, with each one's factor relative to the first in its class.
    Aliases(Rc<Vec<Vec<Value>>>),
}

#[derive(Clone)]
pub struct Record {
    pub fields: Vec<(Symbol, Value)>,
    depth: usize,
}

pub struct Closure {
    pub function: Rc<Function>,
    pub scope: Rc<Scope>,
    /// As written, such as `power(base, exponent=2)`.
    pub signature: String,
}

fn depth_around<'a>(values: impl Iterator<Item = &'a Value>) -> usize {
    values.map(Value::depth).max().unwrap_or(0) + 1
}

impl List {
    /// Copies the list only if it is shared.
    #[inline]
    pub fn append(
        self: &mut Rc<Self>,
        more: &[Value],
        monitor: &crate::engine::Monitor,
    ) -> Outcome<()> {
        monitor.admit(
            (self.items.len() + more.len()) as f64,
            "entries",
            4.0 * size_of::<Value>() as f64,
        )?;
        let list = Rc::make_mut(self);
        list.items.extend_from_slice(more);
        list.has_changed(depth_around(more.iter()));
        Ok(())
    }

    /// It may now be this deep, and is no longer what a special style shows.
    #[inline]
    fn has_changed(&mut self, depth: usize) {
        self.depth = self.depth.max(depth);
        if !matches!(self.style, Style::Plain | Style::Tuple) {
            self.style = Style::Plain;
        }
    }
}

impl Record {
    pub fn get(&self, name: &str) -> Option<&Value> {
        let found = self.fields.iter().find(|(own, _)| own.as_str() == name);
        found.map(|(_, value)| value)
    }

    pub fn field(&self, name: Symbol) -> Option<&Value> {
        let found = self.fields.iter().find(|&&(own, _)| own == name);
        found.map(|(_, value)| value)
    }
}

impl Value {
    pub fn styled(style: Style, items: impl IntoIterator<Item = impl Into<Value>>) -> Value {
        let items: Vec<Value> = items.into_iter().map(Into::into).collect();
        Value::List(Rc::new(List {
            depth: depth_around(items.iter()),
            items,
            style,
        }))
    }

    pub fn list(items: impl IntoIterator<Item = impl Into<Value>>) -> Value {
        Self::styled(Style::Plain, items)
    }

    pub fn tuple(items: impl IntoIterator<Item = impl Into<Value>>) -> Value {
        Self::styled(Style::Tuple, items)
    }

    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
        let fields = fields.into_iter();
        Value::from_fields(
            fields
                .map(|(name, value)| (Symbol::new(name), value))
                .collect(),
        )
    }

    pub fn from_fields(fields: Vec<(Symbol, Value)>) -> Value {
        let depth = depth_around(fields.iter().map(|(_, value)| value));
        Value::Record(Rc::new(Record { fields, depth }))
    }

    /// An element of a field: a plain number, if it lies in QQ.
    pub fn scalar(field: &AnyField, scalar: Scalar) -> Value {
        match scalar {
            Scalar::Rational(number) if field.characteristic().is_zero() => Value::Number(number),
            _ => Value::Element(Rc::new((field.clone(), scalar))),
        }
    }

    /// The number rounded to so many significant digits, which prints as a decimal.
    pub fn decimal(number: &Algebraic, digits: usize, monitor: &Monitor) -> Outcome<Value> {
        Ok(Value::Algebraic(Rc::new(
            number.approximation(digits, monitor)?,
        )))
    }

    /// The same value, as a rational number or in closed form if it is an algebraic one that has that.
    pub fn simplified(self, monitor: &Monitor) -> Outcome<Value> {
        match &self {
            Value::Algebraic(number) if number.as_rational().is_none() => {
                Ok(number.simplified(monitor)?.into())
            }
            _ => Ok(self),
        }
    }

    pub fn point(field: &AnyField, coordinates: &[Scalar]) -> Value {
        Value::tuple(coordinates.iter().map(|c| Value::scalar(field, c.clone())))
    }

    pub fn exponents(m: &[u32]) -> Value {
        Value::tuple(m.iter().map(|&e| e as usize))
    }

    pub fn monomials(ring: &Ring, monomials: &Monomials) -> Value {
        Value::list(monomials.iter().map(|m| Polynomial::monomial(ring, m)))
    }

    /// How many lists and records lie inside one another.
    #[inline]
    pub fn depth(&self) -> usize {
        match self {
            Value::List(list) => list.depth,
            Value::Record(record) => record.depth,
            _ => 0,
        }
    }

    /// What kind of value this is, with its article.
    pub fn kind(&self) -> &'static str {
        match self {
            Value::Nothing => "nothing",
            Value::Truth(_) => "a boolean",
            Value::Number(_) => "a number",
            Value::Element(element) => match element.1 {
                Scalar::Fraction(_) => "an expression in parameters",
                _ if element.0.characteristic().is_zero() => "an algebraic number",
                _ => "a field element",
            },
            Value::Algebraic(_) => "an algebraic number",
            Value::Text(_) => "a string",
            Value::List(list) if matches!(list.style, Style::Tuple) => "a tuple",
            Value::List(_) => "a list",
            Value::Record(_) => "a record",
            Value::Function(_) | Value::Builtin(..) => "a function",
            Value::Field(_) => "a field",
            Value::Ring(_) => "a ring",
            Value::Order(_) => "an order",
            Value::Polynomial(_) => "a polynomial",
            Value::Fraction(_) => "a fraction",
            Value::Branch(_) => "a root that depends on parameters",
            Value::Ideal(_) => "an ideal",
            Value::Basis(_) => "a basis",
            Value::Points(_) => "a point set",
            Value::Staircase(_) => "a staircase",
            Value::Matrix(_) => "a matrix",
        }
    }

    /// The order that a basis is for, or that all the polynomials in a list lead in.
    pub fn own_order(&self) -> Option<&Order> {
        match self {
            Value::Basis(basis) => Some(&basis.order),
            Value::Polynomial(f) => Some(f.order()),
            Value::List(list) => {
                let polynomials = list
                    .items
                    .iter()
                    .filter(|item| matches!(item, Value::Polynomial(_)));
                polynomials
                    .filter_map(Value::own_order)
                    .all_equal_value()
                    .ok()
            }
            _ => None,
        }
    }

    /// The ring that this value, or the first thing in it, belongs to.
    pub fn ring(&self) -> Option<&Ring> {
        match self {
            Value::Ring(ring) => Some(ring),
            Value::Polynomial(f) => Some(f.ring()),
            Value::Fraction(fraction) => Some(fraction.ring()),
            Value::Ideal(ideal) => Some(ideal.ring()),
            Value::Basis(basis) => Some(&basis.ring),
            Value::Points(points) => Some(points.ring()),
            Value::List(list) => list.items.iter().find_map(Value::ring),
            Value::Record(record) => record.fields.iter().find_map(|field| field.1.ring()),
            Value::Matrix(matrix) => matrix.ring(),
            _ => None,
        }
    }
}

macro_rules! conversions {
    ($($type:ty: |$from:ident| $value:expr;)*) => {$(
        impl From<$type> for Value {
            #[inline]
            fn from($from: $type) -> Value {
                $value
            }
        }
    )*};
}

conversions! {
    bool: |truth| Value::Truth(truth);
    i64: |n| Value::Number(n.into());
    usize: |n| Value::Number((n as i64).into());
    Int: |n| Value::Number((&n).into());
    Rational: |number| Value::Number(number);
    Algebraic: |number| number.as_rational().cloned().map_or_else(|| Value::Algebraic(Rc::new(number.clone())), Value::Number);
    &str: |text| Value::Text(text.into());
    String: |text| Value::Text(text.into());
    AnyField: |field| Value::Field(Rc::new(field));
    Ring: |ring| Value::Ring(ring);
    OrderSpec: |spec| Value::Order(Rc::new(spec));
    Polynomial: |f| Value::Polynomial(Arc::new(f));
    Ideal: |ideal| Value::Ideal(ideal);
    Arc<Polynomials>: |basis| Value::Basis(basis);
    PointSet: |points| Value::Points(points);
    Staircase: |staircase| Value::Staircase(Rc::new(staircase));
    Matrix: |matrix| MatrixValue::Exact(matrix).into();
    MatrixValue: |matrix| Value::Matrix(Rc::new(matrix));
}
