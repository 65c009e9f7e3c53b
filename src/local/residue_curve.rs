//! The pieces of a special fibre, and the polynomial of Frobenius on `H¹` that they add up to.

use crate::algebra::{LaurentRing, Univariate, plane_factors, stretched_product};
use crate::curves::search::separable;
use crate::curves::{Curve, Equation, Normalisation};
use crate::geometry::Polygon;
use crate::methods::{Context, orders};
use crate::ring::{FieldElement, Finite, FiniteField};
use crate::support::{Error, ErrorKind, Modulus, Result, ensure, is_prime};
use num_bigint::BigInt;
use num_integer::Integer;

/// The smooth projective model of an irreducible plane curve. Its degrees count over the curve's own field.
pub(super) struct ResidueCurve {
    /// The degree of its field of constants.
    constants: usize,
    /// The curve over that field, and its genus, unless that is 0.
    curve: Option<(Curve, usize)>,
    /// The degrees of the places at which `x` has a pole, if the equation is separable in `y`.
    pub(super) ends: Vec<usize>,
}

/// One component over an extension of `field`, if `f` splits over the one of this degree.
fn component(
    field: &FiniteField,
    f: &Equation,
    degree: usize,
    context: &Context,
) -> Result<Option<(FiniteField, Equation)>> {
    let large = FiniteField::standard(field.characteristic(), field.degree() * degree, &context.budget)?;
    let lifted = |digits: &[u64]| digits.iter().map(|&digit| large.nth(digit)).collect::<Vec<_>>();
    let root = Univariate(&large)
        .root(&lifted(field.modulus()), &context.work())?
        .ok_or_else(|| Error::internal("a field has no embedding"))?;
    let image = LaurentRing::new(large.clone()).mapped(f, |c| Univariate(&large).evaluate(&lifted(c), &root));
    let factors = plane_factors::irreducible_factors(&large, &image, &context.work())?;
    Ok((factors.len() > 1).then(|| (large, factors[0].clone())))
}

impl ResidueCurve {
    pub(super) fn new(field: &FiniteField, f: &Equation, context: &Context) -> Result<Self> {
        let [width, height] = f.highest().map(|degree| degree as usize);
        if !separable(field, f) {
            return Self::new(field, &f.moved(|[i, j]| [j, i]), context);
        } else if height == 1 {
            return Ok(Self { constants: 1, curve: None, ends: vec![1] });
        }
        // A polynomial in one monomial has several components, unless it is linear in it.
        let may_be_connected = Polygon::hull(&f.support()).is_ok() || width.gcd(&height) == 1;
        match may_be_connected.then(|| Normalisation::new(field, f.clone(), &context.work())) {
            Some(Ok(curve)) => {
                let at_infinity = curve.points.iter().filter(|point| point.coordinates[0].is_none());
                let poles = at_infinity.flat_map(|point| &point.branches);
                let plane = (Curve::of_equation(field.clone(), f.clone())?, curve.genus);
                let ends = poles.map(|place| place.degree()).collect();
                return Ok(Self { constants: 1, curve: (curve.genus > 0).then_some(plane), ends });
            }
            Some(Err(error)) if error.kind() != ErrorKind::Curve => return Err(error),
            _ => {}
        }
        for degree in (2..=height).filter(|&degree| height.is_multiple_of(degree) && is_prime(degree as u64))
        {
            if let Some((large, part)) = component(field, f, degree, context)? {
                let Self { constants, curve, ends } = Self::new(&large, &part, context)?;
                return Ok(Self {
                    constants: degree * constants,
                    curve,
                    ends: ends.iter().map(|end| degree * end).collect(),
                });
            }
        }
        Err(Error::internal("a residue curve has no component"))
    }
}

/// An absolutely irreducible curve of positive genus in a fibre.
#[derive(Clone, Debug)]
pub(super) enum Component {
    Plane(Curve),
    /// `y² = f(x)` of genus 1, modulo an odd prime. Most bad primes of a table give one, and a plan would outlast its count.
    Elliptic(Modulus, Vec<u64>),
}

