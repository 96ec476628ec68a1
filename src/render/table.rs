//! Aligned columns of text.

use unicode_width::UnicodeWidthStr;

const GAP: &str = "  ";

pub fn column_widths(rows: &[Vec<String>]) -> Vec<usize> {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    (0..columns)
        .map(|j| {
            rows.iter()
                .filter_map(|row| row.get(j))
                .map(|cell| cell.width())
                .max()
                .unwrap_or(0)
        })
        .collect()
}

pub fn total_width(rows: &[Vec<String>]) -> usize {
    column_widths(rows)
        .iter()
        .map(|width| width + GAP.len())
        .sum::<usize>()
        .saturating_sub(GAP.len())
}

/// One line for each row, with each column flush right or left.
pub fn aligned(rows: &[Vec<String>], right: bool) -> Vec<String> {
    let widths = column_widths(rows);
    let pad = |(cell, width): (&String, &usize)| {
        let space = " ".repeat(width - cell.width());
        if right {
            space + cell
        } else {
            format!("{cell}{space}")
        }
    };
    rows.iter()
        .map(|row| {
            row.iter()
                .zip(&widths)
                .map(pad)
                .collect::<Vec<_>>()
                .join(GAP)
                .trim_end()
                .into()
        })
        .collect()
}

/// The same, flush left, with a rule under the first row.
pub fn headed(rows: &[Vec<String>]) -> Vec<String> {
    let mut lines = aligned(rows, false);
    lines.insert(
        1.min(lines.len()),
        column_widths(rows)
            .iter()
            .map(|&width| "─".repeat(width))
            .collect::<Vec<_>>()
            .join(GAP),
    );
    lines
}
