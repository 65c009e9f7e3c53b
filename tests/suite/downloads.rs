//! `batch` on the LMFDB's downloads, and on tables with no commas between their cells.

use crate::command::run;
use serde_json::{Value, json};

const ROWS: [[&str; 4]; 2] = [
    [r#""169.a.169.1""#, "169", r#""[19]""#, "[[0, 0, 0, 0, 1, 1], [1, 1, 0, 1]]"],
    [r#""249.a.249.1""#, "249", r#""M_2(Q)""#, "[[0, 1, 1], [1, 0, 0, 1]]"],
];

fn results(input: &str) -> Vec<Value> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let out = run(&["batch", "--field", "7", file.path().to_str().unwrap()]).1;
    out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A file in the layout of a download, with this mark for comments.
fn download(comment: &str, body: &str) -> String {
    format!(
        "\n{comment} Genus 2 curves.\n{comment} Query \"{{}}\" returned 2 curves, sorted by conductor.\n\n\
         {comment} Each entry in the following data list has the form:\n\
         {comment}    [Label, Conductor, $\\textrm{{End}}^0(J_{{1,2}})$, Equation]\n\n{body}\n\n\
         {comment}Equation (eqn) --\n{comment}    The curve is y^2 + h(x)y = f(x), for the lists [f, h].\n"
    )
}

fn rows([open, close]: [&str; 2], between_cells: &str, between_rows: &str) -> String {
    ROWS.map(|row| format!("{open}{}{close}", row.join(between_cells))).join(between_rows)
}

#[test]
fn each_kind_of_download_gives_the_same_rows() {
    let (columns, listed) = (r#"["label", "cond", "end", "eqn"]"#, rows(["[", "]"], ", ", ",\n"));
    let expected = results(&ROWS.map(|row| row[3]).join("\n"));
    for file in [
        download("#", &rows(["", ""], "\t", "\n")),
        download(
            "#",
            &format!(
                "columns = {columns}\ndata = [\n{listed}\n]\n\ndef make_data():\n    return [row for row in data]"
            ),
        ),
        download("#", &format!("columns = {columns}\ndata = [{}]", rows(["[", "]"], ",\n", ", "))),
        download(
            "//",
            &format!(
                "columns := {columns};\ndata := [\n{}\n];\nRecFormat := recformat<label>;",
                rows(["[*", "*]"], ", ", ",\n")
            ),
        ),
        download(
            r"\\",
            &format!(
                "columns = {columns};\ndata = {{[\n{listed}\n]}};\nmake_data() =\n{{\n    return(data);\n}}"
            ),
        ),
    ] {
        let found = results(&file);
        assert_eq!(found.len(), 2, "{file}");
        for ((found, expected), row) in found.iter().zip(&expected).zip(ROWS) {
            assert_eq!(
                (&found["l_polynomial"], found["label"].to_string()),
                (&expected["l_polynomial"], row[0].into()),
                "{found}"
            );
            let cells: Vec<&Value> = found["columns"].as_object().unwrap().values().collect();
            assert!(
                cells.len() == 2
                    && cells.contains(&&json!(row[1]))
                    && cells.contains(&&json!(row[2].trim_matches('"')))
            );
        }
    }
}

#[test]
fn a_bad_row_of_a_program_costs_only_itself() {
    let outcomes = |file: &str| results(file).iter().map(|row| row["genus"].as_u64()).collect::<Vec<_>>();
    let start = "columns = [\"label\", \"ainvs\"]\ndata = [\n[\"a\", [0, 1]],\n[\"b\"],\n[\"c\", [0, 2]]";
    assert_eq!(outcomes(&format!("{start}\n]")), [Some(1), None, Some(1)]);
    assert_eq!(outcomes(&format!("{start},\n[\"d\", [0,")), [Some(1), None, Some(1), None]);
    assert_eq!(outcomes(&format!("{start}]\n[\"d\", [0, 3]]")), [Some(1), None, Some(1), None]);
    assert_eq!(
        outcomes(&format!("{start}]\ny^2 = x^3 + 1\nmore = [[0, 3]]")),
        [Some(1), None, Some(1), None, None]
    );
    assert_eq!(outcomes("curves := [*\\\n[0, 1],\\\n[x^5 + 1, 0]*];"), [Some(1), Some(2)]);
    assert_eq!(outcomes("data = [[1, 0, 0, 0, 0, 1], [0]]\ndata = [0, 1]"), [Some(2), Some(1)]);
}

#[test]
fn cells_may_be_parted_by_colons_or_spaces() {
    let found = results(
        "249:249:[x^2+x,x^3+1]\n-249:249:[x^2+x,x^3+1]:1:[14,2]\n11 a 1 [0,-1,1,-10,-20] 0 5\n2:F_11:[0,1]",
    );
    let labels: Vec<_> = found.iter().map(|row| (row["label"].as_str(), row["genus"].as_u64())).collect();
    assert_eq!(
        labels,
        [(Some("249:249"), Some(2)), (Some("-249:249"), Some(2)), (Some("11 a 1"), Some(1)), (None, None)]
    );
    assert_eq!(results("2 y [x^3+y+1] -1")[0]["equation"], results("2*y*(x^3 + y + 1) - 1")[0]["equation"]);
    assert_eq!(found[1]["columns"], json!({"4": "1", "5": "[14,2]"}));
}

/// Release f4f6ca0 wrote this file. It took the first line for a header.
#[test]
fn a_file_from_a_download_that_a_release_misread_still_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] =
        ["curves.sage", "results.jsonl"].map(|name| folder.path().join(name).to_str().unwrap().to_string());
    let stored = include_str!("../data/results-v1-download.jsonl");
    std::fs::write(
        &input,
        "columns = [\"note\", \"eqn\"]\ndata = [\n[\"a\", \"y^2 = x^3 + 1\"],\n[\"b\", [0, 2]]\n]\n",
    )
    .unwrap();
    std::fs::write(&output, stored).unwrap();
    let error = run(&["batch", "--field", "7", &input, "--resume", "--output", &output]).2;
    assert!(error.contains("misread this download") && !error.contains("cannot resume"), "{error}");
    assert_eq!(std::fs::read_to_string(&output).unwrap(), stored);
}
