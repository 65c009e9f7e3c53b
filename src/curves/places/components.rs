//! The exact test of absolute irreducibility, and what to say when it fails.

use super::branches::Branch;
use super::{Equation, Normalisation, Work, rows};
use crate::algebra::{Bivariate, LaurentRing, Lines, Span, Univariate, matrix, pairing};
use crate::curves::smoothness::{Singularity, torus_singularity};
use crate::geometry::{Edge, Polygon, Unimodular};
use crate::ring::{Field, FieldElement, FiniteField, Ring};
use crate::support::{Error, Result, ensure};

pub(crate) fn repeated_factor() -> Error {
    Error::curve("the equation has a repeated factor")
}

pub(crate) fn reducible_over_the_field(detail: &str) -> Error {
    Error::curve(format!("the curve is reducible over the field: {detail}"))
}

pub(crate) fn reducible_over_an_extension(components: usize) -> Error {
    Error::curve(format!(
        "the curve is reducible over an extension: it is irreducible over the field, and splits into {components} conjugate components"
    ))
}

/// For an equation that has a factor in common with its derivative in `y`, which is not zero.
pub(super) fn inseparable(field: &FiniteField, f: &Equation, work: &Work) -> Error {
    match torus_singularity(field, f, work) {
        Err(error) if error.ends_the_job() => error,
        Ok(Some(Singularity::RepeatedFactor)) => repeated_factor(),
        Ok(_) => reducible_over_the_field("one factor is a polynomial in y^p, and another is not"),
        Err(_) => Error::curve("the equation has a repeated factor, or is reducible over the field"),
    }
}

/// Refuses a factor in one variable alone.
pub(super) fn require_no_lines(field: &FiniteField, f: &Equation) -> Result<()> {
    for turned in [f.clone(), f.moved(|[i, j]| [j, i])] {
        let content =
            rows(field, &turned).iter().fold(Vec::new(), |content, row| Univariate(field).gcd(row, &content));
        require_constant(field, &content)?;
    }
    Ok(())
}

/// For a factor that was met in other coordinates than the user's. [`with_factor_named`] finds it again in those.
fn factor_in_one_monomial() -> Error {
    reducible_over_the_field("it has a factor in one monomial")
}

/// Refuses an equation with this proper factor, unless it is constant.
pub(crate) fn require_constant(field: &FiniteField, factor: &[FieldElement]) -> Result<()> {
    match factor.len() {
        1 => Ok(()),
        _ if !Univariate(field).is_separable(factor) => Err(repeated_factor()),
        _ => Err(factor_in_one_monomial()),
    }
}

/// The greatest factor of `f` that is a polynomial in the monomial along an edge of its polygon.
fn factor_along<F: Field>(field: &F, f: &Bivariate<F>, edge: &Edge, work: &Work) -> Result<Bivariate<F>> {
    let frame = Unimodular::with_rows(edge.normal(), &f.support());
    let mut content = Vec::new();
    for row in rows(field, &f.moved(|m| frame.apply(m)).cleared()) {
        content = Univariate(field).metered_gcd(&row, &content, work)?;
    }
    let step = edge.step.map(|c| c * pairing(frame.0[0], edge.step));
    let terms = content.into_iter().zip(0..).map(|(c, k)| (step.map(|e| e * k), c));
    Ok(LaurentRing::new(field.clone()).polynomial(terms).cleared())
}

/// The same refusal, with the factor as `write` prints it, if it is one for a factor of the user's own `f` in one monomial.
pub(crate) fn with_factor_named<F: Field>(
    refusal: Error,
    field: &F,
    f: &Bivariate<F>,
    write: &dyn Fn(&Bivariate<F>) -> String,
    work: &Work,
) -> Error {
    let polygon = (refusal == factor_in_one_monomial()).then(|| Polygon::hull(&f.support()).ok()).flatten();
    let mut factors =
        polygon.iter().flat_map(Polygon::edges).map_while(|edge| factor_along(field, f, edge, work).ok());
    match factors.find(|factor| factor.terms().len() > 1) {
        Some(factor) => reducible_over_the_field(&format!("it has the factor {}", write(&factor))),
        None => refusal,
    }
}

