//! Cuts a sheet of an Excel workbook into cells.

use super::grid::{Grid, Row};
use super::numbers::is_number;
use super::{fault, is_same_name, named, some_of};
use crate::engine::abandon::checkpoint;
use crate::engine::arith::Rational;
use crate::value::{Failure, Outcome};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use itertools::Itertools;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use std::collections::BTreeMap;
use std::io::{BufReader, Cursor};
use zip::ZipArchive;

const MOST_COLUMNS: usize = 16_384;

pub enum Sheet {
    Named(String),
    /// From 1, hidden ones included.
    Numbered(usize),
}

/// A cell's place, with rows from 1 and columns from 0.
#[derive(Clone, Copy)]
struct Place {
    row: usize,
    column: usize,
}

#[derive(Default)]
struct Contents {
    name: String,
    rows: BTreeMap<usize, Vec<String>>,
    /// The first formula with no stored value.
    uncalculated: Option<Place>,
    first_formula: Option<Place>,
    has_nonzero_formula: bool,
}

struct Workbook<'a> {
    cells: Xlsx<Cursor<&'a [u8]>>,
    /// For what the reader of cells does not tell.
    parts: ZipArchive<Cursor<&'a [u8]>>,
    file: &'a str,
}

fn unreadable(file: &str, error: impl Into<XlsxError>) -> Failure {
    Failure::new(format!(
        "{file} cannot be read as a workbook: {}",
        error.into()
    ))
}

/// The chosen sheet; by default the first visible one that has numbers, or else any cells.
pub fn grid(bytes: &[u8], file: &str, sheet: Option<&Sheet>) -> Outcome<Grid> {
    let mut workbook = Workbook {
        cells: Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(file, error))?,
        parts: ZipArchive::new(Cursor::new(bytes)).map_err(|error| unreadable(file, error))?,
        file,
    };
    let contents = match sheet {
        Some(sheet) => workbook.contents(workbook.name_of(sheet)?)?,
        None => workbook.default_contents()?,
    };
    workbook.require_values(&contents)?;
    let mut notes = workbook.notes_on_hidden(&contents);
    if sheet.is_none() {
        notes.extend(workbook.note_on_other_sheets(&contents.name));
    }
    let mut grid = Grid::new(
        contents
            .rows
            .into_iter()
            .map(|(number, cells)| Row { number, cells }),
    );
    grid.notes.splice(..0, notes);
    Ok(grid)
}

