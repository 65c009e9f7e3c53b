//! The tree of a text. A run of operators of one precedence is one node, so depth comes only from brackets.

use super::remarks::Dialect;
use super::source::{Place, Read};
pub(crate) use super::token::NO_DECIMALS;
use super::words::Word;
use num_bigint::{BigInt, BigUint};
use std::rc::Rc;

#[derive(Debug)]
pub(crate) struct Node {
    pub(crate) at: Place,
    pub(crate) kind: Kind,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Number(BigInt),
    Bits(BigUint),
    Decimal,
    Word(Word),
    /// A string, and what it is as an expression.
    Quoted(Word, Rc<Read<Node>>),
    /// GP's `%` and Magma's `$1`.
    LastResult,
    Negated(Box<Node>),
    /// Each operand has the operator before it. That of the first is the neutral one of its precedence.
    Operation(Precedence, Vec<Operand>),
    /// Something in brackets, with commas or without.
    List(Bracket, Vec<Node>),
    /// Magma's `[K | …]`.
    ListOver(Box<Node>, Vec<Node>),
    Chain(Box<Node>, Vec<Suffix>),
    /// A function of the table, which a phrase stands for. No name in the text can hide it.
    Phrase(&'static str, Vec<Node>),
    /// A field or a ring with names for its generators, as in `over k.<t> = GF(9)`.
    Named(Vec<Word>, Box<Node>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Relation,
    Sum,
    Product,
    Factor,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    /// `=`, which may assign.
    Is,
    Equals,
    /// `+` or `-`. The sign itself is part of the operand.
    Plus,
    /// A minus sign at the start of a line, which could also start another polynomial.
    PlusOnNewLine,
    Times,
    Over,
    /// No sign, as in `3x`.
    Beside,
}

#[derive(Debug)]
pub(crate) struct Operand {
    pub(crate) operator: Operator,
    /// The place of the operator.
    pub(crate) at: Place,
    pub(crate) node: Node,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bracket {
    Round,
    Square,
    Curly,
}

#[derive(Debug)]
pub(crate) enum Suffix {
    /// Arguments, an index or a factor: only the value before the brackets says which.
    Brackets(Place, Bracket, Vec<Node>),
    /// `.name`, or `.name(arguments)`.
    Method(Place, Word, Vec<Node>),
    /// `.1`
    Generator(BigInt),
    Subscript(Node),
    /// Magma's `!`.
    Coerce(Node),
    Power(Place, Node),
}

#[derive(Debug)]
pub(crate) enum Statement {
    /// An expression or an equation. `name = …` is one too, until its value shows it to be a definition.
    Value(Node),
    /// `names<generators> := value`, in any of its spellings.
    Assignment { names: Vec<Word>, generators: Vec<Word>, value: Node },
    /// `over K`.
    Over(Node),
    /// `mod p`.
    Modulo(Node),
    /// A label that may be the name of a field.
    Label(Node),
    /// The variables of a printed ring.
    Variables(Vec<Word>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Separator {
    Comma,
    Semicolon,
    Line,
}

#[derive(Debug)]
pub(crate) struct Program {
    /// Each with the separator after it.
    pub(crate) statements: Vec<(Statement, Separator)>,
    pub(crate) dialect: Dialect,
}

impl Node {
    pub(crate) fn word(&self) -> Option<&Word> {
        if let Kind::Word(word) = &self.kind { Some(word) } else { None }
    }

    /// The name of each function that this node itself may call, with the arguments.
    pub(crate) fn calls(&self) -> Vec<(&str, &[Node])> {
        let Kind::Chain(head, suffixes) = &self.kind else {
            return if let Kind::Phrase(name, arguments) = &self.kind {
                vec![(name, arguments)]
            } else {
                Vec::new()
            };
        };
        let calls = suffixes.iter().enumerate().filter_map(|(place, suffix)| match suffix {
            Suffix::Brackets(_, Bracket::Round, arguments) if place == 0 => {
                Some((&**head.word()?, &arguments[..]))
            }
            Suffix::Method(_, name, arguments) => Some((&**name, &arguments[..])),
            _ => None,
        });
        calls.collect()
    }

    /// Shows `visit` this node, and then those below it for as long as it returns `true`.
    pub(crate) fn walk(&self, visit: &mut dyn FnMut(&Self) -> bool) {
        if !visit(self) {
            return;
        }
        let mut below = |nodes: &[Self]| nodes.iter().for_each(|node| node.walk(visit));
        let one = std::slice::from_ref;
        match &self.kind {
            Kind::Number(_) | Kind::Bits(_) | Kind::Decimal | Kind::Word(_) | Kind::LastResult => {}
            Kind::Quoted(_, inside) => inside.iter().for_each(|node| below(one(node))),
            Kind::Negated(node) | Kind::Named(_, node) => below(one(node)),
            Kind::Operation(_, operands) => operands.iter().for_each(|operand| below(one(&operand.node))),
            Kind::List(_, nodes) | Kind::Phrase(_, nodes) => below(nodes),
            Kind::ListOver(ring, nodes) => {
                below(one(ring));
                below(nodes);
            }
            Kind::Chain(head, suffixes) => {
                below(one(head));
                suffixes.iter().for_each(|suffix| match suffix {
                    Suffix::Brackets(.., nodes) | Suffix::Method(.., nodes) => below(nodes),
                    Suffix::Subscript(node) | Suffix::Coerce(node) | Suffix::Power(_, node) => {
                        below(one(node))
                    }
                    Suffix::Generator(..) => {}
                });
            }
        }
    }
}

impl Statement {
    pub(crate) fn node(&self) -> Option<&Node> {
        match self {
            Self::Value(node) | Self::Over(node) | Self::Modulo(node) | Self::Label(node) => Some(node),
            Self::Assignment { value, .. } => Some(value),
            Self::Variables(_) => None,
        }
    }
}
