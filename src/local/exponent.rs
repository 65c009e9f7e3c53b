//! Bounds on the exponent of the conductor. It is `2g` less the degree of the factor, and a wild part.

use super::residue_curve::SpecialFibre;
use super::{Fibre, Proved, Reply, Site};
use crate::support::{Error, Result};
use std::ops::RangeInclusive;

/// The bound of Brumer and Kramer, *The conductor of an abelian variety*, on the wild part of an exponent. It is 0
/// for p above `2g + 1`.
pub(crate) fn most_wild(prime: u64, ramification: usize, genus: usize) -> u32 {
    let d = 2 * genus as u64 / (prime - 1);
    let weighted: u64 = (1..=d.checked_ilog(prime).unwrap_or(0))
        .map(|i| u64::from(i) * (d / prime.pow(i) % prime) * prime.pow(i))
        .sum();
    (ramification as u64 * (prime * d + (prime - 1) * weighted)) as u32
}

/// The bounds for a reduction with these ranks. A semistable one has no wild part.
pub(super) fn of_ranks(unipotent: usize, toric: usize, most_wild: u32) -> RangeInclusive<u32> {
    let tame = (2 * unipotent + toric) as u32;
    tame..=tame + if unipotent == 0 { 0 } else { most_wild }
}

impl<'a> Site<'a> {
    fn most_wild(&self) -> u32 {
        most_wild(self.prime.characteristic(), self.prime.ramification(), self.curve.genus())
    }

    /// The bounds that hold for every curve of this genus.
    pub(super) fn any_exponent(&self) -> RangeInclusive<u32> {
        0..=2 * self.curve.genus() as u32 + self.most_wild()
    }

    /// The bounds for a curve with this fibre.
    fn exponents_with(&self, fibre: &SpecialFibre) -> RangeInclusive<u32> {
        of_ranks(self.curve.genus() - fibre.abelian - fibre.toric, fibre.toric, self.most_wild())
    }

    /// What a fibre proves, with these bounds on the exponent.
    pub(super) fn proved(&self, fibre: SpecialFibre, exponent: RangeInclusive<u32>) -> Proved<'a> {
        let root_number = fibre.semistable_sign(self.curve.genus());
        Proved { fibre: Some(Fibre::Special(fibre)), root_number, ..Proved::within(exponent) }
    }

    /// The same with an exponent that a formula gave, or `None` if that was no whole number. It must fit the fibre.
    pub(super) fn with_exponent(&self, fibre: SpecialFibre, exponent: Option<u32>) -> Result<Proved<'a>> {
        let fitting = exponent.filter(|own| self.exponents_with(&fibre).contains(own));
        let exponent = fitting.ok_or_else(|| Error::internal("an exponent does not fit its fibre"))?;
        Ok(self.proved(fibre, exponent..=exponent))
    }

    /// What a fibre proves, with the wild part of the exponent if that is known.
    pub(super) fn with_fibre(&self, fibre: SpecialFibre, wild: Option<u32>) -> Result<Reply<'a>> {
        let bounds = self.exponents_with(&fibre);
        Ok(Reply::Proved(match wild {
            Some(wild) => self.with_exponent(fibre, Some(bounds.start() + wild))?,
            None => self.proved(fibre, bounds),
        }))
    }
}
