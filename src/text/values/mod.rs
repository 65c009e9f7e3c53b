//! What a text can mean: formulas, lists, fields, rings and curves.

// Each file imports only those before it; `tests/suite/layers.rs` checks that.
mod meter;

pub(crate) mod size;

mod adleman_lenstra;

mod finite;

mod number;

mod constants;

pub(crate) mod formula;

mod scalars;

pub(crate) mod expansion;

mod value;

mod scope;

pub(crate) use adleman_lenstra::paris_modulus;
pub(crate) use constants::Constants;
pub(crate) use finite::{Description, Modulus, NamedField};
pub(crate) use formula::{Formula, Ground, Names, Tower};
pub(crate) use meter::Meter;
pub(crate) use number::{NamedNumberField, cyclotomic};
pub(crate) use scalars::Scalars;
pub(crate) use scope::{Binding, Scope};
pub(crate) use value::{Curve, List, Ring, Text, Value};
