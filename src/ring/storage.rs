//! Containers for the coordinates of an element of [`Zq`](super::Zq).

use smallvec::SmallVec;
use std::fmt::Debug;
use std::ops::{Deref, DerefMut};

/// A container for the coordinates of an element of [`Zq`](super::Zq).
pub trait Storage<T>:
    DerefMut<Target = [T]> + FromIterator<T> + Clone + PartialEq + Debug + Send + Sync
{
    /// The only length that it holds, if its type fixes one.
    const LENGTH: Option<usize> = None;
}

/// Coordinates of any length, on the powers of a generator, constant term first.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Coordinates<T>(SmallVec<[T; 1]>);

impl<T> Coordinates<T> {
    #[inline]
    pub(super) fn only(value: T) -> Self {
        Self(SmallVec::from_buf([value]))
    }
}

impl<T: Clone> Clone for Coordinates<T> {
    #[inline]
    fn clone(&self) -> Self {
        match &self[..] {
            [only] => Self(SmallVec::from_buf([only.clone()])),
            many => Self(SmallVec::from_vec(many.to_vec())),
        }
    }
}

impl<T> Deref for Coordinates<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Coordinates<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> FromIterator<T> for Coordinates<T> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut items = items.into_iter();
        match items.size_hint() {
            (1, Some(1)) => Self(items.next().map_or_else(SmallVec::new, |only| SmallVec::from_buf([only]))),
            _ => Self(SmallVec::from_vec(items.collect())),
        }
    }
}

impl<T: Clone + PartialEq + Debug + Send + Sync> Storage<T> for Coordinates<T> {}

/// What the arithmetic asks of a container. Unlike a [`Storage`], one type may hold residues of several backends.
///
/// It is public only in name: nothing exports it.
pub trait Holds<T>: FromIterator<T> + Clone + PartialEq + Debug + Send + Sync {
    /// The only length that it holds, if its type fixes one.
    const ONLY_LENGTH: Option<usize> = None;
    /// The coordinates.
    fn view(&self) -> &[T];
    /// The coordinates, to change in place.
    fn view_mut(&mut self) -> &mut [T];
}

impl<T, S: Storage<T>> Holds<T> for S {
    const ONLY_LENGTH: Option<usize> = S::LENGTH;

    #[inline]
    fn view(&self) -> &[T] {
        self
    }

    #[inline]
    fn view_mut(&mut self) -> &mut [T] {
        self
    }
}
