//! What algebra alone says about the bad primes of a curve.

use super::primes::Prime;
use super::suspects::Suspects;
use crate::curves::global::RationalCurve;
use crate::methods::options::{Context, Options};
use crate::plan::rational::Reduction;
use crate::plan::{IdealFactor, LocalFactor};
use crate::support::error::{Result, optional};
use crate::support::gather::Gather;
use num_bigint::BigUint;
use num_traits::One;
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
    /// The factors at the other primes that had to be looked at.
    pub(super) good: Vec<LocalFactor>,
    /// The exponents in the discriminant of the field.
    pub(super) discriminant: BTreeMap<u64, u32>,
    pub(crate) curve: RationalCurve,
}

/// No series is long enough to need the factor at a prime above this, so only the conductor does.
pub(super) const REMOTE: u64 = 1 << 32;
/// The seconds that such a factor may take before the size of the conductor is known.
const REMOTE_SECONDS: f64 = 3.0;

impl RationalCurve {
    /// The factor at a prime. A remote one is left out if it is plainly good, and left undecided if it would take long.
    fn factor_in_haste(&self, prime: u64, context: &Context) -> Result<Option<LocalFactor>> {
        if prime <= REMOTE {
            return self.factor_at(prime, context).map(Some);
        }
        let (ideals, mut is_good) = (Prime::above(&self.field, prime, &context.work())?, true);
        for ideal in &ideals {
            is_good &= ideal.ramification() == 1
                && matches!(
                    self.reduce(&ideal.residues, &|c| ideal.residue(c, 0), context)?,
                    Reduction::Good(_)
                );
        }
        if is_good {
            return Ok(None);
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
        let found = optional(
            self.factor_at(prime, &context.with_budget(context.budget.at_most(REMOTE_SECONDS))).map(Some),
        )?;
        Ok(found.or_else(|| {
            Some(LocalFactor { prime, ideals: ideals.iter().map(undecided).gather(), only_trace: false })
        }))
    }

    /// Finds the primes that may be bad, and the factor at each. Nothing in it rests on the functional equation.
    ///
    /// # Errors
    /// If a step is past a limit or cancelled.
    pub fn bad_reduction(&self, options: &Options) -> Result<BadReduction> {
        options.run(&|context| self.bad_reduction_in(context))
    }

    pub(super) fn bad_reduction_in(&self, context: &Context) -> Result<BadReduction> {
        let mut found = BadReduction {
            factors: Vec::new(),
            unfactored: None,
            good: Vec::new(),
            discriminant: BTreeMap::new(),
            curve: self.clone(),
        };
        if self.genus == 0 {
            return Ok(found);
        }
        let Suspects { primes, unfactored } = Suspects::new(self, context)?;
        found.unfactored = (!unfactored.is_one()).then_some(unfactored);
        for prime in primes {
            let Some(local) = self.factor_in_haste(prime, context)? else { continue };
            if local.ideals.iter().any(|ideal| ideal.ramification > 1) {
                let ideals = Prime::above(&self.field, prime, &context.work())?;
                found
                    .discriminant
                    .insert(prime, ideals.iter().map(|ideal| ideal.discriminant_exponent()).sum());
            }
            let is_good = local.exponent() == Some(0) && !found.discriminant.contains_key(&prime);
            if is_good { &mut found.good } else { &mut found.factors }.push(local);
        }
        Ok(found)
    }
}
