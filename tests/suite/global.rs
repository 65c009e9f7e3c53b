//! True factors at bad primes, number fields, and whole L-functions.

use crate::common::seeded;
use crate::known::rows;
use proptest::prelude::*;
use serde_json::Value;
use toric_zeta::{BigInt, ErrorKind, Options, RationalCurve};

fn read(row: &Value) -> RationalCurve {
    RationalCurve::read(row["over"].as_str(), row["equation"].as_str().unwrap(), &Options::default()).unwrap()
}

fn factor(over: Option<&str>, equation: &str, prime: u64) -> Option<Vec<BigInt>> {
    let options = Options::default();
    let found =
        RationalCurve::read(over, equation, &options).and_then(|curve| curve.local_factor(prime, &options));
    found.unwrap_or_else(|error| panic!("{equation} at {prime}: {error}")).l_polynomial()
}

fn product(a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
    (0..a.len() + b.len() - 1)
        .map(|k| (0..=k).filter_map(|i| Some(a.get(i)? * b.get(k - i)?)).sum())
        .collect()
}

fn genus(equation: &str) -> usize {
    RationalCurve::parse(equation).map_or(0, |curve| curve.genus())
}

/// A small number, often divisible by a power of p.
fn near(p: u64, rng: &mut fastrand::Rng) -> i64 {
    rng.i64(-2..3) + rng.i64(1..4) * (p as i64).pow(rng.u32(1..4))
}

#[test]
fn known_bad_factors() {
    for row in rows(include_str!("../data/bad-primes.jsonl")).iter().filter(|row| row["prime"].is_u64()) {
        let local = read(row).local_factor(row["prime"].as_u64().unwrap(), &Options::default()).unwrap();
        let found: Value = local.l_polynomial().unwrap().iter().map(ToString::to_string).collect();
        assert_eq!(found, row["l_polynomial"], "{}", row["label"]);
    }
}

