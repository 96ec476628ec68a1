//! Executes statements.

use super::{Flow, Interpreter, Unwind};
use crate::engine::{abandon, stack};
use crate::syntax::Span;
use crate::syntax::tree::{Expr, Kind, Statement, StatementKind};
use crate::value::{Failure, Outcome, Scope, Value};
use std::rc::Rc;

impl Interpreter {
    /// Returns the value of the last statement.
    #[inline]
    pub(super) fn block(&mut self, statements: &[Statement], scope: &Rc<Scope>) -> Flow<Value> {
        let Some((last, earlier)) = statements.split_last() else {
            return Ok(Value::Nothing);
        };
        self.perform_all(earlier, scope)?;
        self.execute(last, scope)
    }

    #[inline]
    pub(super) fn execute(&mut self, statement: &Statement, scope: &Rc<Scope>) -> Flow<Value> {
        match &statement.kind {
            StatementKind::Expression(expr) => self.eval(expr, scope),
            _ => self.perform(statement, scope).map(|()| Value::Nothing),
        }
    }

    #[inline(always)]
    pub(super) fn perform_all(&mut self, statements: &[Statement], scope: &Rc<Scope>) -> Flow<()> {
        for statement in statements {
            self.perform(statement, scope)?;
        }
        Ok(())
    }

    /// Executes a statement whose value nothing takes.
    fn perform(&mut self, statement: &Statement, scope: &Rc<Scope>) -> Flow<()> {
        let result = abandon::caught(|| match &statement.kind {
            StatementKind::Assign(target, value) => self.assignment(target, value, scope),
            StatementKind::Update(target, operator, operand) => {
                self.update(target, *operator, operand, scope)
            }
            StatementKind::Expression(Expr {
                kind: Kind::If(branches),
                ..
            }) if !stack::is_low() => {
                let chosen = self.chosen(branches, scope)?;
                self.perform_all(chosen, scope)
            }
            StatementKind::Expression(expr) => {
                let value = self.eval(expr, scope)?;
                Ok(self.discard(&value, statement.span)?)
            }
            StatementKind::Return(Some(value)) => {
                let value = self.eval(value, scope)?;
                Err(Unwind::Return(Box::new(value), statement.span))
            }
            _ => self.perform_rarer_kind(statement, scope),
        });
        result.map_err(|unwind| unwind.at(statement.span))
    }

    #[inline(never)]
    fn perform_rarer_kind(&mut self, statement: &Statement, scope: &Rc<Scope>) -> Flow<()> {
        self.monitor.check()?;
        match &statement.kind {
            StatementKind::For(pattern, source, body) => {
                self.for_loop(pattern, source, body, scope)
            }
            StatementKind::While(condition, body) => self.while_loop(condition, body, scope),
            StatementKind::Break => Err(Unwind::Break(statement.span)),
            StatementKind::Continue => Err(Unwind::Continue(statement.span)),
            StatementKind::Return(_) => {
                Err(Unwind::Return(Box::new(Value::Nothing), statement.span))
            }
            StatementKind::Ring(name, ring, order) => {
                self.declare_ring(*name, ring, order.as_ref(), scope)
            }
            StatementKind::Use(expr) => match self.eval(expr, scope)? {
                Value::Ring(ring) => {
                    self.use_ring(&ring, expr.as_name(), scope);
                    Ok(())
                }
                other => Err(other.mismatch("a ring").at(expr.span).into()),
            },
            StatementKind::Import(expr) => {
                let name = self.eval(expr, scope)?.to_text();
                let name = name.map_err(|failure| failure.at(expr.span))?;
                let ran = self.run_file(&self.beside_script(&name, expr.span), scope);
                ran.map_err(|failure| failure.within(statement.span))?;
                Ok(())
            }
            StatementKind::Function(function) => {
                let closure = self.closure(function, scope)?;
                let name = function
                    .name
                    .expect("only an expression makes a function without a name");
                Ok(self.define(name, closure, function.head, scope)?)
            }
            StatementKind::Assign(..)
            | StatementKind::Update(..)
            | StatementKind::Expression(_) => {
                unreachable!("these are not rare")
            }
        }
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
}
