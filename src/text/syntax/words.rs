//! Words: their Greek spellings, and the letters of one that is a product, such as `xy`.

use std::sync::Arc;

pub(crate) type Word = Arc<str>;

/// Greek letters that may be spelled out with no backslash.
const GREEK: [(&str, char); 15] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("lambda", 'λ'),
    ("xi", 'ξ'),
    ("rho", 'ρ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("phi", 'φ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
];
/// Those that need one.
const COMMANDS: [(&str, char); 3] = [("mu", 'μ'), ("nu", 'ν'), ("varphi", 'φ')];
/// Three or more letters in a row are a product only if they are among these, or Greek.
const FACTORS: &str = "axyzuvwXYZ";
/// The letters that are commonly coordinates, in their usual order.
pub(crate) const USUAL_COORDINATES: &str = "xyzwtuvs";
/// The first letters of what are commonly the names of polynomials and curves.
const LABELS: &str = "fghFGHCE";

fn greek(name: &str) -> Option<char> {
    GREEK.iter().find(|letter| letter.0 == name).map(|letter| letter.1)
}

/// The letter that a LaTeX command stands for.
pub(super) fn of_command(name: &str) -> Option<char> {
    greek(name).or(COMMANDS.iter().find(|letter| letter.0 == name).map(|letter| letter.1))
}

/// A name without its index.
pub(crate) fn stem(name: &str) -> &str {
    name.split(|c: char| !c.is_alphabetic()).next().unwrap_or(name)
}

/// The digits in `x1` or `x_1`, if nothing else follows the stem.
pub(crate) fn index(name: &str) -> Option<&str> {
    let rest = &name[stem(name).len()..];
    Some(rest.strip_prefix('_').unwrap_or(rest))
        .filter(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The name with a Greek letter for one that is spelled out.
pub(crate) fn canonical(name: &str) -> Word {
    let (letters, rest) = name.split_at(stem(name).len());
    match greek(letters).filter(|_| rest.is_empty() || index(name).is_some()) {
        Some(letter) => format!("{letter}{rest}").into(),
        None => name.into(),
    }
}

/// The place of a name's letter among the usual coordinates.
pub(crate) fn rank(name: &str) -> Option<usize> {
    USUAL_COORDINATES.find(&stem(name).to_lowercase()).filter(|_| stem(name).len() == 1)
}

pub(crate) fn is_label(name: &str) -> bool {
    name.starts_with(|c| LABELS.contains(c))
}

/// The name of the `degree`-th root of a number.
pub(crate) fn radical(radicand: &dyn std::fmt::Display, degree: usize) -> Word {
    if degree == 2 { format!("sqrt({radicand})") } else { format!("sqrt[{degree}]({radicand})") }.into()
}

/// The degree and the radicand in such a name.
pub(crate) fn of_radical(name: &str) -> Option<(usize, &str)> {
    let (degree, radicand) = name.strip_prefix("sqrt")?.strip_suffix(')')?.split_once('(')?;
    Some((degree.trim_matches(['[', ']']).parse().unwrap_or(2), radicand))
}

/// The factors of a word, each with the number of characters before it. Digits join the letter that they follow. `None`
/// if the word is no likely product.
pub(crate) fn letters(word: &str) -> Option<Vec<(Word, usize)>> {
    let (mut found, mut rest, mut before) = (Vec::new(), word, 0);
    while !rest.is_empty() {
        let (run, after) = rest.split_at(stem(rest).len());
        let digits = after.strip_prefix('_').unwrap_or(after);
        let (suffix, after) =
            after.split_at(after.len() - digits.trim_start_matches(|c: char| c.is_ascii_digit()).len());
        let count = run.chars().count();
        let is_factor = |c: char| FACTORS.contains(c) || ('α'..='ω').contains(&c);
        if run.is_empty() || suffix == "_" {
            return None;
        } else if let Some(letter) = greek(run) {
            found.push((format!("{letter}{suffix}").into(), before));
        } else if run.eq_ignore_ascii_case("sqrt") && suffix.starts_with(|c: char| c.is_ascii_digit()) {
            found.push((radical(&suffix, 2), before));
        } else if count <= 2 || run.chars().all(is_factor) {
            let name = |i: usize, c: char| format!("{c}{}", if i + 1 == count { suffix } else { "" });
            found.extend(run.chars().enumerate().map(|(i, c)| (name(i, c).into(), before + i)));
        } else {
            return None;
        }
        (rest, before) = (after, before + count + suffix.len());
    }
    Some(found)
}

/// The runs of several letters in a text. In a modulus, such a run is its variable.
pub(crate) fn long_words(text: &str) -> impl Iterator<Item = Word> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| stem(word).chars().count() > 1)
        .map(canonical)
}

/// Adds the names that are new.
pub(crate) fn merge(names: &mut Vec<Word>, more: &[Word]) {
    for name in more {
        if !names.contains(name) {
            names.push(name.clone());
        }
    }
}

/// The start of a word, for a message.
pub(crate) fn shown(word: &str) -> String {
    const LONGEST: usize = 40;
    word.chars().take(LONGEST).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_a_product_of_its_letters_or_nothing() {
        let split = |word| letters(word).map(|all| all.iter().map(|l| l.0.to_string()).collect::<Vec<_>>());
        assert_eq!(split("ax_1y2").unwrap(), ["a", "x_1", "y2"]);
        assert_eq!(split("alpha2x").unwrap(), ["α2", "x"]);
        assert_eq!(split("sqrt5x").unwrap(), ["sqrt(5)", "x"]);
        assert_eq!([split("sin"), split("x_"), split("x_i"), split("x½")], [None, None, None, None]);
        assert_eq!(of_radical(&radical(&-2, 3)), Some((3, "-2")));
    }
}
