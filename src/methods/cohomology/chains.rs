//! Which products to take, to reach some monomials in two functions. No arithmetic happens here.

use crate::algebra::minus;
use crate::support::sort;
use std::collections::{BTreeMap, BTreeSet};

pub(super) type Exponent = [i64; 2];
const GENERATORS: [Exponent; 2] = [[1, 0], [0, 1]];

/// The place of a value in a [`Chain`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link(pub(super) usize);

/// The place of a term in its polynomial.
#[derive(Clone, Copy)]
pub(super) struct Term(pub(super) usize);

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
    sort::by_key(&mut sorted, |m| (m[0] + m[1], m[0]));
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
                wave.clone().map(|(_, (_, [a, b]))| vec![(chain.link(*a).0, chain.link(*b).0)]).collect(),
            );
            chain.monomials.extend(wave.map(|step| *step.0));
        }
        chain
    }

    /// A seed times the `wanted` monomials, each from a neighbour. The given values are `X`, `Y`, and
    /// the seed times `corner`, which divides them all.
    pub(super) fn of_multiples(wanted: &[Exponent], corner: Exponent) -> Self {
        // Each monomial, with the generator that leads to it.
        let mut steps = std::iter::once((corner, 0)).collect::<BTreeMap<_, _>>();
        for mut m in by_degree(wanted) {
            while !steps.contains_key(&m) {
                let divisors = steps.keys().filter(|known| known[0] <= m[0] && known[1] <= m[1]);
                let nearest_known = divisors.max_by_key(|known| known[0] + known[1]);
                let axis = usize::from(nearest_known.is_some_and(|nearest| nearest[0] == m[0]));
                steps.insert(m, axis);
                m = minus(m, GENERATORS[axis]);
            }
        }
        let order = by_degree(&steps.keys().copied().collect::<Vec<_>>());
        let mut chain = Self { waves: Vec::new(), monomials: [&GENERATORS[..], &order].concat() };
        let product = |m: &Exponent| vec![(steps[m], chain.link(minus(*m, GENERATORS[steps[m]])).0)];
        let waves = order[1..]
            .chunk_by(|a, b| a[0] + a[1] == b[0] + b[1])
            .map(|wave| wave.iter().map(product).collect());
        chain.waves = waves.collect();
        chain
    }

    /// The last place of a monomial among the values.
    ///
    /// # Panics
    /// If the chain was not built to reach it.
    pub(super) fn link(&self, monomial: Exponent) -> Link {
        let place = self.monomials.iter().rposition(|&m| m == monomial);
        Link(place.expect("a chain reaches the monomials it was built for"))
    }
}

/// How to evaluate some polynomials: each term is a baby step times a giant step.
pub(super) struct Scheme {
    pub(super) chain: Chain,
    /// For each polynomial, its terms by giant step.
    pub(super) groups: Vec<Vec<Group>>,
}

/// The terms of a polynomial that share a giant step.
pub(super) struct Group {
    /// The value of the chain that multiplies the sum, unless that is 1.
    pub(super) giant: Option<Link>,
    /// Each term with its baby step.
    pub(super) terms: Vec<(Term, Link)>,
}

/// The most terms for which giant steps are searched for.
const SEARCHED: usize = 80;

fn quotient(m: Exponent, giant: Exponent, degree: i64) -> Option<Exponent> {
    Some(minus(m, giant)).filter(|baby| baby[0] >= 0 && baby[1] >= 0 && baby[0] + baby[1] <= degree)
}

/// Giant steps that reach `support` with the baby steps up to a total `degree`, chosen greedily.
fn cover(support: &[Exponent], degree: i64) -> Vec<Exponent> {
    let (mut giants, mut rest) = (Vec::new(), support.to_vec());
    let mut next = Some([0, 0]);
    while let Some(giant) = next {
        giants.push(giant);
        rest.retain(|&m| quotient(m, giant, degree).is_none());
        let below = |m: Exponent| {
            (0..=m[0].min(degree))
                .flat_map(move |i| (0..=m[1].min(degree - i)).map(move |j| minus(m, [i, j])))
        };
        // A giant step that is also a baby step needs no product of its own.
        next = rest.iter().copied().flat_map(below).max_by_key(|&giant| {
            let covered = rest.iter().filter(|&&m| quotient(m, giant, degree).is_some()).count();
            let size = giant[0] + giant[1];
            (covered * if size <= degree { 3 } else { 2 }, -size, giant[0].max(giant[1]))
        });
    }
    giants
}

