//! Reads the arguments of `solve`: equations, conditions and unknowns as people write them.
//!
//! Ordinary evaluation would cancel divisors, refuse `sqrt(x)` and take `x > y` for a question about
//! monomials. So `names` first gives the undefined names a ring, `reader` then walks what is
//! written and evaluates as much of it as loses nothing, and `lowering` turns the rest into an
//! engine [`System`] in a ring made for it.

mod lowering;
mod names;
mod reader;
mod terms;

use super::builtin::Given;
use super::{Flow, Interpreter};
use crate::engine::abandon;
use crate::engine::poly::Ring;
use crate::engine::system::System;
use crate::syntax::Span;
use crate::syntax::tree::{Argument, Expr, Kind};
use crate::value::{Failure, Outcome, Scope, Value};
use reader::Reader;
use std::rc::Rc;
use terms::{Term, Written};

/// What a call of `solve` asks.
#[derive(Clone)]
pub struct Problem {
    pub system: System,
    /// The declared ring that the equations were written in, if any was.
    pub home: Option<Ring>,
}

/// A call's problem, and its other arguments.
pub(super) struct Reading<'a> {
    pub problem: Problem,
    /// Where the equations stand.
    pub span: Span,
    /// Values given by position after the equations.
    pub options: Vec<Given>,
    /// The arguments that are still to be evaluated.
    pub rest: Vec<&'a Argument>,
}

impl Interpreter {
    /// `None` if no argument is an equation, so that the call is an ordinary one.
    pub(super) fn read_problem<'a>(
        &mut self,
        parameters: &[&str],
        arguments: &'a [Argument],
        scope: &Rc<Scope>,
    ) -> Flow<Option<Reading<'a>>> {
        // Beside other equations, `I = 2` is a current rather than the first parameter.
        let is_alone = arguments
            .iter()
            .filter(|a| !a.is_named(&parameters[1..]))
            .count()
            == 1;
        let is_free = self
            .ring
            .as_ref()
            .is_some_and(|ring| !ring.binds(parameters[0]));
        let parameters = if is_alone && is_free {
            parameters
        } else {
            &parameters[1..]
        };
        let (named, written): (Vec<_>, Vec<_>) =
            arguments.iter().partition(|a| a.is_named(parameters));
        let Some(first) = written.first() else {
            return Ok(None);
        };
        let undefined = self.undefined_names(&written, scope)?;
        let outer = self.ring.clone();
        let inner = self.bind_undefined(&undefined, scope);
        let mut reader = Reader::new(self, undefined.ring.clone());
        let sorted = abandon::caught(|| reader.arguments(&written, &inner));
        let found = reader.written;
        self.ring = outer;
        let Sorted {
            chosen,
            options,
            count,
        } = sorted?;
        if chosen.is_empty() && self.ring.is_some() && found.home.is_some() {
            self.require_defined(&undefined, scope)?;
        }
        let span = first.span().to(written[count - 1].span());
        let problem = self
            .pose(found, &chosen)
            .map_err(|failure| failure.at(span))?;
        Ok(Some(Reading {
            problem,
            span,
            options,
            rest: named,
        }))
    }

    /// The problem that an ideal, a list or one polynomial stands for.
    pub(super) fn problem_of(&mut self, value: &Value, span: Span) -> Outcome<Problem> {
        let mut written = Written::new(None);
        written.equations(value.clone(), span)?;
        self.pose(written, &[])
    }
}

/// What a call has besides its equations and conditions.
struct Sorted {
    /// The names of the unknowns, if they are listed.
    chosen: Vec<(String, Span)>,
    options: Vec<Given>,
    /// How many arguments are equations or conditions; at least the first is.
    count: usize,
}

impl Reader<'_> {
    fn arguments(&mut self, arguments: &[&Argument], scope: &Rc<Scope>) -> Flow<Sorted> {
        let mut sorted = Sorted {
            chosen: Vec::new(),
            options: Vec::new(),
            count: 0,
        };
        for (position, argument) in arguments.iter().enumerate() {
            let span = argument.span();
            let other = match &argument.label {
                Some(left) => self.equation(left, &argument.value, scope).map(|()| None)?,
                None if position == 0 => self.statement(&argument.value, scope).map(|()| None)?,
                None => {
                    let may_be_flag =
                        position == 1 && arguments[0].label.is_none() || !sorted.options.is_empty();
                    self.later_argument(&argument.value, may_be_flag, scope)?
                }
            };
            match other {
                None if sorted.count < position => {
                    return Err(Failure::new("equations come before the unknowns and the options")
                        .hint("a variable on its own is taken for an unknown; as an equation, write x = 0")
                        .at(span)
                        .into());
                }
                None => sorted.count += 1,
                Some(value) if value.ring().is_some() => {
                    let names = value.to_variable_names()?;
                    sorted
                        .chosen
                        .extend(names.into_iter().map(|name| (name, span)));
                }
                Some(value) => sorted.options.push((value, span)),
            }
        }
        Ok(sorted)
    }

    /// Reads an equation or a condition, or else returns the argument: unknowns, or an option.
    fn later_argument(
        &mut self,
        expr: &Expr,
        may_be_flag: bool,
        scope: &Rc<Scope>,
    ) -> Flow<Option<Value>> {
        let is_name = |entry: &Expr| matches!(entry.kind, Kind::Name(_) | Kind::Range(_));
        let lists_names = match &expr.kind {
            Kind::List(entries) | Kind::Tuple(entries) => {
                !entries.is_empty() && entries.iter().all(is_name)
            }
            _ => false,
        };
        if reader::is_condition(expr) {
            let stated = self.written.statements.len();
            let holds = self.condition(expr, scope)?;
            if may_be_flag && self.written.statements.len() == stated {
                return Ok(Some(holds.into()));
            }
            self.written.require(holds, expr.span);
            return Ok(None);
        }
        if reader::is_listing(expr) && !lists_names {
            return self.statement(expr, scope).map(|()| None);
        }
        match self.term(expr, scope)? {
            Term::Known(value)
                if is_unknowns(&value).map_err(|failure| failure.at(expr.span))? =>
            {
                Ok(Some(value))
            }
            Term::Known(value) if value.ring().is_none() && !matches!(value, Value::List(_)) => {
                Ok(Some(value))
            }
            term => Ok(self.written.zero(term, expr.span).map(|()| None)?),
        }
    }
}

/// Whether a value is a variable or a list of them.
fn is_unknowns(value: &Value) -> Outcome<bool> {
    match value {
        Value::Polynomial(f) => Ok(f.as_variable().is_some()),
        Value::List(list) => {
            let mut all = !list.items.is_empty();
            for item in &list.items {
                all &= is_unknowns(item)?;
            }
            Ok(all)
        }
        Value::Element(element) if terms::has_parameter(value) => {
            let (field, scalar) = &**element;
            let named = field.named_elements();
            let Some((name, _)) = named.iter().find(|(_, element)| element == scalar) else {
                return Ok(false);
            };
            Err(Failure::new(format!("{name} is a parameter of the ring, so it cannot be an unknown"))
                .hint(format!("declare it among the variables, as in ring R = QQ[x, {name}]; solve then takes the others for parameters")))
        }
        _ => Ok(false),
    }
}

#[cfg(test)]
mod tests;
