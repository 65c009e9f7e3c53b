//! The rows of a batch file: lines of JSON or of equations, a table, or a JSON array.

use crate::lines::Lines;
use crate::table::{self, Header};
use std::collections::VecDeque;
use std::path::Path;
use toric_zeta::batch::{Defaults, LONGEST_ROW};
use toric_zeta::{Curve, Result};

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

pub struct Rows {
    lines: Lines,
    defaults: Defaults,
    ready: VecDeque<Item>,
    /// Lines at the start that are no curves. They are a title if a header follows. `None` after the start.
    title: Option<Vec<Item>>,
    header: Option<Header>,
    array: Option<Array>,
}

/// The line without its comment. `#` starts one, and so does `//` beside white space: `1//2` is a fraction.
fn meaningful(line: &str) -> &str {
    let is_spaced = |at: usize| {
        line[..at].chars().next_back().is_none_or(char::is_whitespace)
            || line[at + 2..].chars().next().is_none_or(char::is_whitespace)
    };
    let slashes = line.match_indices("//").map(|found| found.0).find(|&at| is_spaced(at));
    let comment = line.find('#').into_iter().chain(slashes).min().filter(|_| !line.starts_with('{'));
    line[..comment.unwrap_or(line.len())].trim()
}

/// Cuts JSON that runs over several lines into its outermost values, or into those of an outermost array.
#[derive(Default)]
struct Array {
    value: String,
    depth: usize,
    /// The depth of the values: 1 inside an array.
    floor: usize,
    in_string: bool,
    escaped: bool,
}

impl Array {
    fn starting_at(line: &str) -> Option<Self> {
        let is_array = line
            .strip_prefix('[')
            .is_some_and(|rest| rest.trim().is_empty() || rest.trim_start().starts_with(['{', '"', ']']));
        (is_array || line == "{").then(|| Self { floor: is_array.into(), ..Self::default() })
    }

    fn finish(&mut self) -> Option<String> {
        let value = std::mem::take(&mut self.value);
        let value = value.trim();
        (!value.is_empty()).then(|| serde_json::from_str(value).unwrap_or_else(|_| value.into()))
    }

    /// The values that end in this line.
    fn feed(&mut self, line: &str) -> Vec<String> {
        let mut values = Vec::new();
        for c in line.chars().chain([' ']) {
            let before = self.depth;
            match c {
                _ if std::mem::take(&mut self.escaped) => {}
                '\\' => self.escaped = true,
                '"' => self.in_string = !self.in_string,
                _ if self.in_string => {}
                '[' | '{' => self.depth += 1,
                ']' | '}' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            let separates = !self.in_string
                && (before.min(self.depth) < self.floor || (c == ',' && self.depth == self.floor));
            if !separates && self.value.len() <= LONGEST_ROW {
                self.value.push(c);
            }
            if (separates && self.depth <= before) || (before > 0 && self.depth == 0) {
                values.extend(self.finish());
            }
        }
        values
    }
}

impl Rows {
    /// The rows of a file, or of standard input for none or `-`.
    pub fn open(path: Option<&Path>, defaults: &Defaults) -> Result<Self> {
        let (lines, defaults) = (Lines::open(path)?, defaults.clone());
        Ok(Self {
            lines,
            defaults,
            ready: VecDeque::new(),
            title: Some(Vec::new()),
            header: None,
            array: None,
        })
    }

    fn push(&mut self, line: &str, meaning: Meaning) {
        let item = Item { line: line.into(), meaning };
        match (&mut self.title, &item.meaning) {
            (Some(title), Meaning::Layout) => title.push(item),
            _ => self.ready.extend(self.title.take().into_iter().flatten().chain([item])),
        }
    }

    fn is_prose(&self, row: &str) -> bool {
        let Defaults { field, modulus, .. } = &self.defaults;
        let is_curve = |curve: Curve| curve.equation().terms().len() > 1;
        !row.starts_with('{') && !Curve::read(field.as_deref(), modulus.as_deref(), row).is_ok_and(is_curve)
    }

    fn read(&mut self, whole: String) -> Result<()> {
        let start = whole.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let line = meaningful(start);
        if self.array.is_none() && self.header.is_none() {
            self.array = Array::starting_at(line);
        }
        if let Some(array) = &mut self.array {
            let (mut values, is_done) = (array.feed(start), array.depth == 0);
            values.extend(self.array.take_if(|_| is_done).and_then(|mut array| array.finish()));
            values.into_iter().for_each(|value| self.push(line, Meaning::Row(value)));
            // The first release answered each line of an array with an error.
            if self.ready.is_empty() && !line.is_empty() {
                self.push(line, Meaning::Layout);
            }
        } else if whole.len() > LONGEST_ROW {
            // A row that was cut short stays whole, so that it is refused and never read in part.
            self.push("", Meaning::Row(whole));
        } else if line.is_empty() {
        } else if line.starts_with("```")
            || line.starts_with("~~~")
            || line.trim_matches('"').starts_with("sep=")
            || table::is_empty(line)
        {
            self.push(line, Meaning::Layout);
        } else if let Some(header) = Header::read(whole.trim_start_matches('\u{feff}')) {
            self.header = Some(header);
            self.title.iter_mut().flatten().for_each(|item| item.meaning = Meaning::Layout);
            self.ready.extend(self.title.take().into_iter().flatten());
            self.push(line, Meaning::Layout);
        } else if self.header.is_some() && !line.starts_with('{') {
            self.read_cells(line, whole.clone())?;
        } else {
            self.read_plain(line);
        }
        Ok(())
    }

    fn read_cells(&mut self, line: &str, mut record: String) -> Result<()> {
        for _ in 0..LOOK_AHEAD {
            match table::is_unfinished(&record).then(|| self.lines.next()).flatten() {
                Some(more) => record = format!("{record}\n{}", more?),
                None => break,
            }
        }
        let row = match &self.header {
            Some(header) if !table::is_unfinished(&record) => header.row(&record, meaningful),
            _ => Err("a quotation mark in this row is not closed, so the lines after it were taken as part of the cell".into()),
        };
        self.push(line, row.map_or_else(Meaning::Refused, Meaning::Row));
        Ok(())
    }

    fn read_plain(&mut self, line: &str) {
        let row =
            (!line.starts_with('{')).then(|| table::headless(line, self.defaults.field.is_some())).flatten();
        let meaning = Meaning::Row(row.unwrap_or_else(|| line.into()));
        let may_be_title =
            self.title.as_ref().is_some_and(|title| title.len() < LOOK_AHEAD) && self.is_prose(line);
        match self.title.as_mut().filter(|_| may_be_title) {
            Some(title) => title.push(Item { line: line.into(), meaning }),
            None => self.push(line, meaning),
        }
    }
}

impl Iterator for Rows {
    type Item = Result<Item>;

    fn next(&mut self) -> Option<Result<Item>> {
        while self.ready.is_empty() {
            let Some(line) = self.lines.next() else {
                if let Some(mut array) = self.array.take() {
                    let why = "the JSON ends before its brackets are closed".into();
                    self.push(&array.finish().unwrap_or_default(), Meaning::Refused(why));
                }
                self.ready.extend(self.title.take().into_iter().flatten());
                break;
            };
            if let Err(failure) = line.and_then(|line| self.read(line)) {
                return Some(Err(failure));
            }
        }
        self.ready.pop_front().map(Ok)
    }
}
