//! What a builtin is, and how it reads its arguments.

use super::{Interpreter, Problem};
use crate::engine::algebraic::Algebraic;
use crate::engine::ideal::Ideal;
use crate::engine::matrix::Matrix;
use crate::engine::points::PointSet;
use crate::engine::poly::{Order, Polynomial, Ring};
use crate::engine::{Monitor, quotient_ring};
use crate::render::Document;
use crate::syntax::tree::Expr;
use crate::syntax::{Span, Symbol};
use crate::value::{Failure, MatrixValue, Outcome, Scope, Value};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

pub struct Topic {
    pub title: &'static str,
    pub builtins: &'static [Builtin],
}

type Steps = fn(&mut Document, &Call) -> Outcome<()>;

pub struct Builtin {
    /// `name=` or `name=default` is optional, `name...` takes any number, and `name=...` any named arguments.
    pub signature: &'static str,
    pub summary: &'static str,
    /// Code, and after `=>` what it shows in the ring `QQ[x, y, z]`.
    pub example: &'static str,
    pub run: fn(&mut Call) -> Outcome<Value>,
    /// Whether the first argument is handed over unevaluated.
    pub quotes: bool,
    /// Whether it [takes equations](Self::takes_equations) although it does not begin with an ideal.
    pub wants_equations: bool,
    /// Whether its first parameter stands for any number of equations, conditions and unknowns.
    pub reads_problem: bool,
    /// Whether it answers for the elements and ideals of a quotient ring.
    pub works_in_quotients: bool,
    /// Whether its bare name at the top level calls it.
    pub is_command: bool,
    /// Writes the steps of a call, for `explain`.
    pub steps: Option<Steps>,
}

impl Builtin {
    pub const fn new(
        signature: &'static str,
        summary: &'static str,
        example: &'static str,
        run: fn(&mut Call) -> Outcome<Value>,
    ) -> Self {
        Builtin {
            signature,
            summary,
            example,
            run,
            quotes: false,
            wants_equations: false,
            reads_problem: false,
            works_in_quotients: false,
            is_command: false,
            steps: None,
        }
    }

    pub const fn quoting(self) -> Self {
        Builtin {
            quotes: true,
            ..self
        }
    }

    pub const fn taking_equations(self) -> Self {
        Builtin {
            wants_equations: true,
            ..self
        }
    }

    pub const fn reading_problem(self) -> Self {
        Builtin {
            reads_problem: true,
            ..self
        }
    }

    pub const fn in_quotients(self) -> Self {
        Builtin {
            works_in_quotients: true,
            ..self
        }
    }

    pub const fn command(self) -> Self {
        Builtin {
            is_command: true,
            ..self
        }
    }

    pub const fn explained(self, steps: Steps) -> Self {
        Builtin {
            steps: Some(steps),
            ..self
        }
    }

    /// Whether `lhs = rhs` among its arguments is the polynomial `lhs - rhs`.
    pub fn takes_equations(&self) -> bool {
        self.wants_equations
            || ["(I,", "(I)"]
                .iter()
                .any(|ideal| self.signature.contains(ideal))
    }

    pub fn name(&self) -> &'static str {
        self.signature.split('(').next().unwrap_or_default()
    }
}

/// A builtin with its signature read.
pub(super) struct Listed {
    pub builtin: &'static Builtin,
    pub signature: Signature,
    /// How many arguments it may be given by position, if it wants nothing of them but their values.
    plain_counts: Range<usize>,
}

impl Listed {
    pub fn new(builtin: &'static Builtin) -> Self {
        let signature = Signature::new(builtin.signature);
        let last_required = signature
            .parameters
            .iter()
            .rposition(|parameter| parameter.is_required);
        let fewest = last_required.map_or(0, |position| position + 1);
        let plain_counts = match signature.rest_after {
            _ if builtin.quotes || builtin.reads_problem || fewest > signature.by_position() => {
                0..0
            }
            Some(_) => fewest..usize::MAX,
            None => fewest..signature.parameters.len() + 1,
        };
        Listed {
            builtin,
            signature,
            plain_counts,
        }
    }

    pub fn takes_plainly(&self, count: usize) -> bool {
        self.plain_counts.contains(&count)
    }
}

