//! Tables of counts: their models, Markov bases and the exact test.

use crate::engine::Monitor;
use crate::engine::arith::{Int, Rational};
use crate::engine::ideal::Ideal;
use crate::engine::statistics::{self, Contingency, Estimate, PValue, Statistic};
use crate::interp::Call;
use crate::value::{Failure, MatrixValue, Outcome, Value, counted};
use fastrand::Rng;
use itertools::Itertools;
use std::f64::consts::LN_10;

const DEFAULT_STEPS: usize = 200_000;
const FEWEST_STEPS: usize = 1000;
/// A sum in floating point has this many reliable digits, even for the largest counts.
const SUMMED_DIGITS: usize = 8;
/// A p-value below this power of ten is given as that.
const SMALLEST_EXPONENT: f64 = -9999.0;
/// With fewer extreme tables than this, a simulation gives little more than a bound.
const FEWEST_HITS: usize = 10;
const STATISTICS: [(&str, Statistic); 3] = [
    ("probability", Statistic::Probability),
    ("pearson", Statistic::Pearson),
    ("deviance", Statistic::Deviance),
];

/// A Markov basis of the first argument.
fn moves(call: &Call) -> Outcome<Vec<Vec<i32>>> {
    let matrix = call.read(0, Value::to_matrix)?;
    let row = |i| matrix.row(i).iter().map(Value::to_integer).collect();
    let rows: Vec<Vec<Int>> = call.read(0, |_| (0..matrix.height()).map(row).collect())?;
    Ok(statistics::markov_basis(
        &rows,
        matrix.width(),
        &call.monitor,
    )?)
}

pub fn markov(call: &mut Call) -> Outcome<Value> {
    let as_list = |entries: Vec<i32>| Value::list(entries.into_iter().map(i64::from));
    Ok(Value::list(moves(call)?.into_iter().map(as_list)))
}

pub fn toric(call: &mut Call) -> Outcome<Value> {
    let ring = call.current_ring()?;
    let columns = call.read(0, Value::to_matrix)?.width();
    if columns != ring.variables() {
        let failure = Failure::new(format!(
            "the matrix has {}, but {ring} has {}",
            counted(columns, "column"),
            counted(ring.variables(), "variable")
        ));
        return Err(failure.hint(format!(
            "declare a ring with one for each: ring R = QQ[x1..x{columns}]"
        )));
    }
    let binomials = moves(call)?
        .iter()
        .map(|u| statistics::binomial(&ring, u).monic())
        .collect_vec();
    Ok(Ideal::new(&ring, &binomials).into())
}

/// Lists of axes, numbered from 0.
fn facets(given: &Value, shape: &[usize], monitor: &Monitor) -> Outcome<Vec<Vec<usize>>> {
    let cells = shape.iter().map(|&side| side.max(1) as f64).product();
    monitor.admit(
        cells,
        "cells",
        64.0 * (1 + given.length().unwrap_or(0)) as f64,
    )?;
    let axis = |axis: &Value| match axis.to_count() {
        Ok(number) if (1..=shape.len()).contains(&number) => Ok(number - 1),
        _ => Err(axis.mismatch(&format!("an axis from 1 to {}", shape.len()))),
    };
    let facet = |facet: &Value| {
        let axes: Vec<usize> = facet.items()?.iter().map(axis).collect::<Outcome<_>>()?;
        Ok(axes.into_iter().unique().collect())
    };
    given.items()?.iter().map(facet).collect()
}

pub fn margins(call: &mut Call) -> Outcome<Value> {
    let shape: Vec<usize> = call.read(0, |shape| {
        shape.items()?.iter().map(Value::to_count).collect()
    })?;
    let mut margins = Vec::new();
    for facet in call.read(1, |given| facets(given, &shape, &call.monitor))? {
        margins.extend(statistics::margin(&shape, &facet, &call.monitor)?);
    }
    let entry =
        |i: usize, cell: usize| Ok(usize::from(margins[i].binary_search(&cell).is_ok()).into());
    Ok(MatrixValue::from_fn(margins.len(), shape.iter().product(), &call.monitor, entry)?.into())
}

/// The lengths of the list, its first entry, and so on.
fn shape_of(table: &Value) -> Vec<usize> {
    let mut shape = Vec::new();
    let mut part = table.clone();
    while let (Value::List(_) | Value::Matrix(_), Some(side @ 1..)) = (&part, part.length()) {
        shape.push(side);
        part = part.entry(0);
    }
    shape
}

/// Appends the counts of a table with the given shape.
fn flatten(table: &Value, shape: &[usize], counts: &mut Vec<i64>) -> Outcome<()> {
    let Some((&side, inner)) = shape.split_first() else {
        let count = table
            .to_count()
            .map_err(|_| table.mismatch("a count from 0 to 2^31 - 1"))?;
        counts.push(count as i64);
        return Ok(());
    };
    if !matches!(table, Value::List(_) | Value::Matrix(_)) || table.length() != Some(side) {
        return Err(Failure::new(
            "the rows of a table must all have the same length",
        ));
    }
    table
        .items()?
        .iter()
        .try_for_each(|part| flatten(part, inner, counts))
}

