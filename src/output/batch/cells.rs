//! One line of a file: its comment, its cells, and what it means with no header above it.

use super::{Defaults, Key, global};
use crate::text;
use serde_json::{Map, Value};
use std::cell::LazyCell;

/// What may stand between cells, in the order in which they are tried.
pub const DELIMITERS: [u8; 4] = *b"\t;,|";

/// Where the last three letters in a row start.
fn last_word(line: &str) -> Option<usize> {
    let mut letters = 0;
    line.rfind(|c: char| {
        letters = if c.is_alphabetic() { letters + 1 } else { 0 };
        letters == 3
    })
}

/// The text without its comment. `#` starts one. So does `//` before a word: `1//2` is a fraction.
pub fn without_comment(line: &str) -> &str {
    // Each of these is found once, so that a long run of fractions takes linear time.
    let (start, end) = (line.len() - line.trim_start().len(), line.trim_end().len());
    let last_word = LazyCell::new(|| last_word(line));
    let is_comment = |&at: &usize| {
        let is_spaced =
            line[..at].ends_with(char::is_whitespace) || line[at + 2..].starts_with(char::is_whitespace);
        at == start || at + 2 == end || (is_spaced && *last_word > Some(at))
    };
    let slashes = line.match_indices("//").map(|found| found.0).find(is_comment);
    let comment = line.find('#').into_iter().chain(slashes).min().filter(|_| !line.starts_with('{'));
    line[..comment.unwrap_or(line.len())].trim()
}

/// What a spreadsheet shows for a cell: of `=HYPERLINK("address", "text")`, the text.
fn shown(cell: &str) -> &str {
    let link = cell.get(..11).filter(|start| start.eq_ignore_ascii_case("=HYPERLINK("));
    let text = link.and_then(|_| cell.strip_suffix(')')?.trim_end().strip_suffix('"')?.rsplit('"').next());
    text.unwrap_or(cell)
}

fn quoted_cells(line: &str, delimiter: u8) -> csv::StringRecord {
    // A space before a quoted cell would hide its quotes.
    let mark = char::from(delimiter);
    let line = line.replace(&format!("{mark} \""), &format!("{mark}\""));
    let bytes = line.trim_start_matches(' ').as_bytes();
    let mut reader = csv::ReaderBuilder::new().has_headers(false).delimiter(delimiter).from_reader(bytes);
    reader.records().next().and_then(Result::ok).unwrap_or_default()
}

/// The cells of a record, without empty ones at the end.
pub fn cells(line: &str, delimiter: u8) -> Vec<String> {
    let line = if delimiter == b'|' { line.trim().strip_prefix('|').unwrap_or(line) } else { line };
    let cell = |cell: &str| shown(cell.trim()).trim_matches('`').to_string();
    // Building a reader takes as long as a small curve does.
    let mut cells: Vec<String> = match line.contains(['"', '\n', '\r', '\u{feff}']) {
        true => quoted_cells(line, delimiter).iter().map(cell).collect(),
        false => line.split(char::from(delimiter)).map(cell).collect(),
    };
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn is_label(cell: &str) -> bool {
    !cell.is_empty()
        && !cell.starts_with('-')
        && !cell.contains(|c| "+*^=/[]{}\\".contains(c))
        && !cell.contains(" -")
        && cell.matches('(').count() == cell.matches(')').count()
}

/// An equation and one plain cell as a JSON row. That cell is the field if it names one, or is a number where no field
/// is given. Otherwise it is the label.
fn with_one_cell(line: &str, delimiter: u8, defaults: &Defaults) -> Option<String> {
    let is_number_field =
        |cell: &str| defaults.task.is_global() && global::is_named_field(cell) && !cell.contains(['=', '<']);
    let is_plain = |cell: &str| {
        is_label(cell) || is_number_field(cell) || (cell.len() < 80 && text::field_clause(cell).is_some())
    };
    let (equation, other) = match &cells(line, delimiter)[..] {
        [equation] if line.starts_with('"') => (equation.clone(), None),
        [equation, other] | [other, equation]
            if !is_label(equation) && !is_number_field(equation) && is_plain(other) =>
        {
            (equation.clone(), Some(other.clone()))
        }
        _ => return None,
    };
    // A tab beside an operator is white space.
    let is_cut =
        equation.ends_with(|c| "+-*/^=(".contains(c)) || equation.starts_with(|c| "+*/^=)".contains(c));
    let goes_on = other.as_deref().is_some_and(|first| {
        line.starts_with(first) && equation.starts_with('-') && first.contains(['x', 'y'])
    });
    if is_cut || goes_on {
        return None;
    } else if let Some(field) = other.as_deref().and_then(text::field_clause) {
        // The reader of equations then checks it against the default.
        return Some(format!("{equation} over {field}"));
    }
    let is_field = other
        .as_deref()
        .is_some_and(|cell| is_number_field(cell) || (!defaults.has_field() && cell.parse::<u64>().is_ok()));
    let key = if is_field { Key::Field } else { Key::Label };
    let entries = [(Key::Equation, equation)].into_iter().chain(other.map(|cell| (key, cell)));
    let row: Map<String, Value> = entries.map(|(key, cell)| (key.name().into(), cell.into())).collect();
    Some(Value::from(row).to_string())
}

/// The entries of a text that is one list in Sage, Magma or GP, as they are written. A string loses its quotation marks.
pub fn entries(list: &str) -> Option<Vec<String>> {
    text::entries(list)
}

/// The trimmed parts of a line between the delimiters that stand outside all brackets.
pub fn outer_cells<'a>(line: &'a str, is_delimiter: &dyn Fn(char) -> bool) -> Vec<&'a str> {
    let mut depth = 0isize;
    let parts = line.split(|c: char| {
        depth += isize::from("([{".contains(c)) - isize::from(")]}".contains(c));
        depth == 0 && is_delimiter(c)
    });
    parts.map(str::trim).collect()
}

