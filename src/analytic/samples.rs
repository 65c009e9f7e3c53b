//! One vector of samples of the theta series, from which the trapezoid rule gives every value and derivative of `Λ`.
//!
//! With `Θ(w) = e^w·θ(e^w)`, `Λ(1 + z) = ∫Θ(w)·e^(z·w) dw` along any line `Im w = angle`. At the height `τ`, about
//! `τ·(π·G/2 − angle)` nats cancel.

use super::Real;
use super::dirichlet::DirichletSeries;
use super::gamma::GammaFactor;
use super::kernel::{Kernel, TERM_SECONDS, cutoff, reach};
use crate::support::{Result, Stage, parallel};
use num_complex::Complex64;
use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The relative error of one term of the theta series.
const ROUNDING: f64 = 3e-14;
/// The nats by which the rule's own error lies below the terms, and how many more each gamma factor asks for.
const ALIASING: [f64; 2] = [65.0, 4.0];
/// The terms of the Dirichlet series that are summed far to the right.
const DIRICHLET_TERMS: f64 = 400.0;

/// The seconds for one sample in one value.
const SAMPLE_SECONDS: f64 = 5e-9;

/// How hard to work: the relative size of the terms that are left out, and the nats that may cancel.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) tolerance: f64,
    cancellation: f64,
}

/// The nats of cancellation that a tolerance allows for. Any more lower it.
const ALLOWED: f64 = 4.0;

/// Each is taken where the one before leaves too few digits. Cancellation saves many terms, until rounding shows.
pub(crate) const EFFORTS: [Effort; 4] = [
    Effort { tolerance: 1e-11, cancellation: 8.0 },
    Effort { tolerance: 1e-13, cancellation: 5.5 },
    Effort { tolerance: 1e-15, cancellation: 3.0 },
    Effort { tolerance: 1e-15, cancellation: 1.0 },
];

pub(crate) struct Samples {
    pub(super) gamma: GammaFactor,
    pub(super) sign: i8,
    angle: f64,
    step: f64,
    /// `Θ(j·step + i·angle)` with its error, the first halved. Those for negative `j` follow from the functional equation.
    values: Vec<(Complex64, f64)>,
    /// The first coefficients.
    first: Vec<f64>,
    /// The height up to which they serve.
    pub(crate) height: f64,
}

/// The line of integration for a height, and the rule on it.
struct Rule {
    angle: f64,
    step: f64,
    /// The `u` of the first term, and that of the last one that counts.
    range: Range<f64>,
    /// The coefficients that it takes.
    count: f64,
}

impl Rule {
    fn new(gamma: &GammaFactor, height: f64, effort: Effort) -> Self {
        let (g, slack) = (gamma.half_degree(), gamma.slack(height));
        let aliasing = ALIASING[0] + ALIASING[1] * (g + 2.0 * gamma.excess().max(0.0));
        let margin = ((effort.cancellation + slack) / height).min(FRAC_PI_2 * g);
        let tolerance = effort.tolerance * (ALLOWED + slack - margin * height).min(0.0).exp();
        let angle = FRAC_PI_2 * g - margin;
        Self {
            angle,
            step: TAU * margin / (aliasing + 2.0 * margin * height),
            range: gamma.log_scale()..cutoff(gamma, angle, tolerance),
            count: reach(gamma, angle, tolerance).max(DIRICHLET_TERMS),
        }
    }
}

impl Samples {
    /// An estimate of the seconds for the samples, with their coefficients, and for this many `values` from them.
    pub(crate) fn seconds(
        gamma: &GammaFactor,
        height: f64,
        effort: Effort,
        values: f64,
        source: &mut DirichletSeries,
    ) -> Result<f64> {
        let Rule { angle, step, range, count } = Rule::new(gamma, height, effort);
        let sums = TERM_SECONDS * count / step + SAMPLE_SECONDS * values * (range.end - range.start) / step;
        Ok(source.seconds(count)? + Kernel::seconds(gamma, angle, range) + sums)
    }

    pub(crate) fn new(
        gamma: &GammaFactor,
        sign: i8,
        height: f64,
        effort: Effort,
        source: &mut DirichletSeries,
    ) -> Result<Self> {
        source.budget().afford(Self::seconds(gamma, height, effort, 0.0, source)?, 0.0, "")?;
        let Rule { angle, step, range, count } = Rule::new(gamma, height, effort);
        source.up_to(count)?;
        let budget = source.budget();
        let (kernel, a) = (Kernel::new(gamma, angle, range.clone(), &budget)?, source.up_to(count)?);
        let (samples, done) = (((range.end - range.start) / step).ceil() as usize, AtomicUsize::new(0));
        let sample = |j: usize| {
            let (u, weight) = (j as f64 * step, if j == 0 { 0.5 } else { 1.0 });
            // The early samples have nearly all the terms.
            let fraction = 1.0 - (-step * done.fetch_add(1, Ordering::Relaxed) as f64).exp();
            let theta =
                kernel.theta(a, range.start + u, range.end, &|| budget.report(Stage::Theta, fraction))?;
            let error = u.exp() * (ROUNDING * theta.size + theta.tail);
            Ok((weight * Complex64::new(u, angle).exp() * theta.value, error))
        };
        let values = parallel::map(samples, count as usize, &sample).into_iter().collect::<Result<_>>()?;
        Ok(Self {
            gamma: gamma.clone(),
            sign,
            angle,
            step,
            values,
            first: a[..=DIRICHLET_TERMS as usize].to_vec(),
            height,
        })
    }

