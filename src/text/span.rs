//! Text without its typography, and pieces of it that remember their place.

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

/// Rewrites runs of superscripts as `^` and plain digits, keeping each character's first index.
fn normalised(text: &str) -> Vec<(char, usize)> {
    let (mut out, mut raised) = (Vec::new(), false);
    for (index, c) in text.chars().enumerate() {
        let superscript = SUPERSCRIPTS.iter().position(|&s| s == c).map(|i| char::from(b"0123456789-+"[i]));
        match (raised, superscript.is_some()) {
            (false, true) => out.push(('^', index)),
            (true, false) => out.push((' ', index)),
            _ => {}
        }
        raised = superscript.is_some();
        match c {
            '₀'..='₉' => {
                out.extend([('_', index), (char::from(b'0' + (c as u32 - '₀' as u32) as u8), index)])
            }
            _ => out.push((superscript.unwrap_or_else(|| plain(c)), index)),
        }
    }
    out
}

/// A text as it was given, and its plain characters, each with its index in the given one.
pub(super) struct Text<'a> {
    given: &'a str,
    characters: Vec<char>,
    places: Vec<usize>,
}

/// A stretch of a [`Text`].
#[derive(Clone, Copy)]
pub(super) struct Span<'a> {
    text: &'a Text<'a>,
    start: usize,
    end: usize,
}

impl<'a> Text<'a> {
    pub(super) fn new(given: &'a str) -> Result<Self> {
        if given.len() > limits::TEXT {
            return Err(Error::limit(format!("the text is past the limit of {} bytes", limits::TEXT)));
        }
        let (characters, places) = normalised(given).into_iter().unzip();
        let mut text = Self { given, characters, places };
        if given.contains('\\') {
            text.remove_fonts();
        }
        Ok(text)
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

    pub(super) fn span(&'a self) -> Span<'a> {
        Span { text: self, start: 0, end: self.characters.len() }
    }
}

impl<'a> Span<'a> {
    pub(super) fn chars(self) -> &'a [char] {
        &self.text.characters[self.start..self.end]
    }

    pub(super) fn len(self) -> usize {
        self.end - self.start
    }

    pub(super) fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub(super) fn string(self) -> String {
        self.chars().iter().collect()
    }

    pub(super) fn before(self, index: usize) -> Self {
        Self { end: self.start + index, ..self }
    }

    pub(super) fn after(self, index: usize) -> Self {
        Self { start: self.start + index, ..self }
    }

    pub(super) fn trimmed(self) -> Self {
        let rest = self.after(self.chars().iter().take_while(|c| c.is_whitespace()).count());
        rest.before(rest.chars().iter().rposition(|c| !c.is_whitespace()).map_or(0, |last| last + 1))
    }

    /// Without the marks of a formula at either end, and the punctuation of a sentence after it.
    pub(super) fn bare(mut self) -> Self {
        loop {
            self = self.trimmed();
            self = match self.chars() {
                ['\\', '[' | '(' | ',' | ';' | ' ', ..] => self.after(2),
                ['$', rest @ ..] if rest.first() != Some(&'.') => self.after(1),
                [.., '\\', ']' | ')' | ',' | ';' | '\\'] => self.before(self.len() - 2),
                [.., ';' | ':' | '.' | ',' | '$'] => self.before(self.len() - 1),
                _ => return self,
            };
        }
    }

    /// Without the quotes around it, if it has some.
    pub(super) fn unquoted(self) -> Self {
        match self.chars() {
            ['"' | '\'', .., '"' | '\''] => self.before(self.len() - 1).after(1),
            _ => self,
        }
    }

    /// From the start of this span to the end of a later one.
    pub(super) fn through(self, later: Self) -> Self {
        Self { end: later.end, ..self }
    }

    /// The trimmed lines that are not empty. A line ends outside all brackets, at a line feed or at LaTeX's `\\`.
    pub(super) fn lines(self) -> Vec<Self> {
        let (characters, mut lines, mut start) = (self.chars(), Vec::new(), 0);
        for at in self.outer().chain([self.len()]) {
            let width = match characters[at..] {
                [] => 0,
                ['\n', ..] => 1,
                ['\\', '\\', ..] => 2,
                _ => continue,
            };
            lines.push(self.before(at.max(start)).after(start).trimmed());
            start = at + width;
        }
        lines.retain(|line| !line.is_empty());
        lines
    }

    /// The rest after some words, in any letter case and with any spacing.
    pub(super) fn strip(self, words: &str) -> Option<Self> {
        words.split(' ').try_fold(self, |rest, word| {
            let rest = rest.after(rest.chars().iter().take_while(|c| c.is_whitespace()).count());
            let matches = rest.len() >= word.len()
                && rest.chars().iter().zip(word.chars()).all(|(a, b)| a.eq_ignore_ascii_case(&b));
            matches.then(|| rest.after(word.len()))
        })
    }

    /// What stands before and after the first occurrence of some whole words outside all brackets.
    pub(super) fn split_at_words(self, words: &str) -> Option<(Self, Self)> {
        let (characters, first) = (self.chars(), words.chars().next()?);
        self.outer().filter(|&at| characters[at].eq_ignore_ascii_case(&first)).find_map(|at| {
            let rest = self.after(at).strip(words)?;
            let joined = at > 0 && (characters[at - 1].is_alphabetic() || characters[at - 1] == '\\');
            (!joined && !rest.chars().first().is_some_and(|c| c.is_alphabetic()))
                .then(|| (self.before(at), rest))
        })
    }

    /// What stands before and after the first occurrence of exactly these characters.
    pub(super) fn strip_through(self, mark: &str) -> Option<(Self, Self)> {
        let at =
            self.chars().windows(mark.len()).position(|window| window.iter().copied().eq(mark.chars()))?;
        Some((self.before(at), self.after(at + mark.len())))
    }

    /// The indices of the characters outside all brackets, and of the outermost brackets.
    fn outer(self) -> impl Iterator<Item = usize> + 'a {
        let (characters, mut depth) = (self.chars(), 0usize);
        (0..characters.len()).filter(move |&at| {
            let is_escaped = at > 0 && characters[at - 1] == '\\';
            match characters[at] {
                _ if is_escaped && characters[at] != '{' && characters[at] != '}' => false,
                '(' | '[' | '{' => {
                    depth += 1;
                    depth == 1
                }
                ')' | ']' | '}' => {
                    depth = depth.saturating_sub(1);
                    depth == 0
                }
                _ => depth == 0,
            }
        })
    }

