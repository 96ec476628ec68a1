//! Lists and strings.

use crate::engine::arith::integer::binomial;
use crate::engine::sorting::try_sort;
use crate::interp::{Builtin, Call, Topic};
use crate::render;
use crate::syntax::tree::Operator;
use crate::value::{Failure, Outcome, Total, Value, counted};
use itertools::Itertools;
use std::cmp::Ordering;

pub const TOPIC: Topic = Topic {
    title: "Lists and numbers",
    builtins: &[
        Builtin::new(
            "len(L)",
            "The number of entries, points, rows or characters.",
            "len([4, 5, 6]) => 3",
            |call| {
                call.get(0)
                    .length()
                    .map_or_else(|| call.items(0).map(|items| items.len()), Ok)
                    .map(Value::from)
            },
        ),
        Builtin::new(
            "sum(L)",
            "The sum of the entries; 0 if there are none.",
            "sum([x^i for i in 0..2]) => x^2 + x + 1",
            |call| {
                let mut total = Total::default();
                for item in call.items(0)?.iter() {
                    call.monitor.check()?;
                    total.add(Operator::Add, item.clone(), &call.monitor)?;
                }
                Ok(total.finish().unwrap_or(0usize.into()))
            },
        ),
        Builtin::new(
            "prod(L)",
            "The product of the entries; 1 if there are none.",
            "prod(1..5) => 120",
            |call| product(call, &call.items(0)?),
        ),
        Builtin::new(
            "min(values..., key=)",
            "The least of the arguments, or of a list's entries.",
            "min(3, sqrt(2), 2) => sqrt(2)",
            |call| extreme(call, Ordering::Less),
        ),
        Builtin::new(
            "max(values..., key=)",
            "The greatest of the arguments, or of a list's entries.",
            "max([x, y^2, z], key=degree) => y^2",
            |call| extreme(call, Ordering::Greater),
        ),
        Builtin::new(
            "sort(L, key=)",
            "The entries in ascending order, of themselves or of what `key` makes of them.",
            "sort([3, -5, 1], key=abs) => [1, 3, -5]",
            |call| {
                let keyed = keyed(call, call.items(0)?.into_owned(), 1)?;
                Ok(Value::list(
                    try_sort(keyed, &mut |a, b| {
                        call.interpreter.comparer().order(&a.0, &b.0, true)
                    })?
                    .into_iter()
                    .map(|pair| pair.1),
                ))
            },
        ),
        Builtin::new(
            "reverse(L)",
            "The entries, last first.",
            "reverse([1, 2, 3]) => [3, 2, 1]",
            |call| match call.get(0) {
                Value::Text(text) => Ok(text.chars().rev().collect::<String>().into()),
                _ => Ok(Value::list(call.items(0)?.iter().rev().cloned())),
            },
        ),
        Builtin::new(
            "zip(lists...)",
            "The tuples of the first entries, the second entries and so on.",
            "zip([1, 2], [x, y]) => [(1, x), (2, y)]",
            |call| {
                let lists = call
                    .rest
                    .iter()
                    .map(|(list, span)| list.items().map_err(|failure| call.blame(*span, failure)))
                    .collect::<Outcome<Vec<_>>>()?;
                let length = lists.first().map_or(0, |list| list.len());
                match lists.iter().find(|list| list.len() != length) {
                    Some(other) => Err(Failure::new(format!(
                        "one list has {}, but another has {}",
                        counted(length, "entry"),
                        other.len()
                    ))),
                    None => {
                        Ok(Value::list((0..length).map(|i| {
                            Value::tuple(lists.iter().map(|list| list[i].clone()))
                        })))
                    }
                }
            },
        ),
        Builtin::new(
            "map(f, L)",
            "The function's value for each entry.",
            "map(degree, [x^2, y]) => [2, 1]",
            |call| {
                Ok(Value::list(
                    keyed(call, call.items(1)?.into_owned(), 0)?
                        .into_iter()
                        .map(|pair| pair.0),
                ))
            },
        ),
        Builtin::new(
            "filter(f, L)",
            "The entries for which the function is true.",
            "filter(isprime, 1..10) => [2, 3, 5, 7]",
            |call| {
                let verdicts = keyed(call, call.items(1)?.into_owned(), 0)?
                    .into_iter()
                    .map(|(verdict, item)| Ok(verdict.to_truth()?.then_some(item)));
                Ok(Value::list(
                    verdicts.flatten_ok().collect::<Outcome<Vec<_>>>()?,
                ))
            },
        ),
        Builtin::new(
            "all(L)",
            "Whether every entry is true.",
            "all([n > 0 for n in 1..3]) => true",
            |call| Ok((!truths(call)?.contains(&false)).into()),
        ),
        Builtin::new(
            "any(L)",
            "Whether some entry is true.",
            "any([n > 3 for n in 1..3]) => false",
            |call| Ok(truths(call)?.contains(&true).into()),
        ),
        Builtin::new(
            "subsets(L, size=)",
            "The sublists of that size, or of every size.",
            "subsets([1, 2, 3], 2) => [[1, 2], [1, 3], [2, 3]]",
            |call| {
                let items = call.items(0)?;
                let size = call.read_optional(1, Value::to_count)?;
                let count = |size: usize| {
                    items.len().checked_sub(size).map_or(0.0, |rest| {
                        binomial(&items.len().into(), size.min(rest).min(1100))
                            .to_f64()
                            .value()
                    })
                };
                admit_lists(
                    call,
                    size.map_or((items.len() as f64).exp2(), count),
                    size.unwrap_or(items.len() / 2),
                )?;
                let sizes = size
                    .map_or(0..=items.len(), |size| size..=size)
                    .filter(|&size| size <= items.len());
                collect(
                    call,
                    sizes
                        .flat_map(|size| items.iter().cloned().combinations(size))
                        .map(Value::list),
                )
            },
        ),
        Builtin::new(
            "cartesian(lists)",
            "The tuples with one entry from each list; the last varies fastest.",
            "cartesian([[1, 2], [x, y]]) => [(1, x), (1, y), (2, x), (2, y)]",
            |call| {
                let lists = call.read(0, |lists| {
                    lists
                        .items()?
                        .iter()
                        .map(|list| Ok(list.items()?.into_owned()))
                        .collect::<Outcome<Vec<_>>>()
                })?;
                admit_lists(
                    call,
                    lists.iter().map(|list| list.len() as f64).product(),
                    lists.len(),
                )?;
                collect(
                    call,
                    lists
                        .into_iter()
                        .multi_cartesian_product()
                        .map(Value::tuple),
                )
            },
        ),
        Builtin::new(
            "str(v)",
            "The text that `print` shows.",
            "\"f = \" + str(x + 1) => f = x + 1",
            |call| render::text(call.get(0), &call.monitor).map(Value::from),
        ),
        Builtin::new(
            "join(L, separator=\"\")",
            "The texts of the entries as one string.",
            "join([x, y], \" and \") => x and y",
            |call| {
                let texts = call
                    .items(0)?
                    .iter()
                    .map(|item| render::text(item, &call.monitor))
                    .collect::<Outcome<Vec<_>>>()?;
                let separator = call.read_optional(1, Value::to_text)?.unwrap_or_default();
                call.monitor
                    .admit((texts.len() * separator.len()) as f64, "characters", 4.0)?;
                let pieces =
                    itertools::Itertools::intersperse(texts.iter().map(String::as_str), &separator);
                Ok(pieces
                    .map(|piece| call.monitor.check().map(|()| piece))
                    .collect::<Result<String, _>>()?
                    .into())
            },
        ),
    ],
};

