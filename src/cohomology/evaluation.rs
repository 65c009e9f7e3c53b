//! Monomials and polynomials in two functions, with as few full-size products as possible.

use crate::coordinate_ring::{CoordinateRing, Element};
use crate::error::Result;
use crate::laurent::{Laurent, minus};
use crate::ring::{Ring, Row};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

type Exponent = [i64; 2];
const GENERATORS: [Exponent; 2] = [[1, 0], [0, 1]];

/// Monomials, each with its depth and the two whose product it is.
struct Chain(BTreeMap<Exponent, (usize, [Exponent; 2])>);

impl Chain {
    fn new(wanted: impl IntoIterator<Item = Exponent>) -> Self {
        let mut chain =
            Self([[0, 0], [1, 0], [0, 1]].into_iter().map(|given| (given, (0, [given; 2]))).collect());
        let mut wanted: Vec<Exponent> = wanted.into_iter().collect();
        wanted.sort_by_key(|m| m[0] + m[1]);
        wanted.into_iter().for_each(|m| _ = chain.add(m));
        chain
    }

    fn add(&mut self, m: Exponent) -> usize {
        if let Some(known) = self.0.get(&m) {
            return known.0;
        }
        let splits =
            self.0.iter().filter_map(|(&a, known)| Some((known.0.max(self.0.get(&minus(m, a))?.0), a)));
        let first = splits
            .min()
            .map_or(if m[0] > 0 && m[1] > 0 { [m[0], 0] } else { m.map(|c| c / 2) }, |best| best.1);
        let depth = 1 + self.add(first).max(self.add(minus(m, first)));
        self.0.insert(m, (depth, [first, minus(m, first)]));
        depth
    }

    /// Products of one depth go together, and so share their transforms.
    fn run<'a, R: Ring>(
        &self,
        ring: &CoordinateRing<R>,
        images: &'a [Element<R>],
    ) -> BTreeMap<Exponent, Cow<'a, Element<R>>> {
        let given = GENERATORS.into_iter().zip(images.iter().map(Cow::Borrowed));
        let mut values: BTreeMap<_, _> = given.chain([([0, 0], Cow::Owned(ring.one()))]).collect();
        for depth in 1..=self.0.values().map(|step| step.0).max().unwrap_or(0) {
            let steps: Vec<_> = self.0.iter().filter(|step| step.1.0 == depth).collect();
            let index = |m: Exponent| values.range(..m).count();
            let sums: Vec<_> = steps.iter().map(|(_, (_, [a, b]))| vec![(index(*a), index(*b))]).collect();
            let products = ring.products(&values.values().map(Cow::as_ref).collect::<Vec<_>>(), &sums);
            values.extend(steps.iter().map(|step| *step.0).zip(products.into_iter().map(Cow::Owned)));
        }
        values
    }
}

/// The monomial `m` as a low power of the first variable, and a giant step.
fn split(m: Exponent, stride: i64) -> (Exponent, Exponent) {
    ([m[0] % stride, 0], [m[0] - m[0] % stride, m[1]])
}

/// The chain for a stride, and its cost in transforms of one function.
fn plan<E>(polynomials: &[Laurent<E, 2>], stride: i64) -> (usize, Chain) {
    let parts = |f: &Laurent<E, 2>| f.support().into_iter().map(move |m| split(m, stride));
    let used: BTreeSet<Exponent> =
        polynomials.iter().flat_map(parts).flat_map(|(baby, giant)| [baby, giant]).collect();
    let inner = |f| {
        parts(f)
            .filter(|(baby, giant)| *baby != [0, 0] && *giant != [0, 0])
            .map(|part| part.1)
            .collect::<BTreeSet<_>>()
            .len()
    };
    let sums: usize = polynomials.iter().map(inner).sum();
    let chain = Chain::new(used.iter().copied());
    (4 * chain.0.len() + used.len() + 2 * sums + if sums > 0 { 2 * polynomials.len() } else { 0 }, chain)
}

