//! What algebra alone says about the bad primes of a curve.

use super::ConductorPrime;
use super::discriminants::PossiblyBad;
use crate::curves::RationalCurve;
use crate::local::{LocalFactor, Proof, Uncounted};
use crate::methods::{Context, Wanted};
use crate::number_field::Completion;
use crate::support::{Error, ErrorKind, Result, sort};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;
use std::collections::{BTreeMap, BTreeSet};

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
    /// The same number as primes past `2^63`, and the part that is left.
    pub(super) large_primes: Vec<ConductorPrime>,
    pub(super) cofactor: Option<BigUint>,
    /// The part of a given conductor that divides a power of the `cofactor`.
    pub(crate) given_rest: Option<BigUint>,
    /// The primes among the `factors` whose points are not counted yet.
    pub(super) uncounted: Vec<Uncounted>,
    /// The other primes that had to be looked at.
    pub(super) good: Vec<Uncounted>,
    /// The exponents in the discriminant of the field.
    pub(super) discriminant: BTreeMap<u64, u32>,
    pub(crate) curve: RationalCurve,
}

/// No series is long enough to need the factor at a prime above this, so only the conductor does.
pub(super) const LARGEST_IN_A_SERIES: u64 = 1 << 32;
/// The seconds that a factor may take before the size of the conductor is known.
const EARLY_SECONDS: f64 = 3.0;
/// The seconds that factoring takes by default, and the part of a limit on time that it may take.
const FACTORING_SECONDS: f64 = 2.0;
const FACTORING_SHARE: f64 = 0.25;

/// The seconds for factoring. Only where it `is_needed` for any answer does a limit on time lengthen them.
pub(super) fn factoring_seconds(is_needed: bool, context: &Context) -> f64 {
    let share = FACTORING_SHARE * context.budget.seconds_left();
    if is_needed && context.budget.limits_time() { share } else { share.min(FACTORING_SECONDS) }
}

/// How far the search for the bad primes has come.
#[derive(Clone, Debug)]
pub(crate) enum Unsettled {
    /// It is not known which primes may be bad.
    All,
    /// These may be, and have no factor yet.
    Primes(Vec<u64>),
}

/// The whole true factor at one prime.
pub(super) fn factor_at(curve: &RationalCurve, p: u64, context: &Context) -> Result<LocalFactor> {
    context.persistently(&|context| LocalFactor::new(curve, p, Wanted::Factor, &|_| Ok(None), context))
}

impl BadReduction {
    pub(super) fn unknown(curve: &RationalCurve) -> Self {
        Self {
            factors: Vec::new(),
            unfactored: None,
            is_unfactored_bad: false,
            large_primes: Vec::new(),
            cofactor: None,
            given_rest: None,
            uncounted: Vec::new(),
            good: Vec::new(),
            discriminant: BTreeMap::new(),
            curve: curve.clone(),
        }
    }

    /// Takes in what algebra found at a prime, in place of what it found before.
    fn add(&mut self, found: Uncounted, context: &Context) -> Result<()> {
        let (prime, work) = (found.factor.prime, context.work());
        if found.factor.ideals.iter().any(|ideal| ideal.ramification > 1) {
            let ideals = Completion::above(self.curve.field(), prime, &work)?;
            self.discriminant.insert(
                prime,
                ideals.iter().map(|ideal| ideal.discriminant_exponent(&work)).sum::<Result<u32>>()?,
            );
        }
        self.factors.retain(|local| local.prime != prime);
        self.uncounted.retain(|own| own.factor.prime != prime);
        if found.factor.exponent() == Some(0) && !self.discriminant.contains_key(&prime) {
            self.good.push(found);
        } else {
            self.factors
                .insert(self.factors.partition_point(|local| local.prime < prime), found.factor.clone());
            self.uncounted.push(found);
        }
        Ok(())
    }

    /// Finds the primes that may be bad, and their exponents. One that is refused does not stop the others.
    pub(super) fn find_exponents(
        &mut self,
        factoring: f64,
        context: &Context,
    ) -> std::result::Result<(), (Error, Unsettled)> {
        let mut primes: BTreeSet<u64> =
            self.curve.known.iter().flat_map(|known| known.factors.keys().copied()).collect();
        if self.curve.genus() > 0 {
            let found = context.persistently(&|context| PossiblyBad::new(&self.curve, factoring, context));
            let found = found.map_err(|error| (error, Unsettled::All))?;
            (self.unfactored, self.is_unfactored_bad) = (found.unfactored, found.is_unfactored_bad);
            (self.large_primes, self.cofactor) = (found.large_primes, found.cofactor);
            primes.extend(found.primes);
        }
        let (mut failure, mut left) = (None::<Error>, Vec::new());
        for prime in primes {
            if failure.as_ref().is_some_and(|failure| !failure.is_passable()) {
                left.push(prime);
            } else if let Err(error) = context
                .persistently(&|context| Uncounted::new(&self.curve, prime, context))
                .and_then(|found| self.add(found, context))
            {
                let error = error.prefixed(&format!("at the prime {prime}, "));
                failure = failure.filter(|_| error.is_passable()).or(Some(error));
                left.push(prime);
            }
        }
        failure.map_or(Ok(()), |failure| Err((failure, Unsettled::Primes(left))))
    }

