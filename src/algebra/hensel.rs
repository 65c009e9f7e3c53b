//! Hensel lifting: one Newton driver, and the roots and inverses built on it.
//!
//! The lifts of Frobenius in [`cohomology`](crate::cohomology) run on the same driver.

use crate::algebra::{AdicRing, Extension, LocalRing, Ring, Univariate};
use crate::support::{Error, Result};

/// Newton's iteration for a system `H(z) = 0`, from a `start` that solves it modulo `π^known`.
///
/// Each step at most doubles the precision. It calls `residual(fine, z)` for `H(z)` in a quotient
/// `fine` of `ring`, divides by the known power of π, and calls `solve(coarse, z, e)` for any `δ`
/// with `dH(z)·δ = e` in a coarser quotient. Both receive elements of the quotient they are given.
///
/// # Errors
/// Those of the two closures, or an input error if a residual is not as small as promised.
pub fn newton<R: AdicRing>(
    ring: &R,
    start: Vec<R::Element>,
    known: u32,
    mut residual: impl FnMut(&R, &[R::Element]) -> Result<Vec<R::Element>>,
    mut solve: impl FnMut(&R, &[R::Element], &[R::Element]) -> Result<Vec<R::Element>>,
) -> Result<Vec<R::Element>> {
    let mut iteration = Newton::new(ring, start, known);
    while let Some(step) = iteration.next_step() {
        let errors = step.errors(residual(&step.fine, &iteration.point)?)?;
        let point: Vec<R::Element> = iteration.point.iter().map(|z| step.coarse.truncate(z)).collect();
        iteration.correct(&step, solve(&step.coarse, &point, &errors)?);
    }
    Ok(iteration.point)
}

/// `digits`, and its halves, quarters, … rounded up, without end.
pub(crate) fn halves(digits: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(digits), |digits| Some(digits.div_ceil(2)))
}

/// The driver under [`newton`], for a caller that keeps state of its own between the parts of a step.
pub(crate) struct Newton<'a, R: AdicRing> {
    ring: &'a R,
    pub(crate) point: Vec<R::Element>,
    known: u32,
}

/// One step, from a solution modulo `π^known` to one in `fine`. The linear equation is solved in `coarse`.
pub(crate) struct Step<R> {
    pub(crate) fine: R,
    pub(crate) coarse: R,
    known: u32,
}

impl<'a, R: AdicRing> Newton<'a, R> {
    pub(crate) fn new(ring: &'a R, point: Vec<R::Element>, known: u32) -> Self {
        Self { ring, point, known: known.max(1) }
    }

    /// The next step, with the point brought into its ring. The precisions are the halves, quarters, … of the last.
    pub(crate) fn next_step(&mut self) -> Option<Step<R>> {
        let (known, total) = (self.known, self.ring.precision());
        let target = halves(total).take_while(|&digits| digits > known).last()?;
        // Before the last step the solver gets every known digit, so that its own precision at most doubles.
        let coarse = self.ring.with_precision(if target == total { target - known } else { known });
        let fine = self.ring.with_precision(target);
        self.point.iter_mut().for_each(|z| *z = fine.truncate(z));
        Some(Step { fine, coarse, known })
    }

    /// Ends a step with a solution of its linear equation.
    pub(crate) fn correct(&mut self, step: &Step<R>, corrections: Vec<R::Element>) {
        for (z, correction) in self.point.iter_mut().zip(corrections) {
            *z = step.fine.sub(z, &step.fine.shift_up(&correction, step.known));
        }
        self.known = step.fine.precision();
    }
}

impl<R: AdicRing> Step<R> {
    /// The right-hand sides of the linear equation, from the residuals.
    pub(crate) fn errors(&self, residuals: Vec<R::Element>) -> Result<Vec<R::Element>> {
        let errors = residuals.into_iter().map(|h| self.fine.divide_exactly(&h, self.known));
        errors.collect::<Option<_>>().ok_or_else(|| {
            Error::input(format!(
                "Newton's iteration needs a solution to {} digits, and this is none",
                self.known
            ))
        })
    }
}

/// The inverse of `a`, from a `start` that inverts it modulo `π^known`.
///
/// # Errors
/// If `start` is no such inverse.
pub fn inverse<R: AdicRing>(ring: &R, a: &R::Element, start: R::Element, known: u32) -> Result<R::Element> {
    let mut iteration = Newton::new(ring, vec![start], known);
    while let Some(step) = iteration.next_step() {
        let (Step { fine, coarse, .. }, w) = (&step, &iteration.point[0]);
        let errors = step.errors(vec![fine.sub(&fine.mul(&fine.truncate(a), w), &fine.one())])?;
        iteration.correct(&step, vec![coarse.mul(&coarse.truncate(w), &errors[0])]);
    }
    Ok(iteration.point.remove(0))
}

