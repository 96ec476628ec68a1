//! The text that `write` puts in a file, for every format but pictures.

use super::script::script;
use super::systems::System;
use super::ti2::matrix_text;
use crate::engine::Monitor;
use crate::engine::poly::OrderSpec;
use crate::render::{json, latex, text};
use crate::value::{Failure, Outcome, Value};

/// The file's text, and notes on what it cannot hold.
pub fn export(value: &Value, extension: &str, monitor: &Monitor) -> Outcome<(String, Vec<String>)> {
    let mut notes = Vec::new();
    let contents = match extension {
        "gb" => script(value, monitor)?,
        "json" => json(value, monitor)? + "\n",
        "tex" => format!("\\[ {} \\]\n", latex(value, monitor)?),
        "csv" => table(value, b',', &mut notes, monitor)?,
        "tsv" | "txt" => table(value, b'\t', &mut notes, monitor)?,
        "mat" => matrix_text(value)?,
        "ms" => System::new(value, monitor)?.msolve(&mut notes)?,
        "sing" => System::new(value, monitor)?.singular(&mut notes)?,
        "m2" => System::new(value, monitor)?.macaulay2(&mut notes)?,
        _ => {
            return Err(Failure::new("the file's extension names no format")
                .hint("write knows .gb .csv .tsv .txt .ms .mat .sing .m2 .tex .json .svg"));
        }
    };
    Ok((contents, notes))
}

fn table(
    value: &Value,
    separator: u8,
    notes: &mut Vec<String>,
    monitor: &Monitor,
) -> Outcome<String> {
    // A spreadsheet would run a cell that starts like a formula.
    let cell = |value: &Value| {
        let text = text(value, monitor)?;
        let is_number = matches!(value, Value::Number(_))
            || value
                .as_scalar()
                .is_some_and(|scalar| scalar.1.as_rational().is_some());
        Ok(
            if !is_number && text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
                format!("'{text}")
            } else {
                text
            },
        )
    };
    let mut rows: Vec<Vec<String>> = Vec::new();
    let items = if let Value::Text(_) = value {
        Err(value.mismatch("rows"))
    } else {
        value.items()
    }?;
    match (value, items.first()) {
        (Value::Points(points), _) => rows.push(points.ring().names().to_vec()),
        (_, Some(Value::Record(record))) => rows.push(
            record
                .fields
                .iter()
                .map(|field| field.0.to_string())
                .collect(),
        ),
        _ => {}
    }
    for item in items.iter() {
        rows.push(match (item, items.first()) {
            (_, Some(Value::Record(first))) => first
                .fields
                .iter()
                .map(|field| cell(&item.field(field.0.as_str())?))
                .collect::<Outcome<_>>()?,
            (Value::List(row), _) => row.items.iter().map(cell).collect::<Outcome<_>>()?,
            _ => vec![cell(item)?],
        });
    }
    if let Some(ring) = value
        .ring()
        .filter(|ring| !ring.field().is_rationals() || *ring.order_spec() != OrderSpec::GREVLEX)
    {
        notes.push(format!(
            "a table holds no field or order; before reading it, declare ring R = {ring}"
        ));
    } else if let Some(field) = value
        .field("field")
        .ok()
        .filter(|field| matches!(field, Value::Field(field) if !field.is_rationals()))
    {
        notes.push(format!(
            "a table holds no field; its entries will read back as rational numbers, not in {}",
            text(&field, monitor)?
        ));
    }
    if rows
        .iter()
        .flatten()
        .any(|cell| cell.starts_with(['~', '(']) && cell.contains('~'))
    {
        notes.push(
            "irrational numbers are rounded in a table; a .gb file holds them exactly".into(),
        );
    }
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .flexible(true)
        .from_writer(Vec::new());
    rows.iter()
        .try_for_each(|row| writer.write_record(row))
        .map_err(|error| Failure::new(error.to_string()))?;
    Ok(String::from_utf8_lossy(
        &writer
            .into_inner()
            .map_err(|error| Failure::new(error.to_string()))?,
    )
    .into())
}
