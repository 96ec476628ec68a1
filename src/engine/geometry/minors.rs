//! The solutions at which a matrix of polynomials loses rank.

use crate::engine::arith::{Field, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Monomials, Polynomial};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

type Row = Vec<Polynomial>;
/// The nonzero minors of some rows, by their ascending columns.
type Minors = BTreeMap<Vec<usize>, Polynomial>;

pub fn gradient(f: &Polynomial) -> Row {
    (0..f.ring().variables())
        .map(|variable| f.derivative(variable))
        .collect()
}

/// The ideal plus the minors of this size.
pub fn where_rank_is_below(
    ideal: &Ideal,
    mut rows: Vec<Row>,
    mut size: usize,
    monitor: &Monitor,
) -> Result<Ideal> {
    while size > 0 && clear_constant_pivot(&mut rows, monitor)?.is_some() {
        size -= 1;
    }
    let mut found = Distinct::default();
    let empty_minor = Minors::from([(Vec::new(), Polynomial::one(ideal.ring()))]);
    expand(&empty_minor, &rows, size, &mut found, monitor)?;
    ideal.with(&found.polynomials, monitor)
}

/// Eliminates with a constant entry, if there is one, and tells its row. What is left without that
/// row has the same ideal of minors, one size down.
fn clear_constant_pivot(rows: &mut Vec<Row>, monitor: &Monitor) -> Result<Option<usize>> {
    let constant_in =
        |(i, row): (usize, &Row)| Some((i, row.iter().position(|f| f.degree() == Some(0))?));
    let Some((i, column)) = rows.iter().enumerate().find_map(constant_in) else {
        return Ok(None);
    };
    let pivot_row = rows.remove(i);
    let pivot = &pivot_row[column];
    let inverse = pivot.field().inv(&pivot.coefficients()[0]);
    for row in rows {
        monitor.check()?;
        let factor = row[column].scaled(&inverse);
        for (entry, above) in row.iter_mut().zip(&pivot_row) {
            *entry = entry.sub(&above.mul(&factor, monitor)?);
        }
    }
    Ok(Some(i))
}

/// Monic polynomials, each once.
#[derive(Default)]
struct Distinct {
    polynomials: Vec<Polynomial>,
    seen: FxHashSet<(Monomials, Vec<Scalar>)>,
}

/// Adds the minors of the rows that `minors` came from and any `missing` more of `rows`. Choices
/// that begin alike share their Laplace expansions, and those that begin dependent end there.
fn expand(
    minors: &Minors,
    rows: &[Row],
    missing: usize,
    found: &mut Distinct,
    monitor: &Monitor,
) -> Result<()> {
    if missing == 0 {
        for minor in minors.values().map(Polynomial::monic) {
            if found
                .seen
                .insert((minor.monomials().clone(), minor.coefficients().to_vec()))
            {
                found.polynomials.push(minor);
            }
        }
        monitor.report(|| format!("{} minors", found.polynomials.len()));
        return Ok(());
    }
    for i in 0..(rows.len() + 1).saturating_sub(missing) {
        let larger = with_row(minors, &rows[i], monitor)?;
        if !larger.is_empty() {
            expand(&larger, &rows[i + 1..], missing - 1, found, monitor)?;
        }
    }
    Ok(())
}

fn with_row(minors: &Minors, row: &Row, monitor: &Monitor) -> Result<Minors> {
    let mut larger = Minors::new();
    for (columns, minor) in minors {
        monitor.check()?;
        for (column, entry) in row.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
            let Err(place) = columns.binary_search(&column) else {
                continue;
            };
            let term = minor.mul(entry, monitor)?;
            let columns = [&columns[..place], &[column], &columns[place..]].concat();
            let sum = larger.entry(columns).or_insert_with(|| term.empty_like());
            *sum = if place % 2 == 0 {
                sum.add(&term)
            } else {
                sum.sub(&term)
            };
        }
    }
    larger.retain(|_, minor| !minor.is_zero());
    Ok(larger)
}

/// Rows that are independent at almost all solutions of a prime.
pub struct Independent {
    /// Their positions.
    pub rows: Vec<usize>,
    /// Normal forms, none zero, that vanish together at just those solutions where the rows are
    /// dependent.
    pub minors: Vec<Polynomial>,
}

/// So many independent rows, if there are that many. Those with a constant entry are preferred,
/// and then the early ones.
pub fn independent_rows(
    matrix: &[Row],
    count: usize,
    prime: &Ideal,
    monitor: &Monitor,
) -> Result<Option<Independent>> {
    let order = prime.grevlex();
    let reduced = |entries: &[Polynomial]| {
        prime
            .normal_forms(entries, &order, monitor)
            .map(|table| table.to_vec())
    };
    let entries = reduced(&matrix.concat())?;
    let width = matrix.first().map_or(1, Vec::len);
    let mut rows: Vec<Row> = entries.chunks(width).map(<[_]>::to_vec).collect();
    let mut positions: Vec<usize> = (0..rows.len()).collect();
    let mut chosen = Vec::new();
    while chosen.len() < count
        && let Some(row) = clear_constant_pivot(&mut rows, monitor)?
    {
        chosen.push(positions.remove(row));
    }
    let mut minors = Minors::from([(Vec::new(), Polynomial::one(prime.ring()))]);
    for (row, position) in rows.iter().zip(positions) {
        if chosen.len() == count {
            break;
        }
        let (columns, values): (Vec<_>, Vec<_>) =
            with_row(&minors, row, monitor)?.into_iter().unzip();
        let mut larger: Minors = columns.into_iter().zip(reduced(&values)?).collect();
        larger.retain(|_, minor| !minor.is_zero());
        if !larger.is_empty() {
            minors = larger;
            chosen.push(position);
        }
    }
    Ok((chosen.len() == count).then(|| Independent {
        rows: chosen,
        minors: minors.into_values().collect(),
    }))
}
