//! What a curve over a number field gives at one prime.

use crate::algebra::univariate::stretched_product;
use crate::weil::ZetaFunction;
use num_bigint::{BigInt, BigUint};

/// What a [`RationalCurve`](crate::RationalCurve) gives at one prime.
///
/// Only `Good`, `Trace` and `Local` are statements about the curve. The others are about this equation: a better model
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
    /// The curve's true factor. Every row of a curve over a number field is one.
    Local(Box<LocalFactor>),
}

impl EulerFactor {
    /// The status in rows of results: `good`, `genus_drops` or `no_model`; or that of the [`LocalFactor`].
    pub fn status(&self) -> &'static str {
        match self {
            Self::Good(_) | Self::Trace(_) => "good",
            Self::GenusDrops(_) => "genus_drops",
            Self::NoModel(_) => "no_model",
            Self::Local(local) => local.status(),
        }
    }

    /// The trace of Frobenius, where it is known.
    pub fn trace(&self) -> Option<BigInt> {
        match self {
            Self::Good(zeta) => Some(zeta.trace()),
            Self::Trace(trace) => Some(trace.clone()),
            Self::Local(local) => local.trace(),
            Self::GenusDrops(_) | Self::NoModel(_) => None,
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
    pub(crate) only_trace: bool,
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
    /// `good` if the factor has the full degree, `bad` if not, and `undecided` if no proof was found.
    pub status: &'static str,
    /// The polynomial in `T = norm^−s`, constant term first. `None` if it is undecided, or only the trace was found.
    pub l_polynomial: Option<Vec<BigInt>>,
    /// The trace of Frobenius, unless it is undecided.
    pub trace: Option<BigInt>,
    /// The exponent of the ideal in the conductor, where it is proved.
    pub exponent: Option<u32>,
}

impl LocalFactor {
    /// The worst status of the ideals.
    pub fn status(&self) -> &'static str {
        ["undecided", "bad"]
            .into_iter()
            .find(|&status| self.ideals.iter().any(|ideal| ideal.status == status))
            .unwrap_or("good")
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
        self.ideals.iter().try_fold((!self.only_trace).then(|| vec![1.into()])?, times)
    }

    /// The coefficient of `p^−s` in the L-function: the sum of the traces at the ideals of degree 1.
    pub fn trace(&self) -> Option<BigInt> {
        self.ideals.iter().filter(|ideal| ideal.residue_degree == 1).map(|ideal| ideal.trace.clone()).sum()
    }

    /// The exponent of p in the norm of the curve's conductor, where it is proved.
    pub fn exponent(&self) -> Option<u32> {
        let all = self.ideals.iter().map(|ideal| Some(ideal.exponent? * ideal.residue_degree as u32));
        all.sum::<Option<u32>>().filter(|_| !self.only_trace)
    }
}
