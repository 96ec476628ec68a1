//! Tables and steps as HTML, for notebooks and web pages. Mathematics is left as LaTeX for the page to typeset.

use super::latex::{Names, formula, latex};
use super::text::brief;
use crate::engine::{Monitor, quotient_ring};
use crate::value::{Outcome, Style, Value, counted};
use itertools::Itertools;

/// Typesetting is slow, so what is longer than this as text stays text.
const LONGEST_FORMULA: usize = 1500;
/// A list of polynomials that is longer than this as text gets a row for each.
const LONGEST_LINE: usize = 80;
const MOST_ROWS: usize = 40;
/// A cell that is too long to typeset is cut to this.
const SHORTENED_CELL: usize = 200;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn math(latex: &str) -> String {
    format!(r#"<span class="math">\({}\)</span>"#, escaped(latex))
}

/// A line of steps, in which mathematics stands between backticks.
pub(super) fn paragraph(indent: usize, line: &str, names: &Names) -> String {
    let parts = line.split('`').enumerate().map(|(i, part)| match i % 2 {
        0 => escaped(part),
        _ => math(&formula(part, names)),
    });
    let content: String = parts.collect();
    format!(
        "<p style=\"margin: 0.3em 0 0.3em {}em\">{content}</p>\n",
        2 * indent
    )
}

/// A table of steps whose first row is a header, or else a matrix.
pub(super) fn steps_table(rows: &[Vec<String>], has_header: bool, names: &Names) -> String {
    if let (true, [header, body @ ..]) = (has_header, rows) {
        let row = |row: &Vec<String>| row.iter().map(|cell| math(&formula(cell, names))).collect();
        return Table {
            header: header.iter().map(|heading| escaped(heading)).collect(),
            rows: body.iter().map(row).collect(),
        }
        .html();
    }
    let row = |row: &Vec<String>| row.iter().map(|cell| formula(cell, names)).join(" & ");
    let columns = "r".repeat(rows.iter().map(Vec::len).max().unwrap_or(1));
    let rows = rows.iter().map(row).join(r" \\ ");
    let matrix = format!(r"\left(\begin{{array}}{{{columns}}} {rows} \end{{array}}\right)");
    format!("<p>{}</p>\n", math(&matrix))
}

/// The value as LaTeX, unless it is too long to typeset or is better read as text.
pub fn modest_latex(value: &Value, monitor: &Monitor) -> Outcome<Option<String>> {
    let is_text = match value {
        Value::List(list) => list.items.is_empty(),
        Value::Nothing | Value::Truth(_) | Value::Text(_) | Value::Order(_) => true,
        Value::Function(_) | Value::Builtin(..) => true,
        _ => false,
    };
    if is_text || is_longer(value, LONGEST_FORMULA, monitor)? {
        return Ok(None);
    }
    match value {
        Value::List(list) if matches!(list.style, Style::Factors) => product(&list.items, monitor),
        _ => latex(value, monitor),
    }
    .map(Some)
}

/// From pairs of a factor and its exponent.
fn product(pairs: &[Value], monitor: &Monitor) -> Outcome<String> {
    let mut product = String::new();
    for pair in pairs {
        let base = latex(&pair.entry(0), monitor)?;
        let exponent = latex(&pair.entry(1), monitor)?;
        let is_sum = base.contains(" + ") || base.contains(" - ");
        let is_alone = pairs.len() == 1 && exponent == "1";
        product += &match base.as_str() {
            _ if is_alone => base,
            "-1" => "-".into(),
            _ if is_sum => format!(r"\left({base}\right)"),
            _ => format!(r"{{{base}}}"),
        };
        if exponent != "1" {
            product += &format!("^{{{exponent}}}");
        }
    }
    Ok(product)
}

fn is_longer(value: &Value, limit: usize, monitor: &Monitor) -> Outcome<bool> {
    Ok(brief(value, limit, monitor)?.ends_with('…'))
}

/// The value as a table of its first entries, if it suits one.
pub fn html_table(value: &Value, monitor: &Monitor) -> Outcome<Option<String>> {
    let listed = match value {
        Value::Ideal(ideal) => quotient_ring::generators(ideal, monitor)?.into(),
        Value::List(_) | Value::Basis(_) => value.clone(),
        _ => return Ok(None),
    };
    let length = listed.length().unwrap_or(0);
    let entries: Vec<Value> = (0..length.min(MOST_ROWS))
        .map(|i| listed.entry(i))
        .collect();
    let style = match value {
        Value::List(list) => &list.style,
        _ => &Style::Plain,
    };
    let are_all = |test: fn(&Value) -> bool| entries.iter().all(test);
    let table = match style {
        _ if entries.is_empty() => return Ok(None),
        Style::Factors => return Ok(None),
        Style::Solutions(ring) => solutions(ring.names(), &entries, monitor)?,
        Style::Aliases(classes) => aliases(&classes[..entries.len()], monitor)?,
        _ if are_all(|entry| matches!(entry, Value::Record(_))) => records(&entries, monitor)?,
        _ if value.ring().is_some() && is_longer(value, LONGEST_LINE, monitor)? => {
            column(value, &entries, monitor)?
        }
        _ => return Ok(None),
    };
    let mut html = table.numbered().html();
    if length > MOST_ROWS {
        let size = counted(length, "entry");
        html += &format!("<p>({size}, shortened; print(_) shows all)</p>\n");
    }
    Ok(Some(html))
}

/// Every cell is HTML.
struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    fn numbered(mut self) -> Table {
        self.header.insert(0, "#".into());
        for (row, number) in self.rows.iter_mut().zip(1..) {
            row.insert(0, format!("{number}"));
        }
        self
    }

    fn html(&self) -> String {
        let row = |cells: &[String], tag: &str| {
            let cell = |cell| format!("<{tag} style=\"text-align: left\">{cell}</{tag}>");
            format!("<tr>{}</tr>\n", cells.iter().map(cell).join(""))
        };
        let head = row(&self.header, "th");
        let body = self.rows.iter().map(|cells| row(cells, "td")).join("");
        format!("<table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody>\n</table>\n")
    }
}

