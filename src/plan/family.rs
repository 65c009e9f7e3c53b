//! Many curves, on all threads.

use super::schedule::{Rounds, on_the_pool};
use crate::curves::Curve;
use crate::methods::Options;
use crate::support::Result;
use crate::weil::ZetaFunction;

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
    let (mut curves, context, mut rounds) = (curves.into_iter(), options.start(), Rounds::new());
    let run = move |round: Vec<Curve>| {
        let zetas = on_the_pool(round.len(), &context, &|index, context| round[index].zeta_in(context));
        round.into_iter().zip(zetas)
    };
    std::iter::from_fn(move || rounds.next(&mut curves, &run)).flatten()
}