#[derive(Default)]
pub(super) struct Signature {
    pub parameters: Vec<Parameter>,
    /// How many parameters can be given by position, if further arguments are collected in a list.
    pub rest_after: Option<usize>,
    pub takes_any_names: bool,
}

pub(super) struct Parameter {
    pub name: &'static str,
    pub is_required: bool,
}

impl Signature {
    pub fn new(text: &'static str) -> Self {
        let mut signature = Signature::default();
        let listed = text.trim_end_matches(')').split(['(', ',']).skip(1);
        for written in listed.map(str::trim).filter(|written| !written.is_empty()) {
            if written.ends_with("=...") {
                signature.takes_any_names = true;
            } else if written.ends_with("...") {
                signature.rest_after = Some(signature.parameters.len());
            } else {
                let name = written.split('=').next().unwrap_or(written);
                let is_required = name == written;
                signature.parameters.push(Parameter { name, is_required });
            }
        }
        signature
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.parameters
            .iter()
            .map(|parameter| parameter.name)
            .collect()
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.parameters
            .iter()
            .position(|parameter| parameter.name == name)
    }

    /// How many parameters can be given by position.
    pub fn by_position(&self) -> usize {
        self.rest_after.unwrap_or(self.parameters.len())
    }
}

/// An argument, and where it was written.
pub type Given = (Value, Span);

/// For each parameter, its argument if it has one.
pub(super) type Bound = SmallVec<[Option<Given>; 2]>;

/// One call of a builtin. Parameters are numbered as its signature lists them, leaving out `name...`.
pub struct Call<'a> {
    pub interpreter: &'a mut Interpreter,
    pub monitor: Monitor,
    pub builtin: &'static Builtin,
    pub span: Span,
    pub scope: &'a Rc<Scope>,
    pub(super) arguments: Bound,
    pub rest: Vec<Given>,
    pub named: Vec<(Symbol, Given)>,
    /// The first argument as written, for a builtin that quotes it.
    pub quoted: Option<&'a Expr>,
    pub(super) problem: Option<Box<Problem>>,
}

impl<'a> Call<'a> {
    /// As yet without arguments.
    #[inline]
    pub(super) fn new(
        interpreter: &'a mut Interpreter,
        builtin: &'static Builtin,
        span: Span,
        scope: &'a Rc<Scope>,
    ) -> Self {
        Call {
            monitor: interpreter.monitor.clone(),
            interpreter,
            builtin,
            span,
            scope,
            arguments: Bound::new(),
            rest: Vec::new(),
            named: Vec::new(),
            quoted: None,
            problem: None,
        }
    }

    pub fn optional(&self, i: usize) -> Option<&Value> {
        self.arguments[i].as_ref().map(|given| &given.0)
    }

    /// An argument; `nothing` if it was left out.
    pub fn get(&self, i: usize) -> &Value {
        self.optional(i).unwrap_or(&Value::Nothing)
    }

    pub fn problem(&self) -> &Problem {
        self.problem
            .as_ref()
            .expect("the table says that this builtin reads a problem")
    }

    pub fn span_of(&self, i: usize) -> Span {
        self.arguments[i]
            .as_ref()
            .map_or(self.span, |given| given.1)
    }

    /// The text of an argument, if it is fit to be repeated in a hint.
    pub fn written(&self, i: usize) -> Option<&str> {
        const LONGEST: usize = 60;
        let span = self.span_of(i);
        let text = self.interpreter.text_at(span);
        let is_users = !self.interpreter.sources[span.source as usize].is_library;
        (is_users && span != self.span && text.len() <= LONGEST && !text.contains('\n'))
            .then_some(text)
    }

    /// Blames a failure on what was written at `span`.
    pub fn blame(&self, span: Span, failure: Failure) -> Failure {
        let usage = failure.span.is_none() && failure.message.starts_with("expected");
        if usage {
            failure.hint(format!("usage: {}", self.builtin.signature))
        } else {
            failure
        }
        .at(span)
    }

