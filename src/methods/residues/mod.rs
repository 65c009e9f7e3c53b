//! Frobenius on any plane curve, from the residue pairing at its ends.
//!
//! It takes the cup product of Besser, de Jeu and Escriva to an arbitrary lift of the equation.
//! `docs/residues.md` has the method and the proof of its precision.

mod images;

use super::arithmetic::{Arithmetic, Proof, Task, erased_bytes};
use super::cost::{Cost, RESIDENT, constants};
use super::options::Options;
use crate::kernel::transform_primes;

use super::pairing::basis::{LiftedCurve, candidates, digits_lost};
use super::pairing::end::End;
use super::{KnownModels, Method, Offer, Outcome, Reply, Rivals, Solver};
use crate::curves::places::Normalisation;
use crate::curves::{Model, search};
use crate::ring::Unramified;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::sort;
use crate::weil;
use images::image_pole;
use std::sync::Arc;

/// From this many seconds on, the other projections are priced too.
const WORTH_COMPARING: f64 = 0.2;

constants! {
    /// No run is shorter.
    SET_UP = 2e-3;
    /// For one coefficient in one product: each entry of its transform, and the handling of an element of several words.
    TRANSFORM_ENTRY = 2.8e-8;
    WIDE_ELEMENT = 6.5e-8;
    /// The search for the ends, over the square of the genus.
    PLACES = 5e-4;
    /// No run is shorter than this times `p·n²·g³`.
    LEAST = 6e-7;
}

/// The coefficients that the overhead of an end is worth, in the images and in the basis.
const IMAGE_OVERHEAD: f64 = 40.0;
const BASIS_OVERHEAD: f64 = 70.0;
/// The degree of an end at which its products cost twice as much for each coefficient.
const DOUBLING_DEGREE: f64 = 12.0;
/// The series and the transforms that an end holds, beyond those that grow with the curve.
const HELD_SERIES: f64 = 30.0;
const HELD_SPECTRA: f64 = 12.0;
/// The bytes of one entry of those transforms.
const SPECTRUM_BYTES: f64 = 32.0;

#[derive(Clone, Debug)]
pub(crate) struct ByResidues {
    curve: Arc<Normalisation>,
    ends: Arc<[End]>,
    digits: u32,
}

/// The seconds for each coefficient of a series over the base ring, and each product.
fn unit_seconds(curve: &Normalisation, digits: u32) -> f64 {
    let (field, n) = (&curve.field, curve.field.degree());
    let spectrum = transform_primes(field.characteristic(), digits) * (2 * n - 1) as f64;
    TRANSFORM_ENTRY.get() * spectrum
        + if super::arithmetic::words(field, digits) * n > 1 { WIDE_ELEMENT.get() } else { 0.0 }
}

/// About how many products of series one end takes.
fn products(curve: &Normalisation) -> f64 {
    let [width, height] = curve.equation.highest();
    (8 * height + width + 15) as f64 + 7.0 * curve.genus as f64
}

impl ByResidues {
    fn new(model: &Model, options: &Options) -> Result<Offer<Self>> {
        let curve = model.normalisation().ok_or_else(|| Error::internal("a model has no places"))?.clone();
        let ends = End::all(&curve, &options.work())?.into();
        let mut job = Self { curve, ends, digits: 0 };
        job.digits = job.forecast().saturating_add(options.extra_precision);
        Ok(Offer { model: model.clone(), cost: job.cost(job.digits), digits: Some(job.digits), job })
    }

    /// A forecast of the working precision. Nothing rests on it.
    fn forecast(&self) -> u32 {
        let (field, monomials) = (&self.curve.field, candidates(&self.curve, &self.ends, 0));
        let (p, wanted) = (field.characteristic(), weil::digits_needed(field, self.curve.genus));
        let lost = |digits: u32| {
            digits_lost(
                p,
                self.ends.iter().map(|end| image_pole(end, &monomials, 1, digits)).fold(1, i64::max),
            )
        };
        // The forms may have denominators, seldom above p².
        let denominators = lost(1).min(2);
        wanted + lost(wanted + lost(wanted) + 2 * denominators) + 2 * denominators
    }

