//! Statements: assignments, equations, and the clauses that name a field.

use super::expression::{APART, operation};
use super::parser::Parser;
use super::source::{Read, Source, refuse};
use super::token::{Gap, Lexeme, Token};
use super::tree::{Bracket, Kind, Node, Operator, Precedence, Program, Separator, Statement};
use super::words::{self, Word};

/// Magma's commands that take their arguments with no brackets.
const COMMANDS: &str = "print printf time assert";

pub(crate) fn program(source: &Source<'_>) -> Read<Program> {
    Parser::new(source)?.program()
}

/// The same for a text that describes a field, where a phrase such as `F 7` or `mod 7` may be the whole.
pub(crate) fn field_program(source: &Source<'_>) -> Read<Program> {
    let mut parser = Parser::new(source)?;
    let field = parser.field();
    while parser.take(".,;:") {}
    match field {
        Ok(field) if parser.is_at_end() => Ok(Program {
            statements: vec![(Statement::Value(field), Separator::Line)],
            dialect: parser.dialect,
        }),
        _ => Parser::new(source)?.program(),
    }
}

impl Parser<'_> {
    fn program(mut self) -> Read<Program> {
        let mut statements = Vec::new();
        while self.take(";") {}
        while !self.is_at_end() {
            let mut found = self.statement()?;
            self.clause(&mut found)?;
            let separator = self.separator()?;
            if let (Some(Statement::Modulo(prime)), false) = (found.last(), self.is_at_end()) {
                return refuse(prime.at, "`mod` names the field, and stands only at the end of the text");
            }
            statements.extend(found.into_iter().map(|statement| (statement, separator)));
        }
        Ok(Program { statements, dialect: self.dialect })
    }

    /// One statement, after any that its label or its description stand for.
    fn statement(&mut self) -> Read<Vec<Statement>> {
        let mut found = Vec::new();
        loop {
            if let Some(ideal) = self.attempt(Self::printed_ideal)? {
                found.extend(ideal);
                return Ok(found);
            } else if let Some(before) = self.attempt(Self::description)? {
                found.extend(before);
            } else if let Some(before) = self.attempt(Self::label)? {
                found.extend(before);
            } else if !self.take_result_name() {
                break;
            }
        }
        if self.is_at_modulo() || self.peek().is_word("over") {
            return Ok(found);
        }
        self.refuse_description()?;
        self.has_sides = false;
        let start = self.next;
        found.push(match self.attempt(|parser| Ok(parser.target()))? {
            Some((names, generators)) => {
                Statement::Assignment { value: self.assigned(names.len())?, names, generators }
            }
            None => Statement::Value(self.value()?),
        });
        refuse_equation_number(&self.lexemes[start..self.next])?;
        Ok(found)
    }

    /// The right side of an assignment to so many names, which may list a value for each.
    fn assigned(&mut self, count: usize) -> Read<Node> {
        let (at, mut values) = (self.at(), vec![self.expression(Precedence::Relation)?]);
        while values.len() < count && self.take(",") {
            values.push(self.expression(Precedence::Sum)?);
        }
        Ok(if values.len() == 1 {
            values.remove(0)
        } else {
            Node { at, kind: Kind::List(Bracket::Round, values) }
        })
    }

    /// GP's `%1 =`, and Singular's `ideal I =`. The type in its `poly f =` says nothing more.
    fn take_result_name(&mut self) -> bool {
        let length = match (self.peek(), self.ahead(1), self.ahead(2)) {
            (Token::Sign('%'), Token::Sign('='), _) => 2,
            (Token::Sign('%'), Token::Number(_), Token::Sign('=')) => 3,
            (token, Token::Word(_), Token::Sign('=')) if token.is_word("ideal") => 3,
            (token, Token::Word(_), Token::Sign('=')) if token.is_word("poly") => {
                self.lexemes[self.next + 2].token = Token::Sign('≔');
                1
            }
            _ => 0,
        };
        self.skip(length);
        length > 0
    }

    fn value(&mut self) -> Read<Node> {
        let at = self.at();
        if self.peek().is_word(COMMANDS)
            && matches!(self.ahead(1), Token::Word(_) | Token::Quoted | Token::Sign('#'))
        {
            self.skip(1);
            let mut arguments = vec![self.expression(Precedence::Sum)?];
            while self.take(",") {
                arguments.push(self.expression(Precedence::Sum)?);
            }
            return Ok(Node { at, kind: Kind::Phrase("print", arguments) });
        }
        let value = self.expression(Precedence::Relation)?;
        if !self.take("≔") {
            return Ok(value);
        }
        // `f(x, y) := …` defines a function, and `X0(44) := …` has a label.
        let definition = self.expression(Precedence::Relation)?;
        match value.calls()[..] {
            [(_, parameters)] if parameters.iter().all(|parameter| parameter.word().is_some()) => {
                Ok(operation(Precedence::Relation, vec![(Operator::Is, value), (Operator::Is, definition)]))
            }
            [(_, [Node { kind: Kind::Number(_), .. }])] => Ok(definition),
            _ => refuse(at, "a name should stand before `:=`"),
        }
    }

    /// The names and the generators before the sign of an assignment. A single name before `=` is left alone, since that
    /// may be an equation.
    fn target(&mut self) -> Option<(Vec<Word>, Vec<Word>)> {
        /// More names than this are a list of polynomials.
        const MOST_NAMES: usize = 64;
        let name = |parser: &mut Self| if parser.take("_") { Some("_".into()) } else { parser.take_name() };
        let mut is_enclosed = self.take("([");
        let mut names = vec![name(self)?];
        let start = self.next;
        let generators = self.generators()?;
        let has_generators = self.next > start;
        while names.len() < MOST_NAMES && self.take(",") {
            is_enclosed |= self.take("(");
            names.push(name(self)?);
        }
        (!is_enclosed || self.take(")]")).then_some(())?;
        let is_call = self.ahead(1).word().is_some_and(|word| word.len() > 1) && self.ahead(2).is_among("([");
        let is_method = self.ahead(2).is_among(".") && self.ahead(3).word().is_some();
        let is_ring = self.ahead(2).is_among("[") && *self.ahead(3) == Token::Quoted;
        let are_coordinates = names
            .iter()
            .any(|name| words::rank(name).is_some() || words::letters(name).is_some_and(|all| all.len() > 1));
        let is_plain =
            has_generators || (names.len() > 1 && (is_call || is_method || is_ring || !are_coordinates));
        self.take(if is_plain { "≔=" } else { "≔" }).then_some((names, generators))
    }

    /// `over K`, `mod p` or `(mod p)` after a statement. The field comes first, since it may name a generator.
    fn clause(&mut self, found: &mut Vec<Statement>) -> Read<()> {
        if self.take_words("over") {
            let field = Statement::Over(self.field()?);
            found.insert(found.len().saturating_sub(1), field);
        } else if self.is_at_modulo() {
            let is_enclosed = self.take("(");
            found.push(Statement::Modulo(self.field()?));
            if is_enclosed && !self.take(")") {
                return self.refuse("`)` should be here");
            }
        }
        Ok(())
    }

    /// What ends a statement. The punctuation of a sentence may do so.
    fn separator(&mut self) -> Read<Separator> {
        let (start, mut separator) = (self.next, Separator::Line);
        loop {
            let ends_sentence = *self.ahead(1) == Token::End
                || self.ahead(1).is_among(",;.")
                || self.ahead(1).is_word("over")
                || (self.lexeme(1).gap == Gap::Line
                    && !self.ahead(1).is_operator()
                    && self.peek().is_among("."));
            if self.take(";") {
                separator = Separator::Semicolon;
            } else if self.take(",") || self.take_words("and") {
                separator = Separator::Comma;
            } else if !(ends_sentence && self.take(".:")) {
                break;
            }
        }
        match self.peek() {
            Token::End => Ok(separator),
            _ if self.next > start || self.gap() == Gap::Line => Ok(separator),
            Token::Sign(')' | ']' | '}') => self.refuse("this bracket closes nothing"),
            Token::Word(_) | Token::Number(_) if self.gap() == Gap::Boundary => self.refuse(APART),
            _ => self.refuse("the equation should end here"),
        }
    }
}

