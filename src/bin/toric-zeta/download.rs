//! The LMFDB's downloads. That as text has its headings in a comment. Those for Sage, Magma, GP and Oscar are programs that
//! assign a list of `columns` and a list of rows, and are read one row at a time.

use crate::json_array::Array;
use crate::layout::trimmed;
use crate::table::{Header, json_row};
use toric_zeta::batch::{Defaults, LONGEST_ROW, entries, outer_cells};

const COMMENTS: [&str; 3] = ["#", "//", "\\\\"];
/// The names of a list of rows. Older downloads have their `labels` in a list of their own.
const ROWS: [&str; 2] = ["data", "curves"];
const OTHERS: [&str; 2] = ["columns", "labels"];
/// The comment before the one with the headings ends so.
const BEFORE_HEADINGS: &str = "list has the form:";

/// The text of a line that is a comment.
pub fn comment(line: &str) -> Option<&str> {
    COMMENTS.iter().find_map(|mark| line.strip_prefix(mark)).map(str::trim)
}

/// The name and the rest from the bracket on, if a line starts to assign a list. GP encloses one in braces.
fn assigned(line: &str) -> Option<(&str, &str)> {
    let (name, value) = line.split_once('=')?;
    let list = value.trim_start().trim_start_matches('{');
    list.starts_with('[').then(|| (name.trim_end_matches(':').trim(), list))
}

/// The header of a download as text, from the comments at its start.
pub fn header(comments: &[String], defaults: &Defaults) -> Option<Header> {
    let mut comments = comments.iter().filter_map(|line| comment(trimmed(line)));
    comments.find(|line| line.ends_with(BEFORE_HEADINGS))?;
    let headings = comments.next()?.strip_prefix('[')?.strip_suffix(']')?;
    Header::of_names(
        outer_cells(headings, &|c| c == ',').into_iter().map(String::from).collect(),
        b'\t',
        defaults,
    )
}

#[derive(Default)]
pub struct Program {
    /// With none, each entry of the list is a curve.
    columns: Option<Vec<String>>,
    /// The list of rows, while it is open.
    rows: Option<Array>,
}

impl Program {
    /// Whether the first line that is no comment starts such a program. A curve such as `data = [0, 1]` does not.
    pub fn starts_at(line: &str) -> bool {
        assigned(line).is_some_and(|(name, list)| {
            let first = list[1..].trim_start_matches(['*', ' ', '\\']);
            let is_table = first.is_empty() || first.starts_with(['[', '"']);
            is_table && (OTHERS.contains(&name) || (ROWS.contains(&name) && !is_pair(list)))
        })
    }

    pub fn is_open(&self) -> bool {
        self.rows.is_some()
    }

    /// The rows that end in a line, or in a piece of one, or what is wrong with each.
    pub fn feed(&mut self, piece: &str) -> Vec<Result<String, String>> {
        let is_cut = self.rows.as_ref().is_some_and(|rows| rows.is_cut);
        let line =
            if is_cut || piece.len() > LONGEST_ROW { piece } else { trimmed(piece).trim_end_matches('\\') };
        let (mut rows, text) = match (self.rows.take(), assigned(line)) {
            (rows, _) if !is_cut && comment(trimmed(piece)).is_some() => {
                self.rows = rows;
                return Vec::new();
            }
            (Some(rows), _) => (rows, line),
            (None, Some((name, list))) if ROWS.contains(&name) => {
                (Array::opened(), list[1..].trim_start_matches('*'))
            }
            (None, Some(("columns", list))) => {
                self.columns = entries(list.trim_end_matches([';', '}']));
                return Vec::from_iter(
                    self.columns.is_none().then(|| Err("the list of columns is not understood".into())),
                );
            }
            (_, list) if may_be_row(piece, list.map(|list| list.0)) => {
                return vec![Err("this line is outside the list `data`".into())];
            }
            _ => return Vec::new(),
        };
        let values = rows.feed_part(text, piece.len() > LONGEST_ROW);
        self.rows = (rows.depth > 0).then_some(rows);
        // The last entry of Magma's `[* … *]` has half of the closing bracket.
        let values =
            values.iter().map(|value| value.trim_end_matches(['*', ' '])).filter(|value| !value.is_empty());
        values.map(|value| self.row(value)).collect()
    }

    fn row(&self, value: &str) -> Result<String, String> {
        let Some(columns) = &self.columns else { return Ok(value.into()) };
        match entries(value) {
            Some(cells) if cells.len() == columns.len() => {
                Ok(json_row(columns.iter().zip(&cells).map(|(name, cell)| (&name[..], &cell[..]))))
            }
            _ => Err(format!("this row is no list with an entry for each of the {} columns", columns.len())),
        }
    }

    /// Whether the text has ended within the list of rows.
    pub fn finish(&mut self) -> bool {
        self.rows.take().is_some()
    }
}

/// Whether a line outside the list of rows could hold a curve. The code of a download has none but in its functions, which
/// are indented.
fn may_be_row(line: &str, assigned: Option<&str>) -> bool {
    let is_list = assigned.is_some_and(|name| !OTHERS.contains(&name));
    trimmed(line).starts_with('[')
        || (!line.starts_with(char::is_whitespace) && (is_list || line.contains('^')))
}

/// Whether a whole list could be the `[[f], [h]]` of one curve.
fn is_pair(list: &str) -> bool {
    entries(list.trim_end_matches(';')).is_some_and(|entries| entries.len() == 2)
}