fn cell(value: &Value, monitor: &Monitor) -> Outcome<String> {
    Ok(match (value, modest_latex(value, monitor)?) {
        (_, Some(latex)) => math(&latex),
        (Value::Text(text), None) if text.len() <= SHORTENED_CELL => escaped(text),
        (_, None) => escaped(&brief(value, SHORTENED_CELL, monitor)?),
    })
}

fn solutions(unknowns: &[String], solutions: &[Value], monitor: &Monitor) -> Outcome<Table> {
    let is_multiple = |solution: &Value| {
        let multiplicity = solution.field("multiplicity").and_then(|m| m.to_count());
        multiplicity.is_ok_and(|m| m > 1)
    };
    let shows_multiplicity = solutions.iter().any(is_multiple);
    let names = Names::in_texts(unknowns.iter().map(String::as_str));
    let mut header: Vec<String> = unknowns
        .iter()
        .map(|name| math(&formula(name, &names)))
        .collect();
    header.extend(shows_multiplicity.then(|| "multiplicity".into()));
    let mut rows = Vec::new();
    for solution in solutions {
        let mut values = solution.field("point")?.items()?.into_owned();
        if shows_multiplicity {
            values.push(solution.field("multiplicity")?);
        }
        rows.push(
            values
                .iter()
                .map(|value| cell(value, monitor))
                .try_collect()?,
        );
    }
    Ok(Table { header, rows })
}

fn aliases(classes: &[Vec<Value>], monitor: &Monitor) -> Outcome<Table> {
    let mut rows = Vec::new();
    for class in classes {
        let shown = class.iter().take(MOST_ROWS);
        let mut effects: Vec<String> = shown.map(|effect| latex(effect, monitor)).try_collect()?;
        effects.extend((class.len() > MOST_ROWS).then(|| r"\dots".into()));
        rows.push(vec![math(&effects.join(" = "))]);
    }
    let header = vec!["aliased effects".into()];
    Ok(Table { header, rows })
}

fn records(records: &[Value], monitor: &Monitor) -> Outcome<Table> {
    let names: Vec<&str> = records
        .iter()
        .flat_map(Value::field_names)
        .unique()
        .collect();
    let mut rows = Vec::new();
    for record in records {
        let field = |name: &&str| cell(&record.field(name).unwrap_or("".into()), monitor);
        rows.push(names.iter().map(field).try_collect()?);
    }
    let header = names.into_iter().map(escaped).collect();
    Ok(Table { header, rows })
}

fn column(whole: &Value, entries: &[Value], monitor: &Monitor) -> Outcome<Table> {
    let heading = match whole {
        Value::Ideal(_) => "generator of the ideal",
        Value::Basis(_) => "element of the basis",
        _ => "entry",
    };
    let row = |entry| cell(entry, monitor).map(|cell| vec![cell]);
    Ok(Table {
        header: vec![heading.into()],
        rows: entries.iter().map(row).try_collect()?,
    })
}
