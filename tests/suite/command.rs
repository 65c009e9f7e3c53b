use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::process::{Command, Output, Stdio};

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_toric-zeta"));
    command.args(arguments).stdin(Stdio::null());
    command
}

pub fn run(arguments: &[&str]) -> (i32, String, String) {
    let Output { status, stdout, stderr } = command(arguments).output().unwrap();
    (status.code().unwrap(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

#[test]
fn json_has_the_promised_fields() {
    let (status, out, _) = run(&[
        "compute",
        "--field",
        "9",
        "--method",
        "cohomology",
        "--backend",
        "big",
        "--json",
        "-y^2 + x^3 + x",
    ]);
    let answer: Value = serde_json::from_str(&out).unwrap();
    let expected = json!({"field": "3^2", "modulus": "a^2 + 2*a + 2", "genus": 1, "l_polynomial": ["1", "6", "9"],
        "jacobian_order": "16", "point_counts": ["16"], "method": "cohomology", "backend": "big"});
    assert_eq!(status, 0);
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&answer[key], value, "{key}"));
}

#[test]
fn each_kind_of_failure_has_its_status_and_prints_nothing() {
    let cases: [(&[&str], i32, &str); 9] = [
        (&["--field", "7", "-v"], 2, "no such option"),
        (&["y^2 = x^3 + 1"], 2, "give the field"),
        (&["--field", "2305843009213693951", "y^2 = x^7 + x + 1"], 4, "--max-time"),
        (&["--field", "2", "(x + y^2 + 1)^701 + (x^3 + y)^400*x"], 4, "limit"),
        (&["--field", "12", "x + y"], 2, "not a prime power"),
        (&["--field", "7", "--jsno"], 2, "no such option"),
        (&["--field", "7", "(x + y + 1)*(x - y)"], 3, "reducible"),
        (&["--field", "3^40", "--max-memory", "1M", "y^2 = x^5 + a"], 4, "estimated"),
        (&["--field", "3^40", "--method", "enumerate", "y^2 = x^5 + a"], 4, "2^26"),
    ];
    for (arguments, expected, words) in cases {
        let (status, out, message) = run(&[&["compute"], arguments].concat());
        assert!(
            status == expected && out.is_empty() && message.contains(words),
            "{arguments:?}: {status} {message}"
        );
    }
}

#[test]
fn an_unknown_option_is_named_wherever_it_stands() {
    for (arguments, option) in [
        (&["--jsno", "y^2 = x^3 + 1"][..], "'--jsno'"),
        (&["--json", "--thread", "2", "-y^2 = x^3 + 1"], "'--thread'"),
        (&["--fromat=gp", "y^2 = x^3 + 1"], "'--fromat'"),
        (&["-j", "y^2 = x^3 + 1"], "'-j'"),
        (&["y^2 = x^3 + 1", "--jsno"], "'--jsno'"),
    ] {
        let (status, _, error) = run(&[&["compute", "--field", "7"], arguments].concat());
        assert!(status == 2 && error.contains(option) && !error.contains("x^3"), "{error}");
    }
}

#[test]
fn formats_for_other_programs() {
    for (format, line) in [
        ("text", "L-polynomial    1 + 3*T + 5*T^2"),
        ("sage", "L = ZZ['T'](1 + 3*T + 5*T^2)"),
        ("magma", "L := R!(1 + 3*T + 5*T^2);"),
        ("gp", "L = 1 + 3*T + 5*T^2;"),
        ("latex", r"Z(T) = \frac{1 + 3 T + 5 T^{2}}{(1 - T)(1 - 5 T)}"),
    ] {
        let out = run(&["compute", "--field", "5", "--format", format, "y^2 = x^3 + x + 1"]).1;
        assert!(out.lines().any(|found| found == line), "{out}");
    }
}

#[test]
fn a_picture_replaces_only_a_picture() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("curve.svg");
    let draw = || run(&["compute", "--field", "5", "--svg", path.to_str().unwrap(), "y^2 = x^3 + x + 1"]).0;
    assert_eq!([draw(), draw()], [0, 0]);
    assert!(std::fs::read_to_string(&path).unwrap().starts_with("<svg"));
    std::fs::write(&path, "results").unwrap();
    assert_eq!((draw(), std::fs::read_to_string(&path).unwrap().as_str()), (2, "results"));
}