    /// The trimmed parts around the first `mark` outside all brackets.
    pub(super) fn split_once(self, mark: char) -> Option<(Self, Self)> {
        let at = self.outer().find(|&at| self.chars()[at] == mark)?;
        Some((self.before(at).trimmed(), self.after(at + 1).trimmed()))
    }

    /// The trimmed parts between the marks outside all brackets. A last empty part is left out.
    pub(super) fn split(self, mark: char) -> Vec<Self> {
        let (mut parts, mut rest) = (Vec::new(), self.trimmed());
        while let Some((part, tail)) = rest.split_once(mark) {
            parts.push(part);
            rest = tail;
        }
        parts.extend((!rest.is_empty()).then_some(rest));
        parts
    }

    /// The inside, if the whole span is one pair of these brackets.
    pub(super) fn inside(self, open: char, close: char) -> Option<Self> {
        let whole = self.trimmed();
        let is_pair = whole.chars().first() == Some(&open) && whole.chars().last() == Some(&close);
        (is_pair && whole.outer().nth(1) == Some(whole.len() - 1))
            .then(|| whole.before(whole.len() - 1).after(1))
    }

    /// The identifier at the start, which may be empty, and the rest.
    pub(super) fn identifier(self) -> (String, Self) {
        let whole = self.trimmed();
        let starts = whole.chars().first().is_some_and(|c| c.is_alphabetic());
        let length =
            whole.chars().iter().take_while(|&&c| starts && (c.is_alphanumeric() || c == '_')).count();
        (whole.before(length).string(), whole.after(length).trimmed())
    }

    /// The span as a name, if it is nothing else.
    pub(super) fn as_name(self) -> Option<String> {
        Some(self.identifier())
            .filter(|(name, rest)| !name.is_empty() && rest.is_empty())
            .map(|found| found.0)
    }

    /// The name and the arguments, if the whole span is `name(arguments)`.
    pub(super) fn call(self) -> Option<(String, Vec<Self>)> {
        let (name, rest) = Some(self.identifier()).filter(|found| !found.0.is_empty())?;
        Some((name, rest.inside('(', ')')?.split(',')))
    }

    /// An input error that shows the start of this span.
    pub(super) fn refuse(self, what: &str) -> Error {
        self.error(ErrorKind::Input, what)
    }

    /// An error that shows the start of this span with a caret.
    pub(super) fn error(self, kind: ErrorKind, what: &str) -> Error {
        let given: Vec<char> = self.text.given.chars().collect();
        let place = self.text.places.get(self.start).copied().unwrap_or(given.len());
        let (before, after) = given.split_at(place);
        let line_start = before.iter().rposition(|&c| c == '\n').map_or(0, |newline| newline + 1);
        let before = &before[line_start.max(before.len().saturating_sub(50))..];
        let shown = before.iter().chain(after.iter().take(25).take_while(|&&c| c != '\n'));
        let shown: String = shown.map(|&c| if c.is_control() { ' ' } else { c }).collect();
        let indent = " ".repeat(before.len());
        Error::new(kind, format!("{what}, at character {}\n  {shown}\n  {indent}^", place + 1))
    }
}
