//! A table of numbers, with perhaps a title, a header and columns of labels.

use super::cells::{Row, read_rows};
use super::numbers::{Marks, is_number};
use super::polynomial::parse_polynomial;
use crate::engine::Monitor;
use crate::engine::arith::{AnyField, Rational, Scalar};
use crate::engine::poly::{OrderSpec, Ring};
use crate::host::Host;
use crate::syntax::lexer::is_name;
use crate::value::{Failure, Outcome, counted};
use itertools::Itertools;
use std::path::Path;

/// A title and header are sought in this many rows.
const MOST_HEADING_ROWS: usize = 20;

pub struct Table {
    file: String,
    header: Option<Vec<String>>,
    /// All full rows above the data. Under a row of names there may be one of units.
    headings: Vec<Vec<String>>,
    rows: Vec<Row>,
    width: usize,
    marks: Marks,
    /// What was left out, for the user to hear of.
    pub notes: Vec<String>,
}

/// Names match whatever their case and spacing.
fn key(name: &str) -> String {
    name.chars()
        .filter(|c| !c.is_whitespace() && *c != '_')
        .flat_map(char::to_lowercase)
        .collect()
}

/// Whether a row has only the marks that stand for missing data.
fn is_missing(row: &Row) -> bool {
    row.cells.iter().all(|cell| {
        cell.starts_with('#')
            || ["", "na", "n/a", "nan", "null", "-", "?", "."]
                .contains(&cell.to_lowercase().as_str())
    })
}

impl Table {
    pub fn read(host: &dyn Host, path: &Path) -> Outcome<Self> {
        Self::new(read_rows(host, path)?, path.display().to_string())
    }

    pub fn new(mut rows: Vec<Row>, file: String) -> Outcome<Self> {
        // Designs often code their levels by signs alone.
        if rows
            .iter()
            .flat_map(|row| &row.cells)
            .any(|cell| cell == "+")
        {
            rows.iter_mut()
                .flat_map(|row| &mut row.cells)
                .filter(|cell| ["+", "-", "−"].contains(&cell.as_str()))
                .for_each(|cell| cell.push('1'));
        }
        let numbers = |row: &Row| row.cells.iter().filter(|cell| is_number(cell)).count();
        let typical = |of: &dyn Fn(&Row) -> usize| {
            rows.iter()
                .rev()
                .take(200)
                .filter(|row| numbers(row) > 0)
                .map(of)
                .counts()
                .into_iter()
                .max_by_key(|&(value, count)| (count, value))
        };
        let width = typical(&|row| row.cells.len()).map_or(0, |mode| mode.0);
        let numeric = typical(&numbers).map_or(0, |mode| mode.0);
        // The data begin at the first row that looks like the rest. A title may have a number in it, but a row that
        // begins with one, or has the full width, is data, however faulty.
        let starts_with_number = |row: &Row| {
            row.cells
                .iter()
                .find(|cell| !cell.is_empty())
                .is_some_and(|cell| is_number(cell))
        };
        let first_sound = rows
            .iter()
            .position(|row| numbers(row) >= numeric.max(1) && row.cells.len() == width)
            .unwrap_or(rows.len().min(1));
        let header_at = rows[..first_sound.min(MOST_HEADING_ROWS)]
            .iter()
            .rposition(|row| {
                numbers(row) == 0
                    && !is_missing(row)
                    && (row.cells.len() + 1 >= width || width == 2)
            });
        let is_data = |row: &Row| {
            is_missing(row)
                || numbers(row) > 0 && (starts_with_number(row) || row.cells.len() == width)
        };
        let start = header_at.map_or_else(
            || rows.iter().position(is_data).unwrap_or(0).min(first_sound),
            |at| at + 1,
        );
        let mut header = header_at.map(|at| rows[at].cells.clone());
        let headings = rows
            .drain(..start)
            .map(|row| row.cells)
            .filter(|cells| cells.len() == width)
            .collect();
        match &mut header {
            // One name over pairs such as `1,5` is a column with decimal commas, or a title; nothing tells which.
            Some(names) if names.len() == 1 && width > 1 => header = None,
            // R writes no name over its column of row names.
            Some(names) if names.len() + 1 == width => names.insert(0, String::new()),
            _ => {}
        }
        let width = header
            .as_ref()
            .map_or(width, |names| names.len().max(width));
        let marks = Marks::of(
            rows.iter()
                .flat_map(|row| row.cells.iter().map(String::as_str)),
        );
        let table = Table {
            file,
            header,
            headings,
            rows,
            width,
            marks,
            notes: Vec::new(),
        };
        if table.rows.is_empty() && table.header.is_none() {
            return Err(Failure::new(format!(
                "{} has no rows of numbers",
                table.file
            )));
        }
        match table.rows.iter().find(|row| row.cells.len() > width) {
            Some(row) => Err(table.fault(
                row,
                width,
                format!(
                    "this row has {}, but the others have {width}",
                    counted(row.cells.len(), "cell")
                ),
            )),
            None => Ok(table),
        }
    }

