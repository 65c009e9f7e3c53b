//! Singular equations: the residues against counting, against the lift of Frobenius, and against known genera.

use crate::common::*;
use proptest::prelude::*;
use toric_zeta::cohomology::NondegenerateCurve;
use toric_zeta::laurent::LaurentRing;
use toric_zeta::polytope::Polygon;
use toric_zeta::ring::{FiniteField, Ring};
use toric_zeta::{Curve, ErrorKind, Method};

/// A random element of the square of the ideal of two random curves, which is singular wherever they meet. Or a sparse
/// equation moved off the origin, whose singularities are worse.
fn singular_equation(field: &FiniteField, seed: u64) -> Option<Curve> {
    let (ring, mut rng) = (LaurentRing::new(field.clone()), fastrand::Rng::with_seed(seed));
    let (kind, sizes) = (rng.u8(..3), [rng.i64(1..3), rng.i64(1..3), rng.i64(0..2)]);
    let mut dense = |degree: i64| {
        let support = (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| [i, j]));
        ring.polynomial(support.map(|m| (m, element(field, &mut rng))).collect::<Vec<_>>())
    };
    let f = if kind > 0 {
        let [u, v] = [dense(sizes[0]), dense(sizes[1])];
        let total = 2 * sizes[0].max(sizes[1]) + sizes[2] + i64::from(sizes[..2] == [1, 1]) * 2;
        let cofactors = [2 * sizes[0], sizes[0] + sizes[1], 2 * sizes[1]].map(|used| dense(total - used));
        ring.dot(&cofactors, &[ring.mul(&u, &u), ring.mul(&u, &v), ring.mul(&v, &v)])
    } else {
        let images =
            [[1, 0], [0, 1]].map(|variable| ring.add(&ring.with_integers([(variable, 1)]), &dense(0)));
        let sparse = ring.polynomial(
            (0..5).map(|_| ([rng.i64(0..7), rng.i64(0..5)], unit(field, &mut rng))).collect::<Vec<_>>(),
        );
        substitute(&ring, &sparse, &images)
    };
    Curve::new(field, f.terms().map(|(m, c)| (m, c.clone()))).ok()
}

