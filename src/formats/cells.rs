//! Cuts a text table or a spreadsheet into cells.

use super::files::{extension, read_bytes, read_text};
use super::numbers::is_number;
use super::ti2::MATRIX_EXTENSIONS;
use crate::host::Host;
use crate::value::{Failure, Outcome};
use calamine::{DataRef, Reader};
use std::path::Path;

/// How many of the last lines decide the separator. The first may be a title.
const SAMPLE_LINES: usize = 30;
const MOST_COLUMNS: u32 = 16_384;

/// A row that is not blank, without its empty cells at the end.
pub struct Row {
    /// As an editor or a spreadsheet shows it.
    pub number: usize,
    pub cells: Vec<String>,
}

fn rows(all: impl IntoIterator<Item = (usize, Vec<String>)>) -> Vec<Row> {
    let row = |(number, mut cells): (usize, Vec<String>)| {
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        let is_comment =
            cells[0].starts_with('#') && !(cells[0] == "#" && number == 1 && cells.len() > 1);
        ((!is_comment || starts_with_error(&cells)) && !is_decoration(&cells))
            .then_some(Row { number, cells })
    };
    all.into_iter().filter_map(row).collect()
}

/// Whether the first cell is a spreadsheet's error in some language, or the marks of a column that was too narrow.
/// Such a row is no comment, and its point must not be lost in silence.
fn starts_with_error(cells: &[String]) -> bool {
    let code = cells[0].trim_start_matches('#');
    let others = &cells[1..];
    match code {
        "" => cells[0].len() > 1 && !others.is_empty() && others.iter().all(|cell| is_number(cell)),
        "N/A" | "N/B" | "N/D" | "NV" => true,
        _ => {
            code.ends_with(['!', '?'])
                && !code.contains(|c: char| c.is_lowercase() || c.is_whitespace())
        }
    }
}

/// A Markdown fence, or the rule under a header. A lone `-` is a level or a missing value.
fn is_decoration(cells: &[String]) -> bool {
    let is_rule = |cell: &String| cell.len() >= 3 && cell.chars().all(|c| "-=:".contains(c));
    cells[0].starts_with("```") || cells.iter().filter(|cell| !cell.is_empty()).all(is_rule)
}

pub fn read_rows(host: &dyn Host, path: &Path) -> Outcome<Vec<Row>> {
    let file = path.display().to_string();
    match extension(path).as_str() {
        "xlsx" => from_workbook(&read_bytes(host, path)?, &file),
        // The first line of a matrix would pass for a point.
        own if matches!(own, "gb" | "ms") || MATRIX_EXTENSIONS.contains(&own) => {
            Err(Failure::new(format!("{file} is not a table"))
                .hint(format!("write points(read({file:?}))")))
        }
        _ => Ok(from_text(&read_text(host, path)?)),
    }
}

pub fn from_text(text: &str) -> Vec<Row> {
    let announced = text
        .trim_start_matches('"')
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next())
        .filter(u8::is_ascii);
    let Some(separator) = announced.or_else(|| separator(text)) else {
        return rows((1..).zip(text.lines().map(words)));
    };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut line = 1;
    let mut counted = 0;
    let row = |record: csv::StringRecord| {
        // The reader's position is before any blank lines that it skips.
        let start = record
            .position()
            .map_or(counted, |position| position.byte() as usize);
        let start = start
            + text.as_bytes()[start..]
                .iter()
                .take_while(|&&byte| byte == b'\n')
                .count();
        line += text.as_bytes()[counted..start]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        counted = start;
        (
            line,
            record
                .iter()
                .map(|cell| cell.trim().trim_matches('"').trim().to_string())
                .collect(),
        )
    };
    rows(
        reader
            .records()
            .map_while(Result::ok)
            .skip(usize::from(announced.is_some()))
            .map(row),
    )
}

