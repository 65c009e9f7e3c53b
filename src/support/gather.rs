//! One plain loop in place of `collect`. The standard one is compiled with several special cases at each place that calls
//! it, which made a quarter of the library's code. Only loops over single words gain from those, and they keep it.

use std::collections::{BTreeMap, BTreeSet};

/// A collection, or the first failure among its items.
pub(crate) trait List<T> {
    fn of(items: impl Iterator<Item = T>) -> Self;
}

impl<T> List<T> for Vec<T> {
    #[inline]
    fn of(items: impl Iterator<Item = T>) -> Self {
        let mut list = Vec::with_capacity(items.size_hint().0);
        for item in items {
            list.push(item);
        }
        list
    }
}

impl<T, E> List<Result<T, E>> for Result<Vec<T>, E> {
    #[inline]
    fn of(items: impl Iterator<Item = Result<T, E>>) -> Self {
        let mut list = Vec::new();
        for item in items {
            list.push(item?);
        }
        Ok(list)
    }
}

impl<T> List<Option<T>> for Option<Vec<T>> {
    #[inline]
    fn of(items: impl Iterator<Item = Option<T>>) -> Self {
        let mut list = Vec::new();
        for item in items {
            list.push(item?);
        }
        Some(list)
    }
}

impl<T: Ord> List<T> for BTreeSet<T> {
    fn of(items: impl Iterator<Item = T>) -> Self {
        let mut set = Self::new();
        set.extend(items);
        set
    }
}

impl<K: Ord, V> List<(K, V)> for BTreeMap<K, V> {
    fn of(items: impl Iterator<Item = (K, V)>) -> Self {
        let mut map = Self::new();
        map.extend(items);
        map
    }
}

pub(crate) trait Gather: Iterator + Sized {
    /// The same as `collect`.
    #[inline]
    fn gather<L: List<Self::Item>>(self) -> L {
        L::of(self)
    }
}

impl<I: Iterator> Gather for I {}
