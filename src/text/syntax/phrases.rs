//! Fields as programs print them and as people write them. Each phrase stands for a function of the table.

use super::expression::quoted_name;
use super::parser::Parser;
use super::source::{Place, Read};
use super::token::{Gap, Token};
use super::tree::{Bracket, Kind, Node, Precedence, Suffix};
use super::words::{self, Word};

/// A phrase, its function, and for each argument the slot that it comes from. The slots are a `SIZE`, a `NAME`, a
/// `POLYNOMIAL` and a `FIELD`. The first phrase that fits counts.
const PHRASES: [(&str, &str, &[usize]); 24] = [
    ("finite field in NAME of size SIZE", "GF", &[1, 0]),
    ("finite field in NAME of order SIZE", "GF", &[1, 0]),
    ("finite field of size SIZE", "GF", &[0]),
    ("finite field of order SIZE", "GF", &[0]),
    ("finite field of degree SIZE and characteristic SIZE", "GF", &[1, 0]),
    ("finite field of degree SIZE over FIELD", "ext", &[1, 0]),
    ("finite field of characteristic SIZE", "Zmod", &[0]),
    ("finite field with characteristic SIZE", "Zmod", &[0]),
    ("finite field FIELD", "ext", &[0]),
    ("prime field of characteristic SIZE", "Zmod", &[0]),
    ("ring of integers modulo SIZE", "Zmod", &[0]),
    ("integers modulo SIZE", "Zmod", &[0]),
    ("integers mod SIZE", "Zmod", &[0]),
    ("residue class ring of integers modulo SIZE", "Zmod", &[0]),
    ("rational field", "Rationals", &[]),
    ("integer ring", "Rationals", &[]),
    ("number field in NAME with defining polynomial POLYNOMIAL", "NumberField", &[1, 0]),
    ("number field with defining polynomial POLYNOMIAL", "NumberField", &[0]),
    ("quadratic field in NAME with defining polynomial POLYNOMIAL", "NumberField", &[1, 0]),
    ("quadratic field with defining polynomial POLYNOMIAL", "NumberField", &[0]),
    ("cyclotomic field of order SIZE and degree SIZE", "CyclotomicField", &[0, 1]),
    ("cyclotomic field of order SIZE", "CyclotomicField", &[0]),
    ("univariate rational function field over FIELD", "ext", &[0]),
    ("rational function field in NAME over FIELD", "ext", &[1]),
];
/// What may stand before the size of a finite field, with no brackets.
const FINITE: &str = "GF F FF FiniteField GaloisField finite_field";
const RESIDUES: &str = "mod modulo Zmod Integers IntegerModRing";

fn call(at: Place, function: &'static str, arguments: Vec<Node>) -> Node {
    Node { at, kind: Kind::Phrase(function, arguments) }
}

