//! A tower `F_p ⊂ F_q ⊂ K` as one extension of `F_p` by a sparse modulus, and the same for its unramified rings.
//!
//! A product in a tower doubles the length on each floor. Over `F_p` it does so once. With `K = F_q`, this only
//! replaces the modulus.

use super::zp::centred;
use super::{FieldElement, Finite, FiniteField, Operators, Ring, Unramified};
use crate::algebra::{self, Extension, Univariate, hensel, matrix};
use crate::support::{Budget, Error, Result, Stage};
use num_bigint::BigInt;

/// An isomorphism from a tower to a field on a sparse modulus.
pub(crate) struct Flattening {
    pub(crate) field: FiniteField,
    /// The powers of the image of the generator of `F_q`, below its degree.
    lower: Vec<FieldElement>,
    /// The image of the generator of `K`.
    upper: FieldElement,
}

/// The conjugates `z, z^Q, …` of the generator of a field, over the subfield `F_Q` that has this `index` in it.
fn conjugates<F: Finite>(field: &F, generator: F::Element, index: usize) -> Vec<F::Element> {
    let mut conjugates = vec![generator];
    for i in 1..index {
        let powers = 0..field.absolute_degree() / index;
        conjugates.push(powers.fold(conjugates[i - 1].clone(), |power, _| field.pow(&power, field.prime())));
    }
    conjugates
}

impl Flattening {
    /// The degree of `F_q` is above 1.
    pub(crate) fn new(tower: &Extension<FiniteField>, budget: &Budget) -> Result<Self> {
        let (base, n, pause) = (&tower.base, tower.base.degree(), &|| budget.report(Stage::Model, 0.0));
        let field = FiniteField::sparse(base.characteristic(), n * tower.degree(), budget)?;
        let (polynomials, digits) = (Univariate(&field), conjugates(base, base.generator(), n));
        let digits = matrix::transposed(&digits.iter().map(|a| a.to_vec()).collect::<Vec<_>>());
        let combine = |weights: &[FieldElement]| field.combinations(&digits, weights);
        let modulus: Vec<FieldElement> = base.modulus().iter().map(|&c| field.integer(c as i64)).collect();
        let generator = polynomials.conjugate_root(&modulus, &combine, 1, pause)?;
        let lower = algebra::powers(&field, &generator).take(n).collect();
        let mut flattening = Self { lower, upper: field.zero(), field: field.clone() };

        if tower.degree() > 1 {
            let roots = conjugates(tower, tower.generator(), tower.degree());
            let images: Vec<_> = roots.iter().map(|z| flattening.constants(z)).collect();
            let combine =
                |weights: &[FieldElement]| matrix::combine(&field, &[weights.to_vec()], &images).remove(0);
            flattening.upper =
                polynomials.conjugate_root(&flattening.constants(tower.modulus()), &combine, n, pause)?;
        }
        Ok(flattening)
    }

    /// The images of some elements of `F_q`.
    pub(crate) fn constants(&self, elements: &[FieldElement]) -> Vec<FieldElement> {
        self.field.combinations(&elements.iter().map(|a| a.to_vec()).collect::<Vec<_>>(), &self.lower)
    }

    /// The image of an element of the tower.
    pub(crate) fn image(&self, a: &[FieldElement]) -> FieldElement {
        Univariate(&self.field).evaluate(&self.constants(a), &self.upper)
    }
}

/// `Z_q` inside the unramified ring of a flattened tower.
pub(crate) struct Embedding<R: Ring> {
    base: R,
    pub(crate) ring: R,
    /// The images of the powers `a^i` of the generator of `Z_q`.
    powers: Vec<R::Element>,
    /// For each of them, the traces to `Z_p` of its products with the powers of the larger ring's generator.
    traces: Vec<Vec<BigInt>>,
    /// The basis of `Z_q` that is dual to the `a^i` under the trace.
    duals: Vec<R::Element>,
}

/// The modulus of a field's unramified ring.
fn lifted_modulus(field: &FiniteField) -> Vec<i64> {
    field.modulus().iter().map(|&c| centred(c, field.characteristic())).collect()
}

fn integers<R: Unramified>(ring: &R, a: &R::Element) -> Vec<BigInt> {
    ring.coordinates(a).into_iter().map(BigInt::from).collect()
}

