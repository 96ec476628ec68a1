//! Output, checks and the prompt.

use crate::formats::write_atomically;
use crate::interp::{Builtin, Call, Topic};
use crate::render;
use crate::syntax::Symbol;
use crate::syntax::tree::Kind;
use crate::value::{Failure, Outcome, Value};

/// How much of each side a failed assertion shows.
const SIDE_LENGTH: usize = 300;

pub const TOPIC: Topic = Topic {
    title: "The session",
    builtins: &[
        Builtin::new(
            "print(values...)",
            "Prints the values in full, on one line, with spaces between.",
            "print(\"f =\", x + 1) => f = x + 1",
            |call| {
                for (i, (value, _)) in call.rest.iter().enumerate() {
                    call.interpreter.write(if i > 0 { " " } else { "" })?;
                    call.interpreter.write_value(value)?;
                }
                call.interpreter.write("\n").map(|()| Value::Nothing)
            },
        ),
        Builtin::new(
            "assert(condition, message=)",
            "Stops with an error unless the condition holds. A comparison shows both sides.",
            "assert(x + x == 2x)",
            assert,
        )
        .taking_equations()
        .quoting(),
        Builtin::new(
            "error(values...)",
            "Stops with this message.",
            "fn half(n) { if n % 2 == 1 { error(n, \"is odd\") }; n/2 }; half(4) => 2",
            |call| {
                let texts = call
                    .rest
                    .iter()
                    .map(|given| render::text(&given.0, &call.monitor))
                    .collect::<Outcome<Vec<_>>>()?;
                Err(Failure::new(texts.join(" ")))
            },
        ),
        Builtin::new(
            "time(expression)",
            "Reports how long the expression took, and returns its value.",
            "time(2^10) => 1024",
            |call| {
                let start = std::time::Instant::now();
                let value = call.unquoted()?;
                call.interpreter
                    .note(&format!("that took {:.3} s", start.elapsed().as_secs_f64()));
                Ok(value)
            },
        )
        .quoting(),
        Builtin::new(
            "type(v)",
            "What kind of value this is.",
            "type(ideal(x)) => ideal",
            |call| {
                Ok(call
                    .get(0)
                    .kind()
                    .split_once(' ')
                    .map_or("nothing", |kind| kind.1)
                    .into())
            },
        ),
        Builtin::new(
            "builtin(name)",
            "The builtin of this name, even where a definition hides it.",
            "len = 5; builtin(\"len\")([x, y]) => 2",
            |call| {
                let name = call.read(0, Value::to_text)?;
                call.interpreter
                    .look_up_predefined(Symbol::new(&name), call.span)?
                    .ok_or_else(|| Failure::new(format!("there is no builtin {name}")))
            },
        ),
        Builtin::new(
            "help(subject=)",
            "Describes a function or a topic, or searches for a word.",
            "help(gb)",
            super::help::help,
        )
        .command()
        .quoting(),
        Builtin::new(
            "definitions()",
            "Lists the names that you have defined.",
            "f = x + 1; definitions()",
            |call| {
                for (name, value) in call
                    .interpreter
                    .globals
                    .definitions()
                    .into_iter()
                    .filter(|definition| !matches!(definition.0.as_str(), "_" | "args"))
                {
                    // Showing the ideal of a point set would compute its basis.
                    let shown = if let Value::Ideal(ideal) = &value {
                        ideal.points().map(|points| Value::list([points.clone()]))
                    } else {
                        None
                    };
                    let text = render::brief(shown.as_ref().unwrap_or(&value), 60, &call.monitor)?;
                    let text = if shown.is_some() {
                        format!("ideal({})", text[1..].trim_end_matches(']'))
                    } else {
                        text
                    };
                    call.interpreter.write(&format!("{name} = {text}\n"))?;
                }
                Ok(Value::Nothing)
            },
        )
        .command(),
        Builtin::new(
            "save(path)",
            "At the prompt, writes the inputs that succeeded as a script.",
            "if false { save(\"work.gb\") }",
            |call| {
                call.interpreter.require_files()?;
                let history = call.interpreter.history.as_ref().ok_or_else(|| {
                    Failure::new("save is for the prompt; a script is saved already")
                })?;
                write_atomically(
                    std::path::Path::new(&*call.read(0, Value::to_text)?),
                    &history
                        .iter()
                        .map(|input| format!("{input}\n"))
                        .collect::<String>(),
                )?;
                Ok(Value::Nothing)
            },
        ),
        Builtin::new(
            "quit(status=0)",
            "Ends the session or the script. Also spelt `exit`.",
            "if false { quit() }",
            |call| {
                let status = call.read_optional(0, |status| {
                    u8::try_from(status.to_count()?)
                        .map_err(|_| status.mismatch("a status from 0 to 255"))
                })?;
                Err(Failure::quit(status.unwrap_or(0)))
            },
        )
        .command(),
    ],
};

fn assert(call: &mut Call) -> Outcome<Value> {
    let mut sides = Vec::new();
    let mut culprit = call.span_of(0);
    let holds = match call.quoted {
        None => call.read(0, Value::to_truth)?,
        Some(condition) => {
            // Of `a and b`, the part that fails is shown.
            let mut pending = vec![condition];
            loop {
                let Some(part) = pending.pop() else {
                    break true;
                };
                (culprit, sides) = (part.span, Vec::new());
                let holds = match &part.kind {
                    Kind::And(parts) => {
                        pending.extend(parts.iter().rev());
                        true
                    }
                    Kind::Compare(relation, operands) => {
                        sides = operands
                            .iter()
                            .map(|side| call.interpreter.evaluate(side, call.scope))
                            .collect::<Outcome<_>>()?;
                        call.interpreter
                            .comparer()
                            .holds(*relation, &sides[0], &sides[1])
                            .map_err(|failure| failure.at(part.span))?
                    }
                    _ => call
                        .interpreter
                        .evaluate(part, call.scope)?
                        .to_truth()
                        .map_err(|failure| failure.at(part.span))?,
                };
                if !holds {
                    break false;
                }
            }
        }
    };
    if holds {
        return Ok(Value::Nothing);
    }
    let message = call
        .optional(1)
        .map_or(Ok("the assertion failed".into()), |message| {
            render::text(message, &call.monitor)
        })?;
    let show = |failure: Failure, (name, side): (&&str, &Value)| {
        Ok(failure.hint(format!(
            "{name} {}",
            render::brief(side, SIDE_LENGTH, &call.monitor)?
        )))
    };
    Err(["left: ", "right:"]
        .iter()
        .zip(&sides)
        .try_fold(Failure::new(message).at(culprit), show)
        .unwrap_or_else(|failure: Failure| failure))
}
