//! The series on which the parts of this module are tested.

use super::FunctionalEquation;
use super::dirichlet::DirichletSeries;
use super::equation::Moved;
use super::samples::{EFFORTS, Samples};
use crate::Options;
use std::collections::BTreeMap;

/// The first ordinates for the character modulo 4, by PARI's `lfunzeros`.
pub(super) const ZEROS: [f64; 3] = [6.020_948_904_697_597, 10.243_770_304_166_555, 12.988_098_012_312_423];

pub(super) fn series(equation: &FunctionalEquation, factor: fn(u64) -> Vec<f64>) -> DirichletSeries {
    let source = Moved { equation: equation.clone(), factor: move |p, _| Ok(factor(p)) };
    DirichletSeries::new(source, BTreeMap::new(), &Options::default().start())
}

fn character(p: u64) -> f64 {
    [0.0, 1.0, 0.0, -1.0][p as usize % 4]
}

/// The samples up to a height of the L-function of that character, or of its square.
pub(super) fn samples(power: usize, height: f64) -> Samples {
    let equation = FunctionalEquation::new(power, 0, 4u32.pow(power as u32)).gamma_shifts(vec![1; power]);
    let factor = match power {
        1 => |p| vec![1.0, -character(p)],
        _ => |p| vec![1.0, -2.0 * character(p), character(p).powi(2)],
    };
    Samples::new(&equation.gamma_factor().unwrap(), 1, height, EFFORTS[2], &mut series(&equation, factor))
        .unwrap()
}