    /// Reads an argument, and blames it if that fails.
    pub fn read<'s, T>(
        &'s self,
        i: usize,
        read: impl FnOnce(&'s Value) -> Outcome<T>,
    ) -> Outcome<T> {
        read(self.get(i)).map_err(|failure| self.blame(self.span_of(i), failure))
    }

    pub fn read_optional<'s, T>(
        &'s self,
        i: usize,
        read: impl FnOnce(&'s Value) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        self.optional(i).map(|_| self.read(i, read)).transpose()
    }

    /// The further arguments, or the entries of the only one if that is a list.
    pub fn spread(&self) -> Outcome<Vec<Given>> {
        match &self.rest[..] {
            [(list @ (Value::List(_) | Value::Basis(_)), span)] => Ok(list
                .items()?
                .iter()
                .map(|item| (item.clone(), *span))
                .collect()),
            all => Ok(all.to_vec()),
        }
    }

    /// All arguments but those with a name of the caller's choice.
    pub fn given(&mut self) -> impl Iterator<Item = &mut Value> {
        let given = self.arguments.iter_mut().flatten().chain(&mut self.rest);
        given.map(|(value, _)| value)
    }

    pub fn flag(&self, i: usize) -> Outcome<bool> {
        Ok(self.read_optional(i, Value::to_truth)?.unwrap_or(false))
    }

