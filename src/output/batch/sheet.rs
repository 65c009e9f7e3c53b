//! Result rows as CSV that is safe to open in a spreadsheet.
//!
//! A spreadsheet runs a cell that starts like a formula, turns `11e1` and `1-2` into a number and a date, and keeps 15 digits
//! of an integer. Such a cell gets an apostrophe before it.

use super::columns::Entries;
use super::{Defaults, Key, Record, Spelling, Task};
use crate::methods::Wanted;
use crate::support::{Error, Result};
use serde_json::value::RawValue;
use std::collections::BTreeMap;

/// The digits of an integer that a spreadsheet keeps.
const KEPT_DIGITS: usize = 15;
/// How the words start that a spreadsheet reads as a part of a date, a time or a truth value.
const WORDS: [&str; 18] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec", "true", "false",
    "am", "pm", "inf", "nan",
];

type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Where a column's cells come from.
#[derive(Clone, Copy, Debug)]
enum Source {
    /// A field of the result row.
    Field(&'static str),
    /// The heading, a list of objects in that row, and the field that is taken from each.
    Each(&'static str, &'static str, &'static str),
}

use Source::{Each, Field};

impl Source {
    fn heading(self) -> &'static str {
        let (Field(heading) | Each(heading, ..)) = self;
        heading
    }
}

const FIRST: [Source; 4] = [Field("version"), Field("index"), Field("input_hash"), Field("label")];
const LAST: [Source; 3] = [Field("warnings"), Field("error"), Field("error_kind")];
/// The heading for the cells of a row that have no column of their own.
const OTHERS: &str = "other_columns";

fn sources(task: &Task) -> Vec<Source> {
    let fields = |names: &'static str| names.split(' ').map(Field).collect::<Vec<_>>();
    let at_bad = |heading, field| Each(heading, "bad_primes", field);
    let bad = [
        at_bad("bad_primes", "prime"),
        at_bad("exponents", "exponent"),
        at_bad("bad_factors", "l_polynomial"),
        at_bad("given", "given"),
    ];
    match task {
        Task::Zeta => fields(
            "field modulus equation genus l_polynomial jacobian_order point_counts p_rank newton_slopes isogeny_label method",
        ),
        Task::Conductor => {
            let own = [at_bad("exponent_bounds", "exponent_bounds"), at_bad("methods", "method")];
            [
                &fields("over equations genus conductor conductor_norm root_number")[..],
                &bad,
                &own,
                &fields("conductor_given known_part unfactored"),
            ]
            .concat()
        }
        Task::LFunction(_) => {
            let first = fields(
                "over equations genus conductor conductor_norm root_number analytic_rank leading_coefficient zeros",
            );
            let proved = [at_bad("proved", "proved"), Each("presumed_good", "presumed_good", "prime")];
            [
                &first[..],
                &bad,
                &proved,
                &fields("unfactored root_number_proved coefficients functional_equation_defect assumes"),
            ]
            .concat()
        }
        Task::EulerFactors(_, rows) => {
            let each = |heading, field| Each(heading, "factors", field);
            let main = if rows.wanted == Wanted::Trace {
                each("traces", "trace")
            } else {
                each("l_polynomials", "l_polynomial")
            };
            let bad = [each("exponents", "exponent"), each("given", "given")]
                .into_iter()
                .filter(|_| rows.has_bad_primes);
            fields("over equations genus")
                .into_iter()
                .chain([each("primes", "prime"), main, each("statuses", "status")])
                .chain(bad)
                .collect()
        }
    }
}

/// Whether a spreadsheet shows a cell as it is written.
fn is_safe(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    if !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit()) {
        return digits.len() <= KEPT_DIGITS && (text == "0" || !digits.starts_with('0'));
    }
    // A number or a date has only these words, or an exponent, or the `T` of a time.
    let is_of_a_value = |word: &str| {
        let word = word.to_lowercase();
        ["", "e", "t"].contains(&&word[..]) || WORDS.iter().any(|start| word.starts_with(start))
    };
    let may_be_a_value = text.split(|c: char| !c.is_alphabetic()).all(is_of_a_value)
        && !text.contains(['[', '{', '^', '*', '_'])
        && (text.contains(|c: char| c.is_numeric())
            || ["true", "false"].contains(&&text.trim().to_lowercase()[..]));
    !may_be_a_value
        && !text.trim_start().starts_with(['=', '+', '-', '@', '\'', '#', '＝', '＋', '－', '＠'])
        && !text.starts_with(char::is_control)
}

