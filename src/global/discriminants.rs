//! The primes that may be bad: those at which no model has a map to the line that is plainly good.

use crate::algebra::{LaurentRing, Univariate};
use crate::curves::global::minimise;
use crate::curves::{Branching, CyclicCover, GlobalEquation, RationalCurve, Standard};
use crate::methods::Context;
use crate::number_field::divisors::{Divisors, price, rough_part};
use crate::number_field::{Number, NumberField, Q, bits, content, outline};
use crate::ring::Ring;
use crate::support::{Result, Work, is_prime, optional};
use dashu_int::UBig;
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_ratio::RBig;
use num_bigint::BigUint;
use std::collections::BTreeSet;

/// The seconds that factoring may take, and the search for a smaller model before it.
const FACTORING_SECONDS: f64 = 2.0;
const MINIMISING_SECONDS: f64 = 1.0;
/// The slopes `k` of the further maps `x + k·y`.
const SLOPES: [i64; 2] = [1, -2];

/// The primes that may be bad.
pub(super) struct PossiblyBad {
    pub(super) primes: BTreeSet<u64>,
    /// The product of the numbers that resisted factoring, and of primes past the limit.
    pub(super) unfactored: Option<BigUint>,
    /// Whether a divisor of that is proved to be bad.
    pub(super) is_unfactored_bad: bool,
}

/// The numerator times the denominator.
fn height(number: &RBig) -> UBig {
    number.numerator().unsigned_abs() * number.denominator()
}

/// The norm of a number, after its price: Euclid's algorithm on polynomials whose coefficients grow to its size.
fn norm(field: &NumberField, a: &Number, work: &Work) -> Result<RBig> {
    let (degree, is_rational) = (field.degree(), a[1..].iter().all(RBig::is_zero));
    let longest = |numbers: &[RBig]| numbers.chunks(1).map(bits).max().unwrap_or(0);
    let (operations, size) =
        if is_rational { (1, longest(a)) } else { (degree * degree, longest(a) + longest(field.modulus())) };
    price(operations as f64, degree * size, work).map(|()| field.norm(a))
}

/// Up to sign, the norm of the discriminant of a monic polynomial with no repeated root. Monic remainders keep Euclid's algorithm
/// from swelling.
fn discriminant(field: &NumberField, monic: &[Number], work: &Work) -> Result<RBig> {
    let ring = Univariate(field);
    let (mut a, mut b, mut product) = (monic.to_vec(), ring.derivative(monic), RBig::ONE);
    while let Some(leading) = b.last() {
        let longest = a.iter().chain(&b).map(|c| bits(c)).max().unwrap_or(0);
        let operations = (a.len() - b.len() + 2) * b.len() * field.degree();
        price(4.0 * operations as f64, longest, work)?;
        price(4.0, bits(std::slice::from_ref(&product)).max(longest * a.len()), work)?;
        product *= norm(field, leading, work)?.pow((a.len() - 1) as _);
        b = ring.monic(&b);
        (a, b) = (b.clone(), ring.rem(a, &b));
    }
    Ok(product)
}

/// Where one model is not plainly good.
struct Obstructions {
    /// The divisors of the first two include every tame prime at which the branch points leave the affine line or meet.
    denominator: UBig,
    discriminant: UBig,
    /// Its divisors include those at which the whole line is branched.
    leading: UBig,
}

impl Obstructions {
    fn new(field: &NumberField, branching: &Branching, work: &Work) -> Result<Self> {
        Ok(Self {
            denominator: content(&mut branching.locus.iter().flatten()).denominator().clone(),
            discriminant: height(&discriminant(field, &branching.locus, work)?),
            leading: height(&norm(field, &branching.leading, work)?),
        })
    }

    /// The same for a cover without the rational content of its polynomial, and that content. It twists the cover.
    fn of_cover(field: &NumberField, cover: &CyclicCover<Number>, work: &Work) -> Result<(Self, UBig)> {
        let twist = content(&mut cover.branching.iter().flatten());
        let branching = Univariate(field).scale(&cover.branching, &field.constant(RBig::ONE / &twist));
        let cover = CyclicCover { branching, ..cover.clone() };
        let branching = Branching::new(field, &cover.equation(field), Some(&cover), work)?;
        Ok((Self::new(field, &branching, work)?, height(&twist)))
    }

    fn all(&self) -> [UBig; 3] {
        [&self.denominator, &self.discriminant, &self.leading].map(UBig::clone)
    }

    fn product(&self) -> UBig {
        self.all().into_iter().product()
    }
}

/// Numbers whose divisors include every bad prime that is not among some known ones.
struct Multiples<'a> {
    field: &'a NumberField,
    found: Divisors,
    /// They have no small divisors.
    numbers: Vec<UBig>,
    work: &'a Work,
}