    /// The errors of the samples are taken to be independent, with a margin.
    fn error(&self, weight: &dyn Fn(f64) -> f64) -> f64 {
        let indexed = self.values.iter().zip(0..);
        let squares = indexed.map(|(sample, j)| (sample.1 * weight(f64::from(j) * self.step)).powi(2));
        4.0 * self.step * squares.sum::<f64>().sqrt()
    }

    /// A derivative of the real function `e^(angle·τ)·Λ(1 + iτ)/√ε`.
    pub(super) fn derivative(&self, order: usize, height: f64) -> f64 {
        let (turn, mut phase, mut sum) =
            (Complex64::cis(height * self.step), Complex64::I.powu(order as u32), Complex64::ZERO);
        for (sample, j) in self.values.iter().zip(0..) {
            (sum, phase) =
                (sum + sample.0 * phase * (f64::from(j) * self.step).powi(order as i32), phase * turn);
        }
        2.0 * self.step * if self.sign > 0 { sum.re } else { sum.im }
    }

    /// Its error, at any height.
    pub(super) fn noise(&self, order: usize) -> f64 {
        self.error(&|u| u.powi(order as i32))
    }

    /// Hardy's function: real, and of the size of `L(1 + iτ)`.
    pub(crate) fn hardy(&self, height: f64) -> f64 {
        self.derivative(0, height)
            * (-self.angle * height - self.gamma.log(Complex64::new(1.0, height)).re).exp()
    }

    /// The order of the first derivative at 1 that is clear of its error, and that derivative of `L` over its factorial.
    pub(crate) fn leading(&self) -> Option<(usize, Real)> {
        /// A derivative counts if it is this many times its error. No rank is expected above the last number.
        const CLEAR: f64 = 100.0;
        const HIGHEST: usize = 60;
        let is_clear = |&order: &usize| self.derivative(order, 0.0).abs() > CLEAR * self.noise(order);
        let rank = (usize::from(self.sign < 0)..HIGHEST).step_by(2).find(is_clear)?;
        let factor =
            (1..=rank).fold((-self.gamma.log(Complex64::ONE).re).exp(), |factor, k| factor / k as f64);
        let turned = if rank % 4 < 2 { factor } else { -factor };
        Some((rank, Real::new(self.derivative(rank, 0.0) * turned, self.noise(rank) * factor)))
    }

    /// `L(s)` by its first terms, with an estimate of the rest. The real part of `s` is above 1.
    pub(super) fn dirichlet(&self, s: Complex64) -> (Complex64, f64) {
        let terms = self.first.iter().enumerate().skip(1).map(|(n, a)| a * (-s * (n as f64).ln()).exp());
        let size = self.first.iter().fold(DIRICHLET_TERMS.sqrt(), |size, a| size.max(a.abs()));
        (terms.sum(), size * DIRICHLET_TERMS.powf(1.0 - s.re) / (s.re - 1.5).max(0.0) + ROUNDING)
    }

    /// `L(s)` with its error, for `s` up to the height in the upper half plane.
    pub(crate) fn value(&self, s: Complex64) -> (Complex64, f64) {
        if s.re < 1.0 {
            let mirrored = 2.0 - s.conj();
            let (value, error) = self.value(mirrored);
            let is_trivial_zero = s.im == 0.0 && self.gamma.has_pole(s.re);
            let ratio = (self.gamma.log(mirrored).conj() - self.gamma.log(s)).exp();
            return if is_trivial_zero {
                (Complex64::ZERO, 0.0)
            } else {
                let rounding = ROUNDING * s.norm() * value.norm();
                (f64::from(self.sign) * ratio * value.conj(), (error + rounding) * ratio.norm())
            };
        }
        let (z, mut sum) = (s - 1.0, Complex64::ZERO);
        for (sample, j) in self.values.iter().zip(0..) {
            let exponent = z * f64::from(j) * self.step;
            sum += sample.0 * exponent.exp() + f64::from(self.sign) * sample.0.conj() * (-exponent).exp();
        }
        let factor = (Complex64::I * z * self.angle - self.gamma.log(s)).exp();
        let (by_theta, by_series) = (
            (factor * sum * self.step, factor.norm() * self.error(&|u| (z.re * u).exp())),
            self.dirichlet(s),
        );
        if by_theta.1 < by_series.1 || s.re <= 2.0 { by_theta } else { by_series }
    }
}
