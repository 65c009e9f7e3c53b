//! Many curves, on all threads.

use crate::curves::Curve;
use crate::methods::Options;
use crate::support::Result;
use crate::weil::ZetaFunction;
use std::time::{Duration, Instant};

/// The time that a block of curves should take, and the most curves in one.
const BLOCK_TIME: Duration = Duration::from_millis(20);
const LARGEST_BLOCK: usize = 1 << 12;

/// Each curve with its zeta function, lazily and in order. They are computed in blocks, on the current rayon pool.
///
/// Whatever depends only on a field is built once. A curve that fails gives its error, and the rest go on.
///
/// ```
/// use toric_zeta::{Curve, Options, zeta_functions};
/// let family = (0..7).map(|b| Curve::parse("7", &format!("y^2 = x^3 + {b}")).unwrap());
/// let points = zeta_functions(family, &Options::default()).map(|(_, zeta)| zeta.unwrap().points(1));
/// assert_eq!(points.max(), Some(13.into()));
/// ```
pub fn zeta_functions<I: IntoIterator<Item = Curve>>(
    curves: I,
    options: &Options,
) -> impl Iterator<Item = (Curve, Result<ZetaFunction>)> + use<I> {
    let (mut curves, context, mut size) = (curves.into_iter(), options.start(), rayon::current_num_threads());
    let blocks = std::iter::from_fn(move || {
        let block: Vec<Curve> = curves.by_ref().take(size).collect();
        let started = Instant::now();
        let zetas =
            super::side_by_side(block.len(), &context, &|index, context| block[index].zeta_in(context));
        size = if started.elapsed() < BLOCK_TIME { (2 * size).min(LARGEST_BLOCK) } else { size };
        (!block.is_empty()).then(|| block.into_iter().zip(zetas))
    });
    blocks.flatten()
}
