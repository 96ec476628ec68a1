//! Evaluates expressions.

use super::{Flow, Interpreter, Unwind, integers};
use crate::engine::arith::Rational;
use crate::engine::{abandon, stack};
use crate::syntax::tree::{Branches, Expr, Kind, Operator, Relation, Statement};
use crate::syntax::{PlainSum, Span, Symbol};
use crate::value::{Failure, Outcome, Scope, Total, Value, sum_as_polynomial};
use std::rc::Rc;

impl Interpreter {
    /// For use outside any function body or loop.
    pub fn evaluate(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Outcome<Value> {
        self.eval(expr, scope).map_err(Unwind::into_failure)
    }

    /// A stop inside arithmetic comes out of this as a failure, never by unwinding.
    #[inline]
    pub(super) fn eval(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Value> {
        if let Kind::Name(name) = expr.kind {
            if let Some(value) = scope.peek(name, |value| Some(value.clone())) {
                return Ok(value);
            }
        } else if let Some(integer) = integers::evaluate(expr, scope) {
            return Ok(integer.into());
        }
        self.eval_generally(expr, scope)
    }

    #[inline(never)]
    fn eval_generally(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Value> {
        if stack::is_low() {
            return self.eval_on_more_stack(expr, scope);
        }
        let result = abandon::caught(|| self.eval_kind(expr, scope));
        result.map_err(|unwind| unwind.at(expr.span))
    }

    #[cold]
    fn eval_on_more_stack(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Value> {
        if stack::is_exhausted() {
            let failure = Failure::new("this is nested too deeply")
                .hint("a recursive function needs a case in which it stops");
            return Err(failure.at(expr.span).into());
        }
        stack::with_headroom(|| self.eval_generally(expr, scope))
    }

    pub(super) fn eval_all(&mut self, exprs: &[Expr], scope: &Rc<Scope>) -> Flow<Vec<Value>> {
        self.monitor.check()?;
        let mut values = Vec::with_capacity(exprs.len());
        for expr in exprs {
            values.push(self.eval(expr, scope)?);
        }
        Ok(values)
    }

    pub(super) fn condition(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<bool> {
        match &expr.kind {
            Kind::Compare(relation, operands) => {
                if let Some(holds) = integers::compare(*relation, operands, scope) {
                    return Ok(holds);
                }
            }
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) if !stack::is_low() => {
                return self.logic(expr, scope);
            }
            _ => {}
        }
        let truth = self.eval(expr, scope)?.to_truth();
        Ok(truth.map_err(|failure| failure.at(expr.span))?)
    }

    fn logic(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<bool> {
        Ok(match &expr.kind {
            Kind::Not(operand) => !self.condition(operand, scope)?,
            Kind::And(parts) => {
                self.condition(&parts[0], scope)? && self.condition(&parts[1], scope)?
            }
            Kind::Or(parts) => {
                self.condition(&parts[0], scope)? || self.condition(&parts[1], scope)?
            }
            _ => unreachable!("this is asked only of not, and, or"),
        })
    }

    #[inline]
    pub(super) fn chosen<'a>(
        &mut self,
        branches: &'a Branches,
        scope: &Rc<Scope>,
    ) -> Flow<&'a [Statement]> {
        Ok(match self.condition(&branches.condition, scope)? {
            true => &branches.then,
            false => &branches.otherwise,
        })
    }

    /// What programs spend their time on is here, and the rest is kept out of this frame.
    #[inline(always)]
    fn eval_kind(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Value> {
        match &expr.kind {
            Kind::Call(callee, arguments) => self.call_expression(expr, callee, arguments, scope),
            Kind::Chain(first, rest) => self.chain(first, rest, scope),
            Kind::Index(whole, indices) => self.index(whole, indices, scope),
            Kind::If(branches) => {
                let chosen = self.chosen(branches, scope)?;
                self.block(chosen, scope)
            }
            Kind::Truth(truth) => Ok((*truth).into()),
            _ => self.eval_rarer_kind(expr, scope),
        }
    }

    #[inline(never)]
    fn eval_rarer_kind(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Value> {
        Ok(match &expr.kind {
            Kind::Number(number) => number.clone().into(),
            Kind::Scientific(number) => self.scientific(number, expr.span, scope)?,
            Kind::Text(text) => Value::Text(text.clone()),
            Kind::Name(name) => self.look_up(*name, expr.span, scope)?,
            Kind::List(items) => Value::list(self.eval_all(items, scope)?),
            Kind::Tuple(items) => Value::tuple(self.eval_all(items, scope)?),
            Kind::Record(fields) => self.record(fields, scope)?,
            Kind::Comprehension(entry, clauses) => self.comprehension(entry, clauses, scope)?,
            Kind::Function(function) => self.closure(function, scope)?,
            Kind::Sum(sum) => self.plain_sum(sum, expr.span, scope)?,
            Kind::Negative(operand) => self.eval(operand, scope)?.negated(&self.monitor)?,
            Kind::Power(operands) => match self.implied_product(expr, scope)? {
                Some(factors) => self.multiply(&factors, scope)?,
                None => {
                    let base = self.eval(&operands[0], scope)?;
                    base.pow(&self.eval(&operands[1], scope)?, &self.monitor)?
                }
            },
            Kind::Range(ends) => self.range(ends, scope)?,
            Kind::Compare(relation, operands) => {
                self.comparison(*relation, operands, scope)?.into()
            }
            Kind::Comparisons(first, rest) => {
                return Err(self.chained_comparisons(first, rest).into());
            }
            Kind::Equation(sides) => self.difference(&sides[0], &sides[1], scope)?,
            Kind::Tight(operand, whole) => {
                self.require_one_reading(operand, *whole, scope)?;
                self.eval(operand, scope)?
            }
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) => self.logic(expr, scope)?.into(),
            Kind::Field(whole, name) => {
                let value = self.eval(whole, scope)?;
                let field = value.field(name.as_str());
                field
                    .map_err(|failure| self.suggest_for_field(failure, &value, whole.span, *name))?
            }
            Kind::Call(..) | Kind::Chain(..) | Kind::Index(..) | Kind::If(_) | Kind::Truth(_) => {
                unreachable!("these are not rare")
            }
        })
    }

    /// The polynomial that an equation stands for.
    pub(super) fn difference(
        &mut self,
        left: &Expr,
        right: &Expr,
        scope: &Rc<Scope>,
    ) -> Flow<Value> {
        let minuend = self.eval(left, scope)?;
        let subtrahend = self.eval(right, scope)?;
        let difference = minuend.apply(Operator::Subtract, &subtrahend, &self.monitor);
        Ok(difference.map_err(|failure| failure.at(left.span.to(right.span)))?)
    }

    fn record(&mut self, fields: &[(Symbol, Expr)], scope: &Rc<Scope>) -> Flow<Value> {
        let mut values: Vec<(Symbol, Value)> = Vec::with_capacity(fields.len());
        for (name, field) in fields {
            if values.iter().any(|(earlier, _)| earlier == name) {
                let failure = Failure::new(format!("the field {name} is given twice"));
                return Err(failure.at(field.span).into());
            }
            values.push((*name, self.eval(field, scope)?));
        }
        Ok(Value::from_fields(values))
    }

    #[inline(never)]
    fn index(&mut self, whole: &Expr, indices: &[Expr], scope: &Rc<Scope>) -> Flow<Value> {
        Ok(match (self.eval(whole, scope)?, indices) {
            // The indices are meant as new variables, so they are not looked up.
            (field @ Value::Field(_), _) => field.index(&[1usize.into()])?,
            (value, [only]) => value.index(&[self.eval(only, scope)?])?,
            (value, _) => value.index(&self.eval_all(indices, scope)?)?,
        })
    }

    #[inline(never)]
    fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)], scope: &Rc<Scope>) -> Flow<Value> {
        let mut value = self.eval(first, scope)?;
        for (position, (operator, operand)) in rest.iter().enumerate() {
            let is_sum = matches!(operator, Operator::Add | Operator::Subtract);
            if is_sum && position + 1 < rest.len() && !matches!(value, Value::Number(_)) {
                return self.long_sum(value, first.span, &rest[position..], scope);
            }
            let right = self.eval(operand, scope)?;
            let small = value.as_small_integer().zip(right.as_small_integer());
            value = match small.and_then(|(a, b)| integers::apply(a, *operator, b)) {
                Some(integer) => integer.into(),
                None => {
                    let result = value.apply(*operator, &right, &self.monitor);
                    result.map_err(|failure| failure.at(first.span.to(operand.span)))?
                }
            };
        }
        Ok(value)
    }

    #[inline(never)]
    fn long_sum(
        &mut self,
        first: Value,
        start: Span,
        rest: &[(Operator, Expr)],
        scope: &Rc<Scope>,
    ) -> Flow<Value> {
        let mut total = Total::default();
        total.add(Operator::Add, first, &self.monitor)?;
        for (operator, term) in rest {
            self.monitor.check()?;
            let value = self.eval(term, scope)?;
            let added = total.add(*operator, value, &self.monitor);
            added.map_err(|failure| failure.at(start.to(term.span)))?;
        }
        Ok(total.finish().unwrap_or(Value::Nothing))
    }

    fn plain_sum(&mut self, sum: &PlainSum, span: Span, scope: &Rc<Scope>) -> Flow<Value> {
        if let Some(polynomial) = self.sum_of_variables(sum, scope)? {
            return Ok(polynomial);
        }
        let tree = sum.tree(&self.sources[span.source as usize].text, span);
        self.eval(tree, scope)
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

    fn comparison(
        &mut self,
        relation: Relation,
        operands: &[Expr; 2],
        scope: &Rc<Scope>,
    ) -> Flow<bool> {
        let a = self.eval(&operands[0], scope)?;
        let b = self.eval(&operands[1], scope)?;
        let holds = self.comparer().holds(relation, &a, &b)?;
        if !(a.is_scalar_like() && b.is_scalar_like()) {
            self.note_doubt(relation, operands, [&a, &b], holds)?;
        }
        Ok(holds)
    }

    #[cold]
    fn chained_comparisons(&self, first: &Expr, rest: &[(Relation, Expr)]) -> Failure {
        let mut left = first;
        let mut pairs = Vec::new();
        for (_, right) in rest {
            pairs.push(self.text_at(left.span.to(right.span)));
            left = right;
        }
        Failure::new("comparisons do not chain, except in a call of solve")
            .hint(format!("write {}", pairs.join(" and ")))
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
        let is_wrapping = |c: char| c == '(' || c == ')' || c.is_whitespace();
        let written = self.text_at(span).trim_matches(is_wrapping);
        let (mantissa, rest) = written.split_at(written.find(['e', 'E']).unwrap_or(0));
        let name = rest.split(['+', '-', '−']).next().unwrap_or(rest);
        if scope.ring_binding(Symbol::new(name)).is_none() {
            return Ok(number.clone().into());
        }
        let exponent = rest[1..].trim_start_matches('+');
        let message = format!("{written} could be a number, or a product with the variable {name}");
        Err(Failure::new(message).hint(format!(
            "write {mantissa}*{rest} or {mantissa}*10^{exponent}"
        )))
    }
}
