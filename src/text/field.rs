//! A finite field as people and programs name it.

use super::lexer::{Source, Words, canonical};
use super::modulus::{self, Modulus};
use super::pieces::coefficients;
use super::size;
use super::span::{Span, Text};
use crate::ring::FiniteField;
use crate::support::{Budget, Error, ErrorKind, Result};

/// What a text says about a field.
#[derive(Clone, Debug)]
pub(super) struct Description {
    pub(super) prime: u64,
    pub(super) degree: usize,
    /// The field itself, if the text fixes its modulus.
    fixed: Option<FiniteField>,
    /// The coefficients of that modulus, as they are written.
    pub(super) written: Option<Vec<dashu_ratio::RBig>>,
    /// The names that the field gives its generator.
    pub(super) generators: Vec<String>,
    /// The variable of the modulus.
    pub(super) variable: Option<String>,
}

const CONSTRUCTORS: [&str; 9] =
    ["GaloisField", "Galois field", "FiniteField", "finite_field", "Finite field", "GF", "FF", "\\F", "F"];
/// Rings of residues, which are fields only for a prime.
const RESIDUES: [&str; 9] = [
    "Ring of integers modulo",
    "Integers modulo",
    "IntegerModRing",
    "Integers",
    "Zmod",
    "modulo",
    "mod",
    "\\pmod",
    "\\bmod",
];
const RATIONALS: [&str; 8] =
    ["QQ", "Q", "ZZ", "Rationals()", "RationalField()", "Rational Field", "Integer Ring", "Integers()"];

/// Whether this names the rationals or the integers, from which a curve reduces into any field.
pub(super) fn is_rational(span: Span<'_>) -> bool {
    RATIONALS.iter().any(|name| span.bare().strip(name).is_some_and(Span::is_empty))
}

fn unquoted(span: Span<'_>) -> Option<String> {
    let span = span.inside('(', ')').map_or(span, Span::bare);
    match span.chars() {
        ['\'' | '"', .., '\'' | '"'] => span.before(span.len() - 1).after(1).as_name(),
        [':', ..] => span.after(1).as_name(),
        _ => None,
    }
}

