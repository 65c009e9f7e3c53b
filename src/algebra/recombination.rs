//! Zassenhaus's recombination: a true factor is a product of the lifts of some factors modulo a prime.
//!
//! It serves polynomials over the integers, modulo a power of p, and over `k[x]`, modulo a power of a polynomial.

use super::{LocalRing, Poly, Univariate, hensel};
use crate::support::{Error, Pause, Result};

/// The monic factors of a polynomial over a ring whose maximal ideal is nilpotent.
pub(crate) struct Recombination<'a, R: LocalRing> {
    ring: Univariate<'a, R>,
    leading: R::Element,
    factors: Vec<Poly<R>>,
}

impl<'a, R: LocalRing> Recombination<'a, R> {
    /// Lifts the distinct monic `factors` that `f` has over the field of `residues`. It calls `before_each` of them.
    pub(crate) fn new<F: LocalRing>(
        ring: &'a R,
        f: &[R::Element],
        residues: &F,
        factors: &[Poly<F>],
        raise: &dyn Fn(&F::Element) -> R::Element,
        before_each: &Pause<'_>,
    ) -> Result<Self> {
        let (below, monic) = (Univariate(residues), Univariate(ring).monic(f));
        let whole = factors.iter().fold(vec![residues.one()], |product, factor| below.mul(&product, factor));
        let lift = |factor: &Poly<F>| {
            before_each()?;
            let inverse = below.inverse_modulo(&below.rem(below.quotient(&whole, factor), factor), factor);
            let inverse = inverse.ok_or_else(|| Error::internal("a factor does not lift"))?;
            let raised = factor.iter().map(raise).collect();
            Ok(hensel::factor(ring, &monic, raised, inverse.iter().map(raise).collect()))
        };
        let factors = factors.iter().map(lift).collect::<Result<_>>()?;
        Ok(Self { ring: Univariate(ring), leading: f[f.len() - 1].clone(), factors })
    }

    /// The first product, led like `f`, that `confirm` takes. Only those of a degree that `is_tried` are formed.
    pub(crate) fn find<T>(
        &self,
        is_tried: &dyn Fn(usize) -> Result<bool>,
        confirm: &dyn Fn(Poly<R>) -> Option<T>,
    ) -> Result<Option<T>> {
        // A factor or its cofactor leaves out the last one. The meter ends the search long before a word is full.
        let count = (self.factors.len() - 1).min(u64::BITS as usize - 1);
        for subset in 1..1u64 << count {
            let chosen =
                (0..count).filter(|place| subset >> place & 1 == 1).map(|place| &self.factors[place]);
            if is_tried(chosen.clone().map(|factor| factor.len() - 1).sum())? {
                let product = chosen
                    .fold(vec![self.leading.clone()], |product, factor| self.ring.mul(&product, factor));
                if let Some(found) = confirm(product) {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }
}