#[test]
fn known_l_functions() {
    let close = |ours: f64, theirs: &Value| (ours / theirs.as_f64().unwrap() - 1.0).abs() < 1e-8;
    for row in rows(include_str!("../data/l-functions.jsonl")) {
        let l = read(&row).l_function(&Options::default()).unwrap();
        let found: [Value; 3] =
            [l.conductor().to_string().into(), l.root_number().into(), l.analytic_rank().into()];
        assert_eq!(
            found,
            ["conductor", "root_number", "analytic_rank"].map(|key| row[key].clone()),
            "{}",
            row["label"]
        );
        assert!(close(l.leading_coefficient().value, &row["leading_coefficient"]), "{}", row["label"]);
        let zeros = row["zeros"].as_array().unwrap();
        assert!(
            l.zeros(zeros.len()).unwrap().iter().zip(zeros).all(|(ours, theirs)| close(ours.value, theirs)),
            "{}",
            row["label"]
        );
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    /// The Jacobian of `y² = f(x²)` is isogenous to the product of `y² = f(x)` and `y² = x·f(x)`, where Tate's algorithm serves.
    #[test]
    fn a_split_jacobian_has_the_product_of_the_elliptic_factors(p in prop::sample::select(vec![3u64, 5, 7, 11]), seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let [d, a, b, c] = [0; 4].map(|_| near(p, &mut rng));
        let cubic = |x: &str| format!("({d})*({x} - ({a}))*({x}*{x} - ({b})*{x} + ({c}))");
        let curve = format!("y^2 = {}", cubic(&format!("({p}*x + 1)^2")));
        prop_assume!(genus(&curve) == 2);
        let [first, second] = ["", "x*"].map(|x| factor(None, &format!("y^2 = {x}{}", cubic("x")), p).unwrap());
        prop_assert_eq!(factor(None, &curve, p), Some(product(&first, &second)), "{} at {}", curve, p);
    }

    #[test]
    fn a_base_change_is_the_product_with_the_twist(p in prop::sample::select(vec![2u64, 3, 5, 7]), d in prop::sample::select(vec![-1i64, 2, -3, 5, -7, 12, -20, 45]), seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let [a, b, c] = [0; 3].map(|_| near(p, &mut rng));
        let f = format!("(x^{} + ({a})*x^2 + ({b})*x + ({c}))", if p > 2 && rng.bool() { 5 } else { 3 });
        prop_assume!(genus(&format!("y^2 = {f}")) > 0);
        let [own, twist] = [1, d].map(|d| factor(None, &format!("y^2 = ({d})*{f}"), p).unwrap());
        prop_assert_eq!(factor(Some(&format!("a^2 - ({d})")), &format!("y^2 = {f}"), p), Some(product(&own, &twist)), "{} at {} over {}", f, p, d);
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn coordinates_that_are_singular_modulo_p_keep_the_factor(p in prop::sample::select(vec![5u64, 7]), shape in 0usize..3, seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let [a, b, c] = [0; 3].map(|_| near(p, &mut rng));
        let curve = [
            format!("y^2 - x^5 - ({a})*x^3 - ({b})*x - ({c})"),
            format!("y^3 - x^4 - ({a})*x^2 - ({b})*x - ({c})"),
            format!("y^4 + x^4 + ({a})*x^2*y + ({b})*x*y + ({c})"),
        ][shape].clone();
        prop_assume!(genus(&curve) > 1);
        let moved = curve.replace('x', &format!("({p}*X + {})", rng.i64(0..5))).replace('y', &format!("({p}*Y + {}*X + 1)", rng.i64(0..3))).to_lowercase();
        let expected = factor(None, &curve, p);
        prop_assert!(expected.is_some());
        prop_assert_eq!(factor(None, &moved, p), expected, "{} at {}", moved, p);
    }
}

#[test]
fn the_l_function_of_a_base_change_is_the_product_with_the_twist() {
    let l = |over, equation| {
        RationalCurve::read(over, equation, &Options::default())
            .unwrap()
            .l_function(&Options::default())
            .unwrap()
    };
    let (whole, own, twist) = (
        l(Some("QuadraticField(-3)"), "y^2 = x^3 - x + 1"),
        l(None, "y^2 = x^3 - x + 1"),
        l(None, "-3*y^2 = x^3 - x + 1"),
    );
    assert_eq!(whole.conductor(), own.conductor() * twist.conductor());
    assert_eq!(whole.conductor(), whole.conductor_norm() * 9u32);
    let [[x, y], [a, b], [c, d]] =
        [&whole, &own, &twist].map(|l| l.value(0.7, -2.5).unwrap().map(|part| part.value));
    assert!((x - (a * c - b * d)).hypot(y - (a * d + b * c)) < 1e-8);
}

#[test]
fn a_large_conductor_is_refused_after_the_algebra() {
    let (curve, options) =
        (RationalCurve::parse("y^2 = x^7 + 101*x^2 + 37*x + 1009").unwrap(), Options::default());
    let reduction = curve.bad_reduction(&options).unwrap();
    assert!(reduction.factors.iter().any(|local| local.prime > 1 << 32));
    let error = reduction.l_function(&options).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("coefficients"), "{error}");
}

#[test]
fn a_reducible_field_is_refused_with_a_factor() {
    let error = RationalCurve::read(Some("a^4 + 4"), "y^2 = x^3 + a", &Options::default()).unwrap_err();
    assert!(error.to_string().contains("factor a^2"), "{error}");
}

#[cfg(feature = "cli")]
#[test]
fn the_command_marks_what_is_not_proved() {
    use crate::command::run;
    let (status, out, _) =
        run(&["l-function", "--json", "--zeros", "2", "--coefficients", "5", "y^2 = x^6 + 1"]);
    let answer: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(
        (status, &answer["conductor"], &answer["coefficients"]),
        (0, &"1296".into(), &serde_json::json!([1, 0, 0, 0, 0]))
    );
    assert_eq!([0, 1].map(|i| answer["bad_primes"][i]["proved"].as_bool()), [Some(true), Some(true)]);
    let open: Value =
        serde_json::from_str(&run(&["l-function", "--json", "--zeros", "0", "x^3*y^3 + x^3 + y^3 = 1"]).1)
            .unwrap();
    assert_eq!([0, 1].map(|i| open["bad_primes"][i]["proved"].as_bool()), [Some(true), Some(false)]);
    assert_eq!(answer["zeros"][0], answer["zeros"][1]);
    assert!(run(&["l-function", "y^2 + y = x^3 - x"]).1.contains("0.3059997738 (*)"));
    assert!(
        run(&["l-function", "--format", "gp", "y^2 + y = x^3 - x"]).1.contains("lfuncreate([[1, -2, -3, 2,")
    );
}

/// Only one prime in eight has an ideal of degree 1 here, and the first few primes are bad.
#[test]
fn every_range_has_a_finite_estimate() {
    let options = Options::default();
    let curve = RationalCurve::read(Some("a^8 + 1"), "y^2 = x^5 + 30030*a", &options).unwrap();
    for last in (10..400).step_by(30) {
        assert!(
            curve.euler_factors(2..=last, &options).plan().unwrap().estimated_seconds.is_finite(),
            "{last}"
        );
    }
}

#[test]
fn polynomials_give_the_curve_that_their_text_gives() {
    use toric_zeta::laurent::LaurentRing;
    use toric_zeta::ring::{Rationals, Ring};
    let (options, rationals) = (Options::default(), Rationals::default());
    let (plane, space) =
        (LaurentRing::<_, 2>::new(rationals.clone()), LaurentRing::<_, 3>::new(rationals.clone()));
    let golden = [-1, -1, 1].map(|c| rationals.integer(c));
    let quadrics = [
        [([0, 2, 0], 1), ([2, 0, 0], -1), ([0, 0, 0], 3)],
        [([0, 0, 2], 1), ([1, 0, 0], -2), ([-1, 0, 0], 1)],
    ];
    let fermat = space.with_integers([([4, 0, 0], 1), ([0, 4, 0], 2), ([0, 0, 4], 3)]);
    let twisted = space.with_integers([([0, 2, 0], 1), ([3, 0, 0], -1), ([1, 0, 1], -1), ([0, 0, 3], 1)]);
    for (built, over, text) in [
        (
            RationalCurve::new(&[plane.with_integers([([0, 2], 2), ([5, 0], -1), ([-1, 0], 3)])], &options),
            None,
            "2*y^2 = x^5 - 3/x",
        ),
        (
            RationalCurve::new(&quadrics.map(|terms| space.with_integers(terms)), &options),
            None,
            "y^2 = x^2 - 3, z^2 = 2*x - 1/x",
        ),
        (RationalCurve::new(&[fermat], &options), None, "x^4 + 2*y^4 + 3*z^4"),
        (
            RationalCurve::over(&golden, std::slice::from_ref(&twisted), &options),
            Some("a^2 - a - 1"),
            "y^2 = x^3 + a*x - a^3",
        ),
    ] {
        let [built, read] = [built, RationalCurve::read(over, text, &options)].map(Result::unwrap);
        assert_eq!(built.genus(), read.genus(), "{text}");
        for prime in [7, 11, 13] {
            assert_eq!(built.local_factor(prime, &options), read.local_factor(prime, &options), "{text}");
        }
    }
    for (refused, kind) in [
        (RationalCurve::new::<2>(&[], &options), ErrorKind::Input),
        (RationalCurve::new(&[plane.zero()], &options), ErrorKind::Curve),
        (
            RationalCurve::new(&[plane.with_integers([([1 << 40, 0], 1), ([0, 1], 1)])], &options),
            ErrorKind::Limit,
        ),
        (RationalCurve::over(&golden, &[plane.one()], &options), ErrorKind::Input),
        (
            RationalCurve::over(
                &[-1, 0, 1].map(|c| rationals.integer(c)),
                std::slice::from_ref(&twisted),
                &options,
            ),
            ErrorKind::Input,
        ),
        (RationalCurve::over(&[1, 0].map(|c| rationals.integer(c)), &[twisted], &options), ErrorKind::Input),
    ] {
        assert_eq!(refused.unwrap_err().kind(), kind);
    }
}

#[test]
fn kinds_and_bounds_say_what_is_proved() {
    use toric_zeta::FactorKind::{Bad, Good, Undecided};
    let curve = RationalCurve::parse("x^3*y^3 + x^3 + y^3 = 1").unwrap();
    let found =
        [3, 2, 5].map(|prime| curve.local_factor(prime, &Options::default()).unwrap().ideals.remove(0));
    assert_eq!(
        found.map(|ideal| (ideal.kind(), ideal.exponent_bounds())),
        [(Undecided, 0..=26), (Bad, 4..=4), (Good, 0..=0)]
    );
}

/// The range of traces is planned ahead, so a question that is cancelled must leave no gap in it.
#[test]
fn a_series_grows_step_by_step_and_after_a_cancellation() {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicI64, Ordering};
    let (curve, left) =
        (RationalCurve::parse("y^2 + (x^3 + 1)*y = x^2 + x").unwrap(), Arc::new(AtomicI64::new(i64::MAX)));
    let expected = curve.l_function(&Options::default()).unwrap().coefficients(40_000).unwrap();
    let counter = left.clone();
    let hook = move |_| match counter.fetch_sub(1, Ordering::Relaxed) {
        1.. => std::ops::ControlFlow::Continue(()),
        _ => std::ops::ControlFlow::Break(()),
    };
    let l = curve.l_function(&Options::default().progress(hook)).unwrap();
    for (count, looks) in [(3000, 300), (5000, 100), (9000, 500), (40_000, 3000)] {
        left.store(looks, Ordering::Relaxed);
        assert_eq!(l.coefficients(count).unwrap_err().kind(), ErrorKind::Cancelled);
        left.store(i64::MAX, Ordering::Relaxed);
        assert!(l.coefficients(count).unwrap() == expected[..count], "{count}");
    }
}

