//! The `euler-factors` command.

use crate::command::run;
use serde_json::{Value, json};
use std::fs;

const CURVE: &str = "y^2 = x^5 - x + 1";

#[test]
fn bounds_may_be_powers() {
    let primes = |range: &str| {
        run(&["euler-factors", "--traces", "--primes", range, "y^2 + y = x^3 - x"]).1.lines().count()
    };
    assert_eq!(
        ["2..2^7", "2^7", "1e2", "1e2..2e2", "2^7-1", "127", "100"].map(primes),
        [31, 31, 25, 21, 1, 1, 25]
    );
}

#[test]
fn traces_and_listings() {
    let out = |flags: &[&str]| run(&[&["euler-factors", "--primes", "17..19", CURVE], flags].concat()).1;
    let rows: Vec<Value> =
        out(&["--traces"]).lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let points = (0..17i64)
        .flat_map(|x| (0..17).map(move |y| y * y - x.pow(5) + x - 1))
        .filter(|value| value % 17 == 0)
        .count()
        + 1;
    let trace = 18 - points as i64;
    assert_eq!(
        (&rows[0], &rows[1]["status"]),
        (&json!({"prime": 17, "status": "good", "trace": trace.to_string()}), &json!("genus_drops"))
    );
    assert!(out(&["--format", "gp"]).contains(&format!("listput(factors, [17, Polrev([1, {}, ", -trace)));
    assert!(
        out(&["--format", "sage", "--traces"])
            .contains(&format!("factors.append([17, {trace}])\n# 19: genus_drops"))
    );
}

#[test]
fn a_sweep_resumes_with_nothing_lost_or_doubled() {
    let directory = tempfile::tempdir().unwrap();
    let [path, picture] =
        ["rows", "traces.svg"].map(|name| directory.path().join(name).to_str().unwrap().to_string());
    let resume = |primes: &str, curve: &str| {
        run(&["euler-factors", "--primes", primes, "--output", &path, "--resume", "--svg", &picture, curve])
    };
    let stored = || [&path, &picture].map(|path| fs::read_to_string(path).unwrap());
    assert_eq!(resume("2..1500", CURVE).0, 0);
    let whole = stored();
    assert!(whole[0].lines().count() == 239 && whole[1].contains("at 236 good primes"), "{}", whole[1]);
    for length in [7, whole[0].find('\n').unwrap() + 1, whole[0].len() / 2, whole[0].len() - 1] {
        fs::write(&path, &whole[0][..length]).unwrap();
        assert_eq!((resume("2..1500", CURVE).0, stored()), (0, whole.clone()));
    }
    for (primes, curve, words) in [
        ("2..1500", "y^2 = x^5 + 1", "another curve"),
        ("3..1500", CURVE, "has 3"),
        ("2..100", CURVE, "past the end"),
    ] {
        let (status, _, message) = resume(primes, curve);
        assert!(status == 2 && message.contains(words) && stored() == whole, "{message}");
    }
}

#[test]
fn a_stored_sweep_of_version_one_still_resumes() {
    let (file, stored) = (tempfile::NamedTempFile::new().unwrap(), include_str!("../data/euler-v1.jsonl"));
    fs::write(&file, stored).unwrap();
    assert_eq!(
        run(&[
            "euler-factors",
            "--primes",
            "2..23",
            "--output",
            file.path().to_str().unwrap(),
            "--resume",
            CURVE
        ])
        .0,
        0
    );
    let whole = fs::read_to_string(&file).unwrap();
    assert!(whole.starts_with(stored) && whole.lines().count() == 9);
}

#[test]
fn rows_with_bad_primes_or_a_field_are_another_kind_of_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rows.jsonl");
    let sweep = |range: &str, flags: &[&str]| {
        run(&[
            &[
                "euler-factors",
                "--primes",
                range,
                "--output",
                path.to_str().unwrap(),
                "--resume",
                "y^2 + y = x^3 - x^2",
            ],
            flags,
        ]
        .concat())
        .0
    };
    assert_eq!(
        [
            sweep("2..11", &["--bad-primes"]),
            sweep("2..20", &[]),
            sweep("2..20", &["--bad-primes", "--over", "a^2 + 1"]),
            sweep("2..20", &["--bad-primes"])
        ],
        [0, 2, 2, 0]
    );
    let rows: Vec<Value> =
        fs::read_to_string(&path).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        (rows.len(), &rows[4]["status"], &rows[4]["l_polynomial"], &rows[4]["exponent"]),
        (8, &json!("bad"), &json!(["1", "-1"]), &json!(1))
    );
}

#[test]
fn a_picture_replaces_nothing_but_a_picture() {
    let folder = tempfile::tempdir().unwrap();
    let [rows, same, page] = ["t.jsonl", "./t.jsonl", "page.html"]
        .map(|name| folder.path().join(name).to_str().unwrap().to_string());
    assert_eq!(run(&["euler-factors", "--primes", "2..20", "--output", &rows, "--svg", &same, CURVE]).0, 2);
    assert!(!fs::read_to_string(&rows).unwrap_or_default().contains("<svg"));
    fs::write(&page, "<html><svg></svg></html>").unwrap();
    assert_eq!(run(&["compute", "--field", "7", "--svg", &page, CURVE]).0, 2);
    assert_eq!(fs::read_to_string(&page).unwrap(), "<html><svg></svg></html>");
}

/// Release f4f6ca0 wrote these files.
#[test]
fn stored_sweeps_with_bad_primes_or_over_a_number_field_still_resume() {
    let system = "y^2 = x - a - 1, z^2 = x^2 + (a + 2)*x - 2*a";
    for (stored, arguments) in [
        (include_str!("../data/euler-v1-bad-primes.jsonl"), &["--bad-primes", "y^2 + y = x^3 - x^2"][..]),
        (include_str!("../data/euler-v1-number-field.jsonl"), &["--traces", "--over", "a^2 - a - 1", system]),
    ] {
        let written = |start: &str| {
            let file = tempfile::NamedTempFile::new().unwrap();
            fs::write(&file, start).unwrap();
            let sweep =
                ["euler-factors", "--primes", "2..23", "--resume", "--output", file.path().to_str().unwrap()];
            assert_eq!(run(&[&sweep, arguments].concat()).0, 0);
            fs::read_to_string(&file).unwrap()
        };
        let resumed = written(stored);
        assert!(resumed.starts_with(stored) && resumed.lines().count() == 9);
        assert_eq!(resumed, written(""));
    }
}

/// Release f4f6ca0 read this definition as one more equation.
#[test]
fn a_stored_sweep_of_a_text_with_a_definition_still_resumes() {
    let (file, stored) =
        (tempfile::NamedTempFile::new().unwrap(), include_str!("../data/euler-v1-definitions.jsonl"));
    fs::write(&file, stored).unwrap();
    let sweep = ["euler-factors", "--primes", "2..23", "--resume", "--output", file.path().to_str().unwrap()];
    assert_eq!(run(&[&sweep[..], &["f = x^3 + x + 2; y^2 = f"]].concat()).0, 2);
    assert_eq!(run(&[&sweep[..], &["f = x^3 + x + 1; y^2 = f"]].concat()).0, 0);
    let resumed = fs::read_to_string(&file).unwrap();
    assert!(resumed.starts_with(stored) && resumed.lines().count() == 9);
}