fn ungrouped(span: Span<'_>) -> Span<'_> {
    let inner =
        [('(', ')'), ('[', ']'), ('{', '}')].iter().find_map(|&(open, close)| span.inside(open, close));
    inner.unwrap_or(span).trimmed()
}

impl Description {
    pub(super) fn of(field: &FiniteField) -> Self {
        let (prime, degree) = (field.characteristic(), field.degree());
        Self {
            prime,
            degree,
            fixed: Some(field.clone()),
            written: None,
            generators: Vec::new(),
            variable: None,
        }
    }

    fn sized(size: Span<'_>, degree: Option<Span<'_>>) -> Result<Self> {
        let (prime, degree) = size::read(size, degree)?;
        Ok(Self { prime, degree, fixed: None, written: None, generators: Vec::new(), variable: None })
    }

    pub(super) fn read(text: &str) -> Result<Self> {
        Self::of_span(Text::new(text)?.span())
    }

    /// Whether this names a finite field beyond doubt, as `F_7` does. A bare number or `f7` may be a label.
    pub(super) fn is_name(span: Span<'_>) -> bool {
        let span = span.bare();
        span.chars().first().is_some_and(|&c| c.is_uppercase() || "\\ℤ".contains(c))
            && Self::named(span).is_ok()
    }

    pub(super) fn of_span(span: Span<'_>) -> Result<Self> {
        Self::declared(span.bare()).map_err(|error| match error.to_string() {
            message if error.kind() == ErrorKind::Input && message.contains(", at character") => {
                Error::input(format!(
                    "the field cannot be read (write its size, as 7, 243 or 3^5): {message}"
                ))
            }
            _ => error,
        })
    }

    /// `k.<t> = …`, `F<u> := …`, `q = …`, `p = 3, n = 5`, or a field with no name.
    fn declared(span: Span<'_>) -> Result<Self> {
        if let [first, second] = span.split(',')[..]
            && let (Some(prime), Some(degree)) =
                (first.strip("p ="), second.strip("n =").or(second.strip("m =")))
        {
            return Self::sized(prime, Some(degree));
        }
        let Some((left, right)) = span.split_once('=') else { return Self::named(span) };
        let left = if left.chars().last() == Some(&':') { left.before(left.len() - 1) } else { left };
        let (name, rest) = left.identifier();
        let generator = match rest.chars() {
            _ if name.is_empty() || ["n", "m"].contains(&name.as_str()) => {
                Err(left.refuse("a name for the field should be here"))
            }
            [] => Ok(None),
            ['.', '<', .., '>'] => Ok(rest.before(rest.len() - 1).after(2).as_name()),
            ['<', .., '>'] => Ok(rest.before(rest.len() - 1).after(1).as_name()),
            [',', ..] => Ok(rest.after(1).as_name()),
            _ => Err(rest.refuse("`=` should be here")),
        }?;
        if generator.is_none() && !rest.is_empty() {
            return Err(rest.refuse("a field has one generator"));
        }
        Ok(Self::named(right)?.generated_by(generator))
    }

    fn generated_by(mut self, name: Option<String>) -> Self {
        self.generators.extend(name.map(|name| canonical(&name)));
        self
    }

    fn named(span: Span<'_>) -> Result<Self> {
        if span.strip("ffgen").or(span.strip("ffinit")).is_some() {
            return Err(span
                .refuse("PARI's generator is no Conway root; give the size, and its `.mod` as the modulus"));
        } else if let Some(found) = Self::quotient(span) {
            return found;
        } else if let Some(size) = RESIDUES.iter().find_map(|words| span.strip(words)).or(span.strip("Z _")) {
            return Self::prime_field(size);
        } else if let Some(size) = [
            "Prime field of characteristic",
            "Galois field with characteristic",
            "Finite field of characteristic",
        ]
        .iter()
        .find_map(|words| span.strip(words))
        {
            return Self::prime_field(size);
        }
        let Some(rest) = CONSTRUCTORS.iter().find_map(|name| span.strip(name)) else {
            return Self::sized(span, None);
        };
        if let Some((degree, base)) = rest
            .strip("of degree")
            .and_then(|rest| rest.split_at_words("and characteristic").or(rest.split_at_words("over")))
        {
            return Self::sized(
                CONSTRUCTORS.iter().find_map(|name| base.strip(name)).map_or(base, ungrouped),
                Some(degree),
            );
        } else if let Some((before, size)) =
            rest.split_at_words("of size").or(rest.split_at_words("of order"))
        {
            let generator = before.strip("in").and_then(Span::as_name);
            if generator.is_none() && !before.trimmed().is_empty() {
                return Err(before.trimmed().refuse("these words are not understood"));
            }
            return Ok(Self::sized(size, None)?.generated_by(generator));
        }
        Self::of_arguments(ungrouped(rest.strip("_").unwrap_or(rest)))
    }

    fn prime_field(size: Span<'_>) -> Result<Self> {
        let field = Self::sized(ungrouped(size.trimmed()), None)?;
        match field.degree {
            1 => Ok(field),
            _ => Err(Error::input(format!(
                "the integers modulo {field} are no field; write GF({field}) for the field"
            ))),
        }
    }

    /// `Z/7Z`, or `GF(2)[t]/(t^4 + t + 1)`.
    fn quotient(span: Span<'_>) -> Option<Result<Self>> {
        let (ring, ideal) = span.split_once('/')?;
        if ["Z", "ZZ", "ℤ", "\\Z"].contains(&ring.string().as_str()) {
            let length = ideal.chars().iter().rposition(|c| !"Zℤ\\ ".contains(*c))? + 1;
            return Some(Self::prime_field(ideal.before(length)));
        }
        let open = ring.chars().iter().rposition(|&c| c == '[')?;
        let name = ring.after(open).inside('[', ']')?.as_name()?;
        let build = || {
            let base = Self::named(ring.before(open).trimmed())?;
            let found = modulus::read(ideal, base.prime)?;
            if base.degree > 1 || found.variable != Some(canonical(&name)) {
                return Err(
                    ring.refuse("write the field as a quotient of the polynomials over its prime field")
                );
            }
            Self { degree: found.residues.len().saturating_sub(1), ..base }.fixed_by(found)
        };
        Some(build())
    }

    /// The size, and then Magma's degree or Sage's generator and modulus.
    fn of_arguments(arguments: Span<'_>) -> Result<Self> {
        let mut parts = arguments.split(',');
        if let Some(pair) = parts.first().and_then(|first| first.inside('(', ')')) {
            parts.splice(..1, pair.split(','));
        }
        let size = *parts.first().ok_or_else(|| arguments.refuse("a size should be here"))?;
        let degree = parts.get(1).copied().filter(|part| part.chars().iter().all(char::is_ascii_digit));
        let mut field = Self::sized(size, degree)?;
        for part in parts.into_iter().skip(1 + usize::from(degree.is_some())) {
            let (key, value) =
                part.split_once('=').map_or((String::new(), part), |(key, value)| (key.string(), value));
            field = match (key.as_str(), unquoted(value)) {
                ("modulus", Some(name)) if name == "conway" => field,
                ("" | "name" | "names", Some(name)) if field.generators.is_empty() => {
                    field.generated_by(Some(name))
                }
                ("modulus", None) => field.with_sage_modulus(value)?,
                ("", None) if !field.generators.is_empty() => field.with_sage_modulus(value)?,
                _ => return Err(part.refuse("this argument is not understood")),
            };
        }
        Ok(field)
    }

    /// Here a list has its constant term first, and the variable of a polynomial names nothing.
    fn with_sage_modulus(self, span: Span<'_>) -> Result<Self> {
        let found = match span.inside('[', ']') {
            Some(list) => modulus::of_source(
                &Source::new(&coefficients(&list.split(','), span), Words::All)?,
                self.prime,
            ),
            None => modulus::read(span, self.prime),
        };
        self.fixed_by(Modulus { variable: None, ..found? })
    }

    pub(super) fn with_modulus(self, text: Option<&str>) -> Result<Self> {
        let Some(text) = text else { return Ok(self) };
        let found = Text::new(text).and_then(|text| modulus::read(text.span(), self.prime));
        self.fixed_by(found.map_err(|error| error.prefixed("in the modulus, "))?)
    }

    fn fixed_by(self, Modulus { residues, written, variable }: Modulus) -> Result<Self> {
        let degree = residues.len().saturating_sub(1);
        if degree != self.degree {
            return Err(Error::input(format!(
                "the modulus has degree {degree}, and the field has degree {}",
                self.degree
            )));
        }
        let field = FiniteField::with_modulus(self.prime, &residues)?;
        self.agreed_with(Self { written, variable, ..Self::of(&field) })
    }

    /// All that this and a description in the equation's text say, if they are one field.
    pub(super) fn agreed_with(mut self, other: Self) -> Result<Self> {
        if (self.prime, self.degree) != (other.prime, other.degree) {
            return Err(Error::input(format!(
                "the text says GF({other}), and the field is given as GF({self})"
            )));
        } else if self.degree > 1
            && self.fixed.as_ref().zip(other.fixed.as_ref()).is_some_and(|(a, b)| a != b)
        {
            return Err(Error::input("the field is given two different moduli"));
        }
        self.generators.extend(other.generators);
        Ok(Self {
            written: if self.fixed.is_some() { self.written } else { other.written },
            fixed: self.fixed.or(other.fixed),
            variable: self.variable.or(other.variable),
            ..self
        })
    }

    pub(super) fn build(&self, budget: &Budget) -> Result<FiniteField> {
        self.fixed.clone().map_or_else(|| FiniteField::standard(self.prime, self.degree, budget), Ok)
    }
}

impl std::fmt::Display for Description {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.degree {
            1 => write!(f, "{}", self.prime),
            degree => write!(f, "{}^{degree}", self.prime),
        }
    }
}

/// A field with the names of its generator, read once for any number of equations.
#[derive(Clone, Debug)]
pub(crate) struct NamedField {
    pub(super) description: Description,
    pub(crate) field: FiniteField,
}

impl NamedField {
    pub(crate) fn read(field: &str, modulus: Option<&str>, budget: &Budget) -> Result<Self> {
        Self::built(Description::read(field)?.with_modulus(modulus)?, budget)
    }

    pub(crate) fn of(field: &FiniteField) -> Self {
        Self { description: Description::of(field), field: field.clone() }
    }

    pub(super) fn built(description: Description, budget: &Budget) -> Result<Self> {
        Ok(Self { field: description.build(budget)?, description })
    }
}