#[test]
fn a_field_that_is_not_understood_is_never_another_one() {
    let field = |over: &str| {
        let curve = RationalCurve::read(Some(over), "[0, -1, 1, 0, 0]", &Options::default());
        curve.map(|curve| curve.field_polynomial()).map_err(|error| error.kind())
    };
    for over in [
        "K",
        "i",
        "GF(7)",
        "F_7",
        "sqrt(2)",
        "sqrt(2)^2 + 1",
        "nfinit(mystery(5))",
        "QuadraticField(1/2)",
        "Q(sqrt(2) + sqrt(3))",
        "Q(sqrt(4))",
        "2.2.5.1",
    ] {
        assert_eq!(field(over), Err(toric_zeta::ErrorKind::Input), "{over}");
    }
    for (over, polynomial) in [
        (r"\Q(\sqrt[3]{2})", "a^3 - 2"),
        ("Q(sqrt(2) + 1)", "a^2 - 2*a - 1"),
        ("Q(zeta_5 + 1)", "a^4 - 3*a^3 + 4*a^2 - 2*a + 1"),
        ("nfinit(polcyclo(5))", "a^4 + a^3 + a^2 + a + 1"),
    ] {
        assert_eq!(field(over), Ok(Some(polynomial.into())), "{over}");
    }
    for over in ["x", "x - 1", "w - 3", "QQ"] {
        assert_eq!(field(over), Ok(None), "{over}");
    }
    for over in ["Q(sqrt(-3))", "Q(sqrt -3)", r"\Q(\sqrt{-3})", "Q(√-3)", "Q(sqrt(1 - 4))", "phi^2 + 3"] {
        assert_eq!(field(over), Ok(Some("a^2 + 3".into())), "{over}");
    }
}
