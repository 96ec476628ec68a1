//! 4ti2's matrix format: the numbers of rows and columns, then the entries, all separated by white space.

use super::files::{extension, read_text};
use crate::engine::arith::{AnyField, Rational, Scalar};
use crate::engine::matrix::Matrix;
use crate::engine::{Monitor, statistics};
use crate::host::Host;
use crate::value::{Failure, Outcome, Value, counted};
use itertools::Itertools;
use std::path::Path;

pub const MATRIX_EXTENSIONS: [&str; 5] = ["mat", "mar", "gro", "gra", "lat"];
/// With no entries to bound it, a side of an empty matrix may be at most this.
const LONGEST_EMPTY_SIDE: usize = 1 << 16;

/// A file beside a `.mat` file with which 4ti2 solves another problem.
struct SideFile {
    extension: &'static str,
    effect: &'static str,
    /// The entries that change nothing.
    defaults: &'static [&'static str],
}

const fn side_file(
    extension: &'static str,
    effect: &'static str,
    defaults: &'static [&'static str],
) -> SideFile {
    SideFile {
        extension,
        effect,
        defaults,
    }
}

const SIDE_FILES: [SideFile; 7] = [
    side_file("sign", "lets some entries be negative", &["1"]),
    side_file("rel", "makes some rows inequalities", &["=", "0"]),
    side_file("lb", "bounds the entries", &["*"]),
    side_file("ub", "bounds the entries", &["*"]),
    side_file("rhs", "gives a right-hand side", &["0"]),
    side_file("zsol", "asks for the moves of one fibre only", &[]),
    side_file(
        "weights.max",
        "asks for the moves up to some weight only",
        &[],
    ),
];

pub fn read_matrix(text: &str, file: &str) -> Outcome<Matrix> {
    let mut numbers: Vec<Scalar> = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        for (word, place) in line.split_whitespace().zip(1..) {
            let entry =
                Rational::from_decimal(&word.replace('−', "-")).filter(Rational::is_integer);
            let fault = || {
                Failure::new(format!(
                    "{file}, line {number}, entry {place}: {word:?} is not an integer"
                ))
            };
            numbers.push(entry.ok_or_else(fault)?.into());
        }
    }
    let side = |i: usize| {
        let side = usize::try_from(numbers.get(i)?.expect_rational().to_i64()?).ok()?;
        (side <= numbers.len().max(LONGEST_EMPTY_SIDE)).then_some(side)
    };
    let (Some(height), Some(width)) = (side(0), side(1)) else {
        return Err(Failure::new(format!(
            "{file} must begin with its numbers of rows and columns"
        )));
    };
    let entries = &numbers[2..];
    if height.checked_mul(width) != Some(entries.len()) {
        let entries = counted(entries.len(), "entry");
        return Err(Failure::new(format!(
            "{file} announces a {height} × {width} matrix, but has {entries}"
        )));
    }
    let rows = (0..height).map(|i| entries[i * width..][..width].to_vec());
    Ok(Matrix::new(&AnyField::Rationals, width, rows.collect()))
}

/// Refuses the matrix of a project whose other files pose a problem that the matrix alone does not.
pub fn require_plain_project(
    host: &dyn Host,
    path: &Path,
    matrix: &Matrix,
    monitor: &Monitor,
) -> Outcome<()> {
    if extension(path) != "mat" {
        return Ok(());
    }
    let refusal = |side: &Path, effect: &str| {
        Failure::new(format!(
            "{} {effect}, which groeb cannot honour",
            side.display()
        ))
        .hint(format!(
            "to read the matrix alone, copy {} to a name that has no other files",
            path.display()
        ))
    };
    for side in &SIDE_FILES {
        let beside = path.with_extension(side.extension);
        if host.locate(&beside).is_some() {
            let text = read_text(host, &beside)?;
            if !text
                .split_whitespace()
                .skip(2)
                .all(|entry| side.defaults.contains(&entry))
            {
                return Err(refusal(&beside, side.effect));
            }
        }
    }
    // 4ti2 itself leaves a basis of the kernel in this file, and takes any lattice there as given.
    let beside = path.with_extension("lat");
    if host.locate(&beside).is_some() {
        let lattice = read_matrix(&read_text(host, &beside)?, &beside.display().to_string())?;
        if !statistics::is_kernel_basis(&lattice, matrix, monitor)? {
            return Err(refusal(
                &beside,
                "gives another lattice than the matrix's kernel",
            ));
        }
    }
    Ok(())
}

pub fn matrix_text(value: &Value) -> Outcome<String> {
    let matrix = value.to_matrix()?;
    let is_integer = |entry: &Scalar| entry.expect_rational().is_integer();
    let exact = match matrix.exact() {
        Ok(exact) if exact.field.is_rationals() && exact.rows.iter().flatten().all(is_integer) => {
            exact
        }
        _ => {
            return Err(
                Failure::new("a .mat file holds only integers").hint("a .gb file holds any matrix")
            );
        }
    };
    let mut text = format!("{} {}\n", exact.rows.len(), exact.columns);
    for row in &exact.rows {
        text += &row.iter().map(Scalar::expect_rational).join(" ");
        text.push('\n');
    }
    Ok(text)
}
