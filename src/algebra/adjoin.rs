//! Towers of fields, each kept as one simple extension of the same base however many steps led to it.

use super::{Extension, Field, Finite, Lines, Random, Ring, Univariate, crout, matrix};
use crate::support::{Result, Work};

/// An element of an extension of `B`.
pub(crate) type Algebraic<B> = Vec<<B as Ring>::Element>;

/// A field over whose finite extensions polynomials can be factored.
pub(crate) trait Factoring: Field {
    /// A random element, among more of them as the attempts go on.
    fn trial(&self, attempt: usize, rng: &mut fastrand::Rng) -> Self::Element;

    /// The distinct monic irreducible factors of a polynomial that is not zero.
    fn factors(
        field: &Extension<Self>,
        polynomial: &[Algebraic<Self>],
        work: &Work,
    ) -> Result<Vec<Vec<Algebraic<Self>>>>;
}

impl<F: Finite> Factoring for F {
    fn trial(&self, _: usize, rng: &mut fastrand::Rng) -> F::Element {
        self.random(rng)
    }

    fn factors(
        field: &Extension<F>,
        polynomial: &[Algebraic<F>],
        work: &Work,
    ) -> Result<Vec<Vec<Algebraic<F>>>> {
        if field.degree() > 1 {
            return Univariate(field).metered_factors(polynomial, work);
        }
        let factors = Univariate(&field.base).metered_factors(&polynomial.concat(), work)?;
        Ok(factors.iter().map(|factor| factor.chunks(1).map(<[_]>::to_vec).collect()).collect())
    }
}

/// A root of a separable polynomial over a smaller field, in the algebra that it generates: a field, if the polynomial
/// is irreducible.
#[derive(Clone)]
pub(crate) struct Root<B: Field> {
    pub(crate) field: Extension<B>,
    pub(crate) value: Algebraic<B>,
    bases: Bases<B>,
}

#[derive(Clone)]
enum Bases<B: Field> {
    /// The two fields are the same.
    Same,
    /// The smaller field is the base, and the root is the generator.
    Simple,
    /// The powers of the smaller field's generator in the larger; and those of the larger's, as polynomials in the root.
    Changed { small: Lines<B>, large: Lines<B> },
}

impl<B: Factoring> Root<B> {
    /// For a monic `polynomial`.
    pub(crate) fn new(small: &Extension<B>, polynomial: Vec<Algebraic<B>>, work: &Work) -> Result<Self> {
        Self::with_trials(small, polynomial, &|attempt, rng| small.base.trial(attempt, rng), work)
    }

    /// One root of each irreducible factor of a polynomial that is not zero.
    pub(crate) fn all(field: &Extension<B>, polynomial: &[Algebraic<B>], work: &Work) -> Result<Vec<Self>> {
        let factors = B::factors(field, polynomial, work)?;
        factors.into_iter().map(|factor| Self::new(field, factor, work)).collect()
    }
}

impl<B: Field> Root<B> {
    /// As [`new`](Self::new), with the random elements of [`Factoring::trial`].
    pub(crate) fn with_trials(
        small: &Extension<B>,
        polynomial: Vec<Algebraic<B>>,
        trial: &dyn Fn(usize, &mut fastrand::Rng) -> B::Element,
        work: &Work,
    ) -> Result<Self> {
        if polynomial.len() == 2 {
            return Ok(Self { field: small.clone(), value: small.neg(&polynomial[0]), bases: Bases::Same });
        } else if small.degree() == 1 {
            let field = Extension::new(small.base.clone(), polynomial.concat());
            return Ok(Self { value: field.generator(), field, bases: Bases::Simple });
        }
        let (base, tower) = (&small.base, Extension::new(small.clone(), polynomial));
        let (degree, mut rng) = (small.degree() * tower.degree(), fastrand::Rng::with_seed(3));
        // Most elements generate the tower. Their powers are then a basis, in which to write everything else.
        for attempt in 0.. {
            work.spend((degree as f64).powi(3), base.weight())?;
            let generator: Vec<_> = (0..tower.degree())
                .map(|_| (0..small.degree()).map(|_| trial(attempt, &mut rng)).collect())
                .collect();
            let inner = (0..small.degree())
                .map(|i| tower.constant(matrix::unit_vector(base, small.degree(), i).collect()));
            let powers = super::powers(&tower, &generator).take(degree + 1);
            let mut columns: Lines<B> =
                powers.chain([tower.generator()]).chain(inner).map(|a| a.concat()).collect();
            if let Some(mut solutions) = crout::express(base, &columns, degree, degree) {
                columns.truncate(degree);
                let bases = Bases::Changed { small: solutions.split_off(2), large: columns };
                let modulus = solutions[0].iter().map(|c| base.neg(c)).chain([base.one()]).collect();
                return Ok(Self {
                    field: Extension::new(base.clone(), modulus),
                    value: solutions.remove(1),
                    bases,
                });
            }
        }
        unreachable!("the meter ends the search")
    }

    /// The image of an element of the smaller field.
    pub(crate) fn embed(&self, a: &Algebraic<B>) -> Algebraic<B> {
        match &self.bases {
            Bases::Same => a.clone(),
            Bases::Simple => self.field.constant(a[0].clone()),
            Bases::Changed { small, .. } => {
                matrix::combine(&self.field.base, std::slice::from_ref(a), small).remove(0)
            }
        }
    }

    /// An element of the larger field, as a polynomial in the root over the smaller.
    pub(crate) fn decompose(&self, a: &Algebraic<B>) -> Vec<Algebraic<B>> {
        match &self.bases {
            Bases::Same => vec![a.clone()],
            Bases::Simple => a.chunks(1).map(<[_]>::to_vec).collect(),
            Bases::Changed { small, large } => {
                let digits = matrix::combine(&self.field.base, std::slice::from_ref(a), large);
                digits[0].chunks(small.len()).map(<[_]>::to_vec).collect()
            }
        }
    }
}
