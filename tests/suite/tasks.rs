//! Tables of curves in characteristic 0, and results as CSV.

use crate::command::{command, run};
use serde_json::{Value, json};
use std::fs;
use std::io::Write;
use std::process::Stdio;

const TABLE: &str = "label,eqn,conductor,note\n11e1,\"[0,-1,1,0,0]\",11,\"=1+1\"\n249.a,y^2+(x^3+1)*y=x^2+x,249,\"two\nlines, or \"\"quoted\"\"\"\n\
    broken,y^2=x^3+,,\nlong,y^2=x^6-2152*x^4+1156*x^2+449,,007\n";

struct Folder(tempfile::TempDir);

impl Folder {
    fn new(input: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::write(folder.path("in"), input).unwrap();
        folder
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().into()
    }

    fn run(&self, flags: &str, more: &[&str]) -> (i32, String, String) {
        run(&[&["batch", &self.path("in")][..], &flags.split(' ').collect::<Vec<_>>(), more].concat())
    }

    fn resume(&self, flags: &str) -> (i32, String, String) {
        let (status, _, message) = self.run(flags, &["--output", &self.path("out"), "--resume"]);
        (status, fs::read_to_string(self.path("out")).unwrap(), message)
    }
}

fn rows(input: &str, flags: &str) -> Vec<Value> {
    Folder::new(input).run(flags, &[]).1.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_row_has_the_fields_of_its_command() {
    let equation = "y^2 + (x^3 + 1)*y = x^2 + x";
    for (task, flags) in [("conductor", ""), ("l-function", " --zeros 1 --coefficients 5")] {
        let mut row = rows(equation, &format!("--task {task}{flags}")).remove(0);
        assert_eq!([&row["version"], &row["index"], &row["task"]], [&json!(1), &json!(0), &json!(task)]);
        row.as_object_mut()
            .unwrap()
            .retain(|key, _| !["version", "index", "input_hash", "task"].contains(&&key[..]));
        let alone =
            run(&[&[task, "--json", equation][..], &flags.split_whitespace().collect::<Vec<_>>()].concat());
        assert_eq!(row, serde_json::from_str::<Value>(&alone.1).unwrap());
    }
    let row = rows(equation, "--task euler-factors --primes 2..7 --bad-primes").remove(0);
    let alone = run(&["euler-factors", "--primes", "2..7", "--bad-primes", equation]).1;
    assert_eq!(
        row["factors"],
        alone.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect::<Value>()
    );
}

#[test]
fn the_field_comes_from_a_flag_or_a_column_and_is_never_dropped() {
    let norm =
        |row: &Value| row["conductor_norm"].as_str().or(row["error_kind"].as_str()).unwrap().to_string();
    let norms = |input: &str, flags: &str| {
        rows(input, &format!("--task conductor{flags}")).iter().map(norm).collect::<Vec<_>>()
    };
    for heading in ["over", "field", "Base field", "number_field", "modulus"] {
        let table = format!(
            "equation;{heading}\ny^2+y=x^3-x^2;a^2+1\ny^2+y=x^3-x^2;\ny^2+y=x^3-x^2;7\ny^2+y=x^3-x^2;2.0.4.1\ny^2+y=x^3-x^2;QQ\n"
        );
        assert_eq!(norms(&table, ""), ["121", "11", "input", "input", "11"], "{heading}");
    }
    assert_eq!(norms("y^2+y=x^3-x^2\ny^2+y=x^3-x^2, 7\n", " --over a^2+1"), ["121", "121"]);
    assert_eq!(
        norms("y^2+y=x^3-x^2; Q(i)\nQuadraticField(-1), y^2+y=x^3-x^2\ny^2+y=x^3-x^2, Q(sqrt(-1))\n", ""),
        ["121"; 3]
    );
    assert_eq!(
        norms(r#"{"field_polynomial": [1, 0, 1], "ainvs": [[0], [-1], [1], [0], ["0", "0"]]}"#, ""),
        ["121"]
    );
    assert_eq!(
        norms("label,f,h\na,x^2+x,x^3+1\nb,\"[0,1,1]\",\"[1,0,0,1]\"\nc,x^5+1,\n", ""),
        ["249", "249", "input"]
    );
    assert_eq!(norms("equation,K\ny^2+y=x^3-x^2,a^2+1\n", ""), ["input"]);
    assert_eq!(norms("equation,K\ny^2+y=x^3-x^2,a^2+1\n", " --column over=K"), ["121"]);
    assert_eq!(norms("label,ainvs\n2.0.4.1-121.1-a3,\"[0,-1,1,0,0]\"\n", ""), ["input"]);
    assert_eq!(norms("equation,rest\ny^2+y=x^3-x^2,+ x\n", ""), ["input"]);
    assert_eq!(
        norms("equation,N\ny^2+y=x^3-x^2,11\ny^2+y=x^3-x^2,13\n", " --column conductor=N"),
        ["11", "input"]
    );
    assert!(
        rows("equation,q\ny^2+y=x^3-x^2,7\n", "--task conductor")[0]["warnings"][0]
            .as_str()
            .unwrap()
            .contains("`q`")
    );
    for flags in [
        "--over a^2+1",
        "--task conductor --field 7",
        "--task conductor --zeros 2",
        "--task euler-factors",
        "--conductor 11",
        "--task conductor --over a^2-1",
    ] {
        let (status, out, _) = Folder::new("y^2 = x^3 + 1").run(flags, &[]);
        assert!(status != 0 && out.is_empty(), "{flags}");
    }
}

#[test]
fn a_refused_row_keeps_what_was_proved() {
    let found =
        rows("y^2 = x^7 + 101*x^2 + 37*x + 1009\ny^2 + y = x^3 - x\n", "--task l-function --max-time 2s");
    assert_eq!(
        (&found[0]["error_kind"], &found[0]["bad_primes"][0]["exponent"]),
        (&json!("limit"), &json!(11))
    );
    assert_eq!(found[1]["analytic_rank"], 1);
}

#[test]
fn a_sheet_keeps_text_and_digits() {
    let (status, out, _) = Folder::new(TABLE).run("--task conductor --format csv", &[]);
    let mut reader = csv::Reader::from_reader(out.as_bytes());
    let (headings, records) =
        (reader.headers().unwrap().clone(), reader.records().map(Result::unwrap).collect::<Vec<_>>());
    let column = |name: &str| {
        records
            .iter()
            .map(|record| &record[headings.iter().position(|own| own == name).unwrap()])
            .collect::<Vec<_>>()
    };
    assert_eq!(status, 2);
    assert_eq!(column("label"), ["'11e1", "249.a", "broken", "long"]);
    assert_eq!(column("note"), ["'=1+1", "two\nlines, or \"quoted\"", "", "'007"]);
    assert_eq!(column("input_conductor"), ["11", "249", "", ""]);
    assert_eq!(column("conductor"), ["11", "249", "", "'4159253103827097666910121783696"]);
    assert_eq!(column("bad_factors")[..2], ["[[1, -1]]", "[[1, 2, 0, -3], [1, -1, 83, -83]]"]);
    assert_eq!(column("error_kind"), ["", "", "input", ""]);
}

/// A kill may leave a file cut at any byte.
#[test]
fn a_file_that_is_cut_anywhere_resumes_to_the_same_output() {
    let folder = Folder::new(&TABLE[..TABLE.find("long").unwrap()]);
    let tasks = [
        "--task conductor",
        "--task l-function --zeros 0",
        "--task euler-factors --primes 7 --traces",
        "--field 7",
    ];
    for flags in
        tasks.iter().flat_map(|task| ["json", "csv"].map(|format| format!("{task} --format {format}")))
    {
        let (status, whole, _) = folder.run(&flags, &[]);
        let ends = whole.match_indices('\n').flat_map(|(at, _)| [at, at + 1, at + 9]);
        for length in ends.chain((0..whole.len()).step_by(211)).filter(|&length| length <= whole.len()) {
            fs::write(folder.path("out"), &whole.as_bytes()[..length]).unwrap();
            let (own, stored, message) = folder.resume(&flags);
            assert_eq!((own, &stored), (status, &whole), "{flags} at {length}: {message}");
        }
        for other in
            tasks.iter().flat_map(|task| ["json", "csv"].map(|format| format!("{task} --format {format}")))
        {
            let (_, stored, message) = folder.resume(&other);
            assert_eq!(
                (&stored, message.contains("cannot resume")),
                (&whole, other != flags),
                "{other} after {flags}"
            );
        }
    }
}

#[test]
fn a_killed_run_resumes_to_the_same_output() {
    let equations =
        |count: usize| (1..=count).map(|i| format!("y^2 = x^5 + {i}*x + 1\n")).collect::<String>();
    for format in ["json", "csv"] {
        let (folder, flags) = (Folder::new(&equations(60)), format!("--task conductor --format {format}"));
        let arguments = ["batch", "--task", "conductor", "--format", format, "--output", &folder.path("out")];
        let mut child = command(&arguments).stdin(Stdio::piped()).spawn().unwrap();
        // The rest of the input never arrives, so the run cannot finish before it is killed.
        child.stdin.as_mut().unwrap().write_all(equations(40).as_bytes()).unwrap();
        while fs::read_to_string(folder.path("out")).unwrap_or_default().lines().count() < 5 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::yield_now();
        }
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(folder.resume(&flags).1, folder.run(&flags, &[]).1);
    }
}

#[test]
fn stored_files_of_format_version_1_keep_resuming() {
    for (stored, flags) in [
        (include_str!("../data/tasks-v1-conductor.jsonl"), "--task conductor"),
        (include_str!("../data/tasks-v1-l-function.csv"), "--task l-function --zeros 0 --format csv"),
        (
            include_str!("../data/tasks-v1-euler-factors.jsonl"),
            "--task euler-factors --primes 2..5 --bad-primes",
        ),
    ] {
        let folder =
            Folder::new(&format!("{}more,y^2 = x^3 - x,32,\n", &TABLE[..TABLE.find("long").unwrap()]));
        fs::write(folder.path("out"), stored).unwrap();
        let (_, after, message) = folder.resume(flags);
        assert!(
            after.strip_prefix(stored).is_some_and(|rest| rest.lines().count() == 1),
            "{flags}: {message}"
        );
    }
}
