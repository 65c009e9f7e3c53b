//! Regular models against their twins: Tate's algorithm, the discs, and each other.

use super::{ByDoubleCover, ByPlaneModel};
use crate::RationalCurve;
use crate::local::LocalMethod;
use crate::local::discs::ByDiscs;
use crate::local::tate::ByTate;
use crate::local::tests::{alone, alone_over, double_covers};
use std::collections::BTreeSet;

/// How many times more curves are tried than by default.
fn rounds() -> usize {
    std::env::var("TORIC_ZETA_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// Sums of these monomials, whose coefficients often have high powers of a `uniformiser` in them.
fn sums(
    monomials: Vec<String>,
    uniformiser: &str,
    has_generator: bool,
    seed: u64,
) -> impl Iterator<Item = String> {
    let mut rng = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(move || {
        let most = rng.u32(2..7);
        let mut term = |monomial: &String| {
            let unit = if has_generator {
                format!("({} + {}*a)", rng.i32(-3..4), rng.i32(-1..2))
            } else {
                format!("({})", rng.i32(-4..5))
            };
            format!("{unit}*({uniformiser})^{}*{monomial}", rng.u32(..most).min(rng.u32(..most)))
        };
        monomials.iter().map(&mut term).collect::<Vec<_>>().join(" + ")
    })
}

fn plane_curves(
    degree: usize,
    uniformiser: &str,
    has_generator: bool,
    seed: u64,
) -> impl Iterator<Item = String> {
    let monomials = (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| format!("x^{i}*y^{j}")));
    sums(monomials.collect(), uniformiser, has_generator, seed)
}

fn covers(degree: usize, uniformiser: &str, has_generator: bool, seed: u64) -> impl Iterator<Item = String> {
    let monomials =
        (0..=degree).map(|i| format!("x^{i}")).chain((0..=degree / 2).map(|i| format!("x^{i}*y")));
    sums(monomials.collect(), uniformiser, has_generator, seed).map(|f| format!("y^2 = {f}"))
}

/// The exponents on which two methods agree, for some curves of one genus. The first must answer nearly all.
fn agreed(
    [own, twin]: [&dyn LocalMethod; 2],
    over: Option<&str>,
    equations: impl Iterator<Item = String>,
    (genus, p, count): (usize, u64, usize),
) -> BTreeSet<u32> {
    let curves = equations
        .filter_map(|text| Some((RationalCurve::read(over, &text, &Default::default()).ok()?, text)));
    let (mut exponents, mut missed, count) = (BTreeSet::new(), 0, count * rounds());
    for (curve, text) in curves.filter(|own| own.0.genus() == genus).take(count) {
        match alone_over(own, &curve, p) {
            Some(found) => {
                assert_eq!(Some(&found), alone_over(twin, &curve, p).as_ref(), "{text} over {over:?} at {p}");
                exponents.insert(*found.1.start());
            }
            None => missed += 1,
        }
    }
    assert!(missed <= count / 10, "{missed} of {count} have no model at {p}");
    exponents
}

/// Fields with a ramified prime, an inert one, and one that is both; and a uniformiser.
const FIELDS: [(&str, u64, &str); 5] = [
    ("a^2 + 1", 2, "a + 1"),
    ("a^2 + a + 1", 2, "2"),
    ("a^4 - a^2 + 1", 2, "a^3 + 1"),
    ("a^2 + 3", 3, "a"),
    ("a^2 + 1", 3, "3"),
];

#[test]
fn double_covers_of_genus_1_agree_with_tate() {
    let pair: [&dyn LocalMethod; 2] = [&ByDoubleCover, &ByTate];
    assert_eq!(agreed(pair, None, covers(4, "2", false, 1), (1, 2, 400)), (0..=8).collect());
    assert_eq!(agreed(pair, None, covers(4, "3", false, 2), (1, 3, 400)), (0..=5).collect());
    for (field, p, uniformiser) in FIELDS {
        assert!(agreed(pair, Some(field), covers(4, uniformiser, true, 3), (1, p, 40)).len() > 2);
    }
}

#[test]
fn cubics_agree_with_tate() {
    let pair: [&dyn LocalMethod; 2] = [&ByPlaneModel, &ByTate];
    assert_eq!(agreed(pair, None, plane_curves(3, "2", false, 4), (1, 2, 400)), (0..=8).collect());
    assert_eq!(agreed(pair, None, plane_curves(3, "3", false, 5), (1, 3, 400)), (0..=5).collect());
    for (field, p, uniformiser) in FIELDS {
        assert!(agreed(pair, Some(field), plane_curves(3, uniformiser, true, 6), (1, p, 20)).len() > 1);
    }
}

#[test]
fn at_odd_primes_double_covers_agree_with_the_discs() {
    let pair: [&dyn LocalMethod; 2] = [&ByDoubleCover, &ByDiscs];
    for (degree, p) in [(5, 3), (6, 3), (6, 5), (8, 3), (8, 7), (10, 3)] {
        let (genus, uniformiser) = ((degree - 1) / 2, p.to_string());
        let exponents = agreed(pair, None, covers(degree, &uniformiser, false, 7), (genus, p, 60));
        assert!(p > 3 || exponents.last() > Some(&(2 * genus as u32)), "none is wild: {exponents:?}");
        agreed(pair, None, double_covers(degree, p, usize::MAX), (genus, p, 20));
    }
    agreed(pair, Some("a^2 + 3"), covers(6, "a", true, 8), (2, 3, 20));
}

#[test]
fn quartics_agree_with_the_discs() {
    let pair: [&dyn LocalMethod; 2] = [&ByPlaneModel, &ByDiscs];
    assert!(agreed(pair, None, plane_curves(4, "5", false, 9), (3, 5, 60)).len() > 4);
    // A Picard curve is a tame cover at 2, however wild its branch points are.
    let picard =
        sums((0..=4).map(|i| format!("x^{i}")).collect(), "2", false, 10).map(|f| format!("2*y^3 = {f}"));
    assert!(agreed(pair, None, picard, (3, 2, 60)).last() > Some(&12));
}

/// The Jacobian of `y² = f(x²)` is isogenous to the product of those of `y² = f(x)` and `y² = x·f(x)`. That of a quartic in
/// `x²`, `y²` and `z²` is so to the product of its quotients by the three signs.
#[test]
fn split_curves_have_the_sum_over_their_quotients() {
    let (mut exponents, mut rng) = (BTreeSet::new(), fastrand::Rng::with_seed(11));
    for p in [2, 3].into_iter().cycle().take(200 * rounds()) {
        let mut coefficient =
            || rng.i64(1..9) * [1, -1][rng.usize(..2)] * (p as i64).pow(rng.u32(..5).min(rng.u32(..5)));
        let [a, b, c, d, e, f] = [0; 6].map(|_| coefficient());
        let cubic = |x: &str| format!("({a})*{x}^3 + ({b})*{x}^2 + ({c})*{x} + ({d})");
        let conic = |[x, y, z]: [&str; 3]| {
            format!("({a})*{x}^2 + ({b})*{y}^2 + ({c})*{z}^2 + ({d})*{x}*{y} + ({e})*{y}*{z} + ({f})*{x}*{z}")
        };
        let cases: [(&dyn LocalMethod, _, _, _); 2] = [
            (
                &ByDoubleCover,
                2,
                format!("y^2 = {}", cubic("((x + 1)^2)")),
                vec![format!("y^2 = {}", cubic("x")), format!("y^2 = x*({})", cubic("x"))],
            ),
            (
                &ByPlaneModel,
                3,
                conic(["(x^2)", "(y^2)", "1"]),
                [["x", "(y^2)", "1"], ["(x^2)", "y", "1"], ["(x^2)", "1", "y"]].map(conic).into(),
            ),
        ];
        for (method, genus, whole, quotients) in cases {
            let is_smooth = RationalCurve::parse(&whole).is_ok_and(|curve| curve.genus() == genus);
            let Some((factor, exponent)) = is_smooth.then(|| alone(method, &whole, p)).flatten() else {
                continue;
            };
            let parts = quotients.iter().map(|quotient| alone(&ByTate, quotient, p).unwrap());
            let (product, sum) = parts.fold((vec![1], 0), |(product, sum), (l, own)| {
                (crate::algebra::stretched_product(&product, &l, 1), sum + own.start())
            });
            assert_eq!((factor, exponent), (product, sum..=sum), "{whole} at {p}");
            exponents.insert((genus, sum));
        }
    }
    assert!(exponents.contains(&(2, 14)) && exponents.contains(&(3, 18)), "{exponents:?}");
}
