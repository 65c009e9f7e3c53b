//! The result file of a batch: opened without overwriting, and checked against the input on resuming.

use crate::failure::{Failure, Outcome, status_of};
use crate::ordered::Tally;
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use toric_zeta::batch::VERSION;

/// The fields of a stored line that resuming needs.
#[derive(serde::Deserialize)]
struct Stored {
    version: u32,
    index: Option<u64>,
    input_hash: Option<String>,
    error_kind: Option<String>,
}

/// How every line starts. A torn line agrees with it as far as it goes.
const OPENING: &[u8] = br#"{"version":"#;
const LONGEST_LINE: u64 = 1 << 28;

/// Opens the file for appending, after its last whole line if `resume` is set. `hashes` yields the
/// hash of each input row, and is advanced past the rows that are done.
pub fn open(
    path: &Path,
    resume: bool,
    hashes: &mut dyn Iterator<Item = Outcome<String>>,
    tally: &mut Tally,
) -> Outcome<File> {
    let (name, cannot) = (path.display(), |error: std::io::Error| Failure::writing(path, &error));
    let file = File::options().read(true).append(true).create(true).open(path).map_err(cannot)?;
    // Some network file systems have no locks; there the guard against two runs is simply absent.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(Failure::new(1, format!("another run is writing {name}")));
    } else if file.metadata().map_err(cannot)?.len() == 0 {
        return Ok(file);
    } else if !resume {
        return Err(Failure::input(format!(
            "{name} already exists; add --resume to continue it, or name another file"
        )));
    }
    let refuse =
        |why: String| Failure::input(format!("cannot resume {name}: {why}; the file is left as it is"));
    let (mut reader, mut line, mut whole) = (BufReader::new(&file), Vec::new(), 0);
    loop {
        line.clear();
        reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(cannot)?;
        let number = tally.lines + 1;
        let foreign = || refuse(format!("its line {number} is no batch result"));
        if !line.ends_with(b"\n") {
            // After a power cut, the unwritten end of a file can read as zeros.
            let is_torn = line.iter().take_while(|&&byte| byte != 0).zip(OPENING).all(|(a, b)| a == b);
            if !is_torn || line.len() as u64 == LONGEST_LINE || (whole == 0 && line.first() == Some(&0)) {
                return Err(foreign());
            }
            file.set_len(whole).map_err(cannot)?;
            return Ok(file);
        }
        let stored: Stored = serde_json::from_slice(&line).map_err(|_| foreign())?;
        if stored.version != VERSION {
            return Err(refuse(format!(
                "it has format version {}, and this program writes version {VERSION}",
                stored.version
            )));
        } else if stored.index != Some(tally.lines) {
            return Err(foreign());
        }
        match hashes.next().transpose()? {
            None => {
                return Err(refuse(format!("the input has changed: it now has only {} rows", tally.lines)));
            }
            hash if hash != stored.input_hash => {
                return Err(refuse(format!(
                    "the input has changed at row {number}, or --field or --modulus has"
                )));
            }
            _ => tally.count(stored.error_kind.as_deref().map_or(0, status_of)),
        }
        whole += line.len() as u64;
    }
}
