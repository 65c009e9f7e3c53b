//! The cohomology against point counting, and against itself.

use crate::common::*;
use proptest::prelude::*;
use toric_zeta::backend::Fixed;
use toric_zeta::cohomology::{LiftKind, NondegenerateCurve, Setting, working_precision};
use toric_zeta::ring::{FiniteField, Ring, Zq};
use toric_zeta::{Curve, Method};

fn nondegenerate() -> impl Strategy<Value = Curve> {
    curves().prop_filter("degenerate", |curve| NondegenerateCurve::new(curve).is_ok())
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn cohomology_agrees_with_counting(curve in nondegenerate()) {
        prop_assert_eq!(curve.zeta_with(&by(Method::Cohomology))?, curve.zeta_with(&by(Method::Enumerate))?);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn the_torus_agrees_with_counting(curve in curves()) {
        let Ok(torus) = NondegenerateCurve::in_setting(&curve, Setting::Torus) else { return Err(TestCaseError::reject("degenerate")) };
        let ring = Zq::<Fixed<2>>::new(curve.field(), working_precision(&torus, torus.digits_needed()) + 3)?;
        prop_assert_eq!(torus.zeta_over(ring, &by(Method::Cohomology))?, curve.zeta_with(&by(Method::Enumerate))?);
    }

    #[test]
    fn torus_coordinates_change_nothing(curve in nondegenerate(), shears in [-3i64..4, -3i64..4], shift in [-9i64..9, -9i64..9], seed: u64) {
        let (field, mut rng) = (curve.field(), fastrand::Rng::with_seed(seed));
        let (s, t) = (unit(field, &mut rng), unit(field, &mut rng));
        let moved = curve.equation().terms().map(|([i, j], c)| {
            let scaled = field.mul(c, &field.mul(&field.pow(&s, i as u64), &field.pow(&t, j as u64)));
            let i = i + shears[0] * j;
            ([j + shears[1] * i + shift[0], i + shift[1]], scaled)
        });
        prop_assert_eq!(Curve::new(field, moved)?.zeta_with(&by(Method::Cohomology))?, curve.zeta_with(&by(Method::Cohomology))?);
    }

    #[test]
    fn base_change_raises_the_roots(curve in nondegenerate(), k in 2usize..4) {
        // Conway polynomials are compatible, so the small generator is a known power of the large one.
        let (small, p) = (curve.field(), curve.field().characteristic());
        let large = FiniteField::new(p, small.degree() * k)?;
        let root = large.pow(&large.generator(), (p.pow(large.degree() as u32) - 1) / (p.pow(small.degree() as u32) - 1));
        let embed = |c: &[u64]| c.iter().rev().fold(large.zero(), |high, &digit| large.add(&large.mul(&high, &root), &large.element(&[digit])));
        let extended = Curve::new(&large, curve.equation().terms().map(|(exponent, c)| (exponent, embed(c))))?;
        let (lifted, descended) = (extended.zeta_with(&by(Method::Cohomology))?, extended.plan(&by(Method::Auto))?.run()?);
        prop_assert_eq!(&lifted, &curve.zeta_with(&by(Method::Enumerate))?.base_change(k));
        prop_assert!(descended.subfield.is_some_and(|subfield| small.degree() % subfield.degree() == 0));
        prop_assert_eq!((descended.zeta, descended.model.curve().field()), (lifted, &large));
    }

    #[test]
    fn extra_precision_changes_nothing(curve in nondegenerate(), extra in 1u32..9) {
        prop_assert_eq!(curve.zeta_with(&by(Method::Cohomology).extra_precision(extra))?, curve.zeta_with(&by(Method::Cohomology))?);
    }

    #[test]
    fn both_lifts_agree(curve in nondegenerate()) {
        prop_assert_eq!(curve.zeta_with(&by(Method::Cohomology).lift(LiftKind::FixedDirection))?, curve.zeta_with(&by(Method::Enumerate))?);
    }
}

#[test]
fn a_family_keeps_its_order_and_its_errors() {
    let family = || {
        (0..400).map(|k| {
            Curve::parse("5", &format!("y^2 = {}*x^5 + x^2 + {}*x + {}", k % 5, k / 5, k / 25)).unwrap()
        })
    };
    let found: Vec<_> = toric_zeta::zeta_functions(family(), &by(Method::Auto)).collect();
    assert!(found[0].1.is_err() && found.len() == 400);
    assert!(found.into_iter().eq(family().map(|curve| (curve.clone(), curve.zeta()))));
}
