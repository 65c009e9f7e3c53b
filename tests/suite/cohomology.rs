use crate::common::*;
use proptest::prelude::*;
use toric_zeta::backend::{Fixed, Word};
use toric_zeta::cohomology::*;
use toric_zeta::laurent::LaurentRing;
use toric_zeta::ring::{AdicRing, FiniteField, Ring, Unramified, ValuationRing, Zq};
use toric_zeta::{BackendChoice, Curve, ErrorKind, Method, Options};

fn charted() -> impl Strategy<Value = NondegenerateCurve> {
    (curves(), prop::sample::select(vec![Setting::Plane, Setting::Torus])).prop_filter_map(
        "degenerate",
        |(curve, setting)| {
            NondegenerateCurve::in_setting(&curve, setting).ok().filter(|curve| curve.genus() > 0)
        },
    )
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_form_is_its_reduction_plus_a_differential(curve in charted(), seed: u64) {
        let ring = Zq::<Word>::new(curve.field(), 40 / (curve.field().characteristic().ilog2() + 1))?;
        let (h1, polynomials, mut rng) = (Cohomology::new(&curve, ring.clone())?, LaurentRing::new(ring.clone()), fastrand::Rng::with_seed(seed));
        let low = if curve.setting() == Setting::Plane { 1 } else { -6 };
        let h = polynomials.polynomial((0..5).map(|_| ([rng.i64(low..12), rng.i64(low..7)], ring.lift(&element(curve.field(), &mut rng)))));
        let reduction = h1.reduce_with_exact_part(&h)?;
        let g = reduction.exact_part.as_ref().unwrap();

        // D by its definition, and not by the library's tables.
        let theta = |f, variable| polynomials.log_derivative(f, variable);
        let mut sum = polynomials.sub(&polynomials.mul(&theta(h1.equation(), 1), &theta(g, 0)), &polynomials.mul(&theta(h1.equation(), 0), &theta(g, 1)));
        prop_assert_eq!(h1.normal_form(&sum)?, h1.d(g)?);
        for (form, c) in h1.basis().iter().zip(&reduction.coordinates) {
            polynomials.add_assign(&mut sum, &polynomials.mapped(form, |b| ring.mul(b, c)));
        }
        prop_assert_eq!(h1.normal_form(&sum)?, h1.normal_form(&polynomials.shift_up(&h, reduction.scale))?);
        prop_assert_eq!(h1.reduce(&h)?.coordinates, reduction.coordinates);
        for (i, form) in h1.basis().iter().enumerate() {
            let unit: Vec<_> = (0..h1.dimension()).map(|j| ring.integer((i == j).into())).collect();
            let (found, digits) = (h1.reduce(form)?, ring.with_precision(h1.reduce(form)?.precision as u32));
            prop_assert_eq!(found.coordinates.iter().map(|c| digits.truncate(c)).collect::<Vec<_>>(), unit);
        }
    }

    #[test]
    fn the_guaranteed_digits_of_frobenius_are_right(curve in charted()) {
        let at = |digits| Cohomology::new(&curve, Zq::<Word>::new(curve.field(), digits)?)?.frobenius(&Options::default());
        let digits = working_precision(&curve, 2);
        let (coarse, fine) = (at(digits)?, at(digits + 4)?);
        let cut: Vec<Vec<_>> = fine.rows().iter().map(|row| row.iter().map(|entry| coarse.ring().truncate(entry)).collect()).collect();
        prop_assert!(fine.precision() > coarse.precision());
        prop_assert_eq!(cut, coarse.rows());
    }

    #[test]
    fn the_quick_and_the_tight_route_give_one_matrix(curve in charted(), bits in 1u32..24) {
        let digits = bits.div_ceil(curve.field().characteristic().ilog2());
        let quick = frobenius_matrix::<Fixed<2>>(&curve, digits, &Options::default())?;
        let ring = Zq::<Fixed<2>>::new(curve.field(), working_precision(&curve, digits) + 2)?;
        let tight = Cohomology::new(&curve, ring)?.frobenius(&Options::default())?;
        let cut: Vec<Vec<_>> = tight.rows().iter().map(|row| row.iter().map(|entry| quick.ring().truncate(entry)).collect()).collect();
        prop_assert!(tight.precision() >= digits);
        prop_assert_eq!(cut, quick.rows());
    }

    #[test]
    fn places_and_riemann_roch_bases_have_the_right_size(curve in charted(), m in 1u32..4) {
        let (polygon, h1) = (curve.polygon(), Cohomology::new(&curve, Zq::<Word>::new(curve.field(), 8)?)?);
        let missing: usize = curve.boundary_places().iter().map(Place::degree).sum();
        prop_assert_eq!(h1.basis().len(), 2 * curve.genus() + missing - 1);
        let degree = 2 * polygon.genus() + polygon.boundary_count() - 2;
        prop_assert_eq!(curve.riemann_roch_basis(m)?.len(), m as usize * degree + 1 - curve.genus());
    }
}

