//! Relations between functions on a plane curve over a number field: found modulo large primes, reconstructed, and then
//! checked exactly.

use super::{GlobalEquation, RationalCurve, primitive};
use crate::algebra::{self, Extension, LaurentRing, Poly, bivariate};
use crate::curves::standard::{Quotient, Samples};
use crate::curves::{Equation, plane};
use crate::number_field::{Image, Number, NumberField, Prime, Q, reconstruct};
use crate::ring::{FieldElement, LocalRing, Ring};
use crate::support::{Result, Work, ensure};

/// The shape and the coefficients of an equation, scaled so that the last is 1.
pub(super) fn flattened(ideal: &Prime, f: &Equation) -> Option<(Vec<i64>, Vec<FieldElement>)> {
    let inverse = ideal.residue_field().inverse(f.terms().next_back()?.1)?;
    Some((f.support().concat(), f.terms().map(|term| ideal.residue_field().mul(term.1, &inverse)).collect()))
}

/// The primitive equation with such a shape and coefficients.
pub(super) fn unflattened(field: &NumberField, shape: &[i64], coefficients: &[Number]) -> GlobalEquation {
    let terms = shape.chunks(2).map(|m| [m[0], m[1]]).zip(coefficients.iter().cloned());
    primitive(field, &LaurentRing::new(field.clone()).polynomial(terms))
}

/// A curve on its plane model `f`.
pub(super) struct Lifter<'a> {
    pub(super) curve: &'a RationalCurve,
    pub(super) field: &'a NumberField,
    pub(super) f: &'a GlobalEquation,
    pub(super) work: &'a Work,
}

impl Lifter<'_> {
    pub(super) fn reconstruct(&self, image: &mut Image<'_>) -> Result<Option<(Vec<i64>, Vec<Number>)>> {
        reconstruct(self.field, &self.curve.given.identity(), image, &self.work.fresh())
    }

    pub(super) fn modulo(&self, f: &GlobalEquation, ideal: &Prime) -> Equation {
        LaurentRing::new(ideal.residue_field().clone())
            .mapped(f, |c| ideal.reduce(c).unwrap_or_else(|| ideal.residue_field().zero()))
    }

    /// The first relation with this support between two quotients that have one denominator.
    pub(super) fn relation(
        &self,
        map: &[Quotient<GlobalEquation>; 2],
        support: &[[i64; 2]],
        zeros: usize,
    ) -> Result<Option<GlobalEquation>> {
        let mut image = |ideal: &Prime| {
            let quotient = |q: &Quotient<GlobalEquation>| Quotient {
                numerator: self.modulo(&q.numerator, ideal),
                denominator: self.modulo(&q.denominator, ideal),
                power: q.power,
            };
            let work = self.work.fresh();
            let functions = map.each_ref().map(quotient);
            let reduced = self.modulo(self.f, ideal);
            let samples = Samples::new(ideal.residue_field(), &reduced, &functions, zeros, &work)?;
            Ok(samples.relation(support, &work)?.and_then(|relation| flattened(ideal, &relation)))
        };
        let Some((shape, numbers)) = self.reconstruct(&mut image)? else { return Ok(None) };
        let relation = unflattened(self.field, &shape, &numbers);
        ensure(self.holds(&relation, map)?, "a reconstructed relation does not hold").map(|()| Some(relation))
    }

    /// Whether the relation, with its denominator cleared, vanishes at more points than Bézout's theorem allows.
    fn holds(&self, relation: &GlobalEquation, map: &[Quotient<GlobalEquation>; 2]) -> Result<bool> {
        let (field, [t, u], work) = (self.field, map, self.work.fresh());
        let height = self.f.highest()[1] as usize;
        // Cleared, it is a form in the two numerators and the denominator, of which the second has the weight `u.power`.
        let weight = |[i, j]: [i64; 2]| i as usize + (j as u64 * u.power) as usize;
        let total = relation.support().into_iter().map(weight).max().unwrap_or(0);
        let degree = |g: &GlobalEquation| plane::degree(g) as usize;
        let per_weight = degree(&t.numerator)
            .max(degree(&t.denominator))
            .max(degree(&u.numerator).div_ceil(u.power as usize));
        let most_zeros = total * per_weight * degree(self.f);

        let abscissas = (0..).flat_map(|x| [x, -1 - x]).map(|x| field.integer(x));
        let fibres = abscissas.filter_map(|x| Fibre::new(field, self.f, x));
        for fibre in fibres.take(most_zeros / height + 1) {
            work.spend((4 * relation.terms().len() * height * height) as f64, field.degree() * Q.weight())?;
            let [first, second] = relation.highest().map(|degree| degree as usize);
            let (first, second) =
                (fibre.powers(&t.numerator, 1, first), fibre.powers(&u.numerator, u.power as usize, second));
            let (below, ring) = (fibre.powers(&t.denominator, 1, total), &fibre.ring);
            let term = |(m, c): ([i64; 2], &Number)| {
                let in_t = ring.mul(&first[m[0] as usize], &below[total - weight(m)]);
                ring.scaled(&ring.mul(&in_t, &second[m[1] as usize]), c)
            };
            if !ring.is_zero(&relation.terms().map(term).fold(ring.zero(), |sum, term| ring.add(&sum, &term)))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The points of a plane curve over one `x`, in the coordinate `z = leading·y`, in which no fractions occur.
struct Fibre {
    x: Number,
    leading: Number,
    ring: Extension<NumberField>,
}

/// The polynomial in `z` that is `leading^power` times `g(y)`.
fn in_z(field: &NumberField, g: &[Number], leading: &Number, power: usize) -> Poly<NumberField> {
    let powers: Vec<Number> = algebra::powers(field, leading).take(power + 1).collect();
    g.iter().enumerate().map(|(j, c)| field.mul(c, &powers[power - j])).collect()
}

impl Fibre {
    /// `None` if the degree in `y` drops there.
    fn new(field: &NumberField, f: &GlobalEquation, x: Number) -> Option<Self> {
        let mut lower =
            Some(bivariate::fibre(field, f, &x)).filter(|g| g.len() as i64 == f.highest()[1] + 1)?;
        let leading = lower.pop()?;
        let modulus = [in_z(field, &lower, &leading, lower.len() - 1), vec![field.one()]].concat();
        Some(Self { x, leading, ring: Extension::new(field.clone(), modulus) })
    }

    /// The powers up to the `highest` of the value of `g`, scaled as a function of this weight.
    fn powers(&self, g: &GlobalEquation, weight: usize, highest: usize) -> Vec<Vec<Number>> {
        let field = &self.ring.base;
        let scaled =
            in_z(field, &bivariate::fibre(field, g, &self.x), &self.leading, weight * self.ring.degree());
        algebra::powers(&self.ring, &self.ring.reduced(scaled)).take(highest + 1).collect()
    }
}
