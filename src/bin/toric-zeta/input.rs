//! The rows of a batch file. Its layout is decided once, from its start. Each later line that could be data is a row.

use crate::json_array::Array;
use crate::lines::Lines;
use crate::table::{self, Header};
use std::collections::VecDeque;
use std::path::Path;
use toric_zeta::batch::{Defaults, LONGEST_ROW, row_of_line, without_comment};
use toric_zeta::{Curve, ErrorKind, Result};

/// The most lines of a title above a header, and of one quoted cell.
const LOOK_AHEAD: usize = 30;

/// A line that is neither blank nor a comment, and what it means.
pub struct Item {
    pub line: String,
    pub meaning: Meaning,
}

pub enum Meaning {
    /// The row for the library.
    Row(String),
    Refused(String),
    /// A title, a header, a fence or an empty row.
    Layout,
}

enum Layout {
    Undecided,
    /// Each line is a JSON object, or an equation with at most one plain cell.
    Lines,
    /// JSON values that may run over several lines, with the one that is open.
    Json(Option<Array>),
    Table(Header),
    /// A table whose rows can no longer be told, since a second header has changed the columns.
    Lost,
}

pub struct Rows {
    lines: Lines,
    /// Lines that were read ahead.
    unread: VecDeque<String>,
    defaults: Defaults,
    layout: Layout,
    ready: VecDeque<Item>,
}

fn trimmed(line: &str) -> &str {
    line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}

/// Whether a line is a fence, a rule, an empty row or a spreadsheet's note on its delimiter.
fn is_decoration(line: &str) -> bool {
    line.starts_with("```")
        || line.starts_with("~~~")
        || line.trim_matches('"').starts_with("sep=")
        || table::is_empty(line)
}

impl Rows {
    /// The rows of a file, or of standard input for none or `-`.
    pub fn open(path: Option<&Path>, defaults: &Defaults) -> Result<Self> {
        let (lines, defaults) = (Lines::open(path)?, defaults.clone());
        Ok(Self {
            lines,
            unread: VecDeque::new(),
            defaults,
            layout: Layout::Undecided,
            ready: VecDeque::new(),
        })
    }

    fn line(&mut self) -> Result<Option<String>> {
        self.unread.pop_front().map(Ok).or_else(|| self.lines.next()).transpose()
    }

    fn put_back(&mut self, lines: Vec<String>) {
        lines.into_iter().rev().for_each(|line| self.unread.push_front(line));
    }

    fn push(&mut self, line: &str, meaning: Meaning) {
        let kept = without_comment(line);
        self.ready.push_back(Item { line: if kept.is_empty() { line } else { kept }.into(), meaning });
    }

    /// Whether a line is meant as a row. Any other may be part of a title.
    fn is_data(&self, line: &str) -> bool {
        let Defaults { field, modulus, .. } = &self.defaults;
        row_of_line(line, &self.defaults).is_some_and(|row| {
            let curve = || Curve::read(field.as_deref(), modulus.as_deref(), &row);
            let is_row = row.starts_with('{') && (line.starts_with('{') || line.contains(['^', '[']));
            is_row
                || curve().map_or_else(
                    |error| error.kind() != ErrorKind::Input,
                    |curve| curve.equation().terms().len() > 1,
                )
        })
    }

    /// The header in this line. One that starts like a comment counts if the next row has its cells.
    fn header(&mut self, line: &str) -> Result<Option<Header>> {
        let Some(header) = Header::read(line, &self.defaults) else { return Ok(None) };
        if !without_comment(trimmed(line)).is_empty() {
            return Ok(Some(header));
        }
        let mut ahead = Vec::new();
        while ahead
            .last()
            .is_none_or(|last: &String| trimmed(last).is_empty() || is_decoration(trimmed(last)))
        {
            let Some(next) = self.line()? else { break };
            ahead.push(next);
        }
        let fits = ahead
            .last()
            .is_some_and(|next| header.fits(next) && Header::read(next, &self.defaults).is_none());
        self.put_back(ahead);
        Ok(fits.then_some(header))
    }

