//! Reading and writing files.

use super::drawing::picture;
use crate::engine::arith::AnyField;
use crate::formats::table::{GivenLevels, Request, Sheet, Table};
use crate::formats::{self, Noted};
use crate::interp::{Builtin, Call, Topic};
use crate::render;
use crate::value::{Failure, Outcome, Scope, ScopeKind, Value};
use std::path::{Path, PathBuf};

pub const TOPIC: Topic = Topic {
    title: "Files",
    builtins: &[
        Builtin::new(
            "read(path, columns=, labels=false, levels=, sheet=)",
            "By extension: `.ms` (an ideal, whose ring becomes current), `.mat` (a matrix), `.gb` (the last value), or `.csv`, `.tsv`, \
             `.txt`, `.xlsx` (rows of numbers). `columns` picks a table's columns by name; one name, not in a list, gives a flat list. \
             With `labels`, the first column is left out. `levels={temp: [\"low\", \"high\"]}` codes two words as -1 and 1, and more \
             as 1, 2, 3, …. `sheet` is the name or number of a workbook's sheet.",
            "write(\"p.csv\", points([(1, 2, 3), (4, 5, 6)])); read(\"p.csv\", columns=\"y\") => [2, 5]",
            read,
        ),
        Builtin::new(
            "crosstab(path, columns, counts=, levels=, sheet=)",
            "Counts the rows of a table by their levels in those columns, into the nested lists that `exacttest` takes. `counts` names \
             a column that says how often each row occurred. `levels` and `sheet` are as for `read`.",
            "write(\"t.csv\", [[\"drug\", \"cured\"], [\"A\", \"no\"], [\"B\", \"yes\"]]); crosstab(\"t.csv\", [\"drug\", \"cured\"]) => [[1, 0], [0, 1]]",
            crosstab,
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

/// The file that the first argument names.
fn path_to_read(call: &Call) -> Outcome<PathBuf> {
    call.interpreter
        .locate(&call.read(0, Value::to_text)?, call.span)
}

fn given_levels(value: &Value, call: &Call) -> Outcome<Vec<GivenLevels>> {
    let Value::Record(record) = value else {
        return Err(value.mismatch(r#"a record, such as {temp: ["low", "high"]}"#));
    };
    let mut all = Vec::new();
    for (column, levels) in &record.fields {
        if !matches!(levels, Value::List(list) if list.items.len() > 1) {
            return Err(levels.mismatch(&format!("a list of at least two levels for {column}")));
        }
        let text = |level| render::text(level, &call.monitor);
        let items = levels.items()?;
        all.push(GivenLevels {
            column: column.to_string(),
            levels: items.iter().map(text).collect::<Outcome<_>>()?,
        });
    }
    Ok(all)
}

/// The table that the first argument names. The argument at `levels` is that option, and the next is `sheet`.
pub fn read_table(call: &Call, mut request: Request, levels: usize) -> Outcome<Table> {
    request.levels = call
        .read_optional(levels, |given| given_levels(given, call))?
        .unwrap_or_default();
    request
        .names
        .extend(request.levels.iter().map(|given| given.column.clone()));
    request.sheet = call.read_optional(levels + 1, |sheet| match (sheet, sheet.to_count()) {
        (Value::Text(name), _) => Ok(Sheet::Named(name.to_string())),
        (_, Ok(number)) => Ok(Sheet::Numbered(number)),
        _ => Err(sheet.mismatch("the name or number of a sheet")),
    })?;
    Table::read(call.interpreter.host(), &path_to_read(call)?, &request)
}

fn read(call: &mut Call) -> Outcome<Value> {
    let path = path_to_read(call)?;
    let extension = formats::extension(&path);
    if ["csv", "tsv", "txt", "xlsx", "xlsm"].contains(&extension.as_str()) {
        return read_rows(call);
    }
    let reader = match extension.as_str() {
        "gb" => read_script,
        "ms" => read_system,
        own if formats::MATRIX_EXTENSIONS.contains(&own) => read_matrix,
        _ => {
            return Err(Failure::new(format!(
                "the extension of {} names no format",
                path.display()
            ))
            .hint("read knows .gb .csv .tsv .txt .xlsx .ms .mat")
            .at(call.span_of(0)));
        }
    };
    match (1..=4).find(|&option| call.optional(option).is_some()) {
        Some(option) => {
            Err(Failure::new("this option is only for a table").at(call.span_of(option)))
        }
        None => reader(call, &path),
    }
}

fn read_rows(call: &mut Call) -> Outcome<Value> {
    let names = call.read_optional(1, Value::to_variable_names)?;
    let request = Request {
        names: names.clone().unwrap_or_default(),
        has_labels: call.flag(2)?,
        ..Request::default()
    };
    let mut table = read_table(call, request, 3)?;
    let rows = table.numbers(names.as_deref(), &call.monitor)?;
    table.notes().for_each(|note| call.interpreter.note(&note));
    let values = |row: Vec<_>| {
        row.into_iter()
            .map(|cell| Value::scalar(&AnyField::Rationals, cell))
    };
    let rows = rows.into_iter().map(values);
    Ok(match call.optional(1) {
        None | Some(Value::List(_)) => Value::list(rows.map(Value::list)),
        Some(_) => Value::list(rows.flatten()),
    })
}

fn read_matrix(call: &mut Call, path: &Path) -> Outcome<Value> {
    let host = call.interpreter.host();
    let matrix = formats::read_matrix(
        &formats::read_text(host, path)?,
        &path.display().to_string(),
    )?;
    formats::require_plain_project(host, path, &matrix, &call.monitor)?;
    Ok(matrix.into())
}

fn read_system(call: &mut Call, path: &Path) -> Outcome<Value> {
    let text = formats::read_text(call.interpreter.host(), path)?;
    let Noted {
        content: ideal,
        notes,
    } = formats::read_msolve(&text, &path.display().to_string(), &call.monitor)?;
    notes.iter().for_each(|note| call.interpreter.note(note));
    call.interpreter.use_ring(ideal.ring(), None, call.scope);
    Ok(ideal.into())
}

/// The file runs apart, and its ring becomes current only if none is.
fn read_script(call: &mut Call, path: &Path) -> Outcome<Value> {
    let current = call.interpreter.ring.clone();
    let value = call
        .interpreter
        .run_file(path, &Scope::new(ScopeKind::Body, None));
    let own = std::mem::replace(&mut call.interpreter.ring, current);
    if let (Some(own), None, Ok(_)) = (own, &call.interpreter.ring, &value) {
        call.interpreter.use_ring(&own, None, call.scope);
    }
    value.map_err(|failure| failure.within(call.span))
}

fn crosstab(call: &mut Call) -> Outcome<Value> {
    const MOST_FACTORS: usize = 64;
    let column_name = |name: &Value| match name.to_variable_names() {
        Ok(names) if (1..=MOST_FACTORS).contains(&names.len()) => Ok(names),
        _ => Err(name.mismatch(r#"names of columns, such as ["drug", "outcome"]"#)),
    };
    let factors = call.read(1, column_name)?;
    let counts = call.read_optional(2, Value::to_text)?;
    let is_slip = counts.is_some() && matches!(call.get(1), Value::Text(_));
    let request = Request {
        names: factors.clone(),
        ..Request::default()
    };
    let mut table = read_table(call, request, 3)?;
    let advised = |failure: Failure| match is_slip {
        true => failure.hint(r#"several columns go in one list, as in ["drug", "outcome"]"#),
        false => failure,
    };
    let counted = table.crosstab(&factors, counts.as_deref(), &call.monitor);
    let counted = counted.map_err(advised)?;
    table.notes().for_each(|note| call.interpreter.note(&note));
    let mut parts: Vec<Value> = counted.counts.into_iter().map(Value::from).collect();
    for &side in counted.shape[1..].iter().rev() {
        parts = parts
            .chunks(side.max(1))
            .map(|part| Value::list(part.to_vec()))
            .collect();
    }
    Ok(Value::list(parts))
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
    let whole = |content| Noted {
        content,
        notes: Vec::new(),
    };
    let Noted { content, notes } = match (formats::extension(path).as_str(), explanation) {
        ("svg", _) => whole(picture(call, 1)?.svg()),
        ("tex", Some((_, document))) => whole(document.latex()),
        ("txt", Some((_, document))) => whole(document.plain()),
        (extension, _) => formats::export(call.get(1), extension, &call.monitor)?,
    };
    formats::write_atomically(call.interpreter.host(), path, &content)?;
    notes
        .iter()
        .for_each(|note| call.interpreter.note(&format!("{name}: {note}")));
    Ok(Value::Nothing)
}