impl Parser<'_> {
    /// The field that a phrase describes.
    pub(super) fn phrase(&mut self) -> Read<Option<Node>> {
        let at = self.at();
        if self.peek().word().is_none() || self.ahead(1).word().is_none() {
            return self.attempt(|parser| Ok(parser.residues()?.filter(|_| parser.has_taken_integers())));
        }
        for (pattern, function, order) in PHRASES {
            let Some(mut slots) = self.attempt(|parser| parser.slots(pattern))? else { continue };
            if function == "NumberField" {
                self.number_field_ending()?;
            }
            return Ok(Some(call(
                at,
                function,
                order.iter().filter_map(|&slot| slots[slot].take()).collect(),
            )));
        }
        Ok(None)
    }

    fn slots(&mut self, pattern: &str) -> Read<Option<Vec<Option<Node>>>> {
        let mut slots = Vec::new();
        for part in pattern.split(' ') {
            let at = self.at();
            let found = match part {
                "SIZE" => Some(self.size()?),
                "NAME" => self.take_name().map(|name| quoted_name(at, name)),
                "POLYNOMIAL" => Some(self.nested(|parser| parser.expression(Precedence::Sum))?),
                "FIELD" => Some(self.field()?),
                _ if self.take_words(part) || (part == "finite" && self.take_words("Galois")) => continue,
                _ => None,
            };
            match found {
                Some(_) => slots.push(found),
                None => return Ok(None),
            }
        }
        Ok(Some(slots))
    }

    /// Sage's embedding `with a = 1.41?`, which no L-function depends on, and Magma's `over the Rational Field`.
    fn number_field_ending(&mut self) -> Read<()> {
        if self.peek().is_word("with") && self.ahead(2).is_among("=") {
            self.skip(3);
            while matches!(self.peek(), Token::Decimal | Token::Number(_) | Token::Stray(_))
                || self.peek().is_among("+-*")
                || self.peek().word().is_some_and(|word| ["I", "e"].contains(&words::stem(word)))
            {
                self.skip(1);
            }
        }
        if self.take_words("over") {
            self.take_words("the");
            if !["Rational Field", "QQ", "Q"].iter().any(|name| self.take_words(name)) {
                return self.refuse("write a number field as one extension of the rationals");
            }
        }
        Ok(())
    }

    /// Integer arithmetic that words may follow.
    pub(super) fn size(&mut self) -> Read<Node> {
        self.nested(|parser| {
            parser.multiplies = false;
            parser.expression(Precedence::Sum)
        })
    }

    /// `Z/7` or `Z/7Z`.
    pub(super) fn residues(&mut self) -> Read<Option<Node>> {
        let at = self.at();
        let is_integers = |token: &Token| token.word().is_some_and(|word| ["Z", "ZZ"].contains(&&**word));
        if !is_integers(self.peek()) || !self.ahead(1).is_among("/") {
            return Ok(None);
        }
        let is_enclosed = self.ahead(2).is_among("(");
        let is_arithmetic = |&ahead: &usize| {
            matches!(self.ahead(ahead), Token::Number(_)) || self.ahead(ahead).is_among("+-*^{}")
        };
        let end = (3..).find(|ahead| !is_arithmetic(ahead)).unwrap_or_default();
        if is_enclosed && self.ahead(end).is_among(")") {
            self.skip(2);
            let size = self.nested(Self::atom)?;
            self.skip(is_integers(self.peek()).into());
            return Ok(Some(call(at, "Zmod", vec![size])));
        }
        self.skip(2 + usize::from(is_enclosed));
        let size = match self.peek() {
            Token::Number(number) => Kind::Number(number.clone()),
            Token::Word(word) if ["p", "pZ", "pZZ"].contains(&&**word) => Kind::Word("p".into()),
            _ => return Ok(None),
        };
        self.skip(1);
        self.skip(is_integers(self.peek()).into());
        Ok((!is_enclosed || self.take(")")).then(|| call(at, "Zmod", vec![Node { at, kind: size }])))
    }

    /// Whether the last token ends in `Z`. Without that, `Z/7` may be part of an equation.
    fn has_taken_integers(&self) -> bool {
        self.lexemes[self.next - 1].token.word().is_some_and(|word| word.ends_with('Z'))
    }

    /// `k.<t> =`, `F<u> :=`, `F, a =` or `q =` before a field: the names of its generators.
    fn field_target(&mut self) -> Option<Vec<Word>> {
        let name = self.take_name().filter(|name| !["n", "m"].contains(&&**name));
        let generators = match name {
            Some(_) if self.take(",") => vec![self.take_name()?],
            Some(_) => self.generators()?,
            None => return None,
        };
        self.take("=≔").then_some(generators)
    }

    /// `.<x, y>` or `<x, y>`, if either is here. Magma's `<[x]>` names no single one.
    pub(super) fn generators(&mut self) -> Option<Vec<Word>> {
        self.skip((self.peek().is_among(".") && self.ahead(1).is_among("<")).into());
        let mut names = Vec::new();
        if self.take("<") {
            let is_sequence = self.take("[");
            while let Some(name) = self.take_name() {
                names.push(name);
                self.take(",");
            }
            names.retain(|_| !is_sequence);
            ((!is_sequence || self.take("]")) && self.take(">")).then_some(())?;
        }
        Some(names)
    }

    /// What stands where only a field can: after `over`, in a label, or as the whole of an option.
    pub(super) fn field(&mut self) -> Read<Node> {
        self.nested(|parser| {
            let at = parser.at();
            parser.take_words("the");
            if let Some(field) = parser.attempt(Self::prime_and_degree)? {
                return Ok(field);
            }
            match parser.attempt(|parser| Ok(parser.field_target()))? {
                Some(names) => Ok(Node { at, kind: Kind::Named(names, Box::new(parser.bare_field()?)) }),
                None => parser.bare_field(),
            }
        })
    }

    /// `p = 3, n = 5`.
    fn prime_and_degree(&mut self) -> Read<Option<Node>> {
        let at = self.at();
        if !(self.take_words("p") && self.take("=")) {
            return Ok(None);
        }
        let prime = self.size()?;
        let has_degree = self.take(",") && (self.take_words("n") || self.take_words("m")) && self.take("=");
        Ok(if has_degree { Some(call(at, "GF", vec![prime, self.size()?])) } else { None })
    }

    fn bare_field(&mut self) -> Read<Node> {
        let at = self.at();
        if let Some(field) =
            self.attempt(Self::residues)?.map_or_else(|| self.phrase(), |found| Ok(Some(found)))?
        {
            return Ok(field);
        }
        let is_near = self.lexeme(1).gap <= Gap::Space;
        let has_size = is_near && (matches!(self.ahead(1), Token::Number(_)) || self.ahead(1).is_among("{"));
        let is_unknown = self.peek().is_word("F FF") && is_near && self.ahead(1).is_among("(");
        if self.peek().is_word("mod modulo") || (has_size && self.peek().is_word(RESIDUES)) {
            self.skip(1);
            Ok(call(at, "Zmod", vec![self.size()?]))
        } else if has_size && self.peek().is_word(FINITE) {
            self.skip(1);
            Ok(call(at, "GF", vec![self.size()?]))
        } else if is_unknown {
            self.skip(1);
            Ok(call(at, "GF", self.entries()?.1))
        } else {
            self.size().map(with_raised_size)
        }
    }
}

/// `F_3^5` and `GF(3)^5` have the size `3^5`.
fn with_raised_size(node: Node) -> Node {
    let Node { at, kind: Kind::Chain(head, mut suffixes) } = node else { return node };
    let name = head
        .word()
        .filter(|name| FINITE.split(' ').any(|known| known.eq_ignore_ascii_case(words::stem(name))));
    let base = match (name.map(|name| words::index(name)), &mut suffixes[..]) {
        (Some(Some(digits)), [Suffix::Power(..)]) => digits.parse().ok().map(Kind::Number),
        (Some(None), [Suffix::Subscript(base), Suffix::Power(..)]) => {
            Some(std::mem::replace(&mut base.kind, Kind::List(Bracket::Round, Vec::new())))
        }
        (Some(None), [Suffix::Brackets(_, _, base), Suffix::Power(..)]) if base.len() == 1 => {
            base.pop().map(|base| base.kind)
        }
        _ => None,
    };
    match base {
        Some(kind) => {
            let power = suffixes.split_off(suffixes.len() - 1);
            call(at, "GF", vec![Node { at, kind: Kind::Chain(Box::new(Node { at, kind }), power) }])
        }
        None => Node { at, kind: Kind::Chain(head, suffixes) },
    }
}
