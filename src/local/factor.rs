//! The true factor of a curve over a number field, at a rational prime and at each prime above it.

use super::{Fibre, Proved, Site};
use crate::algebra::stretched_product;
use crate::curves::RationalCurve;
use crate::methods::{Context, Found, Method, Shortcut, Wanted};
use crate::number_field::Prime;
use crate::support::{Result, sort};
use crate::text::write;
use num_bigint::{BigInt, BigUint};
use std::ops::RangeInclusive;

/// What is known of a curve at a prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FactorKind {
    /// The factor has the full degree.
    Good,
    /// It has a lower one.
    Bad,
    /// No proof of the factor was found.
    Undecided,
    /// The equations have a smaller genus there, and the true factor was not asked for.
    GenusDrops,
    /// They are no absolutely irreducible curve there, and the true factor was not asked for.
    NoModel,
}

impl FactorKind {
    /// The `status` in rows of results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Good => "good",
            Self::Bad => "bad",
            Self::Undecided => "undecided",
            Self::GenusDrops => "genus_drops",
            Self::NoModel => "no_model",
        }
    }
}

/// The true factor of a curve's L-function at a rational prime, whatever its equation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LocalFactor {
    /// The prime p.
    pub prime: u64,
    /// The primes of the curve's field above it. If only traces were asked for, those of degree 1.
    pub ideals: Vec<IdealFactor>,
    pub(crate) wanted: Wanted,
}

/// The factor at one prime of the curve's field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IdealFactor {
    /// The degree of the residue field over `F_p`.
    pub residue_degree: usize,
    /// The ramification index over p.
    pub ramification: usize,
    /// p and a polynomial in the field's generator, which generate the ideal. Over the rationals, p alone.
    pub generators: Vec<String>,
    /// The name of its [`kind`](Self::kind).
    pub status: &'static str,
    /// The polynomial in `T = norm^−s`, constant term first. `None` if it is undecided, or only the trace was found.
    pub l_polynomial: Option<Vec<BigInt>>,
    /// The trace of Frobenius, unless it is undecided.
    pub trace: Option<BigInt>,
    /// The exponent of the ideal in the conductor, where it is proved.
    pub exponent: Option<u32>,
    bounds: RangeInclusive<u32>,
}

impl IdealFactor {
    /// Good, bad or undecided.
    pub fn kind(&self) -> FactorKind {
        let mut decided = [FactorKind::Good, FactorKind::Bad].into_iter();
        decided.find(|kind| kind.name() == self.status).unwrap_or(FactorKind::Undecided)
    }

    /// The proved bounds on the [`exponent`](Self::exponent).
    pub fn exponent_bounds(&self) -> RangeInclusive<u32> {
        self.exponent.map_or(self.bounds.clone(), |exponent| exponent..=exponent)
    }

    /// One whose factor is not known.
    fn undecided(prime: &Prime, bounds: RangeInclusive<u32>) -> Self {
        Self {
            residue_degree: prime.degree(),
            ramification: prime.ramification(),
            generators: Vec::new(),
            status: FactorKind::Undecided.name(),
            l_polynomial: None,
            trace: None,
            exponent: (bounds.start() == bounds.end()).then_some(*bounds.start()),
            bounds,
        }
    }

    /// The same with this trace, and with any more of the factor.
    fn decided(self, trace: BigInt, l_polynomial: Option<Vec<BigInt>>) -> Self {
        let kind = if self.exponent == Some(0) { FactorKind::Good } else { FactorKind::Bad };
        Self { status: kind.name(), trace: Some(trace), l_polynomial, ..self }
    }

    fn good(prime: &Prime, found: Found) -> Self {
        match found {
            Found::Trace(trace) => Self::undecided(prime, 0..=0).decided(trace, None),
            Found::Zeta(zeta) => {
                Self::undecided(prime, 0..=0).decided(zeta.trace(), Some(zeta.l_polynomial().to_vec()))
            }
        }
    }

