//! `K`, the inverse Mellin transform of the product of gamma functions, tabulated on a line `e^(u + i·angle)`.
//!
//! Each piece of the table is a Taylor polynomial. Its coefficients come from the trapezoid rule on a vertical line
//! through the saddle, where nothing cancels, so they have full relative precision.

use super::exponential;
use super::gamma::GammaFactor;
use crate::support::{Budget, Pause, Result, Stage, locked};
use num_complex::Complex64;
use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;
use std::sync::{Arc, Mutex};

/// The terms of a piece. Its half-width is `REACH` over the rate at which `K` changes, plus `CALM`.
const TERMS: usize = 16;
const REACH: f64 = 0.7;
const CALM: f64 = 3.0;
/// The step of the rule, over the distance to the nearest pole and over the width of the saddle. Either error is below `e^−50`.
const STEP_BY_POLE: f64 = 0.12;
const STEP_BY_SADDLE: f64 = 0.45;
/// The rule ends this many nats below its largest term.
const NATS: f64 = 42.0;
/// Left of this `u` the line runs left of the last pole, and a circle with this many points gives the residue.
const FAR_LEFT: f64 = -2.0;
const CIRCLE: usize = 64;
/// The seconds for one term of a theta series, and the terms between two looks at the budget.
pub(super) const TERM_SECONDS: f64 = 2e-8;
const TERMS_PER_PAUSE: usize = 1 << 18;

struct Piece {
    centre: f64,
    end: f64,
    real: [f64; TERMS],
    imaginary: [f64; TERMS],
}

/// The table on the real line starts at this `u`, below that of any conductor within reach.
pub(super) const LOWEST: f64 = -24.0;
/// So many of those are kept, each for one product of gamma functions. The curves of a table share them.
const KEPT: usize = 8;

pub(super) enum Kernel {
    /// For `Γ(s)` alone it is `e^−x`, on the line at this angle.
    Exponential(f64),
    Tabulated(Arc<Table>),
}

pub(super) struct Table {
    pieces: Vec<Piece>,
    is_real: bool,
}

/// A value of the theta series, with the size of its terms and an estimate of those left out.
#[derive(Clone, Copy, Default)]
pub(super) struct Theta {
    pub(super) value: Complex64,
    /// The root of the sum of their squares.
    pub(super) size: f64,
    pub(super) tail: f64,
}

/// The `u` from which `e^u·K` is below `tolerance` times the largest terms, by the first term of its asymptotic series.
pub(super) fn cutoff(gamma: &GammaFactor, angle: f64, tolerance: f64) -> f64 {
    let (g, mut root) = (gamma.half_degree(), 1.0f64);
    let decay = g * (angle / g).cos();
    // With a small conductor even the first term is far out.
    let nats =
        -tolerance.ln() + decay * (gamma.log_scale() / g).exp() + (g - 1.0) / 2.0 * TAU.ln() - g.ln() / 2.0;
    for _ in 0..8 {
        root = (nats + ((g + 1.0) / 2.0 + gamma.excess()) * root.ln()) / decay;
    }
    g * root.ln()
}

/// How many coefficients count in the theta series at 1, to this relative `tolerance`, on a line at this `angle`.
pub(super) fn reach(gamma: &GammaFactor, angle: f64, tolerance: f64) -> f64 {
    (cutoff(gamma, angle, tolerance) - gamma.log_scale()).exp()
}

/// The points `s` of a rule for `∫∏Γ_j(s + λ_j)·e^(−s·w) ds/2πi`, with the logarithms of their weights without `e^(−s·w)`.
fn line(gamma: &GammaFactor, start: Complex64, step: f64, angle: f64) -> Vec<(Complex64, Complex64)> {
    let (mut points, mut largest) = (Vec::new(), f64::MIN);
    for (first, direction) in [(0, 1.0), (1, -1.0)] {
        for k in first.. {
            let s = start + Complex64::new(0.0, direction * step * f64::from(k));
            let weight = gamma.log_product(s) + (step / TAU).ln();
            points.push((s, weight));
            largest = largest.max(weight.re + s.im * angle);
            // The Taylor polynomial of a term grows by at most this across its piece.
            let growth = (REACH / CALM).min((FRAC_PI_2 * gamma.half_degree() - angle) / 2.0) * s.im.abs();
            if weight.re + s.im * angle + growth < largest - NATS {
                break;
            }
        }
    }
    points
}

