//! The unramified ring above a finite field of the caller's own.

use super::{
    AdicRing, Backend, Coordinates, Finite, LocalRing, Presentation, Recurrence, Ring, Row, Sliding, Steps,
    Sum, ValuationRing, WittRing, Zq,
};
use crate::support::Result;
use num_bigint::BigUint;
use std::sync::Arc;

type Element<B> = Coordinates<<B as Backend>::Residue>;

/// The Witt vectors of length `N` over any finite field `F`: the ring `Z_q/p^N` whose residue field is `F` itself.
///
/// Its arithmetic is that of [`Zq`] over [`FiniteField::isomorphic_to`](super::FiniteField::isomorphic_to). Whatever an
/// algorithm does in the residue field runs in `F`. `examples/own_field.rs` shows it at work.
#[derive(Clone, Debug)]
pub struct Witt<F: Finite, B: Backend> {
    residues: Arc<Presentation<F>>,
    ring: Zq<B>,
}

impl<F: Finite, B: Backend> Witt<F, B> {
    /// The unramified ring with residue field `field`, modulo `p^precision`.
    ///
    /// # Errors
    /// If `precision` is 0, the backend is too narrow, or the field is past the limits or breaks the laws.
    pub fn new(field: F, precision: u32) -> Result<Self> {
        let residues = Arc::new(Presentation::new(field)?);
        Ok(Self { ring: Zq::new(&residues.library_field(), precision)?, residues })
    }
}

/// Methods that the inner ring answers.
macro_rules! forward {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        fn $name(&self, $($argument: $type),*) -> $result {
            self.ring.$name($($argument),*)
        }
    )*};
}

impl<F: Finite, B: Backend> Ring for Witt<F, B> {
    type Element = Element<B>;

    forward! {
        integer(value: i64) -> Element<B>;
        add(a: &Element<B>, b: &Element<B>) -> Element<B>;
        sub(a: &Element<B>, b: &Element<B>) -> Element<B>;
        mul(a: &Element<B>, b: &Element<B>) -> Element<B>;
        zero() -> Element<B>;
        is_zero(a: &Element<B>) -> bool;
        neg(a: &Element<B>) -> Element<B>;
        add_assign(a: &mut Element<B>, b: &Element<B>) -> ();
        times(a: &Element<B>, factor: i64) -> Element<B>;
        dot(a: &[Element<B>], b: &[Element<B>]) -> Element<B>;
        dots(rows: &[&[Element<B>]], columns: &[&[Element<B>]]) -> Vec<Element<B>>;
        convolve(factors: &[&Row<Element<B>>], sums: &[Sum]) -> Vec<Row<Element<B>>>;
        take_steps(steps: &Steps<'_, Element<B>>, states: &mut [Vec<Element<B>>]) -> Option<Element<B>>;
        weight() -> usize;
    }

    fn accelerate<'a>(
        &self,
        recurrence: &Recurrence<'_, Element<B>>,
    ) -> Option<Box<dyn Sliding<Element<B>> + 'a>>
    where
        Self: 'a,
    {
        self.ring.accelerate(recurrence)
    }
}

impl<F: Finite, B: Backend> LocalRing for Witt<F, B> {
    forward! {
        inverse(a: &Element<B>) -> Option<Element<B>>;
        is_unit(a: &Element<B>) -> bool;
    }
}

impl<F: Finite, B: Backend> AdicRing for Witt<F, B> {
    forward! {
        precision() -> u32;
        truncate(a: &Element<B>) -> Element<B>;
        valuation(a: &Element<B>) -> u32;
        shift_up(a: &Element<B>, digits: u32) -> Element<B>;
        shift_down(a: &Element<B>, digits: u32) -> Element<B>;
        divide_exactly(a: &Element<B>, digits: u32) -> Option<Element<B>>;
    }

    fn with_precision(&self, digits: u32) -> Self {
        Self { residues: self.residues.clone(), ring: self.ring.with_precision(digits) }
    }
}

impl<F: Finite, B: Backend> ValuationRing for Witt<F, B> {
    type ResidueField = F;

    fn residue_field(&self) -> F {
        self.residues.field.clone()
    }

    fn residue(&self, a: &Element<B>) -> F::Element {
        self.residues.import(&self.ring.residue(a))
    }

    fn lift(&self, a: &F::Element) -> Element<B> {
        self.ring.lift(&self.residues.export(a))
    }
}

impl<F: Finite, B: Backend> WittRing for Witt<F, B> {
    forward! {
        frobenius_image() -> Element<B>;
        conjugates(elements: &[Element<B>], image: &Element<B>) -> Vec<Element<B>>;
        as_integer(a: &Element<B>) -> Option<BigUint>;
    }
}
