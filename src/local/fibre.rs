//! The special fibre of an equation as it stands, where that proves the factor: if the model is regular or semistable.

use super::residue_curve::{Pieces, ResidueCurve, SpecialFibre};
use super::{LocalMethod, Proof, Proved, Reply, Site};
use crate::algebra::adjoin::Root;
use crate::algebra::bivariate::{self, rows};
use crate::algebra::{Extension, LaurentRing, Univariate, Valuation, plane_factors};
use crate::curves::{Equation, GlobalEquation, RationalCurve, places, plane, smoothness};
use crate::methods::Context;
use crate::number_field::Completion;
use crate::ring::{FieldElement, Residue, ResidueField, Ring};
use crate::support::{Result, Work, optional};
use crate::text::Equations;

pub(super) struct ByReducedFibre;

impl LocalMethod for ByReducedFibre {
    fn proof(&self) -> Proof {
        Proof::ReducedFibre
    }

    fn offer<'a>(&self, site: &Site<'a>, known: &Proved<'a>) -> Result<Reply<'a>> {
        if known.fibre.is_some() {
            return Ok(Reply::Unfit);
        }
        let (Site { curve, context, .. }, work) = (site, site.context.work());
        let prime = site.prime.completion(&work)?;
        for f in equations(curve, &work)? {
            if let Some(fibre) = optional(special_fibre(prime, &f, curve.genus(), context))? {
                return site.with_fibre(fibre, None);
            }
        }
        Ok(Reply::Unfit)
    }
}

/// The equations that are tried: the standard model, and the given one.
fn equations(curve: &RationalCurve, work: &Work) -> Result<Vec<GlobalEquation>> {
    let mut found: Vec<_> = curve.standard(work)?.map(|model| model.equation.clone()).into_iter().collect();
    if let Equations::Plane(f) = &curve.given.equations {
        found.extend(Some(f.cleared()).filter(|f| !found.contains(f)));
    }
    Ok(found)
}

/// `f` over its content at a prime.
fn primitive(prime: &Completion, f: &GlobalEquation) -> GlobalEquation {
    let (field, factor) = (prime.field(), prime.power(-prime.least_value(&mut f.terms().map(|term| term.1))));
    LaurentRing::new(field.clone()).mapped(f, |c| field.mul(c, &factor))
}

/// The part of an affine chart that no earlier chart covers.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Plane,
    /// The line `x = 0`.
    Line,
    Origin,
}

/// Charts of a smooth surface in which the closure of `f` has the arithmetic genus `genus`, and so is smooth: the
/// weighted plane of a double cover, the projective plane, or a product of two lines.
fn charts(f: &GlobalEquation, genus: i64) -> Option<Vec<(GlobalEquation, Part)>> {
    let ([w, h], d, weight) = (f.highest(), plane::degree(f), genus + 1);
    let (moved, mut charts) =
        (|map: &dyn Fn([i64; 2]) -> [i64; 2]| f.moved(map), vec![(f.clone(), Part::Plane)]);
    if h == 2 && f.terms().all(|([i, j], _)| i + weight * j <= 2 * weight) {
        charts.push((moved(&|[i, j]| [2 * weight - i - weight * j, j]), Part::Line));
    } else if (d - 1) * (d - 2) == 2 * genus {
        charts.extend([
            (moved(&|[i, j]| [d - i - j, j]), Part::Line),
            (moved(&|[i, j]| [d - i - j, i]), Part::Origin),
        ]);
    } else if (w - 1) * (h - 1) == genus {
        charts.extend([
            (moved(&|[i, j]| [w - i, j]), Part::Line),
            (moved(&|[i, j]| [h - j, i]), Part::Line),
            (moved(&|[i, j]| [w - i, h - j]), Part::Origin),
        ]);
    } else {
        return None;
    }
    Some(charts)
}

/// Whether the model is regular at a singular point of its fibre: there the equation is not 0 modulo the square of the prime.
fn is_regular_at(prime: &Completion, f: &GlobalEquation, field: &ResidueField, point: &[Residue; 2]) -> bool {
    let lifted = |a: &[FieldElement]| a.iter().map(|c| prime.element(0, c)).collect::<Vec<_>>();
    let modulus = [lifted(&field.modulus()[..field.degree()]), vec![prime.field().one()]].concat();
    let ring = Extension::new(prime.field().clone(), modulus);
    let fibre: Vec<_> =
        rows(prime.field(), f).iter().map(|row| ring.evaluate(row, &lifted(&point[0]))).collect();
    prime.least_value(&mut Univariate(&ring).evaluate(&fibre, &lifted(&point[1])).iter()) == 1
}

