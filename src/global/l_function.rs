//! The whole L-function of a curve: algebra where it decides, and the functional equation for the rest.

use super::bad_reduction::BadReduction;
use super::candidates::Choices;
use super::series::{CurveFactors, real};
use super::unfinished::{Reached, Unfinished};
use crate::algebra::stretched_product;
use crate::analytic::dirichlet::DirichletSeries;
use crate::analytic::gamma::GammaFactor;
use crate::analytic::search::{self, Fit, Fits, Unknown};
use crate::analytic::{ComplexValue, LSeries, Real};
use crate::curves::RationalCurve;
use crate::local::{FactorKind, LocalFactor};
use crate::methods::{Context, Options};
use crate::support::{Error, Result, Setting, ensure, optional};
use num_bigint::{BigInt, BigUint};
use num_complex::Complex64;
use std::collections::BTreeMap;

/// By Mestre's bound, which assumes the same conjectures, the conductor is above this to the power of the dimension.
const LEAST_CONDUCTOR: f64 = 10.0;
/// The factor at a good prime that was looked at is counted at once, if the prime is below this and that takes fewer seconds.
const CHEAP: (u64, f64) = (1 << 16, 0.01);

/// The L-function of a curve over a number field, with `Λ(s) = ε·Λ(2 − s)`.
///
/// That equation is a conjecture for most curves. The rank, every real number, and a root number or a bad prime that
/// is not [`proved`](BadPrime::proved) rest on it.
///
/// ```
/// let l = toric_zeta::RationalCurve::parse("y^2 + y = x^3 - x")?.l_function(&Default::default())?;
/// assert_eq!((l.conductor(), l.root_number(), l.analytic_rank()), (37u32.into(), -1, 1));
/// assert!((l.at(2.0)?.value - 0.381_575_408_26).norm() < 1e-10);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
pub struct LFunction {
    pub(crate) reduction: BadReduction,
    /// One for each of its factors.
    pub(crate) primes: Vec<BadPrime>,
    pub(crate) series: LSeries,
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
    /// Whether both are proved. Otherwise the exponent is given, or comes from the functional equation.
    pub proved: bool,
    /// Whether the factor is proved.
    pub factor_proved: bool,
    /// Whether the exponent is one that the caller has [given](crate::Known).
    pub exponent_given: bool,
    /// Whether the factor is.
    pub factor_given: bool,
}

pub(crate) fn conductor(primes: &[BadPrime]) -> BigUint {
    primes.iter().map(|bad| BigUint::from(bad.prime).pow(bad.exponent)).product()
}

/// A long number by its size.
fn abridged(number: &BigUint) -> String {
    /// The most bits that a message spells out.
    const SPELLED: u64 = 256;
    if number.bits() <= SPELLED { number.to_string() } else { format!("a number of {} bits", number.bits()) }
}

impl BadReduction {
    /// The exponent that the field's discriminant adds to the conductor.
    pub(crate) fn field_part(&self, prime: u64) -> u32 {
        2 * self.curve.genus() as u32 * self.discriminant.get(&prime).copied().unwrap_or(0)
    }

    /// The conductor with these primes, without the field's part.
    pub(crate) fn conductor_norm(&self, primes: &[BadPrime]) -> BigUint {
        let power = |bad: &BadPrime| BigUint::from(bad.prime).pow(bad.exponent - self.field_part(bad.prime));
        primes.iter().map(power).product()
    }

    /// That of the Weil restriction of the Jacobian.
    fn dimension(&self) -> usize {
        self.curve.genus() * self.curve.field_degree()
    }

    /// Whether the functional equation must find the exponent or the factor.
    fn is_open(&self, local: &LocalFactor) -> bool {
        let is_put_off = || self.uncounted.iter().any(|own| own.factor.prime == local.prime);
        local.exponent().is_none() || (local.kind() == FactorKind::Undecided && !is_put_off())
    }

    /// The gamma factor, with the part of the conductor that is proved.
    fn known_gamma(&self) -> GammaFactor {
        let exponent = |local: &LocalFactor| {
            local.exponent().filter(|_| !self.is_open(local)).unwrap_or(0) + self.field_part(local.prime)
        };
        let logs = self.factors.iter().map(|local| f64::from(exponent(local)) * (local.prime as f64).ln());
        GammaFactor::of_dimension(self.dimension(), logs.sum())
    }

