//! Changes of coordinates keep the answer, and bad curves are refused.

use crate::common::*;
use proptest::prelude::*;
use toric_zeta::backend::Fixed;
use toric_zeta::cohomology::NondegenerateCurve;
use toric_zeta::laurent::LaurentRing;
use toric_zeta::polytope::Polygon;
use toric_zeta::ring::{FiniteField, Ring, Zq};
use toric_zeta::{Curve, ErrorKind, EulerFactor, Method, Options, RationalCurve};

fn random(field: &FiniteField, vertices: &[[i64; 2]], seed: u64) -> Option<Curve> {
    let polygon = Polygon::hull(vertices).unwrap();
    Some(on_polygon(field, &polygon, seed))
        .filter(|curve| countable(field, polygon.genus()) && NondegenerateCurve::new(curve).is_ok())
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn projective_changes_keep_the_answer(field in fields(), d in 2i64..6, seed: u64) {
        let Some(curve) = random(&field, &[[0, 0], [d, 0], [0, d]], seed) else { return Err(TestCaseError::reject("degenerate")) };
        let (ring, mut rng) = (LaurentRing::new(field.clone()), fastrand::Rng::with_seed(seed));
        let mut images = [[1, 0], [0, 1], [0, 0]].map(|variable| ring.with_integers([(variable, 1)]));
        for _ in 0..9 {
            images[0] = ring.add(&images[0], &ring.mul(&images[1], &ring.polynomial([([0, 0], element(&field, &mut rng))])));
            images.rotate_left(rng.usize(1..3));
        }
        let homogeneous = LaurentRing::new(field.clone()).polynomial(curve.equation().terms().map(|([i, j], c)| ([i, j, d - i - j], c.clone())));
        let (moved, expected) = (curve_of(&field, &substitute(&ring, &homogeneous, &images)), curve.zeta_with(&by(Method::Enumerate))?);
        prop_assert_eq!(&moved.zeta_with(&by(Method::Cohomology))?, &expected);
        prop_assert_eq!(&moved.zeta_with(&by(Method::Enumerate))?, &expected);
    }

    #[test]
    fn every_equation_of_a_double_cover_gives_its_answer(field in fields(), degree in 3i64..9, seed: u64) {
        let Some(curve) = random(&field, &[[0, 0], [degree, 0], [0, 2]], seed) else { return Err(TestCaseError::reject("degenerate")) };
        let (ring, mut rng) = (LaurentRing::new(field.clone()), fastrand::Rng::with_seed(seed));
        let mut monic = |degree: i64| ring.polynomial((0..degree).map(|i| ([i, 0], element(&field, &mut rng))).chain([([degree, 0], field.one())]));
        // x ↦ r + 1/x, and y ↦ (y + c(x))/u(x), which makes the equation singular.
        let (x, y) = (ring.add(&ring.mul(&monic(1), &ring.with_integers([([-1, 0], 1)])), &ring.one()), ring.add(&ring.with_integers([([0, 1], 1)]), &monic(5)));
        let x = if x.coefficient([-1, 0]).is_some() { x } else { ring.with_integers([([-1, 0], 1)]) };
        let homogeneous = LaurentRing::new(field.clone()).polynomial(curve.equation().terms().map(|([i, j], c)| ([i, j, 2 - j], c.clone())));
        let moved = curve_of(&field, &substitute(&ring, &homogeneous, &[x, y, monic(2)]));
        prop_assert_eq!(moved.zeta_with(&by(Method::Cohomology))?, curve.zeta_with(&by(Method::Enumerate))?);
    }

    #[test]
    fn a_translation_keeps_the_answer(curve in curves(), seed: u64) {
        // A monomial factor would become a line.
        let meets_axis = |axis: usize| curve.equation().support().iter().any(|m| m[axis] == 0);
        prop_assume!(meets_axis(0) && meets_axis(1) && NondegenerateCurve::new(&curve).is_ok());
        let (field, mut rng) = (curve.field(), fastrand::Rng::with_seed(seed));
        let ring = LaurentRing::new(field.clone());
        let images = [[1, 0], [0, 1]].map(|variable| ring.polynomial([(variable, field.one()), ([0, 0], element(field, &mut rng))]));
        let moved = curve_of(field, &substitute(&ring, curve.equation(), &images));
        prop_assert_eq!(moved.zeta_with(&by(Method::Cohomology))?, curve.zeta_with(&by(Method::Enumerate))?);
    }

    #[test]
    fn products_are_refused(field in fields(), shapes in [0usize..4, 0usize..4], seed: u64) {
        let ring = LaurentRing::new(field.clone());
        let triangles = [[[0, 0], [1, 0], [0, 1]], [[0, 0], [2, 0], [0, 1]], [[0, 0], [3, 0], [0, 2]], [[1, 0], [0, 1], [2, 2]]];
        let [f, g] = [0, 1].map(|i| on_polygon(&field, &Polygon::hull(&triangles[shapes[i]]).unwrap(), seed ^ i as u64));
        let vertical = ring.with_integers([([1, 0], 1), ([0, 0], 1)]);
        for other in [g.equation(), &vertical] {
            prop_assert_eq!(curve_of(&field, &ring.mul(f.equation(), other)).zeta().unwrap_err().kind(), ErrorKind::Curve);
        }
    }
}