fn contingency(call: &Call) -> Outcome<Contingency> {
    let shape = shape_of(call.get(0));
    let mut counts = Vec::new();
    call.read(0, |given| match shape.len() {
        0 => Err(given.mismatch("a table of counts, such as [[3, 1], [1, 3]]")),
        _ => flatten(given, &shape, &mut counts),
    })?;
    let facets = match call.read_optional(1, |given| facets(given, &shape, &call.monitor))? {
        Some(facets) => facets,
        None if shape.iter().filter(|&&side| side > 1).count() < 2 => {
            return Err(Failure::new("this table has only one row or column, so there is nothing to test")
                .hint("give a row for each level of one variable, with a count for each level of the other")
                .at(call.span_of(0)));
        }
        None => (0..shape.len()).map(|axis| vec![axis]).collect(),
    };
    Ok(Contingency {
        shape,
        counts,
        facets,
    })
}

/// Notes on parts of a two-way table that may not be counts.
fn suspicions(table: &Contingency) -> Vec<&'static str> {
    let [height, width] = table.shape[..] else {
        return Vec::new();
    };
    let rows = table.counts.chunks(width).collect_vec();
    let column = |j: usize| rows.iter().map(|row| row[j]).collect_vec();
    let ends_in_total = |line: &[i64]| match line {
        [rest @ .., last] => rest.len() > 1 && rest.iter().sum::<i64>() == *last,
        [] => false,
    };
    let has_totals_from = |first: usize| {
        rows.iter().all(|row| ends_in_total(&row[first..]))
            || (first..width).all(|j| ends_in_total(&column(j)))
    };
    let has_labels = height > 2 && width > 2 && column(0).is_sorted_by(|a, b| a < b);
    let mut notes = Vec::new();
    if has_labels && !has_totals_from(0) {
        notes.push("the first column ascends; if it labels the rows, leave it out, as read(file, labels=true) does");
    }
    if has_totals_from(0) || width > 2 && has_totals_from(1) {
        notes.push(
            "the last row or column is the sum of the others; if it holds totals, leave it out",
        );
    }
    notes
}

/// `mantissa`·10^`exponent`, as a decimal with so many digits.
fn decimal(mantissa: f64, exponent: f64, digits: usize, monitor: &Monitor) -> Outcome<Value> {
    let number = Rational::from_decimal(&format!("{mantissa}e{}", exponent as i64));
    Value::decimal(&number.unwrap_or(Rational::ONE).into(), digits, monitor)
}

fn summed(logarithm: f64, call: &mut Call) -> Outcome<Value> {
    let mut power = logarithm / LN_10;
    if power < SMALLEST_EXPONENT {
        call.interpreter.note(&format!(
            "pvalue is only an upper bound; the sum is about 10^{power:.0}"
        ));
        power = SMALLEST_EXPONENT;
    }
    let mantissa = 10f64.powf(power - power.floor());
    // A short decimal such as 1 or 0.25 shows no zeros after it.
    let shown = format!("{mantissa:.*}", SUMMED_DIGITS - 1).replace('.', "");
    let digits = shown.trim_end_matches('0').len();
    let p_value = decimal(mantissa, power.floor(), digits, &call.monitor)?;
    Ok(Value::record([
        ("pvalue", p_value),
        ("stderr", 0usize.into()),
    ]))
}

fn simulated(estimate: &Estimate, call: &mut Call) -> Outcome<Value> {
    let Estimate { samples, hits, .. } = *estimate;
    if estimate.chains_disagree {
        call.interpreter
            .note("the chains of the walk disagree, so pvalue may be off by more than stderr; try more steps");
    }
    if hits == 0 {
        call.interpreter.note(&format!(
            "none of the {samples} simulated tables was as extreme, so pvalue is only a bound: \
             report p < {:.1e} (95% confidence); the true value may be far smaller",
            3.0 / samples as f64
        ));
    } else if hits < FEWEST_HITS {
        call.interpreter.note(&format!(
            "only {hits} of the {samples} simulated tables reached this one, so pvalue is rough and near the \
             simulation's lower bound; try more steps"
        ));
    }
    // The given table counts as one of the sample, which keeps the test's level.
    let share = Rational::new(&(hits + 1).into(), &(samples + 1).into());
    let p_value = Value::decimal(&share.into(), 4, &call.monitor)?;
    let error = decimal(estimate.standard_error, 0.0, 2, &call.monitor)?;
    Ok(Value::record([("pvalue", p_value), ("stderr", error)]))
}

pub fn exact_test(call: &mut Call) -> Outcome<Value> {
    let table = contingency(call)?;
    let statistic = call
        .choice(2, &STATISTICS)?
        .unwrap_or(Statistic::Probability);
    let steps = call.read_optional(3, |steps| match steps.to_count()? {
        count if count >= FEWEST_STEPS => Ok(count),
        _ => Err(steps.mismatch("at least 1000 steps")),
    })?;
    let mut rng = match call.read_optional(4, Value::to_count)? {
        Some(seed) => Rng::with_seed(seed as u64),
        None => call.interpreter.sampler.fork(),
    };
    for note in suspicions(&table) {
        call.interpreter.note(note);
    }
    let steps = steps.unwrap_or(DEFAULT_STEPS);
    let result = statistics::exact_test(&table, statistic, steps, &mut rng, &call.monitor)?;
    if result.has_unproved_ties {
        call.interpreter
            .note("some values of Pearson's statistic agree to sixty digits, and count as tied without a proof");
    }
    match result.p_value {
        PValue::Summed { logarithm } => summed(logarithm, call),
        PValue::Simulated(estimate) => simulated(&estimate, call),
    }
}
