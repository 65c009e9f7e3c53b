//! Expressions, by Pratt's method: an operand, and then each run of operators that binds tightly enough.

use super::parser::Parser;
use super::source::{Place, Read, refuse};
use super::token::{DEFINES, EQUALS, FRACTION, Gap, NO_DECIMALS, Token};
use super::tree::{Bracket, Kind, Node, Operand, Operator, Precedence, Suffix};
use super::words::{Word, canonical};
use std::rc::Rc;

/// Words that end an expression. Any other word after a factor is another factor.
const KEYWORDS: &str = "over modulo and with defined";
/// Magma's constructors, as in `ext<F | f>`.
const CONSTRUCTORS: &str = "ext ideal quo";
pub(super) const APART: &str = "this is ambiguous: a new line or column, or a factor? Write `*`";

impl Operator {
    fn precedence(self) -> Precedence {
        match self {
            Self::Is | Self::Equals => Precedence::Relation,
            Self::Plus | Self::PlusOnNewLine => Precedence::Sum,
            Self::Times | Self::Over | Self::Beside => Precedence::Product,
        }
    }
}

impl Precedence {
    /// The neutral operator of this precedence, and the precedence of its operands.
    fn parts(self) -> (Operator, Self) {
        match self {
            Self::Relation => (Operator::Is, Self::Sum),
            Self::Sum => (Operator::Plus, Self::Product),
            Self::Product | Self::Factor => (Operator::Times, Self::Factor),
        }
    }
}

pub(super) fn operation(precedence: Precedence, operands: Vec<(Operator, Node)>) -> Node {
    let at = operands[0].1.at;
    let operands = operands.into_iter().map(|(operator, node)| Operand { operator, at: node.at, node });
    Node { at, kind: Kind::Operation(precedence, operands.collect()) }
}

pub(super) fn quoted_name(at: Place, name: Word) -> Node {
    Node { at, kind: Kind::Quoted(name.clone(), Rc::new(Ok(Node { at, kind: Kind::Word(name) }))) }
}

/// Whether this is `GF(2)[t]` or the like, whose modulus needs no brackets.
fn is_polynomial_ring(node: &Node) -> bool {
    let Kind::Chain(head, suffixes) = &node.kind else { return false };
    let has_variable = matches!(suffixes.last(), Some(Suffix::Brackets(_, Bracket::Square, names)) if names.len() == 1 && names[0].word().is_some());
    has_variable && head.word().is_some_and(|name| name.starts_with(['F', 'G', 'Q']))
}

