//! The conductor of a curve, as far as algebra proves it.

use super::bad_reduction::{BadReduction, Unsettled, factoring_seconds};
use crate::curves::RationalCurve;
use crate::local::{IdealFactor, LocalFactor, Proof};
use crate::methods::Context;
use crate::support::{Error, ErrorKind, Result, Setting};
use num_bigint::{BigInt, BigUint};
use num_traits::One;
use std::ops::RangeInclusive;

/// The estimated seconds that the count for one bad factor may take, unless the caller has set the limit on time.
const COUNT_SECONDS: f64 = 1.0;

/// The conductor of a curve, its bad factors and its root number. Nothing in it rests on the functional equation.
///
/// ```
/// let curve = toric_zeta::RationalCurve::parse("y^2 = x^5 + 2")?;
/// let conductor = curve.conductor(&Default::default())?;
/// assert_eq!(conductor.value(), Some(12_800_000u32.into()));
/// assert_eq!(conductor.bad_primes()[0].exponent(), Some(12));
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Conductor {
    pub(crate) reduction: BadReduction,
    /// Whether it is known which primes may be bad.
    pub(crate) has_primes: bool,
    pub(crate) refusal: Option<Error>,
}

/// A rational prime that divides a [`Conductor`], or may.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConductorPrime {
    /// The prime p. One past `2^64` has passed the test of Baillie, Pomerance, Selfridge and Wagstaff.
    pub prime: BigUint,
    /// Bounds on its exponent in the [value](Conductor::value). They are equal where it is known.
    pub exponent_bounds: RangeInclusive<u32>,
    /// The factor, as a polynomial in `p^−s` with its constant term first. `None` if it is undecided or too dear.
    pub l_polynomial: Option<Vec<BigInt>>,
    /// How the exponent is known. Of several ideals above p, that with the highest exponent counts, unless one is given.
    pub proof: Option<Proof>,
    /// The same for each ideal, if p is below `2^63`.
    pub local: Option<LocalFactor>,
}

/// The number within some bounds, if they are equal.
fn only(bounds: &RangeInclusive<u32>) -> Option<u32> {
    Some(*bounds.start()).filter(|least| least == bounds.end())
}

impl ConductorPrime {
    /// The exponent, unless it is undecided.
    pub fn exponent(&self) -> Option<u32> {
        only(&self.exponent_bounds)
    }
}

impl BadReduction {
    /// The product of the local root numbers, if each is proved.
    pub(crate) fn root_number(&self) -> Option<i8> {
        // Each archimedean place gives (−1)^g. The complex ones are as many as the field's discriminant has signs.
        let (field, n) = (self.curve.field(), self.curve.field_degree());
        let slope = field.norm(&field.slope());
        let places = n + n * (n - 1) / 2 + usize::from(slope < dashu_ratio::RBig::ZERO);
        let at_infinity = if (places * self.curve.genus()).is_multiple_of(2) { 1 } else { -1 };
        let finite = self.factors.iter().flat_map(|local| &local.ideals).map(IdealFactor::root_number);
        finite.chain([Some(at_infinity)]).product::<Option<i8>>().filter(|_| self.unfactored.is_none())
    }
}

impl Conductor {
    pub(super) fn new(curve: &RationalCurve, context: &Context) -> Result<Self> {
        let (mut reduction, mut has_primes, mut refusal) = (BadReduction::unknown(curve), true, None);
        match reduction.find_exponents(factoring_seconds(true, context), context) {
            Ok(()) => reduction.search_longer(context)?,
            Err((error, _)) if error.kind() != ErrorKind::Limit => return Err(error),
            Err((error, Unsettled::All)) => (has_primes, refusal) = (false, Some(error)),
            Err((error, Unsettled::Primes(left))) => {
                reduction.leave_undecided(&left, &error, context)?;
                refusal = (!error.is_passable()).then_some(error);
            }
        }
        let seconds = if context.budget.limits_time() { f64::INFINITY } else { COUNT_SECONDS };
        reduction.count(&|_| seconds, context)?;
        if has_primes {
            reduction.take_given_rest()?;
        }
        Ok(Self { reduction, has_primes, refusal })
    }

