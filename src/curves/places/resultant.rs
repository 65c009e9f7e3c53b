//! Resultants in `y`, by Collins's subresultants.

use super::{Equation, Polynomial, rows};
use crate::algebra::laurent::LaurentRing;
use crate::algebra::univariate::Univariate;
use crate::ring::{FiniteField, Ring, Row, Sum};

/// About how many products in the field it takes for an equation of these degrees.
pub(super) fn products(width: f64, height: f64) -> f64 {
    let degree = 2.0 * width * height + 1.0;
    height * height * degree * degree.min(400.0) / 40.0 + degree * degree
}

/// Up to sign, the resultant in `y` of `f` and its derivative in `variable`. It is empty if they have a common factor.
pub(super) fn with_derivative(field: &FiniteField, f: &Equation, variable: usize) -> Polynomial {
    let derivative = LaurentRing::new(field.clone()).derivative(f, variable);
    if derivative.terms().len() == 0 {
        return Vec::new();
    }
    let ring = Univariate(field);
    let power = |a: &Polynomial, exponent: usize| {
        (0..exponent).fold(vec![field.one()], |power, _| ring.mul(&power, a))
    };
    let (mut a, mut b) = (rows(field, f), rows(field, &derivative));
    let (mut leading, mut scale) = (vec![field.one()], vec![field.one()]);
    while b.len() > 1 {
        let gap = a.len() - b.len();
        let divisor = ring.mul(&leading, &power(&scale, gap));
        let rest: Vec<Polynomial> =
            pseudo_remainder(field, a, &b).iter().map(|c| ring.exact_quotient(c, &divisor)).collect();
        leading = b[b.len() - 1].clone();
        if gap > 0 {
            scale = ring.exact_quotient(&power(&leading, gap), &power(&scale, gap - 1));
        }
        (a, b) = (b, rest);
    }
    b.first().map_or_else(Vec::new, |last| {
        ring.exact_quotient(&power(last, a.len() - 1), &power(&scale, a.len() - 2))
    })
}

/// The remainder by `b` of `a` times the leading coefficient of `b`, once for each step of the division.
fn pseudo_remainder(field: &FiniteField, a: Vec<Polynomial>, b: &[Polynomial]) -> Vec<Polynomial> {
    let row = |c: &Polynomial| Row::new(field, 0, c.clone());
    let (mut a, b): (Vec<_>, Vec<_>) = (a.iter().map(row).collect(), b.iter().map(row).collect());
    while let Some(top) = (a.len() >= b.len()).then(|| a.pop()).flatten() {
        let (shift, negated) = (a.len() + 1 - b.len(), top.map(field, |_, c| field.neg(c)));
        let factors: Vec<&Row<_>> = b.iter().chain([&negated]).chain(&a).collect();
        let entry = |i: usize| {
            let cleared = i.checked_sub(shift).map(|j| (j, b.len()));
            Sum::new(cleared.into_iter().chain([(b.len() - 1, b.len() + 1 + i)]).collect())
        };
        a = field.convolve(&factors, &(0..a.len()).map(entry).collect::<Vec<_>>());
    }
    while a.pop_if(|c| c.is_empty()).is_some() {}
    a.into_iter().map(|c| Univariate(field).dense(c)).collect()
}
