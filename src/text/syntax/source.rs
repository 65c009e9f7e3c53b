//! Text without its typography, and errors that remember their place in it.

use crate::support::{Error, ErrorKind, Result, limits};

const SUPERSCRIPTS: [char; 12] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻', '⁺'];

/// LaTeX commands that only set the font of their argument.
const FONTS: [&str; 11] =
    ["text", "textrm", "mbox", "hbox", "mathrm", "mathit", "operatorname", "mathbb", "mathbf", "Bbb", "Bold"];

/// LaTeX environments that only display their content, and commands whose argument is no part of an equation.
const DISPLAYS: [&str; 10] = [
    "equation",
    "align",
    "aligned",
    "gather",
    "gathered",
    "split",
    "multline",
    "eqnarray",
    "displaymath",
    "cases",
];
const MARKS: [&str; 2] = ["label", "tag"];

/// The plain character for a typographic one.
fn plain(c: char) -> char {
    let letter =
        |index: u32| char::from(if index < 26 { b'A' + index as u8 } else { b'a' + index as u8 - 26 });
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '·' | '⋅' | '×' | '∗' | '•' | '∙' => '*',
        '∕' | '⁄' | '÷' => '/',
        'ˆ' => '^',
        'ℚ' => 'Q',
        'ℤ' => 'Z',
        'ϕ' => 'φ',
        '\u{200b}'..='\u{200d}' | '\u{2060}'..='\u{2062}' | '\u{feff}' => ' ',
        // Spaces no wider than those between words.
        '\u{a0}' | '\u{2005}' | '\u{2006}' | '\u{2009}' | '\u{200a}' | '\u{202f}' | '\u{205f}' => ' ',
        '&' | '~' => '\t',
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        '\u{1d400}'..='\u{1d6a3}' => letter((c as u32 - 0x1d400) % 52),
        '\u{1d6fc}'..='\u{1d714}' => char::from_u32(c as u32 - 0x1d6fc + 'α' as u32).unwrap_or(c),
        c => c,
    }
}

/// Rewrites runs of superscripts and subscripts with `^` and `_`. Each character keeps the offset that it came from.
fn normalised(text: &str) -> Vec<(char, usize)> {
    let (mut out, mut raised, mut lowered) = (Vec::new(), false, false);
    for (index, c) in text.char_indices() {
        let superscript = SUPERSCRIPTS.iter().position(|&s| s == c).map(|i| char::from(b"0123456789-+"[i]));
        match (raised, superscript.is_some()) {
            (false, true) => out.push(('^', index)),
            (true, false) => out.push((' ', index)),
            _ => {}
        }
        raised = superscript.is_some();
        match c {
            '₀'..='₉' => {
                out.extend((!lowered).then_some(('_', index)));
                out.push((char::from(b'0' + (c as u32 - '₀' as u32) as u8), index));
            }
            _ => out.push((superscript.unwrap_or_else(|| plain(c)), index)),
        }
        lowered = matches!(c, '₀'..='₉');
    }
    out
}

/// An index into the plain characters of a [`Source`].
pub(crate) type Place = usize;

/// An error, and the place to blame if there is one. Showing that place is left to [`Source::explain`].
#[derive(Clone, Debug)]
pub(crate) struct Fault(Box<(Error, Option<Place>)>);

pub(crate) type Read<T> = std::result::Result<T, Fault>;

impl Fault {
    pub(crate) fn input(at: Place, what: impl Into<String>) -> Self {
        Self::from(Error::input(what)).at(at)
    }

    pub(crate) fn limit(at: Place, what: impl Into<String>) -> Self {
        Self::from(Error::limit(what)).at(at)
    }

    fn at(mut self, at: Place) -> Self {
        self.0.1 = Some(at);
        self
    }

    pub(crate) fn kind(&self) -> ErrorKind {
        self.0.0.kind()
    }

