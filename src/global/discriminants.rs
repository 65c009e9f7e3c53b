//! The primes that may be bad: those at which no model has a map to the line that is plainly good.

use super::ConductorPrime;
use crate::algebra::{LaurentRing, Univariate};
use crate::curves::global::{ConicCover, PlaneForm, discriminant, minimise};
use crate::curves::{Branching, CyclicCover, GlobalEquation, RationalCurve};
use crate::local::Proof;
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
use std::ops::RangeInclusive;

/// The seconds that the search for a smaller model may take.
const MINIMISING_SECONDS: f64 = 1.0;
/// The seconds for the discriminant of a plane curve. Past them, its maps to the line serve.
const DISCRIMINANT_SECONDS: f64 = 0.5;
/// The slopes `k` of the further maps `x + k·y`.
const SLOPES: [i64; 2] = [1, -2];

/// The primes that may be bad.
pub(super) struct PossiblyBad {
    pub(super) primes: BTreeSet<u64>,
    /// The product of the numbers that resisted factoring, and of primes past the limit.
    pub(super) unfactored: Option<BigUint>,
    /// Whether a divisor of that is proved to be bad.
    pub(super) is_unfactored_bad: bool,
    /// The primes in it that may be bad, and the part that is left.
    pub(super) large_primes: Vec<ConductorPrime>,
    pub(super) cofactor: Option<BigUint>,
}

/// The norm of the discriminant of an integral model: a double cover, or a smooth plane curve.
struct Discriminant {
    norm: UBig,
    /// For a double cover, the integer by which that model is twisted.
    twist: Option<UBig>,
}

impl Discriminant {
    /// Bounds on the exponent at a prime that is unramified in the field, and above `2g + 1`. No exponent is above `most`.
    fn exponents(&self, prime: &UBig, most: u32) -> RangeInclusive<u32> {
        let value = |number: &UBig| number.clone().remove(prime).unwrap_or(0) as u32;
        match (value(&self.norm), self.twist.as_ref().map(|twist| value(twist) % 2)) {
            // The model is smooth, or has one node. After a ramified twist, inertia then fixes nothing.
            (0 | 1, Some(1)) => most..=most,
            (own @ (0 | 1), _) => own..=own,
            // The root of a double cover's discriminant lies in the field of its 2-torsion. No blow-up raises its value.
            (own, Some(0)) => own % 2..=own.min(most),
            (own, Some(_)) => own % 2..=most,
            (_, None) => 0..=most,
        }
    }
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
            discriminant: height(&norm(
                field,
                &discriminant::of_monic(field, &branching.locus, work)?,
                work,
            )?),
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
    discriminant: Option<Discriminant>,
    /// Those for factoring.
    seconds: f64,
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

    /// Finds the divisors for a smooth plane curve.
    fn of_plane_form(&mut self, form: &PlaneForm, genus: usize) -> Result<()> {
        let (field, work) = (self.field, self.work);
        let mut own = height(&norm(field, &form.discriminant, work)?);
        self.extend([own.clone()]);
        let smaller = || match minimise::plane(field, &form.equation, &work.within(MINIMISING_SECONDS))? {
            Some(f) => PlaneForm::new(field, &f, genus, &work.within(DISCRIMINANT_SECONDS)),
            None => Ok(None),
        };
        if !self.are_easy()
            && let Some(smaller) = optional(smaller())?
        {
            own = height(&norm(field, &smaller.discriminant, work)?);
            self.intersect(&own)?;
        }
        self.discriminant = Some(Discriminant { norm: own, twist: None });
        self.found.add(std::mem::take(&mut self.numbers), &|_| true, self.seconds, &work.fresh())
    }

    /// Takes the discriminant of a double cover, if it is soon factored.
    fn of_small_cover(&mut self, curve: &RationalCurve, cover: &CyclicCover<Number>) -> Result<bool> {
        let (own, mut primes) = (
            height(&norm(self.field, curve.cover_discriminant(cover, self.work)?, self.work)?),
            BTreeSet::new(),
        );
        let rough = rough_part(own, &mut primes);
        let is_small = rough.bit_len() < u64::BITS as usize;
        if is_small {
            self.found.primes.extend(primes);
            self.numbers.push(rough);
        }
        Ok(is_small)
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
        self.found.add(std::mem::take(&mut self.numbers), &|_| true, self.seconds, &self.work.fresh())
    }

