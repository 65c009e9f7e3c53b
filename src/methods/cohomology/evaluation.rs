//! Monomials and polynomials in two functions, with as few full-size products as possible.

use super::chains::{Chain, Exponent, Group, Link, Scheme, Term};
use crate::algebra::Laurent;
use crate::geometry::{CoordinateRing, Element};
use crate::ring::{AdicRing, Ring, Row};
use crate::support::Result;
use std::collections::BTreeSet;
use std::ops::Range;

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

/// Some polynomials with no negative exponents, and how to evaluate them.
pub(super) struct Substitution<R: Ring> {
    polynomials: Vec<Laurent<R::Element, 2>>,
    scheme: Scheme,
}

/// The monomials in two functions that a [`Substitution`] needs. They serve every coarser ring too.
pub(super) struct Powers<'a, R: Ring> {
    evaluator: &'a Substitution<R>,
    digits: u32,
    images: &'a [Element<R>],
    products: Vec<Element<R>>,
}

impl<R: AdicRing> Substitution<R> {
    /// The `extra` monomials are computed on the way. With `short_x`, powers of the first function count as free.
    pub(super) fn new(polynomials: Vec<Laurent<R::Element, 2>>, extra: &[Exponent], short_x: bool) -> Self {
        let supports: Vec<Vec<Exponent>> = polynomials.iter().map(Laurent::support).collect();
        Self {
            scheme: if short_x { Scheme::by_rows(&supports, extra) } else { Scheme::new(&supports, extra) },
            polynomials,
        }
    }

    pub(super) fn at<'a>(
        &'a self,
        ring: &CoordinateRing<R>,
        images: &'a [Element<R>],
        report: &dyn Fn(f64) -> Result<()>,
    ) -> Result<Powers<'a, R>> {
        let products = run(&self.scheme.chain, ring, images, ring.one(), report)?;
        Ok(Powers { evaluator: self, digits: ring.precision(), images, products })
    }
}

impl<R: AdicRing> Powers<'_, R> {
    fn value(&self, Link(index): Link) -> &Element<R> {
        self.images.get(index).unwrap_or_else(|| &self.products[index - self.images.len()])
    }

    /// One of the extra monomials.
    pub(super) fn monomial(&self, exponent: Exponent) -> &Element<R> {
        self.value(self.evaluator.scheme.chain.link(exponent))
    }

    /// The values of the chain that `groups` use, in a ring that is coarser than theirs. The others are left 0.
    fn truncated(&self, ring: &CoordinateRing<R>, groups: &[Vec<Group>]) -> Vec<Element<R>> {
        let all_groups = groups.iter().flatten();
        let links = all_groups.flat_map(|group| group.terms.iter().map(|term| term.1).chain(group.giant));
        let used: BTreeSet<Link> = links.collect();
        self.links()
            .map(|link| if used.contains(&link) { ring.truncate(self.value(link)) } else { ring.zero() })
            .collect()
    }

    fn links(&self) -> impl Iterator<Item = Link> + use<R> {
        (0..self.images.len() + self.products.len()).map(Link)
    }

    /// The values of the polynomials `which`.
    pub(super) fn evaluate(&self, ring: &CoordinateRing<R>, which: Range<usize>) -> Vec<Element<R>> {
        let polynomials = &self.evaluator.polynomials[which.clone()];
        let groups = &self.evaluator.scheme.groups[which];
        let truncated = (ring.precision() < self.digits).then(|| self.truncated(ring, groups));
        let chain: Vec<&Element<R>> = match &truncated {
            Some(truncated) => truncated.iter().collect(),
            None => self.links().map(|link| self.value(link)).collect(),
        };
        giant_steps(ring, groups, &chain, &baby_steps(ring, polynomials, groups, &chain))
    }
}

/// For each group of each polynomial, the sum of its coefficients times their baby steps.
fn baby_steps<R: AdicRing>(
    ring: &CoordinateRing<R>,
    polynomials: &[Laurent<R::Element, 2>],
    groups: &[Vec<Group>],
    chain: &[&Element<R>],
) -> Vec<Element<R>> {
    let (one, mut constants) = (ring.scalars.one(), Vec::new());
    // A coefficient 1 needs no product.
    let (mut scaled, mut plain) = (Vec::new(), Vec::new());
    for (polynomial, groups) in polynomials.iter().zip(groups) {
        let coefficients: Vec<R::Element> =
            polynomial.terms().map(|term| ring.scalars.truncate(term.1)).collect();
        for group in groups {
            let mut products = Vec::new();
            for &(Term(term), Link(baby)) in &group.terms {
                if coefficients[term] == one {
                    plain.push((scaled.len(), chain[baby]));
                } else {
                    products.push((constants.len(), baby));
                    constants.push(Row::new(&ring.scalars, 0, vec![coefficients[term].clone()]));
                }
            }
            scaled.push(products);
        }
    }
    let mut sums = ring.combinations(&constants.iter().collect::<Vec<_>>(), chain, &scaled);
    plain.into_iter().for_each(|(sum, baby)| ring.add_assign(&mut sums[sum], baby));
    sums
}

/// For each polynomial, the sum of the `inner` values of its groups times their giant steps.
fn giant_steps<R: Ring>(
    ring: &CoordinateRing<R>,
    groups: &[Vec<Group>],
    chain: &[&Element<R>],
    inner: &[Element<R>],
) -> Vec<Element<R>> {
    let (mut factors, mut inner) = (chain.to_vec(), inner.iter());
    let (mut products, mut plain) = (vec![Vec::new(); groups.len()], Vec::new());
    for (polynomial, groups) in groups.iter().enumerate() {
        for (group, sum) in groups.iter().zip(inner.by_ref()) {
            if let Some(Link(giant)) = group.giant {
                products[polynomial].push((factors.len(), giant));
                factors.push(sum);
            } else {
                plain.push((polynomial, sum));
            }
        }
    }
    let mut values = ring.products(&factors, &products);
    plain.into_iter().for_each(|(polynomial, sum)| ring.add_assign(&mut values[polynomial], sum));
    values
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
    let take = |&m| std::mem::replace(&mut values[chain.link(m).0 - images.len()], ring.zero());
    Ok(wanted.iter().map(take).collect())
}
