//! The branch divisor of a map to the line: each point counts as often as it has fewer points above it than the degree.

use super::{LineMap, RationalCurve, reduced};
use crate::algebra::bivariate::{rows, with_derivative};
use crate::algebra::{Perfect, Univariate};
use crate::curves::Normalisation;
use crate::number_field::{Number, NumberField, Prime, reconstruct};
use crate::ring::Ring;
use crate::support::{ErrorKind, Result, Work, ensure};
use num_integer::Integer;

/// For `y^degree = f(x)`. Over a root of multiplicity `k` lie `gcd(k, degree)` points.
fn of_cover(field: &NumberField, degree: usize, mut f: Vec<Number>, work: &Work) -> Result<Vec<Number>> {
    let (ring, mut divisor, mut roots) = (Univariate(field), vec![field.one()], field.radical(&f, work)?);
    for multiplicity in 1..degree {
        f = ring.quotient(&f, &roots);
        let deeper = field.radical(&f, work)?;
        let exact = ring.quotient(&std::mem::replace(&mut roots, deeper), &roots);
        work.euclid(degree * (divisor.len() + exact.len()), field.weight())?;
        divisor = (degree.gcd(&multiplicity)..degree).fold(divisor, |divisor, _| ring.mul(&divisor, &exact));
    }
    Ok(divisor)
}

/// The part of the discriminant in `y` that the singular points give. It is read modulo primes at which the branch points
/// stay apart and the genus is kept, so that each root keeps its multiplicity.
fn singular_part(curve: &RationalCurve, map: &LineMap, work: &Work) -> Result<Option<Vec<Number>>> {
    let mut image = |ideal: &Prime| {
        let (field, locus) = (ideal.residue_field(), map.branching.locus.iter().map(|c| ideal.reduce(c)));
        if !locus.collect::<Option<Vec<_>>>().is_some_and(|locus| Univariate(field).is_separable(&locus)) {
            return Ok(None);
        }
        match reduced(&map.equation, ideal)
            .and_then(|own| Normalisation::new(field, own.equation().clone(), &work.fresh()))
        {
            Ok(places) if places.genus == curve.genus() => Ok(Some((Vec::new(), places.singular_part()))),
            Err(error) if error.kind() != ErrorKind::Curve => Err(error),
            _ => Ok(None),
        }
    };
    Ok(reconstruct(curve.field(), &curve.given.identity(), &mut image, work)?.map(|found| found.1))
}

/// The polynomial of the affine part. Roots that the caller calls `negligible` may have the wrong multiplicity.
pub(crate) fn branch_divisor(
    curve: &RationalCurve,
    map: &LineMap,
    negligible: &dyn Fn(&[Number]) -> Result<bool>,
    work: &Work,
) -> Result<Option<Vec<Number>>> {
    let (field, ring, rows) = (curve.field(), Univariate(curve.field()), rows(curve.field(), &map.equation));
    if map.branching.is_cyclic {
        return of_cover(field, map.branching.degree, rows[0].clone(), work).map(Some);
    }
    // A simple root of the discriminant is a simple branch point.
    let discriminant = ring.quotient(&with_derivative(field, &map.equation, 1, work)?, &rows[rows.len() - 1]);
    let repeated = ring.quotient(&discriminant, &field.radical(&discriminant, work)?);
    if negligible(&field.radical(&repeated, work)?)? {
        return Ok(Some(discriminant));
    }
    let Some(singular) = singular_part(curve, map, work)? else { return Ok(None) };
    let (divisor, rest) = ring.div_rem(discriminant, &singular);
    ensure(rest.is_empty(), "the singular points do not divide the discriminant").map(|()| Some(divisor))
}
