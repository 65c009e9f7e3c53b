//! MacLane's algorithm: the valuations on `F[x]` at which the roots of a polynomial part, over any discretely valued field.
//!
//! Each valuation has the values `Z`, and a uniformiser `π`. An *augmentation* gives a key polynomial `φ` the value
//! `h/e`. With `α·h + β·e = 1`, it has the uniformiser `φ^α·π^β`, and its residue field has the variable `X = φ^e/π^h`.
//! The normalisation is that of Guàrdia, Montes and Nart, *Newton polygons of higher order in algebraic number theory*.

use super::adjoin::{Algebraic, Factoring, Root};
use super::{Extension, Field, LocalRing, Poly, Ring, Row, Univariate};
use crate::support::{Result, Work};
use num_integer::Integer;
use std::sync::Arc;

/// A discrete valuation of `F`, whose residue field is an extension of `B`.
pub(crate) trait Valuation<F: Field, B: Field>: Send + Sync {
    fn field(&self) -> &F;

    fn residue_field(&self) -> &Extension<B>;

    /// The value `v` of `a`, and the residue of `a/π^v`. `None` for zero.
    fn leading(&self, a: &F::Element) -> Option<(i64, Algebraic<B>)>;

    /// An element with this value and this leading coefficient. That of zero is zero.
    fn lift(&self, value: i64, c: &Algebraic<B>) -> F::Element;
}

/// A residue class of a valuation on `F[x]`. It values the polynomials of lower degree than its key.
#[derive(Clone)]
pub(crate) enum Class<F: Field, B: Field> {
    /// The whole line, with the key `x`.
    Line(Arc<dyn Valuation<F, B>>),
    /// The points of a disc at which `X` is a root of this irreducible polynomial, which is not `X`.
    In(Arc<Disc<F, B>>, Poly<Extension<B>>, Root<B>),
}

/// An augmented valuation: the generic point of a disc within a class.
pub(crate) struct Disc<F: Field, B: Field> {
    pub(crate) class: Class<F, B>,
    key: Poly<F>,
    /// `h`, `e`, `α` and `β`.
    slope: [i64; 4],
}

impl<F: Field, B: Factoring> Class<F, B> {
    pub(crate) fn field(&self) -> &F {
        match self {
            Self::Line(valuation) => valuation.field(),
            Self::In(disc, ..) => disc.class.field(),
        }
    }

    pub(crate) fn residue_field(&self) -> &Extension<B> {
        match self {
            Self::Line(valuation) => valuation.residue_field(),
            Self::In(_, _, root) => &root.field,
        }
    }

    /// The index of the field's values among its own.
    pub(crate) fn ramification(&self) -> i64 {
        match self {
            Self::Line(_) => 1,
            Self::In(disc, ..) => disc.ramification(),
        }
    }

    /// As [`Valuation::leading`], for a polynomial of lower degree than the key.
    pub(crate) fn leading(&self, g: &[F::Element]) -> Option<(i64, Algebraic<B>)> {
        let (disc, root) = match self {
            Self::Line(valuation) => return valuation.leading(g.first()?),
            Self::In(disc, _, root) => (disc, root),
        };
        let (value, residual) = disc.residual(g)?;
        let embedded: Vec<_> = residual.coefficients.iter().map(|c| root.embed(c)).collect();
        let at_root = Univariate(&root.field).evaluate(&embedded, &root.value);
        Some((value, root.field.mul(&at_root, &power(root, residual.offset))))
    }

    /// As [`Valuation::lift`], with a polynomial of lower degree than the key.
    pub(crate) fn lift(&self, value: i64, c: &Algebraic<B>) -> Poly<F> {
        match self {
            Self::Line(valuation) => Univariate(self.field()).trimmed(vec![valuation.lift(value, c)]),
            Self::In(disc, _, root) => {
                let offset = disc.least_power(value);
                disc.lift(value, offset, &root.decompose(&root.field.mul(c, &power(root, -offset))))
            }
        }
    }

