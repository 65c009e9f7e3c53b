//! Chooses the lift of the equation so that the lift of Frobenius is thin.
//!
//! The first digit of `Φ` has poles of some order `c` beyond those of the p-th powers, and digit `i` then has `c·i`.
//! A general lift of the curve needs a `c` about `2g` above `p·o(F)`, which at p = 2 is half as much again. But the
//! first digit is affine in the second digits of the coefficients, so those can cancel its highest terms. Every lift
//! of the equation has the same zeta function, and its precision is measured afterwards: nothing here affects a result.

use super::modulo_p::{Certificate, PthPowers, Reduced};
use super::solver::LinearSolver;
use crate::algebra::{self, Bivariate, LaurentRing, Lines, Span};
use crate::curves::Chart;
use crate::geometry::{CoordinateRing, Edge, Element};
use crate::ring::{AdicRing, Finite, LocalRing, Ring, Row, WittRing, twisted};
use crate::support::{Error, Result, parallel, sort};

/// Terms whose poles are below this share of `p·o(F)` stay. The second digit has higher ones anyway.
const FLOOR: f64 = 0.7;

const GENERATORS: [[i64; 2]; 2] = [[1, 0], [0, 1]];

/// Whether the search pays, for this working precision.
pub(super) fn pays(prime: u64, digits: u32) -> bool {
    prime <= 7 && digits >= 12 + 2 * prime as u32
}

/// By how much the pole of a monomial exceeds that of a generator's p-th power, as a multiple of `p·o(F)`.
fn excess(chart: &Chart, prime: i64, generator: [i64; 2], monomial: [i64; 2]) -> f64 {
    let at = |edge: &Edge| {
        (edge.pole(monomial) - prime * edge.pole(chart.to_strip(generator))) as f64
            / (prime * edge.pole(edge.start)) as f64
    };
    chart.removed().map(at).fold(0.0, f64::max)
}

/// The images of the `monomials`, which have no negative exponents.
fn values<R: Ring>(
    ring: &CoordinateRing<R>,
    images: &[Element<R>],
    monomials: &[[i64; 2]],
) -> Vec<Element<R>> {
    let [xs, ys] = [0, 1].map(|axis| {
        let highest = monomials.iter().map(|m| m[axis]).max().unwrap_or(0);
        let powers = algebra::powers(ring, &images[axis]);
        powers.take(highest as usize + 1).collect::<Vec<_>>()
    });
    let sums: Vec<_> = monomials.iter().map(|&[i, j]| vec![(i as usize, xs.len() + j as usize)]).collect();
    ring.products(&xs.iter().chain(&ys).collect::<Vec<_>>(), &sums)
}

/// A solution of as many of the first equations as have one. Each ends in its right-hand side.
fn solve_first<R: LocalRing>(ring: &R, equations: &Lines<R>, unknowns: usize) -> Vec<R::Element> {
    let independent = |length: usize| Span::of(ring, equations.iter().map(|equation| &equation[..length])).1;
    let (all, left) = (independent(unknowns + 1), independent(unknowns));
    let consistent =
        all.iter().zip(&left).take_while(|(a, b)| a == b).map(|(&place, _)| equations[place].clone());
    algebra::crout::solve(ring, &consistent.collect::<Vec<_>>(), unknowns)
        .unwrap_or_else(|| vec![ring.zero(); unknowns])
}

/// The error of the first digit: `f^σ` at the p-th powers, over p. `monomials` are the values of its terms there.
fn first_error<R: WittRing>(
    ring: &CoordinateRing<R>,
    f: &Bivariate<R>,
    monomials: &[Element<R>],
) -> Result<Element<R>> {
    let constant = |c: &R::Element| ring.of_row(Row::new(&ring.scalars, 0, vec![c.clone()]));
    let coefficients: Vec<Element<R>> =
        twisted(&ring.scalars, f).terms().map(|term| constant(term.1)).collect();
    let whole = [(0..monomials.len()).map(|i| (i, monomials.len() + i)).collect()];
    let value = ring.products(&coefficients.iter().chain(monomials).collect::<Vec<_>>(), &whole).remove(0);
    ring.divide_exactly(&value, 1).ok_or_else(|| Error::internal("the p-th powers are no point"))
}