/// The linear conditions over the curve's field for a combination of `monomials` to have at least this order.
pub(crate) fn vanishing(
    branch: &Branch,
    monomials: &[[i64; 2]],
    order: i64,
    work: &Work,
) -> Result<Lines<FiniteField>> {
    let (field, floor) = (branch.field(), monomials.iter().map(|&m| branch.order(m)).min().unwrap_or(order));
    let Ok(terms @ 1..) = usize::try_from(order - floor) else { return Ok(Vec::new()) };
    super::price_expansion(work, branch, terms, monomials.len())?;
    let mut values = branch.expansion(terms)?.monomials(monomials, floor);
    values.iter_mut().for_each(|value| value.resize(terms, field.zero()));
    Ok(matrix::transposed(&values.into_iter().map(|value| value.concat()).collect::<Vec<_>>()))
}

fn rank(field: &FiniteField, mut conditions: Lines<FiniteField>, work: &Work) -> Result<usize> {
    conditions.retain(|row| row.iter().any(|c| !field.is_zero(c)));
    let (height, width) = (conditions.len(), conditions.first().map_or(0, Vec::len));
    work.spend(height as f64 * width as f64 * height.min(width) as f64 / 3.0, field.degree())?;
    Ok(Span::of(field, conditions.iter().map(Vec::as_slice)).0.rank())
}

/// Refuses a curve with several components, given half the degree of `dx/f_y` plus 1.
///
/// With `c` components of genus `g_i`, that number is `Σ g_i − c + 1`. The regular forms have dimension `Σ g_i`, and
/// each is `h·dx/f_y` with `x·y·h` inside the Newton polygon.
pub(super) fn require_one(curve: &Normalisation, genus: i64, work: &Work) -> Result<()> {
    // A place with ramification index deg_y f lies on every component.
    if curve.branches().any(|branch| branch.ramification() == curve.equation.highest()[1]) {
        return ensure(genus >= 0, "the genus is negative");
    }
    let Ok(polygon) = Polygon::hull(&curve.equation.support()) else {
        // The caller has refused every segment but that of a primitive binomial.
        return ensure(genus == 0, "a binomial has positive genus");
    };
    work.spend(polygon.genus() as f64 * 10.0, 1)?;
    let monomials: Vec<[i64; 2]> =
        polygon.interior_points().into_iter().map(|[i, j]| [i - 1, j - 1]).collect();
    let conditions = curve.branches().map(|branch| vanishing(branch, &monomials, -branch.form_order, work));
    let conditions = conditions.collect::<Result<Vec<_>>>()?.concat();
    let components = (monomials.len() - rank(&curve.field, conditions, work)?) as i64 - genus + 1;
    ensure(components >= 1, "there are fewer regular forms than the genus")?;
    let over_the_field =
        || reducible_over_the_field(&format!("it has {components} components over the algebraic closure"));
    match components as usize {
        1 => Ok(()),
        // Conjugate components have no place whose degree is not a multiple of their number.
        count if curve.branches().any(|branch| branch.degree() % count != 0) => Err(over_the_field()),
        count => Err(match lies_on_a_smaller_curve(curve, work) {
            Ok(true) => over_the_field(),
            Ok(false) => reducible_over_an_extension(count),
            Err(error) if error.ends_the_job() => error,
            Err(_) => Error::curve(format!(
                "the curve is reducible, over the field or over an extension: it has {count} components"
            )),
        }),
    }
}

/// Whether a polynomial of lower degree in `y` vanishes on a place. By Bézout's theorem, a few terms decide that.
fn lies_on_a_smaller_curve(curve: &Normalisation, work: &Work) -> Result<bool> {
    let [width, height] = curve.equation.highest();
    let monomials: Vec<[i64; 2]> = (0..height).flat_map(|j| (0..=width).map(move |i| [i, j])).collect();
    let widest = curve.branches().max_by_key(|branch| branch.degree());
    let branch = widest.ok_or_else(|| Error::internal("x has no pole"))?;
    let zeros = width * (2 * height - 1) / branch.degree() as i64;
    let floor = monomials.iter().map(|&m| branch.order(m)).min().unwrap_or(0);
    Ok(rank(&curve.field, vanishing(branch, &monomials, floor + zeros + 1, work)?, work)? < monomials.len())
}
