//! Totals and means under and beside the data.

use super::grid::Row;
use super::numbers::Notation;
use super::{key, named};
use crate::engine::arith::{Rational, Scalar};
use itertools::Itertools;

/// Words that label a summary, in the languages that spreadsheets are most used in.
const LABELS: &str = "total totals subtotal sum sums all overall mean means average averages avg \
    median min minimum max maximum sd std stdev stddev deviation variance sem count n σ \
    summe gesamt gesamtergebnis insgesamt mittelwert mittel durchschnitt somme moyenne totale \
    totales suma soma somma media média promedio totaal gemiddelde summa итого всего сумма среднее \
    合计 总计 合計 平均";

fn is_label(cell: &str) -> bool {
    let is_listed = |word: &str| word == "∑" || LABELS.split(' ').contains(&key(word).as_str());
    cell.split([' ', '_', '(']).any(is_listed)
}

/// The cell that calls a row a summary.
fn label(row: &Row, notation: Notation) -> Option<&str> {
    let mut words = row.cells.iter().filter(|cell| !notation.is_number(cell));
    words.find(|cell| is_label(cell)).map(String::as_str)
}

/// Whether the last column, which has this name, is a total of the others.
pub fn ends_in_totals(rows: &[Vec<Scalar>], name: &str) -> bool {
    let ends_in_sum = |row: &Vec<Scalar>| match &row[..] {
        [parts @ .., total] if parts.len() > 1 => {
            let parts = parts.iter().map(Scalar::expect_rational);
            parts.fold(Rational::ZERO, |sum, part| &sum + part) == *total.expect_rational()
        }
        _ => false,
    };
    is_label(name) && rows.iter().all(ends_in_sum)
}

/// Whether `shown` is `exact`, rounded to as many decimals as it has.
fn is_rounding(shown: &Rational, exact: &Rational) -> bool {
    const MOST_DECIMALS: usize = 12;
    let ten = Rational::from(10);
    let scales = (0..MOST_DECIMALS).map(|decimals| ten.pow(decimals));
    let scale = scales.clone().find(|scale| (shown * scale).is_integer());
    let error = (shown - exact).abs();
    match scale {
        Some(scale) => &error * &(&scale + &scale) <= Rational::ONE,
        None => &error * &ten.pow(MOST_DECIMALS) <= exact.abs(),
    }
}

/// Whether at least half the numbers in the row are the sum or the mean of their column.
fn summarises(row: &Row, data: &[Row], notation: Notation) -> bool {
    let mut numbers = 0;
    let mut matches = 0;
    for (column, cell) in row.cells.iter().enumerate() {
        let Ok(shown) = notation.read(cell) else {
            continue;
        };
        let above = data
            .iter()
            .filter_map(|row| notation.read(row.cell(column)).ok())
            .collect_vec();
        let sum = above
            .iter()
            .fold(Rational::ZERO, |sum, number| &sum + number);
        let mean = &sum * &Rational::new(&1.into(), &above.len().max(1).into());
        numbers += 1;
        matches += usize::from(is_rounding(&shown, &sum) || is_rounding(&shown, &mean));
    }
    matches > 0 && 2 * matches >= numbers
}

/// Removes the last rows if they are labelled as summaries and one of them is a sum or a mean.
/// Returns notes on those, and on rows with such a label that stay.
pub fn remove(rows: &mut Vec<Row>, notation: Notation) -> Vec<String> {
    const MOST_SUMMARIES: usize = 10;
    let is_labelled = |row: &&Row| label(row, notation).is_some();
    let labelled = rows
        .iter()
        .rev()
        .take(MOST_SUMMARIES)
        .take_while(is_labelled)
        .count();
    let describe = |row: &Row| format!("{} ({})", row.number, label(row, notation).unwrap_or(""));
    let mut notes = Vec::new();
    let is_end_of_data = |&end: &usize| {
        let (data, summaries) = rows.split_at(end);
        // Where the data have such labels too, they are levels of a factor.
        let is_new = |row: &Row| {
            data.iter()
                .all(|other| label(other, notation) != label(row, notation))
        };
        summaries.iter().all(is_new) && summaries.iter().any(|row| summarises(row, data, notation))
    };
    if let Some(end) = ((rows.len() - labelled).max(1)..rows.len())
        .rev()
        .find(is_end_of_data)
    {
        let summaries = rows.drain(end..).map(|row| describe(&row)).collect_vec();
        notes.push(format!(
            "left out {}, as a total or mean of the rows above",
            named("row", &summaries)
        ));
    }
    let says_total = |row: &&Row| {
        let is_total = |cell: &String| {
            ["total", "subtotal", "sum"]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(cell))
        };
        row.cells.iter().any(is_total)
    };
    let kept = rows.iter().filter(says_total).map(describe).collect_vec();
    if !kept.is_empty() {
        notes.push(format!(
            "read {} as data; only a last row that sums all the others is left out",
            named("row", &kept)
        ));
    }
    notes
}
