//! The rows of a batch file. Each line that could be data is a row, or part of one.

use crate::download::Program;
use crate::json_array::Array;
use crate::layout::{Layout, Table, header_among_rows, is_decoration, trimmed};
use crate::lines::Lines;
use crate::records::{Records, first_record};
use crate::table::Header;
use std::collections::VecDeque;
use std::path::Path;
use toric_zeta::Result;
use toric_zeta::batch::{DELIMITERS, Defaults, LONGEST_ROW, row_of_line, without_comment};

/// A line that is neither blank nor a comment, and what it means.
pub struct Item {
    pub line: String,
    pub meaning: Meaning,
    /// Other rows that an earlier release may have read here, and stored.
    pub earlier: Vec<String>,
    /// Whether an earlier release may have stored nothing for it, since it took it for a title or tore it.
    pub was_lost: bool,
}

pub enum Meaning {
    /// The row for the library.
    Row(String),
    Refused(String),
    /// A title, a header, a fence, an empty row, or one line of a longer record.
    Layout,
}

impl Item {
    fn new(line: &str, meaning: Meaning) -> Self {
        let kept = without_comment(line);
        Self {
            line: if kept.is_empty() { line } else { kept }.into(),
            meaning,
            earlier: Vec::new(),
            was_lost: false,
        }
    }
}

pub struct Rows {
    lines: Lines,
    records: Records,
    defaults: Defaults,
    /// `None` until the first row is asked for.
    layout: Option<Layout>,
    /// Whether the text may be a download from the LMFDB, and once the layout is known, whether it is one.
    is_download: bool,
    ready: VecDeque<Item>,
}

impl Rows {
    /// The rows of a file, or of standard input for none or `-`.
    pub fn open(path: Option<&Path>, defaults: &Defaults) -> Result<Self> {
        Ok(Self::new(Lines::open(path)?, defaults.clone(), true))
    }

    fn new(lines: Lines, defaults: Defaults, is_download: bool) -> Self {
        Self {
            lines,
            records: Records::default(),
            defaults,
            layout: None,
            is_download,
            ready: VecDeque::new(),
        }
    }

    /// The rows of a download from the start again, as those of any other file.
    pub fn as_no_download(&self) -> Option<Self> {
        let lines = (self.is_download && self.layout.is_some()).then(|| self.lines.again())??;
        Some(Self::new(lines, self.defaults.clone(), false))
    }

    /// The headings of a table, once a row has been read.
    pub fn headings(&self) -> Option<Vec<String>> {
        if let Some(Layout::Table(table)) = &self.layout { Some(table.header.names.clone()) } else { None }
    }

    fn first_layout(&mut self) -> Result<Layout> {
        let download =
            if self.is_download { Layout::of_download(&mut self.lines, &self.defaults)? } else { None };
        self.is_download = download.is_some();
        download.map_or_else(|| Layout::of(&mut self.lines, &self.defaults), Ok)
    }

    /// Takes the values of JSON that end in a piece of a line, and gives back the array if it is still open.
    fn read_json(&mut self, piece: &str, mut array: Array) -> Option<Array> {
        let mut values = array.feed(piece);
        let is_open = array.depth > 0 || array.is_cut;
        values.extend((!is_open).then(|| array.finish()).flatten());
        // The first release answered each line of an array with an error, which stands for the first value in it.
        let (mut values, line) = (values.into_iter(), trimmed(piece));
        match values.next() {
            Some(first) => self.ready.push_back(Item::new(line, Meaning::Row(first))),
            None => self.ready.extend((!line.is_empty()).then(|| Item::new(line, Meaning::Layout))),
        }
        self.ready.extend(values.map(|value| Item::new("", Meaning::Row(value))));
        is_open.then_some(array)
    }

    /// Takes the rows that end in a piece of a line of a program. Earlier releases took that line as a row.
    fn read_program(&mut self, piece: &str, program: &mut Program) {
        let mut line = trimmed(piece);
        for row in program.feed(piece) {
            self.ready.push_back(Item::new(
                std::mem::take(&mut line),
                row.map_or_else(Meaning::Refused, Meaning::Row),
            ));
        }
        self.ready.extend((!line.is_empty()).then(|| Item::new(line, Meaning::Layout)));
    }

    /// Takes a line of the title, or the lines of the header.
    fn read_head(&mut self, whole: String, table: &mut Table) -> Result<()> {
        let is_header = table.awaited.take_if(|awaited| *awaited == whole).is_some();
        let record = Records::default()
            .read(whole, &mut self.lines, &DELIMITERS, &|_, is_well_quoted| is_header && is_well_quoted)?;
        if record.len() > 1 {
            table.was_missed = true;
            table.torn = record.iter().find_map(|line| Header::read(line, &self.defaults));
        }
        for line in &record {
            let earlier = table.earlier_rows(line, &self.defaults);
            self.ready.push_back(Item { earlier, ..Item::new(trimmed(line), Meaning::Layout) });
        }
        Ok(())
    }

