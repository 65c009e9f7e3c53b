//! `Z_q/p^N` on any built-in backend, as one type.
//!
//! An element of several words costs far more to work with than a branch does. So the algorithms are compiled
//! once for this ring, and only the ring's own arithmetic is compiled for each backend.

use super::storage::Holds;
use super::unramified::{lifted_frobenius, lifted_inverse};
use super::{
    AdicRing, Backend, Big, Coordinates, FieldElement, FiniteField, Fixed, LocalRing, Ring, Row, Sum,
    Unramified, ValuationRing, Word, Zq,
};
use crate::algebra::{Recurrence, Sliding};
use num_bigint::BigUint;

type Residue<B> = <B as Backend>::Residue;

macro_rules! backends {
    ($($variant:ident: $backend:ty, $container:ident;)*) => {
        /// The coordinates of an element, on whichever backend its ring has.
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) enum Erased {
            $($variant($container<Residue<$backend>>),)*
        }

        #[derive(Clone, Debug)]
        pub(crate) enum ErasedZq {
            $($variant(Zq<$backend, Erased>),)*
        }

        macro_rules! each {
            ($ring:expr, $name:ident => $body:expr) => {
                match $ring {
                    $(ErasedZq::$variant($name) => $body,)*
                }
            };
        }

        $(
            impl From<Zq<$backend, Erased>> for ErasedZq {
                fn from(ring: Zq<$backend, Erased>) -> Self {
                    Self::$variant(ring)
                }
            }
        )*
    };
}

backends! {
    One: Word, Coordinates;
    Two: Fixed<2>, Coordinates;
    Three: Fixed<3>, Vec;
    Six: Fixed<6>, Vec;
    Many: Big, Vec;
}

macro_rules! holds {
    ($($variant:ident: $residue:ty),*) => {$(
        impl FromIterator<$residue> for Erased {
            #[inline]
            fn from_iter<I: IntoIterator<Item = $residue>>(items: I) -> Self {
                Self::$variant(items.into_iter().collect())
            }
        }

        impl Holds<$residue> for Erased {
            #[inline]
            fn view(&self) -> &[$residue] {
                let Self::$variant(coordinates) = self else { unreachable!("a ring sees only its own elements") };
                coordinates
            }

            #[inline]
            fn view_mut(&mut self) -> &mut [$residue] {
                let Self::$variant(coordinates) = self else { unreachable!("a ring sees only its own elements") };
                coordinates
            }
        }
    )*};
}

holds!(One: u64, Two: crypto_bigint::Uint<2>, Three: crypto_bigint::Uint<3>, Six: crypto_bigint::Uint<6>, Many: dashu_int::UBig);

impl Ring for ErasedZq {
    type Element = Erased;

    fn integer(&self, value: i64) -> Erased {
        each!(self, ring => ring.integer(value))
    }

    fn add(&self, a: &Erased, b: &Erased) -> Erased {
        each!(self, ring => ring.add(a, b))
    }

    fn sub(&self, a: &Erased, b: &Erased) -> Erased {
        each!(self, ring => ring.sub(a, b))
    }

    fn mul(&self, a: &Erased, b: &Erased) -> Erased {
        each!(self, ring => ring.mul(a, b))
    }

    fn zero(&self) -> Erased {
        each!(self, ring => ring.zero())
    }

    fn is_zero(&self, a: &Erased) -> bool {
        each!(self, ring => ring.is_zero(a))
    }

    fn neg(&self, a: &Erased) -> Erased {
        each!(self, ring => ring.neg(a))
    }

    fn add_assign(&self, a: &mut Erased, b: &Erased) {
        each!(self, ring => ring.add_assign(a, b))
    }

    fn times(&self, a: &Erased, factor: i64) -> Erased {
        each!(self, ring => ring.times(a, factor))
    }

    fn dot(&self, a: &[Erased], b: &[Erased]) -> Erased {
        each!(self, ring => ring.dot(a, b))
    }

