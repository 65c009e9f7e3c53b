//! Tokens. LaTeX and Unicode are only spellings of them.

use super::source::Place;
use super::words::Word;
use num_bigint::{BigInt, BigUint};

/// The sign for `:=`.
pub(super) const DEFINES: char = '≔';
/// The sign for `==`, which never assigns.
pub(super) const EQUALS: char = '≡';
pub(super) const FRACTION: &str = "\\frac";
pub(crate) const NO_DECIMALS: &str = "decimals are not field elements; write a fraction";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(BigInt),
    /// A hexadecimal or binary number, whose bits may be coefficients.
    Bits(BigUint),
    Decimal,
    Word(Word),
    /// A string with its quotation marks.
    Quoted,
    Sign(char),
    /// What has no meaning, with the reason. It is an error unless it stands in a cell of a table.
    Stray(Box<str>),
    End,
}

/// What stands before a token, in rising order of how far it sets the token apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    Nothing,
    Space,
    /// A tab, a wide space or the edge of a formula. Factors on its two sides do not multiply.
    Boundary,
    Line,
}

#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub(super) token: Token,
    pub(super) gap: Gap,
    pub(super) at: Place,
    pub(super) end: Place,
}

impl Token {
    #[inline]
    pub(super) fn is_among(&self, signs: &str) -> bool {
        matches!(self, Self::Sign(sign) if signs.chars().any(|known| known == *sign))
    }

    pub(super) fn word(&self) -> Option<&Word> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }

    /// Whether this is one of some words that spaces part, in any letter case.
    pub(super) fn is_word(&self, words: &str) -> bool {
        let known = || words.as_bytes().split(|&byte| byte == b' ');
        self.word().is_some_and(|word| known().any(|known| known.eq_ignore_ascii_case(word.as_bytes())))
    }

    pub(super) fn is_operator(&self) -> bool {
        self.is_among("+-*/^=≡≔")
    }

    /// 1 for an opening bracket, and −1 for a closing one.
    pub(super) fn nesting(&self) -> isize {
        isize::from(self.is_among("([{")) - isize::from(self.is_among(")]}"))
    }
}
