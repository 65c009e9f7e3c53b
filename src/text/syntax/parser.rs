//! The parser's place among the tokens. Its productions are in the files after this one.

use super::lexer::lexemes;
use super::remarks::Dialect;
use super::source::{Fault, Place, Read, Source, refuse};
use super::token::{Gap, Lexeme, Token};
use super::words::Word;
use crate::support::limits;
use std::ops::Range;

/// How often a character may be read, on average.
const READINGS: usize = 16;

pub(super) struct Parser<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) dialect: Dialect,
    pub(super) lexemes: Vec<Lexeme>,
    /// The index of the next token.
    pub(super) next: usize,
    /// How many productions are open.
    pub(super) depth: usize,
    /// How many more may be opened. A phrase that does not fit is read again, and this keeps the time linear.
    pub(super) allowance: usize,
    /// Whether the parser is outside all brackets, where the end of a line can end a statement.
    pub(super) is_outside: bool,
    /// Whether the statement has had an equals sign.
    pub(super) has_sides: bool,
    /// Whether two factors side by side multiply. In the size of a printed field they do not, since words follow it.
    pub(super) multiplies: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn new(source: &'a Source<'a>) -> Read<Self> {
        let whole = 0..source.characters.len();
        let dialect = Dialect::of(source.between(whole.start, whole.end));
        Self::within(source, whole, dialect)
    }

    pub(super) fn within(source: &'a Source<'a>, range: Range<Place>, dialect: Dialect) -> Read<Self> {
        let allowance = READINGS * (range.len() + 1);
        let lexemes = lexemes(source, range, dialect)?;
        Ok(Self {
            source,
            dialect,
            lexemes,
            next: 0,
            depth: 0,
            allowance,
            is_outside: true,
            has_sides: false,
            multiplies: true,
        })
    }

    pub(super) fn lexeme(&self, ahead: usize) -> &Lexeme {
        &self.lexemes[(self.next + ahead).min(self.lexemes.len() - 1)]
    }

    pub(super) fn ahead(&self, ahead: usize) -> &Token {
        &self.lexeme(ahead).token
    }

    pub(super) fn peek(&self) -> &Token {
        self.ahead(0)
    }

    pub(super) fn at(&self) -> Place {
        self.lexeme(0).at
    }

    pub(super) fn gap(&self) -> Gap {
        self.lexeme(0).gap
    }

    pub(super) fn is_at_end(&self) -> bool {
        *self.peek() == Token::End
    }

    pub(super) fn skip(&mut self, count: usize) {
        self.next = (self.next + count).min(self.lexemes.len() - 1);
    }

    /// Takes one of some signs.
    pub(super) fn take(&mut self, signs: &str) -> bool {
        let is_there = self.peek().is_among(signs);
        self.skip(is_there.into());
        is_there
    }

    /// Takes all of some words in order, in any letter case, or none of them.
    pub(super) fn take_words(&mut self, words: &str) -> bool {
        if self.peek().word().is_none() {
            return false;
        }
        let are_there = words.split(' ').enumerate().all(|(ahead, word)| self.ahead(ahead).is_word(word));
        self.skip(if are_there { words.split(' ').count() } else { 0 });
        are_there
    }

    pub(super) fn take_name(&mut self) -> Option<Word> {
        let name = self.peek().word()?.clone();
        self.skip(1);
        Some(name)
    }

    /// What a production finds. If that is nothing, no token is taken.
    pub(super) fn attempt<T>(
        &mut self,
        production: impl FnOnce(&mut Self) -> Read<Option<T>>,
    ) -> Read<Option<T>> {
        let start = self.next;
        let found = production(self)?;
        self.next = if found.is_some() { self.next } else { start };
        Ok(found)
    }

    /// A production one level deeper.
    pub(super) fn nested<T>(&mut self, production: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth > limits::NESTING {
            let why = format!("the nesting is past the limit of {}", limits::NESTING);
            return Err(Fault::limit(self.at(), why));
        }
        let Lexeme { at, end, .. } = *self.lexeme(0);
        let left = self.allowance.checked_sub((end - at).max(1));
        self.allowance =
            left.ok_or_else(|| Fault::limit(at, "these phrases are past the limit on nesting"))?;
        let outer = (self.is_outside, self.multiplies);
        self.depth += 1;
        let found = production(self);
        self.depth -= 1;
        (self.is_outside, self.multiplies) = outer;
        found
    }

    /// Refuses the next token: for its own reason if it is a stray one.
    pub(super) fn refuse<T>(&self, what: &str) -> Read<T> {
        refuse(self.at(), if let Token::Stray(reason) = self.peek() { reason } else { what })
    }
}
