//! The one-line text of a value. For mathematical values it reads back as the same value.

use crate::engine::poly::{field_text, scalar_text};
use crate::engine::{Monitor, quotient_ring};
use crate::value::{Outcome, Style, Value};
use std::fmt::Write;

/// A string as a script would write it.
pub fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('\n', "\\n")
            .replace('\t', "\\t")
    )
}

/// Hands the text to `sink` in pieces, until it returns false. A string on its own is not quoted.
pub fn write_text(
    value: &Value,
    monitor: &Monitor,
    sink: &mut dyn FnMut(&str) -> bool,
) -> Outcome<()> {
    let mut writer = Writer {
        monitor,
        sink,
        open: true,
    };
    if let Value::Text(text) = value {
        writer.put(text);
        return Ok(());
    }
    writer.value(value)
}

pub fn text(value: &Value, monitor: &Monitor) -> Outcome<String> {
    let mut text = String::new();
    write_text(value, monitor, &mut |piece| {
        text.push_str(piece);
        monitor.has_room_for(4.0 * text.len() as f64)
    })?;
    Ok(monitor.reserve(4.0 * text.len() as f64).map(|()| text)?)
}

/// The text, cut with `…` if it has more than `limit` characters. A string is quoted.
pub fn brief(value: &Value, limit: usize, monitor: &Monitor) -> Outcome<String> {
    let mut text = String::new();
    let mut sink = |piece: &str| {
        text.extend(piece.chars().take(limit + 1));
        text.len() <= 4 * limit
    };
    Writer {
        monitor,
        sink: &mut sink,
        open: true,
    }
    .value(value)?;
    Ok(if text.chars().count() > limit {
        text.chars()
            .take(limit.saturating_sub(1))
            .chain(['…'])
            .collect()
    } else {
        text
    })
}

struct Writer<'a> {
    monitor: &'a Monitor,
    sink: &'a mut dyn FnMut(&str) -> bool,
    /// Whether the sink wants more.
    open: bool,
}

impl Write for Writer<'_> {
    fn write_str(&mut self, piece: &str) -> std::fmt::Result {
        if self.put(piece) && self.monitor.check().is_ok() {
            Ok(())
        } else {
            Err(std::fmt::Error)
        }
    }
}

impl Writer<'_> {
    fn put(&mut self, piece: &str) -> bool {
        self.open = self.open && (self.sink)(piece);
        self.open
    }

    fn entries(&mut self, before: &str, value: &Value, after: &str) -> Outcome<()> {
        self.put(before);
        for i in 0..value.length().unwrap_or(0) {
            if !self.put(if i > 0 { ", " } else { "" }) {
                break;
            }
            self.value(&value.entry(i))?;
        }
        self.put(after);
        Ok(())
    }

    fn value(&mut self, value: &Value) -> Outcome<()> {
        let monitor = self.monitor;
        monitor.check()?;
        let last = match value {
            Value::Nothing => "nothing".into(),
            Value::Truth(truth) => truth.to_string(),
            Value::Number(number) => number.to_string(),
            Value::Element(element) => scalar_text(&element.0, &element.1),
            Value::Algebraic(number) => number.text(monitor)?,
            Value::Text(text) => quoted(text),
            Value::Function(closure) => format!("<function {}>", closure.signature),
            Value::Builtin(_, name) => format!("<function {name}>"),
            Value::Field(field) => field_text(field),
            Value::Ring(ring) => ring.to_string(),
            Value::Order(spec) => spec.to_string(),
            Value::Fraction(fraction) => fraction.to_string(),
            Value::Branch(branch) => branch.to_string(),
            Value::Polynomial(f) => {
                let f = quotient_ring::reduced(f, monitor)?;
                // A failure here is the sink's or the monitor's, and both are asked next.
                let _ = write!(self, "{f}");
                return Ok(monitor.check()?);
            }
            Value::List(list) if matches!(list.style, Style::Tuple) => {
                return self.entries("(", value, if list.items.len() == 1 { ",)" } else { ")" });
            }
            Value::List(_) => return self.entries("[", value, "]"),
            Value::Points(points) if points.is_projective() => {
                return self.entries("points([", value, "], projective=true)");
            }
            Value::Points(_) => return self.entries("points([", value, "])"),
            Value::Staircase(_) => return self.entries("staircase([", value, "])"),
            Value::Matrix(_) => return self.entries("matrix([", value, "])"),
            Value::Record(record) => {
                self.put("{");
                for (i, (name, field)) in record.fields.iter().enumerate() {
                    if self.put(&format!("{}{name}: ", if i > 0 { ", " } else { "" })) {
                        self.value(field)?;
                    }
                }
                "}".into()
            }
            Value::Basis(basis) => {
                self.put("[");
                basis.write(monitor, |piece| self.put(piece))?;
                "]".into()
            }
            Value::Ideal(ideal) => {
                let generators = quotient_ring::generators(ideal, monitor)?;
                self.put(if generators.is_empty() {
                    "ideal(0"
                } else {
                    "ideal("
                });
                generators.write(monitor, |piece| self.put(piece))?;
                ")".into()
            }
        };
        self.put(&last);
        Ok(())
    }
}
