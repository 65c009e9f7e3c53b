//! From text to tokens, and from tokens to one tree. No later stage sees the text.

// Each file imports only those before it; `tests/suite/layers.rs` checks that.
mod source;

pub(crate) mod words;

mod token;

mod remarks;

mod lexer;

pub(crate) mod tree;

mod parser;

mod expression;

mod phrases;

mod descriptions;

mod statement;

pub(crate) mod entries;

pub(crate) use remarks::Dialect;
pub(crate) use source::{Fault, Place, Read, Source, refuse};
pub(crate) use statement::{field_program, program};
pub(crate) use words::Word;
