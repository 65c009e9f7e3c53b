//! The plane model of a system over a number field: found modulo large primes, reconstructed, and then checked exactly.
//!
//! Modulo a prime the map is proved to be birational. The exact check is that the relation cuts out, over the number
//! field, zeros whose closure holds that reduction. So it vanishes on the curve, the map is not constant there, and the
//! image has the full genus.

use super::lifting::{flattened, unflattened};
use super::{GlobalEquation, RationalCurve, Reading};
use crate::algebra::{Bivariate, Ideal, Monomial, Polynomial};
use crate::curves::Equation;
use crate::curves::system::Origin;
use crate::number_field::{Number, Prime, reconstruct};
use crate::ring::Field;
use crate::support::{ErrorKind, Result, Work, ensure};
use crate::text::System;

/// The plane model modulo a prime, if the system is read there as it is at most primes and keeps its genus.
fn usual_model(
    curve: &RationalCurve,
    reading: &Reading,
    prime: &Prime,
    work: &Work,
) -> Result<Option<(Origin, Equation)>> {
    let plane = match curve.given.modulo(prime, &work.fresh()) {
        Err(error) if error.kind() == ErrorKind::Curve => return Ok(None),
        plane => plane?,
    };
    let is_usual = |origin: &&Origin| {
        (&origin.space, &origin.patch) == (&reading.space, &reading.patch)
            && origin.places.as_ref().is_some_and(|places| places.genus == curve.genus)
    };
    Ok(plane.origin().filter(is_usual).map(|origin| (origin.clone(), plane.equation().clone())))
}

/// The plane model that the system has modulo every large prime.
pub(super) fn plane_model(
    curve: &RationalCurve,
    system: &System<Number>,
    reading: &Reading,
    work: &Work,
) -> Result<Option<GlobalEquation>> {
    // The monomials of the map at the first prime, which every other must have too; and the model at the last prime.
    let (mut monomials, mut last) = (None, None);
    let mut image = |prime: &Prime| {
        let Some((origin, relation)) = usual_model(curve, reading, prime, work)? else { return Ok(None) };
        let Some((support, mut residues)) = flattened(prime, &relation) else { return Ok(None) };
        let own = origin.map.each_ref().map(|form| form.keys().copied().collect::<Vec<Monomial>>());
        residues.extend(origin.map.iter().flat_map(|form| form.values().cloned()));
        last = Some((prime.clone(), origin, relation));
        Ok((*monomials.get_or_insert_with(|| own.clone()) == own).then_some((support, residues)))
    };
    let found = reconstruct(curve.field(), &curve.given.identity(), &mut image, work)?;
    let (Some((support, numbers)), Some(monomials), Some((prime, origin, relation))) =
        (found, monomials, last)
    else {
        return Ok(None);
    };
    let f = unflattened(curve.field(), &support, &numbers);
    let mut of_map = numbers[support.len() / 2..].iter().cloned();
    let map: [Polynomial<Number>; 2] = monomials.map(|own| own.into_iter().zip(of_map.by_ref()).collect());

    let zeros = on_relation(curve.ideal(system, reading, work)?, &f, &map, &work.fresh())?;
    let modulo = origin.patch.ideal(prime.residue_field(), &origin.system, &work.fresh())?;
    let modulo = on_relation(&modulo, &relation, &origin.map, &work.fresh())?;
    // An integral basis reduces to that of the closure's fibre, which lies in the zeros modulo the prime.
    let is_integral = zeros.basis().iter().flat_map(|g| g.values()).all(|c| prime.reduce(c).is_some());
    let is_on_it = is_integral && zeros.size(&work.fresh())? == modulo.size(&work.fresh())?;
    ensure(is_on_it, "a system does not map to its plane model").map(|()| Some(f))
}

/// The part of the zeros of an ideal on which two functions satisfy a relation.
fn on_relation<F: Field>(
    ideal: &Ideal<F>,
    relation: &Bivariate<F>,
    map: &[Polynomial<F::Element>; 2],
    work: &Work,
) -> Result<Ideal<F>> {
    ideal.with(&[ideal.substitute(relation, map, work)?], work)
}
