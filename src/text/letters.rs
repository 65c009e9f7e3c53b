//! Functions on a curve, read in the letters of its equation.

use super::evaluator::bare_values;
use super::syntax::words::shown;
use super::syntax::{Read, Source, Word, program, refuse};
use super::values::expansion::Meanings;
use super::values::formula::Kind;
use super::values::{Formula, Meter};
use crate::algebra::{Laurent, Monomial, Multivariate};
use crate::number_field::{Number, NumberField};
use crate::ring::Ring;
use crate::support::{Error, Result};

/// What the names in an equation stand for.
#[derive(Clone, Debug)]
pub(crate) struct Letters {
    /// Each variable, with the coordinate that it is. A projective one that is set to 1 has none.
    pub(super) variables: Vec<(Word, Option<usize>)>,
    pub(super) generators: Vec<Word>,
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
pub(super) fn refuse_residues(formula: &Formula, field: &NumberField, meter: &Meter) -> Read<()> {
    let mut first = None;
    formula.walk(meter, &mut |node| {
        first = first.or(match node.kind {
            Kind::Residue => Some((node.at, "a residue does not fix its lift; write the exact coefficient")),
            Kind::Bits(_) if field.degree() > 1 => Some((
                node.at,
                "this is ambiguous: write an integer in decimal, or a polynomial in the generator",
            )),
            _ => None,
        });
    })?;
    first.map_or(Ok(()), |(at, why)| refuse(at, why))
}

impl Letters {
    /// The numerators and denominators of a list of functions. `x` and `y` serve too, unless the equation has given one of
    /// them another meaning.
    pub(crate) fn functions(&self, field: &NumberField, text: &str) -> Result<Vec<[Laurent<Number, 2>; 2]>> {
        if self.has_denominator {
            return Err(Error::input("dx/f_y is in doubt, since the equation has a denominator; clear it"));
        }
        let (ring, usual) = (Multivariate(field.clone()), [("x".into(), Some(0)), ("y".into(), Some(1))]);
        let value = |(name, axis): &(Word, Option<usize>)| {
            (name.clone(), axis.map_or_else(|| ring.one(), |axis| ring.variable(axis)))
        };
        let is_free = |own: &(Word, _)| {
            !self.generators.contains(&own.0)
                && self.variables.iter().all(|other| other.0 != own.0 || other == own)
        };
        let mut values: Vec<_> = self.variables.iter().map(value).collect();
        values.extend(
            self.generators.iter().map(|name| (name.clone(), ring.term(Monomial::ONE, field.generator()))),
        );
        values.extend(usual.iter().filter(|_| usual.iter().all(is_free)).map(value));

        let (meanings, meter) =
            (Meanings { symbols: values, ..Meanings::of_variables(field, &[]) }, Meter::default());
        let function = |formula: &Formula| {
            refuse_residues(formula, field, &meter)?;
            let is_unknown = |name: &(Word, _)| meanings.symbols.iter().all(|known| known.0 != name.0);
            if let Some((name, at)) = formula.symbols(&meter)?.into_iter().find(is_unknown) {
                let why = "is no letter of the equation; for the form g*dx/f_y write only g";
                return refuse(at, format!("`{}` {why}", shown(&name)));
            }
            let value = meanings.expand(formula, &meter)?;
            Ok([value.numerator, value.denominator.unwrap_or_else(|| ring.one())]
                .map(|part| ring.in_plane(&part, [0, 1])))
        };
        let names: Vec<Word> = meanings.symbols.iter().map(|known| known.0.clone()).collect();
        Source::with(text, |source| {
            bare_values(&program(source)?, &names, &meter)?.iter().map(function).collect()
        })
    }
}
