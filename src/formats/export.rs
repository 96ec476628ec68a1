//! The text that `write` puts in a file, for every format but pictures.

use super::Noted;
use super::script::script;
use super::systems::System;
use super::ti2::matrix_text;
use crate::engine::Monitor;
use crate::engine::poly::OrderSpec;
use crate::render::{json, latex, text};
use crate::value::{Failure, Outcome, Value};

/// The file's text, and notes on what it cannot hold.
pub fn export(value: &Value, extension: &str, monitor: &Monitor) -> Outcome<Noted<String>> {
    let mut notes = Vec::new();
    let content = match extension {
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
    Ok(Noted { content, notes })
}

/// A spreadsheet would run a cell that starts like a formula, so that gets an apostrophe.
fn cell(value: &Value, monitor: &Monitor) -> Outcome<String> {
    let text = text(value, monitor)?;
    let is_number = value
        .as_scalar()
        .is_some_and(|(_, scalar)| scalar.as_rational().is_some());
    let is_formula = !is_number && text.starts_with(['=', '+', '-', '@', '\t', '\r']);
    Ok(if is_formula { format!("'{text}") } else { text })
}

/// With a header for points and for records.
fn table_rows(value: &Value, monitor: &Monitor) -> Outcome<Vec<Vec<String>>> {
    if let Value::Text(_) = value {
        return Err(value.mismatch("rows"));
    }
    let items = value.items()?;
    let mut rows: Vec<Vec<String>> = Vec::new();
    if let Some(Value::Record(first)) = items.first() {
        let names = first.fields.iter().map(|(name, _)| name.as_str());
        rows.push(names.clone().map(String::from).collect());
        for record in items.iter() {
            let cells = names
                .clone()
                .map(|name| cell(&record.field(name)?, monitor));
            rows.push(cells.collect::<Outcome<_>>()?);
        }
        return Ok(rows);
    }
    if let Value::Points(points) = value {
        rows.push(points.ring().names().to_vec());
    }
    for item in items.iter() {
        let entries = match item {
            Value::List(row) => &row.items[..],
            _ => std::slice::from_ref(item),
        };
        rows.push(
            entries
                .iter()
                .map(|entry| cell(entry, monitor))
                .collect::<Outcome<_>>()?,
        );
    }
    Ok(rows)
}

/// What a table of the value leaves out.
fn note_losses(value: &Value, notes: &mut Vec<String>, monitor: &Monitor) -> Outcome<()> {
    if let Some(ring) = value.ring()
        && (!ring.field().is_rationals() || *ring.order_spec() != OrderSpec::GREVLEX)
    {
        notes.push(format!(
            "a table holds no field or order; before reading it, declare ring R = {ring}"
        ));
    } else if let Ok(field) = value.field("field")
        && matches!(&field, Value::Field(field) if !field.is_rationals())
    {
        notes.push(format!(
            "a table holds no field; its entries will read back as rational numbers, not in {}",
            text(&field, monitor)?
        ));
    }
    if matches!(value, Value::Points(points) if points.is_projective()) {
        notes.push(
            "a table does not say that its points are projective; read it with projective=true"
                .into(),
        );
    }
    Ok(())
}

fn table(
    value: &Value,
    separator: u8,
    notes: &mut Vec<String>,
    monitor: &Monitor,
) -> Outcome<String> {
    let rows = table_rows(value, monitor)?;
    note_losses(value, notes, monitor)?;
    let is_rounded = |cell: &String| cell.starts_with(['~', '(']) && cell.contains('~');
    if rows.iter().flatten().any(is_rounded) {
        notes.push(
            "irrational numbers are rounded in a table; a .gb file holds them exactly".into(),
        );
    }
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .flexible(true)
        .from_writer(Vec::new());
    for row in rows {
        writer
            .write_record(row)
            .map_err(|error| Failure::new(error.to_string()))?;
    }
    let bytes = writer
        .into_inner()
        .map_err(|error| Failure::new(error.to_string()))?;
    Ok(String::from_utf8_lossy(&bytes).into())
}
