//! The unramified extension `Z_q/p^N` on any backend.

use super::finite_field::Definition;
use super::schoolbook::Interleaved;
use super::storage::{Coordinates, Holds};
use super::unramified::{lifted_frobenius, lifted_inverse};
use super::zp::centred;
use super::{
    AdicRing, FieldElement, FiniteField, LocalRing, Ring, Row, Sum, Unramified, ValuationRing, Zp, fast, row,
    sliding,
};
use crate::algebra::{Recurrence, Sliding, Steps};
use crate::ring::Backend;
use crate::support::Result;
use num_bigint::BigUint;
use smallvec::SmallVec;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

/// The ring `Z_q/p^N`, with the field and N chosen at run time.
///
/// ```
/// use toric_zeta::{backend::Fixed, ring::*};
/// let ring = Zq::<Fixed<2>>::new(&FiniteField::new(2, 3)?, 100)?;
/// let once = ring.frobenius(&[ring.generator()]);
/// assert_eq!(ring.frobenius(&ring.frobenius(&once)), [ring.generator()]);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone)]
pub struct Zq<B: Backend, S = Coordinates<<B as Backend>::Residue>> {
    base: Zp<B>,
    pub(super) definition: Arc<Definition>,
    /// The `c_e` of `a^n = Σ c_e·a^e`, from the highest that is not zero down to `c_0`.
    tail: Arc<[B::Residue]>,
    /// σ of the generator, at the precision that the ring was built with.
    frobenius: Arc<OnceLock<S>>,
    storage: PhantomData<S>,
}

impl<B: Backend, S> Debug for Zq<B, S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "the extension of degree {} of {:?}", self.definition.modulus.len() - 1, self.base)
    }
}

impl<B: Backend, S: Holds<B::Residue>> Zq<B, S> {
    /// The unramified ring with residue field `field`, modulo `p^precision`.
    ///
    /// # Errors
    /// If `precision` is 0, the backend is too narrow, or the storage has another length.
    pub fn new(field: &FiniteField, precision: u32) -> Result<Self> {
        if S::ONLY_LENGTH.is_some_and(|length| length != field.degree()) {
            return Err(crate::support::error::Error::input(
                "the field's degree is not the one fixed in the element type",
            ));
        }
        Self::defined_by(field.definition(), precision)
    }

    pub(super) fn defined_by(definition: Arc<Definition>, precision: u32) -> Result<Self> {
        let tail = Self::integer_tail(&definition).collect::<Vec<_>>();
        let base = Zp::under_extension(definition.prime, precision, &tail)?;
        Ok(Self::over(base, definition, Arc::default()))
    }

    fn integer_tail(definition: &Definition) -> impl DoubleEndedIterator<Item = i64> {
        let modulus = &definition.modulus;
        modulus[..modulus.len() - 1].iter().map(|&c| -centred(c, definition.prime))
    }

    fn over(base: Zp<B>, definition: Arc<Definition>, frobenius: Arc<OnceLock<S>>) -> Self {
        let tail =
            Self::integer_tail(&definition).rev().skip_while(|&c| c == 0).map(|c| base.integer(c)).collect();
        Self { base, definition, tail, frobenius, storage: PhantomData }
    }

    fn degree(&self) -> usize {
        self.definition.modulus.len() - 1
    }

    /// The root of the lifted modulus.
    pub fn generator(&self) -> S {
        match self.degree() {
            1 => self.constant(self.tail.first().cloned().unwrap_or_else(|| self.base.zero())),
            n => (0..n).map(|i| self.base.integer((i == 1).into())).collect(),
        }
    }

    fn constant(&self, value: B::Residue) -> S {
        let mut element = self.zero();
        element.view_mut()[0] = value;
        element
    }

