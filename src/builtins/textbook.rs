//! The algorithms as they are taught.

use crate::engine::groebner::textbook;
use crate::engine::poly::divide;
use crate::explain;
use crate::interp::{Builtin, Topic};
use crate::value::{Failure, Value};

pub const TOPIC: Topic = Topic {
    title: "Textbook algorithms",
    builtins: &[
        Builtin::new(
            "divide(f, list, order=)",
            "The pair of the quotients and the remainder, always using the first divisor that fits.",
            "divide(x^2*y + y, [x*y - 1, y + 1]) => ([x, 1], x - 1)",
            |call| {
                let f = call.polynomial(0)?;
                let divisors = call.polynomials(1)?;
                let division = divide(&f, &divisors, &call.order_of(2, &divisors)?, &call.monitor, |_| true)?;
                Ok(Value::tuple([Value::list(division.quotients), division.remainder.into()]))
            },
        )
        .explained(explain::long_division),
        Builtin::new("spoly(f, g, order=)", "The S-polynomial.", "spoly(x^2 - y, x*y - 1) => -y^2 + x", |call| {
            let pair = [call.polynomial(0)?, call.polynomial(1)?];
            Ok(textbook::s_polynomial(&pair[0], &pair[1], &call.order_of(2, &pair)?, &call.monitor)?.into())
        })
        .explained(explain::s_polynomial),
        Builtin::new(
            "isgb(list, order=)",
            "Whether the polynomials are a Gröbner basis.",
            "isgb([x^2 - y, x*y - 1]) => false",
            |call| {
                let list = call.polynomials(0)?;
                Ok(textbook::failing_pair(&list, &call.order_of(1, &list)?, &call.monitor, |_| {})?.is_none().into())
            },
        )
        .explained(explain::criterion),
        Builtin::new(
            "buchberger(list, order=)",
            "A Gröbner basis, unreduced: the list, followed by the monic remainders that Buchberger's algorithm adds.",
            "buchberger([x^2 - y, x*y - 1]) => [x^2 - y, x*y - 1, y^2 - x]",
            |call| {
                Ok(Value::list(textbook::buchberger(&call.polynomials(0)?, &call.order(1)?, &call.monitor, |_| {})?))
            },
        )
        .explained(|page, call| explain::buchberger(page, call, false)),
        Builtin::new(
            "lift(f, list)",
            "Cofactors h such that f is the sum of all `h[i]*list[i]`.",
            "lift(y^2 - x, [x^2 - y, x*y - 1]) => [-y, x]",
            |call| {
                let outside = || {
                    Failure::new("this polynomial is not in the ideal of the list")
                        .hint("normalform(f, list) shows what is left")
                        .at(call.span_of(0))
                };
                textbook::lift(&call.polynomial(0)?, &call.polynomials(1)?, &call.monitor)?
                    .map(Value::list)
                    .ok_or_else(outside)
            },
        ),
    ],
};