#[test]
fn both_lifts_satisfy_the_equation_and_the_division_makes_one_smaller() {
    let curve = NondegenerateCurve::new(&Curve::parse("3^2", "y^2 = x^5 + a*x^2 + x + 1").unwrap()).unwrap();
    let ring = Zq::<Word>::new(curve.field(), 5).unwrap();
    let (h1, polynomials) = (Cohomology::new(&curve, ring.clone()).unwrap(), LaurentRing::new(ring.clone()));
    let twisted = polynomials.mapped(h1.equation(), |c| ring.frobenius(std::slice::from_ref(c)).remove(0));
    let [small, paper] = [LiftKind::Small, LiftKind::FixedDirection].map(|kind| {
        let images = h1.frobenius_lift(&Options::default().lift(kind)).unwrap();
        let value = polynomials
            .mul(&substitute(&polynomials, &twisted, &images), &polynomials.with_integers([([1, 1], 1)]));
        assert_eq!(h1.normal_form(&value).unwrap(), polynomials.zero());
        assert_eq!(
            polynomials.with_precision(1).truncate(&images[0]),
            polynomials.with_integers([([3, 0], 1)])
        );
        images[0].terms().len() + images[1].terms().len()
    });
    assert!(2 * small < paper, "{small} against {paper}");
}

#[test]
fn the_matrix_has_the_precision_asked_for() {
    let curve = Curve::parse("5^3", "y^2 = x^5 + a*x + 2").unwrap();
    let matrix =
        frobenius_matrix::<Word>(&NondegenerateCurve::new(&curve).unwrap(), 9, &Options::default()).unwrap();
    let exact = curve.zeta_with(&by(Method::Enumerate)).unwrap().characteristic_polynomial();
    assert_eq!(matrix.precision(), 9);
    assert_eq!(
        matrix.q_power().characteristic_polynomial().unwrap(),
        exact.iter().map(|c| matrix.ring().big_integer(c)).collect::<Vec<_>>()
    );
    assert_eq!(matrix.q_power().q_power().rows(), matrix.q_power().rows());
}

#[test]
fn a_backend_with_no_digit_to_spare_still_serves() {
    // One word holds 63 binary digits. Where the plan's quick route wants more, only the tight one can answer.
    let options = by(Method::Cohomology);
    let mut curves = (46..56).map(|n| Curve::parse(&format!("2^{n}"), "y^2 + x*y = x^5 + a*x + 1").unwrap());
    let curve = curves.find(|curve| curve.plan(&options).unwrap().precision() > Some(63)).unwrap();
    let plan = curve.plan(&options).unwrap();
    let (narrow, wide) =
        (curve.plan(&options.backend(BackendChoice::Word)).unwrap().run().unwrap(), plan.run().unwrap());
    assert!(narrow.precision <= Some(63) && wide.precision > Some(63));
    assert_eq!(narrow.zeta, wide.zeta);
}

#[test]
fn unfit_rings_and_forms_are_errors() {
    let curve = NondegenerateCurve::new(&Curve::parse("3^2", "y^2 = x^5 + a*x^2 + x + 1").unwrap()).unwrap();
    let ring = |field: &FiniteField, digits| Zq::<Word>::new(field, digits).unwrap();
    assert_eq!(
        Cohomology::new(&curve, ring(&FiniteField::new(3, 3).unwrap(), 9)).unwrap_err().kind(),
        ErrorKind::Input
    );
    for digits in 1..6 {
        assert_eq!(
            curve.zeta_over(ring(curve.field(), digits), &Options::default()).unwrap_err().kind(),
            ErrorKind::Limit
        );
    }
    let h1 = Cohomology::new(&curve, ring(curve.field(), 9)).unwrap();
    assert_eq!(h1.reduce(&LaurentRing::new(h1.ring().clone()).one()).unwrap_err().kind(), ErrorKind::Input);
}
