//! Cuts a text from Sage, Magma, GP, Oscar, SymPy, LaTeX or a PDF into tokens, in one pass.

use super::remarks::{self, Before, Dialect};
use super::source::{Fault, Place, Read, Source};
use super::token::{DEFINES, EQUALS, FRACTION, Gap, Lexeme, Token};
use super::words::{self, shown};
use crate::support::limits;
use num_bigint::BigUint;
use std::ops::Range;

const SIGNS: &str = "+-*/^=,()[]{};:.<>|!#%_≡";
/// Commands that set the size of a bracket, and commands that leave a wide space.
const SIZES: [&str; 8] = ["left", "right", "big", "Big", "bigl", "bigr", "Bigl", "Bigr"];
const LAYOUT: [&str; 3] = ["quad", "qquad", "displaystyle"];
/// Standards print hexadecimal numbers in groups of so many digits.
const GROUP: usize = 8;

/// What some characters make.
enum Piece {
    Token(Token),
    Gap(Gap),
    /// `\(` or `\[`, and `\)` or `\]`.
    Opening,
    Closing,
}

/// Where a transcript stands. A line with no prompt that follows a question is the program's answer.
#[derive(Clone, Copy, PartialEq)]
enum Transcript {
    NoPrompt,
    /// The statement so far has no operator outside brackets, so it only shows or computes something.
    Question,
    Statement,
    Answer,
}

struct Lexer<'a> {
    text: &'a [char],
    dialect: Dialect,
    lexemes: Vec<Lexeme>,
    gap: Gap,
    brackets: isize,
    transcript: Transcript,
    /// Whether a formula has just been closed by `\)` or `\]`.
    is_closed: bool,
}

/// The tokens in a range of the source. The last is `End`.
pub(super) fn lexemes(source: &Source<'_>, range: Range<Place>, dialect: Dialect) -> Read<Vec<Lexeme>> {
    let (text, transcript) = (&source.characters[..range.end], Transcript::NoPrompt);
    let mut lexer = Lexer {
        text,
        dialect,
        lexemes: Vec::new(),
        gap: Gap::Line,
        brackets: 0,
        transcript,
        is_closed: false,
    };
    let mut at = lexer.start_line(range.start);
    while at < text.len() {
        at = if text[at] == '\n' { lexer.start_line(at + 1) } else { lexer.step(at)? };
    }
    lexer.push(Token::End, text.len()..text.len())?;
    Ok(lexer.lexemes)
}

fn run(text: &[char], belongs: impl Fn(char) -> bool) -> String {
    text.iter().take_while(|&&c| belongs(c)).collect()
}

fn stray(reason: String, length: usize) -> (Piece, usize) {
    (Piece::Token(Token::Stray(reason.into())), length)
}

