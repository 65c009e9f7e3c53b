//! Coordinates that need no allocation, for extensions of low degree on one word.
//!
//! There an allocation costs as much as the arithmetic, and more once another thread frees it.

use super::Storage;
use arrayvec::ArrayVec;

/// More would waste memory on the lowest degrees, where the gain is largest.
pub(crate) const INLINE_WORDS: usize = 11;

pub(crate) type Inline = ArrayVec<u64, INLINE_WORDS>;

impl Storage<u64> for Inline {}

#[cfg(test)]
mod tests {
    use super::{INLINE_WORDS, Inline};
    use crate::ring::backend::Word;
    use crate::ring::{FiniteField, Zq, laws};

    #[test]
    fn the_laws_hold_up_to_the_capacity() {
        for (prime, degree, digits) in [(2, INLINE_WORDS, 63), (3, 2, 40), (101, 5, 3)] {
            let ring = Zq::<Word, Inline>::new(&FiniteField::new(prime, degree).unwrap(), digits).unwrap();
            assert_eq!(laws::unramified(&ring, &laws::samples(&ring, &[ring.generator()], 8)), Ok(()));
        }
    }
}
