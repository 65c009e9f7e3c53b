//! The whole L-function of a curve: algebra where it decides, and the functional equation for the rest.

use super::candidates;
use super::conductor::{BadReduction, REMOTE};
use super::series::{Series, real};
use crate::algebra::univariate::stretched_product;
use crate::analytic::samples::{EFFORTS, Samples};
use crate::analytic::search::{self, Fit};
use crate::analytic::{Coefficients, Real, Shape, zeros};
use crate::curves::global::RationalCurve;
use crate::methods::options::{Context, Options};
use crate::plan::LocalFactor;
use crate::support::error::{Error, Result};
use crate::support::gather::Gather;
use num_bigint::{BigInt, BigUint};
use num_complex::Complex64;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The points of the graph of Hardy's function.
const GRAPH_POINTS: u32 = 600;

/// The L-function of a curve over a number field, with `Λ(s) = ε·Λ(2 − s)`.
///
/// That equation is a conjecture for most curves. The root number, the rank, every real number, and each bad prime that
/// is not [`proved`](BadPrime::proved) rest on it.
///
/// ```
/// let l = toric_zeta::RationalCurve::parse("y^2 + y = x^3 - x")?.l_function(&Default::default())?;
/// assert_eq!((l.conductor(), l.root_number(), l.analytic_rank()), (37u32.into(), -1, 1));
/// assert!((l.value(2.0, 0.0)?[0].value - 0.381_575_408_26).abs() < 1e-10);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
pub struct LFunction {
    pub(crate) reduction: BadReduction,
    primes: Vec<BadPrime>,
    fit: Fit,
    rank: usize,
    leading: Real,
    state: Mutex<State>,
}

/// Heights, with the values of Hardy's function there.
type Graph = Vec<(f64, f64)>;

/// What later questions add to.
struct State {
    series: Series,
    /// The samples of the last value.
    samples: Option<Samples>,
}

/// A prime that divides the conductor, or of which only the functional equation says that it does not.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BadPrime {
    /// The prime p.
    pub prime: u64,
    /// Its exponent in the [conductor](LFunction::conductor).
    pub exponent: u32,
    /// The factor, as a polynomial in `p^−s` with its constant term first.
    pub l_polynomial: Vec<BigInt>,
    /// Whether both are proved. Otherwise the exponent comes from the functional equation.
    pub proved: bool,
    /// Whether the factor is proved.
    pub factor_proved: bool,
}

/// The product of the factors that are known above a prime.
fn known_part(local: &LocalFactor) -> Vec<BigInt> {
    let known =
        local.ideals.iter().filter_map(|ideal| Some((ideal.l_polynomial.as_ref()?, ideal.residue_degree)));
    known.fold(vec![1.into()], |product, (l, degree)| stretched_product(&product, l, degree))
}

impl RationalCurve {
    /// The L-function over the curve's field.
    ///
    /// # Errors
    /// As for [`bad_reduction`](Self::bad_reduction) and [`BadReduction::l_function`].
    pub fn l_function(&self, options: &Options) -> Result<LFunction> {
        let context = &options.start();
        context
            .persistently(&|context| self.bad_reduction_in(context))?
            .with_remote_factors(context)?
            .completed(context)
    }
}

impl BadReduction {
    /// The exponent that the field's discriminant adds to the conductor.
    pub(crate) fn field_part(&self, prime: u64) -> u32 {
        2 * self.curve.genus as u32 * self.discriminant.get(&prime).copied().unwrap_or(0)
    }

    /// The gamma factor, and the part of the conductor that is proved.
    fn known_shape(&self) -> Shape {
        let weight = |local: &LocalFactor| {
            f64::from(local.exponent().unwrap_or(0) + self.field_part(local.prime))
                * (local.prime as f64).ln()
        };
        Shape {
            factors: self.curve.genus * self.curve.field_degree(),
            log_conductor: self.factors.iter().map(weight).sum(),
        }
    }

    /// The same with the factors at remote primes, unless a conductor that they divide is past the limits.
    fn with_remote_factors(&self, context: &Context) -> Result<Self> {
        let (mut whole, mut shape) = (self.clone(), self.known_shape());
        let remote: Vec<_> = whole
            .factors
            .iter_mut()
            .filter(|local| local.prime > REMOTE && local.exponent().is_none())
            .gather();
        if !remote.is_empty() {
            shape.log_conductor += remote.iter().map(|local| (local.prime as f64).ln()).sum::<f64>();
            Series::new(&self.curve, Default::default(), context)
                .ranges(shape.reach(0.0, EFFORTS[0].tolerance))?;
        }
        for local in remote {
            *local = self.curve.factor_at(local.prime, context)?;
        }
        Ok(whole)
    }