impl Lexer<'_> {
    fn last(&self) -> Option<&Token> {
        self.lexemes.last().map(|lexeme| &lexeme.token)
    }

    /// Passes over the prompt at the start of a line, or over the whole line if it is an answer.
    fn start_line(&mut self, start: Place) -> Place {
        self.gap = Gap::Line;
        let at = start + self.text[start..].iter().take_while(|&&c| c == ' ').count();
        let line = &self.text[at..];
        if let Some(length) = remarks::prompt(line) {
            let goes_on = self.brackets > 0 || self.last().is_some_and(Token::is_operator);
            self.transcript = if goes_on { Transcript::Statement } else { Transcript::Question };
            return at + length;
        }
        let is_answer = match self.transcript {
            Transcript::NoPrompt => false,
            Transcript::Statement => line.first() == Some(&'%'),
            Transcript::Question | Transcript::Answer => !remarks::is_assignment(line),
        };
        if is_answer && self.brackets <= 0 {
            self.transcript = Transcript::Answer;
            return at + remarks::line_length(line);
        }
        at
    }

    fn step(&mut self, at: Place) -> Read<Place> {
        let before = Before {
            is_operand: self.last().is_some_and(|last| !last.is_among(";,([") && !last.is_operator()),
            is_line_start: self.gap == Gap::Line,
            is_space: self.gap > Gap::Nothing,
        };
        let (piece, length) = match remarks::comment(&self.text[at..], before, self.dialect) {
            Some(length) => (Piece::Gap(Gap::Boundary), length),
            None => self.piece(at)?,
        };
        let is_bracket = match &piece {
            Piece::Opening => self.last().is_some_and(|last| last.is_among("+-*/^")),
            Piece::Token(token) => std::mem::take(&mut self.is_closed) && token.is_among("+-*/^"),
            _ => false,
        };
        match piece {
            _ if is_bracket => return Err(Fault::input(at, "`\\(` and `\\[` enclose a whole formula")),
            Piece::Token(token) => self.push(token, at..at + length)?,
            Piece::Gap(gap) => self.gap = self.gap.max(gap),
            Piece::Opening => self.gap = self.gap.max(Gap::Boundary),
            Piece::Closing => (self.gap, self.is_closed) = (self.gap.max(Gap::Boundary), true),
        }
        Ok(at + length)
    }

    fn push(&mut self, token: Token, range: Range<Place>) -> Read<()> {
        if self.lexemes.len() > limits::TOKENS {
            let why = format!("the text is past the limit of {} tokens", limits::TOKENS);
            return Err(Fault::limit(range.start, why));
        }
        self.brackets += token.nesting();
        if self.transcript != Transcript::NoPrompt && self.brackets <= 0 && token.is_operator() {
            self.transcript = Transcript::Statement;
        } else if self.transcript != Transcript::NoPrompt && self.last() == Some(&Token::Sign(';')) {
            self.transcript = Transcript::Question;
        }
        let gap = std::mem::replace(&mut self.gap, Gap::Nothing);
        self.lexemes.push(Lexeme { token, gap, at: range.start, end: range.end });
        Ok(())
    }

    /// What starts at this place, and how many characters it takes.
    fn piece(&self, at: Place) -> Read<(Piece, usize)> {
        let rest = &self.text[at..];
        let sign = |sign: char, length: usize| (Piece::Token(Token::Sign(sign)), length);
        let word = |word: &str, length: usize| (Piece::Token(Token::Word(word.into())), length);
        Ok(match *rest {
            [' ', ..] => (Piece::Gap(Gap::Space), 1),
            ['*', '*', ..] => sign('^', 2),
            ['/', '/', ..] if self.dialect == Dialect::Sage => {
                stray("this is ambiguous: in Sage `//` rounds down; write `/`".into(), 2)
            }
            ['/', '/', next, ..] if !next.is_whitespace() => sign('/', 2),
            ['/', '*', ..] => return Err(Fault::input(at, "this comment is not closed")),
            ['=', '=', ..] => sign(EQUALS, 2),
            [':', '=', ..] => sign(DEFINES, 2),
            // Magma's lists of mixed types.
            ['[', '*', ..] => sign('[', 2),
            ['*', ']', ..] => sign(']', 2),
            [c, ..] if SIGNS.chars().any(|sign| sign == c) => sign(c, 1),
            ['$', '.', '1'..='9', ..] => word("$", 1),
            // Magma's last result.
            ['$', '1', ')', ..] if self.dialect == Dialect::Magma => sign('%', 2),
            [c, ..] if c.is_whitespace() || c == '$' => (Piece::Gap(Gap::Boundary), 1),
            ['0', 'x' | 'X', digit, ..] if digit.is_ascii_hexdigit() => bits(rest, 16, at)?,
            ['0', 'b', '0' | '1', ..] => bits(rest, 2, at)?,
            ['0'..='9', ..] => number(rest, at)?,
            ['"' | '\'', ..] => {
                quoted(rest, self.last().is_some_and(|last| last.is_among("(,") || last.is_operator()))
            }
            ['\\', ..] => command(rest),
            // Python's formatted string.
            ['f', '"', ..] => (Piece::Gap(Gap::Space), 1),
            ['√', ..] => word("sqrt", 1),
            ['∛', ..] => word("cbrt", 1),
            ['m', 'o', 'd', '0'..='9', ..] if !remarks::is_assignment(rest) => word("mod", 3),
            [c, ..] if c.is_alphabetic() => {
                let (name, length) = identifier(rest);
                if length > limits::WORD {
                    return Err(Fault::limit(
                        at,
                        format!("this word is past the limit of {} characters", limits::WORD),
                    ));
                }
                (Piece::Token(Token::Word(words::canonical(&name))), length)
            }
            _ => stray(format!("the character {:?} has no meaning in an equation", rest[0]), 1),
        })
    }
}

/// Letters, digits and underscores, with `_{1}` as `_1`. Any other subscript in braces is left to the parser.
fn identifier(text: &[char]) -> (String, usize) {
    let name = run(text, |c| c.is_alphanumeric() || c == '_');
    let length = name.chars().count();
    let Some(stem) = name.strip_suffix('_') else { return (name, length) };
    let digits = run(text.get(length + 1..).unwrap_or(&[]), |c| c.is_ascii_digit());
    let closed = length + 1 + digits.len();
    match (text.get(length), text.get(closed)) {
        (Some('{'), Some('}')) if !digits.is_empty() => (format!("{name}{digits}"), closed + 1),
        _ => (stem.into(), length - 1),
    }
}

