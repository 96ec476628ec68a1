//! Reads polynomials from data files, where nothing but arithmetic is allowed.

use crate::engine::Monitor;
use crate::engine::poly::{Polynomial, Ring};
use crate::syntax::tree::{Expr, Kind, Operator, StatementKind};
use crate::syntax::{self, Span};
use crate::value::{Failure, Outcome, Total, Value};

const MAX_DEPTH: usize = 200;

/// A failure's span is within `text`, as source 0.
pub fn parse_polynomial(text: &str, ring: &Ring, monitor: &Monitor) -> Outcome<Polynomial> {
    let statements = syntax::parse(&text.replace('\n', " "), 0)
        .map_err(|error| Failure::from_syntax(error, 0))?;
    match statements
        .iter()
        .map(|statement| &statement.kind)
        .collect::<Vec<_>>()[..]
    {
        [StatementKind::Expression(expr)] if !text.contains('#') => {
            Ok(evaluate(expr, text, ring, 0, monitor)?
                .to_polynomial(ring)
                .map_err(|failure| failure.at(expr.span))?
                .into_owned())
        }
        _ => Err(Failure::new("expected one polynomial").at(Span::new(
            0,
            text.len() - text.trim_start().len(),
            text.len(),
        ))),
    }
}

fn evaluate(
    expr: &Expr,
    text: &str,
    ring: &Ring,
    depth: usize,
    monitor: &Monitor,
) -> Outcome<Value> {
    let inner = |expr| evaluate(expr, text, ring, depth + 1, monitor);
    let value = || match &expr.kind {
        _ if depth > MAX_DEPTH => Err(Failure::new("this is nested too deeply")),
        Kind::Number(number) => Ok(number.clone().into()),
        Kind::Scientific(_)
            if ring.names().iter().any(|name| {
                name.starts_with(['e', 'E']) && text[expr.span.range()].contains(name.as_str())
            }) =>
        {
            Err(Failure::new(
                "this could be a number or a product with a variable; write the * or the zeros",
            ))
        }
        Kind::Scientific(number) => Ok(number.clone().into()),
        Kind::Name(name) => match (ring.position(name.as_str()), ring.field().generator()) {
            (Some(variable), _) => Ok(Polynomial::variable(ring, variable).into()),
            (_, Some((known, generator))) if known == name.as_str() => {
                Ok(Value::scalar(ring.field(), generator))
            }
            _ => Err(Failure::new(format!(
                "{name} is not one of the variables {}",
                ring.names().join(", ")
            ))),
        },
        Kind::Sum(sum) => {
            match crate::value::sum_as_polynomial(
                sum,
                ring,
                |name| ring.position(name.as_str()),
                monitor,
            )? {
                Some(polynomial) => Ok(polynomial),
                None => inner(sum.tree(text, expr.span)),
            }
        }
        Kind::Negative(operand) => inner(operand)?.negated(monitor),
        Kind::Power(operands) => inner(&operands[0])?.pow(&inner(&operands[1])?, monitor),
        Kind::Chain(first, rest) if matches!(rest[0].0, Operator::Add | Operator::Subtract) => {
            let mut total = Total::default();
            for (operator, term) in [(Operator::Add, &**first)]
                .into_iter()
                .chain(rest.iter().map(|(operator, term)| (*operator, term)))
            {
                monitor.check()?;
                total
                    .add(operator, inner(term)?, monitor)
                    .map_err(|failure| failure.at(term.span))?;
            }
            Ok(total.finish().unwrap_or(Value::Nothing))
        }
        Kind::Chain(first, rest) => rest
            .iter()
            .try_fold(inner(first)?, |product, (operator, factor)| {
                product.apply(*operator, &inner(factor)?, monitor)
            }),
        Kind::Call(..) | Kind::Tight(..) => Err(Failure::new("a * is missing before a bracket")),
        _ => Err(Failure::new("this is not part of a polynomial")),
    };
    value().map_err(|failure| failure.at(expr.span))
}
