//! The JSON rows of the `batch` command, for programs that distribute curves in their own way.
//!
//! `docs/batch.md` describes the format.

use crate::error::{Error, Result};
use crate::{Curve, Options, Solution};
use num_bigint::BigInt;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::value::RawValue;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The version of the result rows.
pub const VERSION: u32 = 1;

/// The field of rows that name none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Defaults {
    /// The size of the field.
    pub field: Option<String>,
    /// Its modulus.
    pub modulus: Option<String>,
}

impl Defaults {
    /// The `input_hash` of a row. It covers what the row means, and not its layout or other keys.
    pub fn input_hash(&self, row: &str) -> String {
        let (text, label) = read(row, self);
        hash(row, &text, label.as_deref())
    }
}

fn hash(row: &str, text: &Result<Text>, label: Option<&RawValue>) -> String {
    let label = label.map_or(String::new(), |label| {
        serde_json::from_str(label.get()).unwrap_or_else(|_| label.get().into())
    });
    let content = text.as_ref().map_or(row.into(), |text| {
        [&text.field, text.modulus.as_deref().unwrap_or_default(), &text.equation, &label].join("\n")
    });
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(content.as_bytes()))
}

/// The bytes that a row may have.
pub const LONGEST_ROW: usize = 1 << 22;

/// The result for one row. It serialises as a result row.
#[derive(Debug)]
pub struct Answer {
    index: u64,
    input_hash: String,
    label: Option<Box<RawValue>>,
    outcome: Result<Solution>,
}

#[derive(serde::Deserialize)]
struct Request {
    field: Option<Box<RawValue>>,
    modulus: Option<Box<RawValue>>,
    equation: Option<Box<RawValue>>,
    label: Option<Box<RawValue>>,
}

fn text(key: &str, value: Option<&RawValue>) -> Result<Option<String>> {
    let read = |raw: &str| match serde_json::from_str(raw) {
        Ok(text) => Ok(text),
        Err(_) if key == "field" && raw.bytes().all(|b| b.is_ascii_digit()) => Ok(raw.into()),
        Err(_) => Err(Error::input(format!("`{key}` must be a string"))),
    };
    value.map(|value| read(value.get())).transpose()
}

/// A curve, not yet parsed.
struct Text {
    field: String,
    modulus: Option<String>,
    equation: String,
}

impl Text {
    /// The default modulus goes with the default field only.
    fn new(
        field: Option<String>,
        modulus: Option<String>,
        equation: String,
        defaults: &Defaults,
    ) -> Result<Self> {
        let modulus = modulus.or_else(|| defaults.modulus.clone().filter(|_| field.is_none()));
        let field = field.or_else(|| defaults.field.clone());
        Ok(Self {
            field: field.ok_or_else(|| {
                Error::input("the row is no JSON object with a `field`, and no default field is given")
            })?,
            modulus,
            equation,
        })
    }

    fn of_request(request: &Request, defaults: &Defaults) -> Result<Self> {
        let equation = text("equation", request.equation.as_deref())?
            .ok_or_else(|| Error::input("the row has no `equation`"))?;
        Self::new(
            text("field", request.field.as_deref())?,
            text("modulus", request.modulus.as_deref())?,
            equation,
            defaults,
        )
    }

    fn curve(&self) -> Result<Curve> {
        match &self.modulus {
            Some(modulus) => Curve::parse_with_modulus(&self.field, modulus, &self.equation),
            None => Curve::parse(&self.field, &self.equation),
        }
    }
}

/// The curve of a row, and its label.
fn read(row: &str, defaults: &Defaults) -> (Result<Text>, Option<Box<RawValue>>) {
    if row.len() > LONGEST_ROW {
        return (Err(Error::limit(format!("the row is past the limit of {LONGEST_ROW} bytes"))), None);
    }
    let is_json = row
        .trim_start()
        .strip_prefix('{')
        .is_some_and(|rest| defaults.field.is_none() || rest.trim_start().starts_with(['"', '}']));
    let (text, label) = match is_json.then(|| serde_json::from_str::<Request>(row)) {
        None => (Text::new(None, None, row.into(), defaults), None),
        Some(Ok(request)) => (Text::of_request(&request, defaults), request.label),
        Some(Err(error)) => (Err(Error::input(format!("the row is not valid JSON: {error}"))), None),
    };
    match row.contains(char::REPLACEMENT_CHARACTER) {
        true => {
            (Err(Error::input("the row has bytes that are not valid text; save the file as UTF-8")), label)
        }
        false => (text, label),
    }
}

impl Answer {
    /// Computes the row with the given index: a JSON object, or a bare equation over the default field.
    pub fn of_row(index: u64, row: &str, defaults: &Defaults, options: &Options) -> Self {
        let (text, label) = read(row, defaults);
        let input_hash = hash(row, &text, label.as_deref());
        let compute = AssertUnwindSafe(|| text?.curve()?.plan(options)?.run());
        let outcome =
            catch_unwind(compute).unwrap_or_else(|_| Err(Error::internal("the computation crashed")));
        Self { index, input_hash, label, outcome }
    }

    /// The solution, or why there is none.
    pub fn outcome(&self) -> std::result::Result<&Solution, &Error> {
        self.outcome.as_ref()
    }
}

fn decimal(numbers: &[BigInt]) -> Vec<String> {
    numbers.iter().map(BigInt::to_string).collect()
}

fn entries<M: SerializeMap>(solution: &Solution, map: &mut M) -> std::result::Result<(), M::Error> {
    #[derive(serde::Serialize)]
    struct Model<'a> {
        equation: String,
        steps: &'a [String],
    }
    let (zeta, field) = (&solution.zeta, solution.model.field());
    map.serialize_entry("field", &field.to_string())?;
    map.serialize_entry("modulus", &field.modulus_text())?;
    map.serialize_entry("modulus_source", field.modulus_source().name())?;
    map.serialize_entry("genus", &zeta.genus())?;
    map.serialize_entry("l_polynomial", &decimal(zeta.l_polynomial()))?;
    map.serialize_entry("jacobian_order", &zeta.jacobian_order(1).to_string())?;
    map.serialize_entry("point_counts", &decimal(&zeta.point_counts(zeta.genus().max(1))))?;
    map.serialize_entry("p_rank", &zeta.p_rank())?;
    map.serialize_entry(
        "newton_slopes",
        &zeta.newton_slopes().iter().map(ToString::to_string).collect::<Vec<_>>(),
    )?;
    map.serialize_entry("isogeny_label", &zeta.isogeny_label())?;
    map.serialize_entry("method", solution.method.name())?;
    map.serialize_entry("backend", &solution.backend)?;
    map.serialize_entry("precision", &solution.precision)?;
    map.serialize_entry(
        "model",
        &Model { equation: solution.model.curve().to_string(), steps: solution.model.steps() },
    )
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        entries(self, &mut map)?;
        map.end()
    }
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("version", &VERSION)?;
        map.serialize_entry("index", &self.index)?;
        map.serialize_entry("input_hash", &self.input_hash)?;
        if let Some(label) = &self.label {
            map.serialize_entry("label", label)?;
        }
        match &self.outcome {
            Ok(solution) => entries(solution, &mut map)?,
            Err(error) => {
                map.serialize_entry("error", &error.to_string())?;
                map.serialize_entry("error_kind", error.kind().name())?;
            }
        }
        map.end()
    }
}