/// A backslash and what it governs.
fn command(text: &[char]) -> (Piece, usize) {
    let name = run(&text[1..], |c| c.is_ascii_alphabetic());
    let token = |token: Token| (Piece::Token(token), 1 + name.len().max(1));
    match (name.as_str(), text.get(1)) {
        ("", Some(&brace @ ('{' | '}'))) => token(Token::Sign(brace)),
        ("", Some('(' | '[')) => (Piece::Opening, 2),
        ("", Some(')' | ']')) => (Piece::Closing, 2),
        ("", Some('\\')) => (Piece::Gap(Gap::Line), 2),
        ("", Some(',' | '!')) => (Piece::Gap(Gap::Space), 2),
        ("", Some(c)) if c.is_whitespace() || ";:".contains(*c) => (Piece::Gap(Gap::Boundary), 2),
        ("", next) => stray(format!("`\\{}` has no meaning in an equation", String::from_iter(next)), 1),
        ("cdot" | "times" | "ast", _) => token(Token::Sign('*')),
        ("equiv", _) => token(Token::Sign(EQUALS)),
        ("colon", _) => token(Token::Sign(':')),
        ("frac" | "dfrac" | "tfrac", _) => token(Token::Word(FRACTION.into())),
        ("pmod" | "bmod" | "mod", _) => token(Token::Word("mod".into())),
        ("sqrt" | "F" | "Q" | "Z" | "FF" | "QQ" | "ZZ", _) => token(Token::Word(name.as_str().into())),
        (name, _) if SIZES.contains(&name) => (Piece::Gap(Gap::Space), 1 + name.len()),
        (name, _) if LAYOUT.contains(&name) => (Piece::Gap(Gap::Boundary), 1 + name.len()),
        (name, _) => match words::of_command(name) {
            Some(letter) => {
                let (whole, length) = identifier(&text[1..text.len().min(limits::WORD)]);
                (Piece::Token(Token::Word(format!("{letter}{}", &whole[name.len()..]).into())), 1 + length)
            }
            None => stray(format!("the LaTeX command \\{} has no meaning in an equation", shown(name)), 1),
        },
    }
}

/// A string, or GP's `'t`, which is the variable itself and starts an operand.
fn quoted(text: &[char], starts_operand: bool) -> (Piece, usize) {
    let mut end = 1;
    while end < text.len() && text[end] != text[0] {
        end += if text[end] == '\\' { 2 } else { 1 };
    }
    let is_variable = starts_operand && text[0] == '\'' && text.get(1).is_some_and(char::is_ascii_alphabetic);
    if is_variable && (end >= text.len() || text.get(end + 1).is_some_and(|c| c.is_alphabetic())) {
        (Piece::Gap(Gap::Nothing), 1)
    } else if end < text.len() {
        (Piece::Token(Token::Quoted), end + 1)
    } else {
        stray("this quotation mark is not closed".into(), text.len())
    }
}

fn too_long(at: Place) -> Fault {
    Fault::limit(at, format!("this number is past the limit of {} digits", limits::DIGITS))
}

/// Magma breaks a long number with a backslash at the end of the line.
fn number(text: &[char], at: Place) -> Read<(Piece, usize)> {
    let (mut digits, mut length) = (String::new(), 0);
    loop {
        let part = run(&text[length..], |c| c.is_ascii_digit());
        digits += &part;
        length += part.len();
        match text[length..] {
            _ if digits.len() > limits::DIGITS => return Err(too_long(at)),
            ['\\', '\n', '0'..='9', ..] => length += 2,
            ['.', '0'..='9', ..] => {
                let fraction = run(&text[length + 1..], |c| c.is_ascii_digit());
                return Ok((Piece::Token(Token::Decimal), length + 1 + fraction.len()));
            }
            _ => return Ok((Piece::Token(Token::Number(digits.parse().unwrap_or_default())), length)),
        }
    }
}

fn bits(text: &[char], radix: u32, at: Place) -> Read<(Piece, usize)> {
    let mut digits = run(&text[2..], |c| c.is_digit(radix));
    let mut length = 2 + digits.len();
    loop {
        let gap = text[length..].iter().take_while(|c| c.is_whitespace()).count();
        let group = run(&text[length + gap..text.len().min(length + gap + GROUP + 1)], char::is_alphanumeric);
        if radix != 16 || group.len() != GROUP || !group.chars().all(|c| c.is_ascii_hexdigit()) {
            break;
        }
        digits += &group;
        length += gap + GROUP;
    }
    let value = (digits.len() <= limits::DIGITS).then(|| BigUint::parse_bytes(digits.as_bytes(), radix));
    Ok((Piece::Token(Token::Bits(value.flatten().ok_or_else(|| too_long(at))?)), length))
}
