//! An L-function whose functional equation has been found to hold, and the questions that it answers.

use super::dirichlet::DirichletSeries;
use super::equation::{FunctionalEquation, Moved};
use super::samples::{EFFORTS, Samples};
use super::search::{self, Fit, Fits};
use super::{ComplexValue, Real, kernel, zeros};
use crate::methods::Options;
use crate::support::{Error, Result, locked};
use num_complex::Complex64;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard};

/// The points of the graph of Hardy's function.
const GRAPH_POINTS: u32 = 600;
/// No double is much smaller than 1 over so many digits.
const MOST_DIGITS: u32 = 300;
/// Past this size of a point, the gamma factor loses too many digits.
const LARGEST_POINT: f64 = 1e4;

/// An L-function, by its Euler product. Every number that it gives rests on its functional equation, which is checked
/// numerically and is not proved.
///
/// ```
/// use toric_zeta::analytic::{FunctionalEquation, LSeries};
/// let equation = FunctionalEquation::new(1, 0, 4u32).gamma_shifts([1]);
/// let character = |p: u64, _| Ok(vec![1.0, -[0.0, 1.0, 0.0, -1.0][p as usize % 4]]);
/// let l = LSeries::new(&equation, character, &Default::default())?;
/// assert!((l.at(1.0)?.value - std::f64::consts::FRAC_PI_4).norm() < 1e-12);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
pub struct LSeries {
    fit: Fit,
    /// How far the caller's centre lies to the right of 1.
    offset: f64,
    rank: usize,
    leading: Real,
    state: Mutex<State>,
}

/// Heights, with the values of Hardy's function there.
pub(crate) type Graph = Vec<(f64, f64)>;

/// What later questions add to.
struct State {
    series: DirichletSeries,
    /// The samples of the last value.
    samples: Option<Samples>,
}

/// The order at 1, and the leading coefficient there.
fn leading(fit: &Fit, series: &mut DirichletSeries) -> Result<(usize, Real)> {
    if fit.gamma.count() == 0 {
        return Ok((0, Real::new(1.0, 0.0)));
    }
    for effort in EFFORTS {
        let found = Samples::new(&fit.gamma, fit.sign, 0.0, effort, series)?.leading();
        if let Some(found) = found.filter(|found| found.1.digits() >= zeros::DIGITS) {
            return Ok(found);
        }
    }
    Err(Error::limit("the leading coefficient is past the limit of double precision"))
}

impl LSeries {
    /// Finds the sign for which the `equation` holds, and the order at the centre.
    ///
    /// `factor(p, terms)` gives the Euler factor at a prime, as a polynomial in `p^−s` with its constant term 1 first. Only
    /// so many `terms` after that are needed: for most primes, one.
    ///
    /// # Errors
    /// If the equation holds for neither sign, `factor` fails, or the job is past a limit or cancelled.
    pub fn new(
        equation: &FunctionalEquation,
        factor: impl FnMut(u64, usize) -> Result<Vec<f64>> + Send + 'static,
        options: &Options,
    ) -> Result<Self> {
        let (gamma, source) = (equation.gamma_factor()?, Moved { equation: equation.clone(), factor });
        let mut series = DirichletSeries::new(source, BTreeMap::new(), &options.start());
        let Fits::One(fit) = search::fit(&gamma, gamma.log_conductor, &[], &mut series)? else {
            return Err(Error::input(
                "the functional equation does not hold: the weight, the conductor, a gamma shift or a factor is wrong, or there is a pole",
            ));
        };
        Ok(Self { offset: equation.offset(), ..Self::of_fit(fit, series)? })
    }

    /// For a `series` that has all the factors of its `fit`.
    pub(crate) fn of_fit(fit: Fit, mut series: DirichletSeries) -> Result<Self> {
        let (rank, leading) = leading(&fit, &mut series)?;
        Ok(Self { fit, offset: 0.0, rank, leading, state: Mutex::new(State { series, samples: None }) })
    }

