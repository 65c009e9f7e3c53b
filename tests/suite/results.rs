use crate::common::{countable, curves, seeded};
use proptest::prelude::*;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use toric_zeta::cohomology::{NondegenerateCurve, Setting};
use toric_zeta::ring::{LocalRing, Ring};
use toric_zeta::{BigInt, Curve, ErrorKind, Method, Options, Stage, ZetaFunction};

fn zeta(p: u64, n: usize, l: &[i64]) -> ZetaFunction {
    ZetaFunction::new(p, n, l.iter().map(|&a| a.into()).collect()).unwrap()
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn the_torus_part_counts_the_solutions(curve in curves()) {
        let field = curve.field();
        prop_assume!(countable(field, 2) && NondegenerateCurve::in_setting(&curve, Setting::Torus).is_ok());
        let part = curve.torus_zeta(&curve.zeta()?)?;
        let (p, n) = (field.characteristic(), field.degree() as u32);
        let units: Vec<_> = (1..p.pow(n)).map(|i| field.element(&(0..n).map(|k| i / p.pow(k)).collect::<Vec<_>>())).collect();
        let value = |x, y| curve.equation().terms().fold(field.zero(), |sum, ([i, j], c)| {
            field.add(&sum, &field.mul(c, &field.mul(&field.pow(x, i as u64), &field.pow(y, j as u64))))
        });
        let solutions = units.iter().flat_map(|x| units.iter().map(move |y| (x, y))).filter(|(x, y)| !field.is_unit(&value(x, y))).count();
        prop_assert_eq!(&part.numerator[1] - &part.denominator[1], BigInt::from(solutions));
    }
}

#[test]
fn invariants_of_known_isogeny_classes() {
    let slopes = |zeta: &ZetaFunction| {
        zeta.newton_slopes().iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
    };
    let klein = zeta(2, 1, &[1, 0, 0, 5, 0, 0, 8]);
    assert_eq!((klein.p_rank(), slopes(&klein).as_str()), (3, "0 0 0 1 1 1"));
    assert_eq!(klein.point_counts(3), [3, 5, 24].map(BigInt::from));
    assert_eq!(klein.jacobian_order(3), BigInt::from(14).pow(3));
    let thirds = zeta(2, 1, &[1, 0, 0, -2, 0, 0, 8]);
    assert_eq!(
        (thirds.isogeny_label().as_str(), slopes(&thirds).as_str()),
        ("3.2.a_a_ac", "1/3 1/3 1/3 2/3 2/3 2/3")
    );
    assert_eq!(zeta(13, 2, &[1, -26, 169]).isogeny_label(), "1.169.aba");
    assert!(ZetaFunction::new(5, 1, [1, 5, 5].map(BigInt::from).to_vec()).is_err());
}

#[test]
fn angles_include_repeated_and_real_eigenvalues() {
    use std::f64::consts::PI;
    for (zeta, expected) in [
        (zeta(3, 1, &[1, 0, 6, 0, 9]), [PI / 2.0; 2]),
        (zeta(2, 1, &[1, 0, -4, 0, 4]), [0.0, PI]),
        (zeta(2, 1, &[1, 0, 0, 0, 4]), [PI / 4.0, 0.75 * PI]),
    ] {
        assert!(
            zeta.frobenius_angles()
                .iter()
                .zip(expected)
                .all(|(found, expected)| (found - expected).abs() < 1e-6),
            "{:?}",
            zeta.frobenius_angles()
        );
    }
}

#[cfg(feature = "serde")]
#[test]
fn serde_keeps_its_stored_form_and_checks_it() {
    let stored = r#"{"characteristic":"5","degree":1,"l_polynomial":["1","3","5"]}"#;
    assert_eq!(serde_json::to_string(&zeta(5, 1, &[1, 3, 5])).unwrap(), stored);
    assert_eq!(serde_json::from_str::<ZetaFunction>(stored).unwrap(), zeta(5, 1, &[1, 3, 5]));
    assert!(serde_json::from_str::<ZetaFunction>(&stored.replace("\"3\"", "\"9\"")).is_err());
}

#[cfg(feature = "serde")]
#[test]
fn a_base_change_past_the_largest_field_reads_back() {
    for zeta in [zeta(5, 1, &[1, 3, 5]).base_change(5000), zeta(2, 3, &[1]).base_change(4000)] {
        assert_eq!(
            serde_json::from_str::<ZetaFunction>(&serde_json::to_string(&zeta).unwrap()).unwrap(),
            zeta
        );
    }
}

#[test]
fn the_other_methods_report_and_can_cancel() {
    for (field, method, stage) in [
        ("3^4", Method::Residues, Stage::Residues),
        ("100003", Method::Recurrence, Stage::Recurrence),
        ("7", Method::Enumerate, Stage::Enumeration),
    ] {
        let hook = move |progress: toric_zeta::Progress| {
            if progress.stage == stage { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let (curve, options) =
            (Curve::parse(field, "y^2 = x^5 + x^2 + 2").unwrap(), Options::default().method(method));
        assert_eq!(
            curve.zeta_with(&options.clone().progress(hook)).unwrap_err().kind(),
            ErrorKind::Cancelled
        );
        assert!(curve.plan(&options.max_memory(1 << 20)).unwrap_err().to_string().contains("memory"));
    }
}

#[test]
fn jobs_are_priced_as_they_will_run() {
    for (field, equation, gibibytes) in [
        ("49999", "y^5 = x^5 + x", 2),
        ("3^40", "y^2 = (x^300 + a*x + 1)^2*(x^5 + a)", 1),
        ("3^40", "y^3 - y = x^729 + a*x^4", 1),
    ] {
        let options = Options::default().method(Method::Cohomology).max_memory(gibibytes << 30);
        let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let plan = alone.install(|| Curve::parse(field, equation).unwrap().plan(&options));
        assert_eq!(plan.map(|plan| plan.method()), Ok(Method::Cohomology));
    }
}

#[test]
fn every_stage_reports_and_can_cancel() {
    let curve = Curve::parse("3^6", "y^2 = x^5 + a*x + 1").unwrap();
    let stages = [
        Stage::Model,
        Stage::Basis,
        Stage::Nullstellensatz,
        Stage::Lift,
        Stage::Forms,
        Stage::Reduction,
        Stage::Polynomial,
    ];
    for stop in stages {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let record = seen.clone();
        let options = Options::default().method(Method::Cohomology).progress(move |progress| {
            record.lock().unwrap().push(progress);
            if progress.stage == stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert_eq!(curve.zeta_with(&options).unwrap_err().kind(), ErrorKind::Cancelled);
        assert!(seen.lock().unwrap().iter().all(|progress| (0.0..=1.0).contains(&progress.fraction)));
    }
}

#[test]
fn a_caption_stays_text() {
    let solution =
        Curve::parse("7", "y^2 = x^5 + 1").unwrap().plan(&Options::default()).unwrap().run().unwrap();
    let svg = solution.svg("</text><script>&\u{0}");
    assert!(svg.contains("&#60;/text&#62;&#60;script&#62;&#38; ") && !svg.contains("<script"));
}
