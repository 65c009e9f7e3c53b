//! What will be done for a curve, decided before any long work starts: the cheapest of the methods' offers.

mod comparison;
mod curve;
mod family;
pub(crate) mod frobenius;
mod modulus;
pub(crate) mod range;
pub(crate) mod reduction;
pub(crate) mod schedule;

pub use comparison::{Comparison, Timing};
pub use family::zeta_functions;
pub use range::RangePlan;
pub use schedule::Scheduler;

use crate::curves::{Curve, Model};
use crate::geometry::Polygon;
use crate::methods::{
    Arithmetic, Context, Cost, Job, KnownModels, Method, OFFERS, Offer, Only, Outcome, Reply, Rivals,
};
use crate::ring::{Backend, FiniteField, Unramified};
use crate::support::{Error, ErrorKind, Result, Stage};
use crate::weil::ZetaFunction;
use std::collections::VecDeque;
use std::marker::PhantomData;

/// The model, method, precision and backend chosen for a curve, with the expected cost.
///
/// ```
/// use toric_zeta::{Curve, Method, Options};
/// let plan = Curve::parse("3^10", "y^2 = x^5 + a*x + 1")?.plan(&Options::default())?;
/// assert_eq!((plan.method(), plan.backend()), (Method::Cohomology, Some("word")));
/// assert_eq!(plan.run()?.zeta.genus(), 2);
/// # Ok::<(), toric_zeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    /// In genus 0 there is no job.
    offer: Offer<Option<Job>>,
    context: Context,
    /// If the offer is over a subfield, the model over the curve's own field.
    extended: Option<Model>,
    curve: Curve,
}

/// A zeta function, and how it was obtained. With the feature `serde` it serialises as the command's JSON.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The zeta function of the smooth projective model.
    pub zeta: ZetaFunction,
    /// The model that was used.
    pub model: Model,
    /// The method that was used; never `Auto`.
    pub method: Method,
    /// The backend, if there was p-adic arithmetic.
    pub backend: Option<&'static str>,
    /// The working precision in p-adic digits, if there was p-adic arithmetic.
    pub precision: Option<u32>,
    /// The subfield of the coefficients, if the method ran over that and the base was changed afterwards.
    pub subfield: Option<FiniteField>,
    /// The curve as it was read.
    pub curve: Curve,
    /// What was not done as it was asked for.
    pub warnings: Vec<String>,
}

/// The seconds that even the smallest job takes, with cold caches.
const PLANNING: f64 = 7e-5;
/// From this many seconds on, a job moves onto the pool once, so that its many short loops need not wake it.
const WORTH_THE_POOL: f64 = 0.008;

/// The cheapest offer of the methods that `wanted` allows.
fn cheapest(known: &KnownModels<'_>, wanted: Method) -> Result<Offer<Job>> {
    let mut best: Option<Box<Offer<Job>>> = None;
    let mut refusal = Error::limit("no method applies to this curve");
    // Of the costs past a limit, the user hears the one that is nearest to the memory limit, and then the quickest.
    let mut nearest: Option<((f64, f64), Error)> = None;
    let allowed = OFFERS.iter().filter(|entry| wanted == Method::Auto || entry.0 == wanted);
    let mut queue: VecDeque<_> = allowed.map(|entry| (entry.1, wanted == Method::Auto)).collect();
    while let Some((offer, may_defer)) = queue.pop_front() {
        let to_beat = best.as_ref().map_or(f64::INFINITY, |best| best.cost.seconds);
        match offer(known, Rivals { to_beat, may_defer }) {
            Ok(Reply::Offer(offer)) if offer.cost.seconds < to_beat => best = Some(offer),
            Ok(Reply::Later) if may_defer => queue.push_back((offer, false)),
            Ok(Reply::Instead(other)) if wanted != Method::Auto => return cheapest(known, other),
            Ok(Reply::Unfit(reason)) if wanted != Method::Auto => refusal = Error::limit(reason),
            Ok(Reply::TooCostly(cost, error)) => {
                let distance = (cost.bytes.max(known.context.budget.memory()), cost.seconds);
                nearest = nearest.filter(|nearest| nearest.0 <= distance).or(Some((distance, error)));
            }
            Ok(_) => {}
            // A search that more time would lengthen must be heard, so that it is lengthened.
            Err(error) if error.is_passable() && !refusal.is_short_search() => refusal = error,
            Err(error) if error.is_passable() => {}
            Err(error) => return Err(error),
        }
    }
    let mut best = *best.ok_or(nearest.map_or(refusal, |nearest| nearest.1))?;
    best.cost.preparation += known.searched();
    Ok(best)
}

