//! The least field that holds the coefficients of an equation.

use super::Curve;
use crate::algebra::{self, crout};
use crate::ring::{FieldElement, FiniteField, Ring, Word, Zp};
use crate::support::{Budget, Result, Stage};
use num_integer::Integer;

/// The degree of the field that the coefficients generate, if that is a proper subfield.
fn subfield_degree(
    field: &FiniteField,
    coefficients: &[&FieldElement],
    budget: &Budget,
) -> Result<Option<usize>> {
    let (n, mut degree) = (field.degree(), 1);
    let Some(least_divisor) = (2..=n).find(|&divisor| n.is_multiple_of(divisor)) else { return Ok(None) };
    for &c in coefficients.iter().filter(|c| c[1..].iter().any(|&digit| digit != 0)) {
        let (mut conjugate, mut own) = (field.pow(c, field.characteristic()), 1);
        while conjugate != *c {
            if own == n / least_divisor {
                return Ok(None);
            }
            budget.report(Stage::Model, 0.0)?;
            (conjugate, own) = (field.pow(&conjugate, field.characteristic()), own + 1);
        }
        degree = degree.lcm(&own);
        if degree == n {
            return Ok(None);
        }
    }
    Ok(Some(degree))
}

impl Curve {
    /// The same equation over the field that its coefficients generate, if that is smaller.
    pub(crate) fn descended(&self, budget: &Budget) -> Result<Option<Self>> {
        let (field, prime) = (self.field(), self.field().characteristic());
        let coefficients: Vec<&FieldElement> = self.equation().terms().map(|term| term.1).collect();
        let Some(degree) = subfield_degree(field, &coefficients, budget)? else { return Ok(None) };
        let (base, mut rng, mut generator) =
            (Zp::<Word>::new(prime, 1)?, fastrand::Rng::with_seed(5), field.one());
        // A random walk through the ring of the coefficients soon meets a generator, whose powers are then a basis.
        loop {
            budget.report(Stage::Model, 0.0)?;
            let [factor, term] = [0; 2].map(|_| coefficients[rng.usize(..coefficients.len())]);
            generator = field.add(&field.mul(&generator, factor), &field.times(term, rng.i64(0..2)));
            generator = field.add(&generator, &field.integer(rng.i64(0..2)));
            let powers = algebra::powers(field, &generator);
            let of_powers = powers.take(degree + 1).map(|power| power.to_vec());
            let columns = of_powers.chain(coefficients.iter().map(|c| c.to_vec()));
            let Some(solutions) = crout::express(&base, &columns.collect::<Vec<_>>(), degree, degree) else {
                continue;
            };
            let modulus: Vec<u64> = solutions[0].iter().map(|c| base.neg(c)).chain([1]).collect();
            let subfield = if degree == 1 {
                FiniteField::new(prime, 1)?
            } else {
                FiniteField::of_irreducible(prime, modulus)
            };
            let terms =
                self.equation().terms().zip(&solutions[1..]).map(|(term, c)| (term.0, subfield.element(c)));
            return Self::new(&subfield, terms).map(Some);
        }
    }
}
