//! The number-theoretic transform, for lengths `r·2^k` with `r` in {1, 3, 5, 7} and `k ≥ 6`.
//!
//! The spectrum is left in an order that only the inverse knows. Bounds are multiples of the prime,
//! and `docs/kernel.md` derives them.

use super::lanes::{Line, Modular, Register};
use super::primes::{Twiddles, has_roots};

/// The least supported length that is at least `points`. Past the longest, one that the primes refuse.
pub(super) fn length_for(points: usize) -> usize {
    let fit = |r: usize| r * points.div_ceil(r).next_power_of_two().max(64);
    [1, 3, 5, 7].map(fit).into_iter().filter(|&length| has_roots(length)).min().unwrap_or(fit(1))
}

/// Takes entries up to 2 and leaves them reduced.
#[inline(always)]
pub(super) fn forward<L: Register>(m: Modular<L>, twiddles: &Twiddles, data: &mut [Line]) {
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
pub(super) fn inverse<L: Register>(m: Modular<L>, twiddles: &Twiddles, data: &mut [Line]) {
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

/// Four butterflies, one step of each at a time: each is a long chain, and the processor looks only so far ahead.
#[inline(always)]
fn butterflies<L: Register, const FORWARD: bool>(
    m: Modular<L>,
    a: &mut [L::Vector; 4],
    b: &mut [L::Vector; 4],
    twiddles: [L::Vector; 4],
) {
    if FORWARD {
        m.mul_each(b, twiddles);
    }
    for i in 0..4 {
        (a[i], b[i]) = (m.lanes.add(a[i], b[i]), m.lanes.sub(a[i], b[i]));
    }
    if !FORWARD {
        m.mul_each(b, twiddles);
    }
}

/// The root level, whose twiddle is 1. It is its own inverse.
#[inline(always)]
fn halves<L: Register>(m: Modular<L>, data: &mut [Line]) {
    let l = m.lanes;
    let (low, high) = data.split_at_mut(data.len() / 2);
    for (low, high) in low.iter_mut().zip(high) {
        for part in 0..L::PARTS {
            let (a, b) = (l.read(low, part), l.read(high, part));
            l.write(low, part, m.reduce(l.add(a, b)));
            l.write(high, part, m.reduce(l.sub(a, b)));
        }
    }
}

/// Two levels. Forward keeps entries within 2, and inverse within 1.7.
#[inline(always)]
fn quarters<L: Register, const FORWARD: bool>(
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
    // Two registers from each quarter at a time.
    let lines = 2 / L::PARTS;
    let [first, second, third, fourth] =
        [first, second, third, fourth].map(|quarter| quarter.chunks_exact_mut(lines));
    for ((first, second), (third, fourth)) in first.zip(second).zip(third.zip(fourth)) {
        let ([a, b], [c, d]) = (read_two(l, first), read_two(l, second));
        let ([e, f], [g, h]) = (read_two(l, third), read_two(l, fourth));
        let mut x = [a, b, c, d, e, f, g, h];
        if FORWARD {
            (x[0], x[1]) = (m.reduce(a), m.reduce(b));
            level::<L, true, 4>(m, &mut x, [outer; 4]);
        }
        level::<L, FORWARD, 2>(m, &mut x, [left, left, right, right]);
        if !FORWARD {
            level::<L, false, 4>(m, &mut x, [outer; 4]);
            (x[0], x[1]) = (m.reduce(x[0]), m.reduce(x[1]));
        }
        for i in 0..2 {
            let (line, part) = (i / L::PARTS, i % L::PARTS);
            l.write(&mut first[line], part, x[i]);
            l.write(&mut second[line], part, x[2 + i]);
            l.write(&mut third[line], part, x[4 + i]);
            l.write(&mut fourth[line], part, x[6 + i]);
        }
    }
}

#[inline(always)]
fn read_two<L: Register>(l: L, lines: &[Line]) -> [L::Vector; 2] {
    [l.read(&lines[0], 0), l.read(&lines[1 / L::PARTS], 1 % L::PARTS)]
}

/// Three levels in registers. Forward keeps entries within 2.7; inverse takes 0.53 to 1.3, and
/// 1.3 to 1.7.
#[inline(always)]
fn eighths<L: Register, const FORWARD: bool>(m: Modular<L>, x: &mut [L::Vector; 8], w: &[L::Vector; 7]) {
    if FORWARD {
        x[0] = m.reduce(x[0]);
        level::<L, true, 4>(m, x, [w[0]; 4]);
        level::<L, true, 2>(m, x, [w[1], w[1], w[2], w[2]]);
        level::<L, true, 1>(m, x, [w[3], w[4], w[5], w[6]]);
    } else {
        level::<L, false, 1>(m, x, [w[3], w[4], w[5], w[6]]);
        level::<L, false, 2>(m, x, [w[1], w[1], w[2], w[2]]);
        (x[0], x[4]) = (m.reduce(x[0]), m.reduce(x[4]));
        level::<L, false, 4>(m, x, [w[0]; 4]);
        x[1] = m.reduce(x[1]);
    }
}

/// The four butterflies between entries that are `SPAN` apart. A span that is no constant would keep them in memory.
#[inline(always)]
fn level<L: Register, const FORWARD: bool, const SPAN: usize>(
    m: Modular<L>,
    x: &mut [L::Vector; 8],
    w: [L::Vector; 4],
) {
    let (mut low, mut high) = (w, w);
    for pair in 0..4 {
        let i = pair / SPAN * 2 * SPAN + pair % SPAN;
        (low[pair], high[pair]) = (x[i], x[i + SPAN]);
    }
    butterflies::<L, FORWARD>(m, &mut low, &mut high, w);
    for pair in 0..4 {
        let i = pair / SPAN * 2 * SPAN + pair % SPAN;
        (x[i], x[i + SPAN]) = (low[pair], high[pair]);
    }
}

/// The last six levels: three across the eight lines, then three across the lanes.
#[inline(always)]
fn leaf_pass<L: Register, const FORWARD: bool>(
    m: Modular<L>,
    twiddles: &Twiddles,
    last_levels: &[Line; 7],
    leaf: usize,
    data: &mut [Line],
) {
    let (l, factors, mut turned) = (m.lanes, twiddles.leaves[leaf], [[0.0; 8]; 8]);
    let (data, nodes) = (&mut data[..8], &twiddles.nodes);
    let (upper, lower) = (&nodes[2 * leaf..][..2], &nodes[4 * leaf..][..4]);
    let across = [nodes[leaf], upper[0], upper[1], lower[0], lower[1], lower[2], lower[3]];
    let mut within = [[0.0; 8]; 7];
    for part in 0..L::PARTS {
        for (i, level) in [0, 1, 1, 2, 2, 2, 2].into_iter().enumerate() {
            l.write(&mut within[i], part, m.mul(l.read(&last_levels[i], part), l.splat(factors[level])));
        }
    }
    for part in 0..L::PARTS {
        let (mut x, mut w) = ([l.splat(0.0); 8], [l.splat(0.0); 7]);
        for i in 0..8 {
            x[i] = l.read(&data[i], part);
        }
        for i in 0..7 {
            w[i] = if FORWARD { l.splat(across[i]) } else { l.read(&within[i], part) };
        }
        eighths::<L, FORWARD>(m, &mut x, &w);
        l.write_transposed(&mut turned, part, x);
    }
    for part in 0..L::PARTS {
        let (mut x, mut w) = ([l.splat(0.0); 8], [l.splat(0.0); 7]);
        for i in 0..8 {
            x[i] = l.read(&turned[i], part);
        }
        for i in 0..7 {
            w[i] = if FORWARD { l.read(&within[i], part) } else { l.splat(across[i]) };
        }
        eighths::<L, FORWARD>(m, &mut x, &w);
        for i in 0..8 {
            l.write(&mut data[i], part, if FORWARD { m.reduce(x[i]) } else { x[i] });
        }
    }
}

#[inline(always)]
fn odd_pass<L: Register, const FORWARD: bool>(m: Modular<L>, rotations: &[[f64; 2]], data: &mut [Line]) {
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
fn prime_factor_pass<L: Register, const FORWARD: bool, const R: usize>(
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
        for part in 0..L::PARTS {
            let mut x = [l.splat(0.0); R];
            for s in 0..R {
                x[s] = l.read(&data[i + if FORWARD { by_residue[s] } else { s * block }], part);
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
                l.write(&mut data[i + if FORWARD { s * block } else { by_residue[s] }], part, m.reduce(y[s]));
            }
        }
        let last = by_residue[R - 1];
        for s in (1..R).rev() {
            by_residue[s] = by_residue[s - 1];
        }
        by_residue[0] = last;
    }
}
