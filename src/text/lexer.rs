//! Cuts text from Sage, Magma, PARI, SymPy, LaTeX or a PDF into tokens.

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use num_bigint::BigInt;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(BigInt),
    Name(String),
    /// One of `+ - * / ^ = , ( ) [ ] { }`.
    Sign(char),
    /// PARI's `Mod`, SymPy's `Eq` or LaTeX's `\frac`.
    Word(&'static str),
    End,
}

/// Tokens, each with the index of its first character.
pub(super) struct Source {
    characters: Vec<char>,
    pub(super) tokens: Vec<(Token, usize)>,
}

const GREEK: [(&str, char); 7] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("theta", 'θ'),
    ("omega", 'ω'),
    ("zeta", 'ζ'),
    ("xi", 'ξ'),
];
const SUPERSCRIPTS: [char; 12] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻', '⁺'];
const LAYOUT: [&str; 12] =
    ["left", "right", "big", "Big", "bigl", "bigr", "Bigl", "Bigr", "quad", "qquad", "displaystyle", "colon"];

/// The plain character for a typographic one.
fn plain(c: char) -> char {
    let letter =
        |index: u32| char::from(if index < 26 { b'A' + index as u8 } else { b'a' + index as u8 - 26 });
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '·' | '⋅' | '×' | '∗' | '•' | '∙' => '*',
        '∕' | '⁄' | '÷' => '/',
        'ˆ' => '^',
        '\u{200b}'..='\u{200d}' | '\u{2060}'..='\u{2062}' | '\u{feff}' | '&' | '~' => ' ',
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        '\u{1d400}'..='\u{1d6a3}' => letter((c as u32 - 0x1d400) % 52),
        '\u{1d6fc}'..='\u{1d714}' => char::from_u32(c as u32 - 0x1d6fc + 'α' as u32).unwrap_or(c),
        c => c,
    }
}

