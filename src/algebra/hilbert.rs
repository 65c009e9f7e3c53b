//! The dimension and the degree of a monomial ideal, from its Hilbert series.

use super::Monomial;
use crate::support::{Result, Work};

/// Without the generators that another one divides.
fn minimal(generators: &[Monomial]) -> Vec<Monomial> {
    let mut kept: Vec<Monomial> = Vec::new();
    for generator in generators {
        if !kept.iter().any(|other| other.divides(generator)) {
            kept.retain(|other| !generator.divides(other));
            kept.push(*generator);
        }
    }
    kept
}

/// `N` in the Hilbert series `N(t)/(1 − t)^variables`, modulo `2^128`.
///
/// For a monomial `m`, the series of `I` is that of `I + (m)` plus `t^deg m` times that of `I : m`.
fn numerator(generators: Vec<Monomial>, variables: usize, work: &Work) -> Result<Vec<i128>> {
    let (mut pending, mut sum) = (vec![(generators, 0)], Vec::<i128>::new());
    while let Some((generators, shift)) = pending.pop() {
        work.spend((generators.len() * (generators.len() + variables)) as f64 / 4.0, 1)?;
        let generators = minimal(&generators);
        let exponents =
            |variable: usize| generators.iter().map(move |m| m.exponent(variable)).filter(|&e| e > 0);
        let shared = (0..variables).map(|v| (exponents(v).count(), v)).max().filter(|found| found.0 > 1);
        if let Some((_, variable)) = shared {
            let pivot = Monomial::power(variable, exponents(variable).min().unwrap_or(1));
            let quotients = generators.iter().map(|m| m.lcm(&pivot).over(&pivot)).collect();
            pending.push((quotients, shift + pivot.degree() as usize));
            pending.push(([&generators[..], &[pivot]].concat(), shift));
            continue;
        }
        // Coprime generators are a regular sequence.
        let mut product = vec![1i128];
        for degree in generators.iter().map(|m| m.degree() as usize) {
            product.resize(product.len() + degree, 0);
            (degree..product.len())
                .rev()
                .for_each(|i| product[i] = product[i].wrapping_sub(product[i - degree]));
        }
        work.spend(product.len() as f64, 1)?;
        sum.resize(sum.len().max(shift + product.len()), 0);
        sum[shift..].iter_mut().zip(product).for_each(|(sum, term)| *sum = sum.wrapping_add(term));
    }
    Ok(sum)
}

/// The order of the pole of the series at 1, unless the ideal is everything, and its leading coefficient there.
pub(super) fn size(
    generators: Vec<Monomial>,
    variables: usize,
    work: &Work,
) -> Result<(Option<usize>, usize)> {
    let mut series = numerator(generators, variables, work)?;
    for dimension in (0..=variables).rev() {
        // Partial sums divide by 1 − t, and the last is the value at 1.
        (1..series.len()).for_each(|i| series[i] = series[i].wrapping_add(series[i - 1]));
        if let Some(value) = series.pop().filter(|&value| value != 0) {
            return Ok((Some(dimension), usize::try_from(value).unwrap_or(usize::MAX)));
        }
    }
    Ok((None, 0))
}
