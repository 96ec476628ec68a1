//! Real points in any dimension.

use crate::engine::arith::Kind;
use crate::engine::poly::field_text;
use crate::engine::real;
use crate::interp::Call;
use crate::value::{Failure, Outcome, Value};

pub fn sample_points(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    let field = ideal.ring().field();
    let way_out = match field.kind() {
        Kind::Rationals | Kind::Numbers => None,
        Kind::Finite => Some("solve(I) gives the solutions in a finite field"),
        Kind::Fractions => {
            Some("give the parameters values, or make them variables, in a ring over QQ")
        }
    };
    if let Some(hint) = way_out {
        let message = format!("there are no real points over {}", field_text(field));
        return Err(Failure::new(message).hint(hint).at(call.span_of(0)));
    }
    let points = real::sample_points(&ideal, &call.monitor)?;
    Ok(Value::list(points.into_iter().map(Value::tuple)))
}
