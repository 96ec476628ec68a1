//! Executes statements.

use super::expressions::unpack;
use super::{Flow, Interpreter, Unwind};
use crate::engine::{abandon, stack};
use crate::syntax::tree::{Expr, Kind, Operator, Statement, StatementKind};
use crate::syntax::{Span, Symbol};
use crate::value::{Failure, Outcome, Scope, Value};
use std::rc::Rc;

/// Values are printed, compared and dropped recursively, so their nesting is bounded.
const MAX_VALUE_DEPTH: usize = 20_000;
/// The most words of stack that one level of such a recursion takes.
const STACK_PER_LEVEL: usize = 400;
/// No stack is too small for this many levels.
const SAFE_VALUE_DEPTH: usize = 64;

impl Interpreter {
    /// Returns the value of the last statement.
    pub(super) fn block(&mut self, statements: &[Statement], scope: &Rc<Scope>) -> Flow<Value> {
        let Some((last, earlier)) = statements.split_last() else {
            return Ok(Value::Nothing);
        };
        for statement in earlier {
            let value = self.execute(statement, scope)?;
            self.discard(&value, statement.span)?;
        }
        self.execute(last, scope)
    }

    /// Is told of each value that a statement gives and nothing takes. In a check, that is a verdict.
    pub(super) fn discard(&self, value: &Value, span: Span) -> Outcome<()> {
        let message = match value {
            Value::Nothing | Value::Truth(true) => return Ok(()),
            _ if self.checked_source != Some(span.source) => return Ok(()),
            Value::Truth(false) => "the answer is not right".into(),
            _ => format!(
                "the exercise is faulty: its line {} gives {}, not true or false",
                self.line_of(span),
                value.kind()
            ),
        };
        Err(Failure::new(message).at(span))
    }

    pub(super) fn execute(&mut self, statement: &Statement, scope: &Rc<Scope>) -> Flow<Value> {
        abandon::caught(|| self.execute_kind(statement, scope)).map_err(|unwind| match unwind {
            Unwind::Failure(failure) => Unwind::Failure(failure.at(statement.span)),
            other => other,
        })
    }

    fn execute_kind(&mut self, statement: &Statement, scope: &Rc<Scope>) -> Flow<Value> {
        self.monitor.check()?;
        match &statement.kind {
            StatementKind::Expression(expr) => return self.eval(expr, scope),
            StatementKind::Assign(target, value) => match (&value.kind, target.as_name()) {
                (Kind::Chain(first, rest), Some(name))
                    if first.as_name() == Some(name) && scope.owner(name).is_some() =>
                {
                    self.update(
                        target,
                        rest.iter().map(|(operator, operand)| (*operator, operand)),
                        scope,
                    )?;
                }
                _ => {
                    let value = self.eval(value, scope)?;
                    self.assign(target, value, scope)?;
                }
            },
            StatementKind::Update(target, operator, operand) => {
                self.update(target, [(*operator, operand)].into_iter(), scope)?
            }
            StatementKind::Ring(name, ring, order) => {
                self.declare_ring(*name, ring, order.as_ref(), scope)?
            }
            StatementKind::Use(expr) => match self.eval(expr, scope)? {
                Value::Ring(ring) => self.use_ring(&ring, expr.as_name(), scope),
                other => return Err(other.mismatch("a ring").at(expr.span).into()),
            },
            StatementKind::Import(expr) => {
                let name = self
                    .eval(expr, scope)?
                    .to_text()
                    .map_err(|failure| failure.at(expr.span))?;
                self.run_file(&self.beside_script(&name, expr.span), scope)
                    .map_err(|failure| failure.within(statement.span))?;
            }
            StatementKind::Function(function) => {
                let closure = self.closure(function, scope)?;
                function
                    .name
                    .map(|name| self.define(name, closure, function.head, scope))
                    .transpose()?;
            }
            StatementKind::For(pattern, source, body) => {
                for value in self.sequence(source, scope)?.values {
                    if !self.repeat(body, &self.pass(pattern, value, source.span, scope)?)? {
                        break;
                    }
                }
            }
            StatementKind::While(condition, body) => {
                while self.condition(condition, scope)? && self.repeat(body, scope)? {}
            }
            StatementKind::Return(value) => {
                let value = value
                    .as_ref()
                    .map_or(Ok(Value::Nothing), |value| self.eval(value, scope))?;
                return Err(Unwind::Return(value, statement.span));
            }
            StatementKind::Break => return Err(Unwind::Break(statement.span)),
            StatementKind::Continue => return Err(Unwind::Continue(statement.span)),
        }
        Ok(Value::Nothing)
    }

    /// Runs a loop's body once, and tells whether the loop goes on.
    fn repeat(&mut self, body: &[Statement], scope: &Rc<Scope>) -> Flow<bool> {
        self.monitor.check()?;
        match self.block(body, scope) {
            Ok(value) => {
                if let Some(last) = body.last() {
                    self.discard(&value, last.span)?;
                }
                Ok(true)
            }
            Err(Unwind::Continue(_)) => Ok(true),
            Err(Unwind::Break(_)) => Ok(false),
            Err(other) => Err(other),
        }
    }

    fn require_assignable(&self, name: Symbol, span: Span, scope: &Scope) -> Outcome<()> {
        self.require_free(name, scope)
            .map_err(|failure| failure.at(span))
    }

    fn require_free(&self, name: Symbol, scope: &Scope) -> Outcome<()> {
        let Some((ring, _)) = scope.ring_binding(name) else {
            return Ok(());
        };
        Err(Failure::new(format!("{name} belongs to the ring {ring}, so it cannot be given a value"))
            .hint(format!("choose another name; to put a value in its place, write subs(f, {name}=3); an equation goes inside a list: [{name} = 3]")))
    }