    fn read(&mut self, whole: String, layout: &mut Layout) -> Result<()> {
        let line = trimmed(&whole);
        if let Layout::Program(program) = layout {
            self.read_program(&whole, program);
        } else if let Layout::Json(open) = layout
            && let Some(array) = open.take().or_else(|| Array::starting_at(without_comment(line)))
        {
            *open = self.read_json(&whole, array);
        } else if let Layout::Table(table) = layout
            && let Some(awaited) = &table.awaited
            && (*awaited == whole || !table.is_sorted)
        {
            self.read_head(whole, table)?;
        } else if whole.len() > LONGEST_ROW {
            // A row that was cut short stays whole, so that it is refused and never read in part.
            self.ready.push_back(Item::new("", Meaning::Row(whole)));
        } else if line.is_empty() {
        } else if is_decoration(line) && !line.contains('"') {
            self.ready.push_back(Item::new(line, Meaning::Layout));
        } else {
            self.read_record(whole, layout)?;
        }
        Ok(())
    }

    /// What some lines mean together. `None` for a comment.
    fn meaning(defaults: &Defaults, record: &str, layout: &Layout) -> Option<Meaning> {
        let line = trimmed(record);
        match layout {
            _ if is_decoration(line) => Some(Meaning::Layout),
            Layout::Table(table) if !line.starts_with('{') => (!table.header.is_comment(line))
                .then(|| table.header.row(record).map_or_else(Meaning::Refused, Meaning::Row)),
            Layout::Lost => Some(Meaning::Refused(
                "this row is under a second header; give each table a file of its own".into(),
            )),
            _ => row_of_line(line, defaults).map(Meaning::Row),
        }
    }

    fn read_record(&mut self, first: String, layout: &mut Layout) -> Result<()> {
        let defaults = &self.defaults;
        if let Layout::Table(table) = layout
            && !table.header.is_comment(trimmed(&first))
            && let Some(second) = header_among_rows(&first, defaults)
        {
            if !second.has_the_columns_of(&table.header) {
                *layout = Layout::Lost;
            }
            let why = "this line is a second header, and a file has one".into();
            self.ready.push_back(Item::new(trimmed(&first), Meaning::Refused(why)));
            return Ok(());
        }
        let table = if let Layout::Table(table) = &*layout { Some(table) } else { None };
        let row = |record: &str| match Self::meaning(defaults, record, layout) {
            Some(Meaning::Row(row)) => Some(row),
            _ => None,
        };
        let delimiters = table.map_or(&DELIMITERS[..], |table| std::slice::from_ref(&table.header.delimiter));
        let fits = |lines: &[String], is_well_quoted: bool| {
            let holds_no_row =
                || table.is_some_and(|table| !lines[1..].iter().any(|line| table.header.fits(line)));
            // A quotation mark in a comment opens nothing.
            let has_cells = |whole: String| whole.starts_with('{') && row(&lines[0]) != Some(whole);
            (is_well_quoted || holds_no_row()) && row(&lines.join("\n")).is_some_and(has_cells)
        };
        let record = self.records.read(first, &mut self.lines, delimiters, &fits)?;
        // Earlier releases took some lines of a long record as rows, and the first rows of a sorted table for a title.
        let (whole, is_long) = (record.join("\n"), record.len() > 1);
        let earlier_rows = |text: &str| table.map_or(Vec::new(), |table| table.earlier_rows(text, defaults));
        for (place, line) in record.iter().enumerate().filter(|line| is_long && !trimmed(line.1).is_empty()) {
            let rest = first_record(&record[place..], delimiters).filter(|_| place > 0);
            let earlier = row(line)
                .into_iter()
                .chain(rest.and_then(|rest| row(&rest)))
                .chain(earlier_rows(line))
                .collect();
            self.ready.push_back(Item { earlier, ..Item::new(trimmed(line), Meaning::Layout) });
        }
        self.ready.extend(Self::meaning(defaults, &whole, layout).map(|meaning| Item {
            earlier: earlier_rows(&whole),
            was_lost: is_long || table.is_some_and(|table| table.awaited.is_some()),
            ..Item::new(trimmed(&record[0]), meaning)
        }));
        Ok(())
    }

    fn advance(&mut self, layout: &mut Layout) -> Result<()> {
        while self.ready.is_empty() {
            let is_in_list = matches!(layout, Layout::Json(Some(_)))
                || matches!(layout, Layout::Program(own) if own.is_open());
            let Some(line) = (if is_in_list { self.lines.piece()? } else { self.lines.line()? }) else {
                break;
            };
            self.read(line, layout)?;
        }
        if let (true, Layout::Program(program)) = (self.ready.is_empty(), &mut *layout)
            && program.finish()
        {
            let why = "the file ends before its list of rows is closed".into();
            self.ready.push_back(Item::new("", Meaning::Refused(why)));
        } else if let (true, Layout::Json(open)) = (self.ready.is_empty(), layout)
            && let Some(mut array) = open.take().filter(|array| array.depth > 0)
        {
            let why = "the JSON ends before its brackets are closed".into();
            self.ready.push_back(Item::new(&array.finish().unwrap_or_default(), Meaning::Refused(why)));
        }
        Ok(())
    }
}

impl Iterator for Rows {
    type Item = Result<Item>;

    fn next(&mut self) -> Option<Result<Item>> {
        let layout = self.layout.take().map_or_else(|| self.first_layout(), Ok);
        let advanced = layout.and_then(|mut layout| {
            let advanced = self.advance(&mut layout);
            self.layout = Some(layout);
            advanced
        });
        advanced.map(|()| self.ready.pop_front()).transpose()
    }
}
