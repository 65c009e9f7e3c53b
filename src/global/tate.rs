//! Tate's algorithm: the reduction of an elliptic curve at any prime, and its conductor by Ogg's formula.

use super::primes::Prime;
use crate::algebra::Univariate;
use crate::algebra::maclane::Valuation;
use crate::curves::Curve;
use crate::curves::cover::weierstrass;
use crate::ring::number_field::{Number, Q};
use crate::ring::{FieldElement, Finite, LocalRing, Ring};
use crate::support::{Error, Gather, Result, Work};

/// The weights of `a₁`, `a₂`, `a₃`, `a₄` and `a₆`.
const WEIGHTS: [i64; 5] = [1, 2, 3, 4, 6];

pub(super) enum Reduction {
    Good(Curve),
    Multiplicative { is_split: bool },
    Additive { exponent: u32 },
}

/// A Weierstrass equation, by its coefficients.
struct Weierstrass<'a> {
    prime: &'a Prime,
    a: [Number; 5],
    work: &'a Work,
}

impl Weierstrass<'_> {
    /// A sum of integers times products.
    fn sum(&self, terms: &[(i64, &[&Number])]) -> Number {
        crate::algebra::sum_of_products(self.prime.field(), terms)
    }

    /// `b₂`, `b₄`, `b₆`, `b₈` and the discriminant.
    fn invariants(&self) -> [Number; 5] {
        crate::curves::weierstrass::invariants(self.prime.field(), &self.a)
    }

    fn shift_x(&mut self, r: &Number) {
        let [a1, a2, a3, a4, a6] = &self.a;
        let (b, c) = (self.sum(&[(1, &[a2]), (3, &[r])]), self.sum(&[(1, &[a3]), (1, &[r, a1])]));
        let d = self.sum(&[(1, &[a4]), (2, &[r, a2]), (3, &[r, r])]);
        self.a =
            [a1.clone(), b, c, d, self.sum(&[(1, &[a6]), (1, &[r, a4]), (1, &[r, r, a2]), (1, &[r, r, r])])];
    }

    /// Substitutes `y + s·x + t` for `y`.
    fn shift_y(&mut self, s: &Number, t: &Number) {
        let [a1, a2, a3, a4, a6] = &self.a;
        self.a = [
            self.sum(&[(1, &[a1]), (2, &[s])]),
            self.sum(&[(1, &[a2]), (-1, &[s, a1]), (-1, &[s, s])]),
            self.sum(&[(1, &[a3]), (2, &[t])]),
            self.sum(&[(1, &[a4]), (-1, &[s, a3]), (-1, &[t, a1]), (-2, &[s, t])]),
            self.sum(&[(1, &[a6]), (-1, &[t, a3]), (-1, &[t, t])]),
        ];
    }

    fn scale(&mut self, value: i64) {
        let (field, factor) = (self.prime.field(), self.prime.power(-value));
        self.a = std::array::from_fn(|i| field.mul(&self.a[i], &field.pow(&factor, WEIGHTS[i] as u64)));
    }

    /// The residues of some numbers over these powers of the uniformiser.
    fn residues(&self, terms: &[(&Number, i64)]) -> Result<Vec<FieldElement>> {
        let all = terms.iter().map(|&(a, value)| self.prime.residue(a, value)).gather::<Option<_>>();
        all.ok_or_else(|| Error::internal("a step of Tate's algorithm is not integral"))
    }

    /// A repeated root of the polynomial with these residues as coefficients, times `π^value`. `None` if it is separable.
    fn repeated_root(&self, terms: &[(&Number, i64)], value: i64) -> Result<Option<Number>> {
        let (ring, polynomial) = (Univariate(&self.prime.residues), self.residues(terms)?);
        Ok(ring
            .root(&ring.gcd(&polynomial, &ring.derivative(&polynomial)), self.work)?
            .map(|root| self.prime.element(value, &root)))
    }

    /// Moves the repeated root of `Y² + a₃·Y − a₆` over `π^value` to 0. `false` if there is none.
    fn centre_y(&mut self, value: i64) -> Result<bool> {
        let field = self.prime.field();
        let root = self.repeated_root(
            &[(&field.neg(&self.a[4]), 2 * value), (&self.a[2], value), (&field.one(), 0)],
            value,
        )?;
        Ok(root.map(|t| self.shift_y(&field.zero(), &t)).is_some())
    }

    /// Moves the singular point of the reduction to the origin.
    fn centre(&mut self) -> Result<()> {
        let (field, k, [b2, b4, b6, ..]) = (self.prime.field(), &self.prime.residues, self.invariants());
        let abscissa = if k.characteristic() > 2 {
            self.repeated_root(&[(&b6, 0), (&field.times(&b4, 2), 0), (&b2, 0), (&field.integer(4), 0)], 0)?
        } else {
            let a = self.residues(&[(&self.a[0], 0), (&self.a[2], 0), (&self.a[3], 0)])?;
            Some(self.prime.element(
                0,
                &k.inverse(&a[0]).map_or_else(|| k.pth_root(&a[2]), |inverse| k.mul(&a[1], &inverse)),
            ))
        };
        self.shift_x(&abscissa.ok_or_else(|| Error::internal("a singular cubic has no singular point"))?);
        self.centre_y(0).map(drop)
    }

    /// The `n` of the type `I*_n`, where the cubic has its double root at 0.
    fn chain_length(&mut self) -> Result<i64> {
        let mut value = 2;
        loop {
            if !self.centre_y(value)? {
                return Ok(2 * value - 3);
            }
            match self.repeated_root(
                &[(&self.a[4], 2 * value + 1), (&self.a[3], value + 1), (&self.a[1], 1)],
                value,
            )? {
                Some(r) => self.shift_x(&r),
                None => return Ok(2 * value - 2),
            }
            value += 1;
        }
    }

    /// The components of the special fibre of an additive equation with its cusp at the origin. `None` if it is not minimal.
    fn components(&mut self) -> Result<Option<i64>> {
        let (prime, field, [_, _, b6, b8, _]) = (self.prime, self.prime.field(), self.invariants());
        if let Some(place) =
            [(&self.a[4], 2), (&b8, 3), (&b6, 3)].iter().position(|&(a, value)| prime.value(a) < value)
        {
            // The types II, III and IV.
            return Ok(Some(place as i64 + 1));
        }
        let tangent =
            self.repeated_root(&[(&field.neg(&self.a[1]), 0), (&self.a[0], 0), (&field.one(), 0)], 0)?;
        self.shift_y(&tangent.unwrap_or_else(|| field.zero()), &field.zero());
        self.centre_y(1)?;
        let Some(root) =
            self.repeated_root(&[(&self.a[4], 3), (&self.a[3], 2), (&self.a[1], 1), (&field.one(), 0)], 1)?
        else {
            return Ok(Some(5));
        };
        self.shift_x(&root);
        Ok(match () {
            () if prime.value(&self.a[1]) == 1 => Some(5 + self.chain_length()?),
            // The types IV*, III* and II*.
            () if !self.centre_y(2)? => Some(7),
            () if prime.value(&self.a[3]) < 4 => Some(8),
            () => (prime.value(&self.a[4]) < 6).then_some(9),
        })
    }
}

