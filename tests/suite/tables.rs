//! `batch` on tables as people keep them.

use crate::command::run;
use serde_json::Value;

/// For each row, its label, and its L-polynomial or its error.
fn answers(input: &str, flags: &[&str]) -> Vec<(Value, Value)> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let out = run(&[&["batch", file.path().to_str().unwrap()], flags].concat()).1;
    let rows = out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    rows.map(|row| (row["label"].clone(), row.get("l_polynomial").unwrap_or(&row["error"]).clone())).collect()
}

#[test]
fn every_layout_gives_the_same_rows() {
    let objects = [
        r#"{"label": "one", "field": "9", "modulus": "t^2 + 1", "equation": "y^2 = x^5 + t*x + 1"}"#,
        r#"{"label": "two", "field": 103, "equation": "[0, -1, 1, -20, 29]"}"#,
    ];
    let expected = answers(&objects.join("\n"), &[]);
    assert_eq!((expected[0].1[4].as_str(), expected[1].1[1].as_str()), (Some("81"), Some("-7")));
    let commas =
        "label,field,modulus,equation\none,9,t^2 + 1,y^2 = x^5 + t*x + 1\ntwo,103,,\"[0, -1, 1, -20, 29]\"\n";
    let semicolons = "Label;FIELD;Modulus;Equation\none;9;t^2 + 1;y^2 = x^5 + t*x + 1\n;;;\ntwo;103;;[0, -1, 1, -20, 29]\n";
    for input in [
        commas.into(),
        semicolons.into(),
        semicolons.replace(';', "\t"),
        format!("Curves for the seminar, March\n\n{commas}"),
        format!("```csv\n{commas}```\n"),
        semicolons
            .replace(";;;", "---;---;---;---")
            .lines()
            .map(|line| format!("| {} |\n", line.replace(';', " | ")))
            .collect(),
        format!("[{}]", objects.join(", ")),
        format!("[\n{}\n]", objects.join(",\n").replace(", \"", ",\n  \"")),
        objects.join("\n").replace("modulus", "Modulus").replace("equation", "EQUATION"),
    ] {
        assert_eq!(answers(&input, &[]), expected, "{input}");
    }
}

#[test]
fn no_part_of_a_line_is_dropped_or_becomes_a_factor() {
    let over = |field: &str, line: &str| answers(line, &["--field", field]).remove(0);
    assert_eq!(over("7", "y^2 = x^3 + 1//2*x + 1"), over("7", "y^2 = x^3 + 4*x + 1 // a comment"));
    assert_eq!(over("101", "2\ty^2 = x^5 + 3*x + 1"), ("2".into(), over("101", "y^2 = x^5 + 3*x + 1").1));
    assert_ne!(over("101", "2*y^2 = x^5 + 3*x + 1").1, over("101", "y^2 = x^5 + 3*x + 1").1);
    for (line, words) in [
        (r#"{"equation": "y^2 = x^3 + a", "modulos": "a^2 + 1"}"#, "did you mean `modulus`"),
        (r#"{"equation": "y^2 = x^3 + 1", "feild": 27}"#, "did you mean `field`"),
        ("label,equation\none,y^2 = x^3 + 1,5", "3 cells"),
    ] {
        assert!(over("9", line).1.as_str().is_some_and(|error| error.contains(words)), "{line}");
    }
}

#[test]
fn every_line_of_a_table_gives_one_row_and_no_cell_is_misread() {
    let expected = answers("y^2 = x^3 + x + 1", &["--field", "7"]).remove(0).1;
    for input in [
        "label,field,equation\nEquation 1,7,y^2 - x^3 - x - 1",
        "label,field,equation\n#1,7,y^2 = x^3 + x + 1",
        "| # | q | eqn |\n|:-|-:|:-:|\n| 5 | 7 | y^2 = x^3 + x + 1 |",
        "p,n,ainvs\n7,1,\"[0,0,0,1,1]\"",
    ] {
        assert_eq!(
            answers(input, &[]).into_iter().map(|row| row.1).collect::<Vec<_>>(),
            std::slice::from_ref(&expected),
            "{input}"
        );
    }
    let table = "field,minimal polynomial,equation\n9,a^2 + 1,y^2 = x^3 + a*x + 1";
    assert!(answers(table, &["--column", "modulus=minimal polynomial"])[0].1.is_array());
    for (input, flags) in [
        (table, &[][..]),
        ("field,degree,equation\n3,3,y^2 = x^3 + x + 1", &[]),
        ("| # | equation |\n|---|---|\n| 5 | y^2 = x^3 + x + 1 |", &[]),
        ("y^2 = x^3 + x + 1, over GF(7)", &["--field", "11"]),
    ] {
        assert!(answers(input, flags).iter().all(|row| row.1.is_string()), "{input}");
    }
}

#[test]
fn the_number_of_an_equation_is_never_a_factor() {
    let answer = |equation: &str| run(&["compute", "--json", "--field", "11", equation]);
    let read = |out: &str| serde_json::from_str::<Value>(out).unwrap()["equation"].clone();
    let expected = read(&answer("y^2 = x^3 + x + 1").1);
    for equation in [
        r"3 & $y^2 = x^3 + x + 1$ \\",
        r"(3)\quad y^2 = x^3 + x + 1",
        r"y^2 = x^3 + x + 1 \qquad(2)",
        "y^2 = x^3 + x + 1 [2]",
        "y(x)^2 = x^3 + x + 1",
    ] {
        let (status, out, _) = answer(equation);
        assert!(status == 2 || read(&out) == expected, "{equation}");
    }
    assert_eq!(answer("F_7: y^2 = x^3 + x + 1").0, 2);
}