/// Splits at white space outside quotes.
fn words(line: &str) -> Vec<String> {
    let pieces = line.split('"').enumerate();
    pieces
        .flat_map(|(i, piece)| {
            if i % 2 == 1 {
                vec![piece.trim()]
            } else {
                piece.split_whitespace().collect()
            }
        })
        .map(String::from)
        .collect()
}

/// `None` for white space.
fn separator(text: &str) -> Option<u8> {
    let unquoted = |line: &str| line.split('"').step_by(2).collect::<Vec<_>>().join("0");
    let lines = text
        .lines()
        .rev()
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let all: Vec<String> = lines.take(SAMPLE_LINES).map(unquoted).collect();
    let has_digit = |line: &&String| line.contains(|c: char| c.is_ascii_digit());
    let sample: Vec<&String> = if all.iter().any(|line| has_digit(&line)) {
        all.iter().filter(has_digit).collect()
    } else {
        all.iter().collect()
    };
    let mostly = |test: &dyn Fn(&str) -> bool| {
        2 * sample.iter().filter(|line| test(line)).count() >= sample.len().max(1)
    };
    if let Some(separator) = [';', '\t', '|']
        .into_iter()
        .find(|&c| mostly(&|line| line.trim_end().contains(c) || c == ';' && line.contains(c)))
    {
        // Tabs that only line columns up, or follow commas, are white space.
        let is_padding = separator == '\t'
            && mostly(&|line| {
                line.contains("\t\t") && !line.ends_with('\t') || line.contains(",\t")
            });
        if !is_padding {
            return Some(separator as u8);
        }
    }
    // `1,5 2,5` is two numbers, and so is `1, 2`.
    let spaced = |line: &str| {
        let words = words(line);
        let cells = line.split(',').map(str::trim).collect::<Vec<_>>();
        words.len() > 1
            && !words
                .iter()
                .any(|word| word.starts_with(',') || word.ends_with(','))
            && words.iter().filter(|word| is_number(word)).count()
                >= cells.iter().filter(|cell| is_number(cell)).count().max(1)
            && cells
                .iter()
                .any(|cell| cell.contains(char::is_whitespace) && words_are_numbers(cell))
    };
    (sample.iter().any(|line| line.contains(',')) && !mostly(&spaced)).then_some(b',')
}

fn words_are_numbers(cell: &str) -> bool {
    cell.split_whitespace().next_back().is_some_and(is_number)
}

/// The first sheet that has any numbers or signs, or else any cells.
pub fn from_workbook(bytes: &[u8], file: &str) -> Outcome<Vec<Row>> {
    let unreadable = |error: calamine::XlsxError| {
        Failure::new(format!("{file} cannot be read as a workbook: {error}"))
    };
    let mut workbook = calamine::Xlsx::new(std::io::Cursor::new(bytes)).map_err(unreadable)?;
    let mut only_text = Vec::new();
    for sheet in workbook.sheet_names() {
        let Ok(mut reader) = workbook.worksheet_cells_reader(&sheet) else {
            continue;
        };
        let mut found = std::collections::BTreeMap::<usize, Vec<String>>::new();
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            let text = match cell.get_value() {
                DataRef::Empty => continue,
                DataRef::Int(n) => n.to_string(),
                // A spreadsheet shows 15 digits; those beyond are the noise of binary fractions.
                DataRef::Float(x) if x.fract() != 0.0 => format!("{x:.14e}"),
                DataRef::Float(x) => format!("{x:e}"),
                DataRef::String(text) => text.trim().into(),
                DataRef::SharedString(text) => text.trim().into(),
                DataRef::Bool(truth) => truth.to_string(),
                DataRef::Error(error) => format!("the error {error}"),
                _ => "a date".into(),
            };
            let (row, column) = cell.get_position();
            let cells = found.entry(row as usize + 1).or_default();
            let column = column.min(MOST_COLUMNS) as usize;
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text;
        }
        if found
            .values()
            .flatten()
            .any(|cell| is_number(cell) || cell == "+")
        {
            return Ok(rows(found));
        }
        if only_text.is_empty() {
            only_text = rows(found);
        }
    }
    Ok(only_text)
}
