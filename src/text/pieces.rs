//! The shapes that several parts of a text share: lists, constructors, and the head of a definition.

use super::lexer::Piece;
use super::span::Span;

/// What a constructor builds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Elliptic,
    Hyperelliptic,
    Cyclic,
    /// The zeros of one equation or of several.
    Zeros,
    /// SymPy's polynomial, which is followed by its variables and its modulus.
    Polynomial,
}

pub(super) fn kind(name: &str) -> Option<Kind> {
    match name.to_lowercase().replace('_', "").as_str() {
        "ellipticcurve" | "ellinit" => Some(Kind::Elliptic),
        "hyperellipticcurve" | "hyperellcharpoly" => Some(Kind::Hyperelliptic),
        "cycliccover" | "superellipticcurve" => Some(Kind::Cyclic),
        "curve" | "planecurve" | "quarticcurve" | "conic" | "scheme" | "subscheme" | "ideal" => {
            Some(Kind::Zeros)
        }
        "poly" => Some(Kind::Polynomial),
        _ => None,
    }
}

/// The entries of `[a, b]`, or of a tuple.
pub(super) fn list(span: Span<'_>) -> Option<Vec<Span<'_>>> {
    let tuple = || span.inside('(', ')').map(|inside| inside.split(',')).filter(|entries| entries.len() > 1);
    span.inside('[', ']').map(|inside| inside.split(',')).or_else(tuple)
}

/// The name and the arguments of a constructor, which may be a method, as in `R.ideal(…)`, or Magma's `ideal<R | …>`.
pub(super) fn constructor(span: Span<'_>) -> Option<(String, Vec<Span<'_>>)> {
    let method = span.identifier().1.strip(".").and_then(Span::call);
    let magma = || {
        let inside = span.strip("ideal <").filter(|rest| rest.chars().last() == Some(&'>'))?;
        let (ring, generators) = inside.before(inside.len() - 1).split_once('|')?;
        Some(("ideal".into(), [vec![ring], generators.split(',')].concat()))
    };
    span.call().or(method).or_else(magma).filter(|call| kind(&call.0).is_some())
}

/// Whether this is a constructor, or a list of several entries.
pub(super) fn is_constructed(span: Span<'_>) -> bool {
    constructor(span).is_some() || list(span).is_some_and(|entries| entries.len() > 1)
}

/// An entry in brackets, without its quotes, and some text after it.
pub(super) fn bracketed<'a>(span: Span<'a>, after: &str) -> [Piece<'a>; 3] {
    [
        Piece::Implied("(".into(), span),
        Piece::Given(span.unquoted()),
        Piece::Implied(format!("){after}"), span.after(span.len())),
    ]
}

/// The polynomial in `x` with these coefficients, constant term first.
pub(super) fn coefficients<'a>(entries: &[Span<'a>], place: Span<'a>) -> Vec<Piece<'a>> {
    let terms = entries.iter().enumerate().flat_map(|(i, &entry)| bracketed(entry, &format!("*x^{i} + ")));
    terms.chain([Piece::Implied("0".into(), place)]).collect()
}

/// The rest after `f(x, y) =`, GP's `%1 =`, Singular's `ideal I =`, or `C =` where a constructor or a list follows.
pub(super) fn without_head(span: Span<'_>) -> Span<'_> {
    let Some((left, right)) = span.split_once('=').filter(|parts| parts.1.strip("=").is_none()) else {
        return span;
    };
    let is_function = left.call().is_some_and(|(name, arguments)| {
        let is_fresh =
            name.chars().count() == 1 && !right.string().contains(&name) && !"xyzXYZ".contains(&name);
        is_fresh && arguments.iter().all(|argument| argument.as_name().is_some_and(|name| name.len() <= 3))
    });
    let is_result = left.strip("%").is_some_and(|number| number.chars().iter().all(char::is_ascii_digit));
    let is_typed = ["ideal", "poly"].iter().any(|word| left.strip(word).and_then(Span::as_name).is_some());
    let is_assignment = left.as_name().is_some() && is_constructed(right);
    if is_function || is_result || is_typed || is_assignment { right } else { span }
}
