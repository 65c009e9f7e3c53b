//! What an input row asks for.

use super::ignored::Ignored;
use super::keys::{Key, Spelling, plain};
use super::{Defaults, LONGEST_ROW};
use crate::curves::Curve;
use crate::methods::Context;
use crate::support::{Error, Result, Setting};
use crate::text::{self, NamedField};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::cell::RefCell;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Current,
    /// As the first release read a row, which its stored hashes depend on.
    ExactKeys,
}

pub(super) struct Request {
    text: Result<Text>,
    pub(super) label: Option<Box<RawValue>>,
    ignored: Ignored,
}

/// A curve, not yet parsed.
#[derive(PartialEq)]
struct Text {
    field: Option<String>,
    modulus: Option<String>,
    equation: String,
}

/// The entries of a JSON object in order, repeated keys included, without those that are `null`.
struct Entries(Vec<(String, Box<RawValue>)>);

impl<'de> Deserialize<'de> for Entries {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Entries {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> std::result::Result<Self, M::Error> {
        while let Some((key, value)) = map.next_entry::<String, Option<Box<RawValue>>>()? {
            self.0.extend(value.map(|value| (key, value)));
        }
        Ok(self)
    }
}

/// The entries of a row that no key has taken yet, each with what its heading means.
struct Cells(Vec<(Spelling, String, Box<RawValue>)>);

/// A string without its quotes, and any other value as it is written.
fn content(value: &RawValue) -> String {
    serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().into())
}

impl Cells {
    fn new(entries: Entries, defaults: &Defaults, reading: Reading) -> Self {
        let spelling = |heading: &str| match (reading, Spelling::of(heading)) {
            (Reading::Current, _) => defaults.spelling(heading),
            (Reading::ExactKeys, Spelling::Known(key)) if key.name() == heading => Spelling::Known(key),
            (Reading::ExactKeys, _) => Spelling::Known(Key::Ignore),
        };
        let cells = entries.0.into_iter().map(|(heading, value)| (spelling(&heading), heading, value));
        Self(cells.filter(|cell| cell.0 != Spelling::Known(Key::Ignore)).collect())
    }

    fn take_first(&mut self, fits: &dyn Fn(Spelling, &str) -> bool) -> Option<(String, Box<RawValue>)> {
        let (_, heading, value) = self.0.remove(self.0.iter().position(|cell| fits(cell.0, &cell.1))?);
        Some((heading, value))
    }

    /// The heading and the value for a key. A near miss of a missing key is an error, unless it only repeats `default`.
    fn take(&mut self, key: Key, default: Option<&str>) -> Result<Option<(String, Box<RawValue>)>> {
        let is_known = |spelling, _: &str| spelling == Spelling::Known(key);
        if let Some(found) = self.take_first(&is_known) {
            return match self.take_first(&is_known) {
                Some(_) => Err(Error::input(format!("the row gives `{}` twice", key.name()))),
                None => Ok(Some(found)),
            };
        }
        for alias in key.aliases() {
            if let Some(found) = self
                .take_first(&|spelling, heading| spelling == Spelling::Alias(key) && plain(heading) == *alias)
            {
                return Ok(Some(found));
            }
        }
        while let Some((near, value)) = self.take_first(&|spelling, _| spelling == Spelling::Near(key)) {
            if key == Key::Label {
                return Ok(Some((near, value)));
            } else if Some(content(&value).as_str()) != default {
                let key = key.name();
                return Err(Error::input(format!("the key `{near}` is not known (did you mean `{key}`?)"))
                    .advising(Setting::Column(key, near)));
            }
        }
        Ok(None)
    }

    /// The field with its degree: `field` or `q`, or `p` with `n`.
    fn field(&mut self, defaults: &Defaults) -> Result<Option<String>> {
        let given = self.take(Key::Field, defaults.field.as_deref())?;
        let is_prime = given.as_ref().is_some_and(|given| plain(&given.0) == "p");
        let mut degree = self.take(Key::Degree, None)?;
        if is_prime && degree.is_none() {
            degree =
                self.take_first(&|spelling, heading| spelling == Spelling::Other && plain(heading) == "n");
        }
        let is_alias =
            given.as_ref().is_some_and(|given| defaults.spelling(&given.0) == Spelling::Alias(Key::Field));
        let field = given.map(|given| as_text(Key::Field, &given.1, Reading::Current)).transpose()?;
        if let Some((heading, degree)) = degree {
            let base = field
                .or(defaults.field.clone())
                .ok_or_else(|| Error::input(format!("the row has `{heading}` and no field")))?;
            let (prime, own) = text::field_size(&base)?;
            return match content(&degree).parse::<usize>() {
                Ok(degree) if own == 1 || own == degree => Ok(Some(format!("{prime}^{degree}"))),
                _ => Err(Error::input(format!("`{heading}` is no degree of a field over GF({prime})"))),
            };
        }
        let size = |field: &Option<String>| text::field_size(field.as_deref()?).ok();
        match is_alias.then(|| size(&field).zip(size(&defaults.field))).flatten() {
            Some((own, default)) if own == default => Ok(None),
            Some((own, default)) if is_prime && own == (default.0, 1) => {
                Err(Error::input("`p` may be the field or only its characteristic")
                    .advising(Setting::Column(Key::Field.name(), "p".into())))
            }
            _ => Ok(field),
        }
    }

