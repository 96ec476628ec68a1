//! The algorithms as they are taught.

use crate::engine::groebner::textbook;
use crate::engine::poly;
use crate::engine::quotient_ring;
use crate::explain;
use crate::interp::{Builtin, Call, Topic};
use crate::value::{Failure, Outcome, Value};

pub const TOPIC: Topic = Topic {
    title: "Textbook algorithms",
    builtins: &[
        Builtin::new(
            "divide(f, list, order=)",
            "The pair of the quotients and the remainder, always using the first divisor that fits.",
            "divide(x^2*y + y, [x*y - 1, y + 1]) => ([x, 1], x - 1)",
            divide,
        )
        .explained(explain::long_division),
        Builtin::new(
            "spoly(f, g, order=)",
            "The S-polynomial.",
            "spoly(x^2 - y, x*y - 1) => -y^2 + x",
            s_polynomial,
        )
        .explained(explain::s_polynomial),
        Builtin::new(
            "isgb(list, order=)",
            "Whether the polynomials are a Gröbner basis.",
            "isgb([x^2 - y, x*y - 1]) => false",
            is_basis,
        )
        .explained(explain::criterion),
        Builtin::new(
            "buchberger(list, order=)",
            "A Gröbner basis, unreduced: the list, followed by the monic remainders that Buchberger's algorithm adds.",
            "buchberger([x^2 - y, x*y - 1]) => [x^2 - y, x*y - 1, y^2 - x]",
            buchberger,
        )
        .explained(explain::buchberger),
        Builtin::new(
            "lift(f, list)",
            "Cofactors h such that f is the sum of all `h[i]*list[i]`. All of these may be lists of one length, such as syzygies.",
            "lift(y^2 - x, [x^2 - y, x*y - 1]) => [-y, x]",
            lift,
        )
        .in_quotients(),
    ],
};

fn divide(call: &mut Call) -> Outcome<Value> {
    let f = call.polynomial(0)?;
    let divisors = call.polynomials(1)?;
    let order = call.order_of(2, &divisors)?;
    let division = poly::divide(&f, &divisors, &order, &call.monitor, |_| true)?;
    let quotients = Value::list(division.quotients);
    Ok(Value::tuple([quotients, division.remainder.into()]))
}

fn s_polynomial(call: &mut Call) -> Outcome<Value> {
    let pair = [call.polynomial(0)?, call.polynomial(1)?];
    let order = call.order_of(2, &pair)?;
    let [f, g] = &pair;
    Ok(textbook::s_polynomial(f, g, &order, &call.monitor)?.into())
}

fn is_basis(call: &mut Call) -> Outcome<Value> {
    let list = call.polynomials(0)?;
    let order = call.order_of(1, &list)?;
    let failing = textbook::failing_pair(&list, &order, &call.monitor, |_| {})?;
    Ok(failing.is_none().into())
}

fn buchberger(call: &mut Call) -> Outcome<Value> {
    let list = call.polynomials(0)?;
    let basis = textbook::buchberger(&list, &call.order(1)?, &call.monitor, |_| {})?;
    Ok(Value::list(basis))
}

fn lift(call: &mut Call) -> Outcome<Value> {
    if let Value::List(_) = call.get(0) {
        return super::geometry::lift_vector(call);
    }
    let f = call.polynomial(0)?;
    let mut list = call.polynomials(1)?;
    let count = list.len();
    list.extend(quotient_ring::relations(f.ring()));
    let Some(cofactors) = textbook::lift(&f, &list, &call.monitor)? else {
        return Err(
            Failure::new("this polynomial is not in the ideal of the list")
                .hint("normalform(f, list) shows what is left")
                .at(call.span_of(0)),
        );
    };
    Ok(Value::list(cofactors.into_iter().take(count)))
}