impl Parser<'_> {
    pub(super) fn expression(&mut self, weakest: Precedence) -> Read<Node> {
        let mut left = self.factor()?;
        while let Some(operator) = self.operator()?.filter(|operator| operator.precedence() >= weakest) {
            left = self.run(operator.precedence(), left)?;
        }
        Ok(left)
    }

    /// All the operands of one precedence.
    fn run(&mut self, precedence: Precedence, first: Node) -> Read<Node> {
        let (at, (neutral, tighter)) = (first.at, precedence.parts());
        let mut operands = vec![Operand { operator: neutral, at, node: first }];
        while let Some(operator) = self.operator()?.filter(|operator| operator.precedence() == precedence) {
            let at = self.at();
            self.has_sides |= precedence == Precedence::Relation;
            self.skip((precedence != Precedence::Sum && operator != Operator::Beside).into());
            let node = match operator == Operator::Over && is_polynomial_ring(&operands[0].node) {
                true => self.nested(|parser| parser.expression(Precedence::Sum))?,
                false => self.expression(tighter)?,
            };
            operands.push(Operand { operator, at, node });
        }
        Ok(Node { at, kind: Kind::Operation(precedence, operands) })
    }

    /// Whether `mod p` or `(mod p)` starts here.
    pub(super) fn is_at_modulo(&self) -> bool {
        let token = self.ahead(self.peek().is_among("(").into());
        token.word().is_some_and(|word| ["mod", "modulo"].contains(&&**word))
    }

    /// Whether the rest of the line has an equals sign outside brackets.
    fn line_has_sides(&self) -> bool {
        let mut depth = 0;
        for (place, lexeme) in self.lexemes[self.next..].iter().enumerate() {
            if depth == 0 && ((place > 0 && lexeme.gap == Gap::Line) || lexeme.token.is_among(",;")) {
                break;
            } else if depth == 0 && lexeme.token.is_among("=≡") {
                return true;
            }
            depth += lexeme.token.nesting();
        }
        false
    }

    /// The operator here. A line goes on from the one before if an operator joins them, but for a minus sign that starts a
    /// second equation.
    fn operator(&self) -> Read<Option<Operator>> {
        let is_new_line = self.is_outside && self.gap() == Gap::Line;
        Ok(match self.peek() {
            Token::Sign('=') => Some(Operator::Is),
            Token::Sign(EQUALS) => Some(Operator::Equals),
            Token::Sign('-') if is_new_line => {
                (!self.has_sides || !self.line_has_sides()).then_some(Operator::PlusOnNewLine)
            }
            Token::Sign('+' | '-') => Some(Operator::Plus),
            Token::Sign('*') => Some(Operator::Times),
            Token::Sign('/') => Some(Operator::Over),
            token if is_new_line || !self.multiplies || token.is_word(KEYWORDS) || self.is_at_modulo() => {
                None
            }
            Token::Number(_)
            | Token::Bits(_)
            | Token::Decimal
            | Token::Word(_)
            | Token::Sign('(' | '[' | '{') => match self.peek() {
                _ if self.gap() > Gap::Space => return self.refuse(APART),
                Token::Word(_) | Token::Sign(_) => Some(Operator::Beside),
                _ => return self.refuse("an operator is missing before this number"),
            },
            _ => None,
        })
    }

    /// What `production` finds after any signs.
    fn signed(&mut self, production: fn(&mut Self) -> Read<Node>) -> Read<Node> {
        let (at, mut is_negative) = (self.at(), false);
        while self.peek().is_among("+-") {
            is_negative ^= self.peek().is_among("-");
            self.skip(1);
        }
        let node = self.nested(production)?;
        Ok(if is_negative { Node { at, kind: Kind::Negated(Box::new(node)) } } else { node })
    }

    fn factor(&mut self) -> Read<Node> {
        self.signed(Self::chain)
    }

    /// An atom with its arguments, indices and methods, and then its exponent.
    fn chain(&mut self) -> Read<Node> {
        let head = if let Some(phrase) = self.phrase()? { phrase } else { self.atom()? };
        let (mut suffixes, takes_brackets) = (Vec::new(), matches!(head.kind, Kind::Word(_)));
        while let Some(suffix) = self.suffix(takes_brackets)? {
            suffixes.push(suffix);
        }
        let at = self.at();
        if self.take("^") {
            suffixes.push(Suffix::Power(at, self.signed(Self::atom)?));
            if self.peek().is_among("^") {
                return self.refuse("a power of a power is ambiguous; write brackets");
            }
        }
        Ok(if suffixes.is_empty() {
            head
        } else {
            Node { at: head.at, kind: Kind::Chain(Box::new(head), suffixes) }
        })
    }

    fn suffix(&mut self, takes_brackets: bool) -> Read<Option<Suffix>> {
        let (at, is_near) = (self.at(), self.gap() <= Gap::Space);
        let is_member = self.gap() == Gap::Nothing && self.lexeme(1).gap == Gap::Nothing;
        Ok(Some(match (self.peek(), self.ahead(1)) {
            (Token::Sign('(' | '[' | '{'), _) if takes_brackets && is_near && !self.is_at_modulo() => {
                let (bracket, entries) = self.entries()?;
                Suffix::Brackets(at, bracket, entries)
            }
            (Token::Sign('.'), Token::Number(index)) if is_member => {
                let index = index.clone();
                self.skip(2);
                Suffix::Generator(index)
            }
            (Token::Sign('.'), Token::Word(name)) if is_member => {
                let name = name.clone();
                self.skip(2);
                let is_called = self.peek().is_among("(") && self.gap() <= Gap::Space;
                Suffix::Method(at + 1, name, if is_called { self.entries()?.1 } else { Vec::new() })
            }
            (Token::Sign('_'), _) if is_near => {
                self.skip(1);
                Suffix::Subscript(self.nested(Self::atom)?)
            }
            (Token::Sign('!'), _) if is_near => {
                self.skip(1);
                Suffix::Coerce(self.factor()?)
            }
            _ => return Ok(None),
        }))
    }

    pub(super) fn atom(&mut self) -> Read<Node> {
        let at = self.at();
        let kind = match (self.peek(), self.ahead(1)) {
            (Token::Number(number), _) => Kind::Number(number.clone()),
            (Token::Bits(bits), _) => Kind::Bits(bits.clone()),
            (Token::Decimal, _) => Kind::Decimal,
            (Token::Quoted, _) => self.quoted(),
            (Token::Sign('%'), _) => Kind::LastResult,
            (Token::Sign('(' | '[' | '{' | '<'), _) => return self.list(),
            (Token::Word(word), _) if &**word == FRACTION => return self.fraction(),
            (token, _) if token.is_word("sqrt cbrt") => return self.root(),
            (token, Token::Sign('<')) if token.is_word(CONSTRUCTORS) => return self.constructor(),
            (Token::Word(word), Token::Number(order)) if &**word == "ζ" => {
                let name = format!("ζ_{order}");
                self.skip(1);
                Kind::Word(name.into())
            }
            (Token::Word(word), _) => Kind::Word(word.clone()),
            // Julia's symbol.
            (Token::Sign(':'), Token::Word(name)) if !self.is_outside => {
                let node = quoted_name(at, name.clone());
                self.skip(1);
                node.kind
            }
            (Token::Sign('#'), _) => {
                self.skip(1);
                return Ok(Node { at, kind: Kind::Phrase("cardinality", vec![self.factor()?]) });
            }
            (Token::Sign('.'), Token::Number(_)) => return self.refuse(NO_DECIMALS),
            (Token::End, _) => return self.refuse("the text ends where a term should be"),
            _ => return self.refuse("a number, a variable or a bracket should be here"),
        };
        self.skip(1);
        Ok(Node { at, kind })
    }

    /// A string may be a name, a label or an equation.
    fn quoted(&self) -> Kind {
        let range = self.at() + 1..self.lexeme(0).end - 1;
        let text = canonical(self.source.between(range.start, range.end).trim());
        let inside = Parser::within(self.source, range, self.dialect).and_then(|mut parser| {
            (parser.depth, parser.is_outside) = (self.depth, false);
            let node = parser.expression(Precedence::Relation)?;
            if parser.is_at_end() { Ok(node) } else { parser.refuse("the equation should end here") }
        });
        Kind::Quoted(text, Rc::new(inside))
    }

    /// `\frac{a}{b}`. Without braces, LaTeX takes one character.
    fn fraction(&mut self) -> Read<Node> {
        let at = self.at();
        self.skip(1);
        let mut part = |operator: Operator| {
            let is_one = self.peek().is_among("{(") || self.lexeme(0).end == self.at() + 1;
            if is_one { Ok((operator, self.nested(Self::atom)?)) } else { self.refuse("`{` should be here") }
        };
        let quotient = operation(Precedence::Product, vec![part(Operator::Times)?, part(Operator::Over)?]);
        Ok(Node { at, kind: Kind::List(Bracket::Round, vec![quotient]) })
    }

    /// `sqrt(d)`, `√d` or `\sqrt[n]{d}`.
    fn root(&mut self) -> Read<Node> {
        let (at, is_cubic) = (self.at(), self.peek().is_word("cbrt"));
        self.skip(1);
        let degree = match self.peek() {
            Token::Sign('[') if !is_cubic => self.nested(Self::atom)?,
            _ => Node { at, kind: Kind::Number((2 + u8::from(is_cubic)).into()) },
        };
        Ok(Node { at, kind: Kind::Phrase("sqrtn", vec![self.signed(Self::atom)?, degree]) })
    }

    /// `ext<F | f>` is `ext(F, f)`.
    fn constructor(&mut self) -> Read<Node> {
        let name = CONSTRUCTORS.split(' ').find(|name| self.peek().is_word(name)).unwrap_or_default();
        let at = self.at();
        self.skip(1);
        match self.list()?.kind {
            Kind::ListOver(ring, mut arguments) => {
                arguments.insert(0, *ring);
                Ok(Node { at, kind: Kind::Phrase(name, arguments) })
            }
            _ => refuse(at, format!("write this as `{name}<R | …>`")),
        }
    }

    /// The entries in the brackets that open here.
    pub(super) fn entries(&mut self) -> Read<(Bracket, Vec<Node>)> {
        let list = self.list()?;
        match list.kind {
            Kind::List(bracket, entries) => Ok((bracket, entries)),
            _ => refuse(list.at, "an operator is missing before this list"),
        }
    }

    fn list(&mut self) -> Read<Node> {
        let at = self.at();
        let (bracket, closing, separators) = match self.peek() {
            Token::Sign('(') => (Bracket::Round, ")", ","),
            Token::Sign('[') => (Bracket::Square, "]", ","),
            Token::Sign('<') => (Bracket::Round, ">", ","),
            _ => (Bracket::Curly, "}", ",;"),
        };
        self.skip(1);
        let outer = (self.is_outside, self.multiplies, self.has_sides);
        (self.is_outside, self.multiplies) = (false, true);
        let (mut ring, mut entries) = (None, Vec::new());
        while !self.take(closing) {
            entries.push(self.entry()?);
            if entries.len() == 1 && ring.is_none() && self.take("|") {
                ring = entries.pop();
            } else if let Some(list) =
                self.copied_list(&entries)?.filter(|_| ring.is_none() && self.take(closing))
            {
                (self.is_outside, self.multiplies, self.has_sides) = outer;
                return Ok(list);
            } else if !self.take_separator(separators, bracket) && !self.peek().is_among(closing) {
                return match self.peek() {
                    Token::Stray(_) => self.refuse(""),
                    _ => refuse(at, "this bracket is not closed"),
                };
            }
        }
        (self.is_outside, self.multiplies, self.has_sides) = outer;
        let kind = match ring {
            Some(ring) => Kind::ListOver(Box::new(ring), entries),
            None => Kind::List(bracket, entries),
        };
        Ok(Node { at, kind })
    }

    /// Braces may also part their entries by `and`, and Magma's parameters follow a colon.
    fn take_separator(&mut self, separators: &str, bracket: Bracket) -> bool {
        let is_parameter = self.peek().is_among(":") && *self.ahead(2) == Token::Sign(DEFINES);
        let is_parted = self.take(if is_parameter { ":" } else { separators });
        (bracket == Bracket::Curly && self.take_words("and")) || is_parted
    }

    /// One entry of a list. Magma's `name := value` is a keyword, as Sage's `name = value` is.
    fn entry(&mut self) -> Read<Node> {
        if let Some(field) =
            self.attempt(|parser| Ok(parser.residues()?.filter(|_| parser.peek().is_among(","))))?
        {
            return Ok(field);
        }
        let entry = self.expression(Precedence::Relation)?;
        if entry.word().is_none() || !self.take("≔") {
            return Ok(entry);
        }
        let value = self.expression(Precedence::Sum)?;
        Ok(operation(Precedence::Relation, vec![(Operator::Is, entry), (Operator::Is, value)]))
    }

    /// The list `L` in Magma's `[a : a in L]`. There are no other loops.
    fn copied_list(&mut self, entries: &[Node]) -> Read<Option<Node>> {
        if !self.peek().is_among(":") || !self.ahead(2).is_word("in") {
            return Ok(None);
        } else if !matches!(entries, [only] if only.word().is_some() && only.word() == self.ahead(1).word()) {
            return self.refuse("a text has no loops; write the list out");
        }
        self.skip(3);
        let list = self.factor()?;
        if self.peek().is_among("]") { Ok(Some(list)) } else { self.refuse("`]` should be here") }
    }
}
