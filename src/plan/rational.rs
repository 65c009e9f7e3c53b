//! Curves over the rationals, and their Euler factors.

use crate::algebra::laurent::{Laurent, LaurentRing};
use crate::curves::Curve;
use crate::methods::options::Options;
use crate::ring::{FiniteField, Operators, Ring};
use crate::support::error::{Error, ErrorKind, Result};
use crate::weil::ZetaFunction;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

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
    equation: Laurent<BigInt, 2>,
    genus: usize,
}

/// What a [`RationalCurve`] gives at one prime.
///
/// Only `Good` is a statement about the curve. The others are about this equation: a better model
/// over the rationals may still have good reduction there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EulerFactor {
    /// The reduction has the full genus, so its L-polynomial is the Euler factor.
    Good(ZetaFunction),
    /// The reduction has this smaller genus.
    GenusDrops(usize),
    /// The reduction has no good model that can be found, for this reason.
    NoModel(String),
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
    /// If the equation cannot be read, or has no good model at any of those primes.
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
        match self.reduction(prime)?.plan(options) {
            Err(error) if error.kind() == ErrorKind::Curve => Ok(EulerFactor::NoModel(error.to_string())),
            Err(error) => Err(error),
            Ok(plan) if plan.model().genus() < self.genus => {
                Ok(EulerFactor::GenusDrops(plan.model().genus()))
            }
            Ok(plan) if plan.model().genus() > self.genus => {
                Err(Error::internal("the genus rises at a prime"))
            }
            Ok(plan) => Ok(EulerFactor::Good(plan.run()?.zeta)),
        }
    }
}
