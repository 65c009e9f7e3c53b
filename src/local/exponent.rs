//! Bounds on the exponent of the conductor. It is `2g` less the degree of the factor, and a wild part.

use super::residue_curve::SpecialFibre;
use super::{Fibre, Proved, Reply, Site};
use crate::support::{Result, ensure};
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

impl<'a> Site<'a> {
    fn most_wild(&self) -> u32 {
        most_wild(self.prime.characteristic(), self.prime.ramification(), self.curve.genus())
    }

    /// The bounds that hold for every curve of this genus.
    pub(super) fn any_exponent(&self) -> RangeInclusive<u32> {
        0..=2 * self.curve.genus() as u32 + self.most_wild()
    }

    /// The bounds for a curve with this fibre. A semistable reduction has no wild part.
    pub(super) fn exponents_with(&self, fibre: &SpecialFibre) -> RangeInclusive<u32> {
        let genus = self.curve.genus();
        let tame = (2 * (genus - fibre.abelian) - fibre.toric) as u32;
        tame..=tame + if fibre.abelian + fibre.toric == genus { 0 } else { self.most_wild() }
    }

    /// What a fibre proves, with these bounds on the exponent.
    pub(super) fn proved(&self, fibre: SpecialFibre, exponent: RangeInclusive<u32>) -> Proved<'a> {
        let root_number = fibre.semistable_sign(self.curve.genus());
        Proved { fibre: Some(Fibre::Special(fibre)), root_number, ..Proved::within(exponent) }
    }

    /// What a fibre proves, with the wild part of the exponent if that is known.
    pub(super) fn with_fibre(&self, fibre: SpecialFibre, wild: Option<u32>) -> Result<Reply<'a>> {
        let bounds = self.exponents_with(&fibre);
        let exponent = wild.map(|wild| bounds.start() + wild);
        ensure(exponent.is_none_or(|own| bounds.contains(&own)), "an exponent does not fit its fibre")?;
        Ok(Reply::Proved(self.proved(fibre, exponent.map_or(bounds, |own| own..=own))))
    }
}
