//! What algebra alone says about the bad primes of a curve.

use super::discriminants::PossiblyBad;
use crate::curves::RationalCurve;
use crate::local::{LocalFactor, Site};
use crate::methods::{Context, Wanted};
use crate::number_field::{Completion, Prime};
use crate::support::{Error, Result, optional};
use num_bigint::BigUint;
use std::collections::BTreeMap;

/// The proved part of a curve's L-function at the primes that are not plainly good.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BadReduction {
    /// The factors at the primes that are bad, undecided, or ramified in the curve's field.
    pub factors: Vec<LocalFactor>,
    /// A number that resisted factoring, and whose divisors may be bad too.
    pub unfactored: Option<BigUint>,
    /// Whether one of them is proved to be.
    pub(super) is_unfactored_bad: bool,
    /// The bad primes whose factors are left undecided only because they are dear.
    pub(super) put_off: Vec<u64>,
    /// The factors at the other primes that had to be looked at.
    pub(super) good: Vec<LocalFactor>,
    /// The exponents in the discriminant of the field.
    pub(super) discriminant: BTreeMap<u64, u32>,
    pub(crate) curve: RationalCurve,
}

/// No series is long enough to need the factor at a prime above this, so only the conductor does.
pub(super) const LARGEST_IN_A_SERIES: u64 = 1 << 32;
/// The seconds that a factor may take before the size of the conductor is known.
const EARLY_SECONDS: f64 = 3.0;
/// The factor at a good prime is found at once only if it takes fewer seconds. Most series never need it.
const CHEAP_SECONDS: f64 = 0.01;

/// How far the search for the bad primes has come.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "serde"), expect(dead_code, reason = "only the reports read the details"))]
pub(crate) enum Unsettled {
    /// It is not known which primes may be bad.
    All,
    /// These may be, and have no factor yet.
    Primes(Vec<u64>),
}

/// What a first look at a prime gives.
enum Look {
    Factor(LocalFactor),
    /// It is good, and its factor is dear.
    Good,
    /// It is not good, and its factor is dear. This one is undecided.
    PutOff(LocalFactor),
}

/// The whole true factor at one prime.
pub(super) fn factor_at(curve: &RationalCurve, p: u64, context: &Context) -> Result<LocalFactor> {
    context.persistently(&|context| LocalFactor::new(curve, p, Wanted::Factor, &|_| Ok(None), context))
}

/// The factor at a prime that may be bad. Up to `insisted`, a bad one is found whatever it costs.
fn look_at(curve: &RationalCurve, p: u64, insisted: u64, context: &Context) -> Result<Look> {
    let within = |seconds: f64| {
        optional(factor_at(curve, p, &context.with_budget(context.budget.at_most(seconds))).map(Some))
    };
    if let Some(cheap) = within(CHEAP_SECONDS)? {
        return Ok(Look::Factor(cheap));
    }
    let (primes, mut is_good) = (Prime::above(curve.field(), p, &context.work())?, true);
    for prime in &primes {
        is_good = is_good
            && prime.ramification() == 1
            && context.persistently(&|context| Site { curve, prime, context }.is_good())?;
    }
    if is_good {
        return Ok(Look::Good);
    } else if p <= insisted {
        return factor_at(curve, p, context).map(Look::Factor);
    }
    let sites: Vec<_> = primes.iter().map(|prime| Site { curve, prime, context }).collect();
    Ok(within(EARLY_SECONDS)?.map_or_else(|| Look::PutOff(LocalFactor::undecided(p, &sites)), Look::Factor))
}

impl BadReduction {
    pub(super) fn unknown(curve: &RationalCurve) -> Self {
        Self {
            factors: Vec::new(),
            unfactored: None,
            is_unfactored_bad: false,
            put_off: Vec::new(),
            good: Vec::new(),
            discriminant: BTreeMap::new(),
            curve: curve.clone(),
        }
    }

    fn settle_prime(&mut self, prime: u64, insisted: u64, context: &Context) -> Result<()> {
        let local = match look_at(&self.curve, prime, insisted, context)? {
            Look::Factor(local) => local,
            Look::Good => return Ok(()),
            Look::PutOff(local) => {
                self.put_off.push(prime);
                local
            }
        };
        if local.ideals.iter().any(|ideal| ideal.ramification > 1) {
            let ideals = Completion::above(self.curve.field(), prime, &context.work())?;
            let exponents = ideals.iter().map(|ideal| ideal.discriminant_exponent(&context.work()));
            self.discriminant.insert(prime, exponents.sum::<Result<u32>>()?);
        }
        let is_good = local.exponent() == Some(0) && !self.discriminant.contains_key(&prime);
        if is_good { &mut self.good } else { &mut self.factors }.push(local);
        Ok(())
    }

    /// Fills this in. A prime that is refused does not stop the others. Dear factors above `insisted` are put off.
    pub(super) fn settle(
        &mut self,
        insisted: u64,
        context: &Context,
    ) -> std::result::Result<(), (Error, Unsettled)> {
        if self.curve.genus() == 0 {
            return Ok(());
        }
        let found = context.persistently(&|context| PossiblyBad::new(&self.curve, context));
        let PossiblyBad { primes, unfactored, is_unfactored_bad } =
            found.map_err(|error| (error, Unsettled::All))?;
        (self.unfactored, self.is_unfactored_bad) = (unfactored, is_unfactored_bad);
        let (mut failure, mut left) = (None::<Error>, Vec::new());
        for prime in primes {
            if failure.as_ref().is_some_and(|failure| !failure.is_passable()) {
                left.push(prime);
            } else if let Err(error) = self.settle_prime(prime, insisted, context) {
                let error = error.prefixed(&format!("at the prime {prime}, "));
                failure = failure.filter(|_| error.is_passable()).or(Some(error));
                left.push(prime);
            }
        }
        failure.map_or(Ok(()), |failure| Err((failure, Unsettled::Primes(left))))
    }
}
