//! Tate's algorithm: the reduction of an elliptic curve at any prime, and its conductor by Ogg's formula.

use super::regular::root_degrees;
use super::residue_curve::SpecialFibre;
use super::{LocalMethod, Proof, Proved, Reply, Site};
use crate::algebra::{Univariate, Valuation};
use crate::curves::{Curve, Weierstrass, short_cubic};
use crate::number_field::{Completion, Number, NumberField, Q};
use crate::ring::{FieldElement, Finite, FiniteField, LocalRing, Ring};
use crate::support::{Error, Modulus, Result, Work, ensure};

/// The weights of `a₁`, `a₂`, `a₃`, `a₄` and `a₆`.
const WEIGHTS: [u64; 5] = [1, 2, 3, 4, 6];
/// The operations of one round, as the length of a Euclidean algorithm that takes as long.
const ROUND: usize = 40;

pub(super) struct ByTate;

/// The type of the special fibre of the minimal regular model. Good reduction is `I(0)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::upper_case_acronyms, reason = "these are Roman numerals")]
enum Kodaira {
    I(i64),
    II,
    III,
    IV,
    IStar(i64),
    IVStar,
    IIIStar,
    IIStar,
}

impl Kodaira {
    fn components(self) -> i64 {
        match self {
            Self::I(n) => n.max(1),
            Self::II => 1,
            Self::III => 2,
            Self::IV => 3,
            Self::IStar(n) => n + 5,
            Self::IVStar => 7,
            Self::IIIStar => 8,
            Self::IIStar => 9,
        }
    }
}

/// An equation that is integral at a prime, on its way to a minimal one.
struct Integral<'a> {
    prime: &'a Completion,
    curve: Weierstrass<NumberField>,
    work: &'a Work,
}

impl<'a> Integral<'a> {
    /// For the Jacobian of `y² = f(x)`.
    fn new(prime: &'a Completion, f: &[Number], work: &'a Work) -> Self {
        let field = prime.field();
        let cubic = short_cubic(field, &Weierstrass::of_double_cover(field, f).c_invariants());
        let a = [field.zero(), field.zero(), field.zero(), cubic[1].clone(), cubic[0].clone()];
        let mut equation = Self { prime, curve: Weierstrass { ring: field.clone(), a }, work };
        equation.scale(prime.value(&cubic[1]).div_euclid(4).min(prime.value(&cubic[0]).div_euclid(6)));
        equation
    }

    /// Divides each `a_i` by `π^(i·value)`.
    fn scale(&mut self, value: i64) {
        let (field, factor) = (self.prime.field(), self.prime.power(-value));
        self.curve.a = std::array::from_fn(|i| field.mul(&self.curve.a[i], &field.pow(&factor, WEIGHTS[i])));
    }

    /// The residues of some numbers over these powers of the uniformiser.
    fn residues(&self, terms: &[(&Number, i64)]) -> Result<Vec<FieldElement>> {
        let all = terms.iter().map(|&(a, value)| self.prime.residue(a, value)).collect::<Option<_>>();
        all.ok_or_else(|| Error::internal("a step of Tate's algorithm is not integral"))
    }

    /// A repeated root of a polynomial over the residue field, times `π^value`. `None` if it is separable.
    fn repeated_root(&self, polynomial: &[FieldElement], value: i64) -> Result<Option<Number>> {
        let ring = Univariate(&self.prime.residues);
        let root = ring.root(&ring.gcd(polynomial, &ring.derivative(polynomial)), self.work)?;
        Ok(root.map(|root| self.prime.element(value, &root)))
    }

    /// `T² + a₁·T − a₂`, whose roots are the slopes of the tangents at a singular origin.
    fn tangents(&self) -> Result<Vec<FieldElement>> {
        let (field, [a1, a2, ..]) = (self.prime.field(), &self.curve.a);
        self.residues(&[(&field.neg(a2), 0), (a1, 0), (&field.one(), 0)])
    }

    /// Moves the repeated root of `Y² + a₃·Y − a₆` over `π^value` to 0. `false` if there is none.
    fn centre_y(&mut self, value: i64) -> Result<bool> {
        let (field, [_, _, a3, _, a6]) = (self.prime.field(), &self.curve.a);
        let quadratic = self.residues(&[(&field.neg(a6), 2 * value), (a3, value), (&field.one(), 0)])?;
        Ok(self.repeated_root(&quadratic, value)?.map(|t| self.curve.shift_y(&field.zero(), &t)).is_some())
    }

