use crate::command::{command, run};
use serde_json::Value;
use std::fs;
use std::io::Write;
use std::process::Stdio;

struct Files {
    input: String,
    output: String,
    _directory: tempfile::TempDir,
}

impl Files {
    fn new(input: impl AsRef<[u8]>) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let [path, output] =
            ["in", "out"].map(|name| directory.path().join(name).to_str().unwrap().to_string());
        fs::write(&path, input).unwrap();
        Self { input: path, output, _directory: directory }
    }

    fn printed(&self) -> (i32, String) {
        let (status, out, _) = run(&["batch", "--field", "101", &self.input]);
        (status, out)
    }

    fn resume(&self) -> (i32, String) {
        let (status, _, message) =
            run(&["batch", "--field", "101", &self.input, "--output", &self.output, "--resume"]);
        (status, message)
    }

    fn stored(&self) -> String {
        fs::read_to_string(&self.output).unwrap_or_default()
    }
}

fn equations(count: usize) -> String {
    (1..=count).map(|i| format!("y^2 = x^5 + {i}*x + 1\n")).collect()
}

#[test]
fn bad_rows_do_not_stop_the_rest() {
    let input = [
        r#"{"field": 5, "equation": "y^2 = x^3 + x + 1", "label": [123456789012345678901234567890], "note": 1}"#,
        "x^2 = y^2",
        r#"{"equation": "#,
        r#"{"label": "none"}"#,
        "y = x",
    ];
    let (status, out) = Files::new(input.join("\n")).printed();
    let rows: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(status, 3);
    assert_eq!(
        rows.iter().map(|row| row["error_kind"].as_str()).collect::<Vec<_>>(),
        [None, Some("curve"), Some("input"), Some("input"), None]
    );
    assert!(
        out.contains("[123456789012345678901234567890]")
            && rows[0]["jacobian_order"] == "9"
            && rows[3]["label"] == "none"
    );
}

#[test]
fn encodings_and_comments_change_nothing() {
    let clean = format!("{}{{\"equation\": \"y² = x³ + 1\", \"label\": \"#é\"}}\n", equations(2));
    let untidy = format!("# curves\n\n  {}", clean.replacen('\n', " // first\n \n", 1)).replace('\n', "\r\n");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let (marked, expected) = (format!("\u{feff}{untidy}"), Files::new(&clean).printed());
    assert_eq!((expected.0, expected.1.lines().count()), (0, 3));
    for bytes in [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&untidy, u16::to_le_bytes),
        marked.into(),
        clean.replace('\n', "\r").into(),
    ] {
        assert_eq!(Files::new(bytes).printed(), expected);
    }
}

#[test]
fn layout_and_other_keys_change_nothing_and_broken_text_is_refused() {
    let plain = Files::new(r#"{"equation":"x + y","label":"e"}"#).printed();
    let (status, out) =
        Files::new(r#"{ "label": "e", "note": 1, "equation": "x + y", "field": 101 }"#).printed();
    assert_eq!((status, out.replace(r#""columns":{"note":1},"#, "")), plain);
    assert!(Files::new(b"{\"equation\":\"x + y\",\"label\":\"\xe9\"}").printed().1.contains("UTF-8"));
}

#[test]
fn a_killed_run_resumes_to_the_same_output() {
    let files = Files::new(equations(60));
    let mut child = command(&["batch", "--field", "101", "--output", &files.output])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    // The rest of the input never arrives, so the run cannot finish before it is killed.
    child.stdin.as_mut().unwrap().write_all(equations(40).as_bytes()).unwrap();
    while files.stored().lines().count() < 5 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    assert!(files.resume().1.contains("another run"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!((files.resume().0, files.stored()), files.printed());
}

#[test]
fn a_torn_line_is_done_again() {
    let files = Files::new(format!("x^2 = y^2\n{}", equations(3)));
    let (status, whole) = files.printed();
    for length in
        [0, 5, whole.find('\n').unwrap(), whole.find('\n').unwrap() + 1, whole.len() - 40, whole.len()]
    {
        fs::write(&files.output, &whole[..length]).unwrap();
        assert_eq!((files.resume().0, files.stored()), (status, whole.clone()));
    }
}

#[test]
fn a_row_may_be_torn_anywhere_and_a_whole_one_is_kept() {
    let files = Files::new(r#"{"equation": "y^2 = x^3 + 1", "label": ["é\u0001\"", -1.5e-3, null]}"#);
    let whole = files.printed().1;
    for length in whole.find("label").unwrap()..whole.find("field").unwrap() {
        fs::write(&files.output, &whole.as_bytes()[..length]).unwrap();
        assert_eq!((files.resume().0, files.stored()), (0, whole.clone()), "{length}");
    }
    let noted = whole.trim_end().replace("\"label\"", "\"note\":1,\"label\"");
    fs::write(&files.output, &noted).unwrap();
    assert_eq!((files.resume().0, files.stored()), (0, noted + "\n"));
}

#[test]
fn results_are_never_overwritten() {
    let files = Files::new(equations(3));
    let whole = files.printed().1;
    let cases = [
        (equations(3).replace("2*x", "9*x"), whole[..whole.len() - 9].to_string(), "changed at row 2"),
        (equations(2), whole.clone(), "only 2 rows"),
        (equations(3), whole.replace('\n', "\r"), "carriage returns"),
        (equations(3), whole.replace('\n', " "), "no batch result"),
        (equations(3), format!("{}\r{whole}", &whole[..70]).replace('\n', "\r"), "carriage returns"),
        (equations(3), format!("{} my notes", whole.lines().next().unwrap()), "no batch result"),
        (equations(3), "my notes".into(), "no batch result"),
        (equations(3), r#"{"version":"1.0.0","name":"mine"}"#.into(), "no batch result"),
        (equations(3), r#"{"version":1,"name":"mine"}"#.into(), "no batch result"),
        (equations(3), whole.replace("\"version\":1", "\"version\":2"), "format version 2"),
    ];
    for (input, stored, words) in cases {
        fs::write(&files.input, input).unwrap();
        fs::write(&files.output, &stored).unwrap();
        let (status, message) = files.resume();
        assert!(status == 2 && message.contains(words), "{message}");
        assert_eq!(run(&["batch", "--field", "101", &files.input, "--output", &files.output]).0, 2);
        assert_eq!(files.stored(), stored);
    }
}

#[test]
fn a_stored_file_of_version_one_still_resumes() {
    let (files, stored) = (Files::new(equations(3)), include_str!("../data/results-v1.jsonl"));
    fs::write(&files.output, stored).unwrap();
    assert_eq!(files.resume().0, 0);
    assert!(files.stored().starts_with(stored) && files.stored().lines().count() == 3);
}
