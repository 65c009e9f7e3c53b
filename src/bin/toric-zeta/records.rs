//! The lines that make one record of a table, since a quoted cell holds line feeds.
//!
//! The csv crate cuts a record into cells. It does not find the records, because there one stray quotation mark would
//! swallow all the rows after it.

use crate::lines::Lines;
use toric_zeta::Result;
use toric_zeta::batch::LONGEST_ROW;

/// The most further lines of a record that is not well quoted.
const MOST_ILL_QUOTED: usize = 30;

/// Where some lines stand with their quotation marks. Only a mark at the start of a cell opens one.
#[derive(Default)]
pub struct Quoting {
    pub is_open: bool,
    /// Whether text has followed the mark that closes a cell of several lines. Then that mark may well open another.
    is_ill: bool,
}

impl Quoting {
    pub fn after(mut self, line: &str, delimiters: &[u8]) -> Self {
        let (mut may_open, mut is_long_cell) = (true, self.is_open);
        for byte in line.bytes() {
            if byte == b'"' && (self.is_open || may_open) {
                (self.is_open, may_open) = (!self.is_open, true);
            } else if byte != b' ' {
                may_open = delimiters.contains(&byte);
                self.is_ill |= !self.is_open && std::mem::take(&mut is_long_cell) && !may_open;
            }
        }
        self
    }
}

/// The short record that some lines start with, if it has more than one.
pub fn first_record(lines: &[String], delimiters: &[u8]) -> Option<String> {
    let mut quoting = Quoting::default();
    let last = lines.iter().take(MOST_ILL_QUOTED + 1).position(|line| {
        quoting = std::mem::take(&mut quoting).after(line, delimiters);
        !quoting.is_open
    })?;
    (last > 0).then(|| lines[..=last].join("\n"))
}

#[derive(Default)]
pub struct Records {
    /// So many more lines with a quotation mark lie within a cell that never ended. One that opens there would not either.
    hopeless: usize,
}

impl Records {
    /// The lines of the record that has this `first` one, or else that line alone. `fits` sees the lines, and whether they
    /// are well quoted.
    pub fn read(
        &mut self,
        first: String,
        lines: &mut Lines,
        delimiters: &[u8],
        fits: &dyn Fn(&[String], bool) -> bool,
    ) -> Result<Vec<String>> {
        if !first.contains('"') {
            return Ok(vec![first]);
        } else if self.hopeless > 0 || first.trim_start().starts_with('{') {
            self.hopeless = self.hopeless.saturating_sub(1);
            return Ok(vec![first]);
        }
        let (mut quoting, mut bytes) = (Quoting::default().after(&first, delimiters), first.len());
        let (mut record, mut within) = (vec![first], 0);
        while quoting.is_open && bytes <= LONGEST_ROW && !(quoting.is_ill && record.len() > MOST_ILL_QUOTED) {
            let Some(next) = lines.line()? else { break };
            (quoting, bytes) = (quoting.after(&next, delimiters), bytes + 1 + next.len());
            within += usize::from(quoting.is_open && !quoting.is_ill && next.contains('"'));
            record.push(next);
        }
        if record.len() > 1 && (quoting.is_open || !fits(&record, !quoting.is_ill)) {
            self.hopeless = within;
            lines.put_back(record.split_off(1));
        }
        Ok(record)
    }
}
