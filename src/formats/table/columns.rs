//! Choosing the columns of a table, and reading them as numbers or as coordinates.

use super::{Table, named, summary};
use crate::engine::Monitor;
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::poly::{OrderSpec, Ring, field_text};
use crate::formats::parse_polynomial;
use crate::syntax::lexer::is_name;
use crate::value::{Failure, Outcome, counted};
use itertools::Itertools;

/// A column's name with each run of other characters than letters and digits as `_`.
pub fn identifier(name: &str) -> String {
    let words = name.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).join("_")
}

impl Table {
    /// The element of the ring's field that a cell names, or the rational number if there is no ring.
    fn element(
        &self,
        cell: &str,
        ring: Option<&Ring>,
        monitor: &Monitor,
    ) -> Result<Scalar, String> {
        match (self.notation.read(cell), ring) {
            (Ok(number), None) => Ok(number.into()),
            (Ok(number), Some(ring)) => ring
                .field()
                .element(&number.into())
                .map_err(|error| error.to_string()),
            (Err(what), Some(ring)) if !ring.field().is_prime_field() => {
                let parsed = parse_polynomial(cell.trim_start_matches('\''), ring, monitor);
                parsed.ok().and_then(|f| f.as_constant()).ok_or(what)
            }
            (Err(what), _) => Err(what),
        }
    }

    fn is_element(&self, cell: &str, ring: Option<&Ring>, monitor: &Monitor) -> bool {
        self.notation.is_number(cell) || self.element(cell, ring, monitor).is_ok()
    }

    /// The columns that hold numbers or have been given levels, apart from the labels.
    fn data_columns(&self, ring: Option<&Ring>, monitor: &Monitor) -> Vec<usize> {
        let holds_numbers = |column: usize| {
            let cells = self.filled_cells(column);
            let enough = cells.clone().count().div_ceil(3).max(1);
            cells
                .filter(|cell| self.is_element(cell, ring, monitor))
                .nth(enough - 1)
                .is_some()
        };
        let is_data = |&column: &usize| {
            self.labels != Some(column)
                && (self.rows.is_empty()
                    || self.given_levels[column].is_some()
                    || holds_numbers(column))
        };
        (0..self.width).filter(is_data).collect()
    }

    /// Cells such as `12.5 kg` that all differ are measurements with a unit, and no levels.
    fn holds_words(&self, column: usize, ring: Option<&Ring>, monitor: &Monitor) -> bool {
        let mut cells = self.filled_cells(column);
        let has_digits = |cell: &str| {
            cell.contains(|c: char| c.is_ascii_digit()) && !cell.starts_with(char::is_alphabetic)
        };
        let is_measured = cells.clone().all(has_digits) && cells.clone().all_unique();
        !is_measured && !cells.any(|cell| self.is_element(cell, ring, monitor))
    }