    /// The state for the next question, which is a job of its own.
    fn state(&self) -> MutexGuard<'_, State> {
        let mut state = locked(&self.state);
        state.series.context = state.series.context.renewed();
        state
    }

    /// The same function, whose later questions run under other options. Each of those is a job of its own.
    #[must_use]
    pub fn with_options(self, options: &Options) -> Self {
        self.state().series.context = options.start();
        self
    }

    /// The sign `ε`.
    pub fn root_number(&self) -> i8 {
        self.fit.sign
    }

    /// The order at the centre of the first derivative that is clear of its error: an upper bound, and most likely the order.
    pub fn analytic_rank(&self) -> usize {
        self.rank
    }

    /// That derivative over its factorial.
    pub fn leading_coefficient(&self) -> Real {
        self.leading
    }

    /// The greatest relative defect of the functional equation, at points that played no part in the search.
    pub fn defect(&self) -> f64 {
        self.fit.defect
    }

    /// The first `count` positive ordinates of zeros. The argument principle confirms that none is missed. Zeros that are
    /// [not separated](Real::cluster_size) repeat, with an error that covers them all.
    ///
    /// # Errors
    /// If they need too many coefficients, or more than double precision.
    pub fn zeros(&self, count: usize) -> Result<Vec<Real>> {
        if count == 0 { Ok(Vec::new()) } else { self.graph(count).map(|found| found.0) }
    }

    /// Those zeros, and the points of the graph of Hardy's function from 0 to a little past them.
    pub(crate) fn graph(&self, count: usize) -> Result<(Vec<Real>, Graph)> {
        if self.fit.gamma.count() == 0 {
            return Ok((Vec::new(), vec![(0.0, 1.0), (1.0, 1.0)]));
        }
        let question = zeros::Question {
            gamma: &self.fit.gamma,
            sign: self.fit.sign,
            rank: self.rank,
            count: count.max(1),
        };
        let (zeros, samples) = question.answer(&mut self.state().series)?;
        let heights = (0..=GRAPH_POINTS).map(|k| samples.height * f64::from(k) / f64::from(GRAPH_POINTS));
        Ok((zeros, heights.map(|height| (height, samples.hardy(height))).collect()))
    }

    /// The value at a real or a complex point.
    ///
    /// # Errors
    /// If the point is not finite, or so high that it needs too many coefficients.
    pub fn at(&self, point: impl Into<Complex64>) -> Result<ComplexValue> {
        let s = point.into() - self.offset;
        if !(s.re.abs() < LARGEST_POINT && s.im.abs() < LARGEST_POINT) {
            return Err(Error::limit(format!("the point is past the limit of {LARGEST_POINT} in size")));
        } else if self.fit.gamma.count() == 0 {
            return Ok(ComplexValue { value: Complex64::ONE, error: 0.0 });
        }
        let (State { series, samples }, height) = (&mut *self.state(), s.im.abs());
        let found = match samples.take() {
            Some(kept) if kept.height >= height => kept,
            _ => Samples::new(&self.fit.gamma, self.fit.sign, height.ceil(), EFFORTS[2], series)?,
        };
        // The coefficients are real, so conjugate points have conjugate values.
        let (value, error) = samples.insert(found).value(Complex64::new(s.re, height));
        let imaginary = if height == 0.0 { 0.0 } else { value.im * s.im.signum() };
        Ok(ComplexValue { value: Complex64::new(value.re, imaginary), error })
    }

    /// `a_1, …, a_count`, if they are integers and the centre is 1.
    pub(crate) fn coefficients(&self, count: usize) -> Result<Vec<i64>> {
        /// The bytes of each in the list, and in any text of it.
        const BYTES: f64 = 40.0;
        let series = &mut self.state().series;
        series.budget().afford_memory(BYTES * count as f64, "; ask for fewer coefficients")?;
        Ok(series.up_to(count as f64)?[1..=count].iter().map(|&a| a as i64).collect())
    }

    /// About how many coefficients another program needs for values near the centre to this many digits.
    pub fn coefficients_needed(&self, digits: u32) -> usize {
        let tolerance = 0.1f64.powi(digits.min(MOST_DIGITS) as i32);
        if self.fit.gamma.count() == 0 { 1 } else { kernel::reach(&self.fit.gamma, 0.0, tolerance) as usize }
    }
}

impl std::fmt::Debug for LSeries {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LSeries").field("fit", &self.fit).finish_non_exhaustive()
    }
}
