//! Monomials and polynomials in two functions, with as few full-size products as possible.

use super::chains::{Chain, Exponent, Scheme};
use crate::coordinate_ring::{CoordinateRing, Element};
use crate::error::Result;
use crate::laurent::Laurent;
use crate::ring::{Ring, Row};

/// The values of a chain after the two `images`. `report` hears the fraction done before each wave.
fn run<R: Ring>(
    chain: &Chain,
    ring: &CoordinateRing<R>,
    images: &[Element<R>],
    third: Element<R>,
    report: &dyn Fn(f64) -> Result<()>,
) -> Result<Vec<Element<R>>> {
    let (mut values, total) = (vec![third], 1 + chain.waves.iter().map(Vec::len).sum::<usize>());
    for wave in &chain.waves {
        report(values.len() as f64 / total as f64)?;
        values.extend(ring.products(&images.iter().chain(&values).collect::<Vec<_>>(), wave));
    }
    Ok(values)
}

/// Each of `polynomials`, which have no negative exponents, at the two `images`.
pub(super) fn evaluate<R: Ring>(
    ring: &CoordinateRing<R>,
    polynomials: &[Laurent<R::Element, 2>],
    images: &[Element<R>],
    report: &dyn Fn(f64) -> Result<()>,
) -> Result<Vec<Element<R>>> {
    let scheme = Scheme::new(&polynomials.iter().map(Laurent::support).collect::<Vec<_>>());
    let powers = run(&scheme.chain, ring, images, ring.one(), report)?;
    let mut factors: Vec<&Element<R>> = images.iter().chain(&powers).collect();
    let scalars: Vec<_> = polynomials
        .iter()
        .flat_map(Laurent::terms)
        .map(|term| Row::new(&ring.scalars, 0, vec![term.1.clone()]))
        .collect();
    let inner = ring.combinations(&scalars.iter().collect::<Vec<_>>(), &factors, &scheme.sums);
    report(1.0)?;
    let mut sums = vec![Vec::new(); polynomials.len()];
    for (index, &(which, giant)) in scheme.uses.iter().enumerate() {
        sums[which].extend(giant.map(|giant| (factors.len() + index, giant)));
    }
    factors.extend(&inner);
    let mut values = ring.products(&factors, &sums);
    for (&(which, _), sum) in scheme.uses.iter().zip(&inner).filter(|pair| pair.0.1.is_none()) {
        ring.add_assign(&mut values[which], sum);
    }
    Ok(values)
}

/// `seed` times each of the `wanted` monomials in the two `images`.
pub(super) fn multiples<R: Ring>(
    ring: &CoordinateRing<R>,
    images: &[Element<R>],
    mut seed: Element<R>,
    wanted: &[Exponent],
    report: &dyn Fn(f64) -> Result<()>,
) -> Result<Vec<Element<R>>> {
    let corner = [0, 1].map(|axis| wanted.iter().map(|m| m[axis]).min().unwrap_or(0));
    for (image, exponent) in images.iter().zip(corner).filter(|pair| pair.1 > 0) {
        seed = ring.mul(&seed, &ring.pow(image, exponent as u64));
    }
    let chain = Chain::of_multiples(wanted, corner);
    let mut values = run(&chain, ring, images, seed, report)?;
    Ok(wanted.iter().map(|&m| std::mem::replace(&mut values[chain.index(m) - 2], ring.zero())).collect())
}
