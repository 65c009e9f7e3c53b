//! Input at the edges, where a wrong answer looks like a right one.

use crate::common::seeded;
use crate::known::rows;
use proptest::prelude::*;
use serde_json::Value;
use toric_zeta::{BigInt, Curve, ErrorKind, EulerFactor, LFunction, Method, Options, RationalCurve};

fn row(label: &str) -> Value {
    rows(include_str!("../data/faults.jsonl")).into_iter().find(|row| row["label"] == label).unwrap()
}

fn decimal(l: &[BigInt]) -> Value {
    l.iter().map(ToString::to_string).collect()
}

fn l_function(over: Option<&str>, equation: &str) -> LFunction {
    let options = Options::default();
    let found = RationalCurve::read(over, equation, &options).and_then(|curve| curve.l_function(&options));
    found.unwrap_or_else(|error| panic!("{equation}: {error}"))
}

#[test]
fn a_constant_pair_is_no_model_and_a_high_power_is_no_obstacle() {
    for row in ["constant-pair", "high-power"].map(row) {
        let curve = Curve::parse(row["field"].as_str().unwrap(), row["equation"].as_str().unwrap()).unwrap();
        assert_eq!(decimal(curve.zeta().unwrap().l_polynomial()), row["l_polynomial"]);
    }
}

#[test]
fn powers_that_do_not_change_a_double_cover_are_removed() {
    for (field, long, short) in [
        ("2", "y^2 + y = x^4096 + x^5", "y^2 + y = x + x^5"),
        ("2^3", "y^2 + y = x^-8192 + a*x^3", "y^2 + y = 1/x + a*x^3"),
        ("2^2", "x^2 + x = y^6144 + a*y", "x^2 + x = y^3 + a*y"),
        ("2", "y^2 + x^4000*y = x^8003 + x^8000", "y^2 + y = x^3 + 1"),
        ("7", "y^2 = x^9000*(x^5 + 3*x + 1)", "y^2 = x^5 + 3*x + 1"),
    ] {
        let [long, short] =
            [long, short].map(|text| Curve::parse(field, text).and_then(|curve| curve.zeta()));
        assert_eq!(long, Ok(short.unwrap()));
    }
}

/// The squares of `w` and `z` satisfy the same equation as they do.
#[test]
fn an_inseparable_pair_is_not_taken_for_a_birational_map() {
    let system = "z^2 + z = w^5 + w^3, x = w^2, y = z^2";
    let solution = Curve::parse("2^11", system).unwrap().plan(&Options::default()).unwrap().run().unwrap();
    let map = solution.model.steps().iter().find(|step| step.contains("birationally")).unwrap();
    assert!(map.ends_with("= (w, z)"), "{map}");
}

#[test]
fn a_vertical_curve_is_not_the_reduction() {
    for row in ["same-reduction", "other-component", "other-component-good"].map(row) {
        let curve = RationalCurve::parse(row["equation"].as_str().unwrap()).unwrap();
        let (prime, options) = (row["prime"].as_u64().unwrap(), Options::default());
        let local = curve.local_factor(prime, &options).unwrap();
        assert_eq!(decimal(&local.l_polynomial().unwrap()), row["l_polynomial"], "{}", row["label"]);
        assert_eq!(local.exponent(), Some(row["exponent"].as_u64().unwrap_or(0) as u32));
        if let EulerFactor::Good(zeta) = curve.euler_factor(prime, &options).unwrap() {
            assert_eq!(decimal(zeta.l_polynomial()), row["l_polynomial"]);
        }
    }
}

/// The ideal of a point or a line. Those of one system often meet, merge or go to infinity modulo p.
fn extra(p: i64, rng: &mut fastrand::Rng) -> Vec<String> {
    let is_point = rng.bool();
    let mut near = || rng.i64(0..2) + p * rng.i64(-1..2);
    let [a, b, c, slope] = [near(), near(), near(), near()];
    let scale = if rng.u8(..4) == 0 { p } else { 1 };
    let mut ideal = vec![format!("{scale}*z - ({c})"), format!("y - ({slope})*x - ({b})")];
    ideal.extend(is_point.then(|| format!("x - ({a})")));
    ideal
}

