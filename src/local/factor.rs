//! The true factor of a curve over a number field, at a rational prime and at each prime above it.

use super::residue_curve::SpecialFibre;
use super::{Fibre, Proof, Proved, Site, given};
use crate::algebra::stretched_product;
use crate::curves::RationalCurve;
use crate::methods::{Context, Found, Method, Shortcut, Wanted};
use crate::number_field::Prime;
use crate::support::{Error, ErrorKind, Result, Work, sort};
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
    pub(super) bounds: RangeInclusive<u32>,
    pub(super) root_number: Option<i8>,
    pub(super) proof: Option<Proof>,
    pub(super) is_factor_given: bool,
    /// Why the exponent or the factor is missing, if a step was refused.
    pub(crate) obstacle: Option<Error>,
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

    /// How the exponent, or the last of its bounds, is known.
    pub fn proof(&self) -> Option<Proof> {
        self.proof
    }

    /// The local root number, where it is proved.
    pub fn root_number(&self) -> Option<i8> {
        self.root_number
    }

    /// Whether the factor is the one that the caller has [given](crate::Known), and is not proved.
    pub fn is_factor_given(&self) -> bool {
        self.is_factor_given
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
            root_number: None,
            proof: None,
            is_factor_given: false,
            obstacle: None,
        }
    }

    /// The same with this trace, and with any more of the factor.
    pub(super) fn decided(self, trace: BigInt, l_polynomial: Option<Vec<BigInt>>) -> Self {
        let kind = if self.exponent == Some(0) { FactorKind::Good } else { FactorKind::Bad };
        Self { status: kind.name(), trace: Some(trace), l_polynomial, ..self }
    }

    /// The same with this whole factor.
    pub(super) fn with_factor(self, l: Vec<BigInt>) -> Self {
        self.decided(l.get(1).map_or(BigInt::ZERO, |a| -a), Some(l))
    }

    fn good(prime: &Prime, found: Found) -> Self {
        let open =
            Self { root_number: Some(1), proof: Some(Proof::GoodReduction), ..Self::undecided(prime, 0..=0) };
        match found {
            Found::Trace(trace) => open.decided(trace, None),
            Found::Zeta(zeta) => open.decided(zeta.trace(), Some(zeta.l_polynomial().to_vec())),
        }
    }

    /// All but the factor, and the fibre that has it.
    fn of_proof<'a>(prime: &Prime, proved: Proved<'a>) -> (Self, Option<Fibre<'a>>) {
        let Proved { fibre, exponent, root_number, proof, obstacle } = proved;
        (Self { root_number, proof, obstacle, ..Self::undecided(prime, exponent) }, fibre)
    }

    /// The same after the points of its fibre are counted. A method that was asked for may not suit the residue curves.
    fn counted(self, fibre: &SpecialFibre, context: &Context) -> Result<Self> {
        Ok(self.with_factor(fibre.polynomial(&context.with_method(Method::Auto))?))
    }
}

/// Gives each factor the generators of its ideal. Rows list the ideals in Dedekind's order where the equations are good at
/// them all, and else in MacLane's.
fn in_order<T>(mut found: Vec<(&Prime, IdealFactor, T)>, work: &Work) -> Result<Vec<(IdealFactor, T)>> {
    if found.iter().any(|entry| entry.1.proof != Some(Proof::GoodReduction)) && found.len() > 1 {
        sort::by_key(&mut found, |entry| entry.0.place(work).ok());
    }
    let named = |(prime, factor, rest): (&Prime, IdealFactor, T)| {
        let generator = prime.generator(work)?.map(|generator| write::element(&generator));
        let generators = [prime.characteristic().to_string()].into_iter().chain(generator).collect();
        Ok((IdealFactor { generators, ..factor }, rest))
    };
    found.into_iter().map(named).collect()
}

/// A rational prime at which algebra has done its work, and no point is counted yet.
#[derive(Clone, Debug)]
pub(crate) struct Uncounted {
    /// It has the exponents.
    pub(crate) factor: LocalFactor,
    /// For each of its ideals.
    fibres: Vec<Option<SpecialFibre>>,
}

impl Uncounted {
    fn of_ideals(
        p: u64,
        found: Vec<(&Prime, IdealFactor, Option<SpecialFibre>)>,
        work: &Work,
    ) -> Result<Self> {
        let (ideals, fibres) = in_order(found, work)?.into_iter().unzip();
        Ok(Self { factor: LocalFactor { prime: p, ideals, wanted: Wanted::Factor }, fibres })
    }

    pub(crate) fn new(curve: &RationalCurve, p: u64, context: &Context) -> Result<Self> {
        let (work, mut found) = (context.work(), Vec::new());
        let primes = Prime::above(curve.field(), p, &work)?;
        for prime in &primes {
            let site = Site { curve, prime, context };
            let proved = if curve.has_a_smooth_model() { site.settle_by_models() } else { site.settle() };
            let (factor, fibre) = IdealFactor::of_proof(prime, proved?);
            found.push((prime, factor, fibre.map(|fibre| fibre.into_special(curve.genus()))));
        }
        Self::of_ideals(p, found, &work)
    }