#[test]
fn inspect_shows_faces_model_and_cost() {
    let (status, out, _) =
        run(&["inspect", "--field", "2^30", "--method", "cohomology", "y^2 + y = x^6 + x^5"]);
    assert_eq!(status, 0);
    for words in [
        "1 │ ● ◇ ◇ ○",
        "(6, 0) to (0, 2), of length 2: degenerate",
        "substitute y + x^3 for y",
        "genus           2",
        "backend",
        "expected cost",
    ] {
        assert!(out.contains(words), "{words} in\n{out}");
    }
}

#[test]
fn inspect_lists_singular_points() {
    let (status, out, _) = run(&["inspect", "--field", "7", "(x^2 + 1)^2*(x + 2) = y^3 + y^2"]);
    assert_eq!(status, 0);
    assert!(
        ["where t^2 + 1 = 0: degree 2, delta 1", "(3, 4): degree 1, delta 1", "genus           1"]
            .iter()
            .all(|words| out.contains(words)),
        "{out}"
    );
}

#[test]
fn coefficients_in_a_subfield_are_used_and_reported() {
    let (status, out, _) = run(&["compute", "--field", "2^1000", "--json", "y^2 + y = x^5 + x^3 + 1"]);
    let answer: Value = serde_json::from_str(&out).unwrap();
    assert_eq!((status, &answer["field"], &answer["subfield"]), (0, &json!("2^1000"), &json!("2")));
    assert!(
        run(&["compute", "--field", "81", "y^2 = x^5 + a^10*x + 1"]).1.contains("subfield        GF(3^2)")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_the_address_space_is_a_refusal() {
    for job in ["compute --field 3^100 'y^2 = x^7 + a*x + 1'", "batch --field 3^100 --threads 8"] {
        let script = format!("ulimit -v 200000; echo 'y^2 = x^7 + a*x + 1' | \"$0\" {job}");
        let output =
            Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_toric-zeta")]).output().unwrap();
        assert_eq!(output.status.code(), Some(4), "{output:?}");
    }
}

#[test]
fn euler_factors_mark_bad_primes() {
    let (status, out, _) = run(&["euler-factors", "--primes", "7..13", "y^2 + y = x^3 - x^2"]);
    let rows: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((status, rows.len()), (0, 3));
    assert_eq!(rows[0], json!({"prime": 7, "status": "good", "genus": 1, "l_polynomial": ["1", "2", "7"]}));
    assert_eq!((&rows[1]["status"], rows[1].get("l_polynomial")), (&json!("genus_drops"), None));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = command(&["euler-factors", "--primes", "2..10000000", "y^2 = x^3 + x + 1"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_as_the_output_file_ends_with_its_reader() {
    let directory = tempfile::tempdir().unwrap();
    let [range, table] = [
        "\"$0\" euler-factors --primes 2^30 'y^2 = x^3 + x + 1'",
        "yes 'y^2 = x^3 + 1' | \"$0\" batch --field 7",
    ];
    for job in [range, table] {
        for script in [
            format!("{job} --output /dev/stdout | head -1"),
            format!("rm -f pipe; mkfifo pipe; head -1 pipe & {job} --output pipe && wait"),
        ] {
            let mut shell = Command::new("sh");
            let output = shell
                .current_dir(&directory)
                .args(["-c", &script, env!("CARGO_BIN_EXE_toric-zeta")])
                .output()
                .unwrap();
            assert!(output.status.success() && output.stdout.starts_with(b"{\"version\":1"), "{output:?}");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_picture_that_cannot_be_written_leaves_the_earlier_one() {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("old.svg"), "<svg/>").unwrap();
    std::os::unix::fs::symlink("old.svg", directory.path().join("link.svg")).unwrap();
    let draw = |limit: &str, name: &str| {
        let script = format!(
            "trap '' XFSZ; ulimit -f {limit}; \"$0\" compute --field 5 --svg {name} 'y^2 = x^3 + x + 1'"
        );
        let output = Command::new("sh")
            .current_dir(&directory)
            .args(["-c", &script, env!("CARGO_BIN_EXE_toric-zeta")])
            .output();
        (
            output.unwrap().status.code().unwrap(),
            std::fs::read_to_string(directory.path().join("old.svg")).unwrap(),
        )
    };
    assert_eq!([draw("1", "old.svg"), draw("1", "new.svg")], [(1, "<svg/>".into()), (1, "<svg/>".into())]);
    assert_eq!(std::fs::read_dir(&directory).unwrap().count(), 2);
    assert!(draw("unlimited", "link.svg").1.trim_end().ends_with("</svg>"));
}

#[test]
fn a_method_that_hands_over_is_told_once() {
    for job in [
        &["compute", "--field", "1009^2"][..],
        &["inspect", "--field", "1009^2"],
        &["euler-factors", "--primes", "300..400"],
    ] {
        let (status, _, message) = run(&[job, &["--method", "orders", "y^2 = x^5 + x + 3"]].concat());
        assert!(status == 0 && message.matches("warning: the method orders").count() == 1, "{message}");
    }
}

#[test]
fn help_and_completions() {
    assert!(run(&["--help"]).1.contains("Examples:"));
    assert!(run(&["completions", "bash"]).1.contains("euler-factors"));
}

#[test]
fn frobenius_names_its_basis_in_every_format() {
    let job = [
        "frobenius",
        "--field",
        "7",
        "--precision",
        "10",
        "--basis",
        "-x - 1, x + 2",
        "y^2 = x^3 + 289*x^2 - 619*x - 795",
    ];
    let answer: Value = serde_json::from_str(&run(&[&job[..], &["--json"]].concat()).1).unwrap();
    assert_eq!(answer["matrix"], json!([["248069916", "167472316"], ["35107696", "34405335"]]));
    assert_eq!((&answer["basis"], &answer["scale"]), (&json!(["-x - 1", "x + 2"]), &json!(0)));
    for format in ["text", "gp", "sage", "magma"] {
        let (status, out, _) = run(&[&job[..], &["--format", format]].concat());
        assert!(status == 0 && out.contains("g = -x - 1, x + 2") && out.contains("167472316"), "{out}");
    }
    assert_eq!(run(&[&job[..5], &["y^2 = x^3 + 7"]].concat()).0, 3);
    assert_eq!(run(&[&job[..6], &["1, 2", job[7]]].concat()).0, 2);
}

#[test]
fn backends_times_those_that_hold_the_precision() {
    let answer: Value =
        serde_json::from_str(&run(&["backends", "--field", "3^40", "--json", "y^2 = x^5 + a*x + 1"]).1)
            .unwrap();
    let [fixed, big] = [0, 1].map(|index| &answer["backends"][index]);
    assert_eq!(
        [&fixed["backend"], &big["backend"], &answer["left_out"][0]["backend"]],
        ["fixed", "big", "word"]
    );
    let stages = big["stages"].as_object().unwrap();
    assert!(["nullstellensatz", "lift", "reduction"].iter().all(|stage| stages.contains_key(*stage)));

    let (status, out, warning) = run(&["backends", "--field", "5", "y^2 = x^3 + x + 1"]);
    assert!(
        status == 0
            && out.contains("1 + 3*T + 5*T^2")
            && out.contains("lift")
            && warning.contains("no backend")
    );
    assert_eq!(run(&["backends", "--field", "5", "y = x^2"]).0, 3);
}
