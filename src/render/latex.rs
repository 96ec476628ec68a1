//! Values as LaTeX, for math mode with `amsmath` and `amssymb`.

mod characters;
mod formula;
mod names;

pub use characters::escaped;
pub use formula::formula;
pub use names::Names;

use super::text::text;
use crate::engine::arith::{AnyField, Field};
use crate::engine::poly::Ring;
use crate::engine::{Monitor, quotient_ring};
use crate::value::{Outcome, Record, Style, Value};
use itertools::Itertools;

/// TeX refuses very long lines, so they are broken at the first space after this many bytes.
const LONG_LINE: usize = 2000;
/// `pmatrix` has no more columns.
const MOST_PMATRIX_COLUMNS: usize = 10;
const COMMA: &str = r",\ ";

struct Typesetter<'a> {
    names: Names,
    monitor: &'a Monitor,
}

pub fn latex(value: &Value, monitor: &Monitor) -> Outcome<String> {
    // All the ring's names count, so that each looks the same in every value.
    let ring = value.ring().map_or(String::new(), Ring::to_string);
    let names = Names::in_texts([text(value, monitor)?.as_str(), &ring]);
    Ok(with_short_lines(
        &Typesetter { names, monitor }.value(value)?,
    ))
}

pub fn with_short_lines(source: &str) -> String {
    let mut output = String::with_capacity(source.len());
    let mut length = 0;
    for piece in source.split_inclusive([' ', '\n']) {
        if length > LONG_LINE && piece != "\n" && !output.ends_with('\n') {
            output.push('\n');
            length = 0;
        }
        output += piece;
        length = if piece.ends_with('\n') {
            0
        } else {
            length + piece.len()
        };
    }
    output
}

impl Typesetter<'_> {
    fn formula(&self, text: &str) -> String {
        formula(text, &self.names)
    }

    fn joined(&self, value: &Value, separator: &str) -> Outcome<String> {
        let items: Vec<String> = value
            .items()?
            .iter()
            .map(|item| self.value(item))
            .try_collect()?;
        Ok(items.join(separator))
    }

    fn between(&self, open: &str, value: &Value, close: &str) -> Outcome<String> {
        Ok(format!(
            r"\left{open}{}\right{close}",
            self.joined(value, COMMA)?
        ))
    }

    fn field(&self, field: &AnyField) -> String {
        let base = match field.constants().size() {
            Some(size) => format!(r"\mathbb{{F}}_{{{size}}}"),
            None => r"\mathbb{Q}".into(),
        };
        let numbers = field
            .numbers()
            .into_iter()
            .flat_map(|numbers| &numbers.generators);
        let adjoined = numbers.map(|number| &number.text).chain(field.parameters());
        match adjoined.map(|text| self.formula(text)).join(", ") {
            none if none.is_empty() => base,
            list => format!("{base}({list})"),
        }
    }

    fn ring(&self, ring: &Ring) -> Outcome<String> {
        let variables = self.formula(&ring.names().join(", "));
        let ambient = format!("{}[{variables}]", self.field(ring.field()));
        let Some(relations) = ring.relations() else {
            return Ok(ambient);
        };
        let relations = self.joined(&relations.clone().into(), COMMA)?;
        Ok(format!(
            r"{ambient} / \left\langle {relations} \right\rangle"
        ))
    }

    fn matrix(&self, matrix: &Value, width: usize) -> Outcome<String> {
        let rows: Vec<String> = matrix
            .items()?
            .iter()
            .map(|row| self.joined(row, " & "))
            .try_collect()?;
        let rows = rows.join(r" \\ ");
        Ok(if width <= MOST_PMATRIX_COLUMNS {
            format!(r"\begin{{pmatrix}} {rows} \end{{pmatrix}}")
        } else {
            format!(
                r"\left(\begin{{array}}{{{}}} {rows} \end{{array}}\right)",
                "c".repeat(width)
            )
        })
    }

    fn record(&self, record: &Record) -> Outcome<String> {
        let mut fields = Vec::new();
        for (name, field) in &record.fields {
            fields.push(format!(
                r"\text{{{}}}: {}",
                escaped(name.as_str()),
                self.value(field)?
            ));
        }
        Ok(format!(r"\left\{{{}\right\}}", fields.join(COMMA)))
    }

    fn projective_points(&self, points: &Value) -> Outcome<String> {
        let point = |point: &Value| {
            self.joined(point, " : ")
                .map(|inside| format!(r"\left({inside}\right)"))
        };
        let points: Vec<String> = points.items()?.iter().map(point).try_collect()?;
        Ok(format!(r"\left\{{{}\right\}}", points.join(COMMA)))
    }

    fn value(&self, value: &Value) -> Outcome<String> {
        let monitor = self.monitor;
        monitor.check()?;
        Ok(match value {
            Value::Number(_)
            | Value::Element(_)
            | Value::Algebraic(_)
            | Value::Branch(_)
            | Value::Polynomial(_) => self.formula(&text(value, monitor)?),
            Value::Fraction(fraction) => {
                let [above, below] = fraction.as_written().map(|part| self.value(&part.into()));
                format!(r"\frac{{{}}}{{{}}}", above?, below?)
            }
            Value::Field(field) => self.field(field),
            Value::Ring(ring) => self.ring(ring)?,
            Value::Ideal(ideal) => match quotient_ring::generators(ideal, monitor)? {
                none if none.is_empty() => r"\langle 0 \rangle".into(),
                generators => format!(
                    r"\left\langle {} \right\rangle",
                    self.joined(&generators.into(), COMMA)?
                ),
            },
            Value::List(list) if matches!(list.style, Style::Tuple) => {
                self.between("(", value, ")")?
            }
            Value::List(_) => self.between("[", value, "]")?,
            Value::Points(points) if points.is_projective() => self.projective_points(value)?,
            Value::Basis(_) | Value::Points(_) | Value::Staircase(_) => {
                self.between(r"\{", value, r"\}")?
            }
            Value::Matrix(matrix) => self.matrix(value, matrix.width())?,
            Value::Record(record) => self.record(record)?,
            _ => format!(r"\text{{{}}}", escaped(&text(value, monitor)?)),
        })
    }
}
