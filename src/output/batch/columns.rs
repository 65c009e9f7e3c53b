//! The cells of a row, and the keys that take them.

use super::Defaults;
use super::ignored::OwnField;
use super::keys::{Key, Spelling, plain};
use super::spill::is_formula;
use crate::support::{Error, Result, Setting};
use crate::text;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde::ser::{Serialize, Serializer};
use serde_json::value::RawValue;
use std::collections::BTreeMap;

/// Stored hashes depend on how their release read a row.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Current,
    /// Up to release f4f6ca0, numbered equations were left out, and `N` was a degree.
    OneEquation,
    /// Release 41494a4 knew only the keys themselves.
    ExactKeys,
}

/// The entries of a JSON object in order, repeated keys included, without those that are `null`.
pub(super) struct Entries(Vec<(String, Box<RawValue>)>);

impl Entries {
    pub(super) fn headings(self) -> Vec<String> {
        self.0.into_iter().map(|entry| entry.0).collect()
    }
}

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

#[derive(Debug)]
pub(super) struct Cell {
    /// Its number in the row, not counting empty cells.
    pub(super) place: usize,
    pub(super) spelling: Spelling,
    pub(super) heading: String,
    pub(super) value: Box<RawValue>,
}

impl Cell {
    /// A string without its quotes, and any other value as it is written.
    pub(super) fn content(&self) -> String {
        serde_json::from_str(self.value.get()).unwrap_or_else(|_| self.value.get().into())
    }

    /// A field may be a number, and an equation a list of coefficients or of equations.
    pub(super) fn text(&self, key: Key, reading: Reading) -> Result<String> {
        let raw = self.value.get();
        match serde_json::from_str(raw) {
            Ok(text) => Ok(text),
            Err(_) if key == Key::Field && raw.bytes().all(|b| b.is_ascii_digit()) => Ok(raw.into()),
            Err(_) if key == Key::Equation && reading != Reading::ExactKeys && raw.starts_with('[') => {
                Ok(raw.into())
            }
            Err(_) => Err(Error::input(format!("`{}` must be a string", key.name()))),
        }
    }
}

/// The cells of a row that no key has taken.
#[derive(Debug, Default)]
pub(super) struct Columns(pub(super) Vec<Cell>);

/// As an object. A heading that repeats gets `.1`, `.2`, …, so that no reader of JSON loses a cell.
impl Serialize for Columns {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut repeats: BTreeMap<String, usize> = BTreeMap::new();
        serializer.collect_map(self.0.iter().map(|cell| {
            let mut name = cell.heading.clone();
            while let Some(count) = repeats.get_mut(&name) {
                *count += 1;
                name = format!("{name}.{count}");
            }
            repeats.insert(name.clone(), 0);
            (name, &cell.value)
        }))
    }
}

impl Columns {
    pub(super) fn new(entries: Entries, defaults: &Defaults, reading: Reading) -> Self {
        let spelling = |heading: &str| match reading {
            Reading::Current | Reading::OneEquation => defaults.spelling(heading),
            Reading::ExactKeys => match Spelling::of(heading) {
                Spelling::Known(key) if key.name() == heading => Spelling::Known(key),
                _ => Spelling::Known(Key::Ignore),
            },
        };
        let cell = |(place, (heading, value)): (usize, (String, _))| Cell {
            place,
            spelling: spelling(&heading),
            heading,
            value,
        };
        Self(entries.0.into_iter().enumerate().map(cell).collect())
    }

    fn take_first(&mut self, fits: &dyn Fn(&Cell) -> bool) -> Option<Cell> {
        Some(self.0.remove(self.0.iter().position(fits)?))
    }

    /// The cell for a key. A near miss of a missing key is an error, unless it only repeats `default`.
    pub(super) fn take(&mut self, key: Key, default: Option<&str>) -> Result<Option<Cell>> {
        let is_known = |cell: &Cell| cell.spelling == Spelling::Known(key);
        if let Some(found) = self.take_first(&is_known) {
            return match self.0.iter().any(is_known) {
                true => Err(Error::input(format!("the row gives `{}` twice", key.name()))),
                false => Ok(Some(found)),
            };
        }
        for alias in key.aliases() {
            let is_alias =
                |cell: &Cell| cell.spelling == Spelling::Alias(key) && plain(&cell.heading) == *alias;
            if let Some(found) = self.take_first(&is_alias) {
                return Ok(Some(found));
            }
        }
        let is_near = |cell: &Cell| cell.spelling == Spelling::Near(key);
        if key == Key::Label {
            return Ok(self.take_first(&is_near));
        } else if let Some(near) =
            self.0.iter().find(|cell| is_near(cell) && Some(&cell.content()[..]) != default)
        {
            let (key, near) = (key.name(), near.heading.clone());
            return Err(Error::input(format!("the key `{near}` is not known (did you mean `{key}`?)"))
                .advising(Setting::Column(key, near)));
        }
        self.0.retain(|cell| !is_near(cell));
        Ok(None)
    }

