//! Where in a grid the header is, and where the data begin.

use super::grid::{Grid, Row, is_missing};
use super::numbers::Notation;
use super::units::is_unit;
use super::{Request, key, named};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// A title and header are sought in this many rows.
const MOST_HEADING_ROWS: usize = 20;
/// So many of the last rows show what the data are like.
const SAMPLE_ROWS: usize = 200;

pub struct Layout {
    pub header: Option<Vec<String>>,
    pub rows: Vec<Row>,
    pub width: usize,
    /// The column that names or numbers the rows, if that is known.
    pub labels: Option<usize>,
}

/// What the rows of a grid are like.
struct Survey<'a> {
    rows: &'a [Row],
    notation: Notation,
    /// The cells in most rows of data, and how many of them are numbers.
    width: usize,
    numbers: usize,
    /// The first row that is like most.
    first_typical: usize,
    /// The first column that is not empty.
    indent: usize,
}

fn most_common(values: impl Iterator<Item = usize>) -> usize {
    let counts = values.counts().into_iter();
    counts
        .max_by_key(|&(value, count)| (count, value))
        .map_or(0, |(value, _)| value)
}

impl<'a> Survey<'a> {
    fn of(rows: &'a [Row]) -> Self {
        let mut survey = Survey {
            rows,
            notation: Notation::of_signs(rows),
            width: 0,
            numbers: 0,
            first_typical: 0,
            indent: rows.iter().map(Row::indent).min().unwrap_or(0),
        };
        let mut sample = rows.iter().rev().take(SAMPLE_ROWS).collect_vec();
        let has_numbers = |row: &&Row| survey.numbers_in(row) > 0;
        // Above a table of words, only a title has numbers.
        let last_half = &sample[..sample.len().div_ceil(2)];
        let is_wordy = last_half.len() > 1
            && !last_half.iter().any(has_numbers)
            && last_half.iter().all(|row| row.cells.len() > 1);
        if !is_wordy && sample.iter().any(has_numbers) {
            sample.retain(has_numbers);
        }
        survey.width = most_common(sample.iter().map(|row| row.cells.len()));
        survey.numbers = most_common(sample.iter().map(|row| survey.numbers_in(row)));
        let is_typical =
            |row: &Row| survey.numbers_in(row) >= survey.numbers && survey.is_full(row);
        survey.first_typical = rows.iter().position(is_typical).unwrap_or(0);
        survey
    }

    fn numbers_in(&self, row: &Row) -> usize {
        row.cells
            .iter()
            .filter(|cell| self.notation.is_number(cell))
            .count()
    }

    fn is_full(&self, row: &Row) -> bool {
        row.cells.len() == self.width
    }

    fn starts_with_number(&self, row: &Row) -> bool {
        self.notation.is_number(row.cell(row.indent()))
    }

    /// A title may have a number in it, but a row that begins with one, or has the full width, is
    /// data, however faulty.
    fn is_data(&self, row: &Row) -> bool {
        row.cells.iter().all(|cell| is_missing(cell))
            || self.starts_with_number(row)
            || self.numbers_in(row) > 0 && self.is_full(row)
    }

