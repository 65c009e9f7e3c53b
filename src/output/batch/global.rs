//! What an input row asks for, where its curve is over the rationals or a number field.

use super::columns::{Cell, Columns, Reading};
use super::keys::{Key, Spelling, plain};
use super::request::{self, Cells};
use super::{Defaults, spill};
use crate::curves::global::{Given, Known, RationalCurve};
use crate::methods::{Context, Options};
use crate::support::{Budget, Error, Result, Setting};
use crate::text::{self, Equations};

/// The headings under which a table has the number field.
const FIELD_HEADINGS: [&str; 13] = [
    "over",
    "nf",
    "basefield",
    "numberfield",
    "groundfield",
    "fieldpolynomial",
    "fieldpoly",
    "fieldlabel",
    "fieldofdefinition",
    "definingpolynomial",
    "minimalpolynomial",
    "minpoly",
    "modulus",
];
/// Those that belong to a finite field, or to one prime.
const PRIME_HEADINGS: [&str; 8] =
    ["p", "q", "gf", "prime", "characteristic", "fieldsize", "fieldorder", "finitefield"];

/// The letters under which a table may have it. A small `f` is more often a polynomial of the curve.
const FIELD_LETTERS: [&str; 4] = ["K", "k", "F", "L"];

/// Whether a cell is a number field by its name, as `Q(i)` and `QuadraticField(5)` are.
pub(super) fn is_named_field(cell: &str) -> bool {
    let starts = ["Q(", "QQ(", "Q[", "QQ[", "ℚ(", "ℚ[", "nfinit(", "bnfinit("];
    starts.iter().any(|start| cell.trim().starts_with(start))
        || ["Number", "Quadratic", "Cyclotomic"].iter().any(|kind| cell.contains(&format!("{kind}Field(")))
}

/// A number field as text. A list has the coefficients of a monic polynomial, with the constant first.
fn field_text(cell: &Cell) -> String {
    let text = cell.content();
    let terms = |list: Vec<String>| {
        text::write::joined(list.iter().enumerate().map(|(i, c)| format!("({c})*a^{i}")), " + ")
    };
    text::entries(text.trim())
        .filter(|list| list.len() > 1 && list[list.len() - 1].trim() == "1")
        .map_or(text, terms)
}

/// What a heading means in such a table.
pub(super) fn spelling(heading: &str) -> Spelling {
    match (Spelling::of(heading), &plain(heading)[..]) {
        (_, plain) if FIELD_HEADINGS.contains(&plain) => Spelling::Known(Key::Field),
        (_, plain) if PRIME_HEADINGS.contains(&plain) => Spelling::Other,
        (Spelling::Near(Key::Modulus), _) => Spelling::Near(Key::Field),
        (spelling, _) => spelling,
    }
}

/// The equations of a text, before their genus is sought.
pub(super) fn given(over: Option<&str>, equation: &str, budget: &Budget) -> Result<Given> {
    Given::of_text(text::over_number_field(over, equation, budget)?)
}

pub(super) fn has_several_terms(given: &Given) -> bool {
    !matches!(&given.equations, Equations::Plane(f) if f.terms().len() < 2)
}

/// Whether a label starts with the LMFDB's label of a number field other than the rationals, as `2.2.5.1-31.1-a1` does.
fn names_a_field(label: &str) -> bool {
    let parts: Vec<_> =
        label.split_once('-').map_or("", |own| own.0).split('.').map(str::parse::<u64>).collect();
    matches!(parts[..], [Ok(degree @ 2..), Ok(real), Ok(_), Ok(_)] if real <= degree && (degree - real).is_multiple_of(2))
}

/// A curve, not yet parsed.
struct Text {
    over: Option<String>,
    equation: String,
    known: Known,
    /// The place of the equation's last cell.
    place: usize,
}

pub(super) struct GlobalRequest {
    text: Result<Text>,
    pub(super) cells: Cells,
}

