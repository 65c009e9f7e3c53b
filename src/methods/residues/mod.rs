//! Frobenius on any plane curve, from the residue pairing at its ends.
//!
//! It takes the cup product of Besser, de Jeu and Escriva to an arbitrary lift of the equation.
//! `docs/residues.md` has the method and the proof of its precision.

pub(super) mod cost;
mod images;

use super::pairing::basis::{LiftedCurve, candidates, gram_scale};
use super::pairing::end::End;
use super::{
    Arithmetic, Context, Cost, KnownModels, Method, Offer, Outcome, Proof, Reply, Rivals, Solver, Task,
};
use crate::curves::{Model, Normalisation, PlaneModel, search};
use crate::ring::Unramified;
use crate::support::{Error, Result, Work, optional, sort};
use crate::weil;
use images::{Images, image_scale};
use std::sync::Arc;

/// From this many seconds on, other coordinates are priced too.
const WORTH_COMPARING: f64 = 0.1;
/// They may yet make the run this many times as fast.
const GREATEST_GAIN: f64 = 4.0;
/// The share of an end's time that the search for a corner for it may take.
const CORNER_SHARE: f64 = 0.25;
/// The most ends that are moved to a corner, and that are tried each time.
const CORNERS: usize = 3;
/// The digits, beyond those that integration costs, with which the survey starts.
const SURVEY_DIGITS: u32 = 6;

#[derive(Clone, Debug)]
pub(crate) struct ByResidues {
    curve: Arc<Normalisation>,
    ends: Arc<[End]>,
    extra_digits: u32,
}

/// What a basis to few digits shows.
struct Survey {
    monomials: Vec<[i64; 2]>,
    /// The greatest valuation of an elementary divisor of the pairing.
    index: i64,
}

impl ByResidues {
    /// `None` unless the special ends have a [weight](End::weight) below `heaviest`. Only then are the others sought.
    fn new(model: &Model, heaviest: i64, context: &Context, work: &Work) -> Result<Option<Offer<Self>>> {
        let curve = model.normalisation().ok_or_else(|| Error::internal("a model has no places"))?.clone();
        let special = End::special(&curve, work)?;
        if special.iter().map(End::weight).sum::<i64>() >= heaviest {
            return Ok(None);
        }
        let ends = End::with_ramified(&special, &curve, work)?.into();
        let job = Self { ends, curve, extra_digits: context.extra_precision };
        let digits = job.forecast();
        Ok(Some(Offer {
            model: model.clone(),
            cost: cost::whole(&job.curve, &job.ends, digits),
            digits: Some(digits),
            job,
        }))
    }

    /// The working precision that leaves enough digits. Nothing rests on it.
    fn digits(&self, Survey { monomials, index }: &Survey) -> u32 {
        let (field, genus) = (&self.curve.field, self.curve.genus);
        let kept = weil::digits_needed(field, genus).saturating_add(self.extra_digits);
        let lost = |digits: u32| {
            let scale = image_scale(&self.ends, monomials, field.characteristic(), digits);
            (i64::from(scale - 1) + index).max(0) as u32
        };
        kept.saturating_add(lost(kept.saturating_add(lost(kept))))
    }

    /// The same before the survey.
    fn forecast(&self) -> u32 {
        self.digits(&Survey { monomials: candidates(&self.curve, &self.ends, 0), index: 0 })
    }
}

impl Offer<ByResidues> {
    /// Moves to other coordinates if they are cheaper, and says whether it did.
    fn try_model(
        &mut self,
        plane_model: PlaneModel,
        heaviest: i64,
        context: &Context,
        work: &Work,
    ) -> Result<bool> {
        let other = search::normalise_as_given(plane_model, work)
            .and_then(|model| ByResidues::new(&model, heaviest, context, work));
        let cheaper = optional(other)?.filter(|other| other.cost.seconds < self.cost.seconds);
        Ok(cheaper.map(|other| *self = other).is_some())
    }

