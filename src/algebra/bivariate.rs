//! Polynomials in `x` and `y` as polynomials in `y`: rows, fibres, resultants and common divisors.

use super::resultant::{self as subresultants, pseudo_remainder};
use super::{Field, Laurent, LaurentRing, Poly, Ring, Univariate};
use crate::support::{Result, Work};

pub(crate) type Bivariate<R> = Laurent<<R as Ring>::Element, 2>;

/// The coefficient of `variable^power` in `f`, as a polynomial in the other variable.
pub(crate) fn slice<R: Ring>(ring: &R, f: &Bivariate<R>, variable: usize, power: i64) -> Poly<R> {
    let mut slice = Vec::new();
    for (exponent, c) in f.terms().filter(|term| term.0[variable] == power && term.0[1 - variable] >= 0) {
        slice.resize(exponent[1 - variable] as usize, ring.zero());
        slice.push(c.clone());
    }
    slice
}

/// The coefficient of each power of `y`, for `f` with no negative exponents.
pub(crate) fn rows<R: Ring>(ring: &R, f: &Bivariate<R>) -> Vec<Poly<R>> {
    let mut rows = vec![Vec::new(); f.highest()[1] as usize + 1];
    for ([i, j], c) in f.terms() {
        rows[j as usize].resize(i as usize, ring.zero());
        rows[j as usize].push(c.clone());
    }
    rows
}

/// The polynomial with these coefficients of the powers of `y`.
pub(crate) fn of_rows<R: Ring>(ring: &R, rows: &[Poly<R>]) -> Bivariate<R> {
    let mut terms = Vec::new();
    for (row, j) in rows.iter().zip(0..) {
        terms.extend(row.iter().zip(0..).map(|(c, i)| ([i, j], c.clone())));
    }
    LaurentRing::new(ring.clone()).polynomial(terms)
}

/// The polynomial `f(x, ·)`.
pub(crate) fn fibre<R: Ring>(ring: &R, f: &Bivariate<R>, x: &R::Element) -> Poly<R> {
    Univariate(ring).trimmed(rows(ring, f).iter().map(|row| Univariate(ring).evaluate(row, x)).collect())
}

/// To be called before the resultants of `f` with its derivatives, and Euclid's algorithm on them.
pub(crate) fn price_resultant<R: Ring>(ring: &R, f: &Bivariate<R>, work: &Work) -> Result<()> {
    /// From this length on, a product of polynomials is about linear in their length.
    const TRANSFORMED: f64 = 400.0;
    /// The products of words that a transform saves.
    const SAVING: f64 = 40.0;
    let [width, height] = f.highest().map(|degree| degree as f64);
    let degree = 2.0 * width * height + 1.0;
    work.spend(height * height * degree * degree.min(TRANSFORMED) / SAVING + degree * degree, ring.weight())
}

/// Up to sign, the resultant in `y`. It is empty if the two have a common factor in which `y` occurs, or one is zero.
pub(crate) fn resultant<F: Field>(
    field: &F,
    f: &Bivariate<F>,
    g: &Bivariate<F>,
    work: &Work,
) -> Result<Poly<F>> {
    if f.terms().len() == 0 || g.terms().len() == 0 {
        return Ok(Vec::new());
    }
    let (long, short) = if f.highest()[1] < g.highest()[1] { (g, f) } else { (f, g) };
    subresultants::resultant(field, rows(field, long), rows(field, short), &|| work.pause())
}

/// The resultant in `y` of `f` and its derivative in `variable`.
pub(crate) fn with_derivative<F: Field>(
    field: &F,
    f: &Bivariate<F>,
    variable: usize,
    work: &Work,
) -> Result<Poly<F>> {
    resultant(field, f, &LaurentRing::new(field.clone()).derivative(f, variable), work)
}

/// The monic common divisor of some rows, not all zero, and the rows over it.
pub(crate) fn split_content<F: Field>(field: &F, rows: &[Poly<F>]) -> (Poly<F>, Vec<Poly<F>>) {
    let ring = Univariate(field);
    let content = rows.iter().fold(Vec::new(), |content, row| ring.gcd(row, &content));
    let primitive = rows.iter().map(|row| ring.quotient(row, &content)).collect();
    (content, primitive)
}

/// The greatest common divisor with no factor in `x` alone, by primitive remainders. Neither is zero.
pub(super) fn primitive_gcd<F: Field>(
    field: &F,
    f: &Bivariate<F>,
    g: &Bivariate<F>,
    work: &Work,
) -> Result<Bivariate<F>> {
    let (mut a, mut b) = (rows(field, f), rows(field, g));
    while !b.is_empty() {
        let longest = b.iter().map(Vec::len).max().unwrap_or(0);
        work.spend((b.len() * longest * longest) as f64, field.weight())?;
        b = split_content(field, &b).1;
        let rest = pseudo_remainder(field, a, &b);
        (a, b) = (b, rest);
    }
    Ok(of_rows(field, &a))
}

/// `f/g`, for a divisor `g`.
pub(crate) fn exact_quotient<F: Field>(field: &F, f: &Bivariate<F>, g: &Bivariate<F>) -> Bivariate<F> {
    let (ring, mut rest, divisor) = (Univariate(field), rows(field, f), rows(field, g));
    let mut quotient = vec![Vec::new(); rest.len() + 1 - divisor.len()];
    for j in (0..quotient.len()).rev() {
        quotient[j] = ring.quotient(&rest[j + divisor.len() - 1], &divisor[divisor.len() - 1]);
        for (row, factor) in rest[j..].iter_mut().zip(&divisor) {
            *row = ring.sub(row, &ring.mul(factor, &quotient[j]));
        }
    }
    of_rows(field, &quotient)
}
