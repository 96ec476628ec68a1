//! Walks the expressions in a call of `solve`.

use super::names::mentions;
use super::terms::{Claim, Term, Written};
use crate::engine::arith::Rational;
use crate::engine::poly::Ring;
use crate::engine::stack;
use crate::interp::loops::Passes;
use crate::interp::{Flow, Interpreter};
use crate::syntax::Span;
use crate::syntax::tree::{Argument, Clause, Expr, Kind, Operator, Relation};
use crate::value::{Failure, Scope, Value};
use std::rc::Rc;

/// Terms are walked recursively, also when they are lowered, within the stack's headroom.
const MAX_DEPTH: usize = 2000;

pub(super) struct Reader<'a> {
    interpreter: &'a mut Interpreter,
    pub written: Written,
    depth: usize,
}

/// What is done with each entry of a listing.
type Visit<'f, 'a> = dyn FnMut(&mut Reader<'a>, &Expr, &Rc<Scope>) -> Flow<()> + 'f;

pub(super) fn is_condition(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        Kind::Compare(..) | Kind::Comparisons(..) | Kind::And(_) | Kind::Or(_) | Kind::Not(_)
    )
}

/// Whether an expression spells out a list, or joins such a one to others.
pub(super) fn is_listing(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::List(_) | Kind::Tuple(_) | Kind::Comprehension(..) => true,
        Kind::Chain(_, rest) if rest.iter().all(|&(operator, _)| operator == Operator::Add) => {
            expr.operands().into_iter().any(is_listing)
        }
        _ => false,
    }
}

fn located<T>(result: Flow<T>, span: Span) -> Flow<T> {
    result.map_err(|unwind| unwind.at(span))
}

impl<'a> Reader<'a> {
    pub fn new(interpreter: &'a mut Interpreter, undeclared: Option<Ring>) -> Self {
        Reader {
            interpreter,
            written: Written::new(undeclared),
            depth: 0,
        }
    }

    fn deeper<T>(&mut self, expr: &Expr, read: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        if self.depth == MAX_DEPTH || stack::is_exhausted() {
            return Err(Failure::new("this is nested too deeply for an equation")
                .hint("give a part of it a name first")
                .at(expr.span)
                .into());
        }
        self.depth += 1;
        let result = stack::with_headroom(|| read(self));
        self.depth -= 1;
        located(result, expr.span)
    }

