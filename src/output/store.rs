//! A file of results: opened without overwriting, and checked line by line on resuming.

use crate::support::{Error, ErrorKind, Result, Setting};
use serde::de::IgnoredAny;
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

const LONGEST_LINE: u64 = 1 << 28;

/// Why a stored file cannot be continued.
#[derive(Debug)]
#[non_exhaustive]
pub enum Mismatch {
    /// The line is not one of this command's.
    Foreign,
    /// It is, and does not fit for this reason.
    Because(String),
    /// The input cannot be read.
    Failure(Error),
}

impl From<Error> for Mismatch {
    fn from(error: Error) -> Self {
        Self::Failure(error)
    }
}

fn unwritable(path: &Path, error: &std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write {}: {error}", path.display()))
}

/// The lines that a run would write.
pub trait Expected {
    /// What its lines are called.
    const NAME: &str;
    /// Checks a whole stored line against the row that is due, and moves on to the next.
    fn check(&mut self, line: &[u8]) -> std::result::Result<(), Mismatch>;
    /// How the line that is due may start. With none due, there is no way.
    fn openings(&mut self) -> Result<Vec<String>>;
    /// Whether the lines are CSV, and not JSON. A quoted cell may then have line ends in it.
    fn is_csv(&self) -> bool {
        false
    }
}

/// Opens the file for writing, after its last whole line if `resume` is set.
pub fn open<E: Expected>(path: &Path, resume: bool, expected: &mut E) -> Result<File> {
    let (name, cannot) = (path.display(), |error: std::io::Error| unwritable(path, &error));
    // A pipe that is also opened for reading never loses its last reader, so a write to it would wait for ever.
    if path.metadata().is_ok_and(|kind| !kind.is_file()) {
        return File::options().write(true).open(path).map_err(cannot);
    }
    // A handle that appends cannot shorten a file on every system.
    let mut file =
        File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(cannot)?;
    // Some network file systems have no locks; there the guard against two runs is simply absent.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(Error::new(ErrorKind::Io, format!("another run is writing {name}")));
    } else if file.metadata().map_err(cannot)?.len() == 0 {
        return Ok(file);
    } else if !resume {
        return Err(Error::input(format!("{name} already exists")).advising(Setting::Resume));
    }
    let (mut reader, mut line, mut whole) = (BufReader::new(&file), Vec::new(), 0);
    let mut lacks_line_end = false;
    for number in 1.. {
        line.clear();
        let is_last = !read_record(&mut reader, &mut line, expected.is_csv()).map_err(cannot)?;
        let verdict = if is_last {
            check_tail(&line, whole > 0, expected)
        } else {
            expected.check(&line).map(|()| line.len())
        };
        let why = match verdict {
            Ok(kept) => {
                whole += kept as u64;
                if is_last {
                    lacks_line_end = kept > 0;
                    break;
                }
                continue;
            }
            Err(Mismatch::Foreign) if line.windows(3).any(|bytes| bytes == b"}\r{") => {
                format!(
                    "its line {number} has several rows, parted by carriage returns; change those to line feeds"
                )
            }
            Err(Mismatch::Foreign) => format!("its line {number} is no {}", E::NAME),
            Err(Mismatch::Because(why)) => why,
            Err(Mismatch::Failure(failure)) => return Err(failure),
        };
        return Err(Error::input(format!("cannot resume {name}: {why}; the file is left as it is")));
    }
    file.set_len(whole).and_then(|()| file.seek(SeekFrom::End(0))).map_err(cannot)?;
    if lacks_line_end {
        file.write_all(b"\n").map_err(cannot)?;
    }
    Ok(file)
}

/// Reads a record, and says whether it has its line end.
fn read_record(reader: &mut impl BufRead, record: &mut Vec<u8>, is_csv: bool) -> std::io::Result<bool> {
    let (mut reader, mut is_quoted) = (reader.take(LONGEST_LINE), false);
    loop {
        let start = record.len();
        reader.read_until(b'\n', record)?;
        is_quoted ^= is_csv && record[start..].iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
        let has_end = record[start..].ends_with(b"\n");
        if !has_end || !is_quoted {
            return Ok(has_end);
        }
    }
}

/// How many bytes to keep of what follows the last line end. A whole row is kept. Nothing is dropped but the unfinished
/// start of the one row that is due.
fn check_tail(
    tail: &[u8],
    has_earlier: bool,
    expected: &mut impl Expected,
) -> std::result::Result<usize, Mismatch> {
    // After a power cut, the unwritten end of a file can read as zeros.
    let written = &tail[..tail.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    let agrees = |opening: &String| written.iter().zip(opening.as_bytes()).all(|(a, b)| a == b);
    let is_torn = match serde_json::from_slice::<IgnoredAny>(written) {
        _ if tail.len() as u64 == LONGEST_LINE => false,
        _ if written.is_empty() => has_earlier,
        // Only its line end shows a line of CSV to be whole, so it is written again.
        _ if expected.is_csv() => expected.openings()?.iter().any(agrees),
        Ok(_) => return expected.check(written).map(|()| written.len()),
        Err(error) => is_unfinished(written, &error) && expected.openings()?.iter().any(agrees),
    };
    if is_torn { Ok(0) } else { Err(Mismatch::Foreign) }
}

/// Whether the only fault of a text is that it stops within its first JSON value.
fn is_unfinished(text: &[u8], error: &serde_json::Error) -> bool {
    // A number that stops at its sign, point or exponent is called invalid. With one more digit it is not.
    let with_digit = || serde_json::from_slice::<IgnoredAny>(&[text, b"0"].concat());
    !text.contains(&b'\r') && (error.is_eof() || with_digit().is_err_and(|error| error.is_eof()))
}

/// Makes sure that what was written is on the disk.
pub fn finish(file: &File, path: &Path) -> Result<()> {
    if path.is_file() { file.sync_data().map_err(|error| unwritable(path, &error)) } else { Ok(()) }
}