/// A system whose one curve is the plane curve `f`, with some points and lines.
fn disguised(f: &str, p: i64, rng: &mut fastrand::Rng) -> String {
    let heights = ["1", "x", "x + y", "x*y"];
    let graph = format!("{}*z - ({})", [1, p][rng.usize(..2)], heights[rng.usize(..heights.len())]);
    // Modulo p, the multiple of the graph that is added may change the curve.
    let mut system = vec![format!("{f} + ({graph})*({})", ["0", "x", "y + 1"][rng.usize(..3)]), graph];
    for _ in 0..rng.usize(..3) {
        let (ideal, is_partial) = (extra(p, rng), rng.u8(..3) == 0);
        let times = |g: &String| ideal.iter().map(|h| format!("({g})*({h})")).collect::<Vec<_>>();
        // Where only the graph is multiplied, the extra zeros are finitely many points of the surface `f = 0`.
        system = match is_partial && system.len() == 2 {
            true => [vec![system[0].clone()], times(&system[1])].concat(),
            false => system.iter().flat_map(times).collect(),
        };
    }
    // The same ideal over the rationals, with two equations that agree modulo p.
    if rng.bool() {
        let last = system.len() - 1;
        system[last] = format!("{} + {p}*({})", system[0], system[last]);
    }
    system.join(", ")
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn points_and_lines_beside_a_curve_change_no_factor(p in prop::sample::select(vec![2i64, 3, 5, 7, 31]), shape in 0usize..4, seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let [a, b] = [0; 2].map(|_| rng.i64(-2..3) + p * rng.i64(0..2));
        let f = format!("{} + ({a})*x + ({b})", ["y^2 + y - x^3", "x^3 + y^3", "y^2 - x^5", "y^3 - x^4"][shape]);
        let (plane, options) = (RationalCurve::parse(&f), Options::default());
        prop_assume!(plane.as_ref().is_ok_and(|curve| curve.genus() > 0));
        let system = disguised(&f, p, &mut rng);
        let curve = RationalCurve::parse(&system).unwrap_or_else(|error| panic!("{system}: {error}"));
        for prime in [p as u64, 11] {
            let [expected, found] = [plane.as_ref().unwrap(), &curve].map(|curve| curve.local_factor(prime, &options).unwrap());
            let is_wild = prime <= 3 && curve.genus() > 1;
            if let (Some(expected), found) = (expected.l_polynomial(), found.l_polynomial()) {
                prop_assert!(found.as_ref().map_or(is_wild, |found| *found == expected), "{} at {}", system, prime);
            }
            if let (Some(expected), Some(found)) = (expected.exponent(), found.exponent()) {
                prop_assert_eq!(found, expected, "{} at {}", system, prime);
            }
            if let (EulerFactor::Good(zeta), Some(expected)) = (curve.euler_factor(prime, &options)?, expected.l_polynomial()) {
                prop_assert_eq!(zeta.l_polynomial(), expected, "{} at {}", system, prime);
            }
        }
    }
}

#[test]
fn near_zeros_part() {
    let row = row("close-zeros");
    let zeros = l_function(row["over"].as_str(), row["equation"].as_str().unwrap()).zeros(46).unwrap();
    for (ours, theirs) in zeros[44..].iter().zip(row["last_zeros"].as_array().unwrap()) {
        assert!(
            ours.cluster_size() == 1 && (ours.value - theirs.as_f64().unwrap()).abs() < ours.error,
            "{ours:?}"
        );
        assert!(ours.error < 2e-7);
    }
}

/// The Jacobian of `y² = x⁶ + 1` is isogenous to the square of `y² = x³ + 1`.
#[test]
fn double_zeros_claim_only_the_digits_that_hold_for_any_two_near_ones() {
    let [simple, double] = [("y^2 = x^3 + 1", 3), ("y^2 = x^6 + 1", 5)]
        .map(|(text, count)| l_function(None, text).zeros(count).unwrap());
    for (place, zero) in double.iter().enumerate() {
        assert!(zero.cluster_size() == 2 && (4..9).contains(&zero.digits()), "{zero:?}");
        assert!((zero.value - simple[place / 2].value).abs() < 1e-9);
    }
}