/// The singular points of a reduced curve in a part of its chart.
fn singular_points(
    prime: &Completion,
    f: &Equation,
    part: Part,
    context: &Context,
) -> Result<Vec<(ResidueField, [Residue; 2])>> {
    let (field, work, mut points) = (&prime.residues, context.work(), Vec::new());
    let abscissas = match part {
        Part::Plane => Univariate(field).mul(
            &smoothness::singular_abscissas(field, f, &work)?,
            &bivariate::split_content(field, &rows(field, f)).0,
        ),
        _ => vec![field.zero(), field.one()],
    };
    for factor in Univariate(field).metered_factors(&abscissas, &work)? {
        let above = Extension::new(field.clone(), factor);
        for y in Root::all(&above, &smoothness::singular_ordinates(&above, f), &work)? {
            if part != Part::Origin || y.field.is_zero(&y.value) {
                points.push((y.field.clone(), [y.embed(&above.generator()), y.value]));
            }
        }
    }
    Ok(points)
}

/// The special fibre of the closure of `f`, if it is reduced and has all of `H¹` that inertia fixes.
fn special_fibre(
    prime: &Completion,
    f: &GlobalEquation,
    genus: usize,
    context: &Context,
) -> Result<Option<SpecialFibre>> {
    let (field, f, work) = (&prime.residues, primitive(prime, f), context.work());
    let (ring, mut pieces, mut is_regular) = (LaurentRing::new(field.clone()), Pieces::new(), true);
    let Some(charts) = charts(&f, genus as i64) else { return Ok(None) };
    // The weighted plane has one singular point, which the curve must avoid.
    if charts.len() == 2 && f.coefficient([0, 2]).is_none_or(|c| prime.value(c) > 0) {
        return Ok(None);
    }
    for (lifted, part) in charts {
        let reduced = ring.mapped(&lifted, |c| prime.residue(c, 0).unwrap_or_else(|| field.zero()));
        let components = plane_factors::irreducible_factors(field, &reduced, &work)?;
        let degrees =
            [0, 1].map(|axis| components.iter().map(|component| component.highest()[axis]).sum::<i64>());
        if degrees != reduced.highest() || (part == Part::Plane && degrees[1] == 0) {
            return Ok(None);
        }
        let is_new = |component: &&Equation| {
            part == Part::Plane || (part == Part::Line && component.support() == [[1, 0]])
        };
        for component in components.iter().filter(is_new) {
            pieces.add_curve(&ResidueCurve::new(field, component, context)?, 1);
        }
        for (above, point) in singular_points(prime, &reduced, part, context)? {
            pieces.add_point(above.degree());
            for component in &components {
                places::degrees_at(component, &above, &point, &work)?
                    .into_iter()
                    .for_each(|degree| pieces.remove_point(degree));
            }
            is_regular &= is_regular_at(prime, &lifted, &above, &point);
        }
    }
    Ok(Some(pieces.finish(genus)?).filter(|special| is_regular || special.abelian + special.toric == genus))
}

#[cfg(test)]
mod tests {
    use super::ByReducedFibre;
    use crate::local::discs::ByDiscs;
    use crate::local::tests::{alone, double_covers};

    #[test]
    fn where_the_discs_serve_too_they_give_the_same_factor() {
        let quartics = [
            // A node; a cusp; four lines; and a node at infinity, on a line and at a corner of the charts.
            "x*y + x^4 + y^4 + x^3 + 7",
            "y^2 + x^3 + x^4 + y^4 + 7",
            "x*y*(x + y + 1)*(x + 2*y + 3) + 7*(x^4 + y^4 + 1)",
            "x^2*y + x*y^3 + y^4 + x + 1 + 7*x^4 + x^2",
            "y^2*x + y*x^3 + x^4 + y + 2 + 7*y^4 + 3*y^2",
        ];
        let mut decided = 0;
        for equation in double_covers(6, 7, 40).chain(double_covers(5, 7, 40)) {
            if let Some(own) = alone(&ByReducedFibre, &equation, 7) {
                assert_eq!(Some(own), alone(&ByDiscs, &equation, 7), "{equation}");
                decided += 1;
            }
        }
        assert!(decided > 20, "{decided}");
        for equation in quartics {
            let [own, discs] =
                [alone(&ByReducedFibre, equation, 7), alone(&ByDiscs, equation, 7)].map(Option::unwrap);
            assert_eq!((&own.0, own.1.start()), (&discs.0, discs.1.start()), "{equation}");
            assert!(own.0.len() < 7, "{equation}");
        }
    }

    /// This point hides an elliptic curve, which the fibre does not show.
    #[test]
    fn a_point_that_is_neither_regular_nor_a_node_proves_nothing() {
        assert_eq!(alone(&ByReducedFibre, "y^2 + x^3 + x^4 + y^4 + 7^6", 7), None);
    }

    /// The modular curve of level 26 is isogenous to two elliptic curves, with the factors `1 ± T` at 2.
    #[test]
    fn a_semistable_fibre_at_2_has_no_wild_part() {
        let equation = "y^2 + (x^3 + 1)*y = -2*x^5 + 2*x^4 - 5*x^3 + 2*x^2 - 2*x";
        assert_eq!(alone(&ByReducedFibre, equation, 2), Some((vec![1, 0, -1], 2..=2)));
    }
}
