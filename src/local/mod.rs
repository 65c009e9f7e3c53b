//! A curve over a number field at one prime: its true factor, and the exponent of its conductor.
//!
//! To add a way to settle a prime, implement [`LocalMethod`] in a new file, and give it a line in [`METHODS`].
//! `docs/conductors.md` has the proofs.

mod conic;
mod discs;
mod exponent;
mod factor;
mod fibre;
mod given;
mod good;
mod regular;
mod residue_curve;
mod swan;
mod tate;

pub(crate) use exponent::most_wild;
pub(crate) use factor::Uncounted;
pub use factor::{FactorKind, IdealFactor, LocalFactor};
pub(crate) use given::highest_order;

use crate::curves::RationalCurve;
use crate::methods::Context;
use crate::number_field::Prime;
use crate::plan::reduction::GoodReduction;
use crate::support::{Error, Result, ensure};
use residue_curve::SpecialFibre;
use std::ops::RangeInclusive;

/// The methods, in the order in which they are asked.
const METHODS: &[&dyn LocalMethod] = &[
    &good::ByGoodReduction,
    &tate::ByTate,
    &conic::ByConic,
    &regular::ByDoubleCover,
    &discs::ByDiscs,
    &fibre::ByReducedFibre,
    &regular::ByPlaneModel,
];

/// How the exponent at a prime is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Proof {
    /// The equations keep their genus.
    GoodReduction,
    /// By Tate's algorithm.
    Tate,
    /// By Saito's formula on a regular model.
    RegularModel,
    /// From a map to the line that is tame there.
    TameMap,
    /// From the reduced fibre of an equation.
    ReducedFibre,
    /// From the power to which the prime divides the discriminant.
    Discriminant,
    /// It is not proved: the caller has [given](crate::Known) it.
    Given,
}

impl Proof {
    /// The `method` in rows of results.
    pub fn name(self) -> &'static str {
        match self {
            Self::GoodReduction => "good_reduction",
            Self::Tate => "tate",
            Self::RegularModel => "regular_model",
            Self::TameMap => "tame_map",
            Self::ReducedFibre => "reduced_fibre",
            Self::Discriminant => "discriminant",
            Self::Given => "given",
        }
    }
}

/// One way to settle a prime. It counts no points: those are counted later, and only if the factor is wanted.
trait LocalMethod {
    fn proof(&self) -> Proof;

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
    /// The same for a search that may never end. The prime then stays undecided, and this is the reason.
    LeftOpen(Error),
}

/// What is proved at a prime.
struct Proved<'a> {
    /// A fibre on whose `H¹` Frobenius has the curve's factor.
    fibre: Option<Fibre<'a>>,
    /// Bounds on the exponent of the conductor. They are equal where it is known.
    exponent: RangeInclusive<u32>,
    root_number: Option<i8>,
    /// The method that last narrowed the bounds, and why one that might have closed them did not.
    proof: Option<Proof>,
    obstacle: Option<Error>,
}

enum Fibre<'a> {
    /// That of the curve's own equations, which keep their genus.
    Smooth(Box<GoodReduction<'a>>),
    /// That of another model.
    Special(SpecialFibre),
}

impl<'a> Reply<'a> {
    /// That of a method whose search may run past its meter.
    fn of_search(found: Result<Option<Proved<'a>>>) -> Result<Self> {
        match found {
            Ok(proved) => Ok(proved.map_or(Self::Unfit, Self::Proved)),
            Err(error) if error.is_passable() => Ok(Self::GaveUp(error)),
            Err(error) => Err(error),
        }
    }
}

impl Fibre<'_> {
    /// For a curve of this genus.
    fn into_special(self, genus: usize) -> SpecialFibre {
        match self {
            Self::Smooth(good) => SpecialFibre::of_curve(good.into_curve(), genus),
            Self::Special(fibre) => fibre,
        }
    }
}

impl<'a> Site<'a> {
    fn settle(&self) -> Result<Proved<'a>> {
        self.ask(&mut METHODS.iter())
    }

    /// The same for a prime that is likely to be bad. The test for good reduction then comes last.
    fn settle_by_models(&self) -> Result<Proved<'a>> {
        self.ask(&mut METHODS[1..].iter().chain(&METHODS[..1]))
    }

    /// The one place that chooses. It asks each method in turn, until the factor and the exponent are both proved.
    fn ask(&self, methods: &mut dyn Iterator<Item = &&dyn LocalMethod>) -> Result<Proved<'a>> {
        let (mut known, mut refusal) = (Proved::within(self.any_exponent()), None);
        for method in methods {
            match method.offer(self, &known)? {
                Reply::Proved(more) => known = known.and(Proved { proof: Some(method.proof()), ..more })?,
                Reply::LeftOpen(error) => known.obstacle = Some(error),
                Reply::GaveUp(error) => refusal = refusal.or(Some(error)),
                Reply::Unfit => {}
            }
            if known.fibre.is_some() && known.exponent.start() == known.exponent.end() {
                break;
            }
        }
        refusal.filter(|_| known.fibre.is_none()).map_or(Ok(known), Err)
    }
}

impl Proved<'_> {
    /// Nothing but bounds.
    fn within(exponent: RangeInclusive<u32>) -> Self {
        Self { fibre: None, exponent, root_number: None, proof: None, obstacle: None }
    }

    /// What follows from two proofs.
    fn and(self, other: Self) -> Result<Self> {
        let exponent = *self.exponent.start().max(other.exponent.start())
            ..=*self.exponent.end().min(other.exponent.end());
        ensure(!exponent.is_empty(), "two methods disagree on an exponent")?;
        let proof = if exponent == self.exponent { self.proof.or(other.proof) } else { other.proof };
        let root_number = self.root_number.or(other.root_number);
        Ok(Self { fibre: self.fibre.or(other.fibre), exponent, root_number, proof, obstacle: self.obstacle })
    }
}

#[cfg(test)]
mod tests;