    fn as_constant<'a>(&self, a: &'a S) -> Option<&'a B::Residue> {
        a.view()[1..].iter().all(|c| self.base.is_zero(c)).then(|| &a.view()[0])
    }

    fn scaled(&self, a: &S, factor: &B::Residue) -> S {
        a.view()
            .iter()
            .map(|c| if self.base.is_zero(c) { c.clone() } else { self.base.mul(c, factor) })
            .collect()
    }

    /// The schoolbook dot product.
    fn plain_dot(&self, a: &[S], b: &[S]) -> S {
        let pairs: SmallVec<[(&[_], &[_]); 16]> = a
            .iter()
            .zip(b)
            .filter(|(a, b)| !self.is_zero(a) && !self.is_zero(b))
            .map(|(a, b)| (a.view(), b.view()))
            .collect();
        let (n, count, base) = (self.degree(), pairs.len(), &self.base);
        if count == 0 {
            return self.zero();
        }
        let mut both = SmallVec::<[_; 32]>::from_elem(base.zero(), 2 * n * count);
        let (left, right) = both.split_at_mut(n * count);
        for (t, (a, b)) in pairs.iter().enumerate() {
            left[t..].iter_mut().step_by(count).zip(*a).for_each(|(slot, c)| slot.clone_from(c));
            right[t..].iter_mut().step_by(count).zip(b.iter().rev()).for_each(|(slot, c)| slot.clone_from(c));
        }
        let (mut high, mut sum) = (SmallVec::<[_; 16]>::from_elem(base.zero(), n - 1), self.zero());
        Interleaved { left, right, pairs: count }.multiply(
            &base.backend,
            &self.tail,
            &mut high,
            sum.view_mut(),
        );
        sum
    }

    /// [`Ring::dots`] over a prime field, on the backend's own residues.
    fn bare_dots(&self, rows: &[&[S]], columns: &[&[S]]) -> Vec<S> {
        let pitch = rows.iter().chain(columns).map(|line| line.len()).max().unwrap_or(0).max(1);
        let mut bare = Vec::with_capacity(pitch * (rows.len() + columns.len()));
        for line in rows.iter().chain(columns) {
            bare.extend(line.iter().map(|c| c.view()[0].clone()));
            bare.resize(bare.len() + pitch - line.len(), self.base.zero());
        }
        let ((left, right), mut products) =
            (bare.split_at(pitch * rows.len()), Vec::with_capacity(rows.len() * columns.len()));
        for row in left.chunks(pitch) {
            products.extend(
                right.chunks(pitch).map(|column| std::iter::once(self.base.dot(row, column)).collect::<S>()),
            );
        }
        products
    }

    /// The first `count` powers of `a`, by doubling.
    fn powers(&self, a: &S, count: usize) -> Vec<S> {
        let mut powers = vec![self.one(), a.clone()];
        while powers.len() < count {
            let lower: Vec<&[S]> = powers[1..].chunks(1).take(count - powers.len()).collect();
            powers.extend(self.dots(&[&powers[powers.len() - 1..]], &lower));
        }
        powers
    }

    /// The place of σ of the generator, which the rings at all precisions share.
    pub(super) fn frobenius_cell(&self) -> &OnceLock<S> {
        &self.frobenius
    }

    /// The inverse of an element of `Z_p`. `None` for any other element.
    pub(super) fn constant_inverse(&self, a: &S) -> Option<Option<S>> {
        self.as_constant(a).map(|constant| self.base.inverse(constant).map(|inverse| self.constant(inverse)))
    }
}

impl<B: Backend, S: Holds<B::Residue>> Ring for Zq<B, S> {
    type Element = S;

    fn integer(&self, value: i64) -> S {
        self.constant(self.base.integer(value))
    }

    fn add(&self, a: &S, b: &S) -> S {
        a.view().iter().zip(b.view().iter()).map(|(a, b)| self.base.add(a, b)).collect()
    }

    fn sub(&self, a: &S, b: &S) -> S {
        a.view().iter().zip(b.view().iter()).map(|(a, b)| self.base.sub(a, b)).collect()
    }

    fn mul(&self, a: &S, b: &S) -> S {
        if let ([a], [b]) = (a.view(), b.view()) {
            return std::iter::once(self.base.mul(a, b)).collect();
        }
        match (self.as_constant(a), self.as_constant(b)) {
            (_, Some(b)) => self.scaled(a, b),
            (Some(a), _) => self.scaled(b, a),
            _ => self.dot(std::slice::from_ref(a), std::slice::from_ref(b)),
        }
    }

    fn zero(&self) -> S {
        std::iter::repeat_n(self.base.zero(), self.degree()).collect()
    }

    fn is_zero(&self, a: &S) -> bool {
        a.view().iter().all(|c| self.base.is_zero(c))
    }

    fn neg(&self, a: &S) -> S {
        a.view().iter().map(|c| self.base.sub(&self.base.zero, c)).collect()
    }

    fn add_assign(&self, a: &mut S, b: &S) {
        a.view_mut().iter_mut().zip(b.view().iter()).for_each(|(a, b)| *a = self.base.add(a, b));
    }

    fn times(&self, a: &S, factor: i64) -> S {
        let size = self.base.integer(factor);
        self.scaled(a, &size)
    }

    fn dot(&self, a: &[S], b: &[S]) -> S {
        if self.degree() == 1 {
            let bare = |line: &[S]| {
                line.iter()
                    .take(a.len().min(b.len()))
                    .map(|c| c.view()[0].clone())
                    .collect::<SmallVec<[_; 32]>>()
            };
            return std::iter::once(self.base.dot(&bare(a), &bare(b))).collect();
        }
        fast::dots(self, &[a], &[b]).and_then(|mut one| one.pop()).unwrap_or_else(|| self.plain_dot(a, b))
    }

    fn dots(&self, rows: &[&[S]], columns: &[&[S]]) -> Vec<S> {
        if self.degree() == 1 {
            return self.bare_dots(rows, columns);
        }
        let plain = |i: usize| self.plain_dot(rows[i / columns.len()], columns[i % columns.len()]);
        let work = rows.first().map_or(0, |row| row.len()) * self.weight().pow(2);
        fast::dots(self, rows, columns)
            .unwrap_or_else(|| crate::support::parallel::map(rows.len() * columns.len(), work, &plain))
    }

