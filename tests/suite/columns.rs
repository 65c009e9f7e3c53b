//! `batch` on tables whose rows, columns or lines could be misread.

use crate::command::{command, run};
use crate::common::seeded;
use proptest::prelude::*;
use serde_json::{Value, json};
use std::io::Write;
use std::process::Stdio;
use toric_zeta::batch::LONGEST_ROW;

const CURVE: &str = "y^2 = x^3 + x + 1";

fn parsed(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The result rows of a file, and the standard error.
fn results(input: &str, flags: &[&str]) -> (Vec<Value>, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let (_, out, error) = run(&[&["batch", file.path().to_str().unwrap()], flags].concat());
    (parsed(&out), error)
}

fn piped(input: String) -> Vec<Value> {
    let mut child = command(&["batch"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    let writer = std::thread::spawn(move || pipe.write_all(input.as_bytes()).unwrap());
    let out = child.wait_with_output().unwrap().stdout;
    writer.join().unwrap();
    parsed(&String::from_utf8(out).unwrap())
}

#[test]
fn unused_cells_go_to_the_output() {
    let table = format!("lmfdb_label,equation,class_size,note,note\n11.a3,{CURVE},3,one,two\n14.a1,y^2 =,6");
    let (rows, _) = results(&table, &["--field", "7"]);
    let expected = json!({"lmfdb_label": "11.a3", "class_size": "3", "note": "one", "note.1": "two"});
    assert_eq!((&rows[0]["columns"], &rows[0]["genus"]), (&expected, &json!(1)));
    assert_eq!(
        (&rows[1]["columns"]["lmfdb_label"], &rows[1]["error_kind"]),
        (&json!("14.a1"), &json!("input"))
    );
    let row = json!({"equation": CURVE, "field": 7, "n": 5, "torsion": [2, 4]}).to_string();
    let (rows, _) = results(&row, &["--column", "ignore=n"]);
    assert_eq!(rows[0]["columns"], json!({"n": 5, "torsion": [2, 4]}));
    assert!(results(CURVE, &["--field", "7"]).0[0].get("columns").is_none());
}

#[test]
fn a_column_that_could_be_a_degree_is_never_taken_or_dropped_in_silence() {
    // The field of the answer, or none for a refusal; and whether there is a warning.
    for (header, cells, field, warns) in [
        ("p,n", "7,2", Some("7^2"), false),
        ("p,N", "7,11", None, false),
        ("p,N", "7,5077", Some("7"), false),
        ("p,d", "7,2", None, false),
        ("p,f", "7,2", None, false),
        ("p,degree", "7,2", None, false),
        ("q,d", "7,2", Some("7"), true),
        ("N,rank", "11,0", Some("7"), true),
        ("degree,class_size", "5,3", Some("7"), true),
        ("modular degree,class_size", "5,49", Some("7"), false),
    ] {
        let (rows, error) = results(&format!("{header},equation\n{cells},{CURVE}"), &["--field", "7"]);
        let found = (rows[0]["field"].as_str(), rows[0]["warnings"].is_array(), error.contains("warning:"));
        assert_eq!(found, (field, warns, warns), "{header}: {}", rows[0]);
    }
    assert_eq!(
        results(&format!("p,N,equation\n7,2,{CURVE}"), &["--column", "degree=N"]).0[0]["field"],
        "7^2"
    );
}

#[test]
fn numbered_equations_are_a_system() {
    let system = &results(&format!("{CURVE}, z^2 = x^3 + 2"), &["--field", "11"]).0[0];
    for header in ["equation,equation2", "Equation 1,Equation 2", "eq_1,eq_2"] {
        let row = &results(&format!("{header}\n{CURVE},z^2 = x^3 + 2"), &["--field", "11"]).0[0];
        assert_eq!((&row["genus"], &row["l_polynomial"]), (&json!(4), &system["l_polynomial"]), "{header}");
    }
}

#[test]
fn the_rest_of_an_equation_in_the_next_cell_is_never_dropped() {
    // Whether the row is refused, and whether it has a warning.
    for (heading, cell, expected) in [
        ("note", "z^2 = x^3 + 2", (true, false)),
        ("label", "z^2 - x", (true, false)),
        ("note", "+ x^5", (true, false)),
        ("note", "- 2", (true, false)),
        ("note", "-x^5", (false, true)),
        ("twist", "y^2 = x^3 + 2", (false, true)),
        ("model", "2*y^2 - 2*x^3 - 2*x - 2", (false, false)),
        ("label", "x^3 + x + 1", (false, false)),
        ("label", "t=3", (false, false)),
        ("j", "-4096/11", (false, false)),
        ("note", "rank = 2 by descent", (false, false)),
    ] {
        let row = &results(&format!("equation,{heading}\n{CURVE},{cell}"), &["--field", "13"]).0[0];
        assert_eq!((row["error"].is_string(), row["warnings"].is_array()), expected, "{row}");
    }
    let table = format!("equation,note\n{CURVE},+ x^5");
    assert_eq!(results(&table, &["--field", "13", "--column", "ignore=note"]).0[0]["genus"], 1);
}

#[test]
fn a_header_may_stand_anywhere_among_its_rows() {
    let rows: Vec<String> =
        (0..80).map(|i| format!("{i},{},y^2 = x^3 + x + {i}\n", [101, 103][i % 2])).collect();
    let table =
        |above: usize| format!("{}label,q,equation\n{}", rows[..above].concat(), rows[above..].concat());
    let expected = results(&table(0), &[]).0;
    assert!(expected.len() == 80 && expected.iter().all(|row| row["error"].is_null()));
    for above in [1, 29, 31, 80] {
        assert_eq!(results(&table(above), &[]).0, expected, "{above}");
        assert_eq!(piped(table(above)), expected, "{above}");
    }
    // With no header, the number would be a label.
    assert_eq!(results(&format!("11,{CURVE}\nq,equation\n"), &["--field", "7"]).0[0]["field"], "11");
}

#[test]
fn a_stray_quotation_mark_costs_one_row() {
    let table = format!(
        "label,equation\n\"one,{CURVE}\ntwo,{CURVE}\nthree,\"{CURVE}\"\n\"four,{CURVE}\nfive,{CURVE}"
    );
    let labels: Vec<_> =
        results(&table, &["--field", "7"]).0.iter().map(|row| row["label"].clone()).collect();
    assert_eq!(labels, [Value::Null, json!("two"), json!("three"), Value::Null, json!("five")]);
}

#[test]
fn an_array_on_one_line_may_have_any_length_and_a_long_row_costs_only_itself() {
    let row = |label: usize, bytes: usize| json!({"label": label, "equation": CURVE, "note": "é ".repeat(bytes / 3)});
    let sizes = [LONGEST_ROW / 2 + 1, LONGEST_ROW / 2, LONGEST_ROW + 9, 3, LONGEST_ROW / 2 + 5, 3];
    let array: Value = sizes.iter().enumerate().map(|(label, &bytes)| row(label, bytes)).collect();
    let (rows, _) = results(&array.to_string(), &["--field", "7"]);
    assert_eq!((rows.len(), &rows[2]["error_kind"]), (sizes.len(), &json!("limit")));
    for place in [0, 1, 3, 4, 5] {
        assert!(
            rows[place]["genus"] == 1 && rows[place]["columns"]["note"] == array[place]["note"],
            "{place}"
        );
    }
}

/// Release f4f6ca0 wrote each stored file, from all but the last line of its input.
#[test]
fn files_that_a_release_stored_from_misread_tables_still_resume() {
    for case in parsed(include_str!("../data/misread-tables.jsonl")) {
        let (stored, file) = (case["stored"].as_str().unwrap(), tempfile::NamedTempFile::new().unwrap());
        std::fs::write(&file, stored).unwrap();
        let flags = ["--field", "11", "--resume", "--output", file.path().to_str().unwrap()];
        let error = results(case["input"].as_str().unwrap(), &flags).1;
        let after = std::fs::read_to_string(&file).unwrap();
        let added = parsed(after.strip_prefix(stored).unwrap());
        assert!(added.len() == 1 && added[0]["genus"] == 2, "{}: {error}", case["input"]);
        assert!(error.contains(case["warning"].as_str().unwrap()), "{}: {error}", case["input"]);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    /// The csv crate writes the table, and is the twin of the search for its records.
    #[test]
    fn quoted_cells_come_back_whole(
        notes in prop::collection::vec("n(\n|,|;|\"|\t|#| |7|y\\^2|\nb,7,c\n){0,12}e", 1..12),
        delimiter in prop::sample::select(&b",;\t"[..]),
    ) {
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        writer.write_record(["equation", "field", "a\nnote"]).unwrap();
        notes.iter().for_each(|note| writer.write_record([CURVE, "7", note]).unwrap());
        let (rows, _) = results(&String::from_utf8(writer.into_inner().unwrap()).unwrap(), &[]);
        let found: Vec<_> = rows.iter().map(|row| row["columns"]["a\nnote"].as_str().unwrap_or("")).collect();
        prop_assert_eq!(found, notes);
    }
}
