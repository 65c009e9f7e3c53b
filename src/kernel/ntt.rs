//! The number-theoretic transform, for lengths `r·2^k` with `r` in {1, 3, 5, 7} and `k ≥ 6`.
//!
//! The spectrum is left in an order that only the inverse knows. Bounds are multiples of the prime,
//! and `docs/kernel.md` derives them.

use super::lanes::{Lanes, Line, Modular};
use super::primes::{Twiddles, has_roots};

/// The least supported length that is at least `points`. Past the longest, one that the primes refuse.
pub(super) fn length_for(points: usize) -> usize {
    let fit = |r: usize| r * points.div_ceil(r).next_power_of_two().max(64);
    [1, 3, 5, 7].map(fit).into_iter().filter(|&length| has_roots(length)).min().unwrap_or(fit(1))
}

/// Takes entries up to 2 and leaves them reduced.
#[inline(always)]
pub(super) fn forward<L: Lanes>(m: Modular<L>, twiddles: &Twiddles, data: &mut [Line]) {
    let block = 1 << data.len().trailing_zeros();
    let odd = &twiddles.odd[data.len() / block / 2];
    odd_pass::<L, true>(m, &odd.rotations, data);
    for (data, last_levels) in data.chunks_exact_mut(block).zip(&odd.last_levels) {
        let mut top = block;
        if block.trailing_zeros().is_multiple_of(2) {
            halves(m, data);
            top /= 2;
        }
        // Depth first, so that each subtree is finished while it is in cache.
        for leaf in 0..block / 8 {
            let mut size = top;
            while size > 8 {
                if (8 * leaf) & (size - 1) == 0 {
                    let node = (8 * leaf) >> size.trailing_zeros();
                    quarters::<L, true>(m, twiddles, node, &mut data[8 * leaf..][..size]);
                }
                size /= 4;
            }
            leaf_pass::<L, true>(m, twiddles, last_levels, leaf, &mut data[8 * leaf..][..8]);
        }
    }
}

/// Takes reduced entries and leaves them at most 1.7, multiplied by the length.
#[inline(always)]
pub(super) fn inverse<L: Lanes>(m: Modular<L>, twiddles: &Twiddles, data: &mut [Line]) {
    let block = 1 << data.len().trailing_zeros();
    let odd = &twiddles.odd[data.len() / block / 2];
    for (data, last_levels) in data.chunks_exact_mut(block).zip(&odd.last_levels) {
        for leaf in 0..block / 8 {
            leaf_pass::<L, false>(m, twiddles, last_levels, leaf, &mut data[8 * leaf..][..8]);
            let (end, mut size) = (8 * leaf + 8, 32);
            while size <= block && end & (size - 1) == 0 {
                let node = (end >> size.trailing_zeros()) - 1;
                quarters::<L, false>(m, twiddles, node, &mut data[end - size..end]);
                size *= 4;
            }
        }
        if block.trailing_zeros().is_multiple_of(2) {
            halves(m, data);
        }
    }
    odd_pass::<L, false>(m, &odd.rotations, data);
}

#[inline(always)]
fn butterfly<L: Lanes, const FORWARD: bool>(
    m: Modular<L>,
    a: L::Vector,
    b: L::Vector,
    twiddle: L::Vector,
) -> (L::Vector, L::Vector) {
    if FORWARD {
        let turned = m.mul(b, twiddle);
        (m.lanes.add(a, turned), m.lanes.sub(a, turned))
    } else {
        (m.lanes.add(a, b), m.mul(m.lanes.sub(a, b), twiddle))
    }
}

/// The root level, whose twiddle is 1. It is its own inverse.
#[inline(always)]
fn halves<L: Lanes>(m: Modular<L>, data: &mut [Line]) {
    let l = m.lanes;
    let (low, high) = data.split_at_mut(data.len() / 2);
    for (low, high) in low.iter_mut().zip(high) {
        let (a, b) = (l.load(*low), l.load(*high));
        (*low, *high) = (l.store(m.reduce(l.add(a, b))), l.store(m.reduce(l.sub(a, b))));
    }
}

