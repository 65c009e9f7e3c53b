//! From a tree to values. Every node is evaluated, there are no loops, and a meter counts the steps.

// Each file imports only those before it; `tests/suite/layers.rs` checks that.
mod expression;

mod suffixes;

mod definitions;

mod parts;

mod script;

mod choice;

pub(crate) use choice::Reading;
pub(crate) use parts::{bare_values, last_value};