    /// The same with some words before it, if it blames a place in the input.
    pub(crate) fn prefixed(self, words: &str) -> Self {
        match *self.0 {
            (error, Some(at)) if error.kind() == ErrorKind::Input => Self::from(error.prefixed(words)).at(at),
            _ => self,
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self(Box::new((error, None)))
    }
}

/// An input error at this place.
pub(crate) fn refuse<T>(at: Place, what: impl Into<String>) -> Read<T> {
    Err(Fault::input(at, what))
}

/// A text as it was given, and its plain characters, each with its offset in the given one.
pub(crate) struct Source<'a> {
    given: &'a str,
    pub(super) characters: Vec<char>,
    offsets: Vec<usize>,
}

impl<'a> Source<'a> {
    /// Gives `read` the source of a text, and shows the place of its fault.
    pub(crate) fn with<T>(given: &'a str, read: impl FnOnce(&Self) -> Read<T>) -> Result<T> {
        let source = Self::new(given)?;
        read(&source).map_err(|fault| source.explain(fault))
    }

    fn new(given: &'a str) -> Result<Self> {
        if given.len() > limits::TEXT {
            return Err(Error::limit(format!("the text is past the limit of {} bytes", limits::TEXT)));
        }
        let (characters, offsets) = normalised(given).into_iter().unzip();
        let mut source = Self { given, characters, offsets };
        if given.contains('\\') {
            source.remove_fonts();
        }
        Ok(source)
    }

    /// Blanks each font command with its braces, and makes a boundary of each mark of a display.
    fn remove_fonts(&mut self) {
        let (characters, mut is_font, mut at) = (&mut self.characters, Vec::new(), 0);
        while at < characters.len() {
            match characters[at] {
                '\\' => {
                    let name: String =
                        characters[at + 1..].iter().take_while(|c| c.is_ascii_alphabetic()).collect();
                    let end = at + 1 + name.len().max(1);
                    let argument = characters.get(end..).unwrap_or(&[]).iter().take_while(|&&c| c != '}');
                    let argument: String =
                        argument.take(if characters.get(end) == Some(&'{') { 80 } else { 0 }).collect();
                    let length = argument.chars().count();
                    let is_display = ["begin", "end"].contains(&name.as_str())
                        && DISPLAYS.contains(&argument.trim_matches(['{', '*']));
                    if (is_display || MARKS.contains(&name.as_str()))
                        && characters.get(end + length) == Some(&'}')
                    {
                        characters[at..=end + length].fill('\t');
                    } else if ["nonumber", "notag"].contains(&name.as_str()) {
                        characters[at..end].fill('\t');
                    } else if FONTS.contains(&name.as_str()) {
                        let braced = characters.get(end) == Some(&'{');
                        characters[at..end + usize::from(braced)].fill(' ');
                        is_font.extend(braced.then_some(true));
                    }
                    at = end - 1;
                }
                '{' => is_font.push(false),
                '}' if is_font.pop() == Some(true) => characters[at] = ' ',
                _ => {}
            }
            at += 1;
        }
    }

    fn offset(&self, at: Place) -> usize {
        self.offsets.get(at).copied().unwrap_or(self.given.len())
    }

    /// What was given between two places.
    pub(super) fn between(&self, start: Place, end: Place) -> &'a str {
        &self.given[self.offset(start)..self.offset(end)]
    }

    /// The error of a fault, with a caret under its place.
    fn explain(&self, fault: Fault) -> Error {
        /// The most characters that are shown on either side.
        const BEFORE: usize = 50;
        const AFTER: usize = 25;
        let (error, Some(at)) = *fault.0 else { return fault.0.0 };
        let (before, after) = self.given.split_at(self.offset(at));
        let mut line: Vec<char> = before.chars().rev().take(BEFORE).take_while(|&c| c != '\n').collect();
        line.reverse();
        let indent = " ".repeat(line.len());
        line.extend(after.chars().take(AFTER).take_while(|&c| c != '\n'));
        let shown: String = line.into_iter().map(|c| if c.is_control() { ' ' } else { c }).collect();
        let number = before.chars().count() + 1;
        Error::new(error.kind(), format!("{error}, at character {number}\n  {shown}\n  {indent}^"))
    }
}
