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
            length,
        ),
        Builtin::new(
            "sum(L)",
            "The sum of the entries; 0 if there are none.",
            "sum([x^i for i in 0..2]) => x^2 + x + 1",
            sum,
        ),
        Builtin::new(
            "prod(L)",
            "The product of the entries; 1 if there are none.",
            "prod(1..5) => 120",
            product,
        ),
        Builtin::new(
            "min(values..., key=)",
            "The least of the arguments, or of a list's entries.",
            "min(3, sqrt(2), 2) => sqrt(2)",
            minimum,
        ),
        Builtin::new(
            "max(values..., key=)",
            "The greatest of the arguments, or of a list's entries.",
            "max([x, y^2, z], key=degree) => y^2",
            maximum,
        ),
        Builtin::new(
            "sort(L, key=)",
            "The entries in ascending order, of themselves or of what `key` makes of them.",
            "sort([3, -5, 1], key=abs) => [1, 3, -5]",
            sort,
        ),
        Builtin::new(
            "reverse(L)",
            "The entries, last first.",
            "reverse([1, 2, 3]) => [3, 2, 1]",
            reverse,
        ),
        Builtin::new(
            "zip(lists...)",
            "The tuples of the first entries, the second entries and so on.",
            "zip([1, 2], [x, y]) => [(1, x), (2, y)]",
            zip,
        ),
        Builtin::new(
            "map(f, L)",
            "The function's value for each entry.",
            "map(degree, [x^2, y]) => [2, 1]",
            map,
        ),
        Builtin::new(
            "filter(f, L)",
            "The entries for which the function is true.",
            "filter(isprime, 1..10) => [2, 3, 5, 7]",
            filter,
        ),
        Builtin::new(
            "all(L)",
            "Whether every entry is true.",
            "all([n > 0 for n in 1..3]) => true",
            all,
        ),
        Builtin::new(
            "any(L)",
            "Whether some entry is true.",
            "any([n > 3 for n in 1..3]) => false",
            any,
        ),
        Builtin::new(
            "subsets(L, size=)",
            "The sublists of that size, or of every size.",
            "subsets([1, 2, 3], 2) => [[1, 2], [1, 3], [2, 3]]",
            subsets,
        ),
        Builtin::new(
            "cartesian(lists)",
            "The tuples with one entry from each list; the last varies fastest.",
            "cartesian([[1, 2], [x, y]]) => [(1, x), (1, y), (2, x), (2, y)]",
            cartesian,
        ),
        Builtin::new(
            "str(v)",
            "The text that `print` shows.",
            "\"f = \" + str(x + 1) => f = x + 1",
            text,
        ),
        Builtin::new(
            "join(L, separator=\"\")",
            "The texts of the entries as one string.",
            "join([x, y], \" and \") => x and y",
            join,
        ),
    ],
};

fn length(call: &mut Call) -> Outcome<Value> {
    match call.get(0).length() {
        Some(length) => Ok(length.into()),
        None => Ok(call.items(0)?.len().into()),
    }
}

fn sum(call: &mut Call) -> Outcome<Value> {
    let mut total = Total::default();
    for item in call.items(0)?.iter() {
        call.monitor.check()?;
        total.add(Operator::Add, item.clone(), &call.monitor)?;
    }
    Ok(total.finish().unwrap_or(0usize.into()))
}

fn product(call: &mut Call) -> Outcome<Value> {
    multiply_all(call, &call.items(0)?)
}

fn minimum(call: &mut Call) -> Outcome<Value> {
    extreme(call, Ordering::Less)
}

fn maximum(call: &mut Call) -> Outcome<Value> {
    extreme(call, Ordering::Greater)
}

fn sort(call: &mut Call) -> Outcome<Value> {
    let items = call.items(0)?.into_owned();
    let entries = keyed(call, items, 1)?;
    let mut by_key = |a: &Keyed, b: &Keyed| call.interpreter.comparer().order(&a.key, &b.key, true);
    let sorted = try_sort(entries, &mut by_key)?;
    Ok(Value::list(sorted.into_iter().map(|entry| entry.item)))
}

fn reverse(call: &mut Call) -> Outcome<Value> {
    match call.get(0) {
        Value::Text(text) => Ok(text.chars().rev().collect::<String>().into()),
        _ => Ok(Value::list(call.items(0)?.iter().rev().cloned())),
    }
}

fn zip(call: &mut Call) -> Outcome<Value> {
    let mut lists = Vec::new();
    for (list, span) in &call.rest {
        lists.push(list.items().map_err(|failure| call.blame(*span, failure))?);
    }
    let length = lists.first().map_or(0, |list| list.len());
    if let Some(other) = lists.iter().find(|list| list.len() != length) {
        return Err(Failure::new(format!(
            "one list has {}, but another has {}",
            counted(length, "entry"),
            other.len()
        )));
    }
    let tuple_at = |i: usize| Value::tuple(lists.iter().map(|list| list[i].clone()));
    Ok(Value::list((0..length).map(tuple_at)))
}

fn map(call: &mut Call) -> Outcome<Value> {
    let items = call.items(1)?.into_owned();
    let entries = keyed(call, items, 0)?;
    Ok(Value::list(entries.into_iter().map(|entry| entry.key)))
}

