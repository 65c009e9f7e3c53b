//! The constructors of Sage, Magma, GP and Oscar, and the lists of tables, as the equations that they stand for.

use super::lexer::Piece;
use super::pieces::{Kind, bracketed, coefficients, constructor, is_constructed, kind, list};
use super::separators::is_system;
use super::span::Span;
use super::statement::Statement;
use crate::support::Result;

fn has_letter(span: Span<'_>, letters: &str) -> bool {
    let characters = span.chars();
    let is_prefix = |at: usize| {
        at > 0 && characters[at - 1] == '0' && characters.get(at + 1).is_some_and(char::is_ascii_hexdigit)
    };
    (0..span.len()).any(|at| letters.contains(characters[at]) && !is_prefix(at))
}

fn require_constants(entries: &[Span<'_>]) -> Result<()> {
    match entries.iter().find(|&&entry| has_letter(entry, "xyXY")) {
        Some(entry) => Err(entry.refuse("a coefficient in a list cannot hold a coordinate")),
        None => Ok(()),
    }
}

/// Writes the equation that `span` stands for into `statement`. `false` if it is no constructor or list.
pub(super) fn read<'a>(statement: &mut Statement<'a>, span: Span<'a>) -> Result<bool> {
    if !is_constructed(span) {
        return Ok(false);
    }
    statement.is_affine = true;
    let Some((name, mut arguments)) = constructor(span) else {
        return statement.bare_list(span).map(|()| true);
    };
    if let Some(first) = arguments.first_mut() {
        *first = statement.without_residue(*first)?;
    }
    let is_list = |argument: Span<'_>| list(argument).is_some();
    match (kind(&name), &arguments[..]) {
        (Some(Kind::Elliptic), &[entries]) if is_list(entries) => statement.elliptic(entries),
        (Some(Kind::Elliptic), &[field, entries]) if is_list(entries) => {
            statement.over_argument(field).and_then(|()| statement.elliptic(entries))
        }
        (Some(Kind::Elliptic), &[entries, field]) if is_list(entries) => {
            statement.over(field).and_then(|()| statement.elliptic(entries))
        }
        (Some(Kind::Elliptic), &[equation]) if has_letter(equation, "yY") => statement.plane(equation),
        (Some(Kind::Elliptic), &[f]) if has_letter(f, "xX") => statement.double_cover(&[f], span),
        (Some(Kind::Elliptic), &[f, h]) if has_letter(f, "xX") => statement.double_cover(&[f, h], span),
        (Some(Kind::Hyperelliptic), &[pair]) if is_list(pair) => statement.pair(pair),
        (Some(Kind::Hyperelliptic), polynomials) => statement.double_cover(polynomials, span),
        (Some(Kind::Cyclic), &[f, degree]) if has_letter(f, "xX") => statement.cyclic_cover(degree, f),
        (Some(Kind::Cyclic), &[degree, f]) => statement.cyclic_cover(degree, f),
        (Some(Kind::Zeros), &[space, ref rest @ ..]) if !rest.is_empty() && is_space(space, rest) => {
            statement.over_argument(space).and_then(|()| statement.zeros(rest))
        }
        (Some(Kind::Zeros), equations @ [_, ..]) => statement.zeros(equations),
        (Some(Kind::Polynomial), &[equation, ref rest @ ..]) => statement.polynomial_object(equation, rest),
        _ => Err(span.refuse(&format!(
            "these arguments of `{name}` are not understood; give the coefficients or the equation"
        ))),
    }
    .map(|()| true)
}

/// Whether the first argument of a constructor is the space or the ring, and not one of the equations.
fn is_space(first: Span<'_>, rest: &[Span<'_>]) -> bool {
    match first.as_name() {
        Some(name) => {
            !rest.iter().any(|equation| {
                equation.split_at_words(&name).is_some_and(|parts| parts.1.strip(".").is_none())
            }) || name.starts_with(['P', 'A', 'R'])
        }
        None => first.call().is_some_and(|call| call.0.len() > 1),
    }
}

impl<'a> Statement<'a> {
    /// The list in GP's `[…]*Mod(1, p)` or `Mod([…], p)`.
    fn without_residue(&mut self, span: Span<'a>) -> Result<Span<'a>> {
        let (entries, residue) = match span.split_once('*') {
            Some((entries, residue)) if list(entries).is_some() => (Some(entries), residue),
            Some((residue, entries)) if list(entries).is_some() => (Some(entries), residue),
            _ => (None, span),
        };
        match (residue.call().as_ref().map(|call| (call.0.as_str(), &call.1[..])), entries) {
            (Some(("Mod", &[one, prime])), Some(entries)) if one.chars() == ['1'] => {
                self.over_prime(prime).map(|()| entries)
            }
            (Some(("Mod", &[entries, prime])), None) if list(entries).is_some() => {
                self.over_prime(prime).map(|()| entries)
            }
            _ => Ok(span),
        }
    }

    /// SymPy's `Poly(f, x, y, modulus=7)`.
    fn polynomial_object(&mut self, equation: Span<'a>, arguments: &[Span<'a>]) -> Result<()> {
        for &argument in arguments {
            match (argument.strip("modulus ="), argument.strip("domain =")) {
                (Some(prime), _) => self.over_prime(prime)?,
                (_, Some(domain)) => self.over(domain.trimmed().unquoted())?,
                _ if argument.as_name().is_some() => {}
                _ => return Err(argument.refuse("this argument is not understood")),
            }
        }
        self.plane(equation)
    }

