//! The whole L-function of a curve: algebra where it decides, and the functional equation for the rest.

use super::candidates::Choices;
use super::conductor::BadReduction;
use super::series::{Series, real};
use super::unfinished::{Reached, Unfinished};
use crate::algebra::univariate::stretched_product;
use crate::analytic::samples::{EFFORTS, Samples};
use crate::analytic::search::{self, Fit, Unknown, Verdict};
use crate::analytic::{Coefficients, Real, Shape, zeros};
use crate::curves::global::RationalCurve;
use crate::methods::{Context, Options};
use crate::plan::LocalFactor;
use crate::support::{Error, Result};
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
    /// One for each of its factors.
    pub(crate) primes: Vec<BadPrime>,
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

pub(crate) fn conductor(primes: &[BadPrime]) -> BigUint {
    primes.iter().map(|bad| BigUint::from(bad.prime).pow(bad.exponent)).product()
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
        self.try_l_function(options).map_err(|unfinished| unfinished.error)
    }

    /// The same, but a refusal comes with all that was found before it.
    ///
    /// ```
    /// let curve = toric_zeta::RationalCurve::parse("y^2 = x^7 + 101*x^2 + 37*x + 1009")?;
    /// let unfinished = curve.try_l_function(&Default::default()).unwrap_err();
    /// assert_eq!(unfinished.error().kind(), toric_zeta::ErrorKind::Limit);
    /// assert_eq!(unfinished.bad_reduction().unwrap().factors[0].prime, 2);
    /// # Ok::<(), toric_zeta::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`l_function`](Self::l_function).
    pub fn try_l_function(&self, options: &Options) -> std::result::Result<LFunction, Box<Unfinished>> {
        let (context, mut reduction) = (&options.start(), BadReduction::unknown(self));
        match reduction.settle(0, context) {
            Ok(()) => reduction.completed(context),
            Err((error, left)) => Err(Box::new(Unfinished { error, reduction, stage: Reached::Part(left) })),
        }
    }
}

/// A long number by its size.
fn abridged(number: &BigUint) -> String {
    /// The most bits that a message spells out.
    const SPELLED: u64 = 256;
    if number.bits() <= SPELLED { number.to_string() } else { format!("a number of {} bits", number.bits()) }
}

/// The order at 1, and the leading coefficient there.
fn leading(fit: &Fit, series: &mut Series) -> Result<(usize, Real)> {
    if fit.shape.factors == 0 {
        return Ok((0, Real::new(1.0, 0.0)));
    }
    for effort in EFFORTS {
        let found = Samples::new(fit.shape, fit.sign, 0.0, effort, series)?.leading();
        if let Some(found) = found.filter(|found| found.1.digits() >= zeros::DIGITS) {
            return Ok(found);
        }
    }
    Err(Error::limit("the leading coefficient is past the limit of double precision"))
}

impl BadReduction {
    /// The exponent that the field's discriminant adds to the conductor.
    pub(crate) fn field_part(&self, prime: u64) -> u32 {
        2 * self.curve.genus as u32 * self.discriminant.get(&prime).copied().unwrap_or(0)
    }