    /// The curve.
    pub fn curve(&self) -> &RationalCurve {
        &self.reduction.curve
    }

    /// Why the search for the bad primes did not come to its end, if it did not. What was found before still holds.
    pub fn refusal(&self) -> Option<&Error> {
        self.refusal.as_ref()
    }

    /// The same with the refusal and the reasons [`worded`](Error::worded) for a front end.
    #[must_use]
    pub fn worded(mut self, name: fn(&Setting) -> String) -> Self {
        let obstacles = self
            .reduction
            .factors
            .iter_mut()
            .flat_map(|local| &mut local.ideals)
            .map(|ideal| &mut ideal.obstacle);
        for error in obstacles.chain([&mut self.refusal]) {
            *error = error.take().map(|error| error.worded(name));
        }
        self
    }

    /// Those on the exponent of a prime in the value, which includes the part of the field.
    fn exponent_bounds(&self, local: &LocalFactor) -> RangeInclusive<u32> {
        let (bounds, shift) = (local.exponent_bounds(), self.reduction.field_part(local.prime));
        bounds.start() + shift..=bounds.end() + shift
    }

    /// The power of each bad prime, unless it is undecided.
    fn powers(&self) -> impl Iterator<Item = Option<BigUint>> {
        let power =
            |local: &LocalFactor| Some(BigUint::from(local.prime).pow(only(&self.exponent_bounds(local))?));
        let large = self.reduction.large_primes.iter().map(|large| Some(large.prime.pow(large.exponent()?)));
        self.reduction.factors.iter().map(power).chain(large)
    }

    /// The primes that are bad, undecided, or ramified in the curve's field, ascending.
    pub fn bad_primes(&self) -> Vec<ConductorPrime> {
        let small = self.reduction.factors.iter().map(|local| {
            let rank =
                |ideal: &&IdealFactor| (ideal.proof() == Some(Proof::Given), *ideal.exponent_bounds().end());
            ConductorPrime {
                prime: local.prime.into(),
                exponent_bounds: self.exponent_bounds(local),
                l_polynomial: local.l_polynomial(),
                proof: local.ideals.iter().max_by_key(rank).and_then(IdealFactor::proof),
                local: Some(local.clone()),
            }
        });
        small.chain(self.reduction.large_primes.iter().cloned()).collect()
    }

    /// A number that resisted factoring, and whose divisors may be bad too.
    pub fn unfactored(&self) -> Option<&BigUint> {
        self.reduction.cofactor.as_ref()
    }

    /// The product of the [bad primes](Self::bad_primes) whose exponents are known. The conductor is a multiple of it.
    pub fn known_part(&self) -> BigUint {
        self.powers().flatten().product()
    }

    /// Whether the value, or else the known part, rests on what the caller has [given](crate::Known).
    pub fn is_given(&self) -> bool {
        let BadReduction { given_rest, factors, large_primes, .. } = &self.reduction;
        given_rest.is_some()
            || factors.iter().any(|local| local.given()[0] && only(&local.exponent_bounds()).is_some())
            || large_primes.iter().any(|large| large.proof == Some(Proof::Given))
    }

    /// The conductor of the functional equation, unless a prime is undecided. Over a number field it includes the
    /// discriminant to the power `2g`.
    pub fn value(&self) -> Option<BigUint> {
        let rest =
            self.reduction.given_rest.clone().or_else(|| self.unfactored().is_none().then(BigUint::one))?;
        self.powers().chain([Some(rest)]).product::<Option<BigUint>>().filter(|_| self.has_primes)
    }

    /// The norm of the curve's conductor, unless a prime is undecided.
    pub fn norm(&self) -> Option<BigUint> {
        let of_field = |&prime: &u64| BigUint::from(prime).pow(self.reduction.field_part(prime));
        Some(self.value()? / self.reduction.discriminant.keys().map(of_field).product::<BigUint>())
    }

    /// The sign of the functional equation, where every local root number is proved.
    pub fn root_number(&self) -> Option<i8> {
        self.reduction.root_number().filter(|_| self.has_primes)
    }
}