    /// The one choice of sign, undecided factors and wild exponents for which the functional equation holds.
    fn fit(&self, series: &mut Series) -> Result<Fit> {
        let known = self.known_shape();
        if known.factors == 0 {
            return Ok(Fit { shape: known, sign: 1, choices: Vec::new(), defect: 0.0 });
        }
        let open = self.factors.iter().filter(|local| local.exponent().is_none());
        let mut fits = search::fits(
            known,
            &open.map(|local| candidates::unknown(local, self.curve.genus)).gather::<Vec<_>>(),
            series,
        )?;
        let hint = self.unfactored.as_ref().map_or(String::new(), |number| {
            format!("; a divisor of {number}, which resisted factoring, may be bad")
        });
        match fits.len() {
            1 => Ok(fits.remove(0)),
            0 => Err(Error::curve(format!(
                "the functional equation holds for no candidate, so there is no value{hint}"
            ))),
            count => Err(Error::curve(format!(
                "the functional equation holds for {count} candidates, so there is no value"
            ))),
        }
    }

    /// Completes this by the functional equation.
    ///
    /// # Errors
    /// A limit error with the estimate if the conductor is too large, and a curve error if no candidate fits, or two do.
    pub fn l_function(&self, options: &Options) -> Result<LFunction> {
        let context = &options.start();
        self.with_remote_factors(context)?.completed(context)
    }

    fn completed(&self, context: &Context) -> Result<LFunction> {
        let known =
            self.factors.iter().chain(&self.good).map(|local| (local.prime, real(&known_part(local))));
        let mut series = Series::new(&self.curve, known.gather(), context);
        let (fit, mut primes) = (self.fit(&mut series)?, Vec::new());
        let mut choices = fit.choices.iter();
        for local in &self.factors {
            let (mut exponent, mut l_polynomial) = (local.exponent().unwrap_or(0), known_part(local));
            if let Some((found, factor)) = local.exponent().is_none().then(|| choices.next()).flatten() {
                l_polynomial = stretched_product(
                    &l_polynomial,
                    &factor.iter().map(|&c| BigInt::from(c as i64)).gather::<Vec<_>>(),
                    1,
                );
                series.set_factor(local.prime, real(&l_polynomial));
                exponent = *found;
            }
            let (proved, factor_proved) = (local.exponent().is_some(), local.status() != "undecided");
            primes.push(BadPrime {
                prime: local.prime,
                exponent: exponent + self.field_part(local.prime),
                l_polynomial,
                proved,
                factor_proved,
            });
        }
        let mut leading = (fit.shape.factors == 0).then_some((0, Real { value: 1.0, error: 0.0 }));
        for effort in EFFORTS {
            if leading.is_none() {
                leading = Samples::new(fit.shape, fit.sign, 0.0, effort, &mut series)?
                    .leading()
                    .filter(|found| found.1.digits() >= zeros::DIGITS);
            }
        }
        let (rank, leading) = leading
            .ok_or_else(|| Error::limit("the leading coefficient is past the limit of double precision"))?;
        Ok(LFunction {
            reduction: self.clone(),
            primes,
            fit,
            rank,
            leading,
            state: Mutex::new(State { series, samples: None }),
        })
    }
}

