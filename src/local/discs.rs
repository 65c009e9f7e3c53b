//! The factor at a prime where a map to the line is tame, from the residue curves over a tree of discs.

use super::residue_curve::{Pieces, ResidueCurve, SpecialFibre};
use super::{LocalMethod, Proof, Proved, Reply, Site, swan};
use crate::algebra::adjoin::Algebraic;
use crate::algebra::bivariate::rows;
use crate::algebra::function_field::{FunctionField, RationalFunction};
use crate::algebra::maclane::{Class, Disc, Goal, Tree};
use crate::algebra::{Extension, Valuation};
use crate::curves::{Branching, GlobalEquation};
use crate::methods::Context;
use crate::number_field::{Completion, Number, NumberField, flat, flattened, unflat};
use crate::ring::{FieldElement, FiniteField, Ring, Row};
use crate::support::{Result, ensure, optional};
use std::sync::Arc;

type Functions = FunctionField<NumberField>;
type ResidueFunctions = FunctionField<FiniteField>;

/// A disc as a valuation of the functions on the line.
struct GenericPoint {
    disc: Arc<Disc<NumberField, FiniteField>>,
    functions: Functions,
    residues: Extension<ResidueFunctions>,
}

impl Valuation<Functions, ResidueFunctions> for GenericPoint {
    fn field(&self) -> &Functions {
        &self.functions
    }

    fn residue_field(&self) -> &Extension<ResidueFunctions> {
        &self.residues
    }

    fn leading(&self, a: &RationalFunction<Number>) -> Option<(i64, Algebraic<ResidueFunctions>)> {
        let ((above, numerator), (below, denominator)) =
            (self.disc.residual(&a.numerator)?, self.disc.residual(&a.denominator)?);
        let (field, lowest) = (&self.residues.base, numerator.offset.min(denominator.offset));
        let dense = |row: &Row<_>| {
            let zeros = (lowest..row.offset).map(|_| field.0.zero());
            zeros.chain(row.coefficients.iter().map(flat)).collect::<Vec<_>>()
        };
        Some((above - below, vec![field.quotient(&dense(&numerator), &dense(&denominator))]))
    }

    fn lift(&self, value: i64, c: &Algebraic<ResidueFunctions>) -> RationalFunction<Number> {
        let offset = self.disc.least_power(value).max(0);
        let lifted = |value: i64, g: &[FieldElement]| {
            self.disc.lift(value, offset, &g.iter().map(unflat).collect::<Vec<_>>())
        };
        self.functions.quotient(&lifted(value, &c[0].numerator), &lifted(0, &c[0].denominator))
    }
}

pub(super) struct ByDiscs;

impl LocalMethod for ByDiscs {
    fn proof(&self) -> Proof {
        Proof::TameMap
    }

    fn offer<'a>(&self, site: &Site<'a>, _: &Proved<'a>) -> Result<Reply<'a>> {
        Self::reply(site).or_else(|error| Reply::of_search(Err(error)))
    }
}

impl ByDiscs {
    fn reply<'a>(site: &Site<'a>) -> Result<Reply<'a>> {
        let (Site { curve, prime, context }, work) = (site, site.context.work());
        let map = match curve.tame_map(prime.characteristic(), &work) {
            // With no plane model the prime stays undecided, unless the caller has given the time for a longer search.
            Err(refusal)
                if curve.is_system() && refusal.is_passable() && context.budget.after(&refusal).is_none() =>
            {
                None
            }
            map => map?,
        };
        let Some(map) = map else { return Ok(Reply::Unfit) };
        let (fibre, is_wild) =
            special_fibre(prime.completion(&work)?, &map.equation, &map.branching, curve.genus(), context)?;
        let wild = match is_wild && fibre.abelian + fibre.toric < curve.genus() {
            true => optional(swan::wild_part(curve, &map, prime.completion(&work)?, &work))?,
            false => Some(0),
        };
        site.with_fibre(fibre, wild)
    }
}

