//! Which picture a value gets, for `draw` and for `write` to an SVG file.

use crate::engine::arith::Scalar;
use crate::engine::points::Staircase;
use crate::engine::poly::{Monomials, OrderSpec, Polynomial, Ring, field_text, monomial};
use crate::interp::Call;
use crate::render::{Picture, Window};
use crate::value::{Failure, Outcome, Value};
use itertools::Itertools;

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Plot,
    Tree,
    Staircase,
}

const LOOKS: [(&str, Look); 3] = [
    ("plot", Look::Plot),
    ("tree", Look::Tree),
    ("staircase", Look::Staircase),
];

/// The picture of argument `i`, which is followed by the style, the window and the order.
pub fn picture(call: &Call, i: usize) -> Outcome<Picture> {
    let look = call.choice(i + 1, &LOOKS)?;
    let window = call.read_optional(i + 2, to_window)?;
    match (call.get(i), look) {
        (Value::Staircase(staircase), _) => of_staircase(call, staircase),
        (_, Some(Look::Staircase)) => of_leading_monomials(call, i),
        (Value::Points(points), _)
            if look == Some(Look::Plot) || look.is_none() && points.ring().variables() <= 3 =>
        {
            Picture::of_points(&call.points(i)?, window, &call.monitor)
        }
        (Value::Points(_), _) | (_, Some(Look::Tree)) => of_tree(call, i),
        (list @ Value::List(_), _) if list.items()?.first().is_some_and(is_point) => {
            Picture::of_points(&call.points(i)?, window, &call.monitor)
        }
        (Value::Polynomial(_) | Value::Ideal(_) | Value::Basis(_) | Value::List(_), _) => {
            let curves = in_a_plane(&call.polynomials(i)?).map_err(|f| f.at(call.span_of(i)))?;
            Picture::of_curves(&curves, window, &call.monitor)
        }
        (Value::Nothing, _) => Err(Failure::new("there is nothing to draw")
            .hint("draw shows a picture and returns nothing; give write the value itself")
            .at(call.span_of(i))),
        _ => call.read(i, |value| {
            Err(value.mismatch("points, a staircase or plane curves"))
        }),
    }
}

fn is_point(value: &Value) -> bool {
    matches!(value, Value::List(_))
}

fn to_window(value: &Value) -> Outcome<Window> {
    let items = value.items()?;
    let ends = items.iter().map(|end| Ok(end.to_rational()?.to_f64()));
    let window = match ends.collect::<Outcome<Vec<f64>>>()?[..] {
        [left, right, bottom, top] => Some(Window {
            low: [left, bottom],
            high: [right, top],
        }),
        _ => None,
    };
    let mismatch = || value.mismatch("[left, right, bottom, top]");
    window.filter(Window::is_sound).ok_or_else(mismatch)
}

/// A staircase has no ring, so it borrows the names of the current one if they are as many.
fn of_staircase(call: &Call, staircase: &Staircase) -> Outcome<Picture> {
    let count = staircase.exponents().variables();
    let names: Vec<String> = match &call.interpreter.ring {
        Some(ring) if ring.variables() == count => ring.names().to_vec(),
        _ => ["x", "y", "z"]
            .into_iter()
            .cycle()
            .take(count)
            .map_into()
            .collect(),
    };
    Picture::of_staircase(&staircase.corners(&call.monitor)?, &names)
}

fn of_leading_monomials(call: &Call, i: usize) -> Outcome<Picture> {
    let ideal = call.ideal(i)?;
    let order = call.order(i + 3)?;
    let ring = ideal.ring();
    let variables = match ideal.points() {
        Some(_) => (0..ring.variables()).collect(),
        None => variables_shown(ring, &ideal.basis(&order, &call.monitor)?.to_vec()),
    };
    let leads = order.sorted_ascending(&ideal.leads(&order, &call.monitor)?);
    let project = |m: &[u32]| variables.iter().map(|&v| m[v]).collect_vec();
    let corners = Monomials::collect(variables.len(), leads.iter().map(project));
    Picture::of_staircase(&corners, &names_of(ring, &variables))
}

/// The root branches on a lex order's smallest variable, as the staircase is built; otherwise on the first.
fn of_tree(call: &Call, i: usize) -> Outcome<Picture> {
    let points = call.points(i)?;
    let backwards = || (0..points.ring().variables()).rev().collect();
    let ranking = call.order(i + 3)?.lex_ranking().unwrap_or_else(backwards);
    Picture::of_tree(&points, &ranking, &call.monitor)
}

/// The variables that occur. If those are fewer than two, their neighbours in the ring fill up.
fn variables_shown(ring: &Ring, polynomials: &[Polynomial]) -> Vec<usize> {
    let highest = |so_far: Vec<u32>, f: &Polynomial| monomial::lcm(&so_far, &f.monomials().lcm());
    let degrees = polynomials.iter().fold(vec![0; ring.variables()], highest);
    let occurring = degrees.iter().positions(|&degree| degree > 0).collect_vec();
    if occurring.len() >= 2 {
        return occurring;
    }
    let first = occurring.first().copied().unwrap_or(0);
    let first = first.min(ring.variables().saturating_sub(2));
    (first..ring.variables()).take(2).collect()
}

fn names_of(ring: &Ring, variables: &[usize]) -> Vec<String> {
    variables.iter().map(|&v| ring.names()[v].clone()).collect()
}

/// The same polynomials in a ring with just their two variables, and no parameters.
fn in_a_plane(curves: &[Polynomial]) -> Outcome<Vec<Polynomial>> {
    let Some(ring) = curves.first().map(Polynomial::ring) else {
        return Err(Failure::new("there is no curve to draw"));
    };
    let constants = ring.field().constants();
    if constants.is_finite() {
        return Err(Failure::new(format!(
            "there are no curves to draw over {}",
            field_text(constants)
        ))
        .hint("draw(points(I)) plots the solutions of an ideal I, if they are finitely many"));
    }
    let mut coefficients = curves.iter().flat_map(Polynomial::coefficients);
    if coefficients.any(|c| matches!(c, Scalar::Fraction(_))) {
        let values = ring
            .field()
            .parameters()
            .iter()
            .map(|name| format!("{name}=1"))
            .join(", ");
        return Err(
            Failure::new("a curve that depends on a parameter cannot be drawn")
                .hint(format!("give it a value, as in draw(subs(I, {values}))")),
        );
    }
    let names = names_of(ring, &variables_shown(ring, curves));
    match &names[..] {
        [_, _] => {}
        [only] => {
            let other = if only == "y" { "x" } else { "y" };
            return Err(
                Failure::new("curves are drawn in two variables, and this ring has one").hint(
                    format!(
                        "after ring QQ[{only}, {other}], the graph of f is draw([{other} = f])"
                    ),
                ),
            );
        }
        _ => {
            let message = format!(
                "curves are drawn in two variables, and these have {}",
                names.len()
            );
            let surplus = names[..names.len() - 2].join(", ");
            return Err(Failure::new(message).hint(format!(
                "draw(eliminate(I, [{surplus}])) shows the shadow of an ideal I"
            )));
        }
    }
    let plane = Ring::new(constants.clone(), names, OrderSpec::GREVLEX)?;
    let moved = curves
        .iter()
        .map(|f| f.convert_with(&plane, &|c| Ok(c.clone())));
    Ok(moved.collect::<Result<_, _>>()?)
}
