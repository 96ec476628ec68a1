//! Ideals in any dimension.

use crate::engine::ideal::Ideal;
use crate::engine::points::Method;
use crate::engine::poly::Polynomial;
use crate::engine::quotient_ring;
use crate::explain;
use crate::interp::{Builtin, Call, Topic};
use crate::render::Document;
use crate::value::{Failure, Outcome, Value};
use std::sync::Arc;

pub const TOPIC: Topic = Topic {
    title: "Ideals",
    builtins: &[
        Builtin::new(
            "ideal(generators...)",
            "The ideal of polynomials or lists of them, or the vanishing ideal of a point set.",
            "ideal([x^2 = 1, y = x]) => ideal(x^2 - 1, -x + y)",
            ideal,
        )
        .in_quotients()
        .taking_equations(),
        Builtin::new(
            "gens(I)",
            "The generators, as a list.",
            "gens(ideal(x, y^2)) => [x, y^2]",
            generators,
        )
        .in_quotients(),
        Builtin::new(
            "gb(I, order=, method=, certify=false)",
            "The reduced Gröbner basis: monic, by ascending leading monomial. For points, `method` is \"bm\" (Buchberger–Möller) or \
             \"lederer\" (lex only); the default is the faster. `certify=true` leaves no step to chance.",
            "gb(ideal(x^2 + y^2 - 5, x*y - 2), lex) => [y^4 - 5*y^2 + 4, x + 1/2*y^3 - 5/2*y]",
            basis,
        )
        .in_quotients()
        .explained(basis_steps)
        .taking_equations(),
        Builtin::new(
            "normalform(f, I, order=)",
            "The remainder of f modulo the ideal. A list maps entry by entry.",
            "normalform(x^3, ideal(x^2 - y)) => x*y",
            normal_form,
        )
        .in_quotients()
        .explained(explain::normal_forms),
        Builtin::new(
            "initial(I, order=)",
            "The ideal of the leading monomials.",
            "initial(ideal(x^2 - y, x*y)) => ideal(y^2, x*y, x^2)",
            initial,
        ),
        Builtin::new(
            "dim(I)",
            "The dimension of the set of solutions; -1 if there are none.",
            "dim(ideal(x*y, x*z)) => 2",
            dimension,
        )
        .in_quotients(),
        Builtin::new(
            "degree(f, v=)",
            "A polynomial's degree, in all variables or in v; -1 for zero. An ideal's number of solutions with multiplicity, or its \
             variety's degree.",
            "[degree(x^2*y), degree(x^2*y, y), degree(ideal(x^2, y^3, z))] => [3, 1, 6]",
            degree,
        )
        .in_quotients(),
        Builtin::new(
            "hilbert(I, d)",
            "The dimension of the polynomials up to degree d, modulo the ideal.",
            "hilbert(ideal(x^2, y), 3) => 7",
            hilbert,
        )
        .in_quotients(),
        Builtin::new(
            "eliminate(I, vars)",
            "The members of the ideal that are free of one variable or a list of them.",
            "eliminate(ideal(x - z^2, y - z^3), z) => ideal(x^3 - y^2)",
            eliminate,
        )
        .in_quotients(),
        Builtin::new(
            "intersect(ideals...)",
            "The intersection of ideals; of point sets, the points common to all.",
            "intersect(ideal(x), ideal(y, z)) => ideal(x*z, x*y)",
            intersect,
        )
        .in_quotients(),
        Builtin::new(
            "quotient(I, J)",
            "The polynomials whose products with all of J lie in I.",
            "quotient(ideal(x^2*y), x) => ideal(x*y)",
            quotient,
        )
        .in_quotients(),
        Builtin::new(
            "saturate(I, J)",
            "The polynomials that some power of J multiplies into I.",
            "saturate(ideal(x^2*y), x) => ideal(y)",
            saturate,
        )
        .in_quotients(),
    ],
};

fn generators(call: &mut Call) -> Outcome<Value> {
    let generators = quotient_ring::generators(&call.ideal(0)?, &call.monitor)?;
    Ok(Value::list(generators.iter()))
}

fn normal_form(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(1)?;
    let is_list = call.get(0).length().is_some();
    let polynomials = if is_list {
        call.polynomials(0)?
    } else {
        vec![call.polynomial(0)?]
    };
    let forms = ideal.normal_forms(&polynomials, &call.order(2)?, &call.monitor)?;
    if is_list {
        return Ok(Value::list(forms.iter()));
    }
    Ok(forms.get(0).into())
}

fn initial(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    let initial = ideal.initial(&call.order(1)?, &call.monitor)?;
    Ok(quotient_ring::extended(initial, &call.monitor)?.into())
}

fn dimension(call: &mut Call) -> Outcome<Value> {
    let free = call.ideal(0)?.free_variables(&call.monitor)?;
    Ok(free.map_or(-1, |free| free.len() as i64).into())
}

