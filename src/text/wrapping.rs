//! Takes apart what stands around the equations: declarations, a label, a description, and their field.

use super::field::Description;
use super::lexer::Piece;
use super::number_field::NamedNumberField;
use super::pieces::without_head;
use super::span::Span;
use super::statement::{RINGS, Statement};
use super::{constructors, separators};
use crate::support::Result;

/// The words with which programs describe a curve. None of them changes its zeta function.
const VOCABULARY: &str = "the an a affine projective plane weighted smooth generic closed conic cubic quartic \
    elliptic hyperelliptic superelliptic cyclic cover curve scheme subscheme space of dimension genus p^1 p^{1} \
    jacobian function field in y product spaces x p^2 p^3";
/// The names of the numbers that describe a field.
const CONSTANTS: [&str; 4] = ["p", "q", "n", "m"];

impl<'a> Statement<'a> {
    pub(super) fn read(text: Span<'a>) -> Result<Self> {
        let (mut statement, mut rest) = (Self::default(), text.bare());
        while let Some((first, tail)) =
            rest.split_once(';').into_iter().chain(rest.split_once('\n')).min_by_key(|parts| parts.0.len())
        {
            match statement.declare(first)? {
                true => rest = tail,
                false => break,
            }
        }
        let rest = match statement.printed_ideal(rest)? {
            Some(generators) => generators,
            None => {
                let rest = statement.without_description(rest)?;
                without_head(statement.without_label(rest.bare())?.bare())
            }
        };
        if !constructors::read(&mut statement, rest)? {
            statement.equations(separators::parts(rest))?;
        }
        statement.over_constants().map(|()| statement)
    }

    /// Takes the equations among some parts of a text, and the declarations that stand beside them.
    pub(super) fn equations(&mut self, parts: Vec<Span<'a>>) -> Result<()> {
        let is_alone = parts.len() == 1;
        for part in parts {
            if is_alone || !self.declare(part)? {
                self.system.push(part.unquoted());
            }
        }
        match self.system[..] {
            [only] => {
                refuse_equation_number(only)?;
                self.pieces.push(Piece::Given(only));
                self.system = separators::lines(only);
                Ok(())
            }
            _ => self.system.iter().try_for_each(|&part| refuse_equation_number(part)),
        }
    }

    /// Reads the definition of a field, of its size or of a polynomial ring. `false` if this is none of them.
    fn declare(&mut self, line: Span<'a>) -> Result<bool> {
        let Some((left, value)) = line.split_once('=') else { return Ok(false) };
        let (name, rest) = value.identifier();
        let is_number =
            !value.is_empty() && value.chars().iter().all(|c| c.is_ascii_digit() || " ^*+-()".contains(*c));
        let (constant, after) = left.identifier();
        if is_number && CONSTANTS.contains(&constant.as_str()) && matches!(after.chars(), [] | [':']) {
            self.constants.push((constant, value));
        } else if (["GF", "FiniteField", "GaloisField", "finite_field"].contains(&name.as_str())
            && value.call().is_some())
            || NamedNumberField::is_constructor(value)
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

    /// The field that `p = 7` or `q = 49` stands for, unless the text has named one with them.
    fn over_constants(&mut self) -> Result<()> {
        let Some(&(_, place)) = self.constants.first().filter(|_| self.field.is_none()) else {
            return Ok(());
        };
        let degree = self.constant("n").or(self.constant("m"));
        let size = match (self.constant("q"), self.constant("p"), degree) {
            (Some(size), _, None) | (None, Some(size), None) => size,
            (None, Some(prime), Some(degree)) => format!("p = {prime}, n = {degree}"),
            _ => {
                return Err(
                    place.refuse("it is not clear what this number says about the field; write GF(…)")
                );
            }
        };
        self.over_described(Description::read(&size)?)
    }

    /// The generators in Sage's `Ideal (…) of … over K`, or in Magma's `Ideal of … over K … Basis: […]`.
    fn printed_ideal(&mut self, span: Span<'a>) -> Result<Option<Span<'a>>> {
        let Some(rest) = span.strip("Ideal") else { return Ok(None) };
        let (ring, generators) = match (rest.strip("of"), rest.split_at_words("of")) {
            (Some(magma), _) => {
                let open = magma.chars().iter().position(|&c| c == '[');
                let open = open.ok_or_else(|| magma.refuse("this ideal has no list of generators"))?;
                (magma.split_once('\n').map_or(magma.before(open), |lines| lines.0), magma.after(open))
            }
            (None, Some((generators, ring))) if generators.inside('(', ')').is_some() => (ring, generators),
            _ => return Ok(None),
        };
        self.without_field(ring)?;
        Ok(generators.inside('(', ')').or(generators.inside('[', ']')))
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
                && span.after(at).strip("modulus").is_none()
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
        let label = match label.split_once('/').filter(|_| !Description::is_name(label)) {
            Some((name, field)) => self.over(field).map(|()| name)?,
            None => self.without_field(label)?,
        };
        let is_assignment = rest.strip("=").is_some();
        let names_a_field =
            ["mod", "modulo", "GF", "field"].iter().any(|word| label.split_at_words(word).is_some())
                || (!is_assignment && Description::is_name(label));
        match label.call().as_ref().map(|call| &call.1[..]) {
            _ if names_a_field => self.over(label)?,
            Some(&[argument]) if argument.strip("F").or(argument.strip("GF")).is_some() => {
                self.over(argument)?
            }
            _ if !is_assignment && label.chars().contains(&'=') && Description::of_span(label).is_ok() => {
                self.over(label)?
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

/// A paper numbers its equations `(2)` or `[2]`, which must not become a factor.
fn refuse_equation_number(span: Span<'_>) -> Result<()> {
    let (characters, mut numbers) = (span.chars(), Vec::new());
    for at in (0..span.len()).filter(|&at| matches!(characters[at], '(' | '[')) {
        let digits = characters[at + 1..].iter().take_while(|c| c.is_ascii_digit() || **c == ' ').count();
        if digits > 0 && matches!(characters.get(at + 1 + digits), Some(')' | ']')) {
            numbers.push(at..at + digits + 2);
        }
    }
    // A text that writes its other coefficients in that way does so for the first too.
    let is_coefficient =
        |end: usize| span.after(end).trimmed().chars().first().is_some_and(|c| c.is_alphabetic());
    let is_style = numbers.iter().skip(1).any(|number| is_coefficient(number.end));
    for number in numbers {
        let (before, after) = (span.before(number.start), span.after(number.end));
        let leads = before.is_empty() && !is_style && after.chars().first() == Some(&' ');
        let leads = leads && after.trimmed().chars().first().is_some_and(|c| !"*/^=".contains(*c));
        let is_apart = before.chars().last().is_some_and(|c| c.is_whitespace() || c.is_ascii_digit());
        let trails = after.is_empty()
            && is_apart
            && before.trimmed().chars().last().is_some_and(|c| !"+-*/^=".contains(*c));
        if leads || trails {
            let why = "this is ambiguous: the number of the equation, or a factor? Remove it, or write `*`";
            return Err(span.after(number.start).refuse(why));
        }
    }
    Ok(())
}

/// The prime field of the first `Mod(…, p)`.
pub(super) fn field_of_residues(span: Span<'_>) -> Option<Description> {
    let (_, rest) = span.strip_through("Mod(")?;
    let prime = rest.before(rest.chars().iter().position(|&c| c == ')')?).split_once(',')?.1;
    Description::read(&format!("Z/{}", prime.string())).ok()
}
