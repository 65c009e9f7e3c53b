//! What an input row asks for.

use super::keys::{Key, Spelling};
use super::{Defaults, LONGEST_ROW};
use crate::curves::Curve;
use crate::support::error::{Error, Result};
use crate::text::NamedField;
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

impl Entries {
    /// The value of a key. A near miss of a missing key is an error, unless it only repeats `default`.
    fn get(&self, key: Key, reading: Reading, default: Option<&str>) -> Result<Option<&RawValue>> {
        let spelled =
            |spelling: Spelling| self.0.iter().filter(move |entry| Spelling::of(&entry.0) == spelling);
        let mut known = spelled(Spelling::Known(key))
            .filter(|entry| reading == Reading::Current || entry.0 == key.name());
        match (known.next(), known.next()) {
            (Some(_), Some(_)) => Err(Error::input(format!("the row gives `{}` twice", key.name()))),
            (Some(only), None) => Ok(Some(&only.1)),
            _ if reading == Reading::ExactKeys => Ok(None),
            _ => match spelled(Spelling::Near(key))
                .find(|entry| Some(entry.1.get().trim_matches('"')) != default)
            {
                Some(near) if key == Key::Label => Ok(Some(&near.1)),
                Some((near, _)) => Err(Error::input(format!(
                    "the key `{near}` is not known; did you mean `{}`?",
                    key.name()
                ))),
                None => Ok(None),
            },
        }
    }

    /// A field may be a number, and an equation a list of coefficients.
    fn text(&self, key: Key, reading: Reading, default: Option<&str>) -> Result<Option<String>> {
        let read = |raw: &str| match serde_json::from_str(raw) {
            Ok(text) => Ok(text),
            Err(_) if key == Key::Field && raw.bytes().all(|b| b.is_ascii_digit()) => Ok(raw.into()),
            Err(_) if key == Key::Equation && reading == Reading::Current && raw.starts_with('[') => {
                Ok(raw.into())
            }
            Err(_) => Err(Error::input(format!("`{}` must be a string", key.name()))),
        };
        self.get(key, reading, default)?.map(|value| read(value.get())).transpose()
    }

    fn curve(&self, defaults: &Defaults, reading: Reading) -> Result<Text> {
        let equation = self
            .text(Key::Equation, reading, None)?
            .ok_or_else(|| Error::input("the row has no `equation`"))?;
        let field = self.text(Key::Field, reading, defaults.field.as_deref())?;
        Ok(Text::new(
            field,
            self.text(Key::Modulus, reading, defaults.modulus.as_deref())?,
            equation,
            defaults,
        ))
    }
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
        if row.len() > LONGEST_ROW {
            return Self {
                text: Err(Error::limit(format!("the row is past the limit of {LONGEST_ROW} bytes"))),
                label: None,
            };
        }
        let object = row.trim_start().strip_prefix('{');
        let is_json =
            object.is_some_and(|rest| defaults.field.is_none() || rest.trim_start().starts_with(['"', '}']));
        let mut request = match is_json.then(|| serde_json::from_str::<Entries>(row)) {
            None => Self { text: Ok(Text::new(None, None, row.into(), defaults)), label: None },
            Some(Ok(entries)) => match entries.get(Key::Label, reading, None) {
                Ok(label) => {
                    Self { text: entries.curve(defaults, reading), label: label.map(RawValue::to_owned) }
                }
                Err(error) => Self { text: Err(error), label: None },
            },
            Some(Err(error)) => {
                Self { text: Err(Error::input(format!("the row is not valid JSON: {error}"))), label: None }
            }
        };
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
        let label = self.label.as_ref().map_or(String::new(), |label| {
            serde_json::from_str(label.get()).unwrap_or_else(|_| label.get().into())
        });
        let content = match &self.text {
            Ok(Text { field: Some(field), modulus, equation }) => {
                [field, modulus.as_deref().unwrap_or_default(), equation, &label].join("\n")
            }
            _ => row.into(),
        };
        format!("{:016x}", xxhash_rust::xxh3::xxh3_64(content.as_bytes()))
    }

    pub(super) fn curve(&self) -> Result<Curve> {
        let Text { field, modulus, equation } = self.text.as_ref().map_err(Error::clone)?;
        let Some(field) = field else { return Curve::read(None, modulus.as_deref(), equation) };
        let known = LAST_FIELD.take().filter(|last| last.0 == *field && last.1 == *modulus);
        let last = match known {
            Some(last) => last,
            None => (field.clone(), modulus.clone(), NamedField::read(field, modulus.as_deref())?),
        };
        let curve = Curve::read_over(Some(&last.2), None, equation);
        LAST_FIELD.set(Some(last));
        curve
    }
}
