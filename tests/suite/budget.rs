//! Each job keeps to one budget, and what it has finished is kept.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};
use toric_zeta::{Curve, ErrorKind, Options, RationalCurve, Stage, zeta_functions};

const GENUS_TWO: &str = "y^2 = x^5 - x + 1";

/// Options for a job whose time ran out before it began.
fn overdue() -> Options {
    Options::default().max_seconds(1.0).since(Instant::now() - Duration::from_secs(5))
}

#[test]
fn every_call_ends_at_its_deadline() {
    let (curve, global) = (Curve::parse("3^7", GENUS_TWO).unwrap(), RationalCurve::parse(GENUS_TWO).unwrap());
    let nondegenerate = toric_zeta::cohomology::NondegenerateCurve::new(&curve).unwrap();
    let l = global.l_function(&Options::default()).unwrap().with_options(&overdue());
    let errors = [
        Curve::read_with(Some("13^1280"), None, GENUS_TWO, &overdue()).err(),
        Curve::read_with(Some("7"), None, "y^2 = x^3 + 1, z^2 = x^3 + 2", &overdue()).err(),
        curve.faces_with(&overdue()).err(),
        curve.singular_points_with(&overdue()).err(),
        curve.genus_with(&overdue()).err(),
        curve.zeta_with(&overdue()).err(),
        toric_zeta::cohomology::frobenius_matrix::<toric_zeta::backend::Word>(&nondegenerate, 3, &overdue())
            .err(),
        zeta_functions([curve.clone()], &overdue()).next().unwrap().1.err(),
        RationalCurve::read(None, GENUS_TWO, &overdue()).err(),
        global.euler_factor(101, &overdue()).err(),
        global.local_factor(19, &overdue()).err(),
        global.bad_reduction(&overdue()).err(),
        global.l_function(&overdue()).err(),
        l.zeros(3).err(),
        l.value(1.0, 5.0).err(),
        l.coefficients(100_000).err(),
    ];
    for (place, error) in errors.into_iter().enumerate() {
        assert!(error.as_ref().is_some_and(|error| error.kind() == ErrorKind::Limit), "{place}: {error:?}");
    }
    // A range that is one job ends with the row at which its time is up.
    assert_eq!(global.traces(2..=1 << 40, &overdue()).count(), 1);
    // The function is none the worse for a question that was cut short.
    assert_eq!(l.with_options(&Options::default()).coefficients(3), Ok(vec![1, 0, -3]));
}

#[test]
fn a_limit_on_time_lifts_the_one_on_a_search() {
    // The price of this search is far above what it takes.
    let curve = Curve::parse("101", "x^60 + y^60 + 1").unwrap();
    let refusal = curve.genus().unwrap_err();
    assert!(refusal.kind() == ErrorKind::Limit && refusal.to_string().contains("max_seconds"), "{refusal}");
    assert_eq!(refusal.remedy(), Some(&toric_zeta::Setting::MaxSeconds));
    assert_eq!(curve.genus_with(&Options::default().max_seconds(f64::INFINITY)), Ok(59 * 58 / 2));
}

#[test]
fn hopeless_searches_are_refused_with_their_estimate() {
    for equation in ["x^7 + y^7 + 1", "y^3 = x^13 + 1", "y^2 = x^9 + 3*x^2 + 10*x + 4"] {
        let unfinished =
            RationalCurve::parse(equation).unwrap().try_l_function(&Options::default()).unwrap_err();
        assert!(unfinished.error().to_string().contains("an estimated"), "{}", unfinished.error());
    }
}

