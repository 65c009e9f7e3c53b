//! What algebra alone says about the bad primes of a curve.

use super::primes::Prime;
use super::suspects::Suspects;
use crate::curves::global::RationalCurve;
use crate::methods::options::Options;
use crate::plan::LocalFactor;
use crate::support::error::Result;
use num_bigint::BigUint;
use num_traits::One;
use std::collections::BTreeMap;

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

impl RationalCurve {
    /// Finds the primes that may be bad, and the factor at each. Nothing in it rests on the functional equation.
    ///
    /// # Errors
    /// If a step is past a limit or cancelled.
    pub fn bad_reduction(&self, options: &Options) -> Result<BadReduction> {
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
        let Suspects { primes, unfactored } = Suspects::new(self, options)?;
        found.unfactored = (!unfactored.is_one()).then_some(unfactored);
        for prime in primes {
            let local = self.local_factor(prime, options)?;
            if local.ideals.iter().any(|ideal| ideal.ramification > 1) {
                let ideals = Prime::above(&self.field, prime, &options.work())?;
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
