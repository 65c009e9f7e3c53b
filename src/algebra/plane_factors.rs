//! Factors of a polynomial in two variables over a finite field: those of a fibre, lifted and recombined.

use super::bivariate::{exact_quotient, of_rows, primitive_gcd, rows, split_content};
use super::recombination::Recombination;
use super::{Bivariate, Extension, Finite, LaurentRing, LocalRing, Poly, Ring, Univariate};
use crate::support::{Result, Work};

/// Of this many fibres, the one with the fewest factors is lifted.
const FIBRES: usize = 3;
/// After this many fibres with repeated roots, the polynomial itself is tested for a repeated factor.
const PATIENCE: usize = 4;
/// The degrees in `x` beyond those of a factor to which the lift is right. A wrong product shows there.
const MARGIN: usize = 6;

/// `f` over the roots of a monic polynomial in `x`, made monic. `None` if its degree in `y` drops there.
pub(crate) fn monic_fibre<F: Finite>(base: &Extension<F>, rows: &[Poly<F>]) -> Option<Poly<Extension<F>>> {
    let fibre: Vec<_> = rows.iter().map(|row| base.reduced(row.clone())).collect();
    Some(Univariate(base).scale(&fibre, &base.inverse(fibre.last()?)?))
}

/// The same, if it has no repeated root either.
pub(crate) fn etale_fibre<F: Finite>(base: &Extension<F>, rows: &[Poly<F>]) -> Option<Poly<Extension<F>>> {
    monic_fibre(base, rows).filter(|fibre| Univariate(base).is_separable(fibre))
}

/// A proper factor of `f`, which has no factor in `x` alone and has `f_y ≠ 0`.
fn proper_factor<F: Finite>(field: &F, f: &Bivariate<F>, work: &Work) -> Result<Option<Bivariate<F>>> {
    let (own, mut fibres) = (rows(field, f), Vec::new());
    for (tried, abscissa) in Univariate(field).irreducibles().enumerate() {
        let base = Extension::new(field.clone(), abscissa);
        work.euclid(2 * own.len(), base.absolute_degree())?;
        if let Some(fibre) = etale_fibre(&base, &own) {
            fibres.push((Univariate(&base).metered_factors(&fibre, work)?, base));
        } else if tried == PATIENCE && fibres.is_empty() {
            let common = primitive_gcd(field, f, &LaurentRing::new(field.clone()).derivative(f, 1), work)?;
            if common.highest()[1] > 0 {
                return Ok(Some(common));
            }
        }
        match fibres.last() {
            Some((factors, ..)) if factors.len() == 1 => return Ok(None),
            _ if fibres.len() == FIBRES => break,
            _ => {}
        }
    }
    let Some((factors, base)) = fibres.into_iter().min_by_key(|found| found.0.len()) else {
        return Ok(None);
    };
    let (polynomials, width) = (Univariate(field), f.highest()[0] as usize);
    let power = (0..(width + MARGIN).div_ceil(base.degree()))
        .fold(vec![field.one()], |power, _| polynomials.mul(&power, base.modulus()));
    let fine = Extension::new(field.clone(), power);
    let product_cost = ((own.len() * fine.degree()) as f64).powi(2);
    let raise = |c: &Poly<F>| fine.reduced(c.clone());
    let before_each = || work.spend(product_cost * f64::from(fine.degree().ilog2() + 1), field.weight());
    let whole: Vec<_> = own.iter().map(raise).collect();
    let lifts = Recombination::new(&fine, &whole, &base, &factors, &raise, &before_each)?;
    lifts.find(&|_| work.spend(product_cost / 2.0, field.weight()).map(|()| true), &|product| {
        // Led like `f`, a factor has no higher degree in `x`.
        let product: Vec<_> = product.into_iter().map(|row| polynomials.trimmed(row)).collect();
        let is_narrow = product.iter().all(|row| row.len() <= width + 1);
        let candidate = is_narrow.then(|| of_rows(field, &split_content(field, &product).1))?;
        let cofactor = exact_quotient(field, f, &candidate);
        (LaurentRing::new(field.clone()).mul(&cofactor, &candidate) == *f).then_some(candidate)
    })
}