/// Each of `polynomials`, which have no negative exponents, at the two `images`.
pub(super) fn evaluate<R: Ring>(
    ring: &CoordinateRing<R>,
    polynomials: &[Laurent<R::Element, 2>],
    images: &[Element<R>],
) -> Vec<Element<R>> {
    let widest = polynomials.iter().map(|f| f.highest()[0]).max().unwrap_or(0);
    let strides = (1..=2 * widest.isqrt() + 2).chain([widest + 1]);
    let stride = strides.min_by_key(|&stride| plan(polynomials, stride).0).unwrap_or(1);
    let powers = plan(polynomials, stride).1.run(ring, images);
    let index = |m: Exponent| powers.range(..m).count();

    // First the sums with scalar coefficients, one for each polynomial and giant step …
    let (mut scalars, mut groups) = (Vec::new(), BTreeMap::<(usize, Exponent), Vec<(usize, usize)>>::new());
    for (which, f) in polynomials.iter().enumerate() {
        let mixed: BTreeSet<Exponent> = f
            .support()
            .into_iter()
            .map(|m| split(m, stride))
            .filter(|part| part.0 != [0, 0])
            .map(|part| part.1)
            .collect();
        for (m, c) in f.terms() {
            let (baby, giant) = split(m, stride);
            let (inner, outer) = if mixed.contains(&giant) { (baby, giant) } else { (giant, baby) };
            groups.entry((which, outer)).or_default().push((scalars.len(), index(inner)));
            scalars.push(Row::new(&ring.scalars, 0, vec![c.clone()]));
        }
    }
    let mut factors: Vec<&Element<R>> = powers.values().map(Cow::as_ref).collect();
    let inner = ring.combinations(
        &scalars.iter().collect::<Vec<_>>(),
        &factors,
        &groups.values().cloned().collect::<Vec<_>>(),
    );

    // … then their products with the giant steps.
    let (mut sums, mut direct) = (vec![Vec::new(); polynomials.len()], Vec::new());
    for (&(which, giant), sum) in groups.keys().zip(&inner) {
        if giant == [0, 0] {
            direct.push((which, sum));
        } else {
            sums[which].push((factors.len(), index(giant)));
            factors.push(sum);
        }
    }
    let mut values = ring.products(&factors, &sums);
    direct.into_iter().for_each(|(which, sum)| ring.add_assign(&mut values[which], sum));
    values
}

/// `seed` times each of the `wanted` monomials in the two `images`, each from a neighbour.
pub(super) fn multiples<R: Ring>(
    ring: &CoordinateRing<R>,
    images: &[Element<R>],
    seed: Element<R>,
    wanted: &[Exponent],
    report: &dyn Fn(f64) -> Result<()>,
) -> Result<Vec<Element<R>>> {
    let corner = [0, 1].map(|axis| wanted.iter().map(|m| m[axis]).min().unwrap_or(0));
    let seed = if corner == [0, 0] {
        seed
    } else {
        ring.mul(&seed, &Chain::new([corner]).run(ring, images)[&corner])
    };
    let degree = |m: Exponent| m[0] + m[1] - corner[0] - corner[1];
    // Each monomial, by degree, with the generator that leads to it.
    let mut steps = BTreeMap::from([((0, corner), 0)]);
    for mut m in wanted.iter().map(|&m| (degree(m), m)).collect::<BTreeSet<_>>().into_iter().map(|key| key.1)
    {
        while !steps.contains_key(&(degree(m), m)) {
            let below = steps
                .keys()
                .map(|key| key.1)
                .rfind(|known| known[0] <= m[0] && known[1] <= m[1])
                .unwrap_or(corner);
            let axis = usize::from(below[0] == m[0]);
            steps.insert((degree(m), m), axis);
            m = minus(m, GENERATORS[axis]);
        }
    }
    let (mut values, all) = (BTreeMap::from([(corner, seed)]), steps.iter().skip(1).collect::<Vec<_>>());
    for wave in all.chunk_by(|a, b| a.0.0 == b.0.0) {
        report(values.len() as f64 / steps.len() as f64)?;
        let factors: Vec<&Element<R>> = images.iter().chain(values.values()).collect();
        let sums = wave
            .iter()
            .map(|&(&(_, m), &axis)| vec![(axis, 2 + values.range(..minus(m, GENERATORS[axis])).count())]);
        let products = ring.products(&factors, &sums.collect::<Vec<_>>());
        values.extend(wave.iter().map(|step| step.0.1).zip(products));
    }
    Ok(wanted.iter().filter_map(|m| values.remove(m)).collect())
}