    /// A monic polynomial of the least degree that has its roots in this class, and its value on the disc around it.
    pub(crate) fn key(&self) -> (Poly<F>, Option<i64>) {
        let Self::In(disc, factor, _) = self else {
            return (vec![self.field().zero(), self.field().one()], None);
        };
        let ([h, e, alpha, _], degree, ring) =
            (disc.slope, factor.len() as i64 - 1, Univariate(self.field()));
        let lower = disc.lift(e * degree * h, -alpha * degree * h, &factor[..factor.len() - 1]);
        let top = (0..e * degree).fold(vec![self.field().one()], |power, _| ring.mul(&power, &disc.key));
        (ring.add(&top, &lower), Some(e * degree * h))
    }

    /// The keys of the discs around this class, the innermost first.
    pub(crate) fn keys(&self) -> Vec<&[F::Element]> {
        match self {
            Self::Line(_) => Vec::new(),
            Self::In(disc, ..) => [vec![&disc.key[..]], disc.class.keys()].concat(),
        }
    }

    /// The leading terms of the coefficients of `g` on the powers of `key`.
    pub(crate) fn expansion(&self, key: &[F::Element], g: &[F::Element]) -> Vec<Option<(i64, Algebraic<B>)>> {
        let (mut rest, mut terms) = (g.to_vec(), Vec::new());
        while !rest.is_empty() {
            let digit;
            (rest, digit) = Univariate(self.field()).div_rem(rest, key);
            terms.push(self.leading(&digit));
        }
        terms
    }
}

/// A power of a root, which is not zero.
fn power<B: Factoring>(root: &Root<B>, exponent: i64) -> Algebraic<B> {
    let inverse = (exponent < 0).then(|| root.field.inverse(&root.value)).flatten();
    root.field.pow(inverse.as_ref().unwrap_or(&root.value), exponent.unsigned_abs())
}

impl<F: Field, B: Factoring> Disc<F, B> {
    fn new(class: &Class<F, B>, key: &[F::Element], rise: i64, run: i64) -> Self {
        let (h, e) = (rise / rise.gcd(&run), run / rise.gcd(&run));
        let alpha = h.extended_gcd(&e).x.rem_euclid(e);
        Self { class: class.clone(), key: key.to_vec(), slope: [h, e, alpha, (1 - alpha * h) / e] }
    }

    pub(crate) fn ramification(&self) -> i64 {
        self.class.ramification() * self.slope[1]
    }

    /// The value of `g`, and its leading coefficient: a Laurent polynomial in `X`. `None` for zero.
    pub(crate) fn residual(&self, g: &[F::Element]) -> Option<(i64, Row<Algebraic<B>>)> {
        let ([h, e, alpha, beta], field) = (self.slope, self.class.residue_field());
        let terms =
            self.class.expansion(&self.key, g).into_iter().zip(0..).filter_map(|(term, s)| Some((s, term?)));
        // The term c·π^u·φ^s has the value u·e + s·h, and the leading coefficient c·X^(β·s − α·u).
        let terms: Vec<_> = terms.map(|(s, (u, c))| (u * e + s * h, beta * s - alpha * u, c)).collect();
        let (value, offset) = terms.iter().map(|term| (term.0, term.1)).min()?;
        let mut coefficients = Vec::new();
        for (_, exponent, c) in terms.into_iter().filter(|term| term.0 == value) {
            coefficients.resize((exponent - offset) as usize, field.zero());
            coefficients.push(c);
        }
        Some((value, Row { offset, coefficients }))
    }

    /// The least power of `X` in the leading coefficient of a polynomial with this value.
    pub(crate) fn least_power(&self, value: i64) -> i64 {
        -(self.slope[2] * value).div_euclid(self.slope[1])
    }

    /// A polynomial with this value, and these coefficients of `X^offset, X^(offset + 1), …` as its leading one.
    pub(crate) fn lift(&self, value: i64, offset: i64, coefficients: &[Algebraic<B>]) -> Poly<F> {
        let ([h, e, alpha, beta], ring) = (self.slope, Univariate(self.class.field()));
        let times_keys = |g: Poly<F>, count: i64| (0..count).fold(g, |g, _| ring.mul(&g, &self.key));
        let mut sum = Vec::new();
        for (k, c) in coefficients.iter().enumerate().rev() {
            sum = ring.add(&times_keys(sum, e), &self.class.lift(beta * value - h * (offset + k as i64), c));
        }
        times_keys(sum, e * offset + alpha * value)
    }
}

type Leaf<F, B> = (Class<F, B>, Option<Poly<F>>);

/// How far the algorithm goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// The discs that part the roots. Only repeated residual factors are sought.
    Discs,
    /// Also a leaf for each factor.
    Factors,
}

