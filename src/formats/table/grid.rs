//! The cells of a file as text, without blank rows, comments and rules.

use super::named;
use super::numbers::is_number;

/// A row that is not blank, without its empty cells at the end.
pub struct Row {
    /// As an editor or a spreadsheet shows it.
    pub number: usize,
    pub cells: Vec<String>,
}

impl Row {
    /// Empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The column of the first cell that is not empty.
    pub fn indent(&self) -> usize {
        self.cells.iter().take_while(|cell| cell.is_empty()).count()
    }

    fn is_comment(&self) -> bool {
        let is_heading = self.cells[0] == "#" && self.number == 1 && self.cells.len() > 1;
        // The marks of a column that was too narrow.
        let is_overflow = self.cells[0].len() > 1
            && self.cells[0].chars().all(|c| c == '#')
            && self.cells.len() > 1
            && self.cells[1..].iter().all(|cell| is_number(cell));
        self.cells[0].starts_with('#') && !(is_heading || is_overflow || is_error(&self.cells[0]))
    }

    /// A Markdown fence, or the rule under a header. A lone `-` is a level or a missing value.
    fn is_decoration(&self) -> bool {
        let is_rule = |cell: &String| cell.len() >= 3 && cell.chars().all(|c| "-=:+".contains(c));
        let mut filled = self.cells.iter().filter(|cell| !cell.is_empty());
        self.cells[0].starts_with("```") || filled.all(is_rule)
    }

    /// A comment's cells without its mark.
    fn uncommented(mut self) -> Vec<String> {
        self.cells[0] = self.cells[0].trim_start_matches('#').trim().into();
        if self.cells[0].is_empty() {
            self.cells.remove(0);
        }
        self.cells
    }
}

/// A spreadsheet's error, in some language.
fn is_error(cell: &str) -> bool {
    match cell.strip_prefix('#') {
        None => false,
        Some("N/A" | "N/B" | "N/D" | "NV") => true,
        Some(code) => {
            code.ends_with(['!', '?'])
                && !code.contains(|c: char| c.is_lowercase() || c.is_whitespace())
        }
    }
}

/// Whether a cell is empty, or has a mark that stands for missing data.
pub fn is_missing(cell: &str) -> bool {
    const MARKS: [&str; 20] = [
        "", "na", "n/a", "n.a.", "<na>", "nan", "null", "n.d.", "n/d", "nd", "missing", "-", "--",
        "–", "—", "?", ".", "..", "...", "\"",
    ];
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
        || is_error(cell)
        || cell.chars().all(|c| c == '#')
}

pub struct Grid {
    pub rows: Vec<Row>,
    /// The last comment above all rows, where some programs put the header.
    pub opening_comment: Option<Vec<String>>,
    pub notes: Vec<String>,
}

impl Grid {
    /// The rows may be blank, and may end in empty cells.
    pub fn new(all: impl IntoIterator<Item = Row>) -> Self {
        let mut grid = Grid {
            rows: Vec::new(),
            opening_comment: None,
            notes: Vec::new(),
        };
        let mut commented_data = Vec::new();
        for mut row in all {
            let Some(last) = row.cells.iter().rposition(|cell| !cell.is_empty()) else {
                continue;
            };
            row.cells.truncate(last + 1);
            if row.is_comment() {
                let number = row.number;
                let cells = row.uncommented();
                let numbers = cells.iter().filter(|cell| is_number(cell)).count();
                if cells.len() > 1 && (2 * numbers >= cells.len() || is_number(&cells[0])) {
                    commented_data.push(number);
                } else if grid.rows.is_empty() {
                    grid.opening_comment = Some(cells);
                }
            } else if !row.is_decoration() {
                grid.rows.push(row);
            }
        }
        if !commented_data.is_empty() {
            let rows = named("row", &commented_data);
            grid.notes
                .push(format!("left out {rows}, since # starts a comment"));
        }
        grid
    }
}