    pub(super) fn define(
        &self,
        name: Symbol,
        value: Value,
        span: Span,
        scope: &Scope,
    ) -> Outcome<()> {
        self.require_assignable(name, span, scope)?;
        admit_depth(value.depth())?;
        scope
            .owner(name)
            .unwrap_or(scope.body())
            .define(name, value);
        Ok(())
    }

    /// Defines a name from outside any code.
    pub fn define_global(&self, name: Symbol, value: Value) -> Outcome<()> {
        self.require_free(name, &self.globals)?;
        self.globals.define(name, value);
        Ok(())
    }

    fn assign(&mut self, target: &Expr, value: Value, scope: &Rc<Scope>) -> Flow<()> {
        match &target.kind {
            Kind::Name(name) => self.define(*name, value, target.span, scope)?,
            Kind::Tuple(parts) | Kind::List(parts) => {
                parts.iter().try_for_each(|part| {
                    part.as_name().map_or(Ok(()), |name| {
                        self.require_assignable(name, part.span, scope)
                    })
                })?;
                parts
                    .iter()
                    .zip(unpack(&value, parts.len())?)
                    .try_for_each(|(part, item)| self.assign(part, item, scope))?;
            }
            _ => {
                let (name, owner, path) = self.place(target, scope)?;
                admit_depth(value.depth() + path.len())?;
                owner
                    .modify(name, |whole| whole.replace(&path, value))
                    .transpose()
                    .map_err(|failure| failure.at(target.span))?;
            }
        }
        Ok(())
    }

    /// The name that `target` changes a part of, the scope that has it, and the way to that part.
    fn place<'a>(
        &mut self,
        target: &Expr,
        scope: &'a Rc<Scope>,
    ) -> Flow<(Symbol, &'a Scope, Vec<Value>)> {
        match &target.kind {
            Kind::Name(name) => {
                self.require_assignable(*name, target.span, scope)?;
                if let Some(owner) = scope.owner(*name) {
                    return Ok((*name, owner, Vec::new()));
                }
                self.look_up(*name, target.span, scope)?;
                let failure = Failure::new(format!(
                    "{name} was made outside this function or script, so it cannot be changed here"
                ));
                Err(failure
                    .hint(format!(
                        "return the new value, or start with a copy: {name} = {name}"
                    ))
                    .at(target.span)
                    .into())
            }
            Kind::Index(whole, indices) => {
                let (name, owner, path) = self.place(whole, scope)?;
                Ok((name, owner, [path, self.eval_all(indices, scope)?].concat()))
            }
            Kind::Field(whole, field) => self.place(whole, scope).map(|(name, owner, path)| {
                (name, owner, [path, vec![field.as_str().into()]].concat())
            }),
            Kind::Call(..) => Err(Failure::new("a call cannot be given a value")
                .hint("a function is written fn f(a) { ... }")
                .at(target.span)
                .into()),
            _ => Err(Failure::new(
                "only a name, or a part of a list or record, can be given a value",
            )
            .hint("compare with ==; an equation goes inside a list, as in solve([x^2 = 1])")
            .at(target.span)
            .into()),
        }
    }

    /// `target += operand` and the like. Adding to a list or a polynomial takes time only for what is added.
    fn update<'a>(
        &mut self,
        target: &Expr,
        steps: impl Iterator<Item = (Operator, &'a Expr)>,
        scope: &Rc<Scope>,
    ) -> Flow<()> {
        let (name, owner, path) = self.place(target, scope)?;
        let steps = steps
            .map(|(operator, operand)| Ok((operator, self.eval(operand, scope)?)))
            .collect::<Flow<Vec<_>>>()?;
        if path.is_empty() {
            let term = |(operator, operand): &(Operator, Value)| match (operator, operand) {
                (Operator::Add, Value::Polynomial(f)) => Some((**f).clone()),
                (Operator::Subtract, Value::Polynomial(f)) => Some(f.neg()),
                _ => None,
            };
            if steps
                .iter()
                .map(term)
                .collect::<Option<Vec<_>>>()
                .is_some_and(|terms| owner.accumulate(name, &terms))
            {
                return Ok(());
            }
            if let [(Operator::Add, more @ Value::List(tail))] = &steps[..] {
                admit_depth(more.depth())?;
                let extend = |whole: &mut Value| {
                    let Value::List(list) = whole else {
                        return Ok(false);
                    };
                    list.append(&tail.items, &self.monitor).map(|()| true)
                };
                if owner.modify(name, extend).transpose()? == Some(true) {
                    return Ok(());
                }
            }
        }
        let part = |value: Value, step: &Value| {
            if let Value::Text(field) = step {
                value.field(field)
            } else {
                value.index(std::slice::from_ref(step))
            }
        };
        let old = path
            .iter()
            .try_fold(owner.get(name).unwrap_or(Value::Nothing), part)?;
        let new = steps.iter().try_fold(old, |value, (operator, operand)| {
            value.apply(*operator, operand, &self.monitor)
        })?;
        admit_depth(new.depth() + path.len())?;
        owner
            .modify(name, |whole| whole.replace(&path, new))
            .transpose()?;
        Ok(())
    }
}

pub fn admit_depth(depth: usize) -> Outcome<()> {
    let limit = || stack::most_levels(MAX_VALUE_DEPTH, STACK_PER_LEVEL);
    if depth <= SAFE_VALUE_DEPTH || depth <= limit() {
        Ok(())
    } else {
        Err(Failure::new(format!(
            "lists are nested more than {} deep",
            limit()
        )))
    }
}
