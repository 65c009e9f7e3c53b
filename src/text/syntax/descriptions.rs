//! What stands before a curve's equations: a label, the words with which a program describes it, or the ring of an ideal.

use super::parser::Parser;
use super::source::{Read, refuse};
use super::token::{Gap, Token};
use super::tree::{Kind, Node, Statement};
use super::words::{Word, shown};
use crate::support::ErrorKind;

/// The words with which programs describe a curve. None of them changes its zeta function.
const CURVE_WORDS: &str = "the an a affine projective plane weighted smooth generic closed conic cubic quartic elliptic \
    hyperelliptic superelliptic cyclic cover curve scheme subscheme space of dimension genus jacobian function field in \
    product spaces algebraic x y p";
/// The same for the ring of an ideal. A quotient ring has other words.
const RING_WORDS: &str = "multivariate univariate graded laurent polynomial ring of rank";
/// No description or label has more tokens.
const LONGEST: usize = 64;

impl Parser<'_> {
    fn skip_words(&mut self, vocabulary: &str) {
        for _ in 0..LONGEST {
            let is_power = self.peek().is_word("p") && self.ahead(1).is_among("^");
            match self.peek() {
                _ if is_power => self.skip(if self.ahead(2).is_among("{") { 5 } else { 3 }),
                token if token.is_word(vocabulary) || matches!(token, Token::Number(_)) => self.skip(1),
                _ => return,
            }
        }
    }

    fn over(&mut self, found: &mut Vec<Statement>) -> Read<()> {
        if self.take_words("over") {
            found.push(Statement::Over(self.field()?));
        }
        Ok(())
    }

    /// `Hyperelliptic Curve over K defined by`, or Magma's `Algebraic function field defined over K by`.
    pub(super) fn description(&mut self) -> Read<Option<Vec<Statement>>> {
        let mut found = Vec::new();
        self.skip_words(CURVE_WORDS);
        let is_defined = self.peek().is_word("defined") && self.ahead(1).is_word("over");
        self.skip(is_defined.into());
        self.over(&mut found)?;
        self.take(",");
        let endings =
            if is_defined { &["by"][..] } else { &["defined by", "with equation", "with equations"] };
        if endings.iter().any(|ending| self.take_words(ending)) {
            self.take(":");
            return Ok(Some(found));
        }
        Ok(None)
    }

    /// Refuses a description that has some other word, since that could change the curve.
    pub(super) fn refuse_description(&mut self) -> Read<()> {
        let mut head = (0..LONGEST).take_while(|&ahead| {
            !self.ahead(ahead).is_among("+-*=≡≔;,") && (ahead == 0 || self.lexeme(ahead).gap < Gap::Line)
        });
        if !head.any(|ahead| self.ahead(ahead).is_word("defined") && self.ahead(ahead + 1).is_word("by")) {
            return Ok(());
        }
        self.skip_words(CURVE_WORDS);
        let word = self.peek().word().map_or(String::new(), |word| format!(" `{}`", shown(word)));
        self.refuse(&format!("the word{word} in this description is not understood"))
    }

    /// `x, y, z`, `x[1], x[2]` or `$.1, $.2`.
    fn variables(&mut self) -> Statement {
        let mut names: Vec<Word> = Vec::new();
        while let Some(name) = self.take_name() {
            let (name, length) = match (self.peek(), self.ahead(1)) {
                (Token::Sign('['), Token::Number(index)) => (format!("{name}[{index}]").into(), 3),
                (Token::Sign('.'), Token::Number(index)) => (format!("{name}.{index}").into(), 2),
                _ => (name, 0),
            };
            self.skip(length);
            names.push(name);
            if !self.take(",") {
                break;
            }
        }
        Statement::Variables(names)
    }

    /// Sage's `Ideal (…) of … over K`, or Magma's `Ideal of … over K … Basis: […]`.
    pub(super) fn printed_ideal(&mut self) -> Read<Option<Vec<Statement>>> {
        let (at, mut found) = (self.at(), Vec::new());
        if !self.take_words("ideal") {
            return Ok(None);
        }
        let listed = if self.peek().is_among("(") { Some(self.entries()?.1) } else { None };
        if !self.take_words("of") {
            return Ok(None);
        }
        let start = self.next;
        self.skip_words(RING_WORDS);
        // A ring may be known only by its name.
        self.skip((self.next == start && self.peek().word().is_some_and(|name| name.len() <= 2)).into());
        if self.take_words("in") {
            found.push(self.variables());
        }
        self.over(&mut found)?;
        let generators = listed.map_or_else(|| self.basis(&mut found), Ok)?;
        found.push(Statement::Value(Node { at, kind: Kind::Phrase("ideal", generators) }));
        Ok(Some(found))
    }

    /// Magma's lines on the order, the variables and what it knows of an ideal, and then the generators.
    fn basis(&mut self, found: &mut Vec<Statement>) -> Read<Vec<Node>> {
        loop {
            if self.peek().is_among("[") {
                return Ok(self.entries()?.1);
            } else if self.take_words("variables") && self.take(":") {
                found.push(self.variables());
            } else if self.take_words("weights") && self.take(":") && self.peek().is_among("[") {
                self.entries()?;
            } else if self.is_at_end()
                || self.peek().is_word("quotient algebra over")
                || self.peek().is_operator()
            {
                return self.refuse("the list of generators of an ideal in a polynomial ring should be here");
            } else {
                self.skip(1);
            }
        }
    }

    /// How many tokens stand before the colon that ends a label. Only the first label of a text may have commas or lines.
    fn label_length(&self) -> Option<usize> {
        let (mut depth, is_first) = (0, self.next == 0);
        for ahead in 0..LONGEST {
            let lexeme = self.lexeme(ahead);
            let is_apart = (ahead > 0 && lexeme.gap == Gap::Line) || lexeme.token.is_among(",");
            match lexeme.token {
                Token::Sign(':') if depth == 0 => {
                    return (*self.ahead(ahead + 1) != Token::End).then_some(ahead);
                }
                Token::Sign('≔') if depth == 0 && ahead > 1 && is_first && self.has_long_name() => {
                    return Some(ahead);
                }
                Token::Sign(';' | '≔') | Token::End if depth == 0 => return None,
                _ if depth == 0 && is_apart && !is_first => return None,
                _ => depth += lexeme.token.nesting(),
            }
        }
        None
    }

    /// Whether a text of one statement starts with a name of several words, as in `Curve C := …`. That is a label.
    fn has_long_name(&self) -> bool {
        let is_one = !self.lexemes.iter().rev().skip(2).any(|lexeme| lexeme.token.is_among(";"));
        is_one && !self.peek().is_among("(") && !self.ahead(1).is_among(",<(.")
    }

    /// The field that takes exactly the tokens up to the index `end`.
    fn field_up_to(&mut self, end: usize) -> Read<Node> {
        let field = self.field()?;
        if self.next == end { Ok(field) } else { self.refuse("the name of the field should end here") }
    }

    /// `C:`, `X0(44):`, `249:`, `E/F_7:`, `E(F_7):`, `C over K:`, `mod 7:` or `p = 7:`.
    pub(super) fn label(&mut self) -> Read<Option<Vec<Statement>>> {
        let Some(length) = self.label_length() else { return Ok(None) };
        let (at, start, end) = (self.at(), self.next, self.next + length);
        let is_plain =
            |token: &Token| !matches!(token, Token::Stray(_) | Token::Sign(_)) || token.is_among("_(){},.");
        let find = |wanted: &dyn Fn(&Token) -> bool| (0..length).find(|&ahead| wanted(self.ahead(ahead)));
        let is_residues = self.peek().is_word("Z ZZ") && self.ahead(1).is_among("/");
        let is_applied = self.ahead(1).is_among("(")
            && self.ahead(2).word().is_some_and(|word| word.starts_with('F') || word.starts_with("GF"))
            && self.lexemes[end - 1].token.is_among(")");
        let is_size = self.peek().is_word("p q") && self.ahead(1).is_among("=");
        let (name_length, found) = match find(&|token| token.is_among("/") || token.is_word("over")) {
            Some(mark) if !is_residues => (mark, Some((mark + 1, end))),
            _ if is_applied => (1, Some((2, end - 1))),
            _ if is_residues || is_size || find(&|token| token.is_word("mod modulo GF field")).is_some() => {
                (0, Some((0, end)))
            }
            _ => (length, None),
        };
        // A signed discriminant is a label too.
        let is_signed = length == 2 && self.peek().is_among("-") && matches!(self.ahead(1), Token::Number(_));
        let is_name = is_signed || (0..name_length).all(|ahead| is_plain(self.ahead(ahead)));
        let may_be_field = self.peek().word().is_some_and(|word| word.starts_with(char::is_uppercase));
        let statement = match found {
            Some((skipped, end)) if is_name => {
                self.skip(skipped);
                Some(Statement::Over(self.field_up_to(end)?))
            }
            _ => match may_be_field.then(|| self.field_up_to(end)) {
                Some(Ok(field)) if is_name || !self.has_operator(start..end) => Some(Statement::Label(field)),
                Some(Err(fault)) if fault.kind() != ErrorKind::Input => return Err(fault),
                _ if is_name => None,
                _ if self.lexemes[start + 1..end].iter().any(|lexeme| lexeme.gap == Gap::Line) => {
                    return Ok(None);
                }
                _ if self.lexemes[start..end].iter().any(|lexeme| lexeme.token.is_among(",")) => {
                    return Ok(None);
                }
                _ => return refuse(at, "what stands before this colon is no label"),
            },
        };
        self.next = end + 1;
        Ok(Some(statement.into_iter().collect()))
    }

    /// Whether some tokens are more than the name of a field could be, so that no label may hide them.
    fn has_operator(&self, range: std::ops::Range<usize>) -> bool {
        let is_field =
            self.lexemes[range.start].token.word().is_some_and(|word| word.starts_with(['F', 'G', 'Q']));
        !is_field || self.lexemes[range].iter().any(|lexeme| lexeme.token.is_among("=≡[*"))
    }
}
