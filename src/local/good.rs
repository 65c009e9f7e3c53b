//! The usual case: the curve's own equations keep their genus, so the reduction is good.

use super::{Fibre, LocalMethod, Proved, Reply, Site};
use crate::plan::reduction::Reduced;
use crate::support::Result;

pub(super) struct ByGoodReduction;

impl LocalMethod for ByGoodReduction {
    fn offer<'a>(&self, site: &Site<'a>, _: &Proved<'a>) -> Result<Reply<'a>> {
        match Reduced::at(site.curve, site.prime, site.context) {
            Ok(Reduced::Good(good)) => {
                Ok(Reply::Proved(Proved { fibre: Some(Fibre::Smooth(good)), exponent: 0..=0 }))
            }
            Ok(Reduced::GenusDrops(_) | Reduced::NoCurve(_)) => Ok(Reply::Unfit),
            // A system may be too large to saturate, and still have a plane model that decides.
            Err(refusal) if refusal.is_short_search() && site.curve.is_system() => Ok(Reply::GaveUp(refusal)),
            Err(error) => Err(error),
        }
    }
}
