//! The branch locus of a map to the line, which shows most primes to be good at a glance.

use super::GlobalEquation;
use crate::algebra::{Perfect, Univariate, bivariate};
use crate::curves::CyclicCover;
use crate::number_field::{Number, NumberField, Prime, Q};
use crate::ring::Ring;
use crate::support::{Error, Result, Work};

/// The values of `x` over which an integral equation is not étale.
///
/// A tame cover whose branch points stay apart, and which stays separable, has good reduction.
#[derive(Clone, Debug)]
pub(crate) struct Branching {
    /// Monic and squarefree.
    pub(crate) locus: Vec<Number>,
    /// The leading coefficient of the discriminant.
    pub(crate) leading: Number,
    /// The degree of `x`.
    pub(crate) degree: usize,
    pub(super) is_cyclic: bool,
}

/// Whether a map of this degree is tamely ramified at every place above a prime, on every model.
pub(super) fn is_tame(degree: usize, is_cyclic: bool, prime: u64) -> bool {
    if is_cyclic { !(degree as u64).is_multiple_of(prime) } else { prime > degree as u64 }
}

impl Branching {
    /// For `f`, which is the equation of `cover` if there is one.
    pub(crate) fn new(
        field: &NumberField,
        f: &GlobalEquation,
        cover: Option<&CyclicCover<Number>>,
        work: &Work,
    ) -> Result<Self> {
        let [width, height] = f.highest().map(|degree| degree as f64);
        let discriminant = match cover {
            Some(cover) => cover.branching.clone(),
            None => {
                work.spend((width * height * height).powi(2) / 2.0, field.degree() * Q.weight())?;
                bivariate::with_derivative(field, f, 1, work)?
            }
        };
        let leading = discriminant.last().ok_or_else(|| Error::internal("a discriminant is zero"))?.clone();
        Ok(Self {
            locus: field.radical(&discriminant, work)?,
            leading,
            degree: height as usize,
            is_cyclic: cover.is_some(),
        })
    }

    /// Whether the equation plainly has good reduction at a prime. If not, it still may.
    pub(crate) fn is_good(&self, ideal: &Prime) -> bool {
        is_tame(self.degree, self.is_cyclic, ideal.characteristic())
            && ideal.reduce_to_word(&self.leading).is_some_and(|leading| leading != 0)
            && ideal
                .reduce_to_words(&self.locus)
                .is_some_and(|locus| Univariate(&ideal.words()).is_separable(&locus))
    }
}
