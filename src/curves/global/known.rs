//! What a caller knows of a curve's L-function, and algebra may not find.

use super::RationalCurve;
use crate::ring::FiniteField;
use crate::support::{Budget, Error, Result};
use crate::text;
use num_bigint::{BigInt, BigUint};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A conductor and bad factors that are taken on trust wherever they are not proved. Results mark what rests on them, and
/// one that contradicts a proof is an input error.
///
/// ```
/// use toric_zeta::{Known, RationalCurve};
/// let curve = RationalCurve::parse("y^2 + y = x^3 - x")?;
/// let conductor = |known: Known| curve.clone().knowing(known).conductor(&Default::default());
/// assert!(conductor(Known::default().conductor(37u32.into())?.read_factor("37: 1 + T")?).is_ok());
/// assert!(conductor(Known::default().conductor(74u32.into())?).is_err());
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Known {
    pub(crate) conductor: Option<BigUint>,
    pub(crate) factors: BTreeMap<u64, Vec<BigInt>>,
}

impl Known {
    /// The same with this conductor. Over a number field it is the norm of the curve's.
    ///
    /// # Errors
    /// If it is 0, or another is known.
    pub fn conductor(self, norm: BigUint) -> Result<Self> {
        if norm == BigUint::ZERO || self.conductor.as_ref().is_some_and(|other| *other != norm) {
            return Err(Error::input("give one conductor, which is at least 1"));
        }
        Ok(Self { conductor: Some(norm), ..self })
    }

    /// The same with this factor at a rational prime, as a polynomial in `p^−s` with its constant term first.
    ///
    /// # Errors
    /// If `prime` is no prime below `2^63` or has another factor, or the constant term is not 1.
    pub fn factor(mut self, prime: u64, mut polynomial: Vec<BigInt>) -> Result<Self> {
        FiniteField::check_size(prime, 1)?;
        while polynomial.pop_if(|c| *c == BigInt::ZERO).is_some() {}
        if polynomial.first() != Some(&1.into()) {
            return Err(Error::input(format!("the factor at {prime} must have the constant term 1")));
        } else if self.factors.insert(prime, polynomial.clone()).is_some_and(|other| other != polynomial) {
            return Err(Error::input(format!("two factors are given at {prime}")));
        }
        Ok(self)
    }

    /// A conductor from a text such as `6512` or `2^4 * 11 * 37`.
    ///
    /// # Errors
    /// As for [`conductor`](Self::conductor), or if the text is no whole number.
    pub fn read_conductor(self, text: &str) -> Result<Self> {
        let read = text::integer_polynomial(text, &Budget::usual())
            .map_err(|error| error.prefixed("in the conductor, "))?;
        let number = <[BigInt; 1]>::try_from(read).ok().and_then(|[number]| number.to_biguint());
        self.conductor(number.ok_or_else(|| Error::input("a conductor is a whole number from 1 on"))?)
    }

    /// A factor from a text such as `2: 1 + T + 2*T^2` or `2: [1, 1, 2]`.
    ///
    /// # Errors
    /// As for [`factor`](Self::factor), or if the text cannot be read.
    pub fn read_factor(self, text: &str) -> Result<Self> {
        let parts = text.split_once(':').and_then(|(prime, rest)| Some((prime.trim().parse().ok()?, rest)));
        let (prime, rest) =
            parts.ok_or_else(|| Error::input("write a factor as in '2: 1 + T + 2*T^2' or '2: [1, 1, 2]'"))?;
        let read = text::integer_polynomial(rest, &Budget::usual());
        self.factor(prime, read.map_err(|error| error.prefixed(&format!("in the factor at {prime}, ")))?)
    }
}

#[cfg(feature = "serde")]
impl Known {
    /// A line for each fact. The hashes in stored files rest on its every letter.
    pub(crate) fn text(&self) -> String {
        let factors =
            self.factors.iter().map(|(prime, l)| format!("\n{prime}: {}", text::write::joined(l, ",")));
        self.conductor.iter().map(|conductor| format!("\nconductor {conductor}")).chain(factors).collect()
    }
}

impl RationalCurve {
    /// The same curve, for whose conductor, L-function and true factors this is known.
    #[must_use]
    pub fn knowing(self, known: Known) -> Self {
        Self { known: (known != Known::default()).then(|| Arc::new(known)), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_factors_are_read_as_people_write_them() {
        let expected = Known::default().factor(2, [1, -1, 0, 2].map(Into::into).into());
        for text in
            ["2: 1 - T + 2*T^3", "2:[1, -1, 0, 2, 0]", " 2 : 2x^3 - x + 1", "2: (1 + t)*(1 - 2*t + 2*t^2)"]
        {
            assert_eq!(Known::default().read_factor(text), expected, "{text}");
        }
        assert_eq!(
            Known::default().read_conductor("2^4 * 11*37"),
            Known::default().conductor(6512u32.into())
        );
        for text in [
            "4: 1",
            "2: T",
            "2: 1 + T/2",
            "2: 1 + T*y",
            "2: 1 + T + x",
            "1 + T",
            "2: 1 + 1/T",
            "2:",
            "2: 1 = T",
            "2: 1) + (T",
        ] {
            assert!(Known::default().read_factor(text).is_err(), "{text}");
        }
        for text in ["0", "-11", "1/2", "T", "", "11, 13"] {
            assert!(Known::default().read_conductor(text).is_err(), "{text}");
        }
    }
}
