//! An affine piece of a regular threefold over the integers at a prime, with the equation of a surface in it.
//!
//! A function is a polynomial in three coordinates, over the Witt vectors of a finite field. Along the fibre the prime p
//! is itself such a polynomial, so a coefficient that p divides can be *carried* into terms of higher order. After that,
//! orders of vanishing and leading forms are read off the terms, as in equal characteristic.

use super::{Halt, Step};
use crate::algebra::{Laurent, LaurentRing, Univariate, hensel, pairing, plus};
use crate::curves::Equation;
use crate::ring::{
    AdicRing, Big, FieldElement, Finite, FiniteField, LocalRing, Residue, ResidueField, Ring, ValuationRing,
    Zq, centred,
};
use crate::support::{Error, Result, Work};

/// The coordinates. Where a function does not say otherwise, `z = 0` is a component of the fibre.
pub(super) const X: usize = 0;
pub(super) const Y: usize = 1;
pub(super) const Z: usize = 2;

pub(super) type Scalars = Zq<Big>;
pub(super) type Scalar = <Scalars as Ring>::Element;
pub(super) type Function = Laurent<Scalar, 3>;
/// A function modulo p.
pub(super) type Form = Laurent<FieldElement, 3>;

/// The seconds for one operation on one term, and for each word of its scalar. And those for the fibre of one chart.
const TERM_SECONDS: f64 = 1.5e-7;
const WORD_SECONDS: f64 = 1e-8;
const VISIT_SECONDS: f64 = 3e-5;

#[derive(Clone)]
pub(super) struct Patch {
    pub(super) ring: LaurentRing<Scalars, 3>,
    pub(super) field: FiniteField,
    /// The degree of that field over the prime's own. The patch stands for so many conjugates.
    pub(super) degree: usize,
    /// The equation of the surface.
    pub(super) equation: Function,
    /// The function p.
    pub(super) prime: Function,
    /// Both are known modulo the monomial with these exponents, which divides every scalar that is taken for 0.
    pub(super) known: [i64; 3],
}

/// The exponents of one coordinate to a power.
pub(super) fn power(variable: usize, exponent: i64) -> [i64; 3] {
    std::array::from_fn(|i| if i == variable { exponent } else { 0 })
}

/// A form on the surface `z = 0`, or its coefficient of the only power of `z` that it has.
pub(super) fn in_plane(form: &Form) -> Equation {
    form.moved(|[i, j, _]| [i, j])
}

impl Patch {
    pub(super) fn scalars(&self) -> &Scalars {
        self.ring.coefficients()
    }

    fn spend(&self, operations: usize, work: &Work) -> Result<()> {
        work.spend_seconds(operations as f64 * (TERM_SECONDS + WORD_SECONDS * self.scalars().weight() as f64))
    }

    /// To be called before a chart of a blow-up is made.
    pub(super) fn spend_visit(&self, work: &Work) -> Result<()> {
        work.spend_seconds(VISIT_SECONDS).and_then(|()| self.spend(4 * self.equation.terms().len(), work))
    }

    /// The sum of the terms that are not lost in the error.
    fn sum(&self, terms: &mut dyn Iterator<Item = ([i64; 3], Scalar)>) -> Function {
        self.ring.polynomial(terms.filter(|term| (0..3).any(|i| term.0[i] < self.known[i])))
    }

    pub(super) fn product(&self, f: &Function, g: &Function, work: &Work) -> Result<Function> {
        self.spend(f.terms().len() * g.terms().len(), work)?;
        let multiple = |(m, c)| g.terms().map(move |(n, d)| (plus(m, n), self.scalars().mul(c, d)));
        Ok(self.sum(&mut f.terms().flat_map(multiple)))
    }

    pub(super) fn lift(&self, form: &Form) -> Function {
        self.ring.mapped(form, |c| self.scalars().lift(c))
    }

    /// Forgets what lies in a larger ideal.
    pub(super) fn truncate(&mut self, known: [i64; 3]) {
        self.known = known;
        for f in [&mut self.equation, &mut self.prime] {
            *f = f.filtered(|m| (0..3).any(|i| m[i] < known[i]));
        }
    }

    /// The same, where only the `digits` along one coordinate change.
    pub(super) fn truncate_along(&mut self, variable: usize, digits: i64) {
        self.truncate(std::array::from_fn(|i| if i == variable { digits } else { self.known[i] }));
    }

