//! Curves over the rationals, and their Euler factors.

use super::Plan;
use crate::algebra::laurent::{Laurent, LaurentRing};
use crate::curves::Curve;
use crate::methods::Subject;
use crate::methods::options::Options;
use crate::ring::{FiniteField, Operators, Ring};
use crate::support::error::{Error, ErrorKind, Result};
use crate::weil::ZetaFunction;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::cmp::Ordering;

/// An equation `f(x, y) = 0` over the rationals.
///
/// ```
/// use toric_zeta::{EulerFactor, Options, RationalCurve};
/// let curve = RationalCurve::parse("y^2 + y = x^3 - x^2")?;
/// let Ok(EulerFactor::Good(zeta)) = curve.euler_factor(2, &Options::default()) else { panic!() };
/// assert_eq!(zeta.points(1), 5.into());
/// assert_eq!(curve.euler_factor(11, &Options::default())?, EulerFactor::GenusDrops(0));
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RationalCurve {
    /// With coprime integer coefficients.
    pub(super) equation: Laurent<BigInt, 2>,
    genus: usize,
}

/// What a [`RationalCurve`] gives at one prime.
///
/// Only `Good` and `Trace` are statements about the curve. The others are about this equation: a better model
/// over the rationals may still have good reduction there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EulerFactor {
    /// The reduction has the full genus, so its L-polynomial is the Euler factor.
    Good(ZetaFunction),
    /// The reduction has this smaller genus.
    GenusDrops(usize),
    /// The reduction is no absolutely irreducible curve, for this reason.
    NoModel(String),
    /// The reduction has the full genus, and only its trace `p + 1 − #C(F_p)` was asked for.
    Trace(BigInt),
}

impl EulerFactor {
    /// The status in rows of results: `good`, `genus_drops` or `no_model`.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Good(_) | Self::Trace(_) => "good",
            Self::GenusDrops(_) => "genus_drops",
            Self::NoModel(_) => "no_model",
        }
    }

    /// The trace of Frobenius, at a good prime.
    pub fn trace(&self) -> Option<BigInt> {
        match self {
            Self::Good(zeta) => Some(zeta.trace()),
            Self::Trace(trace) => Some(trace.clone()),
            Self::GenusDrops(_) | Self::NoModel(_) => None,
        }
    }
}

/// How many primes near `2^62` are asked for the genus.
const WITNESSES: usize = 4;

impl RationalCurve {
    /// Reads an equation with rational coefficients, and finds its genus.
    ///
    /// The genus of a reduction is never above the genus over the rationals, and is equal to it at
    /// all but finitely many primes. It is taken as the greatest at four primes near `2^62`, which
    /// are drawn from a hash of the equation.
    ///
    /// # Errors
    /// If the equation cannot be read, or is no absolutely irreducible curve at any of those primes.
    pub fn parse(equation: &str) -> Result<Self> {
        let rational = crate::text::over_rationals(equation)?;
        let denominator = rational.terms().fold(BigInt::one(), |common, term| common.lcm(term.1.denom()));
        let content = rational.terms().fold(BigInt::zero(), |common, term| common.gcd(term.1.numer()));
        if content.is_zero() {
            return Err(Error::curve("the equation is zero"));
        }
        let integral = LaurentRing::new(Operators::default())
            .mapped(&rational, |c| c.numer() / &content * (&denominator / c.denom()));
        let mut curve = Self { equation: integral, genus: 0 };
        let words = curve.equation.terms().flat_map(|term| term.1.iter_u64_digits());
        let mut rng = fastrand::Rng::with_seed(
            words.fold(0, |seed, word| fastrand::Rng::with_seed(seed ^ word).u64(..)),
        );
        let witnesses =
            std::iter::repeat_with(|| rng.u64(1 << 61..1 << 62)).filter(|&p| primal_check::miller_rabin(p));
        let genera: Vec<Result<usize>> =
            witnesses.take(WITNESSES).map(|p| curve.reduction(p)?.genus()).collect();
        curve.genus = match (genera.iter().flatten().max(), &genera[0]) {
            (None, Err(error)) => {
                return Err(Error::new(error.kind(), format!("modulo large primes, {error}")));
            }
            (greatest, _) => greatest.copied().unwrap_or(0),
        };
        Ok(curve)
    }

