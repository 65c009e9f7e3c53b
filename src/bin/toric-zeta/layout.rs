//! The layout of a batch file, which is decided once: from its start, and from any header that sorting has moved down.

use crate::download::{self, Program};
use crate::json_array::Array;
use crate::lines::Lines;
use crate::records::Records;
use crate::table::{self, Header};
use toric_zeta::batch::{DELIMITERS, Defaults, row_of_line, without_comment};
use toric_zeta::{ErrorKind, Result};

/// The most lines of a title above a header.
pub const LONGEST_TITLE: usize = 30;
/// The most bytes of a pipe that are held while its header is sought.
const LOOK_AHEAD: usize = 1 << 24;

pub enum Layout {
    /// Each line is a JSON object, or an equation with at most one plain cell.
    Lines,
    /// JSON values that may run over several lines, with the one that is open.
    Json(Option<Array>),
    Table(Table),
    Program(Program),
    /// A table whose rows can no longer be told, since a second header has changed the columns.
    Lost,
}

pub struct Table {
    pub header: Header,
    /// The first line of the header, until it has been read.
    pub awaited: Option<String>,
    /// Whether there are rows above the header. Otherwise the lines there are a title.
    pub is_sorted: bool,
    /// Whether an earlier release may have missed the header, and the one line of it that it may have taken instead.
    pub was_missed: bool,
    pub torn: Option<Header>,
}

impl Table {
    fn new(header: Header, first_line: String, is_sorted: bool) -> Self {
        Self { header, awaited: Some(first_line), is_sorted, was_missed: is_sorted, torn: None }
    }

    /// The rows that such a release would have read in some text.
    pub fn earlier_rows(&self, text: &str, defaults: &Defaults) -> Vec<String> {
        let alone = self.was_missed.then(|| row_of_line(trimmed(text), defaults)).flatten();
        alone.into_iter().chain(self.torn.as_ref().and_then(|torn| torn.row(text).ok())).collect()
    }
}

pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

pub fn trimmed(line: &str) -> &str {
    line.trim_matches(is_blank)
}

/// Whether a line is a fence, a rule, an empty row or a spreadsheet's note on its delimiter.
pub fn is_decoration(line: &str) -> bool {
    line.starts_with("```")
        || line.starts_with("~~~")
        || line.trim_matches('"').starts_with("sep=")
        || table::is_empty(line)
}

/// The header in a line that stands among rows. Unlike those, it has no formula.
pub fn header_among_rows(line: &str, defaults: &Defaults) -> Option<Header> {
    (!line.contains(['^', '[', '*', '+']))
        .then(|| Header::read(line.trim_start_matches('\u{feff}'), defaults))?
}

/// The lines that were read to decide.
struct Start<'a> {
    lines: &'a mut Lines,
    defaults: &'a Defaults,
    seen: Vec<String>,
}

impl Layout {
    /// It leaves all the `lines` to be read.
    pub fn of(lines: &mut Lines, defaults: &Defaults) -> Result<Self> {
        let mut start = Start { lines, defaults, seen: Vec::new() };
        let layout = start.layout()?;
        start.lines.put_back(start.seen);
        Ok(layout)
    }

    /// The same if the text is a download from the LMFDB.
    pub fn of_download(lines: &mut Lines, defaults: &Defaults) -> Result<Option<Self>> {
        let mut start = Start { lines, defaults, seen: Vec::new() };
        let layout = start.download()?;
        start.lines.put_back(start.seen);
        Ok(layout)
    }
}