    pub fn items(&self, i: usize) -> Outcome<Cow<'_, [Value]>> {
        self.read(i, Value::items)
    }

    /// What a string argument stands for among `choices`.
    pub fn choice<T: Copy>(&self, i: usize, choices: &[(&str, T)]) -> Outcome<Option<T>> {
        self.read_optional(i, |value| {
            let chosen = choices
                .iter()
                .find(|choice| matches!(value, Value::Text(text) if &**text == choice.0));
            let names: Vec<String> = choices
                .iter()
                .map(|choice| format!("{:?}", choice.0))
                .collect();
            chosen
                .map(|choice| choice.1)
                .ok_or_else(|| Failure::new(format!("expected {}", names.join(" or "))))
        })
    }

    pub fn current_ring(&self) -> Outcome<Ring> {
        let none = || {
            Failure::new(format!(
                "{} needs a ring, and there is none yet",
                self.builtin.name()
            ))
            .hint("declare one first: ring R = QQ[x, y]")
        };
        self.interpreter.ring.clone().ok_or_else(none)
    }

    /// The ring of the first argument that has one, or else the current one.
    pub fn ring(&self) -> Outcome<Ring> {
        let mut given = self.arguments.iter().flatten().chain(&self.rest);
        let ring = match given.find_map(|(value, _)| value.ring()) {
            Some(ring) => ring.clone(),
            None => self.current_ring()?,
        };
        match ring.relations() {
            Some(basis) if !self.builtin.works_in_quotients => {
                let name = self.builtin.name();
                let ambient = self.interpreter.name_of(&basis.ring);
                let ambient = ambient.map_or("R", Symbol::as_str);
                Err(
                    Failure::new(format!("{name} has no meaning in a quotient ring")).hint(
                        format!("convert(value, {ambient}) lifts a value to {}", basis.ring),
                    ),
                )
            }
            _ => Ok(ring),
        }
    }

    /// The argument of `sqrt` or `abs`, which take unknowns only in a call of `solve`.
    pub fn number_outside_solve(&self, i: usize) -> Outcome<Algebraic> {
        self.read(i, |value| match value.to_algebraic() {
            Err(failure) if value.is_scalar_like() && value.ring().is_some() => {
                let written = self.interpreter.text_at(self.span);
                Err(failure.hint(format!(
                    "with unknowns, it must stand in the call of solve itself: solve({written} = 2)"
                )))
            }
            number => number,
        })
    }

    pub fn polynomial(&self, i: usize) -> Outcome<Polynomial> {
        self.read(i, |value| {
            let f = value.to_polynomial(&self.ring()?)?;
            Ok(quotient_ring::reduced(&f, &self.monitor)?.into_owned())
        })
    }

    /// A list of polynomials, one polynomial, or an ideal's generators.
    pub fn polynomials(&self, i: usize) -> Outcome<Vec<Polynomial>> {
        let generators = |value: &Value| {
            let ideal = value.to_ideal(&self.ring()?)?;
            Ok(quotient_ring::generators(&ideal, &self.monitor)?.to_vec())
        };
        self.read(i, |value| match value {
            Value::Ideal(_) => generators(value),
            Value::Points(points) if points.is_projective() => generators(value),
            Value::Polynomial(_) | Value::Fraction(_) => Ok(vec![self.polynomial(i)?]),
            _ => value.to_polynomials(&self.ring()?),
        })
    }

    pub fn ideal(&self, i: usize) -> Outcome<Ideal> {
        self.read(i, |value| value.to_ideal(&self.ring()?))
    }

    /// An ideal that must have finitely many solutions.
    pub fn finite_ideal(&self, i: usize) -> Outcome<Ideal> {
        let ideal = self.ideal(i)?;
        ideal.require_finite(&self.monitor).map_err(|error| {
            let mut failure =
                Failure::about_ideal(error, self.written(i).unwrap_or("I")).at(self.span_of(i));
            failure.label = failure.label.replace("this", self.builtin.name());
            if let Ok([f]) = self.polynomials(i).as_deref()
                && f.support().len() == 1
                && !failure.label.is_empty()
            {
                failure.hints.push(format!(
                    "for the values of that one variable, write roots({f})"
                ));
            }
            failure
        })?;
        Ok(ideal)
    }

    /// A point set, or a list of points.
    pub fn points(&self, i: usize) -> Outcome<PointSet> {
        self.read(i, |value| value.to_points(&self.ring()?))
    }

    /// A square matrix over a field. One of rational numbers takes on the field of any other argument.
    pub fn square_matrix(&self, i: usize) -> Outcome<Matrix> {
        self.read(i, |value| {
            let matrix = value.to_matrix()?;
            let own = matrix.require_square()?.over_constants(&self.monitor)?;
            let mut given = self.arguments.iter().flatten();
            match given.find_map(|(value, _)| value.ring()) {
                Some(ring) if own.field.is_rationals() => Ok(MatrixValue::Exact(own.into_owned())
                    .over(ring.field())?
                    .into_owned()),
                _ => Ok(own.into_owned()),
            }
        })
    }

    /// The order given; or else that of the basis before it, or of polynomials that came from one;
    /// or else the ring's.
    pub fn order(&self, i: usize) -> Outcome<Order> {
        let mut earlier = (0..i).rev().map(|k| self.get(k));
        let subject = earlier.find(|value| value.ring().is_some());
        match subject.and_then(Value::own_order) {
            Some(order) if self.optional(i).is_none() => Ok(order.clone()),
            _ => self.order_or_rings(i),
        }
    }

    /// The order given, or else the ring's.
    pub fn order_or_rings(&self, i: usize) -> Outcome<Order> {
        let ring = self.ring()?;
        let resolve = |value: &Value| Ok(value.to_order_spec()?.resolve(ring.names())?);
        Ok(self
            .read_optional(i, resolve)?
            .unwrap_or(ring.order().clone()))
    }

    /// The order given, or else the one that all of `polynomials` lead in, or else the ring's.
    pub fn order_of(&self, i: usize, polynomials: &[Polynomial]) -> Outcome<Order> {
        match polynomials {
            [first, rest @ ..]
                if self.optional(i).is_none()
                    && rest.iter().all(|f| f.order() == first.order()) =>
            {
                Ok(first.order().clone())
            }
            _ => self.order_or_rings(i),
        }
    }

    pub fn variable(&self, i: usize) -> Outcome<Option<usize>> {
        self.read_optional(i, |value| value.to_variable(&self.ring()?))
    }

    /// Calls a function that was passed in.
    pub fn apply(
        &mut self,
        function: &Value,
        arguments: impl IntoIterator<Item = Value, IntoIter: ExactSizeIterator>,
    ) -> Outcome<Value> {
        self.interpreter
            .call_with(function, arguments, self.span, self.scope)
    }

    /// The value of the argument that a quoting builtin was handed.
    pub fn unquoted(&mut self) -> Outcome<Value> {
        match self.quoted {
            Some(expr) => self.interpreter.evaluate(expr, self.scope),
            None => Ok(self.get(0).clone()),
        }
    }
}
