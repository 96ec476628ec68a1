//! Tables of data, as people save them.
//!
//! A file is cut into a `grid` of cells, by `delimited` or by `workbook`. The `layout` finds the
//! header and the rows of data in it, and `summary` the totals below them. A [`Table`] then reads
//! `columns` as `numbers` or as `levels`, or counts them into a `crosstab`.
//!
//! No row or column that may hold data is dropped without a note.

mod columns;
mod crosstab;
mod delimited;
mod grid;
mod layout;
mod levels;
mod numbers;
mod summary;
mod units;
mod workbook;

pub use levels::GivenLevels;
pub use workbook::Sheet;

use super::files::{decode, extension, read_bytes};
use super::ti2::MATRIX_EXTENSIONS;
use crate::host::Host;
use crate::value::{Failure, Outcome, counted};
use grid::{Grid, Row};
use itertools::Itertools;
use layout::Layout;
use numbers::Notation;
use std::path::Path;

/// What the caller knows of a table beforehand.
#[derive(Default)]
pub struct Request {
    /// The columns that will be asked for. A row with all these names is the header.
    pub names: Vec<String>,
    /// Whether the first column labels the rows.
    pub has_labels: bool,
    pub levels: Vec<GivenLevels>,
    pub sheet: Option<Sheet>,
}

pub struct Table {
    file: String,
    header: Option<Vec<String>>,
    /// None is longer than `width`.
    rows: Vec<Row>,
    width: usize,
    /// The column that names or numbers the rows, if that is known.
    labels: Option<usize>,
    notation: Notation,
    /// By column.
    given_levels: Vec<Option<Vec<String>>>,
    notes: Vec<String>,
}

/// Names match whatever their case and spacing.
fn key(name: &str) -> String {
    let letters = name.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

fn is_same_name(a: &str, b: &str) -> bool {
    a == b || !key(a).is_empty() && key(a) == key(b)
}

/// A failure at a cell. Its row counts from 1, and its column from 0.
fn fault(file: &str, row: usize, column: usize, what: &str) -> Failure {
    Failure::new(format!("{file}, row {row}, column {}: {what}", column + 1))
}

impl Table {
    pub fn read(host: &dyn Host, path: &Path, request: &Request) -> Outcome<Self> {
        Self::parse(&read_bytes(host, path)?, path, request)
    }

    pub fn parse(bytes: &[u8], path: &Path, request: &Request) -> Outcome<Self> {
        let file = path.display().to_string();
        let grid = match extension(path).as_str() {
            "xlsx" | "xlsm" => workbook::grid(bytes, &file, request.sheet.as_ref())?,
            // The first line of a matrix would pass for a point.
            own if matches!(own, "gb" | "ms") || MATRIX_EXTENSIONS.contains(&own) => {
                return Err(Failure::new(format!("{file} is not a table"))
                    .hint(format!("write points(read({file:?}))")));
            }
            _ if request.sheet.is_some() => {
                return Err(Failure::new(format!(
                    "{file} is not a workbook, so it has no sheets"
                )));
            }
            _ => {
                let binary = || {
                    Failure::new(format!("{file} is not a text file"))
                        .hint("save the table as .csv or .xlsx")
                };
                delimited::grid(&decode(bytes).ok_or_else(binary)?, &file)?
            }
        };
        Self::new(grid, file, request)
    }

    fn new(mut grid: Grid, file: String, request: &Request) -> Outcome<Self> {
        let mut notes = std::mem::take(&mut grid.notes);
        let Layout {
            header,
            mut rows,
            width,
            labels,
        } = Layout::of(grid, request, &mut notes);
        let notation = Notation::of(&rows);
        notes.extend(summary::remove(&mut rows, notation));
        let mut table = Table {
            file,
            header,
            rows,
            width,
            labels,
            notation,
            given_levels: vec![None; width],
            notes,
        };
        if table.rows.is_empty() && table.header.is_none() {
            return Err(Failure::new(format!(
                "{} has no rows of numbers",
                table.file
            )));
        }
        if let Some(row) = table.rows.iter().find(|row| row.cells.len() > width) {
            let cells = counted(row.cells.len(), "cell");
            let what = format!("this row has {cells}, but the others have {width}");
            return Err(table.fault(row, width, &what));
        }
        for given in &request.levels {
            let column = table.column(&given.column)?;
            table.given_levels[column] = Some(given.levels.clone());
        }
        Ok(table)
    }

    /// What was left out or assumed so far, for the user to hear of.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.notes
            .iter()
            .map(|note| format!("{}: {note}", self.file))
    }

    fn fault(&self, row: &Row, column: usize, what: &str) -> Failure {
        fault(&self.file, row.number, column, what)
    }

    fn cell<'a>(&self, row: &'a Row, column: usize) -> Outcome<&'a str> {
        let short = || format!("the row ends after {}", counted(row.cells.len(), "cell"));
        let cell = row.cells.get(column).map(String::as_str);
        cell.ok_or_else(|| self.fault(row, column, &short()))
    }

    /// The cells of a column that are not empty.
    fn filled_cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        let cells = self.rows.iter().map(move |row| row.cell(column));
        cells.filter(|cell| !cell.is_empty())
    }

    fn name(&self, column: usize) -> Option<&str> {
        let name = self.header.as_ref()?.get(column)?;
        (!name.is_empty()).then_some(name)
    }

    /// Its name, or else its number.
    fn title(&self, column: usize) -> String {
        self.name(column)
            .map_or((column + 1).to_string(), String::from)
    }

    /// The column with this name: exactly, or else apart from case and spacing.
    fn find(&self, name: &str) -> Outcome<Option<usize>> {
        let is_alike = |&j: &usize| self.name(j).is_some_and(|own| is_same_name(own, name));
        let mut found = (0..self.width).filter(is_alike).collect_vec();
        if found.iter().any(|&j| self.name(j) == Some(name)) {
            found.retain(|&j| self.name(j) == Some(name));
        }
        match found[..] {
            [] => Ok(None),
            [column] => Ok(Some(column)),
            [a, b, ..] => Err(Failure::new(format!(
                "{}: columns {} and {} could both be {name}",
                self.file,
                a + 1,
                b + 1
            ))),
        }
    }

    /// Like [`Self::find`], for a column that must be there.
    fn column(&self, name: &str) -> Outcome<usize> {
        self.find(name)?.ok_or_else(|| {
            let known = match &self.header {
                Some(names) => format!(
                    "its columns are {}",
                    some_of(names.iter().filter(|name| !name.is_empty()))
                ),
                None => "it has no header".into(),
            };
            Failure::new(format!("{} has no column {name}", self.file)).hint(known)
        })
    }
}

/// A list for a message, without the end of a long one.
fn some_of(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    const MOST_NAMED: usize = 12;
    let mut items = items.into_iter().fuse();
    let named = items.by_ref().take(MOST_NAMED).join(", ");
    match items.count() {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}

/// `row 2`, or `rows 2, 5`.
fn named(noun: &str, items: &[impl std::fmt::Display]) -> String {
    let plural = if items.len() > 1 { "s" } else { "" };
    format!("{noun}{plural} {}", some_of(items))
}

#[cfg(test)]
mod tests;
