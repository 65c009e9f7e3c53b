//! Resultants in `y`, by Collins's subresultants.

use super::univariate::Univariate;
use super::{LocalRing, Row, Sum};

type Polynomial<F> = Vec<<F as super::Ring>::Element>;

/// Up to sign, the resultant in `y` of two polynomials over a field, each given by its coefficients of `1, y, y², …`.
/// `a` is at least as long as `b`. It is empty if they have a common factor, or `b` is zero.
pub(crate) fn resultant<F: LocalRing>(
    field: &F,
    mut a: Vec<Polynomial<F>>,
    mut b: Vec<Polynomial<F>>,
) -> Polynomial<F> {
    let ring = Univariate(field);
    let power = |a: &Polynomial<F>, exponent: usize| match exponent {
        0 => vec![field.one()],
        _ => (1..exponent).fold(a.clone(), |power, _| ring.mul(&power, a)),
    };
    let (mut leading, mut scale) = (vec![field.one()], vec![field.one()]);
    while b.len() > 1 {
        let gap = a.len() - b.len();
        let divisor = ring.mul(&leading, &power(&scale, gap));
        let rest: Vec<Polynomial<F>> =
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
fn pseudo_remainder<F: LocalRing>(
    field: &F,
    a: Vec<Polynomial<F>>,
    b: &[Polynomial<F>],
) -> Vec<Polynomial<F>> {
    let row = |c: &Polynomial<F>| Row::new(field, 0, c.clone());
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