impl LFunction {
    /// The state for the next question, which is a job of its own.
    fn state(&self) -> MutexGuard<'_, State> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.series.context = state.series.context.renewed();
        state
    }

    /// The curve.
    pub fn curve(&self) -> &RationalCurve {
        &self.reduction.curve
    }

    /// What algebra found.
    pub fn bad_reduction(&self) -> &BadReduction {
        &self.reduction
    }

    /// The conductor in the functional equation. Over a number field it includes the discriminant to the power `2g`.
    pub fn conductor(&self) -> BigUint {
        self.primes.iter().map(|bad| BigUint::from(bad.prime).pow(bad.exponent)).product()
    }

    /// The norm of the curve's conductor.
    pub fn conductor_norm(&self) -> BigUint {
        self.primes
            .iter()
            .map(|bad| BigUint::from(bad.prime).pow(bad.exponent - self.reduction.field_part(bad.prime)))
            .product()
    }

    /// The primes that divide the conductor, ascending.
    pub fn bad_primes(&self) -> Vec<BadPrime> {
        self.primes.iter().filter(|bad| bad.exponent > 0).cloned().gather()
    }

    /// The primes that are good by the functional equation alone.
    pub fn presumed_good(&self) -> Vec<BadPrime> {
        self.primes.iter().filter(|bad| bad.exponent == 0).cloned().gather()
    }

    /// The sign `ε`.
    pub fn root_number(&self) -> i8 {
        self.fit.sign
    }

    /// The order at 1 of the first derivative that is clear of its error: an upper bound, and most likely the order.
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

    /// The first `count` positive ordinates of zeros, a multiple zero as often as it counts. The argument principle
    /// confirms that none is missed. In genus 0 there are none.
    ///
    /// # Errors
    /// If they need too many coefficients, or more than double precision.
    pub fn zeros(&self, count: usize) -> Result<Vec<Real>> {
        if count == 0 { Ok(Vec::new()) } else { self.graph(count).map(|found| found.0) }
    }

    /// Those zeros, and the points of the graph of Hardy's function from 0 to a little past them.
    pub(crate) fn graph(&self, count: usize) -> Result<(Vec<Real>, Graph)> {
        if self.fit.shape.factors == 0 {
            return Ok((Vec::new(), vec![(0.0, 1.0), (1.0, 1.0)]));
        }
        let (zeros, samples) =
            zeros::first(self.fit.shape, self.fit.sign, self.rank, count.max(1), &mut self.state().series)?;
        let end = samples.height;
        let heights = (0..=GRAPH_POINTS).map(|k| end * f64::from(k) / f64::from(GRAPH_POINTS));
        Ok((zeros, heights.map(|height| (height, samples.hardy(height))).gather()))
    }

    /// The real and the imaginary part of the value at a complex point.
    ///
    /// # Errors
    /// If the point is not finite, or so high that it needs too many coefficients.
    pub fn value(&self, real: f64, imaginary: f64) -> Result<[Real; 2]> {
        /// Past this size of the point, the gamma factor loses too many digits.
        const LARGEST: f64 = 1e4;
        if !(real.abs() < LARGEST && imaginary.abs() < LARGEST) {
            return Err(Error::limit(format!("the point is past the limit of {LARGEST} in size")));
        } else if self.fit.shape.factors == 0 {
            return Ok([1.0, 0.0].map(|value| Real { value, error: 0.0 }));
        }
        let State { series, samples } = &mut *self.state();
        let kept = samples.take().filter(|samples| samples.height >= imaginary.abs());
        let found = kept.map_or_else(
            || Samples::new(self.fit.shape, self.fit.sign, imaginary.abs().ceil(), EFFORTS[2], series),
            Ok,
        )?;
        let (value, error) = samples.insert(found).value(Complex64::new(real, imaginary.abs()));
        Ok([value.re, if imaginary == 0.0 { 0.0 } else { value.im * imaginary.signum() }]
            .map(|value| Real { value, error }))
    }

    /// `a_1, …, a_count`.
    ///
    /// # Errors
    /// If they are past the limits on time or memory.
    pub fn coefficients(&self, count: usize) -> Result<Vec<i64>> {
        Ok(self.state().series.up_to(count as f64)?[1..=count].iter().map(|&a| a as i64).gather())
    }

    /// About how many coefficients another program needs for values near 1 to this many digits.
    pub fn coefficients_needed(&self, digits: u32) -> usize {
        if self.fit.shape.factors == 0 {
            1
        } else {
            self.fit.shape.reach(0.0, 0.1f64.powi(digits.min(300) as i32)) as usize
        }
    }
}

impl std::fmt::Debug for LFunction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LFunction")
            .field("curve", self.curve())
            .field("primes", &self.primes)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spoiled_factor_or_exponent_breaks_the_functional_equation() {
        let options = Options::default();
        let found =
            RationalCurve::parse("y^2 + (x^3 + 1)*y = x^2 + x").unwrap().bad_reduction(&options).unwrap();
        assert!(found.l_function(&options).unwrap().defect() < 1e-10);
        let spoilers: [fn(&mut crate::plan::IdealFactor); 2] =
            [|ideal| ideal.l_polynomial.as_mut().unwrap()[1] += 1, |ideal| ideal.exponent = Some(2)];
        for spoil in spoilers {
            let mut spoiled = found.clone();
            spoil(&mut spoiled.factors[0].ideals[0]);
            assert!(spoiled.l_function(&options).unwrap_err().to_string().contains("no candidate"));
        }
    }
}
