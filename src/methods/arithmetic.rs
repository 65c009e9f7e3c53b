//! Where a p-adic method gets its ring: from the built-in backends, or from the caller's own.

use super::BackendChoice;
use crate::ring::{
    Backend, Big, ErasedZq, FiniteField, Fixed, INLINE_WORDS, Inline, Presentation, Unramified, Word, Zp, Zq,
};
use crate::support::{Error, Result};
use std::marker::PhantomData;

/// Work that is written once for every ring.
pub(crate) trait Task {
    type Output;
    fn run<R: Unramified>(self, ring: R) -> Result<Self::Output>;
}

pub(crate) trait Arithmetic: Copy + Send + Sync {
    /// Runs `task` in `Z_q/p^digits`.
    fn run<T: Task>(self, field: &FiniteField, digits: u32, task: T) -> Result<T::Output>;

    /// The same, with more ring types compiled in where they are faster.
    fn run_tuned<T: Task>(self, field: &FiniteField, digits: u32, task: T) -> Result<T::Output> {
        self.run(field, digits, task)
    }
}

/// The backend `B`, whatever the precision.
pub(crate) struct Only<B>(pub(crate) PhantomData<fn() -> B>);

impl<B> Clone for Only<B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B> Copy for Only<B> {}

impl<B: Backend> Arithmetic for Only<B> {
    fn run<T: Task>(self, field: &FiniteField, digits: u32, task: T) -> Result<T::Output> {
        task.run(Zq::<B>::new(field, digits)?)
    }
}

/// The rings that a function of the caller's builds.
impl<R: Unramified, F: Fn(&FiniteField, u32) -> Result<R> + Sync> Arithmetic for &F {
    fn run<T: Task>(self, field: &FiniteField, digits: u32, task: T) -> Result<T::Output> {
        let ring = self(field, digits)?;
        if ring.precision() != digits || !Presentation::new(ring.residue_field())?.matches(field) {
            return Err(Error::input(format!(
                "a ring over GF({field}) with {digits} digits was asked for, and {ring:?} was built"
            )));
        }
        task.run(ring)
    }
}

/// The words of a number modulo `p^digits`.
pub(crate) fn words(field: &FiniteField, digits: u32) -> usize {
    let bits = f64::from(digits) * (field.characteristic() as f64).log2();
    match field.characteristic().checked_pow(digits) {
        Some(_) => 1,
        None => ((bits + 1e-6) / 64.0) as usize + 1,
    }
}

/// The bytes of an element of `Z_q/p^digits` in a tuned run, with what the allocator adds.
pub(crate) fn element_bytes(field: &FiniteField, digits: u32) -> f64 {
    match (field.degree(), words(field, digits)) {
        (2..=INLINE_WORDS, 1) => size_of::<Inline>() as f64,
        _ => erased_bytes(field, digits),
    }
}

/// The same in any other run.
pub(crate) fn erased_bytes(field: &FiniteField, digits: u32) -> f64 {
    match (field.degree(), words(field, digits)) {
        (1, 1) => 8.0,
        (1, 2) => 32.0,
        (degree, words @ ..=3) => (32 + 9 * degree * words) as f64,
        (degree, ..=6) => (32 + 9 * degree * 6) as f64,
        (degree, words) => (32 + degree * (10 * words + 40)) as f64,
    }
}

#[derive(PartialEq)]
enum Width {
    Word,
    Fixed(usize),
    Big,
}

impl BackendChoice {
    fn width(self, field: &FiniteField, digits: u32) -> Width {
        match (self, words(field, digits)) {
            (Self::Word, _) | (Self::Auto, 1) => Width::Word,
            (Self::Big, _) | (Self::Auto, 7..) => Width::Big,
            (_, words) => Width::Fixed(words),
        }
    }

    /// The name of the backend that this choice takes for a precision.
    pub(crate) fn resolved(self, field: &FiniteField, digits: u32) -> &'static str {
        match self.width(field, digits) {
            Width::Word => Word::NAME,
            Width::Fixed(_) => Fixed::<2>::NAME,
            Width::Big => Big::NAME,
        }
    }
}

impl Arithmetic for BackendChoice {
    fn run<T: Task>(self, field: &FiniteField, digits: u32, task: T) -> Result<T::Output> {
        let ring = match self.width(field, digits) {
            Width::Word if field.degree() == 1 => {
                return task.run(Zp::<Word>::new(field.characteristic(), digits)?);
            }
            Width::Word => ErasedZq::One(Zq::new(field, digits)?),
            Width::Fixed(..=2) => ErasedZq::Two(Zq::new(field, digits)?),
            Width::Fixed(3) => ErasedZq::Three(Zq::new(field, digits)?),
            Width::Fixed(_) => ErasedZq::Six(Zq::new(field, digits)?),
            Width::Big => ErasedZq::Many(Zq::new(field, digits)?),
        };
        task.run(ring)
    }

    fn run_tuned<T: Task>(self, field: &FiniteField, digits: u32, task: T) -> Result<T::Output> {
        match self.width(field, digits) == Width::Word && (2..=INLINE_WORDS).contains(&field.degree()) {
            true => task.run(Zq::<Word, Inline>::new(field, digits)?),
            false => self.run(field, digits, task),
        }
    }
}

/// A result whose digits are all proved, unless the ring was too coarse.
pub(crate) enum Proof<T> {
    Proved(T),
    /// About how many more digits the ring needs.
    Short(u32),
}

impl<T> Proof<T> {
    /// The next step, if this one has enough digits.
    pub(crate) fn and_then<U>(self, next: impl FnOnce(T) -> Result<Proof<U>>) -> Result<Proof<U>> {
        match self {
            Self::Proved(result) => next(result),
            Self::Short(missing) => Ok(Proof::Short(missing)),
        }
    }

    /// Calls `attempt` with a working precision, and again with more until that is enough.
    pub(crate) fn with_enough_digits(mut digits: u32, attempt: &dyn Fn(u32) -> Result<Self>) -> Result<T> {
        for _ in 0..16 {
            match attempt(digits)? {
                Self::Proved(result) => return Ok(result),
                Self::Short(missing) => digits += missing,
            }
        }
        Err(Error::internal("the precision does not settle"))
    }
}