    fn cost(&self, digits: u32) -> Cost {
        let (field, monomials) = (&self.curve.field, candidates(&self.curve, &self.ends, 0));
        let (p, genus) = (field.characteristic(), self.curve.genus as f64);
        let size = |end: &End| {
            end.degree() as f64 * (image_pole(end, &monomials, p, digits - 1) as f64 + IMAGE_OVERHEAD)
        };
        // The basis and the first Newton steps work on series that are not stretched by p.
        let work = |end: &End| {
            let (degree, plain) = (end.degree() as f64, image_pole(end, &monomials, 1, digits) as f64);
            (size(end) + degree * (3.0 * plain + BASIS_OVERHEAD)) * (1.0 + degree / DOUBLING_DEGREE)
        };
        let seconds = self.ends.iter().map(work).sum::<f64>()
            * products(&self.curve)
            * unit_seconds(&self.curve, digits);
        let mut sizes: Vec<f64> = self.ends.iter().map(size).collect();
        sort::by(&mut sizes, |a, b| b.total_cmp(a));
        let held: f64 = sizes.iter().take(rayon::current_num_threads()).sum();
        let [width, height] = self.curve.equation.highest().map(|degree| degree as f64);
        let (element, spectrum) =
            (erased_bytes(field, digits), SPECTRUM_BYTES * (2 * field.degree() - 1) as f64);
        let short = self
            .ends
            .iter()
            .map(|end| end.degree() as f64 * image_pole(end, &monomials, 1, digits) as f64)
            .sum::<f64>();
        let series = element * (6.0 * genus + 4.0 * (width + height) + HELD_SERIES)
            + spectrum * (3.0 * width + 2.0 * genus + HELD_SPECTRA);
        Cost {
            seconds: seconds + SET_UP.get(),
            preparation: PLACES.get() * genus * genus,
            bytes: RESIDENT + held * series + 6.0 * short * monomials.len() as f64 * element,
        }
    }
}

impl Solver for ByResidues {
    fn offer(known: &KnownModels<'_>, Rivals { to_beat, .. }: Rivals) -> Result<Reply<Self>> {
        let (options, field, genus) = (known.options, known.model.field(), known.model.genus());
        // The paper's method is several times as fast wherever it applies, and there are at least 2g branch points.
        let least = SET_UP.get()
            + LEAST.get() * field.characteristic() as f64 * (field.degree().pow(2) * genus.pow(3)) as f64;
        if to_beat <= least || (options.method == Method::Auto && known.has_nondegenerate()) {
            return Ok(Reply::Slower);
        }
        let model = known.normalised()?;
        let mut best = Self::new(&model, options)?;
        if (WORTH_COMPARING..4.0 * to_beat).contains(&best.cost.seconds) {
            for plane_model in search::projections(model.plane_model())
                .into_iter()
                .filter(|plane_model| plane_model.equation() != model.equation())
            {
                match search::normalise_as_given(plane_model, &options.work())
                    .and_then(|other| Self::new(&other, options))
                {
                    Ok(other) if other.cost.seconds < best.cost.seconds => best = other,
                    Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
                    _ => {}
                }
            }
        }
        Ok(Reply::checked(best, Cost::check, options))
    }

    fn run(&self, options: &Options, arithmetic: impl Arithmetic) -> Result<Outcome> {
        Proof::with_enough_digits(self.digits, &|digits| {
            self.cost(digits).check_memory(options)?;
            arithmetic.run(&self.curve.field, digits, Attempt(self, options))
        })
    }
}

struct Attempt<'a>(&'a ByResidues, &'a Options);

impl Task for Attempt<'_> {
    type Output = Proof<Outcome>;

    fn run<R: Unramified>(self, ring: R) -> Result<Proof<Outcome>> {
        let Self(ByResidues { curve, ends, .. }, options) = self;
        let (total, wanted) = (ring.precision(), weil::digits_needed(&curve.field, curve.genus));
        let arithmetic = Some((ring.backend_name(), total));
        let lift = LiftedCurve::new(ring, curve, ends, &options.monitor);
        let Some(survey) = lift.survey()? else { return Ok(Proof::Short(total.div_ceil(2))) };
        let least = wanted + survey.index + lift.image_loss(&survey.monomials) - 1 - survey.scale;
        if total < least {
            return Ok(Proof::Short(least - total));
        }
        // The survey takes a coefficient with many factors p for 0, and may so miss a monomial.
        let mut found = lift.pairings_with_images(&survey.monomials)?;
        if found.is_none()
            && let Some(basis) = lift.basis()?
        {
            found = lift.pairings_with_images(&basis.monomials)?;
        }
        let Some((basis, pairings)) = found else { return Ok(Proof::Short(total.div_ceil(2))) };
        Ok(match lift.determinant(&basis, &pairings, wanted)? {
            Proof::Proved(determinant) => {
                Proof::Proved(Outcome { zeta: determinant.zeta(&curve.field)?, arithmetic })
            }
            Proof::Short(missing) => Proof::Short(missing),
        })
    }
}