    /// The logarithm of Mestre's bound, and a little more, since no conductor is equal to it.
    fn least_conductor(&self) -> f64 {
        (self.dimension() as f64 * LEAST_CONDUCTOR.ln()).next_up()
    }

    /// The series with all the factors that are known.
    fn series(&self, context: &Context) -> Result<DirichletSeries> {
        let mut known: BTreeMap<_, _> =
            self.factors.iter().map(|local| (local.prime, real(&local.known_part()))).collect();
        let cheaply = context.with_budget(context.budget.at_most(CHEAP.1));
        for good in self.good.iter().filter(|good| good.factor.prime < CHEAP.0) {
            let counted = optional(good.counted(&self.curve, &cheaply).map(|own| own.0.l_polynomial()))?;
            known.extend(counted.map(|l| (good.factor.prime, real(&l))));
        }
        Ok(DirichletSeries::new(CurveFactors::new(&self.curve, context), known, context))
    }

    /// Finds the factors that were put off, unless a conductor that they divide is past the limits.
    fn add_dear_factors(&mut self, context: &Context) -> Result<()> {
        let is_given_bad = self.given_rest.as_ref().is_some_and(|rest| rest.bits() > 1);
        let is_bad = self.is_unfactored_bad
            || is_given_bad
            || self.large_primes.iter().any(|large| *large.exponent_bounds.start() > 0);
        if let Some(number) = self.unfactored.as_ref().filter(|_| is_bad) {
            return Err(Error::limit(format!(
                "the conductor is too large: it has a prime that is past the limit of 2^63 or resisted factoring, and divides {}",
                abridged(number)
            )));
        }
        if self.uncounted.is_empty() {
            return Ok(());
        }
        self.series(context)?
            .seconds(search::fewest_coefficients(&self.known_gamma(), self.least_conductor()))?;
        self.count(&|_| f64::INFINITY, context)?.into_iter().next().map_or(Ok(()), |left| Err(left.1))
    }

    /// The one choice of sign, undecided factors and wild exponents for which the functional equation holds.
    fn fit(&self, series: &mut DirichletSeries) -> Result<Fit> {
        let (known, budget) = (self.known_gamma(), series.budget());
        if self.dimension() == 0 {
            return Ok(Fit { gamma: known, sign: 1, choices: Vec::new(), defect: 0.0 });
        }
        let open = self.factors.iter().filter(|local| self.is_open(local));
        let choices =
            open.map(|local| Choices::new(local, self.curve.genus(), &budget)).collect::<Result<Vec<_>>>()?;
        let unknown: Vec<&dyn Unknown> = choices.iter().map(|choices| choices as &dyn Unknown).collect();
        match (search::fit(&known, self.least_conductor(), &unknown, series)?, &self.unfactored) {
            (Fits::One(fit), _) => Ok(fit),
            (Fits::None, Some(number)) => Err(Error::limit(format!(
                "the conductor is too large: the functional equation fails without a prime that is past the limit of 2^63 or resisted factoring, and divides {}",
                abridged(number)
            ))),
            (Fits::None, None) if self.factors.iter().any(|local| local.given() != [false; 2]) => {
                Err(Error::input("the functional equation does not hold with what is given"))
            }
            (Fits::None, None) => {
                Err(Error::curve("the functional equation holds for no candidate, so there is no value"))
            }
            (Fits::Several(count), _) => Err(Error::curve(format!(
                "the functional equation holds for {count} candidates, so there is no value"
            ))),
        }
    }