    /// The same for a polynomial in `x/π^value`.
    fn centre_x(&mut self, polynomial: &[FieldElement], value: i64) -> Result<bool> {
        Ok(self.repeated_root(polynomial, value)?.map(|r| self.curve.shift_x(&r)).is_some())
    }

    /// Moves the singular point of the reduction to the origin.
    fn centre(&mut self) -> Result<()> {
        let (field, k) = (self.prime.field(), &self.prime.residues);
        if k.characteristic() > 2 {
            let [b2, b4, b6, _] = &self.curve.b_invariants();
            let cubic =
                self.residues(&[(b6, 0), (&field.times(b4, 2), 0), (b2, 0), (&field.integer(4), 0)])?;
            ensure(self.centre_x(&cubic, 0)?, "a singular cubic has no singular point")?;
        } else {
            // There `a₁·x = a₃`, and if `a₁` is 0 then `x² = a₄`.
            let a = self.reduced()?.a;
            let x = k.inverse(&a[0]).map_or_else(|| k.pth_root(&a[3]), |inverse| k.mul(&a[2], &inverse));
            self.curve.shift_x(&self.prime.element(0, &x));
        }
        self.centre_y(0).map(drop)
    }

    /// The `n` of the type `I*_n`. Each blow-up that leaves a repeated root adds one, in `y` and in `x` by turns.
    fn chain_length(&mut self) -> Result<i64> {
        for value in 2.. {
            if !self.centre_y(value)? {
                return Ok(2 * value - 3);
            }
            let [_, a2, _, a4, a6] = &self.curve.a;
            if !self.centre_x(&self.residues(&[(a6, 2 * value + 1), (a4, value + 1), (a2, 1)])?, value)? {
                return Ok(2 * value - 2);
            }
        }
        unreachable!("the value of the discriminant bounds the chain")
    }

    /// The type of an equation with its cusp at the origin. `None` if it is not minimal.
    fn additive_type(&mut self) -> Result<Option<Kodaira>> {
        let (prime, field) = (self.prime, self.prime.field());
        let [_, _, b6, b8] = self.curve.b_invariants();
        if prime.value(&self.curve.a[4]) < 2 {
            return Ok(Some(Kodaira::II));
        } else if prime.value(&b8) < 3 {
            return Ok(Some(Kodaira::III));
        } else if prime.value(&b6) < 3 {
            return Ok(Some(Kodaira::IV));
        }
        let slope = self.repeated_root(&self.tangents()?, 0)?.unwrap_or_else(|| field.zero());
        self.curve.shift_y(&slope, &field.zero());
        self.centre_y(1)?;
        let [_, a2, _, a4, a6] = &self.curve.a;
        let cubic = self.residues(&[(a6, 3), (a4, 2), (a2, 1), (&field.one(), 0)])?;
        Ok(if !self.centre_x(&cubic, 1)? {
            Some(Kodaira::IStar(0))
        } else if prime.value(&self.curve.a[1]) == 1 {
            Some(Kodaira::IStar(self.chain_length()?))
        } else if !self.centre_y(2)? {
            Some(Kodaira::IVStar)
        } else if prime.value(&self.curve.a[3]) < 4 {
            Some(Kodaira::IIIStar)
        } else {
            (prime.value(&self.curve.a[4]) < 6).then_some(Kodaira::IIStar)
        })
    }

    /// Makes the equation minimal, and gives its type and the exponent of its conductor.
    fn minimise(&mut self) -> Result<(Kodaira, u32)> {
        let k = &self.prime.residues;
        loop {
            self.work.euclid(ROUND * self.prime.field().degree(), Q.weight())?;
            let order = self.prime.value(&self.curve.discriminant());
            if order == 0 {
                return Ok((Kodaira::I(0), 0));
            } else if k.characteristic() > 2 && !k.is_zero(&self.reduced()?.c_invariants()[0]) {
                return Ok((Kodaira::I(order), 1));
            }
            self.centre()?;
            let has_node = self.prime.value(&self.curve.b_invariants()[0]) == 0;
            match if has_node { Some(Kodaira::I(order)) } else { self.additive_type()? } {
                Some(kodaira) => return Ok((kodaira, (order + 1 - kodaira.components()) as u32)),
                None => self.scale(1),
            }
        }
    }

