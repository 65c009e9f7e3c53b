//! What algebra alone says about the bad primes of a curve.

use super::local;
use super::primes::Prime;
use super::suspects::Suspects;
use crate::curves::global::RationalCurve;
use crate::methods::{Context, Options};
use crate::plan::{IdealFactor, LocalFactor};
use crate::support::{Error, Result, optional};
use num_bigint::BigUint;
use std::collections::BTreeMap;
use std::sync::Arc;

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
const REMOTE: u64 = 1 << 32;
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

impl RationalCurve {
    /// The factor at a prime that may be bad. Up to `insisted`, a bad one is found whatever it costs.
    fn look_at(&self, prime: u64, insisted: u64, context: &Context) -> Result<Look> {
        let within = |seconds: f64| {
            optional(self.factor_at(prime, &context.with_budget(context.budget.at_most(seconds))).map(Some))
        };
        if let Some(cheap) = within(CHEAP_SECONDS)? {
            return Ok(Look::Factor(cheap));
        }
        let (ideals, mut is_good) = (Prime::above(&self.field, prime, &context.work())?, true);
        for ideal in &ideals {
            is_good = is_good
                && ideal.ramification() == 1
                && context.persistently(&|context| local::is_good(self, ideal, context))?;
        }
        if is_good {
            return Ok(Look::Good);
        } else if prime <= insisted {
            return self.factor_at(prime, context).map(Look::Factor);
        }
        let undecided = |ideal: &Arc<Prime>| IdealFactor {
            residue_degree: ideal.residues.degree(),
            ramification: ideal.ramification(),
            generators: Vec::new(),
            status: "undecided",
            l_polynomial: None,
            trace: None,
            exponent: None,
        };
        let undecided =
            || LocalFactor { prime, ideals: ideals.iter().map(undecided).collect(), only_trace: false };
        Ok(within(EARLY_SECONDS)?.map_or_else(|| Look::PutOff(undecided()), Look::Factor))
    }

    /// Finds the primes that may be bad, and the factor at each. Nothing in it rests on the functional equation.
    ///
    /// # Errors
    /// If a step is past a limit or cancelled.
    pub fn bad_reduction(&self, options: &Options) -> Result<BadReduction> {
        let mut found = BadReduction::unknown(self);
        found.settle(REMOTE, &options.start()).map(|()| found).map_err(|failure| failure.0)
    }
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
        let local = match self.curve.look_at(prime, insisted, context)? {
            Look::Factor(local) => local,
            Look::Good => return Ok(()),
            Look::PutOff(local) => {
                self.put_off.push(prime);
                local
            }
        };
        if local.ideals.iter().any(|ideal| ideal.ramification > 1) {
            let ideals = Prime::above(&self.curve.field, prime, &context.work())?;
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
        if self.curve.genus == 0 {
            return Ok(());
        }
        let suspects = context.persistently(&|context| Suspects::new(&self.curve, context));
        let Suspects { primes, unfactored, is_unfactored_bad } =
            suspects.map_err(|error| (error, Unsettled::All))?;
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
