//! Whether a cell that no key claims could have changed the curve.

use super::keys::{Key, plain};
use crate::curves::Curve;
use crate::support::{Budget, Error, Result, Setting};
use crate::text::{self, NamedField};

/// Parts of the headings under which a bare number or list may be the field, its degree or its modulus.
const FIELD_WORDS: [&str; 9] =
    ["field", "prime", "char", "size", "modulo", "körper", "corps", "cuerpo", "base"];
const DEGREE_WORDS: [&str; 6] = ["deg", "grad", "grau", "ext", "exponent", "power"];
const MODULUS_WORDS: [&str; 7] = ["minimal", "minpol", "irred", "modul", "defining", "primitive", "conway"];
/// Whole headings of that kind.
const FIELD_LETTERS: [&str; 4] = ["p", "q", "gf", "mod"];
const DEGREE_LETTERS: [&str; 5] = ["n", "m", "k", "r", "e"];
/// Parts of the headings of results, which only sound like one of those.
const RESULT_WORDS: [&str; 6] = ["bad", "subfield", "source", "group", "jacobian", "torsion"];

/// The cells of a row that were not used, and which parts of its field the row itself gave.
#[derive(Default)]
pub(super) struct Ignored {
    pub(super) cells: Vec<(String, String)>,
    pub(super) has_field: bool,
    pub(super) has_modulus: bool,
}

impl Ignored {
    /// Refuses the row if one of the cells could be the missing field, degree or modulus of its `curve`.
    pub(super) fn check(&self, curve: &Curve, budget: &Budget) -> Result<()> {
        for (heading, cell) in &self.cells {
            if let Some(key) = self.could_be(curve, &plain(heading), cell, budget).map(Key::name) {
                return Err(Error::input(format!("the column `{heading}` could be the {key}"))
                    .advising(Setting::Column(key, heading.clone())));
            }
        }
        Ok(())
    }

    fn could_be(&self, curve: &Curve, heading: &str, cell: &str, budget: &Budget) -> Option<Key> {
        let (field, has) = (curve.field(), |words: &[&str]| words.iter().any(|word| heading.contains(word)));
        let (prime, degree) = (field.characteristic(), field.degree());
        let sounds = |words: &[&str], letters: &[&str]| {
            !has(&RESULT_WORDS) && (has(words) || letters.contains(&heading))
        };
        let size =
            if sounds(&FIELD_WORDS, &FIELD_LETTERS) { Some(cell.into()) } else { text::field_clause(cell) };
        if let Some(other) = size.and_then(|size| text::field_size(&size).ok()) {
            let is_larger = other.0 == prime && other.1 > degree;
            let is_another = other != (prime, degree) && other != (prime, 1);
            if is_larger || (is_another && (!self.has_field || Key::Field.aliases().contains(&heading))) {
                return Some(Key::Field);
            }
        }
        let is_count = cell.parse::<f64>().is_ok_and(|count| count > 1.0);
        if degree == 1 && is_count && sounds(&DEGREE_WORDS, &DEGREE_LETTERS) {
            return Some(Key::Degree);
        } else if self.has_modulus {
            return None;
        }
        let is_named = sounds(&MODULUS_WORDS, &[]);
        let changes = match degree {
            1 => is_named && cell.contains('^') && !cell.contains(['y', '=']),
            _ if !curve.uses_generator() => false,
            _ => match NamedField::read(&field.to_string(), Some(cell), budget) {
                Ok(other) => other.field != *field,
                Err(_) => {
                    is_named && cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains(['y', '='])
                }
            },
        };
        changes.then_some(Key::Modulus)
    }
}
