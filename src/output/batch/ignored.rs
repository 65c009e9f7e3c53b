//! Whether a cell that no key claims could have changed the field of the curve.

use super::keys::{Key, plain};
use crate::curves::Curve;
use crate::support::{Budget, Error, Result, Setting, limits};
use crate::text::{self, NamedField};

/// Parts of the headings under which a bare number or list may be the field, its degree or its modulus.
const FIELD_WORDS: [&str; 9] =
    ["field", "prime", "char", "size", "modulo", "körper", "corps", "cuerpo", "base"];
const DEGREE_WORDS: [&str; 6] = ["deg", "grad", "grau", "ext", "exponent", "power"];
const MODULUS_WORDS: [&str; 7] = ["minimal", "minpol", "irred", "modul", "defining", "primitive", "conway"];
/// Whole headings of that kind.
const FIELD_LETTERS: [&str; 4] = ["p", "q", "gf", "mod"];
const DEGREE_LETTERS: [&str; 7] = ["n", "m", "k", "r", "e", "d", "f"];
/// Those that more often mean something else, such as a conductor or the degree of the curve.
const UNLIKELY_DEGREES: [&str; 5] = ["N", "d", "D", "f", "F"];
/// Parts of the headings of results, which only sound like one of those.
const RESULT_WORDS: [&str; 12] = [
    "bad",
    "subfield",
    "source",
    "group",
    "jacobian",
    "torsion",
    "classsize",
    "classdeg",
    "isogen",
    "modular",
    "nonmax",
    "orbit",
];

/// What a row itself says of its field.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum OwnField {
    #[default]
    Nothing,
    /// It has a column `p`, which asks for a degree.
    Characteristic,
    Size,
}

/// The cells of a row that were not used, and which parts of its field the row itself gave.
#[derive(Default)]
pub(super) struct Ignored {
    pub(super) cells: Vec<(String, String)>,
    pub(super) field: OwnField,
    pub(super) has_modulus: bool,
}

impl Ignored {
    /// Refuses the row if one of the cells could well be the missing field, degree or modulus of its `curve`. Those that
    /// are less likely to be give warnings.
    pub(super) fn check(&self, curve: &Curve, budget: &Budget) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for (heading, cell) in &self.cells {
            match self.could_be(curve, &plain(heading), cell, budget) {
                Some(Key::Degree) if self.is_unlikely_degree(heading) => warnings.push(format!(
                    "the column `{heading}` is not taken as the degree of the field; if it is that, give it the key `degree`"
                )),
                Some(key) => {
                    return Err(Error::input(format!("the column `{heading}` could be the {}", key.name()))
                        .advising(Setting::Column(key.name(), heading.clone())));
                }
                None => {}
            }
        }
        Ok(warnings)
    }

    /// A table of curves over the rationals names no field, and its `degree` is that of a map.
    fn is_unlikely_degree(&self, heading: &str) -> bool {
        let is_letter = UNLIKELY_DEGREES.contains(&heading.trim());
        match self.field {
            OwnField::Nothing => is_letter || plain(heading) == "degree",
            OwnField::Characteristic => false,
            OwnField::Size => is_letter,
        }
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
            let has_field = self.field != OwnField::Nothing;
            if is_larger || (is_another && (!has_field || Key::Field.aliases().contains(&heading))) {
                return Some(Key::Field);
            }
        }
        let is_count =
            cell.parse::<f64>().is_ok_and(|count| count > 1.0 && count <= limits::FIELD_DEGREE as f64);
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
