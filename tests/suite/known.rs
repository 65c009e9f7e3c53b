//! Curves with answers from other programs. Each row's `oracle` says which.

use crate::common::by;
use serde_json::Value;
use toric_zeta::{BackendChoice, Curve, ErrorKind, Method, Options, Result, ZetaFunction};

pub fn rows(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn zeta(row: &Value, options: &Options) -> Result<ZetaFunction> {
    let (field, equation) = (row["field"].as_str().unwrap(), row["equation"].as_str().unwrap());
    match row["modulus"].as_str() {
        Some(modulus) => Curve::parse_with_modulus(field, modulus, equation),
        None => Curve::parse(field, equation),
    }?
    .zeta_with(options)
}

fn check(rows: &[Value], options: &Options) {
    assert!(!rows.is_empty());
    for row in rows {
        let zeta = zeta(row, options).unwrap_or_else(|error| panic!("{}: {error}", row["label"]));
        let found: Value = zeta.l_polynomial().iter().map(ToString::to_string).collect();
        assert_eq!(
            (found, zeta.genus().into()),
            (row["l_polynomial"].clone(), row["genus"].clone()),
            "{}",
            row["label"]
        );
    }
}

#[test]
fn nondegenerate_curves_on_each_backend() {
    let all = rows(include_str!("../data/curves.jsonl"));
    check(&all, &by(Method::Cohomology));
    let some: Vec<Value> = all.into_iter().step_by(4).collect();
    for backend in [BackendChoice::Fixed, BackendChoice::Big] {
        check(&some, &by(Method::Cohomology).backend(backend));
    }
}

#[test]
fn any_number_of_threads() {
    let some: Vec<Value> =
        rows(include_str!("../data/curves.jsonl")).into_iter().skip(1).step_by(5).collect();
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| check(&some, &by(Method::Cohomology)));
    }
}

#[test]
fn curves_as_people_write_them() {
    check(&rows(include_str!("../data/models.jsonl")), &Options::default());
}

#[test]
fn systems() {
    check(&rows(include_str!("../data/systems.jsonl")), &Options::default());
}

#[test]
fn spellings() {
    check(&rows(include_str!("../data/spellings.jsonl")), &Options::default());
}

#[test]
fn curves_and_fields_as_their_sources_print_them() {
    let (refused, read): (Vec<Value>, _) =
        rows(include_str!("../data/pasted.jsonl")).into_iter().partition(|row| row["refusal"].is_string());
    check(&read, &Options::default());
    assert!(!refused.is_empty());
    for row in refused {
        assert_eq!(zeta(&row, &Options::default()).unwrap_err().kind(), ErrorKind::Input, "{}", row["label"]);
    }
}

#[test]
fn singular_equations() {
    let all = rows(include_str!("../data/singular.jsonl"));
    check(&all, &Options::default());
    let small: Vec<Value> = all.into_iter().filter(|row| row["modulus"].is_null()).collect();
    check(&small, &by(Method::Residues));
    for (backend, skip) in [(BackendChoice::Fixed, 0), (BackendChoice::Big, 1)] {
        check(
            &small.iter().skip(skip).step_by(7).cloned().collect::<Vec<_>>(),
            &by(Method::Residues).backend(backend),
        );
    }
}

#[test]
fn large_primes() {
    check(&rows(include_str!("../data/primes.jsonl")), &Options::default());
}

#[test]
fn refusals() {
    for row in rows(include_str!("../data/refusals.jsonl")) {
        assert_eq!(
            zeta(&row, &Options::default()).unwrap_err().kind().name(),
            row["refusal"],
            "{}",
            row["label"]
        );
    }
}

#[test]
fn a_narrow_backend_is_a_limit() {
    let curve = Curve::parse("3^50", "y^2 = x^5 + a*x + 1").unwrap();
    let error = curve.zeta_with(&Options::default().backend(BackendChoice::Word)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("`word`"), "{error}");
}
