//! Weierstrass equations over any ring, and their invariants.

use crate::algebra::bivariate::of_rows;
use crate::algebra::{Bivariate, LocalRing, Poly, Ring, sum_of_products};

/// `y² + a₁·x·y + a₃·y = x³ + a₂·x² + a₄·x + a₆`.
#[derive(Clone, Debug)]
pub(crate) struct Weierstrass<R: Ring> {
    pub(crate) ring: R,
    /// `a₁`, `a₂`, `a₃`, `a₄` and `a₆`.
    pub(crate) a: [R::Element; 5],
}

/// The cubic `x³ − 27·c₄·x − 54·c₆` of the elliptic curve with these invariants.
pub(crate) fn short_cubic<R: Ring>(ring: &R, [c4, c6]: &[R::Element; 2]) -> Poly<R> {
    vec![ring.times(c6, -54), ring.times(c4, -27), ring.zero(), ring.one()]
}

impl<R: Ring> Weierstrass<R> {
    /// The Jacobian of `y² + h·y = f`, by their coefficients from the highest down. The formulas are in Cremona, Fisher
    /// and Stoll, *Minimisation and reduction of 2-, 3- and 4-coverings of elliptic curves*.
    pub(super) fn of_quartic(ring: &R, [u, v, w]: [R::Element; 3], [a, b, c, d, e]: [R::Element; 5]) -> Self {
        let sum = |terms: &[(i64, &[&R::Element])]| sum_of_products(ring, terms);
        let a2 = sum(&[(1, &[&c]), (-1, &[&u, &w])]);
        let a3 = sum(&[(1, &[&u, &d]), (1, &[&w, &b])]);
        let a4 = sum(&[
            (-4, &[&a, &e]),
            (1, &[&b, &d]),
            (-1, &[&u, &u, &e]),
            (-1, &[&u, &w, &c]),
            (-1, &[&w, &w, &a]),
        ]);
        let a6 = sum(&[
            (-4, &[&a, &c, &e]),
            (1, &[&a, &d, &d]),
            (1, &[&b, &b, &e]),
            (-1, &[&u, &u, &c, &e]),
            (-1, &[&v, &v, &a, &e]),
            (-1, &[&w, &w, &a, &c]),
            (-1, &[&u, &w, &b, &d]),
            (1, &[&u, &v, &b, &e]),
            (1, &[&v, &w, &a, &d]),
        ]);
        Self { ring: ring.clone(), a: [v, a2, a3, a4, a6] }
    }

    /// The Jacobian of `y² = f(x)`, for `f` of degree 3 or 4.
    pub(crate) fn of_double_cover(ring: &R, f: &[R::Element]) -> Self {
        let quartic = [4, 3, 2, 1, 0].map(|i| f.get(i).cloned().unwrap_or_else(|| ring.zero()));
        Self::of_quartic(ring, [(); 3].map(|()| ring.zero()), quartic)
    }

    fn sum(&self, terms: &[(i64, &[&R::Element])]) -> R::Element {
        sum_of_products(&self.ring, terms)
    }

    /// `b₂`, `b₄`, `b₆` and `b₈`.
    pub(crate) fn b_invariants(&self) -> [R::Element; 4] {
        let [a1, a2, a3, a4, a6] = &self.a;
        let b2 = self.sum(&[(1, &[a1, a1]), (4, &[a2])]);
        let b4 = self.sum(&[(1, &[a1, a3]), (2, &[a4])]);
        let b6 = self.sum(&[(1, &[a3, a3]), (4, &[a6])]);
        let b8 = self.sum(&[(1, &[&b2, a6]), (-1, &[a1, a3, a4]), (1, &[a2, a3, a3]), (-1, &[a4, a4])]);
        [b2, b4, b6, b8]
    }

    /// `c₄` and `c₆`.
    pub(crate) fn c_invariants(&self) -> [R::Element; 2] {
        let [b2, b4, b6, _] = &self.b_invariants();
        [
            self.sum(&[(1, &[b2, b2]), (-24, &[b4])]),
            self.sum(&[(-1, &[b2, b2, b2]), (36, &[b2, b4]), (-216, &[b6])]),
        ]
    }

    pub(crate) fn discriminant(&self) -> R::Element {
        let [b2, b4, b6, b8] = &self.b_invariants();
        self.sum(&[(-1, &[b2, b2, b8]), (-8, &[b4, b4, b4]), (-27, &[b6, b6]), (9, &[b2, b4, b6])])
    }

    /// Substitutes `x + r` for `x`.
    pub(crate) fn shift_x(&mut self, r: &R::Element) {
        let [a1, a2, a3, a4, a6] = &self.a;
        self.a = [
            a1.clone(),
            self.sum(&[(1, &[a2]), (3, &[r])]),
            self.sum(&[(1, &[a3]), (1, &[r, a1])]),
            self.sum(&[(1, &[a4]), (2, &[r, a2]), (3, &[r, r])]),
            self.sum(&[(1, &[a6]), (1, &[r, a4]), (1, &[r, r, a2]), (1, &[r, r, r])]),
        ];
    }

    /// Substitutes `y + s·x + t` for `y`.
    pub(crate) fn shift_y(&mut self, s: &R::Element, t: &R::Element) {
        let [a1, a2, a3, a4, a6] = &self.a;
        self.a = [
            self.sum(&[(1, &[a1]), (2, &[s])]),
            self.sum(&[(1, &[a2]), (-1, &[s, a1]), (-1, &[s, s])]),
            self.sum(&[(1, &[a3]), (2, &[t])]),
            self.sum(&[(1, &[a4]), (-1, &[s, a3]), (-1, &[t, a1]), (-2, &[s, t])]),
            self.sum(&[(1, &[a6]), (-1, &[t, a3]), (-1, &[t, t])]),
        ];
    }

    /// The left side less the right.
    pub(crate) fn equation(&self) -> Bivariate<R> {
        let (ring, [a1, a2, a3, a4, a6]) = (&self.ring, self.a.clone());
        let right = [a6, a4, a2, ring.one()].map(|c| ring.neg(&c));
        of_rows(ring, &[right.into(), vec![a3, a1], vec![ring.one()]])
    }
}

impl<R: LocalRing> Weierstrass<R> {
    /// `None` if the curve is singular.
    pub(crate) fn j_invariant(&self) -> Option<R::Element> {
        let [c4, _] = self.c_invariants();
        Some(self.ring.mul(&self.ring.pow(&c4, 3), &self.ring.inverse(&self.discriminant())?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::Operators;

    #[test]
    fn the_invariants_of_the_curve_of_conductor_11_survive_every_shift() {
        let mut curve = Weierstrass { ring: Operators::<i128>::default(), a: [0, -1, 1, -10, -20] };
        for shift in -3..4 {
            assert_eq!((curve.c_invariants(), curve.discriminant()), ([496, 20008], -161_051));
            curve.shift_x(&shift);
            curve.shift_y(&(shift + 1), &(2 * shift));
        }
    }

    /// `I = 12ae − 3bd + c²` and `J = 72ace + 9bcd − 27ad² − 27eb² − 2c³`.
    #[test]
    fn a_quartic_has_its_classical_invariants() {
        let jacobian = Weierstrass::of_double_cover(&Operators::<i128>::default(), &[11, 7, 5, 3, 2]);
        assert_eq!(jacobian.c_invariants(), [16 * 226, 32 * 3296]);
    }
}
