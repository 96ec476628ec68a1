//! Reading and writing files.

use super::drawing::picture;
use crate::formats::{self, Table};
use crate::interp::{Builtin, Call, Topic};
use crate::render;
use crate::value::{Failure, Outcome, Scope, ScopeKind, Value};
use std::path::Path;

pub const TOPIC: Topic = Topic {
    title: "Files",
    builtins: &[
        Builtin::new(
            "read(path, columns=)",
            "By extension: `.ms` (an ideal, whose ring becomes current), `.mat` (a matrix), `.gb` (the last value), or `.csv`, `.tsv`, \
             `.txt`, `.xlsx` (rows of numbers). `columns` picks a table's columns by name; one name, not in a list, gives a flat list.",
            "write(\"p.csv\", points([(1, 2, 3), (4, 5, 6)])); read(\"p.csv\", columns=\"y\") => [2, 5]",
            read,
        ),
        Builtin::new(
            "write(path, value, style=, window=, order=)",
            "By extension: `.gb`, `.csv`, `.tsv`, `.txt`, `.ms`, `.mat`, `.sing`, `.m2`, `.tex`, `.json` or `.svg`, which takes `draw`'s \
             options. It never leaves half a file.",
            "write(\"i.gb\", ideal(x^2 - y)); read(\"i.gb\") => ideal(x^2 - y)",
            write,
        ),
        Builtin::new(
            "json(v)",
            "Booleans, strings, lists, records and integers below 2^53 as themselves; all else as its printed text.",
            "json({n: 2, f: x/2}) => {\"n\":2,\"f\":\"1/2*x\"}",
            |call| render::json(call.get(0), &call.monitor).map(Value::from),
        ),
    ],
};

fn read(call: &mut Call) -> Outcome<Value> {
    let path = call
        .interpreter
        .locate(&call.read(0, Value::to_text)?, call.span)?;
    let file = path.display().to_string();
    let names = call.read_optional(1, Value::to_variable_names)?;
    match formats::extension(&path).as_str() {
        "csv" | "tsv" | "txt" | "xlsx" => {
            let mut table = Table::read(call.interpreter.host(), &path)?;
            let rows = table.numbers(names.as_deref(), &call.monitor)?;
            table
                .notes
                .iter()
                .for_each(|note| call.interpreter.note(note));
            let flat = call
                .optional(1)
                .is_some_and(|columns| !matches!(columns, Value::List(_)));
            Ok(if flat {
                Value::list(rows.into_iter().flatten())
            } else {
                Value::list(rows.into_iter().map(Value::list))
            })
        }
        _ if names.is_some() => Err(Failure::new("only a table has columns").at(call.span_of(1))),
        own if formats::MATRIX_EXTENSIONS.contains(&own) => Ok(formats::read_matrix(
            &formats::read_text(call.interpreter.host(), &path)?,
            &file,
        )?
        .into()),
        "ms" => {
            let ideal = formats::read_msolve(
                &formats::read_text(call.interpreter.host(), &path)?,
                &file,
                &call.monitor,
            )?;
            call.interpreter.use_ring(ideal.ring(), None, call.scope);
            Ok(ideal.into())
        }
        "gb" => {
            // The file runs apart, and its ring becomes current only if none is.
            let ring = call.interpreter.ring.clone();
            let value = call
                .interpreter
                .run_file(&path, &Scope::new(ScopeKind::Body, None));
            let own = std::mem::replace(&mut call.interpreter.ring, ring);
            if let (Some(own), None, Ok(_)) = (own, &call.interpreter.ring, &value) {
                call.interpreter.use_ring(&own, None, call.scope);
            }
            value.map_err(|failure| failure.within(call.span))
        }
        _ => Err(
            Failure::new(format!("the extension of {file} names no format"))
                .hint("read knows .gb .csv .tsv .txt .xlsx .ms .mat")
                .at(call.span_of(0)),
        ),
    }
}

fn write(call: &mut Call) -> Outcome<Value> {
    call.interpreter.require_files()?;
    let name = call.read(0, Value::to_text)?;
    let path = Path::new(&*name);
    let explanation = call
        .interpreter
        .explanation
        .as_ref()
        .filter(|latest| latest.0 == call.span_of(1));
    let (contents, notes) = match (formats::extension(path).as_str(), explanation) {
        ("svg", _) => (picture(call, 1)?.svg(), Vec::new()),
        ("tex", Some((_, document))) => (document.latex(), Vec::new()),
        ("txt", Some((_, document))) => (document.plain(), Vec::new()),
        (extension, _) => formats::export(call.get(1), extension, &call.monitor)?,
    };
    formats::write_atomically(call.interpreter.host(), path, &contents)?;
    notes
        .iter()
        .for_each(|note| call.interpreter.note(&format!("{name}: {note}")));
    Ok(Value::Nothing)
}
