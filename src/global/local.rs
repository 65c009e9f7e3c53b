//! The true factor at one prime of the curve's field, by the first proof that applies.

use super::primes::Prime;
use super::residue_curve::Special;
use super::{discs, fibre, minimal, tate};
use crate::curves::cover::quartic_invariants;
use crate::curves::global::{GlobalEquation, RationalCurve};
use crate::methods::Method;
use crate::methods::options::Context;
use crate::methods::range::Found;
use crate::plan::Plan;
use crate::plan::rational::Reduction;
use crate::support::error::{Result, optional};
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

impl Proved {
    /// From a fibre that has all of `H¹` that inertia fixes. The wild part is 0 if `is_tame`, by Serre and Tate if p is
    /// above `2g + 1`, and if the reduction is semistable.
    fn of_fibre(special: Special, is_tame: bool, prime: &Prime, genus: usize) -> Self {
        let is_tame = is_tame
            || prime.characteristic() > 2 * genus as u64 + 1
            || special.abelian + special.toric == genus;
        let tame_part = (2 * genus + 1 - special.polynomial.len()) as u32;
        Self::Bad(special.polynomial, is_tame.then_some(tame_part))
    }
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

pub(super) fn at(
    curve: &RationalCurve,
    prime: &Arc<Prime>,
    only_trace: bool,
    context: &Context,
) -> Result<Proved> {
    if curve.genus == 0 {
        return Ok(Proved::Bad(vec![1.into()], Some(0)));
    }
    match curve.reduce(&prime.residues, &|c| prime.residue(c, 0), context) {
        Ok(Reduction::Good(good)) => Plan::solve(*good, only_trace).map(Proved::Good),
        Ok(Reduction::Bad(_)) => on_other_models(curve, prime, context),
        // A system may be too large to saturate, and still have a plane model that decides.
        Err(refusal) if refusal.is_short_search() && curve.reading.is_some() => {
            match on_other_models(curve, prime, context)? {
                Proved::Nothing => Err(refusal),
                proved => Ok(proved),
            }
        }
        Err(error) => Err(error),
    }
}

/// The factor at a prime where the curve's own equations are not known to be good.
fn on_other_models(curve: &RationalCurve, prime: &Arc<Prime>, context: &Context) -> Result<Proved> {
    let genus = curve.genus;
    // A method that was asked for may not suit the residue curves.
    let (context, work) = (&context.with_method(Method::Auto), context.work());
    if let Some(cover) = curve
        .standard(&work)?
        .and_then(|model| model.cover.as_ref())
        .filter(|cover| (cover.degree, genus) == (2, 1))
    {
        return Ok(
            match tate::reduction(prime, &quartic_invariants(&curve.field, &cover.branching), &work)? {
                tate::Reduction::Good(reduced) => Proved::Good(Found::Zeta(reduced.zeta_in(context)?)),
                tate::Reduction::Multiplicative { is_split } => {
                    Proved::Bad(vec![1.into(), if is_split { -1 } else { 1 }.into()], Some(1))
                }
                tate::Reduction::Additive { exponent } => Proved::Bad(vec![1.into()], Some(exponent)),
            },
        );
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
        return Ok(Proved::of_fibre(special, is_tame, prime, genus));
    }
    for f in equations(curve, prime, context)? {
        if let Some(special) = optional(fibre::special_fibre(prime, &f, genus, context))? {
            return Ok(Proved::of_fibre(special, false, prime, genus));
        }
    }
    Ok(Proved::Nothing)
}
