//! Residue fields, each as one extension of the curve's field however many steps led to it.

use super::Work;
use crate::algebra;
use crate::algebra::extension::Extension;
use crate::algebra::matrix;
use crate::algebra::univariate::Univariate;
use crate::ring::{FieldElement, Finite, FiniteField, Ring};
use crate::support::error::Result;

pub(crate) type ResidueField = Extension<FiniteField>;
pub(crate) type Residue = Vec<FieldElement>;

/// A root of an irreducible polynomial over a residue field, in the field that it generates.
pub(super) struct Root {
    pub(super) field: ResidueField,
    pub(super) value: Residue,
    /// The image of each power of the smaller field's generator, unless the fields are the same.
    embedding: Option<Vec<Residue>>,
}

impl Root {
    /// The image of an element of the smaller field.
    pub(super) fn embed(&self, a: &Residue) -> Residue {
        let Some(powers) = &self.embedding else { return a.clone() };
        let terms = powers.iter().zip(a).map(|(power, c)| self.field.scaled(power, c));
        terms.fold(self.field.zero(), |sum, term| self.field.add(&sum, &term))
    }

    /// For a monic, irreducible `factor`.
    pub(super) fn new(small: &ResidueField, factor: Vec<Residue>, work: &Work<'_>) -> Result<Self> {
        if factor.len() == 2 {
            return Ok(Self { field: small.clone(), value: small.neg(&factor[0]), embedding: None });
        } else if small.degree() == 1 {
            let field = Extension::new(small.base.clone(), factor.concat());
            return Ok(Self { value: field.generator(), embedding: Some(vec![field.one()]), field });
        }
        let (base, tower) = (&small.base, Extension::new(small.clone(), factor));
        let (degree, mut rng) = (small.degree() * tower.degree(), fastrand::Rng::with_seed(3));
        // Most elements generate the tower. Their powers are then a basis, in which to write everything else.
        loop {
            work.spend((degree as f64).powi(3), base.degree())?;
            let generator = tower.random(&mut rng);
            let powers = algebra::powers(&tower, &generator);
            let inner = (0..small.degree())
                .map(|i| tower.constant(matrix::unit_vector(base, small.degree(), i).collect()));
            let columns: Vec<_> =
                powers.take(degree + 1).chain([tower.generator()]).chain(inner).map(|a| a.concat()).collect();
            let Some(mut solutions) = matrix::solve_all(base, matrix::transposed(&columns), degree, degree)
            else {
                continue;
            };
            let embedding = Some(solutions.split_off(2));
            let modulus = solutions[0].iter().map(|c| base.neg(c)).chain([base.one()]).collect();
            return Ok(Self {
                field: Extension::new(base.clone(), modulus),
                value: solutions.remove(1),
                embedding,
            });
        }
    }

    /// One root of each irreducible factor of a polynomial that is not zero.
    pub(super) fn all(field: &ResidueField, polynomial: &[Residue], work: &Work<'_>) -> Result<Vec<Self>> {
        let factors = match field.degree() {
            1 => {
                let factors = irreducible_factors(&field.base, &polynomial.concat(), work)?;
                factors.iter().map(|factor| factor.chunks(1).map(<[_]>::to_vec).collect()).collect()
            }
            _ => irreducible_factors(field, polynomial, work)?,
        };
        factors.into_iter().map(|factor| Self::new(field, factor, work)).collect()
    }
}

/// The distinct monic irreducible factors of a polynomial that is not zero.
pub(super) fn irreducible_factors<F: Finite>(
    field: &F,
    polynomial: &[F::Element],
    work: &Work<'_>,
) -> Result<Vec<Vec<F::Element>>> {
    work.spend((polynomial.len() as f64).powi(2), field.absolute_degree())?;
    let radical = Univariate(field).radical(polynomial);
    let (degree, bits) = (radical.len() as f64 - 1.0, field.cardinality().bits() as f64);
    if degree > 1.0 {
        work.spend(degree * degree * (degree + bits) / 4.0, field.absolute_degree())?;
    }
    Ok(Univariate(field).irreducible_factors(&radical))
}

/// The monic minimal polynomial of `a` over the curve's field.
pub(super) fn minimal_polynomial(field: &ResidueField, a: &Residue) -> Vec<FieldElement> {
    let powers = algebra::powers(field, a);
    let powers: Vec<Residue> = powers.take(field.degree() + 1).collect();
    let degree = matrix::echelon(&field.base, &mut powers.clone(), field.degree()).len();
    let lower =
        matrix::solve(&field.base, matrix::transposed(&powers[..=degree]), degree).unwrap_or_default();
    lower.iter().map(|c| field.base.neg(c)).chain([field.base.one()]).collect()
}