    /// Moves one of the dearest rational ends to a corner of `P¹ × P¹`, where a nondegenerate one has the slope 0.
    fn try_corners(&mut self, context: &Context) -> Result<bool> {
        let (ByResidues { curve, ends, .. }, plane_model) =
            (self.job.clone(), self.model.plane_model().clone());
        let mut priced: Vec<(&End, f64)> =
            ends.iter().zip(cost::of_ends(&curve, &ends, self.job.forecast())).collect();
        sort::by(&mut priced, |a, b| b.1.total_cmp(&a.1));
        let rational =
            priced.into_iter().filter_map(|(end, seconds)| Some((end, end.rational_point()?, seconds)));
        for (moved, point, seconds) in rational.take(CORNERS) {
            let heaviest =
                ends.iter().filter(|&end| end.is_special || std::ptr::eq(end, moved)).map(End::weight).sum();
            let (work, mut has_moved) = (context.work().within(CORNER_SHARE * seconds), false);
            for other in search::with_corner_at(&plane_model, &point) {
                has_moved |= self.try_model(other, heaviest, context, &work)?;
            }
            if has_moved {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Solver for ByResidues {
    fn offer(known: &KnownModels<'_>, Rivals { to_beat, .. }: Rivals) -> Result<Reply<Self>> {
        let (context, least) = (known.context, cost::least(known.model.field(), known.model.genus()));
        // The paper's method is several times as fast wherever it applies.
        if to_beat <= least || (context.method == Method::Auto && known.has_nondegenerate()) {
            return Ok(Reply::Slower);
        }
        let model = known.normalised()?;
        let Some(mut best) = Self::new(&model, i64::MAX, context, &context.work())? else {
            return Ok(Reply::Slower);
        };
        if (WORTH_COMPARING..GREATEST_GAIN * to_beat).contains(&best.cost.seconds) {
            for plane_model in search::projections(model.plane_model()) {
                if plane_model.equation() != model.equation() {
                    best.try_model(plane_model, i64::MAX, context, &context.work())?;
                }
            }
            for _ in 0..CORNERS {
                if !best.try_corners(context)? {
                    break;
                }
            }
        }
        Ok(Reply::checked(best, Cost::check, context))
    }

    fn run(&self, context: &Context, arithmetic: impl Arithmetic) -> Result<Outcome> {
        let (field, forecast) = (&self.curve.field, self.forecast());
        let scale =
            gram_scale(&self.ends, &candidates(&self.curve, &self.ends, 0), field.characteristic(), forecast);
        let check = |digits: u32| cost::whole(&self.curve, &self.ends, digits).check_memory(context);
        let survey = Proof::with_enough_digits(forecast.min(scale + SURVEY_DIGITS), &|digits| {
            check(digits).and_then(|_| arithmetic.run(field, digits, Surveying(self, context)))
        })?;
        Proof::with_enough_digits(self.digits(&survey), &|digits| {
            check(digits)
                .and_then(|_| arithmetic.run(field, digits, Attempt(self, &survey.monomials, context)))
        })
    }
}

struct Surveying<'a>(&'a ByResidues, &'a Context);

impl Task for Surveying<'_> {
    type Output = Proof<Survey>;

    fn run<R: Unramified>(self, ring: R) -> Result<Proof<Survey>> {
        let Self(ByResidues { curve, ends, .. }, context) = self;
        let (total, lift) = (ring.precision(), LiftedCurve::new(ring, curve, ends, &context.budget));
        let Some(basis) = lift.basis()? else { return Ok(Proof::Short(total)) };
        let index = i64::from(basis.index) - i64::from(basis.scale);
        Ok(Proof::Proved(Survey { monomials: basis.monomials, index }))
    }
}

struct Attempt<'a>(&'a ByResidues, &'a [[i64; 2]], &'a Context);

impl Task for Attempt<'_> {
    type Output = Proof<Outcome>;

    fn run<R: Unramified>(self, ring: R) -> Result<Proof<Outcome>> {
        let Self(ByResidues { curve, ends, .. }, monomials, context) = self;
        let (total, wanted) = (ring.precision(), weil::digits_needed(&curve.field, curve.genus));
        let arithmetic = Some((ring.backend_name(), total));
        let lift = LiftedCurve::new(ring, curve, ends, &context.budget);
        // The survey takes a coefficient with many factors p for 0, and may so have missed a monomial.
        let mut found = Images::new(&lift, monomials).pairings()?;
        if found.is_none()
            && let Some(basis) = lift.basis()?
        {
            found = Images::new(&lift, &basis.monomials).pairings()?;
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