/// A cell that stays text. It is quoted for every delimiter that a spreadsheet may be set to.
fn text_cell(text: &str) -> String {
    let guard = if is_safe(text) { "" } else { "'" };
    match text.contains([',', ';', '"', '\t', '\n', '\r']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}

/// A string without its quotes, and any other value as it is written.
fn content(value: &RawValue) -> String {
    serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().into())
}

/// A list of numbers or of words, with no quotation marks.
fn list_cell(json: &str) -> String {
    text_cell(&json.replace('"', "").replace(',', ", "))
}

/// The cell for a field of the result.
fn field_cell(name: &str, value: &RawValue) -> String {
    let sentences = || serde_json::from_str::<Vec<String>>(value.get()).unwrap_or_default();
    match (name, value.get()) {
        (_, "null") => String::new(),
        ("equations", _) => text_cell(&sentences().join(", ")),
        ("warnings", _) => text_cell(&sentences().join("; ")),
        (_, json) if json.starts_with('"') || name == "label" => text_cell(&content(value)),
        (_, json) if json.starts_with('[') => list_cell(json),
        (_, number) => number.into(),
    }
}

/// The columns of a table of results. `docs/batch.md` lists them.
///
/// ```
/// use toric_zeta::batch::{Defaults, Record, Sheet, Task};
/// let mut defaults = Defaults::default();
/// defaults.task = Task::Conductor;
/// let sheet = Sheet::new(&defaults, &["equation".into(), "note".into()]);
/// let record = Record::of_row(0, r#"{"equation": "y^2 = x^3 - x", "note": "=1+1"}"#, &defaults, &Default::default());
/// assert!(sheet.header().starts_with("version,index,input_hash,label,note,over,equations,genus,conductor,"));
/// assert!(sheet.line(&record)?.contains(",'=1+1,,y^2 - x^3 + x,1,32,"));
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sheet {
    /// The headings of the input that are carried over.
    own: Vec<String>,
    sources: Vec<Source>,
}

impl Sheet {
    /// For an input with these `headings`. Those that are no key keep their columns.
    pub fn new(defaults: &Defaults, headings: &[String]) -> Self {
        let mut own = Vec::new();
        for heading in headings {
            let is_unused =
                matches!(defaults.spelling(heading), Spelling::Other | Spelling::Known(Key::Ignore));
            own.extend((is_unused && !own.contains(heading)).then(|| heading.clone()));
        }
        Self { own, sources: [&sources(&defaults.task)[..], &LAST].concat() }
    }

    /// The keys of an input row, if it is a JSON object.
    #[doc(hidden)]
    pub fn headings_of(row: &str) -> Vec<String> {
        serde_json::from_str::<Entries>(row).map_or(Vec::new(), Entries::headings)
    }

    /// The first line. A heading of the input that the results have too gets `input_` before it.
    pub fn header(&self) -> String {
        let ours: Vec<_> =
            FIRST.iter().chain(&self.sources).map(|source| source.heading()).chain([OTHERS]).collect();
        let renamed = |heading: &String| {
            let mut name = heading.clone();
            while ours.contains(&&name[..]) || (name != *heading && self.own.contains(&name)) {
                name.insert_str(0, "input_");
            }
            text_cell(&name)
        };
        let (first, rest) = ours.split_at(FIRST.len());
        let headings = |names: &[&str]| names.iter().map(ToString::to_string).collect::<Vec<_>>();
        [headings(first), self.own.iter().map(renamed).collect(), headings(rest)].concat().join(",")
    }

