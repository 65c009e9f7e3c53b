//! One row of a table that is written as a list in a program.

use super::lexer::lexemes;
use super::remarks::Dialect;
use super::source::Source;
use super::token::{Lexeme, Token};

/// An entry as it is written, but a string without its quotation marks and escapes.
fn written(source: &Source<'_>, entry: &[Lexeme]) -> String {
    match entry {
        [] => String::new(),
        [Lexeme { token: Token::Quoted, at, end, .. }] => {
            let mut characters = source.between(at + 1, end - 1).chars();
            std::iter::from_fn(|| {
                characters.next().and_then(|c| if c == '\\' { characters.next() } else { Some(c) })
            })
            .collect()
        }
        [first, ..] => source.between(first.at, entry[entry.len() - 1].end).into(),
    }
}

/// The entries of a text that is one list. They are not evaluated, since most are no polynomials.
pub(crate) fn entries(text: &str) -> Option<Vec<String>> {
    let found = Source::with(text, |source| {
        let all = lexemes(source, 0..source.characters.len(), Dialect::Unknown)?;
        let [open, inside @ .., close, _] = &all[..] else { return Ok(None) };
        let (mut depth, mut is_one) = (0, open.token.is_among("[") && close.token.is_among("]"));
        let parts = inside.split(|lexeme| {
            depth += lexeme.token.nesting();
            is_one &= depth >= 0;
            depth == 0 && lexeme.token.is_among(",")
        });
        let entries = parts.map(|entry| written(source, entry)).collect();
        Ok((is_one && depth == 0).then_some(entries))
    });
    found.ok().flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_are_kept_as_they_are_written() {
        let found = entries(r#"[*"169.a", -8.5, "a, \"b\" #", None, [[0, 1], [1]], x² + 1*]"#).unwrap();
        assert_eq!(found, ["169.a", "-8.5", r#"a, "b" #"#, "None", "[[0, 1], [1]]", "x² + 1"]);
        assert_eq!([entries("[1], [2]"), entries("[[1]"), entries("x")], [None, None, None]);
    }
}