fn filter(call: &mut Call) -> Outcome<Value> {
    let items = call.items(1)?.into_owned();
    let mut kept = Vec::new();
    for entry in keyed(call, items, 0)? {
        if entry.key.to_truth()? {
            kept.push(entry.item);
        }
    }
    Ok(Value::list(kept))
}

fn all(call: &mut Call) -> Outcome<Value> {
    Ok((!truths(call)?.contains(&false)).into())
}

fn any(call: &mut Call) -> Outcome<Value> {
    Ok(truths(call)?.contains(&true).into())
}

fn subsets(call: &mut Call) -> Outcome<Value> {
    let items = call.items(0)?;
    let (sizes, count) = match call.read_optional(1, Value::to_count)? {
        Some(size) if size > items.len() => return Ok(Value::list(Vec::<Value>::new())),
        Some(size) => (size..=size, count_subsets(items.len(), size)),
        None => (0..=items.len(), (items.len() as f64).exp2()),
    };
    admit_lists(call, count, (sizes.start() + sizes.end()) / 2)?;
    let subsets = sizes.flat_map(|size| items.iter().cloned().combinations(size));
    collect(call, subsets.map(Value::list))
}

fn count_subsets(length: usize, size: usize) -> f64 {
    /// Choosing more than this many overflows a float anyway.
    const LARGEST_CHOICE: usize = 1100;
    let chosen = size.min(length - size).min(LARGEST_CHOICE);
    binomial(&length.into(), chosen).to_f64().value()
}

fn cartesian(call: &mut Call) -> Outcome<Value> {
    let mut lists = Vec::new();
    for list in call.items(0)?.iter() {
        lists.push(call.read(0, |_| list.items())?.into_owned());
    }
    let count = lists.iter().map(|list| list.len() as f64).product();
    admit_lists(call, count, lists.len())?;
    let tuples = lists.into_iter().multi_cartesian_product();
    collect(call, tuples.map(Value::tuple))
}

fn text(call: &mut Call) -> Outcome<Value> {
    render::text(call.get(0), &call.monitor).map(Value::from)
}

fn join(call: &mut Call) -> Outcome<Value> {
    let items = call.items(0)?;
    let separator = call.read_optional(1, Value::to_text)?.unwrap_or_default();
    let separators = items.len() * separator.len();
    call.monitor.admit(separators as f64, "characters", 4.0)?;
    let mut joined = String::new();
    for (i, item) in items.iter().enumerate() {
        call.monitor.check()?;
        if i > 0 {
            joined += &separator;
        }
        joined += &render::text(item, &call.monitor)?;
    }
    Ok(joined.into())
}

fn admit_lists(call: &Call, count: f64, length: usize) -> Outcome<()> {
    let bytes_each = (length + 4) * size_of::<Value>();
    Ok(call.monitor.admit(count, "entries", bytes_each as f64)?)
}

fn collect(call: &Call, values: impl Iterator<Item = Value>) -> Outcome<Value> {
    let mut items = Vec::new();
    for value in values {
        call.monitor.check()?;
        items.push(value);
    }
    Ok(Value::list(items))
}

/// In a balanced tree, so that long factors meet only each other.
fn multiply_all(call: &Call, factors: &[Value]) -> Outcome<Value> {
    call.monitor.check()?;
    match factors {
        [] => Ok(1usize.into()),
        [only] => Ok(only.clone()),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            let left = multiply_all(call, left)?;
            let right = multiply_all(call, right)?;
            left.apply(Operator::Multiply, &right, &call.monitor)
        }
    }
}

fn truths(call: &Call) -> Outcome<Vec<bool>> {
    call.read(0, |list| {
        list.items()?.iter().map(Value::to_truth).collect()
    })
}

/// An entry of a list, with what a function makes of it.
#[derive(Clone)]
struct Keyed {
    key: Value,
    item: Value,
}

/// The keys come from the function at argument `position`. Without one, each item is its own key.
fn keyed(call: &mut Call, items: Vec<Value>, position: usize) -> Outcome<Vec<Keyed>> {
    let function = call.read_optional(position, |value| match value {
        Value::Function(_) | Value::Builtin(..) | Value::Field(_) => Ok(value.clone()),
        _ => Err(value.mismatch("a function")),
    })?;
    let mut entries = Vec::with_capacity(items.len());
    for item in items {
        let key = match &function {
            Some(function) => call.apply(function, [item.clone()])?,
            None => item.clone(),
        };
        entries.push(Keyed { key, item });
    }
    Ok(entries)
}

fn extreme(call: &mut Call, wanted: Ordering) -> Outcome<Value> {
    let items = call.spread()?.into_iter().map(|(value, _)| value).collect();
    let mut entries = keyed(call, items, 0)?.into_iter();
    let Some(mut best) = entries.next() else {
        let name = call.builtin.name();
        return Err(Failure::new(format!("there is no {name} of nothing")));
    };
    for entry in entries {
        let ordering = call
            .interpreter
            .comparer()
            .order(&entry.key, &best.key, false)?;
        if ordering == wanted {
            best = entry;
        }
    }
    Ok(best.item)
}
