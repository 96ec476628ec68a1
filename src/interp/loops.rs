//! `for`, `while`, comprehensions and ranges.

use super::{Flow, Interpreter, Unwind};
use crate::engine::arith::Int;
use crate::engine::poly::Polynomial;
use crate::syntax::Span;
use crate::syntax::tree::{Clause, Expr, Kind, Pattern, Statement};
use crate::value::{Failure, Outcome, Scope, ScopeKind, Value, counted};
use std::rc::Rc;

/// The memory that one entry of a list takes, with room for the list to grow.
const ENTRY_BYTES: f64 = 2.0 * size_of::<Value>() as f64;

/// What a loop runs over. A range is not built.
pub(super) struct Sequence {
    count: f64,
    pub values: Box<dyn Iterator<Item = Value>>,
}

impl Sequence {
    fn new(count: f64, values: impl Iterator<Item = Value> + 'static) -> Self {
        Sequence {
            count,
            values: Box::new(values),
        }
    }

    fn integers(first: Int, last: Int) -> Self {
        let count = (&last - &first + Int::ONE).to_f64().value().max(0.0);
        if let (Ok(first), Ok(last)) = (i64::try_from(&first), i64::try_from(&last)) {
            return Sequence::new(count, (first..=last).map(Value::from));
        }
        let onwards = std::iter::successors(Some(first), |n| Some(n + 1));
        Sequence::new(
            count,
            onwards.take_while(move |n| *n <= last).map(Value::from),
        )
    }
}

/// The scopes of a loop's passes.
pub(super) struct Passes<'a> {
    pattern: &'a Pattern,
    /// Where the values come from.
    source: Span,
    outer: &'a Rc<Scope>,
    current: Rc<Scope>,
}

impl<'a> Passes<'a> {
    pub fn new(pattern: &'a Pattern, source: Span, outer: &'a Rc<Scope>) -> Self {
        let current = Scope::new(ScopeKind::Pass, Some(outer));
        Passes {
            pattern,
            source,
            outer,
            current,
        }
    }

    /// One scope serves every pass, unless a function made in a pass holds on to it.
    #[inline]
    pub fn enter(&mut self, value: Value) -> Outcome<&Rc<Scope>> {
        if Rc::strong_count(&self.current) > 1 {
            self.current = Scope::new(ScopeKind::Pass, Some(self.outer));
        }
        match self.pattern {
            Pattern::Name(name) => self.current.define(*name, value),
            pattern => {
                bind(pattern, &value, &self.current).map_err(|failure| failure.at(self.source))?
            }
        }
        Ok(&self.current)
    }
}

fn bind(pattern: &Pattern, value: &Value, scope: &Scope) -> Outcome<()> {
    match pattern {
        Pattern::Name(name) => scope.define(*name, value.clone()),
        Pattern::Tuple(parts) => {
            require_length(value, parts.len())?;
            for (part, item) in parts.iter().zip(value.items()?.iter()) {
                bind(part, item, scope)?;
            }
        }
    }
    Ok(())
}

/// Fails unless a value can be taken apart into `count` names.
pub(super) fn require_length(value: &Value, count: usize) -> Outcome<()> {
    let whole = match value.length() {
        Some(length) if length == count => return Ok(()),
        Some(length) => counted(length, "value"),
        None => value.kind().into(),
    };
    let names = counted(count, "name");
    Err(Failure::new(format!(
        "cannot take {whole} apart into {names}"
    )))
}

