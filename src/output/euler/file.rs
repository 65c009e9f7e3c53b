//! A file of rows for the primes of a range, which a later run can continue.

use super::{VERSION, input_hash};
use crate::curves::RationalCurve;
use crate::output::store::{self, Expected, Mismatch};
use crate::support::{Result, is_prime};
use num_bigint::BigInt;
use std::fs::File;
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// The fields of a stored line that resuming needs.
#[derive(serde::Deserialize)]
struct Stored {
    version: u32,
    input_hash: String,
    prime: u64,
    status: String,
    l_polynomial: Option<Vec<String>>,
    trace: Option<String>,
    error_kind: Option<String>,
}

/// What a row that is already in the file says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Kept {
    /// Its prime.
    pub prime: u64,
    /// The trace, if the prime is good.
    pub trace: Option<BigInt>,
    /// The kind of the error, if the row is one.
    pub error_kind: Option<String>,
}

/// The rows that a file should have next.
struct Due<'a> {
    numbers: RangeInclusive<u64>,
    hash: String,
    each: &'a mut dyn FnMut(Kept),
}

fn next_prime(numbers: &mut RangeInclusive<u64>) -> Option<u64> {
    numbers.find(|&number| is_prime(number))
}

impl Expected for Due<'_> {
    const NAME: &'static str = "result of euler-factors";

    fn check(&mut self, line: &[u8]) -> std::result::Result<(), Mismatch> {
        let stored: Stored = serde_json::from_slice(line).map_err(|_| Mismatch::Foreign)?;
        let refuse = |why: String| Err(Mismatch::Because(why));
        match next_prime(&mut self.numbers) {
            _ if stored.version != VERSION => {
                return refuse(format!(
                    "it has format version {}, and this program writes version {VERSION}",
                    stored.version
                ));
            }
            _ if stored.input_hash != self.hash => {
                return refuse(
                    "it is for another curve, or the field or the choice of traces or bad primes has changed"
                        .into(),
                );
            }
            Some(due) if due == stored.prime => {}
            Some(due) => {
                return refuse(format!("it has the prime {} where this range has {due}", stored.prime));
            }
            None => return refuse(format!("it has the prime {}, past the end of this range", stored.prime)),
        }
        let number = |text: &String| text.parse::<BigInt>().map_err(|_| Mismatch::Foreign);
        let from_l =
            stored.l_polynomial.map(|l| l.get(1).map_or(Ok(BigInt::ZERO), |a| number(a).map(|a| -a)));
        let trace =
            stored.trace.as_ref().map(number).or(from_l).transpose()?.filter(|_| stored.status == "good");
        (self.each)(Kept { prime: stored.prime, trace, error_kind: stored.error_kind });
        Ok(())
    }

    fn openings(&mut self) -> Result<Vec<String>> {
        let opening =
            |prime: u64| format!(r#"{{"version":{VERSION},"input_hash":"{}","prime":{prime},"#, self.hash);
        Ok(next_prime(&mut self.numbers.clone()).map(opening).into_iter().collect())
    }
}

/// An open file of [stored](super::Row::stored) rows, locked against other runs. Write each row as one line.
#[derive(Debug)]
pub struct Store {
    file: File,
    path: PathBuf,
    left: RangeInclusive<u64>,
}

impl Store {
    /// Opens or creates the file. With `resume`, its rows are checked and given to `each`, and a torn last line is removed.
    ///
    /// # Errors
    /// If it cannot be written, is in use, or has content that this run may not continue. It is then left as it is.
    pub fn open(
        path: &Path,
        curve: &RationalCurve,
        range: RangeInclusive<u64>,
        only_traces: bool,
        resume: bool,
        each: &mut dyn FnMut(Kept),
    ) -> Result<Self> {
        Self::open_hashed(path, input_hash(curve, only_traces), range, resume, each)
    }

    /// The same for rows with any [`input_hash`](crate::RowOptions::input_hash).
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn open_hashed(
        path: &Path,
        hash: String,
        range: RangeInclusive<u64>,
        resume: bool,
        each: &mut dyn FnMut(Kept),
    ) -> Result<Self> {
        let mut due = Due { numbers: range, hash, each };
        Ok(Self { file: store::open(path, resume, &mut due)?, path: path.into(), left: due.numbers })
    }

    /// The part of the range that the file did not cover when it was opened.
    pub fn left(&self) -> RangeInclusive<u64> {
        self.left.clone()
    }

    /// Some whole lines of the file from the byte `start` on, through the handle that holds the lock. None at its end.
    ///
    /// # Errors
    /// If they cannot be read.
    pub fn lines_from(&mut self, start: u64) -> std::io::Result<String> {
        /// About how many bytes are read at once.
        const PIECE: usize = 1 << 20;
        if !self.file.metadata()?.is_file() {
            return Ok(String::new());
        }
        self.file.seek(SeekFrom::Start(start))?;
        let (mut reader, mut lines) = (BufReader::new(&self.file), String::new());
        while lines.len() < PIECE && reader.read_line(&mut lines)? > 0 {}
        self.file.seek(SeekFrom::End(0)).map(|_| lines)
    }

    /// Makes sure that the rows are on the disk, and gives up the lock.
    ///
    /// # Errors
    /// If they cannot be written.
    pub fn finish(self) -> Result<()> {
        store::finish(&self.file, &self.path)
    }
}

impl Write for Store {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.file.flush()
    }
}
