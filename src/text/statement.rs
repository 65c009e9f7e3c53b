//! Takes apart what stands around an equation: declarations, a label, a description, and its field.

use super::constructors;
use super::field::{Description, is_rational};
use super::lexer::Piece;
use super::span::Span;
use crate::support::error::Result;

/// An equation that is ready for the lexer, and what its text says about the field.
pub(super) struct Statement<'a> {
    pub(super) pieces: Vec<Piece<'a>>,
    pub(super) field: Option<Description>,
    /// Whether a constructor has fixed the two coordinates, so that there can be no third.
    pub(super) is_affine: bool,
}

/// The words with which programs describe a curve. None of them changes its zeta function.
const VOCABULARY: &str = "the an a affine projective plane weighted smooth generic closed conic cubic quartic \
    elliptic hyperelliptic superelliptic cyclic cover curve scheme subscheme space of dimension genus p^1 p^{1} \
    jacobian function field in y";
const RINGS: [&str; 6] =
    ["PolynomialRing", "polynomial_ring", "AffineSpace", "ProjectiveSpace", "polygen", "polygens"];

impl<'a> Statement<'a> {
    pub(super) fn read(text: Span<'a>) -> Result<Self> {
        let mut statement = Self { pieces: Vec::new(), field: None, is_affine: false };
        let mut rest = text.bare();
        while let Some((first, tail)) =
            rest.split_once(';').into_iter().chain(rest.split_once('\n')).min_by_key(|parts| parts.0.len())
        {
            match statement.declare(first)? {
                true => rest = tail,
                false => break,
            }
        }
        let rest = statement.without_description(rest)?;
        let rest = without_head(statement.without_label(rest.bare())?.bare());
        if !constructors::read(&mut statement, rest)? {
            refuse_equation_number(rest)?;
            statement.pieces.push(Piece::Given(rest));
        }
        Ok(statement)
    }