    fn convolve(&self, factors: &[&Row<S>], sums: &[Sum]) -> Vec<Row<S>> {
        fast::convolve(self, factors, sums).unwrap_or_else(|| row::schoolbook(self, factors, sums))
    }

    fn take_steps(&self, steps: &Steps<'_, S>, states: &mut [Vec<S>]) -> Option<S> {
        sliding::steps_in_lanes(self, steps, states)
    }

    fn accelerate<'a>(&self, recurrence: &Recurrence<'_, S>) -> Option<Box<dyn Sliding<S> + 'a>>
    where
        Self: 'a,
    {
        sliding::in_lanes(self, recurrence).or_else(|| sliding::transformed(self, recurrence))
    }

    fn weight(&self) -> usize {
        self.degree() * self.base.width
    }
}

impl<B: Backend, S: Holds<B::Residue>> fast::Packable for Zq<B, S> {
    type Backend = B;

    fn base(&self) -> (&Zp<B>, usize) {
        (&self.base, self.degree())
    }

    fn residues(a: &S) -> &[B::Residue] {
        a.view()
    }

    fn unpack(&self, words: &[u64]) -> S {
        words.chunks_exact(self.base.width).map(|words| self.base.backend.decode(words)).collect()
    }
}

impl<B: Backend, S: Holds<B::Residue>> LocalRing for Zq<B, S> {
    fn inverse(&self, a: &S) -> Option<S> {
        self.constant_inverse(a).unwrap_or_else(|| lifted_inverse(self, a))
    }

    fn is_unit(&self, a: &S) -> bool {
        a.view().iter().any(|c| self.base.is_unit(c))
    }
}

impl<B: Backend, S: Holds<B::Residue>> AdicRing for Zq<B, S> {
    fn precision(&self) -> u32 {
        self.base.precision()
    }

    fn with_precision(&self, digits: u32) -> Self {
        Self::over(self.base.with_precision(digits), self.definition.clone(), self.frobenius.clone())
    }

    fn truncate(&self, a: &S) -> S {
        a.view().iter().map(|c| self.base.truncate(c)).collect()
    }

    fn valuation(&self, a: &S) -> u32 {
        a.view().iter().fold(self.precision(), |least, c| self.base.valuation_below(c, least))
    }

    fn shift_up(&self, a: &S, digits: u32) -> S {
        a.view().iter().map(|c| self.base.shift_up(c, digits)).collect()
    }

    fn shift_down(&self, a: &S, digits: u32) -> S {
        a.view().iter().map(|c| self.base.shift_down(c, digits)).collect()
    }

    fn divide_exactly(&self, a: &S, digits: u32) -> Option<S> {
        let mut exact = true;
        let divide = |c: &B::Residue| {
            let (quotient, rest) = self.base.split(c, digits);
            exact &= self.base.is_zero(&rest);
            quotient
        };
        let quotient = a.view().iter().map(divide).collect();
        exact.then_some(quotient)
    }
}

impl<B: Backend, S: Holds<B::Residue>> ValuationRing for Zq<B, S> {
    type ResidueField = FiniteField;

    fn residue_field(&self) -> FiniteField {
        FiniteField::defined_by(self.definition.clone())
    }

    fn residue(&self, a: &S) -> FieldElement {
        a.view().iter().map(|c| self.base.first_digit(c)).collect()
    }

    fn lift(&self, a: &FieldElement) -> S {
        a.iter().map(|&digit| self.base.lift_digit(digit)).collect()
    }
}

impl<B: Backend, S: Holds<B::Residue>> Unramified for Zq<B, S> {
    fn backend_name(&self) -> &'static str {
        B::NAME
    }

    fn coordinates(&self, a: &S) -> Vec<BigUint> {
        a.view().iter().map(|c| self.base.to_integer(c)).collect()
    }

    fn with_residue_field(&self, field: &FiniteField) -> Option<Self> {
        Self::new(field, self.precision()).ok()
    }

    fn frobenius_of_generator(&self) -> S {
        lifted_frobenius(self, &self.frobenius)
    }

    /// By baby steps and giant steps: the low powers of the image take only products over `Z_p`.
    fn substitute(&self, elements: &[S], image: &S) -> Vec<S> {
        let n = self.degree();
        let step = (n * elements.len()).isqrt().clamp(1, n);
        let babies = self.powers(image, step + 1);
        let columns: Vec<Vec<B::Residue>> =
            (0..n).map(|i| babies[..step].iter().map(|s| s.view()[i].clone()).collect()).collect();
        let blocks = |index: usize| -> Vec<S> {
            let value = |block| columns.iter().map(|column| self.base.dot(block, column)).collect();
            elements[index].view().chunks(step).map(value).collect()
        };
        let blocks = crate::support::parallel::map(elements.len(), n * self.weight(), &blocks);
        if step == n {
            return blocks.into_iter().flatten().collect();
        }
        self.dots(&crate::algebra::matrix::slices(&blocks), &[&self.powers(&babies[step], n.div_ceil(step))])
    }
}
