//! What a text says, once everything around its equations is taken away.

use super::field::{Description, is_rational};
use super::lexer::Piece;
use super::number_field::NamedNumberField;
use super::span::Span;
use crate::support::Result;

pub(super) const RINGS: [&str; 6] =
    ["PolynomialRing", "polynomial_ring", "AffineSpace", "ProjectiveSpace", "polygen", "polygens"];

/// Equations that are ready for the lexer, and what their text says about the field.
#[derive(Default)]
pub(super) struct Statement<'a> {
    /// The equation, if the text may be one.
    pub(super) pieces: Vec<Piece<'a>>,
    /// The equations, if it may be several. They count only if it cannot be read as one.
    pub(super) system: Vec<Span<'a>>,
    pub(super) field: Option<Description>,
    pub(super) number_field: Option<NamedNumberField>,
    /// The numbers that have a name, as in `p = 7`. Only the description of a field may use them.
    pub(super) constants: Vec<(String, Span<'a>)>,
    /// Whether a constructor has fixed the two coordinates, so that there can be no third.
    pub(super) is_affine: bool,
}

impl Statement<'_> {
    /// Takes note of a field that the text names.
    pub(super) fn over(&mut self, span: Span<'_>) -> Result<()> {
        if is_rational(span) {
            return Ok(());
        } else if let Some(found) = NamedNumberField::named(span)? {
            self.number_field = Some(found.agreed_with(self.number_field.take())?);
            return Ok(());
        }
        let found = match self.constants.is_empty() {
            true => Description::of_span(span)?,
            false => Description::read(&self.with_constants(span))?,
        };
        self.over_described(found)
    }

    /// The same for the integers modulo a number.
    pub(super) fn over_prime(&mut self, prime: Span<'_>) -> Result<()> {
        self.over_described(Description::read(&format!("Z/{}", self.with_constants(prime.trimmed())))?)
    }

    pub(super) fn over_described(&mut self, found: Description) -> Result<()> {
        self.field = Some(match self.field.take() {
            Some(known) => known.agreed_with(found)?,
            None => found,
        });
        Ok(())
    }

    pub(super) fn constant(&self, name: &str) -> Option<String> {
        self.constants.iter().rfind(|constant| constant.0 == name).map(|constant| constant.1.string())
    }

    /// The text with each named number written out.
    fn with_constants(&self, span: Span<'_>) -> String {
        let word = |run: &[char]| {
            let run: String = run.iter().collect();
            let needs_brackets = |value: &String| !value.chars().all(|c| c.is_ascii_digit());
            self.constant(&run)
                .map_or(run, |value| if needs_brackets(&value) { format!("({value})") } else { value })
        };
        span.chars().chunk_by(|a, b| a.is_alphanumeric() == b.is_alphanumeric()).map(word).collect()
    }

    /// The same for an argument, which may also be the name of a ring that is defined elsewhere.
    pub(super) fn over_argument(&mut self, span: Span<'_>) -> Result<()> {
        if let Some((_, arguments)) = span.call().filter(|call| RINGS.contains(&call.0.as_str())) {
            let is_ring = |part: &Span<'_>| part.chars().first().is_some_and(|c| c.is_alphabetic());
            return arguments.into_iter().find(is_ring).map_or(Ok(()), |ring| self.over_argument(ring));
        }
        let is_size = |name: &str| Description::read(name).is_ok();
        if span.as_name().is_some_and(|name| !is_size(&name)) { Ok(()) } else { self.over(span) }
    }
}
