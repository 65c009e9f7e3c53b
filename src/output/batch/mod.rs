//! The JSON rows of the `batch` command, for programs that distribute curves in their own way.
//!
//! `docs/batch.md` describes the format.

use super::decimal;
use crate::curves::Curve;
use crate::curves::global::Known;
use crate::methods::Options;
use crate::methods::options::by_name;
use crate::plan::{Plan, Solution};
use crate::support::{Error, Result, Setting};
use columns::{Columns, Reading};
use global::GlobalRequest;
use num_rational::Ratio;
use request::Request;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::value::RawValue;
use std::panic::{AssertUnwindSafe, catch_unwind};
mod cells;
mod columns;
mod global;
mod ignored;
mod keys;
mod record;
mod request;
mod sheet;
mod spill;
mod task;

#[doc(hidden)]
pub use cells::{DELIMITERS, cells, entries, outer_cells, row_of_line, without_comment};
#[doc(hidden)]
pub use keys::{Key, Spelling};
pub use record::{Finding, Record};
pub use sheet::Sheet;
pub use task::{SeriesOptions, Task};

/// The version of the result rows.
pub const VERSION: u32 = 1;

/// The task of a table, the field of rows that name none, and what columns mean.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Defaults {
    /// The size of the field.
    pub field: Option<String>,
    /// Its modulus.
    pub modulus: Option<String>,
    /// What a [`Record`] holds.
    pub task: Task,
    /// For the tasks in characteristic 0, the number field. `None` is the rationals.
    pub over: Option<String>,
    /// What is known of every curve.
    pub known: Known,
    /// What [`column`](Self::column) has settled.
    #[doc(hidden)]
    pub columns: Vec<(Key, String)>,
}

impl Defaults {
    /// Says what the column or JSON key `heading` means: `equation`, `field`, `degree`, `modulus`, `label` or `ignore`.
    /// In characteristic 0, `over` is the field, and `conductor` one that is [known](Known).
    ///
    /// # Errors
    /// If `key` is none of those.
    pub fn column(&mut self, key: &str, heading: &str) -> Result<()> {
        let key = if key.trim() == "over" { Key::Field.name() } else { key };
        self.columns.push((by_name(key.trim(), "key", &Key::ALL, Key::name)?, heading.trim().into()));
        Ok(())
    }

    /// What a heading means, given the columns that were settled. Such a column takes the place of one with the key's name.
    #[doc(hidden)]
    pub fn spelling(&self, heading: &str) -> Spelling {
        let settled = self.columns.iter().find(|column| column.1.eq_ignore_ascii_case(heading.trim()));
        let usual = if self.task.is_global() { global::spelling } else { Spelling::of };
        match settled.map_or_else(|| usual(heading), |column| Spelling::Known(column.0)) {
            Spelling::Known(key)
                if settled.is_none() && self.columns.iter().any(|column| column.0 == key) =>
            {
                Spelling::Known(Key::Ignore)
            }
            spelling => spelling,
        }
    }

    /// Whether a text reads as more than one term, over the field of rows that name none.
    #[doc(hidden)]
    pub fn reads_as_a_curve(&self, text: &str) -> Result<bool> {
        if self.task.is_global() {
            let given = global::given(self.over.as_deref(), text, &Options::default().start().budget)?;
            return Ok(global::has_several_terms(&given));
        }
        Ok(Curve::read(self.field.as_deref(), self.modulus.as_deref(), text)?.equation().terms().len() > 1)
    }

    /// Whether a row may leave out its field.
    fn has_field(&self) -> bool {
        self.field.is_some() || self.task.is_global()
    }

    /// The request of a row as a release read it. Those knew only zeta functions.
    fn released(&self, row: &str, reading: Reading) -> Option<Request> {
        (!self.task.is_global()).then(|| Request::read(row, self, reading))
    }

    /// Why a row would now be refused for a cell that an earlier release ignored, if it would.
    #[doc(hidden)]
    pub fn doubt(&self, row: &str) -> Option<Error> {
        self.released(row, Reading::Current)?.doubt(&Options::default().start())
    }

    /// The `input_hash` of a row. It covers what the row means, and not its layout or other keys.
    pub fn input_hash(&self, row: &str) -> String {
        match self.released(row, Reading::Current) {
            Some(request) => request.hash(row),
            None => GlobalRequest::read(row, self).hash(row, self),
        }
    }

    /// The hash under which an earlier release stored a row, if it read another curve there.
    #[doc(hidden)]
    pub fn misread_hash(&self, row: &str) -> Option<String> {
        let earlier = self.released(row, Reading::OneEquation)?;
        (!earlier.has_the_curve_of(&Request::read(row, self, Reading::Current))).then(|| earlier.hash(row))
    }

