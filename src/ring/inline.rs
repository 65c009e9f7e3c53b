//! Coordinates that need no allocation, for extensions of low degree on one word.
//!
//! There an allocation costs as much as the arithmetic, and more once another thread frees it.

use super::Storage;
use std::ops::{Deref, DerefMut};

/// At most [`CAPACITY`](Self::CAPACITY) words. The unused ones are 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Inline {
    length: usize,
    words: [u64; Self::CAPACITY],
}

impl Inline {
    /// More would waste memory on the lowest degrees, where the gain is largest.
    pub(crate) const CAPACITY: usize = 11;
}

impl Deref for Inline {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        &self.words[..self.length]
    }
}

impl DerefMut for Inline {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u64] {
        &mut self.words[..self.length]
    }
}

impl FromIterator<u64> for Inline {
    #[inline]
    fn from_iter<I: IntoIterator<Item = u64>>(items: I) -> Self {
        let (mut words, mut length) = ([0; Self::CAPACITY], 0);
        items.into_iter().for_each(|item| {
            words[length] = item;
            length += 1;
        });
        Self { length, words }
    }
}

impl Storage<u64> for Inline {}

#[cfg(test)]
mod tests {
    use super::Inline;
    use crate::ring::backend::Word;
    use crate::ring::{FiniteField, Zq, laws};

    #[test]
    fn the_laws_hold_up_to_the_capacity() {
        for (prime, degree, digits) in [(2, Inline::CAPACITY, 63), (3, 2, 40), (101, 5, 3)] {
            let ring = Zq::<Word, Inline>::new(&FiniteField::new(prime, degree).unwrap(), digits).unwrap();
            assert_eq!(laws::unramified(&ring, &laws::samples(&ring, &[ring.generator()], 8)), Ok(()));
        }
    }
}
