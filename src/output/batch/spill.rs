//! Whether a cell that no key claims is an equation, or the rest of one.

use super::keys::Key;
use crate::support::{Error, Result, Setting};
use std::collections::BTreeSet;

/// The means to read another text over the field of a row.
pub(super) trait Reader {
    fn genus(&self, text: &str) -> Result<usize>;

    /// Whether it is another curve than the row's.
    fn is_another(&self, text: &str) -> Result<bool>;
}

/// The equation of a row.
pub(super) struct Given<'a> {
    pub(super) equation: &'a str,
    pub(super) reader: &'a dyn Reader,
}

/// Whether a cell has a power, a product, a sum or two sides.
pub(super) fn is_formula(cell: &str) -> bool {
    cell.contains(['^', '*', '=', '+', '²', '³']) || cell.trim_start_matches('-').contains('-')
}

/// The letters of a text, but for the generator.
fn letters(text: &str) -> BTreeSet<char> {
    text.chars().filter(|&c| c.is_alphabetic() && c != 'a').collect()
}

/// `None` for a text that cannot be treated as a curve. A failure that ends the job stands.
fn if_a_curve<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.ends_the_job() => Err(error),
        result => Ok(result.ok()),
    }
}

impl Given<'_> {
    fn coordinates(&self) -> BTreeSet<char> {
        let own = letters(self.equation);
        // A list of coefficients has none.
        if own.is_empty() { letters("xy") } else { own }
    }

    fn has_a_coordinate(&self, cell: &str) -> bool {
        !self.coordinates().is_disjoint(&letters(cell))
    }

    /// Whether the equation and a cell are a system of another genus. Where the genus stays, so does the zeta function.
    fn makes_a_system(&self, cell: &str) -> Result<bool> {
        // A second equation in the same plane leaves the curve, or none.
        let is_planar = || self.coordinates().union(&letters(cell)).count() < 3;
        if !is_formula(cell) || !self.has_a_coordinate(cell) || is_planar() {
            return Ok(false);
        }
        match if_a_curve(self.reader.genus(&format!("{}, {cell}", self.equation)))? {
            Some(of_both) => Ok(if_a_curve(self.reader.genus(self.equation))? != Some(of_both)),
            None => Ok(false),
        }
    }

    /// Looks at the cell after the equation, into which a delimiter that is not quoted would have moved its end.
    pub(super) fn check_next(&self, heading: &str, cell: &str) -> Result<Option<String>> {
        let goes_on = cell.starts_with(['+', '*', '/', '^', '='])
            || (cell.starts_with('-') && self.has_a_coordinate(cell));
        let is_rest = (goes_on || cell.starts_with("- "))
            && if_a_curve(self.reader.is_another(&format!("{} {cell}", self.equation)))?.is_some();
        // A root number or a polynomial of its own may start with a sign.
        let is_signed = cell == "+1" || (cell.starts_with('-') && !cell.starts_with("- "));
        if is_rest && is_signed {
            Ok(Some(format!("the column `{heading}` is not taken as the rest of the equation before it")))
        } else if is_rest || self.makes_a_system(cell)? {
            Err(Error::input(format!(
                "the cell `{heading}` reads as the rest of the equation before it. If it is, put both in one quoted cell; if not"
            ))
            .advising(Setting::Column(Key::Ignore.name(), heading.into())))
        } else {
            Ok(None)
        }
    }

    /// A warning for a cell that is the equation of another curve, or another equation of this one.
    pub(super) fn check_other(&self, heading: &str, cell: &str, is_key: bool) -> Result<Option<String>> {
        let may_be = is_key || (is_formula(cell) && letters(cell).len() > 1 && self.has_a_coordinate(cell));
        let is_another = may_be && if_a_curve(self.reader.is_another(cell))? == Some(true);
        Ok(is_another.then(|| format!("the column `{heading}` holds another equation, which is not used")))
    }
}
