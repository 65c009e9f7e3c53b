//! The zeta function of a curve, and what follows from it.

use super::riemann;
use crate::algebra::{maclane, stretched_product};
use crate::number_field::{inline, valuation};
use crate::ring::FiniteField;
use crate::support::{Error, Result, ensure};
use crate::weil;
use dashu_int::IBig;
use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The zeta function `L(T)/((1 − T)(1 − qT))` of a smooth projective curve over `F_q`.
///
/// With the feature `serde` it is stored as `characteristic`, `degree` and `l_polynomial`, with the
/// large integers as decimal strings, and is checked again when it is read.
///
/// ```
/// let zeta = toric_zeta::Curve::parse("2", "x^3*y + y^3 + x")?.zeta()?;
/// assert_eq!(zeta.points(3), 24.into());
/// assert_eq!(zeta.jacobian_order(1), 14.into());
/// assert_eq!(zeta.isogeny_label(), "3.2.a_a_f");
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Stored", into = "Stored")
)]
pub struct ZetaFunction {
    characteristic: u64,
    degree: usize,
    l: Vec<BigInt>,
}

/// A quotient of two integer polynomials in `T`, each with its constant term first. It need not be in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RationalFunction {
    /// The numerator.
    pub numerator: Vec<BigInt>,
    /// The denominator.
    pub denominator: Vec<BigInt>,
}

impl ZetaFunction {
    /// The zeta function over the field of `characteristic^degree` elements with this L-polynomial.
    ///
    /// # Errors
    /// If the field does not exist, or the polynomial breaks the functional equation or the Riemann hypothesis.
    pub fn new(characteristic: u64, degree: usize, l_polynomial: Vec<BigInt>) -> Result<Self> {
        FiniteField::check_size(characteristic, degree.min(1))?;
        let zeta = Self { characteristic, degree, l: l_polynomial };
        // A base change may leave the fields that can be built. Its last coefficient, q^g, bounds the work.
        if zeta.l.len() == 1 && zeta.l[0].is_one() && u32::try_from(degree).is_ok() {
            return Ok(zeta);
        } else if zeta.l.last().map_or(0, BigInt::bits) < degree as u64 {
            return Err(Error::input("this is no L-polynomial: its last coefficient is no power of q"));
        }
        match riemann::is_weil(&zeta.l, &zeta.q()) {
            true => Ok(zeta),
            false => Err(Error::input("this is no L-polynomial: its roots do not all have size 1/√q")),
        }
    }

    /// A method's result, after the exact test of the Riemann hypothesis.
    pub(crate) fn checked(field: &FiniteField, l: Vec<BigInt>) -> Result<Self> {
        Self::checked_over(field.characteristic(), field.degree(), l)
    }

    pub(crate) fn checked_over(characteristic: u64, degree: usize, l: Vec<BigInt>) -> Result<Self> {
        let zeta = Self { characteristic, degree, l };
        ensure(riemann::is_weil(&zeta.l, &zeta.q()), "the roots have the wrong size").map(|()| zeta)
    }

    fn q(&self) -> BigInt {
        self.field_order().into()
    }

    /// The prime p.
    pub fn characteristic(&self) -> u64 {
        self.characteristic
    }

    /// The degree of the field over `F_p`.
    pub fn field_degree(&self) -> usize {
        self.degree
    }

    /// The size q of the field.
    pub fn field_order(&self) -> BigUint {
        BigUint::from(self.characteristic).pow(self.degree as u32)
    }

    /// The genus g.
    pub fn genus(&self) -> usize {
        self.l.len() / 2
    }

    /// The `2g + 1` coefficients of L, constant term first.
    pub fn l_polynomial(&self) -> &[BigInt] {
        &self.l
    }

    /// The same as a polynomial in `T`, which Sage, Magma and GP read.
    pub fn l_polynomial_text(&self) -> String {
        crate::text::write::l_polynomial(&self.l)
    }

    /// The trace of Frobenius, `q + 1` less the number of points.
    pub fn trace(&self) -> BigInt {
        self.l.get(1).map_or_else(BigInt::zero, |a| -a)
    }

    /// The monic characteristic polynomial of Frobenius, constant term first: Sage's
    /// `frobenius_polynomial` and PARI's `hyperellcharpoly`.
    pub fn characteristic_polynomial(&self) -> Vec<BigInt> {
        self.l.iter().rev().cloned().collect()
    }

    /// The numbers of points over the extensions of degree 1 to `count`.
    pub fn point_counts(&self, count: usize) -> Vec<BigInt> {
        let q = self.q();
        weil::power_sums(&self.l, count).into_iter().zip(1..).map(|(sum, k)| q.pow(k) + 1u32 - sum).collect()
    }

    /// The number of points over the extension of degree `k`.
    ///
    /// # Panics
    /// If `k` is 0.
    pub fn points(&self, k: usize) -> BigInt {
        self.point_counts(k).pop().expect("an extension has degree at least 1")
    }

    /// The order of the Jacobian over the extension of degree `k`.
    ///
    /// # Panics
    /// If `k` is 0.
    pub fn jacobian_order(&self, k: usize) -> BigInt {
        if k == 1 { self.l.iter().sum() } else { self.base_change(k).l.iter().sum() }
    }

