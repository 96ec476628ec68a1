//! The parts of the statistics that are not written in groeb itself.

use crate::engine::Monitor;
use crate::engine::arith::{Field, Int, Rational, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::poly::Polynomial;
use crate::engine::statistics::{self, Statistic, Walk, designs};
use crate::interp::{Builtin, Call, Topic};
use crate::value::{Failure, MatrixValue, Outcome, Style, Value, counted};
use itertools::Itertools;
use std::rc::Rc;

const DEFAULT_STEPS: usize = 200_000;
const FEWEST_STEPS: usize = 1000;

pub const TOPIC: Topic = Topic {
    title: "Statistics",
    builtins: &[
        Builtin::new(
            "aliases(F, D)",
            "The classes of effects that the fraction F cannot tell apart, among the normal set of the design D, or among a list of effects.",
            "D = fulldesign([-1, 1]); aliases(fraction(D, [x*y*z = 1]), D) => [[1, x*y*z], [z, x*y], [y, x*z], [x, y*z]]",
            aliases,
        ),
        Builtin::new(
            "fan(I)",
            "Every reduced basis of an ideal with finitely many solutions, over all orders.",
            "fan(ideal(x^2 - y, y^2 - 1, z)) => [[z, y^2 - 1, x^2 - y], [z, y - x^2, x^4 - 1]]",
            |call| {
                Ok(Value::list(statistics::fan(
                    &call.finite_ideal(0)?,
                    &call.monitor,
                )?))
            },
        ),
        Builtin::new(
            "models(F)",
            "Every set of `len(F)` monomials, closed under division, that F identifies.",
            "models(points([(0, 0, 0), (1, 1, 0)])) => [[1, y], [1, x]]",
            |call| {
                let fraction = call.points(0)?;
                Ok(Value::list(
                    designs::models(&fraction, &call.monitor)?
                        .iter()
                        .map(|model| Value::monomials(fraction.ring(), model)),
                ))
            },
        ),
        Builtin::new(
            "minimalfractions(D, monomials)",
            "The smallest fractions of D that identify a model.",
            "len(minimalfractions(fulldesign([0, 1]), [1, x, y, z])) => 58",
            |call| {
                Ok(Value::list(designs::minimal_fractions(
                    &call.points(0)?,
                    &call
                        .polynomials(1)?
                        .into_iter()
                        .unique_by(ToString::to_string)
                        .collect_vec(),
                    &call.monitor,
                )?))
            },
        ),
        Builtin::new(
            "rankfractions(D, size)",
            "Every fraction of that size, as a record of the `fraction` and the number of `models` that it identifies, most first.",
            "rankfractions(fulldesign([0, 1]), 2)[1] => {fraction: points([(0, 0, 0), (1, 1, 1)]), models: 3}",
            |call| {
                let ranked = designs::ranked_fractions(
                    &call.points(0)?,
                    call.read(1, Value::to_count)?,
                    &call.monitor,
                )?;
                Ok(Value::list(ranked.into_iter().map(|(fraction, count)| {
                    Value::record([("fraction", fraction.into()), ("models", count.into())])
                })))
            },
        ),
        Builtin::new(
            "markov(A)",
            "A minimal Markov basis of an integer matrix: moves that connect all non-negative vectors with the same image.",
            "markov(margins([2, 2], [[1], [2]])) => [[1, -1, -1, 1]]",
            |call| {
                Ok(Value::list(moves(call)?.iter().map(|u| {
                    Value::list(u.iter().map(|&entry| i64::from(entry)))
                })))
            },
        ),
        Builtin::new(
            "toric(A)",
            "The toric ideal of an integer matrix, in the current ring.",
            "toric([[2, 1, 0], [0, 1, 2]]) => ideal(y^2 - x*z)",
            |call| {
                let ring = call.current_ring()?;
                let columns = call.read(0, Value::to_matrix)?.width();
                if columns != ring.variables() {
                    return Err(Failure::new(format!(
                        "the matrix has {}, but {ring} has {}",
                        counted(columns, "column"),
                        counted(ring.variables(), "variable")
                    ))
                    .hint(format!(
                        "declare a ring with one for each: ring R = QQ[x1..x{columns}]"
                    )));
                }
                Ok(Ideal::new(
                    &ring,
                    &moves(call)?
                        .iter()
                        .map(|u| statistics::binomial(&ring, u).monic())
                        .collect_vec(),
                )
                .into())
            },
        ),
        Builtin::new(
            "margins(shape, facets)",
            "The matrix of a hierarchical model: a row for each margin of each facet (a list of axes), cells in row-major order.",
            "margins([2, 2], [[1]]) => matrix([[1, 1, 0, 0], [0, 0, 1, 1]])",
            |call| {
                let shape = call.read(0, |shape| {
                    shape
                        .items()?
                        .iter()
                        .map(Value::to_count)
                        .collect::<Outcome<Vec<_>>>()
                })?;
                let margins = call.read(1, |facets| margins(&shape, facets, &call.monitor))?;
                let entry = |i: usize, cell: usize| {
                    Ok(usize::from(margins[i].binary_search(&cell).is_ok()).into())
                };
                Ok(MatrixValue::from_fn(
                    margins.len(),
                    shape.iter().product(),
                    &call.monitor,
                    entry,
                )?
                .into())
            },
        ),
        Builtin::new(
            "exacttest(table, facets=, statistic=\"probability\", steps=200000, seed=)",
            "The exact conditional test of a table of counts (nested lists), estimated by a Metropolis walk: a record of the `pvalue` and \
             its `stderr`. `facets` is the model, by default independence; `statistic` may also be \"pearson\" or \"deviance\".",
            "abs(exacttest([[3, 1], [1, 3]], seed=1).pvalue - 17/35) < 0.01 => true",
            exact_test,
        ),
    ],
};

fn aliases(call: &mut Call) -> Outcome<Value> {
    let fraction = call.points(0)?;
    let ring = fraction.ring();
    let field = fraction.ring().field();
    if let Value::Points(design) = call.get(1)
        && let Some(run) = fraction.iter().find(|run| !design.contains(run))
    {
        let run = crate::render::brief(&Value::point(field, run), 60, &call.monitor)?;
        return Err(
            Failure::new(format!("the run {run} is not in the design")).hint(
                "both must code the levels alike; effects have their usual meaning with -1 and 1",
            ),
        );
    }
    let effects = match call.get(1) {
        Value::List(_) => call.polynomials(1)?,
        _ => call
            .finite_ideal(1)?
            .normal_set(ring.order(), &call.monitor)?
            .iter()
            .map(|m| Polynomial::monomial(ring, m))
            .collect(),
    };
    let classes = designs::alias_classes(&fraction, effects, &call.monitor)?;
    let equal = |class: &Vec<(Polynomial, Scalar)>| {
        class
            .iter()
            .map(|(effect, scale)| effect.scaled(&field.div(scale, &class[0].1)).into())
            .collect()
    };
    let style = Style::Aliases(Rc::new(classes.iter().map(equal).collect()));
    Ok(Value::styled(
        style,
        classes
            .into_iter()
            .map(|class| Value::list(class.into_iter().map(|member| member.0))),
    ))
}

fn moves(call: &Call) -> Outcome<Vec<Vec<i32>>> {
    let matrix = call.read(0, Value::to_matrix)?;
    let rows = call.read(0, |_| {
        (0..matrix.height())
            .map(|i| matrix.row(i).iter().map(Value::to_integer).collect())
            .collect::<Outcome<Vec<_>>>()
    })?;
    Ok(statistics::markov_basis(
        &rows,
        matrix.width(),
        &call.monitor,
    )?)
}

/// The cells, ascending, that each margin sums.
fn margins(shape: &[usize], facets: &Value, monitor: &Monitor) -> Outcome<Vec<Vec<usize>>> {
    monitor.admit(
        shape.iter().map(|&side| side.max(1) as f64).product(),
        "cells",
        64.0 * (1 + facets.length().unwrap_or(0)) as f64,
    )?;
    let mut margins = Vec::new();
    for facet in facets.items()?.iter() {
        let axis = |axis: &Value| {
            axis.to_count()
                .ok()
                .filter(|axis| (1..=shape.len()).contains(axis))
                .ok_or_else(|| axis.mismatch(&format!("an axis from 1 to {}", shape.len())))
        };
        let axes: Vec<usize> = facet
            .items()?
            .iter()
            .map(axis)
            .collect::<Outcome<Vec<_>>>()?
            .into_iter()
            .unique()
            .map(|axis| axis - 1)
            .collect();
        margins.extend(statistics::margin(shape, &axes, monitor)?);
    }
    Ok(margins)
}

/// Appends the counts of a table with the given shape.
fn flatten(table: &Value, shape: &[usize], counts: &mut Vec<u32>) -> Outcome<()> {
    match (shape.split_first(), table) {
        (None, _) => counts.push(
            table
                .to_count()
                .map_err(|_| table.mismatch("a count from 0 to 2^31 - 1"))? as u32,
        ),
        (Some((&side, inner)), Value::List(_) | Value::Matrix(_))
            if table.length() == Some(side) =>
        {
            table
                .items()?
                .iter()
                .try_for_each(|part| flatten(part, inner, counts))?
        }
        _ => {
            return Err(Failure::new(
                "the rows of a table must all have the same length",
            ));
        }
    }
    Ok(())
}

fn exact_test(call: &mut Call) -> Outcome<Value> {
    let first_part = |part: &Value| {
        Some(part.entry(0)).filter(|inner| {
            matches!(inner, Value::List(_) | Value::Matrix(_)) && inner.length() > Some(0)
        })
    };
    let top = Some(call.get(0).clone()).filter(|table| {
        matches!(table, Value::List(_) | Value::Matrix(_)) && table.length() > Some(0)
    });
    let (shape, mut table): (Vec<usize>, _) = (
        std::iter::successors(top, first_part)
            .filter_map(|part| part.length())
            .collect(),
        Vec::new(),
    );
    call.read(0, |given| {
        if shape.is_empty() {
            Err(given.mismatch("a table of counts, such as [[3, 1], [1, 3]]"))
        } else {
            flatten(given, &shape, &mut table)
        }
    })?;
    if shape.iter().filter(|&&side| side > 1).count() < 2 && call.optional(1).is_none() {
        return Err(Failure::new(
            "this table has only one row or column, so there is nothing to test",
        )
        .hint("give a row for each level of one variable, with a count for each level of the other")
        .at(call.span_of(0)));
    }
    if let [height, width] = shape[..] {
        let is_total = |line: Vec<u32>| {
            line.split_last().is_some_and(|(&last, rest)| {
                rest.len() > 1
                    && rest.iter().map(|&count| u64::from(count)).sum::<u64>() == u64::from(last)
            })
        };
        if table.chunks(width).all(|row| is_total(row.to_vec()))
            || (0..width).all(|j| is_total((0..height).map(|i| table[i * width + j]).collect()))
        {
            call.interpreter.note(
                "the last row or column is the sum of the others; if it holds totals, leave it out",
            );
        }
    }
    let independence = Value::list((1..=shape.len()).map(|axis| Value::list([axis])));
    let mut margins = margins(
        &shape,
        call.optional(1).unwrap_or(&independence),
        &call.monitor,
    )
    .map_err(|failure| call.blame(call.span_of(1), failure))?;
    margins.push((0..table.len()).collect());
    let statistic = call.choice(
        2,
        &[
            ("probability", Statistic::Probability),
            ("pearson", Statistic::Pearson),
            ("deviance", Statistic::Deviance),
        ],
    )?;
    let steps = call.read_optional(3, |steps| {
        steps
            .to_count()
            .ok()
            .filter(|&steps| steps >= FEWEST_STEPS)
            .ok_or_else(|| steps.mismatch("at least 1000 steps"))
    })?;
    let steps = steps.unwrap_or(DEFAULT_STEPS);
    let seed = call.read_optional(4, Value::to_count)?;

    call.monitor
        .admit((margins.len() * table.len()) as f64, "entries", 32.0)?;
    let rows = margins
        .iter()
        .map(|cells| {
            (0..table.len())
                .map(|cell| Int::from(u8::from(cells.binary_search(&cell).is_ok())))
                .collect()
        })
        .collect_vec();
    let moves = statistics::markov_basis(&rows, table.len(), &call.monitor)?;
    let walk = Walk {
        table: &table,
        margins: &margins,
        moves: &moves,
        statistic: statistic.unwrap_or(Statistic::Probability),
    };
    let (hits, error) = walk.run(
        steps,
        &mut seed.map_or_else(
            || call.interpreter.sampler.fork(),
            |seed| fastrand::Rng::with_seed(seed as u64),
        ),
        &call.monitor,
    )?;
    let decimal = |number: Rational, digits| Value::decimal(&number.into(), digits, &call.monitor);
    let error = Rational::from_decimal(&format!("{error:e}")).unwrap_or(Rational::ONE);
    Ok(Value::record([
        (
            "pvalue",
            decimal(Rational::new(&(hits + 1).into(), &(steps + 1).into()), 4)?,
        ),
        ("stderr", decimal(error, 2)?),
    ]))
}
