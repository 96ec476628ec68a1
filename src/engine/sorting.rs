//! Sorting with a comparison that can fail.

use std::cmp::Ordering;

/// A stable merge sort. Unlike the standard one, it tolerates any answers from `compare`.
pub fn try_sort<T, E>(
    mut items: Vec<T>,
    compare: &mut impl FnMut(&T, &T) -> Result<Ordering, E>,
) -> Result<Vec<T>, E> {
    if items.len() < 2 {
        return Ok(items);
    }
    let mut merged = Vec::with_capacity(items.len());
    let mut right = try_sort(items.split_off(items.len() / 2), compare)?
        .into_iter()
        .peekable();
    let mut left = try_sort(items, compare)?.into_iter().peekable();
    while let (Some(a), Some(b)) = (left.peek(), right.peek()) {
        merged.extend(if compare(a, b)?.is_gt() {
            right.next()
        } else {
            left.next()
        });
    }
    merged.extend(left.chain(right));
    Ok(merged)
}

/// Compares lists by their first entries that differ, and then by length.
pub fn try_compare_lists<T, E>(
    a: &[T],
    b: &[T],
    mut compare: impl FnMut(&T, &T) -> Result<Ordering, E>,
) -> Result<Ordering, E> {
    let mut decisions = a.iter().zip(b).map(|(x, y)| compare(x, y));
    decisions
        .find(|decision| !matches!(decision, Ok(Ordering::Equal)))
        .unwrap_or(Ok(a.len().cmp(&b.len())))
}