impl Component {
    fn l_polynomial(&self, context: &Context) -> Result<Vec<BigInt>> {
        match self {
            Self::Plane(curve) => Ok(curve.zeta_in(context)?.l_polynomial().to_vec()),
            Self::Elliptic(field, f) => {
                orders::elliptic_zeta(*field, f, context).map(|zeta| zeta.l_polynomial().to_vec())
            }
        }
    }
}

/// `det(1 − T·Frobenius)` on `H¹` of a connected curve, as it is put together from smooth curves and points.
///
/// It is the part of the zeta function of weight below 2, times `1 − T`. A smooth curve gives `L(T^c)/(1 − T^c)`, and a
/// point of degree `e` gives `1/(1 − T^e)`.
pub(super) struct Pieces {
    /// The curves of positive genus, each with the degree of its field of constants, and the sum of their genera.
    curves: Vec<(Component, usize)>,
    abelian: usize,
    /// The number of geometric components.
    components: usize,
    /// The degrees of the factors `1 − T^e` above and below.
    above: Vec<usize>,
    below: Vec<usize>,
}

/// A special fibre, with the dimensions of the abelian and the toric part of its Jacobian. No point has been counted yet.
#[derive(Clone, Debug)]
pub(super) struct SpecialFibre {
    curves: Vec<(Component, usize)>,
    /// In place of those, the fibres that it is [descended](Self::descended) from.
    extensions: Option<Box<[SpecialFibre; 3]>>,
    pub(super) torus: Vec<BigInt>,
    pub(super) abelian: usize,
    pub(super) toric: usize,
}

/// The factor `P` from those over such extensions. If the twist by the first ramified one has the factor `R`, they are
/// `P(T)·P(−T)` in `T²`, and `P(T)·R(T)`, and `P(T)·R(−T)`. So `P²` is the first times the third, over the second at `−T`.
fn descended([unramified, mut second, third]: [Vec<BigInt>; 3]) -> Result<Vec<BigInt>> {
    second.iter_mut().skip(1).step_by(2).for_each(|c| *c = -&*c);
    let (product, mut root) = (stretched_product(&third, &unramified, 2), vec![BigInt::from(1)]);
    let with_square = |root: &[BigInt]| stretched_product(&second, &stretched_product(root, root, 1), 1);
    for (k, coefficient) in product.iter().enumerate().take(unramified.len()).skip(1) {
        let next = (coefficient - with_square(&root).get(k).cloned().unwrap_or_default()) / 2;
        root.push(next);
    }
    ensure(with_square(&root) == product, "a factor does not descend").map(|()| root)
}

impl SpecialFibre {
    /// A smooth curve of this genus.
    pub(super) fn of_curve(curve: Curve, genus: usize) -> Self {
        Self { curves: vec![(Component::Plane(curve), 1)], abelian: genus, ..Self::of_torus(&[1]) }
    }

    /// Lines, on whose loops Frobenius has this polynomial.
    pub(super) fn of_torus(polynomial: &[i64]) -> Self {
        let torus = polynomial.iter().map(|&c| c.into()).collect();
        Self { curves: Vec::new(), extensions: None, torus, abelian: 0, toric: polynomial.len() - 1 }
    }

    /// That of a curve with these fibres over the unramified quadratic extension, and over two ramified ones that have it in
    /// their compositum.
    pub(super) fn descended(fibres: [Self; 3]) -> Result<Self> {
        let (torus, Self { abelian, toric, .. }) =
            (descended(fibres.each_ref().map(|own| own.torus.clone()))?, &fibres[0]);
        Ok(Self {
            curves: Vec::new(),
            torus,
            abelian: *abelian,
            toric: *toric,
            extensions: Some(Box::new(fibres)),
        })
    }

    /// The root number, if the reduction is semistable: −1 to the multiplicity of `1 − T` in the factor.
    pub(super) fn semistable_sign(&self, genus: usize) -> Option<i8> {
        // A product of cyclotomic polynomials with the constant term 1 ends in that very sign.
        let is_odd = self.torus.last().is_some_and(|last| *last < BigInt::ZERO);
        (self.abelian + self.toric == genus).then_some(if is_odd { -1 } else { 1 })
    }

