//! The first patch of a model: an equation over a number field, written in powers of a uniformiser `z`.

use super::patch::{Function, Patch, Scalar, Scalars, Z, power};
use crate::algebra::{LaurentRing, Univariate, Valuation};
use crate::curves::GlobalEquation;
use crate::number_field::{Completion, Number, Q, flat, outline};
use crate::ring::{Finite, LocalRing, Ring, ValuationRing, centred};
use crate::support::{Error, Result, Work};
use dashu_ratio::RBig;

/// Writes integral numbers as series in `z`.
struct Expansion<'a> {
    prime: &'a Completion,
    scalars: Scalars,
    precision: i64,
    /// The number that the generator of the scalars stands for, to that precision.
    generator: Number,
    work: &'a Work,
}

impl<'a> Expansion<'a> {
    fn new(prime: &'a Completion, precision: i64, work: &'a Work) -> Result<Self> {
        let digits = (precision as usize).div_ceil(prime.ramification()) as u32;
        let (scalars, generator) = (Scalars::new(&prime.residues, digits)?, prime.field().zero());
        let mut expansion = Self { prime, scalars, precision, generator, work };
        if prime.residues.degree() > 1 {
            expansion.find_generator()?;
        }
        Ok(expansion)
    }

    /// The value at the generator of a polynomial with these digits.
    fn number(&self, digits: &[u64]) -> Number {
        let (field, p) = (self.prime.field(), self.prime.residues.characteristic());
        let coefficients: Vec<_> = digits.iter().map(|&c| field.integer(centred(c, p))).collect();
        Univariate(field).evaluate(&coefficients, &self.generator)
    }

    /// The value and the leading digit of a number, unless it is 0 to the precision.
    fn leading(&self, a: &Number) -> Result<Option<(i64, crate::ring::FieldElement)>> {
        let words = Q.weight() + crate::number_field::bits(a) / u64::BITS as usize;
        self.work.euclid(4 * self.prime.field().degree(), words)?;
        let leading = self.prime.leading(a).filter(|leading| leading.0 < self.precision);
        Ok(leading.map(|(value, c)| (value, flat(&c))))
    }

    /// Hensel's lemma on the modulus of the residue field, one digit at a time.
    fn find_generator(&mut self) -> Result<()> {
        let (field, k) = (self.prime.field(), &self.prime.residues);
        let modulus: Vec<_> = k.modulus().iter().map(|&c| k.nth(c)).collect();
        let slope = k.inverse(&Univariate(k).evaluate(&Univariate(k).derivative(&modulus), &k.generator()));
        let slope = slope.ok_or_else(|| Error::internal("a modulus is inseparable"))?;
        self.generator = self.prime.element(0, &k.generator());
        while let Some((value, c)) = self.leading(&self.number(k.modulus()))? {
            self.generator = field.sub(&self.generator, &self.prime.element(value, &k.mul(&c, &slope)));
        }
        Ok(())
    }

    /// The digits of a number, each with its power of `z`.
    fn digits(&self, mut rest: Number) -> Result<Vec<(i64, Scalar)>> {
        let (field, uniformiser, mut found) = (self.prime.field(), self.prime.power(1), Vec::new());
        while let Some((value, c)) = self.leading(&rest)? {
            rest = field.sub(&rest, &field.mul(&self.number(&c), &field.pow(&uniformiser, value as u64)));
            found.push((value, self.scalars.lift(&c)));
        }
        Ok(found)
    }

    /// The same, where a rational number stays whole.
    fn terms(&self, a: &Number) -> Result<Vec<(i64, Scalar)>> {
        if !a[1..].iter().all(RBig::is_zero) {
            return self.digits(a.clone());
        }
        let above = self.scalars.big_integer(&outline(a[0].numerator()));
        if a[0].is_int() {
            return Ok(vec![(0, above)]);
        }
        let below = self.scalars.inverse(&self.scalars.big_integer(&outline(a[0].denominator().as_ibig())));
        Ok(vec![(
            0,
            self.scalars.mul(&above, &below.ok_or_else(|| Error::internal("a model is not integral"))?),
        )])
    }
}

impl Patch {
    /// The affine plane over the integers at a prime, with an integral equation, modulo this power of a uniformiser.
    pub(super) fn new(prime: &Completion, f: &GlobalEquation, precision: i64, work: &Work) -> Result<Self> {
        let (expansion, field) = (Expansion::new(prime, precision, work)?, prime.field());
        let (ring, mut terms) = (LaurentRing::new(expansion.scalars.clone()), Vec::new());
        for ([i, j], c) in f.terms() {
            terms.extend(expansion.terms(c)?.into_iter().map(|(k, c)| ([i, j, k], c)));
        }
        let p = match field.degree() {
            1 => vec![(1, expansion.scalars.one())],
            _ => expansion.digits(field.constant(prime.residues.characteristic().into()))?,
        };
        let p: Function = ring.polynomial(p.into_iter().map(|(k, c)| (power(Z, k), c)));
        let (equation, field) = (ring.polynomial(terms), prime.residues.clone());
        Ok(Self { ring, field, degree: 1, equation, prime: p, known: power(Z, precision) })
    }

    /// The same in another chart of the projective model, whose equation has its terms at these places.
    pub(super) fn in_chart(&self, map: &dyn Fn([i64; 3]) -> [i64; 3]) -> Self {
        Self { equation: self.equation.moved(map), ..self.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::NamedNumberField;

    /// The expansion of a product, less the product of the expansions, is 0 to every digit.
    #[test]
    fn expansions_multiply_at_every_kind_of_prime() {
        let (mut rng, work, precision) = (fastrand::Rng::with_seed(3), Work::default(), 9);
        for text in
            ["a", "a^2 + 1", "a^2 + a + 1", "a^4 + a^2 + 1 - 2*a^3*2", "a^6 + 108", "a^3 - a^2 - 2*a - 8"]
        {
            let field = NamedNumberField::read(text).unwrap().field;
            for prime in [2, 3].into_iter().flat_map(|p| Completion::above(&field, p, &work).unwrap()) {
                let [a, b] =
                    [0; 2].map(|_| (0..field.degree()).map(|_| Q.integer(rng.i64(-99..99))).collect());
                let [a, b, product] = [&a, &b, &field.mul(&a, &b)].map(|c: &Number| {
                    let constant = LaurentRing::new(field.clone()).polynomial([([0, 0], c.clone())]);
                    Patch::new(&prime, &constant, precision, &work).unwrap()
                });
                let mut error =
                    a.ring.sub(&product.equation, &a.product(&a.equation, &b.equation, &work).unwrap());
                let order = a.leading_of(&mut error, power(Z, 1), precision, &work).ok().unwrap().0;
                assert_eq!(order, precision, "{text}");
            }
        }
    }
}
