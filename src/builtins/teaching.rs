//! Steps and pictures.

use crate::engine::algebraic::Algebraic;
use crate::engine::ideal::Ideal;
use crate::engine::points::Staircase;
use crate::engine::zerodim;
use crate::interp::{Builtin, Call, Output, Topic};
use crate::render::{self, Picture, Subject};
use crate::value::{Failure, Outcome, Value};

pub const TOPIC: Topic = Topic {
    title: "Teaching",
    builtins: &[
        Builtin::new(
            "explain(call)",
            "Shows the steps of a call of `divide`, `spoly`, `gb`, `buchberger`, `isgb`, `normalform`, `staircase`, `mulmatrix`, `fibres`, \
             `decompose` or `solve`, and returns its value. `write(\"steps.tex\", explain(...))` puts them in a file.",
            "explain(spoly(x^2 - y, x*y - 1))",
            explain,
        )
        .quoting(),
        Builtin::new(
            "draw(value, style=, window=, order=)",
            "A picture of points, of a staircase, or of plane curves with their real solutions. `style` may be \"tree\" for points, or \
             \"staircase\" for points or an ideal; `window` is `[left, right, bottom, top]`. `write(\"x.svg\", ...)` takes the same.",
            "draw(staircase([(0, 0), (1, 0), (0, 1)]))",
            draw,
        )
        .taking_equations(),
        Builtin::new(
            "latex(v)",
            "The value as LaTeX, for math mode.",
            "latex(x^2/2 - 3y) => \\frac{1}{2} x^{2} - 3 y",
            latex,
        ),
    ],
};

fn draw(call: &mut Call) -> Outcome<Value> {
    let picture = picture(call, 0)?;
    call.interpreter.emit(Output::Picture(&picture))?;
    Ok(Value::Nothing)
}

fn latex(call: &mut Call) -> Outcome<Value> {
    render::latex(call.get(0), &call.monitor).map(Value::from)
}

fn explain(call: &mut Call) -> Outcome<Value> {
    let steps_and_value = |inner: &mut Call| {
        let Some(steps) = inner.builtin.steps else {
            return Ok(None);
        };
        let mut document = render::Document::default();
        steps(&mut document, inner)?;
        document.end_steps();
        Ok(Some((document, (inner.builtin.run)(inner)?)))
    };
    let explained = call
        .quoted
        .map(|expr| {
            call.interpreter
                .inspect_call(expr, call.scope, steps_and_value)
        })
        .transpose()?;
    let Some((document, value)) = explained.flatten().flatten() else {
        let all = call
            .interpreter
            .topics
            .iter()
            .flat_map(|topic| topic.builtins);
        let known: Vec<&str> = all
            .filter(|builtin| builtin.steps.is_some())
            .map(Builtin::name)
            .collect();
        return Err(
            Failure::new("explain needs a call that it knows, as in explain(gb(I))")
                .hint(format!("it knows {}", known.join(", ")))
                .at(call.span_of(0)),
        );
    };
    call.interpreter.emit(Output::Explanation(&document))?;
    call.interpreter.explanation = Some((call.span, document));
    Ok(value)
}

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Plot,
    Tree,
    Staircase,
}

/// The picture of argument `i`, which is followed by the style, the window and the order.
pub fn picture(call: &Call, i: usize) -> Outcome<Picture> {
    let look = call.choice(
        i + 1,
        &[
            ("plot", Look::Plot),
            ("tree", Look::Tree),
            ("staircase", Look::Staircase),
        ],
    )?;
    let stairs = |staircase: &Staircase, names: Option<&[String]>| {
        let count = staircase.exponents().variables();
        let names = names.filter(|names| names.len() == count).map_or_else(
            || {
                ["x", "y", "z"]
                    .iter()
                    .cycle()
                    .take(count)
                    .map(|&name| name.into())
                    .collect()
            },
            <[_]>::to_vec,
        );
        Picture::new(Subject::Staircase(staircase, names), &call.monitor)
    };
    match (call.get(i), look) {
        (Value::Staircase(staircase), _) => stairs(
            staircase,
            call.interpreter.ring.as_ref().map(|ring| ring.names()),
        ),
        (_, Some(Look::Staircase)) => stairs(
            &call
                .finite_ideal(i)?
                .staircase(&call.order(i + 3)?, &call.monitor)?,
            Some(call.ring()?.names()),
        ),
        (Value::Points(points), None | Some(Look::Plot)) if points.ring().variables() <= 3 => {
            Picture::new(Subject::Points(points), &call.monitor)
        }
        (Value::Points(_), _) | (_, Some(Look::Tree)) => {
            // The root branches on a lex order's smallest variable, as the staircase is built; otherwise on the first.
            let points = call.points(i)?;
            let ranking = call.order(i + 3)?.lex_ranking();
            let variables = ranking.map_or_else(
                || (0..points.ring().variables()).collect(),
                |ranking| ranking.into_iter().rev().collect(),
            );
            Picture::new(Subject::Tree(&points, variables), &call.monitor)
        }
        (Value::Polynomial(_) | Value::Ideal(_) | Value::Basis(_) | Value::List(_), _) => {
            curves(call, i)
        }
        _ => call.read(i, |value| {
            Err(value.mismatch("points, a staircase or plane curves"))
        }),
    }
}

fn curves(call: &Call, i: usize) -> Outcome<Picture> {
    let curves = call.polynomials(i)?;
    let ring = call.ring()?;
    if curves.is_empty() || ring.variables() != 2 || !ring.field().is_rationals() {
        return Err(Failure::new("curves are drawn for polynomials in two variables over QQ")
            .hint("the graph of f is draw([y = f]) in ring QQ[x, y]; style=\"staircase\" draws an ideal's staircase")
            .at(call.span_of(i)));
    }
    let window = call.read_optional(i + 2, |window| {
        let ends: Vec<f64> = window
            .items()?
            .iter()
            .map(|end| Ok(end.to_rational()?.to_f64()))
            .collect::<Outcome<_>>()?;
        let is_sound = |ends: &[f64; 4]| {
            ends.chunks(2)
                .all(|pair| pair[0] < pair[1] && (pair[1] - pair[0]).is_normal())
        };
        ends.try_into()
            .ok()
            .filter(is_sound)
            .ok_or_else(|| window.mismatch("[left, right, bottom, top]"))
    })?;
    let ideal = Ideal::new(&ring, &curves);
    let solutions = if ideal.is_finite(&call.monitor)? {
        zerodim::solve(
            &ideal,
            true,
            Algebraic::DEFAULT_DIGITS,
            false,
            &call.monitor,
        )?
    } else {
        Vec::new()
    };
    let marks: Vec<_> = solutions
        .into_iter()
        .map(|solution| solution.point)
        .collect();
    Picture::new(Subject::Curves(&curves, &marks, window), &call.monitor)
}