    /// The line of a result, without its end. A quoted cell may have line ends in it.
    ///
    /// # Errors
    /// Only if a self-check fails.
    pub fn line(&self, record: &Record) -> Result<String> {
        let json = serde_json::to_string(record);
        json.and_then(|json| self.cells(&json))
            .map(|cells| cells.join(","))
            .map_err(|error| Error::internal(&error.to_string()))
    }

    fn cells(&self, json: &str) -> serde_json::Result<Vec<String>> {
        let row: Object<'_> = serde_json::from_str(json)?;
        let mut others: Object<'_> = serde_json::from_str(row.get("columns").map_or("{}", |own| own.get()))?;
        let cell = |source: &Source| match *source {
            Field(name) => Ok(row.get(name).map_or(String::new(), |value| field_cell(name, value))),
            Each(_, list, field) => {
                let objects: Option<Vec<Object<'_>>> =
                    serde_json::from_str(row.get(list).map_or("null", |own| own.get()))?;
                let values = |objects: Vec<Object<'_>>| {
                    let values: Vec<_> = objects
                        .iter()
                        .map(|object| object.get(field).map_or("null", |own| own.get()))
                        .collect();
                    (field != "given" || values.iter().any(|value| *value != "null"))
                        .then(|| list_cell(&format!("[{}]", values.join(","))))
                };
                Ok(objects.and_then(values).unwrap_or_default())
            }
        };
        let mut cells = FIRST.iter().map(cell).collect::<serde_json::Result<Vec<_>>>()?;
        cells.extend(
            self.own.iter().map(|heading| {
                others.remove(heading).map_or(String::new(), |value| text_cell(&content(value)))
            }),
        );
        for source in &self.sources {
            cells.push(cell(source)?);
        }
        cells.push(if others.is_empty() {
            String::new()
        } else {
            text_cell(&serde_json::to_string(&others)?)
        });
        Ok(cells)
    }

    /// The version, the index, the input's hash and any kind of error in a stored line.
    #[doc(hidden)]
    pub fn stored(&self, line: &[u8]) -> Option<(u32, u64, String, Option<String>)> {
        let mut is_quoted = false;
        let is_delimiter = |c: char| {
            is_quoted ^= c == '"';
            c == ',' && !is_quoted
        };
        let cells: Vec<_> = std::str::from_utf8(line).ok()?.split(is_delimiter).collect();
        let [version, index, hash, .., kind, _] = cells[..] else { return None };
        (cells.len() == FIRST.len() + self.own.len() + self.sources.len() + 1).then_some(())?;
        let kind = (!kind.is_empty()).then(|| kind.into());
        Some((version.parse().ok()?, index.parse().ok()?, hash.trim_start_matches('\'').into(), kind))
    }

    /// How the line with this index and hash starts.
    #[doc(hidden)]
    pub fn opening(index: u64, input_hash: &str) -> String {
        format!("{},{index},{},", super::VERSION, text_cell(input_hash))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_spreadsheet_would_change_is_guarded() {
        let guarded = [
            "=1+1",
            " =A1",
            "+1",
            "-x^2",
            "@sum",
            "\tx",
            "'a",
            "11e1",
            "1-2",
            "3/4",
            "007",
            "1.10",
            "12:30",
            "5%",
            "MARCH1",
            "TRUE",
            "$5",
            "(3)",
            "#N/A",
            "1234567890123456",
            "-0",
        ];
        for text in guarded {
            assert_eq!(text_cell(text).replace('"', ""), format!("'{text}"));
        }
        for text in [
            "",
            "0",
            "-1",
            "123456789012345",
            "11a1",
            "169.a.169.1",
            "3^5",
            "y^2 - x",
            "[1]",
            "March",
            "Müller",
        ] {
            assert_eq!(text_cell(text), text);
        }
        assert_eq!(["a,b", "a;=1", "\"x\"\ny"].map(text_cell), ["\"a,b\"", "\"a;=1\"", "\"\"\"x\"\"\ny\""]);
    }
}
