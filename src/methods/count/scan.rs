//! The values of a polynomial at all the units of a small field, 32 at a time: Chien's search.
//!
//! At the units `g^i`, the term `g^c·y^j` runs through the progression `g^(c + i·j)`. That is a stretch of a table, so
//! the values are sums of stretches. A *plane* holds one byte of each entry. For odd p that is one coefficient over
//! `F_p`, times the inverse of p modulo 256, so that a sum is a multiple of p exactly if its byte is at most `255/p`.
//! For p = 2 it is eight coefficients.

use super::logarithms::{Log, LogField, ZERO};
use crate::methods::constants;
use num_integer::Integer;

/// The highest degree.
pub(super) const HIGHEST: usize = 16;
const LANES: usize = 32;
const LARGEST_FIELD: f64 = 8192.0;

/// The progressions with one step `j`.
pub(super) struct Progression {
    /// For each `c`, where its stretch starts in a plane.
    starts: Vec<u32>,
    /// The length of a plane.
    pitch: usize,
    bytes: Vec<u8>,
}

pub(super) fn planes(prime: u64, digits: usize) -> usize {
    if prime == 2 { digits.div_ceil(8) } else { digits }
}

constants! {
    /// One polynomial, and each of its terms on one block of lanes.
    POLYNOMIAL = 2e-8;
    BLOCK = 5e-10;
}

/// The time for one polynomial, unless its sums could overflow a byte or the tables would be large.
pub(super) fn seconds(prime: u64, digits: usize, degree: usize) -> Option<f64> {
    let size = (prime as f64).powi(digits as i32);
    let blocks = (size / LANES as f64).ceil() * planes(prime, digits) as f64;
    (degree <= HIGHEST && size <= LARGEST_FIELD && (degree as u64 + 1) * (prime - 1) < 256)
        .then_some(POLYNOMIAL.get() + BLOCK.get() * blocks * (degree + 1) as f64)
}

impl Progression {
    fn new(field: &LogField, step: usize) -> Self {
        let (units, p) = (field.units as usize, field.prime);
        let (cycles, mut logs, mut starts) = (step.gcd(&units), Vec::new(), vec![0; units]);
        // A constant term needs only one entry.
        let length = if step == 0 { 1 } else { units / cycles + units + LANES };
        for first in 0..cycles {
            (0..units / cycles).for_each(|i| starts[(first + i * step) % units] = (logs.len() + i) as u32);
            logs.extend((0..length).map(|i| (first + i * step) % units));
        }
        let inverse = (0..256).find(|byte| byte * p % 256 == 1).unwrap_or(0);
        let byte = |plane: u32, log: usize| match p {
            2 => (field.digits[log] >> (8 * plane)) as u8,
            _ => (field.digits[log] / p.pow(plane) % p * inverse) as u8,
        };
        let mut bytes = Vec::with_capacity(planes(p.into(), field.degree) * logs.len());
        for plane in 0..planes(p.into(), field.degree) as u32 {
            let by_log: Vec<u8> = (0..units).map(|log| byte(plane, log)).collect();
            bytes.extend(logs.iter().map(|&log| by_log[log]));
        }
        Self { starts, pitch: logs.len(), bytes }
    }
}

/// The number of units at which `polynomial` vanishes. Its constant term is not zero.
pub(super) fn roots(field: &LogField, polynomial: &[Log]) -> u32 {
    let (mut stretches, mut count) = ([(&[][..], 0); HIGHEST + 1], 0);
    for (j, &c) in polynomial.iter().enumerate().filter(|term| *term.1 != ZERO) {
        let progression = field.roots.progressions[j].get_or_init(|| Progression::new(field, j));
        stretches[count] = (&progression.bytes[progression.starts[c as usize] as usize..], progression.pitch);
        count += 1;
    }
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || match field.prime {
            2 => zeros(field, &stretches[..count], 0, |a, b| a ^ b),
            p => zeros(field, &stretches[..count], (255 / p) as u8, u8::wrapping_add),
        },
    )
}

/// At how many units the sum of the stretches is at most `bound` in every plane. The first stretch is the constant term's.
#[inline(always)]
fn zeros(field: &LogField, stretches: &[(&[u8], usize)], bound: u8, add: impl Fn(u8, u8) -> u8) -> u32 {
    let (units, planes, mut found) = (field.units as usize, planes(field.prime.into(), field.degree), 0);
    for first in (0..units).step_by(LANES) {
        let mut largest = [0u8; LANES];
        for plane in 0..planes {
            let mut sum = [stretches[0].0[plane * stretches[0].1]; LANES];
            for (bytes, pitch) in &stretches[1..] {
                sum.iter_mut()
                    .zip(&bytes[plane * pitch + first..][..LANES])
                    .for_each(|(a, &b)| *a = add(*a, b));
            }
            largest.iter_mut().zip(sum).for_each(|(a, b)| *a = b.max(*a));
        }
        let left = (units - first).min(LANES) as u8;
        found += u32::from(
            (0..LANES)
                .map(|i| u8::from((largest[i] <= bound) & ((i as u8) < left)))
                .fold(0, u8::wrapping_add),
        );
    }
    found
}
