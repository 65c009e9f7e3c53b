//! Regular models, by blowing up. They settle a prime however wild it is.
//!
//! On a regular model whose fibre has `n` geometric components, the exponent of the conductor is `δ − n + 1`, where `δ`
//! is the order of Deligne's discriminant: Saito, *Conductor, discriminant, and the Noether formula of arithmetic
//! surfaces*. It starts as the value of the equation's discriminant, and each blow-up changes it by a known amount.
//!
//! The fibre is cut into pieces, and each [`Patch`] accounts for its own. `docs/conductors.md` has the proofs.

mod chart;
mod double;
mod expansion;
mod intersections;
mod minimal;
mod patch;
mod plane;
mod quadratic;
mod section;

pub(super) use double::ByDoubleCover;
pub(super) use plane::ByPlaneModel;
pub(super) use quadratic::root_degrees;

use super::residue_curve::Pieces;
use super::{Proved, Site};
use crate::support::{Error, Result};
use num_rational::Rational64;

/// The most digits with which a model is first sought. Most need no more, and none many more than the discriminant has.
const FIRST_PRECISION: i64 = 6;

/// Why a search for a model stops.
enum Halt {
    /// It needs more digits of the equation.
    Imprecise,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Step<T = ()> = std::result::Result<T, Halt>;

/// What the pieces of a model have added up to so far.
struct Tally {
    /// `δ`. A piece of a curve that is blown up may add a fraction.
    discriminant: Rational64,
    pieces: Pieces,
}

impl Tally {
    fn new(discriminant: i64) -> Self {
        Self { discriminant: discriminant.into(), pieces: Pieces::new() }
    }

    /// Runs a search with more digits each time, until they suffice. Its meter ends that.
    fn with_enough_digits(discriminant: i64, search: &dyn Fn(i64) -> Step<Self>) -> Result<Self> {
        let mut precision = (discriminant + 1).clamp(2, FIRST_PRECISION);
        loop {
            match search(precision) {
                Ok(tally) => return Ok(tally),
                Err(Halt::Failed(error)) => return Err(error),
                Err(Halt::Imprecise) => precision += precision / 2,
            }
        }
    }

    /// The fibre, and the exponent by Saito's formula. That must lie within the bounds that the fibre gives.
    fn finish<'a>(self, site: &Site<'a>) -> Result<Proved<'a>> {
        let exponent = self.discriminant - self.pieces.components() as i64 + 1;
        let fibre = self.pieces.finish(site.curve.genus())?;
        site.with_exponent(fibre, u32::try_from(exponent.to_integer()).ok().filter(|_| exponent.is_integer()))
    }
}

#[cfg(test)]
mod tests;