    /// The cells of a row in the columns where the data have numbers.
    fn over_numbers<'r>(&self, row: &'r Row) -> impl Iterator<Item = &'r str> + Clone {
        let typical = &self.rows[self.first_typical].cells;
        let columns = typical
            .iter()
            .positions(|cell| self.notation.is_number(cell));
        columns.map(|column| row.cell(column))
    }

    fn is_units(&self, row: &Row) -> bool {
        let mut cells = self.over_numbers(row);
        let is_allowed = |cell: &str| is_unit(cell) || ["", "-", "–"].contains(&cell);
        // Dashes alone are missing numbers, unless the row also lacks the label that data have.
        let typical = &self.rows[self.first_typical];
        let lacks_label = self.numbers > 0
            && row.indent() > typical.indent()
            && !self.starts_with_number(typical);
        self.numbers_in(row) == 0
            && cells.clone().all(is_allowed)
            && (cells.any(is_unit) || lacks_label && row.cells.iter().all(|cell| is_allowed(cell)))
    }

    /// Whether a row of words is more like a failed measurement than like names.
    fn is_like_gaps(&self, row: &Row) -> bool {
        let mut cells = self.over_numbers(row).filter(|cell| !cell.is_empty());
        !cells.clone().all_unique()
            || cells.any(|cell| is_missing(cell) || cell.starts_with(['<', '>']))
    }

    /// The row that has all the names, above any that begins like data.
    fn named_header(&self, names: &[String]) -> Option<usize> {
        let is_before_data = |row: &&Row| !(self.is_full(row) && self.starts_with_number(row));
        let names_numbers = names.iter().any(|name| self.notation.is_number(name));
        let is_header = |row: &Row| {
            has_all(&row.cells, names)
                && row.cells.len() + 1 >= self.width
                && (self.numbers_in(row) < self.numbers.max(1) || names_numbers)
        };
        let top = self
            .rows
            .iter()
            .take(MOST_HEADING_ROWS)
            .take_while(is_before_data);
        let found = top.enumerate().filter(|(_, row)| is_header(row));
        // A title can have the names too. A later copy of the header does not count.
        found
            .unique_by(|(_, row)| &row.cells)
            .last()
            .map(|(i, _)| i)
    }

    /// The last row of words above the data, apart from units and gaps under such a row.
    fn unnamed_header(&self) -> Option<usize> {
        if self.numbers == 0 {
            let is_complete = |row: &Row| row.cells.len() >= self.width;
            return self.rows.iter().position(is_complete);
        }
        let is_heading = |row: &Row| {
            self.numbers_in(row) == 0
                && !row.cells.iter().all(|cell| is_missing(cell))
                && (row.cells.len() + 1 >= self.width || self.width == 2)
        };
        let top = &self.rows[..self.first_typical.min(MOST_HEADING_ROWS)];
        let mut headings = top.iter().positions(is_heading).collect_vec();
        while let [.., above, last] = headings[..]
            && top[above].cells.len() >= top[last].cells.len().min(self.width)
            && (self.is_units(&top[last]) || self.is_like_gaps(&top[last]))
        {
            headings.pop();
        }
        headings.pop()
    }

    /// Whether a row of numbers heads the columns, as the corner above the row labels shows.
    fn heads_columns(&self, position: usize, has_labels: bool) -> bool {
        let Some((row, below @ [_, ..])) = self.rows[position..].split_first() else {
            return false;
        };
        let corner = row.cell(self.indent);
        let mut labels = below.iter().map(|row| row.cell(self.indent));
        let is_word = |cell: &str| !cell.is_empty() && !self.notation.is_number(cell);
        match corner {
            "" => has_labels || labels.all(is_word),
            _ => {
                has_labels && is_word(corner) && labels.next().is_some_and(|label| !is_word(label))
            }
        }
    }

    fn headings(&self, request: &Request) -> Headings {
        let by_name = (!request.names.is_empty()).then(|| self.named_header(&request.names));
        let mut header = by_name.flatten().or_else(|| self.unnamed_header());
        let first_data = self.rows.iter().position(|row| self.is_data(row));
        let first_data = first_data.unwrap_or(0).min(self.first_typical);
        if header.is_none() && self.heads_columns(first_data, request.has_labels) {
            header = Some(first_data);
        }
        let Some(header) = header else {
            return Headings {
                header: None,
                titles: first_data,
                units: 0,
            };
        };
        let below = self.rows[header + 1..].iter();
        Headings {
            header: Some(header),
            titles: header,
            units: below.take_while(|row| self.is_units(row)).count(),
        }
    }
}

/// The rows above the data: first the titles, then perhaps a header, then units.
struct Headings {
    titles: usize,
    header: Option<usize>,
    units: usize,
}

fn has_all(cells: &[String], names: &[String]) -> bool {
    let keys: FxHashSet<String> = cells.iter().map(|cell| key(cell)).collect();
    names.iter().all(|name| keys.contains(&key(name)))
}

fn note_rows<'a>(notes: &mut Vec<String>, rows: impl Iterator<Item = &'a Row>, reason: &str) {
    let numbers = rows.map(|row| row.number).collect_vec();
    if !numbers.is_empty() {
        notes.push(format!("left out {}, {reason}", named("row", &numbers)));
    }
}

impl Layout {
    pub fn of(grid: Grid, request: &Request, notes: &mut Vec<String>) -> Self {
        let Grid {
            mut rows,
            opening_comment,
            ..
        } = grid;
        let survey = Survey::of(&rows);
        let Survey { width, indent, .. } = survey;
        let headings = survey.headings(request);

        let could_be_data =
            |row: &&Row| survey.numbers_in(row) > 0 || row.cells.len() >= width.max(2);
        note_rows(
            notes,
            rows[..headings.titles].iter().filter(could_be_data),
            "as a title",
        );
        let first_unit = headings.titles + usize::from(headings.header.is_some());
        note_rows(
            notes,
            rows[first_unit..][..headings.units].iter(),
            "as units",
        );
        let header = headings.header.map(|at| rows[at].cells.clone());
        rows.drain(..first_unit + headings.units);

        // Files that were joined repeat their header.
        let is_repeat = |row: &Row| Some(&row.cells) == header.as_ref();
        note_rows(
            notes,
            rows.iter().filter(|row| is_repeat(row)),
            "as a repeat of the header",
        );
        rows.retain(|row| !is_repeat(row));

        let is_header = |cells: &Vec<String>| {
            cells.len() == width && !request.names.is_empty() && has_all(cells, &request.names)
        };
        let header = match header {
            // One name over pairs such as `1,5` is a column with decimal commas, or a title.
            Some(names) if names.len() == 1 && width > 1 => None,
            // This mark starts a comment, and names no column.
            Some(names) if names.len() == width + 1 && names[0] == "#" => Some(names[1..].to_vec()),
            // R writes no name over its column of row names.
            Some(names) if names.len() + 1 == width => Some([vec![String::new()], names].concat()),
            Some(names) => Some(names),
            None => opening_comment.filter(is_header),
        };
        let has_empty_corner = header
            .as_ref()
            .is_some_and(|names| names.get(indent).is_some_and(String::is_empty));
        Layout {
            width: header
                .as_ref()
                .map_or(width, |names| names.len().max(width)),
            header,
            rows,
            labels: (request.has_labels || has_empty_corner).then_some(indent),
        }
    }
}
