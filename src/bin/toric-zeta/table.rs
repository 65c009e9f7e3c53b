//! A table with a header: CSV, semicolons, tabs or Markdown.

use crate::records::Quoting;
use serde_json::Value;
use toric_zeta::Curve;
use toric_zeta::batch::{DELIMITERS, Defaults, Key, Spelling, Task, cells, without_comment};

/// A cell with none of these is taken for no curve.
const FORMULA_MARKS: [char; 5] = ['^', '*', '[', '²', '³'];

pub struct Header {
    pub delimiter: u8,
    pub names: Vec<String>,
    /// The column of the equations.
    equation: usize,
}

/// Whether a line holds nothing but delimiters, quotes and rules.
pub fn is_empty(line: &str) -> bool {
    let is_rule =
        line.chars().all(|c| "|-:+= \t".contains(c)) && (line.contains(['|', ':']) || line.len() > 2);
    is_rule || line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c))
}

/// Whether a cell reads as a curve, so that its line is data.
fn is_curve(cell: &str, defaults: &Defaults) -> bool {
    /// A field in which no coefficient is likely to vanish.
    const ANY_FIELD: &str = "1009^2";
    let reads =
        || Curve::read(Some(ANY_FIELD), None, cell).is_ok_and(|curve| curve.equation().terms().len() > 1);
    cell.contains(FORMULA_MARKS) && (reads() || defaults.reads_as_a_curve(cell) == Ok(true))
}

impl Header {
    /// The header, if one cell of the line names the equations, and none is one.
    pub fn read(line: &str, defaults: &Defaults) -> Option<Self> {
        if line.starts_with('{')
            || (defaults.columns.is_empty()
                && !line.contains(|c: char| c.is_alphabetic() && !matches!(c, 'a' | 'x'..='z')))
        {
            return None;
        }
        let present = DELIMITERS
            .into_iter()
            .filter(|&delimiter| delimiter == b',' || line.as_bytes().contains(&delimiter));
        present.into_iter().find_map(|delimiter| Self::of_names(cells(line, delimiter), delimiter, defaults))
    }

    /// The same for the cells themselves.
    pub fn of_names(names: Vec<String>, delimiter: u8, defaults: &Defaults) -> Option<Self> {
        let find = |wanted: Spelling| names.iter().position(|name| defaults.spelling(name) == wanted);
        let is_plain =
            |&column: &usize| names.len() > 1 && !names[column].contains(|c: char| c.is_ascii_digit());
        // One alone may be the label of a row.
        let numbered = names.iter().filter(|name| defaults.spelling(name) == Spelling::Numbered).count();
        let near = || find(Spelling::Near(Key::Equation)).filter(is_plain);
        let place = |wanted: &str| names.iter().position(|name| name == wanted);
        let of_a_pair = || place("h").and(place("f")).filter(|_| defaults.task != Task::Zeta);
        let equation = find(Spelling::Known(Key::Equation))
            .or(find(Spelling::Alias(Key::Equation)))
            .or(find(Spelling::Numbered).filter(|_| numbered > 1))
            .or_else(near)
            .or_else(of_a_pair)?;
        (!names.iter().any(|name| is_curve(name, defaults))).then_some(Self { delimiter, names, equation })
    }

    pub fn has_the_columns_of(&self, other: &Self) -> bool {
        self.names == other.names
    }

    /// Whether a line has as many cells as there are several headings.
    pub fn fits(&self, line: &str) -> bool {
        self.names.len() > 1 && cells(line, self.delimiter).len() == self.names.len()
    }

    /// Whether a line starts like a comment, and cannot be a row.
    pub fn is_comment(&self, line: &str) -> bool {
        let count = || cells(line, self.delimiter).len();
        let may_be_row =
            || self.equation > 0 && (count() > self.equation || (count() > 1 && line.contains('^')));
        without_comment(line).is_empty() && !may_be_row()
    }

    /// Whether a line has a formula where a row has its equation. Any other above the header may be part of a title.
    pub fn is_row(&self, line: &str, defaults: &Defaults) -> bool {
        /// No name of a variable is as long.
        const WORD: usize = 4;
        let has_words = |cell: &str| cell.split(|c: char| !c.is_alphabetic()).any(|word| word.len() >= WORD);
        let is_formula = |cell: &str| cell.contains(FORMULA_MARKS) && !has_words(cell);
        let cells = cells(line, self.delimiter);
        let cell =
            cells.get(self.equation).filter(|_| cells.len() <= self.names.len() && !self.is_comment(line));
        cell.map(|cell| without_comment(cell))
            .is_some_and(|cell| (self.fits(line) && is_formula(cell)) || is_curve(cell, defaults))
    }

    /// The record as a JSON row, or what is wrong with it.
    pub fn row(&self, record: &str) -> Result<String, String> {
        let mut cells = cells(record, self.delimiter);
        if Quoting::default().after(record, &[self.delimiter]).is_open {
            return Err("a quotation mark in this row is not closed".into());
        } else if self.names.len() == 1 && cells.len() > 1 {
            cells = vec![record.into()];
        } else if cells.len() > self.names.len() {
            let (found, expected) = (cells.len(), self.names.len());
            return Err(format!(
                "the row has {found} cells, and the header has {expected}; quote a cell that holds the delimiter"
            ));
        }
        let filled = self.names.iter().zip(&cells).enumerate().filter(|(_, (_, cell))| !cell.is_empty());
        Ok(json_row(filled.map(|(column, (name, cell))| {
            (&name[..], if column == self.equation { without_comment(cell) } else { cell })
        })))
    }
}

/// Headings and cells as a JSON object, in their order.
pub fn json_row<'a>(cells: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let entries: Vec<String> =
        cells.map(|(name, cell)| format!("{}:{}", Value::from(name), Value::from(cell))).collect();
    format!("{{{}}}", entries.join(","))
}
