//! Reads polynomials from data files, where nothing but arithmetic is allowed.

use crate::engine::Monitor;
use crate::engine::poly::{Polynomial, Ring};
use crate::syntax::tree::{Argument, Expr, Kind, Operator, StatementKind};
use crate::syntax::{self, Span};
use crate::value::{Failure, Outcome, Total, Value, sum_as_polynomial};

const MAX_DEPTH: usize = 200;

/// A failure's span is within `text`, as source 0.
pub fn parse_polynomial(text: &str, ring: &Ring, monitor: &Monitor) -> Outcome<Polynomial> {
    let parsed = syntax::parse(&text.replace('\n', " "), 0);
    let statements = parsed.map_err(|error| Failure::from_syntax(error, 0))?;
    if let [statement] = &statements[..]
        && let StatementKind::Expression(expr) = &statement.kind
        && !text.contains('#')
    {
        let reader = Reader {
            text,
            ring,
            monitor,
            depth: 0,
        };
        let value = reader.evaluate(expr)?;
        let polynomial = value.to_polynomial(ring);
        return Ok(polynomial
            .map_err(|failure| failure.at(expr.span))?
            .into_owned());
    }
    let start = text.len() - text.trim_start().len();
    Err(Failure::new("expected one polynomial").at(Span::new(0, start, text.len())))
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    text: &'a str,
    ring: &'a Ring,
    monitor: &'a Monitor,
    depth: usize,
}

impl Reader<'_> {
    fn evaluate(mut self, expr: &Expr) -> Outcome<Value> {
        self.depth += 1;
        self.value(expr).map_err(|failure| failure.at(expr.span))
    }

    fn value(self, expr: &Expr) -> Outcome<Value> {
        let Reader { ring, monitor, .. } = self;
        match &expr.kind {
            _ if self.depth > MAX_DEPTH => Err(Failure::new("this is nested too deeply")),
            Kind::Scientific(_) if self.spells_a_variable(expr) => Err(Failure::new(
                "this could be a number or a product with a variable; write the * or the zeros",
            )),
            Kind::Number(number) | Kind::Scientific(number) => Ok(number.clone().into()),
            Kind::Name(name) => self.named(name.as_str()),
            Kind::Sum(sum) => {
                match sum_as_polynomial(sum, ring, |name| ring.position(name.as_str()), monitor)? {
                    Some(polynomial) => Ok(polynomial),
                    None => self.evaluate(sum.tree(self.text, expr.span)),
                }
            }
            Kind::Negative(operand) => self.evaluate(operand)?.negated(monitor),
            Kind::Power(operands) => {
                let base = self.evaluate(&operands[0])?;
                base.pow(&self.evaluate(&operands[1])?, monitor)
            }
            Kind::Chain(first, rest) => match rest[0].0 {
                Operator::Add | Operator::Subtract => self.sum(first, rest),
                _ => self.product(first, rest),
            },
            Kind::Tight(operand, _) if radicand(operand).is_some() => self.evaluate(operand),
            _ if let Some(radicand) = radicand(expr) => {
                let number = self.evaluate(radicand)?.to_algebraic()?;
                Ok(number.root(2, monitor)?.into())
            }
            Kind::Call(..) | Kind::Tight(..) => {
                Err(Failure::new("a * is missing before a bracket"))
            }
            _ => Err(Failure::new("this is not part of a polynomial")),
        }
    }

    /// As `2e1` does in a ring with the variable `e1`.
    fn spells_a_variable(self, number: &Expr) -> bool {
        let written = &self.text[number.span.range()];
        let is_inside = |name: &String| name.starts_with(['e', 'E']) && written.contains(name);
        self.ring.names().iter().any(is_inside)
    }

    /// A variable, a parameter or a generator of the field.
    fn named(self, name: &str) -> Outcome<Value> {
        if let Some(variable) = self.ring.position(name) {
            return Ok(Polynomial::variable(self.ring, variable).into());
        }
        let field = self.ring.field();
        let mut elements = field.named_elements().into_iter();
        match elements.find(|&(own, _)| own == name) {
            Some((_, element)) => Ok(Value::scalar(field, element)),
            None => Err(Failure::new(format!(
                "{name} is not one of the variables {}",
                self.ring.names().join(", ")
            ))),
        }
    }

    fn sum(self, first: &Expr, rest: &[(Operator, Expr)]) -> Outcome<Value> {
        let mut total = Total::default();
        let rest = rest.iter().map(|(operator, term)| (*operator, term));
        for (operator, term) in std::iter::once((Operator::Add, first)).chain(rest) {
            self.monitor.check()?;
            let added = total.add(operator, self.evaluate(term)?, self.monitor);
            added.map_err(|failure| failure.at(term.span))?;
        }
        Ok(total.finish().unwrap_or(Value::Nothing))
    }

    fn product(self, first: &Expr, rest: &[(Operator, Expr)]) -> Outcome<Value> {
        let mut product = self.evaluate(first)?;
        for (operator, factor) in rest {
            product = product.apply(*operator, &self.evaluate(factor)?, self.monitor)?;
        }
        Ok(product)
    }
}

/// The `c` of `sqrt(c)`.
fn radicand(expr: &Expr) -> Option<&Expr> {
    let Kind::Call(callee, arguments) = &expr.kind else {
        return None;
    };
    match (&callee.kind, &arguments[..]) {
        (Kind::Name(name), [Argument { label: None, value }]) if name.as_str() == "sqrt" => {
            Some(value)
        }
        _ => None,
    }
}