    /// The hashes that an earlier release may have stored for a row, if its result, a failure or not, still stands.
    #[doc(hidden)]
    pub fn earlier_hashes(&self, row: &str, failed: bool) -> Vec<String> {
        let Some(earlier) = self.released(row, Reading::ExactKeys) else { return Vec::new() };
        let stands = failed || earlier.has_the_curve_of(&Request::read(row, self, Reading::Current));
        // A row whose keys were not understood has the hash of its text.
        stands.then(|| earlier.hash(row)).into_iter().chain(failed.then(|| request::hash_of(row))).collect()
    }
}

/// The bytes that a row may have.
pub const LONGEST_ROW: usize = 1 << 22;

/// The zeta function for one row. It serialises as a result row. A [`Record`] serves every task.
#[derive(Debug)]
pub struct Answer {
    index: u64,
    input_hash: String,
    label: Option<Box<RawValue>>,
    columns: Columns,
    outcome: Result<Solution>,
}

impl Answer {
    /// Computes the row with the given index: a JSON object, or a bare equation.
    pub fn of_row(index: u64, row: &str, defaults: &Defaults, options: &Options) -> Self {
        let request = Request::read(row, defaults, Reading::Current);
        let compute = AssertUnwindSafe(|| {
            let (plan, warnings) = options.run(&|context| {
                let (curve, warnings) = request.curve(context)?;
                let plan = Plan::new(&curve, context)?;
                warnings.iter().for_each(|message| context.budget.warn(message));
                Ok((plan, warnings))
            })?;
            let mut solution = plan.execute()?;
            solution.warnings.extend(warnings);
            Ok(solution)
        });
        let outcome =
            catch_unwind(compute).unwrap_or_else(|_| Err(Error::internal("the computation crashed")));
        let (input_hash, label) = (request.hash(row), request.cells.label.map(|label| label.value));
        Self { index, input_hash, label, columns: request.cells.columns, outcome }
    }

    /// The result for a row that its reader has already refused.
    #[doc(hidden)]
    pub fn refused(index: u64, row: &str, defaults: &Defaults, why: &str) -> Self {
        let (input_hash, outcome) = (defaults.input_hash(row), Err(Error::input(why)));
        Self { index, input_hash, label: None, columns: Columns::default(), outcome }
    }

    /// The same with any error [`worded`](Error::worded) for a front end.
    #[must_use]
    pub fn worded(self, name: fn(&Setting) -> String) -> Self {
        Self { outcome: self.outcome.map_err(|error| error.worded(name)), ..self }
    }

    /// The solution, or why there is none.
    pub fn outcome(&self) -> std::result::Result<&Solution, &Error> {
        self.outcome.as_ref()
    }
}

fn solution_entries<M: SerializeMap>(solution: &Solution, map: &mut M) -> std::result::Result<(), M::Error> {
    #[derive(serde::Serialize)]
    struct Model<'a> {
        equation: String,
        steps: &'a [String],
    }
    let (zeta, field) = (&solution.zeta, solution.model.field());
    map.serialize_entry("field", &field.to_string())?;
    map.serialize_entry("modulus", &field.modulus_text())?;
    map.serialize_entry("modulus_source", field.modulus_source().name())?;
    let (curve, equation) = (solution.model.curve(), solution.curve.equations().join(", "));
    map.serialize_entry("equation", &equation)?;
    map.serialize_entry("genus", &zeta.genus())?;
    map.serialize_entry("l_polynomial", &decimal(zeta.l_polynomial()))?;
    map.serialize_entry("jacobian_order", &decimal(&[zeta.jacobian_order(1)])[0])?;
    map.serialize_entry("point_counts", &decimal(&zeta.point_counts(zeta.genus().max(1))))?;
    map.serialize_entry("p_rank", &zeta.p_rank())?;
    let slope = |s: &Ratio<i64>| if s.is_integer() { s.numer().to_string() } else { s.to_string() };
    let slopes: Vec<String> = zeta.newton_slopes().iter().map(slope).collect();
    map.serialize_entry("newton_slopes", &slopes)?;
    map.serialize_entry("isogeny_label", &zeta.isogeny_label())?;
    map.serialize_entry("method", solution.method.name())?;
    map.serialize_entry("backend", &solution.backend)?;
    map.serialize_entry("precision", &solution.precision)?;
    if let Some(subfield) = &solution.subfield {
        map.serialize_entry("subfield", &subfield.to_string())?;
    }
    if !solution.warnings.is_empty() {
        map.serialize_entry("warnings", &solution.warnings)?;
    }
    let is_as_given = *curve == solution.curve && curve.origin().is_none();
    let equation = if is_as_given { equation } else { curve.to_string() };
    map.serialize_entry("model", &Model { equation, steps: solution.model.steps() })
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        solution_entries(self, &mut map)?;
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
        if !self.columns.0.is_empty() {
            map.serialize_entry("columns", &self.columns)?;
        }
        match &self.outcome {
            Ok(solution) => solution_entries(solution, &mut map)?,
            Err(error) => {
                map.serialize_entry("error", &error.to_string())?;
                map.serialize_entry("error_kind", error.kind().name())?;
            }
        }
        map.end()
    }
}
