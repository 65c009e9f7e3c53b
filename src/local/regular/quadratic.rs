//! The curve `y² + h·y = f` over a finite field, which lies over one line of a model. It is reduced, and may split.

use crate::algebra::bivariate::of_rows;
use crate::algebra::{Extension, Poly, Univariate};
use crate::curves::Curve;
use crate::local::residue_curve::{Component, Pieces};
use crate::ring::{FieldElement, Finite, FiniteField, ResidueField, Ring};
use crate::support::{Modulus, Result, Work};

type Polynomial = Poly<FiniteField>;

/// In odd characteristic `h` is 0.
pub(super) struct Quadratic<'a> {
    pub(super) field: &'a FiniteField,
    pub(super) h: Polynomial,
    pub(super) f: Polynomial,
}

/// The degrees of the distinct roots of `y² + h·y − f` over a field. In odd characteristic `h` is 0.
pub(in crate::local) fn root_degrees<F: Finite>(
    field: &F,
    h: &F::Element,
    f: &F::Element,
) -> &'static [usize] {
    let splits = match field.inverse(h) {
        None if field.prime() == 2 || field.is_zero(f) => return &[1],
        None => crate::algebra::big_power(field, f, &(field.cardinality() / 2u8)) == field.one(),
        // By Hilbert's theorem 90, the absolute trace of f/h² decides.
        Some(inverse) => {
            let first = field.mul(f, &field.mul(&inverse, &inverse));
            let conjugates = std::iter::successors(Some(first), |a| Some(field.mul(a, a)));
            field.is_zero(
                &conjugates.take(field.absolute_degree()).fold(field.zero(), |sum, a| field.add(&sum, &a)),
            )
        }
    };
    if splits { &[1, 1] } else { &[2] }
}

impl Quadratic<'_> {
    /// A polynomial that vanishes under the singular points.
    pub(super) fn singular_abscissas(&self) -> Polynomial {
        let ring = Univariate(self.field);
        let [h_x, f_x] = [&self.h, &self.f].map(|g| ring.derivative(g));
        if self.field.characteristic() > 2 {
            return ring.gcd(&self.f, &f_x);
        }
        // There h = 0, and h'·y = f', and y² = f.
        ring.gcd(&self.h, &ring.add(&ring.mul(&ring.mul(&h_x, &h_x), &self.f), &ring.mul(&f_x, &f_x)))
    }

    /// Puts `y + s` for `y`, in characteristic 2.
    fn shift(&mut self, s: &[FieldElement]) {
        let ring = Univariate(self.field);
        self.f = ring.add(&self.f, &ring.mul(s, &ring.add(s, &self.h)));
    }

    /// Makes a separable cover smooth over the roots of an irreducible polynomial.
    fn normalise_at(&mut self, factor: &Polynomial) {
        let ring = Univariate(self.field);
        while ring.rem(self.singular_abscissas(), factor).is_empty() {
            if self.field.characteristic() == 2 {
                let above = Extension::new(self.field.clone(), factor.clone());
                self.shift(&ring.trimmed(above.pth_root(&above.reduced(self.f.clone()))));
            }
            (self.h, self.f) =
                (ring.quotient(&self.h, factor), ring.quotient(&self.f, &ring.mul(factor, factor)));
        }
    }

    /// The same at infinity. It gives the weight of `y` there, which is the genus and 1.
    fn normalise_at_infinity(&mut self) -> usize {
        while self.field.characteristic() == 2 && self.f.len() >= 2 * self.h.len() && self.f.len() % 2 == 1 {
            let mut root = vec![self.field.zero(); self.f.len() / 2];
            root.extend(self.f.last().map(|c| self.field.pth_root(c)));
            self.shift(&root);
        }
        self.h.len().saturating_sub(1).max(self.f.len() / 2)
    }

    /// Adds the part of the curve that lies over neither infinity nor the `holes`, which include those of its singular points.
    pub(super) fn add_to(
        mut self,
        pieces: &mut Pieces,
        degree: usize,
        holes: &[Polynomial],
        work: &Work,
    ) -> Result<()> {
        let (field, ring) = (self.field, Univariate(self.field));
        if self.h.is_empty() && (field.characteristic() == 2 || self.f.is_empty()) {
            // It is inseparable, or a double line, and so has the points of the line.
            pieces.add_line(degree, holes);
            return Ok(());
        }
        work.euclid(self.f.len() * (holes.len() + 1), field.weight())?;
        holes.iter().for_each(|hole| self.normalise_at(hole));
        let weight = self.normalise_at_infinity();
        let coefficient = |g: &Polynomial, i: usize| g.get(i).cloned().unwrap_or_else(|| field.zero());
        let ends = root_degrees(field, &coefficient(&self.h, weight), &coefficient(&self.f, 2 * weight));
        ends.iter().for_each(|end| pieces.remove_point(degree * end));
        for hole in holes {
            let above: ResidueField = Extension::new(field.clone(), hole.clone());
            let places = root_degrees(&above, &above.reduced(self.h.clone()), &above.reduced(self.f.clone()));
            places.iter().for_each(|place| pieces.remove_point(degree * above.degree() * place));
        }
        match weight {
            // The equation is constant, and each root is a line.
            0 => ends.iter().for_each(|end| pieces.add_smooth(None, degree * end)),
            1 => pieces.add_smooth(None, degree),
            2 if field.degree() == 1 && field.characteristic() > 2 => {
                let curve = Component::Elliptic(
                    Modulus::new(field.characteristic()),
                    self.f.iter().map(|c| c[0]).collect(),
                );
                pieces.add_smooth(Some((curve, 1)), degree);
            }
            _ => {
                let equation = of_rows(field, &[ring.sub(&[], &self.f), self.h, vec![field.one()]]);
                pieces.add_smooth(
                    Some((Component::Plane(Curve::of_equation(field.clone(), equation)?), weight - 1)),
                    degree,
                );
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::Random;

    /// The smooth model of any cover, less its places over infinity and the singular points, has the points that are left.
    #[test]
    fn the_pieces_have_the_points_of_the_equation() {
        let (mut rng, work, context) =
            (fastrand::Rng::with_seed(1), Work::default(), crate::Options::default().start());
        for (p, n) in [(2, 1), (2, 2), (3, 1), (5, 1)].into_iter().cycle().take(400) {
            let field = FiniteField::new(p, n).unwrap();
            let (ring, elements) = (Univariate(&field), (0..p.pow(n as u32)).map(|i| field.nth(i)));
            let mut random =
                |most: usize| ring.trimmed((0..rng.usize(..most)).map(|_| field.random(&mut rng)).collect());
            let cover =
                Quadratic { field: &field, h: if p == 2 { random(6) } else { Vec::new() }, f: random(10) };
            let singular = cover.singular_abscissas();
            if singular.is_empty() {
                continue;
            }
            let points_over = |x: FieldElement| {
                let [h, f] = [&cover.h, &cover.f].map(|g| ring.evaluate(g, &x));
                elements.clone().filter(|y| field.mul(y, &field.add(y, &h)) == f).count() as i64
            };
            let points: i64 = elements
                .clone()
                .filter(|x| !field.is_zero(&ring.evaluate(&singular, x)))
                .map(points_over)
                .sum();
            let (mut pieces, shown) =
                (Pieces::new(), format!("{:?} and {:?} over {field}", cover.h, cover.f));
            cover.add_to(&mut pieces, 1, &ring.metered_factors(&singular, &work).unwrap(), &work).unwrap();
            assert_eq!(pieces.rational_points(p.pow(n as u32) as i64, &context), points, "{shown}");
        }
    }
}
