//! Monomials and polynomials in two functions, with as few full-size products as possible.

use super::chains::{Chain, Exponent, Scheme};
use crate::algebra::laurent::Laurent;
use crate::geometry::coordinate_ring::{CoordinateRing, Element};
use crate::ring::{AdicRing, Ring, Row};
use crate::support::error::Result;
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
pub(super) struct Evaluator<R: Ring> {
    polynomials: Vec<Laurent<R::Element, 2>>,
    scheme: Scheme,
}

/// The monomials in two functions that an [`Evaluator`] needs. They serve every coarser ring too.
pub(super) struct Powers<'a, R: Ring> {
    evaluator: &'a Evaluator<R>,
    digits: u32,
    images: &'a [Element<R>],
    products: Vec<Element<R>>,
}

impl<R: AdicRing> Evaluator<R> {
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
    fn value(&self, index: usize) -> &Element<R> {
        self.images.get(index).unwrap_or_else(|| &self.products[index - self.images.len()])
    }

    /// One of the extra monomials.
    pub(super) fn monomial(&self, exponent: Exponent) -> &Element<R> {
        self.value(self.evaluator.scheme.chain.index(exponent))
    }

    /// The values of the polynomials `which`.
    pub(super) fn evaluate(&self, ring: &CoordinateRing<R>, which: Range<usize>) -> Vec<Element<R>> {
        let Evaluator { polynomials, scheme } = self.evaluator;
        let count = self.images.len() + self.products.len();
        let groups = scheme.groups[which.clone()].iter().flatten();
        let used: BTreeSet<usize> =
            groups.flat_map(|group| group.terms.iter().map(|term| term.1).chain(group.giant)).collect();
        let coarser =
            |index: usize| if used.contains(&index) { ring.truncate(self.value(index)) } else { ring.zero() };
        let truncated: Vec<Element<R>> =
            (0..count).filter(|_| ring.precision() < self.digits).map(coarser).collect();
        let mut factors: Vec<&Element<R>> =
            (0..count).map(|index| truncated.get(index).unwrap_or(self.value(index))).collect();

        let (mut scalars, mut sums, mut outer) = (Vec::new(), Vec::new(), Vec::new());
        for (polynomial, groups) in polynomials[which.clone()].iter().zip(&scheme.groups[which.clone()]) {
            let giants = groups.iter().zip(count + sums.len()..);
            outer.push(giants.filter_map(|(group, sum)| Some((sum, group.giant?))).collect());
            let placed = |&(term, baby): &(usize, usize)| (scalars.len() + term, baby);
            sums.extend(groups.iter().map(|group| group.terms.iter().map(placed).collect()));
            let constant = |c: &R::Element| Row::new(&ring.scalars, 0, vec![ring.scalars.truncate(c)]);
            scalars.extend(polynomial.terms().map(|term| constant(term.1)));
        }
        let one = [ring.scalars.one()];
        let (plain, scaled): (Vec<Vec<_>>, Vec<Vec<_>>) = sums
            .iter()
            .map(|sum: &Vec<(usize, usize)>| {
                sum.iter().partition(|term| scalars[term.0].coefficients() == one)
            })
            .unzip();
        let mut inner = ring.combinations(&scalars.iter().collect::<Vec<_>>(), &factors, &scaled);
        for (sum, plain) in inner.iter_mut().zip(plain) {
            plain.into_iter().for_each(|(_, baby)| ring.add_assign(sum, factors[baby]));
        }
        factors.extend(&inner);
        let (mut values, mut inner) = (ring.products(&factors, &outer), inner.iter());
        for (value, groups) in values.iter_mut().zip(&scheme.groups[which]) {
            for (_, sum) in groups.iter().zip(inner.by_ref()).filter(|pair| pair.0.giant.is_none()) {
                ring.add_assign(value, sum);
            }
        }
        values
    }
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
