//! The lines of a batch file, whatever its encoding and line ends.

use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;
use toric_zeta::batch::LONGEST_ROW;
use toric_zeta::{Error, ErrorKind, Result};

pub struct Lines {
    name: String,
    text: BufReader<Box<dyn Read + Send>>,
}

/// UTF-8, or UTF-16 with or without its byte-order mark.
fn decoded(mut bytes: Box<dyn Read + Send>) -> io::Result<Box<dyn Read + Send>> {
    let mut start = Vec::new();
    bytes.by_ref().take(2).read_to_end(&mut start)?;
    let mark: &[u8] = match start[..] {
        [1..=127, 0] => &[0xff, 0xfe],
        [0, 1..=127] => &[0xfe, 0xff],
        _ => &[],
    };
    let marked = Cursor::new([mark, &start].concat()).chain(bytes);
    Ok(Box::new(DecodeReaderBytesBuilder::new().utf8_passthru(true).build(marked)))
}

impl Lines {
    /// The lines of a file, or of standard input for none or `-`.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let path = path.filter(|path| path.as_os_str() != "-");
        let name = path.map_or("standard input".into(), |path| path.display().to_string());
        let text = match path {
            Some(path) => std::fs::File::open(path).and_then(|file| decoded(Box::new(file))),
            None => decoded(Box::new(io::stdin())),
        };
        let text =
            text.map_err(|error| Error::new(ErrorKind::Input, format!("cannot read {name}: {error}")))?;
        Ok(Self { name, text: BufReader::new(text) })
    }

    /// Up to the next CR or LF, keeping one byte more than a row may have.
    fn bytes(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        loop {
            let available = self.text.fill_buf()?;
            let end = available.iter().position(|byte| matches!(byte, b'\r' | b'\n'));
            let (taken, is_last) = (end.unwrap_or(available.len()), available.is_empty());
            line.extend_from_slice(&available[..taken.min(LONGEST_ROW + 1 - line.len())]);
            self.text.consume(taken + usize::from(end.is_some()));
            if end.is_some() || is_last {
                return Ok((!is_last || !line.is_empty()).then_some(line));
            }
        }
    }
}

impl Iterator for Lines {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Result<String>> {
        let line = self.bytes().transpose()?.map(|line| String::from_utf8_lossy(&line).into_owned());
        Some(
            line.map_err(|error| Error::new(ErrorKind::Input, format!("cannot read {}: {error}", self.name))),
        )
    }
}
