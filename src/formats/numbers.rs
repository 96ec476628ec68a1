//! Numbers as spreadsheets write them. Which of `.` and `,` is the decimal mark is decided for a whole table.

use crate::engine::arith::Rational;

/// A cell without its decoration: spaces that group digits, a typographic or trailing sign, full-width forms, a forcing
/// apostrophe.
fn plain(cell: &str) -> String {
    let cell = cell
        .trim()
        .trim_start_matches('\'')
        .replace(['−', '–'], "-")
        .replace('⁄', "/");
    let narrow = |c: char| {
        if ('！'..='～').contains(&c) {
            char::from((c as u32 - 0xfee0) as u8)
        } else {
            c
        }
    };
    let mut cell: String = cell.chars().map(narrow).collect();
    if let Some(size) = cell
        .strip_suffix('-')
        .filter(|size| size.starts_with(|c: char| c.is_ascii_digit()))
    {
        cell = format!("-{size}");
    }
    let groups: Vec<&str> = cell
        .split([' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'])
        .collect();
    let is_group = |group: &&str| group.bytes().take_while(u8::is_ascii_digit).count() == 3;
    if groups[0].ends_with(|c: char| c.is_ascii_digit()) && groups[1..].iter().all(is_group) {
        groups.concat()
    } else {
        cell
    }
}

/// The cell's value if `decimal` is the decimal mark, and the other one may group thousands.
fn with_mark(cell: &str, decimal: char) -> Option<Rational> {
    if let Some((top, bottom)) = cell.split_once('/').filter(|parts| !parts.1.contains('/')) {
        return Some(
            &with_mark(top.trim(), decimal)? * &with_mark(bottom.trim(), decimal)?.inverse()?,
        );
    }
    if let Some(share) = cell.strip_suffix('%').filter(|share| !share.ends_with('%')) {
        return Some(
            &with_mark(share.trim_end(), decimal)? * &Rational::new(&1.into(), &100.into()),
        );
    }
    let (whole, fraction) = cell
        .split_once(decimal)
        .map_or((cell, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole
        .split(if decimal == '.' { ',' } else { '.' })
        .collect();
    let first = groups[0].trim_start_matches(['-', '+']);
    let grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups[1..]
            .iter()
            .all(|group| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()));
    (groups.len() == 1 || grouped).then(|| {
        Rational::from_decimal(
            &(groups.concat() + &fraction.map_or(String::new(), |fraction| format!(".{fraction}"))),
        )
    })?
}

/// The value with a decimal point and with a decimal comma.
fn readings(cell: &str) -> [Option<Rational>; 2] {
    if let Ok(integer) = cell.parse::<i64>() {
        return [Some(integer.into()), Some(integer.into())];
    }
    let cell = plain(cell);
    ['.', ','].map(|decimal| with_mark(&cell, decimal))
}

pub fn is_number(cell: &str) -> bool {
    readings(cell).iter().any(Option::is_some)
}

/// Which decimal marks some cell of a table proves.
#[derive(Clone, Copy)]
pub struct Marks {
    point: bool,
    comma: bool,
}

impl Marks {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        cells.filter(|cell| cell.contains(['.', ','])).fold(
            Marks {
                point: false,
                comma: false,
            },
            |marks, cell| {
                let [point, comma] = readings(cell).map(|reading| reading.is_some());
                Marks {
                    point: marks.point || point && !comma,
                    comma: marks.comma || comma && !point,
                }
            },
        )
    }

    /// The cell's value, or what is wrong with it.
    pub fn read(self, cell: &str) -> Result<Rational, String> {
        match readings(cell) {
            [Some(a), Some(b)] if a == b => Ok(a),
            // A point that nothing contradicts is a decimal point; a comma has to be proved.
            [Some(a), Some(_)] if !self.comma && (self.point || !cell.contains(',')) => Ok(a),
            [Some(_), Some(b)] if self.comma && !self.point && cell.contains(',') => Ok(b),
            [Some(a), Some(b)] => Err(format!(
                "{cell} could be {a} or {b}; write it without a mark for thousands, or with more decimals"
            )),
            [Some(only), None] | [None, Some(only)] => Ok(only),
            [None, None] if cell.trim().is_empty() => Err("the cell is empty".into()),
            [None, None] => Err(format!(
                "{:?} is not a number",
                cell.chars().take(40).collect::<String>()
            )),
        }
    }
}
