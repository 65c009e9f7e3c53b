//! The wild part of the exponent where a map to the line is tame, from the fields of its branch points.
//!
//! It is `Σ (d − n_r)·(v(disc K_r) − [K_r : K] + f_r)`, over the closed points `r` of the line with `n_r` points above
//! them. Compare Spencer, *Wild conductor exponents of curves*.

use crate::algebra::maclane::{Goal, Tree};
use crate::algebra::{Perfect, Univariate, Valuation};
use crate::curves::RationalCurve;
use crate::curves::global::{LineMap, discriminant, ramification};
use crate::number_field::{Completion, Number};
use crate::support::{Result, Work};
use std::sync::Arc;

/// The Swan conductor of the roots of a monic squarefree polynomial: the value of the discriminant of its algebra, less
/// the part that tame ramification gives.
fn of_roots(prime: &Arc<Completion>, g: &[Number], work: &Work) -> Result<u32> {
    if g.len() <= 2 {
        return Ok(0);
    }
    let tree = Tree::new(prime.clone(), g, Goal::Factors, work)?;
    let tame = tree
        .leaves
        .iter()
        .map(|(class, _)| (class.ramification() - 1) * class.residue_field().degree() as i64);
    let excess = (2 * tree.index + tame.sum::<i64>()) / prime.residues.degree() as i64;
    Ok((prime.value(&discriminant::of_monic(prime.field(), g, work)?) - excess) as u32)
}

/// The same for any polynomial, in which a root counts as often as it occurs.
fn of_divisor(prime: &Arc<Completion>, mut divisor: Vec<Number>, work: &Work) -> Result<u32> {
    let mut sum = 0;
    while divisor.len() > 1 {
        let roots = prime.field().radical(&divisor, work)?;
        sum += of_roots(prime, &roots, work)?;
        divisor = Univariate(prime.field()).quotient(&divisor, &roots);
    }
    Ok(sum)
}

/// `None` if the ramification of the map is not found.
pub(super) fn wild_part(
    curve: &RationalCurve,
    map: &LineMap,
    prime: &Arc<Completion>,
    work: &Work,
) -> Result<Option<u32>> {
    let is_tame = |roots: &[Number]| Ok(of_roots(prime, roots, work)? == 0);
    let divisor = ramification::branch_divisor(curve, map, &is_tame, work)?;
    divisor.map(|divisor| of_divisor(prime, divisor, work)).transpose()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number_field::NumberField;
    use crate::ring::Ring;

    /// Each equation is taken as a general map, and most are singular over wild points. The second is the same map as a
    /// cyclic cover, with the same wild part.
    #[test]
    fn singular_points_are_no_branch_points() {
        let work = Work::default();
        let wild = |equation: &str, is_cyclic: bool| {
            let curve = RationalCurve::parse(equation).unwrap();
            let crate::text::Equations::Plane(f) = &curve.given.equations else { panic!() };
            let map = if is_cyclic {
                curve.tame_map(5, &work).unwrap().unwrap()
            } else {
                curve.line_map(f, None, &work).unwrap()
            };
            assert_eq!(map.branching.degree as i64, f.highest()[1]);
            wild_part(&curve, &map, &Completion::above(curve.field(), 5, &work).unwrap()[0], &work)
                .unwrap()
                .unwrap()
        };
        // The roots of x⁵ + 5 have the Swan conductor 5, and those of x⁵ + 2 have 1.
        for (general, cyclic, expected) in [
            ("y^2 = (x^5 + 5)^2*(x^5 + 2)", "y^2 = x^5 + 2", 1),
            ("(x^5 + 5)^2*y^2 = x^5 + 2", "y^2 = x^5 + 2", 1),
            ("(y + x)^2 = (x^5 + 5)^3*(x + 1)", "y^2 = (x^5 + 5)*(x + 1)", 5),
            ("(y + x)^3 = (x^5 + 5)^2*(x^5 + 2)", "y^3 = (x^5 + 5)^2*(x^5 + 2)", 12),
            ("((x^5 + 2)*y + 1)^4 = x*(x^5 + 5)^2", "y^4 = x*(x^5 + 5)^2", 10),
        ] {
            assert_eq!([wild(general, false), wild(cyclic, true)], [expected; 2], "{general}");
        }
    }

    /// The discriminants are those of PARI's `nfdisc`.
    #[test]
    fn the_conductor_is_the_wild_part_of_the_different() {
        let (field, work) = (NumberField::rationals(), Work::default());
        for (coefficients, p, swan) in [
            (&[1, 0, 1][..], 2, 1),
            (&[-2 * 64, 0, 1], 2, 2),
            (&[-5, 0, 1], 2, 0),
            (&[1, 0, 0, 0, 1], 2, 5),
            (&[-2, 0, 0, 1], 3, 1),
            (&[-3 * 27, 0, 0, 1], 3, 3),
            (&[-10, 0, 0, 1], 3, 0),
            (&[108, 0, 0, 0, 0, 0, 1], 3, 2),
        ] {
            let prime = Completion::above(&field, p, &work).unwrap().remove(0);
            let g: Vec<_> = coefficients.iter().map(|&c| field.integer(c)).collect();
            assert_eq!(of_roots(&prime, &g, &work), Ok(swan), "{coefficients:?}");
            // The same roots over 6 have the same fields.
            let six = field.integer(6);
            let small = g.iter().zip(crate::algebra::powers(&field, &six)).map(|(c, k)| field.mul(c, &k));
            assert_eq!(
                of_roots(&prime, &Univariate(&field).monic(&small.collect::<Vec<_>>()), &work),
                Ok(swan)
            );
        }
    }
}