/// The distinct irreducible factors of a polynomial that is not zero, each with its last coefficient 1.
pub(crate) fn irreducible_factors<F: Finite>(
    field: &F,
    f: &Bivariate<F>,
    work: &Work,
) -> Result<Vec<Bivariate<F>>> {
    let (ring, p) = (LaurentRing::new(field.clone()), field.prime() as i64);
    let swapped =
        |f: &Bivariate<F>, is_swapped: bool| if is_swapped { f.moved(|[i, j]| [j, i]) } else { f.clone() };
    let (mut pending, mut factors) = (vec![f.clone()], Vec::new());
    while let Some(f) = pending.pop() {
        let is_separable = [0, 1].map(|variable| f.terms().any(|term| term.0[variable] % p != 0));
        if f.highest() == [0, 0] {
            continue;
        } else if is_separable == [false; 2] {
            pending.push(ring.mapped(&f.moved(|m| m.map(|e| e / p)), |c| field.pth_root(c)));
            continue;
        }
        let is_swapped = !is_separable[1];
        let f = swapped(&f, is_swapped);
        work.euclid(f.highest()[0] as usize, field.weight())?;
        let (content, primitive) = split_content(field, &rows(field, &f));
        let in_x = Univariate(field).metered_factors(&content, work)?;
        let mut found: Vec<_> = in_x.into_iter().map(|c| of_rows(field, &[c])).collect();
        let f = of_rows(field, &primitive);
        match proper_factor(field, &f, work)? {
            Some(factor) => pending
                .extend([exact_quotient(field, &f, &factor), factor].map(|part| swapped(&part, is_swapped))),
            None => found.push(f),
        }
        for factor in found.iter().map(|factor| swapped(factor, is_swapped)) {
            let last = factor.terms().next_back().and_then(|term| field.inverse(term.1));
            let monic = last.map(|inverse| ring.mapped(&factor, |c| field.mul(c, &inverse)));
            factors.extend(monic.filter(|monic| !factors.contains(monic)));
        }
    }
    Ok(factors)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::FiniteField;
    use crate::ring::Random;

    #[test]
    fn products_of_known_irreducibles_are_taken_apart() {
        let mut rng = fastrand::Rng::with_seed(7);
        for (prime, degree) in [(2, 1), (3, 1), (2, 2), (5, 1), (101, 1)].into_iter().cycle().take(100) {
            let field = FiniteField::new(prime, degree).unwrap();
            let (ring, mut product, mut expected) = (LaurentRing::new(field.clone()), None, Vec::new());
            for _ in 0..rng.usize(1..4) {
                // A triangle whose slanted side has no lattice points is no sum of two polygons.
                let [a, b] = [[1, 1], [2, 1], [1, 2], [3, 2], [2, 3], [4, 3], [1, 5]][rng.usize(..7)];
                let inside =
                    (0..a).flat_map(|i| (0..b).map(move |j| [i, j])).filter(|[i, j]| i * b + j * a < a * b);
                let terms: Vec<_> = inside.map(|m| (m, field.random(&mut rng))).collect();
                let factor =
                    ring.add(&ring.polynomial(terms), &ring.with_integers([([a, 0], 1), ([0, b], 1)]));
                product = Some(ring.mul(&product.unwrap_or(ring.one()), &ring.pow(&factor, rng.u64(1..4))));
                expected.extend((!expected.contains(&factor)).then_some(factor));
            }
            let found = irreducible_factors(&field, &product.unwrap(), &Work::default()).unwrap();
            assert!(found.len() == expected.len() && found.iter().all(|factor| expected.contains(factor)));
        }
    }
}
