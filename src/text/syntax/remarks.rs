//! What a program's text holds beside its statements: prompts, comments and imports.

use super::words;

const PROMPTS: [&str; 12] =
    ["sage:", "....:", "gp:", "gp >", "gp>", "pari:", "magma:", "oscar:", "julia>", ">>>", ">", "?"];
/// With them, the fence of Markdown.
const IMPORTS: [&str; 6] = ["```", "from sage", "from sympy", "import sympy", "using Oscar", "using Nemo"];
/// GP's timer prints this.
const TIMER: &str = "time = ";
/// Words that only GP has. In any other text `\\` may well be LaTeX's end of a line.
const GP_WORDS: [&str; 7] = ["ellinit", "hyperellcharpoly", "genus2red(", "lfun", "nfinit", "ffgen", "Pol("];
/// Words that go on with an equation, and so start no comment.
const JOINING_WORDS: [&str; 7] = ["over", "mod", "Mod", "modulo", "and", "with", "defined"];

/// The language of a text, where its marks leave no doubt. It decides what starts a comment, and where indices start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dialect {
    Magma,
    Sage,
    Gp,
    Unknown,
}

pub(super) fn starts(text: &[char], start: &str) -> bool {
    let mut rest = text.iter();
    start.chars().all(|c| rest.next() == Some(&c))
}

impl Dialect {
    pub(super) fn of(text: &str) -> Self {
        if text.contains("sage:") || text.contains(".<") {
            Self::Sage
        } else if text.contains(":=") {
            Self::Magma
        } else if GP_WORDS.iter().any(|word| text.contains(word)) {
            Self::Gp
        } else {
            Self::Unknown
        }
    }
}

pub(super) fn line_length(text: &[char]) -> usize {
    text.iter().take_while(|&&c| c != '\n').count()
}

/// The length of the prompt that a line starts with.
pub(super) fn prompt(line: &[char]) -> Option<usize> {
    let digits =
        |from: usize| line.iter().skip(from).take_while(|c| c.is_ascii_digit() || **c == ':').count();
    // GP's `(12:30) gp >` and IPython's `In [1]:`.
    let mut numbered = [("(", ") gp >"), ("In [", "]:")].into_iter().filter(|marks| starts(line, marks.0));
    let numbered = numbered.find_map(|(open, close)| {
        let end = open.len() + digits(open.len());
        starts(&line[end..], close).then_some(end + close.len())
    });
    let plain = || PROMPTS.iter().find(|prompt| starts(line, prompt)).map(|prompt| prompt.len());
    // `gp := …` assigns, and `>;` closes a constructor.
    numbered.or_else(plain).filter(|&length| !matches!(line.get(length), Some('=' | ';')))
}

/// Whether a line starts by giving something a name.
pub(super) fn is_assignment(line: &[char]) -> bool {
    let name = line.iter().take_while(|c| c.is_alphanumeric() || **c == '_').count();
    let rest = &line[name + line[name..].iter().take_while(|&&c| c == ' ').count()..];
    name > 0 && !starts(line, TIMER) && ["=", ":=", "<", ".<"].iter().any(|mark| starts(rest, mark))
}

/// Whether the next word can be no part of an equation.
fn is_prose(text: &[char]) -> bool {
    let word: String = text.iter().skip_while(|&&c| c == ' ').take_while(|c| c.is_alphabetic()).collect();
    words::letters(&word).is_none() && !JOINING_WORDS.contains(&word.as_str())
}

/// The same for any of the words that come next, with only spaces between them.
fn has_prose(text: &[char]) -> bool {
    let words = &text[..text.iter().take_while(|c| c.is_alphabetic() || **c == ' ').count()];
    words.split(|&c| c == ' ').any(is_prose)
}

/// What stands before a possible comment.
#[derive(Clone, Copy)]
pub(super) struct Before {
    pub(super) is_operand: bool,
    pub(super) is_line_start: bool,
    pub(super) is_space: bool,
}

/// The length of the comment that starts here. `//` is also a fraction, and `#` the order of a group in Magma.
pub(super) fn comment(text: &[char], before: Before, dialect: Dialect) -> Option<usize> {
    let is_spaced = text.get(2).is_none_or(|c| c.is_whitespace());
    let is_comment = match text {
        ['/', '*', ..] => return text[2..].windows(2).position(|end| end == ['*', '/']).map(|at| at + 4),
        ['#', next, ..] => dialect != Dialect::Magma || !(next.is_alphabetic() || *next == '('),
        ['#'] => true,
        ['/', '/', rest @ ..] => {
            let is_remark = dialect != Dialect::Sage
                && if is_spaced { has_prose(rest) } else { before.is_space && is_prose(rest) };
            !before.is_operand
                || before.is_line_start
                || is_remark
                || (is_spaced && dialect == Dialect::Magma)
        }
        ['\\', '\\', ..] if dialect == Dialect::Gp => true,
        ['\\', '\\', rest @ ..] => {
            (before.is_line_start || !before.is_operand)
                && is_prose(rest)
                && !rest.iter().take_while(|c| !"\n\\".contains(**c)).any(|&c| c == '=')
        }
        _ => before.is_line_start && IMPORTS.iter().any(|import| starts(text, import)),
    };
    is_comment.then(|| line_length(text))
}
