//! The tower of algebraic traits.

use super::{Recurrence, Row, Sliding, Steps, Sum, row};
use crate::support::{Result, Work};
use num_bigint::{BigInt, BigUint, Sign};
use std::fmt::Debug;

/// A commutative ring with 1.
///
/// A ring is a value that does the arithmetic, so elements stay bare and moduli can be chosen at
/// run time. Equal elements must compare equal. The provided methods are plain versions of the
/// operations that the algorithms spend their time in; override them for speed.
///
/// ```
/// use toric_zeta::{backend::Word, ring::{Ring, Zp}};
/// let ring = Zp::<Word>::new(3, 4)?;
/// assert_eq!(ring.mul(&ring.integer(10), &ring.integer(-8)), ring.one());
/// # Ok::<(), toric_zeta::Error>(())
/// ```
pub trait Ring: Clone + Debug + Send + Sync {
    /// The type of the elements.
    type Element: Clone + PartialEq + Debug + Send + Sync;

    /// The image of an integer.
    fn integer(&self, value: i64) -> Self::Element;
    /// `a + b`.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `a − b`.
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `a · b`.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// The element 0.
    fn zero(&self) -> Self::Element {
        self.integer(0)
    }

    /// The element 1.
    fn one(&self) -> Self::Element {
        self.integer(1)
    }

    /// Whether `a` is 0.
    fn is_zero(&self, a: &Self::Element) -> bool {
        *a == self.zero()
    }

    /// `−a`.
    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.sub(&self.zero(), a)
    }

    /// Adds `b` to `a` in place.
    fn add_assign(&self, a: &mut Self::Element, b: &Self::Element) {
        *a = self.add(a, b);
    }

    /// `a` times an integer.
    fn times(&self, a: &Self::Element, factor: i64) -> Self::Element {
        self.mul(a, &self.integer(factor))
    }

    /// The image of an integer of any size.
    fn big_integer(&self, value: &BigInt) -> Self::Element {
        let radix = self.integer(1 << 32);
        let digits = value.iter_u32_digits().rev();
        let magnitude = digits
            .fold(self.zero(), |high, digit| self.add(&self.mul(&high, &radix), &self.integer(digit.into())));
        if value.sign() == Sign::Minus { self.neg(&magnitude) } else { magnitude }
    }

    /// `a` to the power `exponent`.
    fn pow(&self, a: &Self::Element, exponent: u64) -> Self::Element {
        let Some(top) = exponent.checked_ilog2() else { return self.one() };
        (0..top).rev().fold(a.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, a) } else { square }
        })
    }

    /// The sum of `a[i] · b[i]`, up to the shorter length.
    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        a.iter().zip(b).fold(self.zero(), |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }

    /// A matrix product: entry `i · columns.len() + j` is `dot(rows[i], columns[j])`.
    fn dots(&self, rows: &[&[Self::Element]], columns: &[&[Self::Element]]) -> Vec<Self::Element> {
        rows.iter().flat_map(|row| columns.iter().map(move |column| self.dot(row, column))).collect()
    }

    /// Sums of products of polynomials in one variable, one result for each of `sums`.
    ///
    /// All the products come in one call so that each factor is transformed once and each sum is
    /// reduced once.
    ///
    /// # Panics
    /// If a sum names a factor that does not exist.
    fn convolve(&self, factors: &[&Row<Self::Element>], sums: &[Sum]) -> Vec<Row<Self::Element>> {
        row::schoolbook(self, factors, sums)
    }

    /// A fast path for large primes: takes each of the `states` through the `steps`, and returns the product of the
    /// steps' numbers. A ring that returns `None` must leave the states alone, and then gets [`dots`](Self::dots).
    fn take_steps(
        &self,
        _steps: &Steps<'_, Self::Element>,
        _states: &mut [Vec<Self::Element>],
    ) -> Option<Self::Element> {
        None
    }

    /// A fast path for the reduction modulo D: a form of `recurrence` that can be kept from step to step, such as its
    /// transform. A ring that returns `None` gets [`dots`](Self::dots).
    fn accelerate<'a>(
        &self,
        _recurrence: &Recurrence<'_, Self::Element>,
    ) -> Option<Box<dyn Sliding<Self::Element> + 'a>>
    where
        Self: 'a,
    {
        None
    }

    /// The rough size of an element in machine words. It decides which loops are worth threads.
    fn weight(&self) -> usize {
        1
    }
}

/// A ring with one maximal ideal, such as a field or a discrete valuation ring.
pub trait LocalRing: Ring {
    /// The inverse of `a`, or `None` if `a` lies in the maximal ideal.
    fn inverse(&self, a: &Self::Element) -> Option<Self::Element>;

