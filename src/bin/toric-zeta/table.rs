//! Rows with columns: CSV, semicolons, tabs or Markdown, with or without a header.

use serde_json::{Map, Value};
use toric_zeta::batch::{Key, Spelling};

const DELIMITERS: [u8; 4] = *b"\t;,|";

pub struct Header {
    delimiter: u8,
    names: Vec<String>,
}

fn cells(line: &str, delimiter: u8) -> Vec<String> {
    let line = if delimiter == b'|' { line.trim().trim_start_matches('|') } else { line };
    // A space before a quoted cell would hide its quotes.
    let line =
        line.replace(&format!("{} \"", char::from(delimiter)), &format!("{}\"", char::from(delimiter)));
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(delimiter)
        .from_reader(line.trim_start_matches(' ').as_bytes());
    let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
    let mut cells: Vec<String> =
        record.iter().map(|cell| cell.trim().trim_matches('`').to_string()).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// Whether a line holds nothing but delimiters, quotes and rules.
pub fn is_empty(line: &str) -> bool {
    let is_rule = line.contains("---") && line.chars().all(|c| "|-: +".contains(c));
    is_rule || line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c))
}

/// Whether a quoted cell goes on in the next line.
pub fn is_unfinished(line: &str) -> bool {
    line.matches('"').count() % 2 == 1
}

fn is_label(cell: &str) -> bool {
    !cell.is_empty()
        && !cell.starts_with('-')
        && !cell.contains(|c| "+*^=/[]{}\\".contains(c))
        && !cell.contains(" -")
        && cell.matches('(').count() == cell.matches(')').count()
}

impl Header {
    /// The header, if one cell of the line names the equations.
    pub fn read(line: &str) -> Option<Self> {
        if line.contains(['=', '{'])
            || !line.contains(|c: char| c.is_alphabetic() && !matches!(c, 'a' | 'x'..='z'))
        {
            return None;
        }
        DELIMITERS
            .into_iter()
            .filter(|&delimiter| delimiter == b',' || line.as_bytes().contains(&delimiter))
            .find_map(|delimiter| {
                let names = cells(line, delimiter);
                let names_curves = |name: &String| match Spelling::of(name) {
                    Spelling::Known(key) => key == Key::Equation,
                    spelling => spelling == Spelling::Near(Key::Equation) && names.len() > 1,
                };
                names.iter().any(names_curves).then_some(Self { delimiter, names })
            })
    }

    /// The line as a JSON row, or what is wrong with it. `tidy` is applied to the equation.
    pub fn row(&self, line: &str, tidy: fn(&str) -> &str) -> Result<String, String> {
        let mut cells = cells(line, self.delimiter);
        if self.names.len() == 1 && cells.len() > 1 {
            cells = vec![line.into()];
        } else if cells.len() > self.names.len() {
            return Err(format!(
                "the row has {} cells, and the header has {}; quote a cell that holds the delimiter",
                cells.len(),
                self.names.len()
            ));
        }
        let entry = |(name, cell): (&String, &String)| {
            let value = if Spelling::of(name) == Spelling::Known(Key::Equation) { tidy(cell) } else { cell };
            format!("{}:{}", Value::from(name.as_str()), Value::from(value))
        };
        let entries: Vec<String> =
            self.names.iter().zip(&cells).filter(|entry| !entry.1.is_empty()).map(entry).collect();
        Ok(format!("{{{}}}", entries.join(",")))
    }
}

/// A line with no header above it as a JSON row, if it is a quoted equation, or an equation and one plain cell.
/// That cell is the label, or the field if it is a number and no field is given.
pub fn headless(line: &str, has_field: bool) -> Option<String> {
    let present = DELIMITERS.into_iter().filter(|delimiter| line.as_bytes().contains(delimiter));
    present.chain(line.starts_with('"').then_some(b',')).find_map(|delimiter| {
        let (equation, other) = match &cells(line, delimiter)[..] {
            [equation] if line.starts_with('"') => (equation.clone(), None),
            [equation, label] | [label, equation] if is_label(label) && !is_label(equation) => {
                (equation.clone(), Some(label.clone()))
            }
            _ => return None,
        };
        // A tab beside an operator is white space.
        let is_cut =
            equation.ends_with(|c| "+-*/^=(".contains(c)) || equation.starts_with(|c| "+*/^=)".contains(c));
        let goes_on = other.as_deref().is_some_and(|first| {
            line.starts_with(first) && equation.starts_with('-') && first.contains(['x', 'y'])
        });
        let is_field = !has_field && other.as_deref().is_some_and(|cell| cell.parse::<u64>().is_ok());
        let key = if is_field { Key::Field } else { Key::Label };
        let entries = [(Key::Equation, equation)].into_iter().chain(other.map(|cell| (key, cell)));
        let row: Map<String, Value> = entries.map(|(key, cell)| (key.name().into(), cell.into())).collect();
        (!is_cut && !goes_on).then(|| Value::from(row).to_string())
    })
}
