//! The recurrence, group orders and ranges of primes, against the lift of Frobenius.

use crate::common::*;
use proptest::prelude::*;
use toric_zeta::polytope::Polygon;
use toric_zeta::ring::FiniteField;
use toric_zeta::{BackendChoice, Curve, EulerFactor, Method, RationalCurve};

const SHAPES: [&[[i64; 2]]; 7] = [
    &[[0, 0], [3, 0], [0, 2]],
    &[[0, 0], [5, 0], [0, 2]],
    &[[0, 0], [6, 0], [0, 2]],
    &[[0, 0], [3, 0], [3, 2], [0, 2]],
    &[[0, 0], [4, 0], [0, 3]],
    &[[0, 0], [4, 0], [0, 4]],
    &[[0, 0], [3, 0], [1, 3], [0, 3]],
];

/// Compares the whole range, which may take a forest, with single primes by the lift of Frobenius.
fn check_range(equation: &str, last: u64, sampled: impl Fn(u64) -> bool) {
    let curve = RationalCurve::parse(equation).unwrap();
    let factors: Vec<_> =
        curve.euler_factors(2..=if curve.genus() < 3 { last } else { 60 }, &by(Method::Auto)).collect();
    let traces: Vec<_> = curve.traces(2..=last, &by(Method::Auto)).collect();
    assert!(traces.iter().map(|row| row.0).eq((2..=last).filter(|&n| (2..=n.isqrt()).all(|d| n % d != 0))));
    for (place, (prime, trace)) in traces.into_iter().enumerate().filter(|row| sampled(row.1.0)) {
        let (expected, trace) = (curve.euler_factor(prime, &by(Method::Cohomology)).unwrap(), trace.unwrap());
        assert_eq!(
            (trace.status(), trace.trace()),
            (expected.status(), expected.trace()),
            "{equation} at {prime}"
        );
        assert!(factors.get(place).is_none_or(|row| *row == (prime, Ok(expected))), "{equation} at {prime}");
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_recurrence_agrees_with_the_lift(size in 0usize..5, shape in 0usize..7, big: bool, seed: u64) {
        let (prime, degree) = [(53, 1), (101, 2), (257, 1), (1009, 1), (2003, 1)][size];
        let curve = on_polygon(&FiniteField::new(prime, degree)?, &Polygon::hull(SHAPES[shape])?, seed);
        prop_assume!(curve.genus().is_ok_and(|genus| genus > 0));
        let backend = if big && shape < 4 { BackendChoice::Big } else { BackendChoice::Auto };
        let solution = curve.plan(&by(Method::Recurrence).backend(backend))?.run()?;
        prop_assert_eq!(solution.method, Method::Recurrence);
        prop_assert_eq!(solution.zeta, curve.zeta_with(&by(Method::Cohomology))?);
    }

    #[test]
    fn orders_agree_with_the_recurrence(size in 0usize..3, seed: u64) {
        let curve = on_polygon(&FiniteField::new([1009, 10_007, 1_000_003][size], 1)?, &Polygon::hull(SHAPES[0])?, seed);
        prop_assume!(curve.genus() == Ok(1));
        let solution = curve.plan(&by(Method::Orders))?.run()?;
        prop_assert_eq!((solution.method, solution.zeta), (Method::Orders, curve.zeta_with(&by(Method::Recurrence))?));
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    /// The primes 211 and 307 divide the coefficients at two vertices.
    #[test]
    fn ranges_agree_with_the_lift(shape in 0usize..7, seed: u64) {
        let (polygon, mut rng) = (Polygon::hull(SHAPES[shape])?, fastrand::Rng::with_seed(seed));
        let special = [(polygon.vertices()[1], 211), (polygon.vertices()[polygon.vertices().len() - 1], 307)];
        let term = |m: [i64; 2]| {
            let c = special.iter().find(|vertex| vertex.0 == m).map_or_else(|| rng.i64(1..9), |vertex| vertex.1);
            format!("{c}*x^{}*y^{}", m[0], m[1])
        };
        let equation = polygon.polytope().lattice_points(1)?.into_iter().map(term).collect::<Vec<_>>().join(" + ");
        check_range(&equation, 2500, |prime| prime < 12 || [211, 307].contains(&prime) || (prime + seed % 7).is_multiple_of(47));
    }
}

#[test]
fn ranges_survive_bad_primes_and_special_jacobians() {
    // 503 divides the first discriminant; the others have complex multiplication, or a split Jacobian.
    for equation in [
        "y^2 = (x - 1)*(x - 504)*(x^3 + x + 1)",
        "y^2 = x^5 + 1",
        "y^2 = x^6 + 1",
        "y^2 = x^5 - x",
        "y^2 = x^3 - x",
        "y^3 = x^4 + 1",
    ] {
        check_range(equation, 3000, |prime| prime < 100 || prime == 503 || prime % 23 == 1);
    }
    let curve = RationalCurve::parse("y^2 = (x - 1)*(x - 504)*(x^3 + x + 1)").unwrap();
    assert_eq!(
        curve.traces(503..=503, &by(Method::Auto)).next(),
        Some((503, Ok(EulerFactor::GenusDrops(1))))
    );
}

#[test]
fn the_recurrence_treats_singular_equations_and_trades_time_for_memory() {
    for equation in ["(x^2 + 1)^2*(x + 2) = y^3 + y^2", "y^3 = (x - 1)^2*(x^3 + x + 5)"] {
        let curve = Curve::parse("307", equation).unwrap();
        let solution = curve.plan(&by(Method::Recurrence)).unwrap().run().unwrap();
        assert_eq!(
            (solution.method, Ok(solution.zeta)),
            (Method::Recurrence, curve.zeta_with(&by(Method::Residues)))
        );
    }
    let curve = Curve::parse("4000037", "y^2 = x^7 + 3*x + 1").unwrap();
    let roomy = curve.plan(&by(Method::Recurrence)).unwrap();
    let tight = curve.plan(&by(Method::Recurrence).max_memory(roomy.estimated_bytes() - (4 << 20))).unwrap();
    assert!(tight.estimated_seconds() > roomy.estimated_seconds());
    assert_eq!(tight.run().unwrap().zeta, roomy.run().unwrap().zeta);
}

#[test]
fn the_forest_serves_curves_that_are_not_hyperelliptic() {
    for equation in [
        "y^4 + 3*x^2*y^2 + x^3*y + 2*x^4 - x*y + 5*x + 1",
        "y^3 + x*y = x^4 + 2*x + 3",
        "y^4 = x^4 + x + 3",
        "y^5 = x^3 - 2*x + 7",
        "x^3*y + y^3 + x",
        "(x^3 + 2)*y^3 + x*y^2 + (x^2 - 1)*y + x^3 + x + 1",
    ] {
        let curve = RationalCurve::parse(equation).unwrap();
        let mut forest = curve.traces(200..=1500, &by(Method::Recurrence));
        let found: Vec<_> = forest.by_ref().collect();
        assert!(forest.answered_by(Method::Recurrence) > 180, "{equation}");
        assert!(found.into_iter().eq(curve.traces(200..=1500, &by(Method::Enumerate))), "{equation}");
    }
}

/// From some thousands of steps on, the leaves come from a table and lose their content.
#[test]
fn long_forests_agree_with_single_primes() {
    for equation in ["y^2 = 3*x^6 + x^5 - 4*x^2 + 6", "y^3 + x*y = 2*x^4 + 2*x + 3"] {
        let curve = RationalCurve::parse(equation).unwrap();
        let mut forest = curve.traces(15_000..=20_000, &by(Method::Recurrence));
        for (prime, trace) in forest.by_ref().step_by(50) {
            assert_eq!(
                trace.unwrap().trace(),
                curve.euler_factor(prime, &by(Method::Recurrence)).unwrap().trace()
            );
        }
        assert!(forest.answered_by(Method::Recurrence) > 450, "{equation}");
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn coordinates_do_not_change_what_serves_a_range(f in proptest::collection::vec(-3i64..4, 4..8), [a, b, c, d] in [-2i64..3, -2..3, -2..3, -2..3], swapped: bool) {
        let plain = format!("y^2 - ({})", f.iter().enumerate().map(|(i, c)| format!("({c})*x^{i}")).collect::<Vec<_>>().join(" + "));
        let [x, y] = if swapped { ["Y", "X"] } else { ["X", "Y"] };
        let moved = plain.replace('x', &format!("({x} + ({a}) + ({d})*{y})")).replace('y', &format!("({y} + ({b})*{x} + ({c}))")).to_lowercase();
        prop_assume!(b * d != 1 && RationalCurve::parse(&plain).is_ok_and(|curve| curve.genus() > 0));
        let method = |equation: &str| RationalCurve::parse(equation)?.euler_factors(2..=1 << 18, &by(Method::Auto)).plan().map(|plan| plan.method);
        prop_assert!(method(&plain)?.is_some());
        prop_assert_eq!(method(&moved)?, method(&plain)?, "{}", moved);
    }

    #[test]
    fn one_digit_and_the_orders_agree_with_counting(size in 0usize..2, f in proptest::collection::vec(0u64..3, 6..8)) {
        let terms: Vec<String> = f.iter().enumerate().map(|(i, c)| format!("{c}*x^{i}")).collect();
        let curve = toric_zeta::Curve::parse(["1031", "1201"][size], &format!("y^2 = {} + 0", terms.join(" + ")))?;
        prop_assume!(curve.genus() == Ok(2));
        prop_assert_eq!(curve.zeta_with(&by(Method::Recurrence))?, curve.zeta_with(&by(Method::Enumerate))?);
    }
}
