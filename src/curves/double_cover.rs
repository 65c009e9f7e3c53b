//! Equations that are quadratic in `y`: a smooth model `y² + h(x)·y = f(x)` in every characteristic.

use super::Equation;
use super::places::components;
use crate::algebra::bivariate::slice;
use crate::algebra::{LaurentRing, Perfect, Poly, Univariate};
use crate::ring::{FieldElement, Finite, FiniteField, Ring};
use crate::support::{Error, Result, Work};
use crate::text::write;

/// Where `h` vanishes to a lower order than this, one blow-up at a time is quick enough.
const DEEP: usize = 16;

/// In odd characteristic `h` is zero.
pub(super) struct DoubleCover<'a> {
    field: &'a FiniteField,
    h: Poly<FiniteField>,
    f: Poly<FiniteField>,
    pub(super) steps: Vec<String>,
}

pub(super) enum Normalised<'a> {
    Cover(DoubleCover<'a>),
    Rational,
}

impl<'a> DoubleCover<'a> {
    /// The model, smooth in the plane and at infinity, of an equation with rows 0 to 2.
    pub(super) fn normalised(
        field: &'a FiniteField,
        equation: &Equation,
        work: &Work,
    ) -> Result<Normalised<'a>> {
        let (ring, [c, b, a]) = (Univariate(field), [0, 1, 2].map(|j| slice(field, equation, 1, j)));
        components::require_constant(field, &ring.metered_gcd(&ring.metered_gcd(&a, &b, work)?, &c, work)?)?;
        let mut cover = Self { field, h: b, f: ring.sub(&[], &ring.mul(&a, &c)), steps: Vec::new() };
        if a != [field.one()] {
            cover.steps.push(format!("substitute y/({}) for y", write::univariate(&a, "x")));
        }
        let is_square = if field.characteristic() == 2 {
            cover.h.is_empty() && ring.derivative(&cover.f).is_empty()
        } else {
            let half = ring.scale(&cover.h, &field.element(&[field.characteristic() / 2]));
            cover.shift(&half);
            cover.f.is_empty()
        };
        if is_square {
            return Err(components::repeated_factor());
        } else if field.characteristic() == 2 && cover.h.is_empty() {
            return Ok(Normalised::Rational);
        }
        cover.remove_powers_of_x(work)?;
        while cover.remove_singularities(work)? {}
        cover.lower_at_infinity(work)?;
        match cover.weight() {
            0 => Err(cover.two_components(work)),
            1 => Ok(Normalised::Rational),
            _ => Ok(Normalised::Cover(cover)),
        }
    }

    /// For constant `h` and `f`.
    fn two_components(&self, work: &Work) -> Error {
        let constant = |a: &Poly<FiniteField>| a.first().cloned().unwrap_or_else(|| self.field.zero());
        let quadratic = [self.field.neg(&constant(&self.f)), constant(&self.h), self.field.one()];
        match Univariate(self.field).root(&quadratic, work) {
            Err(error) => error,
            Ok(Some(_)) => components::reducible_over_the_field("it has two rational components"),
            Ok(None) => components::reducible_over_an_extension(2),
        }
    }

    /// The genus plus 1: the weight of `y` if that of `x` is 1.
    fn weight(&self) -> usize {
        self.h.len().saturating_sub(1).max(self.f.len() / 2)
    }

    /// Substitutes `y + s` for `y`.
    fn shift(&mut self, s: &[FieldElement]) {
        let ring = Univariate(self.field);
        self.f = ring.sub(&self.f, &ring.mul(s, &ring.add(s, &self.h)));
        self.h = ring.add(&self.h, &ring.add(s, s));
        if !s.is_empty() {
            self.steps.push(format!("substitute y + {} for y", write::univariate(s, "x")));
        }
    }

    /// Many blow-ups over `x = 0` at once. A sparse equation of high degree needs thousands there.
    fn remove_powers_of_x(&mut self, work: &Work) -> Result<()> {
        let field = self.field;
        let order = |a: &Poly<FiniteField>| a.iter().position(|c| !field.is_zero(c)).unwrap_or(usize::MAX);
        while order(&self.h) >= DEEP {
            work.spend(self.f.len() as f64, 1)?;
            let (half, depth) = (order(&self.f) / 2, order(&self.h).min(order(&self.f) / 2));
            if depth > 1 {
                self.h.drain(..depth.min(self.h.len()));
                self.f.drain(..(2 * depth).min(self.f.len()));
                self.steps.push(format!("substitute x^{depth}*y for y"));
            } else if field.characteristic() == 2 && order(&self.f).is_multiple_of(2) {
                self.shift(&[vec![field.zero(); half], vec![field.pth_root(&self.f[2 * half])]].concat());
            } else {
                break;
            }
        }
        Ok(())
    }

    /// One blow-up of all the singular points. `false` if there are none.
    fn remove_singularities(&mut self, work: &Work) -> Result<bool> {
        // A few passes over the polynomials.
        work.spend(10.0 * self.weight() as f64, self.field.degree())?;
        let ring = Univariate(self.field);
        let [dh, df] = [&self.h, &self.f].map(|a| ring.derivative(a));
        let singular = match self.field.characteristic() {
            2 => ring.metered_gcd(
                &self.h,
                &ring.add(&ring.mul(&df, &df), &ring.mul(&ring.mul(&dh, &dh), &self.f)),
                work,
            )?,
            _ => ring.metered_gcd(&self.f, &df, work)?,
        };
        if singular.len() == 1 {
            return Ok(false);
        }
        let places = Perfect::radical(self.field, &singular, work)?;
        work.spend((self.f.len() * places.len()) as f64, self.field.degree())?;
        if self.field.characteristic() == 2 {
            self.shift(&self.square_root_modulo(&places)?);
        }
        self.h = ring.quotient(&self.h, &places);
        self.f = ring.quotient(&self.f, &ring.mul(&places, &places));
        self.steps.push(format!("substitute ({})*y for y", write::univariate(&places, "x")));
        Ok(true)
    }

    /// In characteristic 2 every polynomial is `u² + x·v²`, and modulo a separable one `√x = u/v`.
    fn square_root_modulo(&self, modulus: &[FieldElement]) -> Result<Poly<FiniteField>> {
        let ring = Univariate(self.field);
        let halves = |a: &[FieldElement]| {
            [0, 1].map(|skip| {
                ring.trimmed(a.iter().skip(skip).step_by(2).map(|c| self.field.pth_root(c)).collect())
            })
        };
        let ([u, v], [even, odd]) = (halves(modulus), halves(&ring.rem(self.f.clone(), modulus)));
        let inverse =
            ring.inverse_modulo(&v, modulus).ok_or_else(|| Error::internal("a radical is not separable"))?;
        Ok(ring.rem(ring.add(&even, &ring.mul(&odd, &ring.mul(&u, &inverse))), modulus))
    }

    /// In characteristic 2, removes leading squares of `f` that make infinity singular.
    fn lower_at_infinity(&mut self, work: &Work) -> Result<()> {
        while self.field.characteristic() == 2 && self.f.len() % 2 == 1 && self.f.len() / 2 >= self.h.len() {
            work.spend(self.f.len() as f64, 1)?;
            let mut root = vec![self.field.zero(); self.f.len() / 2];
            root.push(self.field.pth_root(&self.f[self.f.len() - 1]));
            self.shift(&root);
        }
        Ok(())
    }

    /// Moves a rational branch point, if there is one, to infinity: then only one point is missing from the plane.
    pub(super) fn ramified_at_infinity(mut self, work: &Work) -> Result<Self> {
        let (field, ring, weight) = (self.field, Univariate(self.field), self.weight());
        let (branch, full) =
            if field.characteristic() == 2 { (&self.h, weight) } else { (&self.f, 2 * weight) };
        if branch.len() > full
            && let Some(root) = ring.root(branch, work)?
        {
            let moved = |a: &[FieldElement], degree: usize| {
                let mut shifted = a.iter().rev().fold(Vec::new(), |high, c| {
                    ring.add(&ring.mul(&high, &[root.clone(), field.one()]), std::slice::from_ref(c))
                });
                shifted.resize(degree + 1, field.zero());
                ring.trimmed(shifted.into_iter().rev().collect())
            };
            (self.h, self.f) = (moved(&self.h, weight), moved(&self.f, 2 * weight));
            self.steps.push(format!("substitute (1/x + {}, y/x^{weight}) for (x, y)", write::element(&root)));
            self.lower_at_infinity(work)?;
        }
        Ok(self)
    }

    pub(super) fn equation(&self) -> Equation {
        let linear = self.h.iter().zip(0..).map(|(c, i)| ([i, 1], c.clone()));
        let constant = self.f.iter().zip(0..).map(|(c, i)| ([i, 0], self.field.neg(c)));
        LaurentRing::new(self.field.clone())
            .polynomial(linear.chain(constant).chain([([0, 2], self.field.one())]))
    }
}
