//! A symbol of a system that may have been meant as the field's generator.
//!
//! If the system is a curve for that value, then with the symbol as a coordinate it has one more dimension. It is then read
//! as a curve only if some weights make it homogeneous and give the symbol a weight. So those weights must be usual ones.

use super::plane::Plane;
use super::syntax::words::{self, shown};
use super::syntax::{Read, refuse};
use super::values::{Names, Scalars};
use crate::algebra::Polynomial;
use dashu_ratio::RBig;

/// A basis of the weights that make each equation homogeneous. They are the kernel of the Gram matrix of the steps between
/// the exponents of its terms.
fn gradings<E>(equations: &[Polynomial<E>], count: usize) -> Vec<Vec<RBig>> {
    let mut gram = vec![vec![0i64; count]; count];
    for (f, first) in equations.iter().filter_map(|f| Some((f, f.keys().next()?))) {
        for step in f.keys().map(|monomial| monomial.over(first)) {
            for (i, row) in gram.iter_mut().enumerate().filter(|row| step.exponent(row.0) != 0) {
                row.iter_mut()
                    .enumerate()
                    .for_each(|(j, entry)| *entry += step.exponent(i) * step.exponent(j));
            }
        }
    }
    let mut basis: Vec<Vec<RBig>> =
        (0..count).map(|i| (0..count).map(|j| u8::from(i == j).into()).collect()).collect();
    for row in &gram {
        let value = |weights: &[RBig]| {
            weights.iter().zip(row).fold(RBig::ZERO, |sum, (w, &c)| sum + w * RBig::from(c))
        };
        let Some(pivot) = basis.iter().position(|weights| !value(weights).is_zero()) else { continue };
        let pivot = basis.remove(pivot);
        for weights in &mut basis {
            let factor = value(weights) / value(&pivot);
            weights.iter_mut().zip(&pivot).for_each(|(w, p)| *w -= &factor * p);
        }
    }
    basis
}

/// Whether some gradings are those of a space that people use, with this variable as a coordinate: two coordinates have
/// the least weight, and a heavier one is not `is_linear`, as a coefficient would be.
fn is_usual(gradings: &[Vec<RBig>], variable: usize, is_linear: bool) -> bool {
    let [weights] = gradings else { return !is_linear };
    let sizes: Vec<RBig> = weights.iter().map(|weight| weight / &weights[variable]).collect();
    let least = sizes.iter().min().cloned().unwrap_or_default();
    least > RBig::ZERO
        && sizes.iter().filter(|size| **size == least).count() > 1
        && (least.is_one() || !is_linear)
}

/// Refuses such a symbol. `variables` are those of the `equations`, in their order.
pub(super) fn refuse_generator<F: Scalars>(
    plane: &Plane<'_, F>,
    variables: &[String],
    equations: &[Polynomial<F::Element>],
    places: &Names,
) -> Read<()> {
    let could_be = |name: &str| {
        let is_family =
            || variables.iter().any(|other| other != name && words::stem(other) == words::stem(name));
        let is_conventional =
            (name == "a" && !places.contains_key("b")) || name.starts_with(|c| ('α'..='ω').contains(&c));
        let is_free =
            (plane.is_extension && !plane.has_generator) || is_conventional || ["i", "I"].contains(&name);
        is_free
            && !plane.declared.contains(name)
            && !"xyzXYZ".contains(name)
            && (words::stem(name) == name || !is_family())
    };
    let is_homogeneous =
        |f: &Polynomial<_>| f.keys().next().map(|m| m.degree()) == f.keys().last().map(|m| m.degree());
    if !variables.iter().any(|name| could_be(name)) || equations.iter().all(is_homogeneous) {
        return Ok(());
    }
    plane.meter.spend(equations.iter().map(|f| f.len()).sum(), 0)?;
    let gradings = gradings(equations, variables.len());
    let is_stray = |&(index, name): &(usize, &String)| {
        let is_linear = equations.iter().flat_map(|f| f.keys()).all(|monomial| monomial.exponent(index) <= 1);
        let has_weight = gradings.iter().any(|weights| !weights[index].is_zero());
        could_be(name) && has_weight && !is_usual(&gradings, index, is_linear)
    };
    match variables.iter().enumerate().find(is_stray) {
        Some((_, name)) => refuse(
            places[name.as_str()],
            format!(
                "`{}` is ambiguous: it may be the generator of a field, or a coordinate of a weighted space. For the first, \
                 give the field ({}); for the second, declare the variables, as in var('x y z t')",
                shown(name),
                plane.hint()
            ),
        ),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Monomial;

    #[test]
    fn the_weights_of_a_double_cover_of_a_conic_are_usual() {
        let polynomial = |terms: &[[i64; 4]]| -> Polynomial<()> {
            terms.iter().map(|term| (Monomial::from_fn(&|i| term.get(i).copied().unwrap_or(0)), ())).collect()
        };
        let cover = [
            polynomial(&[[0, 0, 0, 2], [4, 0, 0, 0]]),
            polynomial(&[[2, 0, 0, 0], [0, 2, 0, 0], [0, 0, 2, 0]]),
        ];
        assert!(is_usual(&gradings(&cover, 4), 3, false));
        // y² = x³ + t, z² = x.
        let stray = [
            polynomial(&[[0, 2, 0, 0], [3, 0, 0, 0], [0, 0, 0, 1]]),
            polynomial(&[[0, 0, 2, 0], [1, 0, 0, 0]]),
        ];
        let found = gradings(&stray, 4);
        assert_eq!(
            found[0].iter().map(|weight| weight / &found[0][2]).collect::<Vec<_>>(),
            [2, 3, 1, 6].map(RBig::from)
        );
        assert!(!is_usual(&found, 3, true));
    }
}
