//! Matches a stored file of `batch` with its input, however the release that wrote it read that input.

use crate::failure::{flag, status_of};
use crate::input::{Item, Meaning, Rows};
use crate::layout::LONGEST_TITLE;
use crate::ordered::Tally;
use crate::warnings::warn;
use std::collections::VecDeque;
use std::fs::File;
use std::path::Path;
use toric_zeta::batch::{DELIMITERS, Defaults, Key, Sheet, Spelling, Task, VERSION, without_comment};
use toric_zeta::store::{self, Expected, Mismatch};

/// The most rows in a run for which an earlier release can have stored nothing.
const MOST_SKIPPED: usize = 32 * LONGEST_TITLE;

/// The fields of a stored line that resuming needs.
#[derive(serde::Deserialize)]
struct Stored {
    version: u32,
    index: Option<u64>,
    input_hash: Option<String>,
    error_kind: Option<String>,
}

/// Where a run starts: after the rows that its file has.
pub struct Start {
    pub file: Option<File>,
    pub rows: Rows,
    /// What was read ahead, up to the row that is due.
    pub ahead: VecDeque<Item>,
    pub tally: Tally,
    /// The columns, if the output is CSV, and whether the file has its header.
    pub sheet: Option<Sheet>,
    pub has_header: bool,
}

/// The input, as far as a stored file has answered it.
struct Progress<'a> {
    rows: &'a mut Rows,
    ahead: &'a mut VecDeque<Item>,
    defaults: &'a Defaults,
    tally: &'a mut Tally,
    sheet: Option<&'a Sheet>,
    has_header: &'a mut bool,
}

impl Start {
    pub fn of(rows: Rows) -> Self {
        Self {
            file: None,
            rows,
            ahead: VecDeque::new(),
            tally: Tally::default(),
            sheet: None,
            has_header: false,
        }
    }

    /// The same for CSV. The user's columns are those of a table's header, or else of the first row.
    pub fn with_sheet(mut self, defaults: &Defaults) -> toric_zeta::Result<Self> {
        while self.ahead.back().is_none_or(is_layout)
            && let Some(item) = self.rows.next().transpose()?
        {
            self.ahead.push_back(item);
        }
        let of_first = || match self.ahead.back().map(|item| &item.meaning) {
            Some(Meaning::Row(row)) => Sheet::headings_of(row),
            _ => Vec::new(),
        };
        Ok(Self { sheet: Some(Sheet::new(defaults, &self.rows.headings().unwrap_or_else(of_first))), ..self })
    }

    fn open(&mut self, path: &Path, resume: bool, defaults: &Defaults) -> toric_zeta::Result<()> {
        let Self { file, rows, ahead, tally, sheet, has_header } = self;
        store::open(
            path,
            resume,
            &mut Progress { rows, ahead, defaults, tally, sheet: sheet.as_ref(), has_header },
        )
        .map(|opened| *file = Some(opened))
    }

    /// Earlier releases took a download from the LMFDB for a table with commas. A file that fits only that reading goes on
    /// in it.
    pub fn in_file(mut self, path: &Path, resume: bool, defaults: &Defaults) -> toric_zeta::Result<Self> {
        let Err(refusal) = self.open(path, resume, defaults) else { return Ok(self) };
        let is_released = self.sheet.is_none() && defaults.task == Task::Zeta;
        let Some(mut earlier) = self.rows.as_no_download().filter(|_| is_released).map(Self::of) else {
            return Err(refusal);
        };
        earlier.open(path, resume, defaults).map_err(|_| refusal)?;
        warn(
            "an earlier release misread this download, and the stored file goes on in its way; name a new file to read it well",
        );
        Ok(earlier)
    }
}

pub fn is_layout(item: &Item) -> bool {
    matches!(item.meaning, Meaning::Layout)
}

/// Whether an earlier release may have taken a row for a comment or for a header, and stored nothing for it.
fn was_skipped(item: &Item) -> bool {
    let names_curves = |cell: &str| {
        matches!(
            Spelling::of(cell),
            Spelling::Known(Key::Equation)
                | Spelling::Alias(Key::Equation)
                | Spelling::Near(Key::Equation)
                | Spelling::Numbered
        )
    };
    item.was_lost
        || (!item.line.is_empty() && without_comment(&item.line).is_empty())
        || (!item.line.contains(['=', '{']) && item.line.split(DELIMITERS.map(char::from)).any(names_curves))
}