    fn dots(&self, rows: &[&[Erased]], columns: &[&[Erased]]) -> Vec<Erased> {
        each!(self, ring => ring.dots(rows, columns))
    }

    fn convolve(&self, factors: &[&Row<Erased>], sums: &[Sum]) -> Vec<Row<Erased>> {
        each!(self, ring => ring.convolve(factors, sums))
    }

    fn weight(&self) -> usize {
        each!(self, ring => ring.weight())
    }

    fn accelerate<'a>(&self, recurrence: &Recurrence<'_, Erased>) -> Option<Box<dyn Sliding<Erased> + 'a>>
    where
        Self: 'a,
    {
        each!(self, ring => ring.accelerate(recurrence))
    }
}

impl LocalRing for ErasedZq {
    fn inverse(&self, a: &Erased) -> Option<Erased> {
        each!(self, ring => ring.constant_inverse(a)).unwrap_or_else(|| lifted_inverse(self, a))
    }

    fn is_unit(&self, a: &Erased) -> bool {
        each!(self, ring => ring.is_unit(a))
    }
}

impl AdicRing for ErasedZq {
    fn with_precision(&self, digits: u32) -> Self {
        each!(self, ring => ring.with_precision(digits).into())
    }

    fn precision(&self) -> u32 {
        each!(self, ring => ring.precision())
    }

    fn truncate(&self, a: &Erased) -> Erased {
        each!(self, ring => ring.truncate(a))
    }

    fn valuation(&self, a: &Erased) -> u32 {
        each!(self, ring => ring.valuation(a))
    }

    fn shift_up(&self, a: &Erased, digits: u32) -> Erased {
        each!(self, ring => ring.shift_up(a, digits))
    }

    fn shift_down(&self, a: &Erased, digits: u32) -> Erased {
        each!(self, ring => ring.shift_down(a, digits))
    }

    fn divide_exactly(&self, a: &Erased, digits: u32) -> Option<Erased> {
        each!(self, ring => ring.divide_exactly(a, digits))
    }
}

impl ValuationRing for ErasedZq {
    type ResidueField = FiniteField;

    fn residue_field(&self) -> FiniteField {
        each!(self, ring => ring.residue_field())
    }

    fn residue(&self, a: &Erased) -> FieldElement {
        each!(self, ring => ring.residue(a))
    }

    fn lift(&self, a: &FieldElement) -> Erased {
        each!(self, ring => ring.lift(a))
    }
}

impl Unramified for ErasedZq {
    fn backend_name(&self) -> &'static str {
        each!(self, ring => ring.backend_name())
    }

    fn coordinates(&self, a: &Erased) -> Vec<BigUint> {
        each!(self, ring => ring.coordinates(a))
    }

    fn with_residue_field(&self, field: &FiniteField) -> Option<Self> {
        each!(self, ring => ring.with_residue_field(field).map(Self::from))
    }

    fn frobenius_of_generator(&self) -> Erased {
        lifted_frobenius(self, each!(self, ring => ring.frobenius_cell()))
    }

    fn substitute(&self, elements: &[Erased], image: &Erased) -> Vec<Erased> {
        each!(self, ring => ring.substitute(elements, image))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::laws;

    fn check<B: Backend>(digits: u32)
    where
        Erased: Holds<B::Residue>,
        ErasedZq: From<Zq<B, Erased>>,
    {
        let ring = Zq::<B, Erased>::new(&FiniteField::new(3, 4).unwrap(), digits).unwrap();
        let (generator, ring) = (ring.generator(), ErasedZq::from(ring));
        assert_eq!(laws::unramified(&ring, &laws::samples(&ring, &[generator], 6)), Ok(()));
    }

    #[test]
    fn the_laws_hold_on_every_backend() {
        check::<Word>(40);
        check::<Fixed<2>>(80);
        check::<Fixed<3>>(120);
        check::<Fixed<6>>(240);
        check::<Big>(300);
    }
}
