//! Which products to take, to reach some monomials in two functions. No arithmetic happens here.

use crate::laurent::minus;
use std::collections::{BTreeMap, BTreeSet};

pub(super) type Exponent = [i64; 2];
const GENERATORS: [Exponent; 2] = [[1, 0], [0, 1]];

/// A list of values that starts with three given ones, and grows by waves of products.
///
/// The products of one wave go together, and so share their transforms.
pub(super) struct Chain {
    /// Each product, as a sum with one pair of indices of earlier values.
    pub(super) waves: Vec<Vec<Vec<(usize, usize)>>>,
    /// The monomial of each value.
    monomials: Vec<Exponent>,
}

/// Monomials, each with its depth and the two whose product it is.
type Steps = BTreeMap<Exponent, (usize, [Exponent; 2])>;

fn reach(steps: &mut Steps, m: Exponent) -> usize {
    if let Some(known) = steps.get(&m) {
        return known.0;
    }
    let splits = steps.iter().filter_map(|(&a, known)| Some((known.0.max(steps.get(&minus(m, a))?.0), a)));
    let first =
        splits.min().map_or(if m[0] > 0 && m[1] > 0 { [m[0], 0] } else { m.map(|c| c / 2) }, |best| best.1);
    let depth = 1 + reach(steps, first).max(reach(steps, minus(m, first)));
    steps.insert(m, (depth, [first, minus(m, first)]));
    depth
}

fn by_degree(monomials: &[Exponent]) -> Vec<Exponent> {
    let mut sorted = monomials.to_vec();
    sorted.sort_by_key(|m| (m[0] + m[1], m[0]));
    sorted
}

impl Chain {
    /// The `wanted` monomials, from the given values `X`, `Y` and 1.
    pub(super) fn of_powers(wanted: &[Exponent]) -> Self {
        let mut chain = Self { waves: Vec::new(), monomials: vec![[1, 0], [0, 1], [0, 0]] };
        let mut steps: Steps = chain.monomials.iter().map(|&given| (given, (0, [given; 2]))).collect();
        for depth in 1..=by_degree(wanted).into_iter().map(|m| reach(&mut steps, m)).max().unwrap_or(0) {
            let wave = steps.iter().filter(|step| step.1.0 == depth);
            chain.waves.push(
                wave.clone().map(|(_, (_, [a, b]))| vec![(chain.index(*a), chain.index(*b))]).collect(),
            );
            chain.monomials.extend(wave.map(|step| *step.0));
        }
        chain
    }

    /// A seed times the `wanted` monomials, each from a neighbour. The given values are `X`, `Y`, and
    /// the seed times `corner`, which divides them all.
    pub(super) fn of_multiples(wanted: &[Exponent], corner: Exponent) -> Self {
        // Each monomial, with the generator that leads to it.
        let mut steps = BTreeMap::from([(corner, 0)]);
        for mut m in by_degree(wanted) {
            while !steps.contains_key(&m) {
                let divisors = steps.keys().filter(|known| known[0] <= m[0] && known[1] <= m[1]);
                let axis = usize::from(
                    divisors
                        .max_by_key(|known| known[0] + known[1])
                        .is_some_and(|nearest| nearest[0] == m[0]),
                );
                steps.insert(m, axis);
                m = minus(m, GENERATORS[axis]);
            }
        }
        let order = by_degree(&steps.keys().copied().collect::<Vec<_>>());
        let mut chain = Self { waves: Vec::new(), monomials: [&GENERATORS[..], &order].concat() };
        let product = |m: &Exponent| vec![(steps[m], chain.index(minus(*m, GENERATORS[steps[m]])))];
        let waves = order[1..]
            .chunk_by(|a, b| a[0] + a[1] == b[0] + b[1])
            .map(|wave| wave.iter().map(product).collect());
        chain.waves = waves.collect();
        chain
    }

    /// The last place of a monomial among the values.
    pub(super) fn index(&self, monomial: Exponent) -> usize {
        self.monomials.iter().rposition(|&m| m == monomial).unwrap_or(0)
    }
}

/// How to evaluate some polynomials, by baby steps in the first variable and giant steps in both.
pub(super) struct Scheme {
    pub(super) chain: Chain,
    /// Sums with scalar coefficients: pairs of a term, counted through all the polynomials, and a value of the chain.
    pub(super) sums: Vec<Vec<(usize, usize)>>,
    /// For each sum its polynomial, and the value that multiplies it unless that is 1.
    pub(super) uses: Vec<(usize, Option<usize>)>,
}

impl Scheme {
    /// The cheapest scheme for polynomials with these supports.
    pub(super) fn new(supports: &[Vec<Exponent>]) -> Self {
        let widest = supports.iter().flatten().map(|m| m[0]).max().unwrap_or(0);
        let others =
            (1..=(2 * widest.isqrt() + 2).min(widest)).map(|stride| Self::with_stride(supports, stride));
        others.fold(Self::with_stride(supports, widest + 1), |best, other| {
            if other.cost() < best.cost() { other } else { best }
        })
    }

    fn with_stride(supports: &[Vec<Exponent>], stride: i64) -> Self {
        let split = |m: &Exponent| ([m[0] % stride, 0], [m[0] - m[0] % stride, m[1]]);
        let chain = Chain::of_powers(
            &supports.iter().flatten().map(split).flat_map(<[Exponent; 2]>::from).collect::<Vec<_>>(),
        );
        let (mut groups, mut term) = (BTreeMap::<(usize, Exponent), Vec<(usize, usize)>>::new(), 0);
        for (which, support) in supports.iter().enumerate() {
            let mixed: BTreeSet<Exponent> =
                support.iter().map(split).filter(|part| part.0 != [0, 0]).map(|part| part.1).collect();
            for (baby, giant) in support.iter().map(split) {
                let (inner, outer) = if mixed.contains(&giant) { (baby, giant) } else { (giant, baby) };
                groups.entry((which, outer)).or_default().push((term, chain.index(inner)));
                term += 1;
            }
        }
        let uses = groups
            .keys()
            .map(|&(which, giant)| (which, (giant != [0, 0]).then(|| chain.index(giant))))
            .collect();
        Self { chain, sums: groups.into_values().collect(), uses }
    }

    /// In halves of a transform of one function. Going back costs twice as much as going forth.
    fn cost(&self) -> usize {
        let inputs: BTreeSet<usize> = self.sums.iter().flatten().map(|term| term.1).collect();
        let outer = self.uses.iter().filter_map(|&(which, giant)| Some((which, giant?)));
        let (results, giants): (BTreeSet<usize>, BTreeSet<usize>) = outer.clone().unzip();
        let transforms = inputs.len() + 2 * self.sums.len() + 2 * (outer.count() + giants.len());
        13 * self.chain.monomials.len() + 10 * results.len() + transforms
    }
}