impl Plan {
    pub(crate) fn new(curve: &Curve, context: &Context) -> Result<Self> {
        context.budget.report(Stage::Model, 0.0)?;
        if context.method == Method::Auto
            && let Some(small) = curve.descended(&context.budget)?
            && let Ok(polygon) = Polygon::hull(&curve.equation().support())
        {
            match Self::over_own_field(&small, context) {
                Ok(plan) => {
                    let extended = Some(Model::as_given(curve, polygon, plan.model().genus())?);
                    return Ok(Self { extended, curve: curve.clone(), ..plan });
                }
                // How a curve is reducible depends on its field.
                Err(error) if error.kind() == ErrorKind::Curve => {
                    return Err(KnownModels::new(curve, context)
                        .err()
                        .filter(|own| own.kind() == error.kind())
                        .unwrap_or(error));
                }
                Err(error) => return Err(error),
            }
        }
        Self::over_own_field(curve, context)
    }

    fn over_own_field(curve: &Curve, context: &Context) -> Result<Self> {
        match Job::at_once(curve, context) {
            Some(offer) => Ok(Self {
                offer: offer.map(Some),
                context: context.clone(),
                extended: None,
                curve: curve.clone(),
            }),
            None => Self::of_known(curve, KnownModels::new(curve, context)?, context),
        }
    }

    fn of_known(curve: &Curve, known: KnownModels<'_>, context: &Context) -> Result<Self> {
        let as_given = crate::methods::seconds_on_any_model(&known);
        let known = known.standardised(as_given)?;
        let offer = match known.model.genus() {
            0 => Offer { job: None, model: known.model, cost: Cost::default(), digits: None },
            _ => cheapest(&known, context.method)?.map(Some),
        };
        Ok(Self { offer, context: context.clone(), extended: None, curve: curve.clone() })
    }

    /// The model, over the curve's own field.
    pub fn model(&self) -> &Model {
        self.extended.as_ref().unwrap_or(&self.offer.model)
    }

    /// The subfield of the coefficients, if the method will run over that. Only `Auto` does so.
    pub fn subfield(&self) -> Option<&FiniteField> {
        self.extended.as_ref().map(|_| self.offer.model.field())
    }

    /// The method; never `Auto`.
    pub fn method(&self) -> Method {
        match (&self.offer.job, self.context.method) {
            (Some(job), _) => job.method(),
            (None, Method::Auto) => Method::Enumerate,
            (None, asked) => asked,
        }
    }

    /// Those of the [curve](Curve::warnings), and what will not be done as it was asked for: a method that does not apply
    /// hands the curve on to another.
    pub fn warnings(&self) -> Vec<String> {
        self.curve.warnings().iter().cloned().chain(self.context.handover(self.method())).collect()
    }

    /// The working precision in p-adic digits, if there is p-adic arithmetic. A run takes more if its proof needs them.
    pub fn precision(&self) -> Option<u32> {
        self.offer.digits
    }

