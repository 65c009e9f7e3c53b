//! The transform primes and their roots of unity, built on demand and kept for the process.

use super::lanes::Line;
use crate::support::{Modulus, is_prime, locked};
use std::sync::{Arc, Mutex};

/// Every prime is 1 modulo this, so it has roots for lengths `r·2^k` with `r ≤ 7` and `k ≤ 26`.
const ORDER: u64 = 105 << 26;
pub(super) const CEILING: u64 = 1 << 49;

/// Whether the primes have roots of unity for a transform of this length.
pub(super) fn has_roots(points: usize) -> bool {
    ORDER.is_multiple_of(points as u64)
}

/// The representative of least size, as a double.
pub(super) fn centred(a: u64, modulus: u64) -> f64 {
    if a > modulus / 2 { -((modulus - a) as f64) } else { a as f64 }
}

/// The twiddle factors for one direction of the transform.
///
/// Node `j` of the splitting tree is `z^2m − w[j]²`, with children `2j` and `2j + 1`. The table is
/// the same for every length, and `w[j + k] = w[j]·w[k]` when `j` and `k` share no bit.
pub(super) struct Twiddles {
    /// `w[j]`, down to the nodes of 16 points.
    pub(super) nodes: Vec<f64>,
    /// `w[8b]`, `w[16b]` and `w[32b]` for each leaf `b` of 64 points.
    pub(super) leaves: Vec<[f64; 3]>,
    /// The constants of the odd factor `r` of the length, at index `r / 2`.
    pub(super) odd: [OddFactor; 4],
}

pub(super) struct OddFactor {
    /// `(ζ^k + ζ^−k)/2` and `(ζ^k − ζ^−k)/2`, for a primitive `r`-th root ζ.
    pub(super) rotations: Vec<[f64; 2]>,
    /// For each of the `r` blocks, what turns a leaf's three factors into its last seven twiddles.
    pub(super) last_levels: Vec<[Line; 7]>,
}

impl Twiddles {
    fn new(prime: u64, root: u64, leaves: usize) -> Self {
        let field = Modulus::new(prime);
        let of_order = |order: u64| field.pow(root, ORDER / order);
        // w[spacing·j] for j below count.
        let table = |count: usize, spacing: u64| {
            let mut w = vec![1];
            while w.len() < count {
                let step = of_order(4 * spacing * w.len() as u64);
                w.extend_from_within(..);
                let half = w.len() / 2;
                w[half..].iter_mut().for_each(|w| *w = field.mul(*w, step));
            }
            w
        };
        let first = table(32, 1);
        let square = |a: u64| field.mul(a, a);
        let odd = [1, 3, 5, 7].map(|r: u64| {
            let rho = of_order(r);
            let powers: Vec<u64> = (0..r).map(|k| field.pow(rho, k)).collect();
            let power = |k: u64| powers[(k % r) as usize];
            let halved = |a: u64| centred(field.mul(a, prime.div_ceil(2)), prime);
            let rotation = |k: u64| {
                let (up, down) = (power(8 * k), power(8 * (r - k)));
                [halved(up + down), halved(up + prime - down)]
            };
            let last_levels = |block: u64| {
                [(1, 0), (2, 0), (2, 1), (4, 0), (4, 1), (4, 2), (4, 3)].map(
                    |(width, child): (usize, usize)| {
                        let twist = power(block * 4 / width as u64);
                        std::array::from_fn(|lane| {
                            centred(field.mul(first[width * lane + child], twist), prime)
                        })
                    },
                )
            };
            OddFactor {
                rotations: (0..r).map(rotation).collect(),
                last_levels: (0..r).map(last_levels).collect(),
            }
        });
        let leaf = |w: u64| [square(square(w)), square(w), w].map(|w| centred(w, prime));
        Self {
            nodes: table(4 * leaves, 1).into_iter().map(|w| centred(w, prime)).collect(),
            leaves: table(leaves, 32).into_iter().map(leaf).collect(),
            odd,
        }
    }
}

pub(super) struct TransformPrime {
    pub(super) value: u64,
    pub(super) field: Modulus,
    pub(super) forward: Twiddles,
    pub(super) inverse: Twiddles,
}

impl TransformPrime {
    fn new(value: u64, leaves: usize) -> Self {
        let field = Modulus::new(value);
        let has_full_order = |root: &u64| [2, 3, 5, 7].iter().all(|l| field.pow(*root, ORDER / l) != 1);
        let root = (2..value)
            .map(|g| field.pow(g, (value - 1) / ORDER))
            .find(has_full_order)
            .expect("the units modulo a prime are cyclic");
        let inverse = field.pow(root, ORDER - 1);
        Self {
            value,
            field,
            forward: Twiddles::new(value, root, leaves),
            inverse: Twiddles::new(value, inverse, leaves),
        }
    }
}

/// The first primes whose product exceeds `2^bits`, ready for transforms of `points` points.
/// `None` if there are too few, or they have no roots for that length.
pub(super) fn covering(bits: f64, points: usize) -> Option<Vec<Arc<TransformPrime>>> {
    static PRIMES: Mutex<Vec<Arc<TransformPrime>>> = Mutex::new(Vec::new());
    if !has_roots(points) {
        return None;
    }
    let mut known = locked(&PRIMES);
    let leaves = (1 << points.trailing_zeros()) / 64;
    let (mut count, mut covered) = (0, 0.0);
    while covered <= bits {
        if count == known.len() {
            let above = known.last().map_or(CEILING, |prime| prime.value - 1);
            let mut candidates = (CEILING / 4 / ORDER..above.div_ceil(ORDER)).rev().map(|k| k * ORDER + 1);
            known.push(Arc::new(TransformPrime::new(candidates.find(|&c| is_prime(c))?, leaves.max(32))));
        } else if known[count].forward.leaves.len() < leaves {
            known[count] = Arc::new(TransformPrime::new(known[count].value, leaves));
        }
        covered += (known[count].value as f64).log2();
        count += 1;
    }
    Some(known[..count].to_vec())
}