/// For each of the `sides`, the first digits of `Φ(X)` and `Φ(Y)` that it causes. `ring` has two digits.
fn first_digits<R: WittRing>(
    curve: &Reduced<'_, R::ResidueField>,
    certificate: &Certificate<R>,
    ring: &CoordinateRing<R>,
    powers: &[Element<R>; 2],
    sides: &[Element<R>],
) -> Result<Vec<Vec<Element<R>>>> {
    let (chart, field, p) = (curve.chart, &curve.field, curve.field.prime());
    let modulo_p = ring.with_precision(1);
    let mut solver = LinearSolver::new(curve, certificate, ring, powers, Some(2), false)?;
    let reduced = chart.coordinate_ring(field, &curve.equation);
    let derivative = |variable| {
        chart.function(&reduced, &LaurentRing::new(field.clone()).derivative(&curve.equation, variable))
    };
    let jacobian =
        PthPowers::new(modulo_p.clone(), &modulo_p.truncate(&powers[1]), p).of(&[0, 1].map(derivative));
    solver.divider.iter_mut().for_each(|divider| divider.refine(&modulo_p, &jacobian));

    Ok(parallel::map(sides.len(), 1 << 14, &|i| {
        solver.solve_with(&modulo_p, &solver.cofactors, &sides[i]).to_vec()
    }))
}

/// The linear conditions for the high terms of a combination of these `digits` to vanish, the highest first.
fn conditions<R: WittRing>(
    chart: &Chart,
    p: u64,
    modulo_p: &CoordinateRing<R>,
    digits: &[Vec<Element<R>>],
) -> Lines<R> {
    let mut terms: Vec<(f64, usize, [i64; 2])> = Vec::new();
    for (which, generator) in GENERATORS.into_iter().enumerate() {
        let monomials = digits.iter().flat_map(|digit| modulo_p.terms(&digit[which]).map(|term| term.0));
        let measured = monomials.map(|m| (excess(chart, p as i64, generator, m), which, m));
        terms.extend(measured.filter(|term| term.0 > FLOOR));
    }
    sort::by(&mut terms, |a, b| b.partial_cmp(a).unwrap_or(std::cmp::Ordering::Equal));
    terms.dedup();
    let condition = |&(_, which, m): &(f64, usize, [i64; 2])| {
        digits.iter().map(|digit| modulo_p.coefficient(&digit[which], m)).collect()
    };
    terms.iter().map(condition).collect()
}

/// `equation` with other second digits in all but its leading coefficient.
pub(super) fn thinned<R: WittRing>(
    chart: &Chart,
    certificate: &Certificate<R>,
    scalars: &R,
    equation: Bivariate<R>,
) -> Result<Bivariate<R>> {
    let curve = &Reduced::new(chart, scalars, &equation);
    let (field, p) = (&curve.field, curve.field.prime());
    let start = LaurentRing::new(scalars.with_precision(2)).truncate(&equation);
    let (ring, support) = (chart.coordinate_ring(&scalars.with_precision(2), &start), start.support());
    let modulo_p = ring.with_precision(1);
    let powers = GENERATORS.map(|generator| ring.pow(&ring.monomial(chart.to_strip(generator)), p));
    let monomials = values(&ring, &powers, &support);

    // A change of a free coefficient adds its monomial to the error, which comes last.
    let leading = support.iter().max_by_key(|&&m| chart.to_strip(m)[1]).copied();
    let free: Vec<usize> = (0..support.len()).filter(|&i| Some(support[i]) != leading).collect();
    let mut sides: Vec<Element<R>> = free.iter().map(|&i| modulo_p.truncate(&monomials[i])).collect();
    sides.push(modulo_p.neg(&first_error(&ring, &start, &monomials)?));

    let conditions =
        conditions(chart, p, &modulo_p, &first_digits(curve, certificate, &ring, &powers, &sides)?);
    if conditions.is_empty() {
        return Ok(equation);
    }
    let conjugates = solve_first(&modulo_p.scalars, &conditions, free.len());
    // Modulo p, the inverse of σ sends θ to the p-th root of its residue.
    let residues = &modulo_p.scalars;
    let generator = field.pth_root(&residues.residue(&residues.frobenius_image()));
    let changes = residues.conjugates(&conjugates, &residues.lift(&field.pth_root(&generator)));
    let change = |(&i, c): (&usize, &R::Element)| {
        (support[i], scalars.times(&scalars.lift(&scalars.residue(c)), p as i64))
    };
    let polynomials = LaurentRing::new(scalars.clone());
    Ok(polynomials.add(&equation, &polynomials.polynomial(free.iter().zip(&changes).map(change))))
}