    /// The built-in backend, if there is p-adic arithmetic.
    pub fn backend(&self) -> Option<&'static str> {
        self.precision().map(|digits| self.context.backend.resolved(self.model().field(), digits))
    }

    /// A rough estimate of the time on one thread, for the first curve over its field.
    pub fn estimated_seconds(&self) -> f64 {
        PLANNING + self.offer.cost.seconds + self.offer.cost.preparation
    }

    /// A rough estimate of the peak memory, meant to err on the high side.
    pub fn estimated_bytes(&self) -> u64 {
        self.offer.cost.bytes as u64
    }

    /// Computes and checks the zeta function.
    ///
    /// # Errors
    /// If the chosen backend is too narrow, the time is up, the hook cancels, or a self-check fails.
    pub fn run(&self) -> Result<Solution> {
        self.run_with(&self.context.renewed(), self.context.backend)
    }

    /// The same as a step of the job that made the plan.
    pub(crate) fn execute(&self) -> Result<Solution> {
        self.run_with(&self.context, self.context.backend)
    }

    /// The same on the backend `B`, whatever the options say.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_on<B: Backend>(&self) -> Result<Solution> {
        self.run_with(&self.context.renewed(), Only::<B>(PhantomData))
    }

    /// The same over rings of the caller's own, which `ring` builds for a field and a precision.
    ///
    /// # Errors
    /// As for [`run`](Self::run), or if `ring` fails or builds another ring than it is asked for.
    pub fn run_over<R: Unramified>(
        &self,
        ring: impl Fn(&FiniteField, u32) -> Result<R> + Sync,
    ) -> Result<Solution> {
        self.run_with(&self.context.renewed(), &ring)
    }

    fn run_with(&self, context: &Context, arithmetic: impl Arithmetic) -> Result<Solution> {
        context.announce(self.method());
        let moved = self.on_sparse_modulus(context)?;
        let _share = context.budget.reserve(self.estimated_bytes())?;
        let Outcome { zeta, arithmetic } = match &moved.as_ref().unwrap_or(self).offer.job {
            None => Outcome {
                zeta: ZetaFunction::checked(self.offer.model.field(), vec![1.into()])?,
                arithmetic: None,
            },
            Some(job) if self.offer.cost.seconds > WORTH_THE_POOL => {
                rayon::scope(|_| job.run(context, arithmetic))?
            }
            Some(job) => job.run(context, arithmetic)?,
        };
        let (backend, precision) = arithmetic.unzip();
        let (model, subfield) = (self.model().clone(), self.subfield().cloned());
        let zeta = match &subfield {
            Some(subfield) => zeta.base_change(model.field().degree() / subfield.degree()),
            None => zeta,
        };
        Ok(Solution {
            zeta,
            model,
            method: self.method(),
            backend,
            precision,
            subfield,
            curve: self.curve.clone(),
            warnings: self.warnings(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    #[test]
    fn a_sparse_modulus_gives_the_same_zeta_function() {
        // The cyclotomic polynomial of 53 is irreducible modulo 2, 3 and 5.
        for prime in [2, 3, 5] {
            let field = FiniteField::with_modulus(prime, &[1; 53]).unwrap();
            let curve =
                Curve::parse_over(&field, "y^2 + (x^2 + a)*y = x^5 + a^7*x^3 + (a^30 + 1)*x + a^51").unwrap();
            let mut plan = curve.plan(&Options::default()).unwrap();
            let solutions = [1e-9, 1e3].map(|seconds| {
                plan.offer.cost.seconds = seconds;
                assert_eq!(plan.on_sparse_modulus(&plan.context).unwrap().is_some(), seconds > 1.0);
                plan.run().unwrap()
            });
            assert_eq!((&solutions[0].zeta, solutions[1].model.field()), (&solutions[1].zeta, &field));
        }
    }

    /// A few curves for a slow machine, or an emulator. The integration tests have many more.
    #[test]
    fn each_method_agrees_with_another() {
        for (field, equation, methods) in [
            ("3^5", "y^2 = x^5 + a*x + 1", [Method::Cohomology, Method::Enumerate]),
            ("2^4", "x^3*y + y^3 + a*x + 1", [Method::Residues, Method::Enumerate]),
            ("2^41", "y^2 + x*y = x^3 + a", [Method::CanonicalLift, Method::Cohomology]),
            ("100003", "y^2 = x^3 + x + 1", [Method::Recurrence, Method::Orders]),
        ] {
            let curve = Curve::parse(field, equation).unwrap();
            let [first, second] =
                methods.map(|method| curve.plan(&Options::default().method(method)).unwrap().run().unwrap());
            assert_eq!(([first.method, second.method], first.zeta), (methods, second.zeta));
        }
    }
}