impl Progress<'_> {
    fn read_ahead(&mut self) -> toric_zeta::Result<()> {
        let mut rows = self.ahead.iter().filter(|item| !is_layout(item)).count();
        while self.ahead.back().is_none_or(|item| is_layout(item) || was_skipped(item)) && rows < MOST_SKIPPED
        {
            let Some(item) = self.rows.next().transpose()? else { break };
            rows += usize::from(!is_layout(&item));
            self.ahead.push_back(item);
        }
        Ok(())
    }

    /// The hashes of the other curves that an earlier release may have read in an item.
    fn misread_hashes(&self, item: &Item) -> Vec<String> {
        let own = if let Meaning::Row(row) = &item.meaning { Some(row) } else { None };
        let narrow = item.earlier.iter().chain(own).filter_map(|row| self.defaults.misread_hash(row));
        narrow.chain(item.earlier.iter().map(|row| self.defaults.input_hash(row))).collect()
    }

    /// The place of the item that a stored line answers, and whether it was read as it is now.
    fn find(&self, hash: &String, failed: bool) -> Option<(usize, bool)> {
        let due = self.ahead.iter().position(|item| !is_layout(item));
        let is_own = |&place: &usize| matches!(&self.ahead[place].meaning, Meaning::Row(row) if self.defaults.input_hash(row) == *hash);
        if let Some(place) = due.filter(is_own) {
            return Some((place, true));
        }
        self.ahead.iter().enumerate().find_map(|(place, item)| {
            let stands = self.hashes(item, failed).contains(hash);
            (stands || self.misread_hashes(item).contains(hash)).then_some((place, stands))
        })
    }

    /// The hashes under which this release or an earlier one may have stored an item. Earlier ones knew no tables, and
    /// answered their lines with errors.
    fn hashes(&self, item: &Item, failed: bool) -> Vec<String> {
        let (own, is_as_written) = match &item.meaning {
            Meaning::Row(row) => (Some(self.defaults.input_hash(row)), *row == item.line),
            Meaning::Refused(_) => (Some(self.defaults.input_hash(&item.line)), false),
            Meaning::Layout => (None, false),
        };
        let earlier = (failed || is_as_written).then(|| self.defaults.earlier_hashes(&item.line, failed));
        let mut hashes: Vec<String> = own.into_iter().chain(earlier.into_iter().flatten()).collect();
        if let Meaning::Row(row) = &item.meaning
            && failed
        {
            hashes.extend(self.defaults.earlier_hashes(row, true));
        }
        hashes
    }
}

impl Expected for Progress<'_> {
    const NAME: &'static str = "batch result";

    fn check(&mut self, line: &[u8]) -> Result<(), Mismatch> {
        let stored = match self.sheet {
            Some(sheet) if !std::mem::replace(self.has_header, true) => {
                let why =
                    || Mismatch::Because("its header is not that of this task and these columns".into());
                return (line.trim_ascii_end() == sheet.header().as_bytes()).then_some(()).ok_or_else(why);
            }
            Some(sheet) => sheet.stored(line).map(|(version, index, hash, error_kind)| Stored {
                version,
                index: Some(index),
                input_hash: Some(hash),
                error_kind,
            }),
            None => serde_json::from_slice(line).ok(),
        };
        let stored = stored.ok_or(Mismatch::Foreign)?;
        if stored.version != VERSION {
            return Err(Mismatch::Because(format!(
                "it has format version {}, and this program writes version {VERSION}",
                stored.version
            )));
        }
        let hash =
            stored.input_hash.filter(|_| stored.index == Some(self.tally.lines)).ok_or(Mismatch::Foreign)?;
        self.read_ahead()?;
        let Some((place, stands)) = self.find(&hash, stored.error_kind.is_some()) else {
            return Err(Mismatch::Because(match self.ahead.back().map(|item| &item.meaning) {
                None | Some(Meaning::Layout) => {
                    format!("the input has changed: it now has only {} rows", self.tally.lines)
                }
                _ => format!(
                    "the input has changed at row {}, or the task or the field has, or an earlier release misread that row",
                    self.tally.lines + 1
                ),
            }));
        };
        for (index, item) in self.ahead.drain(..=place).enumerate() {
            match item.meaning {
                Meaning::Row(_) if index < place => warn(&format!(
                    "the stored file has no result for `{}`, which an earlier release skipped",
                    item.line
                )),
                _ if index == place && !stands && stored.error_kind.is_none() => warn(&format!(
                    "the stored row {} may be wrong: an earlier release read its cells in another way",
                    self.tally.lines + 1
                )),
                Meaning::Row(row) if stored.error_kind.is_none() => {
                    self.defaults.doubt(&row).map(|doubt| doubt.worded(flag)).iter().for_each(|doubt| {
                        warn(&format!("the stored row {} may be wrong: {doubt}", self.tally.lines + 1))
                    });
                }
                _ => {}
            }
        }
        self.tally.count(stored.error_kind.as_deref().map_or(0, status_of));
        Ok(())
    }

    fn is_csv(&self) -> bool {
        self.sheet.is_some()
    }

    fn openings(&mut self) -> toric_zeta::Result<Vec<String>> {
        if let Some(sheet) = self.sheet.filter(|_| !*self.has_header) {
            return Ok(vec![sheet.header() + "\n"]);
        }
        self.read_ahead()?;
        let opening = |hash: String| match self.sheet {
            Some(_) => Sheet::opening(self.tally.lines, &hash),
            None => format!(r#"{{"version":{VERSION},"index":{},"input_hash":"{hash}""#, self.tally.lines),
        };
        let hashes = self.ahead.iter().flat_map(|item| [self.hashes(item, true), self.misread_hashes(item)]);
        Ok(hashes.flatten().map(opening).collect())
    }
}
