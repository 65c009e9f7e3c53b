//! A curve over a number field at one prime: its true factor, and the exponent of its conductor.
//!
//! To add a way to settle a prime, implement [`LocalMethod`] in a new file, and give it a line in [`METHODS`].
//! `docs/l-functions.md` has the proofs.

mod discs;
mod exponent;
mod factor;
mod fibre;
mod good;
mod minimal;
mod residue_curve;
mod tate;

pub(crate) use exponent::most_wild;
pub use factor::{FactorKind, IdealFactor, LocalFactor};

use crate::curves::RationalCurve;
use crate::methods::Context;
use crate::number_field::Prime;
use crate::plan::reduction::GoodReduction;
use crate::support::{Error, Result, ensure};
use residue_curve::SpecialFibre;
use std::ops::RangeInclusive;

/// The methods, in the order in which they are asked.
const METHODS: &[&dyn LocalMethod] =
    &[&good::ByGoodReduction, &tate::ByTate, &discs::ByDiscs, &fibre::ByReducedFibre];

/// One way to settle a prime. It counts no points: those are counted later, and only if the factor is wanted.
trait LocalMethod {
    /// What it proves at a `site`, where the earlier methods have proved what is `known`.
    ///
    /// # Errors
    /// Any error ends the work at this prime. To let the later methods try, reply [`Reply::GaveUp`].
    fn offer<'a>(&self, site: &Site<'a>, known: &Proved<'a>) -> Result<Reply<'a>>;
}

/// A curve at a prime of its field.
pub(crate) struct Site<'a> {
    pub(crate) curve: &'a RationalCurve,
    pub(crate) prime: &'a Prime,
    pub(crate) context: &'a Context,
}

/// What a method says. Only the first is asked about a curve of genus 0.
enum Reply<'a> {
    Proved(Proved<'a>),
    /// It does not apply, or has nothing to add.
    Unfit,
    /// It is past a limit. The caller hears this only if no other method gives the factor.
    GaveUp(Error),
}

/// What is proved at a prime.
struct Proved<'a> {
    /// A fibre on whose `H¹` Frobenius has the curve's factor.
    fibre: Option<Fibre<'a>>,
    /// Bounds on the exponent of the conductor. They are equal where it is known.
    exponent: RangeInclusive<u32>,
}

enum Fibre<'a> {
    /// That of the curve's own equations, which keep their genus.
    Smooth(Box<GoodReduction<'a>>),
    /// That of another model.
    Special(SpecialFibre),
}

impl<'a> Site<'a> {
    /// The one place that chooses. It asks each method in turn, until the factor and the exponent are both proved.
    fn settle(&self) -> Result<Proved<'a>> {
        let (mut known, mut refusal) = (Proved { fibre: None, exponent: self.any_exponent() }, None);
        for method in METHODS {
            match method.offer(self, &known)? {
                Reply::Proved(more) => known = known.and(more)?,
                Reply::GaveUp(error) => refusal = refusal.or(Some(error)),
                Reply::Unfit => {}
            }
            if known.fibre.is_some() && known.exponent.start() == known.exponent.end() {
                break;
            }
        }
        refusal.filter(|_| known.fibre.is_none()).map_or(Ok(known), Err)
    }

    /// Whether the Jacobian is proved to have good reduction. That needs no point count.
    pub(crate) fn is_good(&self) -> Result<bool> {
        Ok(self.settle()?.exponent == (0..=0))
    }
}

impl Proved<'_> {
    /// What follows from two proofs.
    fn and(self, other: Self) -> Result<Self> {
        let exponent = *self.exponent.start().max(other.exponent.start())
            ..=*self.exponent.end().min(other.exponent.end());
        ensure(!exponent.is_empty(), "two methods disagree on an exponent")?;
        Ok(Self { fibre: self.fibre.or(other.fibre), exponent })
    }
}

#[cfg(test)]
mod tests;
