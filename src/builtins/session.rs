//! Output, checks and the prompt.

use crate::formats::{read_text, write_atomically};
use crate::interp::{Builtin, Call, Topic};
use crate::render;
use crate::syntax::tree::{Expr, Kind};
use crate::syntax::{Span, Symbol};
use crate::value::{Failure, Outcome, Value};
use std::path::Path;

/// How much of each side a failed assertion shows.
const SIDE_LENGTH: usize = 300;
const DEFINITION_LENGTH: usize = 60;

pub const TOPIC: Topic = Topic {
    title: "The session",
    builtins: &[
        Builtin::new(
            "print(values...)",
            "Prints the values in full, on one line, with spaces between.",
            "print(\"f =\", x + 1) => f = x + 1",
            print,
        ),
        Builtin::new(
            "assert(condition, message=)",
            "Stops with an error unless the condition holds. A comparison shows both sides.",
            "assert(x + x == 2x)",
            assert,
        )
        .quoting(),
        Builtin::new(
            "error(values...)",
            "Stops with this message.",
            "fn half(n) { if n % 2 == 1 { error(n, \"is odd\") }; n/2 }; half(4) => 2",
            error,
        ),
        Builtin::new(
            "time(expression)",
            "Reports how long the expression took, and returns its value.",
            "time(2^10) => 1024",
            time,
        )
        .quoting(),
        Builtin::new(
            "type(v)",
            "What kind of value this is.",
            "type(ideal(x)) => ideal",
            type_name,
        ),
        Builtin::new(
            "builtin(name)",
            "The builtin of this name, even where a definition hides it.",
            "len = 5; builtin(\"len\")([x, y]) => 2",
            builtin,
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
            definitions,
        )
        .command(),
        Builtin::new(
            "save(path, overwrite=false)",
            "At the prompt, writes the inputs that succeeded as a script. A file that holds anything else is replaced only with `overwrite`.",
            "if false { save(\"work.gb\") }",
            save,
        ),
        Builtin::new(
            "quit(status=0)",
            "Ends the session or the script. Also spelt `exit`.",
            "if false { quit() }",
            quit,
        )
        .command(),
    ],
};

fn print(call: &mut Call) -> Outcome<Value> {
    for (i, (value, _)) in call.rest.iter().enumerate() {
        if i > 0 {
            call.interpreter.write(" ")?;
        }
        call.interpreter.write_value(value)?;
    }
    call.interpreter.write("\n")?;
    Ok(Value::Nothing)
}

fn error(call: &mut Call) -> Outcome<Value> {
    let texts = call
        .rest
        .iter()
        .map(|(value, _)| render::text(value, &call.monitor));
    Err(Failure::new(texts.collect::<Outcome<Vec<_>>>()?.join(" ")))
}

fn time(call: &mut Call) -> Outcome<Value> {
    let start = call.interpreter.host().now();
    let value = call.unquoted()?;
    let elapsed = call.interpreter.host().now().saturating_sub(start);
    call.interpreter
        .note(&format!("that took {:.3} s", elapsed.as_secs_f64()));
    Ok(value)
}

fn type_name(call: &mut Call) -> Outcome<Value> {
    let with_article = call.get(0).kind();
    Ok(with_article
        .split_once(' ')
        .map_or(with_article, |(_, kind)| kind)
        .into())
}

fn builtin(call: &mut Call) -> Outcome<Value> {
    let name = call.read(0, Value::to_text)?;
    let found = call
        .interpreter
        .look_up_predefined(Symbol::new(&name), call.span)?;
    found.ok_or_else(|| Failure::new(format!("there is no builtin {name}")))
}

fn definitions(call: &mut Call) -> Outcome<Value> {
    for (name, value) in call.interpreter.globals.definitions() {
        if matches!(name.as_str(), "_" | "args") {
            continue;
        }
        let brief = |value: &Value| render::brief(value, DEFINITION_LENGTH, &call.monitor);
        // Showing the ideal of a point set would compute its basis.
        let text = if let Value::Ideal(ideal) = &value
            && let Some(points) = ideal.points()
        {
            format!("ideal({})", brief(&points.clone().into())?)
        } else {
            brief(&value)?
        };
        call.interpreter.write(&format!("{name} = {text}\n"))?;
    }
    Ok(Value::Nothing)
}

fn save(call: &mut Call) -> Outcome<Value> {
    call.interpreter.require_files()?;
    if !call.interpreter.is_interactive {
        return Err(Failure::new(
            "save is for the prompt; a script is saved already",
        ));
    }
    let name = call.read(0, Value::to_text)?;
    let path = Path::new(&*name);
    let host = call.interpreter.host();
    let script = call.interpreter.history();
    // An earlier save of this session, or the script that it began with, is the start of this one.
    let loses_nothing = || {
        host.locate(path).is_none()
            || read_text(host, path).is_ok_and(|old| script.starts_with(old.trim_end()))
    };
    if !call.flag(1)? && !loses_nothing() {
        let quoted = render::quoted(&name);
        return Err(
            Failure::new(format!("{name} exists, and holds something else")).hint(format!(
                "choose another name, or replace it: save({quoted}, overwrite=true)"
            )),
        );
    }
    write_atomically(host, path, &script)?;
    Ok(Value::Nothing)
}

fn quit(call: &mut Call) -> Outcome<Value> {
    let status = call.read_optional(0, |status| {
        u8::try_from(status.to_count()?).map_err(|_| status.mismatch("a status from 0 to 255"))
    })?;
    Err(Failure::quit(status.unwrap_or(0)))
}

/// The part of a condition that does not hold.
struct Breach {
    span: Span,
    /// Those of a comparison.
    sides: Option<[Value; 2]>,
}

/// Of `a and b`, the first part that fails.
fn first_breach(call: &mut Call, condition: &Expr) -> Outcome<Option<Breach>> {
    let mut pending = vec![condition];
    while let Some(part) = pending.pop() {
        let mut sides = None;
        let holds = match &part.kind {
            Kind::And(parts) => {
                pending.extend(parts.iter().rev());
                continue;
            }
            Kind::Compare(relation, operands) => {
                let left = call.interpreter.evaluate(&operands[0], call.scope)?;
                let right = call.interpreter.evaluate(&operands[1], call.scope)?;
                let [left, right] = sides.insert([left, right]);
                call.interpreter.comparer().holds(*relation, left, right)
            }
            _ => call.interpreter.evaluate(part, call.scope)?.to_truth(),
        };
        let span = part.span;
        if !holds.map_err(|failure| failure.at(span))? {
            return Ok(Some(Breach { span, sides }));
        }
    }
    Ok(None)
}

fn assert(call: &mut Call) -> Outcome<Value> {
    let breach = match call.quoted {
        Some(condition) => first_breach(call, condition)?,
        None if call.read(0, Value::to_truth)? => None,
        None => Some(Breach {
            span: call.span_of(0),
            sides: None,
        }),
    };
    let Some(breach) = breach else {
        return Ok(Value::Nothing);
    };
    let message = match call.optional(1) {
        Some(message) => render::text(message, &call.monitor)?,
        None => "the assertion failed".into(),
    };
    let mut failure = Failure::new(message).at(breach.span);
    for (name, side) in ["left: ", "right:"]
        .iter()
        .zip(breach.sides.iter().flatten())
    {
        let shown = render::brief(side, SIDE_LENGTH, &call.monitor)?;
        failure = failure.hint(format!("{name} {shown}"));
    }
    Err(failure)
}