    /// The zeta function of the same curve over the extension of degree `k`.
    ///
    /// # Panics
    /// If `k` is 0.
    #[must_use]
    pub fn base_change(&self, k: usize) -> Self {
        assert!(k > 0, "an extension has degree at least 1");
        let sums: Vec<BigInt> =
            weil::power_sums(&self.l, k * self.genus()).into_iter().skip(k - 1).step_by(k).collect();
        let half = weil::from_power_sums(&sums).expect("powers of algebraic integers are algebraic integers");
        Self { l: weil::completed(half, &self.q().pow(k as u32)), degree: self.degree * k, ..*self }
    }

    /// The zeta function of the curve with closed points of the given degrees removed; with none, its own.
    ///
    /// [`NondegenerateCurve::boundary_places`](crate::cohomology::NondegenerateCurve::boundary_places) gives
    /// the points missing from the affine or torus part.
    pub fn without_places(&self, degrees: impl IntoIterator<Item = usize>) -> RationalFunction {
        let times = |l: Vec<BigInt>, degree: usize| stretched_product(&l, &[1.into(), (-1).into()], degree);
        let numerator = degrees.into_iter().fold(self.l.clone(), times);
        RationalFunction { numerator, denominator: vec![BigInt::one(), -(self.q() + 1u32), self.q()] }
    }

    /// The p-rank of the Jacobian: the degree of L modulo p.
    pub fn p_rank(&self) -> usize {
        self.l.iter().rposition(|a| inline(a) % IBig::from(self.characteristic) != IBig::ZERO).unwrap_or(0)
    }

    /// The `2g` slopes of the Newton polygon of L, ascending, scaled so that q has valuation 1.
    pub fn newton_slopes(&self) -> Vec<Ratio<i64>> {
        let values: Vec<_> =
            self.l.iter().map(|a| valuation(&inline(a).into(), self.characteristic)).collect();
        let slopes =
            |(fall, run): (i64, i64)| vec![Ratio::new(-fall, run * self.degree as i64); run as usize];
        maclane::sides(&values, None).into_iter().rev().flat_map(slopes).collect()
    }

    /// The LMFDB label of the isogeny class of the Jacobian.
    pub fn isogeny_label(&self) -> String {
        let mut label = format!("{}.{}.", self.genus(), IBig::from(self.characteristic).pow(self.degree));
        for (place, a) in self.l[1..=self.genus()].iter().enumerate() {
            label.extend([(place > 0).then_some('_'), a.is_negative().then_some('a')].into_iter().flatten());
            label.extend(a.magnitude().to_radix_be(26).into_iter().map(|digit| char::from(b'a' + digit)));
        }
        label
    }

    /// The `g` angles θ in `[0, π]`, ascending, such that the eigenvalues of Frobenius are `√q·e^(±iθ)`.
    /// They are rounded, and meant for pictures and statistics.
    pub fn frobenius_angles(&self) -> Vec<f64> {
        // The roots of h are 2√q·cos θ. Those of each derivative separate those of the one before.
        const BITS: usize = 48;
        let real =
            riemann::real_polynomial(&self.l.iter().map(inline).collect::<Vec<_>>(), &inline(&self.q()));
        let scale = inline(&(self.q() << (2 * BITS + 2)).sqrt());
        let rescaled = |(i, c): (usize, &IBig)| (c * scale.pow(i)) << (2 * BITS * (real.len() - 1 - i));
        let first: Vec<IBig> = real.iter().enumerate().map(rescaled).collect();
        let tower: Vec<Vec<IBig>> =
            std::iter::successors(Some(first), |h| Some(riemann::derivative(h))).take(self.genus()).collect();
        let mut roots: Vec<i64> = Vec::new();
        for h in tower.iter().rev() {
            let fences = [&[1 << BITS], &roots[..], &[-(1 << BITS)]].concat();
            let bisect = |(index, fence): (usize, &[i64])| {
                let (mut high, mut low) = (fence[0], fence[1]);
                while high - low > 1 {
                    let middle = low.midpoint(high);
                    let value = h.iter().rev().fold(IBig::ZERO, |value, c| value * middle + c);
                    (high, low) =
                        if (value > IBig::ZERO) == (index % 2 == 0) { (middle, low) } else { (high, middle) };
                }
                high
            };
            roots = fences.windows(2).enumerate().map(bisect).collect();
        }
        roots.iter().map(|root| (root.to_f64().unwrap_or(0.0) / (1u64 << BITS) as f64).acos()).collect()
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    characteristic: String,
    degree: usize,
    l_polynomial: Vec<String>,
}

#[cfg(feature = "serde")]
impl From<ZetaFunction> for Stored {
    fn from(zeta: ZetaFunction) -> Self {
        let l_polynomial = zeta.l.iter().map(BigInt::to_string).collect();
        Self { characteristic: zeta.characteristic.to_string(), degree: zeta.degree, l_polynomial }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for ZetaFunction {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        fn number<T: std::str::FromStr>(text: &str) -> Result<T> {
            text.parse().map_err(|_| Error::input(format!("{text:?} is no integer in range")))
        }
        let l = stored.l_polynomial.iter().map(|a| number(a)).collect::<Result<_>>()?;
        Self::new(number(&stored.characteristic)?, stored.degree, l)
    }
}