#[test]
fn a_nodal_quartic_gets_its_double_cover() {
    let nodal = Curve::parse("11", "x^4 + y^4 + x^3 + 2*x*y + 3*y^2 + x^2*y").unwrap();
    let moved =
        Curve::parse("11", &nodal.to_string().replace('x', "(x - 2)").replace('y', "(y - 5)")).unwrap();
    let solution = moved.plan(&by(Method::Cohomology)).unwrap().run().unwrap();
    assert_eq!((solution.zeta.genus(), &solution.zeta), (2, &nodal.zeta().unwrap()));
    assert_eq!(solution.method, Method::Cohomology);
    assert!(solution.model.steps()[0].starts_with("take the standard model"));
}

#[test]
fn a_long_search_for_a_model_is_made_where_it_pays() {
    let method = |field, c, wanted| {
        let equation = format!("((y - 1) - (x - 1)^2)^2*(y + 1) + {c}*(x - 1)^7 + (y - 1)^4");
        Curve::parse(field, &equation).unwrap().plan(&by(wanted)).unwrap().method()
    };
    // The nondegenerate model is three translations away.
    assert_eq!(method("11^8", "a", Method::Auto), Method::Cohomology);
    assert_eq!(method("10007", "5", Method::Auto), Method::Recurrence);
    assert_eq!(method("761", "5", Method::Cohomology), Method::Cohomology);
}

#[test]
fn an_artin_schreier_curve_loses_its_pth_powers() {
    let zeta = |equation| Curve::parse("3^4", equation).unwrap().zeta().unwrap();
    assert_eq!(zeta("y^3 - y = x^6 + a*x^4"), zeta("y^3 - y = x^2 + a*x^4"));
}

#[test]
fn the_failing_face_is_named() {
    let message =
        |equation| NondegenerateCurve::new(&Curve::parse("7", equation).unwrap()).unwrap_err().to_string();
    assert!(message("y^2 = (x - 1)^2*(x^3 + 2) + 2*y - 1").contains("(x, y) = (1, 1)"));
    assert!(
        message("(x + y)^2*(x^2 + y^2) + (x + 1)^2 + y^2 + 2*y").contains("the edge from (4, 0) to (0, 4)")
    );
}

#[test]
fn euler_factors_of_the_curve_of_conductor_eleven() {
    let curve = RationalCurve::parse("y^2/3 + y/3 = (x^3 - x^2)/3").unwrap();
    // The coefficients of q·∏(1 − q^n)²(1 − q^11n)².
    for (prime, trace) in [(2, -2), (3, -1), (5, 1), (7, -2), (13, 4), (17, -2), (19, 0)] {
        let EulerFactor::Good(zeta) = curve.euler_factor(prime, &Options::default()).unwrap() else {
            panic!("{prime}")
        };
        assert_eq!(zeta.l_polynomial(), [1, -trace, prime as i64].map(Into::into));
    }
    assert_eq!(curve.euler_factor(11, &Options::default()), Ok(EulerFactor::GenusDrops(0)));
    let splits =
        RationalCurve::parse("y^2 = 5*x^5 + (x^2 + 1)^2").unwrap().euler_factor(5, &Options::default());
    assert!(matches!(splits, Ok(EulerFactor::NoModel(_))));
}

#[test]
fn a_rational_flex_gives_a_cheaper_model_with_the_same_answer() {
    for field in
        [FiniteField::new(2, 12).unwrap(), FiniteField::new(3, 8).unwrap(), FiniteField::new(503, 1).unwrap()]
    {
        let quartic = Polygon::hull(&[[0, 0], [4, 0], [0, 4]]).unwrap();
        let plans = (0..12).map(|seed| on_polygon(&field, &quartic, seed)).filter_map(|curve| {
            Some((NondegenerateCurve::new(&curve).ok()?, curve.plan(&by(Method::Cohomology)).ok()?))
        });
        let (given, plan) = plans
            .into_iter()
            .find(|(given, plan)| given.polygon() == &quartic && plan.model().polygon().boundary_count() < 10)
            .unwrap();
        let ring = Zq::<Fixed<2>>::new(&field, plan.precision().unwrap() + 2).unwrap();
        assert_eq!(plan.run().unwrap().zeta, given.zeta_over(ring, &Options::default()).unwrap());
    }
}

#[test]
fn double_covers_keep_their_answers_on_the_cheaper_lifts() {
    // The first has its square completed, and the second gets a short image of x.
    for (small, degree, equation) in
        [(3, 24, "y^2 + (x^2 + 1)*y = x^5 + x + 2"), (2, 21, "y^2 + (x^3 + x + 1)*y = x^7 + x^2 + 1")]
    {
        let counted = Curve::parse(&small.to_string(), equation).unwrap().zeta().unwrap();
        let solution = Curve::parse(&format!("{small}^{degree}"), equation)
            .unwrap()
            .plan(&by(Method::Cohomology))
            .unwrap()
            .run()
            .unwrap();
        assert_eq!(solution.zeta, counted.base_change(degree));
        assert_eq!(solution.model.curve().equation().support().iter().any(|m| m[1] == 1), small == 2);
    }
}
