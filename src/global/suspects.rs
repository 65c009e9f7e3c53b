//! The primes that may be bad: those at which no map to the line is plainly good.

use crate::algebra::laurent::LaurentRing;
use crate::algebra::univariate::Univariate;
use crate::curves::global::{Branching, GlobalEquation, RationalCurve};
use crate::methods::options::Context;
use crate::ring::Ring;
use crate::ring::number_field::{NumberField, Q, bits, content, outline};
use crate::support::error::{Result, optional};
use crate::support::gather::Gather;
use crate::support::primality::{is_prime, is_probable_prime};
use crate::support::work::Work;
use dashu_ratio::RBig;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};
use std::collections::BTreeSet;

/// Divisors below this are found by trial.
const TRIAL: u64 = 1 << 12;
/// The seconds that factoring may take, and the steps of Pollard's rho between two looks at the meter.
const FACTORING_SECONDS: f64 = 3.0;
const RHO_STEPS: usize = 1 << 12;
/// The slopes `k` of the further maps `x + k·y`.
const SLOPES: [i64; 2] = [1, -2];

pub(super) struct Suspects {
    pub(super) primes: BTreeSet<u64>,
    /// The product of the numbers that resisted factoring, and of primes past the limit. It may be 1.
    pub(super) unfactored: BigUint,
}

/// The numerator times the denominator.
fn height(number: &RBig) -> BigUint {
    (outline(number.numerator()) * outline(&number.denominator().clone().into())).magnitude().clone()
}

/// Numbers whose divisors include every tame prime at which the branch points meet, leave the affine line, or take
/// the whole line with them.
fn obstructions(field: &NumberField, branching: &Branching, work: &Work) -> Result<Vec<BigUint>> {
    let unit = content(&mut branching.locus.iter().flatten());
    let (ring, denominator) = (Univariate(field), RBig::from(unit.denominator().clone()));
    let (locus, length) =
        (ring.scale(&branching.locus, &field.constant(denominator.clone())), branching.locus.len());
    work.euclid(length * field.degree(), bits(&locus.concat()) / 64 + Q.weight())?;
    let discriminant = field.norm(&ring.resultant(&locus, &ring.derivative(&locus)));
    Ok([&denominator, &field.norm(&branching.leading), &discriminant].map(height).into())
}

/// Most of one map's obstructions belong to the map, and not to the curve. This keeps the part that they share with
/// other maps, and returns the greatest degree among those.
fn keep_shared(field: &NumberField, f: &GlobalEquation, numbers: &mut [BigUint], work: &Work) -> Result<u64> {
    let (ring, mut degree) = (LaurentRing::new(field.clone()), 0);
    let sheared =
        SLOPES.map(|k| [ring.with_integers([([1, 0], 1), ([0, 1], -k)]), ring.with_integers([([0, 1], 1)])]);
    for other in std::iter::once(f.moved(|[i, j]| [j, i]))
        .chain(sheared.iter().map(|images| ring.substitute(f, images)))
    {
        let found = Branching::new(field, &other, None, &work.fresh())
            .and_then(|branching| obstructions(field, &branching, &work.fresh()));
        let Some(product) = optional(found.map(|found| Some(found.iter().product::<BigUint>())))? else {
            break;
        };
        numbers.iter_mut().for_each(|number| *number = number.gcd(&(&product % &*number)));
        degree = degree.max(other.highest()[1] as u64);
        if numbers.iter().all(|number| number.bits() <= u64::from(u64::BITS)) {
            break;
        }
    }
    Ok(degree)
}

/// A proper divisor of a composite number: a root, or by Pollard's rho. `None` once the meter has run out.
fn divisor(number: &BigUint, work: &Work) -> Result<Option<BigUint>> {
    let exponents = (2..=number.bits() as u32 / TRIAL.ilog2()).filter(|&exponent| is_prime(exponent.into()));
    if let Some(root) = exponents
        .map(|exponent| (number.nth_root(exponent), exponent))
        .find(|(root, exponent)| root.pow(*exponent) == *number)
    {
        return Ok(Some(root.0));
    }
    let search = || {
        for round in 1u32.. {
            let steps = RHO_STEPS << round.min(20);
            work.spend(10.0 * steps as f64, number.bits() as usize / 32)?;
            if let (Some(found), _) = num_prime::factor::pollard_rho(number, 2u32.into(), round.into(), steps)
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    };
    optional(search())
}

impl Suspects {
    /// Takes in the prime divisors of some numbers.
    fn factor(&mut self, mut pending: Vec<BigUint>, work: &Work) -> Result<()> {
        let mut resisting: Vec<BigUint> = Vec::new();
        for prime in (2..TRIAL).filter(|&n| is_prime(n)) {
            self.primes.extend(pending.iter().any(|number| (number % prime).is_zero()).then_some(prime));
        }
        loop {
            crate::support::sort::by(&mut pending, |a, b| b.cmp(a));
            let Some(mut number) = pending.pop() else { break };
            for &prime in &self.primes {
                while (&number % prime).is_zero() {
                    number /= prime;
                }
            }
            // What two numbers share needs no search.
            let shared = pending
                .iter()
                .chain(&resisting)
                .map(|other| other.gcd(&number))
                .find(|shared| !shared.is_one() && *shared != number);
            match number.to_u64().filter(|&small| small >> 63 == 0 && is_prime(small)) {
                Some(prime) => drop(self.primes.insert(prime)),
                None if number.is_one() || resisting.contains(&number) => {}
                None => match shared.map_or_else(
                    || if is_probable_prime(&number) { Ok(None) } else { divisor(&number, work) },
                    |shared| Ok(Some(shared)),
                )? {
                    Some(divisor) => pending.extend([&number / &divisor, divisor]),
                    None => resisting.push(number),
                },
            }
        }
        self.unfactored = resisting.iter().product();
        Ok(())
    }

    pub(super) fn new(curve: &RationalCurve, context: &Context) -> Result<Self> {
        let (field, work) = (&curve.field, context.work());
        let (f, cover) = match curve.standard(&work)? {
            Some(model) => (&model.equation, model.cover.as_ref()),
            None => (curve.plane(&work)?, None),
        };
        let branching = &curve.line_map(f, cover, &work)?.branching;
        let (mut numbers, mut degree) =
            (obstructions(field, branching, &work.fresh())?, branching.degree as u64);
        match cover {
            // What the coefficients share is a high power, which is easier to find by itself.
            Some(cover) => numbers.extend(
                cover
                    .branching
                    .iter()
                    .map(|c| height(&field.norm(c)))
                    .filter(|norm| !norm.is_zero())
                    .take(2)
                    .reduce(|a, b| a.gcd(&b))
                    .map(|shared| shared.gcd(&numbers[2])),
            ),
            None => degree = degree.max(keep_shared(field, f, &mut numbers, &work)?),
        }
        let slope = field.reduced(Univariate(&Q).derivative(field.modulus()));
        numbers.extend([height(&field.norm(&slope)), height(&content(&mut field.modulus().iter()))]);
        let mut suspects =
            Self { primes: (2..=degree).filter(|&n| is_prime(n)).gather(), unfactored: BigUint::one() };
        suspects.factor(numbers, &work.within(FACTORING_SECONDS)).map(|()| suspects)
    }
}
