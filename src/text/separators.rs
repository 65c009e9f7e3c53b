//! Where one equation of a system ends and the next begins.

use super::lexer::{Piece, Source, Token, Words};
use super::span::Span;

/// The parts between commas and semicolons, inside any braces around them all. There is at least one.
pub(super) fn parts(span: Span<'_>) -> Vec<Span<'_>> {
    let escaped = span.strip("\\").and_then(|rest| rest.inside('{', '}'));
    let inner = escaped.map(|inner| inner.before(inner.len().saturating_sub(1))).or(span.inside('{', '}'));
    let mut parts = Vec::new();
    for clause in inner.unwrap_or(span).split(';') {
        for part in clause.split(',') {
            let (first, last) =
                part.split_at_words("and").map_or((part, None), |(first, last)| (first, Some(last)));
            parts.extend(
                [Some(first), last].into_iter().flatten().map(Span::bare).filter(|part| !part.is_empty()),
            );
        }
    }
    if parts.len() < 2 { vec![span] } else { parts }
}

/// The equations of a text that has one on each line, or is a chain `f = g = 0`. None if there are fewer than two.
///
/// A line goes on from the one before if an operator joins them. Before a minus sign that is not clear. Among
/// equations with two sides it starts a new one if it has an equals sign. Among polynomials it always does: a wrong cut
/// can only shrink their zeros, to the same curve or to none.
pub(super) fn lines(span: Span<'_>) -> Vec<Span<'_>> {
    let mut equations: Vec<Span<'_>> = Vec::new();
    let has_sides = span.chars().contains(&'=');
    for line in span.lines() {
        let ends_open = |last: &Span<'_>| last.chars().last().is_some_and(|c| "+-*/^=\\".contains(*c));
        let is_joined = |last: &Span<'_>| match line.chars()[0] {
            '+' | '*' | '/' | '^' | '=' => true,
            '-' => has_sides && !(line.chars().contains(&'=') && last.chars().contains(&'=')),
            _ => false,
        };
        match equations.last_mut() {
            Some(last) if ends_open(last) || is_joined(last) => *last = last.through(line),
            _ => equations.push(line),
        }
    }
    if let [chain] = equations[..] {
        equations = chain.split('=');
        let is_zero = equations.pop().is_some_and(|last| last.chars() == ['0']);
        equations.retain(|side| is_zero && !side.is_empty());
    }
    if equations.len() < 2 { Vec::new() } else { equations }
}

/// Whether the entries of a list are equations, and not the coefficients or the polynomials in one variable of a model.
pub(super) fn is_system(entries: &[Span<'_>]) -> bool {
    let mut names: Vec<String> = Vec::new();
    for entry in entries {
        if ["|", "([", "!["].iter().any(|mark| entry.strip_through(mark).is_some()) {
            return false;
        } else if entry.chars().contains(&'=') {
            return true;
        }
        let tokens = Source::new(&[Piece::Given(entry.unquoted())], Words::All)
            .map_or(Vec::new(), |source| source.tokens);
        for (token, _) in tokens {
            match token {
                Token::Name(name) if name != "GF" && !names.contains(&name) => names.push(name),
                _ => {}
            }
        }
    }
    names.len() > 2 || (names.len() == 2 && names.iter().any(|name| name.eq_ignore_ascii_case("y")))
}