    /// Whether `a` has an inverse.
    fn is_unit(&self, a: &Self::Element) -> bool {
        self.inverse(a).is_some()
    }
}

/// A local ring in which every element but 0 is a unit.
pub trait Field: LocalRing {}

/// A ring `R/π^N`, where π is no zero divisor in `R`. This is what Newton's iteration needs.
///
/// The quotients `R/π^k` for `k ≤ N` are values of the same type. An element of a coarser quotient
/// is also an element of every finer one, namely one of its own lifts.
pub trait AdicRing: Ring {
    /// The exponent `N`.
    fn precision(&self) -> u32;
    /// The ring `R/π^digits`. `digits` is clamped between 1 and the precision this ring was built with.
    fn with_precision(&self, digits: u32) -> Self;
    /// The image in this ring of an element of a finer quotient.
    fn truncate(&self, a: &Self::Element) -> Self::Element;
    /// The largest `k ≤ N` such that `π^k` divides `a`.
    fn valuation(&self, a: &Self::Element) -> u32;
    /// `a · π^digits`.
    fn shift_up(&self, a: &Self::Element, digits: u32) -> Self::Element;
    /// `a / π^digits`, an element of `R/π^(N − digits)`. The lowest `digits` digits are dropped.
    fn shift_down(&self, a: &Self::Element, digits: u32) -> Self::Element;

    /// `a / π^digits`, or `None` if the division is not exact.
    fn divide_exactly(&self, a: &Self::Element, digits: u32) -> Option<Self::Element> {
        (self.valuation(a) >= digits.min(self.precision())).then(|| self.shift_down(a, digits))
    }
}

/// A truncated discrete valuation ring.
pub trait ValuationRing: AdicRing + LocalRing {
    /// The type of the quotient by π.
    type ResidueField: Field;

    /// The quotient by π.
    fn residue_field(&self) -> Self::ResidueField;
    /// The image of `a` in the residue field.
    fn residue(&self, a: &Self::Element) -> <Self::ResidueField as Ring>::Element;
    /// A small element with the given residue. The lift of 0 is 0.
    fn lift(&self, a: &<Self::ResidueField as Ring>::Element) -> Self::Element;
}

/// A field with finitely many elements, as a vector space over its prime field.
///
/// Any basis serves. [`laws::finite_field`](crate::ring::laws::finite_field) checks an implementation, and
/// `examples/own_field.rs` writes one from scratch.
pub trait Finite: Field {
    /// The characteristic p, which is below `2^63`.
    fn prime(&self) -> u64;
    /// The degree n over the prime field.
    fn absolute_degree(&self) -> usize;
    /// The n coordinates of `a` on the basis, each in `[0, p)`.
    fn digits(&self, a: &Self::Element) -> Vec<u64>;
    /// The element with these n coordinates, each in `[0, p)`.
    fn with_digits(&self, digits: &[u64]) -> Self::Element;

    /// The element whose coordinates are the lowest n digits of `index` in base p.
    fn nth(&self, index: u64) -> Self::Element {
        let quotients = std::iter::successors(Some(index), |rest| Some(rest / self.prime()));
        let digits: Vec<u64> =
            quotients.map(|rest| rest % self.prime()).take(self.absolute_degree()).collect();
        self.with_digits(&digits)
    }

    /// The number of elements, `p^n`.
    fn cardinality(&self) -> BigUint {
        BigUint::from(self.prime()).pow(self.absolute_degree() as u32)
    }

    /// The inverse of `a ↦ a^p`.
    fn pth_root(&self, a: &Self::Element) -> Self::Element {
        (1..self.absolute_degree()).fold(a.clone(), |power, _| self.pow(&power, self.prime()))
    }
}

/// Random elements of a finite field. It stands apart so that the generator's type is no part of the API.
pub(crate) trait Random: Finite {
    fn random(&self, rng: &mut fastrand::Rng) -> Self::Element {
        let digits: Vec<u64> = (0..self.absolute_degree()).map(|_| rng.u64(..self.prime())).collect();
        self.with_digits(&digits)
    }
}

impl<F: Finite> Random for F {}

/// A field over which a polynomial with no repeated factor has no repeated root: a finite field or a number field.
pub(crate) trait Perfect: Field {
    /// The monic product of the distinct irreducible factors of `a`, which is not zero.
    fn radical(&self, a: &[Self::Element], work: &Work) -> Result<Vec<Self::Element>>;
}
