//! Resultants in `y`, by Collins's subresultants.

use super::{LocalRing, Poly, Row, Sum, Univariate};
use crate::support::{Pause, Result};

/// Up to sign, the resultant in `y` of two polynomials over a field, each given by its coefficients of `1, y, y², …`.
/// `a` is at least as long as `b`. It is empty if they have a common factor, or `b` is zero.
pub(crate) fn resultant<F: LocalRing>(
    field: &F,
    mut a: Vec<Poly<F>>,
    mut b: Vec<Poly<F>>,
    pause: &Pause<'_>,
) -> Result<Poly<F>> {
    let ring = Univariate(field);
    let power = |a: &Poly<F>, exponent: usize| match exponent {
        0 => vec![field.one()],
        _ => (1..exponent).fold(a.clone(), |power, _| ring.mul(&power, a)),
    };
    let (mut leading, mut scale) = (vec![field.one()], vec![field.one()]);
    while b.len() > 1 {
        pause()?;
        let gap = a.len() - b.len();
        let divisor = ring.mul(&leading, &power(&scale, gap));
        let divided = |c: &Poly<F>| pause().map(|()| ring.exact_quotient(c, &divisor));
        let rest = pseudo_remainder(field, a, &b).iter().map(divided).collect::<Result<Vec<_>>>()?;
        leading = b[b.len() - 1].clone();
        if gap > 0 {
            scale = ring.exact_quotient(&power(&leading, gap), &power(&scale, gap - 1));
        }
        (a, b) = (b, rest);
    }
    Ok(b.first().map_or_else(Vec::new, |last| {
        ring.exact_quotient(&power(last, a.len() - 1), &power(&scale, a.len() - 2))
    }))
}

/// The remainder by `b` of `a` times the leading coefficient of `b`, once for each step of the division.
pub(super) fn pseudo_remainder<F: LocalRing>(field: &F, a: Vec<Poly<F>>, b: &[Poly<F>]) -> Vec<Poly<F>> {
    let row = |c: &Poly<F>| Row::new(field, 0, c.clone());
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Random, Ring};
    use crate::ring::FiniteField;

    /// The resultant of a product of factors `y − r(x)` with any `b` is the product of the `b(x, r(x))`.
    #[test]
    fn agrees_with_the_product_over_the_roots() {
        let mut rng = fastrand::Rng::with_seed(9);
        for (prime, degree) in [(2, 1), (3, 2), (101, 1)].into_iter().cycle().take(90) {
            let field = FiniteField::new(prime, degree).unwrap();
            let (ring, count) = (Univariate(&field), rng.usize(1..7));
            let mut random = || ring.trimmed((0..rng.usize(..6)).map(|_| field.random(&mut rng)).collect());
            let (mut a, mut b) = (vec![vec![field.one()]], (0..count).map(|_| random()).collect::<Vec<_>>());
            while b.pop_if(|row| row.is_empty()).is_some() {}
            let mut expected = vec![field.one()];
            for root in (0..count).map(|_| random()) {
                expected = ring.mul(
                    &expected,
                    &b.iter().rev().fold(Vec::new(), |high, c| ring.add(&ring.mul(&high, &root), c)),
                );
                a.insert(0, Vec::new());
                (1..a.len()).for_each(|j| a[j - 1] = ring.sub(&a[j - 1], &ring.mul(&a[j], &root)));
            }
            let at_one = |rows: &[Vec<_>]| {
                ring.trimmed(rows.iter().map(|row| ring.evaluate(row, &field.one())).collect())
            };
            assert_eq!(ring.resultant(&at_one(&a), &at_one(&b)), ring.evaluate(&expected, &field.one()));
            let found = resultant(&field, a, b, &|| Ok(())).unwrap();
            assert!(found == expected || ring.add(&found, &expected).is_empty());
        }
    }
}
