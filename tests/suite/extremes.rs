//! High genus, many points, and equations that are too large.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use toric_zeta::{Curve, ErrorKind, Method, Options, RationalCurve};

/// Every affine point of `y^p − y = x^m·(x^p − x)` over the prime field is on it, and one is at infinity.
#[test]
fn traces_with_many_points() {
    for (p, m, genus) in [(7i64, 4, 30), (11, 2, 60), (13, 8, 120)] {
        let curve = RationalCurve::parse(&format!("y^{p} - y = x^{m}*(x^{p} - x)")).unwrap();
        let (_, row) = curve.traces(p as u64..=p as u64, &Options::default()).next().unwrap();
        assert_eq!((curve.genus(), row.unwrap().trace()), (genus, Some((p - p * p).into())));
    }
}

#[test]
fn no_coefficient_steers_the_genus() {
    let equation = "y^2 = 10520531441806784912*x^3 + x^2 + 152314767271907533081246904592959638277089124547250793055290706062552320069";
    assert_eq!(RationalCurve::parse(equation).unwrap().genus(), 1);
}

/// Under a hook that stops at its tenth call, planning must end in a plan, a refusal or the cancellation.
#[test]
fn large_sparse_equations_are_planned_refused_or_cancelled() {
    let (mut rng, mut kinds) = (fastrand::Rng::with_seed(8), Vec::new());
    for degree in [12, 40, 150, 1000, 10_000] {
        for field in ["2", "3^2", "101"] {
            let terms: Vec<String> = (0..rng.usize(2..8))
                .map(|_| format!("x^{}*y^{}", rng.u32(..degree), rng.u32(..degree)))
                .collect();
            let (equation, calls) =
                (format!("y^{degree} + x^{} + {} + 1", degree - 1, terms.join(" + ")), AtomicUsize::new(0));
            let hook = move |_| {
                if calls.fetch_add(1, Ordering::Relaxed) < 10 {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            };
            let options = Options::default().max_memory(1 << 30).progress(hook);
            kinds.extend(
                Curve::read_with(Some(field), None, &equation, &options)
                    .and_then(|curve| curve.plan(&options))
                    .err()
                    .map(|error| error.kind()),
            );
        }
    }
    assert!(kinds.contains(&ErrorKind::Limit) && kinds.contains(&ErrorKind::Cancelled), "{kinds:?}");
    assert!(!kinds.contains(&ErrorKind::Internal));
}

#[test]
fn a_given_time_limit_binds_every_method() {
    for (method, field, equation) in [
        (Method::Enumerate, "2^8", "x^3*y + y^3 + a*x + 1"),
        (Method::Cohomology, "3^20", "y^2 = x^5 + a*x + 1"),
        (Method::Residues, "3^20", "y^2 = x^5 + a*x + 1"),
        (Method::Recurrence, "1000000007", "y^2 = x^7 + x + 1"),
        (Method::Orders, "2305843009213693951", "y^2 = x^3 + x + 1"),
        (Method::CanonicalLift, "2^100", "y^2 + x*y = x^3 + a"),
    ] {
        let error = Curve::parse(field, equation)
            .unwrap()
            .plan(&Options::default().method(method).max_seconds(1e-3))
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{method:?}");
    }
}