    fn read_column(
        &mut self,
        column: usize,
        ring: Option<&Ring>,
        monitor: &Monitor,
    ) -> Outcome<Vec<Scalar>> {
        if self.given_levels[column].is_some() || self.holds_words(column, ring, monitor) {
            let codes = self.coded(column, monitor)?;
            return self.in_field(
                &codes,
                column,
                ring.map_or(&AnyField::Rationals, Ring::field),
            );
        }
        let mut elements = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            monitor.check()?;
            let cell = self.cell(row, column)?;
            let element = self.element(cell, ring, monitor).map_err(|what| {
                let failure = self.fault(row, column, &what);
                let is_first = elements.is_empty();
                match (self.header.is_some(), cell) {
                    (false, "") if is_first && column == 0 && ring.is_none() => {
                        failure.hint("if this row and column label the others, add labels=true")
                    }
                    (true, _)
                        if is_first
                            && !row.cells.iter().any(|cell| self.notation.is_number(cell)) =>
                    {
                        failure.hint("if this row only describes the columns, start it with #")
                    }
                    _ => failure,
                }
            });
            elements.push(element?);
        }
        Ok(elements)
    }

    fn in_field(&self, codes: &[i64], column: usize, field: &AnyField) -> Outcome<Vec<Scalar>> {
        let element = |&code: &i64| field.element(&code.into());
        let elements: Vec<Scalar> = codes.iter().map(element).try_collect()?;
        if elements.iter().unique().count() < codes.iter().unique().count() {
            return Err(Failure::new(format!(
                "{}: the codes of the levels of {} are not all different in {}",
                self.file,
                self.title(column),
                field_text(field)
            ))
            .hint("write the levels as numbers, or use a ring over QQ"));
        }
        Ok(elements)
    }

    fn read_rows(
        &mut self,
        columns: &[usize],
        ring: Option<&Ring>,
        monitor: &Monitor,
    ) -> Outcome<Vec<Vec<Scalar>>> {
        let mut rows = vec![Vec::new(); self.rows.len()];
        for &column in columns {
            for (row, element) in rows
                .iter_mut()
                .zip(self.read_column(column, ring, monitor)?)
            {
                row.push(element);
            }
        }
        Ok(rows)
    }

    fn note_left_out(&mut self, used: &[usize]) {
        let is_left_out =
            |column: &usize| !used.contains(column) && self.filled_cells(*column).next().is_some();
        let others = (0..self.width).filter(is_left_out).collect_vec();
        if others.is_empty() {
            return;
        }
        if self.header.is_none() {
            self.notes.push(
                "its first row has numbers, so it is read as data and not as a header".into(),
            );
        }
        let is_unnamed_labels =
            |column: usize| self.labels == Some(column) && self.name(column).is_none();
        let title = |&column: &usize| match is_unnamed_labels(column) {
            true => format!("{} (row labels)", column + 1),
            false => self.title(column),
        };
        self.notes.push(format!(
            "left out {}",
            named("column", &others.iter().map(title).collect_vec())
        ));
    }

    /// The rows, with the named columns or else all that hold numbers.
    pub fn numbers(
        &mut self,
        names: Option<&[String]>,
        monitor: &Monitor,
    ) -> Outcome<Vec<Vec<Scalar>>> {
        let columns = match names {
            Some(names) => names.iter().map(|name| self.column(name)).try_collect()?,
            None => self.data_columns(None, monitor),
        };
        if names.is_none() {
            if columns.is_empty() {
                let names = (0..self.width).filter_map(|column| self.name(column));
                let names = names.take(2).map(crate::render::quoted).join(", ");
                return Err(
                    Failure::new(format!("{} has no column of numbers", self.file)).hint(format!(
                        "crosstab({:?}, [{names}]) counts rows by their levels",
                        self.file
                    )),
                );
            }
            self.note_left_out(&columns);
        }
        let rows = self.read_rows(&columns, None, monitor)?;
        if let (None, Some(last)) = (names, columns.last().and_then(|&last| self.name(last)))
            && summary::ends_in_totals(&rows, last)
        {
            self.notes.push(format!(
                "read column {last} as data, though it sums the others; columns= can leave it out"
            ));
        }
        Ok(rows)
    }

    /// A ring over QQ with a variable for each column of numbers; if there is none, for each column.
    pub fn ring(&self, monitor: &Monitor) -> Outcome<Ring> {
        let mut columns = self.data_columns(None, monitor);
        if columns.is_empty() {
            columns.extend((0..self.width).filter(|&column| self.name(column).is_some()));
        }
        let variable = |(position, column): (usize, usize)| {
            let name = self
                .name(column)
                .map(identifier)
                .filter(|name| is_name(name));
            name.unwrap_or(format!("x{}", position + 1))
        };
        let names = columns.into_iter().enumerate().map(variable).collect();
        Ring::new(AnyField::Rationals, names, OrderSpec::GREVLEX).map_err(|error| {
            Failure::new(format!(
                "the columns of {} make no ring: {error}",
                self.file
            ))
        })
    }

    /// One point for each row. Columns are matched to variables by name if the header has them all,
    /// or else in order.
    pub fn points(&mut self, ring: &Ring, monitor: &Monitor) -> Outcome<Vec<Vec<Scalar>>> {
        let found: Vec<Option<usize>> = ring
            .names()
            .iter()
            .map(|name| self.find(name))
            .try_collect()?;
        let columns = match found.iter().copied().collect::<Option<Vec<usize>>>() {
            Some(columns) if columns.iter().all_unique() => columns,
            _ => self.columns_in_order(ring, &found, monitor)?,
        };
        self.note_left_out(&columns);
        self.read_rows(&columns, Some(ring), monitor)
    }

    /// `found` has the column, if any, that is named for each variable.
    fn columns_in_order(
        &mut self,
        ring: &Ring,
        found: &[Option<usize>],
        monitor: &Monitor,
    ) -> Outcome<Vec<usize>> {
        let columns = self.data_columns(Some(ring), monitor);
        let names = super::some_of(ring.names());
        let refusal = |what: String| {
            Failure::new(format!("{} has {what}", self.file)).hint(format!(
                "a header with the names {names} says which column is which"
            ))
        };
        if columns.len() != ring.variables() {
            // With most of the names found, the fault is in one of the others.
            if let Some(v) = found.iter().position(Option::is_none)
                && 2 * found.iter().flatten().count() > found.len()
            {
                self.column(&ring.names()[v])?;
            }
            let given = counted(columns.len(), "column");
            let wanted = counted(ring.variables(), "variable");
            return Err(refusal(format!(
                "{given} of numbers, but {ring} has {wanted}"
            )));
        }
        // A ring made from the header has stand-ins for the names that no variable can have.
        let is_out_of_place = |v: usize| match found[v] {
            Some(column) => column != columns[v],
            None => self
                .name(columns[v])
                .is_some_and(|name| is_name(&identifier(name))),
        };
        if let Some(v) = found.iter().position(Option::is_some)
            && (0..columns.len()).any(is_out_of_place)
        {
            return Err(refusal(format!(
                "a column {}, but not one for every variable",
                ring.names()[v]
            )));
        }
        if self.header.is_some() {
            self.notes
                .push(format!("the columns are taken in order as {names}"));
        }
        Ok(columns)
    }
}
