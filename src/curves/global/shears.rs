//! Coordinates in which a smooth plane curve has small coefficients. The work of a forest grows with their length.
//!
//! The changes are in `SL₃(Z)`, so they keep the reduction at every prime.

use super::GlobalEquation;
use crate::algebra::{Laurent, LaurentRing};
use crate::curves::plane;
use crate::number_field::{Number, NumberField, Q, bits};
use crate::ring::Ring;
use crate::support::{Result, Work};
use dashu_ratio::RBig;

/// A change is kept only if it divides the squared norm by this, since it may add terms.
const WORTHWHILE: u32 = 1 << 8;

type Form = Laurent<Number, 3>;

/// The square of Bombieri's norm, which rotations keep, up to a constant.
fn size(form: &Form) -> RBig {
    let weight =
        |m: [i64; 3]| m.into_iter().flat_map(|e| 1..=e).fold(RBig::ONE, |product, i| product * RBig::from(i));
    form.terms().fold(RBig::ZERO, |sum, (m, c)| sum + Q.dot(c, c) * weight(m))
}

/// The form with `x_i + factor·x_j` for `x_i`.
fn sheared(field: &NumberField, form: &Form, [i, j]: [usize; 2], factor: &RBig) -> Form {
    let mut terms = Vec::new();
    for (mut monomial, c) in form.terms() {
        let mut c = c.clone();
        for taken in 1..=monomial[i] + 1 {
            terms.push((monomial, c.clone()));
            let ratio = factor * RBig::from(monomial[i]) / RBig::from(taken);
            c.iter_mut().for_each(|part| *part *= &ratio);
            (monomial[i], monomial[j]) = (monomial[i] - 1, monomial[j] + 1);
        }
    }
    LaurentRing::new(field.clone()).polynomial(terms)
}

/// `f` after every shear that makes it smaller, if it is a smooth plane curve of this genus.
pub(super) fn reduced(
    field: &NumberField,
    f: GlobalEquation,
    genus: usize,
    work: &Work,
) -> Result<GlobalEquation> {
    let degree = plane::degree(&f);
    if (degree - 1) * (degree - 2) != 2 * genus as i64 {
        return Ok(f);
    }
    let mut form: Form = LaurentRing::new(field.clone())
        .polynomial(f.terms().map(|([i, j], c)| ([i, j, degree - i - j], c.clone())));
    let (first, mut least, mut before) = (size(&form), size(&form), None);
    while before.replace(least.clone()).as_ref() != Some(&least) {
        for (pair, sign) in [[0, 1], [1, 0], [0, 2], [2, 0], [1, 2], [2, 1]]
            .into_iter()
            .flat_map(|pair| [(pair, 1), (pair, -1)])
        {
            // The steps double while they help.
            for factor in std::iter::successors(Some(RBig::from(sign)), |factor| Some(factor * RBig::from(2)))
            {
                let words = Q.weight() + bits(std::slice::from_ref(&least)) / 128;
                work.spend(degree.pow(3) as f64 * field.degree() as f64, words)?;
                let moved = sheared(field, &form, pair, &factor);
                let own = size(&moved);
                if own >= least {
                    break;
                }
                (form, least) = (moved, own);
            }
        }
    }
    if least * RBig::from(WORTHWHILE) > first {
        return Ok(f);
    }
    Ok(LaurentRing::new(field.clone()).polynomial(form.terms().map(|([i, j, _], c)| ([i, j], c.clone()))))
}

#[cfg(test)]
mod tests {
    use crate::RationalCurve;
    use crate::support::Work;

    #[test]
    fn a_disguised_quartic_is_small_again() {
        let equation = "x^4 + 2*y^4 + x*y*z^2 - 3*z^4"
            .replace('x', "(41*X + 29*Y + 7)")
            .replace('y', "(17*X + 12*Y + 3)")
            .replace('z', "(24*X + 17*Y + 5)");
        let curve = RationalCurve::parse(&equation.to_lowercase()).unwrap();
        let model = curve.standard(&Work::default()).unwrap().unwrap();
        assert!(model.equation.terms().all(|(_, c)| super::bits(c) < 8), "{:?}", model.equation);
    }
}