    /// Each of the primes, with the choices of a fit where nothing is proved.
    fn bad_primes(&self, fit: &Fit) -> Vec<BadPrime> {
        let mut choices = fit.choices.iter();
        let completed = |local: &LocalFactor| {
            let (mut exponent, mut l_polynomial) = (local.exponent().unwrap_or(0), local.known_part());
            if let Some((found, factor)) = self.is_open(local).then(|| choices.next()).flatten() {
                let factor: Vec<BigInt> = factor.iter().map(|&c| BigInt::from(c as i64)).collect();
                (exponent, l_polynomial) = (*found, stretched_product(&l_polynomial, &factor, 1));
            }
            let [exponent_given, factor_given] = local.given();
            BadPrime {
                prime: local.prime,
                exponent: exponent + self.field_part(local.prime),
                l_polynomial,
                proved: !self.is_open(local) && !exponent_given && !factor_given,
                factor_proved: local.kind() != FactorKind::Undecided && !factor_given,
                exponent_given,
                factor_given,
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

    pub(super) fn completed(mut self, context: &Context) -> std::result::Result<LFunction, Box<Unfinished>> {
        let fitted = self.add_dear_factors(context).and_then(|()| {
            let mut series = self.series(context)?;
            let fit = self.fit(&mut series)?;
            ensure(self.root_number().is_none_or(|sign| sign == fit.sign), "two root numbers differ")?;
            Ok((fit, series))
        });
        let (fit, mut series) = match fitted {
            Ok(fitted) => fitted,
            Err(error) => {
                return Err(Box::new(Unfinished { error, reduction: self, stage: Reached::Algebra }));
            }
        };
        let (primes, sign) = (self.bad_primes(&fit), fit.sign);
        let mut chosen = primes.iter().filter(|bad| !bad.factor_proved);
        let set = chosen.try_for_each(|bad| series.set_factor(bad.prime, real(&bad.l_polynomial)));
        match set.and_then(|()| LSeries::of_fit(fit, series)) {
            Ok(series) => Ok(LFunction { reduction: self, primes, series }),
            Err(error) => {
                Err(Box::new(Unfinished { error, reduction: self, stage: Reached::Sign(primes, sign) }))
            }
        }
    }
}

impl LFunction {
    /// The same function, whose later questions run under other options. Each of those is a job of its own.
    #[must_use]
    pub fn with_options(self, options: &Options) -> Self {
        Self { series: self.series.with_options(options), ..self }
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
        self.series.root_number()
    }

    /// Whether algebra gives that sign too.
    pub fn is_root_number_proved(&self) -> bool {
        self.reduction.root_number().is_some()
    }

    /// The order at 1, as [`LSeries::analytic_rank`] finds it.
    pub fn analytic_rank(&self) -> usize {
        self.series.analytic_rank()
    }

    /// The derivative of that order over its factorial.
    pub fn leading_coefficient(&self) -> Real {
        self.series.leading_coefficient()
    }

    /// As [`LSeries::defect`].
    pub fn defect(&self) -> f64 {
        self.series.defect()
    }

    /// As [`LSeries::zeros`], with its errors. In genus 0 there are none.
    pub fn zeros(&self, count: usize) -> Result<Vec<Real>> {
        self.series
            .zeros(count)
            .map_err(|error| if error.is_passable() { error.advising(Setting::Script) } else { error })
    }

    /// As [`LSeries::at`], with its errors.
    pub fn at(&self, point: impl Into<Complex64>) -> Result<ComplexValue> {
        self.series.at(point)
    }

    /// The same by real and imaginary parts.
    pub fn value(&self, real: f64, imaginary: f64) -> Result<[Real; 2]> {
        self.at(Complex64::new(real, imaginary)).map(ComplexValue::parts)
    }

    /// `a_1, …, a_count`.
    ///
    /// # Errors
    /// If they are past the limits on time or memory.
    pub fn coefficients(&self, count: usize) -> Result<Vec<i64>> {
        self.series.coefficients(count)
    }

    /// As [`LSeries::coefficients_needed`].
    pub fn coefficients_needed(&self, digits: u32) -> usize {
        self.series.coefficients_needed(digits)
    }
}

impl std::fmt::Debug for LFunction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (curve, primes) = (self.curve(), &self.primes);
        f.debug_struct("LFunction").field("curve", curve).field("primes", primes).finish_non_exhaustive()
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
        let spoilers: [fn(&mut crate::IdealFactor); 2] =
            [|ideal| ideal.l_polynomial.as_mut().unwrap()[1] += 1, |ideal| ideal.exponent = Some(2)];
        for spoil in spoilers {
            let mut spoiled = found.clone();
            spoil(&mut spoiled.factors[0].ideals[0]);
            assert!(spoiled.l_function(&options).unwrap_err().to_string().contains("no candidate"));
        }
    }
}
