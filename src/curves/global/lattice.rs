//! Small integer bases for spaces of small dimension, which keep the coefficients of a model small.

use crate::algebra::crout;
use crate::number_field::Q;
use crate::ring::Ring;
use crate::support::sort;
use dashu_ratio::RBig;

type Vector = Vec<RBig>;

fn subtract(a: &Vector, factor: &RBig, b: &Vector) -> Vector {
    a.iter().zip(b).map(|(a, b)| a - factor * b).collect()
}

/// Shortens each vector by the nearest combination of the shorter ones, until that gains nothing: Semaev's algorithm.
fn shorten(basis: &mut [Vector]) {
    let mut is_shorter = true;
    while std::mem::take(&mut is_shorter) {
        sort::by_key(basis, |v| Q.dot(v, v));
        for last in 1..basis.len() {
            let gram: Vec<Vector> =
                basis[..=last].iter().map(|v| basis[..last].iter().map(|w| Q.dot(v, w)).collect()).collect();
            let nearest = crout::express(&Q, &gram, last, 0).map_or(Vec::new(), |found| found.concat());
            let steps = nearest.iter().zip(&*basis);
            let shorter = steps.fold(basis[last].clone(), |v, (c, w)| subtract(&v, &c.round().into(), w));
            if Q.dot(&shorter, &shorter) < Q.dot(&basis[last], &basis[last]) {
                (basis[last], is_shorter) = (shorter, true);
            }
        }
    }
}

/// A short basis of the integer vectors in the span of a reduced echelon `basis`.
pub(super) fn integer_basis(mut basis: Vec<Vector>) -> Vec<Vector> {
    for place in 0..basis[0].len() {
        if basis.iter().all(|v| v[place].is_int()) {
            continue;
        }
        // Euclid's algorithm leaves one vector with an entry here, and a multiple of it clears the denominator.
        for other in 1..basis.len() {
            while !basis[other][place].is_zero() {
                let quotient = (&basis[0][place] / &basis[other][place]).round();
                basis[0] = subtract(&basis[0], &quotient.into(), &basis[other]);
                basis.swap(0, other);
            }
        }
        let denominator = RBig::from(basis[0][place].denominator().clone());
        basis[0].iter_mut().for_each(|c| *c *= &denominator);
        shorten(&mut basis);
    }
    shorten(&mut basis);
    basis
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_basis_is_found_again_from_its_echelon_form() {
        let short: Vec<Vector> = [[3, 0, 1, -2, 5], [7, 2, -4, 1, 0], [-1, 9, 2, 6, 1]]
            .iter()
            .map(|v| v.map(RBig::from).into())
            .collect();
        let columns = |lines: &[Vector]| crate::algebra::matrix::transposed(lines);
        let echelon = crout::kernel(&Q, &columns(&crout::kernel(&Q, &columns(&short))));
        assert!(echelon.iter().flatten().any(|c| !c.is_int()));
        let lengths = |basis: &[Vector]| basis.iter().map(|v| Q.dot(v, v)).collect::<Vec<_>>();
        assert!(
            lengths(&integer_basis(echelon))
                .iter()
                .zip(lengths(&short))
                .all(|(found, known)| *found <= known)
        );
    }
}