    fn fault(&self, row: &Row, column: usize, what: String) -> Failure {
        Failure::new(format!(
            "{}, row {}, column {}: {what}",
            self.file,
            row.number,
            column + 1
        ))
    }

    fn name(&self, column: usize) -> Option<&str> {
        self.header
            .as_ref()?
            .get(column)
            .map(String::as_str)
            .filter(|name| !name.is_empty())
    }

    /// The columns that hold numbers. One with no name under a header numbers the rows, if it comes first.
    fn numeric_columns(&self) -> Vec<usize> {
        let holds_numbers = |&j: &usize| {
            let cells = self
                .rows
                .iter()
                .filter_map(|row| row.cells.get(j))
                .filter(|cell| !cell.is_empty());
            let (numbers, all) = cells.fold((0, 0), |(numbers, all), cell| {
                (numbers + usize::from(is_number(cell)), all + 1)
            });
            (numbers > 0 && 3 * numbers >= all || self.rows.is_empty())
                && !(j == 0 && self.header.is_some() && self.name(j).is_none())
        };
        (0..self.width).filter(holds_numbers).collect()
    }

    /// The column with this name: exactly, or else apart from case and spacing.
    fn find(&self, name: &str) -> Outcome<Option<usize>> {
        let matching = |same: &dyn Fn(&str) -> bool| {
            (0..self.width)
                .filter(|&j| self.name(j).is_some_and(same))
                .collect::<Vec<_>>()
        };
        let exact = matching(&|own| own == name);
        match if exact.is_empty() {
            matching(&|own| key(own) == key(name) || key(&identifier(own)) == key(name))
        } else {
            exact
        }[..]
        {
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

    /// Takes as the header a row above the data that has all of `names`, if there is one.
    fn prefer_header_with(&mut self, names: &[String]) {
        let has_all = |cells: &&Vec<String>| {
            names
                .iter()
                .all(|name| cells.iter().any(|cell| key(cell) == key(name)))
        };
        if let Some(cells) = self.headings.iter().rfind(has_all) {
            self.header = Some(cells.clone());
        }
    }

    fn note_left_out(&mut self, used: &[usize]) {
        let has_cells = |j: &usize| {
            self.rows
                .iter()
                .any(|row| row.cells.get(*j).is_some_and(|cell| !cell.is_empty()))
        };
        let others = (0..self.width)
            .filter(|j| !used.contains(j))
            .filter(has_cells);
        let others: Vec<String> = others
            .map(|j| self.name(j).map_or(format!("{}", j + 1), String::from))
            .collect();
        if !others.is_empty() && self.header.is_none() {
            self.notes.push(format!(
                "{}: its first row has numbers, so it is read as data and not as a header",
                self.file
            ));
        }
        if !others.is_empty() {
            self.notes.push(format!(
                "{}: left out column{} {}",
                self.file,
                if others.len() > 1 { "s" } else { "" },
                others.join(", ")
            ));
        }
    }

    fn cells<T>(
        &self,
        columns: &[usize],
        monitor: &Monitor,
        read: impl Fn(&str) -> Result<T, String>,
    ) -> Outcome<Vec<Vec<T>>> {
        let cell = |row: &Row, j: usize| match row.cells.get(j) {
            Some(cell) => read(cell).map_err(|what| self.fault(row, j, what)),
            None => Err(self.fault(
                row,
                j,
                format!("the row ends after {}", counted(row.cells.len(), "cell")),
            )),
        };
        self.rows
            .iter()
            .map(|row| {
                monitor
                    .check()
                    .map_err(Failure::from)
                    .and_then(|()| columns.iter().map(|&j| cell(row, j)).collect())
            })
            .collect()
    }

    /// The named columns, or else all that hold numbers.
    pub fn numbers(
        &mut self,
        names: Option<&[String]>,
        monitor: &Monitor,
    ) -> Outcome<Vec<Vec<Rational>>> {
        names.inspect(|names| self.prefer_header_with(names));
        let missing = |name: &String| {
            let known = self
                .header
                .as_ref()
                .map_or("it has no header".into(), |names| {
                    format!("its columns are {}", names.join(", "))
                });
            Failure::new(format!("{} has no column {name}", self.file)).hint(known)
        };
        let columns = match names {
            Some(names) => names
                .iter()
                .map(|name| self.find(name)?.ok_or_else(|| missing(name)))
                .collect::<Outcome<_>>()?,
            None => self.numeric_columns(),
        };
        if columns.is_empty() && names.is_none() {
            return Err(Failure::new(format!(
                "{} has no column of numbers",
                self.file
            )));
        }
        if names.is_none() {
            self.note_left_out(&columns);
        }
        self.cells(&columns, monitor, |cell| self.marks.read(cell))
    }

    /// A ring over QQ with a variable for each column of numbers.
    pub fn ring(&self) -> Outcome<Ring> {
        let name = |(i, j): (usize, usize)| {
            self.name(j)
                .map(identifier)
                .filter(|name| is_name(name))
                .unwrap_or(format!("x{}", i + 1))
        };
        let ring = Ring::new(
            AnyField::Rationals,
            self.numeric_columns()
                .into_iter()
                .enumerate()
                .map(name)
                .collect(),
            OrderSpec::GREVLEX,
        );
        ring.map_err(|error| {
            Failure::new(format!(
                "the columns of {} make no ring: {error}",
                self.file
            ))
        })
    }

    /// One point for each row. Columns are matched to variables by name if the header has them all, or else in order.
    pub fn points(&mut self, ring: &Ring, monitor: &Monitor) -> Outcome<Vec<Vec<Scalar>>> {
        self.prefer_header_with(ring.names());
        let named = ring
            .names()
            .iter()
            .map(|name| self.find(name))
            .collect::<Outcome<Vec<_>>>()?;
        let columns = named
            .iter()
            .copied()
            .collect::<Option<Vec<_>>>()
            .filter(|columns| columns.iter().all_unique());
        let columns = match columns {
            Some(columns) => columns,
            None => self.columns_in_order(ring, &named)?,
        };
        self.note_left_out(&columns);
        self.cells(&columns, monitor, |cell| match self.marks.read(cell) {
            Ok(number) => ring
                .field()
                .element(&number.into())
                .map_err(|error| error.to_string()),
            Err(what) if ring.field().generator().is_none() => Err(what),
            Err(what) => parse_polynomial(cell.trim_start_matches('\''), ring, monitor)
                .ok()
                .and_then(|f| f.as_constant())
                .ok_or(what),
        })
    }

    fn columns_in_order(&mut self, ring: &Ring, named: &[Option<usize>]) -> Outcome<Vec<usize>> {
        let columns = self.numeric_columns();
        let hint = || {
            format!(
                "a header with the names {} says which column is which",
                ring.names().join(", ")
            )
        };
        if columns.len() != ring.variables() {
            let found = counted(columns.len(), "column");
            let wanted = counted(ring.variables(), "variable");
            return Err(Failure::new(format!(
                "{} has {found} of numbers, but {ring} has {wanted}",
                self.file
            ))
            .hint(hint()));
        }
        if let Some(v) = (0..columns.len()).find(|&v| named[v].is_some()) {
            return Err(Failure::new(format!(
                "{} has a column {}, but not one for every variable",
                self.file,
                ring.names()[v]
            ))
            .hint(hint()));
        }
        if self.header.is_some() {
            self.notes.push(format!(
                "{}: the columns are taken in order as {}",
                self.file,
                ring.names().join(", ")
            ));
        }
        Ok(columns)
    }
}

/// A column's name with each run of other characters than letters and digits as `_`.
fn identifier(name: &str) -> String {
    name.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .join("_")
}
