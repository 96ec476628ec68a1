//! Steps and pictures.

use super::drawing::picture;
use crate::interp::{Builtin, Call, Output, Topic};
use crate::render;
use crate::value::{Failure, Outcome, Value};

pub const TOPIC: Topic = Topic {
    title: "Teaching",
    builtins: &[
        Builtin::new(
            "explain(call, divisions=false, criteria=true, monic=true)",
            "Shows the steps of a call of `divide`, `spoly`, `gb`, `buchberger`, `isgb`, `normalform`, `staircase`, `mulmatrix`, `fibres`, \
             `decompose`, `minimalprimes` or `solve`, and returns its value. In Buchberger's algorithm, `divisions=true` shows each division, \
             `criteria=false` skips no pair, and `monic=false` leaves remainders as they are. `write(\"steps.tex\", explain(...))` puts them in a file.",
            "explain(spoly(x^2 - y, x*y - 1))",
            explain,
        )
        .quoting(),
        Builtin::new(
            "draw(value, style=, window=, order=)",
            "A picture of points, of a staircase, or of plane curves with their real solutions. `style` may be \"tree\" for points, which \
             shows their staircase too, or \"staircase\" for points or any ideal; `window` is `[left, right, bottom, top]`. `write(\"x.svg\", ...)` takes the same.",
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
    let is_off = |i| Ok::<_, Failure>(call.read_optional(i, Value::to_truth)? == Some(false));
    let working = render::Working {
        shows_divisions: call.flag(1)?,
        takes_every_pair: is_off(2)?,
        keeps_coefficients: is_off(3)?,
    };
    let steps_and_value = |inner: &mut Call| {
        let Some(steps) = inner.builtin.steps else {
            return Ok(None);
        };
        let mut document = render::Document::default();
        document.working = working;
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