/// The reduction of the elliptic curve with the invariants `c₄` and `c₆`.
pub(super) fn reduction(prime: &Prime, invariants: &[Number; 2], work: &Work) -> Result<Reduction> {
    let (field, k, cubic) = (prime.field(), &prime.residues, weierstrass(prime.field(), invariants));
    let mut curve = Weierstrass {
        prime,
        work,
        a: [field.zero(), field.zero(), field.zero(), cubic[1].clone(), cubic[0].clone()],
    };
    curve.scale(prime.value(&cubic[1]).div_euclid(4).min(prime.value(&cubic[0]).div_euclid(6)));
    loop {
        work.euclid(40 * field.degree(), Q.weight())?;
        let order = prime.value(&curve.invariants()[4]);
        if order == 0 {
            let monomials = [([1, 1], 1), ([2, 0], -1), ([0, 1], 1), ([1, 0], -1), ([0, 0], -1)];
            let terms = monomials
                .iter()
                .zip(curve.residues(&curve.a.each_ref().map(|a| (a, 0)))?)
                .map(|(&(m, sign), c)| (m, k.times(&c, sign)));
            return Curve::new(k, terms.chain([([0, 2], k.one()), ([3, 0], k.integer(-1))]))
                .map(Reduction::Good);
        }
        curve.centre()?;
        if prime.value(&curve.invariants()[0]) == 0 {
            let tangents =
                curve.residues(&[(&field.neg(&curve.a[1]), 0), (&curve.a[0], 0), (&field.one(), 0)])?;
            return Ok(Reduction::Multiplicative {
                is_split: Univariate(k).root(&tangents, work)?.is_some(),
            });
        }
        match curve.components()? {
            Some(components) => return Ok(Reduction::Additive { exponent: (order + 1 - components) as u32 }),
            None => curve.scale(1),
        }
    }
}
