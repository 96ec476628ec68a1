//! Real points in any dimension.

use crate::engine::arith::Kind;
use crate::engine::poly::field_text;
use crate::engine::real;
use crate::interp::Call;
use crate::value::{Failure, Outcome, Value};

pub fn sample_points(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    let field = ideal.ring().field();
    if !field.is_rationals() && field.kind() != Kind::Numbers {
        let hint = match field.is_finite() {
            true => "solve(I) gives the solutions in a finite field",
            false => "give the parameters values, or make them variables, in a ring over QQ",
        };
        let message = format!("there are no real points over {}", field_text(field));
        return Err(Failure::new(message).hint(hint).at(call.span_of(0)));
    }
    let points = real::sample_points(&ideal, &call.monitor)?;
    Ok(Value::list(points.into_iter().map(Value::tuple)))
}