/// The valuations that the algorithm meets.
pub(crate) struct Tree<F: Field, B: Field> {
    /// The first disc contains all the others.
    pub(crate) discs: Vec<Arc<Disc<F, B>>>,
    /// The classes that hold the roots of exactly one factor over the completion, each with its key if that is the factor.
    pub(crate) leaves: Vec<Leaf<F, B>>,
    /// The value of the index of the monic polynomial in the integers of its factors, times the degree of the residue field.
    pub(crate) index: i64,
}

/// The sides of the Newton polygon of some values whose slopes are above `threshold`, as rise and run, the least first.
pub(crate) fn sides(values: &[Option<i64>], threshold: Option<i64>) -> Vec<(i64, i64)> {
    let mut hull: Vec<(i64, i64)> = Vec::new();
    for point in values.iter().zip(0..).filter_map(|(value, s)| Some((s, (*value)?))) {
        while let [.., a, b] = hull[..]
            && (b.1 - a.1) * (point.0 - a.0) >= (point.1 - a.1) * (b.0 - a.0)
        {
            hull.pop();
        }
        hull.push(point);
    }
    let all = hull.windows(2).rev().map(|side| (side[0].1 - side[1].1, side[1].0 - side[0].0));
    all.filter(|&(rise, run)| threshold.is_none_or(|threshold| rise > threshold * run)).collect()
}

/// The lattice points under some `sides`, above the line with the slope `threshold` through their last vertex, and off the
/// vertical axis. By the theorem of the index they add up to the index. An `is_exact` key moves the polygon by one step.
fn points_under(sides: &[(i64, i64)], threshold: i64, is_exact: bool) -> i64 {
    let (mut height, mut count) = (0, 0);
    for &(rise, run) in sides {
        let rise = rise - threshold * run;
        count += (1..=run).map(|step| height + (rise * step).div_euclid(run)).sum::<i64>();
        height += rise;
    }
    if is_exact { count } else { count - height }
}

