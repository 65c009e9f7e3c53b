//! The genus of equations over a number field, from their reductions at large primes.
//!
//! The genus of a reduction is never above the true one, and is equal to it at all but finitely many primes.

use crate::curves::{Curve, CyclicCover, Given, RationalCurve, Reading};
use crate::geometry::Polygon;
use crate::methods::{Context, KnownModels};
use crate::number_field::Number;
use crate::support::{ErrorKind, Result, optional};
use crate::text::Equations;

/// How many primes near `2^62` must agree on a genus that has no cheap proof.
const WITNESSES: usize = 4;
/// Up to this degree, a double cover is sooner recognised than reduced.
const SHORT_COVER: i64 = 12;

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

/// The cover that `y² + h(x)·y = f(x)` is, if its genus is positive. Its discriminant is then no square, so it is absolutely
/// irreducible.
fn monic_double_cover(given: &Given, context: &Context) -> Result<Option<CyclicCover<Number>>> {
    let Equations::Plane(f) = &given.equations else { return Ok(None) };
    let is_monic =
        f.lowest() == [0, 0] && f.terms().all(|([i, j], _)| j < 2 || [i, j] == [0, 2]) && f.highest()[1] == 2;
    if !is_monic || f.highest()[0] > SHORT_COVER {
        return Ok(None);
    }
    Ok(optional(CyclicCover::recognise(&given.field, f, &context.work()))?
        .filter(|cover| cover.degree == 2 && cover.genus > 0))
}

/// The curve of some equations.
pub(super) fn curve(given: Given, context: &Context) -> Result<RationalCurve> {
    if let Some(cover) = monic_double_cover(&given, context)? {
        return Ok(RationalCurve::of_double_cover(given, cover));
    }
    generic(&given, context).map(|(genus, reading)| RationalCurve::of_genus(given, genus, reading))
}