/// A line of a table of curves, such as `249:249:[x^2+x,x^3+1]` or `11 a 1 [0,-1,1,-10,-20] 0 5`, as a JSON row. The
/// cells before the curve are its label. The curve is the only list with an `x`, or else the first list.
fn with_a_list(line: &str) -> Option<String> {
    let by_colons = outer_cells(line, &|c| c == ':');
    let (mut cells, delimiter) =
        if by_colons.len() > 1 { (by_colons, ":") } else { (outer_cells(line, &char::is_whitespace), " ") };
    cells.retain(|cell| !cell.is_empty() || delimiter == ":");
    let is_list = |cell: &&str| cell.starts_with('[') && cell.ends_with(']');
    let with_x: Vec<usize> =
        (0..cells.len()).filter(|&i| is_list(&cells[i]) && cells[i].contains('x')).collect();
    let place = match with_x[..] {
        [only] => only,
        [] => cells.iter().position(is_list)?,
        _ => return None,
    };
    let is_plain = |cell: &&str| {
        let is_word = cell.chars().all(|c| c.is_ascii_alphanumeric() || "-._/".contains(c));
        is_word && !["mod", "modulo", "over"].contains(cell) && text::field_clause(cell).is_none()
    };
    // One label before a colon is part of the equation's own text.
    // A list of one entry between spaces may be a factor.
    let is_table = if delimiter == ":" { cells.len() > 2 } else { cells[place].contains(',') };
    let is_numbered = line.starts_with(|c: char| c.is_ascii_digit() || c == '-')
        && (delimiter == ":" || !line.starts_with('-'));
    if !is_table
        || !is_numbered
        || !cells[..place].iter().all(is_plain)
        || !cells.iter().all(|cell| is_plain(cell) || is_list(cell))
    {
        return None;
    }
    let (label, equation) = (Value::from(cells[..place].join(delimiter)), Value::from(cells[place]));
    let further = cells
        .iter()
        .zip(1..)
        .skip(place + 1)
        .map(|(&cell, number)| format!(r#","{number}":{}"#, Value::from(cell)));
    Some(format!(r#"{{"label":{label},"equation":{equation}{}}}"#, further.collect::<String>()))
}

/// The row for a trimmed line with no header above it. `None` if the line is a comment.
pub fn row_of_line(line: &str, defaults: &Defaults) -> Option<String> {
    // `#1, y^2 = …` has a label.
    let is_numbered =
        line.strip_prefix('#').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let line = &line[..usize::from(is_numbered) + without_comment(&line[usize::from(is_numbered)..]).len()];
    if line.starts_with('{') {
        return Some(line.into());
    }
    let present = DELIMITERS.into_iter().filter(|delimiter| line.as_bytes().contains(delimiter));
    let mut delimiters = present.chain(line.starts_with('"').then_some(b','));
    let row = delimiters.find_map(|delimiter| with_one_cell(line, delimiter, defaults));
    let row = row.or_else(|| line.contains('[').then(|| with_a_list(line))?);
    let is_comment = line.is_empty() || (is_numbered && !line.contains(['^', '[']));
    row.or_else(|| (!is_comment).then(|| line.into()))
}