/// The same for the residue at the last pole.
fn circle(gamma: &GammaFactor, radius: f64) -> impl Iterator<Item = (Complex64, Complex64)> {
    let points =
        (0..CIRCLE).map(move |k| Complex64::from_polar(radius, TAU * (k as f64 + 0.5) / CIRCLE as f64));
    let pole = -gamma.least_shift();
    points.map(move |z| (pole + z, gamma.log_product(pole + z) + (z / CIRCLE as f64).ln()))
}

/// The part of a theta series that is left out past `count` terms, where `K` has this size. Those terms start at the size of
/// the last ones, and fall by a factor e within a fifth of `count`.
fn tail(a: &[f64], count: f64, size: f64) -> f64 {
    let late = a.get(4 * count as usize / 5 + 1..).unwrap_or_default();
    let squares = late.chunks(4).fold(0.0, |sum, four| sum + four.iter().map(|a| a * a).sum::<f64>());
    size * squares.sqrt().max(count)
}

impl Kernel {
    /// For `u` in this range.
    pub(super) fn new(gamma: &GammaFactor, angle: f64, range: Range<f64>, budget: &Budget) -> Result<Self> {
        static REAL: Mutex<Vec<(GammaFactor, f64, Arc<Table>)>> = Mutex::new(Vec::new());
        if gamma.has_the_parts_of(&GammaFactor::of_dimension(1, 0.0)) {
            return Ok(Self::Exponential(angle));
        } else if angle != 0.0 || range.start < LOWEST {
            return Table::new(gamma, angle, range, budget).map(|table| Self::Tabulated(Arc::new(table)));
        }
        // A longer table starts with the same pieces, so no value depends on what was asked before.
        let is_own = |kept: &(GammaFactor, f64, _)| kept.0.has_the_parts_of(gamma);
        if let Some(kept) = locked(&REAL).iter().find(|kept| is_own(kept) && kept.1 >= range.end) {
            return Ok(Self::Tabulated(kept.2.clone()));
        }
        let (table, mut kept) =
            (Arc::new(Table::new(gamma, angle, LOWEST..range.end, budget)?), locked(&REAL));
        kept.retain(|kept| !is_own(kept));
        kept.insert(0, (gamma.clone(), range.end, table.clone()));
        kept.truncate(KEPT);
        Ok(Self::Tabulated(table))
    }

    /// An estimate of the seconds for its table. Near the edge of its sector the pieces are short and the rules long.
    pub(super) fn seconds(gamma: &GammaFactor, angle: f64, range: Range<f64>) -> f64 {
        /// One point of a rule, and the mean step between two.
        const POINT: f64 = 1.5e-7;
        const STEP: f64 = 0.1;
        let margin = FRAC_PI_2 * gamma.half_degree() - angle;
        let pieces = (range.end - range.start).max(0.0) / margin.min(2.0 * REACH / CALM);
        POINT * pieces * 2.0 * NATS / (margin * STEP)
    }

    /// `Σ a_n·K(n·e^(u + i·angle))` over the terms with `log n + u` up to `cutoff`, which the table and `a` must reach.
    pub(super) fn theta(&self, a: &[f64], u: f64, cutoff: f64, pause: &Pause<'_>) -> Result<Theta> {
        let count = (cutoff - u).exp();
        let a = &a[..a.len().min(count as usize + 1)];
        let (theta, at_cutoff) = match self {
            Self::Exponential(angle) => (
                exponential::theta(a, Complex64::new(u, *angle).exp(), pause)?,
                (-cutoff.exp() * angle.cos()).exp(),
            ),
            Self::Tabulated(table) => (table.theta(a, u, pause)?, table.size_at(cutoff)),
        };
        Ok(Theta { tail: tail(a, count, at_cutoff), ..theta })
    }
}

fn horner(c: &[f64; TERMS], x: f64) -> f64 {
    // Even and odd terms apart, so that the two chains of products overlap.
    let [even, odd] =
        c.rchunks(2).fold([0.0; 2], |sum, c| [sum[0] * (x * x) + c[0], sum[1] * (x * x) + c[1]]);
    even + x * odd
}

