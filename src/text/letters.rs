//! Functions on a curve, read in the letters of its equation.

use super::lexer::{Piece, Source, Token, Words};
use super::parser::Parser;
use super::span::Text;
use crate::algebra::{Laurent, Monomial, Multivariate};
use crate::number_field::{Number, NumberField};
use crate::ring::Ring;
use crate::support::{Error, Result};

/// What the names in an equation stand for.
#[derive(Clone, Debug)]
pub(crate) struct Letters {
    /// Each variable, with the coordinate that it is. A projective one that is set to 1 has none.
    pub(super) variables: Vec<(String, Option<usize>)>,
    pub(super) generators: Vec<String>,
    /// Whether a denominator was cleared, other than a monomial.
    pub(super) has_denominator: bool,
}

/// `x`, `y` and `a`.
impl Default for Letters {
    fn default() -> Self {
        Self { variables: Vec::new(), generators: vec!["a".into()], has_denominator: false }
    }
}

/// Refuses what has a meaning only in the finite field: a residue, and bits that could be coefficients or an integer.
pub(super) fn refuse_residues(source: &Source<'_>, field: &NumberField) -> Result<()> {
    source.tokens.iter().try_for_each(|(token, place)| match token {
        Token::Word("Mod") => {
            Err(place.refuse("a residue does not fix its lift; write the exact coefficient"))
        }
        Token::Bits(_) if field.degree() > 1 => {
            Err(place
                .refuse("this is ambiguous: write an integer in decimal, or a polynomial in the generator"))
        }
        _ => Ok(()),
    })
}

impl Letters {
    /// The numerators and denominators of a list of functions. `x` and `y` serve too, unless the equation has given one of
    /// them another meaning.
    pub(crate) fn functions(&self, field: &NumberField, text: &str) -> Result<Vec<[Laurent<Number, 2>; 2]>> {
        if self.has_denominator {
            return Err(Error::input("dx/f_y is in doubt, since the equation has a denominator; clear it"));
        }
        let (ring, usual) = (Multivariate(field.clone()), [("x".into(), Some(0)), ("y".into(), Some(1))]);
        let value = |(name, axis): &(String, Option<usize>)| {
            (name.clone(), axis.map_or_else(|| ring.one(), |axis| ring.variable(axis)))
        };
        let is_free = |own: &(String, _)| {
            !self.generators.contains(&own.0)
                && self.variables.iter().all(|other| other.0 != own.0 || other == own)
        };
        let mut values: Vec<_> = self.variables.iter().map(value).collect();
        values.extend(
            self.generators.iter().map(|name| (name.clone(), ring.term(Monomial::ONE, field.generator()))),
        );
        values.extend(usual.iter().filter(|_| usual.iter().all(is_free)).map(value));

        let text = Text::new(text)?;
        let list = text.span().trimmed();
        let round = list.inside('(', ')').filter(|inner| inner.split(',').len() > 1);
        let list = list.inside('[', ']').or(round).unwrap_or(list);
        let function = |part| {
            let source = Source::new(&[Piece::Given(part)], Words::Only(&self.generators))?;
            refuse_residues(&source, field)?;
            if let Some((name, place)) =
                source.names().into_iter().find(|name| values.iter().all(|known| known.0 != name.0))
            {
                return Err(place.refuse(&format!(
                    "`{name}` is no letter of the equation; for the form g*dx/f_y write only g"
                )));
            }
            let value = Parser::expression(&source, field, &values)?;
            Ok([value.numerator, value.denominator.unwrap_or_else(|| ring.one())]
                .map(|part| ring.in_plane(&part, [0, 1])))
        };
        list.split(',').into_iter().map(function).collect()
    }
}
