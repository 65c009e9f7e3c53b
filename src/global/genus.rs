//! The genus of equations over a number field, from their reductions at large primes.
//!
//! The genus of a reduction is never above the true one, and is equal to it at all but finitely many primes.

use crate::curves::{Curve, CyclicCover, Given, RationalCurve, Reading};
use crate::geometry::Polygon;
use crate::methods::{Context, KnownModels};
use crate::support::{ErrorKind, Result, optional};
use crate::text::Equations;

/// How many primes near `2^62` must agree on a genus that has no cheap proof.
const WITNESSES: usize = 4;

/// The genus, if it follows from that of a reduction which is absolutely irreducible and has all the terms.
fn proved(given: &Given, reduced: &Curve, genus: usize, context: &Context) -> Result<Option<usize>> {
    let Equations::Plane(f) = &given.equations else { return Ok(None) };
    if reduced.equation().terms().len() < f.terms().len() {
        return Ok(None);
    } else if genus == Polygon::hull(&f.support()).map_or(0, |polygon| polygon.genus()) {
        return Ok(Some(genus));
    }
    Ok(optional(CyclicCover::recognise(&given.field, f, &context.work()))?.map(|cover| cover.genus))
}

/// The genus, and for a system where its curve lies. Unless a prime proves it, it is the first outcome that enough primes give.
fn generic(given: &Given, context: &Context) -> Result<(usize, Option<Reading>)> {
    let (mut outcomes, mut refusals) = (Vec::new(), 0);
    for prime in given.witnesses() {
        let reduced = given.modulo(&prime, &context.work());
        match reduced.and_then(|curve| Ok((KnownModels::unnamed(&curve, context)?.model.genus(), curve))) {
            Ok((genus, curve)) => {
                if let Some(genus) = proved(given, &curve, genus, context)? {
                    return Ok((genus, None));
                }
                let reading =
                    curve.origin().map(|origin| Reading::new(prime.residue_field(), origin, &context.work()));
                let outcome = (genus, reading.transpose()?);
                outcomes.push(outcome.clone());
                if outcomes.iter().filter(|earlier| **earlier == outcome).count() == WITNESSES {
                    return Ok(outcome);
                }
            }
            Err(error) if error.kind() != ErrorKind::Curve => return Err(error),
            Err(_) if refusals + 1 < WITNESSES => refusals += 1,
            Err(refusal) => {
                return Err(given
                    .with_factor_named(refusal, &context.work())
                    .prefixed("modulo large primes, "));
            }
        }
    }
    unreachable!("there is no last witness")
}

/// The curve of some equations.
pub(super) fn curve(given: Given, context: &Context) -> Result<RationalCurve> {
    generic(&given, context).map(|(genus, reading)| RationalCurve::of_genus(given, genus, reading))
}