impl Workbook<'_> {
    fn name_of(&self, sheet: &Sheet) -> Outcome<String> {
        let names = self.cells.sheet_names();
        let found = match sheet {
            Sheet::Numbered(number) => number.checked_sub(1).and_then(|i| names.get(i)),
            Sheet::Named(name) => {
                let alike = || {
                    names
                        .iter()
                        .filter(|own| is_same_name(own, name))
                        .exactly_one()
                        .ok()
                };
                names.iter().find(|own| *own == name).or_else(alike)
            }
        };
        found.cloned().ok_or_else(|| {
            let quoted = names.iter().map(|name| format!("{name:?}"));
            Failure::new(format!("{} has no such sheet", self.file))
                .hint(format!("its sheets are {}", some_of(quoted)))
        })
    }

    fn default_contents(&mut self) -> Outcome<Contents> {
        let mut only_text = Contents::default();
        for sheet in self.cells.sheets_metadata().to_vec() {
            if sheet.visible != SheetVisible::Visible || sheet.typ != SheetType::WorkSheet {
                continue;
            }
            let contents = self.contents(sheet.name)?;
            let has_numbers = contents
                .rows
                .values()
                .flatten()
                .any(|cell| is_number(cell) || cell == "+");
            if has_numbers || contents.uncalculated.is_some() {
                return Ok(contents);
            }
            if only_text.rows.is_empty() {
                only_text = contents;
            }
        }
        Ok(only_text)
    }

    fn contents(&mut self, name: String) -> Outcome<Contents> {
        let file = self.file;
        let unreadable = |error| unreadable(file, error);
        let mut contents = Contents::default();
        let mut reader = self
            .cells
            .worksheet_cells_reader(&name)
            .map_err(unreadable)?;
        while let Some(cell) = reader
            .next_cell_with_formula_metadata()
            .map_err(unreadable)?
        {
            checkpoint();
            let place = Place {
                row: cell.pos.0 as usize + 1,
                column: MOST_COLUMNS.min(cell.pos.1 as usize),
            };
            let text = cell_text(&cell.value);
            if cell.formula.is_some() {
                contents.first_formula.get_or_insert(place);
                contents.has_nonzero_formula |= text != "0";
                if cell.value == DataRef::Empty {
                    contents.uncalculated.get_or_insert(place);
                }
            }
            if !text.is_empty() {
                let cells = contents.rows.entry(place.row).or_default();
                cells.resize(cells.len().max(place.column + 1), String::new());
                cells[place.column] = text;
            }
        }
        contents.name = name;
        Ok(contents)
    }

    /// Programs that cannot calculate store no value with a formula, or store zeros and ask for a
    /// calculation on loading.
    fn require_values(&mut self, contents: &Contents) -> Outcome<()> {
        let mut uncalculated = contents.uncalculated;
        if !contents.has_nonzero_formula {
            self.visit("xl/workbook.xml", |tag| {
                if is_set(tag, "fullCalcOnLoad") {
                    uncalculated = contents.first_formula;
                }
            });
        }
        let Some(Place { row, column }) = uncalculated else {
            return Ok(());
        };
        let what = format!(
            "the formula in {}{row} was never calculated",
            column_letters(column)
        );
        Err(fault(self.file, row, column, &what)
            .hint("open the workbook in a spreadsheet program, recalculate it and save it"))
    }

    fn note_on_other_sheets(&mut self, own: &str) -> Option<String> {
        let mut others = self.cells.sheet_names();
        others.retain(|name| {
            let reader = self.cells.worksheet_cells_reader(name);
            name != own && reader.is_ok_and(|mut reader| matches!(reader.next_cell(), Ok(Some(_))))
        });
        let other = others.first()?;
        Some(match own {
            "" => format!("no visible sheet has cells; sheet={other:?} chooses a hidden one"),
            _ => format!("read the sheet {own:?}; to choose another, add sheet={other:?}"),
        })
    }

    fn notes_on_hidden(&mut self, contents: &Contents) -> Vec<String> {
        let Some(part) = self.part_of_sheet(&contents.name) else {
            return Vec::new();
        };
        let width = contents.rows.values().map(Vec::len).max().unwrap_or(0);
        let mut row = 0usize;
        let mut rows = Vec::new();
        let mut columns = Vec::new();
        self.visit(&part, |tag| {
            let number = |name| attribute(tag, name)?.parse::<usize>().ok();
            match tag.local_name().as_ref() {
                "row" => {
                    row = number("r").unwrap_or(row.saturating_add(1));
                    if is_set(tag, "hidden") && contents.rows.contains_key(&row) {
                        rows.push(row);
                    }
                }
                "col" if is_set(tag, "hidden") => {
                    let first = number("min").unwrap_or(1).max(1);
                    let last = number("max").unwrap_or(first).min(width);
                    columns.extend((first - 1..last).map(column_letters));
                }
                _ => {}
            }
        });
        let mut notes = Vec::new();
        if !rows.is_empty() {
            notes.push(format!(
                "what is hidden or filtered out is read too: {}",
                named("row", &rows)
            ));
        }
        if !columns.is_empty() {
            notes.push(format!(
                "what is hidden is read too: {}",
                named("column", &columns)
            ));
        }
        notes
    }

    /// Where in the archive a sheet is stored.
    fn part_of_sheet(&mut self, name: &str) -> Option<String> {
        let id = self.look_up("xl/workbook.xml", "name", name, "id")?;
        let target = self.look_up("xl/_rels/workbook.xml.rels", "Id", &id, "Target")?;
        Some(
            target
                .strip_prefix('/')
                .map_or(format!("xl/{target}"), String::from),
        )
    }

    /// The `wanted` attribute of the first tag that has it, and whose `key` has the given value.
    fn look_up(&mut self, part: &str, key: &str, value: &str, wanted: &str) -> Option<String> {
        let mut found = None;
        self.visit(part, |tag| {
            if found.is_none() && attribute(tag, key).as_deref() == Some(value) {
                found = attribute(tag, wanted);
            }
        });
        found
    }

    /// Shows `look` every opening tag of a part of the archive.
    fn visit(&mut self, part: &str, mut look: impl FnMut(&BytesStart)) {
        let Ok(part) = self.parts.by_name(part) else {
            return;
        };
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(part));
        let mut buffer = Vec::new();
        loop {
            checkpoint();
            match reader.read_event_into(&mut buffer) {
                Ok(Event::Start(tag) | Event::Empty(tag)) => look(&tag),
                Ok(Event::Eof) | Err(_) => return,
                Ok(_) => {}
            }
            buffer.clear();
        }
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes().map_while(Result::ok);
    let found = attributes.find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}

fn is_set(tag: &BytesStart, name: &str) -> bool {
    matches!(attribute(tag, name).as_deref(), Some("1" | "true"))
}

/// `A` for 0, and `AA` for 26.
fn column_letters(column: usize) -> String {
    let mut letters = (column / 26)
        .checked_sub(1)
        .map_or(String::new(), column_letters);
    letters.push(char::from(b'A' + (column % 26) as u8));
    letters
}

/// A number is written as a fraction, so that it says nothing about the decimal mark in text cells.
fn cell_text(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(n) => n.to_string(),
        DataRef::Float(x) => {
            // A spreadsheet shows 15 digits; those beyond are the noise of binary fractions.
            let shown = if x.fract() == 0.0 {
                format!("{x:e}")
            } else {
                format!("{x:.14e}")
            };
            Rational::from_decimal(&shown).map_or(shown, |number| number.to_string())
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.trim().into()
        }
        DataRef::SharedString(text) => text.trim().into(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(time) if (0.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let text = format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
            text.trim_end_matches(" 00:00:00").into()
        }
        DataRef::DateTime(_) => "#####".into(),
    }
}
