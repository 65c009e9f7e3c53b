//! Estimates of time and memory. They choose a method and refuse hopeless jobs; no result rests on them.

use crate::curve::chart::Chart;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::ring::FiniteField;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    /// On one core of about 3 GHz.
    pub(crate) seconds: f64,
    pub(crate) bytes: f64,
}

/// Enumeration keeps two tables with an entry for each element of the largest field.
pub(crate) const LARGEST_COUNTED_FIELD: f64 = (1u64 << 26) as f64;

impl Cost {
    pub(crate) fn of_cohomology(field: &FiniteField, chart: &Chart, digits: u32) -> Self {
        let (p, n, digits) = (field.characteristic() as f64, field.degree() as f64, f64::from(digits));
        let (dimension, words) = (chart.dimension() as f64, (digits * p.log2() / 64.0).ceil());
        let primes = ((2.0 * digits * p.log2() + 24.0) / 49.0).ceil();
        let coefficients = p * (digits + 2.0) * chart.size();
        let element = if n == 1.0 && words == 1.0 { 8.0 } else { 8.0 * n * words.max(1.5) + 48.0 };
        // The forms and their multipliers, the spectra of the widest product, and the dense matrices.
        let spectra = 8.0 * primes * (2.0 * n - 1.0) * (8.0 + 3.0 * chart.rank() as f64);
        let matrices = 40.0 * dimension * dimension * element;
        // The allocator holds on to some more.
        let bytes = 1.25 * (coefficients * (element * (2.0 * dimension + 30.0) + spectra) + matrices) + 6e7;
        let products = p * (digits + 2.0) * chart.cost() * (2.0 * n - 1.0) * primes * 2e-8;
        Self { seconds: 2e-3 + products + dimension.powi(3) * n * primes * 1e-7, bytes }
    }

    /// For a curve with this many terms, and this degree in its better variable.
    pub(crate) fn of_enumeration(field: &FiniteField, genus: usize, terms: usize, degree: i64) -> Self {
        let bits = genus as f64 * field.degree() as f64 * (field.characteristic() as f64).log2();
        let (size, degree) = (bits.exp2(), degree as f64);
        let each = 6.0 * terms as f64 + if degree > 2.0 { 5.0 * bits * degree * degree } else { 10.0 };
        let slowdown = if size > 1e6 { 4.0 } else { 1.0 };
        Self { seconds: 1e-9 * slowdown * size * (30.0 + each / genus as f64), bytes: 12.0 * size + 8e6 }
    }

    pub(crate) fn check(self, options: &Options) -> Result<Self> {
        if self.bytes <= options.max_memory as f64 || options.max_memory == u64::MAX {
            return Ok(self);
        }
        Err(Error::limit(format!(
            "this needs an estimated {} of memory, and the limit is {}; the cost grows with p, the field degree and the genus",
            bytes(self.bytes),
            bytes(options.max_memory as f64)
        )))
    }
}

fn bytes(count: f64) -> String {
    let units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];
    let unit = ((count.max(1.0).log2() / 10.0) as usize).min(units.len() - 1);
    match count / 1024f64.powi(unit as i32) {
        value @ ..1e4 => format!("{value:.1} {}", units[unit]),
        value => format!("{value:.1e} {}", units[unit]),
    }
}