impl<R: Unramified> Embedding<R> {
    /// `None` if this kind of ring has no extensions.
    pub(crate) fn new(base: &R, flattening: &Flattening) -> Result<Option<Self>> {
        let Some(ring) = base.with_residue_field(&flattening.field) else { return Ok(None) };
        let (small, whole) = (base.residue_field(), Operators::<BigInt>::default());
        let modulus = |ring: &R| -> Vec<R::Element> {
            lifted_modulus(&small).into_iter().map(|c| ring.integer(c)).collect()
        };
        let image = hensel::simple_root(&ring, &modulus(&ring), &ring.lift(&flattening.lower[1]))?;
        let powers: Vec<R::Element> = algebra::powers(&ring, &image).take(small.degree()).collect();

        let sums = Extension::new(
            whole.clone(),
            lifted_modulus(&flattening.field).into_iter().map(BigInt::from).collect(),
        )
        .traces();
        let traces = |power: &R::Element| {
            let coordinates = integers(&ring, power);
            (0..coordinates.len()).map(|j| whole.dot(&coordinates, &sums[j..])).collect()
        };

        // Euler's dual basis: the coefficients of m(X)/(X − a), over m′(a).
        let (polynomials, generator, modulus) =
            (Univariate(base), base.lift(&small.generator()), modulus(base));
        let slope = base.inverse(&polynomials.evaluate(&polynomials.derivative(&modulus), &generator));
        let cofactor = polynomials.quotient(&modulus, &[base.neg(&generator), base.one()]);
        let slope = slope.ok_or_else(|| Error::internal("a modulus is inseparable"))?;
        let duals = cofactor.iter().map(|c| base.mul(c, &slope)).collect();
        Ok(Some(Self {
            base: base.clone(),
            traces: powers.iter().map(traces).collect(),
            ring,
            powers,
            duals,
        }))
    }

    pub(crate) fn image(&self, a: &R::Element) -> R::Element {
        let mut sum = self.ring.zero();
        for (power, c) in self.powers.iter().zip(integers(&self.base, a)) {
            self.ring.add_assign(&mut sum, &self.ring.mul(power, &self.ring.big_integer(&c)));
        }
        sum
    }

    /// The trace to `Z_q`.
    pub(crate) fn trace(&self, a: &R::Element) -> R::Element {
        let (coordinates, mut sum) = (integers(&self.ring, a), self.base.zero());
        for (dual, traces) in self.duals.iter().zip(&self.traces) {
            let trace = Operators::<BigInt>::default().dot(&coordinates, traces);
            self.base.add_assign(&mut sum, &self.base.mul(dual, &self.base.big_integer(&trace)));
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::Random;
    use crate::ring::backend::Word;
    use crate::ring::{ValuationRing, Zq};

    #[test]
    fn roots_that_differ_by_a_square_are_told_apart() {
        for (p, k) in [(3, 2), (3, 4), (5, 3), (2, 3)] {
            // The Conway generator is primitive, so it has no k-th root.
            let field = FiniteField::new(p, 2).unwrap();
            let mut modulus = vec![field.zero(); k + 1];
            (modulus[0], modulus[k]) = (field.neg(&field.generator()), field.one());
            let tower = Extension::new(field.clone(), modulus);
            let flat = Flattening::new(&tower, &Budget::usual()).unwrap();
            assert_eq!([flat.field.pow(&flat.upper, k as u64)], flat.constants(&[field.generator()])[..]);
        }
    }

    #[test]
    fn the_trace_is_the_sum_of_the_conjugates_and_the_maps_keep_products() {
        let mut rng = fastrand::Rng::with_seed(5);
        for (p, n, k) in [(2, 4, 2), (2, 5, 3), (3, 3, 3), (7, 2, 5)] {
            let field = FiniteField::new(p, n).unwrap();
            let modulus = loop {
                let modulus: Vec<_> = (0..k).map(|_| field.random(&mut rng)).chain([field.one()]).collect();
                if Univariate(&field).is_irreducible(&modulus, p.pow(n as u32), &Budget::usual()).unwrap() {
                    break modulus;
                }
            };
            let tower = Extension::new(field.clone(), modulus);
            let flat = Flattening::new(&tower, &Budget::usual()).unwrap();
            let [a, b] = [0; 2].map(|_| tower.random(&mut rng));
            assert_eq!(flat.image(&tower.mul(&a, &b)), flat.field.mul(&flat.image(&a), &flat.image(&b)));

            let base = Zq::<Word>::new(&field, 12).unwrap();
            let embedding = Embedding::new(&base, &flat).unwrap().unwrap();
            let (ring, [c, d]) = (&embedding.ring, [&a[0], &b[0]].map(|c| base.pow(&base.lift(c), 50)));
            assert_eq!(
                embedding.image(&base.mul(&c, &d)),
                ring.mul(&embedding.image(&c), &embedding.image(&d))
            );
            let element = ring.pow(&ring.lift(&flat.image(&a)), 50);
            let conjugates = std::iter::successors(Some(element.clone()), |a| {
                ring.frobenius(std::slice::from_ref(a)).pop()
            });
            let sum = conjugates.step_by(n).take(k).fold(ring.zero(), |sum, a| ring.add(&sum, &a));
            assert_eq!(embedding.image(&embedding.trace(&element)), sum);
        }
    }
}
