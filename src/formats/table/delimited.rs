//! Cuts a text table into cells.

use super::fault;
use super::grid::{Grid, Row};
use super::numbers::is_number;
use crate::value::Outcome;
use csv::StringRecord;
use itertools::Itertools;

/// How many of the last lines decide the separator. The first may be a title.
const SAMPLE_LINES: usize = 30;

pub fn grid(text: &str, file: &str) -> Outcome<Grid> {
    let announcement = text.trim_start_matches('"').strip_prefix("sep=");
    let announced = announcement
        .and_then(|rest| rest.bytes().next())
        .filter(u8::is_ascii);
    let Some(separator) = announced.or_else(|| separator(text)) else {
        let row = |(number, line)| Row {
            number,
            cells: words(line),
        };
        return Ok(Grid::new((1..).zip(text.lines()).map(row)));
    };
    let rows = separated_rows(text, separator, file)?;
    Ok(Grid::new(
        rows.into_iter().skip(usize::from(announced.is_some())),
    ))
}

fn separated_rows(text: &str, separator: u8, file: &str) -> Outcome<Vec<Row>> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let line_ends = |part: &str| part.bytes().filter(|&byte| byte == b'\n').count();
    let sample = Sample::of(text, separator.into());
    let mut rows = Vec::new();
    let mut record = StringRecord::new();
    let mut line = 1;
    let mut start = 0;
    while let Ok(true) = reader.read_record(&mut record) {
        let end = text.floor_char_boundary(reader.position().byte() as usize);
        // The reader skips blank lines before a record.
        let written = text[start..end].trim_start_matches('\n');
        line += end - start - written.len();
        if let Some(column) = sample.stray_quote(&record, written) {
            let what = "the quote that opens here runs on into the rows below";
            return Err(fault(file, line, column, what)
                .hint("close it or remove it; in place of a ditto mark, repeat the cell above"));
        }
        let cell = |cell: &str| cell.trim().trim_matches('"').trim().to_string();
        rows.push(Row {
            number: line,
            cells: record.iter().map(cell).collect(),
        });
        line += line_ends(written);
        start = end;
    }
    Ok(rows)
}

/// The last lines that are neither blank nor comments.
fn last_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let is_row = |line: &&str| !line.trim().is_empty() && !line.starts_with('#');
    text.lines().rev().filter(is_row).take(SAMPLE_LINES)
}

/// What most lines of a file are like, with their quotes ignored.
struct Sample {
    separator: char,
    separators: usize,
    has_numbers: bool,
}

impl Sample {
    fn of(text: &str, separator: char) -> Self {
        let counts = last_lines(text).map(|line| line.matches(separator).count());
        let counts = counts.filter(|&count| count > 0).sorted().collect_vec();
        Sample {
            separator,
            separators: counts
                .get(counts.len().saturating_sub(1) / 2)
                .copied()
                .unwrap_or(1),
            has_numbers: last_lines(text).any(|line| has_number(line, separator)),
        }
    }

    fn is_like(&self, line: &str) -> bool {
        line.matches(self.separator).count() >= self.separators
            && (!self.has_numbers || has_number(line, self.separator))
    }

    /// The cell whose quote swallowed a row. A cell may have several lines, but it is then closed
    /// properly, and only one of its record's lines is like a whole row.
    fn stray_quote(&self, record: &StringRecord, written: &str) -> Option<usize> {
        let mut long_cells = record
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.trim_end_matches(' ').contains('\n'));
        let is_closed =
            |cell: &str| written.contains(&format!("\"{}\"", cell.replace('"', "\"\"")));
        let has_several_rows = || written.lines().filter(|line| self.is_like(line)).count() > 1;
        let (column, _) = long_cells.find(|(_, cell)| !is_closed(cell) || has_several_rows())?;
        Some(column)
    }
}

fn has_number(line: &str, separator: char) -> bool {
    line.split(separator)
        .any(|cell| is_number(cell.trim().trim_matches('"')))
}

/// The parts of a line outside and inside quotes, in turn. Quotes that do not pair up are text.
fn by_quotes(line: &str) -> Vec<&str> {
    let parts = line.split('"').collect_vec();
    if parts.len() % 2 == 1 {
        parts
    } else {
        vec![line]
    }
}

/// Splits at white space outside quotes.
fn words(line: &str) -> Vec<String> {
    let mut words = Vec::new();
    for (i, part) in by_quotes(line).into_iter().enumerate() {
        if i % 2 == 1 {
            words.push(part.trim().into());
        } else {
            words.extend(part.split_whitespace().map(String::from));
        }
    }
    words
}

/// `None` for white space.
fn separator(text: &str) -> Option<u8> {
    let unquoted = |line: &str| by_quotes(line).into_iter().step_by(2).join("0");
    let mut sample = last_lines(text).map(unquoted).collect_vec();
    let has_digit = |line: &String| line.contains(|c: char| c.is_ascii_digit());
    // Rows with digits are the data, unless these are words under a title with a date.
    if sample.iter().filter(|line| has_digit(line)).count() * 4 >= sample.len()
        && sample.iter().take(sample.len().div_ceil(2)).any(has_digit)
    {
        sample.retain(has_digit);
    }
    let mostly = |test: &dyn Fn(&str) -> bool| {
        2 * sample.iter().filter(|line| test(line)).count() >= sample.len().max(1)
    };
    // Among lines that all have commas, a mark that only some have is part of a text.
    let has_commas = last_lines(text).all(|line| line.contains(','));
    let separates = |mark: char| {
        let has_mark = |line: &str| line.trim_end().contains(mark);
        mostly(&has_mark) && !(has_commas && mostly(&|line| !has_mark(line)))
    };
    // Tabs that only line columns up, or follow commas, are white space.
    let is_padded =
        |line: &str| line.contains("\t\t") && !line.ends_with('\t') || line.contains(",\t");
    // A header such as `x,y` outweighs a row such as `a + 1,2`.
    let first = text.lines().next().unwrap_or_default().trim();
    let is_name = |cell: &str| cell.starts_with(char::is_alphabetic) && !cell.contains(' ');
    let has_header_with_commas = first.contains(',') && first.split(',').all(is_name);
    let are_commas_decimal = mostly(&has_decimal_commas) && !(has_commas && has_header_with_commas);
    if separates(';') {
        Some(b';')
    } else if separates('\t') && !mostly(&is_padded) {
        Some(b'\t')
    } else if separates('|') {
        Some(b'|')
    } else if sample.iter().any(|line| line.contains(',')) && !are_commas_decimal {
        Some(b',')
    } else {
        None
    }
}

/// `1,5 2,5` is two numbers, and so is `1, 2`.
fn has_decimal_commas(line: &str) -> bool {
    let words = line.split_whitespace().collect_vec();
    let cells = line.split(',').map(str::trim).collect_vec();
    let numbers = |parts: &[&str]| parts.iter().filter(|part| is_number(part)).count();
    let joins_numbers = |cell: &&str| {
        cell.contains(char::is_whitespace)
            && cell.split_whitespace().next_back().is_some_and(is_number)
    };
    words.len() > 1
        && !words
            .iter()
            .any(|word| word.starts_with(',') || word.ends_with(','))
        && numbers(&words) >= numbers(&cells).max(1)
        && cells.iter().any(joins_numbers)
}
