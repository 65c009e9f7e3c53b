//! Reading and writing fields and equations.

pub(crate) mod equation;
pub(crate) mod field;
mod lexer;
mod parser;
pub(crate) mod write;
