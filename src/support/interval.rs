//! Intervals of exponents.

use std::ops::Range;

/// A window that keeps every exponent.
pub(crate) const EVERYTHING: Range<i64> = i64::MIN / 4..i64::MAX / 4;

/// The least interval that holds both; an empty interval counts for nothing.
pub(crate) fn hull(a: Range<i64>, b: Range<i64>) -> Range<i64> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b,
        (_, true) => a,
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

pub(crate) fn overlap(a: &Range<i64>, b: &Range<i64>) -> Range<i64> {
    let start = a.start.max(b.start);
    start..a.end.min(b.end).max(start)
}

pub(crate) fn length(range: &Range<i64>) -> usize {
    (range.end - range.start).max(0) as usize
}