    /// Finds the divisors for a cover, and says whether one of those that resist is proved to be bad.
    fn of_cover(&mut self, cover: &CyclicCover<Number>) -> Result<bool> {
        let (mut obstructions, mut twist) = Obstructions::of_cover(self.field, cover, &self.work.fresh())?;
        let (given, mut last) = (obstructions.product() * &twist, cover.branching.clone());
        if rough_part(given.clone(), &mut BTreeSet::new()).bit_len() > u64::BITS as usize
            && let Some(smaller) =
                optional(minimise::cover(self.field, cover, &self.work.within(MINIMISING_SECONDS)))?
        {
            (obstructions, twist) = Obstructions::of_cover(self.field, &smaller, &self.work.fresh())?;
            last = smaller.branching;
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
        self.found.add(std::mem::take(&mut self.numbers), &matters, self.seconds, &self.work.fresh())?;
        if cover.degree == 2 && !self.found.large_primes.is_empty() {
            let primitive = Univariate(self.field)
                .scale(&last, &self.field.constant(RBig::ONE / content(&mut last.iter().flatten())));
            let own = discriminant::of_double_cover(self.field, &primitive, &self.work.fresh())?;
            self.discriminant = Some(Discriminant {
                norm: height(&norm(self.field, &own, self.work)?),
                twist: Some(twist.clone()),
            });
        }
        // The root of the discriminant lies in the field of the 2-torsion. So the Jacobian is bad where it has odd
        // valuation. No part is a square.
        let has_odd_valuation = |part: &UBig| {
            let count = obstructions.discriminant.clone().remove(part).unwrap_or(0);
            count % 2 == 1 && part.gcd(&obstructions.discriminant / part.pow(count)).is_one()
        };
        Ok(cover.degree == 2 && self.found.rest.iter().any(has_odd_valuation))
    }
}

fn product<'a>(numbers: impl Iterator<Item = &'a UBig>) -> Option<BigUint> {
    let product: UBig = numbers.collect::<BTreeSet<_>>().into_iter().product();
    (!product.is_one()).then(|| outline(&product.into()).magnitude().clone())
}

impl PossiblyBad {
    /// Those of a double cover of a conic, from those over a quadratic extension, among which are the ones that ramify in it.
    fn of_conic_cover(cover: &ConicCover, seconds: f64, context: &Context) -> Result<Self> {
        let mut found = Self::new(&cover.first_splitting(&context.work())?.curve, seconds, context)?;
        // A large prime is unramified there, so its exponent in the norm is doubled.
        for ConductorPrime { exponent_bounds: bounds, .. } in &mut found.large_primes {
            *bounds = bounds.start().div_ceil(2)..=bounds.end() / 2;
        }
        Ok(Self { is_unfactored_bad: false, ..found })
    }

    /// It factors for about these `seconds`.
    pub(super) fn new(curve: &RationalCurve, seconds: f64, context: &Context) -> Result<Self> {
        if let Some(cover) = optional(curve.conic_cover(&context.work()))? {
            return Self::of_conic_cover(cover, seconds, context);
        }
        let (field, work, mut is_unfactored_bad) = (curve.field(), &context.work(), false);
        let mut multiples = Multiples {
            field,
            found: Divisors::default(),
            numbers: Vec::new(),
            discriminant: None,
            seconds,
            work,
        };
        let model = curve.standard(work)?;
        if let Some(cover) = model.and_then(|model| model.cover.as_ref()) {
            is_unfactored_bad = !(cover.degree == 2 && multiples.of_small_cover(curve, cover)?)
                && multiples.of_cover(cover)?;
        } else if let Some(form) = optional(curve.plane_form(&work.within(DISCRIMINANT_SECONDS)))? {
            multiples.of_plane_form(form, curve.genus())?;
        } else {
            let f = model.map_or_else(|| curve.plane(work), |model| Ok(&model.equation))?;
            multiples.of_plane_model(f, &curve.line_map(f, None, work)?.branching)?;
        }
        // The primes at which Dedekind's theorem fails in the curve's field.
        let of_field = [
            height(&norm(field, &field.slope(), &work.fresh())?),
            height(&content(&mut field.modulus().iter())),
        ];
        multiples.extend(of_field.clone());
        let Multiples { mut found, numbers, discriminant, .. } = multiples;
        found.add(numbers, &|_| true, seconds, &work.fresh())?;

        let (most, mut large_primes) = (2 * (curve.genus() * field.degree()) as u32, Vec::new());
        for prime in found.large_primes.clone() {
            // One that may be ramified in the field stays in the part that is not factored.
            if of_field.iter().any(|number| (number % &prime).is_zero()) {
                found.large_primes.remove(&prime);
                continue;
            }
            let exponent_bounds = discriminant.as_ref().map_or(0..=most, |own| own.exponents(&prime, most));
            is_unfactored_bad |= *exponent_bounds.start() > 0;
            if exponent_bounds == (0..=0) {
                found.rest.retain(|number| *number != prime);
                continue;
            }
            let (prime, proof) = (
                outline(&prime.into()).magnitude().clone(),
                discriminant.as_ref().map(|_| Proof::Discriminant),
            );
            let l_polynomial = (*exponent_bounds.start() == most).then(|| vec![1.into()]);
            large_primes.push(ConductorPrime { prime, exponent_bounds, l_polynomial, proof, local: None });
        }
        let cofactor = product(found.rest.iter().filter(|number| !found.large_primes.contains(number)));
        Ok(Self {
            unfactored: product(found.rest.iter()),
            primes: found.primes,
            is_unfactored_bad,
            large_primes,
            cofactor,
        })
    }
}
