//! The curves that need no lift: supersingular ones, and those with more automorphisms.

use crate::algebra::{Univariate, hensel};
use crate::curves::Weierstrass;
use crate::methods::Context;
use crate::ring::{Big, FieldElement, FiniteField, Ring, Unramified, Zp};
use crate::support::{Error, Modulus, Result, Stage};
use num_bigint::{BigInt, BigUint};

/// How many points are tried. Any of order above 4 decides.
const POINTS: usize = 40;

/// The trace to `F_2`. The traces of the powers of the generator are the series of `M′/M` at infinity.
pub(super) fn binary_trace(field: &FiniteField, a: &FieldElement) -> u64 {
    let (words, n) = (Modulus::new(2), field.degree());
    let reversed: Vec<u64> = field.modulus().iter().rev().copied().collect();
    let slope: Vec<u64> = reversed.iter().zip((0..=n as u64).rev()).map(|(c, i)| c * i % 2).collect();
    let traces =
        Univariate(&words).mul(&slope, &Univariate(&words).series_inverse(&reversed, n).unwrap_or_default());
    words.dot(a, &traces)
}

/// If an ordinary curve has the invariant 0 or 1728, the cubic of a twist `y² = cubic` over the prime field.
pub(super) fn with_automorphisms(field: &FiniteField, j: &FieldElement) -> Option<[u64; 4]> {
    let known = [(0, [1, 0, 0, 1]), (1728, [0, 1, 0, 1])];
    known.into_iter().find(|entry| *j == field.integer(entry.0)).map(|entry| entry.1)
}

/// The unit root over `field` of that twist. Any other twist has it times a root of unity.
pub(super) fn unit_root(field: &FiniteField, cubic: [u64; 4], digits: u32) -> Result<BigInt> {
    let (p, words) = (field.characteristic(), Modulus::new(field.characteristic()));
    let character = |value: u64| {
        if value == 0 {
            0
        } else if words.is_square(value) {
            1
        } else {
            -1
        }
    };
    let trace: i64 = (0..p).map(|x| -character(Univariate(&words).evaluate(&cubic, &x))).sum();
    let ring = Zp::<Big>::new(p, digits)?;
    let root =
        hensel::simple_root(&ring, &[p as i64, -trace, 1].map(|c| ring.integer(c)), &ring.integer(trace))?;
    Ok(ring.coordinates(&ring.pow(&root, field.degree() as u64)).remove(0).into())
}

/// By Waterhouse it is `k·p^⌈n/2⌉` with a small `k`. The true `k` passes every test, so the last one left is proved.
pub(super) fn supersingular_trace(curve: &Weierstrass<FiniteField>, context: &Context) -> Result<BigInt> {
    let (p, n, mut rng) =
        (curve.ring.characteristic(), curve.ring.degree() as u32, fastrand::Rng::with_seed(1));
    let [step, cofactor] = [n.div_ceil(2), n / 2].map(|exponent| BigUint::from(p).pow(exponent));
    let (largest, pause) =
        (if n % 2 == 0 { 2 } else { u32::from(p < 5) }, || context.budget.report(Stage::Polynomial, 0.0));
    let mut is_left = vec![true; 2 * largest as usize + 1];
    for _ in 0..POINTS {
        if let [only] = (0..is_left.len()).filter(|&k| is_left[k]).collect::<Vec<_>>()[..] {
            return Ok(BigInt::from(step) * (i64::from(largest) - only as i64));
        }
        // The orders are 1 + step·(cofactor − k), from the largest k down.
        let point = curve.random_point(&mut rng, &context.work())?;
        let stepped = curve.times(&point, &step, &pause)?;
        let mut multiple = curve.add(&point, &curve.times(&stepped, &(&cofactor - largest), &pause)?);
        for is_left in &mut is_left {
            *is_left &= multiple.is_none();
            multiple = curve.add(&multiple, &stepped);
        }
    }
    Err(Error::internal("the orders of points leave no trace"))
}