impl Start<'_> {
    /// Whether a line is a row with no header above it.
    fn is_data(&self, line: &str) -> bool {
        row_of_line(line, self.defaults).is_some_and(|row| {
            let is_row = row.starts_with('{') && (line.starts_with('{') || line.contains(['^', '[']));
            is_row
                || self
                    .defaults
                    .reads_as_a_curve(&row)
                    .unwrap_or_else(|error| error.kind() != ErrorKind::Input)
        })
    }

    /// The header in this record. One that starts like a comment counts if the next row has its cells.
    fn header(&mut self, record: &str) -> Result<Option<Header>> {
        let Some(header) = Header::read(record, self.defaults) else { return Ok(None) };
        if !without_comment(trimmed(record)).is_empty() {
            return Ok(Some(header));
        }
        let mut ahead: Vec<String> = Vec::new();
        while ahead.last().is_none_or(|last| trimmed(last).is_empty() || is_decoration(trimmed(last))) {
            let Some(next) = self.lines.line()? else { break };
            ahead.push(next);
        }
        let fits =
            ahead.last().is_some_and(|next| header.fits(next) && Header::read(next, self.defaults).is_none());
        self.lines.put_back(ahead);
        Ok(fits.then_some(header))
    }

    /// Reads past the first comments, which show a download from the LMFDB together with the line after them.
    fn download(&mut self) -> Result<Option<Layout>> {
        while let Some(whole) = self.lines.line()? {
            let line = trimmed(&whole);
            let (is_comment, is_program) =
                (line.is_empty() || download::comment(line).is_some(), Program::starts_at(line));
            self.seen.push(whole);
            if is_program {
                return Ok(Some(Layout::Program(Program::default())));
            } else if !is_comment || self.seen.len() > LONGEST_TITLE {
                break;
            }
        }
        let table = |header| Table { header, awaited: None, is_sorted: false, was_missed: true, torn: None };
        Ok(download::header(&self.seen, self.defaults).map(|header| Layout::Table(table(header))))
    }

    /// Reads up to the header or the first row.
    fn layout(&mut self) -> Result<Layout> {
        let (mut above, mut records) = (Vec::<String>::new(), Records::default());
        while let Some(first) = self.lines.line()? {
            if Array::starting_at(without_comment(trimmed(&first))).is_some() {
                self.seen.push(first);
                return Ok(Layout::Json(None));
            }
            let record =
                records.read(first.clone(), self.lines, &DELIMITERS, &|_, is_well_quoted| is_well_quoted)?;
            let whole = record.join("\n");
            self.seen.extend(record);
            let line = trimmed(&whole);
            if line.is_empty() || is_decoration(line) {
                continue;
            } else if let Some(header) = self.header(whole.trim_start_matches('\u{feff}'))? {
                let is_sorted = above.iter().any(|line| header.is_row(line, self.defaults));
                return Ok(Layout::Table(Table::new(header, first, is_sorted)));
            }
            let is_data = self.is_data(line);
            above.extend((!without_comment(line).is_empty() || is_data).then(|| whole.clone()));
            if is_data || above.len() > LONGEST_TITLE {
                return Ok(self.sorted_table(&whole, is_data)?.map_or(Layout::Lines, Layout::Table));
            }
        }
        Ok(Layout::Lines)
    }

    /// The table that has this `row` above its header. A pipe is read ahead only if the row makes no sense alone, since
    /// its writer may be waiting for an answer.
    fn sorted_table(&mut self, row: &str, is_data: bool) -> Result<Option<Table>> {
        if trimmed(row).starts_with('{')
            || !DELIMITERS.iter().any(|delimiter| row.as_bytes().contains(delimiter))
        {
            return Ok(None);
        }
        let (mut again, mut held) = (self.lines.again(), 0);
        loop {
            let next = match &mut again {
                Some(again) => again.line()?,
                None if is_data || held > LOOK_AHEAD => None,
                None => self.lines.line()?.inspect(|line| {
                    held += size_of::<String>() + line.len();
                    self.seen.push(line.clone());
                }),
            };
            let Some(line) = next else { return Ok(None) };
            if let Some(header) =
                header_among_rows(&line, self.defaults).filter(|_| !without_comment(&line).is_empty())
            {
                let is_sorted = header.fits(row) && header.is_row(row, self.defaults);
                return Ok(is_sorted.then(|| Table::new(header, line, is_sorted)));
            }
        }
    }
}
