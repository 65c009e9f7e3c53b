//! A number field as people and programs name it.

use super::field::is_rational;
use super::lexer::{Piece, Source, Words, canonical};
use super::parser::{self, integer};
use super::pieces::without_head;
use super::span::{Span, Text};
use super::write;
use crate::algebra::Univariate;
use crate::number_field::{NumberField, Q, inline, irreducible};
use crate::ring::Ring;
use crate::support::{Error, Result, Work, limits};
use dashu_ratio::RBig;

const CONSTRUCTORS: [&str; 9] = [
    "NumberField",
    "number_field",
    "nfinit",
    "bnfinit",
    "QuadraticField",
    "quadratic_field",
    "CyclotomicField",
    "cyclotomic_field",
    "Cyclotomic Field of order",
];
const UNKNOWN_GENERATOR: &str = "this generator is not understood; give its minimal polynomial";
/// The variables of a linear polynomial that stands for the rationals. Any other is more likely the name of something else.
const LINEAR: [&str; 8] = ["x", "y", "z", "t", "a", "X", "Y", "T"];
/// No cyclotomic field of a greater order has a degree within the limit.
const LARGEST_ORDER: usize = 8 * limits::NUMBER_FIELD_DEGREE;

/// A number field, with the names that an equation may give its generator.
#[derive(Clone, Debug)]
pub(crate) struct NamedNumberField {
    pub(crate) field: NumberField,
    pub(super) generators: Vec<String>,
}

/// The cyclotomic polynomial of this order.
pub(crate) fn cyclotomic(order: usize) -> Vec<RBig> {
    let mut polynomial = vec![RBig::ZERO; order + 1];
    (polynomial[0], polynomial[order]) = (RBig::NEG_ONE, RBig::ONE);
    let divisors = (1..order).filter(|&divisor| order.is_multiple_of(divisor));
    divisors.fold(polynomial, |rest, divisor| Univariate(&Q).quotient(&rest, &cyclotomic(divisor)))
}

fn number(span: Span<'_>) -> Result<num_bigint::BigInt> {
    integer(&Source::new(&[Piece::Given(span)], Words::All)?)
}