/// Two levels. Forward keeps entries within 2, and inverse within 1.7.
#[inline(always)]
fn quarters<L: Lanes, const FORWARD: bool>(
    m: Modular<L>,
    twiddles: &Twiddles,
    node: usize,
    data: &mut [Line],
) {
    let (l, w) = (m.lanes, &twiddles.nodes);
    let (outer, left, right) = (l.splat(w[node]), l.splat(w[2 * node]), l.splat(w[2 * node + 1]));
    let quarter = data.len() / 4;
    let (low, high) = data.split_at_mut(2 * quarter);
    let ((first, second), (third, fourth)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    for ((first, second), (third, fourth)) in first.iter_mut().zip(second).zip(third.iter_mut().zip(fourth)) {
        let (mut a, mut b, mut c, mut d) = (l.load(*first), l.load(*second), l.load(*third), l.load(*fourth));
        if FORWARD {
            (a, c) = butterfly::<L, true>(m, m.reduce(a), c, outer);
            (b, d) = butterfly::<L, true>(m, b, d, outer);
        }
        (a, b) = butterfly::<L, FORWARD>(m, a, b, left);
        (c, d) = butterfly::<L, FORWARD>(m, c, d, right);
        if !FORWARD {
            (a, c) = butterfly::<L, false>(m, a, c, outer);
            (b, d) = butterfly::<L, false>(m, b, d, outer);
            a = m.reduce(a);
        }
        (*first, *second, *third, *fourth) = (l.store(a), l.store(b), l.store(c), l.store(d));
    }
}

/// Three levels in registers. Forward keeps entries within 2.7; inverse takes 0.53 to 1.3, and
/// 1.3 to 1.7.
#[inline(always)]
fn eighths<L: Lanes, const FORWARD: bool>(m: Modular<L>, x: &mut [L::Vector; 8], w: &[L::Vector; 7]) {
    if FORWARD {
        x[0] = m.reduce(x[0]);
    }
    for span in if FORWARD { [4, 2, 1] } else { [1, 2, 4] } {
        if !FORWARD && span == 4 {
            (x[0], x[4]) = (m.reduce(x[0]), m.reduce(x[4]));
        }
        for pair in 0..4 {
            let i = pair / span * 2 * span + pair % span;
            (x[i], x[i + span]) =
                butterfly::<L, FORWARD>(m, x[i], x[i + span], w[4 / span - 1 + pair / span]);
        }
    }
    if !FORWARD {
        x[1] = m.reduce(x[1]);
    }
}

/// The last six levels: three across the eight lines, then three across the lanes.
#[inline(always)]
fn leaf_pass<L: Lanes, const FORWARD: bool>(
    m: Modular<L>,
    twiddles: &Twiddles,
    last_levels: &[Line; 7],
    leaf: usize,
    data: &mut [Line],
) {
    let (l, factors) = (m.lanes, twiddles.leaves[leaf]);
    let (mut x, mut across, mut within) = ([l.splat(0.0); 8], [l.splat(0.0); 7], [l.splat(0.0); 7]);
    for i in 0..8 {
        x[i] = l.load(data[i]);
    }
    for (i, level) in [0, 1, 1, 2, 2, 2, 2].into_iter().enumerate() {
        across[i] = l.splat(twiddles.nodes[(leaf << level) + i + 1 - (1 << level)]);
        within[i] = m.mul(l.load(last_levels[i]), l.splat(factors[level]));
    }
    eighths::<L, FORWARD>(m, &mut x, if FORWARD { &across } else { &within });
    x = l.transpose(x);
    eighths::<L, FORWARD>(m, &mut x, if FORWARD { &within } else { &across });
    for i in 0..8 {
        data[i] = l.store(if FORWARD { m.reduce(x[i]) } else { x[i] });
    }
}

#[inline(always)]
fn odd_pass<L: Lanes, const FORWARD: bool>(m: Modular<L>, rotations: &[[f64; 2]], data: &mut [Line]) {
    match rotations.len() {
        3 => prime_factor_pass::<L, FORWARD, 3>(m, rotations, data),
        5 => prime_factor_pass::<L, FORWARD, 5>(m, rotations, data),
        7 => prime_factor_pass::<L, FORWARD, 7>(m, rotations, data),
        _ => {}
    }
}

/// The odd factor, by Good and Thomas's index map: a line's place in the small transform is its
/// index modulo `R`, so no twiddles arise between the two factors.
#[inline(always)]
fn prime_factor_pass<L: Lanes, const FORWARD: bool, const R: usize>(
    m: Modular<L>,
    rotations: &[[f64; 2]],
    data: &mut [Line],
) {
    let (l, block) = (m.lanes, data.len() / R);
    let mut turn = [[l.splat(0.0); 2]; R];
    let mut by_residue = [0; R];
    for t in 0..R {
        turn[t] = [l.splat(rotations[t][0]), l.splat(rotations[t][1])];
        by_residue[t * block % R] = t * block;
    }
    for i in 0..block {
        let mut x = [l.splat(0.0); R];
        for s in 0..R {
            x[s] = l.load(data[i + if FORWARD { by_residue[s] } else { s * block }]);
        }
        let mut y = [x[0]; R];
        for s in 1..=R / 2 {
            (x[s], x[R - s]) = (l.add(x[s], x[R - s]), l.sub(x[s], x[R - s]));
            y[0] = l.add(y[0], x[s]);
        }
        for j in 1..=R / 2 {
            let (mut even, mut odd) = (l.add(x[0], m.mul(x[1], turn[j][0])), m.mul(x[R - 1], turn[j][1]));
            for s in 2..=R / 2 {
                even = l.add(even, m.mul(x[s], turn[j * s % R][0]));
                odd = l.add(odd, m.mul(x[R - s], turn[j * s % R][1]));
            }
            (y[j], y[R - j]) = (l.add(even, odd), l.sub(even, odd));
        }
        for s in 0..R {
            data[i + if FORWARD { s * block } else { by_residue[s] }] = l.store(m.reduce(y[s]));
        }
        let last = by_residue[R - 1];
        for s in (1..R).rev() {
            by_residue[s] = by_residue[s - 1];
        }
        by_residue[0] = last;
    }
}
