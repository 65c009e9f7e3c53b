//! What an input row asks for.

use super::columns::{Cell, Columns, Reading};
use super::ignored::{Ignored, OwnField};
use super::keys::{Key, Spelling};
use super::{Defaults, LONGEST_ROW, spill};
use crate::curves::Curve;
use crate::methods::Context;
use crate::support::{Error, Result};
use crate::text::NamedField;
use std::cell::RefCell;

pub(super) struct Request {
    text: Result<Text>,
    pub(super) label: Option<Cell>,
    pub(super) columns: Columns,
    /// What the cells themselves gave: the place of the equation, the field, and the modulus.
    place: usize,
    own_field: OwnField,
    has_modulus: bool,
}

/// A curve, not yet parsed.
#[derive(PartialEq)]
struct Text {
    field: Option<String>,
    modulus: Option<String>,
    equation: String,
}

pub(super) fn hash_of(content: &str) -> String {
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(content.as_bytes()))
}

thread_local! {
    /// The field that this thread read last, with its text and modulus. Most rows share it.
    static LAST_FIELD: RefCell<Option<(String, Option<String>, NamedField)>> = const { RefCell::new(None) };
}

impl Text {
    /// The default modulus goes with the default field only.
    fn new(field: Option<String>, modulus: Option<String>, equation: String, defaults: &Defaults) -> Self {
        let modulus = modulus.or_else(|| defaults.modulus.clone().filter(|_| field.is_none()));
        Self { field: field.or_else(|| defaults.field.clone()), modulus, equation }
    }

    /// An equation over this field.
    fn read(&self, equation: &str, context: &Context) -> Result<Curve> {
        let (Some(field), modulus) = (&self.field, &self.modulus) else {
            return Curve::read_within(None, self.modulus.as_deref(), equation, &context.work());
        };
        let known = LAST_FIELD.take().filter(|last| last.0 == *field && last.1 == *modulus);
        let last = match known {
            Some(last) => last,
            None => (
                field.clone(),
                modulus.clone(),
                NamedField::read(field, modulus.as_deref(), &context.budget)?,
            ),
        };
        let curve = Curve::read_over(Some(&last.2), None, equation, &context.work());
        LAST_FIELD.set(Some(last));
        curve
    }
}

impl Request {
    pub(super) fn read(row: &str, defaults: &Defaults, reading: Reading) -> Self {
        let mut request = Self {
            text: Ok(Text { field: None, modulus: None, equation: String::new() }),
            label: None,
            columns: Columns::default(),
            place: 0,
            own_field: OwnField::Nothing,
            has_modulus: false,
        };
        let object = row.trim_start().strip_prefix('{');
        let is_json =
            object.is_some_and(|rest| defaults.field.is_none() || rest.trim_start().starts_with(['"', '}']));
        request.text = if row.len() > LONGEST_ROW {
            Err(Error::limit(format!("the row is past the limit of {LONGEST_ROW} bytes")))
        } else if is_json {
            request.take_cells(row, defaults, reading)
        } else {
            Ok(Text::new(None, None, row.into(), defaults))
        };
        if row.contains(char::REPLACEMENT_CHARACTER) {
            request.text =
                Err(Error::input("the row has bytes that are not valid text; save the file as UTF-8"));
        }
        request
    }

    fn take_cells(&mut self, row: &str, defaults: &Defaults, reading: Reading) -> Result<Text> {
        let entries = serde_json::from_str(row)
            .map_err(|error| Error::input(format!("the row is not valid JSON: {error}")))?;
        self.columns = Columns::new(entries, defaults, reading);
        self.label = self.columns.take(Key::Label, None)?;
        let (equation, place) = self.columns.equation(reading)?;
        let (field, own_field) = self.columns.field(defaults, reading)?;
        let modulus = self.columns.take(Key::Modulus, defaults.modulus.as_deref())?;
        let modulus = modulus.map(|modulus| modulus.text(Key::Modulus, reading)).transpose()?;
        (self.place, self.own_field, self.has_modulus) = (place, own_field, modulus.is_some());
        Ok(Text::new(field, modulus, equation, defaults))
    }

    pub(super) fn has_the_curve_of(&self, other: &Self) -> bool {
        self.text == other.text
    }

    pub(super) fn hash(&self, row: &str) -> String {
        let label = self.label.as_ref().map_or(String::new(), Cell::content);
        hash_of(&match &self.text {
            Ok(Text { field: Some(field), modulus, equation }) => {
                [field, modulus.as_deref().unwrap_or_default(), equation, &label].join("\n")
            }
            _ => row.into(),
        })
    }

    /// The label, if it stands right after the equation.
    fn label_in_the_way(&self) -> Option<&Cell> {
        self.label.as_ref().filter(|label| label.place == self.place + 1)
    }

    /// Refuses the row if a cell that was not used could well belong to its `curve`, and warns of those that might.
    fn check_cells(&self, text: &Text, curve: &Curve, context: &Context) -> Result<Vec<String>> {
        let unused = || self.columns.0.iter().filter(|cell| cell.spelling != Spelling::Known(Key::Ignore));
        let cells = unused().map(|cell| (cell.heading.clone(), cell.content())).collect();
        let ignored = Ignored { cells, field: self.own_field, has_modulus: self.has_modulus };
        let mut warnings = ignored.check(curve, &context.budget)?;
        let read = |equation: &str| text.read(equation, context);
        let given = spill::Given { equation: &text.equation, curve, read: &read, context };
        if let Some(next) = unused().find(|cell| cell.place == self.place + 1).or(self.label_in_the_way()) {
            warnings.extend(given.check_next(&next.heading, next.content().trim())?);
        }
        for (cell, (heading, content)) in unused().zip(&ignored.cells) {
            warnings.extend(given.check_other(
                heading,
                content,
                cell.spelling == Spelling::Alias(Key::Equation),
            )?);
        }
        Ok(warnings)
    }

    /// What is wrong with the cells that were not used.
    pub(super) fn doubt(&self, context: &Context) -> Option<Error> {
        let label = self.label_in_the_way().map(Cell::content);
        let is_plain = self.columns.0.is_empty() && !label.is_some_and(|label| spill::is_formula(&label));
        let text = self.text.as_ref().ok().filter(|_| !is_plain)?;
        self.check_cells(text, &text.read(&text.equation, context).ok()?, context).err()
    }

    /// The curve, and the warnings about its row.
    pub(super) fn curve(&self, context: &Context) -> Result<(Curve, Vec<String>)> {
        let text = self.text.as_ref().map_err(Error::clone)?;
        let curve = text.read(&text.equation, context)?;
        self.check_cells(text, &curve, context).map(|warnings| (curve, warnings))
    }
}