    /// The equation, or the system that it makes with the numbered ones, and the place of the last.
    pub(super) fn equation(&mut self, reading: Reading) -> Result<(String, usize)> {
        let is_numbered = |cell: &mut Cell| {
            reading == Reading::Current && cell.spelling == Spelling::Numbered && is_formula(&cell.content())
        };
        let numbered: Vec<Cell> = self.0.extract_if(.., is_numbered).collect();
        let cells: Vec<Cell> = self.take(Key::Equation, None)?.into_iter().chain(numbered).collect();
        let last = cells.iter().map(|cell| cell.place).max();
        let texts = cells.iter().map(|cell| cell.text(Key::Equation, reading)).collect::<Result<Vec<_>>>()?;
        Ok((texts.join(", "), last.ok_or_else(|| Error::input("the row has no `equation`"))?))
    }

    /// The curve `y² + h·y = f` of the cells `f` and `h`, and the place of the last, if the row has no other equation.
    pub(super) fn hyperelliptic_pair(&mut self) -> Option<(String, usize)> {
        let is_named =
            |cell: &Cell, name: &str| cell.spelling == Spelling::Other && cell.heading.trim() == name;
        let others = [
            Spelling::Known(Key::Equation),
            Spelling::Alias(Key::Equation),
            Spelling::Near(Key::Equation),
            Spelling::Numbered,
        ];
        let is_alone = self.0.iter().all(|cell| !others.contains(&cell.spelling));
        self.0.iter().find(|cell| is_named(cell, "h") && is_alone)?;
        let (f, h) =
            (self.take_first(&|cell| is_named(cell, "f"))?, self.take_first(&|cell| is_named(cell, "h"))?);
        Some((format!("[{}, {}]", f.content(), h.content()), f.place.max(h.place)))
    }

    /// The field with its degree: `field` or `q`, or `p` with `n`. A capital `N` is more often a conductor.
    pub(super) fn field(
        &mut self,
        defaults: &Defaults,
        reading: Reading,
    ) -> Result<(Option<String>, OwnField)> {
        let given = self.take(Key::Field, defaults.field.as_deref())?;
        let is_prime = given.as_ref().is_some_and(|given| plain(&given.heading) == "p");
        let mut degree = self.take(Key::Degree, None)?;
        if is_prime && degree.is_none() {
            degree = self.take_first(&|cell| {
                let is_small = cell.heading.contains('n') || reading != Reading::Current;
                cell.spelling == Spelling::Other && plain(&cell.heading) == "n" && is_small
            });
        }
        let is_alias = given.as_ref().is_some_and(|given| given.spelling == Spelling::Alias(Key::Field));
        let field = given.map(|given| given.text(Key::Field, Reading::Current)).transpose()?;
        if let Some(degree) = degree {
            let (heading, base) = (&degree.heading, field.or(defaults.field.clone()));
            let base = base.ok_or_else(|| Error::input(format!("the row has `{heading}` and no field")))?;
            let (prime, own) = text::field_size(&base)?;
            return match degree.content().parse::<usize>() {
                Ok(degree) if own == 1 || own == degree => {
                    Ok((Some(format!("{prime}^{degree}")), OwnField::Size))
                }
                _ => Err(Error::input(format!("`{heading}` is no degree of a field over GF({prime})"))),
            };
        }
        let kind = match field {
            Some(_) if is_prime => OwnField::Characteristic,
            Some(_) => OwnField::Size,
            None => OwnField::Nothing,
        };
        let size = |field: &Option<String>| text::field_size(field.as_deref()?).ok();
        match is_alias.then(|| size(&field).zip(size(&defaults.field))).flatten() {
            Some((own, default)) if own == default => Ok((None, kind)),
            Some((own, default)) if is_prime && own == (default.0, 1) => {
                Err(Error::input("`p` may be the field or only its characteristic")
                    .advising(Setting::Column(Key::Field.name(), "p".into())))
            }
            _ => Ok((field, kind)),
        }
    }
}
