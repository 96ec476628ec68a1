//! 4ti2's matrix format: the numbers of rows and columns, then the entries, all separated by white space.

use crate::engine::arith::{AnyField, Rational, Scalar};
use crate::engine::matrix::Matrix;
use crate::value::{Failure, Outcome, Value, counted};
use itertools::Itertools;

pub const MATRIX_EXTENSIONS: [&str; 5] = ["mat", "mar", "gro", "gra", "lat"];
/// With no entries to bound it, a side of an empty matrix may be at most this.
const LONGEST_EMPTY_SIDE: usize = 1 << 16;

pub fn read_matrix(text: &str, file: &str) -> Outcome<Matrix> {
    let mut numbers: Vec<Scalar> = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        for (word, place) in line.split_whitespace().zip(1..) {
            let entry =
                Rational::from_decimal(&word.replace('−', "-")).filter(Rational::is_integer);
            numbers.push(
                entry
                    .ok_or_else(|| {
                        Failure::new(format!(
                            "{file}, line {number}, entry {place}: {word:?} is not an integer"
                        ))
                    })?
                    .into(),
            );
        }
    }
    let side = |i: usize| {
        numbers
            .get(i)?
            .expect_rational()
            .to_i64()
            .and_then(|side| usize::try_from(side).ok())
    };
    let Some((height, width)) = side(0)
        .zip(side(1))
        .filter(|&(height, width)| height.max(width) <= numbers.len().max(LONGEST_EMPTY_SIDE))
    else {
        return Err(Failure::new(format!(
            "{file} must begin with its numbers of rows and columns"
        )));
    };
    if height.checked_mul(width) != Some(numbers.len() - 2) {
        return Err(Failure::new(format!(
            "{file} announces a {height} × {width} matrix, but has {}",
            counted(numbers.len() - 2, "entry")
        )));
    }
    Ok(Matrix::new(
        &AnyField::Rationals,
        width,
        (0..height)
            .map(|i| numbers[2 + i * width..][..width].to_vec())
            .collect(),
    ))
}

pub fn matrix_text(value: &Value) -> Outcome<String> {
    let matrix = value.to_matrix()?;
    let exact = matrix.exact().ok().filter(|exact| {
        exact.field.is_rationals()
            && exact
                .rows
                .iter()
                .flatten()
                .all(|entry| entry.expect_rational().is_integer())
    });
    let exact = exact.ok_or_else(|| {
        Failure::new("a .mat file holds only integers").hint("a .gb file holds any matrix")
    })?;
    let lines = exact.rows.iter().map(|row| {
        row.iter()
            .map(|entry| entry.expect_rational().to_string())
            .join(" ")
            + "\n"
    });
    Ok(format!(
        "{} {}\n{}",
        exact.rows.len(),
        exact.columns,
        lines.collect::<String>()
    ))
}