impl Table {
    fn new(gamma: &GammaFactor, angle: f64, range: Range<f64>, budget: &Budget) -> Result<Self> {
        let (g, mut pieces, mut start) = (gamma.half_degree(), Vec::new(), range.start);
        // A shift steepens `K`, and in degree 1 it is a function of `e^2u`.
        let (pole, calm, narrowing) = (-gamma.least_shift(), CALM + gamma.excess().abs() / g, g.min(1.0));
        let far_left = line(gamma, (pole - 0.5).into(), STEP_BY_POLE / 2.0, angle);
        while start < range.end {
            budget.report(Stage::Theta, 0.0)?;
            let half = (narrowing * REACH / ((start / g).exp() + calm)).min((FRAC_PI_2 * g - angle) / 2.0);
            let w = Complex64::new(start + half, angle);
            let points = if w.re < FAR_LEFT * g {
                circle(gamma, (g / w.norm()).min(0.5)).chain(far_left.iter().copied()).collect()
            } else {
                let saddle = (w / g).exp() + 0.4;
                let step = (STEP_BY_POLE * saddle.re).min(STEP_BY_SADDLE * (saddle.re / g).sqrt());
                line(gamma, pole + saddle, step, angle)
            };
            let mut moments = [Complex64::ZERO; TERMS];
            for (s, weight) in points {
                moments.iter_mut().fold((weight - s * w).exp(), |term, moment| {
                    *moment += term;
                    -term * s
                });
            }
            moments.iter_mut().zip(1..).fold(1.0, |factorial, (moment, k)| {
                *moment /= factorial;
                factorial * f64::from(k)
            });
            start += 2.0 * half;
            pieces.push(Piece {
                centre: w.re,
                end: start,
                real: moments.map(|c| c.re),
                imaginary: moments.map(|c| c.im),
            });
        }
        Ok(Self { pieces, is_real: angle == 0.0 })
    }

    /// The theta series over all of `a`. It has no tail yet.
    fn theta(&self, a: &[f64], u: f64, pause: &Pause<'_>) -> Result<Theta> {
        let (mut place, mut theta) = (self.pieces.partition_point(|piece| piece.end < u), Theta::default());
        for (n, &a) in a.iter().enumerate() {
            if n % TERMS_PER_PAUSE == 0 {
                pause()?;
            }
            if a == 0.0 {
                continue;
            }
            let position = (n as f64).ln() + u;
            while place + 1 < self.pieces.len() && self.pieces[place].end < position {
                place += 1;
            }
            let (piece, x) = (&self.pieces[place], position - self.pieces[place].centre);
            let imaginary = if self.is_real { 0.0 } else { horner(&piece.imaginary, x) };
            let term = a * Complex64::new(horner(&piece.real, x), imaginary);
            (theta.value, theta.size) = (theta.value + term, theta.size + term.norm_sqr());
        }
        Ok(Theta { size: theta.size.sqrt(), ..theta })
    }

    fn size_at(&self, u: f64) -> f64 {
        let piece =
            &self.pieces[self.pieces.partition_point(|piece| piece.end < u).min(self.pieces.len() - 1)];
        horner(&piece.real, u - piece.centre).hypot(horner(&piece.imaginary, u - piece.centre))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_exponential_and_with_a_convolution() {
        for angle in [0.0, 0.6, 1.2] {
            let kernel = |g: usize, end: f64| {
                let table = Table::new(
                    &GammaFactor::of_dimension(g, 0.0),
                    g as f64 * angle,
                    -20.0..end,
                    &Budget::usual(),
                );
                Kernel::Tabulated(Arc::new(table.unwrap()))
            };
            let (single, double) = (kernel(1, 4.0), kernel(2, 6.0));
            for u in (-40..8).map(|k| f64::from(k) * 0.49) {
                let (x, at) = (Complex64::new(u, angle).exp(), |kernel: &Kernel| {
                    kernel.theta(&[0.0, 1.0], u, u + 0.1, &|| Ok(())).unwrap().value
                });
                assert!((at(&single) / (-x).exp() - 1.0).norm() < 1e-12, "{angle} {u}");
                let root = Complex64::new(u / 2.0, angle).exp();
                let bessel: Complex64 =
                    (-2000..=2000).map(|k| (-2.0 * root * (f64::from(k) * 0.01).cosh()).exp() * 0.01).sum();
                assert!((at(&double) / bessel - 1.0).norm() < 1e-12, "{angle} {u}");
            }
            let a: Vec<f64> = (0..5000).map(|n| f64::from(n * n % 7 - n % 5)).collect();
            for u in [-4.3, -1.0, 2.5] {
                let [own, twin] = [&Kernel::Exponential(angle), &single]
                    .map(|kernel| kernel.theta(&a, u, 3.9, &|| Ok(())).unwrap());
                assert!((own.value - twin.value).norm() < 1e-12 * twin.size, "{angle} {u}");
                assert!(
                    (own.size / twin.size - 1.0).abs() < 1e-12 && (own.tail / twin.tail - 1.0).abs() < 1e-9
                );
            }
        }
    }
}
