//! Bounds on the exponent of the conductor. It is `2g` less the degree of the factor, and a wild part.

use super::residue_curve::SpecialFibre;
use super::{Fibre, Proved, Reply, Site};
use std::ops::RangeInclusive;

/// What a method knows of the wild part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum WildPart {
    Zero,
    Unknown,
}

/// The bound of Brumer and Kramer, *The conductor of an abelian variety*, on the wild part of an exponent. It is 0
/// for p above `2g + 1`.
pub(crate) fn most_wild(prime: u64, ramification: usize, genus: usize) -> u32 {
    let d = 2 * genus as u64 / (prime - 1);
    let weighted: u64 = (1..=d.checked_ilog(prime).unwrap_or(0))
        .map(|i| u64::from(i) * (d / prime.pow(i) % prime) * prime.pow(i))
        .sum();
    (ramification as u64 * (prime * d + (prime - 1) * weighted)) as u32
}

impl<'a> Site<'a> {
    fn most_wild(&self) -> u32 {
        most_wild(self.prime.characteristic(), self.prime.ramification(), self.curve.genus())
    }

    /// The bounds that hold for every curve of this genus.
    pub(super) fn any_exponent(&self) -> RangeInclusive<u32> {
        0..=2 * self.curve.genus() as u32 + self.most_wild()
    }

    /// The reply of a method that has found this fibre. A semistable reduction has no wild part.
    pub(super) fn with_fibre(&self, fibre: SpecialFibre, wild: WildPart) -> Reply<'a> {
        let genus = self.curve.genus();
        let tame = (2 * (genus - fibre.abelian) - fibre.toric) as u32;
        let is_tame = wild == WildPart::Zero || fibre.abelian + fibre.toric == genus;
        let exponent = tame..=tame + if is_tame { 0 } else { self.most_wild() };
        Reply::Proved(Proved { fibre: Some(Fibre::Special(fibre)), exponent })
    }
}
