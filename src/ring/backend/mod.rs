//! Integer arithmetic modulo a fixed number: the layer that a user swaps.
//!
//! | backend | holds | residue |
//! | --- | --- | --- |
//! | [`Word`] | moduli below `2^64` | `u64` |
//! | [`Fixed<LIMBS>`](Fixed) | moduli below `2^(64·LIMBS)` | crypto-bigint's `Uint<LIMBS>` |
//! | [`Big`] | any modulus | dashu's `UBig` |
//! | `Gmp`, with the feature `gmp` | any modulus | rug's `Integer` |
//!
//! Valuations, extensions, the Frobenius substitution and the fast products are built on top of
//! [`Backend`], so a new backend inherits them. Check it with [`laws`](crate::ring::laws).

mod big;
mod fixed;
#[cfg(feature = "gmp")]
mod gmp;
mod word;

pub use big::Big;
pub use fixed::Fixed;
#[cfg(feature = "gmp")]
pub use gmp::Gmp;
pub use word::Word;

use std::fmt::Debug;

/// The integers modulo `m`, for any `m ≥ 2`, even or odd.
///
/// A residue stands for an integer in `[0, m)`, and must stand for the same integer under every
/// larger modulus. Numbers cross this interface as little-endian 64-bit words.
/// `examples/own_backend.rs` writes a backend from scratch.
pub trait Backend: Clone + Debug + Send + Sync + 'static {
    /// An integer in `[0, m)`.
    type Residue: Clone + PartialEq + Debug + Send + Sync;

    /// The name shown in results.
    const NAME: &'static str;

    /// Arithmetic modulo the given number, or `None` if it is too wide. The last word is not zero.
    fn new(modulus: &[u64]) -> Option<Self>;
    /// The residue with these words. The number is below `m`, and has no more words than `m` has.
    fn decode(&self, words: &[u64]) -> Self::Residue;
    /// Writes the words of `a` over zeros. There are as many as `m` has.
    fn encode(&self, a: &Self::Residue, words: &mut [u64]);
    /// `a + b` modulo `m`.
    fn add(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue;
    /// `a − b` modulo `m`.
    fn sub(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue;
    /// `a · b` modulo `m`.
    fn mul(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue;
    /// The quotient and remainder by `m` of `a`, a residue of some larger modulus.
    fn div_rem(&self, a: &Self::Residue) -> (Self::Residue, Self::Residue);

    /// Whether `a` is 0.
    fn is_zero(&self, a: &Self::Residue) -> bool {
        *a == self.decode(&[0])
    }

    /// The sum of `a[i] · b[i]` modulo `m`, up to the shorter length. Override it to reduce once.
    fn dot(&self, a: &[Self::Residue], b: &[Self::Residue]) -> Self::Residue {
        a.iter().zip(b).fold(self.decode(&[0]), |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }
}