/// The argument of a root: one integer, or one bracket. Anything after it belongs to a larger expression.
fn argument(span: Span<'_>) -> Result<Span<'_>> {
    let digits = span.strip("-").unwrap_or(span).trimmed();
    let is_one = span.inside('(', ')').or(span.inside('{', '}')).is_some()
        || digits.chars().iter().all(char::is_ascii_digit);
    if is_one { Ok(span) } else { Err(span.refuse(UNKNOWN_GENERATOR)) }
}

impl NamedNumberField {
    pub(crate) fn new(polynomial: &[RBig], mut generators: Vec<String>) -> Result<Self> {
        let polynomial = Univariate(&Q).trimmed(polynomial.to_vec());
        if polynomial.len() < 2 {
            return Err(Error::input("the polynomial of a number field cannot be constant"));
        } else if polynomial.len() - 1 > limits::NUMBER_FIELD_DEGREE {
            let limit = limits::NUMBER_FIELD_DEGREE;
            return Err(Error::limit(format!("the degree of the number field is past the limit of {limit}")));
        }
        let monic = Univariate(&Q).monic(&polynomial);
        if let [constant, linear, _] = &monic[..]
            && linear.is_zero()
        {
            generators.push(format!("sqrt({})", -constant));
            generators.extend(["i", "I"].iter().filter(|_| constant.is_one()).map(ToString::to_string));
        }
        Ok(Self { field: NumberField::new(Q, monic), generators })
    }

    /// Refuses a reducible polynomial. Reading leaves this test, which may be long, to the end.
    pub(crate) fn require_irreducible(&self, work: &Work) -> Result<()> {
        let reworded = |error: Error| match error.is_short_search() {
            true => {
                Error::short_search("the test that the field's polynomial is irreducible is past its limit")
            }
            false => error,
        };
        match irreducible::proper_factor(self.field.modulus(), work).map_err(reworded)? {
            Some(factor) => Err(Error::input(format!(
                "the polynomial of the number field is reducible: it has the factor {}",
                write::element(&factor)
            ))),
            None => Ok(()),
        }
    }

    fn of_polynomial(span: Span<'_>) -> Result<Self> {
        let (rationals, pieces) = (NumberField::rationals(), [Piece::Given(without_head(span.bare()))]);
        let (coefficients, variable) = parser::univariate(&Source::new(&pieces, Words::All)?, &rationals)?;
        let is_call = variable.split_once('[').is_some_and(|parts| parts.0.chars().count() > 1);
        let is_bare = matches!(&coefficients[..], [constant, _] if constant[0].is_zero());
        let is_word = variable.chars().count() > 1 || is_bare || variable.eq_ignore_ascii_case("i");
        if is_call || (coefficients.len() == 2 && is_word && !LINEAR.contains(&variable.as_str())) {
            return Err(
                span.refuse("this is no number field that is known by name; give its minimal polynomial")
            );
        }
        let is_name = !["x", "y", "X", "Y"].contains(&variable.as_str());
        Self::new(&coefficients.concat(), is_name.then_some(variable).into_iter().collect())
    }

    fn quadratic(span: Span<'_>) -> Result<Self> {
        Self::new(&[(-inline(&number(span)?)).into(), Q.zero(), Q.one()], Vec::new())
    }

    fn cyclotomic(span: Span<'_>) -> Result<Self> {
        let order = usize::try_from(number(span)?).ok().filter(|&order| order > 0);
        let order = order.ok_or_else(|| span.refuse("the order of a root of unity should be here"))?;
        if order > LARGEST_ORDER {
            return Err(Error::limit(format!(
                "the order of the root of unity is past the limit of {LARGEST_ORDER}"
            )));
        }
        Self::new(&cyclotomic(order), vec!["ζ".into(), format!("ζ{order}"), format!("ζ_{order}")])
    }

    /// A minimal polynomial, or any name of a number field. The rationals have degree 1.
    pub(crate) fn read(text: &str) -> Result<Self> {
        let text = Text::new(text)?;
        if is_rational(text.span()) {
            return Ok(Self::rationals());
        }
        let found =
            Self::named(text.span().bare()).transpose().unwrap_or_else(|| Self::of_polynomial(text.span()));
        found.map_err(|error| error.prefixed("in the number field, "))
    }

    pub(super) fn rationals() -> Self {
        Self { field: NumberField::rationals(), generators: Vec::new() }
    }

    pub(super) fn is_constructor(span: Span<'_>) -> bool {
        span.call().is_some_and(|call| CONSTRUCTORS.contains(&call.0.as_str()))
    }

    /// The field, if the text has the shape of a number field's name or definition.
    pub(super) fn named(span: Span<'_>) -> Result<Option<Self>> {
        let span = span.bare();
        if let Some((left, right)) = span.split_once('=').filter(|sides| Self::is_constructor(sides.1)) {
            let name =
                left.strip_through("<").and_then(|parts| parts.1.strip_through(">")).map(|parts| parts.0);
            let name = name.or(left.split_once(',').map(|parts| parts.1)).and_then(Span::as_name);
            return Ok(Self::named(right)?.map(|field| field.generated_by(name)));
        } else if let Some((head, rest)) = span.split_at_words("with defining polynomial") {
            let rest = rest.split_at_words("with").map_or(rest, |parts| parts.0);
            let (polynomial, base) =
                rest.split_at_words("over").map_or((rest, None), |parts| (parts.0, Some(parts.1)));
            if let Some(base) = base.filter(|base| !is_rational(base.strip("the").unwrap_or(*base))) {
                return Err(base.refuse("write a number field as one extension of the rationals"));
            }
            let name = head.split_at_words("in").and_then(|parts| parts.1.as_name());
            return Ok(Some(Self::of_polynomial(polynomial)?.generated_by(name)));
        } else if let Some(rest) = span.strip("Cyclotomic Field of order") {
            return Self::cyclotomic(rest.split_at_words("and").map_or(rest, |parts| parts.0)).map(Some);
        } else if let Some((name, arguments)) = span.call().filter(|_| Self::is_constructor(span)) {
            return Self::constructed(&name.to_lowercase(), &arguments, span).map(Some);
        }
        let adjoined = ["QQ", "Q", "\\Q"].iter().find_map(|name| span.strip(name)?.inside('(', ')'));
        let Some(adjoined) =
            adjoined.or(span.after(span.len().min(1)).inside('(', ')').filter(|_| span.chars()[0] == 'ℚ'))
        else {
            return Ok(None);
        };
        let (adjoined, root) = (adjoined.trimmed(), adjoined.trimmed().chars().first() == Some(&'√'));
        let after = |words: [&str; 2]| words.iter().find_map(|word| adjoined.strip(word));
        let is_zeta = adjoined.chars().first() == Some(&'ζ');
        if let Some(square) = after(["sqrt", "\\sqrt"]).or(root.then(|| adjoined.after(1))) {
            Self::quadratic(argument(square)?).map(Some)
        } else if let Some(order) = after(["zeta", "\\zeta"]).or(is_zeta.then(|| adjoined.after(1))) {
            Self::cyclotomic(argument(order.strip("_").unwrap_or(order))?).map(Some)
        } else if matches!(adjoined.chars(), ['i' | 'I']) {
            Self::new(&cyclotomic(4), Vec::new()).map(Some)
        } else {
            Err(adjoined.refuse(UNKNOWN_GENERATOR))
        }
    }

    fn constructed(constructor: &str, arguments: &[Span<'_>], place: Span<'_>) -> Result<Self> {
        let (&first, rest) =
            arguments.split_first().ok_or_else(|| place.refuse("this field has no argument"))?;
        let field = match constructor {
            _ if constructor.starts_with("quadratic") => {
                // Magma's generator is the root of the squarefree part, and Sage's that of the number itself.
                let value = number(first)?;
                if (2..1000u32).any(|divisor| &value % (divisor * divisor) == 0.into()) {
                    return Err(first.refuse("this is ambiguous, since programs treat a square factor differently; give the minimal polynomial"));
                }
                Self::quadratic(first)?
            }
            _ if constructor.starts_with("cyclotomic") => Self::cyclotomic(first)?,
            _ => Self::of_polynomial(first)?,
        };
        let name = |argument: &Span<'_>| {
            let value = argument.strip("names =").or(argument.strip("name =")).unwrap_or(*argument);
            value
                .trimmed()
                .unquoted()
                .as_name()
                .ok_or_else(|| argument.refuse("this argument is not understood"))
        };
        rest.iter().try_fold(field, |field, argument| Ok(field.generated_by(Some(name(argument)?))))
    }

    fn generated_by(mut self, name: Option<String>) -> Self {
        self.generators.extend(name.map(|name| canonical(&name)));
        self
    }

    /// All that two descriptions say, if they have one generator.
    pub(super) fn agreed_with(mut self, other: Option<Self>) -> Result<Self> {
        if let Some(other) = other {
            if self.field.modulus() != other.field.modulus() {
                let [own, other] = [&self, &other].map(|named| write::element(named.field.modulus()));
                return Err(Error::input(format!(
                    "the number field is given twice, by {own} and by {other}"
                )));
            }
            self.generators.extend(other.generators);
        }
        Ok(self)
    }
}