impl<F: Field, B: Factoring> Tree<F, B> {
    /// For a squarefree `g`.
    pub(crate) fn new(
        valuation: Arc<dyn Valuation<F, B>>,
        g: &[F::Element],
        goal: Goal,
        work: &Work,
    ) -> Result<Self> {
        let (mut tree, mut pending) =
            (Self { discs: Vec::new(), leaves: Vec::new(), index: 0 }, vec![Class::Line(valuation)]);
        while let Some(class) = pending.pop() {
            work.euclid(2 * g.len(), class.field().weight())?;
            let (key, threshold) = class.key();
            let values: Vec<Option<i64>> =
                class.expansion(&key, g).into_iter().map(|term| term.map(|term| term.0)).collect();
            if values[0].is_none() {
                tree.leaves.push((class.clone(), Some(key.clone())));
            }
            let sides = sides(&values, threshold);
            let points = points_under(&sides, threshold.unwrap_or(0), values[0].is_none());
            tree.index += points * class.residue_field().degree() as i64;
            for (rise, run) in sides {
                work.euclid(2 * g.len(), class.field().weight())?;
                let (disc, field) = (Arc::new(Disc::new(&class, &key, rise, run)), class.residue_field());
                let (ring, residual) =
                    (Univariate(field), disc.residual(g).map_or(Vec::new(), |found| found.1.coefficients));
                let repeated = ring.gcd(&residual, &ring.derivative(&residual));
                for factor in
                    B::factors(field, if goal == Goal::Factors { &residual } else { &repeated }, work)?
                {
                    let is_repeated = ring.rem(repeated.clone(), &factor).is_empty();
                    let inner = Class::In(disc.clone(), factor.clone(), Root::new(field, factor, work)?);
                    if is_repeated { pending.push(inner) } else { tree.leaves.push((inner, None)) }
                }
                tree.discs.push(disc);
            }
        }
        Ok(tree)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number_field::{Completion, Number, NumberField};
    use crate::ring::FiniteField;

    fn polynomial(coefficients: &[i64]) -> Vec<Number> {
        coefficients.iter().map(|&c| NumberField::rationals().integer(c)).collect()
    }

    fn tree(coefficients: &[i64], p: u64, goal: Goal) -> Tree<NumberField, FiniteField> {
        let adic = Completion::above(&NumberField::rationals(), p, &Work::default()).unwrap().remove(0);
        Tree::new(adic, &polynomial(coefficients), goal, &Work::default()).unwrap()
    }

    #[test]
    fn the_sides_are_those_of_the_lower_hull() {
        let values = [Some(7), Some(3), Some(3), Some(1), None, Some(0), Some(0)];
        assert_eq!(sides(&values, None), [(0, 1), (1, 2), (2, 2), (4, 1)]);
        assert_eq!(sides(&values, Some(1)), [(4, 1)]);
        assert_eq!(sides(&[Some(2), Some(1), Some(0)], None), [(2, 2)]);
    }

    /// Each factor over `Q_p`, by its ramification and its residue degree.
    #[test]
    fn the_leaves_are_the_p_adic_factors() {
        for (coefficients, p, expected) in [
            (&[1, 0, 0, 0, 1][..], 2, &[(4, 1)][..]),
            (&[1, 0, 0, 0, 1], 3, &[(1, 2), (1, 2)]),
            (&[-17, 0, 1], 2, &[(1, 1), (1, 1)]),
            (&[-5, 0, 1], 2, &[(1, 2)]),
            // (x² + 1)² − 3, and (x² − 3)² − 27·x.
            (&[-2, 0, 2, 0, 1], 3, &[(2, 2)]),
            (&[9, -27, -6, 0, 1], 3, &[(4, 1)]),
            (&[0, -3, 0, 1], 3, &[(1, 1), (2, 1)]),
        ] {
            let leaves = tree(coefficients, p, Goal::Factors).leaves;
            let mut found: Vec<_> = leaves
                .iter()
                .map(|(class, _)| (class.ramification(), class.residue_field().degree()))
                .collect();
            found.sort_unstable();
            assert_eq!(found, expected, "{coefficients:?} at {p}");
        }
    }

    /// The discriminant of the polynomial over that of its algebra, by PARI's `poldisc` and `nfdisc`, is its square.
    #[test]
    fn the_index_is_counted() {
        for (coefficients, p, index) in [
            (&[-8, -2, -1, 1][..], 2, 1),
            (&[-4 * 243 * 7, 0, 1], 3, 2),
            (&[108, 0, 0, 0, 0, 0, 1], 2, 6),
            (&[108, 0, 0, 0, 0, 0, 1], 3, 7),
            (&[0, -27, 0, 1], 3, 4),
            (&[6552, -10_132, 3734, -155, 1], 5, 7),
        ] {
            assert_eq!(tree(coefficients, p, Goal::Factors).index, index, "{coefficients:?} at {p}");
        }
    }

    /// The roots 1, 26, 126 and 2 part on the unit disc, and on those of radius `5^−2` and `5^−3` about 1.
    #[test]
    fn the_discs_part_the_roots() {
        let Tree { discs, leaves, .. } = tree(&[6552, -10_132, 3734, -155, 1], 5, Goal::Discs);
        let value_of = |disc: &Arc<Disc<_, _>>| disc.residual(&polynomial(&[-1, 1])).unwrap().0;
        assert_eq!(discs.iter().map(value_of).collect::<Vec<_>>(), [0, 2, 3]);
        assert!(leaves.iter().all(|leaf| leaf.1.is_some()));
    }

    #[test]
    fn leading_terms_multiply_and_are_lifted_back() {
        // The class has two floors: (x² − 3)³ − 3^5·x has e = 6.
        let class = tree(&[-27, -243, 27, 0, -9, 0, 1], 3, Goal::Factors).leaves.remove(0).0;
        let (mut rng, field) = (fastrand::Rng::with_seed(2), class.residue_field());
        assert_eq!((class.ramification(), class.key().0.len()), (6, 7));
        for _ in 0..40 {
            let [f, g] =
                [(); 2].map(|()| polynomial(&[(); 3].map(|()| rng.i64(1..3) * 3i64.pow(rng.u32(..3)))));
            let [(u, c), (v, d)] = [&f, &g].map(|f| class.leading(f).unwrap());
            assert_eq!(
                class.leading(&Univariate(class.field()).mul(&f, &g)),
                Some((u + v, field.mul(&c, &d)))
            );
            let value = rng.i64(-9..9);
            assert_eq!(class.leading(&class.lift(value, &c)), Some((value, c)));
        }
    }
}
