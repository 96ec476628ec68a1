//! Evaluates expressions.

use super::{Flow, Interpreter, Unwind};
use crate::engine::arith::{Int, Rational};
use crate::engine::poly::Polynomial;
use crate::engine::{abandon, stack};
use crate::syntax::tree::{Clause, Expr, Kind, Operator, Pattern, Relation};
use crate::syntax::{PlainSum, Span};
use crate::value::{Failure, Outcome, Scope, ScopeKind, Total, Value, counted, sum_as_polynomial};
use std::rc::Rc;

/// The memory that one entry of a list takes, with room for the list to grow.
const ENTRY_BYTES: f64 = 2.0 * size_of::<Value>() as f64;

impl Interpreter {
    /// For use outside any function body or loop.
    pub fn evaluate(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Outcome<Value> {
        self.eval(expr, scope).map_err(Unwind::into_failure)
    }

    pub(super) fn eval(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Value> {
        if stack::is_low() {
            return self.eval_on_more_stack(expr, scope);
        }
        abandon::caught(|| self.eval_kind(expr, scope)).map_err(|unwind| match unwind {
            Unwind::Failure(failure) => Unwind::Failure(failure.at(expr.span)),
            other => other,
        })
    }

    #[cold]
    fn eval_on_more_stack(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Value> {
        if stack::is_exhausted() {
            let failure = Failure::new("this is nested too deeply")
                .hint("a recursive function needs a case in which it stops");
            return Err(failure.at(expr.span).into());
        }
        stack::with_headroom(|| self.eval(expr, scope))
    }

    pub(super) fn eval_all(&mut self, exprs: &[Expr], scope: &Rc<Scope>) -> Flow<Vec<Value>> {
        self.monitor.check()?;
        exprs.iter().map(|expr| self.eval(expr, scope)).collect()
    }

    pub(super) fn condition(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<bool> {
        Ok(self
            .eval(expr, scope)?
            .to_truth()
            .map_err(|failure| failure.at(expr.span))?)
    }

    fn eval_kind(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Value> {
        if let Some(factors) = self.implied_product(expr, scope)? {
            return self.multiply(&factors, scope);
        }
        Ok(match &expr.kind {
            Kind::Number(number) => number.clone().into(),
            Kind::Scientific(number) => self.scientific(number, expr.span, scope)?,
            Kind::Text(text) => Value::Text(text.clone()),
            Kind::Truth(truth) => (*truth).into(),
            Kind::Name(name) => self.look_up(*name, expr.span, scope)?,
            Kind::List(items) => Value::list(self.eval_all(items, scope)?),
            Kind::Tuple(items) => Value::tuple(self.eval_all(items, scope)?),
            Kind::Record(fields) => {
                if let Some((name, repeated)) = fields
                    .iter()
                    .enumerate()
                    .find(|(i, field)| fields[..*i].iter().any(|other| other.0 == field.0))
                    .map(|field| field.1)
                {
                    return Err(Failure::new(format!("the field {name} is given twice"))
                        .at(repeated.span)
                        .into());
                }
                Value::record(
                    fields
                        .iter()
                        .map(|(name, field)| Ok((name.as_str(), self.eval(field, scope)?)))
                        .collect::<Flow<Vec<_>>>()?,
                )
            }
            Kind::Comprehension(entry, clauses) => {
                let mut items = Vec::new();
                self.comprehend(entry, clauses, 1.0, scope, &mut items)?;
                Value::list(items)
            }
            Kind::Function(function) => self.closure(function, scope)?,
            Kind::Chain(first, rest)
                if matches!(rest[0].0, Operator::Add | Operator::Subtract) && rest.len() > 1 =>
            {
                self.sum(first, rest, scope)?
            }
            Kind::Chain(first, rest) => {
                let mut value = self.eval(first, scope)?;
                for (operator, operand) in rest {
                    let right = self.eval(operand, scope)?;
                    value = value
                        .apply(*operator, &right, &self.monitor)
                        .map_err(|failure| failure.at(first.span.to(operand.span)))?;
                }
                value
            }
            Kind::Sum(sum) => self.plain_sum(sum, expr.span, scope)?,
            Kind::Negative(operand) => self.eval(operand, scope)?.negated(&self.monitor)?,
            Kind::Power(operands) => self
                .eval(&operands[0], scope)?
                .pow(&self.eval(&operands[1], scope)?, &self.monitor)?,
            Kind::Range(ends) => {
                let range = self.sequence_between(ends, scope)?;
                self.monitor.admit(range.count, "entries", ENTRY_BYTES)?;
                Value::list(
                    range
                        .values
                        .map(|value| self.monitor.check().map(|()| value))
                        .collect::<Result<Vec<_>, _>>()?,
                )
            }
            Kind::Compare(relation, operands) => {
                let a = self.eval(&operands[0], scope)?;
                let b = self.eval(&operands[1], scope)?;
                let holds = self.comparer().holds(*relation, &a, &b)?;
                self.note_doubt(*relation, operands, [&a, &b], holds)?;
                holds.into()
            }
            Kind::Comparisons(..) => {
                let failure = Failure::new("comparisons do not chain, except in a call of solve");
                return Err(failure.hint("write a < b and b < c").into());
            }
            Kind::Equation(sides) => {
                let left = self.eval(&sides[0], scope)?;
                let right = self.eval(&sides[1], scope)?;
                left.apply(Operator::Subtract, &right, &self.monitor)?
            }
            Kind::Tight(operand, whole) => {
                self.require_one_reading(operand, *whole, scope)?;
                self.eval(operand, scope)?
            }
            Kind::Not(operand) => (!self.condition(operand, scope)?).into(),
            Kind::And(operands) => (self.condition(&operands[0], scope)?
                && self.condition(&operands[1], scope)?)
            .into(),
            Kind::Or(operands) => (self.condition(&operands[0], scope)?
                || self.condition(&operands[1], scope)?)
            .into(),
            Kind::Call(callee, arguments) => {
                self.call_expression(callee, arguments, expr.span, scope)?
            }
            Kind::Index(value, indices) => match self.eval(value, scope)? {
                // The indices are meant as new variables, so they are not looked up.
                field @ Value::Field(_) => field.index(&[1usize.into()])?,
                value => value.index(&self.eval_all(indices, scope)?)?,
            },
            Kind::Field(value, name) => self.eval(value, scope)?.field(name.as_str())?,
            Kind::If(branches) => {
                let chosen = if self.condition(&branches.condition, scope)? {
                    &branches.then
                } else {
                    &branches.otherwise
                };
                self.block(chosen, scope)?
            }
        })
    }

    /// Says, once for each place in the user's code, if a comparison is likely to be misread.
    fn note_doubt(
        &mut self,
        relation: Relation,
        [left, right]: &[Expr; 2],
        values: [&Value; 2],
        holds: bool,
    ) -> Outcome<()> {
        let span = left.span.to(right.span);
        if self.sources[span.source as usize].is_library || self.doubted.contains(&span) {
            return Ok(());
        }
        let written = [self.text_at(left.span), self.text_at(right.span)];
        if let Some(note) = self.comparer().doubt(relation, values, written, holds)? {
            self.doubted.push(span);
            self.note(&note);
        }
        Ok(())
    }

    /// `2e3` is a number, unless a variable makes it a product too.
    fn scientific(&self, number: &Rational, span: Span, scope: &Scope) -> Outcome<Value> {
        let written = self
            .text_at(span)
            .trim_matches(|c: char| c == '(' || c == ')' || c.is_whitespace());
        let (mantissa, rest) = written.split_at(written.find(['e', 'E']).unwrap_or(0));
        let name = rest.split(['+', '-', '−']).next().unwrap_or(rest);
        if scope
            .ring_binding(crate::syntax::Symbol::new(name))
            .is_none()
        {
            return Ok(number.clone().into());
        }
        Err(Failure::new(format!(
            "{written} could be a number, or a product with the variable {name}"
        ))
        .hint(format!(
            "write {mantissa}*{rest} or {mantissa}*10^{}",
            &rest[1..]
        )))
    }

    fn sum(&mut self, first: &Expr, rest: &[(Operator, Expr)], scope: &Rc<Scope>) -> Flow<Value> {
        let mut total = Total::default();
        for (operator, term) in [(Operator::Add, first)]
            .into_iter()
            .chain(rest.iter().map(|(operator, term)| (*operator, term)))
        {
            self.monitor.check()?;
            let value = self.eval(term, scope)?;
            total
                .add(operator, value, &self.monitor)
                .map_err(|failure| failure.at(first.span.to(term.span)))?;
        }
        Ok(total.finish().unwrap_or(Value::Nothing))
    }

    fn plain_sum(&mut self, sum: &PlainSum, span: Span, scope: &Rc<Scope>) -> Flow<Value> {
        match self.sum_of_variables(sum, scope)? {
            Some(polynomial) => Ok(polynomial),
            None => self.eval(
                sum.tree(&self.sources[span.source as usize].text, span),
                scope,
            ),
        }
    }

    /// The polynomial, if all names in the sum are variables of the current ring.
    pub(super) fn sum_of_variables(&self, sum: &PlainSum, scope: &Scope) -> Outcome<Option<Value>> {
        let Some(ring) = &self.ring else {
            return Ok(None);
        };
        let variable = |name| match scope.ring_binding(name)? {
            (own, position) if own == *ring => position,
            _ => None,
        };
        let polynomial = sum_as_polynomial(sum, ring, variable, &self.monitor)?;
        polynomial.map(|f| f.reduced(&self.monitor)).transpose()
    }

    /// What a loop runs over. A range of integers is not built.
    pub(super) fn sequence(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Sequence> {
        if let Kind::Range(ends) = &expr.kind {
            return self.sequence_between(ends, scope);
        }
        let value = match self.eval(expr, scope)? {
            list @ (Value::List(_) | Value::Points(_) | Value::Basis(_)) => list,
            other => Value::list(
                other
                    .items()
                    .map_err(|failure| failure.at(expr.span))?
                    .into_owned(),
            ),
        };
        let count = value.length().unwrap_or(0);
        Ok(Sequence {
            count: count as f64,
            values: Box::new((0..count).map(move |i| value.entry(i))),
        })
    }

    /// The integers from one to another, or a ring's variables from one to another.
    fn sequence_between(&mut self, ends: &[Expr; 2], scope: &Rc<Scope>) -> Flow<Sequence> {
        let first = self.eval(&ends[0], scope)?;
        let last = self.eval(&ends[1], scope)?;
        if let (Some(ring), None) = (first.ring().cloned(), first.as_scalar()) {
            let variables = first.to_variable(&ring)?..=last.to_variable(&ring)?;
            return Ok(Sequence {
                count: variables.clone().count() as f64,
                values: Box::new(variables.map(move |v| Polynomial::variable(&ring, v).into())),
            });
        }
        let first = first.to_integer().map_err(|f| f.at(ends[0].span))?;
        let last = last.to_integer().map_err(|f| f.at(ends[1].span))?;
        let count = (&last - &first + Int::ONE).to_f64().value().max(0.0);
        let integers =
            std::iter::successors(Some(first), |n| Some(n + 1)).take_while(move |n| *n <= last);
        Ok(Sequence {
            count,
            values: Box::new(integers.map(Value::from)),
        })
    }

    /// `repeats` is how often the loops outside will run these clauses.
    fn comprehend(
        &mut self,
        entry: &Expr,
        clauses: &[Clause],
        repeats: f64,
        scope: &Rc<Scope>,
        items: &mut Vec<Value>,
    ) -> Flow<()> {
        match clauses.split_first() {
            None => items.push(self.eval(entry, scope)?),
            Some((Clause::If(condition), rest)) => {
                if self.condition(condition, scope)? {
                    self.comprehend(entry, rest, 1.0, scope, items)?;
                }
            }
            Some((Clause::For(pattern, source), rest)) => {
                let sequence = self.sequence(source, scope)?;
                // Only a range between two numbers is sure to be as long on every pass.
                let is_fixed =
                    matches!(&source.kind, Kind::Range(ends) if ends.iter().all(Expr::is_constant));
                if rest.is_empty() {
                    self.monitor.admit(
                        if is_fixed { repeats } else { 1.0 } * sequence.count,
                        "entries",
                        ENTRY_BYTES,
                    )?;
                }
                let repeats = if is_fixed { repeats } else { 1.0 } * sequence.count;
                for value in sequence.values {
                    let pass = self.pass(pattern, value, source.span, scope)?;
                    self.comprehend(entry, rest, repeats, &pass, items)?;
                }
            }
        }
        Ok(())
    }

    /// The scope for one pass of a loop.
    pub(super) fn pass(
        &self,
        pattern: &Pattern,
        value: Value,
        span: Span,
        scope: &Rc<Scope>,
    ) -> Outcome<Rc<Scope>> {
        fn bind(pattern: &Pattern, value: Value, scope: &Scope) -> Outcome<()> {
            match pattern {
                Pattern::Name(name) => scope.define(*name, value),
                Pattern::Tuple(parts) => parts
                    .iter()
                    .zip(unpack(&value, parts.len())?)
                    .try_for_each(|(part, item)| bind(part, item, scope))?,
            }
            Ok(())
        }
        self.monitor.check()?;
        let pass = Scope::new(ScopeKind::Pass, Some(scope));
        bind(pattern, value, &pass).map_err(|failure| failure.at(span))?;
        Ok(pass)
    }
}

pub(super) struct Sequence {
    count: f64,
    pub values: Box<dyn Iterator<Item = Value>>,
}

/// The entries of a value that is taken apart into `count` names.
pub(super) fn unpack(value: &Value, count: usize) -> Outcome<Vec<Value>> {
    match value.length() {
        Some(length) if length == count => Ok(value.items()?.into_owned()),
        Some(length) => Err(Failure::new(format!(
            "cannot take {} apart into {}",
            counted(length, "value"),
            counted(count, "name")
        ))),
        None => Err(Failure::new(format!(
            "cannot take {} apart into {}",
            value.kind(),
            counted(count, "name")
        ))),
    }
}