    fn curve(&mut self, defaults: &Defaults, reading: Reading, ignored: &mut Ignored) -> Result<Text> {
        let equation =
            self.take(Key::Equation, None)?.ok_or_else(|| Error::input("the row has no `equation`"))?;
        let (equation, field) = (as_text(Key::Equation, &equation.1, reading)?, self.field(defaults)?);
        let modulus = self.take(Key::Modulus, defaults.modulus.as_deref())?;
        let modulus = modulus.map(|modulus| as_text(Key::Modulus, &modulus.1, reading)).transpose()?;
        let cells = self.0.iter().map(|cell| (cell.1.clone(), content(&cell.2))).collect();
        *ignored = Ignored { cells, has_field: field.is_some(), has_modulus: modulus.is_some() };
        Ok(Text::new(field, modulus, equation, defaults))
    }
}

/// A field may be a number, and an equation a list of coefficients or of equations.
fn as_text(key: Key, value: &RawValue, reading: Reading) -> Result<String> {
    let raw = value.get();
    match serde_json::from_str(raw) {
        Ok(text) => Ok(text),
        Err(_) if key == Key::Field && raw.bytes().all(|b| b.is_ascii_digit()) => Ok(raw.into()),
        Err(_) if key == Key::Equation && reading == Reading::Current && raw.starts_with('[') => {
            Ok(raw.into())
        }
        Err(_) => Err(Error::input(format!("`{}` must be a string", key.name()))),
    }
}

pub(super) fn hash_of(content: &str) -> String {
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(content.as_bytes()))
}

impl Text {
    /// The default modulus goes with the default field only.
    fn new(field: Option<String>, modulus: Option<String>, equation: String, defaults: &Defaults) -> Self {
        let modulus = modulus.or_else(|| defaults.modulus.clone().filter(|_| field.is_none()));
        Self { field: field.or_else(|| defaults.field.clone()), modulus, equation }
    }
}

thread_local! {
    /// The field that this thread read last, with its text and modulus. Most rows share it.
    static LAST_FIELD: RefCell<Option<(String, Option<String>, NamedField)>> = const { RefCell::new(None) };
}

impl Request {
    pub(super) fn read(row: &str, defaults: &Defaults, reading: Reading) -> Self {
        let (mut label, mut ignored) = (None, Ignored::default());
        let object = row.trim_start().strip_prefix('{');
        let is_json =
            object.is_some_and(|rest| defaults.field.is_none() || rest.trim_start().starts_with(['"', '}']));
        let text = if row.len() > LONGEST_ROW {
            Err(Error::limit(format!("the row is past the limit of {LONGEST_ROW} bytes")))
        } else if is_json {
            let entries = serde_json::from_str(row)
                .map_err(|error| Error::input(format!("the row is not valid JSON: {error}")));
            entries.and_then(|entries| {
                let mut cells = Cells::new(entries, defaults, reading);
                label = cells.take(Key::Label, None)?.map(|found| found.1);
                cells.curve(defaults, reading, &mut ignored)
            })
        } else {
            Ok(Text::new(None, None, row.into(), defaults))
        };
        let mut request = Self { text, label, ignored };
        if row.contains(char::REPLACEMENT_CHARACTER) {
            request.text =
                Err(Error::input("the row has bytes that are not valid text; save the file as UTF-8"));
        }
        request
    }

    pub(super) fn has_the_curve_of(&self, other: &Self) -> bool {
        self.text == other.text
    }

    pub(super) fn hash(&self, row: &str) -> String {
        let label = self.label.as_deref().map_or(String::new(), content);
        hash_of(&match &self.text {
            Ok(Text { field: Some(field), modulus, equation }) => {
                [field, modulus.as_deref().unwrap_or_default(), equation, &label].join("\n")
            }
            _ => row.into(),
        })
    }

    /// What is wrong with the cells that were ignored.
    pub(super) fn doubt(&self, context: &Context) -> Option<Error> {
        let curve = (!self.ignored.cells.is_empty()).then(|| self.unchecked_curve(context))?;
        self.ignored.check(&curve.ok()?, &context.budget).err()
    }

    pub(super) fn curve(&self, context: &Context) -> Result<Curve> {
        let curve = self.unchecked_curve(context)?;
        self.ignored.check(&curve, &context.budget).map(|()| curve)
    }

    fn unchecked_curve(&self, context: &Context) -> Result<Curve> {
        let Text { field, modulus, equation } = self.text.as_ref().map_err(Error::clone)?;
        let Some(field) = field else {
            return Curve::read_within(None, modulus.as_deref(), equation, &context.work());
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
