//! Puts what a caller has given where a proof is missing, and checks it against all that is proved.

use super::residue_curve::SpecialFibre;
use super::{IdealFactor, LocalFactor, Proof, exponent, most_wild};
use crate::algebra::{Univariate, stretched_product};
use crate::curves::RationalCurve;
use crate::methods::Context;
use crate::number_field::{Q, inline, outline, valuation};
use crate::support::{Error, Result};
use crate::text::{cyclotomic, write};
use crate::weil::ZetaFunction;
use dashu_ratio::RBig;
use num_bigint::BigInt;
use std::ops::RangeInclusive;

/// No cyclotomic polynomial of a higher order has at most this degree, up to far past any genus.
pub(crate) fn highest_order(degree: usize) -> usize {
    6 * degree
}

/// `a/b`, if `b` divides `a`. Its constant term is 1.
fn divided(a: &[BigInt], b: &[BigInt]) -> Option<Vec<BigInt>> {
    let [a, b] = [a, b].map(|f| f.iter().map(|c| RBig::from(inline(c))).collect::<Vec<_>>());
    let (quotient, rest) = Univariate(&Q).div_rem(a, &b);
    rest.is_empty().then(|| quotient.iter().map(|c| outline(c.numerator())).collect())
}

/// The part of a factor that has no root of unity, and the part that has nothing else.
fn abelian_and_toric(mut l: Vec<BigInt>, genus: usize) -> [Vec<BigInt>; 2] {
    let mut torus = vec![1.into()];
    for order in 1..=highest_order(genus.min(l.len())) {
        let factor: Vec<_> = cyclotomic(order).iter().rev().map(|c| outline(c.numerator())).collect();
        while let Some(rest) = divided(&l, &factor) {
            (l, torus) = (rest, stretched_product(&torus, &factor, 1));
        }
    }
    [l, torus]
}

impl IdealFactor {
    /// Keeps the exponents that are within some bounds too. `None` if there are none.
    fn narrow(&mut self, bounds: RangeInclusive<u32>) -> Option<()> {
        let (own_least, own_most) = self.exponent_bounds().into_inner();
        let (least, most) = (own_least.max(*bounds.start()), own_most.min(*bounds.end()));
        if least <= most && (least, most) != (own_least, own_most) {
            (self.exponent, self.bounds, self.proof) =
                ((least == most).then_some(least), least..=most, Some(Proof::Given));
        }
        (least <= most).then_some(())
    }

    /// Takes a factor in `T = p^−s`. `None` if no curve of this genus with this fibre and these exponents has it.
    fn take_factor(
        &mut self,
        p: u64,
        l: &[BigInt],
        fibre: Option<&SpecialFibre>,
        genus: usize,
    ) -> Option<()> {
        let own: Vec<_> = l.iter().step_by(self.residue_degree).cloned().collect();
        (stretched_product(&[1.into()], &own, self.residue_degree) == l && own.len() <= 2 * genus + 1)
            .then_some(())?;
        let [weil, torus] = abelian_and_toric(own.clone(), genus);
        let (abelian, toric) =
            (ZetaFunction::new(p, self.residue_degree, weil).ok()?.genus(), torus.len() - 1);
        let fits = fibre.is_none_or(|fibre| (fibre.abelian, &fibre.torus) == (abelian, &torus));
        let unipotent = genus.checked_sub(abelian + toric).filter(|_| fits)?;
        self.narrow(exponent::of_ranks(unipotent, toric, most_wild(p, self.ramification, genus)))?;
        *self = Self { is_factor_given: true, ..self.clone().with_factor(own) };
        Some(())
    }
}

impl LocalFactor {
    /// The places of the ideals of which something is missing.
    fn open(&self, is_missing: fn(&IdealFactor) -> bool) -> Vec<usize> {
        (0..self.ideals.len()).filter(|&place| is_missing(&self.ideals[place])).collect()
    }

    /// Whether it was used or not needed. `None` for a contradiction.
    fn take_exponent(&mut self, total: u32) -> Option<bool> {
        let bounds = Some(self.exponent_bounds()).filter(|bounds| bounds.contains(&total))?;
        let excess = total - bounds.start();
        let open = self.open(|ideal| ideal.exponent.is_none());
        let [only] = open[..] else { return Some(open.is_empty()) };
        let ideal = &mut self.ideals[only];
        let degree = Some(ideal.residue_degree as u32).filter(|&degree| excess.is_multiple_of(degree))?;
        let own = ideal.bounds.start() + excess / degree;
        ideal.narrow(own..=own).map(|()| true)
    }

    /// The same for the factor.
    fn take_factor(&mut self, l: &[BigInt], fibres: &[Option<SpecialFibre>], genus: usize) -> Option<bool> {
        if self.ideals.iter().any(|ideal| ideal.trace.is_some() && ideal.l_polynomial.is_none()) {
            return self
                .trace()
                .is_none_or(|trace| trace == l.get(1).map_or(BigInt::ZERO, |a| -a))
                .then_some(true);
        }
        let (rest, open) = (divided(l, &self.known_part())?, self.open(|ideal| ideal.l_polynomial.is_none()));
        match open[..] {
            [] => (rest.len() == 1).then_some(true),
            [only] => {
                let fibre = fibres.get(only).and_then(Option::as_ref);
                self.ideals[only].take_factor(self.prime, &rest, fibre, genus).map(|()| true)
            }
            _ => Some(false),
        }
    }

    /// The product of the factors that are known above the prime.
    pub(crate) fn known_part(&self) -> Vec<BigInt> {
        let known =
            self.ideals.iter().filter_map(|ideal| Some((ideal.l_polynomial.as_ref()?, ideal.residue_degree)));
        known.fold(vec![1.into()], |product, (l, degree)| stretched_product(&product, l, degree))
    }
}

/// Completes a factor that has all the ideals above its prime. It may come with their `fibres`.
pub(super) fn apply(
    curve: &RationalCurve,
    local: &mut LocalFactor,
    fibres: &[Option<SpecialFibre>],
    context: &Context,
) -> Result<()> {
    let (Some(known), p, mut is_used) = (&curve.known, local.prime, true) else { return Ok(()) };
    if let Some(conductor) = &known.conductor {
        let (given, bounds) =
            (valuation(&inline(&conductor.clone().into()).into(), p).unwrap_or(0), local.exponent_bounds());
        is_used &= local.take_exponent(given as u32).ok_or_else(|| {
            Error::input(format!(
                "the given conductor has the exponent {given} at {p}, and {} is proved to be {}",
                if curve.field_degree() > 1 { "that of the conductor's norm" } else { "it" },
                write::within(&bounds)
            ))
        })?;
    }
    if let Some(l) = known.factors.get(&p) {
        let why = match local.l_polynomial() {
            Some(own) => format!("it is proved to be {}", write::l_polynomial(&own)),
            None => format!(
                "that does not fit the curve, whose exponent there is {}",
                write::within(&local.exponent_bounds())
            ),
        };
        is_used &= local.take_factor(l, fibres, curve.genus()).ok_or_else(|| {
            Error::input(format!("the given factor at {p} is {}, and {why}", write::l_polynomial(l)))
        })?;
    }
    if !is_used {
        context
            .budget
            .warn(&format!("what is given at {p} is not used, since several ideals above it are undecided"));
    }
    Ok(())
}