fn admit_lists(call: &Call, count: f64, length: usize) -> Outcome<()> {
    Ok(call
        .monitor
        .admit(count, "entries", ((length + 4) * size_of::<Value>()) as f64)?)
}

fn collect(call: &Call, values: impl Iterator<Item = Value>) -> Outcome<Value> {
    Ok(Value::list(
        values
            .map(|value| call.monitor.check().map(|()| value))
            .collect::<Result<Vec<_>, _>>()?,
    ))
}

/// In a balanced tree, so that long factors meet only each other.
fn product(call: &Call, factors: &[Value]) -> Outcome<Value> {
    call.monitor.check()?;
    match factors {
        [] => Ok(1usize.into()),
        [only] => Ok(only.clone()),
        _ => product(call, &factors[..factors.len() / 2])?.apply(
            Operator::Multiply,
            &product(call, &factors[factors.len() / 2..])?,
            &call.monitor,
        ),
    }
}

fn truths(call: &Call) -> Outcome<Vec<bool>> {
    call.read(0, |list| {
        list.items()?.iter().map(Value::to_truth).collect()
    })
}

/// Each item after what the function at argument `key` makes of it, or after itself if there is none.
fn keyed(call: &mut Call, items: Vec<Value>, key: usize) -> Outcome<Vec<(Value, Value)>> {
    let Some(function) = call.optional(key).cloned() else {
        return Ok(items.into_iter().map(|item| (item.clone(), item)).collect());
    };
    if !matches!(
        function,
        Value::Function(_) | Value::Builtin(..) | Value::Field(_)
    ) {
        return call.read(key, |value| Err(value.mismatch("a function")));
    }
    items
        .into_iter()
        .map(|item| Ok((call.apply(&function, vec![item.clone()])?, item)))
        .collect()
}

fn extreme(call: &mut Call, wanted: Ordering) -> Outcome<Value> {
    let mut pairs = keyed(
        call,
        call.spread()?.into_iter().map(|given| given.0).collect(),
        0,
    )?
    .into_iter();
    let first = pairs
        .next()
        .ok_or_else(|| Failure::new(format!("there is no {} of nothing", call.builtin.name())))?;
    Ok(pairs
        .try_fold(first, |best, next| {
            Ok::<_, Failure>(
                if call.interpreter.comparer().order(&next.0, &best.0, false)? == wanted {
                    next
                } else {
                    best
                },
            )
        })?
        .1)
}
