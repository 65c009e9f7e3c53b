//! Cuts an equation from Sage, Magma, PARI, SymPy, LaTeX or a PDF into tokens.

use super::span::Span;
use crate::support::{Error, ErrorKind, Result, limits};
use num_bigint::{BigInt, BigUint};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(BigInt),
    /// A hexadecimal or binary number, whose bits may be coefficients.
    Bits(BigUint),
    Name(String),
    /// One of `+ - * / ^ = , ( ) [ ] { }`.
    Sign(char),
    /// PARI's `Mod`, SymPy's `Eq` or LaTeX's `\frac`.
    Word(&'static str),
    End,
}

/// Part of an equation: given text, or what a constructor stands for, with the place to blame for it.
#[derive(Clone)]
pub(super) enum Piece<'a> {
    Given(Span<'a>),
    Implied(String, Span<'a>),
}

/// Tokens, each with the text from its first character on.
pub(super) struct Source<'a> {
    pub(super) tokens: Vec<(Token, Span<'a>)>,
}

/// Which runs of letters are one name, and no product of single letters.
#[derive(Clone, Copy)]
pub(super) enum Words<'a> {
    All,
    Only(&'a [String]),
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
const SIZES: [&str; 8] = ["left", "right", "big", "Big", "bigl", "bigr", "Bigl", "Bigr"];
const LAYOUT: [&str; 3] = ["quad", "qquad", "displaystyle"];

/// The plain name of a Greek letter that is spelled out.
pub(super) fn canonical(name: &str) -> String {
    GREEK.iter().find(|greek| greek.0 == name).map_or(name.into(), |greek| greek.1.into())
}

/// Whether some characters that make no token keep their neighbours from being a product. Only a plain or a thin space,
/// the size of a bracket and Magma's coercion do not.
fn is_boundary(gap: &[char]) -> bool {
    match gap {
        [' '] | ['\\', ',' | '!'] | [.., '!'] => false,
        ['\\', command @ ..] => !SIZES.contains(&command.iter().collect::<String>().as_str()),
        _ => true,
    }
}

impl Token {
    fn ends_a_factor(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Bits(_) | Self::Name(_) | Self::Sign(')' | ']' | '}'))
    }

    fn starts_a_factor(&self) -> bool {
        !matches!(self, Self::End | Self::Sign('+' | '-' | '*' | '/' | '^' | '=' | ',' | ')' | ']' | '}'))
    }
}

impl<'a> Source<'a> {
    /// The tokens of some pieces, of which there is at least one.
    pub(super) fn new(pieces: &[Piece<'a>], words: Words<'_>) -> Result<Self> {
        let mut source = Self { tokens: Vec::new() };
        for piece in pieces {
            match piece {
                Piece::Given(span) => source.append(span.chars(), words, &|at| span.after(at))?,
                Piece::Implied(text, span) => {
                    source.append(&text.chars().collect::<Vec<_>>(), words, &|_| *span)?
                }
            }
        }
        let (Piece::Given(last) | Piece::Implied(_, last)) = &pieces[pieces.len() - 1];
        source.tokens.push((Token::End, last.after(last.len())));
        Ok(source)
    }

    fn append(
        &mut self,
        characters: &[char],
        words: Words<'_>,
        place: &dyn Fn(usize) -> Span<'a>,
    ) -> Result<()> {
        let (mut at, mut is_apart) = (0, false);
        while at < characters.len() {
            let rest = &characters[at..];
            let (tokens, length) = next(rest, words).map_err(|(kind, what)| place(at).error(kind, &what))?;
            is_apart |= tokens.is_empty() && is_boundary(&rest[..length]);
            for (i, token) in tokens.into_iter().enumerate() {
                let follows = self.tokens.last().is_some_and(|last| last.0.ends_a_factor());
                if std::mem::take(&mut is_apart) && follows && token.starts_a_factor() {
                    return Err(
                        place(at).refuse("this is ambiguous: a new line or column, or a factor? Write `*`")
                    );
                }
                self.tokens.push((token, place(at + i)));
                self.join_index()?;
            }
            at += length;
        }
        Ok(())
    }

    /// Makes one name of `x[1]` or `x(1)`, and refuses `f(x)`.
    fn join_index(&mut self) -> Result<()> {
        let [.., (Token::Name(name), place), (Token::Sign(open), _), (inside, _), (Token::Sign(close), _)] =
            &self.tokens[..]
        else {
            return Ok(());
        };
        match inside {
            _ if !matches!((open, close), ('(', ')') | ('[', ']') | ('{', '}')) => {}
            Token::Number(index) => {
                let joined = (Token::Name(format!("{name}[{index}]")), *place);
                self.tokens.splice(self.tokens.len() - 4.., [joined]);
            }
            Token::Name(_) if *open == '(' || name.starts_with(|c| "fghpqFGHPQ".contains(c)) => {
                return Err(
                    place.refuse(&format!("`{name}` looks like a function; write it out, or write `*`"))
                );
            }
            _ => {}
        }
        Ok(())
    }

    /// Each name, with the place where it first stands.
    pub(super) fn names(&self) -> Names<'_, 'a> {
        let mut names = Names::new();
        for (token, place) in &self.tokens {
            if let Token::Name(name) = token {
                names.entry(name).or_insert(*place);
            }
        }
        names
    }

    pub(super) fn error(&self, kind: ErrorKind, token: usize, what: &str) -> Error {
        self.tokens[token].1.error(kind, what)
    }
}

pub(super) type Names<'s, 'a> = std::collections::BTreeMap<&'s str, Span<'a>>;

/// The name `sqrt(5)` for the square root of an integer, however it is written, and its length.
fn square_root(rest: &[char]) -> Option<(Token, usize)> {
    let words = ["sqrt", "Sqrt", "\\sqrt", "√"];
    let starts = |word: &&&str| word.chars().eq(rest.iter().copied().take(word.chars().count()));
    let start = words.iter().find(starts)?.chars().count();
    let brackets = usize::from(matches!(rest.get(start), Some('(' | '{')));
    let sign = usize::from(rest.get(start + brackets) == Some(&'-'));
    let digits = run(&rest[start + brackets + sign..], |c| c.is_ascii_digit());
    let end = start + brackets + sign + digits.len();
    let is_closed = brackets == 0 || matches!(rest.get(end), Some(')' | '}'));
    (is_closed && !digits.is_empty())
        .then(|| (Token::Name(format!("sqrt({}{digits})", "-".repeat(sign))), end + brackets))
}

type Step = std::result::Result<(Vec<Token>, usize), (ErrorKind, String)>;

fn run(rest: &[char], belongs: impl Fn(char) -> bool) -> String {
    rest.iter().take_while(|&&c| belongs(c)).collect()
}

/// The tokens at the start of `rest`, and how many characters they take.
fn next(rest: &[char], words: Words<'_>) -> Step {
    let refuse = |what: String| Err((ErrorKind::Input, what));
    let one = |token: Token, length: usize| Ok((vec![token], length));
    if let Some((token, length)) =
        matches!(words, Words::Only(known) if known.iter().any(|name| name.starts_with("sqrt")))
            .then(|| square_root(rest))
            .flatten()
    {
        return one(token, length);
    }
    match *rest {
        ['*', '*', ..] => one(Token::Sign('^'), 2),
        ['/', '/', next, ..] if !next.is_whitespace() => one(Token::Sign('/'), 2),
        ['\\', c @ ('{' | '}'), ..] => one(Token::Sign(c), 2),
        ['≡', ..] => one(Token::Sign('='), 1),
        ['=', '=', ..] => one(Token::Sign('='), 2),
        [c, ..] if "+-*/^=,()[]{}".contains(c) => one(Token::Sign(c), 1),
        ['$', '.', digit @ '1'..='9', ..] => one(Token::Name(format!("$.{digit}")), 3),
        [c, ..] if c.is_whitespace() || c == '$' => Ok((Vec::new(), 1)),
        ['.', '0'..='9', ..] => refuse("decimals are not field elements; write a fraction".into()),
        ['0', 'x' | 'X', digit, ..] if digit.is_ascii_hexdigit() => bits(rest, 16),
        ['0', 'b', '0' | '1', ..] => bits(rest, 2),
        ['0'..='9', ..] => number(rest),
        ['\\', c, ..] if c.is_whitespace() || ",;:!\\".contains(c) => Ok((Vec::new(), 2)),
        ['\\', c, ..] if !c.is_ascii_alphabetic() => refuse(format!("`\\{c}` has no meaning in an equation")),
        ['\\', ..] => {
            let command = run(&rest[1..], |c| c.is_ascii_alphabetic());
            let length = command.len() + 1;
            match (command.as_str(), GREEK.iter().find(|greek| greek.0 == command)) {
                ("cdot" | "times" | "ast", _) => one(Token::Sign('*'), length),
                ("equiv", _) => one(Token::Sign('='), length),
                ("frac" | "dfrac" | "tfrac", _) => one(Token::Word("frac"), length),
                (command, _) if LAYOUT.contains(&command) || SIZES.contains(&command) => {
                    Ok((Vec::new(), length))
                }
                (_, Some(_)) => names(&rest[1..], words).map(|(tokens, length)| (tokens, length + 1)),
                _ => refuse(format!("the LaTeX command \\{command} has no meaning in an equation")),
            }
        }
        [c, ..] if c.is_alphabetic() => names(rest, words),
        [c, ..] => refuse(format!("the character {c:?} has no meaning in an equation")),
        [] => Ok((Vec::new(), 1)),
    }
}

fn too_long() -> (ErrorKind, String) {
    (ErrorKind::Limit, format!("this number is past the limit of {} digits", limits::DIGITS))
}

/// Magma breaks a long number with a backslash at the end of the line.
fn number(rest: &[char]) -> Step {
    let (mut digits, mut length) = (String::new(), 0);
    loop {
        let part = run(&rest[length..], |c| c.is_ascii_digit());
        digits += &part;
        length += part.len();
        match rest[length..] {
            _ if digits.len() > limits::DIGITS => return Err(too_long()),
            ['\\', '\n', '0'..='9', ..] => length += 2,
            ['.', ..] => {
                return Err((ErrorKind::Input, "decimals are not field elements; write a fraction".into()));
            }
            _ => return Ok((vec![Token::Number(digits.parse().unwrap_or_default())], length)),
        }
    }
}

/// Standards print hexadecimal numbers in groups of eight digits.
fn bits(rest: &[char], radix: u32) -> Step {
    let mut digits = run(&rest[2..], |c| c.is_digit(radix));
    let mut length = 2 + digits.len();
    loop {
        let gap = rest[length..].iter().take_while(|c| c.is_whitespace()).count();
        let group = run(&rest[length + gap..], char::is_alphanumeric);
        if radix != 16 || group.len() != 8 || !group.chars().all(|c| c.is_ascii_hexdigit()) {
            break;
        }
        digits += &group;
        length += gap + 8;
    }
    let value = (digits.len() <= limits::DIGITS).then(|| BigUint::parse_bytes(digits.as_bytes(), radix));
    Ok((vec![Token::Bits(value.flatten().ok_or_else(too_long)?)], length))
}

/// A run of letters is a product of single letters, unless it is a known word. Digits join the last one.
fn names(rest: &[char], words: Words<'_>) -> Step {
    let identifier = run(rest, |c| c.is_alphanumeric() || c == '_');
    let length = identifier.chars().count();
    match rest[length..] {
        ['.', digit @ '1'..='9', ..] => {
            return Ok((vec![Token::Name(format!("{identifier}.{digit}"))], length + 2));
        }
        // Magma's coercion into a ring changes no value.
        ['!', '0'..='9' | '(' | '-', ..] if identifier.starts_with(['F', 'K', 'k', 'R', 'P']) => {
            return Ok((Vec::new(), length + 1));
        }
        _ if matches!(words, Words::Only(known) if known.contains(&identifier)) && length > 1 => {
            return Ok((vec![Token::Name(identifier)], length));
        }
        _ => {}
    }
    let word = run(rest, char::is_alphabetic);
    let letters = word.chars().count();
    let digits = |skip: usize| run(&rest[letters + skip..], |c| c.is_ascii_digit());
    let (suffix, length) = match rest[letters..] {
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
        _ if matches!(words, Words::All) => vec![word],
        _ if letters > 2
            && !word.chars().all(|c| "axyzuvwXYZ".contains(c) || GREEK.iter().any(|greek| greek.1 == c)) =>
        {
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
