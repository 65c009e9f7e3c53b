//! The theta series for one gamma factor `Γ(s)`, as of an elliptic curve. Its kernel is `e^−x`, so it is a power series.

use super::kernel::Theta;
use crate::support::{Pause, Result};
use num_complex::Complex64;

/// The terms that share one exponential. Each is that times an entry of a table, so no rounding piles up.
const BLOCK: usize = 64;
/// The sums that run side by side.
const LANES: usize = 8;
const BLOCKS_PER_PAUSE: usize = 1 << 14;

/// `Σ a_n·w_n` and `Σ (a_n·w_n)²`.
fn sums(a: &[f64], weights: &[f64; BLOCK]) -> [f64; 2] {
    let (mut values, mut squares) = ([0.0; LANES], [0.0; LANES]);
    let mut add = |a: &[f64], weights: &[f64]| {
        for (lane, term) in a.iter().zip(weights).map(|(a, weight)| a * weight).enumerate().take(LANES) {
            (values[lane], squares[lane]) = (values[lane] + term, squares[lane] + term * term);
        }
    };
    let (whole, rest) = a.as_chunks::<LANES>();
    whole.iter().zip(weights.as_chunks::<LANES>().0).for_each(|(a, weights)| add(a, weights));
    add(rest, &weights[a.len() - rest.len()..]);
    [values.iter().sum(), squares.iter().sum()]
}

/// `Σ a_n·e^(−n·x)` over all of `a`. It has no tail yet.
pub(super) fn theta(a: &[f64], x: Complex64, pause: &Pause<'_>) -> Result<Theta> {
    let power = |n: usize| if x.im == 0.0 { (-x.re * n as f64).exp().into() } else { (-x * n as f64).exp() };
    let table: [Complex64; BLOCK] =
        std::array::from_fn(|n| if n < a.len() { power(n) } else { Complex64::ZERO });
    let (real, imaginary, mut theta) = (table.map(|own| own.re), table.map(|own| own.im), Theta::default());
    for (index, block) in a.chunks(BLOCK).enumerate() {
        if index % BLOCKS_PER_PAUSE == 0 {
            pause()?;
        }
        let ([re, re_squares], factor) = (sums(block, &real), power(index * BLOCK));
        let [im, im_squares] = if x.im == 0.0 { [0.0; 2] } else { sums(block, &imaginary) };
        theta.value += factor * Complex64::new(re, im);
        theta.size += factor.norm_sqr() * (re_squares + im_squares);
    }
    Ok(Theta { size: theta.size.sqrt(), ..theta })
}
