//! The usual case: the curve's own equations keep their genus, so the reduction is good.

use super::residue_curve::SpecialFibre;
use super::{Fibre, LocalMethod, Proof, Proved, Reply, Site};
use crate::plan::reduction::Reduced;
use crate::support::Result;

pub(super) struct ByGoodReduction;

impl LocalMethod for ByGoodReduction {
    fn proof(&self) -> Proof {
        Proof::GoodReduction
    }

    fn offer<'a>(&self, site: &Site<'a>, _: &Proved<'a>) -> Result<Reply<'a>> {
        match Reduced::at(site.curve, site.prime, site.context) {
            Ok(Reduced::Good(good)) => Ok(Reply::Proved(Proved {
                fibre: Some(Fibre::Smooth(good)),
                root_number: Some(1),
                ..Proved::within(0..=0)
            })),
            Err(error) if !error.is_short_search() => Err(error),
            // With no Jacobian, every prime is good.
            _ if site.curve.genus() == 0 => site.with_fibre(SpecialFibre::of_torus(&[1]), Some(0)),
            Ok(Reduced::GenusDrops(_) | Reduced::NoCurve(_)) => Ok(Reply::Unfit),
            // A system may be too large to saturate, and still have a plane model that decides.
            Err(refusal) if site.curve.is_system() => Ok(Reply::GaveUp(refusal)),
            Err(error) => Err(error),
        }
    }
}