/// The root of `H = Σ coefficients[k]·Z^k` that is congruent to `start`, given an inverse of
/// `H'(start)` modulo π.
///
/// Over a [`LaurentRing`](crate::laurent::LaurentRing), with `start` 0 and `slope_inverse` 1, this
/// is the Hensel lemma of Castryck, Denef and Vercauteren: if `coefficients[k]` is supported in
/// `(ak + b)Γ`, then the root's terms outside `mΓ` have valuation at least `m / (2(a + b))`.
///
/// # Errors
/// If `start` is no root modulo π, or `slope_inverse` no inverse.
pub fn root<R: AdicRing>(
    ring: &R,
    coefficients: &[R::Element],
    start: &R::Element,
    slope_inverse: &R::Element,
) -> Result<R::Element> {
    let derivative = Univariate(ring).derivative(coefficients);
    let residues = ring.with_precision(1);
    let (z, slope_inverse) = (residues.truncate(start), residues.truncate(slope_inverse));
    if !residues.is_zero(&evaluate(&residues, coefficients, &z)) {
        return Err(Error::input("the starting point is no root modulo the maximal ideal"));
    } else if residues.mul(&evaluate(&residues, &derivative, &z), &slope_inverse) != residues.one() {
        return Err(Error::input("the derivative at the starting point does not have the given inverse"));
    }
    let value = |fine: &R, z: &R::Element| evaluate(fine, coefficients, z);
    root_by(ring, start.clone(), slope_inverse, value, |coarse, z| evaluate(coarse, &derivative, z))
}

/// The iteration of [`root`], for any way to evaluate `H`. Each step calls `value`, and then `slope` for `H'`
/// at the same point in a coarser quotient.
pub(crate) fn root_by<R: AdicRing>(
    ring: &R,
    start: R::Element,
    slope_inverse: R::Element,
    value: impl Fn(&R, &R::Element) -> R::Element,
    slope: impl Fn(&R, &R::Element) -> R::Element,
) -> Result<R::Element> {
    root_and_reciprocal(ring, start, slope_inverse, value, slope).map(|found| found.0)
}

/// The same with the inverse of `H'` at the root, and the digits to which that is known.
pub(crate) fn root_and_reciprocal<R: AdicRing>(
    ring: &R,
    start: R::Element,
    slope_inverse: R::Element,
    value: impl Fn(&R, &R::Element) -> R::Element,
    slope: impl Fn(&R, &R::Element) -> R::Element,
) -> Result<(R::Element, R::Element, u32)> {
    let (mut iteration, mut reciprocal, mut known) = (Newton::new(ring, vec![start], 1), slope_inverse, 1);
    while let Some(step) = iteration.next_step() {
        let (Step { fine, coarse, .. }, z) = (&step, &iteration.point[0]);
        let errors = step.errors(vec![value(fine, z)])?;
        reciprocal =
            inverse(coarse, &slope(coarse, &coarse.truncate(z)), coarse.truncate(&reciprocal), known)?;
        known = coarse.precision();
        iteration.correct(&step, vec![coarse.mul(&reciprocal, &errors[0])]);
    }
    Ok((iteration.point.remove(0), reciprocal, known))
}

/// [`root`] in a ring where the derivative can be inverted directly.
///
/// ```
/// use toric_zeta::{backend::Word, hensel, ring::{Ring, Zp}};
/// let ring = Zp::<Word>::new(5, 20)?;
/// let i = hensel::simple_root(&ring, &[ring.one(), ring.zero(), ring.one()], &ring.integer(2))?;
/// assert_eq!(ring.mul(&i, &i), ring.integer(-1));
/// # Ok::<(), toric_zeta::Error>(())
/// ```
///
/// # Errors
/// If `start` is no simple root modulo π.
pub fn simple_root<R: AdicRing + LocalRing>(
    ring: &R,
    coefficients: &[R::Element],
    start: &R::Element,
) -> Result<R::Element> {
    let residues = ring.with_precision(1);
    let slope = evaluate(&residues, &Univariate(ring).derivative(coefficients), &residues.truncate(start));
    let slope_inverse = residues.inverse(&slope).ok_or_else(|| Error::input("the root is not simple"))?;
    root(ring, coefficients, start, &slope_inverse)
}

/// One step of Newton's iteration for `1/a`, in any ring: it squares the error `1 − a·inverse`.
pub(crate) fn refined_inverse<R: Ring>(ring: &R, a: &R::Element, inverse: &R::Element) -> R::Element {
    ring.sub(inverse, &ring.mul(inverse, &ring.sub(&ring.mul(a, inverse), &ring.one())))
}

/// The monic factor of `f` that is congruent to `start`, in a ring whose maximal ideal is nilpotent. Modulo that ideal
/// and `start`, `inverse` inverts the cofactor.
pub(crate) fn factor<R: LocalRing>(
    ring: &R,
    f: &[R::Element],
    mut start: Vec<R::Element>,
    mut inverse: Vec<R::Element>,
) -> Vec<R::Element> {
    loop {
        let (cofactor, rest) = Univariate(ring).div_rem(f.to_vec(), &start);
        if rest.is_empty() {
            return start;
        }
        let modulo = Extension::new(ring.clone(), start.clone());
        inverse = refined_inverse(&modulo, &modulo.reduced(cofactor), &modulo.reduced(inverse));
        start = Univariate(ring).add(&start, &modulo.mul(&modulo.reduced(rest), &inverse));
    }
}

/// Paterson and Stockmeyer's rule: about `2√d` products with powers of the point.
pub(crate) fn evaluate<R: AdicRing>(ring: &R, coefficients: &[R::Element], point: &R::Element) -> R::Element {
    let step = coefficients.len().isqrt().max(1);
    let mut powers = vec![ring.one()];
    for i in 0..step {
        powers.push(ring.mul(&powers[i], point));
    }
    coefficients.chunks(step).rev().fold(ring.zero(), |high, block| {
        let terms = block.iter().zip(&powers).filter(|term| !ring.is_zero(term.0));
        terms.fold(ring.mul(&high, &powers[step]), |sum, (c, power)| {
            ring.add(&sum, &ring.mul(&ring.truncate(c), power))
        })
    })
}
