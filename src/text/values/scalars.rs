//! The fields in which formulas are expanded, and what their arithmetic costs.

use crate::number_field::{self, Number, NumberField};
use crate::ring::{Field, FiniteField, ModulusSource, Ring};
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

/// The most bits of a power of a rational number.
const LARGEST_POWER: u64 = 1 << 19;

/// The operations on words that take as long as a step.
const WORDS_PER_STEP: usize = 64;

/// A field in which equations are read.
pub(crate) trait Scalars: Field {
    /// `None` if the result is too large.
    fn big_power(&self, base: &Self::Element, exponent: &BigUint) -> Option<Self::Element>;
    /// What a product with this element counts against the limit on expansion.
    fn size(&self, element: &Self::Element) -> usize;
    /// The steps of a sum.
    fn sum_steps(&self, _: &Self::Element, _: &Self::Element) -> usize {
        1
    }
    /// The steps of a power with so many bits in its exponent.
    fn power_steps(&self, power: &Self::Element, bits: u64) -> usize;
    fn division_by_zero(&self) -> String;
    /// What a hexadecimal or binary number stands for, or why that is not clear.
    fn of_bits(&self, bits: &BigUint) -> std::result::Result<Self::Element, String>;
}

impl Scalars for FiniteField {
    fn big_power(&self, base: &Self::Element, exponent: &BigUint) -> Option<Self::Element> {
        let exponent =
            if exponent.is_zero() { BigUint::ZERO } else { (exponent - 1u32) % (self.order() - 1u32) + 1u32 };
        if let Some(small) =
            exponent.to_usize().filter(|&small| small < self.degree() && *base == self.generator())
        {
            return Some((0..self.degree()).map(|i| (i == small).into()).collect());
        }
        Some(crate::algebra::big_power(self, base, &exponent))
    }

    fn size(&self, _: &Self::Element) -> usize {
        1 + self.degree().isqrt() / 4
    }

    fn power_steps(&self, power: &Self::Element, bits: u64) -> usize {
        let bits = bits.min(self.degree() as u64 * u64::from(self.characteristic().ilog2() + 1));
        bits as usize * self.size(power).pow(2) / WORDS_PER_STEP.isqrt()
    }

    fn division_by_zero(&self) -> String {
        format!("division by zero: {} is zero in this field, and so is this divisor", self.characteristic())
    }

    fn of_bits(&self, bits: &BigUint) -> std::result::Result<Self::Element, String> {
        if self.degree() == 1 || *bits < self.characteristic().into() {
            Ok(self.big_integer(&bits.clone().into()))
        } else if self.characteristic() != 2 {
            Err("this is ambiguous: the digits may mean an integer, or a polynomial in the generator".into())
        } else if bits.bits() > self.degree() as u64 {
            Err(format!("this has {} bits, and an element of GF({self}) has {}", bits.bits(), self.degree()))
        } else if self.modulus_source() == ModulusSource::Search {
            Err(format!(
                "bits depend on the modulus, and no Conway polynomial is known for GF({self}); give the modulus"
            ))
        } else {
            Ok((0..self.degree() as u64).map(|i| bits.bit(i).into()).collect())
        }
    }
}

impl Scalars for NumberField {
    fn big_power(&self, base: &Number, exponent: &BigUint) -> Option<Number> {
        let growth =
            number_field::bits(base) + if self.degree() > 1 { number_field::bits(self.modulus()) } else { 0 };
        let small = exponent.to_u32().map(u64::from);
        let exponent = small.filter(|&exponent| exponent * (growth as u64) < LARGEST_POWER)?;
        Some(self.pow(base, exponent))
    }

    fn size(&self, element: &Number) -> usize {
        1 + self.degree() + number_field::bits(element) / 64
    }

    fn sum_steps(&self, a: &Number, b: &Number) -> usize {
        let are_integral = a.iter().chain(b).all(|c| c.is_int());
        1 + if are_integral { self.size(a) + self.size(b) } else { self.size(a) * self.size(b) }
            / WORDS_PER_STEP
    }

    fn power_steps(&self, power: &Number, _: u64) -> usize {
        self.size(power).pow(2) / WORDS_PER_STEP.pow(2)
    }

    fn division_by_zero(&self) -> String {
        "division by zero".into()
    }

    fn of_bits(&self, bits: &BigUint) -> std::result::Result<Number, String> {
        Ok(self.big_integer(&bits.clone().into()))
    }
}