    /// Takes in the primes that were refused for this reason, with the bounds that always hold.
    pub(super) fn leave_undecided(
        &mut self,
        primes: &[u64],
        reason: &Error,
        context: &Context,
    ) -> Result<()> {
        // The time may be up, and these steps are short.
        let context = &context.with_budget(context.budget.afresh());
        primes.iter().try_for_each(|&prime| {
            self.add(Uncounted::refused(&self.curve, prime, reason, context)?, context)
        })
    }

    /// Spends the time that the caller has given on the searches that were too short.
    pub(super) fn search_longer(&mut self, context: &Context) -> Result<()> {
        let mut budget = context.budget.clone();
        while let Some(longer) = self.uncounted.iter().find_map(|own| budget.after(own.needs_time()?)) {
            let open = self.uncounted.iter().filter(|own| own.needs_time().is_some());
            for prime in open.map(|own| own.factor.prime).collect::<Vec<_>>() {
                match Uncounted::new(&self.curve, prime, &context.with_budget(longer.clone())) {
                    Err(error) if error.kind() == ErrorKind::Limit => return Ok(()),
                    found => self.add(found?, context)?,
                }
            }
            budget = longer;
        }
        Ok(())
    }

    /// Counts the points for each bad factor that takes at most the `seconds` for its prime, and puts in what is given. It
    /// gives the primes that are left, each with its refusal.
    pub(super) fn count(
        &mut self,
        seconds: &dyn Fn(u64) -> f64,
        context: &Context,
    ) -> Result<Vec<(u64, Error)>> {
        if self.curve.known.is_some() {
            self.good.iter().try_for_each(|good| good.check_given(&self.curve, context))?;
        }
        let mut left = Vec::new();
        sort::by_key(&mut self.uncounted, |own| own.factor.prime);
        for own in std::mem::take(&mut self.uncounted) {
            let prime = own.factor.prime;
            let (counted, refusal) =
                own.counted(&self.curve, &context.with_budget(context.budget.at_most(seconds(prime))))?;
            if let Some(refusal) = refusal.filter(|_| !counted.given()[1]) {
                left.push((prime, refusal.prefixed(&format!("at the prime {prime}, "))));
                self.uncounted.push(own);
            }
            self.factors
                .iter_mut()
                .filter(|local| local.prime == prime)
                .for_each(|local| *local = counted.clone());
        }
        Ok(left)
    }

    /// Takes the part of a given conductor at the primes past `2^63`, and at those that resisted factoring.
    pub(super) fn take_given_rest(&mut self) -> Result<()> {
        let Some(mut rest) = self.curve.known.as_ref().and_then(|known| known.conductor.clone()) else {
            return Ok(());
        };
        let mut remove = |prime: &BigUint| {
            std::iter::from_fn(|| rest.is_multiple_of(prime).then(|| rest /= prime)).count() as u32
        };
        for local in &self.factors {
            remove(&local.prime.into());
        }
        for large in &mut self.large_primes {
            let exponent = remove(&large.prime);
            if !large.exponent_bounds.contains(&exponent) {
                return Err(Error::input(format!(
                    "the given conductor has the exponent {exponent} at {}, which is proved wrong",
                    large.prime
                )));
            } else if large.exponent().is_none() {
                (large.exponent_bounds, large.proof) = (exponent..=exponent, Some(Proof::Given));
            }
        }
        let (mut good, cofactor) = (rest.clone(), self.cofactor.clone().unwrap_or_else(BigUint::one));
        while let Some(shared) = Some(good.gcd(&cofactor)).filter(|shared| !shared.is_one()) {
            good /= shared;
        }
        if !good.is_one() {
            return Err(Error::input(format!(
                "the given conductor has the divisor {good}, whose primes are proved to be good"
            )));
        } else if self.is_unfactored_bad
            && rest.is_one()
            && self.large_primes.iter().all(|large| large.exponent() == Some(0))
        {
            return Err(Error::input(format!(
                "the given conductor is prime to {cofactor}, a divisor of which is proved to be bad"
            )));
        }
        self.given_rest = self.cofactor.is_some().then_some(rest);
        Ok(())
    }

    /// Fills this in. Dear factors above `insisted` are put off.
    pub(super) fn settle(
        &mut self,
        insisted: u64,
        context: &Context,
    ) -> std::result::Result<(), (Error, Unsettled)> {
        let found = self.find_exponents(factoring_seconds(false, context), context);
        if found.as_ref().is_err_and(|failure| failure.0.kind() != ErrorKind::Limit) {
            return found;
        }
        let seconds = |prime: u64| if prime <= insisted { f64::INFINITY } else { EARLY_SECONDS };
        let left = self.count(&seconds, context).map_err(|error| (error, Unsettled::Primes(Vec::new())))?;
        found?;
        let refusal = left.into_iter().find(|(prime, refusal)| *prime <= insisted || !refusal.is_passable());
        refusal
            .map_or_else(|| self.take_given_rest(), |own| Err(own.1))
            .map_err(|error| (error, Unsettled::Primes(Vec::new())))
    }
}