#[test]
fn the_series_and_its_steps_share_the_memory() {
    let curve = RationalCurve::parse("y^2 + y = x^3 - x").unwrap();
    let l = curve.l_function(&Options::default().max_memory(40 << 20)).unwrap();
    assert!(l.coefficients(10_000).is_ok());
    assert!(l.coefficients(1 << 21).unwrap_err().to_string().contains("memory"));
    let shared = Options::default().shared_memory(30 << 20);
    assert_eq!(
        Curve::parse("3^60", "y^2 = x^7 + a*x + 1").unwrap().plan(&shared).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn what_algebra_found_outlives_a_cancellation() {
    let hook = |progress: toric_zeta::Progress| match progress.stage {
        Stage::Theta => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let unfinished = RationalCurve::parse(GENUS_TWO)
        .unwrap()
        .try_l_function(&Options::default().progress(hook))
        .unwrap_err();
    let primes: Vec<u64> =
        unfinished.bad_reduction().unwrap().factors.iter().map(|local| local.prime).collect();
    assert_eq!((unfinished.error().kind(), primes), (ErrorKind::Cancelled, vec![2, 19, 151]));
}

#[cfg(feature = "cli")]
mod command {
    use super::GENUS_TWO;
    use crate::command::run;
    use serde_json::{Value, json};

    /// Each of these would take hours, or all the memory.
    #[cfg(target_os = "linux")]
    #[test]
    fn hard_input_is_refused_under_a_cap_on_memory_and_a_short_limit() {
        let faults = crate::known::rows(include_str!("../data/faults.jsonl"));
        let equation =
            |label: &str| faults.iter().find(|row| row["label"] == label).unwrap()["equation"].to_string();
        let labels = ["fermat", "fermat-sextic", "wild", "high-genus", "long-coefficient"];
        let mut jobs =
            labels.map(|label| format!("l-function {}", equation(&format!("two-seconds-{label}")))).to_vec();
        jobs.extend(
            [
                "l-function --zeros 5000 'y^2 + y = x^3 - x'",
                "l-function --format gp --coefficients 2^32 'y^2 + y = x^3 - x'",
                "l-function --over 'a^32 - 10^3000*a - 1' 'y^2 = x^3 + a'",
                "compute --field 101^1200 'y^2 = x^5 + a*x + 1'",
                "compute --field 101 'y^2 = x^7 + x + 1, z^2 = x^7 + 2, w^2 = x^5 + 3, u^3 = x + y + z + w'",
                "inspect --field 65537^500 'y^3 = x^4 + a*x + 1'",
                "frobenius --field 101 --precision 9000 'y^2 = x^5 + x + 1'",
                "frobenius --field 3^400 --precision 5 'a*y^4 + x^3*y + a^7*x^4 + x + 1'",
                "frobenius --field 7 --precision 5 --basis '1, 1/(x + y + 1)^90' 'y^2 = x^3 + x + 1'",
                "backends --field 3^300 'y^2 = x^7 + a*x + 1'",
                "batch --field 3^300",
                "euler-factors --primes 2^61-1 'y^2 = x^7 + x + 1'",
                "euler-factors --primes 2^40 --traces --total-time 0.5s 'y^2 = x^5 - x + 1'",
            ]
            .map(String::from),
        );
        for job in jobs {
            let script =
                format!("ulimit -v 2000000; echo 'y^2 = x^7 + a*x + 1' | \"$0\" {job} --max-time 0.5s");
            let mut shell = std::process::Command::new("sh");
            let output = shell.args(["-c", &script, env!("CARGO_BIN_EXE_toric-zeta")]).output().unwrap();
            assert_eq!(output.status.code(), Some(4), "{job}: {}", String::from_utf8_lossy(&output.stderr));
        }
    }

    #[test]
    fn refused_zeros_leave_the_rest_with_the_reason() {
        let arguments = ["l-function", "--zeros", "10000", "--max-time", "60s", "y^2 + y = x^3 - x"];
        let (status, text, _) = run(&arguments);
        assert!(
            status == 4
                && ["conductor            37", "analytic rank        1", "not computed"]
                    .iter()
                    .all(|words| text.contains(words)),
            "{text}"
        );
        let answer: Value = serde_json::from_str(&run(&[&arguments[..], &["--json"]].concat()).1).unwrap();
        let found = ["conductor", "root_number", "analytic_rank", "zeros", "error_kind"]
            .map(|key| answer[key].clone());
        assert_eq!(found, [json!("37"), json!(-1), json!(1), json!([]), json!("limit")]);
    }

    /// The discriminant of the field is −108, and the curve is good at 3.
    #[test]
    fn an_early_stop_prints_exponents_with_the_part_of_the_field() {
        let arguments = ["l-function", "--over", "a^3 - 2", "--max-memory", "64M", "y^2 + y = x^3 - x + 100"];
        let (status, text, _) = run(&arguments);
        let at_three = text.lines().find(|line| line.starts_with("factor at 3 ")).unwrap();
        assert!(status == 4 && at_three.ends_with("exponent 6"), "{text}");
        let answer: Value = serde_json::from_str(&run(&[&arguments[..], &["--json"]].concat()).1).unwrap();
        assert_eq!(
            (&answer["bad_primes"][1]["exponent"], &answer["error_kind"]),
            (&json!(6), &json!("limit"))
        );
    }

    /// The model at 5 is past the limit on a search.
    #[test]
    fn a_prime_that_is_refused_leaves_the_others() {
        let (status, out, _) = run(&["l-function", "--json", "y^5 = x^49 + 1"]);
        let answer: Value = serde_json::from_str(&out).unwrap();
        assert_eq!(
            (status, &answer["unsettled_primes"], &answer["bad_primes"][0]["exponent"]),
            (4, &json!([5]), &json!(336))
        );
    }

    #[test]
    fn a_run_that_is_out_of_time_stores_no_error_and_resumes() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("rows").to_str().unwrap().to_string();
        let sweep = |more: &[&str]| {
            run(&[&["euler-factors", "--traces", "--output", &path, "--resume", GENUS_TWO], more].concat())
        };
        assert_eq!(sweep(&["--primes", "100"]).0, 0);
        let (status, _, message) = sweep(&["--primes", "2^40", "--total-time", "0.3s"]);
        let stored = std::fs::read_to_string(&path).unwrap();
        assert!(
            status == 4
                && message.contains("--total-time")
                && stored.lines().count() >= 25
                && !stored.contains("error")
        );
        assert_eq!(sweep(&["--primes", "2^40", "--total-time", "0.3s"]).0, 4);
        assert!(std::fs::read_to_string(&path).unwrap().starts_with(&stored));
    }
}