    /// Takes note of a field that the text names.
    pub(super) fn over(&mut self, span: Span<'_>) -> Result<()> {
        if !is_rational(span) {
            let found = Description::of_span(span)?;
            self.field = Some(match self.field.take() {
                Some(known) => known.agreed_with(found)?,
                None => found,
            });
        }
        Ok(())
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

    /// Reads the definition of a field or of a polynomial ring. `false` if this is neither.
    fn declare(&mut self, line: Span<'_>) -> Result<bool> {
        let Some((_, value)) = line.split_once('=') else { return Ok(false) };
        let (name, rest) = value.identifier();
        if ["GF", "FiniteField", "GaloisField", "finite_field"].contains(&name.as_str())
            && value.call().is_some()
        {
            self.over(line)?;
        } else if RINGS.contains(&name.as_str()) {
            self.over_argument(value)?;
        } else if rest.chars().ends_with(&['[', ']']) {
            self.over_argument(value.before(value.len() - 2))?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// The equation in `… over K defined by …`, `… defined by … over K`, `… over K` or `… (mod p)`.
    fn without_description(&mut self, mut span: Span<'a>) -> Result<Span<'a>> {
        if let Some((head, rest)) = span.split_at_words("defined by").or(span.split_at_words("with equation"))
        {
            let words = self.without_field(head.bare())?;
            let words = words.split_once(':').map_or(words, |parts| parts.1);
            let is_known =
                |word: &str| VOCABULARY.split(' ').any(|known| known == word) || word.parse::<u32>().is_ok();
            if let Some(word) = words.string().to_lowercase().split_whitespace().find(|word| !is_known(word))
            {
                return Err(head.refuse(&format!("the word `{word}` in this description is not understood")));
            }
            span = rest.strip(":").unwrap_or(rest);
        } else if span.split_once(':').is_some_and(|(label, _)| label.split_at_words("over").is_some()) {
            return Ok(span);
        }
        let span = self.without_field(span.bare())?;
        let characters = span.chars();
        let is_clause = |&at: &usize| {
            let starts = match characters[at] {
                '(' => ["( mod"].as_slice(),
                '\\' => &["\\pmod", "\\bmod"],
                'm' if at > 0 && characters[at - 1].is_whitespace() => &["mod"],
                _ => &[],
            };
            starts.iter().any(|start| span.after(at).strip(start).is_some())
                && characters[at..].iter().find(|c| c.is_alphabetic()) != Some(&'M')
        };
        let Some(at) = (0..span.len()).find(is_clause) else { return Ok(span) };
        self.over(span.after(at).inside('(', ')').unwrap_or(span.after(at)))?;
        Ok(span.before(at))
    }

    fn without_field(&mut self, span: Span<'a>) -> Result<Span<'a>> {
        let Some((rest, field)) = span.split_at_words("over") else { return Ok(span) };
        self.over(field.strip("the").unwrap_or(field))?;
        Ok(rest.bare())
    }

    /// The rest after `C:`, `f :=`, `X0(44):` or `E/F_7:`.
    fn without_label(&mut self, span: Span<'a>) -> Result<Span<'a>> {
        let Some((label, rest)) = span.split_once(':').or(span.strip_through("\\colon")) else {
            return Ok(span);
        };
        let label = match label.split_once('/') {
            Some((name, field)) => self.over(field).map(|()| name)?,
            None => self.without_field(label)?,
        };
        let names_a_field =
            ["mod", "modulo", "GF", "field"].iter().any(|word| label.split_at_words(word).is_some());
        match label.call().as_ref().map(|call| &call.1[..]) {
            _ if names_a_field => self.over(label)?,
            Some(&[argument]) if argument.strip("F").or(argument.strip("GF")).is_some() => {
                self.over(argument)?
            }
            _ if label
                .chars()
                .iter()
                .all(|&c| c.is_alphanumeric() || c.is_whitespace() || "_$(){},.".contains(c)) => {}
            _ => return Err(label.refuse("what stands before this colon is no label")),
        }
        Ok(rest.strip("=").unwrap_or(rest))
    }
}

/// The rest after `f(x, y) =`, or after `C =` where a constructor or a list follows.
pub(super) fn without_head(span: Span<'_>) -> Span<'_> {
    let Some((left, right)) = span.split_once('=').filter(|parts| parts.1.strip("=").is_none()) else {
        return span;
    };
    let is_function = left.call().is_some_and(|(name, arguments)| {
        let is_fresh =
            name.chars().count() == 1 && !right.string().contains(&name) && !"xyzXYZ".contains(&name);
        is_fresh && arguments.iter().all(|argument| argument.as_name().is_some_and(|name| name.len() <= 3))
    });
    let is_assignment = left.as_name().is_some() && constructors::is_one(right);
    if is_function || is_assignment { right } else { span }
}

/// A paper numbers its equations `(2)`, which must not become a factor.
fn refuse_equation_number(span: Span<'_>) -> Result<()> {
    let characters = span.chars();
    let numbered = |&at: &usize| {
        let digits = characters[at + 1..].iter().take_while(|c| c.is_ascii_digit()).count();
        (characters[at] == '(' && digits > 0 && characters.get(at + 1 + digits) == Some(&')'))
            .then_some((at, at + digits + 2))
    };
    let mut found = (0..span.len()).filter(|&at| characters[at] == '(').filter_map(|at| numbered(&at));
    let (Some((start, end)), None) = (found.next(), found.next()) else { return Ok(()) };
    let (before, after) = (span.before(start), span.after(end));
    let leads = start == 0
        && after.chars().first() == Some(&' ')
        && after.trimmed().chars().first().is_some_and(|c| c.is_alphabetic());
    let trails = after.is_empty()
        && before.chars().last() == Some(&' ')
        && before.trimmed().chars().last().is_some_and(|c| !"+-*/^=".contains(*c));
    match leads || trails {
        true => Err(span
            .after(start)
            .refuse("this is ambiguous: the number of the equation, or a factor? Remove it, or write `*`")),
        false => Ok(()),
    }
}

/// The prime field of the first `Mod(…, p)`.
pub(super) fn field_of_residues(span: Span<'_>) -> Option<Description> {
    let (_, rest) = span.strip_through("Mod(")?;
    let prime = rest.before(rest.chars().iter().position(|&c| c == ')')?).split_once(',')?.1;
    Description::read(&format!("Z/{}", prime.string())).ok()
}