impl Multiples<'_> {
    fn extend(&mut self, numbers: impl IntoIterator<Item = UBig>) {
        self.numbers.extend(numbers.into_iter().map(|number| rough_part(number, &mut self.found.primes)));
    }

    /// The primes up to the degree of a map may be wild.
    fn admit_map(&mut self, degree: usize) {
        self.found.primes.extend((2..=degree as u64).filter(|&n| is_prime(n)));
    }

    fn are_easy(&self) -> bool {
        self.numbers.iter().all(|number| number.bit_len() <= u64::BITS as usize)
    }

    /// Keeps only the primes that divide this multiple of the bad ones too.
    fn intersect(&mut self, other: &UBig) -> Result<()> {
        for number in &mut self.numbers {
            price(10.0, number.bit_len().max(other.bit_len()), self.work)?;
            *number = other.gcd(&*number);
        }
        Ok(())
    }

    /// Most of one map's obstructions belong to the map, and not to the curve. This keeps what they share with other maps.
    fn intersect_maps(&mut self, f: &GlobalEquation, skipped: usize) -> Result<()> {
        let ring = LaurentRing::new(self.field.clone());
        let map = |index: usize, work: &Work| match index {
            0 => Ok(f.clone()),
            1 => Ok(f.moved(|[i, j]| [j, i])),
            _ => {
                work.spend(f.terms().len() as f64 * (f.highest()[0] as f64).powi(2), Q.weight())?;
                let x = ring.with_integers([([1, 0], 1), ([0, 1], -SLOPES[index - 2])]);
                Ok(ring.substitute(f, &[x, ring.with_integers([([0, 1], 1)])]))
            }
        };
        for index in skipped..2 + SLOPES.len() {
            if self.are_easy() {
                break;
            }
            let found = map(index, &self.work.fresh()).and_then(|other| {
                let branching = Branching::new(self.field, &other, None, &self.work.fresh())?;
                Ok(Some((Obstructions::new(self.field, &branching, &self.work.fresh())?, branching.degree)))
            });
            let Some((obstructions, degree)) = optional(found)? else { break };
            self.intersect(&obstructions.product())?;
            self.admit_map(degree);
        }
        Ok(())
    }

    /// Finds the divisors for a plane model that is no cover.
    fn of_plane_model(&mut self, f: &GlobalEquation, branching: &Branching) -> Result<()> {
        self.extend(Obstructions::new(self.field, branching, &self.work.fresh())?.all());
        self.admit_map(branching.degree);
        self.intersect_maps(f, 1)?;
        if !self.are_easy()
            && let Some(smaller) =
                optional(minimise::plane(self.field, f, &self.work.within(MINIMISING_SECONDS)))?
        {
            self.intersect_maps(&smaller, 0)?;
        }
        self.found.add(std::mem::take(&mut self.numbers), &|_| true, FACTORING_SECONDS, &self.work.fresh())
    }

    /// Finds the divisors for a cover, and says whether one of those that resist is proved to be bad.
    fn of_cover(&mut self, cover: &CyclicCover<Number>) -> Result<bool> {
        let (mut obstructions, mut twist) = Obstructions::of_cover(self.field, cover, &self.work.fresh())?;
        let given = obstructions.product() * &twist;
        if rough_part(given.clone(), &mut BTreeSet::new()).bit_len() > u64::BITS as usize
            && let Some(smaller) =
                optional(minimise::cover(self.field, cover, &self.work.within(MINIMISING_SECONDS)))?
        {
            (obstructions, twist) = Obstructions::of_cover(self.field, &smaller, &self.work.fresh())?;
        }
        self.extend(obstructions.all());
        self.intersect(&given)?;
        self.admit_map(cover.degree);
        // A part of the twist that is an exact power, and obstructs nothing else, only scales `y`.
        let others = self.numbers.clone();
        let matters = |part: &UBig| {
            let mut rest = twist.clone();
            let is_power = rest.remove(part).is_some_and(|count| count.is_multiple_of(cover.degree));
            !is_power || others.iter().chain([&rest]).any(|other| !part.gcd(other).is_one())
        };
        self.extend([twist.clone()]);
        self.found.add(std::mem::take(&mut self.numbers), &matters, FACTORING_SECONDS, &self.work.fresh())?;
        // The root of the discriminant lies in the field of the 2-torsion. So the Jacobian is bad where it has odd
        // valuation. No part is a square.
        let has_odd_valuation = |part: &UBig| {
            let count = obstructions.discriminant.clone().remove(part).unwrap_or(0);
            count % 2 == 1 && part.gcd(&obstructions.discriminant / part.pow(count)).is_one()
        };
        Ok(cover.degree == 2 && self.found.rest.iter().any(has_odd_valuation))
    }
}

impl PossiblyBad {
    pub(super) fn new(curve: &RationalCurve, context: &Context) -> Result<Self> {
        let (field, work) = (curve.field(), &context.work());
        let mut multiples = Multiples { field, found: Divisors::default(), numbers: Vec::new(), work };
        let is_unfactored_bad = match curve.standard(work)? {
            Some(Standard { cover: Some(cover), .. }) => multiples.of_cover(cover)?,
            model => {
                let f = model.map_or_else(|| curve.plane(work), |model| Ok(&model.equation))?;
                multiples.of_plane_model(f, &curve.line_map(f, None, work)?.branching).map(|()| false)?
            }
        };
        // The primes at which Dedekind's theorem fails in the curve's field.
        let slope = field.reduced(Univariate(&Q).derivative(field.modulus()));
        multiples.extend([
            height(&norm(field, &slope, &work.fresh())?),
            height(&content(&mut field.modulus().iter())),
        ]);
        let Multiples { mut found, numbers, .. } = multiples;
        found.add(numbers, &|_| true, FACTORING_SECONDS, &work.fresh())?;
        let rest: UBig = found.rest.iter().collect::<BTreeSet<_>>().into_iter().product();
        let unfactored = (!rest.is_one()).then(|| outline(&rest.into()).magnitude().clone());
        Ok(Self { primes: found.primes, unfactored, is_unfactored_bad })
    }
}