#[test]
fn a_large_prime_at_which_only_the_equation_is_bad_costs_nothing() {
    let row = row("large-good-prime");
    assert_eq!(l_function(None, row["equation"].as_str().unwrap()).conductor().to_string(), row["conductor"]);
    // A product of two primes that resists factoring, and a prime past one word.
    let (n, p) = ("((2^89 - 1)*(2^107 - 1))", "(2^127 - 1)");
    for (small, x, y) in [
        ("y^2 - x^3 - X - 1", format!("{n}*x + 5"), format!("{p}*y")),
        ("y^2 + y - x^3 + X", format!("x/{n}^2"), format!("y/{n}^3")),
        ("y^2 - x^5 - 1", format!("{p}*{n}^2*x + 3"), "y".into()),
        ("y^2 + (x^3 + 1)*y - x^2 - X", format!("(x + 1)/{n}"), format!("{n}*y + x")),
        ("y^3 - x^4 - X", format!("{p}*x"), format!("y/{n}")),
        ("x^3*y + y^3 + X + x^2*y", format!("{p}*x + y + 1"), "3*y + 2".into()),
    ] {
        let small = small.replace('X', "x");
        let large: String = small
            .chars()
            .map(|c| match c {
                'x' => format!("({x})"),
                'y' => format!("({y})"),
                c => c.into(),
            })
            .collect();
        let [small, large] = [&small, &large]
            .map(|text| RationalCurve::parse(text).unwrap().bad_reduction(&Options::default()).unwrap());
        let tame = |found: &toric_zeta::BadReduction| {
            found.factors.iter().filter(|local| local.prime > 3).cloned().collect::<Vec<_>>()
        };
        assert_eq!((tame(&large), large.unfactored), (tame(&small), None), "({x}, {y})");
    }
}

#[test]
fn a_bad_prime_past_one_word_is_a_limit() {
    let twist = "(2^89 - 1)*y^2 = x^3 + x + 1";
    for equation in
        [row("large-bad-prime")["equation"].as_str().unwrap(), twist, "y^2 = x^5 + x + 100000000039"]
    {
        let error = RationalCurve::parse(equation).unwrap().l_function(&Options::default()).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("conductor"), "{error}");
    }
}

#[test]
fn a_method_that_hands_over_says_so() {
    let solve = |field| {
        Curve::parse(field, "y^2 = x^3 + x + 1")
            .unwrap()
            .plan(&Options::default().method(Method::Orders))
            .unwrap()
            .run()
            .unwrap()
    };
    let (own, other) = (solve("1009"), solve("1009^2"));
    assert!(own.warnings.is_empty() && other.method != Method::Orders);
    assert!(other.warnings[0].contains("orders") && other.warnings[0].contains(other.method.name()));
}

#[test]
fn a_model_has_no_factor_that_was_left_out() {
    for (field, method) in [("7", Method::Auto), ("7^9", Method::Auto), ("7^9", Method::Residues)] {
        let plan = Curve::parse(field, "x^2*y^2 = x^5 + x^2")
            .unwrap()
            .plan(&Options::default().method(method))
            .unwrap();
        assert_eq!(plan.model().curve().to_string(), "y^2 + 6*x^3 + 6");
        assert!(plan.model().polygon().vertices().contains(&[0, 2]));
    }
}

#[test]
fn a_factor_is_named_in_the_coordinates_of_the_equation() {
    for (equation, factor) in [
        ("(x + 1)*(y^2 - x^3 - 1)", "x + 1"),
        ("(y + 1)*(x^2 - y^3 - 1)", "y + 1"),
        ("(y + 2)*(y^5 + x*y + x^3 + 1)", "y + 2"),
        ("(x*y + 3)*(x^2*y + x*y + 1)", "x*y + 3"),
    ] {
        let errors = [
            Curve::parse("7", equation).unwrap().zeta().unwrap_err(),
            RationalCurve::parse(equation).unwrap_err(),
        ];
        assert!(
            errors.iter().all(|error| error.to_string().ends_with(&format!("the factor {factor}"))),
            "{errors:?}"
        );
    }
    assert!(RationalCurve::parse("(x - 2)*(y^2 - x^3 - 1)").unwrap_err().to_string().ends_with("x - 2"));
}

/// What the tests of the releases computed, outside the other files of rows.
#[test]
fn what_a_release_answered_keeps_its_answer() {
    for row in rows(include_str!("../data/released.jsonl")) {
        let equation = row["equation"].as_str().unwrap();
        let found = match row["prime"].as_u64() {
            Some(prime) => RationalCurve::parse(equation).and_then(|curve| curve.reduction(prime)),
            None => Curve::read(row["field"].as_str(), row["modulus"].as_str(), equation),
        };
        let zeta = found.and_then(|curve| curve.zeta()).unwrap_or_else(|error| panic!("{equation}: {error}"));
        assert_eq!(decimal(zeta.l_polynomial()), row["l_polynomial"], "{equation}");
    }
}