    /// One of which nothing is known, for this reason.
    pub(crate) fn refused(curve: &RationalCurve, p: u64, reason: &Error, context: &Context) -> Result<Self> {
        let (work, obstacle) = (context.work(), Some(reason.clone()));
        let primes = Prime::above(curve.field(), p, &work)?;
        let open = |prime| IdealFactor::undecided(prime, Site { curve, prime, context }.any_exponent());
        let found = primes
            .iter()
            .map(|prime| (prime, IdealFactor { obstacle: obstacle.clone(), ..open(prime) }, None));
        Self::of_ideals(p, found.collect(), &work)
    }

    /// Whether a longer search might decide its exponent.
    pub(crate) fn needs_time(&self) -> Option<&Error> {
        self.factor
            .ideals
            .iter()
            .filter_map(|ideal| ideal.obstacle.as_ref())
            .find(|error| error.is_short_search())
    }

    /// For a good prime: checks what the caller has given there.
    pub(crate) fn check_given(&self, curve: &RationalCurve, context: &Context) -> Result<()> {
        match curve.known.as_ref().is_some_and(|known| known.factors.contains_key(&self.factor.prime)) {
            true => self.counted(curve, context).map(drop),
            false => given::apply(curve, &mut self.factor.clone(), &self.fibres, context),
        }
    }

    /// The factor, with what the caller has given. With it comes the refusal of any count that is left out.
    pub(crate) fn counted(
        &self,
        curve: &RationalCurve,
        context: &Context,
    ) -> Result<(LocalFactor, Option<Error>)> {
        let (mut factor, mut refusal) = (self.factor.clone(), None);
        for (ideal, fibre) in factor.ideals.iter_mut().zip(&self.fibres) {
            match fibre.as_ref().map(|fibre| ideal.clone().counted(fibre, context)) {
                Some(Ok(counted)) => *ideal = counted,
                Some(Err(error)) if error.kind() == ErrorKind::Limit => {
                    (ideal.obstacle, refusal) = (Some(error.clone()), Some(error));
                }
                Some(Err(error)) => return Err(error),
                None => {}
            }
        }
        given::apply(curve, &mut factor, &self.fibres, context).map(|()| (factor, refusal))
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
        let (work, mut found) = (context.work(), Vec::new());
        let primes = Prime::above(curve.field(), p, &work)?;
        for prime in primes.iter().filter(|prime| wanted == Wanted::Factor || prime.degree() == 1) {
            let factor = match shortcut(prime)? {
                Some(known) => IdealFactor::good(prime, known),
                None => match IdealFactor::of_proof(prime, Site { curve, prime, context }.settle()?) {
                    (open, None) => open,
                    (_, Some(Fibre::Smooth(good))) => IdealFactor::good(prime, good.solve(wanted)?),
                    (open, Some(Fibre::Special(fibre))) => open.counted(&fibre, context)?,
                },
            };
            found.push((prime, factor, ()));
        }
        let ideals = in_order(found, &work)?.into_iter().map(|entry| entry.0).collect();
        let mut factor = Self { prime: p, ideals, wanted };
        if factor.ideals.len() == primes.len() {
            given::apply(curve, &mut factor, &[], context)?;
        }
        for ideal in &mut factor.ideals {
            ideal
                .l_polynomial
                .take_if(|_| wanted == Wanted::Trace && ideal.proof != Some(Proof::GoodReduction));
        }
        Ok(factor)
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

    /// The bounds on the [`exponent`](Self::exponent).
    pub fn exponent_bounds(&self) -> RangeInclusive<u32> {
        let sum = |end: fn(&RangeInclusive<u32>) -> &u32| {
            self.ideals.iter().map(|ideal| end(&ideal.exponent_bounds()) * ideal.residue_degree as u32).sum()
        };
        sum(RangeInclusive::start)..=sum(RangeInclusive::end)
    }

    /// Whether the exponent rests on what the caller has [given](crate::Known), and whether the factor does.
    pub(crate) fn given(&self) -> [bool; 2] {
        let any = |test: fn(&IdealFactor) -> bool| self.ideals.iter().any(test);
        [any(|ideal| ideal.proof == Some(Proof::Given)), any(|ideal| ideal.is_factor_given)]
    }

    /// The exponent of p in the norm of the curve's conductor, where it is proved.
    pub fn exponent(&self) -> Option<u32> {
        let all = self.ideals.iter().map(|ideal| Some(ideal.exponent? * ideal.residue_degree as u32));
        all.sum::<Option<u32>>().filter(|_| self.wanted == Wanted::Factor)
    }
}
