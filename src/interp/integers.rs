//! A shortcut for what most loops do: arithmetic on integers that fit a machine word.
//!
//! It builds no values, has no effects and reports no errors. Where anything else turns up, it gives
//! `None` and the general evaluator starts afresh. An expression on which it has once failed is not
//! tried again, so the work that is thrown away stays linear in the program's length.

use crate::engine::stack;
use crate::syntax::tree::{Expr, Kind, Operator, Relation};
use crate::value::{Scope, Value};

#[inline(always)]
pub(super) fn evaluate(expr: &Expr, scope: &Scope) -> Option<i64> {
    match &expr.kind {
        Kind::Number(number) => number.to_i64(),
        Kind::Name(name) => scope.peek(*name, Value::as_small_integer),
        _ if expr.may_be_small_integer.get() => compound(expr, scope),
        _ => None,
    }
}

fn compound(expr: &Expr, scope: &Scope) -> Option<i64> {
    let result = if stack::is_low() {
        None
    } else {
        operation(expr, scope)
    };
    if result.is_none() {
        expr.may_be_small_integer.set(false);
    }
    result
}

#[inline(always)]
fn operation(expr: &Expr, scope: &Scope) -> Option<i64> {
    match &expr.kind {
        Kind::Chain(first, rest) => {
            let mut result = evaluate(first, scope)?;
            for (operator, operand) in rest {
                result = apply(result, *operator, evaluate(operand, scope)?)?;
            }
            Some(result)
        }
        Kind::Negative(operand) => evaluate(operand, scope)?.checked_neg(),
        Kind::Power(operands) => {
            let exponent = u32::try_from(evaluate(&operands[1], scope)?).ok()?;
            evaluate(&operands[0], scope)?.checked_pow(exponent)
        }
        Kind::Index(..) | Kind::Field(..) => part(expr, scope, &Value::as_small_integer),
        _ => None,
    }
}

/// Reads a name's value, or what indices and fields lead to in it.
fn part(expr: &Expr, scope: &Scope, read: &dyn Fn(&Value) -> Option<i64>) -> Option<i64> {
    match &expr.kind {
        Kind::Name(name) => scope.peek(*name, read),
        _ if stack::is_low() => None,
        Kind::Index(whole, indices) if indices.len() == 1 => {
            let position = usize::try_from(evaluate(&indices[0], scope)?)
                .ok()?
                .checked_sub(1)?;
            part(whole, scope, &|whole| match whole {
                Value::List(list) => read(list.items.get(position)?),
                _ => None,
            })
        }
        Kind::Field(whole, name) => part(whole, scope, &|whole| match whole {
            Value::Record(record) => read(record.field(*name)?),
            _ => None,
        }),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn apply(a: i64, operator: Operator, b: i64) -> Option<i64> {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Divide => a.checked_div(b).filter(|quotient| quotient * b == a),
        Operator::Remainder => a.checked_rem_euclid(b),
    }
}

#[inline(always)]
pub(super) fn compare(
    relation: Relation,
    [left, right]: &[Expr; 2],
    scope: &Scope,
) -> Option<bool> {
    let a = evaluate(left, scope)?;
    let b = evaluate(right, scope)?;
    match relation {
        Relation::Equal => Some(a == b),
        Relation::Unequal => Some(a != b),
        Relation::Less => Some(a < b),
        Relation::AtMost => Some(a <= b),
        Relation::Greater => Some(a > b),
        Relation::AtLeast => Some(a >= b),
        Relation::In | Relation::NotIn => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::engine::Monitor;

    /// A value that comes out of a call takes the general way.
    #[test]
    fn the_shortcut_agrees_with_the_general_evaluator() {
        let edges = [
            "0",
            "1",
            "-1",
            "2",
            "-3",
            "63",
            "2^32",
            "9223372036854775807",
            "-9223372036854775807",
            "1/2",
        ];
        let shown = |code: &str| {
            let result = crate::run(code, &Monitor::new(Some(1), None, Some(1)));
            result.map_err(|error| error.to_string().lines().next().map(String::from))
        };
        let forms = [
            "A + B",
            "A - B",
            "A - 1 - B",
            "A*B",
            "A/B",
            "A % B",
            "(A - 1) % B",
            "(A - 1)/B",
            "-(A - 1)",
            "A^(B % 70)",
            "A < B",
            "A >= B",
            "A == B",
            "L[A][B]",
            "r.size[A]",
            "c = A; c *= B; c",
            "L[1][2] += B; L",
            "[i for i in A..A + 1]",
        ];
        for (a, b) in itertools::iproduct!(edges, edges) {
            let start = format!(
                "a = {a}; b = {b}; L = [[a, 5], [b]]; r = {{size: [7]}}; fn same(v) {{ v }}"
            );
            for form in forms {
                let short = form.replace('A', "a").replace('B', "b");
                let general = form.replace('A', "same(a)").replace('B', "same(b)");
                let [short, general] =
                    [short, general].map(|code| shown(&format!("{start}; {code}")));
                assert_eq!(short, general, "{form} at {a}, {b}");
            }
        }
    }
}