impl Text {
    fn of_cells(row: &str, cells: &mut Cells, defaults: &Defaults) -> Result<Self> {
        let (equation, place) = cells.read(row, defaults, Reading::Current)?;
        let columns: &mut Columns = &mut cells.columns;
        let field = [Key::Field, Key::Modulus].map(|key| columns.take(key, defaults.over.as_deref()));
        let over = match field {
            [Err(error), _] | [_, Err(error)] => return Err(error),
            [Ok(Some(_)), Ok(Some(_))] => return Err(Error::input("the row gives `field` twice")),
            [Ok(field), Ok(modulus)] => {
                field.or(modulus).map(|cell| field_text(&cell)).or(defaults.over.clone())
            }
        };
        if columns.take(Key::Degree, None)?.is_some() {
            return Err(Error::input("a number field is given by its polynomial, and not by a `degree`"));
        }
        let conductor = columns.take(Key::Conductor, None)?;
        let known = conductor
            .iter()
            .try_fold(defaults.known.clone(), |known, cell| known.read_conductor(&cell.content()))?;
        Ok(Self { over, equation, known, place })
    }
}

/// Reads other texts over the field of a row.
struct Reader<'a> {
    over: Option<&'a str>,
    curve: &'a RationalCurve,
    options: &'a Options,
    context: &'a Context,
}

impl spill::Reader for Reader<'_> {
    fn genus(&self, text: &str) -> Result<usize> {
        RationalCurve::read(self.over, text, self.options).map(|curve| curve.genus())
    }

    fn is_another(&self, text: &str) -> Result<bool> {
        let other = given(self.over, text, &self.context.budget)?;
        Ok(has_several_terms(&other) && !other.has_the_equations_of(&self.curve.given))
    }
}

impl GlobalRequest {
    pub(super) fn read(row: &str, defaults: &Defaults) -> Self {
        let mut cells = Cells::default();
        let text = request::is_json(row, true).and_then(|is_json| match is_json {
            true => Text::of_cells(row, &mut cells, defaults),
            false => Ok(Text {
                over: defaults.over.clone(),
                equation: row.into(),
                known: defaults.known.clone(),
                place: 0,
            }),
        });
        Self { text: request::require_text(row).and(text), cells }
    }

    pub(super) fn hash(&self, row: &str, defaults: &Defaults) -> String {
        let content = self.text.as_ref().map_or(row.into(), |Text { over, equation, known, .. }| {
            [over.as_deref().unwrap_or_default(), equation, &self.cells.label_text()].join("\n")
                + &known.text()
        });
        request::hash_of(&format!("{}\n{content}", defaults.task.text()))
    }

    /// For a row that is read over the rationals: refuses it if a cell could well be its field, and warns of those that might.
    fn check_for_a_field(&self) -> Result<Vec<String>> {
        if let Some(label) = self.cells.label.as_ref().filter(|label| names_a_field(&label.content())) {
            return Err(Error::input(
                "the label names a number field, and the row gives none. If the curve is over the rationals",
            )
            .advising(Setting::Column(Key::Ignore.name(), label.heading.clone())));
        }
        let mut warnings = Vec::new();
        for cell in self.cells.label.iter().chain(self.cells.unused()) {
            let (heading, content) = (&cell.heading, cell.content());
            if FIELD_LETTERS.contains(&heading.trim()) && (is_named_field(&content) || content.contains('^'))
            {
                return Err(Error::input(format!("the column `{heading}` could be the field"))
                    .advising(Setting::Column("over", heading.clone())));
            }
            warnings.extend(is_named_field(&content).then(|| {
                format!(
                    "the column `{heading}` names a number field, and the curve is read over the rationals"
                )
            }));
        }
        Ok(warnings)
    }

    /// The curve, with the warnings about its row. The `context` is that of the `options`, which make one job.
    pub(super) fn curve(&self, options: &Options, context: &Context) -> Result<(RationalCurve, Vec<String>)> {
        let Text { over, equation, known, place } = self.text.as_ref().map_err(Error::clone)?;
        let curve = RationalCurve::read(over.as_deref(), equation, options)?;
        let mut warnings =
            if over.is_none() && curve.field_degree() == 1 { self.check_for_a_field()? } else { Vec::new() };
        let reader = Reader { over: over.as_deref(), curve: &curve, options, context };
        warnings.extend(self.cells.check_spill(&spill::Given { equation, reader: &reader }, *place)?);
        let is_finite = |cell: &&Cell| PRIME_HEADINGS.contains(&&plain(&cell.heading)[..]);
        let unused = |cell: &Cell| {
            format!("the column `{}` is not used: the curve is read in characteristic 0", cell.heading)
        };
        warnings.extend(self.cells.unused().filter(is_finite).map(unused));
        warnings.iter().for_each(|message| context.budget.warn(message));
        Ok((curve.knowing(known.clone()), warnings))
    }
}
