//! An ideal near one point.

use crate::engine::arith::Scalar;
use crate::engine::fields::{self, Generator};
use crate::engine::geometry;
use crate::engine::poly::{Polynomial, Ring};
use crate::interp::Call;
use crate::value::{Outcome, Value};

/// Polynomials and a point over one field.
struct Germ {
    ring: Ring,
    polynomials: Vec<Polynomial>,
    point: Vec<Scalar>,
}

/// Adjoins any coordinates of the point in argument 1 that the ring's field lacks.
fn germ(call: &Call, polynomials: Vec<Polynomial>) -> Outcome<Germ> {
    let own = call.ring()?;
    let coordinates = call.read(1, |point| point.coordinates(&own))?;
    let is_irrational = |c: &Value| matches!(c, Value::Algebraic(_));
    let is_numeric = own.field().is_rationals() || own.field().numbers().is_some();
    if !(is_numeric && coordinates.iter().any(is_irrational)) {
        let point = call.read(1, |point| point.to_point(&own))?;
        return Ok(Germ {
            ring: own,
            polynomials,
            point,
        });
    }
    let numbers: Vec<_> =
        call.read(1, |_| coordinates.iter().map(Value::to_algebraic).collect())?;
    let mut generators = Generator::all_of(own.field())?;
    let irrational = numbers
        .iter()
        .filter(|number| number.as_rational().is_none());
    generators.extend(irrational.map(|number| Generator {
        value: number.clone(),
        name: None,
    }));
    let field = fields::number_field(&generators, &call.monitor)?;
    let mut point = Vec::new();
    for number in &numbers {
        point.push(
            number
                .in_field(&field, &call.monitor)?
                .expect("it was adjoined"),
        );
    }
    let ring = Ring::new(field, own.names().to_vec(), own.order_spec().clone())?;
    let polynomials = polynomials
        .iter()
        .map(|f| fields::convert(f, &ring))
        .collect::<Result<_, _>>()?;
    Ok(Germ {
        ring,
        polynomials,
        point,
    })
}

pub fn multiplicity(call: &mut Call) -> Outcome<Value> {
    let germ = germ(call, call.ideal(0)?.generators(&call.monitor)?.to_vec())?;
    let multiplicity =
        geometry::multiplicity(&germ.ring, &germ.polynomials, &germ.point, &call.monitor)?;
    Ok(multiplicity.into())
}

pub fn milnor_number(call: &mut Call) -> Outcome<Value> {
    let germ = germ(call, vec![call.polynomial(0)?])?;
    Ok(geometry::milnor_number(&germ.polynomials[0], &germ.point, &call.monitor)?.into())
}

pub fn tangent_cone(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    let point = call.read(1, |point| point.to_point(ideal.ring()))?;
    Ok(geometry::tangent_cone(&ideal, &point, &call.monitor)?.into())
}
