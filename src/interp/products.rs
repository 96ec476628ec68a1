//! Products written without `*`, such as `(x + 1)(x - 1)^2` and `x(x + 1)`.
//!
//! The parser cannot tell them from calls, as that depends on what the left side is.

use super::{Flow, Interpreter};
use crate::syntax::Span;
use crate::syntax::tree::{Argument, Expr, Kind, Operator};
use crate::value::{Failure, Scope, Value};
use std::rc::Rc;

pub(super) struct Factor<'a> {
    pub base: &'a Expr,
    pub exponent: Option<&'a Expr>,
}

impl Interpreter {
    /// The factors of a call, or of a power of one, if it is really a product.
    pub(super) fn implied_product<'a>(
        &mut self,
        expr: &'a Expr,
        scope: &Rc<Scope>,
    ) -> Flow<Option<Vec<Factor<'a>>>> {
        let (mut call, mut exponent) = match &expr.kind {
            Kind::Power(operands) if !operands[0].is_bracketed => {
                (&operands[0], Some(&operands[1]))
            }
            _ => (expr, None),
        };
        let mut factors = Vec::new();
        while let Kind::Call(callee, arguments) = &call.kind
            && let [Argument { label: None, value }] = &arguments[..]
            && (factors.is_empty() || !call.is_bracketed)
        {
            factors.push(Factor {
                base: value,
                exponent: exponent.take(),
            });
            call = callee;
        }
        if factors.is_empty() || !self.multiplies(call, scope)? {
            return Ok(None);
        }
        factors.push(Factor {
            base: call,
            exponent: None,
        });
        factors.reverse();
        Ok(Some(factors))
    }

    /// Whether `left` is a variable, or a polynomial in brackets.
    fn multiplies(&mut self, left: &Expr, scope: &Rc<Scope>) -> Flow<bool> {
        if !left.is_bracketed {
            return Ok(left
                .as_name()
                .is_some_and(|name| scope.ring_binding(name).is_some()));
        }
        match &left.kind {
            Kind::Number(_)
            | Kind::Scientific(_)
            | Kind::Chain(..)
            | Kind::Sum(_)
            | Kind::Negative(_)
            | Kind::Power(_) => Ok(true),
            // Only a builtin or a user's function can give a function, and the latter must run once.
            Kind::Call(callee, _) => match callee.as_name() {
                Some(name) => Ok(match self.look_up(name, callee.span, scope)? {
                    Value::Function(_) => false,
                    _ => name.as_str() != "builtin",
                }),
                None => Ok(self.implied_product(left, scope)?.is_some()),
            },
            Kind::Name(_) | Kind::Index(..) | Kind::Field(..) => {
                Ok(self.eval(left, scope)?.is_scalar_like())
            }
            _ => Ok(false),
        }
    }

    pub(super) fn multiply(&mut self, factors: &[Factor], scope: &Rc<Scope>) -> Flow<Value> {
        let mut product = Value::from(1usize);
        for factor in factors {
            let mut value = self.eval(factor.base, scope)?;
            if let Some(exponent) = factor.exponent {
                value = value.pow(&self.eval(exponent, scope)?, &self.monitor)?;
            }
            product = product.apply(Operator::Multiply, &value, &self.monitor)?;
        }
        Ok(product)
    }

    /// Fails if a divisor or an exponent is such a product. `whole` runs from the left operand to its end.
    pub(super) fn require_one_reading(
        &mut self,
        operand: &Expr,
        whole: Span,
        scope: &Rc<Scope>,
    ) -> Flow<()> {
        let product = operand.without_signs();
        let Some(factors) = self.implied_product(product, scope)? else {
            return Ok(());
        };
        let text = self.text_at(whole);
        let offset = |position: usize| position - whole.range().start;
        let (before, written) = text.split_at(offset(operand.span.range().start));
        let (first, others) = text.split_at(offset(factors[0].base.span.range().end));
        let failure = Failure::new(format!("{text} can be read in two ways")).hint(format!(
            "write {before}({written}) or {first}*{}",
            others.trim_start()
        ));
        Err(failure.at(whole).into())
    }
}
