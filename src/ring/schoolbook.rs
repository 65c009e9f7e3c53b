//! The schoolbook product in an extension, for rings chosen at run time and rings fixed in a type alike.

use super::Backend;

/// Some pairs of elements whose products are to be added. Interleaving them makes each coefficient of the sum one long
/// dot product in the backend, reduced once.
pub(super) struct Interleaved<'a, T> {
    /// The first coordinate of each left factor, then the second of each, and so on.
    pub(super) left: &'a [T],
    /// The same for the right factors, from the last coordinate down.
    pub(super) right: &'a [T],
    pub(super) pairs: usize,
}

impl<T> Interleaved<'_, T> {
    /// Puts the sum in `out`, which has the degree `n` as its length. `high` is room for `n − 1` residues.
    ///
    /// `tail` has the `c_e` of `a^n = Σ c_e·a^e`, from the highest that is not zero down to `c_0`.
    #[inline(always)]
    pub(super) fn multiply<B: Backend<Residue = T>>(
        &self,
        base: &B,
        tail: &[T],
        high: &mut [T],
        out: &mut [T],
    ) {
        let (n, reach) = (out.len(), tail.len());
        // Coefficient j receives c_e times the reduced coefficient j + n − e.
        for j in (0..n - 1).rev() {
            high[j] = base.dot(&self.left[(j + 1) * self.pairs..], self.right);
            if j + 2 < reach {
                high[j] = base.add(&high[j], &base.dot(tail, &high[j + n + 1 - reach..]));
            }
        }
        for (j, slot) in out.iter_mut().enumerate() {
            let received = match (j + 1).checked_sub(reach) {
                Some(skip) => base.dot(tail, high.get(skip..).unwrap_or(&[])),
                None => base.dot(&tail[reach - 1 - j..], high),
            };
            *slot = base.add(&base.dot(self.left, &self.right[(n - 1 - j) * self.pairs..]), &received);
        }
    }
}