    /// The order of `f` for these weights of the coordinates, and its leading form. If the order is at least `limit`, they
    /// are that and 0. No term of a lower weight is left in `f`.
    pub(super) fn leading_of(
        &self,
        f: &mut Function,
        weights: [i64; 3],
        limit: i64,
        work: &Work,
    ) -> Step<(i64, Form)> {
        let (scalars, known) = (self.scalars(), pairing(weights, self.known));
        loop {
            let order = f.terms().map(|term| pairing(term.0, weights)).fold(limit, i64::min);
            if order == limit && limit <= known {
                return Ok((limit, Form::default()));
            } else if order >= known {
                return Err(Halt::Imprecise);
            }
            let layer = || f.terms().filter(|term| pairing(term.0, weights) == order);
            let form = LaurentRing::new(self.field.clone())
                .polynomial(layer().map(|(m, c)| (m, scalars.residue(c))));
            if form.terms().len() > 0 {
                return Ok((order, form));
            }
            let carries = self.ring.polynomial(layer().map(|(m, c)| (m, scalars.shift_down(c, 1))));
            self.spend(f.terms().len(), work)?;
            let carried = self.product(&carries, &self.prime, work)?;
            *f = self.ring.add(&f.filtered(|m| pairing(m, weights) > order), &carried);
        }
    }

    /// The same for the equation.
    pub(super) fn leading(&mut self, weights: [i64; 3], limit: i64, work: &Work) -> Step<(i64, Form)> {
        let mut equation = std::mem::take(&mut self.equation);
        let found = self.leading_of(&mut equation, weights, limit, work);
        self.equation = equation;
        found
    }

    /// The patch after a monomial change of coordinates, with the equation over a monomial that then divides it.
    pub(super) fn moved(&self, map: &dyn Fn([i64; 3]) -> [i64; 3], divisor: [i64; 3]) -> Self {
        let over = |m| plus(map(m), divisor.map(|e| -e));
        Self {
            ring: self.ring.clone(),
            field: self.field.clone(),
            degree: self.degree,
            equation: self.equation.moved(over),
            prime: self.prime.moved(map),
            known: over(self.known),
        }
    }

    /// `f` with `y + shift` for `y`.
    pub(super) fn sheared(&self, f: &Function, shift: &Function, work: &Work) -> Result<Function> {
        let image = self.ring.add(shift, &self.ring.with_integers([(power(Y, 1), 1)]));
        (0..=f.highest()[Y]).rev().try_fold(Function::default(), |high, j| {
            let row = f.filtered(|m| m[Y] == j).shifted(power(Y, -j));
            Ok(self.ring.add(&self.product(&high, &image, work)?, &row))
        })
    }

    /// Moves the origin to where one coordinate has this residue. Unless that is 0, the coordinate is a unit there.
    pub(super) fn translate(&mut self, variable: usize, residue: &FieldElement, work: &Work) -> Result<()> {
        if self.field.is_zero(residue) {
            return Ok(());
        }
        self.truncate_along(variable, 0);
        let (scalars, shift) = (self.scalars(), self.scalars().lift(residue));
        // With that coordinate last, the terms of each row follow one another.
        let swap = |mut m: [i64; 3]| {
            m.swap(variable, Z);
            m
        };
        let translated = |f: &Function| {
            let (swapped, mut found) = (f.moved(swap), Vec::new());
            let terms: Vec<_> = swapped.terms().collect();
            for terms in terms.chunk_by(|a, b| a.0[..Z] == b.0[..Z]) {
                let [i, j, degree] = terms[terms.len() - 1].0;
                self.spend((degree * (degree + 4) / 4) as usize, work)?;
                let mut row = vec![scalars.zero(); degree as usize + 1];
                terms.iter().for_each(|(m, c)| row[m[Z] as usize] = (*c).clone());
                found.extend(
                    Univariate(scalars)
                        .translated(row, &shift)
                        .into_iter()
                        .zip(0..)
                        .map(|(c, k)| ([i, j, k], c)),
                );
            }
            Ok::<_, Error>(self.ring.polynomial(found).moved(swap))
        };
        (self.equation, self.prime) = (translated(&self.equation)?, translated(&self.prime)?);
        Ok(())
    }

    /// The patch over an extension of its field, and the images of some elements of that.
    pub(super) fn extended(
        &self,
        above: &ResidueField,
        elements: &[Residue],
        work: &Work,
    ) -> Result<(Self, Vec<FieldElement>)> {
        if above.degree() == 1 {
            return Ok((self.clone(), elements.concat()));
        }
        let (field, generator, root) = flattened(above, work)?;
        let scalars = Scalars::new(&field, self.scalars().precision())?;
        let generator = self.lifted_generator(&scalars, &generator)?;
        let embedded = |c: &Scalar| {
            let padded = |c: &_| std::iter::once(c).chain(&scalars.zero()[1..]).cloned().collect();
            Univariate(&scalars).evaluate(&c.iter().map(padded).collect::<Vec<Scalar>>(), &generator)
        };
        let image = |a: &Residue| {
            let coefficients = a.iter().map(|c| scalars.residue(&embedded(&self.scalars().lift(c))));
            Univariate(&field).evaluate(&coefficients.collect::<Vec<_>>(), &root)
        };
        self.spend(self.equation.terms().len() * field.degree(), work)?;
        let ring = LaurentRing::new(scalars.clone());
        let [equation, prime] = [&self.equation, &self.prime].map(|f| ring.mapped(f, embedded));
        let images = elements.iter().map(image).collect();
        Ok((
            Self { ring, field, degree: self.degree * above.degree(), equation, prime, known: self.known },
            images,
        ))
    }