    /// The genus over the rationals.
    pub fn genus(&self) -> usize {
        self.genus
    }

    /// The equation, made primitive over the integers, modulo a prime.
    ///
    /// # Errors
    /// If `prime` is no prime below `2^63`.
    pub fn reduction(&self, prime: u64) -> Result<Curve> {
        let field = FiniteField::new(prime, 1)?;
        Curve::new(&field, self.equation.terms().map(|(exponent, c)| (exponent, field.big_integer(c))))
    }

    /// The L-polynomial at a prime, or why this equation does not give it.
    ///
    /// # Errors
    /// If `prime` is no prime, or the job is past a limit or cancelled.
    pub fn euler_factor(&self, prime: u64, options: &Options) -> Result<EulerFactor> {
        self.at_prime(prime, options, false)
    }

    /// Why a prime has no factor, in words.
    pub fn reason(&self, factor: &EulerFactor) -> Option<String> {
        match factor {
            EulerFactor::Good(_) | EulerFactor::Trace(_) => None,
            EulerFactor::GenusDrops(genus) => Some(format!("the genus drops from {} to {genus}", self.genus)),
            EulerFactor::NoModel(reason) => Some(reason.clone()),
        }
    }

    pub(super) fn reduce<'a>(&self, prime: u64, options: &'a Options) -> Result<Reduction<'a>> {
        match Subject::new(&self.reduction(prime)?, options) {
            Err(error) if error.kind() == ErrorKind::Curve => {
                Ok(Reduction::Bad(EulerFactor::NoModel(error.to_string())))
            }
            Err(error) => Err(error),
            Ok(subject) => match subject.model.genus().cmp(&self.genus) {
                Ordering::Less => Ok(Reduction::Bad(EulerFactor::GenusDrops(subject.model.genus()))),
                Ordering::Equal => Ok(Reduction::Good(Box::new(subject))),
                Ordering::Greater => Err(Error::internal("the genus rises at a prime")),
            },
        }
    }

    pub(super) fn at_prime(&self, prime: u64, options: &Options, only_trace: bool) -> Result<EulerFactor> {
        let mut subject = match self.reduce(prime, options)? {
            Reduction::Good(subject) => *subject,
            Reduction::Bad(factor) => return Ok(factor),
        };
        subject.only_trace = only_trace;
        let plan = Plan::of_subject(subject, options)?;
        Ok(match only_trace {
            true => EulerFactor::Trace(plan.offer.job.map_or(Ok(BigInt::zero()), |job| job.trace(options))?),
            false => EulerFactor::Good(plan.run()?.zeta),
        })
    }

    /// The expected seconds for one prime by itself, if it is good and within the limits.
    pub(super) fn seconds_at(&self, prime: u64, options: &Options, only_trace: bool) -> Option<f64> {
        let Ok(Reduction::Good(mut subject)) = self.reduce(prime, options) else { return None };
        subject.only_trace = only_trace;
        Some(Plan::of_subject(*subject, options).ok()?.estimated_seconds())
    }
}

/// A curve modulo a prime.
pub(super) enum Reduction<'a> {
    Good(Box<Subject<'a>>),
    Bad(EulerFactor),
}

/// The equation with coprime integer coefficients, as the parser reads it.
impl std::fmt::Display for RationalCurve {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let terms: Vec<String> =
            self.equation.terms().map(|([i, j], c)| format!("{c}*x^{i}*y^{j}")).collect();
        f.write_str(&terms.join(" + "))
    }
}