impl Interpreter {
    pub(super) fn for_loop(
        &mut self,
        pattern: &Pattern,
        source: &Expr,
        body: &[Statement],
        scope: &Rc<Scope>,
    ) -> Flow<()> {
        let mut passes = Passes::new(pattern, source.span, scope);
        for value in self.sequence(source, scope)?.values {
            if !self.repeat(body, passes.enter(value)?)? {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn while_loop(
        &mut self,
        condition: &Expr,
        body: &[Statement],
        scope: &Rc<Scope>,
    ) -> Flow<()> {
        while self.condition(condition, scope)? && self.repeat(body, scope)? {}
        Ok(())
    }

    /// Runs a loop's body once, and tells whether the loop goes on.
    #[inline(always)]
    fn repeat(&mut self, body: &[Statement], scope: &Rc<Scope>) -> Flow<bool> {
        self.monitor.check()?;
        match self.perform_all(body, scope) {
            Ok(()) | Err(Unwind::Continue(_)) => Ok(true),
            Err(Unwind::Break(_)) => Ok(false),
            Err(other) => Err(other),
        }
    }

    pub(super) fn sequence(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Sequence> {
        if let Kind::Range(ends) = &expr.kind {
            return self.sequence_between(ends, scope);
        }
        let value = self.eval(expr, scope)?;
        Ok(match (value.length(), value) {
            (Some(count), Value::List(list)) => {
                Sequence::new(count as f64, (0..count).map(move |i| list.items[i].clone()))
            }
            (Some(count), large @ (Value::Points(_) | Value::Basis(_))) => {
                Sequence::new(count as f64, (0..count).map(move |i| large.entry(i)))
            }
            (_, other) => {
                let items = other.items().map_err(|failure| failure.at(expr.span))?;
                Sequence::new(items.len() as f64, items.into_owned().into_iter())
            }
        })
    }

    /// The integers from one to another, or a ring's variables from one to another.
    fn sequence_between(&mut self, ends: &[Expr; 2], scope: &Rc<Scope>) -> Flow<Sequence> {
        let first = self.eval(&ends[0], scope)?;
        let last = self.eval(&ends[1], scope)?;
        if let (Some(ring), None) = (first.ring().cloned(), first.as_scalar()) {
            let positions = first.to_variable(&ring)?..=last.to_variable(&ring)?;
            let count = positions.clone().count() as f64;
            let variables = positions.map(move |v| Polynomial::variable(&ring, v).into());
            return Ok(Sequence::new(count, variables));
        }
        let first = first.to_integer().map_err(|f| f.at(ends[0].span))?;
        let last = last.to_integer().map_err(|f| f.at(ends[1].span))?;
        Ok(Sequence::integers(first, last))
    }

    pub(super) fn range(&mut self, ends: &[Expr; 2], scope: &Rc<Scope>) -> Flow<Value> {
        let range = self.sequence_between(ends, scope)?;
        self.monitor.admit(range.count, "entries", ENTRY_BYTES)?;
        let mut items = Vec::with_capacity(range.count as usize);
        for value in range.values {
            self.monitor.check()?;
            items.push(value);
        }
        Ok(Value::list(items))
    }

    pub(super) fn comprehension(
        &mut self,
        entry: &Expr,
        clauses: &[Clause],
        scope: &Rc<Scope>,
    ) -> Flow<Value> {
        let mut items = Vec::new();
        self.comprehend(entry, clauses, 1.0, scope, &mut items)?;
        Ok(Value::list(items))
    }

    /// `repeats` is how often the loops outside will run these clauses.
    #[inline(always)]
    fn comprehend(
        &mut self,
        entry: &Expr,
        mut clauses: &[Clause],
        mut repeats: f64,
        scope: &Rc<Scope>,
        items: &mut Vec<Value>,
    ) -> Flow<()> {
        while let [Clause::If(condition), rest @ ..] = clauses {
            if !self.condition(condition, scope)? {
                return Ok(());
            }
            clauses = rest;
            repeats = 1.0;
        }
        if clauses.is_empty() {
            items.push(self.eval(entry, scope)?);
            return Ok(());
        }
        self.comprehend_loop(entry, clauses, repeats, scope, items)
    }

    fn comprehend_loop(
        &mut self,
        entry: &Expr,
        clauses: &[Clause],
        repeats: f64,
        scope: &Rc<Scope>,
        items: &mut Vec<Value>,
    ) -> Flow<()> {
        let [Clause::For(pattern, source), rest @ ..] = clauses else {
            unreachable!("the conditions before the loop have been taken");
        };
        let sequence = self.sequence(source, scope)?;
        // Only a range between two numbers is sure to be as long on every pass.
        let is_fixed =
            matches!(&source.kind, Kind::Range(ends) if ends.iter().all(Expr::is_constant));
        let repeats = if is_fixed { repeats } else { 1.0 } * sequence.count;
        if rest.is_empty() {
            self.monitor.admit(repeats, "entries", ENTRY_BYTES)?;
        }
        let mut passes = Passes::new(pattern, source.span, scope);
        for value in sequence.values {
            self.monitor.check()?;
            self.comprehend(entry, rest, repeats, passes.enter(value)?, items)?;
        }
        Ok(())
    }
}