    /// Counts the points of the fibre, if there is one.
    fn of_proof(site: &Site<'_>, proved: Proved<'_>, wanted: Wanted) -> Result<Self> {
        let open = Self::undecided(site.prime, proved.exponent);
        Ok(match proved.fibre {
            None => open,
            Some(Fibre::Smooth(good)) => Self::good(site.prime, good.solve(wanted)?),
            Some(Fibre::Special(fibre)) => {
                // A method that was asked for may not suit the residue curves.
                let l = fibre.polynomial(&site.context.with_method(Method::Auto))?;
                open.decided(l.get(1).map_or(BigInt::ZERO, |a| -a), (wanted == Wanted::Factor).then_some(l))
            }
        })
    }
}

impl LocalFactor {
    /// The factor at `p`. A prime above it that the `shortcut` does not answer goes to the local methods.
    pub(crate) fn new(
        curve: &RationalCurve,
        p: u64,
        wanted: Wanted,
        shortcut: &Shortcut<'_>,
        context: &Context,
    ) -> Result<Self> {
        let (work, mut found, mut is_plain) = (context.work(), Vec::new(), true);
        let primes = Prime::above(curve.field(), p, &work)?;
        for prime in primes.iter().filter(|prime| wanted == Wanted::Factor || prime.degree() == 1) {
            let generator = prime.generator(&work)?.map(|generator| write::element(&generator));
            let factor = match shortcut(prime)? {
                Some(known) => IdealFactor::good(prime, known),
                None => {
                    let site = Site { curve, prime, context };
                    let proved = site.settle()?;
                    is_plain &= matches!(proved.fibre, Some(Fibre::Smooth(_)));
                    IdealFactor::of_proof(&site, proved, wanted)?
                }
            };
            found.push((
                prime,
                IdealFactor { generators: [p.to_string()].into_iter().chain(generator).collect(), ..factor },
            ));
        }
        // Rows list the ideals in Dedekind's order where the equations are good at them all, and else in MacLane's.
        if !is_plain {
            sort::by_key(&mut found, |entry| entry.0.place(&work).ok());
        }
        Ok(Self { prime: p, ideals: found.into_iter().map(|entry| entry.1).collect(), wanted })
    }

    /// A factor of which nothing has been asked, at the `sites` above `p`.
    pub(crate) fn undecided(p: u64, sites: &[Site<'_>]) -> Self {
        let ideals =
            sites.iter().map(|site| IdealFactor::undecided(site.prime, site.any_exponent())).collect();
        Self { prime: p, ideals, wanted: Wanted::Factor }
    }

    /// The worst kind of the ideals.
    pub fn kind(&self) -> FactorKind {
        let occurs = |kind: &FactorKind| self.ideals.iter().any(|ideal| ideal.kind() == *kind);
        [FactorKind::Undecided, FactorKind::Bad].into_iter().find(occurs).unwrap_or(FactorKind::Good)
    }

    /// The name of that kind.
    pub fn status(&self) -> &'static str {
        self.kind().name()
    }

    /// The norm of an ideal above this prime.
    pub fn norm(&self, ideal: &IdealFactor) -> BigUint {
        BigUint::from(self.prime).pow(ideal.residue_degree as u32)
    }

    /// The product over the ideals, as a polynomial in `T = p^−s`. `None` if one is undecided, or only traces were asked for.
    pub fn l_polynomial(&self) -> Option<Vec<BigInt>> {
        let times = |product: Vec<BigInt>, ideal: &IdealFactor| {
            Some(stretched_product(&product, ideal.l_polynomial.as_ref()?, ideal.residue_degree))
        };
        self.ideals.iter().try_fold((self.wanted == Wanted::Factor).then(|| vec![1.into()])?, times)
    }

    /// The coefficient of `p^−s` in the L-function: the sum of the traces at the ideals of degree 1.
    pub fn trace(&self) -> Option<BigInt> {
        self.ideals.iter().filter(|ideal| ideal.residue_degree == 1).map(|ideal| ideal.trace.clone()).sum()
    }

    /// The exponent of p in the norm of the curve's conductor, where it is proved.
    pub fn exponent(&self) -> Option<u32> {
        let all = self.ideals.iter().map(|ideal| Some(ideal.exponent? * ideal.residue_degree as u32));
        all.sum::<Option<u32>>().filter(|_| self.wanted == Wanted::Factor)
    }
}