    fn reduced(&self) -> Result<Weierstrass<FiniteField>> {
        let a = self.residues(&self.curve.a.each_ref().map(|a| (a, 0)))?;
        Ok(Weierstrass { ring: self.prime.residues.clone(), a: std::array::from_fn(|i| a[i].clone()) })
    }

    /// The root number at an additive prime of characteristic at least 5, by Rohrlich, *Variation of the root number in
    /// families of elliptic curves*. It is the quadratic character of a number that the order of inertia gives.
    fn additive_sign(&self, kodaira: Kodaira) -> Option<i8> {
        let k = &self.prime.residues;
        let number = match kodaira {
            Kodaira::IV | Kodaira::IVStar => -3,
            Kodaira::III | Kodaira::IIIStar => -2,
            _ => -1,
        };
        let words = Modulus::new(k.characteristic());
        let is_square = || k.degree().is_multiple_of(2) || words.is_square(words.integer(number));
        (k.characteristic() > 3).then(|| if is_square() { 1 } else { -1 })
    }

    /// Whether the tangents at a node are rational. In odd characteristic that is so if `−c₆` is a square.
    fn is_split(&self) -> Result<bool> {
        let k = &self.prime.residues;
        if k.characteristic() == 2 {
            return Ok(Univariate(k).root(&self.tangents()?, self.work)?.is_some());
        }
        Ok(root_degrees(k, &k.zero(), &k.neg(&self.reduced()?.c_invariants()[1])).len() == 2)
    }

    /// The fibre of a minimal equation of this type. Frobenius fixes or swaps the tangents at a node.
    fn fibre(&self, kodaira: Kodaira) -> Result<SpecialFibre> {
        let k = &self.prime.residues;
        Ok(match kodaira {
            Kodaira::I(0) => {
                SpecialFibre::of_curve(Curve::of_equation(k.clone(), self.reduced()?.equation())?, 1)
            }
            Kodaira::I(_) if self.is_split()? => SpecialFibre::of_torus(&[1, -1]),
            Kodaira::I(_) => SpecialFibre::of_torus(&[1, 1]),
            _ => SpecialFibre::of_torus(&[1]),
        })
    }
}

impl LocalMethod for ByTate {
    fn proof(&self) -> Proof {
        Proof::Tate
    }

    fn offer<'a>(&self, site: &Site<'a>, _: &Proved<'a>) -> Result<Reply<'a>> {
        let work = site.context.work();
        let Some(cover) =
            (site.curve.genus() == 1).then(|| site.curve.double_cover(&work)).transpose()?.flatten()
        else {
            return Ok(Reply::Unfit);
        };
        let mut equation = Integral::new(site.prime.completion(&work)?, &cover.branching, &work);
        let (kodaira, exponent) = equation.minimise()?;
        let proved = site.proved(equation.fibre(kodaira)?, exponent..=exponent);
        let root_number = proved.root_number.or_else(|| equation.additive_sign(kodaira));
        Ok(Reply::Proved(Proved { root_number, ..proved }))
    }
}

#[cfg(test)]
mod tests {
    use super::Kodaira::*;
    use super::*;
    use crate::Options;
    use crate::local::tests::small;
    use crate::text::NamedNumberField;

    /// The type, the exponent and the trace at the first prime above p, after `x` is scaled by `p^(2·depth)`.
    fn reduction(field: &NumberField, a: [Number; 5], p: u64, depth: u32) -> (Kodaira, u32, i64) {
        let (work, [b2, b4, b6, _]) =
            (Work::default(), Weierstrass { ring: field.clone(), a }.b_invariants());
        let cubic = [b6, field.times(&b4, 2), b2, field.integer(4)];
        let scale = field.integer((p as i64).pow(2 * depth));
        let cubic: Vec<_> = cubic
            .iter()
            .zip(crate::algebra::powers(field, &scale))
            .map(|(c, power)| field.mul(c, &power))
            .collect();
        let prime = Completion::above(field, p, &work).unwrap().remove(0);
        let mut equation =
            Integral::new(&prime, &Univariate(field).translated(cubic, &field.integer(7)), &work);
        let (kodaira, exponent) = equation.minimise().unwrap();
        let factor =
            small(&equation.fibre(kodaira).unwrap().polynomial(&Options::default().start()).unwrap());
        (kodaira, exponent, -factor.get(1).unwrap_or(&0))
    }