/// A paper numbers its equations `(2)` or `[2]`, which must not become a factor.
fn refuse_equation_number(statement: &[Lexeme]) -> Read<()> {
    let is_number = |three: &[Lexeme]| {
        three[0].token.is_among("([")
            && matches!(three[1].token, Token::Number(_))
            && three[2].token.is_among(")]")
    };
    let (Some(first), Some(last)) = (statement.first_chunk::<4>(), statement.last_chunk::<4>()) else {
        return Ok(());
    };
    // A text that writes its other coefficients in that way does so for the first too.
    let is_style = || statement[1..].windows(4).any(|four| is_number(four) && four[3].token.word().is_some());
    let leads =
        is_number(first) && first[3].gap > Gap::Nothing && !first[3].token.is_among("*/^=≡") && !is_style();
    let is_apart = match &last[0].token {
        Token::Number(_) => true,
        Token::Word(word) => last[1].gap > Gap::Nothing && word.chars().count() == 1,
        token => last[1].gap > Gap::Nothing && !token.is_operator(),
    };
    let why = "this is ambiguous: the number of the equation, or a factor? Remove it, or write `*`";
    match (leads, is_number(&last[1..]) && is_apart) {
        (true, _) => refuse(first[0].at, why),
        (_, true) => refuse(last[1].at, why),
        _ => Ok(()),
    }
}