/// Of positive genus, and small enough to count.
fn singular_curves() -> impl Strategy<Value = Curve> {
    (fields(), any::<u64>()).prop_filter_map("genus", |(field, seed)| {
        let curve =
            singular_equation(&field, seed).filter(|curve| NondegenerateCurve::new(curve).is_err())?;
        match curve.genus() {
            Ok(genus) => (genus > 0 && countable(&field, genus)).then_some(curve),
            Err(error) if error.kind() == ErrorKind::Curve => None,
            Err(error) => panic!("{curve} over {field}: {error}"),
        }
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn residues_agree_with_counting(curve in singular_curves()) {
        let counted = curve.zeta_with(&by(Method::Enumerate))?;
        prop_assert_eq!(curve.genus()?, counted.genus());
        prop_assert_eq!(curve.zeta_with(&by(Method::Residues))?, counted, "{} over {}", &curve, curve.field());
    }
}

/// Counting finds the places of most small equations in its own tables, apart from the general search. Only those
/// cases are a comparison, and the general search reports the model a second time.
#[test]
fn both_searches_for_places_give_one_genus_or_one_refusal() {
    let compared = std::cell::Cell::new(0);
    let mut runner = proptest::test_runner::TestRunner::new(seeded(600));
    let outcome = runner.run(&(fields(), any::<u64>()), |(field, seed)| {
        let Some(curve) = singular_equation(&field, seed) else { return Err(TestCaseError::reject("zero")) };
        let (sender, reports) = std::sync::mpsc::channel();
        let options = by(Method::Auto).progress(move |_| {
            sender.send(()).unwrap();
            std::ops::ControlFlow::Continue(())
        });
        prop_assert_eq!(curve.plan(&options).map(|plan| plan.model().genus()), curve.genus());
        compared.set(compared.get() + usize::from(reports.try_iter().count() == 1));
        Ok(())
    });
    outcome.unwrap();
    assert!(compared.get() > 100, "only {} comparisons", compared.get());
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn residues_agree_with_the_lift_over_large_fields(size in 0usize..5, shape in 0usize..4, seed: u64) {
        let (prime, degree) = [(2, 13), (3, 8), (5, 5), (101, 2), (503, 1)][size];
        let vertices: [&[[i64; 2]]; 4] = [&[[0, 0], [5, 0], [0, 2]], &[[0, 0], [4, 0], [0, 3]], &[[0, 0], [2, 0], [2, 2], [0, 2]], &[[1, 0], [3, 1], [0, 3]]];
        let curve = on_polygon(&FiniteField::new(prime, degree)?, &Polygon::hull(vertices[shape])?, seed);
        prop_assume!(NondegenerateCurve::new(&curve).is_ok());
        let [residues, lifted] = [Method::Residues, Method::Cohomology].map(|method| curve.plan(&by(method)).unwrap().run().unwrap());
        prop_assert_eq!((residues.method, lifted.method), (Method::Residues, Method::Cohomology));
        prop_assert_eq!(residues.zeta, lifted.zeta);
    }

    #[test]
    fn birational_changes_keep_the_answer(curve in curves(), seed: u64) {
        let (field, mut rng) = (curve.field(), fastrand::Rng::with_seed(seed));
        prop_assume!(curve.genus().is_ok_and(|genus| (1..4).contains(&genus)) && curve.equation().support().iter().all(|m| m[0] + m[1] < 6));
        let ring = LaurentRing::new(field.clone());
        let mut random = |support: &[[i64; 2]]| ring.polynomial(support.iter().map(|&m| (m, unit(field, &mut rng))).collect::<Vec<_>>());
        // y ↦ (a·x + b)·y + c·x + d, and then x ↦ x + e. A monomial factor would become a line.
        let images = [random(&[[1, 0], [0, 0]]), random(&[[1, 1], [0, 1], [1, 0], [0, 0]])];
        let low = [0, 1].map(|axis| curve.equation().support().iter().map(|m| m[axis]).min().unwrap());
        let cleared = ring.polynomial(curve.equation().terms().map(|([i, j], c)| ([i - low[0], j - low[1]], c.clone())));
        let moved = curve_of(field, &substitute(&ring, &cleared, &images));
        // If the point that is blown up lies on the curve, its line is a factor.
        prop_assume!(!moved.genus().is_err_and(|error| error.to_string().contains("factor")));
        prop_assert_eq!(moved.zeta_with(&by(Method::Residues))?, curve.zeta_with(&by(Method::Enumerate))?);
    }
}

/// These runs are long enough to move an end to a corner, and to flatten the tower of another.
#[test]
fn long_runs_of_the_residues_agree_with_a_base_change() {
    let equation = |x: &str, y: &str| {
        format!(
            "{y}^4 + ({x}^3 + {x}^2 - {x} + 2)*{y}^3 + ({x}^3 - 3*{x} + 1)*{y}^2 - ({x}^4 + 2*{x})*{y} + {x}^3 + {x}^2"
        )
    };
    for (prime, degree) in [(2, 11), (3, 7)] {
        let small = Curve::parse(&prime.to_string(), &equation("x", "y")).unwrap();
        let large =
            Curve::parse(&format!("{prime}^{degree}"), &equation("(a*x + a^3)", "(y + a^5 + 1)")).unwrap();
        let solution = large.plan(&by(Method::Residues)).unwrap().run().unwrap();
        assert!(solution.model.steps().iter().any(|step| step.contains('a')), "{:?}", solution.model.steps());
        assert_eq!(solution.zeta, small.zeta_with(&by(Method::Enumerate)).unwrap().base_change(degree));
    }
}

#[test]
fn families_have_the_genus_that_their_formulas_give() {
    let gcd = |a: usize, b: usize| (1..=a).rfind(|d| a.is_multiple_of(*d) && b.is_multiple_of(*d)).unwrap();
    // Kummer covers, by Riemann and Hurwitz. The factor x² + 1 is irreducible modulo 7.
    for (e, a, b) in [(3, 1, 2), (4, 2, 3), (5, 3, 4), (6, 4, 3), (8, 6, 1), (9, 3, 7)] {
        let branching = (e - gcd(e, a)) + 2 * (e - gcd(e, b)) + (e - 1) + (e - gcd(e, a + 2 * b + 1));
        let curve = Curve::parse("7", &format!("(y + 1)^{e} = (x - 1)^{a}*(x^2 + 1)^{b}*(x - 3)")).unwrap();
        assert_eq!(curve.genus(), Ok(branching / 2 + 1 - e), "{curve}");
    }
    // Artin–Schreier covers, wild at each pole: 2g = (p − 1)·(Σ deg·(order + 1) − 2).
    for (p, quadratic, a, b) in
        [(2, "x^2 + x + 1", 3, 5), (3, "x^2 + 1", 2, 4), (3, "x^2 + 1", 5, 1), (5, "x^2 + 2", 3, 2)]
    {
        let curve =
            Curve::parse(&p.to_string(), &format!("y^{p} - y = 1/({quadratic})^{a} + x^{b}")).unwrap();
        assert_eq!(curve.genus(), Ok((p - 1) * (2 * (a + 1) + b + 1 - 2) / 2), "{curve}");
    }
    // Suzuki's curves have genus q₀·(q − 1), and Ree's first step has 3·q₀·(q − 1)/2.
    for (field, equation, genus) in [
        ("2", "y^8 + y = x^2*(x^8 + x)", 14),
        ("2", "y^32 + y = x^4*(x^32 + x)", 124),
        ("3", "y^27 - y = x^3*(x^27 - x)", 117),
    ] {
        assert_eq!(Curve::parse(field, equation).unwrap().genus(), Ok(genus));
    }
}

#[test]
fn singular_points_have_their_delta_invariants_and_places() {
    for (equation, delta, places) in [
        ("y^2 = x^2 + x^3", 1, &[1, 1][..]),
        ("y^2 = x^5 + x^6", 2, &[1]),
        ("y^2 = 3*x^4 + x^5", 2, &[2]),
        ("y^3 = 2*x^3 + x^4", 3, &[3]),
        ("(y^2 - x^3)^2 = x^5*y + x^8", 8, &[1]),
    ] {
        let moved = equation.replace('x', "(x - 2)").replace('y', "(y - 3)");
        let points = Curve::parse("7", &moved).unwrap().singular_points().unwrap();
        let point = points.iter().find(|point| point.location == "(2, 3)").unwrap();
        assert_eq!((point.degree, point.delta, &point.place_degrees[..]), (1, delta, places), "{equation}");
    }
}

#[test]
fn a_refusal_says_how_the_equation_is_no_curve() {
    for (field, equation, words) in [
        ("7", "(y^3 + x^2 + 1)^2*(x + y + 2)", "repeated factor"),
        ("3", "y^3 + x^6 + x^3 + 1", "repeated factor"),
        ("7", "(y^3 + x^2 + 1)*(y^2 + x^3 + x + 2)", "reducible over the field"),
        ("7", "(y^2 + x^3 + 1)^2 + (x*y + 2)^2", "reducible over an extension"),
        ("7^2", "(y^2 + x^3 + 1)^2 + (x*y + 2)^2", "reducible over the field"),
        ("2", "(y^2 + x^3)^2 + (y^2 + x^3)*(x*y + 1) + (x*y + 1)^2", "reducible over an extension"),
    ] {
        let error = Curve::parse(field, equation).unwrap().zeta().unwrap_err();
        assert!(error.kind() == ErrorKind::Curve && error.to_string().contains(words), "{equation}: {error}");
    }
}