    /// The answers are those of PARI's `elllocalred` and `ellap`.
    #[test]
    fn every_type_is_found_at_2_3_and_5() {
        let field = NumberField::rationals();
        for (p, a, kodaira, exponent, trace) in [
            (2, [-6, 0, -3, 0, 0], I(0), 0, 0),
            (2, [3, 2, 2, 0, -2], I(1), 1, 1),
            (2, [1, 6, 1, 0, 0], I(3), 1, -1),
            (2, [0, -2, 0, 2, 2], II, 6, 0),
            (2, [0, -2, 0, -2, 0], III, 7, 0),
            (2, [-2, 0, 0, 3, 0], IV, 2, 0),
            (2, [6, 3, 0, -3, -2], IStar(0), 5, 0),
            (2, [4, -3, -2, 0, -1], IStar(1), 3, 0),
            (2, [-6, 2, 0, 0, -16], IStar(2), 4, 0),
            (2, [0, -2, 24, 0, 0], IStar(3), 5, 0),
            (2, [0, -1, -16, 0, 0], IStar(4), 4, 0),
            (2, [4, 1, -4, 4, 0], IVStar, 2, 0),
            (2, [0, 2, 0, 1, -4], IIIStar, 3, 0),
            (2, [-4, 1, 0, -8, -16], IIStar, 3, 0),
            (3, [3, -1, 1, 3, 0], I(0), 0, -1),
            (3, [9, 1, 0, -1, 2], I(1), 1, 1),
            (3, [-9, 2, -9, 0, 27], I(3), 1, -1),
            (3, [3, -3, 0, 0, 6], II, 4, 0),
            (3, [9, 0, -2, 9, -2], III, 2, 0),
            (3, [-9, 9, 3, 0, 0], IV, 5, 0),
            (3, [-3, -6, 0, 18, 0], IStar(0), 2, 0),
            (3, [9, -3, 0, 9, 0], IStar(1), 2, 0),
            (3, [-6, -3, -27, -54, 0], IStar(2), 2, 0),
            (3, [3, -3, 27, 81, 0], IStar(3), 2, 0),
            (3, [0, 3, 0, 81, 0], IStar(4), 2, 0),
            (3, [-3, 9, -18, 0, 0], IVStar, 3, 0),
            (3, [9, 0, 0, 27, 0], IIIStar, 2, 0),
            (3, [3, 9, -27, 27, -27], IIStar, 4, 0),
            (5, [15, 10, -5, -2, -15], I(0), 0, -4),
            (5, [0, -10, 0, -2, 1], I(1), 1, 1),
            (5, [-5, -3, 0, -15, -50], I(3), 1, -1),
            (5, [-10, -5, 10, 5, -5], II, 2, 0),
            (5, [10, 5, 0, 5, 0], III, 2, 0),
            (5, [-5, -5, -15, 0, 0], IV, 2, 0),
            (5, [3, -1, -75, 125, 0], IStar(0), 2, 0),
            (5, [-10, -15, 75, 0, 0], IStar(1), 2, 0),
            (5, [1, 1, 125, 0, 0], IStar(2), 2, 0),
            (5, [0, 10, 125, 0, 0], IStar(3), 2, 0),
            (5, [0, -10, 0, -625, 0], IStar(4), 2, 0),
            (5, [0, 0, -25, 0, 0], IVStar, 2, 0),
            (5, [15, 0, 0, 125, 0], IIIStar, 2, 0),
            (5, [-5, 0, 25, -250, 625], IIStar, 2, 0),
        ] {
            for depth in [0, 1] {
                let found = reduction(&field, a.map(|a| field.integer(a)), p, depth);
                assert_eq!(found, (kodaira, exponent, trace), "{a:?} at {p}");
            }
        }
    }

    /// Again by PARI, at the prime `1 + i`. An exponent there can be above 8.
    #[test]
    fn a_ramified_prime_is_like_any_other() {
        let field = NamedNumberField::read("a^2 + 1").unwrap().field;
        for (a2, a4, a6, kodaira, exponent) in [
            ([0, 0], [0, 1], [0, 0], II, 12),
            ([0, 0], [1, 1], [0, 0], III, 14),
            ([0, 1], [2, 0], [4, 0], IStar(0), 8),
            ([0, 0], [-1, 0], [0, 0], IStar(2), 6),
        ] {
            let a = [[0, 0], a2, [0, 0], a4, a6].map(|a| a.map(|c| Q.integer(c)).into());
            assert_eq!(reduction(&field, a, 2, 0), (kodaira, exponent, 0));
        }
    }
}
