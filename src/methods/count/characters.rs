//! The traces of `y² = F(x)` over a range of primes, as sums of quadratic characters.

use crate::algebra::Univariate;
use crate::curves::Branching;
use crate::methods::{Context, Family, Found, RangeOffer, RangeSolver, Wanted, constants, prime_count};
use crate::number_field::{Number, Prime};
use crate::support::{Modulus, Result};
use crate::weil;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The arithmetic progressions of `x` that run side by side.
const LANES: usize = 16;
/// The table of characters has a byte for each residue.
const LARGEST_PRIME: u64 = 1 << 24;

constants! {
    /// The seconds for each `x`, and for each coefficient of `F` there.
    CHARACTER = 1.3e-9;
    DIFFERENCE = 4e-11;
}

pub(super) struct CharacterSums {
    f: Vec<Number>,
    genus: usize,
    branching: Arc<Branching>,
    wanted: Wanted,
}

/// The sum of the quadratic characters of the values of `f`, which come from a table of differences.
fn character_sum(field: Modulus, f: &[u64]) -> i64 {
    let (p, mut characters, mut square) = (field.value as u32, vec![-1i8; field.value as usize], 0);
    for root in 0..p / 2 {
        square = field.add(square, u64::from(2 * root + 1));
        characters[square as usize] = 1;
    }
    characters[0] = 0;
    let value = |x: usize| Univariate(&field).evaluate(f, &(x as u64 % field.value)) as u32;
    let mut differences: Vec<[u32; LANES]> =
        (0..f.len()).map(|k| std::array::from_fn(|lane| value(k * LANES + lane))).collect();
    for order in 1..f.len() {
        for k in (order..f.len()).rev() {
            differences[k] = std::array::from_fn(|lane| {
                field.sub(differences[k][lane].into(), differences[k - 1][lane].into()) as u32
            });
        }
    }
    pulp::Arch::new().dispatch(Walk { differences, characters, p }).into()
}

/// The trace of `y² = f(x)`, for a separable `f` and an odd p.
pub(in crate::methods) fn trace(field: Modulus, f: &[u64]) -> i64 {
    let at_infinity = match f.len() % 2 {
        0 => 0,
        _ if field.is_square(f[f.len() - 1]) => 1,
        _ => -1,
    };
    -character_sum(field, f) - at_infinity
}

/// The walk through all values. A closure would be compiled without the processor's vectors.
struct Walk {
    differences: Vec<[u32; LANES]>,
    characters: Vec<i8>,
    p: u32,
}

impl pulp::WithSimd for Walk {
    type Output = i32;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) -> i32 {
        let (Self { mut differences, characters, p }, mut sum) = (self, 0);
        let modulus = simd.splat_u32s(p);
        for first in (0..p as usize).step_by(LANES) {
            for &value in &differences[0][..LANES.min(p as usize - first)] {
                sum += i32::from(characters[value as usize]);
            }
            let (vectors, _) = S::as_mut_simd_u32s(differences.as_flattened_mut());
            for place in 0..vectors.len() - LANES / S::U32_LANES {
                let next = simd.add_u32s(vectors[place], vectors[place + LANES / S::U32_LANES]);
                vectors[place] = simd.min_u32s(next, simd.sub_u32s(next, modulus));
            }
        }
        sum
    }
}

impl CharacterSums {
    pub(super) fn new(family: &Family<'_>) -> Option<Self> {
        let &Family { genus, wanted, .. } = family;
        let is_enough = wanted == Wanted::Trace || genus == 1;
        let cover = family.model.cover.as_ref().filter(|cover| cover.degree == 2 && is_enough)?;
        Some(Self { f: cover.branching.clone(), genus, branching: family.branching.clone(), wanted })
    }
}

impl RangeSolver for CharacterSums {
    fn offer(&self, numbers: &RangeInclusive<u64>, _: &Context) -> Option<RangeOffer> {
        let points =
            numbers.start().midpoint(*numbers.end()) as f64 + (4 * LANES * self.f.len().pow(2)) as f64;
        let seconds =
            prime_count(numbers) * points * (CHARACTER.get() + DIFFERENCE.get() * self.f.len() as f64);
        (*numbers.end() <= LARGEST_PRIME).then_some(RangeOffer {
            last: *numbers.end(),
            seconds,
            is_shared: false,
        })
    }

    fn answer(&self, ideal: &Prime) -> Result<Option<Found>> {
        let Some(f) = ideal.reduce_to_words(&self.f).filter(|_| self.branching.is_good(ideal)) else {
            return Ok(None);
        };
        let (trace, prime) = (trace(ideal.words(), &f), ideal.characteristic());
        weil::checked_trace(trace.into(), &prime.into(), self.genus)?;
        Found::new(prime, trace, None, self.wanted).map(Some)
    }
}
