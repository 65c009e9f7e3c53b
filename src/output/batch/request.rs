//! What an input row asks for.

use super::columns::{Cell, Columns, Reading};
use super::ignored::{Ignored, OwnField};
use super::keys::{Key, Spelling};
use super::{Defaults, LONGEST_ROW, spill};
use crate::curves::Curve;
use crate::methods::{Context, KnownModels};
use crate::support::{Error, Result};
use crate::text::NamedField;
use std::cell::RefCell;

/// The label of a row, and the cells that no key has taken.
#[derive(Debug, Default)]
pub(super) struct Cells {
    pub(super) label: Option<Cell>,
    pub(super) columns: Columns,
}

/// Whether a row is a JSON object, unless it cannot be read at all. Where it needs no field, an equation may start with a brace.
pub(super) fn is_json(row: &str, has_field: bool) -> Result<bool> {
    if row.len() > LONGEST_ROW {
        return Err(Error::limit(format!("the row is past the limit of {LONGEST_ROW} bytes")));
    }
    let object = row.trim_start().strip_prefix('{');
    Ok(object.is_some_and(|rest| !has_field || rest.trim_start().starts_with(['"', '}'])))
}

/// Refuses a row whose encoding has lost a character.
pub(super) fn require_text(row: &str) -> Result<()> {
    let is_text = !row.contains(char::REPLACEMENT_CHARACTER);
    is_text
        .then_some(())
        .ok_or_else(|| Error::input("the row has bytes that are not valid text; save the file as UTF-8"))
}

impl Cells {
    /// Takes in a JSON row, and gives its equation with the place of its last cell.
    pub(super) fn read(
        &mut self,
        row: &str,
        defaults: &Defaults,
        reading: Reading,
    ) -> Result<(String, usize)> {
        let entries = serde_json::from_str(row)
            .map_err(|error| Error::input(format!("the row is not valid JSON: {error}")))?;
        self.columns = Columns::new(entries, defaults, reading);
        self.label = self.columns.take(Key::Label, None)?;
        let pair = defaults.task.is_global().then(|| self.columns.hyperelliptic_pair()).flatten();
        pair.map_or_else(|| self.columns.equation(reading), Ok)
    }

    pub(super) fn label_text(&self) -> String {
        self.label.as_ref().map_or(String::new(), Cell::content)
    }

    /// The label, if it stands right after this place.
    fn label_after(&self, place: usize) -> Option<&Cell> {
        self.label.as_ref().filter(|label| label.place == place + 1)
    }

    /// Those that the user has not declared to be of no consequence.
    pub(super) fn unused(&self) -> impl Iterator<Item = &Cell> {
        self.columns.0.iter().filter(|cell| cell.spelling != Spelling::Known(Key::Ignore))
    }

    /// Refuses the row if a cell could well be a part of the equation at this place, and warns of those that might.
    pub(super) fn check_spill(&self, given: &spill::Given<'_>, place: usize) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        if let Some(next) = self.unused().find(|cell| cell.place == place + 1).or(self.label_after(place)) {
            warnings.extend(given.check_next(&next.heading, next.content().trim())?);
        }
        for cell in self.unused() {
            let is_key = cell.spelling == Spelling::Alias(Key::Equation);
            warnings.extend(given.check_other(&cell.heading, &cell.content(), is_key)?);
        }
        Ok(warnings)
    }
}

/// Reads other texts over the field of a row.
struct Reader<'a> {
    text: &'a Text,
    curve: &'a Curve,
    context: &'a Context,
}

impl spill::Reader for Reader<'_> {
    fn genus(&self, text: &str) -> Result<usize> {
        Ok(KnownModels::unnamed(&self.text.read(text, self.context)?, self.context)?.model.genus())
    }

    fn is_another(&self, text: &str) -> Result<bool> {
        let other = self.text.read(text, self.context)?;
        Ok(other.equation().terms().len() > 1 && !other.has_the_zeros_of(self.curve))
    }
}

pub(super) struct Request {
    text: Result<Text>,
    pub(super) cells: Cells,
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
            cells: Cells::default(),
            place: 0,
            own_field: OwnField::Nothing,
            has_modulus: false,
        };
        let text = is_json(row, defaults.field.is_some()).and_then(|is_json| match is_json {
            true => request.take_cells(row, defaults, reading),
            false => Ok(Text::new(None, None, row.into(), defaults)),
        });
        request.text = require_text(row).and(text);
        request
    }

    fn take_cells(&mut self, row: &str, defaults: &Defaults, reading: Reading) -> Result<Text> {
        let (equation, place) = self.cells.read(row, defaults, reading)?;
        let (field, own_field) = self.cells.columns.field(defaults, reading)?;
        let modulus = self.cells.columns.take(Key::Modulus, defaults.modulus.as_deref())?;
        let modulus = modulus.map(|modulus| modulus.text(Key::Modulus, reading)).transpose()?;
        (self.place, self.own_field, self.has_modulus) = (place, own_field, modulus.is_some());
        Ok(Text::new(field, modulus, equation, defaults))
    }

    pub(super) fn has_the_curve_of(&self, other: &Self) -> bool {
        self.text == other.text
    }

    pub(super) fn hash(&self, row: &str) -> String {
        let label = self.cells.label_text();
        hash_of(&match &self.text {
            Ok(Text { field: Some(field), modulus, equation }) => {
                [field, modulus.as_deref().unwrap_or_default(), equation, &label].join("\n")
            }
            _ => row.into(),
        })
    }

    /// Refuses the row if a cell that was not used could well belong to its `curve`, and warns of those that might.
    fn check_cells(&self, text: &Text, curve: &Curve, context: &Context) -> Result<Vec<String>> {
        let cells = self.cells.unused().map(|cell| (cell.heading.clone(), cell.content())).collect();
        let ignored = Ignored { cells, field: self.own_field, has_modulus: self.has_modulus };
        let given = spill::Given { equation: &text.equation, reader: &Reader { text, curve, context } };
        Ok([ignored.check(curve, &context.budget)?, self.cells.check_spill(&given, self.place)?].concat())
    }

    /// What is wrong with the cells that were not used.
    pub(super) fn doubt(&self, context: &Context) -> Option<Error> {
        let label = self.cells.label_after(self.place).map(Cell::content);
        let is_plain =
            self.cells.columns.0.is_empty() && !label.is_some_and(|label| spill::is_formula(&label));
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