    /// The image of the generator of the scalars among those of a larger field, from its residue.
    fn lifted_generator(&self, scalars: &Scalars, residue: &FieldElement) -> Result<Scalar> {
        if self.field.degree() == 1 {
            return Ok(scalars.zero());
        }
        let (lower, p) = (&self.field.modulus()[..self.field.degree()], self.field.characteristic());
        let modulus: Vec<_> =
            lower.iter().map(|&c| centred(c, p)).chain([1]).map(|c| scalars.integer(c)).collect();
        let (ring, start) = (Univariate(scalars), scalars.lift(residue));
        let slope = scalars.inverse(&ring.evaluate(&ring.derivative(&modulus), &start));
        hensel::root(
            scalars,
            &modulus,
            &start,
            &slope.ok_or_else(|| Error::internal("a modulus is inseparable"))?,
        )
    }

    /// The patch about the closed point of the `x`-axis at which an irreducible polynomial vanishes.
    pub(super) fn at_root(&self, factor: &[FieldElement], work: &Work) -> Result<Self> {
        let above = ResidueField::new(self.field.clone(), factor.to_vec());
        let (mut patch, root) = self.extended(&above, &[above.generator()], work)?;
        patch.translate(X, &root[0], work).map(|()| patch)
    }
}

/// An extension of a finite field as a field of its own, with the images of the base's generator and of its own.
fn flattened(above: &ResidueField, work: &Work) -> Result<(FiniteField, FieldElement, FieldElement)> {
    let base = &above.base;
    if base.degree() == 1 {
        let field = crate::number_field::flattened(above);
        return Ok((field.clone(), field.zero(), field.generator()));
    }
    let field = FiniteField::standard(base.characteristic(), base.degree() * above.degree(), work.budget())?;
    let (ring, constants) =
        (Univariate(&field), |digits: &[u64]| digits.iter().map(|&c| field.nth(c)).collect::<Vec<_>>());
    let root =
        |f: &[FieldElement]| ring.root(f, work)?.ok_or_else(|| Error::internal("a field has no embedding"));
    let generator = root(&constants(base.modulus()))?;
    let own =
        root(&above.modulus().iter().map(|c| ring.evaluate(&constants(c), &generator)).collect::<Vec<_>>())?;
    Ok((field, generator, own))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The patch of some terms over the 2-adic integers, in which `z = 2`.
    fn over_2(terms: &[([i64; 3], i64)]) -> Patch {
        let field = FiniteField::of_prime(2);
        let ring = LaurentRing::new(Scalars::new(&field, 8).unwrap());
        let (equation, prime) = (ring.with_integers(terms.to_vec()), ring.with_integers([(power(Z, 1), 1)]));
        Patch { ring, field, degree: 1, equation, prime, known: power(Z, 8) }
    }

    fn leading(patch: &mut Patch) -> Option<(i64, Vec<[i64; 3]>)> {
        patch.leading([1, 1, 1], i64::MAX, &Work::default()).ok().map(|(order, form)| (order, form.support()))
    }

    #[test]
    fn even_coefficients_are_carried_until_the_digits_run_out() {
        // 6·x + x·z is 8·x.
        let mut patch = over_2(&[([1, 0, 0], 6), ([1, 0, 1], 1), ([0, 5, 0], 1)]);
        assert_eq!(leading(&mut patch), Some((4, vec![[1, 0, 3]])));
        assert_eq!(leading(&mut over_2(&[([0, 0, 0], 2), ([0, 0, 1], -1)])), None);
    }

    /// The square of `x² + x + 1` has the order 2 at its root in `F_4`, and `x⁴ + x + 1` the order 1 at its own in `F_16`.
    #[test]
    fn the_field_grows_to_hold_a_point() {
        let work = Work::default();
        let row = |c: &[i64]| over_2(&c.iter().zip(0..).map(|(&c, i)| (power(X, i), c)).collect::<Vec<_>>());
        let quadratic = vec![FiniteField::of_prime(2).one(); 3];
        let mut square = row(&[1, 2, 3, 2, 1]).at_root(&quadratic, &work).unwrap();
        assert_eq!((square.degree, leading(&mut square).unwrap().0), (2, 2));

        let mut patch = row(&[1, 1, 0, 0, 1]).at_root(&quadratic, &work).unwrap();
        let section = in_plane(&patch.leading([0, 0, 1], 1, &work).ok().unwrap().1);
        let roots = crate::algebra::bivariate::slice(&patch.field, &section, 1, 0);
        let mut patch =
            patch.at_root(&Univariate(&patch.field).irreducible_factors(&roots)[0], &work).unwrap();
        assert_eq!((patch.degree, leading(&mut patch).unwrap().0), (4, 1));
    }
}