    /// Equations, or one list of them.
    fn zeros(&mut self, arguments: &[Span<'a>]) -> Result<()> {
        let equations = match arguments {
            &[only] if list(only).is_some() => self.entries(only)?,
            _ => arguments.to_vec(),
        };
        if let [only] = equations[..] {
            return self.plane(only);
        }
        self.is_affine = false;
        self.system = equations.into_iter().map(Span::unquoted).collect();
        Ok(())
    }

    fn imply(&mut self, text: &str, place: Span<'a>) {
        self.pieces.push(Piece::Implied(text.into(), place));
    }

    /// The entries of a list, after Magma's `K |`.
    fn entries(&mut self, span: Span<'a>) -> Result<Vec<Span<'a>>> {
        let mut entries = list(span).ok_or_else(|| span.refuse("a list should be here"))?;
        if let Some((ring, first)) = entries.first().and_then(|first| first.split_once('|')) {
            self.over_argument(ring)?;
            entries.splice(..1, (!first.is_empty()).then_some(first));
        }
        for entry in &mut entries {
            if let Some((ring, value)) = entry.split_once('!').filter(|parts| parts.0.call().is_some()) {
                self.over_argument(ring)?;
                *entry = value;
            }
        }
        Ok(entries)
    }

    fn bare_list(&mut self, span: Span<'a>) -> Result<()> {
        match self.entries(span)?[..] {
            ref equations if is_system(equations) => self.zeros(equations),
            [f, _] if has_letter(f, "xX") || f.chars().contains(&'[') => self.pair(span),
            [_, _] | [_, _, _, _, _] => self.elliptic(span),
            _ => Err(span.refuse("this list is ambiguous: it may start at either end. Give five a-invariants, [[f], [h]] with the constant terms first, or an equation")),
        }
    }

    fn elliptic(&mut self, span: Span<'a>) -> Result<()> {
        let entries = self.entries(span)?;
        require_constants(&entries)?;
        let (start, after): (&str, &[&str]) = match entries.len() {
            2 => ("y^2 = x^3 + ", &["*x + ", ""]),
            5 => ("y^2 + ", &["*x*y - ", "*x^2 + ", "*y = x^3 + ", "*x + ", ""]),
            _ => return Err(span.refuse("an elliptic curve has two or five a-invariants")),
        };
        self.imply(start, span);
        self.pieces.extend(entries.into_iter().zip(after).flat_map(|(entry, after)| bracketed(entry, after)));
        Ok(())
    }

    /// `[f, h]`.
    fn pair(&mut self, span: Span<'a>) -> Result<()> {
        let mut polynomials = Vec::new();
        for entry in self.entries(span)? {
            polynomials.push(match entry.inside('[', ']') {
                Some(_) => self.listed(entry, false)?,
                None => self.polynomial(entry)?,
            });
        }
        self.with_ordinate(polynomials, span)
    }

    fn double_cover(&mut self, arguments: &[Span<'a>], place: Span<'a>) -> Result<()> {
        let keyed = arguments.iter().zip(["f =", "h =", ""]);
        let named = keyed.map(|(argument, key)| argument.strip(key).unwrap_or(*argument));
        let polynomials = named.map(|argument| self.polynomial(argument.trimmed())).collect::<Result<_>>()?;
        self.with_ordinate(polynomials, place)
    }

    /// `y² + h·y = f`.
    fn with_ordinate(&mut self, mut polynomials: Vec<Vec<Piece<'a>>>, place: Span<'a>) -> Result<()> {
        if !(1..=2).contains(&polynomials.len()) {
            return Err(place.refuse("a hyperelliptic curve takes the polynomials f and h of y^2 + h*y = f"));
        }
        self.imply("y^2", place);
        if polynomials.len() == 2 {
            self.imply(" + y*(", place);
            self.pieces.append(&mut polynomials[1]);
            self.imply(")", place);
        }
        self.imply(" = ", place);
        self.pieces.append(&mut polynomials[0]);
        Ok(())
    }

    fn cyclic_cover(&mut self, degree: Span<'a>, f: Span<'a>) -> Result<()> {
        self.imply("y^", degree);
        self.pieces.extend(bracketed(degree, " = "));
        let f = self.polynomial(f)?;
        self.pieces.extend(f);
        Ok(())
    }

    fn plane(&mut self, equation: Span<'a>) -> Result<()> {
        self.is_affine = false;
        self.pieces.push(Piece::Given(equation));
        Ok(())
    }

    fn listed(&mut self, span: Span<'a>, leading_first: bool) -> Result<Vec<Piece<'a>>> {
        let mut entries = self.entries(span)?;
        require_constants(&entries)?;
        if leading_first {
            entries.reverse();
        }
        Ok(coefficients(&entries, span))
    }

    /// A polynomial in one variable: written out, or as `R([…])`, `R![…]`, `Polrev([…])` or `Pol([…])`.
    fn polynomial(&mut self, span: Span<'a>) -> Result<Vec<Piece<'a>>> {
        let (ring, rest) = span.identifier();
        let is_list = |span: Span<'_>| span.inside('[', ']').is_some();
        match (span.call().as_ref().map(|call| &call.1[..]), rest.strip("!")) {
            (Some(&[entries]), _) if is_list(entries) && !ring.starts_with('x') => self.listed(entries, ring == "Pol"),
            (Some(&[field, entries]), _) if is_list(entries) && ring == "Polynomial" => self.over_argument(field).and_then(|()| self.listed(entries, false)),
            (_, Some(entries)) if is_list(entries) => self.listed(entries, false),
            _ if list(span).is_some() => Err(span.refuse("this list is ambiguous: it may start at either end. Write R([…]) with the constant term first")),
            _ if has_letter(span, "yY") => {
                Err(span.refuse("this polynomial cannot hold `y`; write it in `x`"))
            }
            _ => Ok(bracketed(span, "").into()),
        }
    }
}