impl Scheme {
    /// The cheapest scheme found for polynomials with these supports, whose chain also has the `extra` monomials.
    pub(super) fn new(supports: &[Vec<Exponent>], extra: &[Exponent]) -> Self {
        let all: BTreeSet<Exponent> = supports.iter().flatten().copied().collect();
        let (all, widest) = (Vec::from_iter(all), supports.iter().flatten().map(|m| m[0]).max().unwrap_or(0));
        let with_stride = |stride: i64| Self::split(supports, extra, true, &|m| [m[0] - m[0] % stride, m[1]]);
        let with_degree = |degree: i64| {
            let giants = cover(&all, degree);
            let first =
                |m: Exponent| giants.iter().copied().find(|&giant| quotient(m, giant, degree).is_some());
            Self::split(supports, extra, true, &|m| first(m).unwrap_or(m))
        };
        let strides = (1..=(2 * widest.isqrt() + 2).min(widest)).map(with_stride);
        let degrees = (2..=3).filter(|&degree| all.len() <= SEARCHED && degree < widest).map(with_degree);
        strides.chain(degrees).fold(with_stride(widest + 1), |best, other| {
            if other.cost() < best.cost() { other } else { best }
        })
    }

    /// Every power of `X` as a baby step, and every power of `Y` as a giant step. A lone top power of `Y` is
    /// split, which saves its product.
    pub(super) fn by_rows(supports: &[Vec<Exponent>], extra: &[Exponent]) -> Self {
        let top = supports.iter().flatten().map(|m| [m[1], m[0]]).max().filter(|&[j, i]| i == 0 && j > 2);
        Self::split(supports, extra, false, &|m| [0, m[1] - i64::from(top == Some([m[1], m[0]]))])
    }

    /// If it `merges`, a giant step with no baby step but 1 joins the sum that needs no product.
    fn split(
        supports: &[Vec<Exponent>],
        extra: &[Exponent],
        merges: bool,
        giant: &dyn Fn(Exponent) -> Exponent,
    ) -> Self {
        let split = |m: &Exponent| (minus(*m, giant(*m)), giant(*m));
        let steps = supports.iter().flatten().map(split).flat_map(<[Exponent; 2]>::from);
        let chain = Chain::of_powers(&steps.chain(extra.iter().copied()).collect::<Vec<_>>());
        let groups = |support: &Vec<Exponent>| {
            let mixed: BTreeSet<Exponent> =
                support.iter().map(split).filter(|part| part.0 != [0, 0]).map(|part| part.1).collect();
            let mut groups = BTreeMap::<Exponent, Vec<(Term, Link)>>::new();
            for (term, (baby, giant)) in support.iter().map(split).enumerate() {
                let (inner, outer) =
                    if !merges || mixed.contains(&giant) { (baby, giant) } else { (giant, baby) };
                groups.entry(outer).or_default().push((Term(term), chain.link(inner)));
            }
            let group = |(giant, terms)| Group { giant: (giant != [0, 0]).then(|| chain.link(giant)), terms };
            groups.into_iter().map(group).collect()
        };
        Self { groups: supports.iter().map(groups).collect(), chain }
    }

    /// In twentieths of a product. Only the first polynomial is evaluated at the full precision.
    fn cost(&self) -> usize {
        let own = |groups: &Vec<Group>| {
            let babies: BTreeSet<Link> =
                groups.iter().flat_map(|group| &group.terms).map(|term| term.1).collect();
            let giants = groups.iter().filter(|group| group.giant.is_some()).count();
            4 * babies.len() + 5 * groups.len() + 9 * giants + 14 * giants.min(1)
        };
        let values =
            self.groups.iter().enumerate().map(|(i, groups)| own(groups) / if i == 0 { 1 } else { 4 });
        16 * self.chain.monomials.len() + values.sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    #[should_panic(expected = "a chain reaches")]
    fn a_missing_monomial_has_no_place() {
        super::Chain::of_powers(&[[2, 0]]).link([0, 5]);
    }
}
