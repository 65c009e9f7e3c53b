//! The true factor at one prime of the curve's field, by the first proof that applies.

use super::primes::Prime;
use super::residue_curve::Special;
use super::{discs, fibre, minimal, tate};
use crate::curves::Curve;
use crate::curves::global::{GlobalEquation, RationalCurve};
use crate::methods::range::Found;
use crate::methods::{Context, KnownModels, Method};
use crate::plan::Plan;
use crate::plan::rational::Reduction;
use crate::support::{Result, optional};
use crate::text::Equations;
use num_bigint::BigInt;
use std::sync::Arc;

/// What is proved at a prime.
pub(super) enum Proved {
    Good(Found),
    /// The factor, and the conductor's exponent if its wild part is known.
    Bad(Vec<BigInt>, Option<u32>),
    Nothing,
}

/// A model that decides a prime, before any point is counted.
enum Model<'a> {
    /// The curve's own equations keep the genus.
    Smooth(Box<(Curve, KnownModels<'a>)>),
    Elliptic(tate::Reduction),
    /// A fibre that has all of `H¹` that inertia fixes, and whether the wild part is known to be 0.
    Fibre {
        special: Special,
        is_tame: bool,
    },
    Nothing,
}

/// The equations whose own fibres are tried at a prime where no map is tame.
fn equations(curve: &RationalCurve, prime: &Prime, context: &Context) -> Result<Vec<GlobalEquation>> {
    let (work, mut found) = (context.work(), Vec::new());
    if let Some(model) = curve.standard(&work)? {
        match model.cover.as_ref().filter(|cover| cover.degree == 2) {
            Some(cover) => {
                found = optional(minimal::equations(prime, &cover.branching, curve.genus, &work).map(Some))?
                    .unwrap_or_default()
            }
            None => found.push(model.equation.clone()),
        }
    }
    if let Equations::Plane(f) = &*curve.given {
        found.extend(Some(f.cleared()).filter(|f| !found.contains(f)));
    }
    Ok(found)
}

fn model<'a>(curve: &RationalCurve, prime: &Arc<Prime>, context: &'a Context) -> Result<Model<'a>> {
    match curve.reduce(&prime.residues, &|c| prime.residue(c, 0), context) {
        Ok(Reduction::Good(good)) => Ok(Model::Smooth(good)),
        Ok(Reduction::Bad(_)) => other_model(curve, prime, context),
        // A system may be too large to saturate, and still have a plane model that decides.
        Err(refusal) if refusal.is_short_search() && curve.reading.is_some() => {
            match other_model(curve, prime, context)? {
                Model::Nothing => Err(refusal),
                model => Ok(model),
            }
        }
        Err(error) => Err(error),
    }
}

/// The model at a prime where the curve's own equations are not known to be good.
fn other_model(curve: &RationalCurve, prime: &Arc<Prime>, context: &Context) -> Result<Model<'static>> {
    let (genus, work) = (curve.genus, context.work());
    let cover = curve.standard(&work)?.and_then(|model| model.cover.as_ref());
    if let Some(cover) = cover.filter(|cover| (cover.degree, genus) == (2, 1)) {
        return tate::reduction(prime, &cover.branching, &work).map(Model::Elliptic);
    }
    let map = match curve.tame_map(prime.characteristic(), &work) {
        // With no plane model the prime stays undecided, unless the caller has given the time for a longer search.
        Err(refusal)
            if curve.reading.is_some()
                && refusal.is_passable()
                && context.budget.after(&refusal).is_none() =>
        {
            None
        }
        map => map?,
    };
    if let Some(map) = map {
        let (special, is_tame) = discs::special_fibre(prime, &map.equation, &map.branching, genus, context)?;
        return Ok(Model::Fibre { special, is_tame });
    }
    for f in equations(curve, prime, context)? {
        if let Some(special) = optional(fibre::special_fibre(prime, &f, genus, context))? {
            return Ok(Model::Fibre { special, is_tame: false });
        }
    }
    Ok(Model::Nothing)
}

/// Whether the Jacobian is proved to have good reduction. That needs no point count.
pub(super) fn is_good(curve: &RationalCurve, prime: &Arc<Prime>, context: &Context) -> Result<bool> {
    Ok(match model(curve, prime, context)? {
        Model::Smooth(_) | Model::Elliptic(tate::Reduction::Good(_)) => true,
        Model::Fibre { special, .. } => special.abelian == curve.genus,
        Model::Elliptic(_) | Model::Nothing => false,
    })
}

pub(super) fn at(
    curve: &RationalCurve,
    prime: &Arc<Prime>,
    only_trace: bool,
    context: &Context,
) -> Result<Proved> {
    if curve.genus == 0 {
        return Ok(Proved::Bad(vec![1.into()], Some(0)));
    }
    // A method that was asked for may not suit the residue curves.
    let (genus, any_method) = (curve.genus, &context.with_method(Method::Auto));
    Ok(match model(curve, prime, context)? {
        Model::Smooth(good) => Proved::Good(Plan::solve(*good, only_trace)?),
        Model::Elliptic(tate::Reduction::Good(reduced)) => {
            Proved::Good(Found::Zeta(reduced.zeta_in(any_method)?))
        }
        Model::Elliptic(tate::Reduction::Multiplicative { is_split }) => {
            Proved::Bad(vec![1.into(), if is_split { -1 } else { 1 }.into()], Some(1))
        }
        Model::Elliptic(tate::Reduction::Additive { exponent }) => {
            Proved::Bad(vec![1.into()], Some(exponent))
        }
        Model::Fibre { special, is_tame } => {
            // The wild part is also 0 if p is above 2g + 1, by Serre and Tate, and if the reduction is semistable.
            let is_tame = is_tame
                || prime.characteristic() > 2 * genus as u64 + 1
                || special.abelian + special.toric == genus;
            let tame_part = (2 * (genus - special.abelian) - special.toric) as u32;
            Proved::Bad(special.polynomial(any_method)?, is_tame.then_some(tame_part))
        }
        Model::Nothing => Proved::Nothing,
    })
}