    /// Reads up to the header or the first row.
    fn decide(&mut self) -> Result<Layout> {
        let (mut start, mut title, mut layout) = (Vec::<String>::new(), 0, Layout::Lines);
        while let Some(whole) = self.line()? {
            start.push(whole.clone());
            let line = trimmed(&whole);
            if line.is_empty() || is_decoration(line) {
                continue;
            } else if Array::starting_at(without_comment(line)).is_some() {
                layout = Layout::Json(None);
            } else if let Some(header) = self.header(whole.trim_start_matches('\u{feff}'))? {
                start.iter().for_each(|line| self.push(trimmed(line), Meaning::Layout));
                return Ok(Layout::Table(header));
            } else if title < LOOK_AHEAD && !self.is_data(line) {
                title += usize::from(!without_comment(line).is_empty());
                continue;
            }
            break;
        }
        self.put_back(start);
        Ok(layout)
    }

    fn read(&mut self, whole: String) -> Result<()> {
        let line = trimmed(&whole);
        if let Layout::Json(open) = &mut self.layout
            && let Some(mut array) = open.take().or_else(|| Array::starting_at(without_comment(line)))
        {
            let mut values = array.feed(line);
            match array.depth {
                0 => values.extend(array.finish()),
                _ => *open = Some(array),
            }
            // The first release answered each line of an array with an error.
            if values.is_empty() && !line.is_empty() {
                self.push(line, Meaning::Layout);
            }
            values.into_iter().for_each(|value| self.push(line, Meaning::Row(value)));
        } else if whole.len() > LONGEST_ROW {
            // A row that was cut short stays whole, so that it is refused and never read in part.
            self.push("", Meaning::Row(whole));
        } else if line.is_empty() {
        } else if is_decoration(line) {
            self.push(line, Meaning::Layout);
        } else if let Some(meaning) = self.meaning(&whole)? {
            self.push(line, meaning);
        }
        Ok(())
    }

    /// `None` for a comment.
    fn meaning(&mut self, whole: &str) -> Result<Option<Meaning>> {
        let line = trimmed(whole);
        let header = match &self.layout {
            Layout::Table(header) if !line.starts_with('{') => header,
            Layout::Lost => {
                let why = "this row is under a second header; give each table a file of its own";
                return Ok(Some(Meaning::Refused(why.into())));
            }
            _ => return Ok(row_of_line(line, &self.defaults).map(Meaning::Row)),
        };
        if header.is_comment(line) {
            return Ok(None);
        } else if !line.contains(['^', '[', '*', '+'])
            && let Some(second) = Header::read(whole, &self.defaults)
        {
            if !second.has_the_columns_of(header) {
                self.layout = Layout::Lost;
            }
            return Ok(Some(Meaning::Refused("this line is a second header, and a file has one".into())));
        }
        // A quoted cell may hold line feeds. If it never ends, the lines after it are rows of their own.
        let (mut record, mut more) = (whole.to_string(), Vec::new());
        while header.is_unfinished(&record) && more.len() < LOOK_AHEAD {
            let Some(next) = self.unread.pop_front().map(Ok).or_else(|| self.lines.next()).transpose()?
            else {
                break;
            };
            record = format!("{record}\n{next}");
            more.push(next);
        }
        let mut row = header.row(&record);
        if !more.is_empty() && (row.is_err() || more.iter().any(|next| header.fits(next))) {
            row = header.row(whole);
            self.put_back(more);
        }
        Ok(Some(row.map_or_else(Meaning::Refused, Meaning::Row)))
    }

    fn advance(&mut self) -> Result<()> {
        if matches!(self.layout, Layout::Undecided) {
            self.layout = self.decide()?;
        }
        while self.ready.is_empty() {
            let Some(line) = self.line()? else { break };
            self.read(line)?;
        }
        if let (true, Layout::Json(open)) = (self.ready.is_empty(), &mut self.layout)
            && let Some(mut array) = open.take()
        {
            let why = "the JSON ends before its brackets are closed".into();
            self.push(&array.finish().unwrap_or_default(), Meaning::Refused(why));
        }
        Ok(())
    }
}

impl Iterator for Rows {
    type Item = Result<Item>;

    fn next(&mut self) -> Option<Result<Item>> {
        self.advance().map(|()| self.ready.pop_front()).transpose()
    }
}