    /// The polynomial of Frobenius on its `H¹`.
    pub(super) fn polynomial(&self, context: &Context) -> Result<Vec<BigInt>> {
        if let Some([first, second, third]) = self.extensions.as_deref() {
            return descended([
                first.polynomial(context)?,
                second.polynomial(context)?,
                third.polynomial(context)?,
            ]);
        }
        self.curves.iter().try_fold(self.torus.clone(), |product, (curve, degree)| {
            Ok(stretched_product(&product, &curve.l_polynomial(context)?, *degree))
        })
    }
}

impl Pieces {
    pub(super) fn new() -> Self {
        Self { curves: Vec::new(), abelian: 0, components: 0, above: vec![1], below: Vec::new() }
    }

    pub(super) fn components(&self) -> usize {
        self.components
    }

    /// Adds a curve whose field has this degree.
    pub(super) fn add_curve(&mut self, curve: &ResidueCurve, degree: usize) {
        self.add_smooth(
            curve.curve.clone().map(|(own, genus)| (Component::Plane(own), genus)),
            degree * curve.constants,
        );
    }

    /// Adds an absolutely irreducible one with its genus, or one of genus 0.
    pub(super) fn add_smooth(&mut self, curve: Option<(Component, usize)>, degree: usize) {
        if let Some((curve, genus)) = curve {
            self.curves.push((curve, degree));
            self.abelian += genus * degree;
        }
        self.components += degree;
        self.below.push(degree);
    }

    /// Adds an affine line, without the roots of some irreducible polynomials.
    pub(super) fn add_line(&mut self, degree: usize, holes: &[Vec<FieldElement>]) {
        self.components += degree;
        holes.iter().for_each(|hole| self.remove_point(degree * (hole.len() - 1)));
    }

    pub(super) fn add_point(&mut self, degree: usize) {
        self.below.push(degree);
    }

    pub(super) fn remove_point(&mut self, degree: usize) {
        self.above.push(degree);
    }

    /// The rational points of the pieces over a field of this size, for one curve or a pair.
    #[cfg(test)]
    pub(super) fn rational_points(&self, size: i64, context: &Context) -> i64 {
        let ones = |degrees: &[usize]| degrees.iter().filter(|&&degree| degree == 1).count() as i64;
        let traces =
            self.curves.iter().map(|own| -i64::try_from(&own.0.l_polynomial(context).unwrap()[1]).unwrap());
        let rational = if self.below.contains(&2) { 0 } else { self.components as i64 };
        size * rational + ones(&self.below) - ones(&self.above[1..]) - traces.sum::<i64>()
    }

    /// The result, after the checks that it is a polynomial and fits this genus.
    pub(super) fn finish(mut self, genus: usize) -> Result<SpecialFibre> {
        let mut cancels =
            |own: &usize| self.above.iter().position(|e| e == own).map(|place| self.above.swap_remove(place));
        self.below.retain(|own| cancels(own).is_none());
        let times = |product: Vec<BigInt>, &e| stretched_product(&product, &[1.into(), (-1).into()], e);
        let mut toric = self.above.iter().fold(vec![1.into()], times);
        for degree in self.below {
            (degree..toric.len()).for_each(|i| toric[i] = &toric[i] + &toric[i - degree]);
            let rest = toric.split_off(toric.len().saturating_sub(degree));
            let divides = !toric.is_empty() && rest.iter().all(|c| *c == BigInt::ZERO);
            ensure(divides, "the pieces of a fibre do not fit together")?;
        }
        let special = SpecialFibre {
            curves: self.curves,
            extensions: None,
            abelian: self.abelian,
            toric: toric.len() - 1,
            torus: toric,
        };
        ensure(special.abelian + special.toric <= genus, "a fibre has more than the genus").map(|()| special)
    }
}
