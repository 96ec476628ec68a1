//! Numbers as spreadsheets write them. Which of `.` and `,` is the decimal mark is decided for a
//! whole table.

use super::grid::Row;
use crate::engine::arith::Rational;
use itertools::Itertools;

/// A cell without its decoration: spaces that group digits, a typographic or trailing sign,
/// full-width forms, a forcing apostrophe.
fn plain(cell: &str) -> String {
    let ordinary = |c: char| match c {
        '−' | '–' => '-',
        '⁄' => '/',
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    let mut cell: String = cell
        .trim()
        .trim_start_matches('\'')
        .chars()
        .map(ordinary)
        .collect();
    if cell.starts_with(|c: char| c.is_ascii_digit())
        && let Some(size) = cell.strip_suffix('-')
    {
        cell = format!("-{size}");
    }
    let groups = cell
        .split([' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'])
        .collect_vec();
    let is_group = |group: &&str| group.bytes().take_while(u8::is_ascii_digit).count() == 3;
    if groups[0].ends_with(|c: char| c.is_ascii_digit()) && groups[1..].iter().all(is_group) {
        groups.concat()
    } else {
        cell
    }
}

/// The cell's value if `decimal` is the decimal mark, and the other one may group thousands.
fn with_mark(cell: &str, decimal: char) -> Option<Rational> {
    if let Some((top, bottom)) = cell.split('/').collect_tuple() {
        let top = with_mark(top.trim(), decimal)?;
        return Some(&top * &with_mark(bottom.trim(), decimal)?.inverse()?);
    }
    if let Some(share) = cell.strip_suffix('%').filter(|share| !share.ends_with('%')) {
        let percent = Rational::new(&1.into(), &100.into());
        return Some(&with_mark(share.trim_end(), decimal)? * &percent);
    }
    let (whole, decimals) = cell.split_at(cell.find(decimal).unwrap_or(cell.len()));
    let groups = whole
        .split(if decimal == '.' { ',' } else { '.' })
        .collect_vec();
    let first = groups[0].trim_start_matches(['-', '+']);
    let is_thousands = |group: &&str| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit());
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups[1..].iter().all(is_thousands);
    if groups.len() > 1 && !is_grouped {
        return None;
    }
    Rational::from_decimal(&(groups.concat() + &decimals.replacen(decimal, ".", 1)))
}

/// The value with a decimal point and with a decimal comma.
fn readings(cell: &str) -> [Option<Rational>; 2] {
    if let Ok(integer) = cell.parse::<i64>() {
        return [Some(integer.into()), Some(integer.into())];
    }
    if !cell.contains(char::is_numeric) {
        return [None, None];
    }
    let cell = plain(cell);
    ['.', ','].map(|decimal| with_mark(&cell, decimal))
}

pub fn is_number(cell: &str) -> bool {
    readings(cell).iter().any(Option::is_some)
}

/// What the cells of a table prove about how it writes numbers.
#[derive(Clone, Copy)]
pub struct Notation {
    has_decimal_points: bool,
    has_decimal_commas: bool,
    /// Designs often code their levels by signs alone.
    has_signs: bool,
}

impl Notation {
    /// Enough to tell which cells are numbers.
    pub fn of_signs(rows: &[Row]) -> Self {
        Notation {
            has_decimal_points: false,
            has_decimal_commas: false,
            has_signs: rows
                .iter()
                .flat_map(|row| &row.cells)
                .any(|cell| cell == "+"),
        }
    }

    pub fn of(rows: &[Row]) -> Self {
        let mut notation = Self::of_signs(rows);
        for cell in rows.iter().flat_map(|row| &row.cells) {
            // A cell that could only prove what is known already is not read.
            let may_tell = cell.contains(',')
                || cell.contains('.')
                    && !(notation.has_decimal_points && cell.matches('.').count() == 1);
            if may_tell {
                let [point, comma] = readings(cell).map(|reading| reading.is_some());
                notation.has_decimal_points |= point && !comma;
                notation.has_decimal_commas |= comma && !point;
            }
        }
        notation
    }

    fn sign(self, cell: &str) -> Option<i64> {
        match cell {
            "+" if self.has_signs => Some(1),
            "-" | "−" | "–" if self.has_signs => Some(-1),
            _ => None,
        }
    }

    pub fn is_number(self, cell: &str) -> bool {
        self.sign(cell).is_some() || is_number(cell)
    }

    /// The cell's value, or what is wrong with it.
    pub fn read(self, cell: &str) -> Result<Rational, String> {
        if let Some(sign) = self.sign(cell) {
            return Ok(sign.into());
        }
        let Notation {
            has_decimal_points: points,
            has_decimal_commas: commas,
            ..
        } = self;
        match readings(cell) {
            [Some(a), Some(b)] if a == b => Ok(a),
            // A point that nothing contradicts is a decimal point; a comma has to be proved.
            [Some(a), Some(_)] if !commas && (points || !cell.contains(',')) => Ok(a),
            [Some(_), Some(b)] if commas && !points && cell.contains(',') => Ok(b),
            [Some(a), Some(b)] => Err(format!(
                "{cell} could be {a} or {b}; write it without a mark for thousands, or with more decimals"
            )),
            [Some(only), None] | [None, Some(only)] => Ok(only),
            [None, None] if cell.is_empty() => Err("the cell is empty".into()),
            [None, None] => Err(format!("{} is not a number", excerpt(cell))),
        }
    }
}

/// The start of a cell, in quotes.
pub fn excerpt(cell: &str) -> String {
    format!("{:?}", cell.chars().take(40).collect::<String>())
}