    /// The conductor with these primes, without the field's part.
    pub(crate) fn conductor_norm(&self, primes: &[BadPrime]) -> BigUint {
        primes
            .iter()
            .map(|bad| BigUint::from(bad.prime).pow(bad.exponent - self.field_part(bad.prime)))
            .product()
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

    /// Finds the factors that were put off, unless a conductor that they divide is past the limits.
    fn add_dear_factors(&mut self, context: &Context) -> Result<()> {
        if let Some(number) = self.unfactored.as_ref().filter(|_| self.is_unfactored_bad) {
            return Err(Error::limit(format!(
                "the conductor is too large: it has a prime that is past the limit of 2^63 or resisted factoring, and divides {}",
                abridged(number)
            )));
        }
        let mut shape = self.known_shape();
        if !self.put_off.is_empty() {
            shape.log_conductor += self.put_off.iter().map(|&prime| (prime as f64).ln()).sum::<f64>();
            Series::new(&self.curve, Default::default(), context)
                .seconds(search::fewest_coefficients(shape))?;
        }
        for local in self.factors.iter_mut().filter(|local| self.put_off.contains(&local.prime)) {
            *local = self.curve.factor_at(local.prime, context)?;
        }
        self.put_off.clear();
        Ok(())
    }

    /// The one choice of sign, undecided factors and wild exponents for which the functional equation holds.
    fn fit(&self, series: &mut Series) -> Result<Fit> {
        let (known, budget) = (self.known_shape(), series.budget());
        if known.factors == 0 {
            return Ok(Fit { shape: known, sign: 1, choices: Vec::new(), defect: 0.0 });
        }
        let open = self.factors.iter().filter(|local| local.exponent().is_none());
        let choices =
            open.map(|local| Choices::new(local, self.curve.genus, &budget)).collect::<Result<Vec<_>>>()?;
        let unknown: Vec<&dyn Unknown> = choices.iter().map(|choices| choices as &dyn Unknown).collect();
        match (search::fit(known, &unknown, series)?, &self.unfactored) {
            (Verdict::One(fit), _) => Ok(fit),
            (Verdict::None, Some(number)) => Err(Error::limit(format!(
                "the conductor is too large: the functional equation fails without a prime that is past the limit of 2^63 or resisted factoring, and divides {}",
                abridged(number)
            ))),
            (Verdict::None, None) => {
                Err(Error::curve("the functional equation holds for no candidate, so there is no value"))
            }
            (Verdict::Several(count), _) => Err(Error::curve(format!(
                "the functional equation holds for {count} candidates, so there is no value"
            ))),
        }
    }

    /// Each of the primes, with the choices of a fit where nothing is proved.
    fn bad_primes(&self, fit: &Fit) -> Vec<BadPrime> {
        let mut choices = fit.choices.iter();
        let completed = |local: &LocalFactor| {
            let (mut exponent, mut l_polynomial) = (local.exponent().unwrap_or(0), known_part(local));
            if let Some((found, factor)) = local.exponent().is_none().then(|| choices.next()).flatten() {
                let factor: Vec<BigInt> = factor.iter().map(|&c| BigInt::from(c as i64)).collect();
                (exponent, l_polynomial) = (*found, stretched_product(&l_polynomial, &factor, 1));
            }
            BadPrime {
                prime: local.prime,
                exponent: exponent + self.field_part(local.prime),
                l_polynomial,
                proved: local.exponent().is_some(),
                factor_proved: local.status() != "undecided",
            }
        };
        self.factors.iter().map(completed).collect()
    }

    /// Completes this by the functional equation.
    ///
    /// # Errors
    /// A limit error with the estimate if the conductor is too large, and a curve error if no candidate fits, or two do.
    pub fn l_function(&self, options: &Options) -> Result<LFunction> {
        self.clone().completed(&options.start()).map_err(|unfinished| unfinished.error)
    }

    fn completed(mut self, context: &Context) -> std::result::Result<LFunction, Box<Unfinished>> {
        let fitted = self.add_dear_factors(context).and_then(|()| {
            let known =
                self.factors.iter().chain(&self.good).map(|local| (local.prime, real(&known_part(local))));
            let mut series = Series::new(&self.curve, known.collect(), context);
            Ok((self.fit(&mut series)?, series))
        });
        let (fit, mut series) = match fitted {
            Ok(fitted) => fitted,
            Err(error) => {
                return Err(Box::new(Unfinished { error, reduction: self, stage: Reached::Algebra }));
            }
        };
        let primes = self.bad_primes(&fit);
        let mut chosen = primes.iter().filter(|bad| !bad.factor_proved);
        match chosen
            .try_for_each(|bad| series.set_factor(bad.prime, real(&bad.l_polynomial)))
            .and_then(|()| leading(&fit, &mut series))
        {
            Ok((rank, leading)) => {
                let state = Mutex::new(State { series, samples: None });
                Ok(LFunction { reduction: self, primes, fit, rank, leading, state })
            }
            Err(error) => {
                Err(Box::new(Unfinished { error, reduction: self, stage: Reached::Sign(primes, fit.sign) }))
            }
        }
    }
}

impl LFunction {
    /// The state for the next question, which is a job of its own.
    fn state(&self) -> MutexGuard<'_, State> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.series.context = state.series.context.renewed();
        state
    }

    /// The same function, whose later questions run under other options. Each of those is a job of its own.
    #[must_use]
    pub fn with_options(self, options: &Options) -> Self {
        self.state().series.context = options.start();
        self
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
        conductor(&self.primes)
    }

    /// The norm of the curve's conductor.
    pub fn conductor_norm(&self) -> BigUint {
        self.reduction.conductor_norm(&self.primes)
    }

    /// The primes that divide the conductor, ascending.
    pub fn bad_primes(&self) -> Vec<BadPrime> {
        self.primes.iter().filter(|bad| bad.exponent > 0).cloned().collect()
    }

    /// The primes that are good by the functional equation alone.
    pub fn presumed_good(&self) -> Vec<BadPrime> {
        self.primes.iter().filter(|bad| bad.exponent == 0).cloned().collect()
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

    /// The first `count` positive ordinates of zeros. The argument principle confirms that none is missed. Zeros that are
    /// [not separated](Real::cluster_size) repeat, with an error that covers them all. In genus 0 there are none.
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
        Ok((zeros, heights.map(|height| (height, samples.hardy(height))).collect()))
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
            return Ok([1.0, 0.0].map(|value| Real::new(value, 0.0)));
        }
        let State { series, samples } = &mut *self.state();
        let kept = samples.take().filter(|samples| samples.height >= imaginary.abs());
        let found = kept.map_or_else(
            || Samples::new(self.fit.shape, self.fit.sign, imaginary.abs().ceil(), EFFORTS[2], series),
            Ok,
        )?;
        let (value, error) = samples.insert(found).value(Complex64::new(real, imaginary.abs()));
        Ok([value.re, if imaginary == 0.0 { 0.0 } else { value.im * imaginary.signum() }]
            .map(|value| Real::new(value, error)))
    }

    /// `a_1, …, a_count`.
    ///
    /// # Errors
    /// If they are past the limits on time or memory.
    pub fn coefficients(&self, count: usize) -> Result<Vec<i64>> {
        /// The bytes of each in the list, and in any text of it.
        const BYTES: f64 = 40.0;
        let series = &mut self.state().series;
        series.budget().afford_memory(BYTES * count as f64, "; ask for fewer coefficients")?;
        Ok(series.up_to(count as f64)?[1..=count].iter().map(|&a| a as i64).collect())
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
