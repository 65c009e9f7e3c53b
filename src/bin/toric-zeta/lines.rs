//! The lines of a batch file, whatever its encoding and line ends.

use encoding_rs_io::DecodeReaderBytesBuilder;
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use toric_zeta::batch::LONGEST_ROW;
use toric_zeta::{Error, ErrorKind, Result};

/// A line that is longer than a row may be comes cut, a little past that length.
pub struct Lines {
    name: String,
    /// The path, if it can be opened again without disturbing this reader.
    file: Option<PathBuf>,
    text: BufReader<Box<dyn Read + Send>>,
    /// Lines that were read ahead.
    unread: VecDeque<String>,
    /// Whether the text stands within a line that was cut.
    is_cut: bool,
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
        let file = path.filter(|path| path.is_file() && !path.starts_with("/dev")).map(Path::to_path_buf);
        Ok(Self { name, file, text: BufReader::new(text), unread: VecDeque::new(), is_cut: false })
    }

    /// A second reader, from the first line on. `None` for a pipe.
    pub fn again(&self) -> Option<Self> {
        Self::open(Some(self.file.as_deref()?)).ok()
    }

    pub fn put_back(&mut self, lines: Vec<String>) {
        lines.into_iter().rev().for_each(|line| self.unread.push_front(line));
    }

    /// Up to the next CR or LF, or to the first end of a character past the longest row.
    fn bytes(&mut self) -> io::Result<Option<Vec<u8>>> {
        /// The most bytes of a character in UTF-8.
        const WIDEST: usize = 4;
        let mut line = Vec::new();
        loop {
            let available = self.text.fill_buf()?;
            let is_end = |(&byte, length): (&u8, usize)| {
                let is_inside = byte & 0xc0 == 0x80 && length <= LONGEST_ROW + WIDEST;
                matches!(byte, b'\r' | b'\n') || (length > LONGEST_ROW && !is_inside)
            };
            let end = available.iter().zip(line.len()..).position(is_end);
            let (taken, is_last) = (end.unwrap_or(available.len()), available.is_empty());
            line.extend_from_slice(&available[..taken]);
            self.is_cut = end.is_some() && line.len() > LONGEST_ROW;
            self.text.consume(taken + usize::from(end.is_some() && !self.is_cut));
            if end.is_some() || is_last {
                return Ok((!is_last || !line.is_empty()).then_some(line));
            }
        }
    }

    /// The next line, or the next piece of one that was cut.
    pub fn piece(&mut self) -> Result<Option<String>> {
        if let Some(line) = self.unread.pop_front() {
            return Ok(Some(line));
        }
        let line = self.bytes().map(|line| Some(String::from_utf8_lossy(&line?).into_owned()));
        line.map_err(|error| Error::new(ErrorKind::Input, format!("cannot read {}: {error}", self.name)))
    }

    /// The next line. The rest of one that was cut is passed over.
    pub fn line(&mut self) -> Result<Option<String>> {
        while self.is_cut && self.unread.is_empty() {
            self.piece()?;
        }
        self.piece()
    }
}