fn hilbert(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    let degree = call.read(1, Value::to_count)?;
    Ok(ideal.hilbert(degree as u64, &call.monitor)?.into())
}

fn eliminate(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    let variables = call.read(1, |vars| vars.to_variables(ideal.ring()))?;
    let members = ideal.eliminate(&variables, &call.monitor)?;
    Ok(quotient_ring::extended(members, &call.monitor)?.into())
}

fn quotient(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    Ok(ideal.quotient(&call.ideal(1)?, &call.monitor)?.into())
}

fn saturate(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    Ok(ideal.saturate(&call.ideal(1)?, &call.monitor)?.into())
}

fn ideal(call: &mut Call) -> Outcome<Value> {
    let ring = call.ring()?;
    let read = |(value, span): &(Value, _)| {
        value
            .to_ideal(&ring)
            .map_err(|failure| call.blame(*span, failure))
    };
    if let [only] = &call.rest[..] {
        return read(only).map(Value::Ideal);
    }
    // An ideal's generators may be only very likely right, and a proof must know where they came from.
    if call
        .rest
        .iter()
        .any(|(value, _)| matches!(value, Value::Ideal(_)))
    {
        let parts = call.rest.iter().map(read).collect::<Outcome<Vec<_>>>()?;
        return Ok(Ideal::joined(&ring, &parts, &call.monitor)?.into());
    }
    let mut generators: Vec<Polynomial> = Vec::new();
    for given in &call.rest {
        match &given.0 {
            Value::List(_) | Value::Basis(_) | Value::Ideal(_) | Value::Points(_) => {
                generators.extend(read(given)?.generators(&call.monitor)?.iter())
            }
            value => generators.push(
                value
                    .to_polynomial(&ring)
                    .map_err(|failure| call.blame(given.1, failure))?
                    .into_owned(),
            ),
        }
    }
    Ok(quotient_ring::ideal(&ring, &generators).into())
}

fn basis(call: &mut Call) -> Outcome<Value> {
    let ideal = call.ideal(0)?;
    let order = call.order_or_rings(1)?;
    let certify = call.flag(3)?;
    let basis = match (method_of(call)?, ideal.points()) {
        (Some(method), Some(points)) => Arc::new(points.basis(&order, method, &call.monitor)?),
        (Some(_), None) => {
            return Err(Failure::new("method= is for point sets").at(call.span_of(2)));
        }
        (None, _) if certify => ideal.certified_basis(&order, &call.monitor)?,
        (None, _) => ideal.basis(&order, &call.monitor)?,
    };
    Ok(quotient_ring::basis(basis, &call.monitor)?.into())
}

fn degree(call: &mut Call) -> Outcome<Value> {
    if let Value::Polynomial(_) | Value::Number(_) | Value::Element(_) = call.get(0) {
        let f = call.polynomial(0)?;
        let degree = match (f.degree(), call.variable(1)?) {
            (None, _) => -1,
            (Some(total), None) => total as i64,
            (Some(_), Some(variable)) => f.degree_in(variable).into(),
        };
        return Ok(degree.into());
    }
    if call.optional(1).is_some() {
        let failure = Failure::new("only a polynomial has a degree in one variable");
        return Err(failure.at(call.span_of(1)));
    }
    Ok(call.ideal(0)?.degree(&call.monitor)?.into())
}

fn intersect(call: &mut Call) -> Outcome<Value> {
    let ring = call.ring()?;
    let spread = call.spread()?;
    // One list of polynomials is one ideal, not a list of principal ones.
    let lists_generators = spread
        .iter()
        .any(|(value, _)| matches!(value, Value::Polynomial(_)));
    let given = if lists_generators {
        &call.rest
    } else {
        &spread
    };
    let mut ideals = Vec::new();
    for (value, span) in given {
        ideals.push(value.to_ideal(&ring).map_err(|f| call.blame(*span, f))?);
    }
    let Some((first, rest)) = ideals.split_first() else {
        return Ok(Ideal::unit(&ring).into());
    };
    let all_are_points = given
        .iter()
        .all(|(value, _)| matches!(value, Value::Points(_)));
    if all_are_points && let Some(points) = first.points() {
        let others = || rest.iter().filter_map(Ideal::points);
        let common = points.filter(|point| others().all(|other| other.contains(point)));
        return Ok(common.into());
    }
    Ok(Ideal::intersection(&ring, &ideals, &call.monitor)?.into())
}

/// The method that a call of `gb` asks for.
fn method_of(call: &Call) -> Outcome<Option<Method>> {
    let methods = [
        ("bm", Method::BuchbergerMoeller),
        ("lederer", Method::Lederer),
    ];
    call.choice(2, &methods)
}

fn basis_steps(page: &mut Document, call: &Call) -> Outcome<()> {
    match call.ideal(0)?.points() {
        Some(set) => {
            explain::basis_of_points(page, set, &call.order(1)?, method_of(call)?, &call.monitor)
        }
        None => explain::reduced_basis(page, call),
    }
}