/// The special fibre of a model with only tame quotient singularities. With it comes whether a disc is wildly ramified.
fn special_fibre(
    prime: &Arc<Completion>,
    f: &GlobalEquation,
    branching: &Branching,
    genus: usize,
    context: &Context,
) -> Result<(SpecialFibre, bool)> {
    let (functions, work) = (FunctionField(prime.field().clone()), context.work());
    let equation: Vec<_> = rows(prime.field(), f).into_iter().map(|row| functions.polynomial(row)).collect();
    let (discs, mut pieces) =
        (Tree::new(prime.clone(), &branching.locus, Goal::Discs, &work)?.discs, Pieces::new());
    for (place, disc) in discs.iter().enumerate() {
        let constants = FunctionField(flattened(disc.class.residue_field()));
        let degree = constants.0.degree() / prime.residues.degree();
        let point = GenericPoint {
            disc: disc.clone(),
            functions: functions.clone(),
            residues: Extension::trivial(constants.clone()),
        };
        let extensions = Tree::new(Arc::new(point), &equation, Goal::Factors, &work)?.leaves;
        let degree_of = |class: &Class<_, _>| class.ramification() as usize * class.residue_field().degree();
        let sheets: usize = extensions.iter().map(|leaf| degree_of(&leaf.0)).sum();
        ensure(sheets == branching.degree, "the residue curves over a disc do not add up to the degree")?;
        for (class, _) in extensions {
            let residual = constants.cleared(class.residue_field().modulus());
            let curve = ResidueCurve::new(&constants.0, &residual, context)?;
            pieces.add_curve(&curve, degree);
            // The places at infinity of a later disc are points of its parent's curves.
            curve.ends.iter().filter(|_| place > 0).for_each(|end| pieces.remove_point(degree * end));
        }
    }
    let is_wild =
        |disc: &Arc<Disc<_, _>>| (disc.ramification() as u64).is_multiple_of(prime.residues.characteristic());
    Ok((pieces.finish(genus)?, discs.iter().any(is_wild)))
}

#[cfg(test)]
mod tests {
    use super::ByDiscs;
    use crate::local::tate::ByTate;
    use crate::local::tests::{alone, double_covers};

    #[test]
    fn in_genus_1_they_agree_with_tate() {
        let mut exponents = std::collections::BTreeSet::new();
        for (p, degree) in [(3, 3), (3, 4), (5, 3), (5, 4), (7, 4)] {
            for equation in double_covers(degree, p, 25) {
                let (own, tate) =
                    (alone(&ByDiscs, &equation, p).unwrap(), alone(&ByTate, &equation, p).unwrap());
                assert_eq!(own, tate, "{equation} at {p}");
                exponents.insert(*own.1.start());
            }
        }
        assert_eq!(exponents, [0, 1, 2].into());
    }

    #[test]
    fn a_wild_disc_adds_to_the_exponent_and_a_wild_map_is_declined() {
        assert_eq!(alone(&ByDiscs, "y^2 = x^3 + 3", 3), Some((vec![1], 5..=5)));
        assert_eq!(alone(&ByDiscs, "y^2 = x^3 + x + 3", 2), None);
    }

    /// The curves `y² = x³ + 1` over the outer disc and over the inner one meet in a point. Each has the factor `1 + 5T²`.
    #[test]
    fn two_elliptic_curves_make_a_good_jacobian() {
        assert_eq!(alone(&ByDiscs, "y^2 = (x^3 + 1)*(x^3 + 5^6)", 5), Some((vec![1, 0, 10, 0, 25], 0..=0)));
    }

    /// Over the discs at `±i` lies `y² = 1 − 8i·x³`, whose factor over `F_49` is `1 − 2T + 49T²`, by PARI.
    #[test]
    fn conjugate_discs_give_a_factor_in_a_power_of_t() {
        assert_eq!(alone(&ByDiscs, "y^2 = (x^2 + 1)^3 + 7^6", 7), Some((vec![1, 0, -2, 0, 49], 0..=0)));
    }
}