    /// An equation, a condition, or a list of those.
    pub fn statement(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<()> {
        self.deeper(expr, |reader| match &expr.kind {
            Kind::Equation(sides) => reader.equation(&sides[0], &sides[1], scope),
            _ if is_listing(expr) => reader.each_entry(expr, scope, &mut Self::statement),
            _ if is_condition(expr) => {
                let holds = reader.condition(expr, scope)?;
                reader.written.require(holds, expr.span);
                Ok(())
            }
            _ => {
                let term = reader.term(expr, scope)?;
                Ok(reader.written.zero(term, expr.span)?)
            }
        })
    }

    /// Hands `visit` each operand of a listing, with the scope of its pass.
    fn each_entry(
        &mut self,
        expr: &Expr,
        scope: &Rc<Scope>,
        visit: &mut Visit<'_, 'a>,
    ) -> Flow<()> {
        match &expr.kind {
            Kind::Comprehension(entry, clauses) => self.each_pass(entry, clauses, scope, visit),
            _ => expr
                .operands()
                .into_iter()
                .try_for_each(|entry| visit(self, entry, scope)),
        }
    }

    fn each_pass(
        &mut self,
        entry: &Expr,
        clauses: &[Clause],
        scope: &Rc<Scope>,
        visit: &mut Visit<'_, 'a>,
    ) -> Flow<()> {
        match clauses {
            [] => visit(self, entry, scope)?,
            [Clause::If(condition), rest @ ..] => {
                if self.interpreter.condition(condition, scope)? {
                    self.each_pass(entry, rest, scope, visit)?;
                }
            }
            [Clause::For(pattern, source), rest @ ..] => {
                let mut passes = Passes::new(pattern, source.span, scope);
                for value in self.interpreter.sequence(source, scope)?.values {
                    self.interpreter.monitor.check()?;
                    self.each_pass(entry, rest, passes.enter(value)?, visit)?;
                }
            }
        }
        Ok(())
    }

    /// Between lists of one length, an equation holds entry by entry.
    pub fn equation(&mut self, left: &Expr, right: &Expr, scope: &Rc<Scope>) -> Flow<()> {
        // `=` binds less tightly than `and`, so a condition that is joined on has become part of a side.
        if let Kind::And(parts) = &right.kind {
            self.deeper(right, |reader| reader.equation(left, &parts[0], scope))?;
            return self.statement(&parts[1], scope);
        }
        if let Kind::And(parts) = &left.kind {
            self.statement(&parts[0], scope)?;
            return self.deeper(left, |reader| reader.equation(&parts[1], right, scope));
        }
        let span = left.span.to(right.span);
        let sides = [self.term(left, scope)?, self.term(right, scope)?];
        located(self.equate(sides, span), span)
    }

    fn equate(&mut self, sides: [Term; 2], span: Span) -> Flow<()> {
        if let [Term::Known(a), Term::Known(b)] = &sides
            && matches!(
                (a, b),
                (Value::List(_), Value::List(_)) | (Value::Matrix(_), Value::Matrix(_))
            )
            && a.length() == b.length()
        {
            for (a, b) in a.items()?.iter().zip(b.items()?.iter()) {
                let a = self.written.imported(a.clone(), span)?;
                let b = self.written.imported(b.clone(), span)?;
                self.equate([a, b], span)?;
            }
            return Ok(());
        }
        let [left, right] = sides;
        let difference = self
            .written
            .difference(left, right, &self.interpreter.monitor)?;
        Ok(self.written.state(difference, Claim::Zero, span)?)
    }

    /// States the parts of a condition that have unknowns, and tells whether the others hold.
    pub fn condition(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<bool> {
        self.deeper(expr, |reader| match &expr.kind {
            Kind::And(parts) => {
                Ok(reader.condition(&parts[0], scope)? & reader.condition(&parts[1], scope)?)
            }
            Kind::Compare(relation, sides) => {
                let sides = [
                    reader.term(&sides[0], scope)?,
                    reader.term(&sides[1], scope)?,
                ];
                reader.relate(*relation, sides, expr.span)
            }
            Kind::Comparisons(first, rest) => {
                let mut holds = true;
                let mut left = reader.term(first, scope)?;
                for (relation, next) in rest {
                    let right = reader.term(next, scope)?;
                    holds &= reader.relate(*relation, [left, right.clone()], expr.span)?;
                    left = right;
                }
                Ok(holds)
            }
            _ => {
                let varies = |name| {
                    scope
                        .get(name)
                        .is_some_and(|value| Term::Known(value).as_constant().is_none())
                };
                if mentions([expr].into_iter())
                    .iter()
                    .any(|mention| varies(mention.name))
                {
                    return Err(Failure::new(
                        "solve reads conditions that all hold, not those with or and not",
                    )
                    .hint("solve each case, and join the lists with +")
                    .into());
                }
                reader.interpreter.condition(expr, scope)
            }
        })
    }

    fn relate(&mut self, relation: Relation, [left, right]: [Term; 2], span: Span) -> Flow<bool> {
        // A polynomial whose unknowns have cancelled still states a condition.
        let is_polynomial = |value: &Value| matches!(value, Value::Polynomial(_));
        if let (Some(a), Some(b)) = (left.as_constant(), right.as_constant())
            && (matches!(relation, Relation::In | Relation::NotIn)
                || !is_polynomial(a) && !is_polynomial(b))
        {
            return Ok(self.interpreter.comparer().holds(relation, a, b)?);
        }
        let (claim, larger, smaller) = match relation {
            Relation::Equal => (Claim::Zero, left, right),
            Relation::Unequal => (Claim::Nonzero, left, right),
            Relation::Greater => (Claim::Positive, left, right),
            Relation::AtLeast => (Claim::NotNegative, left, right),
            Relation::Less => (Claim::Positive, right, left),
            Relation::AtMost => (Claim::NotNegative, right, left),
            Relation::In | Relation::NotIn => {
                return Err(Failure::new("solve reads no condition with in")
                    .hint("for a few values, write (x - 1)(x - 2) = 0 or x != 1; for a range, 1 <= x <= 2")
                    .into());
            }
        };
        let difference = self
            .written
            .difference(larger, smaller, &self.interpreter.monitor)?;
        self.written.state(difference, claim, span)?;
        Ok(true)
    }

    pub fn term(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Term> {
        self.deeper(expr, |reader| reader.term_of_kind(expr, scope))
    }

    fn term_of_kind(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Term> {
        if let Some(factors) = self.interpreter.implied_product(expr, scope)? {
            let mut parts = Vec::new();
            for factor in factors {
                let term = match factor.exponent {
                    Some(exponent) => self.power(factor.base, exponent, scope)?,
                    None => self.term(factor.base, scope)?,
                };
                parts.push((Operator::Multiply, term));
            }
            return self.chain(parts);
        }
        match &expr.kind {
            Kind::Chain(first, rest) => {
                let is_sum = matches!(rest[0], (Operator::Add | Operator::Subtract, _));
                let start = if is_sum {
                    Operator::Add
                } else {
                    Operator::Multiply
                };
                let mut parts = vec![(start, self.term(first, scope)?)];
                for (operator, operand) in rest {
                    let term = self.term(operand, scope)?;
                    if *operator == Operator::Divide {
                        self.divisor(&term, operand.span)?;
                    }
                    parts.push((*operator, term));
                }
                self.chain(parts)
            }
            Kind::Negative(operand) => match self.term(operand, scope)? {
                Term::Known(value) => Ok(Term::Known(value.negated(&self.interpreter.monitor)?)),
                term => self.chain(vec![
                    (Operator::Add, Term::Known(0usize.into())),
                    (Operator::Subtract, term),
                ]),
            },
            Kind::Power(operands) => self.power(&operands[0], &operands[1], scope),
            Kind::Tight(operand, whole) => {
                self.interpreter
                    .require_one_reading(operand, *whole, scope)?;
                self.term(operand, scope)
            }
            Kind::Sum(sum) => match self.interpreter.sum_of_variables(sum, scope)? {
                Some(polynomial) => {
                    for &name in &sum.names {
                        let variable = self.interpreter.look_up(name, expr.span, scope)?;
                        self.written.observe(&Term::Known(variable))?;
                    }
                    Ok(Term::Known(polynomial))
                }
                None => {
                    let text = self.interpreter.sources[expr.span.source as usize]
                        .text
                        .clone();
                    self.term(sum.tree(&text, expr.span), scope)
                }
            },
            Kind::Call(callee, arguments) => match self.special_call(callee, arguments, scope)? {
                Some(term) => Ok(term),
                None => self.evaluated(expr, scope),
            },
            _ => self.evaluated(expr, scope),
        }
    }

    fn evaluated(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Flow<Term> {
        let value = self.interpreter.eval(expr, scope)?;
        Ok(self.written.imported(value, expr.span)?)
    }

    fn chain(&mut self, parts: Vec<(Operator, Term)>) -> Flow<Term> {
        Ok(self.written.chain(parts, &self.interpreter.monitor)?)
    }

    fn divisor(&mut self, term: &Term, span: Span) -> Flow<()> {
        if term.as_constant().is_none() {
            self.written.state(term.clone(), Claim::Nonzero, span)?;
        }
        Ok(())
    }

    fn power(&mut self, base: &Expr, exponent: &Expr, scope: &Rc<Scope>) -> Flow<Term> {
        let term = self.term(base, scope)?;
        let exponent = self
            .interpreter
            .eval(exponent, scope)?
            .to_exponent(&self.interpreter.monitor)?;
        if exponent.is_negative() {
            self.divisor(&term, base.span)?;
        }
        self.written.observe(&term)?;
        match &term {
            Term::Known(value) if exponent.is_integer() || term.as_constant().is_some() => Ok(
                Term::Known(value.pow(&exponent.into(), &self.interpreter.monitor)?),
            ),
            _ => Ok(Term::Power(Rc::new(term), exponent)),
        }
    }

    /// A call of a builtin that ordinary evaluation would refuse, or would misread, if it has unknowns.
    fn special_call(
        &mut self,
        callee: &Expr,
        arguments: &[Argument],
        scope: &Rc<Scope>,
    ) -> Flow<Option<Term>> {
        let is_positional = arguments.iter().all(|argument| argument.label.is_none());
        let Some(name) = callee.as_name().filter(|_| is_positional) else {
            return Ok(None);
        };
        let function = self.interpreter.look_up(name, callee.span, scope)?;
        let Value::Builtin(_, name) = function else {
            return Ok(None);
        };
        let name = name.as_str();
        let mut terms = Vec::new();
        match (name, arguments) {
            ("sqrt" | "abs", [_]) | ("min" | "max", [_, _, ..]) => {
                for argument in arguments {
                    terms.push(self.term(&argument.value, scope)?);
                }
            }
            ("sum" | "prod" | "min" | "max", [list])
                if matches!(list.value.kind, Kind::List(_) | Kind::Comprehension(..)) =>
            {
                self.each_entry(&list.value, scope, &mut |reader, entry, pass| {
                    terms.push(reader.term(entry, pass)?);
                    Ok(())
                })?;
            }
            _ => return Ok(None),
        }
        terms
            .iter()
            .try_for_each(|term| self.written.observe(term))?;
        let constants: Option<Vec<Value>> = terms
            .iter()
            .map(|term| term.as_constant().cloned())
            .collect();
        let Some(mut values) = constants else {
            return self.applied(name, terms).map(Some);
        };
        if !matches!(name, "sqrt" | "abs") {
            values = vec![Value::list(values)];
        }
        let value = self
            .interpreter
            .call_with(&function, values, callee.span, scope)?;
        Ok(Some(Term::Known(value)))
    }

    /// What such a builtin makes of terms, of which there is at least one.
    fn applied(&mut self, name: &str, mut terms: Vec<Term>) -> Flow<Term> {
        let half = Rational::new(&1.into(), &2.into());
        let joined =
            |operator, terms: Vec<Term>| terms.into_iter().map(|term| (operator, term)).collect();
        match name {
            "sum" => self.chain(joined(Operator::Add, terms)),
            "prod" => self.chain(joined(Operator::Multiply, terms)),
            "sqrt" => Ok(Term::Power(Rc::new(terms.remove(0)), half)),
            "abs" => Ok(Term::Absolute(Rc::new(terms.remove(0)))),
            _ => {
                // The greater of a and b is (a + b + |a − b|)/2.
                let sign = if name == "max" {
                    Operator::Add
                } else {
                    Operator::Subtract
                };
                let mut best = terms.remove(0);
                for other in terms {
                    let gap = self.written.difference(
                        best.clone(),
                        other.clone(),
                        &self.interpreter.monitor,
                    )?;
                    let distance = Term::Absolute(Rc::new(gap));
                    let twice = self.chain(vec![
                        (Operator::Add, best),
                        (Operator::Add, other),
                        (sign, distance),
                    ])?;
                    best = self.chain(joined(
                        Operator::Multiply,
                        vec![twice, Term::Known(half.clone().into())],
                    ))?;
                }
                Ok(best)
            }
        }
    }
}