/// Rewrites runs of superscripts as `^` and plain digits, keeping each character's first index.
pub(super) fn normalised(text: &str) -> Vec<(char, usize)> {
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

impl Source {
    /// `whole` is a name that is not to be split into single letters.
    pub(super) fn new(text: &str, whole: Option<&str>) -> Result<Self> {
        if text.len() > limits::TEXT {
            return Err(Error::limit(format!("the text is past the limit of {} bytes", limits::TEXT)));
        }
        let mut source = Self { characters: text.chars().collect(), tokens: Vec::new() };
        let (characters, places): (Vec<char>, Vec<usize>) = normalised(text).into_iter().unzip();
        let mut at = after_preamble(&characters);
        let described =
            find(&characters[at..], " over ").filter(|_| at > 0).map_or(characters.len(), |over| at + over);
        let end = before_closing_marks(&characters[..described]);
        while at < end {
            let (tokens, length) = next(&characters[at..end], whole)
                .map_err(|(kind, what)| source.error(kind, places[at], &what))?;
            source.tokens.extend(tokens.into_iter().enumerate().map(|(i, token)| (token, places[at + i])));
            at += length;
        }
        source.tokens.push((Token::End, places.get(end).copied().unwrap_or(source.characters.len())));
        Ok(source)
    }

    /// An error that shows the place with a caret.
    pub(super) fn error(&self, kind: ErrorKind, place: usize, what: &str) -> Error {
        let (before, after) = self.characters.split_at(place.min(self.characters.len()));
        let line_start = before.iter().rposition(|&c| c == '\n').map_or(0, |newline| newline + 1);
        let before = &before[line_start.max(before.len().saturating_sub(50))..];
        let shown = before.iter().chain(after.iter().take(25).take_while(|&&c| c != '\n'));
        let shown: String = shown.map(|&c| if c.is_control() { ' ' } else { c }).collect();
        Error::new(
            kind,
            format!("{what}, at character {}\n  {shown}\n  {}^", place + 1, " ".repeat(before.len())),
        )
    }
}

fn find(characters: &[char], words: &str) -> Option<usize> {
    characters.windows(words.len()).rposition(|window| window.iter().copied().eq(words.chars()))
}

/// The length without punctuation and the end of a LaTeX formula.
fn before_closing_marks(mut characters: &[char]) -> usize {
    loop {
        match characters {
            [rest @ .., '\\', ']' | ')'] => characters = rest,
            [rest @ .., last] if last.is_whitespace() || ";.,$".contains(*last) => characters = rest,
            _ => return characters.len(),
        }
    }
}

/// Skips `C:`, `f :=`, or the words before the equation in Sage's and Magma's description of a curve.
fn after_preamble(characters: &[char]) -> usize {
    if let Some(start) = find(characters, "defined by") {
        return start + "defined by".len();
    }
    let name = characters
        .iter()
        .take_while(|c| c.is_alphanumeric() || c.is_whitespace() || "_$".contains(**c))
        .count();
    match characters[name..] {
        [':', '=', ..] => name + 2,
        [':', ..] => name + 1,
        _ => 0,
    }
}

type Step = std::result::Result<(Vec<Token>, usize), (ErrorKind, String)>;

fn run(rest: &[char], belongs: impl Fn(char) -> bool) -> String {
    rest.iter().take_while(|&&c| belongs(c)).collect()
}

/// The tokens at the start of `rest`, and how many characters they take.
fn next(rest: &[char], whole: Option<&str>) -> Step {
    let refuse = |what: String| Err((ErrorKind::Input, what));
    let one = |token: Token, length: usize| Ok((vec![token], length));
    match *rest {
        ['*', '*', ..] => one(Token::Sign('^'), 2),
        ['=', '=', ..] => one(Token::Sign('='), 2),
        [c, ..] if "+-*/^=,()[]{}".contains(c) => one(Token::Sign(c), 1),
        ['$', '.', digit @ '1'..='9', ..] => one(Token::Name(format!("$.{digit}")), 3),
        [c, ..] if c.is_whitespace() || c == '$' => Ok((Vec::new(), 1)),
        ['.', '0'..='9', ..] => refuse("decimals are not field elements; write a fraction".into()),
        ['0'..='9', ..] => {
            let digits = run(rest, |c| c.is_ascii_digit());
            if digits.len() > limits::DIGITS {
                Err((ErrorKind::Limit, format!("this number is past the limit of {} digits", limits::DIGITS)))
            } else if rest.get(digits.len()) == Some(&'.') {
                refuse("decimals are not field elements; write a fraction".into())
            } else {
                one(Token::Number(digits.parse().unwrap_or_default()), digits.len())
            }
        }
        ['\\', c, ..] if !c.is_ascii_alphabetic() => Ok((Vec::new(), 2)),
        ['\\', ..] => {
            let command = run(&rest[1..], |c| c.is_ascii_alphabetic());
            let length = command.len() + 1;
            match (command.as_str(), GREEK.iter().find(|greek| greek.0 == command)) {
                ("cdot" | "times" | "ast", _) => one(Token::Sign('*'), length),
                ("frac" | "dfrac" | "tfrac", _) => one(Token::Word("frac"), length),
                (command, _) if LAYOUT.contains(&command) => Ok((Vec::new(), length)),
                (_, Some(greek)) => one(Token::Name(greek.1.into()), length),
                _ => refuse(format!("the LaTeX command \\{command} has no meaning in an equation")),
            }
        }
        [c, ..] if c.is_alphabetic() => names(rest, whole),
        [c, ..] => refuse(format!("the character {c:?} has no meaning in an equation")),
        [] => Ok((Vec::new(), 1)),
    }
}

/// A run of letters is a product of single letters, unless it is a known word. Digits join the last one.
fn names(rest: &[char], whole: Option<&str>) -> Step {
    let word = run(rest, char::is_alphabetic);
    let letters = word.chars().count();
    let digits = |skip: usize| run(&rest[letters + skip..], |c| c.is_ascii_digit());
    let (suffix, length) = match rest[letters..] {
        ['.', digit @ '1'..='9', ..] => {
            return Ok((vec![Token::Name(format!("{word}.{digit}"))], letters + 2));
        }
        ['_', '{', ..] if rest.get(letters + 2 + digits(2).len()) == Some(&'}') => {
            (format!("_{}", digits(2)), digits(2).len() + 3)
        }
        ['_', '0'..='9', ..] => (format!("_{}", digits(1)), digits(1).len() + 1),
        _ => (digits(0), digits(0).len()),
    };
    let known = GREEK.iter().find(|greek| greek.0 == word).map(|greek| greek.1.to_string());
    let mut names: Vec<String> = match (word.as_str(), known) {
        ("Mod", _) => return Ok((vec![Token::Word("Mod")], letters)),
        ("Eq", _) => return Ok((vec![Token::Word("Eq")], letters)),
        (_, Some(greek)) => vec![greek],
        _ if whole.is_some_and(|whole| whole == "*" || whole == format!("{word}{suffix}")) => vec![word],
        _ if letters > 2 && !word.chars().all(|c| "axyzuvwXYZ".contains(c)) => {
            return Err((
                ErrorKind::Input,
                format!(
                    "the word `{}` has no meaning in an equation",
                    word.chars().take(30).collect::<String>()
                ),
            ));
        }
        _ => word.chars().map(String::from).collect(),
    };
    names.iter_mut().next_back().into_iter().for_each(|last| last.push_str(&suffix));
    Ok((names.into_iter().map(Token::Name).collect(), letters + length))
}
